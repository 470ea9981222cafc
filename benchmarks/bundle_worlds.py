"""Rival worlds of `bundle`: how often its A-basis lies above the true 1% point."""

from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from scipy import stats

from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.fibre import Fibre
from airlife.bundle.model.links.choice import Effort
from airlife.bundle.report.warnings import warnings_of
from airlife.bundle.simulation import link_strengths
from benchmarks.strength_materials import MATERIALS, Material, outcome_of, trial_of
from benchmarks.worlds import Trial, World

FIBRE: dict[str, Any] = {"location": 6.55, "scale": 0.132, "length": 20}
STRIP = Bundle(Fibre("weibull", **FIBRE), 10, defect_chance=0.1)
STUDY = {"kind": "bundle", "fibres": 10, "fibre": FIBRE}
# A false rejection by the test of scatter would show as no supported model.
GUARDS = frozenset({"zero_allowable", "no_supported_model", "outliers"})
# Strengths of 20 mm bundles, such as the strip's models could fit.
WEIBULL, LOGNORMAL = stats.weibull_min(6.5, scale=450), stats.lognorm(0.13, scale=470)
# The default models take some seconds a study, so most studies list the one that fits.
QUICK: dict[str, Any] = {"models": ["randomised_daniels"]}


def _judged(outcome: Any, point: float) -> Trial:
    answer = outcome.decision.answer
    return trial_of(answer["a_basis"].value if answer else 0.0, point, warnings_of(outcome))


def at_tested_length(material: Material, rng: np.random.Generator, _: Path) -> Trial:
    """The models have no say at a tested length, so only the quickest is listed."""
    settings = STUDY | {"length": 20, "models": ["daniels"]}
    return _judged(outcome_of(settings, rng, **material.columns(rng)), material.point)


def of_summary(material: Material, rng: np.random.Generator, _: Path) -> Trial:
    strengths, settings = material.draw(rng), STUDY | {"length": 20, "models": ["daniels"]}
    summary = {"count": len(strengths), "mean": strengths.mean(), "sd": strengths.std(ddof=1)}
    columns = {name: np.array([value]) for name, value in summary.items()}
    return _judged(outcome_of(settings, rng, **columns), material.point)


def _strip(rng: np.random.Generator) -> np.ndarray:
    return link_strengths(STRIP, 20, STRIP.defect_chance, 30, rng)


def _dry(law: Any) -> Material:
    """A longer bundle weakens as its fibres do."""
    return Material(lambda rng: law.rvs(30, rng), law.ppf(0.01) * 4 ** -FIBRE["scale"])


def _chain(law: Any) -> Material:
    """A longer bundle is a chain of independent ones."""
    return Material(lambda rng: law.rvs(30, rng), law.isf(0.99**0.25))


def at_new_length(
    keys: dict[str, Any], material: Material, rng: np.random.Generator, _: Path
) -> Trial:
    tests = {"strength": material.draw(rng), "length": np.full(30, 20.0)}
    return _judged(outcome_of(STUDY | {"length": 80} | keys, rng, **tests), material.point)


LONGER = {
    "its own model": Material(_strip, np.exp(STRIP.strength(80, Effort()).log_quantile(0.01))),
    "dry Weibull bundles": _dry(WEIBULL),
    "dry lognormal bundles": _dry(LOGNORMAL),
    "a chain of Weibull bundles": _chain(WEIBULL),
    "a chain of lognormal bundles": _chain(LOGNORMAL),
}
# No Daniels' bundle of a thousand fibres scatters as these do.
NO_MODEL = {"fibres": 1000, "models": ["daniels"]}
WORLDS = [
    *(
        World(f"30 tests: {name}", partial(at_tested_length, each), 400, GUARDS)
        for name, each in MATERIALS.items()
    ),
    *(
        World(f"A summary of 30: {name}", partial(of_summary, MATERIALS[name]), 400, GUARDS)
        for name in ("normal", "Weibull")
    ),
    *(
        World(f"Four times as long: {name}", partial(at_new_length, QUICK, each), 300, GUARDS)
        for name, each in LONGER.items()
    ),
    *(
        World(f"No model fits: {name}", partial(at_new_length, NO_MODEL, each), 300, GUARDS)
        for name, each in LONGER.items()
        if "Weibull" in name
    ),
    *(
        World(f"Default models: {name}", partial(at_new_length, {}, LONGER[name]), 60, GUARDS)
        for name in ("its own model", "a chain of Weibull bundles")
    ),
]
