"""Confidence bounds on a quantile of strength at any length, under any model.

With the structural parameters given, `signed_root` has the bound. They are then profiled out: a
point whose log-likelihood is below the maximum by the share s of the cut-off gets a bound in the
location and scale at √(1 − s) times the normal score, and the result is the most extreme of these.
Unlike an average over points, this keeps its confidence when the truth is on a bound of its range
or is not identified.
"""

import math
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from numpy.typing import ArrayLike
from scipy import special
from scipy.interpolate import CubicSpline

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Flags, Floats
from airlife.stats.basis.laws import law_and_values
from airlife.stats.profile import joint_cut_off
from airlife.strength.model.fit import Fit
from airlife.strength.model.likelihood import Maxima, maxima
from airlife.strength.model.search import lattice, whole_range
from airlife.strength.model.series import Model
from airlife.strength.model.signed_root import conditional_bounds, quadratic_bound
from airlife.strength.model.specimens import Specimens, arrange

# In log-likelihood: the cut-off of a 95% interval, the grid's margin beyond a cut-off, and the
# error allowed in interpolation.
_INTERVAL_CUTOFF, _MARGIN, _SPLINE_ERROR = 1.9207, 1.0, 0.03
_ZOOMS = 6
# With fewer failures r* loses more than half a point of confidence.
_FEWEST_FAILURES = 6


@dataclass(frozen=True)
class Profile:
    """The likelihood's maxima on a grid that just covers the plausible structural parameters."""

    model: Model
    specimens: Specimens
    axes: list[Floats]
    maxima: Maxima
    confidence: float
    cutoff: float

    @property
    def _refinement(self) -> int:
        return 24 // max(len(self.axes), 1) ** 2

    @property
    def resolution(self) -> Floats:
        """The spacing of the finer grid, which is the error of the ends of `intervals`."""
        return _spacing(self.axes) / self._refinement

    def refined(self, values: Floats) -> Floats:
        """Values at the nodes, along the first axis, interpolated to a far finer grid."""
        table = values.reshape((*map(len, self.axes), *values.shape[1:]))
        for index, axis in enumerate(self.axes):
            weights = _spline_weights(len(axis), self._refinement)
            table = np.moveaxis(np.tensordot(weights, table, (1, index)), 0, index)
        return table.reshape(math.prod(table.shape[: len(self.axes)]), *values.shape[1:])

    @cached_property
    def log_likelihoods(self) -> Floats:
        """On the finer grid. A floor keeps hopeless nodes from bending the spline."""
        return self.refined(
            np.maximum(self.maxima.log_likelihood, self.maxima.log_likelihood.max() - 100)
        )

    @cached_property
    def greatest(self) -> float:
        """The greatest log-likelihood. A spline overshoots at a kink, so its maximum is tried."""
        point = self.refined(lattice(self.axes))[self.log_likelihoods.argmax()][None]
        gain = self.log_likelihoods.max() - self.maxima.log_likelihood.max()
        if gain < _SPLINE_ERROR:
            return float(self.log_likelihoods.max())
        return float(
            max(
                *maxima(self.model, self.specimens, point).log_likelihood,
                *self.maxima.log_likelihood,
            )
        )

    def intervals(self) -> Floats:
        """The 95% likelihood-ratio interval of each free parameter's coordinate, one to a row."""
        inside = self.refined(lattice(self.axes))[
            self.log_likelihoods >= self.greatest - _INTERVAL_CUTOFF
        ]
        return np.c_[inside.min(axis=0), inside.max(axis=0)]


def mark_unidentified(fit: Fit, surface: Profile) -> Fit:
    """The fit, with a remark on each parameter whose interval is its whole range."""
    unknown = {
        parameter.name: "not identified"
        for parameter, interval in zip(fit.model.free, surface.intervals(), strict=True)
        if np.allclose(interval, (parameter.low, parameter.high))
    }
    return replace(fit, remarks=fit.remarks | unknown)


def profile(
    model: Model, specimens: Specimens, confidence: float = 0.95, nodes: int = 13
) -> Profile:
    """The likelihood on a grid that covers the plausible values of the structural parameters.

    The grid closes in from the whole range, for as long as that at least halves its spacing.
    """
    specimens.require_scatter()
    allowed = _cutoff(model, specimens, confidence)
    axes = whole_range(model.free)
    for zoom in range(_ZOOMS + 1):
        found = maxima(model, specimens, lattice(axes), tolerance=1e-3 if axes else 1e-6)
        if not np.isfinite(found.log_likelihood).any():
            raise NoEstimateError("no value of its parameters fits the data")
        near = (
            found.log_likelihood
            >= found.log_likelihood.max() - max(allowed, _INTERVAL_CUTOFF) - _MARGIN
        )
        cells = np.argwhere(near.reshape([*map(len, axes)])).T
        closer = [
            np.linspace(axis[max(kept.min() - 1, 0)], axis[: kept.max() + 2][-1], nodes)
            for axis, kept in zip(axes, cells, strict=True)
        ]
        if zoom == _ZOOMS or np.all(_spacing(closer) > 0.5 * _spacing(axes)):
            break
        axes = closer
    return Profile(model, specimens, axes, found, confidence, allowed)


