"""The stages of a `structural_risk` study."""

from dataclasses import dataclass

from airlife.core import contract
from airlife.core.study import Study
from airlife.errors import AirlifeError
from airlife.structural_risk.inputs import Problem, read_problem
from airlife.structural_risk.model.assessment import Assessment, assess
from airlife.structural_risk.model.independence import any_of
from airlife.structural_risk.model.planning import Plan, plan_inspections
from airlife.structural_risk.settings import Settings


@dataclass(frozen=True)
class Estimates:
    """`variants` holds the problem at each value of the sweep."""

    problem: Problem
    variants: dict[float, Problem]


@dataclass(frozen=True)
class Comparison:
    """The risk with no inspection, against which a schedule is judged."""

    uninspected: Assessment


@dataclass(frozen=True)
class Decision:
    """`assessment` is of the given schedule, or else of the planned one, or else of none."""

    assessment: Assessment
    plan: Plan | None
    sweep: dict[float, Assessment]


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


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
