import tracemalloc

import numpy as np
import pytest
from scipy import special

from airlife.stats.laws import LAWS
from airlife.stats.order_statistics import expected_order_statistics, order_statistics_on_grid
from airlife.stats.ranks import mean_ranks

NORMAL, EXTREME = LAWS["lognormal"], LAWS["weibull"]


def exponential_means(size):
    return np.cumsum(1 / np.arange(size, 0, -1))


@pytest.mark.parametrize("size", [1, 2, 7, 100, 5_000])
def test_exponential_means_are_harmonic_sums(size):
    means = expected_order_statistics(lambda share: -np.log1p(-share), size)
    np.testing.assert_allclose(means, exponential_means(size), rtol=1e-7)


def test_normal_means_have_their_closed_forms():
    assert expected_order_statistics(NORMAL.quantile, 2)[1] == pytest.approx(np.pi**-0.5, abs=1e-9)
    three = expected_order_statistics(NORMAL.quantile, 3)
    np.testing.assert_allclose(three, np.array([-1.5, 0, 1.5]) / np.sqrt(np.pi), atol=1e-9)


def test_a_large_sample_keeps_its_accuracy_in_little_memory():
    size = 30_000
    tracemalloc.start()
    means = expected_order_statistics(EXTREME.quantile, size)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < 20e6  # one array of every node of every rank would take 39 MB
    assert means[0] == pytest.approx(-np.euler_gamma - np.log(size), abs=1e-8)
    assert means.mean() == pytest.approx(-np.euler_gamma, abs=1e-8)
    assert np.all(np.diff(means) > 0)


@pytest.mark.parametrize("size", [1, 60, 151, 3_000])
def test_a_tabulated_law_gives_the_same_means(size):
    z = np.arange(-35, 4, 0.8 / np.sqrt(size + 20))
    table = EXTREME.log_cdf(z), EXTREME.log_survival(z), EXTREME.log_density(z)
    expected = expected_order_statistics(EXTREME.quantile, size)
    np.testing.assert_allclose(order_statistics_on_grid(z, *table, size), expected, atol=1e-6)


def test_a_mixture_with_a_wide_gap_agrees_with_simulation():
    size, draws, rng = 400, 4_000, np.random.default_rng(1)
    z = np.arange(-7, 21, 0.02)

    def mixed(part):
        return special.logsumexp([part(z), part(z - 14)], b=[[0.3], [0.7]], axis=0)

    table = map(mixed, (NORMAL.log_cdf, NORMAL.log_survival, NORMAL.log_density))
    samples = np.sort(rng.normal(14.0 * (rng.random((draws, size)) > 0.3)), axis=1)
    misses = order_statistics_on_grid(z, *table, size) - samples.mean(axis=0)
    assert np.all(np.abs(misses) < 4.5 * samples.std(axis=0) / np.sqrt(draws))


def test_mean_ranks_average_over_the_places_where_runouts_could_have_failed():
    # The runout may come before, between or after the last two failures.
    np.testing.assert_allclose(mean_ranks(np.array([0, 1, 0, 0], bool)), [1, 7 / 3, 11 / 3])
    assert mean_ranks(np.array([0, 0, 0, 1, 1], bool)).tolist() == [1, 2, 3]
    assert mean_ranks(np.array([1, 1], bool)).size == 0
