"""What the reader must not miss."""

from collections.abc import Iterator

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import given, number, up
from airlife.content.tables import Column, figures_of
from airlife.core.warnings import NamedWarning
from airlife.inspection.quantities import QUANTITIES
from airlife.inspection.report import due_list, own_tests
from airlife.inspection.report.wording import MODELS, REJECTIONS, SURPRISE_NAMES, percent
from airlife.inspection.settings.parts import Allowances
from airlife.inspection.stages import Outcome
from airlife.inspection.warning_names import Warnings
from airlife.mechanics.surprises import ROBUST_WITHIN

_AMPLE_MARGIN = 0.1
_REMEDIES = {
    "lower_pod": "a lower inspection_chance",
    "shorter_windows": "a larger window_scatter",
    "harsher_usage": "a larger usage_scatter",
    "one_skipped": "a lower inspection_chance",
    "all_late": "a larger usage_scatter and window_scatter",
}


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    yield from _of_governing_model(outcome)
    yield from _of_rival_models(outcome)
    yield from own_tests.warnings(outcome)
    yield from _of_times(outcome)
    yield from _of_service(outcome)
    yield from due_list.warnings(outcome)


def warning_tables(outcome: Outcome) -> dict[str, Table]:
    """The numbers behind each warning that has several."""
    settings, decision, context = outcome.settings, outcome.decision, outcome.decision.context
    tables = {}
    if context.needed and decision.plan.accepted:
        values = settings.service_allowances._asdict()
        values |= {
            "risk_with_allowances": context.service_risk,
            "inspections_needed": context.needed.count,
        }
        columns = [Column(name, show=up if name.startswith("risk") else given) for name in values]
        table = figures_of("usual_allowances", "The usual allowances", columns, values, QUANTITIES)
        tables[Warnings.allowances_break_limit.name] = table
    if decision.tolerances and decision.plan.accepted and has_little_margin(outcome):
        values = {
            "window_tolerance": decision.tolerances.window.value,
            "usage_tolerance": decision.tolerances.usage.value,
        }
        columns = [Column(name, show=percent) for name in values]
        table = figures_of("tolerances", "The room that the plan has", columns, values, QUANTITIES)
        tables[Warnings.little_margin.name] = table
    return tables


def _of_service(outcome: Outcome) -> Iterator[NamedWarning]:
    decision, context, limit = (
        outcome.decision,
        outcome.decision.context,
        outcome.settings.risk_limit,
    )
    if not (limit and decision.plan.accepted):
        return
    if context.needed:
        yield Warnings.allowances_break_limit(
            "This plan keeps the published assumptions: exact windows, one usage and no botched "
            f"inspection. With the usual allowances its risk is {up(context.service_risk)}, above "
            "the limit. For real service, give window_scatter, usage_scatter and "
            "inspection_chance, or use spacing: programme."
        )
    worst = context.surprises.worst
    times = context.surprises.risks[worst] / limit
    allows = outcome.settings.allowances != Allowances()
    if allows and times > ROBUST_WITHIN and not decision.plan.replanned:
        yield Warnings.fragile_plan(
            f"With {SURPRISE_NAMES[worst]}, the risk is {up(times, 2)} times the limit, so the "
            "allowances do not cover that surprise. Guard against it in service, or plan with "
            f"{_REMEDIES[worst]}."
        )


def has_little_margin(outcome: Outcome) -> bool:
    found = outcome.decision.tolerances
    return bool(found and min(found.window.value, found.usage.value) < _AMPLE_MARGIN)


