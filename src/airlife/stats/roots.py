"""The root of a monotone function, where no bracket is known beforehand."""

import math
from collections.abc import Callable
from functools import cache

from scipy import optimize

from airlife.errors import NoEstimateError

_MOST_STEPS = 200


def rising_root(
    function: Callable[[float], float],
    start: float,
    step: float,
    *,
    tolerance: float,
    low: float = -math.inf,
    high: float = math.inf,
    growth: float = 2.0,
) -> float:
    """Where a rising `function` crosses zero, to an absolute `tolerance`.

    The bracket moves from `start` by a positive `step`, which is multiplied by `growth` each
    time; Brent's method then closes it. No point is evaluated twice. The result is −∞ if the
    function is still positive at `low`, and ∞ if it is still negative at `high`.

    Raises NoEstimateError if the function gives NaN, or no bracket is found in 200 steps.
    """

    @cache
    def value(point: float) -> float:
        if math.isnan(found := float(function(point))):
            raise NoEstimateError("a search met a value that could not be computed")
        return found

    if value(start) == 0:
        return start
    side, end = (-1.0, low) if value(start) > 0 else (1.0, high)
    inner = start
    for _ in range(_MOST_STEPS):
        outer = min(max(inner + side * step, low), high)
        if side * value(outer) >= 0:
            return float(optimize.brentq(value, *sorted((inner, outer)), xtol=tolerance))
        if outer == end:
            return side * math.inf
        inner, step = outer, growth * step
    raise NoEstimateError("a search did not converge")
