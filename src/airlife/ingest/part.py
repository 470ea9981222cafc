"""One table, read into the columns of the dataset."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.errors import InputError
from airlife.ingest import layouts
from airlife.ingest.ages import settle_aircraft, settle_lives
from airlife.ingest.columns import ColumnReader
from airlife.ingest.faults import quoted
from airlife.ingest.formats.grid import Indices, Mask, check_size
from airlife.ingest.measurements import Measured, Measurer
from airlife.ingest.numbers import Floats
from airlife.ingest.record import ColumnRecord, Record
from airlife.ingest.runouts import read_runouts
from airlife.ingest.selection import Selector, Usage
from airlife.ingest.settings import DatasetSettings, FileSettings
from airlife.ingest.sources import Source
from airlife.ingest.stress_cycle import check_stated_ratios, derive_cycle
from airlife.ingest.summaries import mark_labelled_summaries
from airlife.ingest.table import Table, table_of
from airlife.ingest.types import REPEATS, STRESS_CYCLE, DatasetType
from airlife.ingest.vocabulary import COUNT_HEADERS, key
from airlife.ingest.warning_names import Warnings


@dataclass(frozen=True)
class Part:
    """The rows kept from one table. `label` stands for the table, whatever its folder."""

    label: str
    columns: dict[str, NDArray[Any]]
    numbers: Indices
    record: Record
    has_status: bool
    units_given: set[str]
    units_overruled: set[str]
    measures: dict[str, str]


@dataclass
class PartReader:
    """Reads the tables of one dataset in turn. The first to hold a column sets its unit."""

    settings: DatasetSettings
    type: DatasetType
    units: dict[str, str] = field(default_factory=dict)
    usage: Usage = field(default_factory=Usage)

    def read(self, source: Source, keys: FileSettings, label: str) -> Part:
        table = self._long_table(source, keys, label)
        measurer = Measurer(table, self.type, keys)
        cycle = derive_cycle(table, self.type, measurer)
        reading = ColumnReader(table, measurer, keys, self.settings.convert_to, self.units, cycle)
        extras = [column for column in self.type.extras if column not in STRESS_CYCLE]
        for column in (*self.type.columns, *extras):
            if column.holds != "runout" and column.name in table.matches:
                reading.read(column, self.type)
        columns, measured = reading.columns, reading.measured
        if cycle and "stress_ratio" in columns:
            check_stated_ratios(table, cycle, columns["stress_ratio"])
        elif cycle:
            columns["stress_ratio"] = cycle.ratios
            table.record.columns.append(
                ColumnRecord("stress_ratio", cycle.origin, remark="derived")
            )

        _warn_of_possible_count(table, self.type, keys)
        has_status, nothing = True, np.zeros(len(table), dtype=bool)
        if censored := self.type.censored:
            runout = self.type.holding("runout")[0]
            bounds = measured[censored.name].bounds if censored.name in measured else nothing
            values = columns.get(censored.name, np.full(len(table), np.nan))
            columns[runout.name], has_status = read_runouts(table, runout, values, bounds, keys)
        if self.type.name == "lives":
            settle_lives(table, columns, columns.pop("left_censored", nothing))
        elif self.type.name == "aircraft":
            settle_aircraft(table, columns, self.units["age"])

        kept = Selector(table, columns, measurer, self.usage).kept_rows(self.settings)
        if lines := table.faults.lines(table.place, table.numbers, kept):
            raise InputError("\n".join(lines))
        repeats = columns.pop("count", None) if REPEATS in self.type.extras else None
        rows = _rows_to_keep(table, kept, repeats)
        _complete_record(table, len(table.numbers[rows]), list(measured.values()))
        part = Part(
            label,
            {name: values[rows] for name, values in columns.items()},
            table.numbers[rows],
            table.record,
            has_status,
            {name for name, found in measured.items() if found.unit_is_given},
            {name for name, found in measured.items() if found.overruled},
            reading.measures,
        )
        if table.origins.get("specimen") == layouts.NAMED_AFTER_FILE and not keys.layout:
            _check_single_curve(part, self.type, table)
        return part

    def _long_table(self, source: Source, keys: FileSettings, label: str) -> Table:
        table = table_of(source, header_is_given=keys.header_row is not None)
        layouts.check_columns(table, source, self.type, keys)
        layouts.fill_down(table, keys)
        if source.header.spread:
            table = layouts.unfolded(table, source, source.header.spread)
        if keys.find_summaries is not False:
            mark_labelled_summaries(table)
        layouts.add_given_columns(table, self.type, keys, label)
        return table


def _warn_of_possible_count(table: Table, type_: DatasetType, keys: FileSettings) -> None:
    """Read as one unit a row, grouped data would lose most of its survivors."""
    if not type_.holding("count") or "count" in (*table.matches, *keys.columns):
        return
    for position in table.unused():
        cells, header = table.columns[position], table.headers[position]
        if key(header) in COUNT_HEADERS and cells.matching(r"^\d+(\.0)?$").all():
            table.record.warnings.append(
                Warnings.unread_count(
                    f"{quoted(header)} could be a count but is not read, so each row is one unit; "
                    f"set 'columns: {{count: {header}}}' or 'columns: {{count: null}}'."
                )
            )


def _rows_to_keep(table: Table, kept: Mask, repeats: Floats | None) -> Indices | Mask:
    if repeats is None:
        return kept
    check_size(table.place, int(repeats[kept].sum()))
    if np.any(kept & (repeats == 0)):
        table.record.leave_out(table.numbers[kept & (repeats == 0)], "a count of zero")
    table.record.notes.append("Each row is repeated as often as its count says.")
    return np.repeat(np.flatnonzero(kept), repeats[kept].astype(np.int64))


def _complete_record(table: Table, rows: int, measured: list[Measured]) -> None:
    record = table.record
    record.rows = rows
    unused = [at for at in table.unused() if table.columns[at].filled.any()]
    if names := list(map(table.title, unused)):
        record.notes.append(f"Other columns: {', '.join(names[:30])}{', …' * (len(names) > 30)}.")
    if record.multiple_above and not any(m.unit.multiple != 1 or m.unit_is_given for m in measured):
        record.warnings.append(
            Warnings.multiple_in_title(
                f"Above the table, {record.multiple_above}, but the values are taken as they "
                "stand; state their unit under 'units'."
            )
        )


def _check_single_curve(part: Part, type_: DatasetType, table: Table) -> None:
    """Without a column of specimens, a time that goes back betrays a second curve."""
    time = type_.holding("life")[0].name
    steps = np.diff(part.columns[time])
    wrong = (steps < 0) | ((steps == 0) & bool(table.unused()))
    if wrong.any() and not np.all(steps < 0):
        raise InputError(
            f"{part.record.place}, row {part.numbers[np.argmax(wrong) + 1]}: {time} does not "
            "advance, and no column tells specimens apart; name it as in "
            "'columns: {specimen: HEADER}', or set 'layout: one_specimen'"
        )
    if numeric := [at for at in table.unread() if table.columns[at].matching(r"^\d").any()]:
        part.record.warnings.append(
            Warnings.single_specimen(
                f"The table is read as one specimen, without the numbers under "
                f"{table.title(numeric[0])}; set 'layout' to one_specimen or to wide."
            )
        )
