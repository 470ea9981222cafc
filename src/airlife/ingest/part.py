"""One table, read into the columns of the dataset."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.core.units import conversion_factor, standard_unit
from airlife.errors import InputError
from airlife.ingest import layouts
from airlife.ingest.faults import quoted
from airlife.ingest.formats.grid import Indices
from airlife.ingest.headings import EXAMPLE_UNITS
from airlife.ingest.labels import read_labels
from airlife.ingest.matching import Match
from airlife.ingest.measurements import Measured, Measurer
from airlife.ingest.numbers import scaled
from airlife.ingest.record import ColumnRecord, Record
from airlife.ingest.runouts import read_runouts
from airlife.ingest.selection import Selector, Usage
from airlife.ingest.settings import DatasetSettings, FileSettings
from airlife.ingest.sources import Source
from airlife.ingest.status import read_flag
from airlife.ingest.summaries import mark_labelled_summaries, mark_unlabelled_summary
from airlife.ingest.table import Table, table_of
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.vocabulary import COUNT_HEADERS, key
from airlife.ingest.warning_names import Warnings

# Two columns in different units are one measurement if they agree this closely.
_SAME_MEASUREMENT = 2e-3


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
        columns: dict[str, NDArray[Any]] = {}
        measured: dict[str, Measured] = {}
        for column in self.type.columns:
            if column.holds == "runout" or column.name not in table.matches:
                continue
            position = _only_position(table, column, measurer)
            origin = table.origins.get(column.name, quoted(table.headers[position]))
            if column.is_numeric:
                measured[column.name] = found = measurer.measure(column, position)
                factor = self._factor(table, column, found)
                columns[column.name] = scaled(found.values, factor)
                measurer.mark_bad_cells(column, position, found, columns[column.name])
                if (
                    keys.find_summaries is not False
                    and not self.type.holds_curves
                    and column.holds in ("life", "stress")
                ):
                    mark_unlabelled_summary(table, column.name, found.values)
                table.record.columns.append(_described(column, origin, found, factor, keys))
            else:
                read = read_flag if column.holds == "flag" else read_labels
                columns[column.name] = read(table, column, position)
                table.record.columns.append(ColumnRecord(column.name, origin))

        _warn_of_possible_count(table, self.type, keys)
        has_status = True
        if censored := self.type.censored:
            runout, nothing = self.type.holding("runout")[0], np.zeros(len(table), dtype=bool)
            bounds = measured[censored.name].bounds if censored.name in measured else nothing
            values = columns.get(censored.name, np.full(len(table), np.nan))
            columns[runout.name], has_status = read_runouts(table, runout, values, bounds, keys)

        kept = Selector(table, columns, measurer, self.usage).kept_rows(self.settings)
        if lines := table.faults.lines(table.place, table.numbers, kept):
            raise InputError("\n".join(lines))
        _complete_record(table, int(kept.sum()), list(measured.values()))
        part = Part(
            label,
            {name: values[kept] for name, values in columns.items()},
            table.numbers[kept],
            table.record,
            has_status,
            {name for name, found in measured.items() if found.unit_is_given},
            {name for name, found in measured.items() if found.overruled},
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

    def _factor(self, table: Table, column: Column, measured: Measured) -> float:
        name, unit = column.name, measured.unit
        wanted = standard_unit(self.settings.convert_to.get(name, unit.name))
        target = self.units.setdefault(name, wanted)
        try:
            # A plain number may be a logarithm, which no factor converts.
            if column.holds != "number" or unit.name == target:
                return unit.multiple * conversion_factor(unit.name, target)
        except InputError:
            pass
        remedy = "give them in one unit"
        if not (unit.name and target):
            example = unit.name or target or EXAMPLE_UNITS[column.holds]
            remedy = f"state the missing one as in 'units: {{{name}: {example}}}'"
        other = (
            "'convert_to' asks for" if name in self.settings.convert_to else "an earlier file has"
        )
        raise InputError(
            f"{table.place}: {name} is in {unit.name or 'no stated unit'}, but {other} "
            f"{target or 'no stated unit'}; {remedy}"
        )


def _only_position(table: Table, column: Column, measurer: Measurer) -> int:
    match = table.matches[column.name]
    first, *rivals = match.positions
    if rivals and not (column.is_numeric and _are_one_measurement(column, match, measurer)):
        headers = " and ".join(quoted(table.headers[at]) for at in match.positions[:10])
        example = table.headers[first]
        if table.headers.count(example) > 1:
            example = f"column {first + 1}"
        raise InputError(
            f"{table.place}: {headers} could each be the {column.name}, which is ambiguous; "
            f"name one as in 'columns: {{{column.name}: {example}}}'"
        )
    for position in match.passed_over if column.is_measurement else ():
        table.record.warnings.append(
            Warnings.rival_column(
                f"{quoted(table.headers[position])} could also be the {column.name}, and is not "
                "read; confirm the choice with "
                f"'columns: {{{column.name}: {table.headers[first]}}}'."
            )
        )
    table.matches[column.name] = Match((first,))
    return first


def _are_one_measurement(column: Column, match: Match, measurer: Measurer) -> bool:
    """As a length in millimetres and the same length in inches are."""
    first, *others = (measurer.measure(column, position) for position in match.positions)
    return all(
        other.unit != first.unit
        and other.unit.dimension == first.unit.dimension != ""
        and np.allclose(
            scaled(other.values, other.unit.size / first.unit.size),
            first.values,
            rtol=_SAME_MEASUREMENT,
            atol=0,
            equal_nan=True,
        )
        for other in others
    )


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


def _described(
    column: Column, origin: str, measured: Measured, factor: float, keys: FileSettings
) -> ColumnRecord:
    remarks = {
        "unit from the config": measured.unit_is_given,
        "decimal comma": measured.mark == ",",
        "signs dropped": column.name in (keys.absolute or ()),
    }
    remark = "; ".join(text for text, applies in remarks.items() if applies)
    return ColumnRecord(column.name, origin, str(measured.unit), factor, remark)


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
