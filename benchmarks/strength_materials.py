"""The true materials of the rival worlds of `strength`, `bundle` and `allowables`.

The risk that an A-basis states is 0.05: the chance that it lies above the true 1% point.
"""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import optimize, stats

from airlife.core.contract import Outcome
from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.core.warnings import NamedWarning
from airlife.kinds import settings_of, stages_of
from benchmarks.worlds import Trial

BATCHES = np.repeat(list("ABCDE"), 6).astype(object)
_NORMAL = stats.norm(500, 40)


@dataclass(frozen=True)
class Material:
    """Draws 30 strengths, with a CV near 8%, and knows their true 1% point."""

    draw: Callable[[np.random.Generator], np.ndarray]
    point: float
    batched: bool = False

    def columns(self, rng: np.random.Generator) -> dict[str, np.ndarray]:
        """A dataset of new tests, which names the batches if they matter."""
        return {"strength": self.draw(rng)} | ({"group": BATCHES} if self.batched else {})


def _of_law(law: Any) -> Material:
    return Material(lambda rng: law.rvs(len(BATCHES), rng), law.ppf(0.01))


def _in_batches(rng: np.random.Generator) -> np.ndarray:
    return 500 + 40 * 0.5**0.5 * (np.repeat(rng.normal(size=5), 6) + rng.normal(size=30))


def _with_weak(share: float) -> Material:
    """One specimen in twenty has only this share of its strength."""
    return Material(
        lambda rng: _NORMAL.rvs(30, rng) * np.where(rng.random(30) < 0.05, share, 1),
        optimize.brentq(
            lambda x: 0.95 * _NORMAL.cdf(x) + 0.05 * _NORMAL.cdf(x / share) - 0.01, 0, 500
        ),
    )


MATERIALS = {
    "normal": _of_law(_NORMAL),
    "Weibull": _of_law(stats.weibull_min(15, scale=520)),
    "lognormal": _of_law(stats.lognorm(0.08, scale=500)),
    "half of the variance between batches": Material(_in_batches, _NORMAL.ppf(0.01), True),
    "5% of specimens 30% weaker": _with_weak(0.7),
    "5% of specimens half as strong": _with_weak(0.5),
}


def outcome_of(settings: Mapping[str, Any], rng: np.random.Generator, **columns: np.ndarray) -> Any:
    """The three stages of a study of these tests, without its report or its check."""
    size = len(next(iter(columns.values())))
    type_ = "strengths" if "strength" in columns else "strength_summaries"
    columns |= {"runout": np.zeros(size, bool), "row": np.arange(size)}
    columns["file"] = np.full(size, "simulated.csv", dtype=object)
    valid = settings_of(settings["kind"]).model_validate({**settings, "data": "tests"})
    study = Study(
        "world", valid, {"tests": Dataset("tests", type_, columns)}, int(rng.integers(2**31))
    )
    stages = stages_of(valid.kind)
    estimates = stages.estimate(study)
    comparison = stages.compare(study, estimates)
    return Outcome(study, estimates, comparison, stages.decide(study, estimates, comparison))


def trial_of(a_basis: float, point: float, warnings: Iterable[NamedWarning]) -> Trial:
    questions = frozenset(each.name for each in warnings if each.level == "question")
    return Trial(0.05, float(a_basis > point), questions)
