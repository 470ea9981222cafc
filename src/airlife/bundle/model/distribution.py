"""The distribution of a specimen's strength, from its score as a function of ln(stress)."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from airlife.bundle.model import scores
from airlife.bundle.model.links.curves import Extent
from airlife.stats.arrays import Flags, Floats
from airlife.stats.roots import rising_root

_MOST_NODES = 100_000


class Moments(NamedTuple):
    mean: float
    sd: float
    kurtosis: float


@dataclass(frozen=True)
class Distribution:
    score: Callable[[Floats], Floats]
    extent: Extent

    def log_likelihoods(self, values: Floats, runout: Flags) -> Floats:
        """Of each ln(strength): its log density, or its log survival if it is a runout."""
        step = 0.01 * self.extent.step
        below, score, above = self.score(values + step * np.array([[-1], [0], [1]]))
        # Between the peaks of a mixture the slope is lost to rounding.
        log_rate = score + np.log(np.maximum((above - below) / (2 * step), 1e-9))
        return scores.log_survival(score) + np.where(runout, 0, log_rate)

    def log_quantile(self, probability: float) -> float:
        target = float(scores.of_probability(probability))
        x, score = self._grid
        above = int(np.searchsorted(score, target))
        low, high = x[max(above - 2, 0)], x[min(above + 1, len(x) - 1)]

        def excess(log_stress: float) -> float:
            return float(self.score(np.array(log_stress))) - target

        return rising_root(excess, low, high - low, tolerance=1e-12)

    def rough_log_quantile(self, probability: Floats) -> Floats:
        """Many at once, by straight lines between the points of the grid."""
        x, score = self._grid
        return np.interp(scores.of_probability(probability), score, x)

    @cached_property
    def moments(self) -> Moments:
        """Of the strength, over cells of ln(strength), with Sheppard's correction for grouping."""
        middles, masses, width = self._cells
        strength = np.exp(middles)
        mean = float(masses @ strength)
        squares = (strength / mean - 1) ** 2
        variance = masses @ squares
        grouping = np.sinh(width / 2) / (width / 2)
        corrected = (1 + variance) * grouping / np.cosh(width / 2) - 1
        mean /= grouping
        return Moments(mean, mean * np.sqrt(corrected), float(masses @ squares**2 / variance**2))

    @property
    def log_moments(self) -> tuple[float, float]:
        """The mean and the deviation of ln(strength)."""
        middles, masses, width = self._cells
        mean = float(masses @ middles)
        return mean, float(np.sqrt(masses @ (middles - mean) ** 2 - width**2 / 12))

    @property
    def _cells(self) -> tuple[Floats, Floats, float]:
        x, score = self._grid
        masses = np.diff(scores.cdf(score))
        return (x[1:] + x[:-1]) / 2, masses / masses.sum(), x[1] - x[0]

    @cached_property
    def _grid(self) -> tuple[Floats, Floats]:
        """Even steps over all but 10⁻⁹ of the probability; a long chain lies below its link."""
        low, high, step = self.extent
        for _ in range(12):
            x = np.linspace(low, high, min(int((high - low) / step) + 2, _MOST_NODES))
            score = self.score(x)
            if score[0] > -20.7:
                low -= high - low
            elif score[-1] < 3.03:
                high += high - low
            elif np.count_nonzero((score > -4.6) & (score < 1.5)) < 10:
                low = x[np.searchsorted(score, -20.7) - 1]
                high, step = x[np.searchsorted(score, 3.03)], step / 3
            else:
                break
        return x, np.maximum.accumulate(score)
