"""The rows of data under a header, one for each row of the dataset."""

import re
from dataclasses import dataclass, field

import numpy as np

from airlife.core.units import MULTIPLE, plain_powers
from airlife.errors import InputError
from airlife.ingest.faults import Faults, quoted
from airlife.ingest.formats.delimited import COMMENT_MARKS
from airlife.ingest.formats.grid import Cells, Grid, Indices, Mask, check_size
from airlife.ingest.header import Header, is_rule
from airlife.ingest.matching import Match
from airlife.ingest.numbers import is_quantity
from airlife.ingest.record import Record, as_ranges
from airlife.ingest.sources import Source
from airlife.ingest.vocabulary import (
    INDEX_HEADERS,
    MENTIONS_RUNOUT,
    REMARK_HEADERS,
    SPREADSHEET_ERROR,
    key,
)
from airlife.ingest.warning_names import Warnings

_ROWS_TRIED = 50
_COMMENT = "^(" + "|".join(COMMENT_MARKS) + ")"


@dataclass
class Table:
    """`columns` go with `headers`, and `numbers` say from which row of the file each row came."""

    headers: list[str]
    columns: list[Cells]
    numbers: Indices
    matches: dict[str, Match]
    record: Record
    separator: str
    encoding_is_guessed: bool = False
    faults: Faults = field(default_factory=Faults)
    origins: dict[str, str] = field(default_factory=dict)  # of columns that have no header
    wide_headers: Cells | None = None  # in a wide table, the header over each row's value

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def place(self) -> str:
        return self.record.place

    def add(self, name: str, header: str, cells: Cells) -> None:
        """Supply a column of the dataset that is no column of the file."""
        self.matches[name] = Match((len(self.headers),))
        self.headers.append(header)
        self.columns.append(cells)

    def name_at(self, name: str, index: int) -> str:
        """A cell's column, for a message."""
        if self.wide_headers and name in self.origins:
            return f"{name} under {quoted(self.wide_headers[index])}"
        return name

    def unused(self) -> list[int]:
        used = {at for match in self.matches.values() for at in match.positions}
        return [at for at in range(len(self.headers)) if at not in used]

    def unread(self) -> list[int]:
        """The unused columns, but for one that only numbers the rows, as pandas writes."""
        unused = self.unused()
        if 0 in unused and key(self.headers[0]) in {"", *INDEX_HEADERS}:
            texts = self.columns[0].text[:_ROWS_TRIED].to_pylist()
            if all(map(str.isdigit, texts)) and len(set(texts)) == len(texts):
                return unused[1:]
        return unused

    def title(self, position: int) -> str:
        """A column of the file, for a message."""
        return (
            quoted(self.headers[position]) if self.headers[position] else f"column {position + 1}"
        )

    def listed_headers(self) -> str:
        named = [quoted(header) for header in self.headers if header]
        return ", ".join(named[:30]) + ", …" * (len(named) > 30)


def table_of(source: Source, header_is_given: bool) -> Table:
    grid, header = source.grid, source.header
    record = Record(grid.file, grid.sheet, grid.form)
    if source.unread_sheets:
        record.notes.append(f"Sheets not read: {', '.join(map(quoted, source.unread_sheets))}.")
    _describe_top(grid, header, record, header_is_given)
    rows = _data_rows(grid, header, record)
    width = max(len(header.names), int(grid.extents[rows].max(initial=0)))
    check_size(grid.place, len(rows), width, len(rows) * width)
    headers = header.names + [""] * (width - len(header.names))
    columns = [grid.column(position, rows) for position in range(width)]
    table = Table(
        headers, columns, grid.numbers[rows], dict(header.matches), record, grid.separator
    )
    table.encoding_is_guessed = grid.encoding_is_guessed
    if grid.separator:
        _check_widths(table, grid, header, rows)
    return table


def _describe_top(grid: Grid, header: Header, record: Record, header_is_given: bool) -> None:
    top = header.body if header.index is None else header.index
    above = np.flatnonzero(grid.extents[:top])
    if header.index is not None and not grid.header_first:
        record.form += f", header in row {grid.numbers[header.index]}"
    if header.units_index is not None:
        record.form += f", units in row {grid.numbers[header.units_index]}"
    if not len(above):
        return
    record.notes.append(f"Text above the table is not read: {_rows(grid.numbers[above])}.")
    if header_is_given or header.lacking:
        return
    rows = {index: grid.row(index) for index in above.tolist()}
    if data := [index for index, row in rows.items() if _looks_like_data(row, header)]:
        raise InputError(
            f"{grid.place}, rows {as_ranges(grid.numbers[data])}: look like data, but stand above "
            f"the header; move them, or set 'header_row: {grid.numbers[top]}' to pass over them"
        )
    for index, row in rows.items():
        for found in MULTIPLE.finditer(plain_powers(" ".join(row))):
            if not found["digits"] or re.match("[x×*]|in", found[0]):
                record.multiple_above = f"row {grid.numbers[index]} says '{found[0].strip()}'"


