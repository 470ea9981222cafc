"""What the answer assumes, and what the reader must not miss."""

from collections.abc import Iterator

import numpy as np

from airlife.content.numbers import counted, down, given, number, up
from airlife.core.detection_settings import DetectionCurve
from airlife.inspection.law import CrackLaw
from airlife.inspection.minimax.worst_case import WorstCase
from airlife.inspection.outcomes import Comparison, Decision, Estimates
from airlife.inspection.pages.labels import MODELS, POLICIES, quantity
from airlife.inspection.plan import Plan
from airlife.inspection.settings import Settings


def assumptions(settings: Settings, estimates: Estimates) -> Iterator[str]:
    def size(value: float) -> str:
        return quantity(given(value), estimates.size_unit)

    found = settings.detection
    if isinstance(found, DetectionCurve):
        median, sd = size(found.median_size), given(found.log_sd)
        chance = f"a chance that is lognormal in its size, with median {median} and log sd {sd}"
    else:
        chance = f"a chance of {given(found)}"
    yield (
        f"Each aircraft has one crack, which is critical at {size(settings.critical_size)}. Tested "
        "cracks and those in service come from one population, under the same loads."
    )
    yield (
        f"No crack below {size(settings.detectable_size)} is found. An inspection finds a larger "
        f"one with {chance}, independently of other inspections. A crack found does no harm."
    )
    units = {"time": estimates.time_unit, "size": estimates.size_unit}
    for name in (name for name, unit in units.items() if not unit):
        yield f"No unit of {name} is stated, so {name}s are in that of the inputs ({name}_unit)."
    if settings.fleet_size > 1:
        yield f"After the first crack is found, {POLICIES[settings.after_first_crack]}."
    gate = (
        f", or whose median life is below {given(settings.min_life_ratio)} times the service life"
    )
    fails = f"needs more than {settings.max_inspections} inspections"
    yield (
        f"A design that {fails if settings.times is None else 'fails the rule'}"
        f"{gate if settings.min_life_ratio else ''} is redesigned, and is then safe."
    )
    if settings.in_service:
        yield (
            f"Every aircraft has flown {quantity(given(settings.age), estimates.time_unit)}. "
            "Risks are for the rest of its life, given that it has not failed and no crack was "
            "found in it. Those sound aircraft are not used to improve the estimate."
        )


def coverage(law: CrackLaw, worst: WorstCase, in_service: bool) -> str:
    """What the worst case is taken over."""
    text = (
        f"The worst-case risk is the chance of a failure, over the {counted(law.tests, 'test')} "
        "and the fleet, when this rule decides. It holds whatever the true median life is"
    )
    if in_service:
        text += ", short of lives under which no aircraft would have reached the fleet's age"
    if law.has_random_shape:
        low, high = (number(float(x), 2) for x in law.window_share(worst.shapes[[-1, 0]]))
        text += f", for a true ratio of window to life from {low} to {high}"
    if law.scatter_freedom:
        text += (
            ". The scatter comes from the same cracks, so the risk is averaged over its error, "
            f"with {counted(law.scatter_freedom, 'degree')} of freedom, as in Student's bound"
        )
        if law.has_random_shape:
            text += "; the correlation of window and life is taken as known"
    else:
        text += ". The scatter is taken as known"
    if worst.margin:
        text += f". It includes a margin of {worst.margin:.0%} for the grid of designs"
    return (
        text + ". It does not cover an error in the form of the model, the sizes or the detection."
    )


def warnings(
    settings: Settings, estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[str]:
    yield from _of_models(settings, estimates, comparison, decision)
    plan, law = decision.plan, estimates.laws[comparison.governing]
    risk, limit = decision.assessment.risk[0], settings.risk_limit
    if law.median_window == law.median_life:
        yield "The median crack is detectable from the start, so its window is its whole life."
    if (
        settings.times is not None
        and settings.check_interval
        and tuple(plan.times) != settings.times
    ):
        yield "The given times were rounded down to checks; the risks are of the rounded ones."
    if settings.times is not None or settings.spacing == "equal" or not plan.accepted:
        return
    poorer = decision.assessment.by_detection["larger_size"][0]
    if limit and poorer > max(limit, 3 * risk):
        yield (
            "These times leave little margin on the window: a detectable size a quarter larger "
            f"raises the risk at the estimate to {up(poorer)}. Keep the times exactly, or set "
            "check_interval to have them rounded, and choose the detectable size with caution."
        )
    closest = np.min(np.diff(plan.times) / plan.times[1:], initial=1.0)
    if settings.detection != 1 and closest < 0.15 * law.median_window / law.median_life:
        yield (
            "Some inspections follow closely on one another. They count as independent looks, so "
            "they need another inspector or another set-up."
        )


def _of_models(
    settings: Settings, estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[str]:
    governing, limit = comparison.governing, settings.risk_limit
    score = comparison.scores.get(governing)
    if score and score.overstates:
        yield (
            f"The governing model ({MODELS[governing]}) overstates the window: it gives "
            f"{number(score.window_ratio, 3)} times that of the tested cracks. The stated risks "
            "are too low, and the plan is unsafe."
        )
    elif score and score.rejection:
        yield f"The governing model ({MODELS[governing]}) {score.rejection}: doubt its risks."
    elif estimates.curves and not score:
        yield (
            "No tested crack was seen through its whole window, so the window is extrapolated "
            "and unchecked. An exponential law often overstates it, which is unsafe."
        )
    elif not score:
        yield (
            "Without crack curves the growth law cannot be checked against real windows. An "
            "exponential law fitted to whole curves often overstates the window, which is unsafe."
        )
    for name in comparison.retained:
        risk = decision.assessment.by_model[name][0]
        if limit and decision.plan.accepted and name != governing and risk > limit:
            yield (
                f"Under a model that the data do not reject ({MODELS[name]}), this schedule's "
                f"risk at the estimate is {up(risk)}, above the limit of {given(limit)}."
            )


def airline_scope(fleet: Plan, airline: Plan) -> str:
    text = "The airline's count answers to its limit on the failure intensity alone."
    if not fleet.accepted:
        return f"{text} The design is rejected above, so no count here may be flown."
    if airline.accepted and len(airline.times) < len(fleet.times):
        return f"{text} It has fewer inspections than the schedule above, and does not replace it."
    return text


def update(settings: Settings, estimates: Estimates, governing: str) -> str:
    assert settings.in_service is not None
    assert settings.in_service.found_crack_size is not None
    before, after = estimates.models.laws[governing], estimates.laws[governing]
    size = quantity(given(settings.in_service.found_crack_size), estimates.size_unit)
    return (
        f"The crack of {size} found at {quantity(given(settings.age), estimates.time_unit)} moves "
        f"the median life from {down(before.median_life)} to {down(after.median_life)}. It counts "
        "as one more test, although the first crack in a fleet tends to be its fastest, which errs "
        f"on the safe side. The plan is for the other {settings.fleet_size - 1:,} aircraft."
    )
