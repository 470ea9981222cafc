"""Fit each distribution, compare the fits with the records, and forecast the count."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from airlife.core import contract
from airlife.core.lives import groups_of, lives_of, modes_of, sample_of
from airlife.core.study import Study
from airlife.errors import NoEstimateError, attempt
from airlife.forecast.inputs import Exposure, read_exposure
from airlife.forecast.model.prediction import (
    Curve,
    FittedMode,
    Forecaster,
    Prediction,
    expected_so_far,
    fit_or_suppose,
)
from airlife.forecast.settings import Settings
from airlife.stats.arrays import Floats
from airlife.stats.censored import Fit, Sample, fit
from airlife.stats.extremes import NAMED_GAIN, without_extremes
from airlife.stats.fiducial import fiducial
from airlife.stats.group_ratio import equal_groups_p_value
from airlife.stats.laws import Distribution, law_named
from airlife.stats.life_plot import Band, life_band, turnbull_points
from airlife.stats.modes import CONSTANT_RATE, Mode, Modes
from airlife.stats.outliers import Unexplained, unexplained_cracks
from airlife.stats.selection import aic

SIGNIFICANCE = 0.05
# A law is implausible if its AIC exceeds the least by more than this.
PLAUSIBLE_AIC = 10.0
# Twice the log-likelihood ratio exceeds this once in a hundred samples.
_DOUBTFUL_RATIO = 6.63


@dataclass(frozen=True)
class Estimates:
    """`groups` are those that the sample pools, and `modes` the failure modes that it holds.

    `fits` has, for each law, a fit to each of the `competing` modes. `unfitted` gives reasons.
    """

    unit: str
    sample: Sample
    groups: dict[str, Sample]
    modes: Modes | None
    exposure: Exposure
    fits: dict[str, tuple[Fit, ...]]
    unfitted: dict[str, str]

    @property
    def competing(self) -> tuple[Mode, ...]:
        """The modes that are fitted apart; or else the whole sample, as one mode with no name."""
        return self.modes.apart if self.modes and self.modes.apart else (Mode("", self.sample),)


@dataclass(frozen=True)
class Comparison:
    """`plots` has the points and band of each fit, by its case; there are none without a crack.

    `observed_scatter` is given only where it differs significantly from the known one.
    """

    aic: dict[str, float]
    plausible: tuple[str, ...]
    expected_so_far: dict[str, float]
    unexplained: tuple[Unexplained, ...]
    plots: dict[str, tuple[tuple[Floats, Floats], Band]] = field(default_factory=dict)
    equal_groups: dict[str, float] = field(default_factory=dict)
    observed_scatter: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Decision:
    """`chances` has each row of survivors' chance of a crack, under the governing law's fit.

    `within_data` is the part of the expected count that arises at ages which some part has reached.
    `but_for` is the most that would be expected but for the earliest crack, or the longest life.
    `by_mode` is the count of each competing mode if it acted alone.
    """

    governing: str
    predictions: dict[str, Prediction]
    curve: Curve
    chances: Floats
    within_data: float
    scatter_assumed: bool
    but_for: dict[str, float]
    by_mode: Floats

    @property
    def answer(self) -> Prediction:
        return self.predictions[self.governing]


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def distribution_of(settings: Settings, law: str, mode: Mode | None = None) -> Distribution:
    """The named law with any known scatter; for a `mode` of stray cracks, a constant rate."""
    if mode and mode.constant_rate:
        return CONSTANT_RATE
    return Distribution(law_named(law), settings.known_scatter)


def fitted_modes(settings: Settings, estimates: Estimates, law: str) -> dict[str, FittedMode]:
    """Each competing mode under one law, by its case: the law's name, and the mode's if any."""
    return {
        f"{law}, {mode.name}" if mode.name else law: FittedMode(
            distribution_of(settings, law, mode), mode.sample, own
        )
        for mode, own in zip(estimates.competing, estimates.fits[law], strict=True)
    }


def estimate(study: Study[Settings]) -> Estimates:
    settings, data = study.settings, study.datasets[study.settings.data]
    group, named = settings.group, settings.failure_mode
    sample = lives_of(data, group, named)
    pooled = groups_of(data, sample_of(data), named) if group is None else {}
    groups = {name: pooled[name].merged() for name in sorted(pooled)}
    modes = None if named else modes_of(data, group, SIGNIFICANCE, settings.known_scatter)
    found = Estimates(data.unit("life"), sample, groups, modes, read_exposure(study), {}, {})
    for name in settings.distributions:
        with attempt(name, found.unfitted):
            found.fits[name] = tuple(
                fit_or_suppose(distribution_of(settings, name, mode), mode.sample)
                for mode in found.competing
            )
    if not found.fits or settings.governing in found.unfitted:
        reason = found.unfitted.get(settings.governing) or found.unfitted[settings.distributions[0]]
        remedy = "; give known_scatter, the standard deviation of ln(life)" * ("scatter" in reason)
        raise NoEstimateError(f"dataset '{settings.data}': {reason}{remedy}")
    return found


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    settings, sample, groups = study.settings, estimates.sample, list(estimates.groups.values())
    fitted = {name: fitted_modes(settings, estimates, name) for name in estimates.fits}
    scores = {name: _aic(own.values()) for name, own in fitted.items()}
    laws = [distribution_of(settings, name) for name in fitted]
    strays = (
        unexplained_cracks(m.sample, laws) for m in estimates.competing if not m.constant_rate
    )
    found = Comparison(
        scores,
        tuple(name for name in fitted if scores[name] <= min(scores.values()) + PLAUSIBLE_AIC),
        {
            name: sum(expected_so_far(m.distribution, m.fit, m.sample) for m in own.values())
            for name, own in fitted.items()
        },
        tuple(filter(None, strays)),
    )
    for name, model in zip(fitted, laws, strict=True) if sample.failed else ():
        if len(groups) > 1:
            with attempt(name, {}):  # the report says if the groups went untested
                pooled = fit_or_suppose(model, sample)
                found.equal_groups[name] = equal_groups_p_value(model, pooled, groups)
        for (case, own), mode in zip(fitted[name].items(), estimates.competing, strict=True):
            if mode.constant_rate:
                continue
            nodes = fiducial(model, own.sample.columns(), 0.5, 2)
            band = life_band(nodes, settings.confidence, 0.1 / sample.size)
            found.plots[case] = turnbull_points(own.sample, model.law, own.fit), band
            if scatter := _contrary_scatter(own):
                found.observed_scatter[name] = scatter
    return found


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, survivors = study.settings, estimates.exposure.survivors
    forecasters = {
        name: Forecaster(
            tuple(fitted_modes(settings, estimates, name).values()), survivors, settings.confidence
        )
        for name in estimates.fits
    }
    horizon = settings.horizon
    predictions = {name: each.predict(horizon) for name, each in forecasters.items()}
    governing: str = settings.governing
    laws = [each for name, each in forecasters.items() if governing in (name, "most_cautious")]
    if governing == "most_cautious":
        governing = max(comparison.plausible, key=lambda name: predictions[name].expected)
    chosen, answer = forecasters[governing], predictions[governing]
    return Decision(
        governing,
        predictions,
        chosen.curve(horizon, answer),
        chosen.chances(horizon),
        float(chosen.chances(horizon, np.exp(estimates.sample.values.max())) @ survivors.count),
        chosen.rests_on_widest_scale(horizon, answer),
        _but_for_extremes(laws, horizon),
        np.array([replace(chosen, modes=(mode,)).expected(horizon) for mode in chosen.modes]),
    )


def _contrary_scatter(mode: FittedMode) -> float | None:
    """The scatter that the records give, if they contradict the known one."""
    law = mode.distribution.law
    if mode.distribution.scatter:
        with attempt("", {}):  # records that cannot give the scatter contradict none
            free = fit(law, mode.sample)
            if 2 * (free.log_likelihood - mode.fit.log_likelihood) > _DOUBTFUL_RATIO:
                return free.scale * law.sd
    return None


def _but_for_extremes(laws: list[Forecaster], horizon: float) -> dict[str, float]:
    """The law is chosen afresh each time, since one record can make a law implausible."""
    most = dict.fromkeys(NAMED_GAIN, 0.0)
    for index, mode in enumerate(laws[0].modes):
        for record, rest in without_extremes(mode.sample):
            found = []
            for law in laws:
                with attempt("", {}):  # the other cracks may give no fit
                    modes, own = list(law.modes), law.modes[index].distribution
                    modes[index] = FittedMode(own, rest, fit_or_suppose(own, rest))
                    found.append((_aic(modes), replace(law, modes=tuple(modes)).expected(horizon)))
            plausible = (count for score, count in found if score <= min(found)[0] + PLAUSIBLE_AIC)
            most[record] = max([most[record], *plausible])
    return most


def _aic(modes: Iterable[FittedMode]) -> float:
    return sum(aic(m.fit.log_likelihood, 1 if m.distribution.scatter else 2) for m in modes)
