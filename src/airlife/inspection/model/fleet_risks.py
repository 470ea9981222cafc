"""The risk of each aircraft of a fleet, given its own history, and the risk of them all."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from airlife.inspection.model.early import latest_chance_pieces
from airlife.inspection.model.fates import fates_from, normal_masses
from airlife.inspection.model.large_fleet import sampled_correction, shared_shapes
from airlife.inspection.model.law import CrackLaw
from airlife.inspection.model.minimax.problem import Problem
from airlife.inspection.model.pieces import cut_pieces
from airlife.inspection.model.risk import Evaluator
from airlife.inspection.model.service import Histories, Service
from airlife.mechanics.fleet_model import Fleet
from airlife.stats.arrays import Floats, Integers
from airlife.stats.estimate import Estimate

_BLOCK = 400_000
# A larger fleet tries coarse quadratures first, and keeps one whose error is at most this.
_MOST_IN_FULL = 50
_LARGEST_QUICK_ERROR = 0.02
_TRIAL_SIZE = 100
_FULL_DENSITY = 4.0


@dataclass(frozen=True)
class Flying:
    """A fleet under a `schedule`, with each aircraft's own coming inspections as its `ends`."""

    fleet: Fleet
    life: float
    schedule: Floats
    ends: Floats

    def take(self, wanted: Integers) -> "Flying":
        """The `wanted` aircraft alone."""
        return replace(self, fleet=self.fleet.take(wanted), ends=self.ends[wanted])


@dataclass(frozen=True)
class _Risks:
    """`each[world, curve, aircraft]`, where a world is a factor on the scatter and a shift of pace.

    `weights[factor, world, curve]` are the chances of each world and curve under that factor.
    """

    each: Floats
    weights: Floats

    @property
    def of_fleet(self) -> Floats:
        """The chance that any aircraft fails, under each factor."""
        any_fails = -np.expm1(np.log1p(-np.minimum(self.each, 1 - 2**-53)).sum(axis=-1))
        return np.tensordot(self.weights, any_fails, axes=2)


def risks_on_time(problem: Problem, flying: Flying) -> tuple[Floats, Estimate]:
    """The risk of each aircraft and of the fleet, at the estimate, if all are just on time."""
    law, service = problem.law, replace(problem.service, window_kept=1.0, early=False)
    one = np.ones(1)
    if quick := _quick_risks(law, service, flying, one, one):
        fine, error = quick
        risk = _from_above(float(fine.of_fleet[0]), error)
    else:
        finest = 4.0 if law.has_random_shape else 9.0
        fine, coarse = (_risks(law, service, flying, one, each) for each in (finest, finest / 4))
        risk = Estimate(float(fine.of_fleet[0]), float(abs(fine.of_fleet - coarse.of_fleet)[0]))
    return np.tensordot(fine.weights[0], fine.each, axes=2), risk


def judged_risk(problem: Problem, flying: Flying) -> Estimate:
    """The fleet's risk at the estimate as the rule judges it, to compare with the limit."""
    law, service, factors = problem.law, problem.service, problem.error.factors
    risks, error = partial(_risks, law, service, flying), 0.0
    if quick := _quick_risks(law, service, flying, factors, problem.error.weights):
        by_factor, error = quick[0].of_fleet, quick[1]
    elif not law.has_random_shape:
        by_factor = risks(factors, 4.0).of_fleet
    elif service.has_curve or law.extra_window_sd:
        by_factor = risks(factors, 4.0, _FULL_DENSITY).of_fleet
    else:
        by_factor = np.concatenate([risks(factor, 1.0).of_fleet for factor in factors[:, None]])
    return _from_above(float(problem.judged(by_factor)), error)


def _quick_risks(
    law: CrackLaw, service: Service, flying: Flying, factors: Floats, weights: Floats
) -> tuple[_Risks, float] | None:
    """The risks of a large and costly fleet, with their relative error; None if that is too large.

    A curve of detection, or a scatter of the window, makes the risk smooth, so that a coarse rule
    usually serves. A much finer one, on a sample of the aircraft, corrects it and measures what
    error is left. Each rule is a fineness and a density of shapes.
    """
    rules: tuple[tuple[float, float], ...]
    if law.extra_window_sd:
        rules, finest = ((0.05, 2.0), (0.25, 2.5), (1.0, 3.0)), (12.0, 4.0)
    elif service.has_curve and law.has_random_shape:
        rules, finest = ((1.5, 1.0), (6.0, 1.0)), (25.0, _FULL_DENSITY)
    else:
        return None
    if len(flying.fleet) <= _MOST_IN_FULL:
        return None

    def corrected(some: Flying, rule: tuple[float, float]) -> tuple[_Risks, float]:
        quick = _risks(law, service, some, factors, *rule)
        factor, error = sampled_correction(
            quick.each,
            lambda wanted: _risks(law, service, some.take(wanted), factors, *finest).each,
            np.tensordot(weights, quick.weights, axes=1),
        )
        # Where the coarse rule is far out, the finer one is not exact either.
        error += abs(factor - 1) / 4
        return replace(quick, each=np.minimum(factor * quick.each, 1.0)), error

    # A trial on some of the aircraft saves running a rule that will fail on them all.
    stride = len(flying.fleet) // _TRIAL_SIZE
    trial = flying.take(np.arange(0, len(flying.fleet), stride)) if stride >= 8 else None
    for rule in rules:
        if trial and corrected(trial, rule)[1] > 0.8 * _LARGEST_QUICK_ERROR and rule != rules[-1]:
            continue
        if (found := corrected(flying, rule))[1] <= _LARGEST_QUICK_ERROR:
            return found
    return None


