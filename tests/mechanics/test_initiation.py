import numpy as np
import pytest
from scipy import stats

from airlife.errors import NoEstimateError
from airlife.mechanics.initiation import initiation_life
from airlife.safe_life import nominate_life
from airlife.stats.censored import Sample

LIVES = np.array([41000.0, 52000, 66000, 90000])


def complete(lives):
    return Sample.of_ages(lives, np.zeros(len(lives), bool), np.ones(len(lives)))


@pytest.mark.parametrize("size", [2, 4, 30])
def test_lognormal_nodes_give_students_law_far_into_the_tail(size):
    logs = 10 + 0.3 * stats.norm.ppf((np.arange(size) + 0.5) / size)
    life = initiation_life(complete(np.exp(logs)), "lognormal", "flights")
    exact = stats.t(size - 1, logs.mean(), logs.std(ddof=1) * np.sqrt(1 + 1 / size))
    at = np.linspace(max(exact.ppf(1e-15), 10 + np.log(1e-6)), 10.5, 50)
    assert np.exp(life.log_cdf(at)) == pytest.approx(exact.cdf(at), rel=0.01, abs=0)
    assert np.exp(life.log_survival(at)) == pytest.approx(exact.sf(at), rel=0.01)
    assert np.exp(life.log_density(at)) == pytest.approx(exact.pdf(at), rel=0.03, abs=0)
    assert len(life.weights) < (1500 if size == 2 else 400)


def test_a_known_weibull_shape_gives_the_closed_form_in_any_unit():
    life = initiation_life(complete(LIVES), "weibull", "hours", scale=0.25).converted(60, "minutes")
    at = np.geomspace(20, 8e4, 20)
    exact = -np.expm1(-4 * np.log1p(at**4 / np.sum(LIVES**4)))
    assert np.exp(life.log_cdf(np.log(60 * at))) == pytest.approx(exact, rel=0.003, abs=0)


@pytest.mark.parametrize("law", ["weibull", "lognormal", "sinh"])
def test_the_nodes_have_the_safe_lifes_risk_for_a_test_stopped_at_a_fixed_time(law):
    lives, runout = np.r_[LIVES, 95000, 30000], np.arange(6) > 3
    count = np.array([1, 1, 1, 1, 3, 500])
    life = initiation_life(Sample.of_ages(lives, runout, count), law, "flights")
    safe = nominate_life(lives, runout, count, distribution=law, failure_probability=1e-3)
    assert np.exp(life.log_cdf(np.log(safe))) == pytest.approx(1e-3, rel=0.015)
    assert not life.exact and np.nanmedian(life.refits(200, np.random.default_rng(1))[1]) > 0


def test_redrawn_tests_agree_with_the_nodes():
    life, trials = initiation_life(complete(LIVES), "lognormal", "flights"), 40_000
    location, scale = life.redrawn(trials, np.random.default_rng(1))
    risks = stats.norm.cdf(np.log(15000), location, scale)
    stated = np.exp(life.log_cdf(np.log(15000.0)))
    assert risks.mean() == pytest.approx(stated, abs=4 * risks.std() / trials**0.5)


def test_one_failure_cannot_give_the_scatter():
    with pytest.raises(NoEstimateError, match="scatter"):
        initiation_life(complete(LIVES[:1]), "weibull", "flights")
