"""Headers of columns that are known to have no bearing on an answer."""

import re
from functools import lru_cache
from typing import Literal

import numpy as np

from airlife.ingest.headings import parse_heading
from airlife.ingest.numbers import Floats

Role = Literal["remark", "failure mode", "temperature", "duration", "identifier", "measurement"]


# A laboratory's temperature wanders by less, in °C or °F.
_SAME_TEMPERATURE = 30
_SAME_LOAD = 0.1
# A word for an identifier ends its header, but for these: "Heat no." is one, "Heat treatment" not.
_LAST = r"\W*(no|nr|num|number|id|name|code|type|model|used)?\W*$"


def _any_of(phrases: str, after: str = "") -> re.Pattern[str]:
    choices = "|".join(" ".join(phrase.split()) for phrase in phrases.split(","))
    return re.compile(rf"\b({choices})s?\b{after}", re.IGNORECASE)


# The first role that fits is taken.
_ROLES: dict[Role, re.Pattern[str]] = {
    "remark": _any_of(
        """note, comment, remark, flag, observation, description, bemerkung(en)?, kommentar,
        remarque, commentaire, observaciones, примечание, комментарий, 备注"""
    ),
    "failure mode": _any_of(
        """(failure|fracture|crack|break|initiation) (mode|location|site|origin|position|type|code),
        (mode|location|type) of (failure|fracture), origin, bruchlage, bruchort"""
    ),
    "temperature": _any_of("temp, temperature?, température, температура, 温度"),
    "duration": _any_of("duration, (test|elapsed|running) time, (prüf|versuchs)dauer"),
    "identifier": _any_of(
        """^id, id$, ident, identifier, label, name, serial, s/n, sn, msn, p/n, uuid, barcode, ref,
        reference, ^index, row, line, item, record, order, sequence, seq, replicate, repeat, ^run$,
        (run|test|part|job|unit|trial|entry) ?(no|nr|number|id|#), ^no$, ^nr$, ^test$,
        specimen$, (specimen|sample|coupon) (no|nr|number|code), spec$, sample$, coupon$, ^unit$,
        ^part$, component$, article, ^crack( no| id| number)?$, ^flaw, ^target, ^hole,
        tail, ^aircraft$, ^a/c$,
        airframe$, registration, reg, buno, engine$, wheel, fib(re|er),
        panel, plate, plaque, batch, lot, heat,
        melt, cure cycle, series, operator, technician, engineer, inspector, tester, analyst, by$,
        initials, shift, lab, laboratory, machine, rig, frame, station, fixture, grip, channel,
        load cell, extensometer, plant, site, base, facility, location, squadron, owner, customer,
        airline, supplier, manufacturer, project, program, programme, report, file, photo, source,
        standard, method, procedure, waveform, date, day$, year$, timestamp, time of day,
        ^time, ^step, ^point,
        ^level$, probe, proben(nummer|nr|bezeichnung), prüfer, datum, maschine, prüfmaschine,
        éprouvette, opérateur, échantillon, probeta, muestra, fecha, provino, образец, образца,
        номер, дата, 编号, 试样, 试样编号, 日期""",
        _LAST,
    ),
    "measurement": _any_of(
        """width, thickness, thick, thk, diameter, dia, diam, area, section, radius, height, depth,
        (specimen|gauge|gage|overall|total|tab) length, span, mass, ^weight(?!s), density, volume,
        ^[bdtwh]0?$, ply, plies, humidity, rh, moisture, hz, freq, frequency, frequenz, speed,
        (strain|displacement|loading|crosshead) rate, modulus, stiffness, compliance, poisson,
        strain, elongation, extension, displacement, deflection, reduction, hardness, roughness,
        yield, proof, rp ?0.2, energy, (max|maximum|peak|ultimate|failure|axial) (load|force),
        da/dn, δk, delta k, kmax, breite, dicke, durchmesser, largeur, épaisseur, diamètre, ширина,
        толщина, диаметр, 宽度, 厚度, 直径"""
    ),
}
# With one of these words, a header is about what became of the specimens, or how many there are.
_TELLING = re.compile(
    r"(?i)status|state\b|result|finding|valid|exclu|cens|susp|surviv|run.?out|remov|\bcount|\bqty"
    r"|(no\.?|number) of (?!pl)"
)
LOADING = re.compile(
    r"(?i)^(?!.*(yield|proof|intens|rate|cell|frame|cycles))"
    r".*\b(stress|load|force|strain|amplitude|σ|smax|sa)\b"
)

# The patterns from here on are for both Python and Arrow.
ABOUT_THE_FAILURE = r"(?i)crack|fail|fractur|break|bruch|origin|initiat|remov"
NO_FINDING = r"(?i)^(|0|0[.,]0+|-+|–|n/?a|nil|ok|none|no|not? .*)$"
PLAIN_REMARK = (
    r"(?i)fail|broke|fractur|crack|origin|initiat|grip|\btab|gau?ge|photo|polish|retest|calibrat"
    r"|surface|edge|scratch|inclusion|nominal|\bsee\b|^(ok|good|fine|valid|none|n/?a|-)$"
)
ALARMING_REMARK = r"(?i)\b(no|not|never|without|didn.t) .*(fail|br[eo]|fractur|crack)"


@lru_cache(maxsize=4096)
def role_of(header: str) -> Role | None:
    if _TELLING.search(header):
        return None
    spaced = re.sub("N[°º]|№|#", " No ", header).strip()
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-zD])", " ", spaced)
    texts = (parse_heading(spaced).words.strip(" .#:"), spaced.replace("_", " "))
    return next((role for role, known in _ROLES.items() if any(map(known.search, texts))), None)


def is_one_temperature(values: Floats) -> bool:
    known = values[~np.isnan(values)]
    return not len(known) or bool(np.ptp(known) < _SAME_TEMPERATURE)


def is_one_level(loads: Floats) -> bool:
    known = loads[~np.isnan(loads)]
    return not len(known) or bool(np.ptp(known) <= _SAME_LOAD * np.abs(known).max())
