"""Which header is which column of the dataset."""

import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

from airlife.ingest.header_words import Claim, claim_to, is_load, words_of
from airlife.ingest.headings import dimensions_of, parse_heading
from airlife.ingest.lexicon import STRAINS
from airlife.ingest.measures import measure_in
from airlife.ingest.settings import FileSettings
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.vocabulary import key

_AGE = "(?:interval|time|age|life|cycles|hours|flights|years|months|days|bound|limit|point|t)*"
_INTERVAL_END = re.compile(
    rf"{_AGE}(?:(?P<start>start|begin|from|lower|left)|(?P<end>end|stop|to|upper|right)){_AGE}"
)


IGNORED = "(ignored)"  # stands among the matches for the columns under the key `ignore`


@dataclass(frozen=True)
class Match:
    """The positions of the headers that could be a column, and of those that lost to its name."""

    positions: tuple[int, ...]
    passed_over: tuple[int, ...] = ()


def match_headers(
    headers: Sequence[str],
    type_: DatasetType,
    keys: FileSettings,
    weakest: Claim = Claim.UNSURE,
    texts: Collection[int] = (),
) -> dict[str, Match]:
    """A header goes to the column with the best claim to it. Status columns are found elsewhere.

    The columns at `texts` hold no number, so no word of their headers makes them a measurement.
    """
    named = {name: find_header(headers, header) for name, header in keys.columns.items() if header}
    matches = {name: Match(tuple(positions)) for name, positions in named.items() if positions}
    taken = {position for positions in named.values() for position in positions}
    ignored = {at for header in keys.ignore or () for at in find_header(headers, header)} - taken
    if ignored:
        matches[IGNORED] = Match(tuple(sorted(ignored)))
        taken |= ignored
    given = (*keys.columns, *keys.constants)
    free = {at: header for at, header in enumerate(headers) if at not in taken}
    wanted = [column for column in type_.columns if column.name not in given]
    # Most rows are tried only by phrase, in the search for the header.
    rivals = type_.extras if weakest > Claim.FALLBACK else ()
    spoken_for = {at for at in free if any(claim_to(free[at], each) for each in rivals)}
    matches |= _best_claims(free, wanted, weakest, {*texts, *spoken_for})
    if type_.has("last_clear"):
        life = matches.get("life", Match(())).positions
        if life and life[0] in free and not claim_to(headers[life[0]], type_.column("life")):
            life = ()  # no sure rival of a start and an end
        matches |= _interval(headers, life, free, given)
    extras = [column for column in type_.extras if column.name not in given]
    if not extras:
        return matches
    if "stress" in matches:
        matches["stress"] = _one_measure(matches["stress"], headers, type_.column("stress"))
    taken = {position for match in matches.values() for position in match.positions}
    rest = {at: text for at, text in free.items() if at not in taken}
    matches |= _best_claims(rest, extras, Claim.FALLBACK)
    if "stress" not in (*matches, *given) and {"min_stress", "mean_stress"} <= set(matches):
        matches["stress"] = matches["min_stress"]
    return matches


def _best_claims(
    headers: Mapping[int, str],
    columns: Sequence[Column],
    weakest: Claim,
    only_by_phrase: Collection[int] = (),
) -> dict[str, Match]:
    claims: dict[Column, dict[int, Claim]] = {}
    for position, header in headers.items():
        if not re.search(r"[^\W\d_]", header):
            continue
        allowed = Claim.FALLBACK if position in only_by_phrase else weakest
        found = {c: claim for c in columns if (claim := claim_to(header, c, allowed))}
        for column, claim in found.items():
            if claim == min(found.values()):
                claims.setdefault(column, {})[position] = claim
    matches = {}
    for column, claimed in claims.items():
        if column.holds == "stress":
            claimed = _without_stand_ins(headers, claimed)
        least = max(min(claimed.values()), Claim.SHARED_SYNONYM)
        rivals = {at: claim for at, claim in claimed.items() if claim <= least}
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


def _without_stand_ins(headers: Mapping[int, str], claims: dict[int, Claim]) -> dict[int, Claim]:
    """A load or a strain stands in for a stress only where no column is surely one."""
    stand_ins = {
        at for at in claims if is_load(headers[at]) or STRAINS.intersection(words_of(headers[at]))
    }
    stresses = {at: claim for at, claim in claims.items() if at not in stand_ins}
    sure = [at for at, claim in stresses.items() if claim < Claim.UNSURE]
    is_worded = min(claims.values()) >= Claim.FALLBACK
    if any(is_worded or "stress" in dimensions_of(headers[at]) for at in sure):
        return stresses
    return claims


def end_of_interval(header: str) -> str:
    """ "start" or "end" for a header such as "Start time" or "Upper", and otherwise empty."""
    names = parse_heading(header).names
    found = next(filter(None, map(_INTERVAL_END.fullmatch, names)), None)
    return found.lastgroup or "" if found else ""


def _interval(
    headers: Sequence[str], life: tuple[int, ...], free: Mapping[int, str], given: Sequence[str]
) -> dict[str, Match]:
    """A start and an end are the last clear age and the life, where no other column is the life."""
    sides = [end_of_interval(header) for header in headers]
    if sides.count("start") != 1 or sides.count("end") != 1:
        return {}
    start, end = sides.index("start"), sides.index("end")
    if life not in ((), (end,)):
        return {}
    pair = {"last_clear": start, "life": end}
    return {name: Match((at,)) for name, at in pair.items() if at in free and name not in given}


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
