"""The words that laboratories use. Letter case, spaces and punctuation make no difference."""

import re
import unicodedata
from functools import lru_cache


@lru_cache(maxsize=65_536)
def key(text: str) -> str:
    """What is left to compare: "Crack-Length " and "crack_length" have one key."""
    plain = unicodedata.normalize("NFKC", text).casefold().replace("n°", "no").replace("∆", "δ")
    return re.sub(r"[\W_]+", "", plain)


def _keys(phrases: str) -> frozenset[str]:
    return frozenset(key(phrase) for phrase in phrases.split(","))


_DURATION = """N, cycles, cycle, cycle count, cycle number, number of cycles, no of cycles,
    N cycles, num cycles, total cycles, load cycles, flights, flight, number of flights,
    flight cycles, hours, flight hours, flying hours, time, Zyklen, Lastspiele, Lastspielzahl"""

# The usual headers of a column, in any type of dataset. To add one could change which column an
# existing project reads, so new words go into `lexicon.py`.
SYNONYMS = {
    "life": _keys(
        f"""{_DURATION}, Nf, lives, lifetime, fatigue life, life to failure, cycles to failure,
        number of cycles to failure, cycles at failure, failure cycles, cycles to fracture,
        flights to failure, hours to failure, time to failure, failure time, TTF, endurance,
        reversals, reversals to failure, age"""
    ),
    "last_clear": _keys(
        """last clear inspection, last clear age, last clean, last clean inspection, last good,
        last good inspection, last seen clear, last seen uncracked, last uncracked, last OK,
        previous inspection, prior inspection, last inspected, clear at"""
    ),
    "entry": _keys(
        """entry age, age at entry, entry time, entered, entered at, watched from, observed from,
        truncation age, truncation time, left truncation, truncated at, hours at entry,
        flights at entry, cycles at entry"""
    ),
    "left_censored": _keys("is left censored, already cracked, cracked at first inspection"),
    "tail": _keys(
        """tail no, tail number, tail ID, aircraft, aircraft ID, aircraft no, A/C, registration,
        reg, MSN, serial, serial no, serial number, S/N, airframe, BuNo, ID"""
    ),
    "age": _keys(
        f"""{_DURATION}, current age, life, total hours, total flights, total flight hours,
        airframe hours, total time, TSN, CSN, landings"""
    ),
    "severity": _keys("severity factor, usage severity, relative severity, damage rate"),
    "last_inspection": _keys(
        """last inspected, last inspected at, last inspection at, last inspection age, last insp,
        age at last inspection, hours at last inspection, flights at last inspection,
        cycles at last inspection, inspected at, last check, last clear"""
    ),
    "usage": _keys("utilisation, utilization, usage rate, annual usage, annual utilisation")
    | {
        key(phrase)
        for life in ("usage", "flights", "cycles", "hours", "flight hours", "FH", "FC")
        for period, each in (("year", "annual"), ("month", "monthly"), ("day", "daily"))
        for phrase in (
            f"{life} per {period}",
            f"{life}/{period}",
            f"{life} a {period}",
            each + life,
        )
    },
    "date": _keys("as of, as at, as of date, reading date, date of reading, report date"),
    "condition": _keys("test condition, environment, environmental condition, env, conditioning"),
    "property": _keys("test, test type, test property, mode, loading, loading mode"),
    "failure_mode": _keys("failure code, mode of failure, fracture mode, failure type"),
    "thickness": _keys("specimen thickness, avg specimen thickness, average thickness, thk"),
    "plies": _keys("nplies, number of plies, no of plies, ply count, plies in laminate"),
    "modulus": _keys("E, tensile modulus, elastic modulus, Young's modulus, compressive modulus"),
    "max_stress": _keys("Smax, σmax, sigma max, maximum stress, stress max, max, max load"),
    "min_stress": _keys(
        """Smin, σmin, sigma min, minimum stress, stress min, min, minimum, valley stress, valley,
        min load, minimum load, Fmin, Pmin, Unterspannung"""
    ),
    "mean_stress": _keys(
        "Sm, Smean, σm, σmean, sigma m, sigma mean, stress mean, mean, mean load, Mittelspannung"
    ),
    "stress_amplitude": _keys("Sa, σa, sigma a, amplitude, alternating stress, load amplitude"),
    "stress_range": _keys("Δσ, ΔS, range, load range"),
    "time": _keys(f"{_DURATION}, life, t, age, elapsed cycles, elapsed time"),
    "cycles": _keys(_DURATION),
    "stress": _keys(
        """S, Sa, Smax, σ, σa, σmax, Δσ, sigma, sigma a, sigma max, stress amplitude, amplitude,
        alternating stress, max stress, maximum stress, stress max, peak stress, stress range,
        stress level, applied stress, nominal stress, pseudo stress, load, load amplitude,
        ΔS"""
    ),
    "strength": _keys(
        """strengths, UTS, UCS, Rm, σ, sigma, stress, tensile strength, compressive strength,
        compression strength, shear strength, ultimate strength, ultimate tensile strength,
        ultimate stress, static strength, fibre strength, fiber strength, breaking strength,
        fracture strength, failure strength, breaking stress, fracture stress, failure stress,
        stress at failure, breaking load, failure load"""
    ),
    "length": _keys(
        "L, L0, GL, gauge length, gage length, gauge, gage, fibre length, fiber length"
    ),
    "crack_length": _keys(
        "a, crack, length, size, crack size, crack depth, half crack length, crack half length"
    ),
    "specimen": _keys(
        """ID, specimen ID, specimen no, specimen number, specimen name, spec, sample, sample ID,
        sample no, sample number, coupon, coupon ID, test ID, test no, serial number"""
    ),
    "group": _keys("groups, batch, batch no, lot"),
    "count": _keys("counts, quantity, qty, number of units, number of specimens"),
    "failures": _keys(
        """failed, number failed, no failed, number of failures, no of failures, n failed, cracked,
        number cracked, no cracked, cracks, cracks found, number of cracks, broken, Ausfälle"""
    ),
    "survivors": _keys(
        """survived, surviving, number surviving, number survived, number of survivors, not failed,
        unfailed, suspensions, suspended, number suspended, number of suspensions, censored,
        number censored, withdrawn, withdrawals, runouts, not cracked, uncracked, unbroken,
        number not cracked, Durchläufer"""
    ),
    "stress_ratio": _keys("R, R ratio, R value, load ratio"),
    "signal": _keys("signal counts"),
    "log_initial_size": _keys("ln initial size, ln a0, ln alpha, ln α"),
    "rate": _keys("Q, growth rate"),
}
# Headers that a column goes by only if no other header is its name or a synonym.
FALLBACKS = {
    "life": _keys(
        """found at, found by, age at find, age found, age at detection, age at failure,
        age at removal, hours at removal, cycles at removal, age at inspection, inspection age,
        hours at inspection, flights at inspection, cycles at inspection, state end time, years,
        months, weeks, days, TSN, CSN, landings, total hours, total flight hours, airframe hours,
        lg N, log N, log10 N, ln N, log Nf, lg Nf, log life, log cycles,
        cycles run, cycles completed, cycles to rupture, cycles to crack initiation,
        cycles à rupture, nombre de cycles, Bruchlastspielzahl, Schwingspiele, Schwingspielzahl,
        ciclos, cicli, число циклов, циклы, долговечность, наработка, 寿命, 循环次数, 疲劳寿命"""
    ),
    "stress": _keys(
        """max load, maximum load, peak load, load range, Fmax, Pmax, delta sigma, Spannung,
        Spannungsamplitude, Oberspannung, contrainte, напряжение, 应力"""
    ),
    "strength": _keys(
        """measured strength, strength measured, max stress, maximum stress, peak stress,
        max tensile stress, tensile stress at maximum load, compressive stress at maximum load,
        ultimate, flexural strength, bearing strength, Zugfestigkeit, Festigkeit"""
    ),
    "count": _keys(
        """no of units, no of aircraft, number of aircraft, no of specimens, number of parts,
        no of parts, number in state, weights, case weights, Anzahl"""
    ),
    "tail": _keys("unit, unit ID, unit no, asset, asset ID"),
    "stress_ratio": _keys("R value 1, ratio, cycle ratio, Spannungsverhältnis"),
}

