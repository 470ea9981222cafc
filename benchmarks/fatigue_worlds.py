"""The true risk of the default answer, for 24 simulated tests at four stresses.

That answer is the fatigue limit's 95% bound, so its mean risk is well under the stated one when
the model is right. All the default models take seconds a study, so some worlds fit the line alone.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize, stats

from airlife.fatigue.report.warnings import warnings
from airlife.stats.arrays import Floats
from benchmarks.worlds import Trial, World
from tests.support import Run, run_study

RISK = 0.05
STRESS = np.repeat([240.0, 280, 330, 390], 6)
# Laws of ln(life) about the line, each with a deviation of 0.4.
LOGNORMAL, WEIBULL = stats.norm(0, 0.4), stats.gumbel_l(0, 0.4 * 6**0.5 / np.pi)
# The deviation of ln(life) between batches, and a weak part's share of the usual life.
BATCH, WEAK = 0.3, 0.2
GUARDS = frozenset({"peak_above_tests", "equivalent_stress_rejected", "stress_measure_assumed"})
LINE = {"models": ["basquin"]}
# The line's slope, the stress at which it may end, and the life at which tests are stopped.
SLOPE, LIMIT, RUNOUT = 7, 240.0, 1e7

Draw = Callable[[np.random.Generator], Floats]


def line(stress: Any) -> Any:
    return 1e6 * (250 / stress) ** SLOPE


def on_line(stress: Any, scatter: Any) -> Any:
    return line(stress) * np.exp(scatter)


def curved(stress: Any, scatter: Any) -> Any:
    """Straight against stress itself, so it bends the other way from a fatigue limit."""
    return 1e6 * np.exp((270 - stress) / 35 + scatter)


def limited(stress: Any, scatter: Any) -> Any:
    """The line ends sharply at a limit, which is higher for a longer-lived specimen."""
    return np.where(stress > LIMIT * np.exp(scatter / SLOPE), on_line(stress, scatter), np.inf)


def study(folder: Path, stress: Floats, ratio: Any, life: Floats, **keys: Any) -> Run:
    cycles = np.minimum(life, RUNOUT).round()
    rows = np.column_stack(np.broadcast_arrays(stress, ratio, cycles, life > RUNOUT))
    header = "Stress amplitude (MPa),Stress ratio,Life (cycles),Runout"
    np.savetxt(folder / "tests.csv", rows, "%.10g", ",", header=header, comments="")
    (folder / "loads.csv").write_text("Max (MPa),Min (MPa),Count\n380,-60,1\n350,50,5\n")
    return run_study(
        folder,
        {"kind": "fatigue", "data": "tests"} | keys,
        tests={"type": "fatigue", "files": "tests.csv"},
        loads={"type": "counted_cycles", "files": "loads.csv"},
    )


def questions(run: Run) -> frozenset[str]:
    return frozenset(each.name for each, _ in warnings(run.outcome) if each.level == "question")


def world(
    name: str,
    draw: Draw,
    cdf: Callable[[float], Any],
    studies: int,
    truth: Any = on_line,
    **keys: Any,
) -> World:
    def trial(rng: np.random.Generator, folder: Path) -> Trial:
        run = study(folder, STRESS, -1, truth(STRESS, draw(rng)), **keys)
        limit, life = run.value("fatigue_limit_bound"), run.value("fatigue_limit_life")
        failing = optimize.bisect(lambda scatter: np.sign(truth(limit, scatter) - life), -30, 30)
        survival = (1 - cdf(failing)) ** keys.get("fleet_size", 1)
        return Trial(RISK, float(1 - survival), questions(run))

    return World(name, trial, studies, GUARDS)


def one_law(name: str, law: Any, studies: int = 60, **keys: Any) -> World:
    return world(name, lambda rng: law.rvs(len(STRESS), random_state=rng), law.cdf, studies, **keys)


def goodman(rng: np.random.Generator, folder: Path) -> Trial:
    """Twelve more tests at R = 0.1, and the life under a spectrum."""
    stress = np.append(STRESS, np.repeat([180.0, 220], 6))
    ratio = np.where(stress < 230, 0.1, -1)
    matched = stress / (1 - stress * (1 + ratio) / (1 - ratio) / 900)
    life = line(matched) * np.exp(LOGNORMAL.rvs(len(stress), random_state=rng))
    keys = {"mean_stress": "goodman", "tensile_strength": 900, "fatigue_limit_at": []}
    programmes = {"p": {"spectrum": "loads", "flights": 1}}
    run = study(folder, stress, ratio, life, programmes=programmes, **keys | LINE)
    median = 1 / (1 / line(220 / (1 - 160 / 900)) + 5 / line(150 / (1 - 200 / 900)))
    true = LOGNORMAL.cdf(np.log(run.value("programme_life_bound", "under p") / median))
    return Trial(RISK, float(true), questions(run))


WORLDS = (
    one_law("Weibull", WEIBULL, 30),
    one_law("Lognormal, a curved line", LOGNORMAL, 30, truth=curved),
    one_law("Lognormal, a sharp fatigue limit", LOGNORMAL, 30, truth=limited),
    one_law(
        "Weibull, a sharp fatigue limit, 100 parts", WEIBULL, 30, truth=limited, fleet_size=100
    ),
    one_law("Lognormal, line alone", LOGNORMAL, **LINE),
    one_law("Weibull, line alone", WEIBULL, **LINE),
    one_law("Weibull, line alone, 100 parts", WEIBULL, fleet_size=100, **LINE),
    one_law(
        "The same with `life_distribution: lognormal`",
        WEIBULL,
        fleet_size=100,
        life_distribution="lognormal",
        **LINE,
    ),
    world(
        "Tests from one batch, line alone",
        lambda rng: LOGNORMAL.rvs(len(STRESS), random_state=rng) + rng.normal(0, BATCH),
        stats.norm(0, np.hypot(LOGNORMAL.std(), BATCH)).cdf,
        60,
        **LINE,
    ),
    world(
        "5% weak, line alone, 100 parts",
        lambda rng: (
            LOGNORMAL.rvs(len(STRESS), random_state=rng)
            + np.log(WEAK) * (rng.random(len(STRESS)) < 0.05)
        ),
        lambda x: 0.95 * LOGNORMAL.cdf(x) + 0.05 * LOGNORMAL.cdf(x - np.log(WEAK)),
        60,
        fleet_size=100,
        **LINE,
    ),
    World("Lognormal, Goodman's rule under a spectrum", goodman, 60, GUARDS),
)
