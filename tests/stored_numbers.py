"""Every section that a test describes must store the numbers that it shows."""

import re
from decimal import Decimal

import numpy as np

from airlife.content.blocks import Figure, Table

# A cell that is one number, or a range of two.
NUMBER = r"−?\d[\d,]*(?:\.\d+)?(?:e−?\d+)?"
CELL = re.compile(rf"[≤≥<>≈]? ?({NUMBER})%?(?: (?:to|±) ({NUMBER})%?)?")


def assert_numbers_are_stored(section):
    for numbers in section.numbers().values():
        assert numbers.to_table().num_columns, numbers.name
    for block in section.blocks:
        if isinstance(block, Figure):
            assert block.numbers, f"the figure {block.name} stores no numbers"
        elif isinstance(block, Table):
            _assert_cells_are_stored(block)


def _assert_cells_are_stored(table):
    cells = [found for row in table.rows for cell in row if (found := CELL.fullmatch(cell))]
    if not cells:
        return
    assert table.numbers, f"the table '{table.caption}' stores no numbers"
    columns = table.numbers.columns.values()
    labels = {label for column in columns if column.dtype == object for label in column}
    stored = np.concatenate([[], *(column for column in columns if column.dtype != object)])
    for cell in cells:
        for text in filter(None, cell.groups()) if cell[0] not in labels else ():
            shown = Decimal(text.replace(",", "").replace("−", "-")).normalize()
            last_place = 10.0 ** shown.as_tuple().exponent
            # A share may be shown as a percentage.
            nearest = np.nanmin(np.abs(np.r_[stored, 100 * stored, np.inf] - float(shown)))
            assert nearest <= last_place, f"'{table.caption}' shows {text}, which is not stored"
