"""How often do the allowables at a new length hold, and how often is a true model ranked down?

Run as `python -m benchmarks.strength_coverage [TIMES]`, to simulate TIMES as many. It prints the
figures of docs/methods/strength.md.
"""

import sys
from contextlib import suppress
from typing import Any

import numpy as np
from scipy import stats

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Floats
from airlife.stats.basis.choice import choose
from airlife.stats.basis.evidence import examine
from airlife.stats.basis.laws import fit_distributions
from airlife.stats.handbook.bounds import BELOW, CONFIDENCE
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.flow import DISTRIBUTIONS
from airlife.strength.model.profile import profile, quantile_bounds
from airlife.strength.model.ranking import leave_lengths_out, standings
from airlife.strength.model.regression import ExpectedOrder
from airlife.strength.model.series import Model
from airlife.strength.model.specimens import Specimens, arrange
from airlife.strength.simulation import draw_specimens

# The bound was not developed on this seed or these designs. Choose others if it is ever changed.
SEED = 7411
# The true model, the tested lengths, the specimens at each, the share that are runouts, the
# length of the allowables, and the programmes to simulate.
PROGRAMMES = (
    (Model("lw"), (1, 3), 4, 0.0, 1000, 1000),
    (Model("lw_lognormal"), (1, 5), 12, 0.6, 50, 1000),
    (Model("pw", {"length_exponent": 0.9}), (1, 2, 5), 8, 0.0, 1000, 1000),
    (Model("pw", {"length_exponent": 0.3}), (1, 25), 40, 0.6, 5, 1000),
    (Model("pw_lognormal", {"length_exponent": 1.2}), (1, 4), 20, 0.0, 500, 1000),
    (Model("zcpd", {"defect_rate": 0.5}), (1, 5), 60, 0.0, 1000, 1000),
    (Model("zcpd", {"defect_rate": 0.03}), (1, 6, 30), 20, 0.3, 100, 300),
    (Model("ma", {"defect_chance": 0.3}), (1, 5, 25), 40, 0.0, 500, 300),
    (Model("ma", {"defect_chance": 0.03}), (1, 6), 50, 0.0, 60, 300),
    (Model("mb", {"defect_chance": 0.04}), (1, 20), 25, 0.0, 100, 300),
    (Model("b3f"), (1, 3, 9), 6, 0.3, 40, 300),
    (Model("a2", {"defect_chance": 0.1, "sound_gap": 2.5}), (1, 12), 30, 0.0, 80, 30),
)


def draw_programme(
    truth: Model, lengths: tuple[int, ...], size: int, stopped: float, rng: np.random.Generator
) -> Specimens:
    """Every test stops at one load, which the share `stopped` of the shortest specimens outlast."""
    z = np.concatenate([draw_specimens(truth.recipe, truth.fixed, n, size, rng) for n in lengths])
    stop = truth.quantile(1 - stopped, lengths[0], np.zeros(0), rounds=3) if stopped else np.inf
    return arrange(np.minimum(z, stop), np.repeat(lengths, size), z > stop)


def coverage(
    truth: Model, lengths: tuple[int, ...], size: int, stopped: float, new: int, programmes: int
) -> tuple[float, float, int]:
    """The share of the A-basis and B-basis values that hold, and the programmes that gave them."""
    rng = np.random.default_rng(SEED)
    fitted = Model(truth.name, {}, max(lengths))
    true = truth.quantile(BELOW, new, np.zeros(0))
    held = []
    for _ in range(programmes):
        with suppress(NoEstimateError):
            surface = profile(
                fitted, draw_programme(truth, lengths, size, stopped, rng), CONFIDENCE
            )
            held.append(quantile_bounds(surface, BELOW, new) <= true)
    a, b = np.mean(held, axis=0)
    return a, b, len(held)


def ranked_down(truth: Model, programmes: int) -> int:
    """The programmes in which the true model is called clearly worse than a rival."""
    rng, lengths = np.random.default_rng(1), (1, 10, 20, 50)
    orders = {name: ExpectedOrder(Model(name, {}, 50)) for name in ("lw", "pw", "zcpd")}
    count = 0
    for _ in range(programmes):
        specimens = draw_programme(truth, lengths, 30, 0.0, rng)
        table = standings({name: leave_lengths_out([o], specimens) for name, o in orders.items()})
        count += table[truth.name].clearly_worse
    return count


def main(times: int = 1) -> None:
    for truth, lengths, size, stopped, new, count in PROGRAMMES:
        a, b, answered = coverage(truth, lengths, size, stopped, new, times * count)
        design = f"{size} at each of {', '.join(map(str, lengths))} | {stopped:.0%} | {new}"
        print(
            f"| {truth.name} {truth.fixed} | {design} | {a:.1%} | {b:.1%} | {answered} |",
            flush=True,
        )
    for truth in (Model("pw", {"length_exponent": 0.6}), Model("zcpd", {"defect_rate": 1.655})):
        count = 30 * times
        print(
            f"| {truth.name} {truth.fixed} | {ranked_down(truth, count)} of {count} |", flush=True
        )


def tested_length(law: Any, size: int, rng: np.random.Generator, samples: int = 3_000) -> Floats:
    """How often the A- and B-basis of one sample hold. Simulated tests are left out."""
    held = []
    for strengths in law.rvs((samples, size), rng):
        coupons = Coupons.of(strengths)
        tests = examine(coupons, fit_distributions(coupons, DISTRIBUTIONS), simulate=False)
        choice = choose(coupons, tests, {})
        assert choice
        held.append(choice.allowables.values <= law.ppf(BELOW))
    return np.mean(held, axis=0)


def print_tested_lengths() -> None:
    laws = {
        "Weibull": stats.weibull_min(6),
        "lognormal": stats.lognorm(0.2),
        "normal": stats.norm(1, 0.1),
    }
    for name, law in laws.items():
        shares = (tested_length(law, size, np.random.default_rng(size)) for size in (18, 64))
        print("|", name, "|", " | ".join(f"{a:.1%}, {b:.1%}" for a, b in shares), "|", flush=True)


if __name__ == "__main__":
    print_tested_lengths()
    main(*map(int, sys.argv[1:]))
