"""The stages of an `inspection` study."""

from collections.abc import Iterator

from airlife.core.findings import Finding
from airlife.core.study import Study
from airlife.inspection.airline_plan import plan_airline
from airlife.inspection.assessment import assess
from airlife.inspection.estimation import estimate_growth
from airlife.inspection.governing import compare_models
from airlife.inspection.outcomes import Comparison, Decision, Estimates
from airlife.inspection.plan import make_plan
from airlife.inspection.problems import airline_problem, economics_of, fleet_problem
from airlife.inspection.results import all_findings
from airlife.inspection.settings import Settings


def estimate(study: Study[Settings]) -> Estimates:
    name = study.settings.data
    return estimate_growth(study.settings, None if name is None else study.datasets[name])


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    return compare_models(study.settings, estimates)


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, law = study.settings, estimates.laws[comparison.governing]
    problem = fleet_problem(settings, law)
    plan = make_plan(problem, settings.failure_probability, settings.design_risk)
    airline_plan = None
    if airline := settings.airline:
        airline_plan = plan_airline(
            airline_problem(settings, airline, law),
            economics_of(airline),
            airline.failure_intensity,
            airline.design_intensity,
        )
    return Decision(plan, assess(problem, plan.times, estimates.laws), airline_plan)


def findings(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    return all_findings(study.settings, estimates, comparison, decision)
