"""The conditional (Bayes-fiducial) bound of Paramonov et al. (2011), eq. 1.7."""

from dataclasses import dataclass

import numpy as np

from airlife.errors import NoEstimateError
from airlife.safe_life.model.bounds.root import factor_for
from airlife.safe_life.model.precision import searched
from airlife.safe_life.model.problem import Requirement
from airlife.stats.arrays import Flags, Floats
from airlife.stats.censored import Sample
from airlife.stats.estimate import Estimate
from airlife.stats.fiducial import Fiducial, fiducial
from airlife.stats.laws import Distribution
from airlife.stats.newton import Samples
from airlife.stats.plans import fit_all
from airlife.stats.readings import readings

# Refinement ends when a bound moves by this share of its distance from the location...
_TOLERANCE = 1e-6
# ...or when the nodes, times the rows of the sample, reach this number...
_MOST_WORK = 3e6
# ...provided that the last refinement moved the risk by less than this share.
_RISK_TOLERANCE = 0.005


@dataclass(frozen=True)
class ConditionalBound:
    """`uncorrected` is the bound of the sample as it stands; None if it has no failure."""

    log_life: Estimate
    uncorrected: Estimate | None


def conditional_bound(
    distribution: Distribution, sample: Sample, requirement: Requirement
) -> ConditionalBound:
    """The ln(life) at which the fleet's risk, averaged over the fiducial law, is the one required.

    It is the lowest over the `readings` of the sample.
    """
    bounds = [
        _refined(distribution, reading, requirement)
        for reading in readings(sample.merged().columns())
    ]
    lowest = min(bounds, key=lambda bound: bound.value)
    return ConditionalBound(lowest, bounds[0] if sample.failed else None)


def conditional_risk(
    distribution: Distribution,
    samples: Samples,
    requirement: Requirement,
    log_lives: Floats,
    level: int,
) -> Floats:
    """The predictive risk at each ln(life); it equals the required risk at the bound.

    Give one life for each column of `samples`, or any number of them for a single column.
    """
    nodes = (fiducial(distribution, each, requirement.risk, level) for each in readings(samples))
    return np.max([each.risk(requirement, log_lives - each.origin) for each in nodes], axis=0)


def within_bound(
    distribution: Distribution, samples: Samples, requirement: Requirement, log_lives: Floats
) -> Flags:
    """Whether each column's bound exceeds its life: the rule as a simulation needs it.

    The risk rises with the life, so one integral tells this without finding the bound.
    """
    law, within = distribution.law, np.ones(len(samples), dtype=bool)
    if len(samples.failures):
        # Over a tenth of the fiducial weight lies on parameters worse than the fitted ones, and
        # nearly half with many failures, so this much plug-in risk is surely beyond the bound.
        beyond = (2.5 + 15 / samples.failure_count.sum(axis=0)) * requirement.risk
        location, scale = fit_all(law, samples, distribution.known_scale)
        within = requirement.chance(law, (log_lives - location) / scale) < beyond
    width = max(1, 3_000 // (len(samples.failures) + len(samples.runouts) + 5))
    for reading in readings(samples):
        doubtful = np.flatnonzero(within)
        for first in range(0, len(doubtful), width):
            some = doubtful[first : first + width]
            nodes = fiducial(distribution, reading.take(some), requirement.risk, 0)
            risk = nodes.risk(requirement, log_lives[some] - nodes.origin)
            within[some] = risk < requirement.risk
    return within


def _refined(distribution: Distribution, sample: Samples, requirement: Requirement) -> Estimate:
    rows = min(len(sample.failures) + len(sample.runouts), 1_000) + 10
    factor = float(requirement.quantile(distribution.law, requirement.risk))
    factor = _factor(fiducial(distribution, sample, requirement.risk, 1), requirement, factor)
    for level in range(2, 10):
        nodes = fiducial(distribution, sample, requirement.risk, level)
        coarse, factor = factor, _factor(nodes, requirement, factor)
        change = abs(factor - coarse)
        if change < _TOLERANCE * max(1, abs(factor)) or nodes.weight.size * rows > _MOST_WORK:
            break
    coarse_risk = nodes.risk(requirement, coarse * nodes.unit)[0]
    if not abs(coarse_risk / requirement.risk - 1) < _RISK_TOLERANCE:
        raise NoEstimateError("the integral of the conditional bound did not converge")
    unit = float(nodes.unit[0])
    return Estimate(float(nodes.origin[0]) + factor * unit, searched(factor, change).error * unit)


def _factor(nodes: Fiducial, requirement: Requirement, start: float) -> float:
    return factor_for(
        requirement.risk, lambda factor: nodes.risk(requirement, factor * nodes.unit)[0], start
    )
