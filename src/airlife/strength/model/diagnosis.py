"""Whether the groups of the sample at one length may be pooled."""

from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Flags, Floats
from airlife.stats.censored import Sample, fit
from airlife.stats.laws import LAWS
from airlife.stats.pooling import compare_groups
from airlife.stats.simulated_test import Verdict


@dataclass(frozen=True)
class GroupTest:
    """`scales` is None where under two groups show any scatter."""

    groups: int
    scales: Verdict | None
    locations: Verdict

    @property
    def differ(self) -> bool:
        """Whether either test rejects the pooling of the groups."""
        return self.locations.rejected or bool(self.scales and self.scales.rejected)


def group_test(
    strengths: Floats, runout: Flags, groups: NDArray[Any], level: float, rng: np.random.Generator
) -> GroupTest | None:
    """The verdicts on whether the groups share a scale and a location; None if too few to test.

    They are under whichever of the Weibull and lognormal laws suits the separate groups better.

    `level` is shared between the test of scales and that of locations.
    """
    values = np.log(strengths)
    samples = {str(g): _sample(values[groups == g], runout[groups == g]) for g in np.unique(groups)}
    scattered = [s for s in samples.values() if len(np.unique(s.values[~s.runout])) > 1]
    with suppress(NoEstimateError):
        law = max(LAWS.values(), key=lambda law: sum(fit(law, s).log_likelihood for s in scattered))
        pooling = compare_groups(law, samples, level / 2, rng)
        return GroupTest(len(pooling.locations), pooling.scales_agree, pooling.locations_agree)
    return None


def _sample(values: Floats, runout: Flags) -> Sample:
    return Sample(values, runout, np.ones(len(values)))
