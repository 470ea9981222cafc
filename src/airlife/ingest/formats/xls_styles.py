"""What an xls workbook shows besides its values, from its records ([MS-CFB] and [MS-XLS])."""

from array import array
from collections.abc import Iterator
from struct import unpack_from

from airlife.ingest.formats.number_formats import BUILT_IN
from airlife.ingest.formats.styles import Looks, Style, matters

# Not number formats: a formula without a result, and a text that may hold a raised exponent.
UNCALCULATED, PERHAPS_RAISED = "uncalculated", "perhaps raised"

_BOF, _SHEET, _FONT, _FORMAT, _STYLE = 0x809, 0x85, 0x31, 0x41E, 0xE0
_FORMULA, _TEXT, _NUMBERS = 0x06, 0xFD, 0xBD
_CELLS = (_FORMULA, _TEXT, 0x203, 0x27E)
_EMPTY_RESULT, _EMPTY_TEXT = b"\3\0\0\0\0\0\xff\xff", b"\x17\0\0"
_SMALLEST_STREAM = 4096


def read_xls_looks(content: bytes) -> dict[str, Looks]:
    """By the name of the sheet; empty for a workbook older than Excel 97."""
    stream = _workbook_stream(content)
    codes, struck = dict(BUILT_IN), list[bool]()
    styles: list[Style] = []
    names: dict[int, str] = {}
    looks: dict[str, Looks] = {}
    own, is_raised, is_calculated = Looks({}, []), False, False

    def note(style: Style, row: int, column: int) -> None:
        own.styled.setdefault(style, []).append((row, row, column))

    for start, kind, record in _records(stream):
        if kind in _CELLS or kind == _NUMBERS:
            row, first = unpack_from("<HH", record)
            for index, at in enumerate(range(4, len(record) - 2, 6) if kind == _NUMBERS else [4]):
                if matters(style := styles[unpack_from("<H", record, at)[0]]):
                    note(style, row, first + index)
            if kind == _TEXT and is_raised:
                note((PERHAPS_RAISED, False), row, first)
            elif kind == _FORMULA and record[6:14] != _EMPTY_RESULT:
                is_calculated = True
            elif kind == _FORMULA and _EMPTY_TEXT not in record[22:]:
                note((UNCALCULATED, False), row, first)
        elif kind == _FONT:
            # No font has the number 4.
            struck += [bool(record[2] & 8)] * (2 if len(struck) == 4 else 1)
            is_raised |= record[8] == 1
        elif kind == _FORMAT:
            codes[unpack_from("<H", record)[0]] = _text(record[4:])
        elif kind == _STYLE:
            font, code = unpack_from("<HH", record)
            styles.append((codes.get(code, ""), font < len(struck) and struck[font]))
        elif kind == _SHEET:
            names[unpack_from("<I", record)[0]] = _text(record[7:])
        elif kind == _BOF and start in names:
            own = looks[names[start]] = Looks({}, [])
    for sheet in looks.values() if is_calculated else ():
        sheet.styled.pop((UNCALCULATED, False), None)
    return looks


def _text(flagged: bytes) -> str:
    return flagged[1:].decode("utf-16-le" if flagged[0] & 1 else "latin-1", "replace")


def _records(stream: bytes) -> Iterator[tuple[int, int, bytes]]:
    start = 0
    while start + 4 <= len(stream):
        kind, size = unpack_from("<HH", stream, start)
        yield start, kind, stream[start + 4 : start + 4 + size]
        start += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    size = 1 << unpack_from("<H", content, 30)[0]
    directory, _, _, small_table, _, more, extensions = unpack_from("<7I", content, 48)
    sectors = [content[start : start + size] for start in range(size, len(content), size)]
    tables = array("I", content[76:512])
    for _ in range(min(extensions, len(sectors))):
        tables.frombytes(sectors[more])
        more = tables.pop()
    table = b"".join(sectors[sector] for sector in tables if sector < len(sectors))
    entries = _chain(sectors, table, directory)
    for start in range(0, len(entries), 128):
        if entries[start : start + 18] == "Workbook\0".encode("utf-16-le"):
            first, length = unpack_from("<II", entries, start + 116)
            if length < _SMALLEST_STREAM:
                store = _chain(sectors, table, unpack_from("<I", entries, 116)[0])
                table = _chain(sectors, table, small_table)
                sectors = [store[at : at + 64] for at in range(0, len(store), 64)]
            return _chain(sectors, table, first)[:length]
    return b""


def _chain(sectors: list[bytes], table: bytes, sector: int) -> bytes:
    following, pieces = array("I", table), list[bytes]()
    while sector < len(sectors) and len(pieces) < len(sectors):
        pieces.append(sectors[sector])
        sector = following[sector]
    return b"".join(pieces)
