"""Which header is which column of the dataset."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import lru_cache

from airlife.ingest.headings import fits, parse_heading, stated_units, synonyms_of
from airlife.ingest.measures import measure_in
from airlife.ingest.settings import FileSettings
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.vocabulary import key


class Claim(IntEnum):
    """How strongly a header stands for a column, the strongest first."""

    NAMED = 0  # under the key `columns`
    EQUAL = 1
    EQUAL_BUT_FOR_UNIT = 2
    OWN_SYNONYM = 3
    SHARED_SYNONYM = 4


@dataclass(frozen=True)
class Match:
    """The positions of the headers that could be a column, and of those that lost to its name."""

    positions: tuple[int, ...]
    passed_over: tuple[int, ...] = ()


def match_headers(
    headers: Sequence[str], type_: DatasetType, keys: FileSettings
) -> dict[str, Match]:
    """A header goes to the column with the best claim to it. Status columns are found elsewhere."""
    named = {name: find_header(headers, header) for name, header in keys.columns.items() if header}
    matches = {name: Match(tuple(positions)) for name, positions in named.items() if positions}
    taken = {position for positions in named.values() for position in positions}
    given = (*keys.columns, *keys.constants)
    free = {at: header for at, header in enumerate(headers) if at not in taken}
    matches |= _best_claims(free, [c for c in type_.columns if c.name not in given])
    extras = [column for column in type_.extras if column.name not in given]
    if not extras:
        return matches
    if "stress" in matches:
        matches["stress"] = _one_measure(matches["stress"], headers, type_.column("stress"))
    taken = {position for match in matches.values() for position in match.positions}
    matches |= _best_claims({at: text for at, text in free.items() if at not in taken}, extras)
    if "stress" not in (*matches, *given) and {"min_stress", "mean_stress"} <= set(matches):
        matches["stress"] = matches["min_stress"]
    return matches


def _best_claims(headers: Mapping[int, str], columns: Sequence[Column]) -> dict[str, Match]:
    claims: dict[Column, dict[int, Claim]] = {}
    for position, header in headers.items():
        if not re.search(r"[^\W\d_]", header):
            continue
        found = {c: claim for c in columns if (claim := claim_to(header, c)) is not None}
        for column, claim in found.items():
            if claim == min(found.values()):
                claims.setdefault(column, {})[position] = claim
    matches = {}
    for column, rivals in claims.items():
        # Beside "Time [s]", "Cycles" is as likely to be meant.
        winning = Claim.EQUAL if column.holds == "life" else Claim.EQUAL_BUT_FOR_UNIT
        best = min(*rivals.values(), winning)
        equal = tuple(position for position, claim in rivals.items() if claim == best)
        if column.unique:  # a registration tells aircraft apart as well as a serial number does
            matches[column.name] = Match((equal or tuple(rivals))[:1])
        else:
            losers = tuple(position for position in rivals if equal and position not in equal)
            matches[column.name] = Match(equal or tuple(rivals), losers)
    return matches


def _one_measure(match: Match, headers: Sequence[str], column: Column) -> Match:
    """A maximum and an amplitude are no rivals: together they give the stress ratio."""
    measures = [measure_in(headers[position], column) for position in match.positions]
    order = ("maximum", "amplitude", "range")
    if len(set(measures)) < len(measures) or not set(measures) <= set(order):
        return match
    return Match((match.positions[measures.index(min(measures, key=order.index))],))


def find_header(headers: Sequence[str], wanted: str) -> list[int]:
    """The positions of the header that the user names, with or without its unit."""
    by_position = re.fullmatch(r"column(\d{1,5})", key(wanted))
    for test in (
        lambda header: header == wanted.strip(),
        lambda header: key(wanted) and key(header) == key(wanted),
        lambda header: key(wanted) and key(wanted) in parse_heading(header).names,
    ):
        if positions := [position for position, header in enumerate(headers) if test(header)]:
            return positions
    return (
        [int(by_position[1]) - 1] if by_position and 0 < int(by_position[1]) <= len(headers) else []
    )


@lru_cache(maxsize=65_536)
def claim_to(header: str, column: Column) -> Claim | None:
    heading = parse_heading(header)
    if heading.names[0] == key(column.name):
        return Claim.EQUAL
    if column.holds == "runout":
        return None
    if column.name == "usage":  # its header may hold a unit such as hours
        names = heading.names
    elif not column.is_measurement and heading.suffix:
        names = heading.names[:1]
    elif all(fits(unit, column) for unit in stated_units(heading, column)):
        names = heading.names
    else:
        return None
    if key(column.name) in names:
        return Claim.EQUAL_BUT_FOR_UNIT
    if any(key(synonym) in names for synonym in column.synonyms):
        return Claim.OWN_SYNONYM
    known = synonyms_of(column)
    name, _, symbol = heading.words.rpartition(" ")  # as in "Stress amplitude Sa"
    with_symbol = key(name) in known and key(symbol) in known and len(key(symbol)) <= 4
    return Claim.SHARED_SYNONYM if with_symbol or known.intersection(names) else None