def _from_above(risk: float, error: float) -> Estimate:
    """Raised by twice a relative `error`, since that is itself measured on a sample."""
    return Estimate(min(risk * (1 + 2 * error), 1.0), 4 * error * risk)


def _risks(
    law: CrackLaw,
    service: Service,
    flying: Flying,
    factors: Floats,
    fineness: float,
    density: float | None = None,
) -> _Risks:
    """Each aircraft's risk, given that it is unbroken and that its inspections found nothing.

    The factors share the nodes of shape, at this `density`, so one set of pieces serves them all.
    """
    if density and law.has_random_shape:
        nodes, by_shape = shared_shapes(law, factors, density)
    else:
        evaluator = Evaluator(law, service, float(factors[0]), fineness)
        nodes, by_shape = evaluator.shape_nodes(np.array([law.shape]))
    shifts, priors = zip(*map(law.common_shifts, factors), strict=True)
    factor_of = np.repeat(np.arange(len(factors)), list(map(len, shifts)))
    centres = law.pace + law.life_offset(nodes)[:, None] + np.concatenate(shifts)
    spreads = np.array([law.pace_spread(factors[index]) for index in factor_of])
    by_shape = np.broadcast_to(by_shape, (len(factors), len(nodes)))[factor_of]

    each = np.empty((len(factor_of), len(service.curve_weights), len(flying.fleet)))
    evidence = np.zeros(each.shape[:2]) + np.log(np.concatenate(priors))[:, None]
    for rows in _blocks(law, service, flying, len(nodes)):
        own, times = _equivalent(flying, rows)
        if service.early:
            programmes = [flying.schedule] * len(rows)
            pieces = latest_chance_pieces(
                law, service, programmes, nodes, fineness, own, times[:, :1]
            )
        else:
            pieces = cut_pieces(law, service, times, nodes, "total", fineness, own)
        scores = (pieces.edges[:, :, None] - centres[..., None]) / spreads[:, None]
        masses = by_shape.T[..., None] * normal_masses(scores)
        sums = pieces.summed(masses, scores).sum(axis=1).reshape(len(rows), len(factor_of), -1, 2)
        fates = fates_from(sums, times, "total")
        each[..., rows] = np.moveaxis(fates.failed[..., 0], 0, -1)
        evidence += np.log(np.maximum(fates.alive[..., 0], 1e-300)).sum(axis=0)

    # That the whole fleet is sound so far is evidence on an error of pace which it shares.
    belongs = (factor_of == np.arange(len(factors))[:, None])[..., None]
    posterior = special.softmax(np.where(belongs, evidence, -np.inf), axis=1)
    return _Risks(each, posterior * service.curve_weights)


def _blocks(law: CrackLaw, service: Service, flying: Flying, shapes: int) -> list[Integers]:
    """Sets of aircraft with about as many inspections, each small enough to stay in the cache."""
    coming = (flying.ends < flying.life).sum(axis=1) + 1
    past = np.count_nonzero(flying.fleet.inspections, axis=1)
    looks = int(np.max(coming + past))
    cost = shapes * looks * (1 if service.is_certain else looks) * (20 if service.has_curve else 2)
    if law.extra_window_sd:
        cost = 2000 * (len(service.curve_weights) + 10)
    order = np.lexsort((past, coming))
    return np.array_split(order, -(-len(order) // max(1, _BLOCK // cost)))


def _equivalent(flying: Flying, rows: Integers) -> tuple[Histories, Floats]:
    """The histories of these aircraft and their coming inspections, in the time of the tests."""
    fleet, ends = flying.fleet, flying.ends[rows]
    severity, past = fleet.severity[rows, None], fleet.inspections[rows]
    past = past[:, past.any(axis=0)]
    own = Histories(fleet.age[rows, None] * severity, flying.life * severity, past * severity)
    return own, ends[:, : (ends < flying.life).sum(axis=1).max() + 1] * severity
