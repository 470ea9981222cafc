"""Recognise a table with one column for each specimen, group, status or gauge length."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from airlife.core.units import known_unit
from airlife.ingest.header_words import claim_to
from airlife.ingest.headings import LONGEST_HEADER, fits, parse_heading, synonyms_of
from airlife.ingest.matching import IGNORED, Match
from airlife.ingest.settings import FileSettings
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.vocabulary import (
    COUNTS_SURVIVORS,
    FAILED_HEADERS,
    INDEX_HEADERS,
    REMARK_HEADERS,
    RUNOUT_HEADERS,
    SYNONYMS,
    key,
)

_NO_LABELS = REMARK_HEADERS | INDEX_HEADERS | {"no", "nr", "specimen", *SYNONYMS["specimen"]}
_LENGTH = re.compile(
    r"(?P<before>\D*?(?:L0\D+)?)(?P<number>\d+(?:[.,]\d+)?) ?(?P<unit>[^\W\d]+\b)?(?P<after>.*)"
)
_SPECIMEN = re.compile(r"(?i)(?:(specimen|sample|coupon|test|crack)\W+)?[a-z]|.*\d.*")
_GROUP = re.compile(r"(?P<stem>\D*?)(?:(?:^|[ _#-])[A-Z]|\d\w*(?:[-.]\w+)*)")


@dataclass(frozen=True)
class Spread:
    """The columns at the keys of `labels` all hold `column`; each label is a value of `across`."""

    across: Column
    column: Column
    labels: dict[int, str]


def find_spread(
    headers: Sequence[str], matches: Mapping[str, Match], type_: DatasetType, keys: FileSettings
) -> Spread | None:
    """Unless `layout` says so, a table is wide only if every header that is left is a label."""
    if not type_.wide or keys.layout not in (None, "wide"):
        return None
    across, cells = type_.column(type_.wide.across), type_.wide.cells
    stated = keys.layout == "wide"
    if type_.has("survivors") and (by_status := _by_status(headers, matches, type_, keys)):
        return by_status
    if across.name in keys.constants or keys.columns.get(across.name):
        return None
    if across.name in matches and not stated:
        return None
    # The column that is spread has no header of its own, or has several; "A" may be a specimen.
    counts = {name: len(matches[name].positions) if name in matches else 0 for name in cells}
    name = min(cells, key=lambda name: counts[name] == 1)
    if name in keys.columns or any(counts[other] != 1 for other in cells if other != name):
        return None
    column = type_.column(name)
    taken = {at for other, match in matches.items() if other != name for at in match.positions}
    taken |= {at for at, header in enumerate(headers) if key(header) in _NO_LABELS}
    free = {at: header for at, header in enumerate(headers) if header and at not in taken}
    if across.holds == "label":
        labels = {at: _without_unit(header) for at, header in free.items()}
        test = _are_lettered if counts[name] == 1 else _are_specimens
        sure = (test if type_.holds_curves else _are_groups)(list(labels.values()))
    else:
        lengths = {at: _length_in(header, across, column, stated) for at, header in free.items()}
        labels = {at: length for at, length in lengths.items() if length}
        sure = counts[name] != 1 and not any(
            re.search(r"\d", free[at]) for at in free if at not in labels
        )
    if (stated and labels) or (sure and len(labels) > 1):
        return Spread(across, column, labels)
    return None


def _by_status(
    headers: Sequence[str], matches: Mapping[str, Match], type_: DatasetType, keys: FileSettings
) -> Spread | None:
    """Two columns of ages: one of the failures, and one of the survivors."""
    labels = {
        at: "runout" if re.search(COUNTS_SURVIVORS, header) else "failed"
        for at, header in enumerate(headers)
        if re.search(f"{COUNTS_SURVIVORS}|fail", header) and len(header.split()) <= 4
    }
    others = set(matches["life"].positions if "life" in matches else ()) - set(labels)
    others |= set(matches[IGNORED].positions if IGNORED in matches else ()) & set(labels)
    are_flags = any(key(headers[at]) in FAILED_HEADERS | RUNOUT_HEADERS for at in labels)
    if sorted(labels.values()) != ["failed", "runout"] or others or "life" in keys.columns:
        return None
    if are_flags and len(list(filter(None, headers))) > 2:
        return None
    return Spread(type_.column("runout"), type_.column("life"), labels)


def _are_groups(labels: list[str]) -> bool:
    """Labels such as "Batch A" and "Batch B", which differ only in a last letter or number."""
    found = [_GROUP.fullmatch(label) for label in labels]
    stems = {key(each["stem"] or "") if each else None for each in found}
    # "N1" and "N2" may be two blocks.
    if stems <= SYNONYMS["life"] and all(label[-1:].isdigit() for label in labels):
        return False
    is_named = all(re.search(r"[^\W\d]", label) for label in labels)
    return (
        is_named
        and len(stems) == 1
        and None not in stems
        and (stems != {""} or _are_lettered(labels))
    )


def _are_lettered(labels: list[str]) -> bool:
    return [label[-1:] for label in labels] == list(ascii_uppercase[: len(labels)])


def _without_unit(header: str) -> str:
    heading = parse_heading(header)
    for unit in filter(known_unit, (*heading.bracketed, heading.suffix)):
        spelt = re.escape(unit).replace(r"\ ", "[ _]")
        header = re.sub(rf"\s*[(\[{{]\s*{spelt}\s*[)\]}}]|(?<=\w)[ _,/]+{spelt}$", "", header)
    return header


def _are_specimens(labels: list[str]) -> bool:
    """Labels such as A, S2 and CT-03. "N1" and "a1" together would be a pair for one specimen."""
    stems = {key(re.sub(r"\d", "", label)) for label in labels if re.search(r"\d", label)}
    paired = stems & SYNONYMS["time"] and len(stems) > 1
    wordy = len(stems) > 1 and max(map(len, stems)) > 3
    repeated = any(len(label) == 1 and labels.count(label) > 1 for label in labels)
    dimensions = {"2a", "2c"} & set(labels)
    return (
        not (repeated or dimensions)
        and all(map(_SPECIMEN.fullmatch, labels))
        and not (paired or wordy)
    )


def _length_in(header: str, across: Column, column: Column, stated: bool) -> str:
    """The length in a header such as "10 mm", "L=10" or "Strength at 10 mm (GPa)"."""
    parts = _LENGTH.fullmatch(header.replace("_", " ")[:LONGEST_HEADER])
    if not parts:
        return ""
    unit = known_unit(parts["unit"] or "")
    has_unit = bool(unit and unit.dimension and fits(unit, across))
    if not has_unit:
        inside = (known_unit(text) for text in parse_heading(header).bracketed)
        unit = next((u for u in inside if u and u.dimension and fits(u, across)), None)
    before = re.sub(r"(?i)\b(at|for)\b", "", parts["before"]).strip(" =@,([")
    says_length = key(before) in synonyms_of(across)
    says_nothing_else = not before or says_length or claim_to(before, column) is not None
    if stated or (says_nothing_else and (unit or (says_length and "=" in header))):
        return f"{parts['number']} {unit.name}" if unit else parts["number"]
    return ""
