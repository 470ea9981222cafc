"""Rival worlds of `strength`: how often its A-basis lies above the true 1% point."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from airlife.strength.report.warnings import warnings
from airlife.strength.report.wording import Units
from benchmarks.strength_materials import MATERIALS, Material, outcome_of, trial_of
from benchmarks.worlds import Trial, World

GUARDS = frozenset({"outliers", "prediction_contradicted"})
LENGTHS = np.repeat([1.0, 5.0, 25.0], 20)
# The default models take some seconds a study, so most studies list these two.
QUICK = {"models": ["lw", "pw"]}
LINKS = {"Weibull": stats.weibull_min(6), "lognormal": stats.lognorm(0.2)}


def _judged(outcome: Any, point: float) -> Trial:
    a_basis = outcome.decision.answer[1].allowables.values[0]
    return trial_of(a_basis, point, warnings(outcome, Units("", "", True)))


def at_tested_length(material: Material, rng: np.random.Generator, _: Path) -> Trial:
    """The models have no say at a tested length, so only the quickest is fitted."""
    settings = {"kind": "strength", "models": ["lw"]}
    return _judged(outcome_of(settings, rng, **material.columns(rng)), material.point)


def at_new_length(keys: dict[str, Any], link: Any, rng: np.random.Generator, _: Path) -> Trial:
    """Chains of independent links."""
    strengths = link.isf(rng.random(len(LENGTHS)) ** (1 / LENGTHS))
    settings = {"kind": "strength", "predict_lengths": [100]} | keys
    return _judged(
        outcome_of(settings, rng, strength=strengths, length=LENGTHS), link.isf(0.99**0.01)
    )


WORLDS = [
    *(
        World(f"30 tests: {name}", partial(at_tested_length, each), 400, GUARDS)
        for name, each in MATERIALS.items()
    ),
    *(
        World(f"{what}: {name} links", partial(at_new_length, keys, law), studies, GUARDS)
        for what, keys, studies in (("Four times as long", QUICK, 150), ("Default models", {}, 40))
        for name, law in LINKS.items()
    ),
]
