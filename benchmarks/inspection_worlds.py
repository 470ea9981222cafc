"""Rival worlds of `inspection`: the true risk of the default plan from eight tested cracks.

In each world, ln(rate) has a standard deviation of 0.25 before any weak cracks are added. The
plans have equal intervals, which are the default. A redesign counts as safe. The scatter is
estimated from the tests, unless the world states it.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from airlife.core.contract import Outcome
from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.inspection import stages
from airlife.inspection.report.warnings import warnings
from airlife.inspection.settings import Settings
from benchmarks.worlds import Trial, World

START, DETECTABLE, CRITICAL, LIFE, LIMIT = 0.28609, 20.0, 102.113, 40_000.0, 0.01
MEAN, SD, TESTS, FLOWN = -8.7, 0.25, 8, 200_000
# The scores of ln(rate) of so many cracks; those of the tests share one batch.
Scores = Callable[[np.random.Generator, int, bool], np.ndarray]
TRUTHS: dict[str, Scores] = {
    "lognormal lives (as assumed)": lambda rng, count, _: rng.standard_normal(count),
    "Weibull lives": lambda rng, count, _: (rng.gumbel(size=count) + np.log(np.log(2))) / 1.2825,
    "half the variance between batches, one tested": lambda rng, count, tested: (
        (rng.standard_normal(count) + rng.standard_normal(1 if tested else count)) / np.sqrt(2)
    ),
    "5% of cracks twice as fast": lambda rng, count, _: (
        rng.standard_normal(count) + (rng.random(count) < 0.05) * np.log(2) / SD
    ),
}


def planned(scores: Scores, rng: np.random.Generator, _: Path, stated: float = 0.0) -> Trial:
    columns = {
        "specimen": np.arange(TESTS).astype(str),
        "log_initial_size": np.full(TESTS, np.log(START)),
        "rate": np.exp(MEAN + SD * scores(rng, TESTS, True)),
    }
    # Stating the published assumptions gives the default plan, and spares the search for a rival.
    settings = Settings.model_validate(
        {"kind": "inspection", "data": "cracks", "failure_probability": LIMIT}
        | {"detectable_size": DETECTABLE, "critical_size": CRITICAL, "service_life": LIFE}
        | {"window_scatter": 0, "usage_scatter": 0, "inspection_chance": 1}
        | {"scatter": {"log_rate_sd": stated} if stated else None}
    )
    study = Study("world", settings, {"cracks": Dataset("cracks", "crack_parameters", columns)}, 1)
    estimates = stages.estimate(study)
    comparison = stages.compare(study, estimates)
    outcome = Outcome(study, estimates, comparison, stages.decide(study, estimates, comparison))
    plan, rates = outcome.decision.plan, np.exp(MEAN + SD * scores(rng, FLOWN, False))
    opens, closes = np.log(np.array([[DETECTABLE], [CRITICAL]]) / START) / rates
    following = np.append(plan.times, LIFE)[np.searchsorted(plan.times, opens)]
    asked = frozenset(each.name for each in warnings(outcome) if each.level == "question")
    return Trial(plan.worst_loss, plan.accepted * float(np.mean(closes <= following)), asked)


GUARDS = frozenset({"scatter_contradicted", "tested_crack_missed"})
_ASSUMED = partial(planned, TRUTHS["lognormal lives (as assumed)"])
WORLDS = [
    *(World(name, partial(planned, each), 120, GUARDS) for name, each in TRUTHS.items()),
    World("lognormal lives, scatter stated", partial(_ASSUMED, stated=SD), 400, GUARDS),
    World("the same, stated at half the truth", partial(_ASSUMED, stated=SD / 2), 100, GUARDS),
]
