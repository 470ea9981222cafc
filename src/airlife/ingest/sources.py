"""Open a raw file of any format, and choose its separator or its sheets."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property
from itertools import islice
from typing import NamedTuple

from airlife.core.dataset import RawFile
from airlife.core.units import known_unit
from airlife.errors import InputError
from airlife.ingest import limits
from airlife.ingest.formats import delimited, parquet, workbook
from airlife.ingest.formats.encoding import find_encoding, refuse_packed
from airlife.ingest.formats.grid import Grid, check_size
from airlife.ingest.header import Header, HeaderSearch, filled_rows, is_comment
from airlife.ingest.numbers import is_quantity
from airlife.ingest.settings import FileSettings
from airlife.ingest.spectrum_forms import as_plain_table
from airlife.ingest.spectrum_types import COUNTED_CYCLES
from airlife.ingest.types import DatasetType

_ROWS_TRIED = 50
_MORE_ROWS = 2500
_SMALL_FILE = 2**16
_DELIMITERS = ("tab", ";", "|", ",")


@dataclass(frozen=True)
class Source:
    grid: Grid
    header: Header
    unread_sheets: tuple[str, ...] = ()
    note: str = ""


class _Sense(NamedTuple):
    """How well a separator does, by the weightiest test first."""

    has_every_column: bool
    is_mostly_sound: bool
    has_named_columns: bool
    sound_share: float
    columns: int

    @property
    def is_perfect(self) -> bool:
        return self.has_every_column and self.has_named_columns and self.sound_share == 1


class OpenFile:
    """A file that is decoded and split only once, however many types are tried on it."""

    def __init__(self, file: RawFile, keys: FileSettings, head_only: bool = False) -> None:
        self._file, self._keys, self._head_only = file, keys, head_only
        self._grids: dict[tuple[str, int | None], Grid] = {}
        self._sheets: list[Grid] | InputError | None = None

    def tables(self, type_: DatasetType) -> list[Source]:
        """Each sheet's, or the one of another format. That is told by the content alone."""
        file = self._file
        if len(file.content) > limits.MAX_FILE_BYTES:
            limit = limits.megabytes(limits.MAX_FILE_BYTES)
            raise InputError(f"{file.name}: larger than {limit}; keep only what is needed")
        refuse_packed(file)
        if not file.content.startswith((*workbook.SIGNATURES, parquet.SIGNATURE)):
            return [self._text_source(type_)]
        if self._sheets is None:
            try:
                is_parquet = file.content.startswith(parquet.SIGNATURE)
                sheets = self._keys.sheet
                self._sheets = (
                    [parquet.read_parquet(file)]
                    if is_parquet
                    else workbook.read_workbook(file, sheets)
                )
            except InputError as error:
                self._sheets = error
        if isinstance(self._sheets, InputError):
            raise self._sheets
        return _with_headers(file, self._sheets, type_, self._keys)

    @cached_property
    def _text_form(self) -> tuple[str, list[str]]:
        """The encoding, and the separators that are worth a try."""
        file, keys = self._file, self._keys
        check_size(file.name, max(file.content.count(b"\n"), file.content.count(b"\r")) - 1)
        encoding = find_encoding(
            file, keys.encoding, [name or "" for name in keys.columns.values()]
        )
        if keys.separator:
            return encoding, ["aligned", "spaces"] if keys.separator == "spaces" else [
                keys.separator
            ]
        return encoding, delimited.likely_separators(file, encoding)

    def _text_source(self, type_: DatasetType) -> Source:
        file, keys = self._file, self._keys
        encoding, separators = self._text_form
        guessed = not (keys.encoding or encoding.startswith("utf"))

        @cache
        def opened(separator: str, most_rows: int | None) -> Source:
            if (separator, most_rows) not in self._grids:
                grid = delimited.split(file, encoding, separator, most_rows)
                self._grids[separator, most_rows] = replace(grid, encoding_is_guessed=guessed)
            grid = self._grids[separator, most_rows]
            return _with_headers(file, [grid], type_, keys, most_rows is None)[0]

        # A small file is tried whole, and so is split only once.
        is_small = len(file.content) < _SMALL_FILE
        head = None if is_small else limits.HEAD_ROWS + (keys.header_row or 0)
        best = _best_separator(
            file, encoding, separators, lambda separator: opened(separator, head)
        )
        return opened(best, head + _MORE_ROWS if head and self._head_only else None)


def open_file(file: RawFile, type_: DatasetType, keys: FileSettings) -> list[Source]:
    """The tables that a dataset takes from a file: the sheets that it names, or else the one."""
    sources = OpenFile(file, keys).tables(type_)
    return sources if keys.sheet or len(sources) == 1 else [_only_table(sources)]


