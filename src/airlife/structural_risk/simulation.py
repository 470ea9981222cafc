"""Fly random parts through random loads, inspections and repairs.

This is the independent check, so it reads only the numbers that describe the part, and calls none
of the solver's functions. Every flight has a peak load of its own, but a load that the part would
survive even at the end of a stretch of flights need not be drawn: the simulation jumps from each
flight with a higher load to the next.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import integrate, interpolate, special

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Floats, Integers
from airlife.stats.laws import law_named
from airlife.structural_risk.model.origins import (
    EIFSDistribution,
    FixedEIFS,
    LognormalEIFS,
    Origins,
    TwoSizeEIFS,
)
from airlife.structural_risk.model.part import Curve, GumbelLoads, LognormalPOD, Part


@dataclass(frozen=True)
class Histories:
    """Each part's flight of failure (infinite if none), and the finds at each inspection."""

    failed_in: Floats
    from_initial_flaw: int
    found: Integers


def fly(
    part: Part, inspections: Sequence[int], life: int, count: int, rng: np.random.Generator
) -> Histories:
    fleet = _Fleet(part, count, rng)
    fleet.install(np.arange(count), part.origins, 0)
    found = []
    for start, end in zip((0, *inspections), (*inspections, life), strict=True):
        fleet.fly(start, end)
        if end < life:
            cracked = fleet.inspect(end)
            fleet.install(cracked, part.repair, end)
            found.append(len(cracked))
    from_flaw = np.isfinite(fleet.failed_in) & (fleet.cracked_at == 0) & ~fleet.overloaded
    return Histories(fleet.failed_in, int(from_flaw.sum()), np.array(found, dtype=np.int64))


