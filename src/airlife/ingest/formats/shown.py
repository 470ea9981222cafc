"""A sheet's cells as its owner sees them."""

import operator
from dataclasses import replace

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from airlife.ingest.formats.grid import Cells, Grid, Indices, Mask
from airlife.ingest.formats.number_formats import Section, sections_of
from airlife.ingest.formats.styles import Looks, Span
from airlife.ingest.formats.xls_styles import PERHAPS_RAISED, UNCALCULATED

_TESTS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_FLATTENED_POWER = r"^[>≥]? ?([\d.,]+ ?[x×·*] ?)?10\d$"


def as_shown(grid: Grid, looks: Looks, first_column: int) -> Grid:
    """Apply the number formats, and note the cells whose look the reader must ask about."""
    if not (looks.styled or looks.merged):
        return grid
    cells, marked = grid.cells, dict[str, Mask]()

    def mark(name: str, where: Mask) -> None:
        marked[name] = where | marked.get(name, False)

    for (code, is_struck), spans in looks.styled.items():
        left = np.zeros(len(cells), dtype=bool)
        left[_indices(grid, spans, first_column)] = True
        if is_struck:
            mark("struck", left & grid.cells.filled)
        if code == UNCALCULATED:
            cells = Cells(pc.if_else(left, "#UNCALCULATED!", cells.text), cells.typed)
        elif code == PERHAPS_RAISED:
            mark("raised", left & cells.matching(_FLATTENED_POWER))
        left &= cells.typed
        values = np.array(cells.text.filter(left).cast(pa.float64()))
        indices, unshown = np.flatnonzero(left), np.ones(len(values), dtype=bool)
        for section in sections_of(code):
            sign, limit = section.condition or (">=", -np.inf)
            meets = unshown & _TESTS[sign](values, limit)
            unshown &= ~meets
            where = np.zeros(len(cells), dtype=bool)
            where[indices[meets]] = True
            texts = pa.array([_shown(v, section) for v in values[meets].tolist()], pa.string())
            cells = Cells(pc.replace_with_mask(cells.text, where, texts), cells.typed)
            if section.abbreviated or section.factor < 1:
                mark("abbreviated" if section.abbreviated else "scaled", where)
    top = int(grid.numbers[0]) - 1
    merged = [(first - top, last - top, at - first_column) for first, last, at in looks.merged]
    return replace(grid, cells=cells, marked=marked, merged=merged)


def _shown(value: float, section: Section) -> str:
    return f"{section.before}{value * section.factor:.15g}{section.after}"


def _indices(grid: Grid, spans: list[Span], first_column: int) -> Indices:
    top, width = int(grid.numbers[0]) - 1, int(grid.widths[0])
    indices = [
        row * width + column - first_column
        for first, last, column in spans
        if 0 <= column - first_column < width
        for row in range(max(first - top, 0), min(last - top + 1, len(grid)))
    ]
    return np.array(indices, dtype=np.int64)
