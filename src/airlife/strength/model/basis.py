"""A- and B-basis values from a sample at one length: lower tolerance bounds on strength."""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from airlife.errors import NoEstimateError
from airlife.stats import censored
from airlife.stats.arrays import Flags, Floats
from airlife.stats.laws import LAWS, Law
from airlife.stats.roots import rising_root
from airlife.strength.model.profile import profile, quantile_bounds
from airlife.strength.model.series import Model
from airlife.strength.model.signed_root import search_error
from airlife.strength.model.specimens import arrange

CONFIDENCE = 0.95
# The share of strengths that may lie below the A-basis value, and below the B-basis value.
BELOW = np.array([0.01, 0.10])
BASES = ("A", "B")
_NODES = 161
_TOLERANCE = 1e-9
_LAWS = LAWS | {"normal": LAWS["lognormal"]}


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
        value = self.location + self.scale * _LAWS[self.distribution].quantile(probability)
        return value if self.distribution == "normal" else np.exp(value)


@dataclass(frozen=True)
class Allowables:
    """The A-basis and the B-basis bound, and their numerical errors."""

    bounds: Floats
    errors: Floats

    @property
    def values(self) -> Floats:
        """A normal bound may fall below zero, where it allows no stress at all."""
        return np.maximum(self.bounds, 0)


def law_and_values(distribution: str, strengths: Floats) -> tuple[Law, Floats]:
    """The standard law, and the measure of strength that has a location and a scale under it."""
    return _LAWS[distribution], strengths if distribution == "normal" else np.log(strengths)


def fit_sample(distribution: str, strengths: Floats, runout: Flags) -> SampleFit:
    law, values = law_and_values(distribution, strengths)
    fit = censored.fit(law, censored.Sample(values, runout, np.ones(len(values))))
    jacobian = np.log(strengths[~runout]).sum() if distribution == "normal" else 0.0
    return SampleFit(distribution, fit.location, fit.scale, float(fit.log_likelihood + jacobian))


def sample_allowables(distribution: str, strengths: Floats, runout: Flags) -> Allowables:
    """Exact for a complete sample."""
    if len(np.unique(strengths[~runout])) < 2:
        raise NoEstimateError("an allowable takes at least two different failure strengths")
    law, values = law_and_values(distribution, strengths)
    errors = np.zeros(2)
    if distribution == "weibull":
        bounds, errors = _weibull_bounds(values, runout, fit_sample("weibull", strengths, runout))
    elif runout.any():
        surface = profile(Model("lw_lognormal"), arrange(values, 1.0, runout), CONFIDENCE)
        bounds = quantile_bounds(surface, BELOW, 1.0)
        fit = fit_sample(distribution, strengths, runout)
        errors = search_error(bounds, fit.location + fit.scale * law.quantile(BELOW))
    else:
        bounds = values.mean() - normal_factors(len(values)) * values.std(ddof=1)
    if distribution == "normal":
        return Allowables(bounds, errors)
    return Allowables(np.exp(bounds), np.exp(bounds) * errors)


def batch_allowables(strengths: Floats, batches: NDArray[Any]) -> Allowables:
    """For normal strengths whose mean varies at random between batches: CMH-17's ANOVA method."""
    _, batch, sizes = np.unique(batches, return_inverse=True, return_counts=True)
    size, count = len(strengths), len(sizes)
    means = np.bincount(batch, strengths) / sizes
    squares = np.sum((strengths - means[batch]) ** 2)
    if count < 2 or squares == 0:
        raise NoEstimateError("allowing for batches takes two of them, and scatter within one")
    between = sizes @ (means - strengths.mean()) ** 2 / (count - 1)
    within = squares / (size - count)
    typical = (size - sizes @ sizes / size) / (count - 1)
    deviation = np.sqrt((between + (typical - 1) * within) / typical)
    ratio = max(between / within, 1)
    pooled, apart, root = normal_factors(size), normal_factors(count), np.sqrt(typical)
    share = np.sqrt(ratio / (ratio + typical - 1))
    factors = (pooled - apart / root + (apart - pooled) * share) / (1 - 1 / root)
    return Allowables(strengths.mean() - factors * deviation, np.zeros(2))


def normal_factors(size: float) -> Floats:
    """k_A and k_B, from the noncentral t distribution."""
    root = np.sqrt(size)
    return special.nctdtrit(size - 1, -root * special.ndtri(BELOW), CONFIDENCE) / root


def _weibull_bounds(values: Floats, runout: Flags, fit: SampleFit) -> tuple[Floats, Floats]:
    """Lawless's conditional method, and the change when its quadrature has half the nodes.

    Given the shape, the hazard summed over the specimens has a gamma distribution, which leaves
    one integral, over the logarithm of the shape.
    """
    failed = int(np.sum(~runout))
    x = (values - values.max()) / fit.scale
    spread = 1 / np.sqrt(failed)
    # The integrand is steepest where the shape is small, so the nodes are evenly spaced.
    low, high = -6 * spread - 16 / (failed - 1), min(7 * spread, 3.5)
    log_shape = np.linspace(low, high, _NODES * (1 + 12 // failed) | 1)
    shape = np.exp(log_shape)
    blocks = np.array_split(x, 1 + len(x) // 2000)
    log_sum = np.log(sum(np.exp(np.outer(shape, block)).sum(axis=1) for block in blocks))
    log_weight = (failed - 1) * log_shape + shape * x[~runout].sum() - failed * log_sum
    weight = np.exp(log_weight - log_weight.max())

    def shortfall(bound: float, z: float, nodes: slice = slice(None)) -> float:
        """By how much the confidence of this bound is too low, up to a constant factor."""
        hazard = np.exp(np.minimum(z + log_sum[nodes] - shape[nodes] * bound, 700))
        return weight[nodes] @ (CONFIDENCE - special.gammainc(failed, hazard))

    bounds, errors = np.zeros(2), np.zeros(2)
    for index, z in enumerate(LAWS["weibull"].quantile(BELOW)):
        estimate = (fit.location - values.max()) / fit.scale + z
        bound = rising_root(
            partial(shortfall, z=z), estimate, 8 * spread, tolerance=_TOLERANCE, growth=4
        )
        slope = shortfall(bound - 1e-4, z) / 1e-4
        coarser = 2 * shortfall(bound, z, slice(None, None, 2))
        bounds[index], errors[index] = bound, abs(coarser / slope) + _TOLERANCE
    return values.max() + fit.scale * bounds, fit.scale * errors
