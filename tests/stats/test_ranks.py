import numpy as np
import pytest
from scipy import stats

from airlife.stats.ranks import kaplan_meier, mean_ranks, median_ranks


def ranks_one_by_one(runout):
    """Johnson's recurrence, a unit at a time."""
    rank, ranks = 0.0, []
    for before, stopped in enumerate(runout):
        if not stopped:
            rank += (len(runout) + 1 - rank) / (len(runout) - before + 1)
            ranks.append(rank)
    return np.array(ranks)


def test_ranks_are_exactly_whole_until_the_first_runout():
    runout = np.array([False, False, True])
    assert mean_ranks(runout, np.array([2.0, 3.0, 1e9])).tolist() == [1, 2, 3, 4, 5]


def test_a_runout_is_equally_likely_to_fall_in_each_later_gap():
    assert mean_ranks(np.array([False, True, False, False])) == pytest.approx([1, 7 / 3, 11 / 3])


@pytest.mark.parametrize("seed", range(5))
def test_a_row_with_a_count_ranks_as_so_many_rows(seed):
    rng = np.random.default_rng(seed)
    runout, count = np.r_[rng.random(12) < 0.4, False], rng.integers(1, 6, 13)
    expected = ranks_one_by_one(np.repeat(runout, count))
    assert mean_ranks(np.repeat(runout, count)) == pytest.approx(expected, rel=1e-12)
    assert mean_ranks(runout, count.astype(float)) == pytest.approx(expected, rel=1e-12)
    which = np.array([0, len(expected) // 2, len(expected) - 1])
    assert mean_ranks(runout, count.astype(float), which) == pytest.approx(expected[which])


def test_runouts_alone_have_no_ranks():
    runout = np.array([True, True])
    assert mean_ranks(runout).size == 0
    assert [part.size for part in kaplan_meier(np.array([1.0, 2.0]), runout)] == [0, 0, 0]


@pytest.mark.parametrize("size", [5, 20, 200])
def test_median_ranks_are_near_the_medians_of_the_beta_law(size):
    ranks = np.arange(1.0, size + 1)
    exact = stats.beta.median(ranks, size + 1 - ranks)
    assert median_ranks(ranks, size) == pytest.approx(exact, abs=0.002)


@pytest.mark.parametrize("seed", range(5))
def test_kaplan_meier_agrees_with_scipy_on_unsorted_lives_with_ties(seed):
    rng = np.random.default_rng(seed)
    values, runout = rng.integers(1, 15, 40).astype(float), rng.random(40) < 0.3
    failures, before, after = kaplan_meier(values, runout)
    peer = stats.ecdf(stats.CensoredData.right_censored(values, runout)).cdf
    assert failures.tolist() == sorted(values[~runout])
    ages, first, ties = np.unique(failures, return_index=True, return_counts=True)
    assert before[first] == pytest.approx(peer.evaluate(ages - 0.5))
    assert after[first + ties - 1] == pytest.approx(peer.evaluate(ages))
