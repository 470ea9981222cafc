"""What the tests at one length show: every strength, or only their mean and deviation."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from airlife.bundle.model.distribution import Distribution
from airlife.stats import censored
from airlife.stats.arrays import Flags, Floats
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.laws import LAWS
from airlife.stats.order_statistics import expected_order_statistics
from airlife.stats.ranks import mean_ranks, median_ranks

# Fewer failures than this say too little of the scatter, and test only the location.
_TESTABLE = 4
# Beyond this many specimens the medians of the order statistics stand in for their means.
_MANY = 2_000


@dataclass(frozen=True)
class Specimens:
    """`values` are ln(strength), rising, with a failure before an equal runout.

    `groups` has each specimen's batch, if the data give one.
    """

    length: float
    values: Floats
    runout: Flags
    groups: NDArray[Any] | None = None

    @classmethod
    def of(
        cls, length: float, strengths: Floats, runout: Flags, groups: NDArray[Any] | None = None
    ) -> "Specimens":
        """The tests at one length, from their strengths in any order."""
        order = np.lexsort((runout, strengths))
        return cls(
            length,
            np.log(strengths[order]),
            runout[order],
            None if groups is None else groups[order],
        )

    @property
    def coupons(self) -> Coupons:
        """The same tests, in the form that the handbook's methods take."""
        return Coupons.of(np.exp(self.values), self.groups, self.runout)

    @property
    def count(self) -> int:
        """The number of specimens, with the runouts."""
        return len(self.values)

    @property
    def failures(self) -> int:
        """The number of specimens that broke."""
        return int(np.sum(~self.runout))

    @property
    def mean(self) -> float | None:
        """The mean strength; None if there are runouts."""
        return None if self.runout.any() else float(np.exp(self.values).mean())

    @property
    def sd(self) -> float | None:
        """The standard deviation of strength; None with runouts, or with one specimen."""
        known = self.count > 1 and not self.runout.any()
        return float(np.exp(self.values).std(ddof=1)) if known else None

    @property
    def ranks(self) -> Floats:
        """The mean rank of each failure, allowing for the runouts below it (Johnson 1964)."""
        return mean_ranks(self.runout)

    @property
    def plotting_positions(self) -> Floats:
        """The probability of failure at each failure's median rank."""
        return median_ranks(self.ranks, self.count)

    def log_likelihood(self, model: Distribution) -> float:
        """The log-likelihood of these tests under the model."""
        return float(model.log_likelihoods(self.values, self.runout).sum())

    def overdispersion(self, model: Distribution) -> float:
        """The factor on the likelihood's cut-off: 1, since this likelihood is exact."""
        return 1.0

    def deviance(self, model: Distribution) -> tuple[float, int]:
        """The deviance from a free location and scale of the scores, and its degrees of freedom.

        If the model is right, the scores follow the standard law of the smallest extreme.
        """
        # Outliers as far out as this reject the model already, and would overflow further out.
        residuals = np.clip(model.score(self.values), -300, 20)
        if len(np.unique(residuals[~self.runout].round(6))) < _TESTABLE:
            expected = np.exp(residuals).sum()
            return float(2 * special.kl_div(self.failures, expected)), 1
        law, sample = LAWS["weibull"], censored.Sample(residuals, self.runout, np.ones(self.count))
        standard = censored.log_likelihood(law, sample, np.zeros(1), np.ones(1))[0]
        bartlett = 1 + 1 / self.failures
        return float(2 * (censored.fit(law, sample).log_likelihood - standard) / bartlett), 2

    def squared_miss(self, model: Distribution) -> float:
        """The sum of squares of ln(strength) about its expected order statistics."""
        if self.count > _MANY:
            at_ranks = model.rough_log_quantile(self.plotting_positions)
        else:
            expected = expected_order_statistics(model.rough_log_quantile, self.count)
            at_ranks = np.interp(self.ranks, np.arange(1, self.count + 1), expected)
        return float(np.sum((self.values[~self.runout] - at_ranks) ** 2))

    def log_sums(self) -> tuple[float, float]:
        """The sum of the failures' ln(strength), and of its square."""
        failed = self.values[~self.runout]
        return float(failed.sum()), float(failed @ failed)


@dataclass(frozen=True)
class Summary:
    """`sd` has the divisor count − 1."""

    length: float
    count: int
    mean: float
    sd: float

    @classmethod
    def pooled(cls, length: float, counts: Floats, means: Floats, sds: Floats) -> "Summary":
        """The summary of all the specimens in several summaries of one length."""
        total = int(counts.sum())
        mean = float(counts @ means / total)
        squares = (counts - 1) @ sds**2 + counts @ (means - mean) ** 2
        return cls(length, total, mean, float(np.sqrt(squares / (total - 1))))

    @property
    def coupons(self) -> Coupons:
        """A typical normal sample with this mean and deviation."""
        scores = special.ndtri((np.arange(self.count) + 0.5) / self.count)
        return Coupons.of(self.mean + self.sd * scores / scores.std(ddof=1))

    @property
    def failures(self) -> int:
        """The number of specimens, all of which broke."""
        return self.count

    def log_likelihood(self, model: Distribution) -> float:
        """The log-likelihood of a normal sample with the model's mean and deviation."""
        mean, sd, _ = model.moments
        squares = (self.count - 1) * self.sd**2 + self.count * (self.mean - mean) ** 2
        return float(
            -self.count * np.log(np.sqrt(2 * np.pi) * sd / self.mean) - squares / sd**2 / 2
        )

    def overdispersion(self, model: Distribution) -> float:
        """How much more a sample's variance scatters than a normal sample's does."""
        return max((model.moments.kurtosis - 1) / 2, 1.0)

    def deviance(self, model: Distribution) -> tuple[float, int]:
        """The misfit of the mean and the deviation as a χ² value, and its degrees of freedom."""
        mean, sd, _ = model.moments
        ratio = (self.sd / sd) ** 2
        of_scatter = (self.count - 1) * (ratio - 1 - np.log(ratio)) / self.overdispersion(model)
        return float(self.count * ((self.mean - mean) / sd) ** 2 + of_scatter), 2

    def squared_miss(self, model: Distribution) -> float:
        """The sum of squares that the specimens would have about the model, given its shape."""
        mean, sd, _ = model.moments
        return float(
            self.count * (np.log(self.mean / mean) ** 2 + (self.sd / self.mean - sd / mean) ** 2)
        )

    def log_sums(self) -> tuple[float, float]:
        """Approximately, the sum of ln(strength) and the sum of its square."""
        centre = float(np.log(self.mean))
        return self.count * centre, self.count * (centre**2 + (self.sd / self.mean) ** 2)


Evidence = Specimens | Summary


def pooled_squares(evidence: list[Evidence]) -> float:
    """The sum of squares of all the failures' ln(strength) about their mean."""
    total, squares = np.sum([tests.log_sums() for tests in evidence], axis=0)
    return float(squares - total**2 / max(sum(tests.failures for tests in evidence), 1))
