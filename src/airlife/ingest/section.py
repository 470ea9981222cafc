"""How a dataset was read, for the report and for `airlife preview`."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from airlife.content.blocks import Block, Bullets, Paragraph, Table
from airlife.content.numbers import MISSING, counted, given, number
from airlife.core.dataset import Dataset
from airlife.core.warnings import NamedWarning
from airlife.ingest.record import ColumnRecord, Record

_MOST_LABELS = 4
_Remark = TypeVar("_Remark", str, NamedWarning)


def describe_reading(dataset: Dataset) -> tuple[Block, ...]:
    records = _records(dataset)
    left_out = [
        (record.place, rows.reason, f"{rows.count:,}", rows.rows)
        for record in records
        for rows in record.left_out
    ]
    blocks: list[Block] = [*_overview(dataset, records), _contents(dataset)]
    blocks += _column_tables(dataset, records)
    if left_out:
        first = int(len(records) == 1)  # one file need not be named in every row
        header = ("File", "Reason", "Count", "Rows")
        blocks.append(Table("Rows left out", header[first:], [row[first:] for row in left_out]))
    if notes := _shared_remarks(records, [record.notes for record in records]):
        blocks.append(Bullets([where + note for note, where in notes.items()]))
    return tuple(blocks)


def reading_warnings(dataset: Dataset) -> list[NamedWarning]:
    records = _records(dataset)
    warnings = _shared_remarks(records, [record.warnings for record in records])
    return [replace(warning, text=where + warning.text) for warning, where in warnings.items()]


def _records(dataset: Dataset) -> list[Record]:
    return [Record.from_json(fields) for fields in dataset.reading.get("tables", ())]


def _overview(dataset: Dataset, records: Sequence[Record]) -> Iterator[Block]:
    summary = f"{counted(len(dataset), 'row')} of type {dataset.type}"
    if len(records) == 1:
        yield Paragraph(f"{summary} from {records[0].place}: {records[0].form}.")
        return
    yield Paragraph(f"{summary} from {counted(len(records), 'table')}.")
    rows = [(record.place, record.form, f"{record.rows:,}") for record in records]
    yield Table("Files", ("File", "Read as", "Rows"), rows)


def _contents(dataset: Dataset) -> Table:
    """A value that is a thousand times too large shows here at a glance."""
    names = [name for name in dataset.columns if name not in ("file", "sheet", "row")]
    rows = [(name, _range_of(dataset, name), dataset.unit(name) or MISSING) for name in names]
    return Table("Values", ("Column", "Holds", "Unit"), rows)


def _range_of(dataset: Dataset, name: str) -> str:
    values = dataset[name]
    if values.dtype == bool:
        return f"yes in {int(values.sum()):,} of {counted(len(values), 'row')}"
    if values.dtype == object:
        labels = list(dict.fromkeys(values))
        shown = ", ".join(label[:30] or "(empty)" for label in labels[:_MOST_LABELS])
        return f"{counted(len(labels), 'label')}: {shown}{', …' * (len(labels) > _MOST_LABELS)}"
    present = values[~np.isnan(values)]
    blanks = f"; empty in {counted(len(values) - len(present), 'row')}" * (
        len(present) < len(values)
    )
    if not len(present):
        return blanks.removeprefix("; ")
    ends = dict.fromkeys(number(float(end), 8) for end in (present.min(), present.max()))
    return " to ".join(ends) + blanks


def _column_tables(dataset: Dataset, records: Sequence[Record]) -> Iterator[Table]:
    """One table for all the files that were read alike."""
    alike: dict[tuple[ColumnRecord, ...], list[Record]] = {}
    for record in records:
        alike.setdefault(tuple(record.columns), []).append(record)
    for columns, members in alike.items():
        caption = "Columns" if len(alike) == 1 else f"Columns of {_places(members)}"
        rows = [(c.name, c.origin, c.unit or MISSING, _treatment(dataset, c)) for c in columns]
        yield Table(caption, ("Column", "Taken from", "Unit there", "Treatment"), rows)


def _treatment(dataset: Dataset, column: ColumnRecord) -> str:
    steps = [column.remark] if column.remark else []
    if column.factor != 1:
        unit = dataset.unit(column.name)
        steps.insert(0, f"multiplied by {given(column.factor)}" + f" to give {unit}" * bool(unit))
    return "; ".join(steps) or "as written"


def _shared_remarks(
    records: Sequence[Record], remarks: Sequence[Sequence[_Remark]]
) -> dict[_Remark, str]:
    """Each remark once, with the files it is about unless those are all of them."""
    about: dict[_Remark, list[Record]] = {}
    for record, own in zip(records, remarks, strict=True):
        for remark in dict.fromkeys(own):
            about.setdefault(remark, []).append(record)
    return {
        remark: "" if len(members) == len(records) else f"{_places(members)}: "
        for remark, members in about.items()
    }


def _places(records: Sequence[Record]) -> str:
    return "; ".join(record.place for record in records)
