import numpy as np
import pytest
from scipy import stats

from airlife.local_zones.model import correlation_laws as laws
from airlife.local_zones.model.attenuation import restore
from tests.local_zones.simulated import columns_of, draw, shared, site_estimates, study_of


def estimates(columns, **settings):
    return site_estimates(study_of(columns, permutations=399, **settings))


def residuals(values, others):
    design = np.column_stack([np.ones(len(values)), others])
    return values - design @ np.linalg.lstsq(design, values)[0]


def test_correlations_match_regressions():
    scores = draw(np.random.default_rng(1), 25, shared(4, 0.4))
    found = estimates(columns_of(scores)).correlations
    pair, partial = (
        next(each for each in listed if each.sites == ("h0", "h1"))
        for listed in (found.pairs, found.partial)
    )
    assert (pair.value, pair.p_value.value) == pytest.approx(tuple(stats.pearsonr(*scores.T[:2])))
    left = [residuals(scores[:, site], scores[:, 2:]) for site in (0, 1)]
    r = np.corrcoef(left)[0, 1]
    p_value = 2 * stats.t.sf(abs(r) * np.sqrt(21 / (1 - r**2)), 21)
    assert (partial.value, partial.p_value.value) == pytest.approx((r, p_value))
    multiple = next(each for each in found.multiple if each.sites == ("h0",))
    square = 1 - residuals(scores[:, 0], scores[:, 1:]).var() / scores[:, 0].var()
    p_value = stats.f.sf(square / 3 / ((1 - square) / 21), 3, 21)
    assert (multiple.value**2, multiple.p_value.value) == pytest.approx((square, p_value))


@pytest.mark.parametrize(("observed", "specimens"), [(0.6, 8), (-0.95, 4), (0.1, 30)])
def test_each_limit_puts_the_observed_correlation_in_its_tail(observed, specimens):
    rng, limits = np.random.default_rng(2), laws.correlation_interval(observed, specimens, 0.1)
    for limit, share in zip(limits, (0.95, 0.05), strict=True):
        pairs = draw(rng, 20_000 * specimens, shared(2, limit)).reshape(20_000, specimens, 2)
        simulated = stats.pearsonr(pairs[..., 0], pairs[..., 1], axis=1).statistic
        assert np.mean(simulated <= observed) == pytest.approx(share, abs=0.006)


def test_each_limit_puts_the_observed_multiple_correlation_in_its_tail():
    rng = np.random.default_rng(3)
    for limit, share in zip(laws.multiple_interval(0.85, 12, 3, 0.1), (0.95, 0.05), strict=True):
        x = rng.standard_normal((20_000, 12, 3))
        x[..., 0] = limit * x[..., 1] + np.sqrt(1 - limit**2) * x[..., 0]
        x -= x.mean(axis=1, keepdims=True)
        products = x.swapaxes(1, 2) @ x
        squares = 1 - 1 / (np.linalg.inv(products)[:, 0, 0] * products[:, 0, 0])
        assert np.mean(squares <= 0.85**2) == pytest.approx(share, abs=0.006)


@pytest.mark.parametrize(("observed", "specimens"), [(0.999999, 4), (0.9999, 5000), (0.0, 4)])
def test_intervals_exist_at_the_extremes(observed, specimens):
    low, high = laws.correlation_interval(observed, specimens, 0.05)
    assert -1 <= low < observed < high <= 1
    low, high = laws.multiple_interval(observed, specimens, 3, 0.05)
    assert 0 <= low <= high <= 1


@pytest.mark.parametrize("truth", [-0.6, 0.7])
def test_weakening_by_runouts_is_undone(truth):
    stops = np.array([-0.5, 0.4])
    lives = draw(np.random.default_rng(4), 200_000, shared(2, truth))
    scores = np.where(lives > stops, stats.norm.pdf(stops) / stats.norm.sf(stops), lives)
    weakened = np.corrcoef(scores.T)[0, 1]
    assert abs(weakened) < abs(truth) - 0.05
    assert restore(weakened, *stats.norm.sf(stops)) == pytest.approx(truth, abs=0.01)


@pytest.mark.parametrize("stop", [np.inf, 0.5])
def test_sites_that_crack_together_are_grouped(stop):
    matrix = np.eye(6)
    matrix[:3, :3], matrix[4:, 4:] = shared(3, 0.7), shared(2, 0.7)
    scores = draw(np.random.default_rng(5), 150, matrix)
    found = estimates(columns_of(scores, stop), significance=0.01).correlations
    assert found.together == (("h0", "h1", "h2"), ("h4", "h5"))
    assert found.matrix == pytest.approx(matrix, abs=0.25)
    assert all(pair.interval[0] < pair.value < pair.interval[1] for pair in found.pairs)


def test_sorting_is_not_mistaken_for_dependence():
    scores = np.random.default_rng(6).standard_normal((200, 2))
    found = estimates(columns_of(np.sort(scores)), site_names="order")
    unsorted = estimates(columns_of(scores), kinds="pooled")
    assert found.sorted_names == (("h0", "h1"),)
    assert found.intraclass.correlation == pytest.approx(unsorted.intraclass.correlation)
    (pair,) = found.correlations.pairs
    assert pair.by_chance.value == pytest.approx(1 / (np.pi - 1), abs=0.04)
    assert pair.p_value.value > 0.05


def test_sorted_sites_of_mixed_kinds_are_permuted_by_kind():
    scores = np.random.default_rng(7).standard_normal((300, 2)) + np.array([0, 2.0])
    columns = columns_of(np.sort(scores)) | {"kind": np.argsort(scores).ravel().astype(str)}
    (pair,) = estimates(columns, site_names="order").correlations.pairs
    assert pair.by_chance.value == pytest.approx(np.corrcoef(np.sort(scores).T)[0, 1], abs=0.1)
    assert pair.by_chance.value < 0.3


@pytest.mark.parametrize("shift", [1.5, 8.0])
def test_unequal_sites_are_not_mistaken_for_dependence(shift):
    scores = np.random.default_rng(8).standard_normal((60, 2)) + np.array([0, shift])
    found = estimates(columns_of(scores), kinds="site")
    assert (found.kinds_from, found.sorted_names) == ("site", ())
    assert found.intraclass.p_value.value > 0.05
    assert found.intraclass.correlation == pytest.approx(np.corrcoef(scores.T)[0, 1], abs=0.01)
    assert found.pooled.correlation < found.intraclass.correlation - 0.2


def test_matrix_of_more_sites_than_specimens_is_refused():
    found = estimates(columns_of(draw(np.random.default_rng(9), 5, np.eye(6)))).correlations
    assert "not positive definite unless more than 6 specimens" in found.refusal
    assert found.pairs and not found.partial


def test_site_that_is_a_combination_of_others_is_named():
    scores = draw(np.random.default_rng(10), 20, np.eye(4))
    scores[:, 3] = (scores[:, 0] + scores[:, 2]) / 2
    refusal = estimates(columns_of(scores)).correlations.refusal
    assert "among h0, h2, h3 make one of them an exact combination" in refusal
