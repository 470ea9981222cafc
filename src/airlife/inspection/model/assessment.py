"""What a chosen schedule achieves at the estimate, and if things are otherwise."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import get_args

import numpy as np

from airlife.inspection.model.chain import Chain, markov_chain
from airlife.inspection.model.fleet import halving_risk_if_one_found
from airlife.inspection.model.law import CrackLaw
from airlife.inspection.model.minimax.problem import Problem
from airlife.inspection.model.risk import FINE, Evaluator, risk_and_error
from airlife.inspection.model.service import PodCurve, Policy, Service
from airlife.mechanics.detection import detection_probability
from airlife.stats.arrays import Floats
from airlife.stats.estimate import Estimate

POORER_CHANCE = 0.9
POORER_SIZE = 1.25


@dataclass(frozen=True)
class Assessment:
    """Risks of the fleet at the estimate, each with its numerical error.

    `rating` is the damage tolerance rating of the cracks that would be critical within the life,
    and `median_ratings` that of each inspection for the median crack. The first is None if no crack
    is missed; the second is infinite for an inspection that is certain to find the crack.
    """

    risk: Estimate
    chain: Chain
    rating: float | None
    median_ratings: Floats
    by_model: dict[str, Estimate]
    by_detection: dict[str, Estimate]
    by_policy: dict[str, Estimate]
    halving_if_one_found: float | None


def assess(problem: Problem, times: Floats, laws: Mapping[str, CrackLaw]) -> Assessment:
    law, service = problem.law, problem.service
    fates = Evaluator(law, service, fineness=FINE).fates(times, "halving")
    policies = get_args(Policy) if service.fleet_size > 1 else ()
    return Assessment(
        risk_and_error(law, service, times),
        markov_chain(fates),
        damage_tolerance_rating(law, service, times),
        _median_ratings(law, service, times),
        {name: risk_and_error(other, service, times) for name, other in laws.items()},
        {
            name: risk_and_error(law, poorer, times)
            for name, poorer in _poorer(law, service).items()
        },
        {name: risk_and_error(law, replace(service, policy=name), times) for name in policies},
        float(halving_risk_if_one_found(fates, service.fleet_size)) if policies else None,
    )


def damage_tolerance_rating(law: CrackLaw, service: Service, times: Floats) -> float | None:
    """The number of even-chance inspections that would miss as few cracks (section 5.1.4)."""
    alone = replace(service, fleet_size=1)
    missed, threatening = (risk_and_error(law, alone, t).value for t in (times, times[:0]))
    return max(float(np.log2(threatening / missed)), 0.0) if missed > 0 else None


def _median_ratings(law: CrackLaw, service: Service, times: Floats) -> Floats:
    left = (1 - times / law.median_life) / law.window_share(law.shape)
    chance = detection_probability(law.size(np.clip(left, 0, 1)), service.detection)
    with np.errstate(divide="ignore"):
        return np.log2(1 / (1 - chance * ((left > 0) & (left <= 1))))


def _poorer(law: CrackLaw, service: Service) -> dict[str, Service]:
    found, size = service.detection, POORER_SIZE * law.detectable_size
    if not isinstance(found, PodCurve):
        return {
            "lower_chance": replace(service, detection=POORER_CHANCE * found),
            "larger_size": replace(service, smallest_found=size),
        }
    later = PodCurve(median_size=POORER_SIZE * found.median_size, log_sd=found.log_sd)
    return {
        "later_curve": replace(service, detection=later),
        "larger_size": replace(service, smallest_found=size),
    }


def risks_by_spacing(problem: Problem) -> dict[str, tuple[Floats, Floats]]:
    """The counts of each spacing's schedules, and their risks at the estimate."""
    law, service, curves = problem.law, problem.service, {}
    most = problem.menu.most if problem.menu.times is None else min(problem.menu.most + 4, 40)
    menus = {
        spacing: replace(problem.menu, spacing=spacing, most=most, first=None, times=None)
        for spacing in ("equal", "equal_risk", "optimal")
    }
    for name, menu in {
        **menus,
        **({"first_fixed": problem.menu} if problem.menu.first else {}),
    }.items():
        schedules = menu.schedules(law, service, problem.error)
        risks = Evaluator(law, service, fineness=4.0).at_means(schedules, problem.loss)
        curves[name] = np.array([len(times) for times in schedules], dtype=float), risks
    return curves
