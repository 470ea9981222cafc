"""Draw whole programmes of tests again, and count what the flow and the limits make of them."""

from collections.abc import Iterator, Sequence

import numpy as np

from airlife.allowables.model import flow
from airlife.allowables.model.condition import Rules
from airlife.allowables.model.equivalency import Summary
from airlife.allowables.model.modified_cv import modified_deviation
from airlife.stats.arrays import Floats, Integers
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.populations import Population

# Specimens drawn at once.
_BLOCK = 400_000


def count_too_high(
    populations: Sequence[Population],
    designs: Sequence[Coupons],
    rules: Rules,
    trials: int,
    rng: np.random.Generator,
    excess: Floats | float = 0.0,
) -> tuple[Integers, Integers]:
    """How often each condition's A- and B-basis exceed the truth, and how often there is one."""
    truth = np.array([population.quantiles() for population in populations])
    too_high, answered = np.zeros((2, *truth.shape), dtype=np.int64)
    for count in _blocks(trials, sum(design.size for design in designs)):
        pairs = zip(populations, designs, strict=True)
        samples = [population.draw(count, design.batch, rng) for population, design in pairs]
        bounds = flow.run(samples, designs, rules).bounds
        too_high += np.sum(bounds + excess > truth, axis=0)
        answered += np.sum(~np.isnan(bounds), axis=0)
    return too_high, answered


def count_rejections(
    truth: Summary,
    size: int,
    factors: tuple[float, float],
    modified_cv: bool,
    trials: int,
    rng: np.random.Generator,
) -> int:
    """How often `size` new specimens fail the limits of a new qualification of one material."""
    rejections = 0
    for count in _blocks(trials, truth.size + size):
        old, new = (rng.normal(truth.mean, truth.deviation, (count, n)) for n in (truth.size, size))
        mean, deviation = old.mean(axis=1), old.std(axis=1, ddof=1)
        if modified_cv:
            deviation = modified_deviation(mean, deviation)
        low_least = new.min(axis=1) < mean - factors[0] * deviation
        rejections += int(np.sum(low_least | (new.mean(axis=1) < mean - factors[1] * deviation)))
    return rejections


def _blocks(trials: int, specimens: int) -> Iterator[int]:
    block = 1 + _BLOCK // specimens
    return (min(block, trials - first) for first in range(0, trials, block))
