"""Questions that the tested cracks raise about the plan that was made from them."""

from collections.abc import Iterator

import numpy as np
from scipy import special

from airlife.content.numbers import number
from airlife.content.words import listed
from airlife.core.settings import Link
from airlife.core.warnings import NamedWarning
from airlife.inspection.stages import Estimates, Outcome
from airlife.inspection.warning_names import Warnings
from airlife.mechanics.growth.link import SIGNIFICANCE, UncertainGrowth, scatters_more
from airlife.stats.arrays import Floats


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    """A question if the tests scatter more than is given, or slip through the plan too often."""
    estimates, decision, settings = outcome.estimates, outcome.decision, outcome.settings
    opens, closes = _windows(estimates)
    whole = np.isfinite(closes)
    if found := _excess_scatter(outcome, opens[whole], closes[whole]):
        what, sd, assumed = found
        key = "scatter" if settings.scatter else "growth.log_rate_sd"
        yield Warnings.scatter_contradicted(
            f"The tested cracks' ln({what}) scatters by {number(sd, 2)}, which the assumed "
            f"{number(assumed, 2)} cannot explain. The stated risks are then too low. "
            f"Raise log_rate_sd, or remove {key} so that the tests give it."
        )
    service, times = estimates.service, decision.plan.times
    if not (settings.risk_limit and decision.plan.accepted) or service.age:
        return
    seen = ((times > opens[:, None]) & (times < closes[:, None])).any(axis=1)
    missed = np.flatnonzero((closes <= service.life) & ~seen)
    each = max(settings.risk_limit / service.fleet_size, decision.assessment.chain.absorption[0, 1])
    if len(missed) and special.bdtrc(len(missed) - 1, int(whole.sum()), each) < SIGNIFICANCE:
        names = listed(sorted(estimates.crack_names[index] for index in missed), 3)
        yield Warnings.tested_crack_missed(
            f"No inspection of this plan falls in the window of a tested crack ({names}). Its "
            "stated risk cannot explain that. Find why that crack differs; if it can occur in "
            "service, raise the scatter or the allowances."
        )


def _excess_scatter(
    outcome: Outcome, opens: Floats, closes: Floats
) -> tuple[str, float, float] | None:
    """The time whose logarithm scatters more than is stated, its scatter, and that assumed."""
    # A model with one random parameter leaves out a part of the stated scatter.
    settings, law = outcome.settings, max(outcome.estimates.laws.values(), key=lambda e: e.life_sd)
    if isinstance(settings.growth, Link):
        growth = outcome.study.linked(settings.growth.study, UncertainGrowth)
        if growth.contradicts(law.life_sd):
            return "life", growth.scatter_from(growth.initial_size) or 0.0, law.life_sd
    elif settings.scatter and len(closes) > 1:
        for what, times, assumed in (
            ("life", closes, law.life_sd),
            ("window", closes - opens, float(np.hypot(law.window_sd, law.extra_window_sd))),
        ):
            if scatters_more(sd := float(np.std(np.log(times), ddof=1)), len(times) - 1, assumed):
                return what, sd, assumed
    return None


def _windows(estimates: Estimates) -> tuple[Floats, Floats]:
    """When each tested crack became detectable and critical; ∞ where that was not seen."""
    if passages := estimates.passages:
        closes = np.where(passages.complete, passages.detectable + passages.window, np.inf)
        return passages.detectable, closes
    if not (cracks := estimates.models.cracks.get("exponential")):
        return np.empty(0), np.empty(0)
    law = next(iter(estimates.models.laws.values()))
    last = np.log(law.critical_size / law.detectable_size)
    return (cracks.growth - last) / cracks.rate, cracks.growth / cracks.rate
