import warnings

import numpy as np
import pytest
from scipy import stats

from airlife.stats.handbook import bounds, flow, nonparametric, populations, screens
from airlife.stats.handbook.coupons import Coupons

BATCH = np.repeat([2, 0, 1], [5, 6, 7])


def is_five_percent(events):
    return stats.binomtest(int(events.sum()), len(events), 0.05).pvalue > 0.002


@pytest.mark.parametrize("decimals", [0, 6])
def test_the_tests_of_batches_are_scipys_with_ties_or_without(decimals):
    rows = np.random.default_rng(1).normal(100 + BATCH, 3, (20, len(BATCH))).round(decimals)
    scores = (screens.batch_statistic(rows, BATCH) - 1) / screens.batch_deviation(BATCH)
    for row, score, *levene in zip(rows, scores, *screens.levene(rows, BATCH), strict=True):
        parts = [row[each == BATCH] for each in range(3)]
        with warnings.catch_warnings(action="ignore"):  # its p-value is capped
            assert score == pytest.approx(stats.anderson_ksamp(parts).statistic)
        assert levene == pytest.approx(list(stats.levene(*parts)))


def test_levene_has_no_answer_for_batches_of_two():
    assert np.isnan(screens.levene(np.array([[1.1, 2.3, 4.1, 7.7]]), np.array([0, 0, 1, 1]))).all()


def test_each_test_of_fit_rejects_its_own_law_about_one_time_in_twenty():
    rng, shape = np.random.default_rng(2), (4000, 30)
    draws = rng.normal(100, 5, shape), rng.lognormal(4, 0.3, shape), rng.weibull(9, shape)
    for column, rows in enumerate(draws):
        assert 0.035 < np.mean(flow.significance(rows)[:, column] <= 0.05) < 0.065


def test_outliers_are_found_one_after_another():
    values = np.r_[np.linspace(99, 101, 16), 60, 110]
    assert screens.outliers(values).tolist() == [16, 17]
    assert not screens.outliers(np.ones(5)).size


@pytest.mark.parametrize(("size", "known"), [(5, 5), (18, 18), (18, 4), (28, 28)])
def test_hanson_koopmans_is_exact_for_uniform_strengths(size, known):
    rows = np.random.default_rng(3).random((20_000, size))
    assert all(
        map(is_five_percent, (nonparametric.nonparametric_bounds(rows, known) > bounds.BELOW).T)
    )


def test_anova_with_no_scatter_within_batches_is_the_normal_bound_of_their_means():
    means = np.array([[97.0, 100, 104]])
    batch = np.repeat(np.arange(3), 4)
    assert bounds.anova_bounds(means[:, batch], batch) == pytest.approx(bounds.normal_bounds(means))


def test_anova_of_five_batches_has_its_confidence():
    batch, material = np.repeat(np.arange(5), 6), populations.NormalPopulation(100, 5, 0.6)
    found = bounds.anova_bounds(material.draw(4000, batch, np.random.default_rng(4)), batch)
    assert all(map(is_five_percent, (found > stats.norm(100, 5).ppf(bounds.BELOW)).T))


@pytest.mark.parametrize("method", flow.METHODS)
def test_a_population_has_the_samples_mean_and_the_quantiles_that_it_claims(method):
    rng = np.random.default_rng(5)
    coupons = Coupons.of(rng.normal(100 + 4 * BATCH, 3), BATCH)
    population = populations.population_for(method, coupons)
    draws = population.draw(20_000, coupons.batch, rng)
    shares = [np.mean(draws < quantile) for quantile in population.quantiles()]
    assert shares == pytest.approx(bounds.BELOW, rel=0.1)
    assert draws.mean() == pytest.approx(coupons.mean, abs=0.1 * coupons.deviation)


@pytest.mark.parametrize(
    ("differ", "levels", "overrides", "method"),
    [
        (True, [0.5, 0.5, 0.5], [], "anova"),
        (True, [0.5, 0.5, 0.5], ["batches_differ"], "normal"),
        (False, [0.06, 0.9, 0.9], [], "normal"),
        (False, [0.05, 0.1, 0.2], [], "weibull"),
        (False, [0.05, 0.2, 0.1], [], "lognormal"),
        (False, [0.01, 0.02, 0.03], [], "nonparametric"),
        (False, [0.01, 0.02, 0.03], ["no_distribution_fits"], "weibull"),
        (False, [0.01, 0.02, 0.03], ["not_normal"], "normal"),
        (False, [np.nan] * 3, [], "normal"),
    ],
)
def test_the_gates_come_in_order(differ, levels, overrides, method):
    (chosen,) = flow.choose(np.array([differ]), np.array([levels]), flow.DISTRIBUTIONS, overrides)
    assert flow.METHODS[chosen] == method
