"""Tables as CSV that a spreadsheet opens safely."""

import csv
import io

import pyarrow as pa

from airlife.content.blocks import printable


def as_csv(table: pa.Table) -> bytes:
    """A column's unit, where its metadata gives one, follows its name in brackets."""
    text = io.StringIO()
    writer = csv.writer(text)
    units = ((field.metadata or {}).get(b"unit", b"").decode() for field in table.schema)
    names = zip(table.column_names, units, strict=True)
    writer.writerow(_inert(f"{name} ({unit})" if unit else name) for name, unit in names)
    writer.writerows([_inert(cell) for cell in row.values()] for row in table.to_pylist())
    return text.getvalue().encode("utf-8-sig")  # without the mark, Excel misreads UTF-8


def _inert(cell: object) -> object:
    """A leading apostrophe keeps a spreadsheet from running text as a formula."""
    if not isinstance(cell, str):
        return cell
    return ("'" if cell.lstrip().startswith(("=", "+", "-", "@")) else "") + printable(cell)
