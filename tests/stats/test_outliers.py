import numpy as np
import pytest
from scipy import stats

from airlife.stats.censored import Sample
from airlife.stats.laws import LAWS, Distribution
from airlife.stats.modes import compare_modes, of_mode
from airlife.stats.outliers import unexplained_cracks

BOTH = [Distribution(law) for law in LAWS.values()]
WORN = 1e4 * (-np.log1p(-(np.arange(20) + 0.5) / 20)) ** (1 / 5)


def sample(lives, runout=False, **records):
    lives = np.array(lives, dtype=float)
    return Sample.of_ages(lives, np.full(len(lives), runout), np.ones(len(lives)), **records)


def test_under_the_lognormal_law_the_p_value_is_that_of_grubbs():
    rest = np.random.default_rng(1).normal(9, 0.3, 11)
    t = (7 - rest.mean()) / (rest.std(ddof=1) * np.sqrt(1 + 1 / 11))
    found = unexplained_cracks(sample(np.exp([7, *rest])), BOTH[:1])
    assert (found.cracks, found.early) == (1, True)
    assert found.p_value == pytest.approx(12 * stats.t.cdf(t, 10), rel=0.02)


@pytest.mark.parametrize(
    ("odd", "expected"),
    [([], None), ([4000], None), ([300], (1, True)), ([300, 350], (2, True)), ([1e5], (1, False))],
)
def test_stray_cracks_are_found_even_where_they_hide_each_other(odd, expected):
    found = unexplained_cracks(sample([*WORN, *odd]), BOTH)
    assert (found and (found.cracks, found.early)) == expected


def test_a_runout_that_outlasts_all_by_far_is_found():
    records = sample([*WORN, 1e5], np.arange(21) == 20)
    found = unexplained_cracks(records, BOTH)
    assert (found.cracks, found.early) == (0, False)
    assert found.rows(records).tolist() == records.runout.tolist()
    assert found.p_value == pytest.approx(unexplained_cracks(sample([*WORN, 1e5]), BOTH).p_value)


def test_a_part_that_came_under_watch_old_need_only_explain_its_time_since():
    entry = np.append(np.zeros(20), 0.999e5)
    assert unexplained_cracks(sample([*WORN, 1e5], entry=entry), BOTH[:1]) is None
    assert not unexplained_cracks(sample([*WORN, 1e5], entry=entry / 10), BOTH[:1]).early


def test_good_samples_with_runouts_are_seldom_questioned():
    lives = np.random.default_rng(2).weibull(3, (150, 30))
    found = [unexplained_cracks(sample(np.minimum(x, 0.9), x > 0.9), BOTH) for x in lives]
    assert sum(map(bool, found)) <= 6


def test_two_cracks_say_nothing_of_each_other_unless_the_scatter_is_known():
    assert unexplained_cracks(sample([10, 1e4]), BOTH) is None
    assert unexplained_cracks(sample([10, 1e4]), [Distribution(LAWS["weibull"], 0.3)]).early


def test_another_modes_crack_is_a_runout_at_its_last_clear_age():
    records = sample([5, 6, 7, 8], last_clear=np.array([4, 0, 3, np.nan]))
    own = of_mode(records, np.array([True, False, False, False]))
    assert np.exp(own.values) == pytest.approx([3, 5, 8])
    assert own.runout.tolist() == [True, False, True]


def modes(lives, labels):
    return compare_modes(sample(lives), np.array(list(labels)), 0.05, None)


def test_modes_at_the_same_ages_stay_together():
    labels = "abc" * 6 + "ab"
    found = modes(WORN.round(-3), labels)
    each = [WORN.round(-3)[np.array(list(labels)) == name] for name in "abc"]
    assert found.p_value == pytest.approx(stats.kruskal(*each).pvalue) and not found.apart
    assert modes(WORN, "a" * 20) is None


def test_only_the_modes_that_differ_are_kept_apart():
    found = modes([*WORN, 1500, 2500, 3000, 4200], "ab" * 9 + "ad" + "cccc")
    assert [(m.name, m.sample.failed) for m in found.apart] == [("c", 4), ("a + b + d", 20)]


def test_a_lone_early_crack_of_its_own_mode_has_a_constant_rate():
    found = modes([*WORN, 300], "a" * 20 + "b")
    assert [(m.name, m.constant_rate) for m in found.apart] == [("a", False), ("b", True)]
