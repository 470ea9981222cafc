"""A fleet whose aircraft each have their own age, severity and last inspection.

A plan is in the time of the tests. An aircraft of severity s has used s times its own age of that.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from airlife.inspection.model.early import latest_chance_pieces
from airlife.inspection.model.fates import fates_from, normal_masses
from airlife.inspection.model.minimax.problem import Problem
from airlife.inspection.model.pieces import cut_pieces
from airlife.inspection.model.plan import Plan, with_schedule
from airlife.inspection.model.programme import Programme
from airlife.inspection.model.risk import Evaluator
from airlife.inspection.model.service import Histories
from airlife.inspection.model.spacing.equal import WHOLE_FROM
from airlife.stats.arrays import Flags, Floats
from airlife.stats.estimate import Estimate

_BLOCK = 400_000
# An overdue aircraft is inspected now, which is this share of its life after its age.
_AT_ONCE = 1e-9


@dataclass(frozen=True)
class Tails:
    """The aircraft that have not reached their `life`. NaN or "" stands for what is not known.

    `flown_on` counts the readings that were brought forward to the latest date.
    """

    names: tuple[str, ...]
    age: Floats
    severity: Floats
    last_inspection: Floats
    usage: Floats
    dates: tuple[str, ...]
    life: float
    retired: tuple[str, ...] = ()
    flown_on: int = 0


@dataclass(frozen=True)
class DueList:
    """In each aircraft's own time. `due` is NaN where nothing is due before retirement.

    `ends` are the inspections from now on, just on time or at once, filled up with the life.
    `risk` is that of the fleet under them, at the estimate, and `risks` that of each aircraft.
    `judged_risk` also allows for all that the rule does: the margin, early inspection and the
    error of the scatter. The rule's own plan had `raised_from` inspections, if that was too few.
    """

    due: Floats
    overdue: Flags
    ends: Floats
    risks: Floats
    risk: Estimate
    judged_risk: float
    raised_from: int | None = None


def plan_for_tails(
    problem: Problem, plan: Plan, tails: Tails, limit: float | None
) -> tuple[Plan, DueList]:
    """The rule's plan; or one of more inspections, if only that keeps this fleet's limit."""
    judged, raised_from = _judged(problem, plan.schedule, tails), None
    denser = [each for each in problem.own_schedules if len(each) > len(plan.schedule)]
    if limit and plan.accepted and judged > limit and denser:
        # Dense plans cost the most to judge, and one or two more inspections usually serve.
        low, high = -1, 0
        while (least := _judged(problem, denser[high], tails)) > limit and high < len(denser) - 1:
            low, high = high, min(2 * high + 1, len(denser) - 1)
        while least <= limit and high - low > 1:
            middle = (low + high) // 2
            risk = _judged(problem, denser[middle], tails)
            low, high, least = (low, middle, risk) if risk <= limit else (middle, high, least)
        if least <= limit:
            raised_from, judged = len(plan.times), least
            plan = with_schedule(problem, plan, denser[high])

    due, ends = _inspections(problem, plan.schedule, tails)
    on_time = replace(problem.service, window_kept=1.0, early=False)
    finest, weights = 4.0 if problem.law.has_random_shape else 9.0, on_time.curve_weights
    fine, coarse = (
        _risks([Evaluator(problem.law, on_time, fineness=fineness)], plan.schedule, tails, ends)[0]
        for fineness in (finest, finest / 4)
    )
    risk, rougher = (float(weights @ _any_fails(each)) for each in (fine, coarse))
    estimate = Estimate(risk, abs(risk - rougher))
    return plan, DueList(due, tails.age > due, ends, weights @ fine, estimate, judged, raised_from)


def _judged(problem: Problem, schedule: Floats, tails: Tails) -> float:
    ends, weights = _inspections(problem, schedule, tails)[1], problem.service.curve_weights
    if problem.law.has_random_shape:
        risks = np.concatenate([_risks([e], schedule, tails, ends) for e in problem.evaluators()])
    else:
        risks = _risks(problem.evaluators(4.0), schedule, tails, ends)
    return float(problem.judged(_any_fails(risks) @ weights))


def _any_fails(risks: Floats) -> Floats:
    return -np.expm1(np.log1p(-np.minimum(risks, 1 - 2**-53)).sum(axis=-1))


def _inspections(problem: Problem, schedule: Floats, tails: Tails) -> tuple[Floats, Floats]:
    """Each aircraft's next due age, and all its inspections from now on."""
    severity, last = tails.severity, np.nan_to_num(tails.last_inspection)
    now = tails.age + _AT_ONCE * tails.life

    def rounded(ages: Floats, after: Floats) -> Floats:
        """Down to a check or a whole number, unless that is no later than the look before."""
        result = ages
        for unit in (1.0 if tails.life >= WHOLE_FROM else None, problem.menu.check_interval):
            if unit:
                lower = np.floor(ages / unit * (1 + 1e-12)) * unit
                result = np.where(lower > after, lower, result)
        return np.where(ages < tails.life, result, tails.life)

    if problem.service.early:
        programme = Programme.of(schedule)

        def following(ages: Floats) -> Floats:
            return rounded(programme.due_after(ages * severity) / severity, ages)

        first = rounded(programme.threshold / severity, 0 * last)
        due = np.where(last > 0, following(last), first)
        columns = [np.minimum(np.maximum(due, now), tails.life)]
        while columns[-1].min() < tails.life:
            columns.append(following(columns[-1]))
        ends = np.column_stack(columns)
    else:
        own = rounded(np.append(schedule, np.inf) / severity[:, None], np.zeros(1))
        due = np.where(own > last[:, None], own, tails.life).min(axis=1)
        at_once = np.where(due <= tails.age, now, tails.life)
        ahead = np.where(own > tails.age[:, None], own, tails.life)
        ends = np.minimum(np.sort(np.column_stack([at_once, ahead])), tails.life)
    return np.where(due < tails.life, due, np.nan), ends


