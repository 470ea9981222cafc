from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

from airlife.safe_life.check import Trial, conditional_rule
from airlife.safe_life.model.bounds.conditional import conditional_bound, within_bound
from airlife.safe_life.model.bounds.known_scatter import demonstrated_life, shortest_life_margin
from airlife.safe_life.model.bounds.linear import linear_bound
from airlife.safe_life.model.bounds.pivotal import acceptance_factor, pivotal_factor, simulate_tests
from airlife.safe_life.model.order_statistics import joint_moments, scored_failures
from airlife.safe_life.model.problem import Requirement
from airlife.safe_life.simulation import Population, Programme
from airlife.stats.laws import Distribution, Normal, SmallestExtreme, law_named
from airlife.stats.plans import Plan
from tests.safe_life.samples import LAW_NAMES, log_sample

NORMAL, WEIBULL = Distribution(Normal()), Distribution(SmallestExtreme())
FLEET = Requirement(0.05, 100)


def bound(distribution, sample, requirement):
    return conditional_bound(distribution, sample, requirement).log_life.value


@pytest.mark.parametrize("size", [2, 3, 30, 5000])
@pytest.mark.parametrize("risk", [0.9, 0.05, 1e-12])
def test_the_lognormal_bound_for_one_aircraft_is_students(size, risk):
    values = np.random.default_rng(size).normal(size=size)
    factor = stats.t.ppf(risk, size - 1) * np.sqrt(1 + 1 / size)
    expected = values.mean() + factor * values.std(ddof=1)
    assert bound(NORMAL, log_sample(values), Requirement(risk)) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize(("failed", "survivors"), [(2, 0), (2, 10**6), (5, 100), (40, 3)])
@pytest.mark.parametrize("requirement", [FLEET, Requirement(1e-4, 10**6)])
def test_the_weibull_bound_solves_its_single_integral(failed, survivors, requirement):
    x = np.sort(np.random.default_rng(failed).normal(size=failed))
    count = np.r_[np.ones(failed - 1), 1 + survivors]
    runouts = [x[-1]] * bool(survivors)
    sample = log_sample([*x, *runouts], np.arange(failed + len(runouts)) == failed)
    sample = replace(sample, count=np.where(sample.runout, survivors, 1.0))
    life = bound(WEIBULL, sample, requirement)

    shape = np.exp(np.linspace(-45, 6, 20001))
    log_total = special.logsumexp(np.outer(shape, x), b=count, axis=1)
    weight = special.softmax((failed - 1) * np.log(shape) + shape * x.sum() - failed * log_total)
    exposure = np.logaddexp(0, np.log(requirement.fleet_size) + shape * life - log_total)
    assert weight @ -np.expm1(-failed * exposure) == pytest.approx(requirement.risk, rel=1e-5)


@pytest.mark.parametrize("name", LAW_NAMES)
def test_every_law_and_a_later_failure_match_a_plain_double_sum(name):
    law, x = law_named(name), np.array([0.0, 0.35, 0.6, 0.7, 0.8, 1.0])
    sample = log_sample([*x, 0.5], np.arange(7) == 6)
    life = conditional_bound(Distribution(law), sample, Requirement(0.1, 20, 3)).uncorrected.value

    scale = np.exp(np.linspace(-3.5, 3.5, 141))[:, None] * 0.3 / law.sd
    location = 0.6 + scale * law.sd * np.linspace(-7, 7, 501)
    height = law.log_survival((0.5 - location) / scale) - 5 * np.log(scale)
    height += sum(law.log_density((value - location) / scale) for value in x)
    fleet = stats.binom.sf(2, 20, np.exp(law.log_cdf((life - location) / scale)))
    assert np.sum(special.softmax(height) * fleet) == pytest.approx(0.1, rel=2e-4)


def test_a_known_scatter_gives_the_normal_closed_form_from_one_failure():
    found = bound(Distribution(Normal(), 0.3), log_sample([11.0]), Requirement(1e-9))
    assert found == pytest.approx(11 + 0.3 * np.sqrt(2) * special.ndtri(1e-9), abs=1e-7)


