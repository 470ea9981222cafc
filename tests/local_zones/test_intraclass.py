import numpy as np
import pytest
from scipy import stats

from airlife.errors import InputError, NoEstimateError
from airlife.local_zones import inputs, intraclass_correlation
from airlife.local_zones.model.intraclass import fit_margins, permutation_tails
from airlife.local_zones.model.permutation import Effort
from airlife.local_zones.model.runouts import Likelihood, correlated_fit, normal_scores
from airlife.local_zones.model.sites import Labels
from airlife.local_zones.model.variance import Variance
from tests.local_zones.simulated import LOCATION, SCALE, columns_of, draw, shared, study_of


def sites_of(columns):
    study = study_of(columns)
    return inputs.read_sites(study.datasets["sites"], study.settings)[0]


def estimate(columns):
    keys = {"kinds": columns.get("kind"), "runouts": columns["runout"]}
    return intraclass_correlation(columns["life"], columns["specimen"], **keys)


def test_balanced_estimate_is_the_correlation_of_all_ordered_pairs():
    scores = draw(np.random.default_rng(1), 12, shared(3, 0.4))
    first, second = np.nonzero(~np.eye(3, dtype=bool))
    found, anova = estimate(columns_of(scores)), stats.f_oneway(*scores)
    pearson = np.corrcoef(scores[:, first].ravel(), scores[:, second].ravel())[0, 1]
    assert found.correlation == pytest.approx(pearson)
    assert (found.f_ratio, found.upper_tail.value) == pytest.approx(tuple(anova))
    ratios = anova.statistic / stats.f.ppf([0.975, 0.025], 11, 24)
    assert found.interval == pytest.approx((ratios - 1) / (ratios + 2))


def test_unbalanced_f_matches_two_regressions():
    rng = np.random.default_rng(2)
    specimen, kind, values = rng.integers(8, size=50), rng.integers(3, size=50), rng.normal(size=50)
    by_kind = np.eye(3)[kind]
    few, many = (
        np.sum((values - x @ np.linalg.lstsq(x, values)[0]) ** 2)
        for x in (by_kind, np.hstack([by_kind, np.eye(8)[specimen]]))
    )
    found = Variance(values, Labels.of(specimen), Labels.of(kind))
    assert found.f_ratio() == pytest.approx(((few - many) / 7) / (many / 40))


@pytest.mark.parametrize("truth", [-0.2, 0.0, 0.6])
def test_interval_keeps_its_confidence_with_unequal_specimens_and_kinds(truth):
    rng, keep = np.random.default_rng(3), np.arange(4) <= np.arange(10)[:, None] % 4
    sites = sites_of(columns_of(np.zeros((10, 4)), keep=keep, kind=list("abab")))
    tests = ((draw(rng, 10, shared(4, truth)) + np.array([0, 3, 0, 3]))[keep] for _ in range(400))
    intervals = [Variance(test, sites.specimen, sites.kind).interval(0.2) for test in tests]
    assert np.mean([low <= truth <= high for low, high in intervals]) == pytest.approx(
        0.8, abs=0.06
    )


@pytest.mark.parametrize("stops", ["one", "each its own"])
def test_permutation_test_keeps_its_size_with_runouts(stops):
    rng = np.random.default_rng(4)
    stop = 0.0 if stops == "one" else np.resize([-1.0, 2.0], (30, 1))
    rejected = []
    for _ in range(300):
        sites = sites_of(columns_of(rng.standard_normal((30, 3)), stop))
        scores = normal_scores(sites, fit_margins(sites))
        tails = permutation_tails(sites, scores, Effort(0.2, 99, rng))
        rejected.append(min(tail.value for tail in tails) <= 0.1)
    assert np.mean(rejected) == pytest.approx(0.2, abs=0.07)


@pytest.mark.parametrize("truth", [-0.25, 0.3, 0.85])
@pytest.mark.parametrize("stop", [np.inf, 0.0])
def test_known_correlation_is_recovered(truth, stop):
    rng = np.random.default_rng(5)
    scores = draw(rng, 1500, shared(4, truth)) + np.array([0, 0, 0.8, 0.8])
    found = estimate(columns_of(scores, stop, rng.random(scores.shape) < 0.85, kind=list("aabb")))
    assert found.correlation == pytest.approx(truth, abs=0.05)
    assert found.interval[0] < found.correlation < found.interval[1]
    assert found.margins.scale == pytest.approx(SCALE, rel=0.06)
    assert found.p_value.value < 0.01


