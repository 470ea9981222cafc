"""A law whose location and scale are estimates, and so have a distribution of their own.

One part's risk is linear in the law of its crack's start, so the quadrature runs once, under the
mixture of all the candidates. The risk under any one candidate follows by reweighting the nodes,
and that is what repairs and fleets need, whose parts all share the true law.
"""

from dataclasses import dataclass, replace

import numpy as np
from scipy import interpolate, sparse, special

from airlife.stats.arrays import Floats, Integers
from airlife.stats.laws import law_named

SCORES = np.linspace(-8.0, 8.0, 3201)
LOG_LIMIT = 200.0  # keeps the far tails of a life or a size finite
_KNOTS = np.linspace(-8.0, 8.0, 161)
_TABLE_ROWS = 401
_RISKY_SCORE = 2.5


@dataclass(frozen=True)
class Doubt:
    """Candidates for the law of a logarithm. Laws with the same `source` are one and the same.

    Where the fit rests on an uncertain POD, `given_pod` has a column of weights for each curve.
    """

    source: str
    distribution: str
    flexure: float
    locations: Floats
    scales: Floats
    weights: Floats
    given_pod: Floats | None = None

    def tails(self, log_values: Floats) -> tuple[Floats, Floats]:
        """The chances below and above each value, with a row for each candidate."""
        law = law_named(self.distribution, self.flexure)
        z = (log_values - self.locations[:, None]) / self.scales[:, None]
        with np.errstate(over="ignore"):
            z = np.clip(z, -600.0, 600.0)
            return np.exp(law.log_cdf(z)), np.exp(law.log_survival(z))

    def moved(self, shift: float, stretch: float) -> "Doubt":
        """These candidates with `shift` added to each location, and each scale stretched."""
        return replace(self, locations=self.locations + shift, scales=self.scales * stretch)


@dataclass(frozen=True)
class LeftOut:
    """The candidates for a fitted law, without one specimen whose size or life is `value`."""

    value: float
    doubt: Doubt


class Strata:
    """The candidates in at most `most` groups of like risk, each group itself a mixture.

    `log_values` has the whole mixture's quantiles at SCORES. The risk lies in the tail whose sign
    is `risky_side`. Where the candidates' weights depend on the POD curve, so does each group's
    mixture, and the results have a column for each curve; otherwise they have one.
    """

    def __init__(self, doubt: Doubt, most: int, risky_side: float) -> None:
        self._doubt = doubt
        self.log_values = _quantiles(doubt)
        risky = np.interp(risky_side * _RISKY_SCORE, SCORES, self.log_values)
        group = _groups(risky_side * (risky - doubt.locations) / doubt.scales, doubt.weights, most)
        members = sparse.csr_array((np.ones(len(group)), (group, np.arange(len(group)))))
        shares = doubt.weights[:, None]
        if doubt.given_pod is not None:
            # A group that is impossible under one curve still needs a law.
            shares = doubt.given_pod + 1e-30 * shares
        self.weights = members @ shares
        self._means = sparse.vstack(
            [members * share for share in (shares / self.weights[group]).T], format="csr"
        )

        edges = np.interp((_KNOTS[1:] + _KNOTS[:-1]) / 2, SCORES, self.log_values)
        below, above = (
            np.vstack([doubt.weights @ tail, self._means @ tail]) for tail in doubt.tails(edges)
        )
        chances = np.where(
            _KNOTS < 0, np.diff(below, prepend=0, append=1), -np.diff(above, prepend=1, append=0)
        ).clip(min=0)
        # Beyond LOG_LIMIT the quantiles tie, and the bin at that end holds the whole tail.
        tied = np.diff(edges, prepend=-np.inf, append=np.inf) == 0
        chances = np.where(tied, np.where(_KNOTS < 0, chances[:, :1], chances[:, -1:]), chances)
        ratios = chances[1:] / np.maximum(chances[0], 1e-300)
        self._ratios = ratios.reshape(-1, len(self), len(_KNOTS))

    def __len__(self) -> int:
        return len(self.weights)

    def tails(self, log_value: float) -> tuple[Floats, Floats]:
        """Each group's chances below and above this value."""
        tails = self._doubt.tails(np.array([log_value]))
        below, above = ((self._means @ tail).reshape(-1, len(self)).T for tail in tails)
        return below, above

    def densities(self, scores: Floats) -> Floats:
        """Each group's density over the mixture's: a row for each score, and a column a group."""
        return np.column_stack([np.interp(scores, _KNOTS, own) for own in self._ratios[0]])

    def totals(self, scores: Floats, values: Floats) -> Floats:
        """Each group's sum of `values`, whose axes are the nodes, the quantities and the curves.

        The nodes lie at these scores of the mixture. The result's axes are the quantities, the
        groups and the curves.
        """
        place = (scores - _KNOTS[0]) / (_KNOTS[1] - _KNOTS[0])
        knot = np.minimum(place.astype(np.int32), len(_KNOTS) - 2)
        beyond = place - knot
        hats = sparse.csc_array(
            (
                np.column_stack([1 - beyond, beyond]).ravel(),
                np.column_stack([knot, knot + 1]).ravel(),
                np.arange(0, 2 * len(scores) + 1, 2, dtype=np.int32),
            ),
            shape=(len(_KNOTS), len(scores)),
        )
        _, quantities, curves = values.shape
        at_knots = hats @ values.reshape(len(scores), quantities * curves)
        if len(self._ratios) == 1:
            return (self._ratios[0] @ at_knots).reshape(-1, quantities, curves).swapaxes(0, 1)
        by_curve = np.moveaxis(at_knots.reshape(-1, quantities, curves), -1, 0)
        return (self._ratios @ np.ascontiguousarray(by_curve)).T


def _quantiles(doubt: Doubt) -> Floats:
    centre = doubt.weights @ doubt.locations
    width = np.exp(doubt.weights @ np.log(doubt.scales))
    ends = np.arcsinh((np.array([-LOG_LIMIT, LOG_LIMIT]) - centre) / width)
    steps = np.linspace(ends[0], ends[1], _TABLE_ROWS)
    below, above = (doubt.weights @ tail for tail in doubt.tails(centre + width * np.sinh(steps)))
    tail = special.ndtri(np.clip(np.minimum(below, above), 1e-300, 0.5))
    scores = np.maximum.accumulate(np.where(below < above, tail, -tail))
    rising = np.diff(scores, prepend=-np.inf) > 1e-9
    curve = interpolate.PchipInterpolator(scores[rising], steps[rising])
    return centre + width * np.sinh(curve(np.clip(SCORES, *scores[rising][[0, -1]])))


def _groups(safety: Floats, weights: Floats, most: int) -> Integers:
    """Groups of neighbours in `safety`, which are the lighter the further out they lie."""
    if len(weights) <= most:
        return np.arange(len(weights))
    order = np.argsort(safety, kind="stable")
    middles = np.cumsum(weights[order]) - weights[order] / 2
    scores = special.ndtri(np.clip(middles, 1e-12, 1 - 1e-9))
    group = np.empty(len(weights), dtype=int)
    group[order] = np.searchsorted(np.linspace(-5.5, 2.5, most - 1), scores)
    return np.unique(group, return_inverse=True)[1]
