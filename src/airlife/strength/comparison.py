"""The second stage: compare the models, and test the sample at each length."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.stats.invariant_test import LawTest
from airlife.stats.simulated_test import Verdict
from airlife.strength.diagnosis import LEVEL, GroupTest, group_test, law_test, straightness_test
from airlife.strength.estimates import Estimates, Gauge
from airlife.strength.likelihood import fit_by_likelihood
from airlife.strength.ranking import (
    Errors,
    Standing,
    leave_lengths_out,
    regression_errors,
    standings,
)
from airlife.strength.regression import ExpectedOrder
from airlife.strength.series.model import Model
from airlife.strength.settings import Settings

# A model whose AIC exceeds the best by more than this has essentially no support.
REJECTING_AIC = 10.0


@dataclass(frozen=True)
class ModelScore:
    """A model has a `standing` if it predicted every length; else `unranked` says why not."""

    errors: Errors
    aic: float
    left_out_error: float | None = None
    standing: Standing | None = None
    unranked: str = ""
    rejected: bool = False


@dataclass(frozen=True)
class GaugeTests:
    """A test is None, or missing, where the sample is too small for it."""

    straightness: dict[str, Verdict]
    laws: LawTest | None
    groups: GroupTest | None
    retained: tuple[str, ...]


@dataclass(frozen=True)
class Comparison:
    """`models` is in order of rank, and the unranked follow in order of AIC.

    `misfit` is the approximate p-value of the likeliest model against a fit to each length alone.
    `prediction_length` is where the prediction errors were taken.
    """

    models: dict[str, ModelScore]
    gauges: dict[float, GaugeTests]
    misfit: float | None
    prediction_length: float | None

    @property
    def contenders(self) -> list[str]:
        """The best predictor, and the models that the data cannot tell from it."""
        ranked = {name: score.standing for name, score in self.models.items() if score.standing}
        return [name for name, standing in ranked.items() if not standing.clearly_worse]

    @property
    def unpooled(self) -> list[float]:
        return [length for length, t in self.gauges.items() if t.groups and t.groups.differ]


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    scattered = [
        length
        for length, gauge in estimates.gauges.items()
        if len(np.unique(gauge.strengths[~gauge.runout])) > 1
    ]
    held_out = [length for length in scattered if length not in estimates.fit_lengths]
    grouped = sum(_has_groups(gauge) for gauge in estimates.gauges.values())
    gauges = {
        length: _test_gauge(gauge, LEVEL / max(grouped, 1), study.rng(f"tests {index}"))
        for index, (length, gauge) in enumerate(estimates.gauges.items())
    }
    predicted = max(held_out or scattered, default=None) if len(gauges) > 1 else None
    models = _score_models(estimates, max(held_out, default=None))
    return Comparison(models, gauges, _misfit(estimates), predicted)


def _score_models(estimates: Estimates, held_out: float | None) -> dict[str, ModelScore]:
    every, fitted = estimates.specimens(), estimates.fitted
    predicted = estimates.specimens((held_out,)) if held_out else None
    scores, left_out = {}, {}
    for name, fits in estimates.models.items():
        order = ExpectedOrder(fits.regression.model)
        errors = regression_errors(order, fits.regression, fitted, every, predicted)
        scores[name] = ModelScore(errors, 2 * _count(order.model) - 2 * fits.log_likelihood)
        try:
            if every.failed_lengths < 2:
                raise NoEstimateError("there is no second length to predict")
            left_out[name] = left = leave_lengths_out(order, every)
        except NoEstimateError as reason:
            scores[name] = replace(scores[name], unranked=str(reason))
            continue
        if not held_out:
            errors = replace(errors, prediction=left.longest_error)
        scores[name] = replace(scores[name], errors=errors, left_out_error=left.error)

    table = standings(left_out)
    least = min((score.aic for score in scores.values()), default=0.0)
    ordered = {}
    for name in dict.fromkeys([*table, *sorted(scores, key=lambda name: scores[name].aic)]):
        standing = table.get(name)
        predicts = standing is not None and not standing.clearly_worse
        rejected = scores[name].aic > least + REJECTING_AIC and not predicts
        ordered[name] = replace(scores[name], standing=standing, rejected=rejected)
    return ordered


def _count(model: Model) -> int:
    return 2 + len(model.free)


def _misfit(estimates: Estimates) -> float | None:
    parts = estimates.fitted.by_length.values()
    if not estimates.models or min(len(np.unique(part.failures)) for part in parts) < 5:
        return None
    best = max(estimates.models.values(), key=lambda fits: fits.log_likelihood)
    spare = 2 * len(parts) - _count(best.likelihood.model)
    if spare < 1:
        return None
    separate = max(
        sum(fit_by_likelihood(Model(name), part).log_likelihoods(part).sum() for part in parts)
        for name in ("bc", "bc_lognormal")
    )
    return float(special.chdtrc(spare, max(2 * (separate - best.log_likelihood), 0)))


def _has_groups(gauge: Gauge) -> bool:
    return gauge.groups is not None and len(np.unique(gauge.groups)) > 1


def _test_gauge(gauge: Gauge, group_level: float, rng: np.random.Generator) -> GaugeTests:
    sample = (gauge.strengths, gauge.runout)
    laws = law_test(*sample, rng)
    straightness = {name: straightness_test(name, *sample, rng) for name in gauge.fits}
    groups = None
    if gauge.groups is not None and _has_groups(gauge):
        groups = group_test(*sample, gauge.groups, group_level, rng)
    heights = {name: fit.log_likelihood for name, fit in gauge.fits.items()}
    retained = tuple(
        n for n in heights if 2 * (max(heights.values()) - heights[n]) <= REJECTING_AIC
    )
    tested = {name: verdict for name, verdict in straightness.items() if verdict}
    return GaugeTests(tested, laws, groups, retained)
