"""The true risk of the conditional bound: python -m benchmarks.safe_life_coverage.

Each trial draws a test programme, finds its bound, and takes the fleet's risk at that bound under
the true law. Programmes with too few failures for a bound are left out.
"""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from airlife.safe_life.model.problem import Requirement
from airlife.safe_life.simulation import Population, Programme
from airlife.stats.arrays import Floats
from airlife.stats.fiducial import Fiducial, fiducial
from airlife.stats.laws import DEFAULT_FLEXURE, Distribution, law_named
from airlife.stats.newton import Samples
from airlife.stats.readings import readings

RISK, TRIALS, FLEETS = 0.05, 4_000, (1, 30, 1_000)
COMMON = ("lognormal", "weibull")
OTHERS = ("largest_extreme", "sinh", "inverse_sinh", "symmetric_weibull")
# Articles, and the share of them expected to fail by the fixed time.
FIXED_TIMES = ((3, 0.5), (6, 0.25), (6, 0.6), (20, 0.2), (20, 0.6), (200, 0.02), (200, 0.25))
# Groups of articles, each with the share of it expected to fail before its tests are stopped.
STAGGERED = {
    "1 run to failure, and 1,000 of which 2 should fail": {1.0: 1, 0.002: 1_000},
    "3 run to failure, and 1,000 of which 1 should fail": {1.0: 3, 0.001: 1_000},
    "6 stopped at the median, and 1,000 of which 2 should fail": {0.5: 6, 0.002: 1_000},
    "20 stopped at even steps, up to the 60% life": dict.fromkeys(np.linspace(0.03, 0.6, 20), 1),
    "1,700 in service at five ages, of which 6 should fail": {
        1e-4: 560, 1.5e-3: 320, 4e-3: 340, 7e-3: 340, 0.014: 140,
    },
}  # fmt: skip
STAGGERED_QUESTIONS = (Requirement(RISK, 100), Requirement(1e-3, 1))
FLEET_QUESTIONS = tuple(Requirement(RISK, size) for size in FLEETS)


def bounds(nodes: Fiducial, requirement: Requirement) -> Floats:
    """Every column's bound, by bisection of arcsinh(factor) and a last interpolation."""
    ends = np.array([[-13.0], [3.0]]) + 0 * nodes.unit
    excess = np.array([[-1.0], [1.0]]) + 0 * nodes.unit
    for _ in range(10):
        middle = ends.mean(axis=0)
        risk = nodes.risk(requirement, np.sinh(middle) * nodes.unit)
        over = risk - requirement.risk
        moved = np.array([over < 0, over >= 0])
        ends, excess = np.where(moved, middle, ends), np.where(moved, over, excess)
    root = (ends[0] * excess[1] - ends[1] * excess[0]) / (excess[1] - excess[0])
    return nodes.origin + np.sinh(root) * nodes.unit


def true_risks(distribution: Distribution, tests: Samples, fleets: Sequence[Requirement]) -> Floats:
    """With axes of rule (plain, corrected), fleet and trial. The plain rule needs a failure."""
    least = min(fleet.risk for fleet in fleets)
    nodes = [fiducial(distribution, reading, least, 0) for reading in readings(tests)]
    risks = np.array(
        [
            [fleet.chance(distribution.law, bounds(each, fleet)) for fleet in fleets]
            for each in nodes
        ]
    )
    return np.array([risks[0] if len(tests.failures) else np.nan * risks[0], risks.min(axis=0)])


def simulate(
    name: str,
    programme: Programme,
    known: bool,
    seed: Sequence[int],
    fleets: Sequence[Requirement] = FLEET_QUESTIONS,
) -> Floats:
    """The mean risk and its standard error, with further axes of rule and fleet."""
    law, rng = law_named(name), np.random.default_rng(seed)
    distribution = Distribution(law, law.sd if known else None)
    risks = np.concatenate(
        [
            true_risks(distribution, tests.take(slice(first, first + 100)), fleets)
            for tests in programme.run(Population(name, 0, 1, DEFAULT_FLEXURE), TRIALS, rng)
            if known or len(tests.failures) > 1
            for first in range(0, len(tests), 100)
        ],
        axis=-1,
    )
    answered = np.isfinite(risks).sum(axis=-1)
    return np.array([np.nanmean(risks, axis=-1), np.nanstd(risks, axis=-1) / np.sqrt(answered)])


def exact_rows() -> Iterator[str]:
    plans = [(failed, size) for failed in (2, 3, 5, 10, 50) for size in (failed, 3 * failed)]
    cases = [(name, *plan) for name in COMMON for plan in plans] + [(n, 3, 6) for n in OTHERS]
    worst = 0.0
    yield row("Law", "Failures", "Articles", *(f"Fleet of {size:,}" for size in FLEETS))
    yield row(*["---"] * 6)
    for index, (name, failed, size) in enumerate(cases):
        programme = Programme(
            np.full(size, np.inf), {failed: size - failed} if size > failed else {}
        )
        risk, error = simulate(name, programme, False, (1, index))[:, 1]
        worst = max(worst, np.max(np.abs(risk - RISK) / error))
        yield row(name, failed, size, *map("{:.4f} ± {:.4f}".format, risk, error))
    yield f"\nThe farthest is {worst:.1f} standard errors from {RISK}.\n"


def fixed_time_rows() -> Iterator[str]:
    cases = [(name, *plan) for name in COMMON for plan in FIXED_TIMES]
    cases += [(name, 20, 0.2) for name in OTHERS]
    rules = [f"{s} scatter, {r}" for s in ("Unknown", "Known") for r in ("plain", "corrected")]
    yield row("Law", "Articles", "Expected failures", *rules)
    yield row(*["---"] * 7)
    for index, (name, size, share) in enumerate(cases):
        programme = Programme(np.full(size, law_named(name).quantile(np.array(share))), {})
        cells = []
        for known in (False, True):
            for risk, error in zip(*simulate(name, programme, known, (2, index)), strict=True):
                cells.append(f"{risk.max():.4f} ± {error[risk.argmax()]:.4f}")
        yield row(name, size, f"{size * share:g}", *cells)


def staggered_rows() -> Iterator[str]:
    questions = [f"{each.risk:g}, fleet of {each.fleet_size}" for each in STAGGERED_QUESTIONS]
    yield ""
    yield row("Law", "Articles", *(f"{s}; {q}" for s in ("Unknown", "Known") for q in questions))
    yield row(*["---"] * 6)
    for index, (name, (text, groups)) in enumerate(product(COMMON, STAGGERED.items())):
        with np.errstate(divide="ignore"):
            stops = law_named(name).quantile(np.array(list(groups)))
        programme = Programme(np.repeat(stops, list(groups.values())), {})
        cells: list[str] = []
        for known in (False, True):
            found = simulate(name, programme, known, (3, index), STAGGERED_QUESTIONS)
            risk, error = found / [each.risk for each in STAGGERED_QUESTIONS]
            cells += map("{:.2f} → {:.2f} ± {:.2f}".format, *risk, error[1])
        yield row(name, text, *cells)


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


if __name__ == "__main__":
    for table in (exact_rows, fixed_time_rows, staggered_rows):
        for line in table():
            print(line, flush=True)