class _Fleet:
    def __init__(self, part: Part, count: int, rng: np.random.Generator) -> None:
        self.part, self.rng = part, rng
        self.failed_in, self.cracked_at = np.full((2, count), np.inf)
        self.overloaded = np.zeros(count, dtype=bool)
        self.first_left, self.speed, self.strength_factor = np.ones((3, count))

        # From the critical size down: the flights that the median crack has left, and its strength.
        self.log_sizes = np.linspace(np.log(part.critical_size), np.log(part.smallest_size), 20_001)
        sizes = np.exp(self.log_sizes)
        unit_intensity = np.interp(sizes, part.geometry.x, part.geometry.y) * np.sqrt(np.pi * sizes)
        if isinstance(growth := part.growth, Curve):
            flights = np.interp(self.log_sizes, np.log(growth.y), growth.x)
            self.left = flights[0] - flights
        else:
            relative = growth.stress_range * unit_intensity / growth.reference_intensity
            pace = sizes / (growth.rate * relative**growth.exponent)
            self.left = integrate.cumulative_trapezoid(pace, -self.log_sizes, initial=0)
        if part.strength:
            given = part.strength.median
            median = (
                np.interp(sizes, given.x, given.y)
                if isinstance(given, Curve)
                else given / unit_intensity
            )
            self.median_strength = np.minimum.accumulate(median[::-1])[::-1]

    def install(self, parts: Integers, origins: Origins | None, time: int) -> None:
        count, rng = len(parts), self.rng
        self.cracked_at[parts] = np.inf
        if origins is None:
            return
        self.speed[parts] = rng.lognormal(0, self.part.rate_log_sd, count)
        if self.part.strength:
            self.strength_factor[parts] = rng.lognormal(0, self.part.strength.log_sd, count)
        flaws, initiation = origins.flaws, origins.initiation
        size = _flaw_sizes(flaws, count, rng) if flaws else np.zeros(count)
        life = np.where(size > 0, 0.0, np.inf)
        if initiation:
            typical = size < min(initiation.size, getattr(flaws, "size", np.inf))
            law = law_named(initiation.distribution, initiation.flexure)
            log_life = initiation.location + initiation.scale * law.quantile(1 - rng.random(count))
            life = np.where(typical, np.exp(np.clip(log_life, -100, 100)), 0.0)
            size = np.where(typical, initiation.size, size)
        self.cracked_at[parts] = time + life
        log_size = np.log(np.maximum(size, self.part.smallest_size))
        self.first_left[parts] = np.interp(-log_size, -self.log_sizes, self.left)

    def fly(self, start: int, end: int) -> None:
        parts = np.flatnonzero(np.isinf(self.failed_in))
        overload = self._exceeded(np.array([self._intact]))[0]
        if not overload:
            parts = parts[self.cracked_at[parts] < end]
        flown, stretch = np.full(len(parts), float(start)), np.full(len(parts), float(end - start))
        # A pass flies a flight and doubles the stretch, or else at least halves the stretch.
        for _ in range(2 * (end - start) + 64):
            if not len(parts):
                return
            stretch = np.minimum(stretch, end - flown)
            ceiling = self._danger(parts, flown + stretch)
            too_long = (ceiling * stretch > 1) & (stretch > 1)
            with np.errstate(divide="ignore", over="ignore"):
                wait = (
                    np.floor(self.rng.exponential(size=len(parts)) / np.abs(np.log1p(-ceiling))) + 1
                )
            loaded = np.flatnonzero(~too_long & (wait <= stretch))
            flown += np.where(too_long, 0.0, np.minimum(wait, stretch))
            stretch = np.where(too_long, np.ceil(stretch / 4), 2 * stretch)

            # The load of such a flight, as the chance that another flight would exceed it.
            load = ceiling[loaded] * self.rng.random(len(loaded))
            broke = load < self._danger(parts[loaded], flown[loaded])
            self.failed_in[parts[loaded[broke]]] = flown[loaded[broke]]
            self.overloaded[parts[loaded]] = load < overload
            going = np.isinf(self.failed_in[parts]) & (flown < end)
            parts, flown, stretch = parts[going], flown[going], stretch[going]
        raise NoEstimateError("the simulated parts did not reach the end of their interval")

    def inspect(self, time: int) -> Integers:
        parts = np.flatnonzero(np.isinf(self.failed_in) & (self.cracked_at < time))
        log_size = np.interp(self._left_at(parts, np.array(time)), self.left, self.log_sizes)
        detector = self.part.detector
        found = np.exp(log_size) >= detector.detectable_size * (1 - 1e-12)
        if isinstance(pod := detector.detection, LognormalPOD):
            threshold = self.rng.normal(np.log(pod.median_size), pod.log_sd, len(parts))
            return parts[found & (log_size > threshold)]
        return parts[found & (self.rng.random(len(parts)) < pod)]

    @property
    def _intact(self) -> float:
        return (self.part.strength and self.part.strength.intact) or np.inf

    def _left_at(self, parts: Integers, time: Floats) -> Floats:
        grown = self.speed[parts] * np.maximum(time - self.cracked_at[parts], 0.0)
        return self.first_left[parts] - grown

    def _danger(self, parts: Integers, flight: Floats) -> Floats:
        """The chance that a flight's peak load exceeds the strength halfway through this one."""
        cracked = self.cracked_at[parts] < flight
        broken = cracked & (self._left_at(parts, flight) < 0)
        if self.part.strength is None:
            return broken.astype(float)
        floor = self.part.strength.fail_safe or 0.0
        left = self._left_at(parts, flight - 0.5)
        strength = self.strength_factor[parts] * np.interp(left, self.left, self.median_strength)
        strength = np.clip(np.where(left > 0, strength, 0.0), floor, self._intact)
        danger = self._exceeded(np.where(cracked, strength, self._intact))
        return danger if floor else np.where(broken, 1.0, danger)

    def _exceeded(self, stress: Floats) -> Floats:
        loads, finite = self.part.loads, np.isfinite(stress)
        if loads is None:
            return np.zeros(len(stress))
        stress = np.where(finite, stress, 0.0)
        if isinstance(loads, GumbelLoads):
            count = np.exp(np.minimum((loads.location - stress) / loads.scale, 9))
        else:
            x, y = loads.table.x, loads.table.y
            line = interpolate.make_interp_spline(x[y > 0], np.log(y[y > 0]), k=1)
            count = np.exp(np.minimum(line(stress), 9))
            if not y[-1]:
                count = np.where(stress > x[y > 0][-1], np.interp(stress, x, y), count)
        return -np.expm1(-count) * finite


def _flaw_sizes(flaws: EIFSDistribution, count: int, rng: np.random.Generator) -> Floats:
    if isinstance(flaws, FixedEIFS):
        return np.where(rng.random(count) < flaws.probability, flaws.size, 0.0)
    if isinstance(flaws, TwoSizeEIFS):
        small, large = special.ndtri([flaws.probability / 2, flaws.large_probability / 2])
        power = np.log(flaws.large_size / flaws.size) / np.log(large / small)
        return flaws.size * np.abs(rng.standard_normal(count) / small) ** power
    if isinstance(flaws, LognormalEIFS):
        return rng.lognormal(np.log(flaws.median_size), flaws.log_sd, count)
    return flaws.characteristic_size * rng.weibull(flaws.shape, count)
