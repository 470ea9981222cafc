"""Recognise a table with one column a specimen, or one column a gauge length."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from string import ascii_uppercase

from airlife.core.units import known_unit
from airlife.ingest.headings import LONGEST_HEADER, fits, parse_heading, synonyms_of
from airlife.ingest.matching import Match, claim_to
from airlife.ingest.settings import FileSettings
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.vocabulary import INDEX_HEADERS, REMARK_HEADERS, SYNONYMS, key

_LENGTH = re.compile(
    r"(?P<before>\D*?(?:L0\D+)?)(?P<number>\d+(?:[.,]\d+)?) ?(?P<unit>[^\W\d]+\b)?(?P<after>.*)"
)
_SPECIMEN = re.compile(r"(?i)(?:(specimen|sample|coupon|test|crack)\W+)?[a-z]|.*\d.*")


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
    taken |= {
        at for at, header in enumerate(headers) if key(header) in REMARK_HEADERS | INDEX_HEADERS
    }
    free = {at: header for at, header in enumerate(headers) if header and at not in taken}
    if across.holds == "label":
        labels = {at: _without_unit(header) for at, header in free.items()}
        sure = (_are_lettered if counts[name] == 1 else _are_specimens)(list(labels.values()))
    else:
        lengths = {at: _length_in(header, across, column, stated) for at, header in free.items()}
        labels = {at: length for at, length in lengths.items() if length}
        sure = counts[name] != 1 and not any(
            re.search(r"\d", free[at]) for at in free if at not in labels
        )
    if (stated and labels) or (sure and len(labels) > 1):
        return Spread(across, column, labels)
    return None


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
