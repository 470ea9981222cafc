"""A part that can crack, in one unit of length, one of stress, and flights."""

from dataclasses import dataclass

import numpy as np

from airlife.mechanics.detection import detection_probability
from airlife.stats.arrays import Floats
from airlife.structural_risk.model.origins import Origins

# No flight survives this many exceedances, and a cap keeps the sums of them small.
_LOG_CERTAIN = float(np.log(50.0))


@dataclass(frozen=True)
class Curve:
    """A table whose `x` rises."""

    x: Floats
    y: Floats

    def at(self, x: Floats) -> Floats:
        return np.interp(x, self.x, self.y)


@dataclass(frozen=True)
class Paris:
    """Growth a flight = rate × (ΔK / reference_intensity)^exponent."""

    rate: float
    reference_intensity: float
    exponent: float
    stress_range: float


@dataclass(frozen=True)
class Strength:
    """`median` is a toughness, or a curve of strength against size."""

    median: float | Curve
    log_sd: float
    fail_safe: float | None
    intact: float | None


@dataclass(frozen=True)
class GumbelLoads:
    location: float
    scale: float

    def exceedances(self, stress: Floats) -> Floats:
        """The mean number a flight: the peak stays below `stress` with chance exp(−this)."""
        return np.exp(np.minimum((self.location - stress) / self.scale, _LOG_CERTAIN))


@dataclass(frozen=True)
class TabledLoads:
    """Exceedances a flight, log-linear between rows; a last row of none is reached linearly."""

    table: Curve

    def exceedances(self, stress: Floats) -> Floats:
        x, y = self.table.x, self.table.y
        counted = np.count_nonzero(y)
        row = np.clip(np.searchsorted(x, stress) - 1, 0, counted - 2)
        log_y = np.log(y[:counted])
        slope = np.diff(log_y) / np.diff(x[:counted])
        rate = np.exp(np.minimum(log_y[row] + slope[row] * (stress - x[row]), _LOG_CERTAIN))
        if counted == len(y):
            return rate
        return np.where(stress > x[counted - 1], self.table.at(stress), rate)


@dataclass(frozen=True)
class LognormalPOD:
    """A probability of detection (POD) that is a lognormal distribution function of crack size."""

    median_size: float
    log_sd: float


@dataclass(frozen=True)
class Detector:
    """An inspection method: a constant POD or a POD curve, and none below `detectable_size`."""

    detectable_size: float
    detection: float | LognormalPOD

    def pod(self, size: Floats) -> Floats:
        return detection_probability(size, self.detection, self.detectable_size)


@dataclass(frozen=True)
class Part:
    """`growth` is Paris' law or size against flights. A `repair` of None never cracks.

    Smaller flaws than `smallest_size` grow from that size. At `critical_size` the part falls to
    its fail-safe strength, or fails if it has none.
    """

    origins: Origins
    repair: Origins | None
    growth: Paris | Curve
    rate_log_sd: float
    geometry: Curve
    smallest_size: float
    critical_size: float
    strength: Strength | None
    loads: GumbelLoads | TabledLoads | None
    detector: Detector

    def intensity(self, size: Floats) -> Floats:
        """The stress intensity at unit stress."""
        return self.geometry.at(size) * np.sqrt(np.pi * size)

    def sizes(self, count: int) -> Floats:
        """A grid that is finest at the critical size, and has every table's rows."""
        span = np.log(self.smallest_size / self.critical_size)
        grid = self.critical_size * np.exp(span * np.linspace(1, 0, count)[1:-1] ** 2)
        rows = [self.geometry.x, self.detector.detectable_size * np.array([1 - 1e-9, 1])]
        if isinstance(self.growth, Curve):
            rows.append(self.growth.y)
        if self.strength and isinstance(self.strength.median, Curve):
            rows.append(self.strength.median.x)
        every = np.concatenate([grid, *rows, [self.smallest_size, self.critical_size]])
        return np.unique(np.clip(every, self.smallest_size, self.critical_size))

    def ages(self, sizes: Floats) -> Floats:
        """The flight in which the median crack has each size, counted from the critical size.

        `sizes` is a fine grid that ends there. Counting back from that end keeps the digits where
        they matter, however long the smallest cracks take.
        """
        if isinstance(self.growth, Curve):
            flights = np.interp(np.log(sizes), np.log(self.growth.y), self.growth.x)
            return flights - flights[-1]
        law, middle = self.growth, np.sqrt(sizes[1:] * sizes[:-1])
        ratio = law.stress_range * self.intensity(middle) / law.reference_intensity
        steps = np.diff(np.log(sizes)) * middle / (law.rate * ratio**law.exponent)
        return np.append(-np.cumsum(steps[::-1])[::-1], 0.0)

    def residual_strength(self, sizes: Floats, scores: Floats) -> Floats:
        """A row for each of the rising `sizes`, and a column for each normal score of strength.

        Strength that a longer crack would regain is not credited.
        """
        assert self.strength is not None
        given = self.strength.median
        median = given.at(sizes) if isinstance(given, Curve) else given / self.intensity(sizes)
        scattered = np.outer(np.minimum.accumulate(median), np.exp(self.strength.log_sd * scores))
        return np.clip(scattered, self.strength.fail_safe or 0.0, self.strength.intact or np.inf)

    def exceedances(self, stress: float) -> float:
        assert self.loads is not None
        return float(self.loads.exceedances(np.array(stress)))

    @property
    def overload_rate(self) -> float:
        """How often a flight's load exceeds the strength of a part with no crack."""
        intact = self.strength and self.strength.intact
        return self.exceedances(intact) if intact else 0.0