REMARK_HEADERS = _keys("note, notes, comment, comments, remark, remarks, date, operator")

# Headers that could be a count of units, but as well something else.
COUNT_HEADERS = _keys("frequency, freq, number, num, number of items, units")
# What pandas calls a column of row numbers once it has read it back.
INDEX_HEADERS = _keys("unnamed 0, index")

# Headers of a status column: those under which "yes" is a runout, a failure, or could be either.
RUNOUT_HEADERS = _keys(
    """runout, runouts, is runout, censored, is censored, right censored, suspended, suspension,
    survived, unbroken, Durchläufer"""
)
FAILED_HEADERS = _keys(
    """failed, is failed, failure, fail, fracture, fractured, broken, broke, cracked, crack found,
    crack detected"""
)
STATUS_HEADERS = _keys(
    """status, test status, failure status, state, event, censor, cens, censoring,
    censoring indicator, censor indicator, censoring status, censor code, delta,
    censoring code, censoring type, F or S, F/S, state F or S"""
)
OUTCOME_HEADERS = _keys("result, test result, outcome, observed, event observed")
EVENT_HEADERS = _keys("event, event observed")

# Cells of a status column.
RUNOUT_WORDS = _keys(
    """runout, runouts, ran out, RO, censored, right censored, suspended, suspension, survived,
    survivor, survival, unbroken, not broken, unfailed, not failed, no failure, did not fail, DNF,
    intact, uncracked, not cracked, no crack, Durchläufer"""
)
FAILED_WORDS = _keys(
    """failed, failure, fail, fracture, fractured, broken, broke, ruptured, cracked, uncensored,
    exact, failures, crack, cracks, crack found, cracking, break, rupture, Bruch, gebrochen, Riss,
    Ausfall, ausgefallen, rompu, rompue, fallo, falla, rotura, roto, rotto, разрушился, разрушен,
    разрушение, трещина, 断裂, 断, 失效"""
)
# Before a word for a failure, these make one for a runout.
DENIALS = _keys(
    """no, not, did not, didn't, non, kein, keine, nicht, ohne, sans, pas de, sin, не, без, нет,
    未, 无"""
)
# Runouts, but only in a column that calls the other rows failures.
IN_SERVICE = _keys(
    "in service, still in service, running, still running, operating, serviceable, in Betrieb"
)
CLEAR = _keys("OK, nil, none, clear, clean, no finding, no findings, no defect, NDF, NFF")
RUNOUT_LETTERS = _keys("S, C, R")
YES = _keys("yes, y, true, t, x, ja, wahr, vrai, oui, sí, si, verdadero, vero, да, истина, 是")
NO = _keys("no, n, false, nein, falsch, faux, non, falso, нет, ложь, 否")
HIT = _keys("hit, H, found, find, detected")
MISS = _keys("miss, M, missed, not found, not detected, undetected, no find")

