"""Find the header of a grid, under any titles and above any row of units."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, zip_longest
from statistics import median

import numpy as np

from airlife.core.units import known_unit
from airlife.errors import InputError
from airlife.ingest.formats.delimited import COMMENT_MARKS
from airlife.ingest.formats.grid import Grid
from airlife.ingest.header_words import Claim
from airlife.ingest.headings import could_be_unit, says_no_unit
from airlife.ingest.limits import HEAD_ROWS
from airlife.ingest.matching import Match, match_headers
from airlife.ingest.numbers import is_number, is_quantity
from airlife.ingest.settings import FileSettings
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.vocabulary import MISSING, SPREADSHEET_ERROR, SYNONYMS, key
from airlife.ingest.wide import Spread, find_spread

_QUANTITIES = (
    *("life", "time", "stress", "strength", "length", "crack_length", "specimen", "group"),
    *("count", "stress_ratio", "log_initial_size", "rate"),
)
_ROWS_TRIED = 20
_RULE = re.compile(r"[-=_*+:~ ]*")


@dataclass(frozen=True)
class Header:
    """`index`, `units_index` and `body` are rows of the grid; the first two may be absent."""

    index: int | None
    body: int
    names: list[str]
    matches: dict[str, Match]
    spread: Spread | None
    lacking: list[Column]
    numeric: list[int]  # the positions of the required measurements
    units_index: int | None = None
    assumed: bool = False  # the only column was taken as the only one required
    by_words: bool = False  # a required column has no usual header


def is_comment(row: list[str]) -> bool:
    first = row[0] if row else ""
    return first.startswith(COMMENT_MARKS) and not re.match(SPREADSHEET_ERROR, first)


def is_rule(row: list[str]) -> bool:
    """A line drawn under a header."""
    return all(map(_RULE.fullmatch, row)) and any(len(cell) > 2 for cell in row)


def filled_rows(grid: Grid, start: int = 0) -> Iterator[tuple[int, list[str]]]:
    """The first rows from `start` that hold anything."""
    for index in (start + np.flatnonzero(grid.extents[start:])[:HEAD_ROWS]).tolist():
        if not is_rule(row := grid.row(index)):
            yield index, row


class HeaderSearch:
    def __init__(self, grid: Grid, type_: DatasetType, keys: FileSettings) -> None:
        self._grid, self._type, self._keys = grid, type_, keys

    def find(self) -> Header:
        """The best that the grid offers; what it lacks is in the header's `lacking`."""
        grid, number = self._grid, self._keys.header_row
        by_position = any(
            re.fullmatch(r"column\d+", key(h or "")) for h in self._keys.columns.values()
        )
        if grid.header_first:
            header = self._at(0)
        elif number == 0:
            header = self._at(None)
        elif number is not None:
            if number not in grid.numbers[grid.extents > 0]:
                raise InputError(f"{grid.place}: row {number} is empty; correct 'header_row'")
            header = self._at(int(np.searchsorted(grid.numbers, number)))
        elif by_position or not (found := self._by_names()):
            header = self._by_shape()
        else:
            header = found
        header = self._above_rule(header)
        return self._with_sole_column(header) if header.lacking else header

    @cached_property
    def _is_unsplit(self) -> bool:
        """Whether "Life Count" over "120 130" may be two columns that were taken for one."""
        is_whole = self._grid.separator == "none" and not self._keys.separator
        return is_whole and bool(self._grid.cells.head().matching(r"^\W?\d.*[, ]").any())

    def like(self, other: Header) -> Header:
        """This type's columns, in the header that another type has found in the same grid."""
        found = self._described(other.index, other.names)
        return replace(found, body=other.body, units_index=other.units_index)

    def _above_rule(self, header: Header) -> Header:
        """A header may go on for a second row, if a line is drawn under both."""
        rows = header.body + np.flatnonzero(self._grid.extents[header.body :][:5])[:2]
        if header.index is None or len(rows) < 2 or not is_rule(self._grid.row(rows[1])):
            return header
        second = self._grid.row(rows[0])
        if any(map(is_quantity, second)):
            return header
        # The second row may finish the words of the first, or give a symbol for each column.
        if len(second) == len(header.names) and all(
            len(cell) > 2 or cell == "ID" for cell in second
        ):
            joined = [" ".join(pair) for pair in zip(header.names, second, strict=True)]
            both = self._described(header.index, joined)
            header = both if len(both.lacking) <= len(header.lacking) else header
        return replace(header, body=int(rows[1]) + 1)

    def _by_names(self) -> Header | None:
        """The last row that names every required column before numbers begin under those names."""
        chosen: Header | None = None
        for index, row in filled_rows(self._grid):
            if chosen and index < chosen.body:
                rival = self._described(index, row, by_words=False)
                if not rival.lacking and len(rival.matches) > len(chosen.matches):
                    chosen = self._at(index)
            elif chosen and self._is_title_over_wide_table(chosen, index, row):
                chosen = self._at(index)
            elif chosen and self._has_numbers_under(chosen, row):
                if not is_comment(row):
                    return chosen
            elif chosen and is_comment(row) and not is_comment(chosen.names):
                continue
            elif self._is_header(index, row):
                chosen = self._at(index)
        return None if chosen is None or any(map(is_number, chosen.names)) else chosen

    def _has_numbers_under(self, header: Header, row: list[str]) -> bool:
        """Between spaces, one line of prose may name a column and the next may hold a number."""
        is_prose = self._grid.separator == "spaces" and len(row) != len(header.names)
        if is_prose and not all(map(is_quantity, row)):
            return False
        return any(is_quantity(row[at]) for at in header.numeric if at < len(row))

    def _is_header(self, index: int, row: list[str]) -> bool:
        """A row with numbers is data, unless each measurement that it names has some below."""
        if self._grid.separator == "spaces" and "=" in row:
            return False
        header = self._described(index, row, by_words=False)
        if header.lacking or not any(map(is_number, row)):
            return not header.lacking
        below = self._rows_under(index)
        named = set(header.numeric) - set(header.spread.labels if header.spread else ())
        return all(any(is_quantity(row[at]) for row in below if at < len(row)) for at in named)

    def _is_title_over_wide_table(self, chosen: Header, index: int, row: list[str]) -> bool:
        """As "Strength (GPa)" is, over "1 mm" and "10 mm"."""
        return sum(map(bool, chosen.names)) == 1 and bool(self._described(index, row, False).spread)

    def _by_shape(self) -> Header:
        """The row of text above the first full row that holds a number."""
        rows = list(filled_rows(self._grid))
        data = [i for i, row in rows if not is_comment(row) and any(map(is_quantity, row))]
        if not data:
            return self._at(rows[0][0] if rows else None)
        usual = median(self._grid.extents[data])
        first = next(index for index in data if self._grid.extents[index] >= usual)
        while first - 1 in data and all(map(is_quantity, filter(None, self._grid.row(first - 1)))):
            first -= 1  # the first rows may lack their last cells
        above = [(index, row) for index, row in rows if index < first][-2:]
        if len(above) == 2 and (_is_units_row(above[1][1], []) or self._are_ruled_off(*above)):
            above.pop()
        if not above or above[-1][0] in data or sum(map(bool, above[-1][1])) < min(usual, 2):
            return replace(self._at(None), body=data[0])
        return self._at(above[-1][0])

    def _are_ruled_off(self, upper: tuple[int, list[str]], lower: tuple[int, list[str]]) -> bool:
        """Whether two rows of one width stand together over a ruled line."""
        is_pair = upper[0] + 1 == lower[0] and len(upper[1]) == len(lower[1]) > 1
        return is_pair and is_rule(self._grid.row(lower[0] + 1))

    def _at(self, index: int | None) -> Header:
        if index is None:
            width = int(self._grid.extents.max(initial=0))
            return self._described(None, [f"column {at + 1}" for at in range(width)])
        names, rows = self._grid.row(index), self._rows_under(index)
        numbered = [[str(number), len(names) + 1] for number in range(1, len(rows) + 1)]
        if len(names) > 1 and len(rows) > 2 and numbered == [[r[0], len(r)] for r in rows]:
            names = ["", *names]  # R writes no header over its row numbers
        header = self._described(index, names)
        if self._grid.header_first:
            return header
        over = self._grid.row(index - 1) if index else []
        if _are_all_units(over):
            joined = self._described(index, _with_units(names, over))
            header = joined if len(joined.matches) >= len(header.matches) else header
        below, row = next(filled_rows(self._grid, index + 1), (0, []))
        wanted = [column.name for column in self._type.columns if column.is_measurement]
        measured = [
            at for name, m in header.matches.items() if name in wanted for at in m.positions
        ]
        if _is_units_row(row, header.numeric) or _is_units_row(row, header.numeric + measured):
            header = self._described(index, _with_units(header.names, row))
            return replace(header, units_index=below, body=below + 1)
        return header

    def _described(self, index: int | None, names: list[str], by_words: bool = True) -> Header:
        """Only a row that is known to be the header is searched `by_words`, which any prose has."""
        type_, keys = self._type, self._keys
        matches = match_headers(names, type_, keys, Claim.FALLBACK)
        spread = find_spread(names, matches, type_, keys) if index is not None else None
        usual = set(matches)
        if by_words and not spread and not self._is_unsplit:
            matches = match_headers(names, type_, keys, texts=self._without_numbers(index))
            spread = find_spread(names, matches, type_, keys) if index is not None else None
        if spread:
            matches = {
                name: match
                for name, match in matches.items()
                if name != spread.column.name and spread.labels.keys().isdisjoint(match.positions)
            }
        found = {*matches, *keys.constants}
        numeric = [
            position
            for column in type_.columns
            if column.required and column.is_numeric and column.name in matches
            for position in matches[column.name].positions
        ]
        if spread:
            found |= {spread.across.name, spread.column.name}
            numeric += spread.labels
        elif keys.layout == "one_specimen" or (type_.holds_curves and keys.layout is None):
            found.add("specimen")
        lacking = [
            column for column in type_.columns if column.required and column.name not in found
        ]
        body = 0 if index is None else index + 1
        return Header(
            index, body, names, matches, spread, lacking, numeric, by_words=set(matches) > usual
        )

    def _rows_under(self, index: int | None) -> list[list[str]]:
        rows = filled_rows(self._grid, 0 if index is None else index + 1)
        return [row for _, row in islice(rows, _ROWS_TRIED) if not is_comment(row)]

    def _without_numbers(self, index: int | None) -> set[int]:
        columns = zip_longest(*self._rows_under(index), fillvalue="")
        return {at for at, cells in enumerate(columns) if not any(map(is_quantity, cells))}

    def _with_sole_column(self, header: Header) -> Header:
        """A list of numbers is the one required column, unless anything suggests otherwise."""
        column, *others = (column for column in self._type.columns if column.required)
        rows = [row for _, row in filled_rows(self._grid, header.body) if not is_comment(row)]
        positions = {at for row in rows for at, cell in enumerate(row) if cell}
        if others or column.name in self._keys.columns or len(positions) != 1:
            return header
        position = min(positions)
        name = header.names[position] if position < len(header.names) else ""
        is_other = any(key(name) in SYNONYMS[other] for other in _QUANTITIES) and len(name) > 1
        is_value = re.match(r"[^a-zA-Z]{0,2}\d", name) or re.match(MISSING, name)
        if (
            header.matches.keys() - {"failures"}
            or is_other
            or is_value
            or re.match(SPREADSHEET_ERROR, name)
        ):
            return header
        # "59971,0" and "120 130" could be two cells each.
        divisible = any(re.search(r"\d[, ]\d", row[position]) for row in rows)
        one_word = header.index is not None and not re.search("[, ]", name)
        if divisible and not (one_word or self._keys.decimal or self._keys.separator):
            return header
        if not any(is_quantity(row[position]) for row in rows):
            return header
        matches = {column.name: Match((position,))}
        return replace(header, matches=matches, lacking=[], numeric=[position], assumed=True)


