"""Rival worlds for `crack_growth`: six specimens, and a centre crack inside their range of ΔK.

The true rates bend at a threshold and at a toughness, in a way that none of the laws has exactly.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import special, stats

from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.crack_growth import stages
from airlife.crack_growth.report.warnings import warnings
from airlife.crack_growth.settings import Settings
from airlife.crack_growth.warning_names import Warnings
from benchmarks.worlds import Trial, World

SPECIMENS, SCATTER, NOISE, STUDIES = 6, 0.12, 0.1, 150
DELTA = np.geomspace(4, 30, 16)
STUDY = {
    "kind": "crack_growth",
    "units": {"length": "mm", "stress": "MPa"},
    "material": {"data": "rates"},
    "geometry": {"shape": "centre_crack", "width": 100},
    "loading": {"max_stress": 80, "stress_ratio": 0.1},
    "initial_size": 2,
    "critical_size": 20,
}
QUESTIONS = frozenset(each.name for each in Warnings if each.level == "question")
# Draws ln(life) of so many parts, about the median of their batch.
Scatter = Callable[[np.random.Generator, int], np.ndarray]


def true_rate(delta: np.ndarray) -> np.ndarray:
    return 1e-10 * delta**3 * (1 - (2.5 / delta) ** 2) / (1 - (delta / 45) ** 2)


_SIZES = np.geomspace(2e-3, 20e-3, 2000)
LIFE = np.trapezoid(
    1 / true_rate(72 * np.sqrt(np.pi * _SIZES / np.cos(_SIZES * 10 * np.pi))), _SIZES
)


def lognormal(rng: np.random.Generator, count: int) -> np.ndarray:
    return rng.normal(0, SCATTER, count)


def weibull(rng: np.random.Generator, count: int) -> np.ndarray:
    return (np.euler_gamma - rng.gumbel(size=count)) * SCATTER * np.sqrt(6) / np.pi


def some_fast(rng: np.random.Generator, count: int) -> np.ndarray:
    return lognormal(rng, count) - np.log(2) * (rng.random(count) < 0.05)


@dataclass(frozen=True)
class Truth:
    """The study states the `model_error` that is true. `tails` are its degrees of freedom."""

    scatter: Scatter = lognormal
    batch_sd: float = 0.0
    model_error: float = 0.6
    tails: float = np.inf
    stated_scatter: float | None = None

    def __call__(self, rng: np.random.Generator, _: object) -> Trial:
        logs = self.scatter(rng, SPECIMENS) + rng.normal(0, self.batch_sd)
        rates = true_rate(DELTA) * np.exp(
            rng.normal(-logs[:, None], NOISE, (SPECIMENS, len(DELTA)))
        )
        columns = {
            "delta_k": np.tile(DELTA, SPECIMENS),
            "rate": rates.ravel(),
            "stress_ratio": np.full(rates.size, 0.1),
            "specimen": np.repeat(np.arange(SPECIMENS), len(DELTA)),
            "row": np.arange(rates.size),
        }
        data = Dataset("rates", "growth_rates", columns, {"delta_k": "MPa√m", "rate": "m/cycle"})
        material = {"data": "rates", "log_rate_sd": self.stated_scatter}
        settings = Settings(**STUDY | {"material": material}, model_error=self.model_error)
        study = Study("world", settings, {"rates": data}, 1)
        estimates = stages.estimate(study)
        comparison = stages.compare(study, estimates)
        decision = stages.decide(study, estimates, comparison)
        raised = warnings(stages.Outcome(study, estimates, comparison, decision))
        questions = frozenset(each.name for each in raised if each.level == "question")
        return Trial(settings.failure_probability, self._risk(rng, decision.bound), questions)

    def _risk(self, rng: np.random.Generator, bound: float) -> float:
        parts = self.scatter(rng, 50_000) + rng.normal(0, self.batch_sd, 50_000)
        short = np.log(bound / LIFE) - parts
        if not self.model_error:
            return float(np.mean(short > 0))
        if self.tails == np.inf:
            return float(special.ndtr(short / self.model_error).mean())
        return float(
            special.stdtr(self.tails, short / self.model_error * stats.t.std(self.tails)).mean()
        )


WORLDS = [
    World(name, truth, STUDIES if not truth.model_error else STUDIES // 5, QUESTIONS)
    for name, truth in {
        "Lognormal scatter and model error, as assumed": Truth(),
        "Weibull scatter": Truth(weibull),
        "A batch effect as large as the scatter": Truth(batch_sd=SCATTER),
        "5% of cracks grow twice as fast": Truth(some_fast),
        "Model error with heavy tails (Student's t, 4)": Truth(tails=4),
        "`model_error: 0`, lognormal scatter": Truth(model_error=0),
        "The same, scatter stated": Truth(model_error=0, stated_scatter=SCATTER),
        "`model_error: 0`, a batch effect": Truth(batch_sd=SCATTER, model_error=0),
    }.items()
]
