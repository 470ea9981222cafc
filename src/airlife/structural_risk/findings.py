"""The numbers that a `structural_risk` study states as results."""

import math
from collections.abc import Iterator

from airlife.core.findings import Finding, stated
from airlife.stats.estimate import Estimate
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model.assessment import Assessment
from airlife.structural_risk.model.origins import TwoSizeEIFS
from airlife.structural_risk.model.planning import Plan
from airlife.structural_risk.part_settings import RepairSettings
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.stages import Outcome

_SHARES = ("flaw_share", "initiation_share", "repair_share")
_SFPOF, _CUMULATIVE = "Single-flight risk", "Cumulative risk"
# The last step of a maximum-likelihood fit is below this share of its scale.
_FIT_ERROR = 1e-6


def findings(outcome: Outcome) -> Iterator[Finding]:
    problem, decision = outcome.estimates.problem, outcome.decision
    assessment, plan = decision.assessment, decision.plan
    inspections = tuple(Estimate(flight) for flight in assessment.inspections)
    if plan and problem.inspections is None:
        inspections = plan.inspections

    yield from _initiation_findings(outcome.settings, problem)
    yield from _part_findings(problem)
    yield from _summary("", problem, assessment)
    yield from stated(_CUMULATIVE, "part", failure_probability=assessment.total)
    aircraft = problem.aircraft_risk(assessment.total)
    yield from stated(_CUMULATIVE, "aircraft", failure_probability=aircraft)
    yield from stated(_SFPOF, "part", peak_flight_risk=assessment.worst.peak_sfpof)
    # The peak moves with the inspections, where those come from a search.
    peak, shift = assessment.peak_flight, max((each.error for each in inspections), default=0.0)
    peak_time = problem.time(Estimate(peak.value, peak.error + shift))
    yield from stated(_SFPOF, "", problem.units.time, peak_time=peak_time)
    yield from _interval_findings(problem, assessment, inspections)
    yield from _summary("uninspected", problem, outcome.comparison.uninspected)
    if plan:
        yield from _plan_findings(problem, plan)
    for value, swept in decision.sweep.items():
        yield from _summary(f"sweep {value!r}", outcome.estimates.variants[value], swept)


def _summary(case: str, problem: Problem, assessment: Assessment) -> Iterator[Finding]:
    yield from stated(_CUMULATIVE, case, failure_probability=problem.fleet_risk(assessment.total))
    peak = problem.aircraft_risk(assessment.worst.peak_sfpof)
    yield from stated(_SFPOF, case, peak_flight_risk=peak)
    shares = dict(zip(_SHARES, assessment.shares, strict=False))
    yield from stated("Shares of the risk", case, **shares)


def _interval_findings(
    problem: Problem, assessment: Assessment, inspections: tuple[Estimate, ...]
) -> Iterator[Finding]:
    for index, interval in enumerate(assessment.intervals):
        case, method = str(index + 1), "Inspection and repair"
        peak = problem.aircraft_risk(interval.peak_sfpof)
        yield from stated(_SFPOF, case, interval_peak_risk=peak)
        yield from stated(_CUMULATIVE, case, cumulative_risk=problem.fleet_risk(interval.failed))
        if interval.end < problem.life:
            time = problem.time(inspections[index])
            yield from stated(method, case, problem.units.time, inspection_time=time)
            yield from stated(method, case, cracks_found=problem.fleet_count(interval.found))


def _plan_findings(problem: Problem, plan: Plan) -> Iterator[Finding]:
    method, unit = "Latest inspections", problem.units.time
    yield from stated(method, limit_met=plan.status == "met")
    yield from stated(method, "", unit, limit_holds_to=problem.time(plan.holds_to))
    if plan.status == "met":
        yield from stated(method, planned_inspections=len(plan.inspections))
        for index, flight in enumerate(plan.inspections, start=1):
            yield from stated(method, str(index), unit, planned_time=problem.time(flight))
        yield from _summary("planned", problem, plan.assessment)


def _initiation_findings(settings: Settings, problem: Problem) -> Iterator[Finding]:
    repair = settings.repair if isinstance(settings.repair, RepairSettings) else settings
    cases = {
        "": (problem.part.origins, settings.initiation),
        "repair": (problem.part.repair, repair.initiation),
    }
    for case, (origins, given) in cases.items():
        if origins and (life := origins.initiation) and given:
            error = _FIT_ERROR * life.scale if given.data else 0.0
            yield from stated(
                "Initiation",
                case,
                initiation_location=Estimate(life.location + math.log(problem.units.flight), error),
                initiation_scale=Estimate(life.scale, 0.0 if given.scale else error),
            )


def _part_findings(problem: Problem) -> Iterator[Finding]:
    part, method = problem.part, "Initial flaws"
    yield from stated(method, flawed_share=part.origins.flawed_share)
    if isinstance(eifs := part.origins.flaws, TwoSizeEIFS):
        yield from stated(method, flaw_exponent=eifs.exponent)
        yield from stated(method, "", problem.units.length, flaw_scale=math.exp(eifs.log_scale))
    if part.strength and part.strength.intact:
        yield from stated("Loads", overload_flight_risk=-math.expm1(-part.overload_rate))