def _is_units_row(row: list[str], numeric: list[int]) -> bool:
    """Under each measurement nothing but a unit. By itself, "1e6" or "1000 cycles" is a value."""
    filled = [cell for cell in row if cell]
    under = [row[at] for at in numeric if at < len(row)] if numeric else row
    if not all(could_be_unit(cell) or says_no_unit(cell) for cell in under):
        return False
    values = [cell for cell in filled if is_quantity(cell.strip("()[]"))]
    if any(cell.isdigit() or not could_be_unit(cell) for cell in values):
        return False
    if values:
        return any(known_unit(cell.strip("()[]")) for cell in under if cell not in values)
    return any(map(could_be_unit, under)) or (len(row) > 1 and set(filled) == {"-"})


def _are_all_units(row: list[str]) -> bool:
    filled = [cell.strip("()[]") for cell in row if not says_no_unit(cell.strip("()[]"))]
    return bool(filled) and all(known_unit(cell) and not is_quantity(cell) for cell in filled)


def _with_units(names: list[str], units: list[str]) -> list[str]:
    joined = list(names)
    for at, unit in enumerate(units[: len(names)]):
        if names[at] and not says_no_unit(unit.strip("()[]")):
            joined[at] += f" [{unit.strip('()[]')}]"
    return joined
