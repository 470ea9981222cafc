"""Analysis of variance by specimen and by kind of site, for any numbers of sites."""

import numpy as np
from scipy import optimize, special

from airlife.local_zones.model.sites import Labels
from airlife.stats.arrays import Floats

# The search for a confidence limit covers these values of ln(1 + most sites × variance ratio).
_SEARCH = (-14.0, 26.0)
# A bound on the error of a confidence limit, which moves by less than the logarithm searched.
LIMIT_ERROR = 1e-9


class Variance:
    """The sums of squares of values = mean of the kind + effect of the specimen + residual."""

    def __init__(self, values: Floats, specimen: Labels, kind: Labels) -> None:
        residuals = kind.centred(values)
        self.total = float(residuals @ residuals)
        self._sizes, self._sums = specimen.sizes().astype(float), specimen.sums(residuals)
        self._counts = np.zeros((len(specimen), len(kind)))
        np.add.at(self._counts, (specimen.codes, kind.codes), 1)

        normal, right, left = self._equations(1 / self._sizes)
        eigenvalues, vectors = np.linalg.eigh(normal)
        kept = eigenvalues > 1e-11 * len(values)
        explained = np.sum((right @ vectors[:, kept]) ** 2 / eigenvalues[kept])
        self.within = max(left - float(explained), 0.0)
        self.within_df = len(values) - len(specimen) - int(kept.sum())
        self.between_df = len(values) - len(kind) - self.within_df

    def correlation(self) -> float:
        """One less the variance within specimens over the whole variance.

        With k sites on every specimen this is eq. 3.33 of Turko (2013), each variance taken over
        its number of values. It is kept within the range that a common correlation can have.
        """
        sites, specimens = int(self._sizes.sum()), len(self._sizes)
        value = 1 - (self.within / (sites - specimens)) / (self.total / sites)
        return max(value, -1 / (int(self._sizes.max()) - 1))

    def f_ratio(self, ratio: float = 0.0) -> float:
        """The F statistic, exact at the true `ratio` of specimen to residual variance."""
        normal, right, left = self._equations(ratio / (1 + ratio * self._sizes))
        between = left - float(right @ np.linalg.solve(normal, right)) - self.within
        return (max(between, 0.0) / self.between_df) / (self.within / self.within_df)

    def tails(self) -> tuple[float, float]:
        """The chances of so small and of so large an F among independent sites."""
        arguments = (self.between_df, self.within_df, self.f_ratio())
        return float(special.fdtr(*arguments)), float(special.fdtrc(*arguments))

    def interval(self, significance: float) -> tuple[float, float]:
        """The exact interval of Wald (1940), extended to negative correlations."""
        return self._limit(1 - significance / 2), self._limit(significance / 2)

    def _limit(self, level: float) -> float:
        critical = special.fdtri(self.between_df, self.within_df, level)
        most = int(self._sizes.max())

        def excess(spread: float) -> float:
            return self.f_ratio(np.expm1(spread) / most) - critical

        if excess(_SEARCH[0]) <= 0:
            return -1 / (most - 1)
        if excess(_SEARCH[1]) >= 0:
            return 1.0
        ratio = float(np.expm1(optimize.brentq(excess, *_SEARCH, xtol=LIMIT_ERROR / 10))) / most
        return ratio / (1 + ratio)

    def _equations(self, shrink: Floats) -> tuple[Floats, Floats, float]:
        """Generalised least squares for the kinds' means: matrix, right side, sum of squares."""
        weighted = self._counts.T * shrink
        normal = np.diag(self._counts.sum(axis=0)) - weighted @ self._counts
        return normal, weighted @ self._sums, self.total - float(shrink @ self._sums**2)


def means_differ(values: Floats, specimen: Labels, coarse: Labels, fine: Labels) -> float | None:
    """The p-value of the F test that `fine` labels need no means beyond the `coarse` ones."""
    few, many = Variance(values, specimen, coarse), Variance(values, specimen, fine)
    extra = few.within_df - many.within_df
    if extra < 1 or many.within_df < 1 or many.within <= 1e-9 * few.total:
        return None
    f_ratio = (max(few.within - many.within, 0.0) / extra) / (many.within / many.within_df)
    return float(special.fdtrc(extra, many.within_df, f_ratio))
