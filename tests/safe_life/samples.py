"""Samples and studies that several tests use."""

import numpy as np
import pytest

from airlife.safe_life.handover import hand_over
from airlife.stats.censored import Sample
from tests.support import run_study

LAW_NAMES = ("lognormal", "weibull", "largest_extreme", "sinh", "inverse_sinh", "symmetric_weibull")
AIRFRAMES = {"life": [59971, 72600, 77630, 80863, 80863, 80863], "runout": [0, 0, 0, 0, 1, 1]}


def log_sample(values, runout=False, count=1.0):
    values = np.array(values, dtype=float)
    flags = np.full(values.shape, runout, dtype=bool)
    return Sample(values, flags, np.full(values.shape, count, dtype=float)).merged()


def study_of(folder, columns, type="lives", **settings):
    """A fleet of 100 at a risk of 0.05, unless the settings say otherwise."""
    rows = [columns, *zip(*columns.values(), strict=True)]
    (folder / "tests.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
    usual = {"kind": "safe_life", "data": "tests", "fleet_size": 100, "failure_probability": 0.05}
    run = run_study(folder, usual | settings, tests={"type": type, "files": "tests.csv"})
    # The pipeline asks this of every study, linked or not.
    assert hand_over(run.outcome).weights.sum() == pytest.approx(1)
    return run
