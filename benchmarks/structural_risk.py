"""A single-flight risk of 1e-9 over 40,000 flights with ten inspections and repairs that crack."""

from collections.abc import Iterator

import numpy as np

from airlife.structural_risk.model.assessment import Assessment
from airlife.structural_risk.model.service import Service
from airlife.structural_risk.model.track import RULES
from airlife.structural_risk.simulation import fly
from benchmarks.harness import Measurement, peak_megabytes, seconds
from tests.structural_risk.parts import FLAWS, INITIATION, PANEL, assessed, problem

TARGET = PANEL | {
    "service_life": 40000,
    "per_flight": {"cycles": 3},
    "initiation": INITIATION | {"characteristic_life": 190_000},
    "flaws": FLAWS | {"probability": 2e-4, "large_probability": 1e-7},
    "times": None,
    "inspection_interval": 3637,
}
RISKIER = TARGET | {"initiation": INITIATION | {"characteristic_life": 60_000}}
_PRECISION = 0.02
_FLOWN = 200_000


def solve() -> Assessment:
    return assessed(TARGET)


def measure() -> Iterator[Measurement]:
    result, read = solve(), problem(TARGET)
    peak = result.worst.peak_sfpof
    finest = Service(read.part, RULES[-1], read.life)
    for time in (time for time in result.inspections if time < result.worst.peak_flight):
        finest.inspect(time)
    exact = finest.at(result.worst.peak_flight).sfpof
    detail = f"risk {peak.value:.4g}; the finest rule gives {exact:.4g}"
    error = 100 * max(peak.error, abs(peak.value - exact)) / exact
    yield Measurement("Single-flight risk: error", error, "%", "at most", 100 * _PRECISION, detail)
    yield Measurement("The whole curve, with its errors", seconds(solve, 2), "s", "at most", 5)
    yield Measurement("Its peak memory", peak_megabytes(solve), "MB", "at most", 1000)

    read, risk = problem(RISKIER), assessed(RISKIER).worst.peak_sfpof.value
    solving = seconds(lambda: assessed(RISKIER), 1)
    rng = np.random.default_rng(1)
    each = seconds(lambda: fly(read.part, read.inspections, read.life, _FLOWN, rng)) / _FLOWN
    parts = 1 / (risk * _PRECISION**2)
    yield Measurement(
        "Speed over plain simulation of a single-flight risk of 1e-7, at 2% error",
        parts * each / solving,
        "×",
        "at least",
        1000,
        f"risk {risk:.2g}: {solving:.2g} s against {parts:.2g} parts at {1e6 * each:.2g} µs each",
    )