@pytest.mark.parametrize("failures", [[], [0.2], [0.2, 0.5, 0.9]])
def test_a_test_stopped_at_a_fixed_time_is_charged_with_one_more_failure(failures):
    lives, runout = np.array([*failures, 1.0]), np.arange(len(failures) + 1) == len(failures)
    count = np.where(runout, 20, 1)
    exponential = Distribution(SmallestExtreme(), np.pi / np.sqrt(6))
    found = conditional_bound(exponential, log_sample(np.log(lives), runout, count), FLEET)

    def exact(charged):
        return np.log(count @ lives * (0.95 ** (-1 / charged) - 1) / 100)

    assert found.log_life.value == pytest.approx(exact(len(failures) + 1))
    if failures:
        assert found.uncorrected.value == pytest.approx(exact(len(failures)))


@pytest.mark.parametrize("distribution", [NORMAL, WEIBULL])
def test_the_bound_falls_with_the_risk_and_the_fleet_and_rises_with_the_failure(distribution):
    sample = log_sample([0, 0.3, 0.4, 0.9])
    questions = [(1e-6, 100, 1), (0.01, 100, 1), (0.01, 10, 1), (0.01, 10, 2), (0.01, 10, 10)]
    assert np.all(np.diff([bound(distribution, sample, Requirement(*q)) for q in questions]) > 0)


@pytest.mark.parametrize("distribution", [NORMAL, WEIBULL, Distribution(Normal(), 1.0)])
@pytest.mark.parametrize("requirement", [FLEET, Requirement(0.01), Requirement(0.02, 50, 50)])
@pytest.mark.parametrize("failed", [3, 30])
def test_the_simulations_shortcut_is_the_same_rule(distribution, requirement, failed):
    tests = Plan.stopped_at(failed, failed + 2).draw(distribution.law, 4, np.random.default_rng(1))
    runout = np.arange(failed + 1) == failed
    bounds = np.array(
        [
            bound(distribution, log_sample([*x, x[-1]], runout, 1 + runout), requirement)
            for x in tests.failures.T
        ]
    )
    margin = 0.01 * np.maximum(np.abs(bounds), 1)
    assert within_bound(distribution, tests, requirement, bounds - margin).all()
    assert not within_bound(distribution, tests, requirement, bounds + margin).any()


@pytest.mark.parametrize(("size", "risk"), [(2, 1e-3), (5, 1e-9), (30, 1e-6)])
def test_the_simulated_pivot_is_students_even_at_tiny_risks(size, risk):
    plan, rng = Plan.stopped_at(size, size), np.random.default_rng(1)
    found = pivotal_factor(
        simulate_tests(Normal(), plan, False, risk, rng, 2000), Requirement(risk)
    )
    expected = stats.t.ppf(risk, size - 1) * np.sqrt((size + 1) / (size - 1))
    assert abs(found.value - expected) < 4 * found.error < 0.1 * abs(expected)


def test_with_a_known_scatter_the_simulated_factors_have_closed_forms():
    plan, requirement = Plan.stopped_at(4, 4), Requirement(1e-6)
    tests = simulate_tests(Normal(), plan, True, 1e-6, np.random.default_rng(1), 2000)
    expected = special.ndtri(1e-6) * np.sqrt(1.25)
    assert pivotal_factor(tests, requirement).value == pytest.approx(expected, rel=1e-3)
    linear = linear_bound(tests, plan, requirement)
    assert linear.location_weights == pytest.approx([0.25] * 4)
    assert linear.factor.value == pytest.approx(expected, rel=1e-3)

    factor, c = acceptance_factor(tests, requirement).factor.value, np.linspace(-8, 0, 801)
    assert np.max(special.ndtr(c) * special.ndtr(2 * (factor - c))) == pytest.approx(1e-6, rel=0.1)


