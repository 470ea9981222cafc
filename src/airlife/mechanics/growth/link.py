"""A predicted growth curve with its uncertainties, as one study hands it to another."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from airlife.mechanics.growth.median import GrowthTable
from airlife.stats.arrays import Floats

# The level at which tested cracks contradict a stated scatter, or a plan.
SIGNIFICANCE = 0.01


@dataclass(frozen=True, kw_only=True)
class UncertainGrowth:
    """The median crack, from its initial size at time 0 to its critical size.

    A real crack takes the median's time multiplied by exp(common + own). `own` is normal and
    differs from part to part. `common` is normal and is the same for the whole fleet: it is the
    error of the model together with that of the mean of the tests.

    times, sizes     Both rise, and are dense enough to be joined by straight lines.
    window_starts    Rising sizes, of which the first is the initial size.
    window_sds       The standard deviation of `own`, from each of those sizes to the critical
                     size. None if the source has no scatter, which the taker must then give.
    degrees_of_freedom  Of that scatter; ∞ if it is taken as known.
    tests            The error of the mean is the scatter over √tests; ∞ if there is none.
    model_error      The standard deviation of the rest of `common`.
    """

    times: Floats
    sizes: Floats
    time_unit: str
    length_unit: str
    window_starts: Floats
    window_sds: Floats | None
    degrees_of_freedom: float
    tests: float
    model_error: float

    @property
    def initial_size(self) -> float:
        """The crack size at which the curve starts."""
        return float(self.sizes[0])

    @property
    def critical_size(self) -> float:
        """The crack size at which the curve ends."""
        return float(self.sizes[-1])

    @property
    def table(self) -> GrowthTable:
        """The median curve as a growth table, on the clock of `time_unit`."""
        return GrowthTable(self.times, self.sizes)

    def time_to(self, size: float) -> float:
        """The median time from the initial size to this one, which lies on the curve."""
        return float(self.table.flights_to(np.array(size)))

    def scatter_from(self, size: float) -> float | None:
        """The standard deviation of ln(time) between parts, from this size to the critical one.

        It is larger over a short window than over the whole life.
        """
        if self.window_sds is None:
            return None
        return float(np.interp(size, self.window_starts, self.window_sds))

    def contradicts(self, stated: float) -> bool:
        """Whether the tests behind the curve show more scatter of ln(life) than is `stated`."""
        return scatters_more(
            self.scatter_from(self.initial_size) or 0.0, self.degrees_of_freedom, stated
        )

    def common_sd(self, scatter: float) -> float:
        """The standard deviation of the error that the fleet shares, at this scatter of parts."""
        return math.hypot(self.model_error, scatter / math.sqrt(self.tests))

    def converted(
        self, time_factor: float, time_unit: str, length_factor: float, length_unit: str
    ) -> "UncertainGrowth":
        """The same growth in other units, into which the factors convert."""
        return replace(
            self,
            times=self.times * time_factor,
            sizes=self.sizes * length_factor,
            window_starts=self.window_starts * length_factor,
            time_unit=time_unit,
            length_unit=length_unit,
        )


def scatters_more(sd: float, freedom: float, stated: float) -> bool:
    """Whether a sample's standard deviation is significantly above that `stated`, by chi-square."""
    if not 0 < freedom < math.inf:
        return False
    return sd**2 * freedom > stated**2 * float(special.chdtri(freedom, SIGNIFICANCE))
