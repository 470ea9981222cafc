"""The table of warnings that stands beside the findings."""

from collections.abc import Iterable, Mapping

import pyarrow as pa

from airlife.core.warnings import NamedWarning

_OWN = ("name", "level", "text", "accepted")
SCHEMA = pa.schema(dict.fromkeys(("study", "dataset", *_OWN), pa.string()))

ByOwner = Mapping[str, Iterable[NamedWarning]]


def all_warnings_table(datasets: ByOwner, studies: ByOwner) -> pa.Table:
    """Each row names the study or the dataset that raised it, and leaves the other empty."""
    rows = [
        {"study": "", "dataset": "", column: name, **vars(warning)}
        for column, owners in (("dataset", datasets), ("study", studies))
        for name, warnings in owners.items()
        for warning in warnings
    ]
    return pa.Table.from_pylist(rows, schema=SCHEMA)


def warnings_table(warnings: Iterable[NamedWarning]) -> pa.Table:
    """Of one study."""
    return all_warnings_table({}, {"": warnings}).select(_OWN)


def warnings_from(table: pa.Table) -> list[NamedWarning]:
    return [NamedWarning(**row) for row in table.select(_OWN).to_pylist()]
