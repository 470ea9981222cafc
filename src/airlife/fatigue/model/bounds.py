"""Lower confidence bounds by the profile likelihood, over the counts as well."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from itertools import product

import numpy as np
from scipy import special

from airlife.fatigue.model.curve import LONGEST_LIFE, SHORTEST_LIFE, TINY, Curve
from airlife.fatigue.model.family import Values
from airlife.fatigue.model.fitting import Fit
from airlife.fatigue.model.specimens import Specimens
from airlife.fatigue.model.starts import within_limits
from airlife.fatigue.model.surface import Point, Surface
from airlife.stats.profile import quantile_cut_off

Prediction = Callable[[Curve], float]
# How near to failure a model is after a number of cycles; any smooth, rising measure will do.
Severity = Callable[[Curve, float], float]

_MOST_AIMS = 6
_MOST_COUNT_SEARCHES = 200
# A count moves by one, or by one part in this many if that is more.
_FINEST_COUNT = 15


@dataclass
class Region:
    """The likelihood-ratio confidence region, for predictions at one `probability`.

    `unconverged` counts the bounds whose search did not converge, and which may be too high.
    """

    fit: Fit
    tests: Specimens
    probability: float
    confidence: float
    unconverged: int = field(default=0, init=False)

    @cached_property
    def floor(self) -> float:
        """The least log-likelihood in the region."""
        failures, parameters = int((~self.tests.runout).sum()), len(self.fit.family.estimated)
        allowed = quantile_cut_off(failures, parameters, self.probability, self.confidence)
        return self.fit.best.log_likelihood - allowed

    def lower_bound(self, predict: Prediction, severity: Severity | None = None) -> float:
        """The least value of a positive prediction in the region.

        A life under blocks jumps over the harmless ones, and stands still in between. Its search
        therefore raises the `severity` at the shortest life so far, until that stops falling.
        """

        def cost(values: Values) -> float:
            found = predict(self.fit.family.curve(values))
            return float(np.log(np.clip(found, SHORTEST_LIFE, LONGEST_LIFE)))

        def descend(values: Values) -> Values:
            if severity is None:
                return self._lowest(cost, values)
            log_life = cost(values)
            for _ in range(_MOST_AIMS):
                found = self._lowest(partial(self._relief, severity, np.exp(log_life)), values)
                gain = log_life - cost(found)
                if gain > 0:
                    values, log_life = found, log_life - gain
                if gain < 0.01:
                    return values
            self.unconverged += 1
            return values

        best = self.fit.best
        start = min([best.values, *self._lowest_limit], key=cost)
        ends = [descend(start)]
        ends += [
            descend(maximum.values) if maximum.log_likelihood > self.floor else maximum.values
            for maximum in self.fit.local_maxima
        ]
        ends += self._at_other_counts(cost, descend, ends[0])
        return min(predict(self.fit.family.curve(values)) for values in ends)

    def _at_other_counts(
        self, cost: Callable[[Values], float], descend: Callable[[Values], Values], end: Values
    ) -> Iterator[Values]:
        """Search where a quadratic likelihood would give the least, until no counts promise less.

        `end` is where the search from the best fit ended. Each search corrects the forecast, and
        adds the counts next to its own, since the fit has tried only some of them.
        """
        family, here, least = self.fit.family, self.fit.best, np.inf
        searched = {family.counts_of(here.values)}
        for _ in range(_MOST_COUNT_SEARCHES):
            if not (family.counts and (reached := cost(end)) < least):
                return
            least, room = reached, max(here.log_likelihood - self.floor, TINY)
            drop = (cost(here.values) - reached) / np.sqrt(room)
            self._add_neighbours(here)
            forecasts = {
                key: cost(point.values) - drop * np.sqrt(point.log_likelihood - self.floor)
                for key, point in self._rivals.items()
                if key not in searched and point.log_likelihood > self.floor
            }
            if not forecasts:
                return
            key = min(forecasts, key=forecasts.__getitem__)
            if here is not self.fit.best and forecasts[key] > least:
                return
            searched.add(key)
            here = self._rivals[key]
            yield (end := descend(here.values))
        self.unconverged += 1

    @cached_property
    def _rivals(self) -> dict[tuple[float, ...], Point]:
        points = (*self.fit.rivals, self.fit.best)
        return {self.fit.family.counts_of(point.values): point for point in points}

    def _add_neighbours(self, point: Point) -> None:
        family = self.fit.family
        for name, sign in product(family.counts, (-1, 1)):
            count = point.values[name] + sign * max(1, point.values[name] // _FINEST_COUNT)
            values = within_limits(family, point.values | {name: count})
            if (key := family.counts_of(values)) not in self._rivals:
                self._rivals[key] = Surface(family, self.tests, values).maximum(1e-3)

    @cached_property
    def _lowest_limit(self) -> list[Values]:
        """Under its fatigue limit a life is infinite and gives no slope to follow.

        The parameters with the lowest limit are then the place to start from.
        """
        if self.fit.family.name != "rfl":
            return []
        score = special.ndtri(self.probability)
        return [
            self._lowest(
                lambda values: values["limit_location"] + score * values["limit_scale"],
                self.fit.best.values,
            )
        ]

    def _relief(self, severity: Severity, life: float, values: Values) -> float:
        return -float(np.log(max(severity(self.fit.family.curve(values), life), TINY)))

    def _lowest(self, cost: Callable[[Values], float], start: Values) -> Values:
        values, converged = Surface(self.fit.family, self.tests, start).lowest(cost, self.floor)
        self.unconverged += not converged
        return values
