"""Fly fleets of correlated sites, and count those in which a structure has cracked too often."""

from collections.abc import Iterator

import numpy as np

from airlife.core.study import Study
from airlife.core.tally import Tally
from airlife.local_zones.consequence import Consequence
from airlife.local_zones.settings import Settings
from airlife.local_zones.stages import Comparison, Decision, Estimates
from airlife.stats.arrays import Floats

_SITES_IN_A_BATCH = 2_000_000
# A shard of no more than the default trials stops after drawing this many sites.
_SITES_BY_DEFAULT = 50_000_000


def simulate(
    study: Study[Settings],
    estimates: Estimates,
    comparison: Comparison,
    decision: Decision,
    rng: np.random.Generator,
    trials: int,
) -> Iterator[Tally]:
    """The lives are stated at the estimates, so the fleets are drawn at the estimates too."""
    found, fleet = decision.consequence, study.settings.fleet_size
    if found is None or not found.lives:
        return
    size = found.structure.size
    if trials <= study.settings.default_trials:
        trials = min(trials, _SITES_BY_DEFAULT // (fleet * size))
    stated = np.log([life.correlated.value for life in found.lives])

    failures, last_failed = np.zeros(len(stated), dtype=int), np.full(len(stated), -1)
    batch = max(1, _SITES_IN_A_BATCH // size)
    for start in range(0, trials * fleet, batch):
        numbers = np.arange(start, min(start + batch, trials * fleet))
        log_lives = _draw_structures(found, len(numbers), rng)
        for index, life in enumerate(found.lives):
            failed = np.count_nonzero(log_lives <= stated[index], axis=1) >= life.cracks
            fleets = np.unique(numbers[failed] // fleet)
            failures[index] += np.count_nonzero(fleets > last_failed[index])  # one may span batches
            last_failed[index] = fleets.max(initial=last_failed[index])

    for life, count in zip(found.lives, failures, strict=True):
        yield Tally(
            claim=f"crack {life.cracks} within its life, if the estimates were exact",
            claimed=study.settings.failure_probability,
            allowance=round(4 * life.correlated.risk_error, 3),
            failures=int(count),
            trials=trials,
        )


def _draw_structures(found: Consequence, count: int, rng: np.random.Generator) -> Floats:
    structure, correlation = found.structure, found.correlation
    noise = rng.standard_normal((count, structure.size))
    if isinstance(correlation, float):
        # A common correlation scales the mean of the sites, and their departures from it.
        mean = noise.mean(axis=1, keepdims=True)
        shared = np.sqrt(1 + (structure.size - 1) * correlation)
        scores = shared * mean + np.sqrt(1 - correlation) * (noise - mean)
    else:
        values, vectors = np.linalg.eigh(correlation)
        scores = noise @ ((vectors * np.sqrt(values)) @ vectors.T)
    return np.repeat(structure.means, structure.counts) + structure.scale * scores
