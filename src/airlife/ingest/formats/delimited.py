"""Split a text file into cells at a given separator."""

import csv
import io
import re
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from airlife.core.dataset import RawFile
from airlife.errors import InputError
from airlife.ingest import limits
from airlife.ingest.formats.grid import Cells, Grid, Indices, check_size, trimmed

# In order of preference. "aligned" needs two spaces, so that a cell may hold single ones.
SEPARATORS = {
    "tab": "tabs",
    ";": "semicolons",
    "|": "bars",
    ",": "commas",
    "none": "one column",
    "aligned": "aligned columns",
    "spaces": "spaces",
}
COMMENT_MARKS = ("#", "%", "//", "!", "```")

_DELIMITERS = {"tab": "\t", ";": ";", "|": "|", ",": ",", "none": "\x1f"}
# A word takes with it a comment mark before it, and a unit in brackets after it.
_BRACKETS = r"\[[^\]]{0,80}\]|\([^)]{0,80}\)"
_WORD = re.compile(
    rf'"([^"]*)"|((?:^[#%]\s+)?(?:{_BRACKETS}|[^\W\d]\S*(?:\s+(?:{_BRACKETS}))?|[>≥]\s*\S+|\S+))'
)
_CELLS_AT_ONCE = 200_000
_CHARACTERS_AT_ONCE = 2**20

# All the cells, the width of each row, and the number of its line.
_Pieces = tuple[pa.Array, Indices, Indices]


def likely_separators(file: RawFile, encoding: str) -> list[str]:
    first = next(_lines(file, encoding), "")
    declared = re.fullmatch(r'"?sep=(.)"?\s*', first)
    if declared and declared[1] in "\t;|,":
        return [declared[1].replace("\t", "tab")]
    lines = _stream(file, encoding).read(limits.MAX_LINE_CHARACTERS).split("\n", limits.HEAD_ROWS)
    head = "\n".join(map(str.strip, lines[: limits.HEAD_ROWS]))
    present = {
        "tab": "\t" in head and not _tabs_only_align(head),
        "none": True,
        "aligned": "  " in head or "\t\t" in head,
    }
    present["spaces"] = " " in head or "\t" in head
    return [name for name in SEPARATORS if present.get(name, name in head)]


def _tabs_only_align(head: str) -> bool:
    """Whether every row has as many filled cells as the header, but not in the same places."""
    rows = [line.split("\t") for line in head.split("\n")[:-1] if "\t" in line]
    places = {tuple(at for at, cell in enumerate(row) if cell.strip()) for row in rows}
    if len(places) < 2 or len(set(map(len, places))) > 1:
        return False
    named = {at for at, cell in enumerate(rows[0]) if cell.strip()}
    return any(not named.issuperset(own) for own in places) and len(set(map(len, rows))) > 1


def split(file: RawFile, encoding: str, separator: str, most_rows: int | None = None) -> Grid:
    """With `most_rows`, the rest of a large file is left unread."""
    if most_rows is None and separator in _DELIMITERS and b'"' not in file.content:
        text, widths, numbers = _split_at_once(file, encoding, _DELIMITERS[separator])
    else:
        text, widths, numbers = _split_by_row(
            file, islice(_records(file, encoding, separator), most_rows)
        )
    check_size(file.name, len(widths) - 1, widths.max(initial=0), len(text))
    name = {"utf-8-sig": "utf-8"}.get(encoding, encoding).replace("utf", "UTF")
    form = f"text ({name}, {SEPARATORS[separator]})"
    cells = Cells(text, np.zeros(len(text), dtype=bool))
    return Grid(file.name, "", form, cells, widths, numbers, separator)


