"""Draw a programme of tests again, and count how often its allowables are too high."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Flags, Floats, Integers
from airlife.stats.basis.choice import OTHER_METHODS
from airlife.stats.basis.laws import SampleFit, fit_sample, sample_allowables
from airlife.stats.handbook.bounds import BELOW, Allowables
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.flow import allowables_by
from airlife.stats.handbook.populations import population_for

# The specimens that fix a true quantile: the 1% point to a sixtieth of a Weibull scale.
POPULATION = 400_000
_BLOCK = 200_000

Draw = Callable[[int], Floats]
Rule = Callable[[Floats, Flags], Floats]


@dataclass(frozen=True)
class Claim:
    """A `rule` for allowables, and the tests and the truth on which it is tried."""

    rule: Rule
    samples: Sequence[Coupons]
    draws: Sequence[Draw]
    truth: Floats
    exact: bool = False


def sample_claim(coupons: Coupons, name: str, rng: np.random.Generator) -> Claim:
    """The claim of one method, whose truth is the material that it takes the sample to be of."""
    if name not in OTHER_METHODS:
        draw = _of_law(fit_sample(name, coupons.strengths, coupons.runout), rng)
        truth = np.quantile(draw(POPULATION), BELOW)
        return Claim(
            lambda strengths, runout: sample_allowables(name, strengths, runout).bounds,
            [coupons],
            [draw],
            truth,
            exact=not coupons.runout.any(),
        )
    method = OTHER_METHODS[name]
    population = population_for(method, coupons)

    def rule(strengths: Floats, runout: Flags) -> Floats:
        return allowables_by(method, Coupons(strengths, coupons.batch, runout)).bounds

    def specimens(size: int) -> Floats:
        return population.draw(size // coupons.size, coupons.batch, rng).ravel()

    return Claim(rule, [coupons], [specimens], population.quantiles())


def repeat(
    claim: Claim, stated: Allowables, count: int, rng: np.random.Generator
) -> tuple[Integers, int]:
    """How many programmes gave too high an A- and B-basis, and how many gave any."""
    excess = _excess(stated, claim)
    too_high, answered = np.zeros(2, dtype=int), 0
    for strengths, runout in _programmes(claim.samples, claim.draws, count, rng):
        with suppress(NoEstimateError):
            too_high += claim.rule(strengths, runout) + excess > claim.truth
            answered += 1
    return too_high, answered


def _excess(stated: Allowables, claim: Claim) -> Floats:
    """How far the stated allowables lie from what the rule gives on the study's own tests.

    Every simulated programme is charged with this, so that the answer is checked with the rule.
    Only an exact claim can show that an allowable is too low.
    """
    strengths = np.concatenate([coupons.strengths for coupons in claim.samples])
    runout = np.concatenate([coupons.runout for coupons in claim.samples])
    gap = stated.bounds - claim.rule(strengths, runout)
    beyond = gap - np.clip(gap, -stated.errors, stated.errors)
    return beyond if claim.exact else np.maximum(beyond, 0)


def _of_law(fit: SampleFit, rng: np.random.Generator) -> Draw:
    if fit.distribution == "weibull":
        return lambda size: np.exp(fit.location) * rng.weibull(1 / fit.scale, size)
    generate = rng.normal if fit.distribution == "normal" else rng.lognormal
    return lambda size: generate(fit.location, fit.scale, size)


def _programmes(
    samples: Sequence[Coupons], draws: Sequence[Draw], trials: int, rng: np.random.Generator
) -> Iterator[tuple[Floats, Flags]]:
    sizes = [len(coupons.strengths) for coupons in samples]
    block = 1 + _BLOCK // sum(sizes)
    for first in range(0, trials, block):
        count = min(block, trials - first)
        pairs = zip(draws, sizes, strict=True)
        strengths = np.hstack([draw(count * size).reshape(count, size) for draw, size in pairs])
        stops = np.hstack([_stops(coupons, count, rng) for coupons in samples])
        yield from zip(np.minimum(strengths, stops), strengths > stops, strict=True)


def _stops(coupons: Coupons, count: int, rng: np.random.Generator) -> Floats:
    """The loads at which tests are stopped, from the product-limit estimate of their law."""
    order, size = np.lexsort((coupons.runout, coupons.strengths)), len(coupons.strengths)
    stopped = np.flatnonzero(coupons.runout[order])
    reached = 1 - np.cumprod(1 - 1 / (size - stopped))
    loads = np.r_[coupons.strengths[order][stopped], np.inf]
    return loads[np.searchsorted(reached, rng.random((count, size)))]
