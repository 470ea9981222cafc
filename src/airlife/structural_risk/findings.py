"""The numbers that a `structural_risk` study states as results."""

import math
from collections.abc import Iterator
from itertools import pairwise

from airlife.core.findings import Finding, stated
from airlife.core.fleet import due_findings
from airlife.stats.estimate import Estimate
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.inputs.sites import FittedFlaws
from airlife.structural_risk.model.assessment import RESOLUTION, Assessment
from airlife.structural_risk.model.origins import TwoSizeEIFS
from airlife.structural_risk.model.part import Location, Part
from airlife.structural_risk.model.planning import Plan
from airlife.structural_risk.model.surprises import SURPRISE_ERROR
from airlife.structural_risk.stages import Decision, Outcome
from airlife.structural_risk.stages.aircraft import InService

_SHARES = ("flaw_share", "initiation_share", "repair_share")
_SFPOF, _CUMULATIVE = "Single-flight risk", "Cumulative risk"
_INSPECTION, _UNCERTAIN = "Inspection and repair", "Uncertain inputs"
# The last step of a maximum-likelihood fit is below this share of its scale.
_FIT_ERROR = 1e-6
# The ends of a flaw law's intervals are read from a grid, to this share of their width.
_INTERVAL_ERROR = 0.02


def findings(outcome: Outcome) -> Iterator[Finding]:
    problem, decision = outcome.estimates.problem, outcome.decision
    assessment, plan = decision.assessment, decision.plan
    inspections = tuple(Estimate(flight) for flight in assessment.inspections)
    if plan and problem.inspections is None:
        inspections = inspections[: assessment.past] + plan.inspections

    for location, reading in zip(problem.locations, problem.readings, strict=True):
        yield from _initiation_findings(problem, location)
        yield from _part_findings(problem, location, reading.flaws)
    yield from _summary("", assessment)
    yield from _location_findings(problem, assessment)
    aircraft = assessment.intervals[-1].aircraft_failed
    yield from stated(_CUMULATIVE, "aircraft", failure_probability=aircraft)
    # The peak moves with the inspections, where those come from a search.
    peak, shift = assessment.peak_flight, max((each.error for each in inspections), default=0.0)
    peak_time = problem.time(Estimate(peak.value, peak.error + shift))
    yield from problem.quantities.stated(_SFPOF, peak_time=peak_time)
    yield from stated(_SFPOF, peak_lincoln_risk=assessment.peak_lincoln)
    yield from _interval_findings(problem, assessment, inspections)
    yield from _summary("uninspected", decision.uninspected)
    if limit := outcome.settings.flight_risk_limit:
        yield from stated(_SFPOF, schedule_keeps_limit=assessment.keeps(limit))
    if plan:
        yield from _plan_findings(problem, plan, outcome.settings.flight_risk_limit)
    for value, swept in decision.sweep.items():
        yield from _summary(f"sweep {value!r}", swept)
    yield from _influence_findings(decision)
    risks = decision.surprises.risks if decision.surprises else {}
    for name, risk in (risks | {"weibull_lives": decision.weibull_peak}).items():
        if risk is not None:
            error = SURPRISE_ERROR * risk + RESOLUTION * problem.structure.parts
            yield from stated("Surprises", name, surprise_risk=Estimate(risk, error))
    if decision.in_service:
        yield from _aircraft_findings(problem, decision.in_service, max(shift, 1.0))


def added_share(factor: Estimate) -> Estimate:
    """The share of a risk that an input's uncertainty adds, from the factor that removes it."""
    return Estimate(1 - factor.value, factor.error)


def band_names(part: Part) -> list[str]:
    """The sizes of each band of finds, in words."""
    edges = [f"{size:.6g}" for size in part.size_bands()]
    if not edges:
        return ["any size"]
    between = (f"{low} to {high}" for low, high in pairwise(edges))
    return [f"up to {edges[0]}", *between, f"over {edges[-1]}"]


def fleet_finds(problem: Problem, index: int, chance: Estimate) -> Estimate:
    """The finds expected in the fleet at the location of this number, from one part's chance."""
    parts = problem.structure.fleet_size * problem.locations[index].count
    return Estimate(parts * chance.value, parts * chance.error)


def _case(*words: str) -> str:
    return ", ".join(filter(None, words))


def _named(location: Location) -> str:
    return f"location {location.name}" if location.name else ""


def _summary(case: str, assessment: Assessment) -> Iterator[Finding]:
    yield from stated(_CUMULATIVE, case, failure_probability=assessment.total)
    yield from stated(_SFPOF, case, peak_flight_risk=assessment.peak)
    shares = dict(zip(_SHARES, assessment.shares, strict=False))
    yield from stated("Shares of the risk", case, **shares)


def _location_findings(problem: Problem, assessment: Assessment) -> Iterator[Finding]:
    for index, location in enumerate(problem.locations):
        case, total = _case(_named(location), "part"), assessment.intervals[-1].parts[index].failed
        yield from stated(_CUMULATIVE, case, failure_probability=total)
        yield from stated(_SFPOF, case, peak_flight_risk=assessment.worst.parts[index].sfpof)
        if problem.unlike and assessment.location_shares:
            share = assessment.location_shares[index]
            yield from stated("Shares of the risk", _named(location), location_share=share)


