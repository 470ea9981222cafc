"""What becomes of one aircraft under a schedule.

For a crack of known shape, the axis of ln T_c falls into pieces within which the same inspections
see the crack. Its fate is constant on each piece (nearly so under a POD curve), and each
piece's probability is a difference of normal distribution functions. This is eq. 2.10 to 2.12 of
Paramonov et al. (2011), for any probability of detection (POD).
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from airlife.inspection.model.law import CrackLaw
from airlife.inspection.model.service import PodCurve, Service
from airlife.mechanics.detection import detection_probability
from airlife.stats.arrays import Floats

# How much is told apart: failure from the rest; each interval; each interval and its halving.
Detail = Literal["total", "intervals", "halving"]

_FAR = 600.0  # a logarithm beyond every life, whose exponential is still finite


@dataclass(frozen=True)
class Fates:
    """Probabilities for one aircraft, with the intervals on the last axis.

    The last interval ends with an inspection at retirement. `failed_if_halved` is the chance of
    passing each inspection and failing later, if every later interval is halved.
    """

    lengths: Floats
    failed: Floats
    found: Floats
    retired: Floats
    failed_if_halved: Floats

    @property
    def entering(self) -> Floats:
        """The chance of starting each interval, summed from the end to keep small tails."""
        leaving = self.failed + self.found
        return np.cumsum(leaving[..., ::-1], axis=-1)[..., ::-1] + self.retired

    @property
    def passing(self) -> Floats:
        return np.concatenate([self.entering[..., 1:], self.retired], axis=-1)


@dataclass(frozen=True)
class Pieces:
    """`edges[schedule, shape, edge]` of ln T_c, and `chances[schedule, shape, piece, fate]`."""

    edges: Floats
    chances: Floats


def interval_ends(schedules: Sequence[Floats], life: float) -> Floats:
    """One row for each schedule, filled up with empty intervals at the end of the life."""
    ends = np.full((len(schedules), max(map(len, schedules)) + 1), float(life))
    for row, times in zip(ends, schedules, strict=True):
        row[: len(times)] = times
    return ends


def normal_masses(z: Floats) -> Floats:
    """Normal probabilities between neighbours on the last axis, each from the nearer tail."""
    upper = z > 0
    tail = special.ndtr(-np.abs(z))
    np.negative(tail, out=tail, where=upper)
    return np.diff(tail) + np.diff(upper)


def cut_pieces(
    law: CrackLaw, service: Service, ends: Floats, shapes: Floats, detail: Detail, fineness: float
) -> Pieces:
    starts = np.concatenate([np.full((len(ends), 1), service.age), ends[:, :-1]], axis=1)
    middles = (starts + ends) / 2
    past = np.tile(np.array(service.past_inspections, dtype=float), (len(ends), 1))
    looks = np.hstack([past, ends, middles] if detail == "halving" else [past, ends])
    shares = law.window_share(shapes)

    # An inspection at t sees the crack with `left` of its window to run if T_c is as follows.
    left = _cuts_of_window(law, service, fineness)
    delay = -np.log(np.maximum(1 - shares[:, None] * left, 1e-100))
    cuts = (np.log(looks)[:, None, :, None] + delay[:, None, :]).reshape(len(ends), len(shapes), -1)
    first = np.log(service.age) if service.age else -_FAR
    bounds = np.broadcast_to([first, _FAR], (*cuts.shape[:2], 2))
    edges = np.sort(np.concatenate([np.maximum(cuts, first), bounds], axis=-1), axis=-1)

    def chances_at(position: float) -> Floats:
        lives = np.exp(edges[..., :-1] + position * np.diff(edges))[..., None]

        def missed(times: Floats) -> Floats:
            return _missed(law, service, times[:, None, None, :], lives, shares[:, None, None])

        alive = missed(past).prod(axis=-1, keepdims=True)
        # An empty interval ends with no inspection: it is given one at time zero.
        misses = missed(np.where(ends > starts, ends, 0.0))
        if detail == "total":
            failed = misses.prod(axis=-1, keepdims=True) * (lives <= service.life)
            return alive * np.concatenate([failed, 1 - failed], axis=-1)
        unfound = alive * np.cumprod(misses, axis=-1)
        before = np.concatenate([alive, unfound[..., :-1]], axis=-1)
        outlives = lives > ends[:, None, None, :]
        failed = before * (~outlives & (lives > starts[:, None, None, :]))
        fates = [failed, before * (1 - misses), (unfound * outlives)[..., -1:]]
        if detail == "halving":
            later = np.cumprod(missed(middles)[..., :0:-1], axis=-1)[..., ::-1]
            fates.append(failed.sum(axis=-1, keepdims=True) * outlives[..., :-1] * later)
        return np.concatenate(fates, axis=-1)

    if not isinstance(service.detection, PodCurve):
        return Pieces(edges, chances_at(0.5))
    gauss = 0.5 / np.sqrt(3)
    return Pieces(edges, (chances_at(0.5 - gauss) + chances_at(0.5 + gauss)) / 2)


def fates_from(sums: Floats, lengths: Floats, detail: Detail) -> Fates:
    """Name the columns of summed `Pieces.chances`, given that the aircraft has reached its age."""
    count = lengths.shape[-1]
    exclusive = 2 if detail == "total" else 2 * count + 1
    alive = sums[..., :exclusive].sum(axis=-1, keepdims=True)
    # Where the law leaves no aircraft alive at this age, count one that is as failed.
    at_once = np.arange(sums.shape[-1]) == 0
    shares = np.where(alive > 1e-290, sums / np.maximum(alive, 1e-290), at_once)
    if detail == "total":
        failed, rest = shares[..., :1], shares[..., 1:]
        return Fates(lengths, failed, np.zeros_like(failed), rest, shares[..., :0])
    return Fates(lengths, *np.split(shares, [count, 2 * count, exclusive], axis=-1))


def _seen_part(law: CrackLaw, service: Service) -> float:
    smallest = service.smallest_found
    return 1.0 if smallest is None else max(float(law.window_left(smallest)), 0.0)


def _cuts_of_window(law: CrackLaw, service: Service, fineness: float) -> Floats:
    seen, curve = _seen_part(law, service), service.detection
    if not isinstance(curve, PodCurve):
        return np.array([0.0, seen])
    count = int(np.ceil(5 * np.sqrt(fineness)))
    sizes = curve.median_size * np.exp(curve.log_sd * np.linspace(-3, 4, count))
    steep = law.window_left(np.clip(sizes, law.detectable_size, law.critical_size))
    return np.unique(np.minimum(np.concatenate([np.linspace(0, 1, count), steep]), seen))


def _missed(
    law: CrackLaw, service: Service, times: Floats, lives: Floats, shares: Floats
) -> Floats:
    """The chance that an inspection at each time leaves the crack unfound."""
    opens = lives * np.maximum(1 - shares * _seen_part(law, service), 0.0)
    seen = (times > opens) & (times < lives)
    if not isinstance(service.detection, PodCurve):
        return np.where(seen, 1.0 - service.detection, 1.0)
    time, life, share = (np.broadcast_to(x, seen.shape)[seen] for x in (times, lives, shares))
    missed = np.ones(seen.shape)
    missed[seen] -= detection_probability(law.size((1 - time / life) / share), service.detection)
    return missed
