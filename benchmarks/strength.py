"""The default models, fitted both ways and cross-validated on the fibres of Bader and Priest."""

import os
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.strength.settings import Settings
from airlife.strength.stages import compare, decide, estimate
from benchmarks.harness import Measurement, peak_megabytes, seconds

ROOT = Path(__file__).parents[1]
REFERENCE = ROOT / os.environ.get("AIRLIFE_REFERENCE_DATA", "../shared/data")
MEASURED = REFERENCE / "bader_priest_single_fibres.csv"
FIBRES = MEASURED if MEASURED.is_file() else ROOT / "data/simulated_fibres.csv"


def analyse(copies: int = 1) -> None:
    """All three stages. Copies of the specimens are scattered by 1%, so that none are alike."""
    lengths, strengths = np.tile(np.loadtxt(FIBRES, delimiter=",", skiprows=1).T, copies)
    if copies > 1:
        strengths = strengths * np.random.default_rng(1).lognormal(0, 0.01, len(strengths))
    columns = {"length": lengths, "strength": strengths, "runout": np.zeros(len(lengths), bool)}
    fibres = Dataset("fibres", "strengths", columns | {"row": np.arange(len(lengths))})
    study = Study("fibres", Settings(kind="strength", data="fibres"), {"fibres": fibres}, 1)
    estimates = estimate(study)
    decide(study, estimates, compare(study, estimates))


def measure() -> Iterator[Measurement]:
    once, tenfold = seconds(analyse, 2), seconds(partial(analyse, 10), 1)
    what = "Six strength models, fitted both ways and cross-validated"
    yield Measurement(f"{what}: time", once, "s", "at most", 5, FIBRES.name)
    yield Measurement(f"{what}: memory", peak_megabytes(analyse), "MB", "at most", 500, FIBRES.name)
    detail = f"{tenfold:.1f} s against {once:.1f} s"
    yield Measurement(
        "Strength: ten times the specimens", tenfold / once, "×", "at most", 10, detail
    )