def _interval_findings(
    problem: Problem, assessment: Assessment, inspections: tuple[Estimate, ...]
) -> Iterator[Finding]:
    stated = problem.quantities.stated
    for index, interval in enumerate(assessment.intervals):
        case = str(index + 1)
        yield from stated(_SFPOF, case, interval_peak_risk=interval.peak_sfpof)
        yield from stated(_SFPOF, case, interval_lincoln_risk=interval.lincoln)
        yield from stated(_CUMULATIVE, case, cumulative_risk=interval.failed)
        if interval.end == problem.life:
            continue
        time = problem.time(inspections[index])
        yield from stated(_INSPECTION, case, inspection_time=time)
        if index == assessment.past:
            yield from stated(_INSPECTION, next_inspection=time)
        yield from stated(_INSPECTION, case, cracks_found=interval.found)
        for number, (location, own) in enumerate(
            zip(problem.locations, interval.parts, strict=True)
        ):
            for band, chance in zip(band_names(location.part), own.found_by_size, strict=True):
                found = fleet_finds(problem, number, chance)
                yield from stated(
                    _INSPECTION, _case(case, _named(location), band), cracks_of_size=found
                )


def _plan_findings(problem: Problem, plan: Plan, limit: float | None) -> Iterator[Finding]:
    method, stated = "Latest inspections", problem.quantities.stated
    yield from stated(method, limit_met=plan.status == "met" and plan.assessment.keeps(limit or 1))
    yield from stated(method, limit_holds_to=problem.time(plan.holds_to))
    if plan.status == "met":
        yield from stated(method, planned_inspections=len(plan.inspections))
        for index, flight in enumerate(plan.inspections, start=1):
            yield from stated(method, str(index), planned_time=problem.time(flight))
        yield from _summary("planned", plan.assessment)
    times = {"threshold": plan.threshold, "repeat_interval": plan.repeat}
    yield from stated("Threshold and repeat interval", **times)


def _influence_findings(decision: Decision) -> Iterator[Finding]:
    if plug_in := decision.plug_in:
        peak = plug_in.worst.peak_sfpof
        yield from stated(
            _UNCERTAIN, "plug-in", failure_probability=plug_in.total, peak_flight_risk=peak
        )
    for source, factors in decision.without_doubt.items():
        yield from stated(
            _UNCERTAIN,
            source,
            uncertainty_share=added_share(factors.total),
            peak_uncertainty_share=added_share(factors.peak),
        )
    for change, factors in decision.sensitivities.items():
        yield from stated(
            "Sensitivity", change, risk_factor=factors.total, peak_risk_factor=factors.peak
        )


def _aircraft_findings(problem: Problem, in_service: InService, shift: float) -> Iterator[Finding]:
    """`shift` is the error of the schedule's flights."""
    method, stated = "Aircraft in service", problem.quantities.stated
    fleet, outlook = in_service.fleet, in_service.outlook
    yield from stated(method, coming_risk=outlook.years[-1])
    for year, risk in enumerate(outlook.years, start=1):
        yield from stated(method, f"year {year}", coming_risk=risk)
    for index, tail in enumerate(fleet.tails):
        flight = int(outlook.inspections[index, 0, 0])
        yield from stated(
            method,
            f"tail {tail}",
            coming_risk=Estimate(*outlook.failed[index].tolist()),
            flight_risk=Estimate(*outlook.sfpof[index].tolist()),
            peak_flight_risk=Estimate(*outlook.peak[index].tolist()),
            next_inspection=problem.time(Estimate(flight, shift)) if flight else None,
        )
    error = shift * problem.severity * problem.units.flight
    yield from due_findings(method, fleet, in_service.due(problem), problem.units.time, error)


def _initiation_findings(problem: Problem, location: Location) -> Iterator[Finding]:
    part = location.part
    makes = {"": part}
    for number, repair in enumerate(part.repairs, start=1):
        if repair.becomes != "perfect":
            make = repair.becomes if isinstance(repair.becomes, Part) else part
            makes["repair" if len(part.repairs) == 1 else f"repair {number}"] = make
    for name, make in makes.items():
        if life := make.origins.initiation:
            error = _FIT_ERROR * life.scale if life.doubt else 0.0
            scale_known = not life.doubt or problem.lives[life.doubt.source].scale_known
            yield from stated(
                "Initiation",
                _case(_named(location), name),
                initiation_location=Estimate(life.location + math.log(problem.units.flight), error),
                initiation_scale=Estimate(life.scale, 0.0 if scale_known else error),
            )


def _part_findings(
    problem: Problem, location: Location, flaws: FittedFlaws | None
) -> Iterator[Finding]:
    part, method, case = location.part, "Initial flaws", _named(location)
    stated = problem.quantities.stated
    yield from stated(method, case, flawed_share=part.origins.flawed_share)
    if isinstance(eifs := part.origins.flaws, TwoSizeEIFS):
        yield from stated(method, case, flaw_exponent=eifs.exponent)
        yield from stated(method, case, flaw_scale=math.exp(eifs.log_scale))
    if part.strength and part.strength.intact:
        yield from stated("Loads", case, overload_flight_risk=-math.expm1(-part.overload_rate))
    if flaws is None:
        return
    fit, method = flaws.fit, "Flaws from findings"
    low, high = _ends(fit.location_interval)
    sizes = {"flaw_size": fit.location, "flaw_size_low": low, "flaw_size_high": high}
    for quantity, log in sizes.items():
        size = Estimate(math.exp(log.value), math.exp(log.value) * log.error)
        yield from stated(method, case, **{quantity: size})
    yield from stated(method, case, flaw_log_scale=fit.scale)
    if fit.oddest:
        chance = Estimate(fit.oddest.chance, 0.1 * fit.oddest.chance)
        yield from stated(method, case, oddest_find_chance=chance)
    if fit.scale_interval:
        low, high = _ends(fit.scale_interval)
        yield from stated(method, case, flaw_log_scale_low=low, flaw_log_scale_high=high)


def _ends(interval: tuple[float, float]) -> list[Estimate]:
    return [Estimate(end, _INTERVAL_ERROR * (interval[1] - interval[0])) for end in interval]
