"""The parts that the tests share, as the keys of a study."""

import math

from airlife.structural_risk.inputs import read_problem
from airlife.structural_risk.model.assessment import assess
from airlife.structural_risk.report.input_warnings import input_warnings
from airlife.structural_risk.settings import Settings

UNITS = {"length": "in", "stress": "ksi", "toughness": "ksi√in"}
PARIS = {"rate": 1.25e-5, "reference_intensity": 16, "exponent": 3, "stress_range": 22}
INITIATION = {"size": 0.03, "distribution": "weibull", "characteristic_life": 40000, "scale": 0.25}
FLAWS = {"size": 0.03, "probability": 0.01, "large_size": 0.25, "large_probability": 1e-5}
STRENGTH = {"toughness": 75, "log_sd": 0.07, "fail_safe": 30}

# A fail-safe skin panel after Whittaker and Saunders (1976), 6.1.
PANEL = {
    "service_life": 15000,
    "units": UNITS,
    "per_flight": {"cycles": 6},
    "initiation": INITIATION,
    "flaws": FLAWS,
    "growth": {"paris": PARIS, "log_sd": 0.25},
    "critical_size": 7,
    "residual_strength": STRENGTH,
    "loads": {"location": 18, "scale": 1.3},
    "detection": {"median_size": 0.25, "log_sd": 0.8},
    "detectable_size": 0.02,
    "times": [6000, 11000],
}

# Crack C of Paramonov et al. (2011), 2.9.2: exponential growth, a fixed critical size, no loads.
RATE = math.exp(-8.5885)
CRACK_C = {
    "service_life": 40000,
    "flaws": {"size": 0.28609},
    "growth": {
        "table": [[0, 0.28609], [math.log(102.113 / 0.28609) / RATE, 102.113]],
        "log_sd": 0.346,
    },
    "critical_size": 102.113,
    "detection": 1.0,
    "detectable_size": 20,
    "repair": "perfect",
}


def study(base, **changes):
    """A key that is changed to None is left out."""
    keys = {"kind": "structural_risk"} | base | changes
    return {key: value for key, value in keys.items() if value is not None}


def problem(base, **changes):
    return read_problem(Settings(**study(base, **changes)), {})


def warned(base, **changes):
    """The text of each warning about the inputs, by name; this computes no risk."""
    settings = Settings(**study(base, **changes))
    return {w.name: w.text for w in input_warnings(settings, {}, read_problem(settings, {}))}


def assessed(base, **changes):
    read = problem(base, **changes)
    return assess(read.part, read.inspections or (), read.life)
