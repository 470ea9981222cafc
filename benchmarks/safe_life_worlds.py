"""The true risk of the default safe life, for 20 simulated tests and 20 aircraft at a risk of 0.05.

For speed each trial makes only the study's calls that give its answer and its questions.
"""

from collections.abc import Callable
from pathlib import Path

import numpy as np
from scipy import stats

from airlife.safe_life.inputs import problem_of
from airlife.safe_life.model.bounds.conditional import conditional_bound
from airlife.safe_life.model.candidates import fit_candidates, retained
from airlife.safe_life.model.competing import compete, mode_lives
from airlife.safe_life.settings import Settings
from airlife.stats.arrays import Floats
from airlife.stats.censored import Sample
from airlife.stats.modes import compare_modes
from airlife.stats.outliers import unexplained_cracks
from benchmarks.worlds import Trial, World

TESTS, FLEET, RISK, STUDIES = 20, 20, 0.05, 300
PROBLEM = problem_of(
    Settings(kind="safe_life", data="tests", fleet_size=FLEET, failure_probability=RISK)
)
GUARDS = frozenset({"unexplained_crack"})
WEIBULL, LOGNORMAL, NORMAL = stats.weibull_min(4), stats.lognorm(0.32), stats.norm(1, 0.2)
EARLY_MODE = stats.weibull_min(1.2, scale=3)
# The deviation of ln(life) between batches, and a weak part's share of the usual life.
BATCH, WEAK = 0.2, 0.3


def trial(
    lives: Floats,
    survival: Callable[[float], float],
    stop: float = np.inf,
    labels: list[str] | None = None,
) -> Trial:
    """`survival` is the whole fleet's."""
    sample = Sample.of_ages(np.minimum(lives, stop), lives > stop, np.ones(len(lives)))
    candidates = fit_candidates(PROBLEM, sample.merged())[0]
    laws = {name: each.distribution for name, each in candidates.items()}
    bounds = [
        conditional_bound(laws[name], sample, PROBLEM.requirement).log_life
        for name in retained(PROBLEM, candidates)
    ]
    samples = [sample]
    modes = labels and compare_modes(sample, np.array(labels), PROBLEM.significance, None)
    if modes and modes.apart:
        bounds.append(compete(mode_lives(modes, PROBLEM), PROBLEM.requirement).log_life)
        samples = [mode.sample for mode in modes.apart if not mode.constant_rate]
    asked = any(unexplained_cracks(each, laws.values()) for each in samples)
    life = np.exp(min(bound.value for bound in bounds))
    return Trial(RISK, 1 - survival(life), GUARDS if asked else frozenset())


def one_law(name: str, law: stats.rv_continuous, tests: int = TESTS, share: float = 1.0) -> World:
    def run(rng: np.random.Generator, _: Path) -> Trial:
        return trial(law.rvs(tests, random_state=rng), lambda t: law.sf(t) ** FLEET, law.ppf(share))

    return World(name, run, STUDIES, GUARDS)


def one_batch(rng: np.random.Generator, _: Path) -> Trial:
    """The tests come from one batch, and the fleet from another."""
    others = np.exp(BATCH * stats.norm.ppf((np.arange(400) + 0.5) / 400))
    lives = WEIBULL.rvs(TESTS, random_state=rng) * rng.lognormal(0, BATCH)
    return trial(lives, lambda t: np.mean(WEIBULL.sf(t / others) ** FLEET))


def weak_parts(rng: np.random.Generator, _: Path) -> Trial:
    lives = WEIBULL.rvs(TESTS, random_state=rng) * np.where(rng.random(TESTS) < 0.05, WEAK, 1)
    return trial(lives, lambda t: (0.95 * WEIBULL.sf(t) + 0.05 * WEIBULL.sf(t / WEAK)) ** FLEET)


def two_modes(name: str, labelled: bool, tests: int = 60) -> World:
    def run(rng: np.random.Generator, _: Path) -> Trial:
        wear, early = (law.rvs(tests, random_state=rng) for law in (WEIBULL, EARLY_MODE))
        labels = np.where(wear < early, "wear", "early").tolist() if labelled else None
        return trial(
            np.minimum(wear, early),
            lambda t: (WEIBULL.sf(t) * EARLY_MODE.sf(t)) ** FLEET,
            labels=labels,
        )

    return World(name, run, STUDIES // 5, GUARDS)


WORLDS = [
    one_law("Weibull", WEIBULL),
    one_law("Lognormal", LOGNORMAL),
    one_law("Weibull, 100 parts of which 15% crack", WEIBULL, 100, 0.15),
    one_law("Normal", NORMAL),
    World("Tests of one batch, fleet of another", one_batch, STUDIES, GUARDS),
    World("5% weak parts", weak_parts, STUDIES, GUARDS),
    two_modes("Two failure modes in 60 tests, not labelled", labelled=False),
    two_modes("The same, labelled", labelled=True),
    two_modes("The same, labelled, in 20 tests", labelled=True, tests=TESTS),
]
