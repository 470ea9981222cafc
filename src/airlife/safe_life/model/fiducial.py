"""The fiducial distribution of the location and the scale, as weighted nodes.

Its density is the likelihood divided by the scale (Paramonov et al. 2011, 1.4.4). The nodes are
those of the trapezoidal rule, which converges geometrically on such smooth, decaying integrands:
even steps in ln(scale) and, at each scale, steps in the location that widen away from its mode.
"""

from dataclasses import dataclass

import numpy as np
from scipy import special

from airlife.errors import NoEstimateError
from airlife.safe_life.model.problem import Distribution, Requirement
from airlife.stats.arrays import Floats
from airlife.stats.censored import column_log_likelihood, fit_columns
from airlife.stats.laws import Law
from airlife.stats.newton import Samples
from airlife.stats.plans import fit_all

_MOST_WIDENINGS = 12
_MOST_ROWS = 1_000


@dataclass(frozen=True)
class Fiducial:
    """Nodes down the rows, and one sample a column.

    Locations are `offset`s from the estimate `origin`, and `unit` is the estimate of the scale.
    `log_evidence` is the likelihood's integral over the location and ln(scale).
    """

    law: Law
    origin: Floats
    unit: Floats
    offset: Floats
    scale: Floats
    weight: Floats
    log_evidence: Floats

    def mean(self, values: Floats) -> Floats:
        return np.sum(self.weight * values, axis=0)

    def standardised(self, above_origin: Floats | float) -> Floats:
        return (above_origin - self.offset) / self.scale

    def risk(self, requirement: Requirement, above_origin: Floats | float) -> Floats:
        """The fleet's risk at the ln(life) that lies so far above the origin (eq. 1.7)."""
        return self.mean(requirement.chance(self.law, self.standardised(above_origin)))


def fiducial(distribution: Distribution, samples: Samples, risk: float, level: int) -> Fiducial:
    """Nodes that reach far enough for risks down to `risk`. Each `level` halves the steps.

    Level 0 gives a risk to about 1%, which is enough inside a simulation.
    """
    law, known = distribution.law, distribution.known_scale
    origin, unit = fit_all(law, samples, known)
    samples = samples.less(origin)
    spread = float(np.diff(law.quantile(np.array([0.16, 0.84])))[0]) / 2
    if len(samples) == 1 and len(samples.failures) + len(samples.runouts) > _MOST_ROWS:
        samples = _binned(samples, spread * unit[0] / 30)
    failed = samples.failure_count.sum(axis=0)
    depth = -np.log(min(risk, 1 - risk)) + (16 + 2 * level if level else 7)
    scale_step, location_step = 0.42 / np.sqrt(failed.max()) / 2**level, 0.4 / 2**level

    # These limits hold under a log-concave law; heavier tails are found by looking at the edges.
    root = np.sqrt(2 * depth / failed.min())
    limits = np.array(
        [
            np.log1p(root + depth / failed.min()),
            root * 0.7 + (depth + 1) / max(failed.min() - 1, 1),
            np.sqrt(2 * depth) + depth / np.sqrt(failed.min()),
        ]
    )
    for _ in range(_MOST_WIDENINGS):
        log_scales = _steps(-limits[0], limits[1], scale_step) if known is None else np.zeros(1)
        reach = np.arcsinh(limits[2] / 2)
        positions = _steps(-reach, reach, location_step)
        scale = unit * np.exp(log_scales)[:, None]
        offset, log_weight = _locations(law, samples, scale, spread, positions)
        relative = log_weight - log_weight.max(axis=(0, 1))
        edges = np.array([relative[:, 0].max(), relative[:, -1].max(), relative[[0, -1]].max()])
        too_near = (edges > 4 - depth) & [known is None, known is None, True]
        if not too_near.any():
            break
        limits *= np.where(too_near, [1.5, 1.3, 3], 1)
    else:
        raise NoEstimateError("the tails of the likelihood are too heavy to integrate")

    nodes = (-1, len(samples))
    log_total = special.logsumexp(log_weight, axis=(0, 1))
    if log_total.min() < -1e12:
        raise NoEstimateError("the lives are impossible under this law with the known scatter")
    return Fiducial(
        law,
        origin,
        unit,
        offset.reshape(nodes),
        np.broadcast_to(scale, offset.shape).reshape(nodes),
        special.softmax(log_weight.reshape(nodes), axis=0),
        log_total + np.log(location_step * (scale_step if known is None else 1)),
    )


def _steps(low: float, high: float, step: float) -> Floats:
    return step * np.arange(np.floor(low / step), np.ceil(high / step) + 1)


def _locations(
    law: Law, samples: Samples, scales: Floats, spread: float, positions: Floats
) -> tuple[Floats, Floats]:
    """The locations and their log weights, with axes of position, scale and sample."""
    copies = samples.take(np.tile(np.arange(len(samples)), len(scales)))
    scale = scales.ravel()
    # A search can fail only at a scale so small that its weight is nil.
    mode = np.nan_to_num(fit_columns(law, copies, scale)[0])
    probe = spread * scale / np.sqrt(copies.failure_count.sum(axis=0))
    left, top, right = np.maximum(
        column_log_likelihood(law, copies, mode + probe * np.arange(-1, 2)[:, None], scale), -1e300
    )
    width = 2 * probe / np.sqrt(np.clip(2 * top - left - right, 0.25, 900))
    locations = mode + width * np.sinh(positions)[:, None]
    log_likelihoods = np.array(
        [column_log_likelihood(law, copies, row, scale) for row in locations]
    )
    log_weights = np.maximum(log_likelihoods, -1e300) + np.log(width * np.cosh(positions)[:, None])
    shape = (len(positions), *scales.shape)
    return locations.reshape(shape), log_weights.reshape(shape)


def _binned(sample: Samples, width: float) -> Samples:
    """Stand two values in for all those of each narrow bin, with the same mean and variance."""

    def pairs(values: Floats, count: Floats) -> tuple[Floats, Floats]:
        values, count = values[count > 0], count[count > 0]
        _, bins = np.unique(np.floor(values / width), return_inverse=True)
        total = np.bincount(bins, count)
        mean = np.bincount(bins, count * values) / total
        sd = np.sqrt(np.bincount(bins, count * (values - mean[bins]) ** 2) / total)
        return np.r_[mean - sd, mean + sd][:, None], np.tile(total / 2, 2)[:, None]

    return Samples(
        *pairs(sample.failures, sample.failure_count), *pairs(sample.runouts, sample.runout_count)
    )
