"""The law of the initial flaws, from what inspections and teardowns found and did not find.

`flaw_cells` gives each site's record a chance for a flaw in each cell of size. A candidate law's
likelihood is then one product of matrices.
"""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from scipy import optimize, special

from airlife.errors import InputError, NoEstimateError
from airlife.stats.arrays import Floats
from airlife.stats.estimate import Estimate
from airlife.stats.laws import DEFAULT_FLEXURE, law_named
from airlife.structural_risk.model.doubt import Doubt, LeftOut
from airlife.structural_risk.model.flaw_cells import FlawCells, Site
from airlife.structural_risk.model.part import Part

CONFIDENCE = 0.9
FEWEST_FINDS = 3  # to estimate the scatter
_LOG_SCALES = (np.log(0.02), np.log(10.0))
_DEPTH = 25.0  # candidates this far below the greatest log-likelihood are left out
_ZOOMS = 40
_ON_RIM = 1e-3  # a grid with more of a curve's weight on its rim has cut off likely laws
_MOST_GRIDS = 40
_FIT_ERROR = 1e-4
_FINDS_TESTED = 3  # of the largest cracks, and of those that lead back to the largest flaws


@dataclass(frozen=True)
class Prior:
    """The law of ln(size). A `scale` is known, and a `location` is normal with this `sd`."""

    distribution: str
    scale: float | None = None
    location: float | None = None
    sd: float = 0.0


@dataclass(frozen=True)
class OddFind:
    """A crack of this size, found after so many flights.

    `chance` is that of so unlikely a find at any of the looks, as the other records predict it.
    """

    flights: float
    size: float
    chance: float


@dataclass(frozen=True)
class FlawFit:
    """The most probable law of ln(size), with intervals of CONFIDENCE.

    `too_small` counts the finds that even the curve's smallest flaw would have outgrown.
    `oddest` is the find that the other records make least likely.
    """

    location: Estimate
    scale: Estimate
    location_interval: tuple[float, float]
    scale_interval: tuple[float, float] | None
    sites: int
    finds: int
    too_small: int
    oddest: OddFind | None = None


