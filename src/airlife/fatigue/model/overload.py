"""The chance that a load breaks a new part at once, as a share of the chance of failure."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from airlife.fatigue.model.specimens import Strengths
from airlife.fatigue.model.strengths import strength_bound, strength_fit
from airlife.mechanics.cycles import Cycles
from airlife.stats.arrays import Floats
from airlife.stats.roots import rising_root

# A chance of breaking that is a smaller share than this of the allowed chance is left out.
_NEGLIGIBLE = 1e-6
_SURE_SCORE = 8.0


@dataclass(frozen=True)
class Overload:
    """A peak that comes after `start`, the chance that it breaks a part, and a bound on that."""

    start: float
    chance: float
    upper: float


@dataclass(frozen=True)
class StaticStrength:
    """Strengths from tests. Without tensile tests, that strength may be `known`."""

    tensile: Strengths = field(default_factory=Strengths)
    compressive: Strengths = field(default_factory=Strengths)
    known: float | None = None
    confidence: float = 0.95

    def overloads(self, cycles: Cycles, starts: Floats, probability: float) -> list[Overload]:
        """The new extremes among cycles that begin at `starts`, where they may break a part."""
        least = _NEGLIGIBLE * probability
        safe = [
            strength_bound(tests, least, self.confidence) if len(tests.strength) else np.inf
            for tests in (self.tensile, self.compressive)
        ]
        peaks = np.maximum.accumulate([cycles.maximum, -cycles.minimum], axis=1)
        is_high = (peaks[0] >= (self.known or safe[0])) | (peaks[1] >= safe[1])
        is_new = np.diff(peaks, prepend=-np.inf).any(axis=0)
        rows = np.flatnonzero(is_high & is_new)
        last_of_each_start = dict(zip(starts[rows].tolist(), rows, strict=True))
        return [
            self._overload(start, peaks[:, row], least) for start, row in last_of_each_start.items()
        ]

    def most(self, unit: Cycles, probability: float) -> Floats:
        """The multiple of a cycle that breaks parts at once: its median, quantile and bound."""
        most = np.full(3, np.inf)
        if self.known and unit.maximum[0] > 0:
            most[:] = self.known / unit.maximum[0]
        for tests, peak in self._sides(unit.maximum[0], -unit.minimum[0]):
            fit = strength_fit(tests)
            estimates = np.exp(fit.location + fit.scale * special.ndtri([0.5, probability]))
            bound = strength_bound(tests, probability, self.confidence)
            most = np.minimum(most, np.append(estimates, bound) / peak)
        return most

    def _sides(self, tension: float, compression: float) -> Iterator[tuple[Strengths, float]]:
        for tests, peak in ((self.tensile, tension), (self.compressive, compression)):
            if len(tests.strength) and peak > 0:
                yield tests, peak

    def _overload(self, start: float, peaks: Floats, least: float) -> Overload:
        if self.known and peaks[0] >= self.known:
            return Overload(start, 1.0, 1.0)
        chances = np.zeros(2)
        for tests, peak in self._sides(*peaks):
            fit = strength_fit(tests)
            score = (np.log(peak) - fit.location) / fit.scale
            own = special.ndtr([score, max(score, self._upper_score(tests, peak, least))])
            chances += own * (1 - chances)
        return Overload(start, *chances.tolist())

    def _upper_score(self, tests: Strengths, peak: float, least: float) -> float:
        """The normal score of the share of parts whose tolerance bound is this peak."""

        def excess(score: float) -> float:
            return strength_bound(tests, float(special.ndtr(score)), self.confidence) - peak

        low = float(special.ndtri(least))
        return rising_root(excess, 0.0, 1.0, tolerance=1e-8, low=low, high=_SURE_SCORE)


def life_despite(
    overloads: Iterable[tuple[float, float]], probability: float, life: Callable[[float], float]
) -> float:
    """The life by which this share has failed, by fatigue or by breaking.

    `overloads` are each a start and a chance, in order, and `life` gives the quantiles of fatigue
    alone. The two causes are taken as independent, so fatigue has the chance that is left.
    """
    pairs = list(overloads)
    shortest = np.inf if pairs and pairs[0][0] <= 0 else life(probability)
    for start, chance in pairs:
        if start < shortest:
            left = life((probability - chance) / (1 - chance)) if chance < probability else 0.0
            shortest = min(shortest, max(start, left))
    return float(shortest)
