"""The stages of a `strength` study: fit, compare, and give the allowables."""

from dataclasses import dataclass

import numpy as np

from airlife.core import contract
from airlife.core.study import Study
from airlife.errors import NoEstimateError, attempt
from airlife.stats.basis.choice import Choice, choose
from airlife.stats.basis.evidence import LEVEL
from airlife.stats.basis.laws import SampleFit, fit_distributions
from airlife.stats.estimate import Estimate
from airlife.strength.inputs import models_of, programme_of
from airlife.strength.model.choice import Quantiles, at_new_lengths, quantiles
from airlife.strength.model.comparison import (
    GaugeTests,
    ModelScore,
    examine_gauge,
    lack_of_fit,
    score_models,
)
from airlife.strength.model.fitting import ModelFits, fit_both_ways
from airlife.strength.model.programme import Gauge, Programme
from airlife.strength.model.tested import CONDITION, by_condition, weakest_condition
from airlife.strength.settings import Settings

_CURVE_POINTS = 9
_MISFIT_LEVEL = 0.01


@dataclass(frozen=True)
class Estimates:
    """`distributions` has those that could be fitted at each length.

    `unfitted` gives the reason for each model that is not among the `models`.
    """

    programme: Programme
    distributions: dict[float, dict[str, SampleFit]]
    models: dict[str, ModelFits]
    unfitted: dict[str, str]


@dataclass(frozen=True)
class Comparison:
    """`models` is in order of rank, and the unranked follow in order of AIC.

    `misfit` is the approximate p-value of the likeliest model against a fit to each length alone.
    `prediction_length` is where the prediction errors were taken.
    """

    models: dict[str, ModelScore]
    gauges: dict[float, GaugeTests]
    misfit: Estimate | None
    prediction_length: float | None

    @property
    def contenders(self) -> list[str]:
        """The best predictor, and the models that the data cannot tell from it."""
        ranked = {name: score.standing for name, score in self.models.items() if score.standing}
        return [name for name, standing in ranked.items() if not standing.clearly_worse]

    @property
    def retained(self) -> list[str]:
        return [name for name, score in self.models.items() if not score.rejected]

    @property
    def no_model_fits(self) -> bool:
        return self.misfit is not None and self.misfit.value < _MISFIT_LEVEL

    @property
    def unpooled(self) -> list[float]:
        return [length for length, t in self.gauges.items() if t.groups and t.groups.differ]


@dataclass(frozen=True)
class Decision:
    """`tested` comes from each length's own sample, and `predicted` from the models.

    `conditions` has the choice within each condition at a length, if the data have several.
    `unbounded` gives the reason for each candidate that has no allowable.
    """

    tested: dict[float, Choice]
    conditions: dict[float, dict[str, Choice]]
    predicted: dict[float, Choice]
    quantiles: Quantiles | None
    curve: Quantiles | None
    unbounded: dict[str, str]

    @property
    def answer(self) -> tuple[float, Choice]:
        """The first predicted length, or else the longest that was tested."""
        return next(iter(self.predicted.items()), None) or [*self.tested.items()][-1]


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def estimate(study: Study[Settings]) -> Estimates:
    programme = programme_of(study)
    fitted = programme.fitted
    fitted.require_scatter()
    distributions = {
        length: fit_distributions(gauge.coupons, study.settings.distributions)
        for length, gauge in programme.gauges.items()
    }
    models = {}
    unfitted: dict[str, str] = {}
    for name, structures in models_of(study.settings, programme).items():
        with attempt(name, unfitted):
            models[name] = fit_both_ways(structures, fitted)
    return Estimates(programme, distributions, models, unfitted)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    programme, gauges = estimates.programme, estimates.programme.gauges
    scattered = [length for length, gauge in gauges.items() if len(np.unique(gauge.failures)) > 1]
    held_out = [length for length in scattered if length not in programme.fit_lengths]
    group_level = LEVEL / max(sum(gauge.has_groups for gauge in gauges.values()), 1)
    samples = len(programme.fit_lengths) if study.settings.predict_lengths else 1
    tests = {
        length: examine_gauge(
            gauge,
            estimates.distributions[length],
            group_level,
            samples,
            study.rng(f"tests {index}"),
        )
        for index, (length, gauge) in enumerate(gauges.items())
    }
    return Comparison(
        score_models(programme, estimates.models, max(held_out, default=None)),
        tests,
        lack_of_fit(programme.fitted, estimates.models),
        max(held_out or scattered, default=None) if len(gauges) > 1 else None,
    )


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, programme = study.settings, estimates.programme
    unbounded: dict[str, str] = {}
    tested, conditions = {}, {}
    for length, gauge in programme.gauges.items():
        choice = choose(gauge.coupons, comparison.gauges[length], unbounded)
        if len(gauge.by_condition()) > 1:
            conditions[length] = by_condition(gauge, settings.distributions)
            choice = weakest_condition(choice, conditions[length])
        if choice:
            tested[length] = choice

    lengths = settings.predict_lengths or (() if tested else (max(programme.gauges),))
    retained = [settings.governing] if settings.governing else comparison.retained
    fits = {name: (both.likelihood, *both.rivals) for name, both in estimates.models.items()}
    ranked = [fits[name][0] for name in retained if name in fits]
    predicted: dict[float, Choice] = {}
    asked = curve = None
    if programme.shows_size_effect and lengths:
        predicted = at_new_lengths(programme, fits, lengths, retained, tested, unbounded)
        if not predicted:
            reason = (estimates.unfitted | unbounded)[(retained or settings.models)[0]]
            raise NoEstimateError(f"no model gives an allowable at a new length: {reason}")
        asked = quantiles(programme, ranked, np.array(lengths))
    if programme.shows_size_effect:
        span = (*programme.gauges, *lengths)
        along = np.geomspace(min(span), max(span), _CURVE_POINTS)
        curve = quantiles(programme, ranked, along, drawn=True)
    if not tested and not predicted:
        reason = next(
            iter(unbounded.values()), "it takes two different failures at one length and condition"
        )
        raise NoEstimateError(f"no allowable can be given: {reason}")
    return Decision(tested, conditions, predicted, asked, curve, unbounded)


def governing_sample(
    outcome: Outcome, basis: int, length: float | None = None
) -> tuple[Gauge, str]:
    """The tests and the method behind the A-basis (0) or B-basis (1), at a tested length.

    By default that is the length of the answer.
    """
    length = length or outcome.decision.answer[0]
    choice = outcome.decision.tested[length]
    gauge, name = outcome.estimates.programme.gauges[length], choice.governing[basis]
    if own := outcome.decision.conditions.get(length, {}).get(name):
        return gauge.by_condition()[name.removeprefix(CONDITION)], own.governing[basis]
    return gauge, name
