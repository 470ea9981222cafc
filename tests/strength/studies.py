"""Run a `strength` study on columns of tests."""

import csv

import numpy as np

from tests.support import ROOT, run_study

EXAMPLE = ROOT / "data/simulated_fibres.csv"
LENGTHS, STRENGTHS = np.loadtxt(EXAMPLE, delimiter=",", skiprows=1).T


def study(folder, columns, **settings):
    with (folder / "tests.csv").open("w", newline="") as file:
        csv.writer(file).writerows([columns, *zip(*columns.values(), strict=True)])
    units = {
        name: unit for name, unit in (("strength", "MPa"), ("length", "mm")) if name in columns
    }
    dataset = {"type": "strengths", "files": "tests.csv", "units": units}
    return run_study(folder, {"kind": "strength", "data": "tests", **settings}, tests=dataset)
