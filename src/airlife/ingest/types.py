"""What a type of dataset is. A kind declares its own types in its `dataset_types` module."""

from dataclasses import dataclass
from typing import Literal

from airlife.ingest.traits import Result, Trait

Holds = Literal[
    "life", "stress", "length", "rate", "number", "count", "runout", "flag", "label", "date"
]


@dataclass(frozen=True)
class Column:
    """One column of a dataset type.

    `holds` is the dimension of a measurement (life, stress, length, rate per life, or a plain
    number), or else a whole count, a runout flag, another yes-or-no flag, a text label or a date.
    An optional column that the files lack is filled with `default`, or left out if that is None.
    Where `blanks` are allowed they read as `empty`, or as an empty label. `synonyms` are headers
    that the column goes by, besides those that `vocabulary` lists for its name.

    A column takes the unit of the earlier one named by `unit_of`. A `unique` label may not repeat.
    Few studies need an `incidental` column, so a fault in it does not stop the reading. A plain
    number that `keeps_unit`, as an instrument's reading does, has any unit as written, even %.
    Where it `keeps_bounds`, "<1.5" and ">12" are read, and marked −1 and 1 in `<name>_bound`. A
    required count `may_be_one` in every row of a file that lacks it, if the user says so.
    """

    name: str
    holds: Holds
    required: bool = True
    domain: Literal["positive", "non_negative", "any"] = "positive"
    synonyms: tuple[str, ...] = ()
    default: bool | float | None = None
    blanks: bool = False
    empty: float | None = None  # None for NaN
    unit_of: str = ""
    unique: bool = False
    incidental: bool = False
    keeps_unit: bool = False
    keeps_bounds: bool = False
    may_be_one: bool = False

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
    """`extras` are columns of a file from which the dataset's own are derived.

    `traits` say what the values look like, and `result` what unread columns are tried against. A
    file suggests the type only if it has one of the optional columns `needs_one_of`. A `common`
    type wins a tie, and so does one whose `topic` has a word of the file's name, title or headers.
    """

    name: str
    description: str
    columns: tuple[Column, ...]
    wide: WideLayout | None = None
    extras: tuple[Column, ...] = ()
    traits: tuple[Trait, ...] = ()
    result: Result | None = None
    needs_one_of: tuple[str, ...] = ()
    common: bool = False
    topic: str = ""

    def column(self, name: str) -> Column:
        return next(column for column in self.columns + self.extras if column.name == name)

    def has(self, name: str) -> bool:
        return any(column.name == name for column in self.columns + self.extras)

    def holding(self, holds: str) -> list[Column]:
        return [column for column in self.columns if column.holds == holds]

    @property
    def censored(self) -> Column | None:
        """The measurement of which a runout is a lower bound: the last life, or else stress."""
        lives, stresses = ([c for c in self.holding(h) if c.required] for h in ("life", "stress"))
        candidates = lives or stresses
        return candidates[-1] if candidates and self.holding("runout") else None

    @property
    def has_one_load(self) -> bool:
        """Whether its rows are pooled as if all had been loaded alike."""
        return self.name in ("lives", "site_lives", "crack_growth")

    @property
    def holds_curves(self) -> bool:
        """Whether a specimen's rows make a curve, which may have a column or a file to itself."""
        return self.wide is not None and self.wide.across == "specimen"


LIFE = Column("life", "life")
RUNOUT = Column("runout", "runout", required=False, default=False)
GROUP = Column("group", "label", required=False)
SPECIMEN = Column("specimen", "label")
# Stands for as many rows as it says, in a type that keeps no count.
REPEATS = Column("count", "count", required=False, domain="non_negative")
STRESS_CYCLE = tuple(
    Column(name, "stress", required=False, domain="any")
    for name in ("max_stress", "min_stress", "stress_amplitude", "stress_range", "mean_stress")
)


def earlier_age(name: str, unit_of: str, empty: float | None = None) -> Column:
    """An optional column of ages, in the unit of the later age `unit_of`."""
    return Column(name, "life", False, "non_negative", blanks=True, empty=empty, unit_of=unit_of)
