"""The default bounds beside every public S-N set, and the two mean-stress methods on two of them.

Run as `python -m benchmarks.fatigue_real_data [sets|ratios]`. It reads the data in place.
"""

import sys
import tempfile
import time
from collections.abc import Iterator
from dataclasses import replace
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from airlife.fatigue.model.specimens import Specimens
from airlife.fatigue.model.stress_ratios import DiagramBounds
from tests.support import REFERENCE, Run, run_study

CCFATIGUE = {"files": REFERENCE / "ccfatigue_four_ratios.csv"}
RATIOS = {"MD2": (-2.5, -1, -0.4, 0.1, 0.5, 2, 10), "UD2": (-1, 0.1, 10)}
_SCRATCH = tempfile.TemporaryDirectory()


@cache
def optidat() -> dict[str, Any]:
    """The file gives the minimum stress for some tests at R = −2.5, and the maximum for others."""
    rows = [line.split(",") for line in (REFERENCE / "optidat_sn.csv").read_text().splitlines()]
    for row in rows[1:]:
        ratio, stress = float(row[3]), float(row[4])
        row[4] = f"{abs(stress * ratio if ratio < -1 and stress > 0 else stress):g}"
    copy = Path(_SCRATCH.name) / "optidat_sn.csv"
    copy.write_text("\n".join(map(",".join, rows)))
    return {"files": copy}


def sets() -> Iterator[tuple[str, dict[str, Any]]]:
    for name in (
        "as-saved/fatigue-data-fractures.csv",
        "shimokawa_laminate_panel.csv",
        "nelson_superalloy.csv",
        "birnbaum_saunders_6061t6.csv",
    ):
        yield name, {"files": REFERENCE / name}
    for ratio in (-1, 0.1, 0.5, 10):
        yield f"CCFatigue, R = {ratio}", CCFATIGUE | {"select": {"stress_ratio": ratio}}
    for laminate, ratios in RATIOS.items():
        for ratio in ratios:
            select = {"laminate": laminate, "r_ratio": ratio, "cycles": {"min": 1}}
            yield f"OptiDAT {laminate}, R = {ratio}", optidat() | {"select": select}


def study(lives: dict[str, Any], keys: dict[str, Any], **others: Any) -> Run:
    with tempfile.TemporaryDirectory() as folder:
        settings = {"kind": "fatigue", "data": "lives"} | keys
        return run_study(Path(folder), settings, lives=lives | {"type": "fatigue"}, **others)


def bounds_beside_the_tests() -> None:
    for name, lives in sets():
        start = time.process_time()
        run = study(lives, {})
        decision = run.outcome.decision
        bounds = [decision.life_at(stress)[1].bound for stress in decision.curves]
        limits = [decision.limit_at(life)[1].bound for life in decision.limits]
        sound = np.all(np.diff(bounds) < 0) and all(0 < x < np.inf for x in bounds + limits)
        distance = decision.distance
        print(
            f"| {name} | {distance.judged} | {'yes' if sound else 'NO'} | {distance.below.sum()} | "
            f"{distance.nearest:.2f} | {np.median(distance.ratio[~distance.runout]):.1f} |",
            f"limits {np.round(limits)}, {time.process_time() - start:.0f} s,",
            *(w.name for w in run.section().warnings if w.level == "question"),
            *decision.may_rise,
            *(f"unconverged {model}" for model in decision.unconverged),
            flush=True,
        )


def ratios_held_out() -> None:
    """Also how many tests of a ratio fail below the bound of the diagram that lacks it."""
    static = {
        mode: {
            "type": "strengths",
            "files": REFERENCE / "optidat_static_strength.csv",
            "select": {"laminate": "MD2", "mode": mode, "displacement_rate_as_given": {"max": 2}},
        }
        for mode in ("tension", "compression")
    }
    ends = {"static_strengths": "tension", "compressive_strengths": "compression"}
    keys = {"mean_stress": "diagram", "stress_ratio": 0.1}
    for name, run in (
        ("OptiDAT MD2", study(optidat() | {"select": {"laminate": "MD2"}}, keys | ends, **static)),
        ("CCFatigue", study(CCFATIGUE, keys)),
    ):
        ratios, tests = run.outcome.estimates.ratios, run.outcome.estimates.tests
        compared = run.outcome.comparison.by_ratio
        assert isinstance(tests, Specimens) and tests.cycles is not None
        print(name, {method: compared.error(method) for method in compared.errors})
        for group in ratios.groups:
            others = replace(ratios, groups=tuple(g for g in ratios.groups if g is not group))
            cycles, below = tests.cycles.only(group.rows), None
            if (diagram := others.diagram()).covers(cycles).all():
                bound = DiagramBounds(diagram, others, 0.05, 0.95).lives(cycles, 0.05)
                below = np.sum((group.tests.life < bound) & ~group.tests.runout)
            errors = [compared.error(method, group.rows) for method in compared.errors]
            print(f"  R = {group.ratio}: {len(group.rows)} tests, {errors}, {below} below")


if __name__ == "__main__":
    parts = {"sets": bounds_beside_the_tests, "ratios": ratios_held_out}
    for part in sys.argv[1:] or parts:
        parts[part]()
