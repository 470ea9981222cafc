"""Rival worlds of `detection`: how often the default a90/95 is below the true a90.

The flaws, usually 60, are spread evenly in log size from 0.5 to 8 mm, and each is looked at
once. Every true curve is near 50% at 2 mm and 90% at 3.8 mm.
"""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import optimize, special

from airlife.detection.report.warnings import warnings
from airlife.stats.arrays import Floats
from benchmarks.worlds import Trial, World
from tests.support import run_study

# `bound_outside_flaws` is no guard: it states a fact, and tests nothing.
GUARDS = frozenset({"large_flaws_missed", "inspectors_differ", "governing_rejected"})
Curve = Callable[[Floats], Floats]


def lognormal(size: Floats) -> Floats:
    return special.ndtr(np.log(size / 2) / 0.5)


def weibull(size: Floats) -> Floats:
    return 1 - 0.5 ** ((size / 2) ** 1.87)


def some_hidden(size: Floats) -> Floats:
    """One flaw in twenty shows as if it were a third of its size."""
    return 0.95 * lognormal(size) + 0.05 * lognormal(size / 3)


def trial(
    curve: Curve, batch_sd: float, flaws: int, rng: np.random.Generator, folder: Path
) -> Trial:
    """The flaws come from three batches, whose apparent ln(size) differ by `batch_sd`."""
    sizes = np.geomspace(0.5, 8, flaws)
    hit = rng.random(flaws) < curve(sizes * np.resize(rng.lognormal(0, batch_sd, 3), flaws))
    rows = np.column_stack([sizes, hit])
    np.savetxt(folder / "trials.csv", rows, "%.7g", ",", header="size,hit", comments="")
    run = run_study(  # type: ignore[no-untyped-call]
        folder,
        {"kind": "detection", "data": "trials"},
        trials={"type": "detection_trials", "files": "trials.csv", "units": {"size": "mm"}},
    )
    batches = np.exp(batch_sd * special.ndtri((np.arange(200) + 0.5) / 200))
    a90 = optimize.brentq(lambda size: curve(size * batches).mean() - 0.9, 1, 50)
    asked = frozenset(each.name for each in warnings(run.outcome) if each.is_open_question)
    return Trial(0.05, float(run.value("a90_95") < a90), asked)


WORLDS = [
    World(name, partial(trial, curve, batch_sd, flaws), 300, GUARDS)
    for name, curve, batch_sd, flaws in (
        ("A lognormal curve", lognormal, 0.0, 60),
        ("The same, 120 flaws", lognormal, 0.0, 120),
        ("A Weibull curve", weibull, 0.0, 60),
        ("A batch effect", lognormal, 0.2, 60),
        ("5% well-hidden flaws", some_hidden, 0.0, 60),
    )
]
