"""The functions for notebooks. They take lists, arrays or Series, and lives in any one unit."""

import numbers
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from airlife.content.blocks import Figure, Table
from airlife.content.notebook import Displayed
from airlife.core.lives import checked_sample
from airlife.errors import InputError
from airlife.safe_life.model.bounds.conditional import conditional_bound, rests_on_widest_scale
from airlife.safe_life.model.bounds.known_scatter import demonstrated_life, shortest_life_margin
from airlife.safe_life.model.faa import ALUMINIUM, faa_factor
from airlife.safe_life.model.limits import FLEXURES, SMALLEST_RISK
from airlife.safe_life.model.lives import require_scatter
from airlife.safe_life.model.problem import Requirement
from airlife.stats import censored
from airlife.stats.censored import Sample
from airlife.stats.laws import DEFAULT_FLEXURE, Distribution, law_named


class LifeFit(censored.Fit, Displayed):
    """A fit that remembers its sample, so that it can be drawn."""

    __slots__ = ("_source",)
    _source: tuple[str, Distribution, Sample]

    def _table(self) -> Table:
        from airlife.safe_life.report.notebook import fit_table

        return fit_table(self, *self._source)

    def _figure(self) -> Figure:
        from airlife.safe_life.report.notebook import fit_plot

        return fit_plot(self, *self._source)


