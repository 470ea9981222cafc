"""Moments of order statistics: of a sample with runouts at any age, and jointly."""

import numpy as np
from scipy import special

from airlife.stats.arrays import Floats, Integers
from airlife.stats.censored import Sample
from airlife.stats.laws import Law
from airlife.stats.ranks import mean_ranks

_POSITIONS = np.linspace(-3.6, 3.6, 73)


def scored_failures(law: Law, sample: Sample, which: Integers) -> tuple[Floats, Floats]:
    """The values of the failures numbered `which` (from 0), and their expected order statistics.

    A runout shares its place among the later failures, whose ranks become fractional.
    """
    rows = sample.merged()
    row = np.searchsorted(np.cumsum(rows.count * ~rows.runout), which, side="right")
    ranks = mean_ranks(rows.runout, rows.count, which)
    log_survival, weight = _beta_nodes(rows.size + 1 - ranks, ranks)
    return rows.values[row], np.sum(weight * _at_survival(law, log_survival), axis=1)


def joint_moments(law: Law, failed: int, size: int) -> tuple[Floats, Floats]:
    """The means and the covariance matrix of the first `failed` of `size` order statistics.

    The survival at the j-th is that at an earlier one, the i-th, times an independent
    Beta(size − j + 1, j − i) variate, so each product moment is a double sum.
    """
    ranks = np.arange(1.0, failed + 1)
    log_survival, weight = _beta_nodes(size + 1 - ranks, ranks)
    z = _at_survival(law, log_survival)
    means = np.sum(weight * z, axis=1)
    deviations = z - means[:, None]
    covariance = np.diag(np.sum(weight * deviations**2, axis=1))
    for index in range(failed - 1):
        later = ranks[index + 1 :]
        log_factor, factor_weight = _beta_nodes(size + 1 - later, later - ranks[index])
        z_later = _at_survival(law, log_factor[:, :, None] + log_survival[index])
        row = np.sum(factor_weight * (z_later @ (weight * deviations)[index]), axis=1)
        covariance[index, index + 1 :] = covariance[index + 1 :, index] = row
    return means, covariance


def _beta_nodes(a: Floats, b: Floats) -> tuple[Floats, Floats]:
    """Logarithms of nodes for each Beta(a, b) law, and their weights: a trapezoid in the logit."""
    a, b = a[:, None], b[:, None]
    logit = np.log(a / b) + np.sqrt(1 / a + 1 / b) * np.sinh(_POSITIONS)
    log_node, log_rest = special.log_expit(logit), special.log_expit(-logit)
    return log_node, special.softmax(a * log_node + b * log_rest + np.log(np.cosh(_POSITIONS)), 1)


def _at_survival(law: Law, log_survival: Floats) -> Floats:
    return law.quantile(np.minimum(-np.expm1(log_survival), 1 - 2**-53))
