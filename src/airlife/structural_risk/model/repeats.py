"""A threshold and a repeat interval, in round numbers, that hold if inspections are made early."""

import bisect
import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

from airlife.stats.estimate import Estimate
from airlife.structural_risk.model.assessment import TOLERANCE, assess
from airlife.structural_risk.model.planning import Plan, Status, last_safe_flight
from airlife.structural_risk.model.scan import scan
from airlife.structural_risk.model.service import Solver

# Each inspection may come early by this share of the interval.
EARLY = 0.1
# An earlier threshold can allow a longer interval, and so fewer inspections.
_THRESHOLD_SHARES = (1.0, 0.9, 0.8)
_ATTEMPTS = 8
_ROUNDING = 1e-9


def plan_repeats(
    solver: Solver, limit: float, most: int, step: float | None, flight: float
) -> Plan:
    """The fewest inspections found, at the longest interval. `flight` is the length of one.

    Times are multiples of `step`, or else have two significant digits.
    """
    past, life = solver.structure.past, solver.life
    search = _Search(solver, limit * (1 - TOLERANCE), step, flight)
    safe = last_safe_flight(solver.service(0, past), life, search.aim)
    unplanned = assess(solver, past)
    if safe == life and unplanned.keeps(limit):
        return Plan("met", Estimate(life), (), unplanned)

    thresholds = search.thresholds(min(safe, life - 1))
    # Most intervals peak at their ends, so the flights between are searched only if need be.
    for scanned in (False, True):
        if (best := search.fewest(thresholds, most, scanned)) is None:
            break
        threshold, longest = best
        shorter = [each for each in search.intervals(threshold, most) if each <= longest]
        for interval in shorter[::-1][: _ATTEMPTS if scanned else 2]:
            due = search.due(threshold, interval)
            assessment = assess(solver, (*past, *due))
            if assessment.keeps(limit) and search.confirms(threshold, interval, assessment.rule):
                inspections = tuple(Estimate(each) for each in due)
                repeat = interval if len(due) > 1 else None
                return Plan("met", Estimate(life), inspections, assessment, threshold, repeat)
    status: Status = "too many inspections" if thresholds else "inspection does not help"
    return Plan(status if safe else "first flight", Estimate(safe, 1), (), unplanned)


@dataclass(frozen=True)
class _Search:
    """Thresholds and intervals are in the study's unit of time."""

    solver: Solver
    aim: float
    step: float | None
    flight: float

    @property
    def _last(self) -> int:
        return max(self.solver.structure.past, default=0)

    def thresholds(self, safe: int) -> list[float]:
        start = self._last * self.flight
        found: list[float] = []
        for share in _THRESHOLD_SHARES:
            latest = start + share * (safe * self.flight - start)
            found += self._round(start + self.flight, latest)[-1:]
        return list(dict.fromkeys(found))

    def intervals(self, threshold: float, most: int) -> list[float]:
        """From the shortest that needs at most so many inspections, to one that needs no repeat."""
        if most < 1:
            return []
        left = self.solver.life * self.flight - threshold
        times = self._round(max(left / most, 2 * self.flight), 1.1 * left + (self.step or 0))
        return times[: bisect.bisect_left(times, left) + 1]

    def due(self, threshold: float, interval: float) -> list[int]:
        count = math.ceil((self.solver.life * self.flight - threshold) / interval - _ROUNDING)
        times = (threshold + index * interval for index in range(count))
        return [math.floor(time / self.flight + _ROUNDING) for time in times]

    def fewest(
        self, thresholds: list[float], most: int, scanned: bool
    ) -> tuple[float, float] | None:
        """The threshold that needs the fewest inspections, and its longest interval."""
        best = None
        for threshold in thresholds:
            intervals, fails = (
                self.intervals(threshold, most),
                partial(self._fails, scanned, threshold),
            )
            if intervals and not fails(intervals[0]):
                best = threshold, intervals[bisect.bisect(intervals, False, lo=1, key=fails) - 1]
                most = len(self.due(*best)) - 1
        return best

    def _fails(self, scanned: bool, threshold: float, interval: float) -> bool:
        due = self.due(threshold, interval)
        return not self._keeps(self._early(due, interval), due, 0, scanned)

    def confirms(self, threshold: float, interval: float, rule: int) -> bool:
        """Also for an operator who is always early, and counts each interval from the last."""
        due = self.due(threshold, interval)
        early = self._early(due, interval)
        if not self._keeps(early, due, rule, scanned=True):
            return False
        whole = math.floor(interval / self.flight)
        drifting = range(early[0], self.solver.life, max(1, whole - (due[0] - early[0])))
        made = [each for each in drifting if each == early[0] or len(due) > 1]
        return self._keeps(made, [due[0], *(each + whole for each in made[:-1])], rule - 1, False)

    def _early(self, due: list[int], interval: float) -> list[int]:
        margin = math.floor(EARLY * min(interval / self.flight, due[0] - self._last))
        return [each - margin for each in due]

    def _keeps(self, made: Sequence[int], due: Sequence[int], rule: int, scanned: bool) -> bool:
        """Each inspection finds as little as when it is `made`, and comes only when `due`."""
        life = self.solver.life
        service = self.solver.service(rule, self.solver.structure.past)
        for index, end in enumerate((*due, life)):
            end = min(end, life)
            moments = scan(service, end, self.aim) if scanned else [service.at(end)]
            if max(moment.sfpof for moment in moments) > self.aim:
                return False
            if index < len(made):
                service.inspect(made[index])
        return True

    def _round(self, low: float, high: float) -> list[float]:
        if high < low:
            return []
        low, high = low * (1 - _ROUNDING), high * (1 + _ROUNDING)
        if self.step:
            counts = range(math.ceil(low / self.step), math.floor(high / self.step) + 1)
            return [count * self.step for count in counts]
        powers = range(math.floor(math.log10(low)) - 1, math.floor(math.log10(high)))
        times = (float(f"{digits}e{power}") for power in powers for digits in range(10, 100))
        return [time for time in times if low <= time <= high]