def _with_headers(
    file: RawFile, grids: list[Grid], type_: DatasetType, keys: FileSettings, is_whole: bool = True
) -> list[Source]:
    grids = [grid for grid in grids if grid.extents.any()]
    if not grids:
        raise InputError(f"{file.name}: empty; give a header and the data under it")
    sources = []
    for grid in grids:
        plain = as_plain_table(grid, is_whole) if type_.name == COUNTED_CYCLES.name else None
        grid, note = plain or (grid, "")
        sources.append(Source(grid, HeaderSearch(grid, type_, keys).find(), note=note))
    return sources


def _only_table(sources: list[Source]) -> Source:
    complete = [source for source in sources if not source.header.lacking]
    doubts = [(source.header.assumed, source.header.by_words) for source in complete]
    named = [source for source, doubt in zip(complete, doubts, strict=True) if doubt == min(doubts)]
    if len(named) > 1:
        sheets = ", ".join(f"'{source.grid.sheet}'" for source in named)
        raise InputError(
            f"{named[0].grid.file}: the sheets {sheets} could each be the data; "
            "name one or several under 'sheet'"
        )
    best = max(named or sources, key=lambda source: (len(source.header.matches), len(source.grid)))
    others = tuple(source.grid.sheet for source in sources if source is not best)
    return replace(best, unread_sheets=others)


def _best_separator(
    file: RawFile, encoding: str, separators: list[str], start_under: Callable[[str], Source]
) -> str:
    """The first under which the start of the file makes the most sense."""
    if len(separators) == 1:
        return separators[0]
    senses: dict[str, _Sense] = {}
    failures = []
    is_delimited = False
    for separator in separators:
        # Split at spaces, the headers of a delimited table yield words that pass for columns.
        if is_delimited and separator in ("aligned", "spaces"):
            continue
        try:
            start = start_under(separator)
        except InputError as error:
            failures.append(error)
            continue
        header, share = start.header, _share_of_sound_rows(start.grid, start.header)
        complete, named = not header.lacking, not header.assumed
        senses[separator] = _Sense(complete, share >= 0.5, named, share, len(header.matches))
        if senses[separator].is_perfect:
            return _commas_or_none(file, encoding, header) if separator == "," else separator
        is_delimited |= separator in _DELIMITERS and _is_plain_table(start.grid, header)
    best = max(senses, key=lambda separator: senses[separator], default=None)
    if best is None or (failures and not senses[best].has_every_column):
        raise failures[0]
    return best


def _is_plain_table(grid: Grid, header: Header) -> bool:
    """Every row has a cell under each of several headers, and some column holds only numbers."""
    tried = islice(filled_rows(grid, header.body), _ROWS_TRIED)
    rows = [row for _, row in tried if not is_comment(row)]
    if header.index is None or {len(header.names)} != set(map(len, rows)) or len(rows[0]) < 2:
        return False
    return any(all(map(is_quantity, column)) for column in zip(*rows, strict=True))


def _commas_or_none(file: RawFile, encoding: str, header: Header) -> str:
    """A header such as "Life, hours" holds a unit, and a comma under it may be a decimal mark."""
    if header.index is None or len(header.names) != 2 or not known_unit(header.names[1]):
        return ","
    grid = delimited.split(file, encoding, "none", header.body + _ROWS_TRIED)
    name = "".join(grid.row(header.index))
    cells = [cell for index in range(header.body, len(grid)) for cell in grid.row(index) if cell]
    if ", " not in name or not all(map(is_quantity, cells)):
        return ","
    if all("," in cell for cell in cells):
        raise InputError(
            f"{file.name}: '{name}' could be one header or two; "
            "set 'separator' to \",\", or to none if the commas are decimal marks"
        )
    return "none"


def _share_of_sound_rows(grid: Grid, header: Header) -> float:
    """A sound row fits under the header, and has a number under each measurement."""
    tried = islice(filled_rows(grid, header.body), _ROWS_TRIED)
    rows = [row for _, row in tried if not is_comment(row)]
    if header.lacking:
        cells = [cell for row in rows for cell in row]
        return sum(map(is_quantity, cells)) / max(len(cells), 1)
    positions = header.numeric[:_ROWS_TRIED]
    sound = [
        not any(row[len(header.names) :])
        and all(is_quantity(row[at]) or not row[at] for at in positions if at < len(row))
        and (header.spread is not None or len(row) > max(positions, default=0))
        for row in rows
    ]
    return sum(sound) / max(len(sound), 1)