def fit_lives(
    lives: ArrayLike,
    runout: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    distribution: str,
    known_scatter: float | None = None,
    flexure: float = DEFAULT_FLEXURE,
    last_clear: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> LifeFit:
    """The maximum-likelihood location and scale of ln(life), from tests or service records.

    Parameters
    ----------
    lives : array_like
        The life of each specimen, in any one unit.
    runout : array_like, optional
        True for each specimen that did not break. Matched to `lives` by position.
    count : array_like, optional
        The number of specimens that each row stands for. Matched to `lives` by position.
    distribution : str
        lognormal, weibull, largest_extreme, sinh, inverse_sinh or symmetric_weibull.
    known_scatter : float, optional
        The standard deviation of ln(life).
    flexure : float, default 0.64
        Of the sinh, inverse sinh and symmetric Weibull laws.
    last_clear : array_like, optional
        For a crack found at an inspection at the age in `lives`, the last age at which the part
        was seen uncracked: 0 if it never was, and NaN or None for an exact life.
    entry : array_like, optional
        The age from which each part was watched.

    Returns
    -------
    LifeFit
        The `location` and `scale` of ln(life), and the `log_likelihood`. Its `plot()` draws them.

    Raises
    ------
    ValueError
        For bad input, with no failure, or with under two distinct ones and no known scatter.

    Notes
    -----
    Verified against Paramonov et al. (2011), 1.4.2, and Whittaker and Saunders (1976), table 6.
    """
    model = _distribution(distribution, known_scatter, flexure)
    sample = checked_sample(lives, runout, count, last_clear, entry)
    fitted = LifeFit(**vars(censored.fit(model.law, sample, model.known_scale)))
    fitted._source = distribution, model, sample
    return fitted


def nominate_life(
    lives: ArrayLike,
    runout: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    distribution: str,
    failure_probability: float,
    fleet_size: int = 1,
    failure_number: int = 1,
    known_scatter: float | None = None,
    flexure: float = DEFAULT_FLEXURE,
    last_clear: ArrayLike | None = None,
    entry: ArrayLike | None = None,
) -> float:
    """The safe life: the conditional prediction bound on the fleet's first failure.

    The stated probability is over both the tests and the fleet.

    Parameters
    ----------
    lives : array_like
        The life of each specimen, in any one unit.
    runout : array_like, optional
        True for each specimen that did not break. Matched to `lives` by position.
    count : array_like, optional
        The number of specimens that each row stands for. Matched to `lives` by position.
    distribution : str
        lognormal, weibull, largest_extreme, sinh, inverse_sinh or symmetric_weibull.
    failure_probability : float
        The chance of at least one failure in the whole fleet within the life.
    fleet_size : int, default 1
        The number of aircraft.
    failure_number : int, default 1
        Bound this failure of the fleet instead of the first.
    known_scatter : float, optional
        The standard deviation of ln(life).
    flexure : float, default 0.64
        Of the sinh, inverse sinh and symmetric Weibull laws.
    last_clear : array_like, optional
        For a crack found at an inspection at the age in `lives`, the last age at which the part
        was seen uncracked: 0 if it never was, and NaN or None for an exact life.
    entry : array_like, optional
        The age from which each part was watched.

    Returns
    -------
    float
        The safe life, in the unit of `lives`.

    Raises
    ------
    ValueError
        For bad input, or if the lives cannot identify the scatter and it is not known.

    Warns
    -----
    UserWarning
        If the records allow any large scatter, so that the life rests on a limit put on it.

    Notes
    -----
    Paramonov et al. (2011), eq. 1.7. Verified against their eq. 1.12, which is Student's bound.
    """
    sample = checked_sample(lives, runout, count, last_clear, entry)
    model = _distribution(distribution, known_scatter, flexure)
    requirement = _requirement(failure_probability, fleet_size, failure_number)
    require_scatter(sample, known_scatter, "the sample")
    if sample.from_service and sample.failed:
        censored.fit(model.law, sample, model.known_scale)  # says why, if there is no fit
    log_life = conditional_bound(model, sample, requirement).log_life.value
    if rests_on_widest_scale(model, sample.merged(), requirement, log_life):
        warnings.warn("the records cannot identify the scatter; give known_scatter", stacklevel=2)
    return float(np.exp(log_life))


def required_test_time(
    required_life: float,
    articles: int,
    *,
    distribution: str,
    known_scatter: float,
    failure_probability: float,
    fleet_size: int = 1,
    flexure: float = DEFAULT_FLEXURE,
) -> float:
    """The time that every article must last without a failure, to show a required life.

    Parameters
    ----------
    required_life : float
        The life to be shown, in any unit.
    articles : int
        The number of test articles.
    distribution : str
        lognormal, weibull, largest_extreme, sinh, inverse_sinh or symmetric_weibull.
    known_scatter : float
        The standard deviation of ln(life).
    failure_probability : float
        The chance of at least one failure in the whole fleet within the life.
    fleet_size : int, default 1
        The number of aircraft.
    flexure : float, default 0.64
        Of the sinh, inverse sinh and symmetric Weibull laws.

    Returns
    -------
    float
        The test time, in the unit of `required_life`.

    Raises
    ------
    ValueError
        For bad input.

    Notes
    -----
    Verified against Paramonov et al. (2011), 1.4.2, to the rounding of their factors.
    """
    model = _distribution(distribution, known_scatter, flexure)
    requirement = _requirement(failure_probability, fleet_size)
    tested = np.array([float(_whole("articles", articles))])
    shown = demonstrated_life(model.law, _known_scale(model), np.zeros(1), tested, requirement)
    life = _between("required_life", required_life, 1e-300, 1e300)
    return float(life * np.exp(-shown.log_life))


def scatter_factor(
    articles: int,
    *,
    distribution: str,
    known_scatter: float,
    failure_probability: float,
    fleet_size: int = 1,
    flexure: float = DEFAULT_FLEXURE,
) -> float:
    """The scatter factor η: the safe life is the shortest test life divided by it.

    Parameters
    ----------
    articles : int
        The number of test articles.
    distribution : str
        lognormal, weibull, largest_extreme, sinh, inverse_sinh or symmetric_weibull.
    known_scatter : float
        The standard deviation of ln(life).
    failure_probability : float
        The chance of at least one failure in the whole fleet within the life.
    fleet_size : int, default 1
        The number of aircraft.
    flexure : float, default 0.64
        Of the sinh, inverse sinh and symmetric Weibull laws.

    Returns
    -------
    float
        The factor.

    Raises
    ------
    ValueError
        For bad input.

    Notes
    -----
    Turko (2013), eq. 4.52, for any law and fleet. Verified against his attachment 8.
    """
    model = _distribution(distribution, known_scatter, flexure)
    requirement = _requirement(failure_probability, fleet_size)
    tested = _whole("articles", articles)
    margin = shortest_life_margin(model.law, _known_scale(model), tested, requirement)
    return float(np.exp(margin.value))


def faa_scatter_factor(articles: int, material_scatter: float = ALUMINIUM) -> float:
    """The FAA's factor on the geometric mean life of full-scale tests (AC 23-13A).

    Parameters
    ----------
    articles : int
        The number of full-scale tests.
    material_scatter : float, default 0.14
        The standard deviation of log10(life). The default is that of aluminium.

    Returns
    -------
    float
        The factor.

    Raises
    ------
    ValueError
        For bad input.

    Notes
    -----
    Verified against the circular's table 2, as others quote it.
    """
    scatter = _between("material_scatter", material_scatter, 1e-9, 2)
    return faa_factor(scatter, _whole("articles", articles))


def _distribution(name: str, known_scatter: float | None, flexure: float) -> Distribution:
    law = law_named(name, _between("flexure", flexure, *FLEXURES))
    if known_scatter is None:
        return Distribution(law)
    return Distribution(law, _between("known_scatter", known_scatter, 1e-9, 10))


def _known_scale(distribution: Distribution) -> float:
    if distribution.known_scale is None:
        raise InputError("known_scatter is needed; give the standard deviation of ln(life)")
    return distribution.known_scale


def _requirement(risk: float, fleet_size: int, failure_number: int = 1) -> Requirement:
    if _whole("failure_number", failure_number) > _whole("fleet_size", fleet_size):
        raise InputError("failure_number exceeds fleet_size; lower it, or give the fleet's size")
    risk = _between("failure_probability", risk, SMALLEST_RISK, 0.999)
    return Requirement(risk, int(fleet_size), int(failure_number))


def _between(name: str, value: Any, low: float, high: float) -> float:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Real)
        or not low <= float(value) <= high
    ):
        raise InputError(f"{name} is {value!r}; it should be a number from {low:g} to {high:g}")
    return float(value)


def _whole(name: str, value: Any) -> int:
    if _between(name, value, 1, 1e15) % 1:
        raise InputError(f"{name} is {value!r}; it should be a whole number")
    return int(value)
