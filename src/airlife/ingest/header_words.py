"""How surely a header names a column: as a usual phrase, or else by its words and its unit."""

import re
import unicodedata
from enum import IntEnum
from functools import lru_cache
from itertools import takewhile

from airlife.core.units import known_unit, parse_unit
from airlife.ingest import lexicon
from airlife.ingest.headings import (
    Heading,
    dimensions_of,
    fits,
    has_other_quantity,
    may_hold,
    parse_heading,
    stated_units,
    synonyms_of,
    units_in,
)
from airlife.ingest.types import Column
from airlife.ingest.vocabulary import FALLBACKS, key

_MEASURED = ("life", "stress", "length")
_COUNTED = ("cycles", "flights", "hours")
_LONGEST_WORD = 40


class Claim(IntEnum):
    """How surely a header names a column, the surest first."""

    EQUAL = 1
    EQUAL_BUT_FOR_UNIT = 2
    OWN_SYNONYM = 3
    SHARED_SYNONYM = 4
    LETTER = 5  # such as N, with no unit to bear it out
    FALLBACK = 6
    WORDS = 7  # one word names the column, and the others leave it as it is
    WORD_AND_UNIT = 8  # some words are not known, but the unit bears the name out
    UNSURE = 9  # only a word or only a unit speaks for it


@lru_cache(maxsize=65_536)
def claim_to(header: str, column: Column, weakest: Claim = Claim.FALLBACK) -> Claim | None:
    """None if the header has no claim to the column that is as sure as `weakest`."""
    heading = parse_heading(header)
    if heading.names[0] == key(column.name):
        return Claim.EQUAL
    if column.holds == "runout" or (column.holds in _MEASURED and has_other_quantity(heading)):
        return None
    claim = _as_phrase(heading, column)
    if not claim and weakest >= Claim.WORDS:
        claim = _by_words(heading, column)
    return claim if claim and claim <= weakest else None


def _as_phrase(heading: Heading, column: Column) -> Claim | None:
    names, units = heading.names, stated_units(heading, column)
    if column.name != "usage":  # its header may hold a unit such as hours
        if not column.is_measurement and heading.suffix:
            names = names[:1]
        elif not all(fits(unit, column) for unit in units):
            return None
    known = synonyms_of(column)
    name, _, symbol = heading.words.rpartition(" ")  # as in "Stress amplitude Sa"
    if key(column.name) in names:
        claim = Claim.EQUAL_BUT_FOR_UNIT
    elif any(key(synonym) in names for synonym in column.synonyms):
        claim = Claim.OWN_SYNONYM
    elif known.intersection(names) or (known >= {key(name), key(symbol)} and len(key(symbol)) < 5):
        claim = Claim.SHARED_SYNONYM
    else:
        return None if FALLBACKS.get(column.name, frozenset()).isdisjoint(names) else Claim.FALLBACK
    if column.required and parse_unit(heading.suffix).dimension == "years":
        return Claim.FALLBACK  # parts wear by use, so any other age is taken first
    is_letter = len(heading.names[-1]) == 1 and not units and claim > Claim.EQUAL_BUT_FOR_UNIT
    return Claim.LETTER if is_letter else claim


def _by_words(heading: Heading, column: Column) -> Claim | None:
    if not (column.required and column.is_measurement):
        return None
    own = frozenset(column.name.split("_"))
    names, harmless = lexicon.NAMING.get(column.name, (own, own))
    units = [unit for unit in units_in(heading) if unit.name]
    if re.search(r"[,;|\t]\S", heading.words) or not all(fits(unit, column) for unit in units):
        return None
    spelt = words_of(heading.text)
    if column.holds == "life":
        # In "observed_cycles" the name is taken for a unit. What follows "to" says how it ended.
        spelt = (*(u.name.removesuffix("s") for u in units if u.name in _COUNTED), *spelt)
    words = set(spelt) - harmless
    told = set(takewhile("to".__ne__, spelt)) - harmless if column.holds == "life" else words
    naming = names.intersection(spelt)
    if (words - names) & lexicon.OTHER or (names is own and naming != own):
        return None
    dimensions = dimensions_of(heading.text) if column.holds in _MEASURED else set()
    is_borne_out = bool(dimensions & {"stress", "force", "length"})
    if not all(may_hold(column, dimension) for dimension in dimensions):
        return None
    if not naming:
        if column.holds == "stress" and is_borne_out and known_unit(heading.words):
            return Claim.WORD_AND_UNIT
        return Claim.UNSURE if dimensions & {"stress", *_COUNTED} else None
    if max(map(len, naming)) == 1 and naming.isdisjoint("σε") and not is_borne_out:
        return None
    is_plain = told <= names | lexicon.NEUTRAL and not re.search(r"\d", heading.words)
    if words & lexicon.UNSETTLING or (naming <= lexicon.VAGUE and "run" in words):
        return Claim.UNSURE
    if is_plain and (told & names or names is own):
        return Claim.WORDS
    return Claim.WORD_AND_UNIT if is_borne_out else Claim.UNSURE


@lru_cache(maxsize=65_536)
def words_of(header: str) -> tuple[str, ...]:
    """In lower case and in the singular, without the unit."""
    return words_in(parse_heading(header).words)


def words_in(text: str) -> tuple[str, ...]:
    """In lower case and in the singular. Words that are run together are parted."""
    text = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    text = text.casefold().replace("∆", "δ").replace("_", " ")
    for pattern, word in lexicon.SYMBOLS.items():
        text = re.sub(pattern, word, text)
    runs = re.findall(r"[^\W\d]+", text)
    return tuple(word for run in runs for word in _known_words(run) or _around_a_name(run))


@lru_cache(maxsize=65_536)
def _known_words(run: str) -> tuple[str, ...]:
    """The known words that make up a run of letters; empty if there are none."""
    for word in (run, _singular(run)):
        if word in lexicon.KNOWN:
            return (word,)
    for at in range(len(run) - 2, 1, -1) if len(run) < _LONGEST_WORD else ():
        first = _singular(run[:at]) if run[:at] not in lexicon.KNOWN else run[:at]
        if first in lexicon.KNOWN and (rest := _known_words(run[at:])):
            return (first, *rest)
    return ()


def _around_a_name(run: str) -> tuple[str, ...]:
    """As "pstress" is an unknown word and "stress"."""
    return tuple(map(_singular, filter(None, re.split(lexicon.LONG_NAMES, run))))


def _singular(word: str) -> str:
    return re.sub(r"(?<=\w\w[^su])s$", "", word)


def is_load(header: str) -> bool:
    """By its unit, or else by its words."""
    dimensions = dimensions_of(header)
    return "force" in dimensions if dimensions else not lexicon.LOADS.isdisjoint(words_of(header))