def _rows(numbers: Indices) -> str:
    return f"row{'s' * (len(numbers) > 1)} {as_ranges(numbers)}"


def _looks_like_data(row: list[str], header: Header) -> bool:
    has_numbers = all(at < len(row) and is_quantity(row[at]) for at in header.numeric)
    first = next(filter(None, row), "")
    return has_numbers and not header.spread and bool(re.fullmatch(r"[\w.,>-]*\d[\w.,+-]*", first))


def _data_rows(grid: Grid, header: Header, record: Record) -> Indices:
    """Every row under the header, but for empty ones, comments, rules and the header repeated."""
    rows = header.body + np.flatnonzero(grid.extents[header.body :])
    if grid.header_first and not grid.extents[1:].all():
        record.leave_out(grid.numbers[1:][grid.extents[1:] == 0], "every value is null")
    if grid.header_first or not len(rows):
        return rows
    first = grid.column(0, rows)
    comments = _comments(grid, header, rows, first)
    tops = [grid.row(i) for i in (header.index, header.units_index) if i is not None]
    repeats = np.zeros(len(rows), dtype=bool)
    for top in tops if not header.spread else ():
        same = np.arange(len(rows))
        for position, cell in enumerate(top):
            if len(same):
                same = same[
                    (grid.column(position, rows[same]) if position else first).equal_to(cell)
                ]
        repeats[same] = True
    # Between the first row and the last, a row of dashes stands for missing values.
    rules = np.zeros(len(rows), dtype=bool)
    for end in (0, -1):
        rules[end] = len(first[end]) > 2 and is_rule(grid.row(rows[end]))
    for skipped, reason in (
        (comments, "a comment"),
        (repeats, "the header again"),
    ):
        if skipped.any():
            record.leave_out(grid.numbers[rows[skipped]], reason)
    for index in rows[comments][:_ROWS_TRIED]:
        if re.search(MENTIONS_RUNOUT, text := " ".join(grid.row(index))):
            record.warnings.append(
                Warnings.runout_comment(
                    f"The comment in row {grid.numbers[index]}, {quoted(text)}, marks no row as a "
                    "runout; check that the file marks them otherwise."
                )
            )
            break
    if rules.any():
        record.notes.append(f"Ruled lines are not read: {_rows(grid.numbers[rows[rules]])}.")
    return rows[~(comments | repeats | rules)]


def _comments(grid: Grid, header: Header, rows: Indices, first: Cells) -> Mask:
    comments = first.matching(_COMMENT, needs="".join(COMMENT_MARKS))
    if not comments.any():
        return comments
    comments &= ~first.matching(SPREADSHEET_ERROR)
    if 0 in header.numeric:
        return comments
    # Under a column of labels, "#12" is a label. Numbers beside it tell it from a remark.
    with_data = np.zeros(len(rows), dtype=bool)
    for position in header.numeric:
        with_data |= grid.column(position, rows).matching(r"^\W{0,2}\d")
    all_marked = not np.any(with_data & ~comments)
    labels = first.matching(r"^# ?\w" if all_marked else r"^#\d+\w?$")
    return comments & ~(labels & with_data)


def _check_widths(table: Table, grid: Grid, header: Header, rows: Indices) -> None:
    """A cell too many, or between spaces one too few, may have moved the others along."""
    widths, expected = grid.extents[rows], len(header.names)
    misfits = widths > expected
    if grid.separator in ("aligned", "spaces"):
        misfits |= widths < expected
    elif grid.separator == "," and len(rows):
        # With a comma that ends each line, a stray one still shows in the count of cells.
        misfits |= (grid.widths[rows] > expected) & (np.median(grid.widths[rows]) == expected)
        _check_for_spilt_digits(table, header)
    remedy = {
        ",": "put quotes round any number or text that holds a comma",
        "spaces": "fill each empty cell with NA, and put quotes round text with spaces",
        "aligned": "fill each empty cell with NA",
    }.get(grid.separator, "give every column a header")
    table.faults.add(
        misfits,
        lambda index: f"has {grid.widths[rows[index]]} cells under {expected} headers; {remedy}",
    )


def _check_for_spilt_digits(table: Table, header: Header) -> None:
    """The end of 12,345 can fall into an empty column of notes, and leave no cell over."""
    for position, after in enumerate(table.headers[1:]):
        if position in header.numeric and key(after) in REMARK_HEADERS - {"date", "operator"}:
            _mark_spilt_digits(table, table.columns[position], table.columns[position + 1])


def _mark_spilt_digits(table: Table, number: Cells, note: Cells) -> None:
    table.faults.add(
        number.matching(r"^-?\d{1,3}$") & note.matching(r"^\d{3}$"),
        lambda index: (
            f"'{number[index]},{note[index]}' could be one number, or a number and a note; "
            "put quotes round it, or reword the note"
        ),
    )