def _risks(evaluators: Sequence[Evaluator], schedule: Floats, tails: Tails, ends: Floats) -> Floats:
    """For each evaluator, curve of detection and aircraft, given that it is sound so far.

    The evaluators must share their nodes of shape, so that one set of pieces serves them all.
    """
    law, service, fineness = evaluators[0].law, evaluators[0].service, evaluators[0].fineness
    nodes, weights = evaluators[0].shape_nodes(np.array([law.shape]))
    centres = law.pace + law.life_offset(nodes)
    spreads = law.pace_sd * np.array([[each.factor] for each in evaluators])
    looks = (ends < tails.life).sum(axis=1) + 1
    cost = len(nodes) * int(looks.max()) * (1 if service.is_certain else int(looks.max()))
    size = max(1, _BLOCK // (cost * (20 if service.has_curve else 2)))
    risks = np.empty((len(evaluators), len(service.curve_weights), len(ends)))
    order = np.argsort(looks)
    for rows in np.array_split(order, -(-len(order) // size)):
        severity = tails.severity[rows, None]
        age, past = tails.age[rows, None], np.nan_to_num(tails.last_inspection[rows, None])
        own = Histories(age * severity, tails.life * severity, past * severity)
        times = ends[rows, : looks[rows].max()] * severity
        if service.early:
            programmes = [schedule] * len(rows)
            pieces = latest_chance_pieces(
                law, service, programmes, nodes, fineness, own, times[:, :1]
            )
        else:
            pieces = cut_pieces(law, service, times, nodes, "total", fineness, own)
        scores = (pieces.edges - centres[:, None])[:, :, None] / spreads
        masses = weights.T[..., None] * normal_masses(scores)
        sums = (masses @ pieces.chances).sum(axis=1).reshape(len(rows), len(evaluators), -1, 2)
        risks[..., rows] = np.moveaxis(fates_from(sums, times, "total").failed[..., 0], 0, -1)
    return risks
