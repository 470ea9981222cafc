"""The third stage: allowables at the tested lengths, and predictions at new ones."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.stats.arrays import Floats
from airlife.strength.basis import (
    BELOW,
    CONFIDENCE,
    Allowables,
    batch_allowables,
    sample_allowables,
)
from airlife.strength.comparison import Comparison, GaugeTests
from airlife.strength.estimates import Estimates, Gauge
from airlife.strength.profile import profile, quantile_bounds
from airlife.strength.settings import Settings

PROBABILITIES = np.array([0.01, 0.1, 0.5, 0.9])
# A grid this much finer than the usual one shows the numerical error of a bound.
_FINER_NODES = 35
_CURVE_POINTS = 9


@dataclass(frozen=True)
class Choice:
    """The allowables at one length under each candidate, and which governs the A and the B."""

    candidates: dict[str, Allowables]
    governing: tuple[str, ...]

    @property
    def allowables(self) -> Allowables:
        chosen = list(enumerate(self.candidates[name] for name in self.governing))
        return Allowables(
            np.array([basis.values[index] for index, basis in chosen]),
            np.array([basis.errors[index] for index, basis in chosen]),
        )


@dataclass(frozen=True)
class Quantiles:
    """Strengths with their two-sided 90% limits: a row for each length, a column for each of
    `PROBABILITIES`."""

    model: str
    lengths: Floats
    low: Floats
    estimate: Floats
    high: Floats


@dataclass(frozen=True)
class Decision:
    """`tested` comes from each length's own sample, and `predicted` from the models.

    `batches` has the allowables that admit a difference between groups, where there is one.
    `unbounded` gives the reason for each candidate that has no allowable.
    """

    tested: dict[float, Choice]
    batches: dict[float, Allowables]
    predicted: dict[float, Choice]
    quantiles: Quantiles | None
    curve: Quantiles | None
    unbounded: dict[str, str]

    @property
    def answer(self) -> tuple[float, Choice]:
        """The first predicted length, or else the longest that was tested."""
        return next(iter(self.predicted.items()), None) or [*self.tested.items()][-1]


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings = study.settings
    unbounded: dict[str, str] = {}
    tested, batches = {}, {}
    for length, gauge in estimates.gauges.items():
        if choice := _at_tested_length(gauge, comparison.gauges[length], unbounded):
            tested[length] = choice
        if length in comparison.unpooled and gauge.groups is not None and not gauge.runout.any():
            with suppress(NoEstimateError):
                batches[length] = batch_allowables(gauge.strengths, gauge.groups)

    lengths = settings.predict_lengths or (() if tested else (max(estimates.gauges),))
    retained = [name for name, score in comparison.models.items() if not score.rejected]
    if settings.governing_model:
        retained = [settings.governing_model]
    predicted: dict[float, Choice] = {}
    quantiles = curve = None
    if estimates.shows_size_effect and lengths:
        predicted = _at_new_lengths(estimates, lengths, retained, unbounded)
        if not predicted:
            reason = (estimates.unfitted | unbounded)[(retained or settings.models)[0]]
            raise NoEstimateError(f"no model gives an allowable at a new length: {reason}")
        quantiles = _quantiles(estimates, retained, np.array(lengths))
    if estimates.shows_size_effect:
        span = (*estimates.gauges, *lengths)
        curve = _quantiles(estimates, retained, np.geomspace(min(span), max(span), _CURVE_POINTS))
    if not tested and not predicted:
        reason = next(iter(unbounded.values()), "it takes two different failures at one length")
        raise NoEstimateError(f"no allowable can be given: {reason}")
    return Decision(tested, batches, predicted, quantiles, curve, unbounded)


def _choose(candidates: dict[str, Allowables], retained: Collection[str]) -> Choice | None:
    """The most cautious of the retained candidates, for each basis separately."""
    eligible = [name for name in retained if name in candidates]
    if not eligible:
        return None
    values = np.array([candidates[name].values for name in eligible])
    return Choice(candidates, tuple(eligible[row] for row in values.argmin(axis=0)))


def _at_tested_length(gauge: Gauge, tests: GaugeTests, unbounded: dict[str, str]) -> Choice | None:
    candidates = {}
    for name in gauge.fits:
        try:
            candidates[name] = sample_allowables(name, gauge.strengths, gauge.runout)
        except NoEstimateError as reason:
            unbounded[name] = f"with runouts, {reason}"
    return _choose(candidates, tests.retained) or _choose(candidates, candidates)


def _at_new_lengths(
    estimates: Estimates, lengths: tuple[float, ...], retained: list[str], unbounded: dict[str, str]
) -> dict[float, Choice]:
    links = np.array(lengths)[:, None] / estimates.link_length
    candidates: dict[float, dict[str, Allowables]] = {length: {} for length in lengths}
    for name, fits in estimates.models.items():
        about = (fits.likelihood.model, estimates.fitted, CONFIDENCE)
        try:
            usual, finer = (
                np.exp(quantile_bounds(surface, BELOW, links))
                for surface in (profile(*about), profile(*about, _FINER_NODES))
            )
        except NoEstimateError as reason:
            unbounded[name] = str(reason)
            continue
        lower, change = np.minimum(usual, finer), np.abs(finer - usual)
        for length, values, errors in zip(lengths, lower, change, strict=True):
            candidates[length][name] = Allowables(values, errors)
    choices = {length: _choose(candidates[length], retained) for length in lengths}
    return {length: choice for length, choice in choices.items() if choice}


def _quantiles(estimates: Estimates, retained: list[str], lengths: Floats) -> Quantiles | None:
    """Under the best-ranked model that gives bounds."""
    links = lengths[:, None] / estimates.link_length
    for name in (name for name in retained if name in estimates.models):
        fit = estimates.models[name].likelihood
        with suppress(NoEstimateError):
            surface = profile(fit.model, estimates.fitted, CONFIDENCE, _FINER_NODES)
            low, high = (
                np.exp(quantile_bounds(surface, PROBABILITIES, links, upper))
                for upper in (False, True)
            )
            return Quantiles(name, lengths, low, np.exp(fit.quantile(PROBABILITIES, links)), high)
    return None
