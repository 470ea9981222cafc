"""The coverage of a bundle's allowables over thousands of test programmes, with no search.

An allowable is unsafe if every bundle as weak as the true one falls short of the largest likelihood
by more than the cut-off. The likelihood is taken on a grid of the parameters, which is fast
enough for thousands of repeats. The tests show that the product's search finds the same bound.

python -m benchmarks.bundle_coverage_grid
"""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from airlife.bundle.model import scores
from airlife.bundle.model.bounds import cut_off
from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.evidence import Specimens
from airlife.bundle.model.links.choice import Effort
from airlife.bundle.model.prediction import BASES
from airlife.stats.arrays import Flags, Floats
from benchmarks.bundle_coverage import CHAIN, FIBRE, LENGTH, STRIP, Programme, bundle_tests

_STEP = 0.005
_EDGES = np.arange(3.0, 7.2, _STEP)
_SHIFTS = np.arange(-40, 41)
_BLOCK = 100

JOINT = (
    Programme("30 fibres and 20 strips", STRIP, "randomised_daniels", 5_000, 30, 20, (20,)),
    Programme("10 fibres and 10 strips", STRIP, "randomised_daniels", 2_000, 10, 10, (20,)),
)
CHAINS = Programme("40 chains at each of 2 lengths", CHAIN, "minmax_d", 2_000, 0, 40, (10, 160))


def log_masses(bundles: list[Bundle], length: float) -> Floats:
    """Of the cells between `_EDGES`, for each bundle."""
    cdf = [scores.cdf(bundle.strength(length, Effort()).score(_EDGES)) for bundle in bundles]
    return np.log(np.maximum(np.diff(cdf), 1e-30)).astype(np.float32)


def log_points(bundles: list[Bundle]) -> Floats:
    shares = np.array(list(BASES.values()))
    targets = scores.of_probability(shares)
    curves = (bundle.strength(LENGTH, Effort()).score(_EDGES) for bundle in bundles)
    return np.array([np.interp(targets, curve, _EDGES) for curve in curves])


def cell_counts(programme: Programme, length: int, rng: np.random.Generator) -> Floats:
    tests = bundle_tests(programme, length, rng)
    assert isinstance(tests, Specimens)
    return np.histogram(tests.values, _EDGES)[0].astype(np.float32)


def safe(log_likelihoods: Floats, as_weak: list[Flags], cut: float) -> list[bool]:
    return [log_likelihoods[weak].max() >= log_likelihoods.max() - cut for weak in as_weak]


def joint_outcomes(programme: Programme, rng: np.random.Generator) -> Iterator[list[bool]]:
    """A change of the fibre's location moves the tests by whole cells."""
    scales, chances = FIBRE.scale * np.exp(np.linspace(-0.9, 0.9, 31)), np.linspace(0, 0.4, 33)
    bundles = [
        replace(STRIP, fibre=replace(FIBRE, scale=scale), defect_chance=chance)
        for scale, chance in product(scales, chances)
    ]
    masses = log_masses(bundles, FIBRE.length).T.copy()
    excess = log_points(bundles) - log_points([programme.truth])
    as_weak = [column + _STEP * _SHIFTS[:, None] <= 0 for column in excess.T]
    for _ in range(programme.repeats):
        counts = cell_counts(programme, 20, rng)
        cells = np.repeat(np.arange(len(counts)), counts.astype(int))
        of_strips = masses[np.clip(cells[:, None] - _SHIFTS, 0, len(masses) - 1)].sum(axis=0)
        values = -FIBRE.scale * rng.gumbel(size=(programme.fibres, 1, 1))
        z = (values - _STEP * _SHIFTS[:, None]) / scales
        of_fibres = np.sum(z - np.exp(z) - np.log(scales), axis=0).repeat(len(chances), axis=1)
        yield safe(
            of_strips + of_fibres, as_weak, cut_off(min(programme.fibres, programme.bundles))
        )


def chain_outcomes(programme: Programme, rng: np.random.Generator) -> Iterator[list[bool]]:
    grid = np.linspace(0.05, 0.65, 25), np.geomspace(0.01, 1, 24), np.geomspace(1, 60, 24)
    bundles = [
        replace(CHAIN, defect_chance=defect, flaw_chance=flaw, link_length=link)
        for defect, flaw, link in product(*grid)
    ]
    masses = np.hstack([log_masses(bundles, length) for length in programme.lengths])
    as_weak = list((log_points(bundles) <= log_points([programme.truth])).T)
    for _ in range(programme.repeats // _BLOCK):
        counts = [
            np.concatenate([cell_counts(programme, length, rng) for length in programme.lengths])
            for _ in range(_BLOCK)
        ]
        for log_likelihoods in np.array(counts) @ masses.T:
            yield safe(
                log_likelihoods,
                as_weak,
                cut_off(programme.bundles * len(programme.lengths), len(grid)),
            )


if __name__ == "__main__":
    print("| Tests | Model | Repeats | A-basis safe | B-basis safe |")
    for seed, programme in enumerate((*JOINT, CHAINS)):
        outcomes = chain_outcomes if programme.truth.chain else joint_outcomes
        shares = np.mean(list(outcomes(programme, np.random.default_rng(seed))), axis=0)
        cells = (programme.what, programme.model, programme.repeats, *(f"{s:.1%}" for s in shares))
        print("|", " | ".join(map(str, cells)), "|", flush=True)
