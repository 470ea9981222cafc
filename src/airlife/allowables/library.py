"""The functions for notebooks. They take lists, arrays or Series, in any consistent units."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from airlife.allowables.arguments import (
    checked_level,
    checked_rules,
    counts,
    labels_of,
    population_of,
)
from airlife.allowables.model.condition import Condition, Rules
from airlife.allowables.model.equivalency import (
    ModulusTest,
    StrengthTest,
    Summary,
    acceptance_factors,
    compare_moduli,
    compare_strengths,
)
from airlife.allowables.model.qualification import (
    Qualification,
    Screening,
    candidates,
    lower_law,
    qualify,
    screen,
)
from airlife.allowables.simulation import count_too_high
from airlife.content.blocks import Figure, Table
from airlife.content.notebook import Displayed
from airlife.core.arguments import finite, positive
from airlife.errors import InputError, NoEstimateError
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.flow import DISTRIBUTIONS, Diagnosis


class Pair(NamedTuple):
    """One figure for the A-basis, and one for the B-basis."""

    a: float
    b: float


@dataclass(frozen=True)
class ConditionValues:
    """One condition's `a` and `b`, by the flow's `method`; NaN, with a `reason`, for none.

    `a_is_value` and `b_is_value` are false for estimates. `failed` names the gates that it failed.
    `outliers` are places in the strengths given, and `candidates` has every method's values.
    `lower_law` names one that is not rejected and gives over 2% less, or is empty.
    """

    a: float
    b: float
    method: str
    a_is_value: bool
    b_is_value: bool
    failed: tuple[str, ...]
    reason: str
    outliers: tuple[int, ...]
    tests: Diagnosis
    candidates: dict[str, Pair]
    lower_law: str


@dataclass(frozen=True, repr=False)
class DesignAllowables(Displayed):
    """The result of `design_allowables`. Index it by condition, or by "" if none was given."""

    conditions: dict[str, ConditionValues]
    _tests: dict[str, Condition]
    _screenings: dict[str, Screening]
    _found: Qualification

    def __getitem__(self, condition: object) -> ConditionValues:
        return self.conditions[str(condition)]

    def __repr__(self) -> str:
        return str(self)

    def _table(self) -> Table:
        from airlife.allowables.report.tables import summaries

        return next(summaries(self._tests, self._found.bases, {}, "", len(self._tests)))

    def _figure(self) -> Figure:
        from airlife.allowables.report.plots import batch_plot

        return batch_plot(list(self._tests.values()), self._screenings, self._found.bases, {}, "")


@dataclass(frozen=True)
class StrengthEquivalency(StrengthTest, Displayed):
    """The result of `strength_equivalency`."""

    def _table(self) -> Table:
        from airlife.allowables.report.tables import strength_equivalency

        return strength_equivalency({"": self}, "")

    def _figure(self) -> Figure:
        from airlife.allowables.report.plots import limits_plot

        return limits_plot(self)


@dataclass(frozen=True)
class ModulusEquivalency(ModulusTest, Displayed):
    """The result of `modulus_equivalency`."""

    def _table(self) -> Table:
        from airlife.allowables.report.tables import modulus_equivalency

        return modulus_equivalency({"": self}, "")

    def _figure(self) -> Figure:
        from airlife.allowables.report.plots import limits_plot

        return limits_plot(self)


def design_allowables(
    strengths: ArrayLike,
    batches: ArrayLike | None = None,
    conditions: ArrayLike | None = None,
    *,
    runout: ArrayLike | None = None,
    distributions: Iterable[str] = DISTRIBUTIONS,
    pooling: str = "auto",
    modified_cv: bool = False,
    accept: Iterable[str] = (),
) -> DesignAllowables:
    """The A- and B-basis of one property in each condition, by the flow of CMH-17.

    Verified against the handbook's two worked examples, as quoted by cmstatr.

    Parameters
    ----------
    strengths : array_like
        Already normalised, if they are to be: times the measured over the nominal ply thickness.
    batches, conditions : array_like, optional
        A label for each strength; by default there is one batch and one condition.
    runout : array_like of bool, optional
        True for each specimen that did not break.
    distributions : iterable of {"normal", "lognormal", "weibull"}
        Those that the flow may choose from. Without "normal", nothing is pooled.
    pooling : {"auto", "sd", "cv", "none"}
        What the conditions share, if they pass the gates.
    modified_cv : bool
        Raise a coefficient of variation under 8%, in normal and pooled values.
    accept : iterable of str
        Gates to override, by the names of their warnings, such as "batches_differ".

    Returns
    -------
    DesignAllowables
        Each condition's values, method, tests and outliers, with a summary table and `plot()`.

    Raises
    ------
    InputError
        If a strength is not positive, a label is missing, the sizes differ, or a name is unknown.
    NoEstimateError
        If no condition has a basis value.
    """
    values = positive("strengths", strengths, flat=True)
    batch, names = (
        labels_of(*each, len(values)) for each in (("batches", batches), ("conditions", conditions))
    )
    flags = np.zeros(len(values)) if runout is None else finite("runout", runout, flat=True)
    if len(flags) != len(values) or not np.isin(flags, (0, 1)).all():
        raise InputError("runout must be true or false for each strength")
    rules, tests = checked_rules(pooling, modified_cv, accept, distributions), {}
    for name in dict.fromkeys(names):
        rows = np.flatnonzero(names == name)
        coupons = Coupons.of(values[rows], batch[rows], flags[rows] == 1)
        tests[name] = Condition(name, "", name, coupons, tuple(np.unique(batch[rows])), rows)
    screenings = {name: screen(each.coupons, modified_cv) for name, each in tests.items()}
    found = qualify({name: each.coupons for name, each in tests.items()}, screenings, rules)
    if all(np.isnan(basis.allowables.bounds).all() for basis in found.bases.values()):
        raise NoEstimateError(found.bases[names[0]].reason)
    results = {name: _values(each, screenings[name], found, rules) for name, each in tests.items()}
    return DesignAllowables(results, tests, screenings, found)


def strength_equivalency(
    qualification: ArrayLike, new: ArrayLike, *, level: float = 0.05, modified_cv: bool = False
) -> StrengthEquivalency:
    """Whether new strengths pass the limits on their minimum and their mean (Vangel 2002).

    Parameters
    ----------
    qualification, new : array_like
        The strengths of one property in one condition.
    level : float
        The chance of rejecting a like material, were the qualification sample very large.
    modified_cv : bool
        Raise the qualification's coefficient of variation, if it is under 8%.

    Returns
    -------
    StrengthEquivalency
        `passed`; `least` and `mean`, with `least_limit` and `mean_limit`; and `false_rejection`,
        the true chance of rejecting a like material.

    Raises
    ------
    InputError
        If a strength is not positive, or `level` is not from 0.00001 to 0.5.
    NoEstimateError
        If the qualification strengths show no scatter.
    """
    old = Summary.of(positive("qualification", qualification, flat=True))
    test = compare_strengths(
        old, positive("new", new, flat=True), checked_level(level), modified_cv
    )
    return StrengthEquivalency(**vars(test))


def modulus_equivalency(
    qualification: ArrayLike, new: ArrayLike, *, level: float = 0.05, modified_cv: bool = False
) -> ModulusEquivalency:
    """Whether the mean of new moduli passes the two-sided t test against the qualification.

    Parameters
    ----------
    qualification, new : array_like
        The moduli of one property in one condition.
    level : float
        The chance of rejecting a like material.
    modified_cv : bool
        Raise the qualification's coefficient of variation, if it is under 8%.

    Returns
    -------
    ModulusEquivalency
        `passed`, and the new `mean` with its limits `low` and `high`.

    Raises
    ------
    InputError
        If a modulus is not positive, or `level` is not from 0.00001 to 0.5.
    NoEstimateError
        If the qualification moduli show no scatter.
    """
    old = Summary.of(positive("qualification", qualification, flat=True))
    other = Summary.of(positive("new", new, flat=True))
    return ModulusEquivalency(**vars(compare_moduli(old, other, checked_level(level), modified_cv)))


def equivalency_factors(specimens: int, level: float = 0.05) -> tuple[float, float]:
    """k₁ and k₂, which put the limits of a batch's minimum and mean at mean − k × s.

    Verified against the table of Vangel (2002), as quoted by cmstatr.

    Parameters
    ----------
    specimens : int
        The size of the new sample.
    level : float
        The chance that a like material fails one limit or both, if mean and s are known.

    Returns
    -------
    tuple of float
        k₁ for the minimum, and k₂ for the mean.

    Raises
    ------
    InputError
        If `specimens` is not a positive whole number, or `level` is not from 0.00001 to 0.5.
    """
    return acceptance_factors(int(counts("specimens", specimens)), checked_level(level))


def flow_confidence(
    batch_sizes: Sequence[int],
    conditions: int = 1,
    *,
    distribution: str = "normal",
    cv: float = 0.06,
    batch_share: float = 0.0,
    distributions: Iterable[str] = DISTRIBUTIONS,
    pooling: str = "auto",
    modified_cv: bool = False,
    trials: int = 4_000,
    seed: int = 0,
) -> Pair:
    """The confidence that the whole flow really has, for a design of tests and a material.

    It is simulated, with a standard error of at most √(c (1 − c) / trials) for a confidence c.

    Parameters
    ----------
    batch_sizes : sequence of int
        The specimens of each batch, in each condition.
    conditions : int
        The number of conditions, all alike.
    distribution : {"normal", "weibull"}
        The true distribution of strength.
    cv : float
        Its coefficient of variation, at most 0.3.
    batch_share : float
        The share of a normal material's variance that lies between batches.
    distributions, pooling, modified_cv
        As in `design_allowables`.
    trials, seed : int
        The number of simulated programmes, and the seed of their random numbers.

    Returns
    -------
    Pair
        `a` and `b`: the shares of programmes whose A- and B-basis lie below the true quantiles.

    Raises
    ------
    InputError
        If an argument is out of range, or a Weibull material is given a `batch_share`.
    """
    sizes, count = (
        counts("batch_sizes", batch_sizes).ravel(),
        int(counts("conditions", conditions)),
    )
    if sizes.sum() < 2:
        raise InputError("batch_sizes must add up to two specimens or more")
    design = Coupons.of(np.arange(1.0, sizes.sum() + 1), np.repeat(np.arange(len(sizes)), sizes))
    too_high, answered = count_too_high(
        [population_of(distribution, cv, batch_share)] * count,
        [design] * count,
        checked_rules(pooling, modified_cv, (), distributions),
        int(counts("trials", trials)),
        np.random.default_rng(seed),
    )
    return Pair(*(1 - too_high.sum(axis=0) / answered.sum(axis=0)).tolist())


def _values(
    condition: Condition, screening: Screening, found: Qualification, rules: Rules
) -> ConditionValues:
    basis, each = found.bases[condition.label], candidates(condition.coupons)
    (a, b), (a_is_value, b_is_value) = basis.allowables.values.tolist(), basis.is_value.tolist()
    outliers = tuple(condition.rows[screening.plain.flagged].tolist())
    pairs = {method: Pair(*allowables.values.tolist()) for method, allowables in each.items()}
    return ConditionValues(
        a,
        b,
        basis.method,
        a_is_value,
        b_is_value,
        basis.failed,
        basis.reason,
        outliers,
        screening.plain,
        pairs,
        lower_law(basis, each, screening, rules),
    )