def test_the_moments_of_three_normal_order_statistics_are_the_known_ones():
    means, covariance = joint_moments(Normal(), 3, 3)
    assert means == pytest.approx(np.array([-1.5, 0, 1.5]) / np.sqrt(np.pi), abs=1e-8)
    assert covariance[0, 1] == pytest.approx(np.sqrt(3) / (2 * np.pi), rel=1e-7)
    assert covariance.sum(axis=1) == pytest.approx(1, rel=1e-7)


def test_a_runout_shares_its_place_among_the_later_failures():
    class Uniform(Normal):
        def quantile(self, probability):
            return probability

    sample = log_sample([1, 2, 3, 4], [0, 1, 0, 0], [1, 1, 2, 1])
    values, scores = scored_failures(Uniform(), sample, np.arange(4))
    assert values.tolist() == [1, 3, 3, 4]
    assert 6 * scores == pytest.approx([1, 2.25, 3.5, 4.75], rel=1e-6)


@pytest.mark.parametrize("risk", [0.05, 1e-9])
def test_unbroken_articles_of_any_ages_meet_the_weibull_closed_form(risk):
    ages, count = np.array([1.0, 2.0]), np.array([3.0, 1.0])
    shown = demonstrated_life(SmallestExtreme(), 0.5, np.log(ages), count, Requirement(risk, 100))
    a = count @ ages**2 / (100 * np.exp(2 * shown.log_life))
    assert np.exp(-a * np.log1p(1 / a)) / (a + 1) == pytest.approx(risk, rel=1e-6)


def test_the_factor_on_the_shortest_life_meets_closed_form_and_quadrature():
    margin = shortest_life_margin(SmallestExtreme(), 0.25, 3, Requirement(1e-9, 100)).value
    assert 1 / (1 + 3 * np.exp(4 * margin) / 100) == pytest.approx(1e-9, rel=1e-7)

    margin = shortest_life_margin(Normal(), 1.0, 3, FLEET).value
    normal = stats.norm

    def integrand(z):
        return 3 * normal.pdf(z) * normal.sf(z) ** 2 * (1 - normal.sf(z - margin) ** 100)

    assert integrate.quad(integrand, -9, 9)[0] == pytest.approx(0.05, rel=1e-7)


def test_a_runout_that_a_failure_outlived_ends_at_the_failure_before_it():
    lives = np.array([0.1, 0.2, 0.3, 0.5, 0.9])
    sample = log_sample(np.log(lives), [1, 0, 1, 0, 0], [50, 1, 20, 1, 1])
    found = conditional_bound(Distribution(SmallestExtreme(), np.pi / np.sqrt(6)), sample, FLEET)
    per_time = (0.95 ** (-1 / 3) - 1) / 100
    assert np.exp(found.log_life.value) == pytest.approx((1.6 + 20 * 0.2) * per_time)
    assert np.exp(found.uncorrected.value) == pytest.approx((1.6 + 5 + 6) * per_time)


def test_one_test_abandoned_early_costs_next_to_nothing():
    failures = [0, 0.2, 0.3, 0.5, 0.6]
    abandoned = log_sample([-5, *failures], np.arange(6) == 0)
    assert bound(NORMAL, abandoned, FLEET) == pytest.approx(
        bound(NORMAL, log_sample(failures), FLEET), abs=1e-5
    )


@pytest.mark.parametrize("name", ["lognormal", "weibull"])
def test_three_articles_run_to_failure_beside_a_young_fleet_keep_the_risk(name):
    """Without the correction, the risk is about three times the stated one."""
    distribution = Distribution(law_named(name))
    stops = np.r_[np.full(3, np.inf), np.full(1000, distribution.law.quantile(np.array(1e-3)))]
    trial = Trial(Population(name, 0, 1, 1), Programme(stops, {}), FLEET)
    rule = conditional_rule(distribution, FLEET)
    failed, flown = trial.count(rule, 1500, np.random.default_rng(1))
    assert 0.015 < failed / flown < 0.055
