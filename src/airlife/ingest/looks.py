"""What a workbook says by merging, scaling or striking through its cells."""

import numpy as np

from airlife.ingest.formats.grid import Grid, Indices
from airlife.ingest.header import Header
from airlife.ingest.headings import parse_heading, units_in
from airlife.ingest.table import Table
from airlife.ingest.warning_names import Warnings


def fill_merged(table: Table, grid: Grid, rows: Indices) -> None:
    """A merged cell holds for every row that it spans. `rows` are the table's, in the grid."""
    spanned: dict[int, list[slice]] = {}
    for first, last, position in grid.merged:
        start, end = np.searchsorted(rows, [first, last + 1])
        if end - start > 1 and rows[start] == first and 0 <= position < len(table.columns):
            spanned.setdefault(position, []).append(slice(start + 1, end))
    for position, spans in sorted(spanned.items()):
        covered = np.zeros(len(table), dtype=bool)
        for span in spans:
            covered[span] = True
        table.columns[position] = table.columns[position].repeating_above(covered)
        table.record.notes.append(
            f"A merged cell under {table.title(position)} holds for each row that it spans."
        )


def doubt_looks(table: Table, grid: Grid, header: Header, rows: Indices) -> None:
    if not grid.marked:
        return
    looks = {name: cells.reshape(len(grid), -1)[rows] for name, cells in grid.marked.items()}
    read = {*header.numeric, *(at for match in header.matches.values() for at in match.positions)}
    if "struck" in looks:
        table.struck = table.numbers[looks["struck"][:, sorted({0, *read})].any(axis=1)]
    for position in sorted(read):
        title = table.title(position)
        has_multiple = any(
            u.multiple != 1 for u in units_in(parse_heading(table.headers[position]))
        )
        doubts = {
            "scaled": not has_multiple
            and "shows its numbers scaled down, and they are taken as shown",
            "abbreviated": has_multiple
            and "shows k or M after its numbers, and the header's multiple is applied as well",
            "raised": position in header.numeric
            and "holds text such as 107, which may have a raised exponent that cannot be seen",
        }
        table.record.warnings += [
            Warnings.cell_format(f"{title} {doubt}; check them, or store plain numbers there.")
            for name, doubt in doubts.items()
            if doubt and name in looks and looks[name][:, position].any()
        ]
