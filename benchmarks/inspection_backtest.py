"""Plan from five of Virkler's cracks, fly the other 63 through the plan, and count the misses.

Run as `python -m benchmarks.inspection_backtest [DRAWS [RULE ...]]`. To save hours, the minimax is
solved only for draws whose choice would differ between ε = `LEAST_DESIGN_RISK` and the limit, above
which ε never lies. The last column counts those draws, and gives the least ε among them.
"""

import csv
import os
import sys
from pathlib import Path

import numpy as np

from airlife.inspection import plan_inspections
from airlife.inspection.inputs import fleet_problem
from airlife.inspection.library import _fitted
from airlife.inspection.model.minimax.problem import Problem
from airlife.inspection.model.minimax.worst_case import Minimax
from airlife.inspection.model.plan import fewest_within
from airlife.inspection.model.programme import Programme
from airlife.inspection.model.tolerance import tolerances
from airlife.inspection.settings import Settings
from airlife.inspection.stages import Estimates, compare_models

REFERENCE = Path(os.environ.get("AIRLIFE_REFERENCE_DATA", "../shared/data"))
VIRKLER = REFERENCE / "virkler_crack_growth.csv"
QUESTION = {"detectable_size": 30.0, "critical_size": 49.8, "service_life": 300_000.0}
REQUIREMENT, TESTS = 0.01, 5
LEAST_DESIGN_RISK = 0.0075
# The median tolerances are taken over so many of the draws.
TOLERANCE_DRAWS = 25

Curves = list[np.ndarray]


def read_curves(path: Path) -> Curves:
    """Each is a row of times over a row of sizes."""
    readings: dict[str, list[tuple[float, float]]] = {}
    with path.open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            reading = float(row["cycles"]), float(row["crack_length_mm"])
            readings.setdefault(row["specimen"], []).append(reading)
    return [np.array(curve).T for curve in readings.values()]


def misses(curves: Curves, times: np.ndarray, detectable: float = 30.0, usage: float = 1.0) -> int:
    """Cracks that become critical within the life with no inspection in their window."""
    count = 0
    for cycles, sizes in curves:
        opens, closes = np.interp([detectable, QUESTION["critical_size"]], sizes, cycles / usage)
        seen = np.any((times >= opens) & (times < closes))
        count += closes <= QUESTION["service_life"] and not seen
    return int(count)


def minimax(tested: Curves, **keys: str) -> np.ndarray | None:
    plan = plan_inspections(tested, **QUESTION, failure_probability=REQUIREMENT, **keys)
    return np.array(plan.times) if plan.accepted else None


def chosen(
    settings: Settings, estimates: Estimates, solved: list[float]
) -> tuple[Problem, np.ndarray | None]:
    """The schedule that `plan_inspections` gives, or None. Each ε that is sought joins `solved`."""
    law = estimates.laws[compare_models(settings, estimates).governing]
    problem = fleet_problem(settings, law, estimates.service)
    risks = problem.judged_at_estimate(problem.own_schedules, fineness=1.0)
    place = fewest_within(risks, REQUIREMENT)
    if place != fewest_within(risks, LEAST_DESIGN_RISK):
        solved.append(Minimax(problem).calibrated(REQUIREMENT).design_loss)
        place = fewest_within(problem.judged_at_estimate(problem.own_schedules), solved[-1])
    return problem, None if place is None else problem.own_schedules[place]


def flown_early(dues: np.ndarray, rng: np.random.Generator) -> np.ndarray:
    """Each inspection comes up to three tenths of its interval before it is due."""
    programme = Programme.of(dues)
    ages, due, interval = [], programme.threshold, programme.intervals[0]
    while due < QUESTION["service_life"]:
        ages.append(due - interval * rng.uniform(0, 0.3))
        due = float(programme.due_after(np.array(ages[-1])))
        interval = due - ages[-1]
    return np.array(ages)


RULES = {
    **{name: {"spacing": name} for name in ("equal", "equal_risk", "optimal", "programme")},
    "exponential": {"governing": "exponential"},
}


def main(draws: int, rules: list[str]) -> None:
    curves, rng = read_curves(VIRKLER), np.random.default_rng(1)
    orders = [[curves[index] for index in rng.permutation(len(curves))] for _ in range(draws)]
    keys = QUESTION | {"failure_probability": REQUIREMENT}
    fits = [_fitted("back-test", order[:TESTS], dict(keys))[:2] for order in orders]
    print(
        "| Rule | Redesigns | Inspections | Missed | At 33 mm | Usage × 1.2 | Window tolerance | "
        "Usage tolerance | Missed if early | Solved |"
    )
    for name in rules or RULES:
        solved: list[float] = []
        rows, shares, early = [], [], []
        for order, (settings, estimates) in zip(orders, fits, strict=True):
            problem, schedule = chosen(settings.model_copy(update=RULES[name]), estimates, solved)
            if schedule is None:
                continue  # a redesign gets no credit for being safe
            times, others = problem.flown(schedule), order[TESTS:]
            worlds = (30.0, 1.0), (33.0, 1.0), (30.0, 1.2)
            rows.append(
                [len(times), *(misses(others, times, *each) / len(others) for each in worlds)]
            )
            if problem.service.early:
                early.append(misses(others, flown_early(schedule, rng)) / len(others))
            if len(shares) < TOLERANCE_DRAWS:
                found = tolerances(problem, schedule, REQUIREMENT)
                shares.append([found.window.value, found.usage.value])
        counts, *rates = np.array(rows).T.tolist()
        cells = [name, str(draws - len(rows)), f"{np.mean(counts):.1f}", *map(_rate, rates)]
        cells += [f"{share:.0%}" for share in np.median(shares, axis=0)]
        cells += [
            _rate(early) if early else "–",
            f"{len(solved)}, {min(solved, default=np.nan):.4f}",
        ]
        print(f"| {' | '.join(cells)} |", flush=True)


def _rate(rates: list[float]) -> str:
    return f"{np.mean(rates):.4f} ± {np.std(rates, ddof=1) / np.sqrt(len(rates)):.4f}"


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 200, sys.argv[2:])
