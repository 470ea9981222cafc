"""Which distributions the tests of one sample allow, and the specimens that none explains."""

from collections.abc import Collection, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from scipy import special

from airlife.errors import NoEstimateError
from airlife.stats import straightness
from airlife.stats.arrays import Flags, Floats
from airlife.stats.basis.laws import SampleFit, law_and_values
from airlife.stats.censored import Sample
from airlife.stats.handbook import flow, screens
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.invariant_test import LawTest, weibull_against_lognormal
from airlife.stats.order_statistics import expected_order_statistics
from airlife.stats.plans import Plan
from airlife.stats.ranks import mean_ranks
from airlife.stats.selection import aic, is_supported
from airlife.stats.simulated_test import Verdict

LEVEL = 0.05
# A distribution stops counting at this p-value. A true law that is dropped leaves too high a bound,
# so the level is half the handbook's.
RIVAL_LEVEL = 0.025
# A distribution explains outliers if this share of its samples have as many as far out.
_OUTLIER_LEVEL = 0.01
_DRAWS = 4_000


@dataclass(frozen=True)
class LawTests:
    """A test is None, or missing, where the sample is too small for it.

    `retained` has the distributions that neither a test nor the AIC rejects, from which the
    handbook's flow chooses. `support` has the p-value by which each counts beside the flow.
    `unexplained` has the strengths that lie too far out for every distribution that may hold.
    """

    straightness: dict[str, Verdict]
    laws: LawTest | None
    handbook: flow.Diagnosis
    retained: tuple[str, ...]
    support: dict[str, float]
    unexplained: Floats

    def simulated(self, distribution: str) -> list[Verdict]:
        """The verdicts of the simulated tests of a distribution."""
        return _simulated(distribution, self.straightness, self.laws)


def examine(
    coupons: Coupons, fits: Mapping[str, SampleFit], samples: int = 1, *, simulate: bool = True
) -> LawTests:
    """The handbook's tests of each fitted distribution, and the simulated ones unless spared.

    So many `samples` share the level of the question on outliers.
    """
    sample = (coupons.strengths, coupons.runout)
    laws = law_test(*sample) if simulate else None
    straight = {name: straightness_test(name, *sample) for name in fits if simulate}
    tested = {name: verdict for name, verdict in straight.items() if verdict}
    handbook = flow.diagnose(coupons)
    verdicts = {name: _simulated(name, tested, laws) for name in fits}
    rejected = [name for name, own in verdicts.items() if any(each.rejected for each in own)]
    retained = _not_rejected(fits, [*handbook.rejected, *rejected])
    p_values = {name: [each.p_value.value for each in own] for name, own in verdicts.items()}
    support = _law_support(fits, handbook, p_values)
    level = _OUTLIER_LEVEL / samples
    unexplained = _unexplained(
        coupons, handbook, [fits[n] for n in fits if support[n] > level], level
    )
    return LawTests(tested, laws, handbook, retained, support, unexplained)


def counted(support: Mapping[str, float]) -> list[str]:
    """The distributions that have enough support to govern, if they give the lowest value."""
    return [name for name, p_value in support.items() if p_value > RIVAL_LEVEL]


def straightness_test(distribution: str, strengths: Floats, runout: Flags) -> Verdict | None:
    """The verdict on whether the probability plot is straight; None if it has too few points.

    This is the OSPP test of Paramonov et al. (2011), 5.2.3, whose statistic is √(1 − R²).
    """
    law, values = law_and_values(distribution, strengths)
    order = np.lexsort((runout, values))
    failures = values[order][~runout[order]]
    if len(np.unique(failures)) < 3:
        return None
    every = expected_order_statistics(law.quantile, len(values))
    expected = np.interp(mean_ranks(runout[order]), np.arange(1, len(values) + 1), every)
    with suppress(NoEstimateError):
        plan = Plan.nearest(_sample(values, runout))
        draws = plan.affordable(_DRAWS, 100 * _DRAWS)
        return straightness.straightness_test(law, failures, expected, plan, LEVEL, _rng(), draws)
    return None


def law_test(strengths: Floats, runout: Flags) -> LawTest | None:
    """The verdicts on Weibull against lognormal and the reverse; None for too small a sample."""
    with suppress(NoEstimateError):
        tests = weibull_against_lognormal(_sample(np.log(strengths), runout), LEVEL, _rng(), _DRAWS)
        return next(iter(tests.values()))
    return None


def _not_rejected(fits: Mapping[str, SampleFit], rejected: Collection[str]) -> tuple[str, ...]:
    """The distributions within 10 of the best AIC, less those that a test has `rejected`."""
    criteria = {name: aic(fit.log_likelihood, 2) for name, fit in fits.items()}
    near = (name for name, own in criteria.items() if is_supported(own, min(criteria.values())))
    return tuple(name for name in near if name not in rejected)


def _law_support(
    fits: Mapping[str, SampleFit], diagnosis: flow.Diagnosis, others: Mapping[str, Sequence[float]]
) -> dict[str, float]:
    """The p-value of each distribution: the handbook's, wherever its test can be made.

    Elsewhere it is the least of the `others`, times their number, or 0 if the AIC rules it out.
    """
    if diagnosis.significance:
        return {name: diagnosis.significance[name] for name in fits}
    support = dict.fromkeys(fits, 0.0)
    for name in _not_rejected(fits, ()):
        p_values = others.get(name) or [1.0]
        support[name] = min(len(p_values) * min(p_values), 1.0)
    return support


def _unexplained(
    coupons: Coupons, handbook: flow.Diagnosis, fits: Sequence[SampleFit], level: float
) -> Floats:
    """The handbook's screen often flags a Weibull tail, and misses outliers that hide each other.

    Batches that differ would explain those.
    """
    if not handbook.significance:
        return np.zeros(0)
    hidden = 0 if handbook.batches_differ else coupons.size // 6
    suspects = np.union1d(handbook.flagged, screens.outliers(coupons.strengths, hidden))
    order, ranks = np.argsort(coupons.strengths, kind="stable"), np.arange(coupons.size)
    ordered, odd = coupons.strengths[order], np.isin(order, suspects)
    least = special.betaincinv(ranks + 1, coupons.size - ranks, level)
    for fit in fits:
        # A suspect that is too far out for its rank takes those beyond it along.
        low = ranks[odd & (ranks < coupons.size / 2) & (ordered < fit.quantile(least))]
        high = ranks[odd & (ranks > coupons.size / 2) & (ordered > fit.quantile(1 - least[::-1]))]
        odd &= (ranks <= low.max(initial=-1)) | (ranks >= high.min(initial=coupons.size))
    return ordered[odd]


def _simulated(name: str, straight: Mapping[str, Verdict], laws: LawTest | None) -> list[Verdict]:
    return [each for each in (straight.get(name), getattr(laws, name, None)) if each]


def _rng() -> np.random.Generator:
    """The draws serve as a table of critical values, so every study takes the same ones."""
    return np.random.default_rng(0)


def _sample(values: Floats, runout: Flags) -> Sample:
    return Sample(values, runout, np.ones(len(values)))