def _of_governing_model(outcome: Outcome) -> Iterator[NamedWarning]:
    governing = outcome.comparison.governing
    score, law = outcome.comparison.scores.get(governing), outcome.estimates.laws[governing]
    if score and score.overstates:
        yield Warnings.window_overstated(
            f"The governing model ({MODELS[governing]}) overstates the window: it gives "
            f"{number(score.window_ratio, 3)} times that of the tested cracks. The stated risks "
            "are too low, and the plan is unsafe. Remove governing, or test more cracks."
        )
    elif score and score.rejection:
        yield Warnings.governing_rejected(
            f"The governing model ({MODELS[governing]}) {REJECTIONS[score.rejection]}, so its "
            "risks may be too low. Remove governing, or test more cracks."
        )
    elif outcome.estimates.curves and not score:
        yield Warnings.window_extrapolated(
            "No tested crack was seen through its whole window, so the window is extrapolated "
            "and unchecked. An exponential law often overstates it, which is unsafe. Grow a "
            "crack to the critical size, or lower critical_size to one that was tested."
        )
    elif not (score or law.path):
        yield Warnings.growth_law_unchecked(
            "Without crack curves the growth law cannot be checked against real windows. An "
            "exponential law fitted to whole curves often overstates the window, which is "
            "unsafe. Give the curves as a crack_growth dataset, if you have them."
        )
    if law.median_window == law.median_life:
        yield Warnings.detectable_from_start(
            "The median crack is detectable from the start, so its window is its whole life."
        )


def _of_rival_models(outcome: Outcome) -> Iterator[NamedWarning]:
    comparison, decision, limit = outcome.comparison, outcome.decision, outcome.settings.risk_limit
    for name in comparison.retained:
        risk = decision.assessment.by_model[name].value
        if decision.plan.replanned:
            # The rivals fly the first plan throughout, and are credited as the governing model is.
            kept = decision.assessment.by_model[comparison.governing].value
            risk *= decision.assessment.risk.value / max(kept, 1e-300)
        if limit and decision.plan.accepted and name != comparison.governing and risk > limit:
            yield Warnings.rival_model_exceeds_limit(
                f"Under a model that the data do not reject ({MODELS[name]}), this schedule's "
                f"risk at the estimate is {up(risk)}, above the limit of {given(limit)}. Name "
                "that model as governing, or test more cracks to tell the two apart."
            )


def _of_times(outcome: Outcome) -> Iterator[NamedWarning]:
    settings, plan, assessment = (
        outcome.settings,
        outcome.decision.plan,
        outcome.decision.assessment,
    )
    if settings.check_interval and settings.times and tuple(plan.times) != settings.times:
        yield Warnings.times_rounded(
            "The given times were rounded down to checks; the risks are of the rounded ones. Fly "
            "the times of the schedule below."
        )
    found = outcome.decision.tolerances
    if found and plan.accepted and has_little_margin(outcome):
        yield Warnings.little_margin(
            "The limit breaks if the windows are shorter, or the usage harsher, by less than a "
            "tenth. Such errors are common. Give window_scatter and usage_scatter larger values, "
            "or lower the limit."
        )
    if not settings.is_searched or not plan.accepted:
        return
    poorer, limit = assessment.by_detection["larger_size"].value, settings.risk_limit
    has_room = settings.margin >= _AMPLE_MARGIN or settings.allowances.window_scatter
    if limit and not has_room and poorer > max(limit, 3 * assessment.risk.value):
        yield Warnings.sensitive_to_detectable_size(
            "These times leave little margin on the window: a detectable size a quarter larger "
            f"raises the risk at the estimate to {up(poorer)}. Give window_scatter, or keep the "
            "times exactly and choose the detectable size with caution."
        )
    law = outcome.estimates.laws[outcome.comparison.governing]
    closest = np.min(np.diff(plan.times) / plan.times[1:], initial=1.0)
    is_close = closest < 0.15 * law.median_window / law.median_life
    # A programme's repeats are regular, and under a curve much of the window counts for little.
    if not outcome.estimates.service.is_certain and is_close and not outcome.decision.early:
        yield Warnings.close_inspections(
            "Some inspections follow closely on one another. They count as independent looks, so "
            "they need another inspector or another set-up."
        )
