"""The chance that one inspection finds a crack."""

from typing import Protocol

import numpy as np
from scipy import special

from airlife.stats.arrays import Floats


class LognormalCurve(Protocol):
    """A probability of detection (POD) that is a lognormal distribution function of size."""

    @property
    def median_size(self) -> float: ...

    @property
    def log_sd(self) -> float: ...


def detection_probability(
    size: Floats, detection: float | LognormalCurve, detectable_size: float = 0.0
) -> Floats:
    """For a constant chance or a lognormal curve. No crack below `detectable_size` is found."""
    size = np.asarray(size, dtype=float)
    if not isinstance(detection, int | float):
        with np.errstate(divide="ignore"):
            chance = special.ndtr(np.log(size / detection.median_size) / detection.log_sd)
    else:
        chance = np.full(size.shape, float(detection))
    return np.where(size >= detectable_size, chance, 0.0)
