"""The safe life of parts that fail by whichever of several independent modes comes first.

A part's cumulative hazard is the sum of its modes'. Each mode's fit has its own fiducial law, so
the fleet's risk is averaged over all of them at once.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import reduce

import numpy as np

from airlife.errors import NoEstimateError, attempt
from airlife.safe_life.model.bounds.conditional import settled_risk
from airlife.safe_life.model.bounds.root import factor_for
from airlife.safe_life.model.governing import GoverningLife, governing_life
from airlife.safe_life.model.problem import Problem, Requirement
from airlife.stats.arrays import Floats
from airlife.stats.estimate import Estimate
from airlife.stats.fiducial import Fiducial, fiducial
from airlife.stats.laws import SmallestExtreme
from airlife.stats.modes import CONSTANT_RATE, Mode, Modes
from airlife.stats.readings import readings

# Modes that do not differ are fitted only to be shown, and no more than these.
_MOST_SHOWN = 8
# Hazards are gathered into bins of this width in their logarithm, at level 1.
_BIN = 0.1
# Below this share of an aircraft's allowed hazard, and above this hazard, one bin holds them all.
_NEGLIGIBLE, _CERTAIN = 1e-5, 50.0


@dataclass(frozen=True)
class ModeLife(GoverningLife):
    """One mode's fits, and the safe life if it were the only mode."""

    mode: Mode


@dataclass(frozen=True)
class Competition:
    """The safe life under all modes at once. `risks` is the fleet's at it, from each mode alone."""

    log_life: Estimate
    risks: dict[str, Estimate]


def mode_lives(modes: Modes, problem: Problem) -> tuple[ModeLife, ...]:
    """The fit and the life of each mode that is kept apart, or else of each that can be fitted."""
    reasons: dict[str, str] = {}
    common = sorted(modes.samples, key=lambda name: -modes.samples[name].failed)[:_MOST_SHOWN]
    lives = []
    for mode in modes.apart or [Mode(name, modes.samples[name]) for name in sorted(common)]:
        with attempt(mode.name, reasons):
            lives.append(mode_life(mode, problem))
    for name, reason in reasons.items() if modes.apart else ():
        raise NoEstimateError(
            f"the failure modes differ, and '{name}' cannot stand alone: {reason}. Or name the "
            "mode of interest with the key failure_mode"
        )
    return tuple(lives)


def compete(lives: Sequence[ModeLife], requirement: Requirement) -> Competition:
    """The ln(life) at which the fleet has the required risk from all these modes together."""
    shortest = min(each.log_life.value for each in lives)
    scatter = max(
        fit.scale for each in lives for c in each.candidates.values() if (fit := c.fit) is not None
    )

    def log_life(level: int) -> float:
        risk_at = competing_risk(lives, requirement, level)
        return shortest + scatter * factor_for(
            requirement.risk, lambda t: risk_at(shortest + scatter * t), 0.0, tolerance=1e-7
        )

    coarse, fine = log_life(1), min(log_life(2), shortest)
    risks = {
        each.mode.name: settled_risk(
            each.candidate.distribution, each.mode.sample, requirement, fine
        )
        for each in lives
    }
    return Competition(Estimate(fine, abs(fine - coarse) + 1e-6 * scatter), risks)


def competing_risk(
    lives: Sequence[ModeLife], requirement: Requirement, level: int
) -> Callable[[float], float]:
    """The fleet's risk as a function of ln(life), with each mode's most cautious fit there."""
    rivals = [
        [
            fiducial(fit.distribution, reading, requirement.risk, level, sheppard=True)
            for fit in each.candidates.values()
            for reading in readings(each.mode.sample.columns())
        ]
        for each in lives
    ]
    least, width = _NEGLIGIBLE * requirement.share, _BIN / 2 ** (level - 1)

    def binned(hazard: Floats, weight: Floats) -> tuple[Floats, Floats]:
        hazard = np.minimum(hazard, _CERTAIN)
        bins = (np.log(np.maximum(hazard / least, 1)) / width).astype(int)
        total = np.bincount(bins, weight).astype(float)
        return np.bincount(bins, weight * hazard)[total > 0] / total[total > 0], total[total > 0]

    def of_mode(fits: list[Fiducial], log_life: float) -> tuple[Floats, Floats]:
        nodes = max(fits, key=lambda each: each.risk(requirement, log_life - each.origin)[0])
        z = nodes.standardised(log_life - nodes.origin)
        return binned(-nodes.law.log_survival(z).ravel(), nodes.weight.ravel())

    def summed(one: tuple[Floats, Floats], other: tuple[Floats, Floats]) -> tuple[Floats, Floats]:
        return binned(np.add.outer(one[0], other[0]).ravel(), np.outer(one[1], other[1]).ravel())

    def risk(log_life: float) -> float:
        hazard, weight = reduce(summed, (of_mode(fits, log_life) for fits in rivals))
        # Under the Weibull law z is the logarithm of the cumulative hazard.
        z = np.log(np.maximum(hazard, 1e-300))
        return float(weight @ requirement.chance(SmallestExtreme(), z))

    return risk


def mode_life(mode: Mode, problem: Problem) -> ModeLife:
    """One mode's fits and its safe life, as if it acted alone."""
    if mode.constant_rate:
        problem = replace(
            problem,
            distributions=("weibull",),
            governing="weibull",
            known_scatter=CONSTANT_RATE.scatter,
        )
    return ModeLife(**vars(governing_life(problem, mode.sample)), mode=mode)
