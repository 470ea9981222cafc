"""The first stage: fit every model both ways, and each distribution at each length."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from airlife.core.study import Study
from airlife.errors import InputError, NoEstimateError
from airlife.stats.arrays import Flags, Floats
from airlife.strength.basis import SampleFit, fit_sample
from airlife.strength.fit import Fit
from airlife.strength.likelihood import fit_by_likelihood
from airlife.strength.profile import mark_unidentified, profile
from airlife.strength.regression import ExpectedOrder, fit_by_regression
from airlife.strength.series.model import Model, count_links
from airlife.strength.settings import Settings
from airlife.strength.specimens import Specimens, arrange


@dataclass(frozen=True)
class Gauge:
    """The tests at one length, and each distribution that could be fitted to them."""

    strengths: Floats
    runout: Flags
    groups: NDArray[Any] | None
    fits: dict[str, SampleFit]


@dataclass(frozen=True)
class ModelFits:
    """`intervals` are the 95% likelihood-ratio intervals of the free structural parameters."""

    regression: Fit
    likelihood: Fit
    log_likelihood: float
    intervals: dict[str, tuple[float, float]]


@dataclass(frozen=True)
class Estimates:
    """`gauges` is in rising order of length. A dataset with no lengths has one gauge, at 1."""

    link_length: float
    gauges: dict[float, Gauge]
    fit_lengths: tuple[float, ...]
    models: dict[str, ModelFits]
    unfitted: dict[str, str]

    def specimens(self, lengths: tuple[float, ...] | None = None) -> Specimens:
        """Those of some lengths; by default, of all."""
        return _specimens(self.gauges, lengths or tuple(self.gauges), self.link_length)

    @property
    def fitted(self) -> Specimens:
        return self.specimens(self.fit_lengths)

    @property
    def shows_size_effect(self) -> bool:
        return self.fitted.failed_lengths > 1


def estimate(study: Study[Settings]) -> Estimates:
    settings = study.settings
    gauges = _gauges(study)
    fit_lengths = _fit_lengths(study, tuple(gauges))
    link_length = settings.link_length or min(gauges)
    count_links([*gauges, *settings.predict_lengths], link_length)
    fitted = _specimens(gauges, fit_lengths, link_length)
    fitted.require_scatter()

    models, unfitted = {}, {}
    for name in settings.models:
        held = settings.held[name].values() if name in settings.held else {}
        try:
            models[name] = _fit_both_ways(Model(name, held, max(gauges) / link_length), fitted)
        except NoEstimateError as reason:
            unfitted[name] = str(reason)
    return Estimates(link_length, gauges, fit_lengths, models, unfitted)


def _gauges(study: Study[Settings]) -> dict[float, Gauge]:
    data = study.datasets[study.settings.data]
    lengths = _tidy(data["length"]) if "length" in data else np.ones(len(data))
    gauges = {}
    for length in np.unique(lengths):
        rows = lengths == length
        strengths, runout = data["strength"][rows], data["runout"][rows]
        fits: dict[str, SampleFit] = {}
        for distribution in study.settings.distributions:
            with suppress(NoEstimateError):
                fits[distribution] = fit_sample(distribution, strengths, runout)
        groups = data["group"][rows] if "group" in data else None
        gauges[float(length)] = Gauge(strengths, runout, groups, fits)
    return gauges


def _tidy(lengths: ArrayLike) -> Floats:
    """Lengths that differ only by the rounding of a change of unit are one length."""
    distinct, index = np.unique(np.asarray(lengths, dtype=float), return_inverse=True)
    return np.array([float(f"{length:.10g}") for length in distinct])[index]


def _fit_lengths(study: Study[Settings], tested: tuple[float, ...]) -> tuple[float, ...]:
    settings = study.settings
    if "length" not in study.datasets[settings.data]:
        for key in ("fit_lengths", "predict_lengths", "link_length"):
            if getattr(settings, key):
                raise InputError(
                    f"{key} is given, but dataset '{settings.data}' has no length column; "
                    f"add one, or remove {key}"
                )
    chosen = _tidy(settings.fit_lengths or tested)
    for length in chosen:
        if length not in tested:
            raise InputError(
                f"fit_lengths has {length:.10g}, which is not a length in dataset "
                f"'{settings.data}'; choose from {', '.join(f'{known:.10g}' for known in tested)}"
            )
    return tuple(length for length in tested if length in chosen)


def _specimens(gauges: dict[float, Gauge], lengths: tuple[float, ...], link: float) -> Specimens:
    chosen = [gauges[length] for length in lengths]
    return arrange(
        np.log(np.concatenate([gauge.strengths for gauge in chosen])),
        np.repeat(np.array(lengths) / link, [len(gauge.strengths) for gauge in chosen]),
        np.concatenate([gauge.runout for gauge in chosen]),
    )


def _fit_both_ways(model: Model, specimens: Specimens) -> ModelFits:
    likelihood = fit_by_likelihood(model, specimens)
    regression = fit_by_regression(ExpectedOrder(model), specimens)
    surface = profile(model, specimens)
    intervals = {
        parameter.name: (parameter.value(min(low, best)), parameter.value(max(high, best)))
        for parameter, best, (low, high) in zip(
            model.free, likelihood.point, surface.intervals(), strict=True
        )
    }
    return ModelFits(
        mark_unidentified(regression, surface),
        mark_unidentified(likelihood, surface),
        float(likelihood.log_likelihoods(specimens).sum()),
        intervals,
    )
