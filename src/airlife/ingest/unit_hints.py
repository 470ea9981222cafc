"""Units that stand elsewhere than in a header: in a column of their own, or in a title."""

import re

from airlife.core.units import known_unit
from airlife.ingest.headings import fits, named_units, parse_heading, unknown_tail
from airlife.ingest.matching import Match
from airlife.ingest.table import Table
from airlife.ingest.types import Column, DatasetType

_MOST_UNITS = 8
_UNIT_HEADER = re.compile(r"(?i)unit|uom|einheit|unidad|ед\.|единиц|单位")
# A unit after a number belongs to that number, as in "tested at 300 MPa".
_IN_TITLE = re.compile(r"(?:\bin |[(\[]|[Uu]nits? ?[:=]? )([^\W\d][\w/²]*)")


def find_unit_columns(table: Table, type_: DatasetType) -> None:
    """A column of units belongs to the nearest measurement that they fit, leftwards first."""
    measurements = {
        table.matches[column.name].positions[0]: column
        for column in type_.columns
        if column.holds in ("life", "stress", "length") and column.name in table.matches
    }
    for position in table.unused():
        cells = table.columns[position]
        texts = list(filter(None, cells.few(_MOST_UNITS)))
        units = [unit for unit in map(known_unit, texts) if unit and unit.dimension]
        is_plain = (
            _UNIT_HEADER.search(table.headers[position]) or min(map(len, texts), default=0) > 1
        )
        if not (units and len(units) == len(texts) and is_plain):
            continue
        owners = [at for at, column in measurements.items() if all(fits(u, column) for u in units)]
        owner = min(owners, key=lambda at: (abs(at - position), at), default=None)
        # Beside another column of numbers, the units may be that column's.
        if owner is not None and (position - owner == 1 or position - 1 not in table.unused()):
            table.row_units[owner] = cells
            table.matches[f"unit {owner}"] = Match((position,))
            table.record.notes.append(
                f"{table.title(position)} gives the unit of {table.title(owner)}."
            )


def hinted_unit(table: Table, column: Column) -> str:
    """What the header or a title suggests, where no unit could be read."""
    heading = parse_heading(table.headers[table.matches[column.name].positions[0]])
    if named_units(heading, column) or column.holds not in ("life", "stress", "length"):
        return ""
    units = (known_unit(text) for text in _IN_TITLE.findall(table.text_above))
    names = {unit.name for unit in units if unit and unit.dimension and fits(unit, column)}
    return unknown_tail(heading, column) or (min(names) if len(names) == 1 else "")
