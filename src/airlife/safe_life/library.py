"""The functions for notebooks. They take lists, arrays or Series, and lives in any one unit."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from airlife.core.arguments import finite, positive, require
from airlife.errors import InputError
from airlife.safe_life.model.bounds.conditional import conditional_bound
from airlife.safe_life.model.bounds.known_scatter import demonstrated_life, shortest_life_margin
from airlife.safe_life.model.limits import FLEXURES, SMALLEST_RISK
from airlife.safe_life.model.lives import require_scatter
from airlife.safe_life.model.problem import Requirement
from airlife.stats.arrays import Floats
from airlife.stats.censored import Fit, Sample, fit
from airlife.stats.laws import DEFAULT_FLEXURE, Distribution, law_named


def fit_lives(
    lives: ArrayLike,
    runout: ArrayLike | None = None,
    count: ArrayLike | None = None,
    *,
    distribution: str,
    known_scatter: float | None = None,
    flexure: float = DEFAULT_FLEXURE,
) -> Fit:
    """The maximum-likelihood location and scale of ln(life), with runouts.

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

    Returns
    -------
    Fit
        The `location` and `scale` of ln(life), and the `log_likelihood`.

    Raises
    ------
    ValueError
        For bad input, with no failure, or with under two distinct ones and no known scatter.

    Notes
    -----
    Verified against Paramonov et al. (2011), 1.4.2, and Whittaker and Saunders (1976), table 6.
    """
    model = _distribution(distribution, known_scatter, flexure)
    return fit(model.law, _sample(lives, runout, count), model.known_scale)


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

    Returns
    -------
    float
        The safe life, in the unit of `lives`.

    Raises
    ------
    ValueError
        For bad input, or with under two distinct failures and no known scatter.

    Notes
    -----
    Paramonov et al. (2011), eq. 1.7. Verified against their eq. 1.12, which is Student's bound.
    """
    sample = _sample(lives, runout, count)
    model = _distribution(distribution, known_scatter, flexure)
    requirement = _requirement(failure_probability, fleet_size, failure_number)
    require_scatter(sample, known_scatter, "the sample")
    return float(np.exp(conditional_bound(model, sample, requirement).log_life.value))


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


def _sample(lives: ArrayLike, runout: ArrayLike | None, count: ArrayLike | None) -> Sample:
    values = positive("lives", lives, flat=True)
    flags, weights = np.zeros(len(values)), np.ones(len(values))
    if runout is not None:
        flags = _column("runout", runout, len(values))
        require("runout", flags, (flags == 0) | (flags == 1), "true or false")
    if count is not None:
        weights = _column("count", count, len(values))
        whole = (weights >= 1) & (weights == np.floor(weights))
        require("count", weights, whole, "a whole number of at least 1")
    return Sample(np.log(values), flags == 1, weights)


def _column(name: str, given: ArrayLike, length: int) -> Floats:
    values = finite(name, given, flat=True)
    if len(values) != length:
        raise InputError(f"{name} has {len(values)} values for {length} lives; give one for each")
    return values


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
