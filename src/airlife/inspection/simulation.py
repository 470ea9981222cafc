"""A plain simulation that draws tests, decides, and flies fleets crack by crack.

Only the rule's table of choices and the parameters of the law are taken from the solver.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from airlife.inspection.model.law import CrackLaw
from airlife.inspection.model.minimax.worst_case import WorstCase
from airlife.inspection.model.service import PodCurve, Service
from airlife.stats.arrays import Flags, Floats, Integers

# Redraws allowed for each aircraft, in search of those that reach the fleet's present age.
_MOST_REDRAWS = 100


class TooFewSurviveError(Exception):
    """Hardly any simulated aircraft reaches the fleet's present age."""


@dataclass(frozen=True)
class World:
    """Fleets flown in this `service`, whose cracks follow the law `truth`."""

    truth: CrackLaw
    service: Service
    rng: np.random.Generator

    def failures(self, times: Floats, fleets: int) -> int:
        """How many of these fleets lose an aircraft under one schedule."""
        ends = np.append(times, self.service.life)
        return self._fly(np.broadcast_to(ends, (fleets, len(ends))), np.ones(fleets))

    def failures_of_rule(self, design: CrackLaw, rule: WorstCase, fleets: int) -> int:
        """Each fleet has tests of its own. The rule's table is in the coordinates of `design`."""
        factors = np.ones(fleets)
        if dof := design.scatter_dof:
            factors = np.sqrt(dof / self.rng.chisquare(dof, fleets))
        # The mean of k normal cracks is one crack with 1/√k of the scatter.
        log_windows, shapes = self._draw(factors / np.sqrt(design.tests))
        paces = (
            design.pace + log_windows - design.log_window - design.slope * (shapes - design.shape)
        )
        chosen = _look_up(rule, paces, shapes)
        longest = max(map(len, rule.schedules), default=0)
        ends = np.full((len(rule.schedules), longest + 1), self.service.life)
        for row, times in zip(ends, rule.schedules, strict=True):
            row[: len(times)] = times
        return self._fly(ends[chosen[chosen >= 0]], factors[chosen >= 0])

    def _draw(self, factors: Floats) -> tuple[Floats, Floats]:
        law, (first, second) = self.truth, self.rng.standard_normal((2, *factors.shape))
        mixed = law.correlation * first + np.sqrt(1 - law.correlation**2) * second
        return (
            law.log_window + factors * law.window_sd * first,
            law.shape + factors * law.shape_sd * mixed,
        )

    def _cracks(self, factors: Floats) -> tuple[Floats, Floats]:
        """The critical times and windows of aircraft that have reached the fleet's age unfound."""
        critical, window = np.empty((2, len(factors)))
        missing, budget = np.arange(len(factors)), _MOST_REDRAWS * max(len(factors), 1000)
        while len(missing):
            if (budget := budget - max(len(missing), 20)) < 0:
                raise TooFewSurviveError
            log_windows, shapes = np.clip(self._draw(factors[missing]), -300, 300)
            window[missing] = np.exp(log_windows)
            critical[missing] = window[missing] * (np.exp(shapes) + self.truth.read_directly)
            gone = critical[missing] <= self.service.age
            for time in self.service.past_inspections:
                gone |= self._finds(np.array(time), critical[missing], window[missing])
            missing = missing[gone]
        return critical, window

    def _finds(self, times: Floats, critical: Floats, window: Floats) -> Flags:
        law, detection = self.truth, self.service.detection
        left = (critical - times) / window
        found = (left > 0) & (left <= 1)
        if isinstance(detection, PodCurve):
            # size^(−μ), or ln(size) if μ = 0, changes in proportion to time.
            power = law.exponent or 1e-7
            start, end = law.detectable_size**-power, law.critical_size**-power
            sizes = (end + left[found] * (start - end)) ** (-1 / power)
            needed = detection.log_sd * special.ndtri(self.rng.random(len(sizes)))
            found[found] = sizes > detection.median_size * np.exp(needed)
        else:
            found[found] = self.rng.random(found.sum()) < detection
        return found

    def _fly(self, ends: Floats, factors: Floats) -> int:
        """`ends[fleet, interval]` finish with the service life."""
        service, fleets = self.service, len(ends)
        critical, window = self._cracks(np.repeat(factors, service.fleet_size))
        fleet = np.repeat(np.arange(fleets), service.fleet_size)
        flying = critical - window < service.life  # the others can neither fail nor be found
        failed, warned = np.zeros((2, fleets), dtype=bool)
        start = np.full(fleets, service.age)
        for end in ends.T:
            critical, window, fleet = critical[flying], window[flying], fleet[flying]
            in_service = start[fleet] < service.life
            found = np.zeros(len(fleet), dtype=bool)
            if service.policy == "halve_intervals":
                middle = (start + end)[fleet] / 2
                found = self._finds(middle, critical, window) & warned[fleet] & in_service
            broken = (critical <= end[fleet]) & ~found
            failed[fleet[broken]] = True
            found |= self._finds(end[fleet], critical, window)
            warned[fleet[found]] = True
            flying = ~found & ~broken & in_service
            if service.policy == "modify_fleet":
                flying &= ~warned[fleet]
            start = end
        return int(failed.sum())


def _look_up(rule: WorstCase, paces: Floats, shapes: Floats) -> Integers:
    """The schedule for each estimate, or −1 for redesign."""
    rows = np.searchsorted((rule.rows[:-1] + rule.rows[1:]) / 2, shapes)
    chosen, steps = np.full(len(paces), -1), rule.steps
    for row in np.unique(steps.row):
        own, estimates = np.flatnonzero(steps.row == row), np.flatnonzero(rows == row)
        step = own[np.maximum(np.searchsorted(steps.low[own], paces[estimates]) - 1, 0)]
        inside = (steps.low[step] < paces[estimates]) & (paces[estimates] <= steps.high[step])
        chosen[estimates[inside]] = steps.schedule[step[inside]]
    return chosen
