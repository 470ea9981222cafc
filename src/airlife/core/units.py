"""Units of life, stress and length. The empty string stands for a unit that is not stated."""

import re
from dataclasses import dataclass
from functools import lru_cache

from airlife.errors import InputError

# Each unit's dimension, and its size in that dimension's first unit. Cycles, flights, hours
# and years are dimensions of their own, since only the user knows how many of one make another.
UNITS: dict[str, tuple[str, float]] = {
    "MPa": ("stress", 1.0),
    "Pa": ("stress", 1e-6),
    "kPa": ("stress", 1e-3),
    "GPa": ("stress", 1e3),
    "psi": ("stress", 6.894757293168361e-3),
    "ksi": ("stress", 6.894757293168361),
    "Msi": ("stress", 6894.757293168361),
    "kgf/mm²": ("stress", 9.80665),
    "N": ("force", 1.0),
    "cN": ("force", 1e-2),
    "kN": ("force", 1e3),
    "kgf": ("force", 9.80665),
    "lbf": ("force", 4.4482216152605),
    "kip": ("force", 4448.2216152605),
    "mm": ("length", 1.0),
    "µm": ("length", 1e-3),
    "cm": ("length", 10.0),
    "m": ("length", 1e3),
    "in": ("length", 25.4),
    "mils": ("length", 0.0254),
    "cycles": ("cycles", 1.0),
    "reversals": ("cycles", 0.5),
    "flights": ("flights", 1.0),
    "hours": ("hours", 1.0),
    "minutes": ("hours", 1 / 60),
    "seconds": ("hours", 1 / 3600),
    "years": ("years", 1.0),
    "months": ("years", 1 / 12),
    "weeks": ("years", 7 / 365.25),
    "days": ("years", 1 / 365.25),
    "%": ("percentage", 1.0),
}
LIFE_DIMENSIONS = ("cycles", "flights", "hours", "years")

