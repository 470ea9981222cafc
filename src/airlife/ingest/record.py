"""The account of how one table was read. It travels with the dataset, as JSON, to the report."""

from dataclasses import asdict, dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.core.dataset import place_of
from airlife.core.warnings import NamedWarning

MOST_RANGES = 2_000


@dataclass(frozen=True)
class ColumnRecord:
    """`unit` is the file's; a value was multiplied by `factor` to be in the dataset's."""

    name: str
    origin: str
    unit: str = ""
    factor: float = 1.0
    remark: str = ""


@dataclass(frozen=True)
class LeftOut:
    rows: str
    count: int
    reason: str


@dataclass
class Record:
    file: str
    sheet: str
    form: str
    rows: int = 0
    columns: list[ColumnRecord] = field(default_factory=list)
    left_out: list[LeftOut] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    warnings: list[NamedWarning] = field(default_factory=list)
    multiple_above: str = ""  # where a title mentions thousands or millions

    @property
    def place(self) -> str:
        return place_of(self.file, self.sheet)

    def leave_out(self, numbers: NDArray[np.int64], reason: str) -> None:
        self.left_out.append(LeftOut(as_ranges(numbers), len(numbers), reason))

    def to_json(self) -> dict[str, Any]:
        return asdict(self)

    @classmethod
    def from_json(cls, fields: dict[str, Any]) -> "Record":
        columns = [ColumnRecord(**column) for column in fields["columns"]]
        left_out = [LeftOut(**rows) for rows in fields["left_out"]]
        warnings = [NamedWarning(**warning) for warning in fields["warnings"]]
        return cls(**fields | {"columns": columns, "left_out": left_out, "warnings": warnings})


def as_ranges(numbers: NDArray[np.int64]) -> str:
    """Row numbers as in "3, 7–9"."""
    rows = np.unique(numbers)
    breaks = np.flatnonzero(np.diff(rows) > 1)
    firsts, lasts = rows[np.r_[0, breaks + 1]], rows[np.r_[breaks, -1]]
    shown = zip(firsts[:MOST_RANGES], lasts[:MOST_RANGES], strict=True)
    text = ", ".join(str(first) if first == last else f"{first}–{last}" for first, last in shown)
    if len(firsts) > MOST_RANGES:
        text += f" and {np.sum(rows >= firsts[MOST_RANGES]):,} more"
    return text
