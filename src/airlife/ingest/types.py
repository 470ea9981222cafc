"""The types of dataset and their columns. A kind adds its own in its `dataset_types` module."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class Column:
    """One column of a dataset type.

    `holds` is the dimension of a measurement (life, stress, length, rate per life, or a plain
    number), or else a whole count, a runout flag, another yes-or-no flag, or a text label. An
    optional column that the files lack is filled with `default`, or left out if that is None.
    Where `blanks` are allowed they read as NaN, or as an empty label. `synonyms` are headers
    that the column goes by, besides those that `vocabulary` lists for its name.
    """

    name: str
    holds: Literal["life", "stress", "length", "rate", "number", "count", "runout", "flag", "label"]
    required: bool = True
    domain: Literal["positive", "non_negative", "any"] = "positive"
    synonyms: tuple[str, ...] = ()
    default: bool | int | None = None
    blanks: bool = False

    @property
    def is_measurement(self) -> bool:
        return self.holds in ("life", "stress", "length", "rate", "number")

    @property
    def is_numeric(self) -> bool:
        return self.is_measurement or self.holds == "count"


@dataclass(frozen=True)
class WideLayout:
    """A table may give each value of `across` a column of its own, filled with one of `cells`."""

    across: str
    cells: tuple[str, ...]


@dataclass(frozen=True)
class DatasetType:
    name: str
    description: str
    columns: tuple[Column, ...]
    wide: WideLayout | None = None

    def column(self, name: str) -> Column:
        return next(column for column in self.columns if column.name == name)

    def holding(self, holds: str) -> list[Column]:
        return [column for column in self.columns if column.holds == holds]

    @property
    def censored(self) -> Column | None:
        """The measurement of which a runout is a lower bound: the last life, or else stress."""
        candidates = self.holding("life") or self.holding("stress")
        return candidates[-1] if candidates and self.holding("runout") else None

    @property
    def holds_curves(self) -> bool:
        """Whether a specimen's rows make a curve, which may have a column or a file to itself."""
        return self.wide is not None and self.wide.across == "specimen"


LIFE = Column("life", "life")
RUNOUT = Column("runout", "runout", required=False, default=False)
GROUP = Column("group", "label", required=False)
SPECIMEN = Column("specimen", "label")

SHARED_TYPES = (
    DatasetType(
        "lives",
        "Lives to failure, or to the end of the test",
        (LIFE, RUNOUT, Column("count", "count", required=False, default=1), GROUP),
    ),
    DatasetType(
        "strengths",
        "Static strengths, at one gauge length or several",
        (Column("strength", "stress"), Column("length", "length", required=False), RUNOUT, GROUP),
        WideLayout(across="length", cells=("strength",)),
    ),
    DatasetType(
        "crack_growth",
        "Readings of crack length against time",
        (SPECIMEN, Column("time", "life", domain="non_negative"), Column("crack_length", "length")),
        WideLayout(across="specimen", cells=("crack_length", "time")),
    ),
    DatasetType(
        "crack_parameters",
        "The exponential growth law already fitted to each crack",
        (SPECIMEN, Column("log_initial_size", "number", domain="any"), Column("rate", "rate")),
    ),
    DatasetType(
        "fatigue",
        "Lives at constant stress amplitude",
        (
            Column("stress", "stress"),
            LIFE,
            RUNOUT,
            Column("stress_ratio", "number", required=False, domain="any"),
        ),
    ),
)
