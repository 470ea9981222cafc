"""How a type of dataset states what its values look like. `likeness.py` tests the statements.

`airlife init` ranks the types by them, and the reader questions a dataset that breaks them. A
statement about a column that a file lacks is passed over.
"""

from dataclasses import dataclass
from enum import IntEnum


class Force(IntEnum):
    """How much it means that a statement is broken."""

    TYPICAL = 0  # it helps to rank the types, and to guess a column that has no telling header
    USUAL = 1  # it counts against the type, and two together raise a question
    FIRM = 2  # it raises a question
    STRICT = 4  # the dataset is refused


@dataclass(frozen=True)
class Trait:
    """`says` states it in a few plain words, as in "lives fall as stress rises".

    A `remedy` is advised in place of another type.
    """

    says: str
    column: str
    force: Force = Force.FIRM
    remedy: str = ""


@dataclass(frozen=True, kw_only=True)
class Trend(Trait):
    """The column rises (`sign` 1) or falls (−1) as `along` rises, among rows alike in `within`.

    A `steady` trend has little scatter, as a curve has.
    """

    along: str
    sign: int
    within: str = ""
    steady: bool = False


@dataclass(frozen=True, kw_only=True)
class NoCurve(Trait):
    """From row to row the column is no smooth curve. Rows that have one of `unless` may be.

    The steps of a curve change by less than the share `slack`. With `noisy`, a column that starts
    from next to nothing is no looser curve either, such as a testing machine records.
    """

    unless: tuple[str, ...] = ()
    noisy: bool = False
    slack: float = 0.25


@dataclass(frozen=True, kw_only=True)
class Scatter(Trait):
    """The standard deviation of the column's logarithms lies between `low` and `high`."""

    low: float = 0.0
    high: float = float("inf")


@dataclass(frozen=True, kw_only=True)
class Between(Trait):
    """Every value lies between `low` and `high`, if its unit is among any `units` given.

    With `or_negated` they may all have the other sign, as compressive stresses do.
    """

    low: float = float("-inf")
    high: float = float("inf")
    units: tuple[str, ...] = ()
    or_negated: bool = False


@dataclass(frozen=True, kw_only=True)
class Reaches(Trait):
    """Some value is at or below `low`."""

    low: float


@dataclass(frozen=True, kw_only=True)
class Median(Trait):
    """The median lies between `low` and `high`, in any usual unit."""

    low: float = float("-inf")
    high: float = float("inf")


@dataclass(frozen=True)
class Repeats(Trait):
    """The column has far fewer values than rows."""


@dataclass(frozen=True)
class Differs(Trait):
    """The column has not just a few values, as a setting or a property of the material has."""


@dataclass(frozen=True)
class Ordered(Trait):
    """From row to row the column only rises, or only falls."""


@dataclass(frozen=True, kw_only=True)
class Reverses(Trait):
    """From row to row the column goes up and down; if `widely`, over much of its range."""

    widely: bool = False


@dataclass(frozen=True, kw_only=True)
class Lacks(Trait):
    """No unread column of numbers goes by one of the `headers`, unless it only numbers the rows."""

    headers: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class InOrderOf(Trait):
    """An unread column that goes by one of the `headers` rises from row to row."""

    headers: tuple[str, ...]


@dataclass(frozen=True)
class NoFinding(Trait):
    """No unread column reports a crack."""


@dataclass(frozen=True)
class Result:
    """What the tests measured, against which each unread column, sheet and file is tried.

    The result is the first of `columns` that the dataset has, after allowing for those `given`.
    Rows that share a label under `per` are not independent. With `rate_over`, the result is the
    rate at which each of those grows against that column.
    """

    columns: tuple[str, ...]
    given: tuple[str, ...] = ()
    per: str = ""
    rate_over: str = ""
