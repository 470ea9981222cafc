"""A- and B-basis values of one sample under each distribution, with or without runouts."""

from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from airlife.errors import NoEstimateError
from airlife.stats import censored
from airlife.stats.arrays import Flags, Floats
from airlife.stats.fiducial import fiducial
from airlife.stats.handbook.bounds import (
    BELOW,
    CONFIDENCE,
    Allowables,
    normal_factors,
    weibull_bounds,
)
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.laws import LAWS, Distribution, Law

_LAWS = LAWS | {"normal": LAWS["lognormal"]}
# The nodes of this level give a bound to within this share of its distance from the estimate.
_NODE_LEVEL, _NODE_ERROR = 2, 0.01


@dataclass(frozen=True)
class SampleFit:
    """The location and scale are those of ln(strength), but of strength itself for `normal`.

    The log-likelihood uses the density of ln(strength) under all three distributions.
    """

    distribution: str
    location: float
    scale: float
    log_likelihood: float

    def quantile(self, probability: Floats) -> Floats:
        """The strength below which this share of the specimens break."""
        value = self.location + self.scale * _LAWS[self.distribution].quantile(probability)
        return value if self.distribution == "normal" else np.exp(value)


def law_and_values(distribution: str, strengths: Floats) -> tuple[Law, Floats]:
    """The standard law, and the measure of strength that has a location and a scale under it."""
    return _LAWS[distribution], strengths if distribution == "normal" else np.log(strengths)


def fit_sample(distribution: str, strengths: Floats, runout: Flags) -> SampleFit:
    """The distribution's parameters of greatest likelihood, with runouts counted as survivors."""
    law, values = law_and_values(distribution, strengths)
    fit = censored.fit(law, censored.Sample(values, runout, np.ones(len(values))))
    # A simulated normal strength may be negative.
    jacobian = np.log(np.abs(strengths[~runout])).sum() if distribution == "normal" else 0.0
    return SampleFit(distribution, fit.location, fit.scale, float(fit.log_likelihood + jacobian))


def fit_distributions(coupons: Coupons, names: Collection[str]) -> dict[str, SampleFit]:
    """The fit of each named distribution, less those for which the failures are too few."""
    fits = {}
    for name in names:
        with suppress(NoEstimateError):
            fits[name] = fit_sample(name, coupons.strengths, coupons.runout)
    return fits


def sample_allowables(distribution: str, strengths: Floats, runout: Flags) -> Allowables:
    """The A- and B-basis of one sample under a distribution; exact if it has no runout."""
    if len(np.unique(strengths[~runout])) < 2:
        raise NoEstimateError("an allowable takes at least two different failure strengths")
    law, values = law_and_values(distribution, strengths)
    errors = np.zeros(2)
    if distribution == "weibull":
        fit = fit_sample("weibull", strengths, runout)
        return weibull_bounds(values, runout, fit.location, fit.scale)
    if runout.any():
        sample = censored.Sample(values, runout, np.ones(len(values))).merged()
        nodes = fiducial(Distribution(law), sample.columns(), 1 - CONFIDENCE, _NODE_LEVEL)
        z = law.quantile(BELOW)
        lowest = nodes.limits(nodes.offset + nodes.scale * z, 2 * CONFIDENCE - 1)[0]
        bounds, errors = nodes.origin + lowest, _NODE_ERROR * np.abs(nodes.unit * z - lowest)
    else:
        bounds = values.mean() - normal_factors(len(values)) * values.std(ddof=1)
    if distribution == "normal":
        return Allowables(bounds, errors)
    return Allowables(np.exp(bounds), np.exp(bounds) * errors)