@pytest.mark.parametrize("correlation", [-0.45, 0.0, 0.5, 0.95])
def test_likelihood_matches_multivariate_normal_integrals(correlation):
    scores = np.array([[-1, -0.5, 0.1], [-0.8, 0, 9], [-0.3, 9, 9], [9, 9, 9]])
    likelihood = Likelihood(sites_of(columns_of(scores, 0.3)))
    ratio, matrix = correlation / (1 - correlation), shared(3, correlation)
    unit = likelihood.unit / SCALE
    mean, deviation = (LOCATION - likelihood.centre) / likelihood.unit, (1 - correlation) ** 0.5
    point = np.array([mean, np.log(deviation / unit), np.log1p(3 * ratio)])

    expected = 6 * np.log(unit * np.sqrt(2 * np.pi))
    for row in scores:
        seen = row < 0.3
        gain = matrix[~seen][:, seen] @ np.linalg.inv(matrix[seen][:, seen])
        if seen.any():
            expected += stats.multivariate_normal.logpdf(row[seen], cov=matrix[seen][:, seen])
        if not seen.all():
            left = matrix[~seen][:, ~seen] - gain @ matrix[seen][:, ~seen]
            law = stats.multivariate_normal(cov=left, seed=1, abseps=1e-8, maxpts=200_000)
            expected += np.log(law.cdf(gain @ row[seen] - 0.3))
    value, gradient = likelihood.evaluate(point)
    assert value == pytest.approx(expected, abs=1e-3)
    steps = 1e-5 * np.eye(3)
    slopes = [likelihood.evaluate(point + h)[0] - likelihood.evaluate(point - h)[0] for h in steps]
    assert gradient == pytest.approx(np.array(slopes) / 2e-5, rel=1e-3, abs=1e-3)


@pytest.mark.parametrize("seed", range(4))
def test_correlation_near_one_is_found_with_uncracked_specimens(seed):
    found = estimate(columns_of(draw(np.random.default_rng(seed), 12, shared(3, 0.99)), 0.5))
    assert found.correlation == pytest.approx(0.99, abs=0.03)


def test_likelihood_without_runouts_peaks_at_the_closed_form():
    columns = columns_of(draw(np.random.default_rng(6), 15, shared(3, 0.5)))
    fit = correlated_fit(sites_of(columns), 0.05)
    assert fit.correlation == pytest.approx(estimate(columns).correlation, abs=1e-4)


@pytest.mark.parametrize("stop", [np.inf, 0.4])
def test_unit_of_life_changes_nothing(stop):
    columns = columns_of(draw(np.random.default_rng(7), 15, shared(3, 0.5)), stop)
    first, second = estimate(columns), estimate(columns | {"life": columns["life"] / 3600})
    assert second.correlation == pytest.approx(first.correlation, abs=1e-5)
    assert second.p_value.value == pytest.approx(first.p_value.value)


@pytest.mark.parametrize(
    ("lives", "specimens", "keys", "error", "message"),
    [
        ([1, 2, 3], "aaa", {}, NoEstimateError, "one specimen"),
        ([1, 2, 3], "abc", {}, NoEstimateError, "one site a specimen"),
        ([1, 1, 3, 3], "aabb", {}, NoEstimateError, "all have one life"),
        ([2, 2, 2, 2], "aabb", {}, NoEstimateError, "scatter"),
        ([1, 2, 3, 5], "aabb", {"kinds": "xxyy"}, NoEstimateError, "differences between"),
        ([1, 1, 3, 3], "aabb", {"runouts": [0, 1, 0, 1]}, NoEstimateError, "two cracks"),
        ([1, -2, 3, 4], "aabb", {}, InputError, "positive"),
        ([1, np.nan, 3, 4], "aabb", {}, InputError, "is nan"),
        ([1, 2, 3, 4], "aab", {}, InputError, "one for each"),
        ([1, 2, 3, 4], "aabb", {"runouts": [0, 2, 0, 0]}, InputError, "true or false"),
        ([1, 2, 3, 4], "aabb", {"significance": 2}, InputError, "significance"),
    ],
)
def test_what_cannot_be_estimated_is_named(lives, specimens, keys, error, message):
    with pytest.raises(error, match=message):
        intraclass_correlation(lives, specimens, **keys)
