"""What a header says: the name of a quantity, and perhaps its unit."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from airlife.core.units import (
    LIFE_DIMENSIONS,
    Unit,
    known_unit,
    parse_unit,
    plain_powers,
    split_multiple,
    standard_unit,
)
from airlife.errors import InputError
from airlife.ingest.advice import BLANK_UNIT, advice
from airlife.ingest.types import Column
from airlife.ingest.vocabulary import SYNONYMS, key

LONGEST_HEADER = 200

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
_NO_UNIT = re.compile(r"(?i)[-–—/#1]*|n/?a|none|no\.?|count|number|units? (unstated|not stated)")
_QUALIFIER = re.compile(
    r"(?i)max|maximum|peak|amplitude|range|total|measured|to failure|at failure|tsn|csn"
    r"|2 ?nf?|nominal|normali[sz]ed|as.measured|net|gross|ultimate|half|h+:mm(:ss)?"
)
# Units of what no column of a dataset holds.
_OTHER_QUANTITY = re.compile(
    r"(?i)(mm|cm|m|in|мм)\^?[23²³]|[°º] ?[CFK]?|deg\.? ?[CF]?|k?Hz|Гц|rpm|(mm|in)/(min|s|cycle)"
    r"|% ?RH|(MPa|ksi) ?[√·*]? ?(sqrt)? ?(m|mm|in)(\^?0.5|\^1/2)?"
)
# As "nm/cyc" or "ksi sqrt in" ends a header, with any multiple before it.
_COMPOUND_UNIT = re.compile(
    r"(?i)(?<= )(\S*\d\S* )?((micro )?[^\s(\[]+ ?(/| per ) ?cyc\w*|(MPa|ksi|psi)\b[^(\[]+)$"
    r"(?<![)\]])|(MPa|ksi|psi)[ *·]*(sqrt|root|√) ?\(\w+\)"
)
_LOGARITHM = re.compile(r"(?i)\b(log|ln|lg)(\d+|\b|(nf?|t|a|s|life|cycles|stress|strength)\b)")
_LIFE_WORD = re.compile(r"(?i)\b(flight cycles|flight hours|cycles?|flights?|hours|reversals)\b")
# "N × 10⁻³" is by custom in thousands, and the 1000 of "life_1000h" may or may not multiply.
_STRAY_POWER = re.compile(r"10\^|\b100+(?!\d)")
_DIMENSIONS = {
    "life": LIFE_DIMENSIONS,
    "stress": ("stress", "force", "percentage"),
    "length": ("length",),
    "rate": tuple(f"1/{dimension}" for dimension in LIFE_DIMENSIONS),
}
_RATIOS = ("stress_ratio", "severity", "plies")
_LETTERS = {"k": 1e3, "K": 1e3, "M": 1e6}
_WIDE_BRACKETS = str.maketrans("（）［］【】，／_", "()[][],/ ")


@dataclass(frozen=True)
class Heading:
    """`names` are the keys of the whole header, and of what is left as each unit is taken off."""

    text: str
    names: tuple[str, ...]
    words: str
    bracketed: tuple[str, ...] = ()
    suffix: str = ""
    multiple: float = 1.0


@lru_cache(maxsize=65_536)
def parse_heading(text: str) -> Heading:
    if len(text) > LONGEST_HEADER:
        return Heading(text, (key(text),), "")
    plain = " ".join(text.translate(_WIDE_BRACKETS).lstrip("#% ").split())
    if " " not in plain:  # R writes "Stress (MPa)" as Stress..MPa.
        plain = re.sub(r"(?<=[^\W\d]{2})\.+(?![\d.])|(?<=^\w)\.(?=\w\w)", " ", plain).strip()
    bracketed = tuple(inside.strip() for inside in _BRACKETS.findall(plain))
    outside = " ".join(_BRACKETS.sub(" ", plain).split())
    without_last = re.sub(rf"{_BRACKETS.pattern}\s*$", "", plain)
    names = [key(plain), key(without_last), key(outside)]
    if (whole := known_unit(outside)) and whole.dimension in LIFE_DIMENSIONS and len(outside) > 1:
        names += [whole.name] if outside.lower() not in ("min", "sec", "yr") else []
        return Heading(text, tuple(names), whole.name, bracketed, multiple=whole.multiple)
    words, suffix = _split_suffix(outside)
    multiple, rest = split_multiple(plain_powers(words))
    # "Exceedances per thousand hours" are not in thousands, nor is a "Strength at 100 °C".
    if re.search(r"(?i)\bper\b|(?<![x×*/])(?<!\bin) 100+\b", words):
        multiple, rest = 1.0, words
    names += [key(words), key(rest)]
    return Heading(text, tuple(dict.fromkeys(names)), rest, bracketed, suffix, multiple)


def _split_suffix(text: str) -> tuple[str, str]:
    """Take off the longest unit that ends the text, as in "Stress, MPa" or "Life in hours"."""
    for gap in re.finditer(r"(?i)\s+in\s+|\s*[,/]\s*|\s+", text):
        name, tail = text[: gap.start()], text[gap.end() :]
        if name and re.fullmatch(r"(?i)units? (unstated|not stated)", tail):
            return name, ""
        # Outside brackets, S is a stress, "min" a minimum, "sigma m" a mean and a number a label.
        is_label = gap[0].isspace() and re.match(r"\d+( |$)", tail)
        is_mean = tail == "m" and key(name) in ("s", "σ", "sigma")
        if name and known_unit(tail) and not (is_label or is_mean or tail.lower() in ("s", "min")):
            return name, tail
    return text, ""


@lru_cache(maxsize=1024)
def synonyms_of(column: Column) -> frozenset[str]:
    return frozenset(map(key, (column.name, *column.synonyms))) | SYNONYMS.get(column.name, set())


def fits(unit: Unit, column: Column) -> bool:
    """Whether the column could be in this unit; nothing speaks against an unknown one."""
    return not unit.dimension or may_hold(column, unit.dimension)


def may_hold(column: Column, dimension: str) -> bool:
    if column.name.endswith(_RATIOS):
        return dimension == "percentage"
    if column.name == "modulus":  # "e %" is an elongation
        return dimension in ("stress", "force")
    return dimension in _DIMENSIONS.get(column.holds, (dimension,))


def stated_units(heading: Heading, column: Column) -> list[Unit]:
    """The known units in brackets and at the end. The N of "Cycles (N)" is no newton."""
    units = (_known(text, column) for text in (*heading.bracketed, heading.suffix))
    return [unit for unit in units if unit]


def has_other_quantity(heading: Heading) -> bool:
    """Whether the header is in a unit such as mm² or °C."""
    texts = (*heading.bracketed, *heading.words.split()[1:][-1:])
    return any(map(_OTHER_QUANTITY.fullmatch, texts))


def units_in(heading: Heading) -> list[Unit]:
    """Every known unit that the header mentions, whatever its column."""
    word = _LIFE_WORD.search(heading.words)
    texts = (*heading.bracketed, heading.suffix, word[0] if word else "")
    multiples = [Unit("", m) for m in map(_LETTERS.get, heading.bracketed) if m]
    return [*filter(None, map(known_unit, texts)), *multiples, Unit("", heading.multiple)]


@lru_cache(maxsize=65_536)
def dimensions_of(header: str) -> frozenset[str]:
    """Of the units that the header mentions, or that it is."""
    heading = parse_heading(header)
    whole = known_unit(heading.words) if len(heading.words) > 2 else None
    units = [*units_in(heading), *([whole] if whole and heading.words.lower() != "min" else [])]
    return frozenset(unit.dimension for unit in units) - {""}


def named_units(heading: Heading, column: Column) -> set[str]:
    """The known units in the header that this column could be in."""
    return {unit.name for unit in units_in(heading) if unit.name and fits(unit, column)}


def unknown_tail(heading: Heading, column: Column) -> str:
    """Words that stand where a unit would, as in "Life, tys." and "Stress in t/sq ft"."""
    parts = re.split(r"\s*[,/]\s*|\s+in\s+", heading.words, maxsplit=1)
    tail = parts[1] if len(parts) == 2 and not heading.suffix else ""
    return tail if len(tail.split()) <= 2 and tail and _is_unknown_unit(tail, column) else ""


def unit_of(heading: Heading, column: Column) -> Unit:
    """The unit that the header gives to this column. Raises InputError if that is not clear."""
    units = [*stated_units(heading, column), Unit("", heading.multiple)]
    if column.keeps_unit:
        compound = _COMPOUND_UNIT.search(heading.text.replace("_", " "))
        suffix = compound[0] if compound else heading.suffix
        written = [text for text in (*heading.bracketed, suffix) if not says_no_unit(text)]
        return Unit(written[-1] if written else "")
    if column.holds not in _DIMENSIONS:
        return units[0]
    if column.holds == "life" and (word := _LIFE_WORD.search(heading.words)):
        units.append(known_unit(word[0]) or Unit())
    unknown = [text for text in heading.bracketed if _is_unknown_unit(text, column)]
    names = {unit.name for unit in units if unit.name} | set(unknown)
    multiples = {unit.multiple for unit in units} - {1.0}
    scaled = any(re.search(r"10|000|\de[-+]?\d", text) for text in unknown)
    scaled |= bool(_STRAY_POWER.search(plain_powers(heading.words)))
    if len(names) > 1 or len(multiples) > 1 or scaled or not all(fits(u, column) for u in units):
        said = named_units(heading, column)
        remedy = f"state it as in {advice('units', column.name, BLANK_UNIT)}"
        if len(said) == 1 and not scaled and len(multiples) < 2 and unknown:
            unit = str(Unit(min(said), min(multiples, default=1.0)))
            remedy = f"if '{unknown[0]}' is no multiple, set {advice('units', column.name, unit)}"
        raise InputError(f"the unit in '{heading.text}' is not clear; {remedy}")
    return Unit(min(names, default=""), min(multiples, default=1.0))


def read_unit(text: str, column: Column) -> Unit:
    """Of a plain number, a percentage becomes a fraction, and "per 1000 hours" scales nothing."""
    if column.keeps_unit:
        return Unit(text.strip())
    unit = parse_unit(text)
    if column.holds in _DIMENSIONS:
        return unit
    if unit.name.startswith("1/"):
        return Unit(standard_unit(text))
    return Unit("", 0.01) if unit.name == "%" else unit


def is_logarithm(heading: Heading) -> bool:
    return bool(_LOGARITHM.search(unicodedata.normalize("NFKC", heading.text).replace("_", " ")))


def could_be_unit(text: str) -> bool:
    return bool(_BRACKETS.fullmatch(text) or known_unit(text))


def says_no_unit(text: str) -> bool:
    return bool(_NO_UNIT.fullmatch(text))


def _known(text: str, column: Column) -> Unit | None:
    if column.holds == "life" and text in _LETTERS:
        return Unit("", _LETTERS[text])
    unit = read_unit(text, column) if known_unit(text) else None
    is_symbol = key(text) in synonyms_of(column) and unit and not fits(unit, column)
    return None if is_symbol or (column.holds == "life" and key(text) == "n") else unit


def _is_unknown_unit(text: str, column: Column) -> bool:
    if known_unit(text) or _known(text, column) or says_no_unit(text):
        return False
    return key(text) not in synonyms_of(column) and not _QUALIFIER.fullmatch(text)
