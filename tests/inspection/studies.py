"""Settings and helpers that the tests of whole studies share."""

import numpy as np

from tests.inspection.cracks import (
    EXACT,
    STUDY,
    curve_file,
    power_law_curves,
)
from tests.support import run_study

LIMITED = STUDY | EXACT | {"failure_probability": 0.01}
FROM_CURVES = {
    "kind": "inspection",
    "data": "cracks",
    "detectable_size": 20,
    "critical_size": 50,
    "service_life": 45_000,
    "max_inspections": 8,
    "failure_probability": 0.02,
} | EXACT
AIRLINE = {"income": 1, "inspection_cost": 100, "aircraft_cost": 12_000, "failure_cost": 1e5}


def curves(count, **keys):
    return power_law_curves(np.random.default_rng(5), count, **keys)


def from_curves(folder, tested, **keys):
    return run_study(folder, FROM_CURVES | keys, cracks=curve_file(folder, tested))