_OTHER_SPELLINGS = {
    "MPa": ("N/mm2", "N/mm^2", "N/mm²", "MN/m2", "MN/m^2", "MN/m²", "МПа", "Н/мм2", "Н/мм²"),
    "GPa": ("kN/mm2", "kN/mm^2", "kN/mm²", "ГПа"),
    "ksi": ("kpsi",),
    "kgf/mm²": ("kgf/mm2", "kgf/mm^2", "кгс/мм2", "кгс/мм²"),
    "N": ("newtons",),
    "kN": ("кН", "kilonewtons"),
    "lbf": ("lb", "lbs"),
    "kip": ("kips",),
    "mm": ("millimetres", "millimeters", "мм"),
    "cm": ("centimetres", "centimeters"),
    "µm": ("um", "micron", "microns"),
    "in": ("in.", "inch", "inches"),
    "cycles": ("cycle", "cyc", "cyc.", "load cycles", "циклов", "циклы", "次"),
    "flights": ("flight", "flight cycles", "FC"),
    "hours": ("hour", "h", "hr", "hrs", "flight hours", "flight hour", "flying hours", "FH", "ч"),
    "years": ("yr", "yrs"),
    "mils": ("mil", "thou"),
    "minutes": ("min",),
    "seconds": ("s", "sec"),
}
_SPELLINGS = {
    spelling.casefold(): unit
    for unit in UNITS
    for spelling in (unit, *_OTHER_SPELLINGS.get(unit, ()))
}
_MULTIPLE_WORDS = (
    {"hundred": 1e2}
    | dict.fromkeys(("thousand", "000", "tsd", "tausend", "millier", "тыс"), 1e3)
    | dict.fromkeys(("tys", "migliaia", "milhare", "duizend"), 1e3)
    | dict.fromkeys(("million", "mio", "mln", "млн"), 1e6)
)
_COUNTS_OF_CYCLES = {"kc": 1e3, "mc": 1e6, "千次": 1e3, "万次": 1e4}
_PREFIXES = {"k": 1e3, "kilo": 1e3, "m": 1e6, "mega": 1e6}
MULTIPLE = re.compile(
    r"""(?:\bin\s+|[x×*/]\s*|\b|(?=')) (?:
        (?P<word> hundred | thousand | million | mio | tsd | tausend | millier | тыс | млн
            | tys | mln | migliaia | milhare | duizend | (?<![\d,.])'?000 ) s?
        | (?: 10\^ | 1e\+?0? ) (?P<power>\d)
        | (?P<digits> 100+ | 1(?:[,.\ ]000)+ ) (?:'?s)?
    ) \b (?:\.(?!\d))? (?:\s+of\b)?
    | \b (?P<prefix> kilo | mega | k | m ) [-\ ]? (?= cyc | flight | hour )""",
    re.VERBOSE | re.IGNORECASE,
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻", "0123456789-")


@dataclass(frozen=True)
class Unit:
    """`multiple` times the unit `name`: "kc" is 1000 cycles. A bare "thousands" has no name."""

    name: str = ""
    multiple: float = 1.0

    def __str__(self) -> str:
        multiple = f"{self.multiple:g}" if self.multiple < 100 else f"{self.multiple:.0f}"
        return self.name if self.multiple == 1 else f"{multiple} {self.name}".strip()

    @property
    def dimension(self) -> str:
        """Empty for an unknown unit; a rate's is that of its life, after "1/"."""
        base = self.name.removeprefix("1/")
        return self.name.removesuffix(base) + UNITS[base][0] if base in UNITS else ""

    @property
    def size(self) -> float:
        base = self.name.removeprefix("1/")
        size = UNITS[base][1] if base in UNITS else 1.0
        return self.multiple * (size if base == self.name else 1 / size)


@lru_cache(maxsize=4096)
def known_unit(text: str) -> Unit | None:
    """The unit that `text` spells, as "Mpa", "thousands of cycles" or "per flight" do."""
    written = " ".join(text.replace("_", " ").casefold().split())
    if written in _SPELLINGS:
        return Unit(_SPELLINGS[written])
    if written in _COUNTS_OF_CYCLES:
        return Unit("cycles", _COUNTS_OF_CYCLES[written])
    written = plain_powers(written)
    rate = re.fullmatch(r"(?:1 ?/|/|per ) ?([^/]+)|([^/]+)\^-1", written)
    life = known_unit(rate[1] or rate[2]) if rate else None
    if life and life.dimension in LIFE_DIMENSIONS:
        return Unit(f"1/{life.name}", 1 / life.multiple)
    multiple, rest = split_multiple(written)
    if multiple != 1 and (not rest or rest in _SPELLINGS):
        return Unit(_SPELLINGS.get(rest, ""), multiple)
    return None


def split_multiple(text: str) -> tuple[float, str]:
    """The multiple that `text` mentions, or else 1, and the rest of the text."""
    found = MULTIPLE.search(text)
    if not found:
        return 1.0, text
    if found["word"]:
        multiple = _MULTIPLE_WORDS[found["word"].lower().lstrip("'")]
    elif found["prefix"]:
        multiple = _PREFIXES[found["prefix"].lower()]
    elif found["power"]:
        multiple = 10.0 ** int(found["power"])
    else:
        multiple = float(re.sub(r"\D", "", found["digits"]))
    return multiple, f"{text[: found.start()]} {text[found.end() :]}".strip(" ,")


def plain_powers(text: str) -> str:
    """Write 10³ as 10^3; Unicode's own normalisation would make it 103."""
    return re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+", lambda power: "^" + power[0].translate(_SUPERSCRIPTS), text)


def parse_unit(text: str) -> Unit:
    """A unit that is not known is kept as written."""
    return known_unit(text) or Unit(text.strip())


def standard_unit(text: str) -> str:
    """The usual spelling of a known unit; a multiple or any other unit is kept as written."""
    unit = parse_unit(text)
    return unit.name if unit.multiple == 1 else text.strip()


def conversion_factor(source: str, target: str, place: str = "") -> float:
    """What to multiply a value in `source` by to have it in `target`. An error names `place`."""
    old, new = parse_unit(source), parse_unit(target)
    if old.name == new.name or (old.dimension and old.dimension == new.dimension):
        return old.size / new.size
    raise InputError(
        f"{place and f'{place}: '}cannot convert {standard_unit(source) or 'an unstated unit'} to "
        f"{standard_unit(target) or 'an unstated unit'}; state units that agree"
    )
