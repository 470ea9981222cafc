"""Rows of values, from which a table's cells and its stored numbers are both made."""

from collections.abc import Mapping, Sequence
from typing import Any

from airlife.core.numbers import Numbers
from airlife.stats.estimate import Estimate

Row = dict[str, Any]


def stored(name: str, rows: Sequence[Row], units: Mapping[str, str] | None = None) -> Numbers:
    """A column of estimates is followed by one of their numerical errors, in the same unit."""
    columns: dict[str, list[Any]] = {}
    for key in dict.fromkeys(key for row in rows for key in row):
        cells = columns[key] = [row.get(key) for row in rows]
        if any(isinstance(cell, Estimate) for cell in cells):
            columns[key] = [cell and cell.value for cell in cells]
            columns[f"{key}_error"] = [cell and cell.error for cell in cells]
    error_units = {f"{key}_error": unit for key, unit in (units or {}).items()}
    return Numbers.of(name, {**(units or {}), **error_units}, **columns)


def log_unit(unit: str) -> str:
    """The unit of a location."""
    return f"ln({unit})" if unit else ""
