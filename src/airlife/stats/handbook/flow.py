"""The handbook's flow for one condition: which method gives its basis values."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Flags, Floats, Integers
from airlife.stats.handbook import screens
from airlife.stats.handbook.bounds import Allowables, anova_bounds, normal_bounds, weibull_bounds
from airlife.stats.handbook.coupons import Coupons, is_grouped
from airlife.stats.handbook.nonparametric import nonparametric_bounds

DISTRIBUTIONS = ("normal", "lognormal", "weibull")
METHODS = (*DISTRIBUTIONS, "nonparametric", "anova")
NORMAL, LOGNORMAL, WEIBULL, NONPARAMETRIC, ANOVA = range(len(METHODS))
# For an A- and a B-basis to be called a value, and not an estimate.
FEWEST_BATCHES, FEWEST_SPECIMENS, FEWEST_FOR_ANOVA = (5, 3), (55, 18), 5
# Another distribution's basis value is worth a caution if it is lower by more than this share.
MATERIAL_SHARE = 0.02
# A rejected distribution is still worth one if its p-value is above this.
DOUBT_LEVEL = 0.001


@dataclass(frozen=True)
class Diagnosis:
    """The handbook's tests of one sample. A test that cannot be made is None, or missing.

    `significance` is the OSL of each distribution. The outliers are indices of specimens.
    """

    batch_statistic: float | None
    batch_limit: float | None
    variance_statistic: float | None
    variance_p_value: float | None
    significance: dict[str, float]
    batch_outliers: Integers
    outliers: Integers

    @property
    def batches_differ(self) -> bool:
        """Whether the test of batches rejects their pooling."""
        return (self.batch_statistic or 0) > (self.batch_limit or np.inf)

    @property
    def variances_differ(self) -> bool:
        """Whether Levene's test rejects equal scatter in the batches."""
        return self.variance_p_value is not None and self.variance_p_value <= screens.LEVEL

    @property
    def rejected(self) -> list[str]:
        """The distributions that the test of fit rejects."""
        return [name for name, level in self.significance.items() if level <= screens.LEVEL]

    @property
    def flagged(self) -> Integers:
        """The indices of the outliers, whether in their batch or in the whole sample."""
        return np.union1d(self.batch_outliers, self.outliers)


def diagnose(coupons: Coupons) -> Diagnosis:
    """The handbook's tests of one sample.

    With runouts only the batches are compared, by the loads that their specimens reached.
    """
    row, batch, none = coupons.row, coupons.batch, np.zeros(0, dtype=np.int64)
    statistic = _known(screens.batch_statistic(row, batch)[0])
    limit = None if statistic is None else screens.batch_limit(batch)
    if not (coupons.complete and coupons.has_scatter):
        return Diagnosis(statistic, limit, None, None, {}, none, none)
    ratio, p_value = (_known(each[0]) for each in screens.levene(row, batch))
    levels = zip(DISTRIBUTIONS, significance(row)[0].tolist(), strict=True)
    members = (np.flatnonzero(batch == each) for each in range(coupons.batches))
    in_batches = [own[screens.outliers(coupons.strengths[own])] for own in members]
    return Diagnosis(
        statistic,
        limit,
        ratio,
        p_value,
        {name: level for name, level in levels if not np.isnan(level)},
        np.concatenate(in_batches) if coupons.batches > 1 else none,
        screens.outliers(coupons.strengths),
    )


def significance(rows: Floats) -> Floats:
    """Each row's observed significance level under each of the `DISTRIBUTIONS`, in columns."""
    normal, lognormal = map(screens.normal_significance, (rows, np.log(rows)))
    return np.column_stack([normal, lognormal, screens.weibull_significance(rows)])


def batches_differ(rows: Floats, batch: Integers) -> Flags:
    """Whether the batches of each row differ, by the k-sample Anderson-Darling test."""
    return screens.batch_statistic(rows, batch) > screens.batch_limit(batch)


