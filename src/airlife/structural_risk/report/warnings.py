"""What a reader of a `structural_risk` study must be warned of."""

from collections.abc import Iterator
from dataclasses import replace

from airlife.content.numbers import given
from airlife.core.warnings import NamedWarning
from airlife.structural_risk.model.assessment import TOLERANCE
from airlife.structural_risk.model.service import LEAST_SURVIVAL
from airlife.structural_risk.report.input_warnings import input_warnings
from airlife.structural_risk.report.wording import unmet_limit
from airlife.structural_risk.stages import Outcome
from airlife.structural_risk.warning_names import Warnings


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    yield from _inputs(outcome)
    yield from _limit(outcome)
    yield from _precision(outcome)


def _inputs(outcome: Outcome) -> Iterator[NamedWarning]:
    settings, datasets = outcome.settings, outcome.study.datasets
    own = list(input_warnings(settings, datasets, outcome.estimates.problem))
    yield from own
    for value, variant in outcome.estimates.variants.items():
        for warning in input_warnings(settings.swept(value), datasets, variant):
            if warning not in own:
                yield replace(warning, text=f"In the sweep, at {given(value)}: {warning.text}")


def _limit(outcome: Outcome) -> Iterator[NamedWarning]:
    problem, plan = outcome.estimates.problem, outcome.decision.plan
    limit = outcome.settings.flight_risk_limit
    peak = problem.aircraft_risk(outcome.decision.assessment.worst.peak_sfpof)
    if limit and problem.inspections is not None and peak.value + peak.error > limit:
        yield Warnings.sfpof_over_limit(
            f"The given inspections do not keep the risk of a flight under {given(limit)}."
        )
    if plan and plan.status != "met":
        yield Warnings.no_schedule_found(unmet_limit(outcome.settings, problem, plan))


def _precision(outcome: Outcome) -> Iterator[NamedWarning]:
    decision = outcome.decision
    assessments = {"": decision.assessment, " without inspection": outcome.comparison.uninspected}
    assessments |= {f" at {given(value)} in the sweep": a for value, a in decision.sweep.items()}
    for name, assessment in assessments.items():
        if not assessment.converged:
            yield Warnings.quadrature_not_converged(
                f"The risk{name} did not settle to {TOLERANCE:.0%} under the finest quadrature. "
                "Read it with its numerical error."
            )
    if any(assessment.sfpof[-1] == 1 for assessment in assessments.values()):
        yield Warnings.near_certain_failure(
            "Failure within the life is all but certain in one of the cases shown. Once the chance "
            f"of survival is below {given(LEAST_SURVIVAL)}, the risk of a flight is stated as 1."
        )
