"""The second stage: how well each distribution suits the sample."""

from dataclasses import dataclass, field

import numpy as np

from airlife.core.study import Study
from airlife.safe_life.attempt import attempt
from airlife.safe_life.candidates import retained
from airlife.safe_life.estimates import Estimates
from airlife.safe_life.order_statistics import scored_failures
from airlife.safe_life.settings import Settings
from airlife.safe_life.straightness import straightness_test
from airlife.stats.arrays import Floats, Integers
from airlife.stats.censored import Sample
from airlife.stats.invariant_test import LawTest, weibull_against_lognormal
from airlife.stats.laws import LAWS
from airlife.stats.simulated_test import Verdict

_MOST_POINTS = 200


@dataclass(frozen=True)
class Comparison:
    """`plots` holds ln(life) and the expected order statistic of each failure shown.

    `untested` gives reasons.
    """

    retained: tuple[str, ...]
    aic: dict[str, float] = field(default_factory=dict)
    plots: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    straightness: dict[str, Verdict] = field(default_factory=dict)
    law_tests: dict[str, LawTest] = field(default_factory=dict)
    untested: dict[str, str] = field(default_factory=dict)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    sample, level = estimates.sample, study.settings.significance
    found = Comparison(retained(study.settings, estimates.candidates))
    if sample is None or not sample.failed:
        return found

    for name, candidate in estimates.candidates.items():
        assert candidate.fit is not None
        law = candidate.distribution.law
        found.aic[name] = 2 * candidate.parameters - 2 * candidate.fit.log_likelihood
        if sample.distinct_failures > 1:
            found.plots[name] = scored_failures(law, sample, _shown(sample))
        with attempt("OSPPt", found.untested):
            rival = LAWS["lognormal" if name == "weibull" else "weibull"]
            rng = study.rng(f"straightness {name}")
            found.straightness[name] = straightness_test(law, rival, sample, level, rng)

    if LAWS.keys() <= estimates.candidates.keys():
        with attempt("Weibull against lognormal", found.untested):
            found.law_tests.update(weibull_against_lognormal(sample, level, study.rng("law test")))
    return found


def _shown(sample: Sample) -> Integers:
    """Every failure of a small sample; of a large one, all those in the tails and some between."""
    if sample.failed <= _MOST_POINTS:
        return np.arange(sample.failed)
    from_end = np.geomspace(1, sample.failed / 2, _MOST_POINTS // 2).astype(np.int64)
    return np.unique(np.r_[from_end - 1, sample.failed - from_end])
