"""Read a table from the config or from a dataset, check it, and bring it to the study's units."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from airlife.core.dataset import Dataset
from airlife.errors import InputError
from airlife.ingest.types import DatasetType
from airlife.stats.arrays import Flags, Floats
from airlife.structural_risk.dataset_types import EXCEEDANCES, GEOMETRY_FACTORS, GROWTH_CURVE
from airlife.structural_risk.model.part import Curve
from airlife.structural_risk.unit_system import UnitSystem


class TableSettings(Protocol):
    @property
    def table(self) -> tuple[tuple[float, float], ...] | None: ...
    @property
    def data(self) -> str | None: ...


@dataclass(frozen=True)
class _Rows:
    """Two columns as they were written, and where each row stands."""

    names: tuple[str, ...]
    values: Floats
    places: list[str]

    def require(self, column: int, holds: Flags, verb: str) -> None:
        """`holds` compares each row with the one before it."""
        if not holds.all():
            row, values = int(np.argmin(holds)) + 1, self.values[column]
            raise InputError(
                f"{self.places[row]}: the table is not monotone: {self.names[column]} goes from "
                f"{values[row - 1]:g} to {values[row]:g}, and must {verb}; correct or drop the row"
            )


def read_curve(
    key: str,
    given: TableSettings,
    type_: DatasetType,
    datasets: Mapping[str, Dataset],
    units: UnitSystem,
) -> Curve:
    """The rows may be in rising or in falling order of the first column."""
    names = tuple(column.name for column in type_.columns)
    if given.data:
        data = datasets[given.data]
        values = np.array([data[name] for name in names], dtype=float)
        places = [data.place(index) for index in range(len(data))]
        stated = [data.unit(name) for name in names]
    else:
        values, stated = np.array(given.table, dtype=float).T, ["", ""]
        places = [f"{key}.table, row {index + 1}" for index in range(values.shape[1])]
    order = slice(None, None, -1 if (np.diff(values[0]) <= 0).all() else 1)
    _check(_Rows(names, values[:, order], places[order]), type_)
    x, y = (
        column[order] * units.factor(name, unit, f"the {name} of {given.data or key}")
        for column, name, unit in zip(values, names, stated, strict=True)
    )
    return Curve(x, y)


def _check(rows: _Rows, type_: DatasetType) -> None:
    x, y = rows.values
    zero = y == 0
    zero[0] &= not (type_ is GROWTH_CURVE or (type_ is GEOMETRY_FACTORS and x[0] == 0))
    if type_ is not EXCEEDANCES and zero.any():
        place = rows.places[int(np.argmax(zero))]
        raise InputError(f"{place}: {rows.names[1]} is 0; write a positive number")
    # Rounded sizes repeat in the geometry tables of PROF, and make a step.
    stepped = type_ is GEOMETRY_FACTORS and x[-1] > x[0]
    rows.require(0, np.diff(x) >= 0 if stepped else np.diff(x) > 0, "rise")
    if type_ is GROWTH_CURVE:
        rows.require(1, np.diff(y) > 0, "rise")
    if type_ is EXCEEDANCES:
        rows.require(1, np.diff(y) <= 0, "not rise with stress")
    if np.count_nonzero(y) < 2 and type_ is not GROWTH_CURVE:
        raise InputError(f"{rows.places[0]}: a table needs two rows above zero; add rows")
