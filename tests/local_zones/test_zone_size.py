import numpy as np
import pytest
from scipy import signal

from airlife.errors import InputError, NoEstimateError
from airlife.local_zones import correlation_decay
from airlife.local_zones.model.decay import fit_decay
from airlife.local_zones.model.sites import Labels
from airlife.local_zones.model.zone_size import aligned_pairs
from tests.local_zones.simulated import columns_of, decaying, draw, shared, site_estimates, study_of

ROW = 10.0 * np.arange(12)


def sizes(columns, **settings):
    return site_estimates(study_of(columns, permutations=199, **settings)).zone_sizes


@pytest.mark.parametrize("sign", [1, -1])
def test_both_fits_recover_an_exact_curve(sign):
    distances = np.array([5.0, 10, 20, 40])
    curve = sign * np.exp(-0.02 * distances**1.3)
    for fit in correlation_decay(distances, curve), fit_decay(distances, curve, np.ones(4), sign):
        assert (fit.rate, fit.exponent, fit.sign) == pytest.approx((0.02, 1.3, sign), rel=1e-5)
        assert fit.zone_size(abs(curve[2])) == pytest.approx(20, rel=1e-5)


def test_pairs_keep_to_their_group_and_their_line():
    along, sideways = np.array([0.0, 10, 10, 30, 5]), np.array([0.0, 0, 8, 1, 0])
    pairs = aligned_pairs(Labels.of("aaaab"), along, sideways, 5)
    found = set(zip(pairs.first, pairs.second, pairs.distance, strict=True))
    assert found == {(0, 1, 10), (0, 3, 30), (1, 3, 20)}


def test_scattered_sites_are_paired_within_a_wider_angle():
    along, sideways = np.random.default_rng(7).random((2, 30))
    assert aligned_pairs(Labels.alike(30), along, sideways, None).angle > 0
    assert aligned_pairs(Labels.alike(30), along, sideways.round(), None).angle == 0


@pytest.mark.parametrize("stop", [np.inf, 0.3])
def test_sizes_across_and_along_are_recovered(stop):
    across, along = (grid.ravel() for grid in np.meshgrid(5.0 * np.arange(6), 40.0 * np.arange(5)))
    matrix = decaying(across, 12, 1.4) * decaying(along, 100)
    scores = draw(np.random.default_rng(1), 300, matrix)
    found = sizes(columns_of(scores, stop, across=across, along=along), zone_correlation=np.exp(-1))
    for direction, truth in (("across", 12), ("along", 100)):
        assert found[direction].size == pytest.approx(truth, rel=0.15)
        assert found[direction].interval[0] < truth < found[direction].interval[1]


def test_interval_reaches_a_size_that_five_specimens_understate():
    rng, positions, truth = np.random.default_rng(12), 20.0 * np.arange(30), -60 * np.log(0.458)
    tests = [
        columns_of(draw(rng, 5, decaying(positions, 60)), position=positions) for _ in range(30)
    ]
    zones = [sizes(columns)["position"] for columns in tests]
    assert (
        np.mean([zone.interval[0] < truth < zone.interval[1] for zone in zones if zone.size]) > 0.95
    )


def test_one_large_structure_gives_a_size():
    positions = 10.0 * np.arange(3000)
    step, noise = np.exp(-10 / 40), np.random.default_rng(2).standard_normal((1, 3000))
    scores = signal.lfilter([np.sqrt(1 - step**2)], [1, -step], noise)
    zone = sizes(columns_of(scores, position=positions), position_direction="along")["along"]
    assert zone.interval[0] < -40 * np.log(zone.threshold) < zone.interval[1]


def test_default_edge_is_the_least_significant_correlation():
    scores = draw(np.random.default_rng(3), 42, decaying(ROW, 30))
    zone = sizes(columns_of(scores, position=ROW))["position"]
    assert zone.threshold == pytest.approx(0.304, abs=5e-4)  # tabled for 40 degrees of freedom


def test_size_follows_the_unit_of_length():
    scores = draw(np.random.default_rng(4), 20, decaying(ROW, 30))
    millimetres, inches = (
        sizes(columns_of(scores, position=x))["position"] for x in (ROW, ROW / 25.4 + 3)
    )
    assert 25.4 * inches.size == pytest.approx(millimetres.size, rel=1e-4)


@pytest.mark.parametrize(
    ("matrix", "reason"),
    [(np.eye(12), "not significantly correlated"), (shared(12, 0.8), "zone is larger")],
)
def test_no_size_is_invented(matrix, reason):
    zone = sizes(columns_of(draw(np.random.default_rng(5), 40, matrix), position=ROW))["position"]
    assert zone.size is None and reason in zone.reason


def test_units_of_position_must_agree():
    columns = columns_of(draw(np.random.default_rng(6), 5, np.eye(12)), across=ROW, along=ROW)
    with pytest.raises(InputError, match=r"column 'along'.*units that agree"):
        sizes(columns, units={"across": "mm"})


@pytest.mark.parametrize(
    ("distances", "correlations", "message"),
    [
        ([5], [0.5], "two distances"),
        ([5, 10], [0.5, -0.1], "one sign"),
        ([5, 10], [0.3, 0.6], "does not fall"),
    ],
)
def test_regression_says_why_it_has_no_answer(distances, correlations, message):
    with pytest.raises(NoEstimateError, match=message):
        correlation_decay(distances, correlations)
