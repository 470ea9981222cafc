"""Plain simulation of test programmes and fleets. It uses none of the solver's formulas."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import special

from airlife.safe_life.model.problem import Requirement
from airlife.stats.arrays import Floats, Integers
from airlife.stats.censored import Sample
from airlife.stats.newton import Samples
from airlife.stats.watch import MOST_CLASSES, classes

# Each article's life is drawn, and one programme must fit in memory.
MOST_ARTICLES = 2_000_000


@dataclass(frozen=True)
class Population:
    """The true distribution of ln(life)."""

    name: str
    location: float
    scale: float
    flexure: float

    def lives(self, shape: tuple[int, ...], rng: np.random.Generator) -> Floats:
        return self._below(rng.random(shape))

    def fleet_failures(self, fleet: Requirement, trials: int, rng: np.random.Generator) -> Floats:
        """The k-th failure of each fleet. The k-th of m uniform variates is a beta variate."""
        rank = fleet.failure_number
        return self._below(rng.beta(rank, fleet.fleet_size + 1 - rank, trials))

    def _below(self, share: Floats) -> Floats:
        """The ln(life) below which this share of the population fails."""
        share = np.clip(share, 1e-300, 1 - 2**-53)
        match self.name:
            case "lognormal":
                z = special.ndtri(share)
            case "weibull":
                z = np.log(-np.log1p(-share))
            case "largest_extreme":
                z = -np.log(-np.log(share))
            case "sinh":
                z = np.arcsinh(self.flexure * special.ndtri(share))
            case "inverse_sinh":
                z = np.sinh(self.flexure * special.ndtri(share))
            case _:
                score = self.flexure * special.ndtri(share)
                z = -np.sign(score) * np.log(-special.log_ndtr(np.abs(score)) / np.log(2))
        return self.location + self.scale * z


@dataclass(frozen=True)
class Programme:
    """How each article's test ends, if it has not broken.

    `stops` gives each article's last ln(age), which may be infinite. `withdrawals` gives the
    number of articles taken off test at the failure of each rank.
    """

    stops: Floats
    withdrawals: dict[int, int]

    @classmethod
    def like(cls, sample: Sample) -> "Programme":
        """The programme that a sample, in rising order, appears to have come from."""
        failures, runouts = sample.values[~sample.runout], sample.values[sample.runout]
        count = sample.count.astype(int)
        if np.isin(runouts, failures).all():
            ranks = np.cumsum(count * ~sample.runout)[sample.runout]
            withdrawals = dict(zip(ranks.tolist(), count[sample.runout].tolist(), strict=True))
            return cls(np.full(sample.size, np.inf), withdrawals)
        # The data do not say when the broken articles would have been stopped: take the latest.
        latest = runouts.max() if runouts.max() >= sample.values.max() else np.inf
        stops = np.where(sample.runout, sample.values, latest)
        if len(runouts) > MOST_CLASSES:  # neighbours share their mean age, so that they tally
            ages = np.exp([runouts - np.inf, runouts - runouts.max()])
            means, _, which = classes(ages, sample.count[sample.runout], MOST_CLASSES)
            stops[sample.runout] = np.log(means[1, which]) + runouts.max()
        return cls(np.repeat(stops, count), {})

    def run(
        self, population: Population, trials: int, rng: np.random.Generator
    ) -> Iterator[Samples]:
        """The outcomes of so many programmes, gathered by their number of failures."""
        lives = population.lives((len(self.stops), trials), rng)
        if self.withdrawals:
            yield self._withdraw(lives)
            return
        broken = lives < self.stops[:, None]
        ages, first = np.unique(self.stops[np.argsort(self.stops)], return_index=True)
        survivors = np.add.reduceat((~broken)[np.argsort(self.stops)], first, axis=0, dtype=float)
        ages, survivors = ages[np.isfinite(ages)], survivors[np.isfinite(ages)]
        failed: Integers = broken.sum(axis=0)
        failures = np.sort(np.where(broken, lives, np.inf), axis=0)
        for number in np.unique(failed):
            alike = failed == number
            seen, alive = failures[:number, alike], survivors[:, alike]
            yield Samples(seen, np.ones_like(seen), ages[:, None] + 0 * alive, alive)

    def _withdraw(self, lives: Floats) -> Samples:
        ages = []
        for rank, number in self.withdrawals.items():
            ages.append(np.partition(lives, rank - 1, axis=0)[rank - 1])
            # The rows are in no order, so the first few survivors are a random few.
            alive = (lives > ages[-1]) & np.isfinite(lives)
            lives = np.where(alive & (np.cumsum(alive, axis=0) <= number), np.inf, lives)
        numbers = np.array(list(self.withdrawals.values()))
        failures, runouts = np.sort(lives, axis=0)[: len(lives) - numbers.sum()], np.array(ages)
        return Samples(failures, np.ones_like(failures), runouts, numbers[:, None] + 0 * runouts)
