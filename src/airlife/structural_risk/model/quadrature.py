"""The integral over a cohort's rates, starts and strengths.

Rate and start are integrated over their normal scores by Gauss-Legendre panels. A panel ends
wherever the integrand jumps or turns, that is where a crack's line passes through a mark: an age
of the track at the time of an inspection or of the flight. Strength takes the trapezoidal rule.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple

import numpy as np

from airlife.stats.arrays import Floats, Integers
from airlife.structural_risk.model.cohorts import Cohort
from airlife.structural_risk.model.track import Rule, Track

_RATE_EDGES = np.arange(-6.0, 8.1, 2.0)
_START_EDGES = np.array([-8.0, -6.0, -4.0, -2.5, -1.0, 0.5, 2.0, 3.5, 5.0, 6.5, 8.0])
_SHARP = 0.2  # a blur of the rate's score below which every mark needs an edge
_SLIGHT = 0.005  # a step in the POD that needs no edge of its own
_NEGLIGIBLE = 1e-22
_BLOCK = 400  # cracks at a time, the likeliest to fail first


class Shares(NamedTuple):
    """Shares of all parts: those that fly, fail in the flight, and have a crack found after it.

    `failed` counts the failures since the last inspection, this flight's included.
    """

    flying: float
    failing: float
    found: float
    failed: float


@dataclass(frozen=True)
class _Cracks:
    """The nodes of the quadrature."""

    weight: Floats
    rate: Floats
    first_age: Floats
    started: Floats

    def age(self, time: float) -> Floats:
        return self.first_age + self.rate * np.maximum(time - self.started, 0.0)

    def take(self, which: Integers) -> "_Cracks":
        return _Cracks(*(values[which] for values in vars(self).values()))


def integrate(
    cohort: Cohort,
    track: Track,
    rate_log_sd: float,
    inspections: Sequence[int],
    flight: float,
    rule: Rule,
    others: Shares,
) -> Shares:
    """`inspections` are those that the cohort has had, all before `flight` begins.

    Cracks that could add next to nothing to the failures of the `others` get an upper bound.
    """
    marks = _marks(cohort, track, inspections, flight)
    rates, weights = np.ones(1), np.ones(1)
    if rate_log_sd:
        edges = _rate_edges(cohort, track, inspections, flight, marks, rate_log_sd)
        _, scores, weights = _normal_panels(edges[None, :], rule.order + 1)
        rates = np.exp(rate_log_sd * scores)
    cracks = _cracks(cohort, marks, rates, cohort.share * weights, flight, rule.order)
    for time in inspections:
        cracks.weight[:] *= 1 - track.pod(cracks.age(time)) * (cracks.started < time)

    # The mean number of loads that would break a part bounds its chance of failure.
    last = inspections[-1] if inspections else cohort.installed
    exposure = np.array([track.mean_exposure(cracks.age(t)) for t in (flight - 1, last, flight)])
    bounds = cracks.weight * np.minimum((exposure[2] - exposure[:2]) / cracks.rate, 1.0)
    queue = np.argsort(-(1 / (bounds.sum(axis=1) + _NEGLIGIBLE)) @ bounds, kind="stable")
    total = np.array([cohort.waiting(flight), 0.0, 0.0, 0.0])
    for _ in range(0, len(queue), _BLOCK):
        so_far = Shares(*total + others)
        allowed = rule.bounded * np.array([so_far.failing, so_far.failed]) + _NEGLIGIBLE
        if (bounds.take(queue, axis=1).sum(axis=1) <= allowed).all():
            break
        total += _fly(cracks.take(queue[:_BLOCK]), track, last, flight)
        queue = queue[_BLOCK:]
    rest = cracks.take(np.sort(queue))
    failing, failed = bounds.take(queue, axis=1).sum(axis=1)
    total += [rest.weight.sum(), failing, rest.weight @ track.pod(rest.age(flight)), failed]
    return Shares(*total.tolist())


def _fly(cracks: _Cracks, track: Track, last: int, flight: float) -> Floats:
    ages = (cracks.first_age, cracks.age(last), cracks.age(flight - 1), cracks.age(flight))
    start, inspected, before, after = (track.exposure(age) for age in ages)
    slowness = 1 / cracks.rate[:, None]
    survived = np.exp((start - inspected) * slowness)
    flying = np.exp((start - before) * slowness)
    failing = -flying * np.expm1((before - after) * slowness)
    failed = -survived * np.expm1((inspected - after) * slowness)
    flying, failing, failed = (x @ track.strength_weights for x in (flying, failing, failed))
    found = (flying - failing) * track.pod(ages[-1])
    return np.array([flying, failing, found, failed]) @ cracks.weight


def _marks(
    cohort: Cohort, track: Track, inspections: Sequence[int], flight: float
) -> tuple[Floats, Floats]:
    """The ages and the times of the marks."""
    detectable = np.array([max(track.detectable_age, cohort.first_age)])
    curve = track.detection_marks
    last = inspections[-1] if inspections else cohort.installed
    groups = [
        (np.concatenate([track.hazard_marks, detectable, curve[::2]]), flight),
        (track.sharp_marks, flight - 1),
        (np.zeros(1), cohort.installed),
        (track.hazard_marks[track.hazard_marks >= track.failing_ages[0]], last),
        *((detectable, time) for time in inspections),
        *((curve, time) for time in inspections[-1:]),
        *((curve[1::2], time) for time in inspections[-3:-1]),
    ]
    times = np.repeat([time for _, time in groups], [len(ages) for ages, _ in groups])
    return np.concatenate([ages for ages, _ in groups]), times.astype(float)


def _rate_edges(
    cohort: Cohort,
    track: Track,
    inspections: Sequence[int],
    flight: float,
    marks: tuple[Floats, Floats],
    log_sd: float,
) -> Floats:
    """The integral over starts turns at the rates of the lines that pass through two marks."""

    def scores(earlier: tuple[Floats, Floats], later: tuple[Floats, Floats]) -> Floats:
        rise, span = (
            np.subtract.outer(late, early) for early, late in zip(earlier, later, strict=True)
        )
        valid = (rise > 0) & (span > 0)
        return np.log(rise[valid] / span[valid]) / log_sd

    def at(ages: Floats, time: float) -> tuple[Floats, Floats]:
        return ages, np.full(len(ages), time)

    failing = at(track.failing_ages, flight)
    detectable = max(track.detectable_age, cohort.first_age)
    stepped = np.array(inspections if track.pod(np.array(detectable)) > _SLIGHT else [], float)
    exact = [scores((np.full(len(stepped), detectable), stepped), failing)]
    exact.append(scores(at(np.array([cohort.first_age]), cohort.installed), failing))
    curve = [scores(at(track.detection_marks[::2], time), failing) for time in inspections[-1:]]

    # The scatter of the start blurs the other turns, by about this many scores of the rate.
    centre = cohort.centre(flight)
    middle = scores(cohort.start(centre), at(np.zeros(1), flight))
    blur = np.ptp(middle) if len(middle) == 2 else np.inf
    starts = cohort.start(np.clip(_START_EDGES, *cohort.scores(flight)))
    blurred = scores(starts, failing)
    if blur < _SHARP or not cohort.scattered:
        last = at(track.failing_ages, inspections[-1] if inspections else cohort.installed)
        median = cohort.start(centre.mean(keepdims=True))
        blurred = np.concatenate([blurred, scores(starts, last), scores(median, marks)])
    if cohort.scattered:
        grain = np.clip(2 * blur, 0.02, 1.0)
        blurred = grain * np.round(blurred / grain)
    edges = np.concatenate([_RATE_EDGES, *exact, blurred, *(np.round(2 * c) / 2 for c in curve)])
    return np.unique(np.clip(edges, _RATE_EDGES[0], _RATE_EDGES[-1]))


def _cracks(
    cohort: Cohort,
    marks: tuple[Floats, Floats],
    rates: Floats,
    weights: Floats,
    flight: float,
    order: int,
) -> _Cracks:
    if not cohort.scattered:
        return _Cracks(weights, rates, *cohort.start(np.zeros(len(rates))))
    crossings = cohort.score_through(*marks, rates[:, None])
    edges = np.hstack([crossings, np.tile(_START_EDGES, (len(rates), 1))])
    edges = np.sort(np.clip(edges, *cohort.scores(flight)), axis=1)
    row, scores, start_weights = _normal_panels(edges, order)
    return _Cracks(weights[row] * start_weights, rates[row], *cohort.start(scores))


def _normal_panels(edges: Floats, order: int) -> tuple[Integers, Floats, Floats]:
    """The row, place and weight of each node for a standard normal law over each row's panels."""
    widths = np.diff(edges, axis=1)
    row, panel = np.nonzero(widths)
    nodes, weights = _gauss_legendre(order)
    width = widths[row, panel, None]
    scores = edges[row, panel, None] + width * nodes
    density = np.exp(-(scores**2) / 2) / np.sqrt(2 * np.pi)
    return np.repeat(row, order), scores.ravel(), (width * weights * density).ravel()


@cache
def _gauss_legendre(order: int) -> tuple[Floats, Floats]:
    nodes, weights = np.polynomial.legendre.leggauss(order)
    return (nodes + 1) / 2, weights / 2
