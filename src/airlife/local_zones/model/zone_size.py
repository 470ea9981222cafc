"""Correlation against distance in one direction, and the size of zone that it gives."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from airlife.errors import NoEstimateError
from airlife.local_zones.model.attenuation import restore
from airlife.local_zones.model.correlation_laws import critical_correlation
from airlife.local_zones.model.decay import Decay, fit_decay, regress_decay
from airlife.local_zones.model.permutation import Effort, ratio, two_sided
from airlife.local_zones.model.sites import Labels, Sites
from airlife.stats.arrays import Flags, Floats, Integers
from airlife.stats.estimate import Estimate

# Turko (2013), eq. 3.142: the least significant correlation in his smallest sample.
TURKO_THRESHOLD = 0.458
_MOST_PAIRS = 6e6
_ANGLES, _PARTNERED = (0.0, 2.0, 5.0, 15.0), 0.75
_CLASS_WIDTH = np.log(1.19)  # of ln(distance)
_FEWEST_PAIRS = 8
_FEWEST_SPECIMENS, _STRETCHES, _MOST_BLOCKS = 3, 8, 30
# Student's t alone covers about 90% for 95%, since a size that comes out small also has a small
# jackknife error. These factors on t, for the lower and the upper limit, were set by simulation.
_WIDENING = {-1: 1.25, 1: 2.0}
# A confidence limit is sought on this grid of |ln(limit / size)|.
_OFFSETS = np.linspace(0, 2.5, 2001) ** 2


@dataclass(frozen=True)
class Pairs:
    """Rows of sites that lie within `angle` degrees of a line, and their distances along it."""

    first: Integers
    second: Integers
    distance: Floats
    angle: float


@dataclass(frozen=True)
class Correlogram:
    """The correlation at each class of distance, with its jackknife standard error."""

    distance: Floats
    correlation: Floats
    error: Floats
    pairs: Floats


@dataclass(frozen=True)
class ZoneSize:
    """`p_value` tests the nearest sites. Where there is no `size`, `reason` says why.

    The zone ends where the fitted correlation falls to `threshold`. `regression` is Turko's own
    fit, where the correlations allow it.
    """

    correlogram: Correlogram
    p_value: Estimate
    threshold: float
    angle: float
    decay: Decay | None = None
    regression: Decay | None = None
    size: float | None = None
    interval: tuple[float, float] | None = None
    reason: str = ""


def aligned_pairs(group: Labels, along: Floats, sideways: Floats, angle: float | None) -> Pairs:
    """The pairs within a group whose line is within `angle` degrees of the axis of `along`.

    An offset to the side weakens a pair's correlation, so without an angle the narrowest is used
    that gives most sites a partner.
    """
    spread = np.count_nonzero(spread_rows(group, along))
    for width in _ANGLES if angle is None else (angle,):
        pairs = _pairs_within(group, along, sideways, width)
        partnered = np.zeros(len(along), dtype=bool)
        partnered[pairs.first] = partnered[pairs.second] = True
        if partnered.sum() >= _PARTNERED * spread:
            break
    return pairs


def spread_rows(group: Labels, along: Floats) -> Flags:
    """The rows whose group has sites at more than one position."""
    off_centre = np.abs(group.centred(along)) > 1e-9 * np.abs(along).max()
    return group.sums(off_centre)[group.codes] > 0


def _pairs_within(group: Labels, along: Floats, sideways: Floats, angle: float) -> Pairs:
    """Where there are millions, each site is paired only with its nearer followers on the axis."""
    order = np.lexsort((along, group.codes)).astype(np.int32)
    codes, along, sideways = group.codes[order], along[order], sideways[order]
    rounding = 1e-9 * float(np.ptp(along))
    slope = np.tan(np.radians(angle))
    found, count = [(order[:0], order[:0], along[:0])], 0
    for lag in range(1, min(int(group.sizes().max()), int(20 * _MOST_PAIRS / len(order)))):
        distance = along[lag:] - along[:-lag]
        in_line = np.abs(sideways[lag:] - sideways[:-lag]) <= slope * distance + rounding
        kept = (codes[lag:] == codes[:-lag]) & (distance > rounding) & in_line
        found.append((order[:-lag][kept], order[lag:][kept], distance[kept]))
        if (count := count + len(found[-1][0])) > _MOST_PAIRS:
            break
    first, second, distance = (np.concatenate(column) for column in zip(*found, strict=True))
    return Pairs(first, second, distance, angle)


def estimate_zone_size(
    sites: Sites,
    scores: Floats,
    pairs: Pairs,
    along: Floats,
    threshold: float | None,
    effort: Effort,
) -> ZoneSize:
    """The correlogram and the zone's size in one direction.

    The jackknife leaves out specimens, or stretches of `along` where there are under three.
    """
    specimen = sites.specimen.codes[pairs.first]
    paired = np.bincount(specimen, minlength=len(sites.specimen)) > 0
    specimens = int(paired.sum())
    fewest = max(_FEWEST_PAIRS, specimens / 2, len(sites) / len(sites.specimen) / 4)
    if len(pairs.distance) < fewest:
        raise NoEstimateError(
            f"only {len(pairs.distance)} pairs of sites lie in this direction; add sites, or widen "
            "'alignment_angle'"
        )
    if specimens >= _FEWEST_SPECIMENS:
        block = ((np.cumsum(paired) - 1) % _MOST_BLOCKS)[specimen]
    else:
        middle = along[pairs.first] + pairs.distance / 2
        edges = np.quantile(middle, np.arange(1, _STRETCHES) / _STRETCHES)
        block = np.unique(np.searchsorted(edges, middle), return_inverse=True)[1]
    classes = _distance_classes(pairs.distance, fewest)
    correlogram, left_out = _correlogram(sites, scores, pairs, classes, block)

    if threshold is None:
        critical = critical_correlation(max(specimens, 3), effort.significance)
        threshold = min(TURKO_THRESHOLD, critical)
    nearest = pairs.first[classes == 0], pairs.second[classes == 0]
    p_value = _neighbour_test(sites, scores, *nearest, effort)
    zone = ZoneSize(correlogram, p_value, threshold, pairs.angle)
    try:
        return _with_size(zone, left_out, effort.significance)
    except NoEstimateError as error:
        return replace(zone, reason=str(error))


def _distance_classes(distance: Floats, fewest: float) -> Integers:
    """Classes of equal ratio from the shortest distance, joined until each has enough pairs."""
    narrow = (np.log(distance / distance.min()) / _CLASS_WIDTH + 1e-6).astype(np.int64)
    joined, current, held = [], 0, 0
    for count in np.bincount(narrow):
        joined.append(current)
        if (held := held + count) >= fewest:
            current, held = current + 1, 0
    return np.minimum(joined, current - 1)[narrow]


def _correlogram(
    sites: Sites, scores: Floats, pairs: Pairs, classes: Integers, block: Integers
) -> tuple[Correlogram, Floats]:
    """Each class's correlation is that of eq. 3.33 for two sites; also without each block."""
    shape = int(block.max()) + 1, int(classes.max()) + 1
    cell = block * shape[1] + classes

    def sums(values: Floats | None) -> Floats:
        return np.bincount(cell, values, shape[0] * shape[1]).reshape(shape).astype(float)

    counts = sums(None).sum(axis=0)
    products = sums(2 * scores[pairs.first] * scores[pairs.second])
    squares = sums(scores[pairs.first] ** 2) + sums(scores[pairs.second] ** 2)
    whole = ratio(products.sum(axis=0), squares.sum(axis=0))
    rest = squares.sum(axis=0) - squares
    left_out = np.where(rest > 1e-12, ratio(products.sum(axis=0) - products, rest), whole)
    share = float(sites.runout.mean())
    whole, left_out = restore(whole, share, share), restore(left_out, share, share)
    distance = sums(pairs.distance).sum(axis=0) / counts
    return Correlogram(distance, whole, _jackknife_error(left_out), counts), left_out


