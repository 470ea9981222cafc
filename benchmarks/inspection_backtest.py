"""Plan from five of Virkler's cracks, fly the other 63 through the plan, and count the misses.

Run as `python -m benchmarks.inspection_backtest [DRAWS]`.
"""

import csv
import os
import sys
from collections.abc import Callable
from pathlib import Path

import numpy as np

from airlife.inspection import plan_inspections
from airlife.inspection.model.growth.curves import Curve
from airlife.inspection.model.growth.models import models_of_curves
from airlife.inspection.model.plan import fewest_within
from airlife.inspection.model.risk import Evaluator, fleet_measure
from airlife.inspection.model.service import Service
from airlife.inspection.model.spacing.equal import equal_intervals

REFERENCE = Path(os.environ.get("AIRLIFE_REFERENCE_DATA", "../shared/data"))
QUESTION = {"detectable_size": 30.0, "critical_size": 49.8, "service_life": 300_000.0}
REQUIREMENT, TESTS, MOST = 0.01, 5, 20

Curves = list[np.ndarray]


def read_curves(path: Path) -> Curves:
    """Each is a row of times over a row of sizes."""
    readings: dict[str, list[tuple[float, float]]] = {}
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            reading = float(row["cycles"]), float(row["crack_length_mm"])
            readings.setdefault(row["specimen"], []).append(reading)
    return [np.array(curve).T for curve in readings.values()]


def misses(curves: Curves, times: np.ndarray) -> int:
    """Cracks that become critical within the life with no inspection in their window."""
    count = 0
    for cycles, sizes in curves:
        opens, closes = np.interp(
            [QUESTION["detectable_size"], QUESTION["critical_size"]], sizes, cycles
        )
        seen = np.any((times >= opens) & (times < closes))
        count += closes <= QUESTION["service_life"] and not seen
    return int(count)


def minimax(tested: Curves, **keys: str) -> np.ndarray | None:
    plan = plan_inspections(tested, **QUESTION, failure_probability=REQUIREMENT, **keys)
    return np.array(plan.times) if plan.accepted else None


def plug_in(tested: Curves) -> np.ndarray | None:
    """The fewest equal intervals whose risk at the estimate keeps the requirement from then on."""
    sizes = QUESTION["detectable_size"], QUESTION["critical_size"]
    law = models_of_curves([Curve("", *curve) for curve in tested], sizes, None).laws["direct"]
    service = Service(life=QUESTION["service_life"])
    schedules = [equal_intervals(service, count) for count in range(MOST + 1)]
    risks = Evaluator(law, service, fineness=4.0).at_means(schedules, fleet_measure(service))
    count = fewest_within(risks, REQUIREMENT)
    return None if count is None else schedules[count]


RULES: dict[str, Callable[[Curves], np.ndarray | None]] = {
    "default settings": minimax,
    "plug-in estimate, times read from the curves": plug_in,
    "minimax, exponential model": lambda tested: minimax(tested, governing="exponential"),
}


def main(draws: int) -> None:
    curves, rng = read_curves(REFERENCE / "virkler_crack_growth.csv"), np.random.default_rng(1)
    orders = [rng.permutation(len(curves)) for _ in range(draws)]
    print("| Rule | Redesigns | Mean inspections | Misses | Rate | Standard error |")
    for name, rule in RULES.items():
        counts, missed = [], []
        for order in orders:
            if (times := rule([curves[index] for index in order[:TESTS]])) is not None:
                counts.append(len(times))
                missed.append(misses([curves[index] for index in order[TESTS:]], times))
        # Redesigned draws are left out, and so get no credit for being safe.
        rates = np.array(missed) / (len(curves) - TESTS)
        print(
            f"| {name} | {draws - len(counts)} | {np.mean(counts):.1f} | {sum(missed)} of "
            f"{len(missed) * (len(curves) - TESTS):,} | {rates.mean():.4f} | "
            f"{rates.std(ddof=1) / np.sqrt(len(rates)):.4f} |",
            flush=True,
        )


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 60)