# The patterns from here on are for both Python and Arrow.
MENTIONS_RUNOUT = (
    r"(?i)\b(r[au]n[-_ ]?outs?|r/?o|censored|suspended|suspension|surviv(ed|or)|unbroken|unfailed"
    r"|intact|stopped|discontinued|dnf|uncracked|still running|halted"
    r"|no (failure|crack|break|fracture)|not (fail(ed)?|broken|cracked)|durchläufer)\b"
)
# These only suggest a runout: a test may be stopped because of a crack.
ENDED_EARLY = (
    r"(?i)abort|interrupt|terminated|switched off|stopped|halted|discontinued|withdrawn"
    r"|\b(did not|didn.t|never) (fail|break|crack)|\b(no|without) (failure|crack|break|fracture)"
    r"|run[-_ ]?out\b|crack.free|abgebrochen|ausgebaut|abgeschaltet|rissfrei"
    r"|(ohne|keine?) (anriss|riss|bruch)|arrêté|interromp|interrump|sans (rupture|fissure)"
    r"|sin (rotura|fallo)|снят|остановлен|не разруш|без (разруш|трещин)|未断|中止|停止"
)
FAILED_AT = r"(?i)^(failed|failure|fractured?|broke|broken) (at|in|near|from|through) [a-z ]+$"
NAMES_RUNOUTS = r"(?i)\b(run ?outs?|suspensions|suspended|survivors|unfailed|uncracked|unbroken)\b"
COUNTS_SURVIVORS = r"(?i)run.?out|censor|suspen|surviv|unfailed|not.failed|uncracked|not.cracked"
FOUND_AT_INSPECTION = r"(?i)crack|found"
AGE_AT_INSPECTION = r"(?i)inspect|found|\bfind|detect"
COUNTS_CYCLES = r"(?i)^N_?f?$|^N_?f? ?[\[(]|zykl|spiel|ciclos|cicli|цикл|循环"
# Under these headers, "uncracked" and "RO" say nothing of how the test ended.
BEFORE_THE_TEST = r"(?i)initial|\bpre([-_ ]|crack|test|vious)|before|prior|at.start|as.received"
INITIALS = r"(?i)operator|inspector|technician|tester|\bby\b|\blab|machine|batch|countr"
HINTS_AT_STATUS = r"(?i)run.?out|cens|susp|status|fail|surviv|broke|fractur"

# Cells that stand for no value.
MISSING = r"(?i)^(|-+|–|—|n/?a|n\.a\.|nan|null|none)$"
SPREADSHEET_ERROR = r"^(#[^\sa-z]+[!?]|#[^\s\d]/[^\s\d]|#NV|###+|Err:\d+)$"

# Labels of a row of statistics; the short ones count only at the start of their row.
_STATISTIC = (
    r"mean|average|avg|ave|geomean|median|total|sum|std|stdev|(std?|standard)[. ]*dev(iation)?"
    r"|variance|coefficient of variation|mittelwert|summe|moyenne"
)
SUMMARY = (
    rf"(?i)^[<←= -]*(({_STATISTIC})[.:= ]*( values?| life| strength| of .*| ?[(\[].*)?|sub-?total)$"
)
LEADING_SUMMARY = (
    rf"(?i)^((min|max|minimum|maximum|count|range|x̄|s\.?d|c\.?o?\.?v)[.:= ]*(%|[(\[].*)?"
    r"|[ab][- ]basis.*|b\d\d? life|coeff?\.? of var.*|(number|no\.?) of (spec|test|sample|coupon).*"
    r"|standardabweichung|écart.type|среднее|平均值|标准差"
    rf"|.* ({_STATISTIC})[.:]?|({_STATISTIC})[ ,:].*)$"
)
# Labels that are statistics only under one that plainly is, or as the pair x and s.
SYMBOLS = r"(?i)^(n( ?= ?\d+)?|x|s|v|ν|σ|μ)$"
