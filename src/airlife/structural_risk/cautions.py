"""What a reader of a `structural_risk` study must be warned of."""

from collections.abc import Iterator

from airlife.content.numbers import counted, given, up, with_unit
from airlife.core.study import Study
from airlife.structural_risk.assessment import TOLERANCE
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.planning import Plan
from airlife.structural_risk.service import LEAST_SURVIVAL, any_of
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.stages import Comparison, Decision, Estimates


def cautions(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[str]:
    settings, problem, plan = study.settings, estimates.problem, decision.plan
    yield from problem.notes
    for value, variant in estimates.variants.items():
        new = (note for note in variant.notes if note not in problem.notes)
        yield from (f"In the sweep, at {given(value)}: {note}" for note in new)
    yield from _fitted_lives(study)

    limit = settings.flight_risk_limit
    peak = decision.assessment.worst.peak_risk.any_of(problem.locations)
    if limit and problem.inspections is not None and peak.value + peak.error > limit:
        yield f"The given inspections do not keep the risk of a flight under {given(limit)}."
    if plan and plan.outcome != "met":
        yield unmet_limit(settings, problem, plan)

    assessments = {"": decision.assessment, " without inspection": comparison.uninspected}
    assessments |= {f" at {given(value)} in the sweep": a for value, a in decision.sweep.items()}
    for name, assessment in assessments.items():
        if not assessment.settled:
            yield (
                f"The risk{name} did not settle to {TOLERANCE:.0%} under the finest quadrature. "
                "Read it with its numerical error."
            )
    if any(assessment.risk[-1] == 1 for assessment in assessments.values()):
        yield (
            "Failure within the life is all but certain in one of the cases shown. Once the chance "
            f"of survival is below {given(LEAST_SURVIVAL)}, the risk of a flight is stated as 1."
        )


def unmet_limit(settings: Settings, problem: Problem, plan: Plan) -> str:
    limit = given(settings.flight_risk_limit)
    if plan.outcome == "first flight":
        first = up(any_of(plan.assessment.risk[0], problem.locations), 2)
        return (
            f"No inspections can keep the risk of a flight under {limit}: that of the first flight "
            f"is already about {first}."
        )
    time = with_unit(given(plan.holds_to * problem.units.flight), problem.units.time)
    if plan.outcome == "too many inspections":
        cause = f"it would take more than {counted(settings.max_inspections, 'inspection')}"
    elif settings.inspection_step:
        cause = "the limit is passed again before the next inspection_step"
    else:
        cause = "an inspection no longer brings the next flight under it"
    return (
        f"The latest inspections cannot keep the risk of a flight under {limit} beyond {time}: "
        f"{cause}."
    )


def _fitted_lives(study: Study[Settings]) -> Iterator[str]:
    for use in study.settings.datasets():
        if use.types == ("lives",):
            data = study.datasets[use.name]
            failures = counted(int(data["count"][~data["runout"]].sum()), "failure")
            pooled = ", with its groups pooled," if "group" in data else ""
            yield (
                f"The life in {use.key.removesuffix('.data')} is fitted to {failures}{pooled} and "
                "then treated as known. With few tests that understates the risk, often many "
                "times over: give a cautious location and scale to see by how much."
            )
