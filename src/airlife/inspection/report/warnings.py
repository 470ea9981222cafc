"""What the reader must not miss."""

from collections.abc import Iterator

import numpy as np

from airlife.content.numbers import given, number, up
from airlife.core.warnings import NamedWarning
from airlife.inspection.report.wording import MODELS, REJECTIONS
from airlife.inspection.stages import Outcome
from airlife.inspection.warning_names import Warnings


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    yield from _of_governing_model(outcome)
    yield from _of_rival_models(outcome)
    yield from _of_times(outcome)


def _of_governing_model(outcome: Outcome) -> Iterator[NamedWarning]:
    governing = outcome.comparison.governing
    score, law = outcome.comparison.scores.get(governing), outcome.estimates.laws[governing]
    if score and score.overstates:
        yield Warnings.window_overstated(
            f"The governing model ({MODELS[governing]}) overstates the window: it gives "
            f"{number(score.window_ratio, 3)} times that of the tested cracks. The stated risks "
            "are too low, and the plan is unsafe."
        )
    elif score and score.rejection:
        yield Warnings.governing_model_rejected(
            f"The governing model ({MODELS[governing]}) {REJECTIONS[score.rejection]}: doubt its "
            "risks."
        )
    elif outcome.estimates.curves and not score:
        yield Warnings.window_extrapolated(
            "No tested crack was seen through its whole window, so the window is extrapolated "
            "and unchecked. An exponential law often overstates it, which is unsafe."
        )
    elif not score:
        yield Warnings.growth_law_unchecked(
            "Without crack curves the growth law cannot be checked against real windows. An "
            "exponential law fitted to whole curves often overstates the window, which is unsafe."
        )
    if law.median_window == law.median_life:
        yield Warnings.detectable_from_start(
            "The median crack is detectable from the start, so its window is its whole life."
        )


def _of_rival_models(outcome: Outcome) -> Iterator[NamedWarning]:
    comparison, decision, limit = outcome.comparison, outcome.decision, outcome.settings.risk_limit
    for name in comparison.retained:
        risk = decision.assessment.by_model[name].value
        if limit and decision.plan.accepted and name != comparison.governing and risk > limit:
            yield Warnings.rival_model_exceeds_limit(
                f"Under a model that the data do not reject ({MODELS[name]}), this schedule's "
                f"risk at the estimate is {up(risk)}, above the limit of {given(limit)}."
            )


def _of_times(outcome: Outcome) -> Iterator[NamedWarning]:
    settings, plan, assessment = (
        outcome.settings,
        outcome.decision.plan,
        outcome.decision.assessment,
    )
    if settings.times is not None and tuple(plan.times) != settings.times:
        yield Warnings.times_rounded(
            "The given times were rounded down to checks; the risks are of the rounded ones."
        )
    if settings.times is not None or settings.spacing == "equal" or not plan.accepted:
        return
    poorer, limit = assessment.by_detection["larger_size"].value, settings.risk_limit
    if limit and poorer > max(limit, 3 * assessment.risk.value):
        yield Warnings.sensitive_to_detectable_size(
            "These times leave little margin on the window: a detectable size a quarter larger "
            f"raises the risk at the estimate to {up(poorer)}. Keep the times exactly, or set "
            "check_interval to have them rounded, and choose the detectable size with caution."
        )
    law = outcome.estimates.laws[outcome.comparison.governing]
    closest = np.min(np.diff(plan.times) / plan.times[1:], initial=1.0)
    if settings.detection != 1 and closest < 0.15 * law.median_window / law.median_life:
        yield Warnings.close_inspections(
            "Some inspections follow closely on one another. They count as independent looks, so "
            "they need another inspector or another set-up."
        )
