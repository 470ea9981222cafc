"""Whole studies: fits, scatter, calibration, the handover, warnings and bad input."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from airlife import AirlifeError
from airlife.core.verdicts import judge
from airlife.crack_growth import crack_life, stress_intensity
from airlife.crack_growth.handover import hand_over
from airlife.crack_growth.model.uncertainty import log_margin, without_tests
from airlife.crack_growth.report.warnings import warnings
from tests.crack_growth.examples import PANEL, WALKER, rates
from tests.kinds.example import Data
from tests.kinds.sense import drawn
from tests.plain_words import overlong
from tests.support import reference_file, run_study

LIFE = 120_269  # of PANEL
FITTED = {"material": {"data": "rates"}, "models": ["paris", "walker"]}
HISTORY = Data("load_history", {"stress": [140.0, *[10.0, 90.0] * 40, 0.0]}, {"stress": "MPa"})
SPECTRUM = {"loading": {"spectrum": "loads", "flights": 2}}
THRESHOLD = WALKER | {"law": "hartman_schijve", "ratio_exponent": None, "toughness": 60}
STRONG = WALKER | {"yield_strength": 450}


@pytest.fixture
def run(tmp_path):
    return lambda keys={}, **datasets: drawn(PANEL | keys, **datasets).run(tmp_path)


def simulated(**keys):
    return rates(np.random.default_rng(1), **keys)


def raised(result):
    found = {each.name: each.text for each in warnings(result.outcome)}
    assert all(len(text.split()) <= 50 for text in found.values())
    return found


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


def test_the_specimen_is_the_unit_of_scatter_and_the_bound_is_student_s(run):
    data = simulated(ratios=(0.1,), specimens=5, noise=0, scatter=0.2)
    logs = -np.log(np.array(data.columns["rate"][::12]) / (1e-10 * (3 / 0.9**0.5) ** 3))
    result = run(FITTED | {"model_error": 0}, rates=data)
    scatter = logs.std(ddof=1)
    assert result.value("life") == pytest.approx(LIFE * math.exp(logs.mean()), rel=1e-4)
    assert result.value("log_life_sd") == pytest.approx(scatter, rel=1e-6)
    margin = stats.t.ppf(0.01, 4) * scatter * math.sqrt(1 + 1 / 5)
    assert result.value("life_bound") == pytest.approx(result.value("life") * math.exp(margin))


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


def test_held_out_lives_reject_a_law_that_ignores_the_ratio(run):
    data = simulated(ratios=(0, 0.3, 0.6), scatter=0.05)
    result = run(FITTED, rates=data)
    assert (result.value("rejected", "paris"), result.value("governs", "walker")) == (1, 1)
    assert result.value("life") == pytest.approx(LIFE, rel=0.06) and raised(result) == {}
    assert "governing_rejected" in raised(run(FITTED | {"governing": "paris"}, rates=data))


def test_without_labels_ratios_are_held_out_and_no_scatter_is_claimed(run):
    data = simulated(ratios=(0, 0.2, 0.4, 0.6, 0.75), specimens=1, scatter=0.02)
    del data.columns["specimen"]
    result = run(FITTED, rates=data)
    assert result.value("held_out_error", "walker") < 0.2 * result.value("held_out_error", "paris")
    assert hand_over(result.outcome).window_sds is None
    assert "stress ratios that were held out" in result.section().comparison[0].caption


def test_the_shortest_retarded_life_governs(run):
    keys = SPECTRUM | {"retardation": "willenborg", "initial_size": 10}
    keys |= {"material": {"data": "rates", "yield_strength": 450}, "models": ["paris", "forman"]}
    result = run(keys, rates=simulated(ratios=(0.1,)), loads=HISTORY)
    lives = [result.value("retarded_life", law) for law in keys["models"]]
    assert result.value("life") == min(lives) > result.value("unretarded_life")
    assert "not validated by tests" in result.warnings()["retardation_not_validated"]
    assert overlong(result.section()) == []


def test_the_share_outside_the_tests_is_that_of_the_life(run):
    result = run(FITTED, rates=simulated(ratios=(0.5,), delta=(9, 30), noise=0))
    sizes = np.linspace(2, 20, 5000)
    size = np.interp(9, stress_intensity(PANEL["geometry"], 72, sizes), sizes)
    early = crack_life(
        WALKER, PANEL["geometry"], PANEL["loading"], initial_size=2, critical_size=size
    )
    assert result.value("share_below_tested") == pytest.approx(early.life / LIFE, abs=2e-3)
    assert result.value("share_at_other_ratios") == pytest.approx(1)
    assert {"extrapolated_rates", "untested_ratios", "model_left_out"} <= result.warnings().keys()


def test_virkler_s_curves_give_their_mean_life_and_more_scatter_in_a_window(tmp_path):
    specimen, cycle = (
        {"shape": "centre_crack", "width": 152.4},
        {"max_stress": 60.35, "stress_ratio": 0.2},
    )
    keys = {"geometry": specimen, "loading": cycle, "initial_size": 9, "critical_size": 49.8}
    tests = {"data": "curves", "specimen": specimen, "loading": cycle, "law": "paris"}
    curves = {"type": "crack_growth", "files": reference_file("virkler_crack_growth.csv")}
    for reduction in ("secant", "seven_point"):
        keys["material"] = tests | {"reduction": reduction}
        result = run_study(tmp_path, PANEL | keys, curves=curves)
        assert result.value("life") == pytest.approx(256_542, rel=3e-3)
    handed = hand_over(result.outcome)
    assert handed.scatter_from(9) == pytest.approx(0.069, abs=1e-3)
    assert handed.scatter_from(30) == pytest.approx(0.130, rel=0.05)  # as the panels measure
    assert handed.tests == pytest.approx(68)


def test_curves_of_compact_specimens_at_two_loads_give_their_law(run):
    specimen, columns = {"shape": "compact", "width": 50, "thickness": 10}, {}
    cycles = {
        n: {"max_load": 6, "load_unit": "kN", "stress_ratio": r} for n, r in (("a", 0), ("b", 0.5))
    }
    for name, cycle in cycles.items():
        crack = crack_life(WALKER, specimen, cycle, initial_size=12, critical_size=40)
        own = {"specimen": [name] * 33, "time": crack.times[::4], "crack_length": crack.sizes[::4]}
        columns = {key: [*columns.get(key, ()), *np.array(own[key]).tolist()] for key in own}
    tests = {"data": "curves", "specimen": specimen, "loading": cycles["a"], "law": "walker"}
    tests |= {"specimen_loadings": {"b": cycles["b"]}, "yield_strength": 450}
    data = Data("crack_growth", columns, {"time": "cycles", "crack_length": "mm"})
    result = run({"material": tests}, curves=data)
    assert result.value("life") == pytest.approx(LIFE, rel=5e-3)
    assert "readings_left_out" in raised(result)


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


def test_units_come_from_the_header_and_are_never_guessed(tmp_path):
    rows = "".join(f"{k},{1e-7 * k**3:.6e}\n" for k in (4, 6, 9, 14, 20, 30))

    def life(header, **material):
        (tmp_path / "rates.csv").write_text(f"{header}\n{rows}", encoding="utf-8")
        keys = PANEL | {"material": {"data": "rates", "law": "paris"} | material}
        result = run_study(tmp_path, keys, rates={"type": "growth_rates", "files": "rates.csv"})
        assert "ratio_not_stated" in raised(result)
        return result.value("life")

    exact = LIFE / 0.9**1.5
    for header in (
        "ΔK (MPa√m),da/dN (mm/cycle)",
        "delta_k_mpa_sqrt_m,rate_mm_per_cycle",
        "dK [MPa sqrt(m)],dadN [mm/cyc]",
    ):
        assert life(header) == pytest.approx(exact, rel=1e-4)
    assert life("dK,da/dN", rate_unit="mm/cycle", intensity_unit="MPa√m") == pytest.approx(
        exact, rel=1e-4
    )
    with pytest.raises(AirlifeError, match="unit of delta_k is not clear"):
        life("dK,da/dN")
    with pytest.raises(AirlifeError, match="unit of rate is not clear"):
        life("dK (MPa√m),da/dN (mm/s)", rate_unit="mm/cycle")


def test_a_negative_ratio_needs_the_meaning_of_its_range(run):
    data = simulated(ratios=(-1,), noise=0, scatter=0)
    with pytest.raises(AirlifeError, match="negative_ratio_range: full or tensile"):
        run(FITTED, rates=data)
    full, tensile = (
        run(
            {"material": {"data": "rates", "law": "paris", "negative_ratio_range": each}},
            rates=data,
        )
        for each in ("full", "tensile")
    )
    assert tensile.value("life") == pytest.approx(8 * full.value("life"))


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


@pytest.mark.parametrize("sizes", [(2, 5, 10, 20), (2, 3, 4, 6, 9, 14, 20), (2, 8, 12, 16, 20)])
def test_readings_that_lie_far_apart_still_give_the_life_of_their_specimens(run, sizes):
    def slowness(a):
        return 1e7 / (72 / 0.9**0.5 * (np.pi * a / 1000 / np.cos(np.pi * a / 100)) ** 0.5) ** 3

    times = [integrate.quad(slowness, 2, size)[0] for size in sizes]
    columns = {
        "specimen": [name for name in "abc" for _ in sizes],
        "time": [pace * time for pace in (0.95, 1, 1 / 0.95) for time in times],
        "crack_length": [float(size) for size in sizes] * 3,
    }
    tests = {"data": "curves", "specimen": PANEL["geometry"], "loading": PANEL["loading"]}
    data = Data("crack_growth", columns, {"time": "cycles", "crack_length": "mm"})
    assert run({"material": tests}, curves=data).value("life") == pytest.approx(LIFE, rel=0.01)


def test_a_test_at_constant_k_max_does_not_merge_the_stress_ratios_that_it_passes(run):
    data = simulated(ratios=(0.1, 0.6), scatter=0.02)
    swept = np.arange(0.1, 0.9, 0.015)
    delta = 20 * (1 - swept)
    more = {"stress_ratio": swept, "delta_k": delta, "rate": 1e-10 * delta**3 / (1 - swept) ** 1.5}
    for name, column in (more | {"specimen": np.full(len(swept), "swept")}).items():
        data.columns[name] = [*data.columns[name], *column.tolist()]
    keys = {"material": {"data": "rates"}, "loading": {"max_stress": 100, "stress_ratio": 0.4}}
    result = run(keys, rates=data)
    exact = LIFE * (72 / 0.9**0.5 / (60 / 0.6**0.5)) ** 3
    assert result.value("unretarded_life", "walker") == pytest.approx(exact, rel=0.04)
    assert (result.value("rejected", "paris"), result.value("share_at_other_ratios")) == (1, 0)
    assert "about one Kmax" in raised(result)["model_left_out"]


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


@pytest.mark.parametrize(("stated", "asked"), [(0.3, False), (0.1, True)])
def test_a_stated_scatter_is_held_to_the_specimens(run, stated, asked):
    keys = FITTED | {"material": {"data": "rates", "log_rate_sd": stated}}
    result = run(keys, rates=simulated(specimens=6, scatter=0.3))
    assert ("scatter_contradicted" in raised(result)) == asked