def choose(
    differ: Flags, levels: Floats, allowed: Collection[str], overrides: Collection[str] = ()
) -> Integers:
    """The method for each row, as its place in `METHODS`, from the results of the tests.

    Batches that differ take ANOVA. Otherwise the normal distribution is taken unless rejected,
    then the better of the Weibull and the lognormal, and last the nonparametric method. Each of
    those three gates is passed if it is named in `overrides`. A distribution that is not `allowed`
    counts as rejected, and one that could not be tested as fitting.
    """
    listed = [name in allowed for name in DISTRIBUTIONS]
    normal, lognormal, weibull = np.where(listed, np.nan_to_num(levels, nan=1), -1).T
    return np.select(
        [
            differ & ("batches_differ" not in overrides),
            (normal > screens.LEVEL) | ("not_normal" in overrides),
            (np.fmax(lognormal, weibull) > screens.LEVEL) | ("no_distribution_fits" in overrides),
        ],
        [ANOVA, NORMAL, np.where(weibull >= lognormal, WEIBULL, LOGNORMAL)],
        NONPARAMETRIC,
    )


def is_lower(other: Allowables, answer: Floats) -> bool:
    """Whether `other` is over 2% below the `answer`, in the A-basis or in the B-basis."""
    return bool((other.values < (1 - MATERIAL_SHARE) * answer).any())


def lower_law(answer: Floats, laws: Mapping[str, Allowables]) -> str:
    """Of the `laws` that give materially less than the `answer`, that with the least A-basis.

    Empty if none does. The flow stops at the first distribution that fits, not at the lowest.
    """
    lower = (name for name, own in laws.items() if is_lower(own, answer))
    return min(lower, key=lambda name: laws[name].values[0], default="")


def bounds_by(method: str, rows: Floats, design: Coupons) -> Floats:
    """The A- and B-basis of rows that have the batches and runouts of `design`; NaN for none."""
    if method == "nonparametric":
        return nonparametric_bounds(rows, design.known_ranks)
    if not design.complete or (method == "anova" and not is_grouped(design.batch)):
        return np.full((len(rows), 2), np.nan)
    if method == "anova":
        return anova_bounds(rows, design.batch)
    if method == "weibull":
        return np.array([each.bounds for each in _weibull(rows)])
    return normal_bounds(rows) if method == "normal" else np.exp(normal_bounds(np.log(rows)))


def allowables_by(method: str, coupons: Coupons) -> Allowables:
    """The A- and B-basis by one method, of which one may be NaN.

    Raises NoEstimateError, with the reason, if both would be.
    """
    if not coupons.has_scatter:
        raise NoEstimateError(why_no_bound(method, coupons))
    if method == "weibull" and coupons.complete:
        return _weibull(coupons.row)[0]
    bounds = bounds_by(method, coupons.row, coupons)[0]
    if np.isnan(bounds).all():
        raise NoEstimateError(why_no_bound(method, coupons))
    return Allowables(bounds, np.zeros(2))


def why_no_bound(method: str, coupons: Coupons) -> str:
    """The reason, in words, that the method gives these coupons no basis value."""
    if not coupons.has_scatter:
        return "a basis value takes at least two different failure strengths"
    if method == "nonparametric" and coupons.known_ranks < 2:
        return "the nonparametric method takes two failures below the lowest runout"
    if method == "nonparametric":
        return "the two ranks of the nonparametric method have the same strength; give more digits"
    if not coupons.complete:
        return "the handbook's method for it takes a sample with no runout"
    return "the analysis of variance takes two batches, and two specimens in one of them"


def too_few(coupons: Coupons) -> Flags:
    """Whether the batches or the specimens are too few for an A- and for a B-basis value."""
    failures = np.sum(~coupons.runout)
    return (coupons.batches < np.array(FEWEST_BATCHES)) | (failures < np.array(FEWEST_SPECIMENS))


def _weibull(rows: Floats) -> list[Allowables]:
    values, runout = np.log(rows), np.zeros(rows.shape[1], dtype=bool)
    fits = zip(values, *screens.weibull_fits(values), strict=True)
    return [weibull_bounds(row, runout, location, scale) for row, location, scale in fits]


def _known(value: float) -> float | None:
    return None if np.isnan(value) else float(value)
