"""The stages of a `structural_risk` study."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from airlife.core.findings import Finding
from airlife.core.study import Study
from airlife.errors import AirlifeError
from airlife.structural_risk.assessment import Assessment, Value, assess
from airlife.structural_risk.inputs import Problem, read_problem
from airlife.structural_risk.origins import TwoSizeFlaws
from airlife.structural_risk.planning import Plan, plan_inspections
from airlife.structural_risk.service import any_of
from airlife.structural_risk.settings import Settings

_SHARES = ("flaw_share", "initiation_share", "repair_share")


@dataclass(frozen=True)
class Estimates:
    """`variants` holds the problem at each value of the sweep."""

    problem: Problem
    variants: dict[float, Problem]


@dataclass(frozen=True)
class Comparison:
    uninspected: Assessment


@dataclass(frozen=True)
class Decision:
    """`assessment` is of the given schedule, or else of the planned one, or else of none."""

    assessment: Assessment
    plan: Plan | None
    sweep: dict[float, Assessment]


def estimate(study: Study[Settings]) -> Estimates:
    settings = study.settings
    problem, variants = read_problem(settings, study.datasets), {}
    for value in settings.sweep.values if settings.sweep else ():
        try:
            variants[value] = read_problem(settings.swept(value), study.datasets)
        except AirlifeError as failure:
            raise type(failure)(f"sweep.values: at {value:g}, {failure}") from None
    return Estimates(problem, variants)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    return Comparison(assess(estimates.problem.part, (), estimates.problem.life))


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, problem = study.settings, estimates.problem
    plan = None
    if settings.flight_risk_limit:
        limit = any_of(settings.flight_risk_limit, 1 / problem.locations)
        step = max(1.0, (settings.inspection_step or 0.0) / problem.units.flight)
        plan = plan_inspections(problem.part, problem.life, limit, settings.max_inspections, step)

    assessment = comparison.uninspected
    if problem.inspections:
        assessment = assess(problem.part, problem.inspections, problem.life)
    elif plan and problem.inspections is None:
        assessment = plan.assessment

    sweep = dict.fromkeys(estimates.variants, assessment)
    for value, variant in estimates.variants.items():
        if settings.swept(value) != settings.model_copy(update={"sweep": None}):
            times = variant.inspections
            if times is None:
                times = _same_times(assessment.inspections, problem, variant)
            sweep[value] = assess(
                variant.part, [t for t in times if t < variant.life], variant.life
            )
    return Decision(assessment, plan, sweep)


def _same_times(
    inspections: tuple[int, ...], problem: Problem, variant: Problem
) -> tuple[int, ...]:
    """The variant's flights at these times, since a sweep can change the length of a flight."""
    ratio = problem.units.flight / variant.units.flight
    return tuple(sorted({int(flight * ratio + 1e-9) for flight in inspections} - {0}))


def findings(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    problem, assessment = estimates.problem, decision.assessment
    yield from _input_findings(problem)
    yield from _summary("", problem, assessment)
    yield _finding("failure_probability", "part", assessment.total, "Cumulative risk")
    aircraft = assessment.total.any_of(problem.locations)
    yield _finding("failure_probability", "aircraft", aircraft, "Cumulative risk")
    yield _finding("peak_flight_risk", "part", assessment.worst.peak_risk, "Single-flight risk")
    yield _time("peak_time", "", assessment.worst.peak_flight, problem, "Single-flight risk")
    yield from _interval_findings(problem, assessment)
    yield from _summary("uninspected", problem, comparison.uninspected)
    if decision.plan:
        yield from _plan_findings(problem, decision.plan)
    for value, swept in decision.sweep.items():
        yield from _summary(f"sweep {value!r}", estimates.variants[value], swept)


def fleet_risk(problem: Problem, chance: Value) -> Value:
    return chance.any_of(problem.locations * problem.fleet_size)


def fleet_count(problem: Problem, chance: Value) -> Value:
    parts = problem.locations * problem.fleet_size
    return Value(parts * chance.value, parts * chance.error)


def _summary(case: str, problem: Problem, assessment: Assessment) -> Iterator[Finding]:
    total = fleet_risk(problem, assessment.total)
    yield _finding("failure_probability", case, total, "Cumulative risk")
    peak = assessment.worst.peak_risk.any_of(problem.locations)
    yield _finding("peak_flight_risk", case, peak, "Single-flight risk")
    for quantity, share in zip(_SHARES, assessment.shares, strict=False):
        yield _finding(quantity, case, share, "Shares of the risk")


def _interval_findings(problem: Problem, assessment: Assessment) -> Iterator[Finding]:
    for index, interval in enumerate(assessment.intervals, start=1):
        case = str(index)
        peak = interval.peak_risk.any_of(problem.locations)
        yield _finding("interval_peak_risk", case, peak, "Single-flight risk")
        so_far = fleet_risk(problem, interval.failed)
        yield _finding("cumulative_risk", case, so_far, "Cumulative risk")
        if interval.end < problem.life:
            yield _time("inspection_time", case, interval.end, problem, "Inspection and repair")
            found = fleet_count(problem, interval.found)
            yield _finding("cracks_found", case, found, "Inspection and repair")


def _plan_findings(problem: Problem, plan: Plan) -> Iterator[Finding]:
    method = "Latest inspections"
    yield Finding(quantity="limit_met", value=plan.outcome == "met", method=method)
    yield _time("limit_holds_to", "", plan.holds_to, problem, method)
    if plan.outcome == "met":
        times = plan.assessment.inspections
        yield Finding(quantity="planned_inspections", value=len(times), method=method)
        for index, flight in enumerate(times, start=1):
            yield _time("planned_time", str(index), flight, problem, method)
        yield from _summary("planned", problem, plan.assessment)


def _input_findings(problem: Problem) -> Iterator[Finding]:
    part = problem.part
    for case, origins in {"": part.origins, "repair": part.repair}.items():
        if origins and origins.initiation:
            location = origins.initiation.location + np.log(problem.units.flight)
            for name, value in {"location": location, "scale": origins.initiation.scale}.items():
                yield Finding(
                    quantity=f"initiation_{name}", case=case, value=value, method="Initiation"
                )
    yield Finding(quantity="flawed_share", value=part.origins.flawed_share, method="Initial flaws")
    if isinstance(flaws := part.origins.flaws, TwoSizeFlaws):
        yield Finding(quantity="flaw_exponent", value=flaws.exponent, method="Initial flaws")
        scale, unit = np.exp(flaws.log_scale), problem.units.length
        yield Finding(quantity="flaw_scale", value=scale, unit=unit, method="Initial flaws")
    if part.strength and part.strength.intact:
        overload = -np.expm1(-part.overload_rate)
        yield Finding(quantity="overload_flight_risk", value=overload, method="Loads")


def _finding(quantity: str, case: str, figure: Value, method: str) -> Finding:
    return Finding(
        quantity=quantity, case=case, value=figure.value, error=figure.error, method=method
    )


def _time(quantity: str, case: str, flights: int, problem: Problem, method: str) -> Finding:
    time = flights * problem.units.flight
    return Finding(quantity=quantity, case=case, value=time, unit=problem.units.time, method=method)
