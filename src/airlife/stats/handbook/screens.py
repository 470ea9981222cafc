"""The handbook's tests: outliers, like batches, equal variances and goodness of fit.

A statistic is NaN where the sample is too small for its test, and NaN never rejects.
"""

import numpy as np
from scipy import special

from airlife.stats.arrays import Floats, Integers
from airlife.stats.censored import fit_columns
from airlife.stats.handbook.coupons import is_grouped, mean_squares
from airlife.stats.laws import LAWS
from airlife.stats.newton import Samples

# Of every test but that of the batches, whose 0.025 is built into `batch_limit`.
LEVEL = 0.05
FEWEST_TO_TEST = 4


def normed_residual(values: Floats) -> tuple[float, float]:
    """The maximum normed residual (MNR) of three values or more, and its critical value."""
    size = len(values)
    t = special.stdtrit(size - 2, 1 - LEVEL / (2 * size))
    limit = (size - 1) / np.sqrt(size) * np.sqrt(t**2 / (size - 2 + t**2))
    return float(np.abs(values - values.mean()).max() / values.std(ddof=1)), float(limit)


def outliers(values: Floats, hidden: int = 0) -> Integers:
    """The index of each value that the MNR flags, when those before it have been set aside.

    So many `hidden` values are set aside in any case, and are flagged if a later one is.
    """
    left = kept = np.argsort(values, kind="stable")
    while len(left) > 2 and np.ptp(values[left]) > 0:
        statistic, limit = normed_residual(values[left])
        if statistic <= limit and len(values) - len(left) >= hidden:
            break
        left = np.delete(left, np.abs(values[left] - values[left].mean()).argmax())
        kept = left if statistic > limit else kept
    return np.setdiff1d(np.arange(len(values)), kept)


def batch_statistic(rows: Floats, batch: Integers) -> Floats:
    """ADK: the midrank k-sample Anderson-Darling statistic, over k − 1 (Scholz and Stephens 1987).

    The sum runs over the specimens, so a tied value counts as often as it occurs.
    """
    size, sizes = len(batch), np.bincount(batch)
    if size < FEWEST_TO_TEST or not is_grouped(batch):
        return np.full(len(rows), np.nan)
    order = np.argsort(rows, axis=1)
    below, through = _tie_ends(np.take_along_axis(rows, order, axis=1))
    middle, labels = (below + through) / 2, batch[order]
    spread = middle * (size - middle) - size * (through - below) / 4
    total = np.zeros(rows.shape)
    for label, own in enumerate(sizes):
        counts = np.pad(np.cumsum(labels == label, axis=1), ((0, 0), (1, 0)))
        within = np.take_along_axis(counts, below, 1) + np.take_along_axis(counts, through, 1)
        total += (size * within / 2 - own * middle) ** 2 / own
    terms = total / np.where(spread > 0, spread, np.nan)
    return terms.sum(axis=1) * (size - 1) / size**2 / (len(sizes) - 1)


def batch_deviation(batch: Integers) -> float:
    """The standard deviation of ADK where the batches are alike."""
    n, k, s = len(batch), int(batch.max()) + 1, float(np.sum(1 / np.bincount(batch)))
    harmonic = np.cumsum(1 / np.arange(1, n))
    t = harmonic[-1]
    g = np.sum((t - harmonic[:-1]) / (n - np.arange(1, n - 1)))
    cubic = (
        (4 * g - 6) * (k - 1) + (10 - 6 * g) * s,
        (2 * g - 4) * k**2 + 8 * t * k + (2 * g - 14 * t - 4) * s - 8 * t + 4 * g - 6,
        (6 * t + 2 * g - 2) * k**2 + (4 * t - 4 * g + 6) * k + (2 * t - 6) * s + 4 * t,
        (2 * t + 6) * k**2 - 4 * t * k,
    )
    return float(np.sqrt(np.polyval(cubic, n) / ((n - 1.0) * (n - 2) * (n - 3))) / (k - 1))


def batch_limit(batch: Integers) -> float:
    """The value of ADK above which the batches differ, at the level 0.025."""
    if len(batch) < FEWEST_TO_TEST or not is_grouped(batch):
        return np.nan
    others = int(batch.max())
    return 1 + batch_deviation(batch) * (1.96 + 1.149 / others**0.5 - 0.391 / others)


def levene(rows: Floats, group: Integers) -> tuple[Floats, Floats]:
    """F and its p-value, for the distances of the values from their group's median."""
    if not is_grouped(group):
        return np.full(len(rows), np.nan), np.full(len(rows), np.nan)
    count = int(group.max()) + 1
    medians = np.column_stack([np.median(rows[:, group == g], axis=1) for g in range(count)])
    between, within = mean_squares(np.abs(rows - medians[:, group]), group)
    # In groups of two the distances are equal, and only rounding is left within them.
    statistic = between / np.where(within > 1e-20 * rows.var(axis=1), within, np.nan)
    return statistic, special.fdtrc(count - 1, len(group) - count, statistic)


def normal_significance(rows: Floats) -> Floats:
    """The observed significance level (OSL) of the Anderson-Darling test of normality."""
    size = rows.shape[1]
    if size < FEWEST_TO_TEST:
        return np.full(len(rows), np.nan)
    z = (np.sort(rows) - rows.mean(axis=1, keepdims=True)) / rows.std(1, ddof=1, keepdims=True)
    adjusted = _anderson_darling("lognormal", z) * (1 + 4 / size - 25 / size**2)
    return special.expit(0.48 - 0.78 * np.log(adjusted) - 4.58 * adjusted)


def weibull_significance(rows: Floats) -> Floats:
    """The OSL of the Anderson-Darling test of the Weibull distribution of greatest likelihood."""
    size = rows.shape[1]
    if size < FEWEST_TO_TEST:
        return np.full(len(rows), np.nan)
    values = np.log(np.sort(rows))
    location, scale = weibull_fits(values)
    z = (values - location[:, None]) / scale[:, None]
    adjusted = _anderson_darling("weibull", z) * (1 + 0.2 / np.sqrt(size))
    return special.expit(0.10 - 1.24 * np.log(adjusted) - 4.48 * adjusted)


def weibull_fits(logarithms: Floats) -> tuple[Floats, Floats]:
    """The location and the scale of each row of ln(strength), by maximum likelihood."""
    none = np.empty((0, len(logarithms)))
    return fit_columns(
        LAWS["weibull"], Samples(logarithms.T, np.ones(logarithms.T.shape), none, none)
    )


def _anderson_darling(law: str, z: Floats) -> Floats:
    size = z.shape[1]
    tails = LAWS[law].log_cdf(z) + LAWS[law].log_survival(z)[:, ::-1]
    return -size - tails @ np.arange(1, 2 * size, 2) / size


def _tie_ends(ordered: Floats) -> tuple[Integers, Integers]:
    """For each value of sorted rows, how many are below it, and how many are not above it."""
    size = ordered.shape[1]
    steps = np.pad(np.diff(ordered) > 0, ((0, 0), (1, 1)), constant_values=True)
    places = np.arange(size + 1)
    below = np.maximum.accumulate(np.where(steps, places, 0), axis=1)
    through = np.minimum.accumulate(np.where(steps, places, size)[:, ::-1], axis=1)[:, ::-1]
    return below[:, :-1], through[:, 1:]
