"""The numbers behind a table or a figure of the report, at full precision."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

_NAME = re.compile("[a-z][a-z0-9_]{0,59}")


@dataclass(frozen=True)
class Numbers:
    """Named columns of equal length, stored as `<study>/tables/<name>.parquet`.

    Make one with `of` or `of_rows`. The names are fixed identifiers; a user's text, such as a
    group's name, goes into a column's cells. A column without a unit is a pure number or a label.
    """

    name: str
    columns: Mapping[str, NDArray[Any]]
    units: Mapping[str, str]

    def __post_init__(self) -> None:
        if odd := [name for name in (self.name, *self.columns) if not _NAME.fullmatch(name)]:
            raise RuntimeError(f"'{odd[0]}' is no name for a table or a column")
        if len({len(column) for column in self.columns.values()}) > 1:
            raise RuntimeError(f"the columns of '{self.name}' differ in length")

    @classmethod
    def of(cls, name: str, units: Mapping[str, str] | None = None, /, **columns: Any) -> Self:
        """From sequences or arrays. None is a missing value, and a scalar fills its column."""
        arrays = {key: _column(values) for key, values in columns.items()}
        rows = max((len(array) for array in arrays.values() if array.ndim), default=1)
        filled = {key: a if a.ndim else np.repeat(a, rows) for key, a in arrays.items()}
        return cls(name, filled, {k: unit for k, unit in (units or {}).items() if k in filled})

    @classmethod
    def of_rows(
        cls, name: str, rows: Iterable[Mapping[str, Any]], units: Mapping[str, str] | None = None
    ) -> Self:
        """From one mapping a row. A row may lack some of the columns."""
        rows = list(rows)
        keys = dict.fromkeys(key for row in rows for key in row)
        return cls.of(name, units, **{key: [row.get(key) for row in rows] for key in keys})

    @classmethod
    def of_series(
        cls, name: str, series: Iterable[Mapping[str, Any]], units: Mapping[str, str] | None = None
    ) -> Self:
        """From several curves or sets of points, one under another; each has columns as in `of`."""
        parts = [cls.of(name, **columns).columns for columns in series]
        rows = (zip(*(c.tolist() for c in part.values()), strict=True) for part in parts)
        named = (
            dict(zip(part, row, strict=True))
            for part, own in zip(parts, rows, strict=True)
            for row in own
        )
        return cls.of_rows(name, named, units)

    def to_table(self) -> pa.Table:
        """Each column's unit is in its own metadata. NaN is stored as null."""
        arrays = [pa.array(column, from_pandas=True) for column in self.columns.values()]
        fields = [
            pa.field(key, array.type, metadata={"unit": self.units.get(key, "")})
            for key, array in zip(self.columns, arrays, strict=True)
        ]
        return pa.Table.from_arrays(arrays, schema=pa.schema(fields))


def _column(values: Any) -> NDArray[Any]:
    if isinstance(values, np.ndarray) and values.dtype.kind in "fiub":
        return values
    cells = np.array(values, dtype=object)
    if any(isinstance(cell, str) for cell in cells.flat):
        texts = ["" if cell is None or cell != cell else str(cell) for cell in cells.flat]
        return np.array(texts, dtype=object).reshape(cells.shape)
    array = np.array(cells.tolist())
    return array.astype(float) if array.dtype == object else array
