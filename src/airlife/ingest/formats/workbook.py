"""The sheets of an xlsx, xls or ods workbook as grids.

A few kilobytes of workbook can ask its parser for terabytes, which would end the process without
a message. So it is opened in a process of its own, under a memory limit.
"""

import marshal
import os
import subprocess
import sys

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.typing import NDArray

from airlife.core.dataset import RawFile
from airlife.errors import InputError, suggest
from airlife.ingest import limits
from airlife.ingest.formats import workbook_process
from airlife.ingest.formats.grid import Cells, Grid, trimmed
from airlife.ingest.formats.shown import as_shown
from airlife.ingest.formats.styles import Looks
from airlife.ingest.formats.workbook_process import Sheet

SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def read_workbook(file: RawFile, wanted: list[str] | None) -> list[Grid]:
    """The `wanted` sheets, or else every visible one that is not empty."""
    named = [] if wanted in (None, ["*"]) else list(dict.fromkeys(wanted or []))
    process = subprocess.run(
        [sys.executable, "-P", "-m", workbook_process.__name__],
        input=marshal.dumps((file.content, named)),
        capture_output=True,
        env=os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)},
    )
    if process.returncode:
        raise InputError(
            f"{file.name}: damaged, or needs over {limits.megabytes(limits.MAX_WORKBOOK_MEMORY)} "
            "to open; delete any stray cell far from the table, or export the sheet as CSV"
        )
    problem, names, sheets = marshal.loads(process.stdout)
    if problem:
        raise InputError(f"{file.name}: {problem}")
    for name in named:
        if not any(workbook_process.same_name(name, other) for other in names):
            raise InputError(f"{file.name}: no sheet '{name}'; {suggest(name, names)}")
    return [_grid(file.name, sheet) for sheet in sheets]


def _grid(file: str, sheet: Sheet) -> Grid:
    name, (top, left), width, chunks, looks = sheet
    kinds, numbers, others = zip(*chunks, strict=True)
    typed = np.frombuffer(b"".join(kinds), dtype=bool).copy()
    texts = pc.split_pattern(pa.array(["".join(others)]), workbook_process.BETWEEN).flatten()
    both = pa.concat_arrays([_as_text(np.frombuffer(b"".join(numbers))), trimmed(texts)])
    order = np.where(typed, np.cumsum(typed), typed.sum() + np.cumsum(~typed)) - 1
    cells, rows = Cells(both.take(order), typed), len(typed) // width
    grid = Grid(file, name, "workbook", cells, np.full(rows, width), top + 1 + np.arange(rows))
    return as_shown(grid, Looks(*looks), left)


def _as_text(numbers: NDArray[np.float64]) -> pa.Array:
    """A long whole number may be a label, so it keeps its digits and takes no exponent."""
    long = (np.abs(numbers) >= 1e9) & (np.abs(numbers) < 1e16) & (numbers == np.floor(numbers))
    digits = pa.array(numbers[long].astype(np.int64)).cast(pa.string())
    return pc.replace_with_mask(pa.array(numbers).cast(pa.string()), long, digits)
