"""The stages of a `structural_risk` study."""

from dataclasses import dataclass, replace
from functools import partial

from airlife.core import contract
from airlife.core.study import Study
from airlife.errors import AirlifeError
from airlife.mechanics.surprises import Surprises
from airlife.structural_risk.inputs import Problem, read_problem
from airlife.structural_risk.model import changes
from airlife.structural_risk.model.assessment import Assessment, assess
from airlife.structural_risk.model.planning import Plan, plan_inspections
from airlife.structural_risk.model.repeats import plan_repeats
from airlife.structural_risk.model.sensitivity import Factors, sensitivities, without_doubt
from airlife.structural_risk.model.service import Solver
from airlife.structural_risk.model.surprises import peak_surprises, weibull_peak
from airlife.structural_risk.model.tails import credited
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.stages.aircraft import InService, fly_fleet, listed, schedule_of
from airlife.structural_risk.stages.specimens import Influence, greatest_influence


@dataclass(frozen=True)
class Estimates:
    """`variants` holds the problem at each value of the sweep."""

    problem: Problem
    variants: dict[float, Problem]


@dataclass(frozen=True)
class Comparison:
    """The risk with no further inspection, against which a schedule is judged."""

    uninspected: Assessment


@dataclass(frozen=True)
class Decision:
    """`assessment` is of the given schedule, or else of the planned one, or else of none.

    The rest hold for its inspections: `plug_in` takes every uncertain input as known, and
    `without_doubt` one at a time. `uninspected` is the comparison's, with the listed aircraft.
    `weibull_peak` is the last of the surprises, which a limit needs even with no inspection.
    """

    assessment: Assessment
    uninspected: Assessment
    plan: Plan | None
    sweep: dict[float, Assessment]
    plug_in: Assessment | None
    without_doubt: dict[str, Factors]
    sensitivities: dict[str, Factors]
    surprises: Surprises | None
    in_service: InService | None
    weibull_peak: float | None
    influence: Influence | None


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def estimate(study: Study[Settings]) -> Estimates:
    settings = study.settings
    problem, variants = read_problem(study), {}
    for value in settings.sweep.values if settings.sweep else ():
        try:
            variants[value] = read_problem(replace(study, settings=settings.swept(value)))
        except AirlifeError as failure:
            raise type(failure)(f"sweep.values: at {value:g}, {failure}") from None
    return Estimates(problem, variants)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    structure = estimates.problem.severest
    return Comparison(assess(Solver(structure), structure.past))


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, problem, structure = study.settings, estimates.problem, estimates.problem.severest
    solver = Solver(structure)
    plan = _plan(settings, problem, solver)
    assessment = uninspected = comparison.uninspected
    planned = plan if problem.inspections is None else None
    if problem.inspections and problem.inspections != structure.past:
        assessment = assess(solver, problem.inspections)
    elif planned:
        assessment = planned.assessment

    in_service = None
    if problem.fleet:
        schedule = schedule_of(settings, problem, assessment, planned)
        fleet = credited(
            problem.fleet, schedule, problem.units.flight, followed=settings.followed_plan
        )
        in_service = fly_fleet(settings, problem, fleet, assessment, planned)
        assessment = listed(assessment, in_service.outlook)
        uninspected = replace(
            listed(uninspected, in_service.outlook), listed_total=in_service.outlook.uninspected
        )
        if plan:
            own = (
                in_service
                if planned
                else fly_fleet(settings, problem, fleet, plan.assessment, plan)
            )
            plan = replace(plan, assessment=listed(plan.assessment, own.outlook))

    def varied(variant: Problem, peaks: bool = True) -> Assessment:
        return _assess_variant(settings, problem, variant, assessment, in_service, peaks)

    plug_in = surprises = weibull = None
    if sources := structure.sources():
        known = problem.structure.changed(partial(changes.known, sources=sources))
        plug_in = varied(replace(problem, structure=known), peaks=False)
    if len(assessment.coming) > 1:
        repeats = bool(planned.repeat if planned else settings.inspection_interval)
        surprises = peak_surprises(solver, assessment, repeats=repeats)
        weibull = surprises.risks.get("weibull_lives")
    elif settings.flight_risk_limit:
        weibull = weibull_peak(structure, assessment)
    unswept = settings.model_copy(update={"sweep": None})
    return Decision(
        assessment,
        uninspected,
        plan,
        {
            value: assessment if settings.swept(value) == unswept else varied(variant)
            for value, variant in estimates.variants.items()
        },
        plug_in,
        without_doubt(structure, assessment),
        sensitivities(structure, assessment),
        surprises,
        in_service,
        weibull,
        greatest_influence(problem, assessment),
    )


def _plan(settings: Settings, problem: Problem, solver: Solver) -> Plan | None:
    limit, most = settings.flight_risk_limit, settings.max_inspections
    step, flight = settings.check_interval, problem.units.flight
    if limit is None:
        return None
    if settings.spacing == "programme":
        return plan_repeats(solver, limit, most, step and max(step, flight), flight)
    return plan_inspections(solver, limit, most, max(1.0, (step or 0.0) / flight))


def _assess_variant(
    settings: Settings,
    problem: Problem,
    variant: Problem,
    assessment: Assessment,
    in_service: InService | None,
    peaks: bool,
) -> Assessment:
    """The risk of a changed problem under its own given inspections, or else the same plan."""
    # A sweep can change the length of a flight, and the life.
    ratio, past = problem.units.flight / variant.units.flight, variant.structure.past
    times = variant.inspections
    if times is None:
        coming = {int(flight * ratio + 1e-9) for flight in assessment.inspections[len(past) :]}
        times = (*past, *sorted(flight for flight in coming if flight > max(past, default=0)))
    varied = assess(Solver(variant.severest), [time for time in times if time < variant.life])
    if not (in_service and variant.fleet):
        return varied
    return in_service.under(settings, variant, varied, ratio, peaks)
