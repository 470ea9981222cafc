"""Whole studies that fit their law and its scatter to a material's tests."""

import math

import numpy as np
import pytest
from scipy import integrate, stats

from airlife import AirlifeError
from airlife.crack_growth import crack_life, stress_intensity
from airlife.crack_growth.handover import hand_over
from tests.crack_growth.examples import PANEL, WALKER
from tests.crack_growth.studies import FITTED, LIFE, raised, simulated
from tests.kinds.example import Data
from tests.support import reference_file, run_study


def test_the_specimen_is_the_unit_of_scatter_and_the_bound_is_student_s(run):
    data = simulated(ratios=(0.1,), specimens=5, noise=0, scatter=0.2)
    logs = -np.log(np.array(data.columns["rate"][::12]) / (1e-10 * (3 / 0.9**0.5) ** 3))
    result = run(FITTED | {"model_error": 0}, rates=data)
    scatter = logs.std(ddof=1)
    assert result.value("life") == pytest.approx(LIFE * math.exp(logs.mean()), rel=1e-4)
    assert result.value("log_life_sd") == pytest.approx(scatter, rel=1e-6)
    margin = stats.t.ppf(0.01, 4) * scatter * math.sqrt(1 + 1 / 5)
    assert result.value("life_bound") == pytest.approx(result.value("life") * math.exp(margin))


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


@pytest.mark.parametrize(("stated", "asked"), [(0.3, False), (0.1, True)])
def test_a_stated_scatter_is_held_to_the_specimens(run, stated, asked):
    keys = FITTED | {"material": {"data": "rates", "log_rate_sd": stated}}
    result = run(keys, rates=simulated(specimens=6, scatter=0.3))
    assert ("scatter_contradicted" in raised(result)) == asked
