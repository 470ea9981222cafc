import numpy as np
import pytest
from scipy import optimize, stats

from airlife.stats import profile
from airlife.stats.profile import LocalResult, least_within

SAMPLE = np.random.default_rng(1).normal(10, 2, 15)
MAXIMUM = np.array([SAMPLE.mean(), np.log(SAMPLE.std())])


def normal_log_likelihood(point):
    return stats.norm.logpdf(SAMPLE, point[0], np.exp(point[1])).sum()


def bound_of(quantity, log_likelihood, maximum, cut_off):
    floor = log_likelihood(maximum) - cut_off

    def local_search(start):
        inside = {"type": "ineq", "fun": lambda point: log_likelihood(point) - floor}
        options = {"ftol": 1e-9}
        found = optimize.minimize(quantity, start, constraints=inside, options=options)
        return LocalResult(found.x, found.success)

    bound = least_within(quantity, log_likelihood, floor, maximum, local_search, 1e-7)
    assert bound.converged
    assert log_likelihood(bound.point) >= floor - profile.BOUNDARY_TOLERANCE
    return quantity(bound.point)


@pytest.mark.parametrize(("probability", "confidence"), [(0.01, 0.95), (0.1, 0.9), (0.5, 0.99)])
def test_bound_on_a_normal_quantile_is_the_noncentral_t_bound(probability, confidence):
    z, size = stats.norm.isf(probability), len(SAMPLE)
    factor = stats.nct.ppf(confidence, size - 1, z * size**0.5) / size**0.5
    cut_off = profile.quantile_cut_off(size, 2, probability, confidence)
    found = bound_of(lambda p: p[0] - z * np.exp(p[1]), normal_log_likelihood, MAXIMUM, cut_off)
    assert found == pytest.approx(SAMPLE.mean() - factor * SAMPLE.std(ddof=1), abs=1e-5)


def test_bound_on_a_normal_deviation_is_the_chi_square_bound():
    cut_off = profile.deviation_cut_off(15, 1, 0.95)
    found = -bound_of(lambda point: -np.exp(point[1]), normal_log_likelihood, MAXIMUM, cut_off)
    assert found == pytest.approx(SAMPLE.std() * np.sqrt(15 / stats.chi2.ppf(0.05, 14)), abs=1e-5)


@pytest.mark.parametrize("seed", range(3))
def test_bound_on_a_quadratic_likelihood_is_walds(seed):
    rng = np.random.default_rng(seed)
    root, weights = rng.normal(size=(6, 4)), rng.normal(size=4)
    found = bound_of(weights.dot, lambda x: -np.sum((root @ x) ** 2) / 2, np.zeros(4), 2.0)
    variance = weights @ np.linalg.solve(root.T @ root, weights)
    assert found == pytest.approx(-2 * np.sqrt(variance), rel=1e-5)


@pytest.mark.parametrize("failures", [8, 20, 100])
def test_joint_cut_off_is_a_little_above_that_of_the_t_interval_of_a_slope(failures):
    t = stats.t.ppf(0.975, failures - 2)
    exact = failures / 2 * np.log1p(t**2 / (failures - 2))
    ratio = profile.joint_cut_off(failures, 3, 1, 0.95) / exact
    # Bartlett's factor for this interval is n / (n − 2.5).
    assert 1 < ratio == pytest.approx((failures - 2.5) / (failures - 4), rel=0.01)


def test_cut_offs_tend_to_half_the_chi_square_point():
    one_sided = pytest.approx(stats.chi2.ppf(0.9, 1) / 2, rel=5e-3)
    assert profile.deviation_cut_off(10**7, 3, 0.95) == one_sided
    assert profile.quantile_cut_off(10**6, 3, 0.1, 0.95) == one_sided
    assert profile.joint_cut_off(10**8, 4, 2, 0.95) == pytest.approx(-np.log(0.05))


def searched_by(local_search):
    """The region is −2 ≤ x ≤ 2."""
    return least_within(np.sum, lambda x: -(x @ x) / 2, -2.0, np.zeros(1), local_search, 1e-3)


def test_a_search_that_leaves_the_region_is_drawn_back_to_its_boundary():
    bound = searched_by(lambda start: LocalResult(start - 7, False))
    assert bound.converged
    assert bound.point == pytest.approx([-2], abs=2e-3)


@pytest.mark.parametrize(("step", "end"), [(-0.01, -0.12), (0.5, 0), (np.nan, 0)])
def test_a_search_that_creeps_or_stalls_inside_has_not_converged(step, end):
    bound = searched_by(lambda start: LocalResult(start + step, False))
    assert not bound.converged
    assert bound.point == pytest.approx([end])


def test_a_final_result_is_restarted_only_until_it_is_on_the_boundary():
    starts = []

    def local_search(start):
        starts.append(start[0])
        return LocalResult(start - 1, True, final=True)

    assert searched_by(local_search).converged
    assert starts == [0, -1]