def fit_flaws(
    part: Part, sites: Sequence[Site], prior: Prior, source: str
) -> tuple[FlawFit, Doubt, tuple[LeftOut, ...]]:
    """The most probable flaw law, and the weighted laws that the findings allow.

    The same laws are weighted again without the find of the smallest flaw, and that of the largest.

    `part` gives the growth and the inspections. The scatter of growth blurs each flaw, so no
    findings can rule out a scale of zero. The weight of a law is therefore scale / (scale² +
    blur²), which is 1 / scale where nothing blurs.
    """
    finds = sum(site.count for site in sites if site.size)
    if (
        prior.scale is None
        and len({(s.flights[-1], s.size) for s in sites if s.size}) < FEWEST_FINDS
    ):
        raise NoEstimateError(f"the scatter needs {FEWEST_FINDS} different finds")
    if prior.location is None and not finds:
        raise NoEstimateError("no crack was found, so the flaws could be as small as you like")
    cells, law = FlawCells(part), law_named(prior.distribution)
    kernels = np.array([cells.kernel(site) for site in sites]).T  # curve, cell, site
    too_small = sum(site.count for site in sites if site.size and cells.outgrown(site))
    counts = np.array([site.count for site in sites], dtype=float)
    pod_weights = np.maximum(part.pod_weights(), 1e-30)
    mean_kernel = np.tensordot(pod_weights, kernels, axes=1)

    found = [(cells.log_flaw(s), np.log(s.size), s.count) for s in sites if s.size]
    centre, blur = prior.location or 0.0, 0.0
    if prior.location is None:
        log_flaws, log_sizes, repeats = np.array(found).T
        centre = float(repeats @ log_flaws / finds)
        blur = part.rate_log_sd * np.sqrt(repeats @ (log_sizes - log_flaws) ** 2 / finds)

    def chances(locations: Floats, scales: Floats) -> Floats:
        z = (cells.log_edges - locations[:, None]) / scales[:, None]
        return -np.diff(np.exp(law.log_survival(z)), prepend=1, append=0)

    def log_density(locations: Floats, scales: Floats, kernel: Floats = mean_kernel) -> Floats:
        total = np.log(np.maximum(chances(locations, scales) @ kernel, 1e-300)) @ counts
        if prior.location is None:
            return total - np.log1p((blur / scales) ** 2)
        return total - ((locations - prior.location) / prior.sd) ** 2 / 2

    # Curves that differ only in inspections yet to come are weighed once.
    distinct = {kernel.tobytes(): kernel for kernel in kernels}
    column = {key: index for index, key in enumerate(distinct)}
    by_curve = [partial(log_density, kernel=kernel) for kernel in distinct.values()]
    locations, scales, given_pod = _weighted_laws(log_density, by_curve, centre, prior)
    given_pod = given_pod[:, [column[kernel.tobytes()] for kernel in kernels]]
    weights = given_pod @ pod_weights
    best = np.argmax(weights / scales)
    location, scale = _maximum(log_density, locations[best], scales[best], prior.scale is not None)
    scale_interval = None
    if prior.scale is None:
        log_scales, which = np.unique(np.log(scales), return_inverse=True)
        low, high = _interval(log_scales, np.bincount(which, weights).astype(float))
        scale_interval = float(np.exp(low)), float(np.exp(high))
    by_cell = chances(locations, scales)
    fit = FlawFit(
        Estimate(location, _FIT_ERROR * scale),
        Estimate(scale, 0.0 if prior.scale else _FIT_ERROR * scale),
        _interval(locations, weights),
        scale_interval,
        int(counts.sum()),
        finds,
        too_small,
        _oddest(cells, sites, by_cell, weights, pod_weights),
    )

    def doubt(shares: Floats) -> Doubt:
        shares = shares / shares.sum(axis=0)
        kept = (mean := shares @ pod_weights) > mean.max() * np.exp(-_DEPTH)
        kept[shares.argmax(axis=0)] = True
        shares = shares[kept] / shares[kept].sum(axis=0)
        laws = prior.distribution, DEFAULT_FLEXURE, locations[kept], scales[kept]
        return Doubt(source, *laws, shares @ pod_weights, shares if len(pod_weights) > 1 else None)

    traced = sorted((site for site in sites if site.size), key=cells.log_flaw)
    left_out = (
        LeftOut(site.size, doubt(given_pod / np.maximum(by_cell @ cells.kernel(site), 1e-300)))
        for site in dict.fromkeys(traced[:1] + traced[-1:])
    )
    return fit, doubt(given_pod), tuple(left_out)


def _oddest(
    cells: FlawCells, sites: Sequence[Site], chances: Floats, weights: Floats, pod_weights: Floats
) -> OddFind | None:
    """`chances` has each candidate law's chance of each cell, and `weights` the laws' weights."""
    finds, odd = [site for site in sites if site.size], []
    looks = sum(site.count * len(site.flights) for site in sites)
    largest = sorted(finds, key=lambda site: site.size)[-_FINDS_TESTED:]
    for site in dict.fromkeys(largest + sorted(finds, key=cells.log_flaw)[-_FINDS_TESTED:]):
        own = np.maximum(chances @ (cells.kernel(site) @ pod_weights), 1e-300)
        without = special.softmax(np.log(np.maximum(weights, 1e-300)) - np.log(own))
        beyond = np.clip(chances @ (cells.beyond(site) @ pod_weights), 0.0, 1 - 1e-12)
        chance = float(without @ -np.expm1(looks * np.log1p(-beyond)))
        odd.append(OddFind(site.flights[-1], site.size, chance))
    return min(odd, key=lambda find: find.chance, default=None)


LogDensity = Callable[[Floats, Floats], Floats]