def quantile_bounds(
    surface: Profile, probability: ArrayLike, links: ArrayLike, upper: bool = False
) -> Floats:
    """One-sided confidence bounds on quantiles of ln(strength); the arguments broadcast."""
    model, specimens = surface.model, surface.specimens
    needed = _FEWEST_FAILURES + 2 * len(model.free)
    if len(specimens.failures) < needed:
        raise NoEstimateError(f"a confidence bound takes at least {needed} failures")
    shares, counts = np.broadcast_arrays(probability, links)
    whole_score = (-1 if upper else 1) * special.ndtri(surface.confidence)
    search = _BoundSearch(surface, shares.ravel(), counts.ravel(), whole_score)
    points, maximum = search.farthest_points()
    z = model.quantile(search.probability, search.links, points, rounds=4)
    score = search.score_left(maximum.log_likelihood)
    return conditional_bounds(model, specimens, points, maximum, z, score).reshape(shares.shape)


def sample_band(distribution: str, strengths: Floats, runout: Flags, shares: Floats) -> Floats:
    """The lower and the upper two-sided 90% limit of each quantile, by the signed root."""
    model = Model("lw" if distribution == "weibull" else "lw_lognormal")
    values = law_and_values(distribution, strengths)[1]
    surface = profile(model, arrange(values, 1.0, runout))
    limits = np.array([quantile_bounds(surface, shares, 1.0, upper) for upper in (False, True)])
    return limits if distribution == "normal" else np.exp(limits)


def _spacing(axes: list[Floats]) -> Floats:
    return np.array([axis[1] - axis[0] for axis in axes])


def _cutoff(model: Model, specimens: Specimens, confidence: float) -> float:
    """The cut-off of the profile likelihood.

    A quantile is monotonic in the length exponent, which gets its two-sided interval. It may peak
    within the range of the other parameters, where an error either way is unsafe, so they get the
    joint region of themselves and the quantile.
    """
    count = len(model.free)
    dimensions = 1 if model.recipe.structure == "pw" else count + 1
    return joint_cut_off(len(specimens.failures), count + 2, dimensions, confidence)


@dataclass(frozen=True)
class _BoundSearch:
    """Finds the point that pushes each bound farthest, by the likelihood's quadratic form."""

    surface: Profile
    probability: Floats
    links: Floats
    score: float

    def score_left(self, log_likelihood: Floats) -> Floats:
        """The normal score of the bound in the location and scale, at this log-likelihood."""
        share = (self.surface.greatest - log_likelihood) / self.surface.cutoff
        return self.score * np.sqrt(np.clip(1 - share, 1e-12, 1))

    def farthest_points(self) -> tuple[Floats, Maxima]:
        surface, model = self.surface, self.surface.model
        nodes, found = lattice(surface.axes), surface.maxima
        z = model.quantile(self.probability, self.links, nodes[:, None], rounds=3)
        parts = surface.log_likelihoods, *map(surface.refined, (found.line, found.information, z))
        log_likelihood, line, information, fine_z = parts
        best = self._reach(
            log_likelihood[:, None], line[:, None], information[:, None], fine_z
        ).argmax(0)
        points = surface.refined(nodes)[best]
        maximum = maxima(model, surface.specimens, points, line[best], tolerance=1e-8)
        # Across a ridge or a kink of a mixture's likelihood, the spline misleads.
        smooth = np.abs(maximum.log_likelihood - log_likelihood[best]) < _SPLINE_ERROR
        if len(model.free) > 1 or not smooth.all():
            reach = self._reach(
                found.log_likelihood[:, None], found.line[:, None], found.information[:, None], z
            )
            for target in range(len(points)):
                starts = np.vstack([nodes[reach[:, target].argmax()], points[target]])
                points[target] = self._walk(target, starts)
            maximum = maxima(model, surface.specimens, points, tolerance=1e-8)
        return points, maximum

    def _walk(self, target: int, points: Floats) -> Floats:
        """From the best of `points`, search ever smaller grids of true likelihoods."""
        model, step = self.surface.model, _spacing(self.surface.axes)
        ends = np.array([(parameter.low, parameter.high) for parameter in model.free]).T
        offsets = lattice([np.linspace(-1, 1, 5)] * len(step))
        for size in (1, 1, 1 / 2, 1 / 4, 1 / 8, 1 / 16, 0):
            found = maxima(model, self.surface.specimens, points, tolerance=1e-3)
            z = model.quantile(self.probability[target], self.links[target], points, rounds=3)
            best = points[
                self._reach(found.log_likelihood, found.line, found.information, z).argmax()
            ]
            points = np.clip(best + size * step * offsets, *ends)
        return best

    def _reach(
        self, log_likelihood: Floats, line: Floats, information: Floats, z: Floats
    ) -> Floats:
        """Larger where the bound lies farther out; least at points that are ruled out."""
        outward = -np.sign(self.score)
        reach = outward * quadratic_bound(line, information, z, self.score_left(log_likelihood))
        shortfall = self.surface.greatest - self.surface.cutoff - log_likelihood
        return np.where(np.isfinite(reach) & (shortfall <= 0), reach, -1e6 - shortfall)


@cache
def _spline_weights(nodes: int, factor: int) -> Floats:
    fine = np.linspace(0, nodes - 1, (nodes - 1) * factor + 1)
    return CubicSpline(np.arange(nodes), np.eye(nodes))(fine)