def _jackknife_error(left_out: Floats) -> Floats:
    return np.sqrt((len(left_out) - 1) * left_out.var(axis=0))


def _neighbour_test(
    sites: Sites, scores: Floats, first: Integers, second: Integers, effort: Effort
) -> Estimate:
    def statistic(values: Floats) -> Floats:
        products = values.take(first, axis=1) * values.take(second, axis=1)
        return ratio(products.sum(axis=1), np.sqrt(np.sum(products**2, axis=1)))

    orders = effort.shuffles(sites.kind, len(first))
    permuted = np.concatenate([statistic(scores[order]) for order in orders])
    return two_sided(float(statistic(scores[None])[0]), permuted)


def _with_size(zone: ZoneSize, left_out: Floats, significance: float) -> ZoneSize:
    seen = zone.correlogram
    if zone.p_value.value > significance:
        raise NoEstimateError("even the nearest sites are not significantly correlated")
    sign = 1 if seen.correlation[0] > 0 else -1
    decay = fit_decay(seen.distance, seen.correlation, seen.pairs, sign)
    try:
        zone = replace(zone, decay=decay, regression=regress_decay(seen.distance, seen.correlation))
    except NoEstimateError:
        zone = replace(zone, decay=decay)

    # The curve is not trusted far outside the distances that were measured.
    size = decay.zone_size(zone.threshold)
    if size > seen.distance[-1]:
        reason = "the correlation is still significant at the longest distance measured"
        return replace(zone, reason=f"{reason}, so the zone is larger than that")
    if size < seen.distance[0]:
        reason = "the correlation is below the threshold at the shortest distance measured"
        return replace(zone, reason=f"{reason}, so the zone is smaller than that")
    if len(left_out) < _FEWEST_SPECIMENS:
        return replace(zone, size=size)
    refits = [fit_decay(seen.distance, row, seen.pairs, sign) for row in left_out]
    return replace(zone, size=size, interval=_interval(decay, refits, zone.threshold, significance))


def limit_error(size: float, limit: float) -> float:
    """The step of the grid at a confidence `limit` of a zone's `size`."""
    if not 0 < limit < np.inf:
        return 0.0
    return float(limit * np.interp(abs(np.log(limit / size)), _OFFSETS[:-1], np.diff(_OFFSETS)))


def _interval(
    decay: Decay, refits: list[Decay], threshold: float, significance: float
) -> tuple[float, float]:
    """The distances at which the fitted correlation does not differ significantly from the edge's.

    This keeps its confidence better than a standard error of the size, which shrinks wherever
    the fit happens to be steep.
    """
    t = special.stdtrit(len(refits) - 1, 1 - significance / 2)

    def limit(side: int) -> float:
        distances = decay.zone_size(threshold) * np.exp(side * _OFFSETS)
        z = np.arctanh(
            [np.abs(fit.correlation(distances)) * (1 - 1e-12) for fit in (decay, *refits)]
        )
        margin = _WIDENING[side] * t * _jackknife_error(z[1:])
        beyond = np.abs(z[0] - np.arctanh(threshold)) > margin + 1e-9
        return float(distances[beyond.argmax()] if beyond.any() else np.exp(side * np.inf))

    return limit(-1), limit(1)