def _weighted_laws(
    log_density: LogDensity, by_curve: Sequence[LogDensity], centre: float, prior: Prior
) -> tuple[Floats, Floats, Floats]:
    """Locations and scales, with a column of their weights for each POD curve.

    The curves share a grid. With many sites each curve points to laws of its own, and one whose
    laws run off that grid gets another.
    """
    grids = [_candidates(log_density, centre, prior, (48, 36))]
    inner = np.zeros(grids[0][0].shape, dtype=bool)
    inner[1:-1, slice(None) if prior.scale else slice(1, -1)] = True

    def weigh(density: LogDensity, grid: int) -> Floats:
        locations, scales = (each.ravel() for each in grids[grid])
        return special.softmax(density(locations, scales) + np.log(scales))

    columns = []
    for density in by_curve:
        grid, weights = 0, weigh(density, 0)
        if len(by_curve) > 1 and weights[~inner.ravel()].sum() > _ON_RIM:
            if len(grids) > _MOST_GRIDS:
                raise InputError(
                    "flaws.data: so many sites cannot be fitted under several detection studies; "
                    "link one, and state the other curves"
                )
            grids.append(_candidates(density, centre, prior, (32, 24)))
            grid, weights = len(grids) - 1, weigh(density, -1)
        columns.append((grid, weights))
    starts = np.cumsum([0, *(locations.size for locations, _ in grids)])
    given_pod = np.zeros((starts[-1], len(columns)))
    for curve, (grid, weights) in enumerate(columns):
        given_pod[starts[grid] : starts[grid + 1], curve] = weights
    locations, scales = (np.concatenate(each, axis=None) for each in zip(*grids, strict=True))
    return locations, scales, given_pod


def _candidates(
    log_density: LogDensity, centre: float, prior: Prior, shape: tuple[int, int]
) -> tuple[Floats, Floats]:
    """The locations and scales of a grid that closes in on the likely laws.

    Its axes are the score of the `centre` and ln(scale), which are far less correlated than the
    location and the scale.
    """

    def grid(box: Floats, counts: tuple[int, int]) -> tuple[Floats, Floats, list[Floats]]:
        axes = [
            np.linspace(low, high, count) for (low, high), count in zip(box, counts, strict=True)
        ]
        scores, log_scales = (each.ravel() for each in np.meshgrid(*axes, indexing="ij"))
        return centre - scores * np.exp(log_scales), np.exp(log_scales), axes

    reach = 8 * prior.sd / prior.scale if prior.scale else 0.0
    limits = np.array([[-30.0 - reach, 12.0 + reach], _LOG_SCALES])
    if prior.scale:
        limits[1] = np.log(prior.scale)
    box, counts = limits, (101, 1) if prior.scale else (21, 15)
    for _ in range(_ZOOMS):
        locations, scales, axes = grid(box, counts)
        density = log_density(locations, scales).reshape(counts)
        likely, widths = np.nonzero(density > density.max() - _DEPTH), np.ptp(box, axis=1)
        ends = np.array([axis[[r.min(), r.max()]] for axis, r in zip(axes, likely, strict=True)])
        # A coarse grid can miss the peak of a ridge, so the box grows where the ridge runs out.
        touching = (ends == box) & (box != limits)
        margins = widths[:, None] * np.where(touching, 0.5, 1 / np.array(counts)[:, None])
        box = np.clip(ends + margins * [-1, 1], limits[:, :1], limits[:, 1:])
        if not touching.any() and (np.ptp(box, axis=1) >= 0.7 * widths).all():
            break
    else:
        raise NoEstimateError("the search for the likely flaw laws did not converge")
    shape = (201, 1) if prior.scale else shape
    locations, scales, _ = grid(box, shape)
    return locations.reshape(shape), scales.reshape(shape)


def _maximum(
    log_density: LogDensity, location: float, scale: float, scale_known: bool
) -> tuple[float, float]:
    def law(point: Floats) -> tuple[Floats, Floats]:
        stretch = np.ones(1) if scale_known else np.exp(point[1:])
        return location + scale * point[:1], np.clip(scale * stretch, None, max(scale, 10.0))

    size = 1 if scale_known else 2
    simplex = np.vstack([np.zeros(size), 0.05 * np.eye(size)])
    found = optimize.minimize(
        lambda point: -log_density(*law(point))[0],
        simplex[0],
        method="Nelder-Mead",
        options={"initial_simplex": simplex, "xatol": _FIT_ERROR / 10, "fatol": 1e-8},
    )
    if not found.success:
        raise NoEstimateError("the search for the most probable flaw law did not converge")
    best_location, best_scale = law(found.x)
    return float(best_location[0]), float(best_scale[0])


def _interval(values: Floats, weights: Floats) -> tuple[float, float]:
    order = np.argsort(values)
    middles = np.cumsum(weights[order]) - weights[order] / 2
    low, high = np.interp([(1 - CONFIDENCE) / 2, (1 + CONFIDENCE) / 2], middles, values[order])
    return float(low), float(high)
