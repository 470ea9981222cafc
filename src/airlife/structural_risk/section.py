"""A `structural_risk` study's part of the report."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Heading, Paragraph, Section, Table
from airlife.content.numbers import MISSING, counted, given, labelled, number, up, with_unit
from airlife.core.study import Study
from airlife.structural_risk import description, plots
from airlife.structural_risk.assessment import Assessment, Value
from airlife.structural_risk.cautions import cautions, unmet_limit
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.service import SOURCES
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.stages import (
    Comparison,
    Decision,
    Estimates,
    fleet_count,
    fleet_risk,
)


def describe(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Section:
    settings, problem = study.settings, estimates.problem
    question = "How likely is a failure in any one flight, and over the life of the fleet?"
    if settings.flight_risk_limit:
        question += f" What keeps a flight's risk under {given(settings.flight_risk_limit)}?"
    return Section(
        answer=_answer(settings, problem, decision),
        question=question,
        data=[description.inputs_table(settings, problem), plots.inputs_figure(problem)],
        assumptions=list(description.assumptions(problem)),
        method=description.METHOD,
        comparison=list(_sweep_blocks(settings, estimates, decision)),
        result=list(_result_blocks(settings, problem, comparison, decision)),
        warnings=list(cautions(study, estimates, comparison, decision)),
    )


def _answer(settings: Settings, problem: Problem, decision: Decision) -> str:
    assessment, plan = decision.assessment, decision.plan
    count = len(assessment.inspections)
    planned = plan is not None and problem.inspections is None
    schedule = f"With {counted(count, 'inspection')}" if count else "Without inspection"
    if plan and count and not planned:
        schedule += " at the given times"
    if planned and count:
        schedule = "With these" if plan and plan.outcome == "met" else f"{schedule} until then"
    fleet = counted(problem.fleet_size, "aircraft", "aircraft")
    risks = (
        f"{schedule}, the risk of failure in a single flight peaks at "
        f"{_risk(assessment.worst.peak_risk.any_of(problem.locations))}, and the chance of at "
        f"least one failure in {fleet} over {_time(problem.life, problem)} is "
        f"{_risk(fleet_risk(problem, assessment.total))}."
    )
    if plan is None:
        return risks
    limit, times = given(settings.flight_risk_limit), plan.assessment.inspections
    if plan.outcome != "met":
        verdict = unmet_limit(settings, problem, plan)
    elif times:
        verdict = (
            f"Keeping the risk of a flight under {limit} takes {counted(len(times), 'inspection')}"
            f" placed as late as it allows, the first at {_time(times[0], problem)}."
        )
    else:
        verdict = f"The risk of a flight stays under {limit} with no inspection."
    return f"{verdict} {risks}" if planned else f"{risks} {verdict}"


def _result_blocks(
    settings: Settings, problem: Problem, comparison: Comparison, decision: Decision
) -> Iterator[Block]:
    assessment, plan = decision.assessment, decision.plan
    cases = {"given inspections": assessment} if problem.inspections else {}
    if plan and plan.assessment.inspections:
        name = "latest inspections" if plan.outcome == "met" else "latest inspections (not enough)"
        cases[name] = plan.assessment
    cases["no inspection"] = comparison.uninspected
    yield plots.flight_risk_figure(
        {name: (problem, case) for name, case in cases.items()},
        settings.flight_risk_limit,
        "flight_risk",
        "The risk of failure in a single flight, for an aircraft that begins it",
    )
    yield _summary_table(
        "The risk under each schedule", "Schedule", {n: (problem, a) for n, a in cases.items()}
    )
    if assessment.inspections:
        yield _interval_table(problem, assessment)
    if plan and plan.outcome == "met" and problem.inspections is not None:
        times = "; ".join(given(t * problem.units.flight) for t in plan.assessment.inspections)
        if times:
            yield Paragraph(f"The latest inspections are at {times} {problem.units.time}.")
    yield plots.cumulative_figure(problem, assessment)
    yield Paragraph(
        f"Over the life, the chance of failure is {_risk(assessment.total)} for one part and "
        f"{_risk(assessment.total.any_of(problem.locations))} for one aircraft. "
        + _shares_sentence(assessment)
    )


def _shares_sentence(assessment: Assessment) -> str:
    shares = zip(SOURCES, assessment.shares, strict=False)
    parts = [f"{_percent(share)} from {source}" for source, share in shares if share.value]
    return f"The failures that cracks cause come {', '.join(parts)}." if parts else ""


def _interval_table(problem: Problem, assessment: Assessment) -> Table:
    rows = []
    for index, interval in enumerate(assessment.intervals, start=1):
        inspected, found = interval.end < problem.life, fleet_count(problem, interval.found)
        rows.append(
            (
                str(index) if inspected else "End of life",
                given(interval.end * problem.units.flight),
                _risk(interval.peak_risk.any_of(problem.locations)),
                _risk(fleet_risk(problem, interval.failed)),
                number(found.value, 3, found.error) if inspected else MISSING,
            )
        )
    header = (
        "Inspection",
        labelled("Time", problem.units.time),
        "Peak flight risk before it",
        "Fleet risk so far",
        "Cracks expected in the fleet",
    )
    return Table("The inspections", header, rows)


def _sweep_blocks(settings: Settings, estimates: Estimates, decision: Decision) -> Iterator[Block]:
    if settings.sweep is None:
        return
    parameter = settings.sweep.parameter
    cases = {given(value): (estimates.variants[value], a) for value, a in decision.sweep.items()}
    yield Heading(f"Sweep of {parameter}")
    caption = f"The risk at each value of {parameter}"
    if estimates.problem.inspections is None and decision.plan:
        caption += ", under the inspections planned for the study's own value"
    yield _summary_table(caption, "Value", cases)
    caption = f"The risk of failure in a single flight, for each value of {parameter}"
    yield plots.flight_risk_figure(cases, settings.flight_risk_limit, "sweep", caption)


def _summary_table(caption: str, heading: str, cases: plots.Cases) -> Table:
    rows = [
        (
            name,
            str(len(assessment.inspections)),
            _risk(assessment.worst.peak_risk.any_of(problem.locations)),
            _risk(fleet_risk(problem, assessment.total)),
            _percent(assessment.shares[0]) if assessment.shares else MISSING,
        )
        for name, (problem, assessment) in cases.items()
    ]
    header = (heading, "Inspections", "Peak flight risk", "Fleet risk", "Due to initial flaws")
    return Table(caption, header, rows)


def _risk(risk: Value) -> str:
    if risk.value <= risk.error:
        return f"< {up(risk.value + risk.error, 1)}"
    return up(risk.value, error=risk.error)


def _percent(share: Value) -> str:
    if 0 < share.value < 1e-3:
        return "< 0.1%"
    return f"{number(100 * share.value, 3, 100 * share.error)}%"


def _time(flights: int, problem: Problem) -> str:
    return with_unit(given(flights * problem.units.flight), problem.units.time)
