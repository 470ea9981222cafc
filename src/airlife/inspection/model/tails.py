"""The due list of a fleet whose aircraft each have their own age, severity and history.

A plan is in the time of the tests. An aircraft of severity s has used s times its own age of that.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from airlife.inspection.model.fleet_risks import Flying, judged_risk, risks_on_time
from airlife.inspection.model.minimax.problem import Problem
from airlife.inspection.model.plan import Plan, with_schedule
from airlife.inspection.model.programme import Programme
from airlife.inspection.model.spacing.equal import WHOLE_FROM
from airlife.mechanics.fleet_model import Fleet, Retired
from airlife.stats.arrays import Flags, Floats
from airlife.stats.estimate import Estimate

# An overdue aircraft is inspected now, which is this share of its life after its age.
_AT_ONCE = 1e-9


@dataclass(frozen=True)
class Tails:
    """The aircraft that have not reached their `life`, and have had no crack.

    A crack was found at the equivalent age `found_at`, if any, and may have `halved` the intervals.
    """

    fleet: Fleet
    life: float
    retired: Retired
    followed_plan: bool = False
    found_at: float | None = None
    halved: bool = False


@dataclass(frozen=True)
class DueList:
    """In each aircraft's own time. `due` is NaN where nothing is due before retirement.

    `fleet` has every past inspection that is credited. `ends` are the inspections from now on, just
    on time or at once, filled up with the life. `risk` is that of the fleet under them, at the
    estimate, and `risks` that of each aircraft. `judged_risk` also allows for any margin, early
    inspection and the error of the scatter, but not for that of the means. The rule's own plan had
    `raised_from` inspections, if that was too few.
    """

    fleet: Fleet
    due: Floats
    ends: Floats
    risks: Floats
    risk: Estimate
    judged_risk: float
    raised_from: int | None = None
    judged_error: float = 0.0

    @property
    def overdue(self) -> Flags:
        """Whether each aircraft has flown past its due age."""
        return self.fleet.age > self.due


def plan_for_tails(
    problem: Problem, plan: Plan, tails: Tails, limit: float | None
) -> tuple[Plan, DueList]:
    """The plan and its due list. The plan has more inspections if this fleet needs them."""
    # Only the rule's own plan can have been followed; a denser one starts now.
    fleet = _credited(problem, plan.schedule, tails) if tails.followed_plan else tails.fleet

    def flown(schedule: Floats) -> Floats:
        return _halved(problem, schedule) if tails.halved else schedule

    def judged(schedule: Floats) -> Estimate:
        ends = _inspections(problem, flown(schedule), fleet, tails.life)[1]
        return judged_risk(problem, Flying(fleet, tails.life, flown(schedule), ends))

    risk, schedule, raised_from = judged(plan.schedule), plan.schedule, None
    denser = [each for each in problem.own_schedules if len(each) > len(schedule)]
    is_broken = limit and plan.accepted and risk.value > limit
    if limit and is_broken and (found := _first_within(denser, judged, limit)):
        (schedule, risk), raised_from = found, len(plan.times)
    if raised_from is not None or tails.halved:
        plan = with_schedule(problem, plan, flown(schedule))

    due, ends = _inspections(problem, plan.schedule, fleet, tails.life)
    each, on_time = risks_on_time(problem, Flying(fleet, tails.life, plan.schedule, ends))
    return plan, DueList(fleet, due, ends, each, on_time, risk.value, raised_from, risk.error)


def _first_within(
    schedules: list[Floats], judged: Callable[[Floats], Estimate], limit: float
) -> tuple[Floats, Estimate] | None:
    """The first of these ever denser schedules that keeps the limit, with its risk.

    Dense plans cost the most to judge, and one or two more inspections usually serve, so the
    search strides outwards before it bisects.
    """
    if not schedules:
        return None
    low, high, last = -1, 0, len(schedules) - 1
    while (least := judged(schedules[high])).value > limit:
        if high == last:
            return None
        low, high = high, min(2 * high + 1, last)
    while high - low > 1:
        middle = (low + high) // 2
        risk = judged(schedules[middle])
        low, high, least = (low, middle, risk) if risk.value <= limit else (middle, high, least)
    return schedules[high], least


def _halved(problem: Problem, schedule: Floats) -> Floats:
    """The schedule with an inspection in the middle of each interval; a threshold stays."""
    life, is_programme = problem.service.life, problem.service.early
    marks = schedule if is_programme else np.r_[0.0, schedule, life]
    times = np.union1d(schedule, (marks[1:] + marks[:-1]) / 2)
    return times[: np.searchsorted(times, life) + is_programme]


def _credited(problem: Problem, schedule: Floats, tails: Tails) -> Fleet:
    """The fleet with the inspections that it must have had, if it has followed the schedule."""
    fleet, none = tails.fleet, np.zeros(len(tails.fleet))
    if not (problem.service.early and fleet.has_records):
        new = replace(fleet, age=none, inspections=none[:, None])
        return fleet.having_followed(_inspections(problem, schedule, new, tails.life)[1])
    # Back from the last inspection: the fewest, and the earliest, that the programme allows.
    programme, ages = Programme.of(schedule), fleet.inspections[:, -1] * fleet.severity
    made = [none]
    while (required := ages > programme.threshold).any():
        allowed = np.maximum(programme.starts, ages[:, None] - programme.intervals)
        ages = allowed.min(axis=1) * required
        made.append(ages / fleet.severity)
    return fleet.with_inspections(np.column_stack(made))


def _inspections(
    problem: Problem, schedule: Floats, fleet: Fleet, life: float
) -> tuple[Floats, Floats]:
    """Each aircraft's next due age, and all its inspections from now on."""
    severity, last = fleet.severity, fleet.inspections[:, -1]
    now = fleet.age + _AT_ONCE * life

    def rounded(ages: Floats, after: Floats) -> Floats:
        """Down to a check or a whole number, unless that is no later than the look before."""
        result = ages
        for unit in (1.0 if life >= WHOLE_FROM else None, problem.menu.check_interval):
            if unit:
                lower = np.floor(ages / unit * (1 + 1e-12)) * unit
                result = np.where(lower > after, lower, result)
        return np.where(ages < life, result, life)

    if problem.service.early:
        programme = Programme.of(schedule)

        def following(ages: Floats) -> Floats:
            return rounded(programme.due_after(ages * severity) / severity, ages)

        # An inspection before the threshold never makes the next one due sooner.
        first = rounded(programme.threshold / severity, 0 * last)
        due = np.maximum(first, np.where(last > 0, following(last), 0.0))
        columns = [np.minimum(np.maximum(due, now), life)]
        while columns[-1].min() < life:
            columns.append(following(columns[-1]))
        ends = np.column_stack(columns)
    else:
        own = rounded(np.append(schedule, np.inf) / severity[:, None], np.zeros(1))
        due = np.where(own > last[:, None], own, life).min(axis=1)
        at_once = np.where(due <= fleet.age, now, life)
        ahead = np.where(own > fleet.age[:, None], own, life)
        ends = np.minimum(np.sort(np.column_stack([at_once, ahead])), life)
    return np.where(due < life, due, np.nan), ends
