"""Undo the weakening of a correlation that comes from replacing runouts by expected values."""

import math
from functools import lru_cache

import numpy as np
from scipy import special

from airlife.stats.arrays import Floats

_TERMS = 40
_GRID = np.linspace(-1, 1, 401)
_POWERS = _GRID[:, None] ** np.arange(1, _TERMS + 1)


def restore(correlation: Floats, first_share: float, second_share: float) -> Floats:
    """The correlation of two ln(lives), from that of their scores and their shares of runouts.

    By Mehler's formula the scores' correlation is Σ aₖ bₖ ρᵏ, where a and b are the scores'
    coefficients in Hermite polynomials. Each site is taken to have been stopped at one life.
    """
    if first_share == second_share == 0:
        return correlation
    weakened = _POWERS @ (_coefficients(first_share) * _coefficients(second_share))
    return np.interp(correlation, np.maximum.accumulate(weakened), _GRID)


@lru_cache(maxsize=1024)
def _coefficients(share: float) -> Floats:
    """Of the standardised score, which is z below the stop and E[z | z > stop] above it."""
    if share == 0:
        return np.eye(_TERMS)[0]
    stop = -special.ndtri(share)
    density = math.exp(-0.5 * stop**2) / math.sqrt(2 * math.pi)
    jump = density / share - stop
    hermite = density * special.eval_hermitenorm(np.arange(_TERMS), stop)
    moments = jump * hermite + np.append(1 - share, -hermite[:-1])
    return moments / np.sqrt(special.factorial(np.arange(1, _TERMS + 1)) * moments[0])
