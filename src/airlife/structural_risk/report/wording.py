"""The answer, assumptions and methods of a `structural_risk` study, in words."""

from collections.abc import Iterator

from airlife.content.numbers import counted, given, number, up, with_unit
from airlife.stats.estimate import Estimate
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model.assessment import LEAST_ERROR, Assessment
from airlife.structural_risk.model.independence import any_of
from airlife.structural_risk.model.planning import Plan
from airlife.structural_risk.model.service import SOURCES
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.stages import Decision

METHOD = (
    "Initial flaws, initiation, growth, fail-safe strength, inspection and repair: Whittaker and "
    "Saunders (1976), sections 5.1 and 5.2. They simulate the model; here it is integrated.",
    "The risk of a flight, or single-flight probability of failure (SFPOF), is the chance of "
    "failure in it for a part that began it. It is an integral over the start of the crack, its "
    "rate and the part's strength, in which each crack is weighted by its chance of having "
    "survived every load and escaped every inspection.",
    "Every stated risk is computed by two quadrature rules. Its error is their difference, and "
    f"at least {LEAST_ERROR:.1%} of a part's risk.",
)


def answer(settings: Settings, problem: Problem, decision: Decision) -> str:
    assessment, plan = decision.assessment, decision.plan
    count = len(assessment.inspections)
    planned = plan is not None and problem.inspections is None
    schedule = f"With {counted(count, 'inspection')}" if count else "Without inspection"
    if plan and count and not planned:
        schedule += " at the given times"
    if planned and count:
        schedule = "With these" if plan and plan.status == "met" else f"{schedule} until then"
    fleet = counted(problem.fleet_size, "aircraft", "aircraft")
    risks = (
        f"{schedule}, the risk of failure in a single flight peaks at "
        f"{risk_text(problem.aircraft_risk(assessment.worst.peak_sfpof))}, and the chance of at "
        f"least one failure in {fleet} over {_time(problem.life, problem)} is "
        f"{risk_text(problem.fleet_risk(assessment.total))}."
    )
    if plan is None:
        return risks
    limit, times = given(settings.flight_risk_limit), plan.assessment.inspections
    if plan.status != "met":
        verdict = unmet_limit(settings, problem, plan)
    elif times:
        verdict = (
            f"Keeping the risk of a flight under {limit} takes {counted(len(times), 'inspection')}"
            f" placed as late as it allows, the first at {_time(times[0], problem)}."
        )
    else:
        verdict = f"The risk of a flight stays under {limit} with no inspection."
    return f"{verdict} {risks}" if planned else f"{risks} {verdict}"


def unmet_limit(settings: Settings, problem: Problem, plan: Plan) -> str:
    limit = given(settings.flight_risk_limit)
    if plan.status == "first flight":
        first = up(any_of(plan.assessment.sfpof[0], problem.locations), 2)
        return (
            f"No inspections can keep the risk of a flight under {limit}: that of the first flight "
            f"is already about {first}."
        )
    time = with_unit(given(problem.time(plan.holds_to).value), problem.units.time)
    if plan.status == "too many inspections":
        cause = f"it would take more than {counted(settings.max_inspections, 'inspection')}"
    elif settings.inspection_step:
        cause = "the limit is passed again before the next inspection_step"
    else:
        cause = "an inspection no longer brings the next flight under it"
    return (
        f"The latest inspections cannot keep the risk of a flight under {limit} beyond {time}: "
        f"{cause}."
    )


def shares_sentence(assessment: Assessment) -> str:
    shares = zip(SOURCES, assessment.shares, strict=False)
    parts = [f"{percent(share)} from {source}" for source, share in shares if share.value]
    return f"The failures that cracks cause come {', '.join(parts)}." if parts else ""


def assumptions(problem: Problem) -> Iterator[str]:
    part = problem.part
    yield "The inputs are taken as known: the risk allows for scatter, not for doubt about them."
    yield (
        "A part has one crack. Its start, its growth rate and the part's strength are independent, "
        "and rate and strength keep their place in the scatter for life."
    )
    if part.origins.flaws and part.origins.initiation:
        size = with_unit(given(part.origins.smallest_crack), problem.units.length)
        yield f"A flaw of at least {size} grows at once. Only the other parts await initiation."
    if part.strength is None:
        yield "A part fails when its crack reaches the critical size, and never before."
    else:
        yield "The peak loads of flights are independent, and do not retard or speed the crack."
        if part.strength.intact is None:
            yield "A part without a crack never fails, since no intact strength is given."
    yield (
        "Each inspection follows the last whole flight before its time, and is independent of "
        "the others. A crack that is found is repaired at once; no other part is affected."
    )
    if problem.parts > 1:
        yield (
            "Parts fail independently. Loads that they share would make at least one failure "
            "less likely; cracks that weaken their neighbours are not covered."
        )


def risk_text(risk: Estimate) -> str:
    if risk.value <= risk.error:
        return f"< {up(risk.value + risk.error, 1)}"
    return up(risk.value, error=risk.error)


def percent(share: Estimate) -> str:
    if 0 < share.value < 1e-3:
        return "< 0.1%"
    return f"{number(100 * share.value, 3, 100 * share.error)}%"


def _time(flights: int, problem: Problem) -> str:
    return with_unit(given(flights * problem.units.flight), problem.units.time)
