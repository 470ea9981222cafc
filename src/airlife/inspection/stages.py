"""The stages of an `inspection` study, and what each hands on."""

from dataclasses import dataclass

from airlife.core import contract
from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.errors import NoEstimateError, attempt
from airlife.inspection import inputs
from airlife.inspection.model.airline_plan import AirlinePlan, plan_airline
from airlife.inspection.model.assessment import Assessment, assess, risks_by_spacing
from airlife.inspection.model.governing import most_cautious, retained_models
from airlife.inspection.model.growth.comparison import Score, score_models
from airlife.inspection.model.growth.curves import Curve, Passages, passages
from airlife.inspection.model.growth.models import Models, models_of_curves, models_of_parameters
from airlife.inspection.model.growth.update import with_found_crack
from airlife.inspection.model.law import CrackLaw
from airlife.inspection.model.plan import Plan, displacements, make_plan
from airlife.inspection.settings import Settings
from airlife.stats.arrays import Floats
from airlife.stats.estimate import Estimate


@dataclass(frozen=True)
class Estimates:
    """`models` come from the tests alone; `laws` also take in a crack found in service."""

    models: Models
    laws: dict[str, CrackLaw]
    crack_names: tuple[str, ...]
    curves: tuple[Curve, ...]
    passages: Passages | None
    time_unit: str
    size_unit: str


@dataclass(frozen=True)
class Comparison:
    scores: dict[str, Score]
    retained: tuple[str, ...]
    governing: str


@dataclass(frozen=True)
class Decision:
    """`displaced` repeats the `assessment` with each search's result moved by its tolerance.

    `judged_risk` is the risk that the rule compared with ε.
    """

    plan: Plan
    judged_risk: Estimate
    assessment: Assessment
    displaced: tuple[Assessment, ...]
    by_spacing: dict[str, tuple[Floats, Floats]]
    airline: AirlinePlan | None


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def estimate(study: Study[Settings]) -> Estimates:
    name = study.settings.data
    return estimate_growth(study.settings, None if name is None else study.datasets[name])


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    return compare_models(study.settings, estimates)


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, laws = study.settings, estimates.laws
    problem = inputs.fleet_problem(settings, laws[comparison.governing])
    plan = make_plan(problem, settings.failure_probability, settings.design_risk)
    airline_plan = None
    if airline := settings.airline:
        airline_plan = plan_airline(
            inputs.airline_problem(settings, airline, problem.law),
            inputs.economics_of(airline),
            airline.failure_intensity,
            airline.design_intensity,
        )
    moved = list(displacements(problem, plan))
    judged_error = sum(
        abs(float(other.judged_at_estimate([times])[0]) - plan.judged_loss)
        for other, times in moved
    )
    displaced = [
        assess(other, times, laws | {comparison.governing: other.law}) for other, times in moved
    ]
    if any(law.fit_error for name, law in laws.items() if name != comparison.governing):
        rivals = {name: law.displaced() for name, law in laws.items()}
        displaced.append(assess(problem, plan.times, rivals | {comparison.governing: problem.law}))
    return Decision(
        plan,
        Estimate(plan.judged_loss, judged_error),
        assess(problem, plan.times, laws),
        tuple(displaced),
        risks_by_spacing(problem),
        airline_plan,
    )


def estimate_growth(settings: Settings, data: Dataset | None) -> Estimates:
    """Every growth model that the dataset allows; without one, the law that `growth` gives."""
    sizes = settings.detectable_size, settings.critical_size
    known = inputs.known_scatter(settings.scatter)
    names = () if data is None else inputs.crack_names(data, settings.scatter)
    curves: tuple[Curve, ...] = ()
    if data is None:
        assert settings.growth is not None
        law = inputs.given_law(settings.growth, *sizes)
        models = Models({_name_of(law): law}, {}, {})
    elif data.type == "crack_growth":
        curves = tuple(inputs.curve_of(data, name, settings.reading_noise) for name in names)
        models = models_of_curves(curves, sizes, known)
    else:
        cracks = inputs.fitted_cracks(data, settings.critical_size)
        models = models_of_parameters(cracks, sizes, known)
    laws = _in_service(settings, models)
    if not laws:
        reasons = "; ".join(dict.fromkeys(models.unfitted.values()))
        raise NoEstimateError(f"no growth model could be fitted: {reasons}")
    seen = passages(curves, *sizes) if curves else None
    return Estimates(models, laws, names, curves, seen, *inputs.units_of(settings, data))


def compare_models(settings: Settings, estimates: Estimates) -> Comparison:
    laws, named = estimates.laws, settings.governing
    scores = score_models(estimates.models.laws, estimates.passages) if estimates.passages else {}
    retained = retained_models(list(laws), scores)
    if named is None:
        problems = {name: inputs.fleet_problem(settings, laws[name]) for name in retained}
        return Comparison(scores, retained, most_cautious(problems, settings.risk_limit))
    if named not in laws:
        reason = estimates.models.unfitted.get(named, "it needs crack_growth data")
        raise NoEstimateError(
            f"governing: {named} cannot be fitted: {reason}; choose from {', '.join(laws)}"
        )
    return Comparison(scores, retained, named)


def _name_of(law: CrackLaw) -> str:
    if law.exponent:
        return "power_law"
    return "exponential_two_parameter" if law.has_random_shape else "exponential"


def _in_service(settings: Settings, models: Models) -> dict[str, CrackLaw]:
    size = settings.in_service.found_crack_size if settings.in_service else None
    if size is None:
        return models.laws
    updated = {}
    for name, law in models.laws.items():
        with attempt(name, models.unfitted):
            updated[name] = with_found_crack(law, settings.age, size)
    return updated
