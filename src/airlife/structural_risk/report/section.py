"""A `structural_risk` study's part of the report."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Heading, Paragraph, Section
from airlife.content.numbers import given
from airlife.structural_risk.report import plots, tables, wording
from airlife.structural_risk.report.inputs_table import inputs_table
from airlife.structural_risk.report.warnings import warnings
from airlife.structural_risk.stages import Outcome


def describe(outcome: Outcome) -> Section:
    settings, problem = outcome.settings, outcome.estimates.problem
    question = "How likely is a failure in any one flight, and over the life of the fleet?"
    if settings.flight_risk_limit:
        question += f" What keeps a flight's risk under {given(settings.flight_risk_limit)}?"
    return Section(
        answer=wording.answer(settings, problem, outcome.decision),
        question=question,
        data=[inputs_table(settings, problem), plots.inputs_figure(problem)],
        assumptions=list(wording.assumptions(problem)),
        method=wording.METHOD,
        comparison=list(_sweep_blocks(outcome)),
        result=list(_result_blocks(outcome)),
        warnings=list(warnings(outcome)),
    )


def _result_blocks(outcome: Outcome) -> Iterator[Block]:
    problem = outcome.estimates.problem
    assessment, plan = outcome.decision.assessment, outcome.decision.plan
    cases = {"given inspections": (problem, assessment)} if problem.inspections else {}
    if plan and plan.inspections:
        name = "latest inspections" if plan.status == "met" else "latest inspections (not enough)"
        cases[name] = problem, plan.assessment
    cases["no inspection"] = problem, outcome.comparison.uninspected
    caption = "The risk of failure in a single flight (SFPOF), for an aircraft that begins it"
    yield plots.sfpof_figure(cases, outcome.settings.flight_risk_limit, "flight_risk", caption)
    yield tables.schedules_table(cases)
    if assessment.inspections:
        yield tables.inspections_table(problem, assessment)
    if plan and plan.status == "met" and plan.inspections and problem.inspections is not None:
        times = "; ".join(given(problem.time(flight).value) for flight in plan.inspections)
        yield Paragraph(f"The latest inspections are at {times} {problem.units.time}.")
    yield plots.cumulative_figure(problem, assessment)
    part, aircraft = assessment.total, problem.aircraft_risk(assessment.total)
    yield Paragraph(
        f"Over the life, the chance of failure is {wording.risk_text(part)} for one part and "
        f"{wording.risk_text(aircraft)} for one aircraft. {wording.shares_sentence(assessment)}"
    )


def _sweep_blocks(outcome: Outcome) -> Iterator[Block]:
    settings, estimates, decision = outcome.settings, outcome.estimates, outcome.decision
    if settings.sweep is None:
        return
    parameter = settings.sweep.parameter
    # Values that agree in every digit shown share a row.
    values = {given(value): value for value in decision.sweep}
    cases = {label: (estimates.variants[v], decision.sweep[v]) for label, v in values.items()}
    yield Heading(f"Sweep of {parameter}")
    caption = f"The risk at each value of {parameter}"
    if estimates.problem.inspections is None and decision.plan:
        caption += ", under the inspections planned for the study's own value"
    yield tables.sweep_table(caption, parameter, list(values.values()), cases)
    caption = f"The risk of failure in a single flight, for each value of {parameter}"
    yield plots.sfpof_figure(cases, settings.flight_risk_limit, "sweep", caption)
