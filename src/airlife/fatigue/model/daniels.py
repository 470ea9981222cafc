"""Daniels' bundle unfolded in time: the deterministic model of Paramonova (2005), chapter 3."""

import numpy as np
from scipy import optimize, special

from airlife.stats.arrays import Floats


def critical_score(item_scale: float) -> float:
    """The standard score of the local stress s at which s·(1 − F(s)) is largest."""

    def excess(score: float) -> float:
        hazard = np.sqrt(2 / np.pi) / special.erfcx(score / np.sqrt(2))
        return float(hazard - item_scale)

    return optimize.brentq(excess, -20, item_scale + 1, xtol=1e-12)


def sequence_limit(item_location: float, item_scale: float) -> float:
    """The fatigue limit: the largest stress under which the local stress stops growing."""
    score = critical_score(item_scale)
    return float(np.exp(item_location + item_scale * score + special.log_ndtr(-score)))


def local_stresses(stress: float, item_location: float, item_scale: float, steps: int) -> Floats:
    """The sequence sᵢ₊₁ = stress / (1 − F(sᵢ)), for `steps` steps or until no item is left."""
    sequence = [stress]
    for _ in range(steps):
        intact = special.ndtr((item_location - np.log(sequence[-1])) / item_scale)
        if intact < 1e-9:
            break
        sequence.append(stress / intact)
    return np.array(sequence)
