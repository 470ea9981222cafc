"""The true risk at the default lower limit, for 100 sites in 50 aircraft at a risk of 0.05.

The tests are 15 simulated plates of four holes, unless a world says otherwise. The limit has 95%
confidence, so where the model holds its mean risk is well below the stated one.
"""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import special

from airlife.local_zones.report.warnings import warnings
from airlife.stats.arrays import Floats
from benchmarks.worlds import Trial, World
from tests.local_zones.simulated import LOCATION, SCALE, columns_of, draw, run, shared

SITES, FLEET, RISK = 100, 50, 0.05
# This one is only a caution, and is counted with the questions.
GUARDS = frozenset({"no_distribution_fits"})
_NODES = np.linspace(-8, 8, 321)
_WEIGHTS = special.softmax(-(_NODES**2) / 2)
# In scales of ln(life): the deviation between batches, and how far a weak specimen falls short.
BATCH, WEAK = 0.8, 4.8


@dataclass(frozen=True)
class Law:
    """The standardised ln(life) at a normal score, and its inverse."""

    at_score: Callable[[Floats], Floats]
    score: Callable[[Floats], Floats]


LOGNORMAL = Law(lambda u: u, lambda z: z)
WEIBULL = Law(lambda u: np.log(-special.log_ndtr(-u)), lambda z: -special.ndtri_exp(-np.exp(z)))
NORMAL = Law(lambda u: np.log1p(0.15 * u) / SCALE, lambda z: np.expm1(SCALE * z) / 0.15)


def world(
    name: str,
    law: Law,
    correlation: float = 0.0,
    *,
    studies: int = 60,
    plates: int = 15,
    cracked: float = 1.0,
    batch: float = 0.0,
    weak: float = 0.0,
) -> World:
    def survival(z: Floats) -> Floats:
        """Of one structure."""
        given = (law.score(z)[:, None] + correlation**0.5 * _NODES) / (1 - correlation) ** 0.5
        return special.ndtr(-given) ** SITES @ _WEIGHTS

    def trial(rng: np.random.Generator, _: Path) -> Trial:
        z = law.at_score(draw(rng, plates, shared(4, correlation)))
        z += batch * rng.normal() - WEAK * (rng.random((plates, 1)) < weak)
        columns = columns_of(z, law.at_score(special.ndtri(cracked)))
        done = run(columns, sites=SITES, fleet_size=FLEET, permutations=99)
        at = (np.log(done.value("life_to_crack_lower_limit")) - LOCATION) / SCALE + batch * _NODES
        fleet = ((1 - weak) * survival(at) + weak * survival(at + WEAK)) ** FLEET @ _WEIGHTS
        asked = (w.name for w in warnings(done.outcome) if w.is_open_question or w.name in GUARDS)
        return Trial(RISK, 1 - fleet, frozenset(asked))

    return World(name, trial, studies, GUARDS)


WORLDS = [
    world("Weibull, independent sites", WEIBULL, studies=200),
    world("Weibull, correlation 0.5", WEIBULL, 0.5, studies=200),
    world("Weibull, 100 plates of which 30% of the holes crack", WEIBULL, plates=100, cracked=0.3),
    world("Lognormal, independent sites", LOGNORMAL, studies=200),
    world("Lognormal, correlation 0.5", LOGNORMAL, 0.5),
    world("Normal", NORMAL),
    world("Tests of one batch, fleet of another", WEIBULL, batch=BATCH),
    world("5% weak specimens", WEIBULL, weak=0.05),
]
