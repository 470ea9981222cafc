"""Rival worlds of `forecast`: the true chance that the count passes the default high limit.

Eighty aircraft are from 5,000 to 24,000 flights old, and about fifteen have cracked. The survivors
fly 3,000 more.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import stats

from airlife.forecast.report.warnings import warnings
from airlife.stats.arrays import Floats
from benchmarks.worlds import Trial, World
from tests.support import run_study

SIZE, HORIZON, LIFE, SHAPE = 80, 3000, 23_000.0, 4.0
# The lives of a fleet of these ages, and the function that gives each one's chance of survival.
Truth = Callable[[np.random.Generator, Floats], tuple[Floats, Callable[[Floats], Floats]]]


def of_law(law: stats.rv_continuous) -> Truth:
    return lambda rng, age: (law.rvs(SIZE, random_state=rng), law.sf)


def in_batches(rng: np.random.Generator, age: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
    """Four batches, built one after another, whose ln(life) differ by 0.15."""
    law = stats.weibull_min(SHAPE, scale=LIFE * rng.lognormal(0, 0.15, 4).repeat(SIZE // 4))
    return law.rvs(SIZE, random_state=rng), law.sf


def some_weak(rng: np.random.Generator, age: Floats) -> tuple[Floats, Callable[[Floats], Floats]]:
    """One part in twenty has a third of the life."""
    law = stats.weibull_min(SHAPE, scale=LIFE)
    lives = law.rvs(SIZE, random_state=rng) / np.where(rng.random(SIZE) < 0.05, 3, 1)
    return lives, lambda time: 0.95 * law.sf(time) + 0.05 * law.sf(3 * time)


def trial(truth: Truth, rng: np.random.Generator, folder: Path) -> Trial:
    age = np.sort(rng.uniform(5000, 24_000, SIZE))
    lives, survival = truth(rng, age)
    runout = lives > age
    rows = np.column_stack([np.minimum(lives, age), runout])
    np.savetxt(folder / "lives.csv", rows, "%.7g", ",", header="life,runout", comments="")
    run = run_study(  # type: ignore[no-untyped-call]
        folder,
        {"kind": "forecast", "data": "lives", "horizon": HORIZON},
        lives={"type": "lives", "files": "lives.csv", "units": {"life": "flights"}},
    )
    count = stats.poisson_binom((1 - survival(age + HORIZON) / survival(age))[runout])
    asked = frozenset(each.name for each in warnings(run.outcome) if each.is_open_question)
    return Trial(0.05, float(count.sf(round(run.value("cracks_high")))), asked)


WORLDS = [
    World(name, partial(trial, truth), studies, frozenset({"unexplained_crack"}))
    for name, truth, studies in (
        ("Weibull lives", of_law(stats.weibull_min(SHAPE, scale=LIFE)), 250),
        ("Lognormal lives", of_law(stats.lognorm(0.35, scale=0.92 * LIFE)), 150),
        ("Log-logistic lives", of_law(stats.fisk(5, scale=0.92 * LIFE)), 80),
        ("A batch effect", in_batches, 80),
        ("5% weak parts", some_weak, 80),
    )
]
