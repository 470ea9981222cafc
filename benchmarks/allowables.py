"""A large qualification: twenty properties in five conditions, each of three batches of six."""

from collections.abc import Iterator

import numpy as np

from airlife.allowables.check import simulate
from airlife.allowables.findings import findings
from airlife.allowables.report.section import describe
from airlife.allowables.settings import Settings
from airlife.allowables.stages import Outcome, compare, decide, estimate
from airlife.core.dataset import Dataset
from airlife.core.study import Study
from benchmarks.harness import Measurement, seconds


def qualification() -> Study[Settings]:
    """Weibull strengths whose batches vary a little, so that every method is taken somewhere."""
    rng = np.random.default_rng(1)
    places = np.indices((20, 5, 3, 6)).reshape(4, -1)
    size, names = places.shape[1], ("property", "condition", "group")
    columns = {
        name: index.astype(str).astype(object) for name, index in zip(names, places, strict=False)
    }
    means = (900 - 80 * places[1]) * np.repeat(rng.normal(1, 0.02, size // 6), 6)
    columns |= {
        "strength": means * rng.weibull(20, size),
        "thickness": rng.normal(0.2, 0.004, size),
        "runout": np.zeros(size, dtype=bool),
        "file": np.full(size, "simulated.csv", dtype=object),
        "row": np.arange(size),
    }
    settings = Settings(kind="allowables", data="tests", ply_thickness=0.2)
    return Study("large", settings, {"tests": Dataset("tests", "strengths", columns)}, 1)


def analyse() -> Outcome:
    study = qualification()
    estimates = estimate(study)
    comparison = compare(study, estimates)
    outcome = Outcome(study, estimates, comparison, decide(study, estimates, comparison))
    list(findings(outcome))
    return outcome


def measure() -> Iterator[Measurement]:
    outcome = analyse()
    stages, figures = seconds(analyse, 1), seconds(lambda: describe(outcome), 1)
    trials = outcome.settings.default_trials
    check = seconds(lambda: list(simulate(outcome, np.random.default_rng(1), trials)), 1)
    detail = f"{stages:.1f} s of stages, {figures:.1f} s of figures; the check adds {check:.1f} s"
    what = "Allowables of twenty properties in five conditions"
    yield Measurement(what, stages + figures, "s", "at most", 10, detail)
