from math import factorial

import numpy as np
import pytest
from scipy import integrate, special, stats

from airlife.errors import NoEstimateError
from airlife.safe_life.model.economic import fiducial_life, plug_in_life
from airlife.safe_life.model.flexure import likeliest_flexure, star
from airlife.safe_life.model.straightness import osppt
from airlife.safe_life.model.unbiased import unbiased_estimates
from airlife.stats.censored import Fit, fit
from airlife.stats.fiducial import fiducial
from airlife.stats.invariant_test import invariant_ratio, weibull_against_lognormal
from airlife.stats.laws import FLEXED_LAWS, Distribution, InverseSinh, Normal, SmallestExtreme
from airlife.stats.plans import Plan, stopped_at_failures
from airlife.stats.pooling import compare_groups, excess_failures_p_value
from tests.safe_life.samples import log_sample


@pytest.fixture
def rng():
    return np.random.default_rng(1)


def test_a_plan_withdraws_each_runout_at_the_failure_before_it():
    sample = log_sample([0, 1, 2, 2.5, 3, 3], [1, 0, 0, 1, 0, 1], [7, 1, 2, 4, 1, 5])
    assert Plan.nearest(sample).withdrawn.tolist() == [0, 0, 4, 5]
    assert not stopped_at_failures(sample)


def test_a_plans_draws_have_the_exponential_means(rng):
    draws = np.exp(Plan(np.array([2.0, 0, 1])).draw(SmallestExtreme(), 100_000, rng).failures)
    assert draws.mean(axis=1) == pytest.approx(np.cumsum([1 / 6, 1 / 3, 1 / 2]), rel=0.01)


@pytest.mark.parametrize("size", [3, 8, 100])
def test_the_invariant_ratio_is_the_ratio_of_integrated_likelihoods(size, rng):
    x = rng.gumbel(size=size)
    z, sample = (x - x.mean()) / x.std(), log_sample(x)
    weibull, _ = integrate.quad(
        lambda t: np.exp((size - 2) * np.log(t) - size * special.logsumexp(t * z, b=1 / size)),
        *(0, 60),
        points=[1, 2],
        epsabs=0,
    )
    normal = special.gamma((size - 1) / 2) / (2 * size ** (size / 2) * np.pi ** ((size - 1) / 2))
    expected = np.log(normal / (factorial(size - 1) / size**size * weibull))
    assert invariant_ratio(sample.columns())[0] == pytest.approx(expected, abs=1e-4)

    evidence = [
        fiducial(Distribution(law), sample.columns(), 0.5, 2).log_evidence[0]
        for law in (Normal(), SmallestExtreme())
    ]
    assert evidence[0] - evidence[1] == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize("stop", [np.inf, 1.0])
def test_a_large_normal_sample_rejects_the_weibull_and_not_itself(stop, rng):
    x = special.ndtri((np.arange(200) + 0.5) / 200)
    tests = weibull_against_lognormal(log_sample(np.minimum(x, stop), x > stop), 0.05, rng, 2000)
    assert list(tests) == (["likelihood_ratio"] if stop == 1 else ["invariant_ratio", "rho"])
    for test in tests.values():
        assert test.weibull.rejected and not test.lognormal.rejected
        assert test.weibull.power.value > 0.9


def test_osppt_has_the_limits_and_power_printed_for_78_values(rng):
    sample = log_sample(rng.normal(size=78))
    weibull = osppt(SmallestExtreme(), Normal(), sample, 0.05, rng)
    normal = osppt(Normal(), SmallestExtreme(), sample, 0.05, rng)
    assert normal.limit.value == pytest.approx(0.179, abs=0.005)
    assert normal.power.value == pytest.approx(0.85, abs=0.05)
    assert weibull.limit.value == pytest.approx(0.23, abs=0.015)
    # Approximate order statistics, as in the Shapiro-Francia test.
    scores = special.ndtri((np.arange(1, 79) - 0.375) / 78.25)
    expected = np.sqrt(1 - np.corrcoef(sample.values, scores)[0, 1] ** 2)
    assert normal.statistic == pytest.approx(expected, abs=0.002)


def test_normal_intervals_are_students_and_the_chi_square(rng):
    x = rng.normal(size=6)
    fitted, plan = fit(Normal(), log_sample(x)), Plan.stopped_at(6, 6)
    found = unbiased_estimates(Distribution(Normal()), fitted, plan, 0.9, rng)
    low, high = stats.t.interval(0.9, 5, x.mean(), stats.sem(x))
    expected = {
        "unbiased_location": x.mean(),
        "location_low": low,
        "location_high": high,
        "unbiased_scale": x.std() * np.sqrt(6) / stats.chi(5).mean(),
        "scale_low": x.std() * np.sqrt(6) / stats.chi(5).ppf(0.95),
        "scale_high": x.std() * np.sqrt(6) / stats.chi(5).ppf(0.05),
    }
    for name, value in expected.items():
        assert abs(found[name].value - value) < 4 * found[name].error < 0.1 * x.std()


