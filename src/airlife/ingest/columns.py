"""Read each matched column of a table, in the dataset's unit."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.core.units import conversion_factor, standard_unit
from airlife.errors import InputError
from airlife.ingest.advice import BLANK_UNIT, advice
from airlife.ingest.dates import read_dates
from airlife.ingest.faults import Faults, quoted
from airlife.ingest.labels import read_labels
from airlife.ingest.matching import Match
from airlife.ingest.measurements import Measured, Measurer
from airlife.ingest.measures import measure_in
from airlife.ingest.numbers import scaled
from airlife.ingest.record import ColumnRecord, as_ranges
from airlife.ingest.settings import FileSettings
from airlife.ingest.status import read_flag
from airlife.ingest.stress_cycle import Cycle
from airlife.ingest.summaries import mark_unlabelled_summary
from airlife.ingest.table import Table
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.unit_hints import hinted_unit
from airlife.ingest.warning_names import Warnings

# Two columns in different units are one measurement if they agree this closely, or to their
# last digits.
_SAME_MEASUREMENT = 2e-3
_COARSEST_ROUNDING = 0.25
_SIGNED = r"^(±|\+/?-)"
_READERS = {"flag": read_flag, "label": read_labels, "date": read_dates}


@dataclass
class ColumnReader:
    """`units` are the dataset's: the first table to hold a column sets its unit there."""

    table: Table
    measurer: Measurer
    keys: FileSettings
    convert_to: Mapping[str, str]
    units: dict[str, str]
    cycle: Cycle | None
    columns: dict[str, NDArray[Any]] = field(default_factory=dict)
    measured: dict[str, Measured] = field(default_factory=dict)
    measures: dict[str, str] = field(default_factory=dict)
    hints: dict[str, str] = field(default_factory=dict)

    def read(self, column: Column, type_: DatasetType) -> None:
        if column.incidental and column.name not in (*self.keys.columns, *self.keys.constants):
            self._read_if_possible(column, type_)
        else:
            self._read(column, type_)

    def _read_if_possible(self, column: Column, type_: DatasetType) -> None:
        table, name = self.table, column.name
        others, table.faults = table.faults, Faults()
        warnings = len(table.record.warnings)
        try:
            self._read(column, type_)
        except InputError as error:
            del table.matches[name]
            self.measured.pop(name, None)
            problem = f"No {name} is read{str(error).removeprefix(table.place)}."
        else:
            bad = table.faults.rows(len(table))
            self.columns[name][bad] = np.nan if column.is_numeric else ""
            rows = as_ranges(table.numbers[bad]) if bad.any() else ""
            problem = rows and f"In rows {rows}, {name} cannot be read and is taken as empty."
        finally:
            table.faults = others
        if column.is_numeric:
            doubts = table.record.warnings[warnings:]
            table.record.warnings[warnings:] = [Warnings.unreadable_column(d.text) for d in doubts]
        if problem:
            table.record.warnings.append(Warnings.unreadable_column(problem))

    def _read(self, column: Column, type_: DatasetType) -> None:
        table, name = self.table, column.name
        position = self._only_position(column)
        origin = table.origins.get(name, quoted(table.headers[position]))
        if not column.is_numeric:
            self.columns[name] = _READERS[column.holds](table, column, position)
            table.record.columns.append(ColumnRecord(name, origin))
            return
        found = self.measurer.measure(column, position)
        measure = measure_in(table.headers[position], column)
        if not measure and name == "stress" and table.columns[position].matching(_SIGNED).all():
            measure = "amplitude"
        if position not in table.row_units and (hint := hinted_unit(table, column)):
            self.hints[name] = hint
        if self.cycle and name == "stress":
            found, measure = self.cycle.stress, self.cycle.measure
        if column.unit_of:
            leader = self.measured[column.unit_of]
            factor = self.measurer.factor_to(leader.unit, found, position)
            factor *= self._factor(type_.column(column.unit_of), leader)
            self.units[name] = self.units[column.unit_of]
        else:
            factor = self._factor(column, found)
        values = scaled(found.values, factor)
        self.measurer.mark_bad_cells(column, position, found, values)
        if column.empty is not None:
            values = np.where(np.isnan(values), column.empty, values)
        self.columns[name], self.measured[name], self.measures[name] = values, found, measure
        written = self.measurer.written(position)
        if column.keeps_bounds and np.any(written.bounds | written.ceilings):
            self.columns[f"{name}_bound"] = written.bounds.astype(float) - written.ceilings
        is_result = column.required and column.holds in ("life", "stress")
        if is_result and self.keys.find_summaries is not False and not type_.holds_curves:
            mark_unlabelled_summary(table, name, found.values)
        remarks = {
            "unit from the config": found.unit_is_given,
            "decimal comma": found.mark == ",",
            "signs dropped": name in (self.keys.absolute or ()),
            "the greater magnitude of the two peaks": bool(self.cycle) and measure == "peak",
        }
        remark = "; ".join(text for text, applies in remarks.items() if applies)
        table.record.columns.append(ColumnRecord(name, origin, str(found.unit), factor, remark))

    def _factor(self, column: Column, measured: Measured) -> float:
        name, unit = column.name, measured.unit
        wanted = self.convert_to.get(name, unit.name)
        target = self.units.setdefault(name, wanted if column.keeps_unit else standard_unit(wanted))
        try:
            # A plain number may be a logarithm, which no factor converts.
            if column.holds != "number" or unit.name == target:
                return unit.multiple * conversion_factor(unit.name, target)
        except InputError:
            pass
        remedy = "give them in one unit"
        if not (unit.name and target):
            remedy = f"state the missing one as in {advice('units', name, BLANK_UNIT)}"
        other = "'convert_to' asks for" if name in self.convert_to else "an earlier file has"
        raise InputError(
            f"{self.table.place}: {name} is in {unit.name or 'no stated unit'}, but {other} "
            f"{target or 'no stated unit'}; {remedy}"
        )

    def _only_position(self, column: Column) -> int:
        table = self.table
        match = table.matches[column.name]
        first, *rivals = match.positions
        if rivals and not (column.is_numeric and self._are_one_measurement(column, match)):
            headers = " and ".join(quoted(table.headers[at]) for at in match.positions[:10])
            choices = (table.name_for_key(at) for at in match.positions[:3])
            raise InputError(
                f"{table.place}: {headers} could each be the {column.name}, which is ambiguous; "
                f"choose {' or '.join(advice('columns', column.name, each) for each in choices)}"
            )
        for position in match.passed_over if column.is_measurement else ():
            with suppress(InputError):
                if self._are_one_measurement(column, Match((first, position))):
                    continue
            table.record.warnings.append(
                Warnings.rival_column(
                    f"{quoted(table.headers[position])} could also be the {column.name}, and is "
                    "not read; confirm the choice with "
                    f"{advice('columns', column.name, table.headers[first])}."
                )
            )
        table.matches[column.name] = Match((first, *rivals), match.passed_over)
        return first

    def _are_one_measurement(self, column: Column, match: Match) -> bool:
        """As a length in millimetres and the same length in inches are."""
        first, *others = (self.measurer.measure(column, at) for at in match.positions)
        for other in others:
            if other.unit == first.unit or not other.unit.dimension == first.unit.dimension != "":
                return False
            factor, size = other.unit.size / first.unit.size, np.abs(first.values)
            rounding = (_last_digit(first) + factor * _last_digit(other)) / 2
            allowed = np.clip(rounding, _SAME_MEASUREMENT * size, _COARSEST_ROUNDING * size)
            are_close = np.abs(factor * other.values - first.values) <= allowed
            if not np.all(are_close | (np.isnan(first.values) & np.isnan(other.values))):
                return False
        return True


def _last_digit(measured: Measured) -> float:
    values = measured.values[np.isfinite(measured.values)]
    return next((10.0**-n for n in range(7) if np.all(np.round(values, n) == values)), 0.0)
