"""Each candidate's allowables at a new length, and the choice among them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from airlife.errors import NoEstimateError, attempt
from airlife.stats.arrays import Floats
from airlife.stats.basis.choice import Choice, most_cautious
from airlife.stats.basis.lengths import most_permitted, weakest_link
from airlife.stats.handbook.bounds import BELOW, CONFIDENCE, Allowables
from airlife.strength.model.fit import LEAST_ERROR, Fit
from airlife.strength.model.profile import profile, quantile_bounds
from airlife.strength.model.programme import Programme
from airlife.strength.model.signed_root import search_error

PROBABILITIES = np.array([0.01, 0.1, 0.5, 0.9])
# A grid this much finer than the usual one shows the numerical error of a bound.
_USUAL_NODES, _FINER_NODES = 13, 35


@dataclass(frozen=True)
class Quantiles:
    """Strengths with their two-sided 90% limits.

    Each array has a row for each length and a column for each of `PROBABILITIES`. `errors` holds
    the numerical errors of `low`, `estimate` and `high`, in that order.
    """

    model: str
    lengths: Floats
    low: Floats
    estimate: Floats
    high: Floats
    errors: Floats


def at_new_lengths(
    programme: Programme,
    fits: Mapping[str, Sequence[Fit]],
    lengths: tuple[float, ...],
    retained: Collection[str],
    tested: Mapping[float, Choice],
    unbounded: dict[str, str],
) -> dict[float, Choice]:
    """Each model's allowables at each of the `lengths`, and the model that governs there.

    A model with several `fits`, one for each structure, takes the lowest of their bounds. The
    reason for each model that gives no bound goes into `unbounded`.
    """
    candidates: dict[float, dict[str, Allowables]] = {length: {} for length in lengths}
    held_by: dict[tuple[float, str], float] = {}
    for name, structures in fits.items():
        with attempt(name, unbounded):
            found = _lowest(programme, structures, lengths)
            for at, ceiling in _contradictions(programme, structures, max(lengths)).items():
                for length in (each for each in lengths if each >= at):
                    limit = _held_down(ceiling, tested.get(at), length / at)
                    if (limit < (own := found[length]).bounds).any():
                        found[length] = replace(own, bounds=np.minimum(own.bounds, limit))
                        held_by[length, name] = at
            for length in lengths:
                candidates[length][name] = found[length]
    choices = {}
    for length in lengths:
        if choice := most_cautious(candidates[length], retained):
            held = [held_by[length, n] for n in choice.governing if (length, n) in held_by]
            choices[length] = replace(choice, contradicted_at=max(held, default=None))
    return choices


def _lowest(
    programme: Programme, structures: Sequence[Fit], lengths: Collection[float]
) -> dict[float, Allowables]:
    links = np.array([*lengths])[:, None] / programme.link_length
    found = np.array([_bounds(programme, fit, links) for fit in structures])
    lowest = np.take_along_axis(found, found[:, :1].argmin(axis=0)[None], axis=0)[0]
    return dict(zip(lengths, map(Allowables, *lowest), strict=True))


def _bounds(programme: Programme, fit: Fit, links: Floats) -> tuple[Floats, Floats]:
    """The A- and B-basis for each row of `links`, and their errors."""
    usual, finer = (
        quantile_bounds(profile(fit.model, programme.fitted, CONFIDENCE, nodes), BELOW, links)
        for nodes in (_USUAL_NODES, _FINER_NODES)
    )
    lower = np.exp(np.minimum(usual, finer))
    return lower, lower * _bound_error(finer, usual, fit.quantile(BELOW, links))


def _contradictions(
    programme: Programme, structures: Sequence[Fit], longest: float
) -> dict[float, Floats]:
    """The most that the tests permit, at each length where a model's allowables are above that."""
    suspects: dict[float, Floats] = {}
    for at, gauge in programme.gauges.items():
        ceiling = most_permitted(gauge.coupons, len(programme.gauges))
        if at <= longest and np.isfinite(ceiling).any():
            # A bound lies below its estimate, so most lengths need no search.
            estimate = np.exp(structures[0].quantile(BELOW, at / programme.link_length))
            suspects |= {at: ceiling} if (estimate > ceiling).any() else {}
    found = _lowest(programme, structures, suspects) if suspects else {}
    return {at: suspects[at] for at, own in found.items() if (own.values > suspects[at]).any()}


def _held_down(ceiling: Floats, tested: Choice | None, ratio: float) -> Floats:
    """The tests' own allowables for a specimen `ratio` times as long, or else their `ceiling`."""
    if tested is None:
        return ceiling
    carried = tested.allowables.values * weakest_link(tested.allowables, ratio)
    return np.where(carried > 0, np.minimum(carried, ceiling), ceiling)


def quantiles(
    programme: Programme, fits: Iterable[Fit], lengths: Floats, *, drawn: bool = False
) -> Quantiles | None:
    """Strengths and their limits at the `lengths`, under the first of the `fits` that gives any.

    Limits that are only `drawn` are spared the second grid, so their errors are the search's alone.
    """
    links = lengths[:, None] / programme.link_length
    for fit in fits:
        with suppress(NoEstimateError):
            finer = usual = _limits(programme, fit, links, _FINER_NODES)
            if not drawn:
                with suppress(NoEstimateError):
                    usual = _limits(programme, fit, links, _USUAL_NODES)
            estimate, *nearby = (each.quantile(PROBABILITIES, links) for each in (fit, *fit.nearby))
            moved = sum((np.abs(other - estimate) for other in nearby), np.zeros_like(estimate))
            below, above = _bound_error(finer, usual, estimate)
            values = np.exp([finer[0], estimate, finer[1]])
            errors = values * [below, moved + LEAST_ERROR, above]
            return Quantiles(fit.model.name, lengths, values[0], values[1], values[2], errors)
    return None


def _limits(programme: Programme, fit: Fit, links: Floats, nodes: int) -> Floats:
    surface = profile(fit.model, programme.fitted, CONFIDENCE, nodes)
    return np.array([quantile_bounds(surface, PROBABILITIES, links, up) for up in (False, True)])


def _bound_error(finer: Floats, usual: Floats, estimate: Floats) -> Floats:
    """In ln(strength): the change between the two grids, or the search's tolerance if larger."""
    return np.maximum(np.abs(finer - usual), search_error(finer, estimate))