def test_the_unbiased_weibull_location_of_a_censored_test_has_its_closed_form(rng):
    known = Distribution(SmallestExtreme(), np.pi / np.sqrt(6))
    found = unbiased_estimates(known, Fit(0, 1, 0), Plan.stopped_at(2, 9), 0.9, rng)
    expected = np.log(2) - special.digamma(2)
    assert found["unbiased_location"].value == pytest.approx(expected, abs=0.015)


def test_pooling_normal_groups_agrees_with_the_f_test_and_the_analysis_of_variance(rng):
    a, b = rng.normal(0, 1, 10), rng.normal(0.8, 1.5, 10)
    found = compare_groups(Normal(), {"a": log_sample(a), "b": log_sample(b)}, 0.05, rng)
    ratio = a.var() / b.var()
    expected = 2 * stats.f(9, 9).cdf(min(ratio, 1 / ratio))
    assert found.scales_agree.p_value.value == pytest.approx(expected, abs=0.03)
    assert found.locations_agree.p_value.value == pytest.approx(stats.f_oneway(a, b)[1], abs=0.03)


def test_like_censored_groups_are_rejected_at_the_stated_level(rng):
    def group(failed, size):
        x = np.sort(np.log(rng.exponential(size=size)))
        return log_sample(np.minimum(x, x[failed - 1]), np.arange(size) >= failed)

    p_values = []
    for _ in range(150):
        groups = {"a": group(3, 20), "b": group(8, 8), "c": group(1, 4)}
        found = compare_groups(SmallestExtreme(), groups, 0.05, rng, draws=200)
        p_values.append([found.scales_agree.p_value.value, found.locations_agree.p_value.value])
    assert stats.kstest(p_values, "uniform").pvalue.min() > 0.01


def test_batches_of_the_draws_give_the_scatter_of_the_common_scale_between_seeds(rng):
    groups = {"a": log_sample(rng.normal(0, 1, 6)), "b": log_sample(rng.normal(0, 2, 6))}
    scales = [
        compare_groups(Normal(), groups, 0.05, rng, draws=500).common_scale for _ in range(40)
    ]
    batches = compare_groups(Normal(), groups, 0.05, rng, draws=500, batches=10).batches
    assert 0.5 < stats.sem([batch.common_scale for batch in batches]) / np.std(scales) < 2


def test_a_groups_share_of_the_failures_follows_its_share_of_the_articles_on_test():
    weak, strong = log_sample([1, 2, 3]), log_sample([0.5, 2, 9], True, [4, 1, 6])
    share = (3 / 10 + 2 / 9 + 1 / 7) / 3
    assert excess_failures_p_value([weak, strong]) == pytest.approx(2 * share**3)


@pytest.mark.parametrize("family", FLEXED_LAWS.values())
def test_both_estimates_recover_the_flexure_of_an_ideal_sample(family):
    sample = log_sample(3 + 0.2 * family(0.7).quantile((np.arange(2000) + 0.5) / 2000))
    found = star(family, sample)
    assert (found.location, found.scale, found.flexure) == pytest.approx((3, 0.2, 0.7), rel=0.04)
    assert likeliest_flexure(family, sample) == pytest.approx(0.7, rel=0.04)


def test_a_short_tailed_sample_has_no_three_parameter_maximum():
    sample = log_sample(np.log([30, 35, 120, 138, 450, 3210, 3318, 3459, 3512, 4135]))
    with pytest.raises(NoEstimateError, match=r"no maximum.*lognormal limit"):
        likeliest_flexure(InverseSinh, sample)


def test_the_economic_weibull_life_is_where_the_hazard_meets_the_loss():
    best = plug_in_life(SmallestExtreme(), Fit(np.log(1000), 1 / 3, 0), 50_000)
    life, peer = np.sqrt(1000**3 / (3 * 50_000)), stats.weibull_min(3, scale=1000)
    assert best.life.value == pytest.approx(life)
    income = integrate.quad(peer.sf, 0, life)[0] - 50_000 * peer.cdf(life)
    assert best.income.value == pytest.approx(income)


def test_the_fiducial_economic_life_maximises_students_income():
    x = np.log([45952, 54143, 65440, 58000, 51000])
    student = stats.t(4, x.mean(), x.std(ddof=1) * np.sqrt(1.2))
    life = fiducial_life(Distribution(Normal()), log_sample(x), 1e6).life.value
    assert 1e6 * student.pdf(np.log(life)) / student.sf(np.log(life)) == pytest.approx(life, 1e-4)


def test_the_economic_life_may_be_nil_or_endless():
    assert plug_in_life(SmallestExtreme(), Fit(0, 1, 0), 10).life.value == 0
    with pytest.raises(NoEstimateError, match="pays to fly until one"):
        plug_in_life(Normal(), Fit(0, 0.3, 0), 1e-3)


def test_the_economic_life_is_found_thousands_of_scales_below_the_location():
    x = np.log(1000) + np.array([0, 1e-6, 3e-6])
    student = stats.t(2, x.mean(), x.std(ddof=1) * np.sqrt(4 / 3))
    life = fiducial_life(Distribution(Normal()), log_sample(x), 1e5).life.value
    assert 1e5 * student.pdf(np.log(life)) == pytest.approx(life, rel=1e-3)
