from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, special, stats

from airlife.inspection import schedule_risk
from airlife.inspection.model.assessment import damage_tolerance_rating
from airlife.inspection.model.chain import markov_chain
from airlife.inspection.model.law import growth_law
from airlife.inspection.model.risk import FINE, Evaluator, fleet_measure, risk_and_error
from airlife.inspection.model.scatter_error import scatter_error
from airlife.inspection.model.service import PodCurve
from airlife.inspection.simulation import World
from tests.inspection.cracks import (
    CRACK_C,
    GROWTH,
    LIFE,
    QUESTION,
    SERVICE,
    TWO_PARAMETER,
    closed_form,
    equal,
)

CURVE = PodCurve(median_size=35, log_sd=0.5)
DIRECT = replace(TWO_PARAMETER, read_directly=True, shape=0.5, exponent=0.8)


def risk(times, law=CRACK_C, **service):
    return risk_and_error(law, replace(SERVICE, **service), np.array(times, dtype=float)).value


@pytest.mark.parametrize("seed", range(5))
def test_any_times_match_the_closed_form(seed):
    times = np.sort(np.random.default_rng(seed).uniform(0, LIFE, 2 * seed))
    assert risk(times) == pytest.approx(closed_form(times).sum(), rel=1e-10)


def test_a_tiny_risk_keeps_its_digits():
    strong = GROWTH | {"log_rate_mean": -12.0}
    expected = closed_form([], -12.0).sum()
    assert expected < 1e-18
    assert schedule_risk(strong, [], **QUESTION, fleet_size=7) == pytest.approx(
        7 * expected, rel=1e-9, abs=0
    )


@pytest.mark.parametrize("curve", [CURVE, PodCurve(median_size=40, log_sd=0.02)])
def test_a_curve_of_detection_matches_a_dense_sum(curve):
    z = np.linspace(-8, 8, 400_001)
    sizes = 0.28609 * np.exp(np.exp(-8.5885 + 0.346 * z)[:, None] * np.append(equal(8), LIFE))
    chances = special.ndtr(np.log(sizes / curve.median_size) / curve.log_sd)
    missed = np.prod(1 - (chances * (sizes >= 20) * (sizes < 102.113))[:, :-1], axis=1)
    expected = integrate.trapezoid(missed * (sizes[:, -1] >= 102.113) * stats.norm.pdf(z), z)
    assert risk(equal(8), detection=curve) == pytest.approx(expected, rel=5e-4)


def test_a_crack_detectable_from_the_start_fails_only_before_the_first_look():
    law = growth_law(**GROWTH, detectable_size=0.1, critical_size=102.113)
    assert risk([15_000, 30_000], law) == pytest.approx(closed_form([15_000])[0], rel=1e-10)


@pytest.mark.parametrize("policy", ["continue", "halve_intervals", "modify_fleet"])
@pytest.mark.parametrize(
    ("law", "service"),
    [
        (CRACK_C, {"detection": 0.7}),
        (TWO_PARAMETER, {"detection": CURVE}),
        (DIRECT, {"detection": CURVE, "age": 9000.0, "past_inspections": (8000.0,)}),
    ],
)
def test_fleets_match_plain_simulation(law, service, policy):
    service = replace(SERVICE, fleet_size=4, policy=policy, **service)
    times, fleets = np.array([17_000.0, 26_000, 33_000]), 40_000
    exact = Evaluator(law, service, fineness=4.0).at_means([times], fleet_measure(service))[0]
    simulated = World(law, service, np.random.default_rng(1)).failures(times, fleets) / fleets
    assert simulated == pytest.approx(exact, abs=4 * np.sqrt(exact * (1 - exact) / fleets))


def test_the_policies_are_ordered_and_agree_for_one_aircraft():
    policies = ("modify_fleet", "halve_intervals", "continue")
    fleet = [risk(equal(4), fleet_size=30, policy=p, detection=0.8) for p in policies]
    assert fleet[0] < fleet[1] < fleet[2]
    assert len({risk(equal(4), policy=p) for p in policies}) == 1


def test_an_aircraft_part_way_through_its_life_is_a_later_row_of_the_chain():
    service = replace(SERVICE, detection=0.8)
    chain = markov_chain(Evaluator(CRACK_C, service).fates(equal(4)))
    later = risk(equal(4)[2:], detection=0.8, age=16_000.0, past_inspections=(8000.0, 16_000.0))
    assert later == pytest.approx(chain.absorption[2, 1], rel=1e-10)


def test_an_aircraft_never_inspected_is_conditioned_on_survival_alone():
    by_then, by_retirement = closed_form([25_000])[0], closed_form([])[0]
    assert risk([], age=25_000.0) == pytest.approx((by_retirement - by_then) / (1 - by_then))


@pytest.mark.parametrize("law", [CRACK_C, TWO_PARAMETER])
@pytest.mark.parametrize("detection", [1.0, 0.6, CURVE])
def test_the_chain_is_stochastic_and_absorbs_the_risk(law, detection):
    service = replace(SERVICE, detection=detection)
    chain = markov_chain(Evaluator(law, service, fineness=FINE).fates(equal(3)))
    assert chain.transition.sum(axis=1) == pytest.approx(1)
    assert chain.absorption.sum(axis=1) == pytest.approx(1)
    assert chain.absorption[0, 1] == pytest.approx(
        risk(equal(3), law, detection=detection), rel=1e-3
    )
    renewed = chain.transition
    renewed[-3:] = np.eye(len(renewed))[0]
    assert chain.stationary @ renewed == pytest.approx(chain.stationary)


def test_even_chance_looks_add_one_to_the_rating_each():
    always_open = growth_law(**GROWTH, detectable_size=0.1, critical_size=102.113)
    halves = replace(SERVICE, detection=0.5)
    early = np.array([100.0, 200, 300, 400, 500])
    assert damage_tolerance_rating(always_open, halves, early) == pytest.approx(5)


def test_risk_does_not_depend_on_the_units():
    inches = GROWTH | {"initial_size": 0.28609 / 25.4, "log_rate_mean": -8.5885 + np.log(1000)}
    converted = schedule_risk(
        inches,
        equal(5) / 1000,
        detectable_size=20 / 25.4,
        critical_size=102.113 / 25.4,
        service_life=40,
        detection={"median_size": 35 / 25.4, "log_sd": 0.5},
    )
    assert converted == pytest.approx(risk(equal(5), detection=CURVE), rel=1e-9)


def test_the_power_law_has_the_times_of_its_equation():
    law = growth_law(**GROWTH, detectable_size=20, critical_size=102.113, exponent=0.4)
    time = law.median_life - law.median_window
    growth = 1 - 0.4 * 0.28609**0.4 * np.exp(-8.5885) * time
    assert 0.28609 / growth ** (1 / 0.4) == pytest.approx(20)


@pytest.mark.parametrize("dof", [1, 2, 4, 9, 60])
def test_the_error_of_the_scatter_gives_students_tails(dof):
    error = scatter_error(replace(CRACK_C, window_sd=0.002, scatter_dof=dof), 1e-3 / 30)
    tail = error.weights @ special.ndtr(stats.t.ppf(1e-3, dof) / error.factors)
    assert tail == pytest.approx(1e-3, rel=0.01)