def _split_at_once(file: RawFile, encoding: str, delimiter: str) -> _Pieces:
    """Without quotes, each line is a row and each delimiter ends a cell."""
    text = file.content.decode(encoding)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    text = text.removesuffix("\n")
    lines = text.count("\n") + 1
    check_size(file.name, lines - 1, cells=lines + text.count(delimiter))
    cells, widths = [], []
    # In pieces, since each step makes a copy.
    start = 0
    while start <= len(text):
        end = text.find("\n", start + _CHARACTERS_AT_ONCE) % (len(text) + 1)
        piece, start = pa.array([text[start:end]]), end + 1
        rows = pc.split_pattern(pc.split_pattern(piece, "\n").flatten(), delimiter)
        cells.append(trimmed(rows.flatten()))
        widths.append(rows.value_lengths().to_numpy())
    del text
    joined = pa.concat_arrays(cells)
    cells.clear()
    pa.default_memory_pool().release_unused()
    return joined, np.concatenate(widths, dtype=np.int64), np.arange(1, lines + 1)


def _split_by_row(file: RawFile, records: Iterator[tuple[int, list[str]]]) -> _Pieces:
    chunks: list[pa.Array] = []
    pending: list[str] = []
    widths: list[int] = []
    numbers: list[int] = []
    total = 0
    for number, row in records:
        pending += row
        widths.append(len(row))
        numbers.append(number)
        if len(pending) > _CELLS_AT_ONCE or number % _CELLS_AT_ONCE == 0:
            total += len(pending)
            check_size(file.name, number - 1, cells=total)
            chunks.append(trimmed(pa.array(pending, pa.string())))
            pending = []
    text = pa.concat_arrays([*chunks, trimmed(pa.array(pending, pa.string()))])
    return text, np.array(widths, dtype=np.int64), np.array(numbers, dtype=np.int64)


def _stream(file: RawFile, encoding: str) -> io.TextIOWrapper:
    return io.TextIOWrapper(io.BytesIO(file.content), encoding, newline=None)


def _lines(file: RawFile, encoding: str) -> Iterator[str]:
    stream = _stream(file, encoding)
    while line := stream.readline(limits.MAX_LINE_CHARACTERS):
        if len(line) == limits.MAX_LINE_CHARACTERS:
            raise InputError(
                f"{file.name}: a line is over {limits.MAX_LINE_CHARACTERS:,} characters long; "
                "give one row a line"
            )
        # A lone quote in a comment must not swallow the rows after it.
        if '"' in line and line.startswith(COMMENT_MARKS) and line.count('"') % 2:
            line = line.replace('"', "'")
        yield line


def _records(file: RawFile, encoding: str, separator: str) -> Iterator[tuple[int, list[str]]]:
    """Each row's cells, after the number of the line on which it starts."""
    lines = _lines(file, encoding)
    if separator in ("aligned", "spaces"):
        yield from enumerate(map(_aligned if separator == "aligned" else _words, lines), start=1)
        return
    reader = csv.reader(lines, delimiter=_DELIMITERS[separator], skipinitialspace=True)
    start = 1
    try:
        for row in reader:
            if reader.line_num > start:
                _check_quotes(row, _DELIMITERS[separator], f"{file.name}, row {start}")
            yield start, row
            start = reader.line_num + 1
    except csv.Error:
        raise InputError(
            f"{file.name}, row {start}: a cell is over {csv.field_size_limit():,} characters "
            "long; look for a quotation mark that is not closed"
        ) from None


def _check_quotes(row: list[str], delimiter: str, place: str) -> None:
    """A cell may span lines, but not so as to hold what looks like a row of data."""
    for cell in row:
        swallowed = "\n" in cell and cell.count(delimiter) >= len(row) - 1
        pieces = cell.replace("\n", delimiter).split(delimiter) if swallowed else []
        if any(re.fullmatch(r"\s*[-+>]?\d[\d.,e+]*\s*", piece) for piece in pieces):
            raise InputError(
                f"{place}: a quotation mark takes in the rows after it; close it or remove it"
            )


def _aligned(line: str) -> list[str]:
    return [cell.strip('"') for cell in re.split(r"[ \t]{2,}|\t", line.strip())]


def _words(line: str) -> list[str]:
    line = line.strip()
    if line.isascii() and not re.search(r'["#%>(\[]', line):
        return line.split()
    # A no-break space is part of a number.
    cells = _WORD.findall(re.sub("[\xa0\u2009\u202f]", "\u2060", line))
    return [(quoted or bare).replace("\u2060", " ") for quoted, bare in cells]
