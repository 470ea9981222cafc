"""Scores of the models, and tests of the sample at each length."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from airlife.errors import attempt
from airlife.stats.basis.evidence import LawTests, examine
from airlife.stats.basis.laws import SampleFit
from airlife.stats.estimate import Estimate
from airlife.stats.selection import aic, is_supported
from airlife.strength.model.diagnosis import GroupTest, group_test
from airlife.strength.model.fit import Fit
from airlife.strength.model.fitting import ModelFits
from airlife.strength.model.likelihood import fit_by_likelihood
from airlife.strength.model.programme import Gauge, Programme
from airlife.strength.model.ranking import (
    Errors,
    LeftOut,
    Standing,
    leave_lengths_out,
    regression_errors,
    standings,
)
from airlife.strength.model.regression import ExpectedOrder
from airlife.strength.model.series import Model
from airlife.strength.model.specimens import Specimens


@dataclass(frozen=True)
class ModelScore:
    """A model has a `standing` if it predicted every length; else `unranked` says why not.

    `left_out_fits` has, under each number of links, the fit that was made without that length.
    """

    errors: Errors
    aic: Estimate
    left_out_error: Estimate | None
    unranked: str
    left_out_fits: dict[float, Fit]
    standing: Standing | None = None
    rejected: bool = False


@dataclass(frozen=True)
class GaugeTests(LawTests):
    """`groups` is None where there are none to compare."""

    groups: GroupTest | None


def score_models(
    programme: Programme, models: Mapping[str, ModelFits], held_out: float | None
) -> dict[str, ModelScore]:
    """Each model's errors, AIC and standing: in order of rank, then the unranked by AIC."""
    every, fitted = programme.specimens(), programme.fitted
    predicted = programme.specimens((held_out,)) if held_out else None
    scores = {}
    left_out: dict[str, LeftOut] = {}
    unranked: dict[str, str] = {}
    for name, fits in models.items():
        orders = {model.name: ExpectedOrder(model) for model in fits.structures}
        order = orders[fits.regression.model.name]
        errors = regression_errors(order, fits.regression, fitted, every, predicted)
        with attempt(name, unranked):
            left_out[name] = leave_lengths_out(list(orders.values()), every)
        if (left := left_out.get(name)) and not held_out:
            errors = replace(errors, prediction=left.longest_error)
        maximum = fits.log_likelihood
        criterion = Estimate(aic(maximum.value, fits.parameter_count), 2 * maximum.error)
        error, without = (left.error, left.fits) if left else (None, {})
        scores[name] = ModelScore(errors, criterion, error, unranked.get(name, ""), without)

    table = standings(left_out)
    criteria = {name: score.aic.value for name, score in scores.items()}
    ordered = {}
    for name in dict.fromkeys([*table, *sorted(criteria, key=criteria.__getitem__)]):
        standing = table.get(name)
        predicts = standing is not None and not standing.clearly_worse
        rejected = not (predicts or is_supported(criteria[name], min(criteria.values())))
        ordered[name] = replace(scores[name], standing=standing, rejected=rejected)
    return ordered


def lack_of_fit(fitted: Specimens, models: Mapping[str, ModelFits]) -> Estimate | None:
    """The approximate p-value of the likeliest model against a fit to each length alone."""
    parts = fitted.by_length.values()
    if not models or min(len(np.unique(part.failures)) for part in parts) < 5:
        return None
    best = max(models.values(), key=lambda fits: fits.log_likelihood.value)
    degrees_of_freedom = 2 * len(parts) - best.parameter_count
    if degrees_of_freedom < 1:
        return None
    separate = max(
        sum(fit_by_likelihood(Model(name), part).log_likelihoods(part).sum() for part in parts)
        for name in ("bc", "bc_lognormal")
    )
    gain = separate - best.log_likelihood.value + best.log_likelihood.error * np.array([-1, 0, 1])
    high, value, low = special.chdtrc(degrees_of_freedom, np.maximum(2 * gain, 0)).tolist()
    return Estimate(value, max(high - value, value - low))


def examine_gauge(
    gauge: Gauge,
    fits: Mapping[str, SampleFit],
    group_level: float,
    samples: int,
    rng: np.random.Generator,
) -> GaugeTests:
    """The tests of one length's sample: of each distribution, and of whether its groups pool.

    The answer rests on so many `samples`.
    """
    groups = None
    if gauge.groups is not None and gauge.has_groups:
        groups = group_test(gauge.strengths, gauge.runout, gauge.groups, group_level, rng)
    return GaugeTests(**vars(examine(gauge.coupons, fits, samples)), groups=groups)
