"""Cracks of one origin in the parts that were installed at one time.

Against time, the age of a crack is a straight line. Its slope is the crack's rate, and it passes
through the crack's start: a random time at a fixed age for initiation, or a random age at a fixed
time for flaws. A cohort gives the law of the start, as a function of a normal score.
"""

from abc import ABC, abstractmethod

import numpy as np
from scipy import special

from airlife.stats.arrays import Floats
from airlife.structural_risk.model.origins import FixedEIFS, Origins
from airlife.structural_risk.model.track import Track

SCORES = np.linspace(-8.0, 8.0, 3201)
_LOG_LIMIT = 200.0  # keeps the far tails of a life finite


class Cohort(ABC):
    """`log_values` tabulates the logarithm of the random start against SCORES."""

    def __init__(self, installed: int, share: float, first_age: float, log_values: Floats) -> None:
        self.installed = installed
        self.share = share
        self.first_age = first_age
        self._log_values = log_values

    @property
    def scattered(self) -> bool:
        return bool(self._log_values[-1] > self._log_values[0])

    @abstractmethod
    def scores(self, flight: float) -> tuple[float, float]:
        """The range of the scores whose cracks have started by this flight."""

    @abstractmethod
    def start(self, score: Floats) -> tuple[Floats, Floats]:
        """The age and the time at which the crack starts."""

    @abstractmethod
    def score_through(self, age: Floats, time: Floats, rate: Floats) -> Floats:
        """The score of the crack that has this rate, and this age at this time."""

    def centre(self, flight: float) -> Floats:
        """Two scores, one apart, where the starts are densest."""
        return max(-0.5, self.scores(flight)[0]) + np.array([0.0, 1.0])

    def waiting(self, flight: float) -> float:
        """The share of all parts that are of this cohort and have no crack yet."""
        return 0.0

    def _log_value(self, score: Floats) -> Floats:
        return np.interp(score, SCORES, self._log_values)

    def _score(self, log_value: Floats) -> Floats:
        return np.interp(log_value, self._log_values, SCORES)


class Initiated(Cohort):
    def scores(self, flight: float) -> tuple[float, float]:
        return SCORES[0], float(self._score(np.log(flight - self.installed)))

    def start(self, score: Floats) -> tuple[Floats, Floats]:
        return np.full(score.shape, self.first_age), self.installed + np.exp(self._log_value(score))

    def score_through(self, age: Floats, time: Floats, rate: Floats) -> Floats:
        life = time - self.installed - np.maximum(age - self.first_age, 0.0) / rate
        return self._score(np.log(np.maximum(life, 1e-300)))

    def waiting(self, flight: float) -> float:
        return self.share * float(special.ndtr(-self.scores(flight)[1]))


class Flawed(Cohort):
    """The flaws above the score `lowest`."""

    def __init__(
        self, installed: int, share: float, log_sizes: Floats, lowest: float, track: Track
    ) -> None:
        first_age = float(track.age_of(np.interp(np.array(lowest), SCORES, log_sizes)))
        super().__init__(installed, share, first_age, log_sizes)
        self._lowest, self._track = lowest, track

    def scores(self, flight: float) -> tuple[float, float]:
        return self._lowest, SCORES[-1]

    def start(self, score: Floats) -> tuple[Floats, Floats]:
        return self._track.age_of(self._log_value(score)), np.full(score.shape, self.installed)

    def score_through(self, age: Floats, time: Floats, rate: Floats) -> Floats:
        return self._score(self._track.log_size_at(age - rate * (time - self.installed)))


def install(
    origins: Origins, track: Track, flight: int, share: float
) -> tuple[list[Cohort], float]:
    """The cohorts of this share of all parts, and the share that will never crack."""
    cohorts: list[Cohort] = []
    flawed, flaws = origins.flawed_share, origins.flaws
    # Flaws below the growth curve all start at its first size, and so behave as one size does.
    size, alike = track.smallest_size, flawed
    if isinstance(flaws, FixedEIFS):
        size = flaws.size
    elif flaws:
        scattered = origins.share_from(max(size, origins.smallest_crack))
        lowest = float(np.clip(-special.ndtri(scattered), SCORES[0], SCORES[-1]))
        cohorts.append(Flawed(flight, share, flaws.log_size(SCORES), lowest, track))
        alike -= scattered
    if alike > 0:
        log_sizes = np.full(SCORES.shape, np.log(size))
        cohorts.append(Flawed(flight, share * alike, log_sizes, SCORES[0], track))
    if origins.initiation is None:
        return cohorts, share * (1 - flawed)
    first_age = float(track.age_of(np.log(origins.initiation.size)))
    log_lives = np.clip(origins.initiation.log_life(SCORES), -_LOG_LIMIT, _LOG_LIMIT)
    return [*cohorts, Initiated(flight, share * (1 - flawed), first_age, log_lives)], 0.0
