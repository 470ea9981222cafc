"""The allowances for service, the surprises, and the conventional programme."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from airlife.core.verdicts import judge
from airlife.inspection import plan_inspections, schedule_risk
from airlife.inspection.model.risk import Evaluator, fleet_measure, risk_and_error
from airlife.inspection.model.service import PodCurve
from airlife.inspection.simulation import World
from airlife.mechanics.surprises import ORDINARY
from benchmarks.inspection import simulated_pod
from tests.inspection.cracks import (
    CRACK_C,
    EXACT,
    GROWTH,
    LIFE,
    QUESTION,
    SERVICE,
    STUDY,
    TWO_PARAMETER,
    USUAL,
    closed_form,
    curve_file,
    equal,
    in_service,
)
from tests.support import run_study

LIMITED = STUDY | {"failure_probability": 1e-3, "max_inspections": 20}
SIX = [9700, 12_100, 14_500, 19_300, 24_100, 32_100]
CURVE = PodCurve(median_size=35, log_sd=0.4)


@pytest.fixture(scope="module")
def programme(tmp_path_factory):
    return run_study(tmp_path_factory.mktemp("programme"), LIMITED | {"spacing": "programme"})


@pytest.mark.parametrize("times", [equal(1), equal(6), equal(19), equal(40), SIX])
@pytest.mark.parametrize("given", [(0.15, 0.1, 0.95), (0.05, 0, 1), (0.4, 0.3, 0.7), (0, 0.1, 0.9)])
def test_the_risk_is_that_of_a_separate_quadrature(times, given):
    risk = schedule_risk(GROWTH, times, **QUESTION, **dict(zip(USUAL, given, strict=True)))
    assert risk == pytest.approx(in_service(times, *given), rel=0.004)


@pytest.mark.parametrize("law", [CRACK_C, replace(TWO_PARAMETER, log_window=9.2, shape_sd=0.12)])
@pytest.mark.parametrize(
    "keys",
    [
        {"detection": CURVE},
        {"early": True},
        {"early": True, "detection": CURVE, "age": 9000.0, "past_inspections": (5000.0, 8500.0)},
        {"age": 22_000.0, "past_inspections": (18_000.0, 21_500.0), "inspection_chance": 0.5},
        {"fleet_size": 4, "policy": "modify_fleet", "detection": CURVE},
        {"fleet_size": 4, "policy": "halve_intervals", "window_kept": 0.6},
        {"fleet_size": 3, "policy": "halve_intervals", "detection": simulated_pod(40).curves},
    ],
)
def test_the_risk_is_that_of_fleets_flown_crack_by_crack(law, keys):
    law, service = (
        law.with_allowances(0.25, 0.15),
        replace(SERVICE, **{"inspection_chance": 0.8} | keys),
    )
    times = np.arange(14_000.0, 46_000 if service.early else LIFE, 5500)
    times = times[times > service.age]
    risk, fleets = risk_and_error(law, service, times).value, 60_000
    flown = World(law, service, np.random.default_rng(2)).failures(times, fleets) / fleets
    assert flown == pytest.approx(risk, abs=4 * np.sqrt(risk / fleets))
    searched = Evaluator(law, service).at_means([times], fleet_measure(service))[0]
    assert searched == pytest.approx(risk, rel=0.02)


def test_a_default_programme_keeps_its_limit_and_the_check_agrees(programme):
    assert [programme.value(key) for key in USUAL] == list(USUAL.values())
    times = programme.outcome.decision.plan.times
    assert programme.value("risk_at_estimate") == pytest.approx(in_service(times), rel=0.003)
    assert programme.value("worst_case_risk") <= 1e-3
    assert len(times) < programme.value("inspections", "equal intervals") == 19
    assert {verdict.outcome for verdict in judge([programme.check(700_000)])} == {"agrees"}
    assert programme.warnings().keys() == {"growth_law_unchecked"}


def test_each_surprise_is_that_of_a_separate_sum(programme):
    times = programme.outcome.decision.plan.times
    for quantity, given in (
        ("surprise_risk", (0, 0, 1)),
        ("risk_with_allowances", (0.15, 0.1, 0.95)),
    ):
        expected = {
            "as_modelled": in_service(times, *given),
            "lower_pod": in_service(times, *given[:2], 0.9 * given[2]),
            "shorter_windows": in_service(times, *given, kept=0.8),
            "harsher_usage": in_service(times, *given, faster=1.2),
            "one_skipped": max(in_service(np.delete(times, i), *given) for i in range(len(times))),
            "all_late": in_service(1.1 * times[1.1 * times < LIFE], *given),
        }
        found = {name: programme.value(quantity, name) for name in expected}
        assert found == pytest.approx(expected, rel=0.02)


def test_weibull_lives_keep_the_median_and_the_scatter(tmp_path):
    run = run_study(tmp_path, STUDY | {"times": SIX})
    shape = np.pi / np.sqrt(6) / 0.346
    lives = stats.weibull_min(shape, scale=CRACK_C.median_life / np.log(2) ** (1 / shape))
    opens = np.array([0, *SIX]) / (1 - CRACK_C.median_window / CRACK_C.median_life)
    expected = np.maximum(lives.cdf([*SIX, LIFE]) - lives.cdf(opens), 0).sum()
    assert run.value("surprise_risk", "weibull_lives") == pytest.approx(expected)
    late = np.array(SIX) + 0.1 * np.diff([0, *SIX])
    assert run.value("surprise_risk", "all_late") == pytest.approx(closed_form(late).sum())


@pytest.mark.parametrize("spacing", ["optimal", "equal_risk"])
def test_a_searched_plan_stays_within_three_times_its_limit(spacing, tmp_path):
    run = run_study(tmp_path, LIMITED | {"spacing": spacing, "max_inspections": 15})
    assert run.value("accepted")
    assert max(run.value("surprise_risk", name) for name in ORDINARY) < 3e-3


def test_optimal_times_are_near_the_best_that_a_general_search_finds():
    times = plan_inspections(
        GROWTH | {"tests": 1000}, **QUESTION, spacing="optimal", design_risk=0.01
    ).times
    best = optimize.minimize(
        lambda logs: np.log(in_service(np.sort(np.minimum(np.exp(logs), LIFE - 1)))),
        np.log(times),
        method="L-BFGS-B",
        options={"maxiter": 12},
    )
    assert in_service(times) < 1.12 * np.exp(best.fun)


def test_a_loose_limit_gets_the_inspection_that_a_skipped_one_asks_for(tmp_path):
    keys = {"spacing": "optimal", "failure_probability": 0.02, "max_inspections": 9}
    run = run_study(tmp_path, LIMITED | keys)
    assert run.value("inspections") == run.outcome.decision.plan.raised_from + 1
    times = run.outcome.decision.plan.times
    assert max(closed_form(np.delete(times, index)).sum() for index in range(len(times))) < 0.06
    assert "fragile_plan" not in run.warnings()


def test_a_plan_that_a_surprise_breaks_says_so(tmp_path):
    run = run_study(
        tmp_path, LIMITED | {"spacing": "optimal", "detection": 1, "max_inspections": 10}
    )
    assert run.value("inspection_chance") == 1
    assert run.value("surprise_risk", "one_skipped") > 3e-3
    assert "times the limit" in run.warnings()["fragile_plan"]


def test_a_plan_with_only_unusual_allowances_may_be_fragile_too(tmp_path):
    run = run_study(tmp_path, LIMITED | EXACT | {"inspection_chance": 0.94})
    times = run.outcome.decision.plan.times
    assert in_service(times, 0, 0, 0.9 * 0.94) > 3e-3
    assert "fragile_plan" in run.warnings()


def test_a_plan_pushed_past_its_most_names_the_cause_and_the_count(programme, tmp_path):
    run = run_study(tmp_path, LIMITED | {"spacing": "programme", "max_inspections": 12})
    needed = int(run.value("inspections_needed"))
    assert (run.value("accepted"), needed) == (0, programme.value("inspections"))
    assert (
        f"allowances for scatter and missed inspections in service take the plan to {needed}"
        in run.section().answer
    )
    hopeless = run_study(tmp_path, LIMITED | {"spacing": "optimal", "max_inspections": 2})
    assert "allowances" not in hopeless.section().answer
    assert f"It would take {hopeless.value('inspections_needed'):.0f}." in hopeless.section().answer


@pytest.mark.parametrize("keys", [{}, {"times": equal(11).round().tolist()}])
def test_published_plans_say_what_the_allowances_would_need(keys, tmp_path):
    run = run_study(tmp_path, LIMITED | keys)
    assert (run.value("inspections"), run.value("window_scatter")) == (11, 0)
    assert run.value("risk_with_allowances") == pytest.approx(in_service(equal(11)), rel=0.01)
    asked = plan_inspections(GROWTH | {"tests": 4}, **QUESTION, **USUAL, failure_probability=1e-3)
    assert run.value("inspections_needed") == len(asked.times) == 19
    assert "take 19 equal inspections" in run.section().answer
    assert "allowances_break_limit" in run.warnings()
    assert "allowances_break_limit" not in run_study(tmp_path, LIMITED | keys | EXACT).warnings()


def test_a_search_that_gains_nothing_says_so(tmp_path):
    early = {"growth": GROWTH | {"initial_size": 15, "log_rate_mean": -10.3, "tests": 8}}
    run = run_study(tmp_path, LIMITED | early | {"spacing": "programme", "interval_bands": 1})
    assert run.value("inspections", "equal intervals") <= run.value("inspections")
    equal = run.value("inspections", "equal intervals")
    need = "also need" if equal == run.value("inspections") else "need only"
    assert f"Equal intervals would {need} {equal:.0f}." in run.section().answer


@pytest.mark.parametrize(("spread", "least"), [(0.05, True), (0.3, False)])
def test_the_curves_own_scatter_of_the_window_holds_if_it_is_more(spread, least, tmp_path):
    scores = np.linspace(-1, 1, 5) / np.std(np.linspace(-1, 1, 5), ddof=1)
    lives = 30_000 * np.exp(0.2 * scores[[2, 0, 4, 1, 3]])
    opens = lives * (1 - 0.3 * np.exp(spread * scores))
    curves = [np.array([[0, *each], [1, 20, 50]]) for each in zip(opens, lives, strict=True)]
    keys = {"growth": None, "data": "cracks", "scatter": {"log_rate_sd": 0.2}, "critical_size": 50}
    keys |= {"governing": "direct", "window_scatter": 0.15, "times": [20_000]}
    run = run_study(tmp_path, STUDY | keys, cracks=curve_file(tmp_path, curves))
    assert run.value("window_scatter") == pytest.approx(0.15 if least else spread)


@pytest.mark.parametrize(("allowance", "asked"), [(0, True), (0.15, False)])
def test_windows_may_contradict_a_scatter_that_the_lives_bear_out(allowance, asked, tmp_path):
    scores = np.linspace(-1, 1, 5) / np.std(np.linspace(-1, 1, 5), ddof=1)
    lives = 30_000 * np.exp(0.1 * scores[[2, 0, 4, 1, 3]])
    opens = lives * (1 - 0.3 * np.exp(0.3 * scores))
    curves = [np.array([[0, *each], [1, 20, 50]]) for each in zip(opens, lives, strict=True)]
    keys = {"growth": None, "data": "cracks", "scatter": {"log_rate_sd": 0.1}, "critical_size": 50}
    keys |= {"governing": "direct", "window_scatter": allowance, "times": [20_000]}
    run = run_study(tmp_path, STUDY | keys, cracks=curve_file(tmp_path, curves))
    assert ("ln(window)" in run.warnings().get("scatter_contradicted", "")) == asked


def test_the_conventional_programme_stands_beside_every_plan(programme, tmp_path):
    bare = run_study(tmp_path, LIMITED)
    for case, count, risk in (
        ("conventional, thirds", 11, 7.5e-4),
        ("conventional, halves", 6, 2.3e-2),
    ):
        assert bare.value("inspections", case) == count
        assert bare.value("risk_at_estimate", case) == pytest.approx(risk, rel=0.02)
    times = np.arange(15_779, LIFE, 2918)
    assert programme.value("inspections", "conventional") == len(times)
    assert programme.value("risk_at_estimate", "conventional") == pytest.approx(
        in_service(times), rel=0.003
    )
    drawn = programme.section().numbers()["risk_by_count"].columns["spacing"]
    assert {"programme", "equal", "optimal", "conventional 2, 3"} <= set(drawn)


def test_the_conventional_spacing_is_assessed_rejected_or_accepted(tmp_path):
    keys = {"spacing": "conventional"}
    assessed = run_study(tmp_path, STUDY | keys)
    assert (assessed.value("threshold"), assessed.value("repeat_interval", "1")) == (15_779, 2918)
    assert "not an approval" in assessed.section().answer
    assert "does not keep the limit" in run_study(tmp_path, LIMITED | keys).section().answer
    keys |= {"threshold_factor": 5, "repeat_factor": 6}
    assert "has 24 inspections" in run_study(tmp_path, LIMITED | keys).section().answer


def test_the_conventional_worst_case_is_that_of_dividing_each_estimate():
    """With life / 3 and window / 3, each estimate from four tests gets its own times."""
    keys = QUESTION | EXACT | {"threshold_factor": 3, "repeat_factor": 3, "max_inspections": 30}
    plan = plan_inspections(GROWTH | {"tests": 4}, **keys, spacing="conventional", design_risk=0.01)
    means, truths = np.linspace(-10.6, -7.2, 300), np.linspace(-9.6, -8.0, 60)
    chances = stats.norm.pdf(means[:, None], truths, 0.346 / 2) * (means[1] - means[0])
    risks = np.zeros(len(truths))
    for mean, chance in zip(means, chances, strict=True):
        life, window = np.log(102.113 / np.array([0.28609, 20])) / np.exp(mean)
        if len(times := np.arange(life / 3, LIFE, window / 3)) <= 30:
            risks += chance * closed_form(times, truths).sum(axis=-1)
    assert plan.worst_case_risk == pytest.approx(risks.max(), rel=0.05)
