"""Whole studies: the life, its bound and its calibration, and what is asked or refused."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from airlife import AirlifeError
from airlife.core.verdicts import judge
from airlife.crack_growth import crack_life
from airlife.crack_growth.handover import hand_over
from airlife.crack_growth.model.uncertainty import log_margin, without_tests
from tests.crack_growth.examples import PANEL, WALKER
from tests.crack_growth.studies import FITTED, LIFE, THRESHOLD, raised, simulated
from tests.kinds.example import Data
from tests.plain_words import overlong

HISTORY = Data("load_history", {"stress": [140.0, *[10.0, 90.0] * 40, 0.0]}, {"stress": "MPa"})
SPECTRUM = {"loading": {"spectrum": "loads", "flights": 2}}
STRONG = WALKER | {"yield_strength": 450}


def test_stated_constants_carry_the_model_error_and_leave_the_scatter_to_the_taker(run):
    result = run()
    assert result.value("life") == pytest.approx(LIFE, rel=1e-5)
    margin = stats.norm.ppf(0.01) * math.hypot(0.6, 0.15)
    assert result.value("life_bound") == pytest.approx(LIFE * math.exp(margin), rel=1e-5)
    assert list(result.warnings()) == ["growth_scatter_assumed"]
    handed = hand_over(result.outcome)
    assert (handed.scatter_from(5), handed.common_sd(0.2), handed.time_unit) == (
        None,
        0.6,
        "cycles",
    )
    assert (handed.initial_size, handed.critical_size) == (2, 20)
    part = crack_life(WALKER, PANEL["geometry"], PANEL["loading"], initial_size=2, critical_size=7)
    assert handed.time_to(7) == pytest.approx(part.life, rel=1e-4)


@pytest.mark.parametrize(("freedom", "risk"), [(1, 1e-3), (2, 1e-6), (30, 0.01), (3000, 1e-4)])
def test_the_margin_is_student_s_however_heavy_the_tail(freedom, risk):
    known = replace(without_tests(0.1, 0), degrees_of_freedom=freedom, tests=freedom + 1)
    exact = stats.t.ppf(risk, freedom) * 0.1 * math.sqrt(1 + 1 / (freedom + 1))
    assert log_margin(known, risk, 1) == pytest.approx(exact, rel=1e-4)


def test_a_fleet_shares_the_model_error_but_not_the_scatter():
    alone = stats.norm.ppf(1 - 0.99 ** (1 / 500))
    assert log_margin(without_tests(0.2, 0), 0.01, 500) == pytest.approx(0.2 * alone)
    common = log_margin(without_tests(0, 0.6), 0.01, 500)
    assert common == pytest.approx(0.6 * stats.norm.ppf(0.01), rel=1e-4)


def test_the_shortest_retarded_life_governs(run):
    keys = SPECTRUM | {"retardation": "willenborg", "initial_size": 10}
    keys |= {"material": {"data": "rates", "yield_strength": 450}, "models": ["paris", "forman"]}
    result = run(keys, rates=simulated(ratios=(0.1,)), loads=HISTORY)
    lives = [result.value("retarded_life", law) for law in keys["models"]]
    assert result.value("life") == min(lives) > result.value("unretarded_life")
    assert "not validated by tests" in result.warnings()["retardation_not_validated"]
    assert overlong(result.section()) == []


def test_tests_of_the_part_move_the_life_and_shrink_the_error(run):
    lives = [200_000, 230_000]
    result = run({"material": WALKER | {"log_rate_sd": 0.2}, "calibration": lives})
    variance = 1 / (1 / 0.6**2 + 2 / 0.2**2)  # the normal posterior
    mean = variance * np.log(np.array(lives) / LIFE).sum() / 0.2**2
    assert result.value("life") == pytest.approx(LIFE * math.exp(mean), rel=1e-4)
    handed = hand_over(result.outcome)
    assert handed.common_sd(0.2) == pytest.approx(math.sqrt(variance))
    assert handed.times[-1] == result.value("life") and handed.scatter_from(15) > 0.3
    assert {each.outcome for each in judge([result.check(100_000)])} == {"agrees"}


def test_a_stopped_test_counts_but_shows_no_scatter(run):
    data = Data("lives", {"life": [90, 150, 150, 150], "runout": [0, 1, 1, 1]}, {"life": "kc"})
    result = run({"calibration": "part"}, part=data)
    assert result.value("life") == pytest.approx(1000 * (90 * 150**3) ** 0.25, rel=0.01)
    assert result.value("log_life_sd") == 0.15


def test_the_effects_are_those_of_the_closed_form(run):
    result = run({"geometry": {"shape": "constant", "factor": 1}})
    assert result.value("life_factor", "loads") == pytest.approx(1.1**-3)
    exact = (2.2**-0.5 - 20**-0.5) / (2**-0.5 - 20**-0.5)
    assert result.value("life_factor", "initial_size") == pytest.approx(exact)


def test_exceedances_give_a_life_that_the_plain_loop_confirms(run):
    columns = {"stress": [60.0, 80.0, 120.0], "exceedances": [1e5, 2000.0, 1.0]}
    loading = {"spectrum": "loads", "flights": 1000, "flight_stress": 50, "ground_stress": -10}
    data = Data("exceedances", columns, {"stress": "MPa"})
    result = run({"loading": loading}, loads=data)
    assert {each.outcome for each in judge([result.check(100_000)])} == {"agrees"}
    shares = result.section().numbers()["damage"].columns
    assert [shares[name].sum() for name in ("share_of_life", "share_of_cycles")] == pytest.approx(
        [1, 1]
    )
    with pytest.raises(AirlifeError, match="does not say in what order"):
        run({"loading": loading, "material": STRONG, "retardation": "willenborg"}, loads=data)


def test_a_threshold_below_the_tests_does_not_hide_the_cycles_under_it(run):
    data = simulated(ratios=(0.1,), delta=(6, 30), noise=0.02)
    bent = np.array(data.columns["rate"]) * (1 - 5 / np.array(data.columns["delta_k"])) ** 2
    data.columns["rate"] = bent.tolist()
    history = Data("load_history", {"stress": [110.0, *[0.0, 30.0] * 2000]}, {"stress": "MPa"})
    keys = SPECTRUM | {"material": {"data": "rates", "law": "hartman_schijve"}, "critical_size": 4}
    assert "extrapolated_rates" in raised(run(keys, rates=data, loads=history))


def test_a_toughness_is_in_the_study_s_unit_and_the_law_in_its_own(run):
    metric = run({"material": THRESHOLD | {"threshold": 1, "toughness": 20}})
    units = PANEL["units"] | {"toughness": "MPa√mm"}
    mixed = run(
        {"material": THRESHOLD | {"threshold": 1, "toughness": 20 * 1000**0.5}, "units": units}
    )
    for quantity in ("life", "critical_size"):
        assert mixed.value(quantity) == pytest.approx(metric.value(quantity))


def test_a_crack_that_stops_is_a_result_with_a_question(run):
    result = run({"material": THRESHOLD | {"threshold": 9}})
    assert result.value("life") == math.inf and result.check(10) == []
    assert "never becomes critical" in result.section().answer and "crack_stops" in raised(result)
    with pytest.raises(AirlifeError, match="does not grow"):
        hand_over(result.outcome)


@pytest.mark.parametrize(
    ("name", "keys"),
    [
        ("fails_before_critical_size", {"material": WALKER | {"toughness": 15}}),
        ("geometry_ends_life", {"critical_size": 60}),
        ("implausible_growth_rate", {"material": WALKER | {"rate_unit": "mm/cycle"}}),
        ("implausible_toughness", {"material": STRONG | {"toughness": 1100}}),
        ("sensitive_to_loads", {"material": THRESHOLD | {"threshold": 5.6}}),
        ("small_initial_crack", {"initial_size": 0.1}),
        (
            "geometry_out_of_range",
            {"geometry": {"shape": "hole", "width": 100, "hole_diameter": 52}},
        ),
        ("implausible_geometry_factor", {"geometry": {"shape": "constant", "factor": 0.03}}),
        ("calibration_contradicts", {"calibration": [5000]}),
        ("few_passes", SPECTRUM | {"material": WALKER | {"coefficient": 1e-7}}),
        ("growth_scatter_barely_known", FITTED),
    ],
)
def test_a_doubt_is_named(run, name, keys):
    assert name in raised(run(keys, loads=HISTORY, rates=simulated(ratios=(0.1,), specimens=2)))


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"material": WALKER | {"rate_unit": None}}, "state the unit of the coefficient"),
        ({"material": WALKER | {"intensity_unit": None}}, "state the unit of K"),
        ({"material": WALKER | {"rate_unit": "m"}}, "not a length a cycle"),
        ({"material": WALKER | {"threshold": 2}}, "the law walker has no threshold"),
        ({"material": WALKER | {"toughness": 3}}, "already critical: it would fracture"),
        ({"units": {"length": "mm"}}, "state the units"),
        ({"geometry": {"shape": "hole", "width": 50}}, "needs hole_diameter"),
        ({"geometry": {"shape": "compact", "width": 50, "thickness": 9}}, "loaded by a force"),
        ({"geometry": {"shape": "surface_crack", "width": 50, "thickness": 2}}, "already through"),
        ({"geometry": {"shape": "table", "table": [[1, 1], [30, 2]]}}, "needs form"),
        ({"loading": {"max_stress": 80}}, "give stress_ratio"),
        ({"loading": PANEL["loading"] | {"flights": 5}}, "life in cycles"),
        ({"retardation": "willenborg"}, "give material.yield_strength"),
        ({"retardation": "wheeler", "material": STRONG}, "no usual exponent"),
        ({"critical_size": None}, "nothing ends the life"),
        ({"critical_size": 1}, "above initial_size"),
        ({"initial_depth": 1}, "only a surface or corner crack has a depth"),
        ({"models": ["paris"]}, "choose among fits"),
        ({"calibration": [1e5], "model_error": 0}, "nothing to calibrate"),
    ],
)
def test_bad_input_is_refused_with_its_cause(run, keys, message):
    with pytest.raises(AirlifeError, match=message):
        run(keys)


@pytest.mark.parametrize("runout", [[0, 0, 0], [0, 1, 1]])
def test_the_material_s_scatter_does_not_hide_a_wider_one_in_the_part_s_tests(run, runout):
    lives = [100_000, 200_000, 300_000]
    part = Data("lives", {"life": lives, "runout": runout}, {"life": "cycles"})
    keys, data = FITTED | {"calibration": "part"}, simulated(specimens=10, scatter=0.05)
    result = run(keys, rates=data, part=part)
    assert result.value("log_life_sd") == pytest.approx(np.log(lives).std(ddof=1))
    assert result.value("life_bound") < min(lives)
    assert "uses their scatter" in raised(result)["calibration_scatters_widely"]
    stated = run({"material": WALKER | {"log_rate_sd": 0.07}, "calibration": "part"}, part=part)
    assert "still uses the given" in raised(stated)["calibration_scatters_widely"]


def test_a_critical_size_beyond_a_formula_s_range_is_named_however_little_life_is_there(run):
    hole = {"shape": "hole", "width": 100, "hole_diameter": 6, "cracks": 2}
    result = run({"geometry": hole, "critical_size": 44})
    assert 0 < result.value("share_outside_geometry") < 0.001
    assert "under 0.1%" in raised(result)["geometry_out_of_range"]


def test_the_constants_of_the_law_have_their_effects(run):
    assert run().value("life_factor", "ratio_exponent") == pytest.approx(0.9**-0.15)
    low, high = (run({"material": THRESHOLD | {"threshold": each}}) for each in (4, 4.4))
    change = high.value("life") / low.value("life")
    assert low.value("life_factor", "threshold") == pytest.approx(change)


@pytest.mark.parametrize(
    "geometry",
    [
        {"shape": "constant", "factor": 1.1},
        {"shape": "table", "form": "factor", "table": [[1, 3], [4, 0.8], [30, 1]]},
        {"shape": "edge_crack", "width": 100},
        {"shape": "hole", "width": 100, "hole_diameter": 8, "pin_share": 0.5},
        {"shape": "surface_crack", "width": 100, "thickness": 5},
    ],
    ids=lambda geometry: geometry["shape"],
)
def test_each_shape_has_a_report_and_passes_its_check(run, geometry):
    material = STRONG | {"toughness": 60, "coefficient": 1e-9}
    result = run({"geometry": geometry, "material": material})
    assert "The toughness is 60 MPa√m." in result.section().assumptions
    assert {each.outcome for each in judge([result.check(100_000)])} == {"agrees"}


def test_a_table_of_k_over_stress_is_not_taken_for_factors(run):
    sizes = np.linspace(0, 25, 251)
    table = {"shape": "table", "table": np.array([sizes, (np.pi * sizes) ** 0.5]).T.tolist()}
    exact = run({"geometry": {"shape": "constant", "factor": 1}}).value("life")
    result = run({"geometry": table | {"form": "k_over_stress"}})
    assert result.value("life") == pytest.approx(exact, rel=1e-3)
    with pytest.raises(AirlifeError, match="holds K / stress"):
        run({"geometry": table | {"form": "factor"}})


def test_calibrating_a_retarded_life_leaves_the_unretarded_one_alone(run):
    keys = SPECTRUM | {"material": STRONG, "initial_size": 10}
    free = run(keys, loads=HISTORY).value("life")
    result = run(keys | {"retardation": "willenborg", "calibration": [free]}, loads=HISTORY)
    assert result.value("calibration_factor") < 0.7
    assert result.value("unretarded_life") == pytest.approx(free)
    assert "without retardation or calibration" in result.section().answer
