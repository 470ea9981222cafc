"""The analyses as functions of plain lists and arrays, for notebooks."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import ArrayLike

from airlife.core.arguments import finite, positive
from airlife.errors import InputError, NoEstimateError
from airlife.local_zones import rank_tests
from airlife.local_zones.crack_count import (
    CorrelationMatrix,
    SharedCorrelation,
    Structure,
    life_at_risk,
)
from airlife.local_zones.decay import Decay, regress_decay
from airlife.local_zones.intraclass import (
    Intraclass,
    estimate_intraclass,
    fit_margins,
    missing_replication,
)
from airlife.local_zones.matrices import require_positive_definite, require_possible
from airlife.local_zones.permutation import Effort
from airlife.local_zones.rank_tests import ZoneLives, ZoneTests
from airlife.local_zones.runouts import normal_scores
from airlife.local_zones.sites import Labels, Sites
from airlife.stats.arrays import Flags


def intraclass_correlation(
    lives: ArrayLike,
    specimens: Iterable[object],
    *,
    kinds: Iterable[object] | None = None,
    runouts: ArrayLike | None = None,
    significance: float = 0.05,
    seed: int = 1,
) -> Intraclass:
    """The correlation of ln(life) between two sites of one specimen (Turko 2013, eq. 3.33).

    Each site has an entry in every argument. Sites of different `kinds` may differ in mean life,
    and `runouts` marks those that never cracked. The result has `correlation`, its `interval`, and
    `p_value.value` for the two-sided test of independence. `seed` matters only with runouts.
    """
    values = positive("lives", lives, flat=True)
    size = len(values)
    kind = Labels.alike(size) if kinds is None else _labels("kinds", kinds, size)
    specimen = _labels("specimens", specimens, size)
    sites = Sites(np.log(values), _flags(runouts, size), specimen, Labels.alike(size), kind)
    if obstacle := missing_replication(sites):
        raise NoEstimateError(obstacle)
    sites = sites.where(sites.of_cracked_kinds())
    margins = fit_margins(sites)
    scores = normal_scores(sites, margins)
    return estimate_intraclass(sites, margins, scores, _effort(significance, seed))


def correlation_decay(distances: ArrayLike, correlations: ArrayLike) -> Decay:
    """Fit R(l) = ±exp(−C·lᵐ) to correlations of one sign (Turko 2013, eq. 3.137).

    The result has `rate` (C) and `exponent` (m), and `zone_size(correlation)` is the distance at
    which the magnitude of R has fallen to that value.
    """
    lengths, values = (
        positive("distances", distances, flat=True),
        finite("correlations", correlations),
    )
    if values.shape != lengths.shape:
        raise InputError("correlations: give one for each distance")
    return regress_decay(lengths, values)


def life_to_crack(
    median_lives: ArrayLike,
    log_sd: float,
    correlation: ArrayLike,
    *,
    cracks: int = 1,
    probability: float = 0.5,
    seed: int = 1,
) -> float:
    """The life by which a structure has `cracks` or more with this `probability`.

    Each site has a lognormal life with its entry of `median_lives`, and `log_sd` is the standard
    deviation of ln(life). `correlation` is one number for every pair of sites, which is integrated
    exactly, or a matrix, which is simulated from `seed`. The parameters are taken as known.
    """
    means = np.log(positive("median_lives", median_lives, flat=True))
    scale = float(positive("log_sd", [log_sd], flat=True)[0])
    if cracks not in range(1, len(means) + 1):
        raise InputError(f"cracks: give a whole number from 1 to the {len(means)} sites")
    if not 0 < probability < 1:
        raise InputError("probability: give a number between 0 and 1")
    given = finite("correlation", correlation)
    if given.ndim == 0:
        require_possible(float(given), len(means))
        shared = SharedCorrelation(Structure(*np.unique_counts(means), scale), float(given))
        return life_at_risk(shared, int(cracks), probability).value
    if given.shape != (len(means), len(means)):
        raise InputError("correlation: give one number, or a row and a column for each site")
    require_positive_definite(given, [f"site {number + 1}" for number in range(len(means))])
    structure = Structure(means, np.ones(len(means), dtype=np.int64), scale)
    model = CorrelationMatrix(structure, given, np.random.default_rng(seed))
    return life_at_risk(model, int(cracks), probability).value


def compare_zones(
    lives: ArrayLike,
    zones: Iterable[object],
    *,
    runouts: ArrayLike | None = None,
    significance: float = 0.05,
    seed: int = 1,
) -> ZoneTests:
    """Test whether the zones of one structure crack at different times (Turko 2013, 5.4.3).

    The result has Kruskal and Wallis's `h` and its permutation `p_value.value`, a Mann-Whitney
    test for each of the `pairs` of zones, and the groups of zones that are `mergeable`.
    """
    values = positive("lives", lives, flat=True)
    size = len(values)
    log = ZoneLives(
        values, _flags(runouts, size), _labels("zones", zones, size), Labels.alike(size)
    )
    return rank_tests.compare(log, _effort(significance, seed))


def _labels(name: str, given: Iterable[object], size: int) -> Labels:
    labels = Labels.of(given)
    if len(labels.codes) != size:
        raise InputError(f"{name}: give one for each of the {size:,} lives")
    return labels


def _flags(runouts: ArrayLike | None, size: int) -> Flags:
    flags = np.zeros(size) if runouts is None else finite("runouts", runouts)
    if flags.shape != (size,) or not np.isin(flags, (0, 1)).all():
        raise InputError(f"runouts: give true or false for each of the {size:,} lives")
    return flags == 1


def _effort(significance: float, seed: int) -> Effort:
    if not 1e-3 <= significance <= 0.5:
        raise InputError("significance: give a number from 0.001 to 0.5")
    return Effort(significance, None, np.random.default_rng(seed))
