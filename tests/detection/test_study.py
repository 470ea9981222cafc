"""Whole studies: what reaches the findings, the warnings and the report."""

import math
import re
import runpy

import numpy as np
import pytest
from scipy import stats

from airlife.core.verdicts import judge
from airlife.detection.handover import hand_over
from airlife.errors import InputError
from tests.support import ROOT, reference_file, run_study

SIZE = np.geomspace(0.5, 12, 90).round(3)
SCORE = np.log(SIZE / 2) / 0.35
NOISE = np.random.default_rng(1).normal(size=90)
HIT = (SCORE + NOISE > 0).astype(int)
SIGNAL = (100 * np.exp(0.5 * (SCORE + NOISE))).round(1)
THRESHOLD = {"decision_threshold": 100}


@pytest.fixture
def study(tmp_path):
    def run(settings=None, file=None, keys=None, size=SIZE, **columns):
        rows = (
            [["size (mm)", *columns], *zip(size, *columns.values(), strict=True)] if columns else []
        )
        (tmp_path / "t.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in rows))
        data = {"type": "detection_trials", "files": file or "t.csv", "decimal": "."} | (keys or {})
        return run_study(tmp_path, {"kind": "detection", "data": "t"} | (settings or {}), t=data)

    return run


def test_plain_trials_raise_nothing_and_the_most_cautious_model_governs(study):
    run = study({"required_size": 3}, hit=HIT)
    bounds = [f.value for f in run.findings if f.quantity == "a90_95" and f.case]
    assert len(bounds) == 4 and run.value("a90_95") == max(bounds)
    assert run.warnings() == {}
    assert run.section().met is False and "3 mm is not shown" in run.section().answer
    handed = hand_over(run.outcome)
    assert (handed.unit, handed.estimate.size_at(0.9)) == ("mm", pytest.approx(run.value("a90")))


@pytest.mark.parametrize(
    "settings",
    [
        {"models": ["logit_log"]},
        {"models": ["probit_linear"], "ceiling": 0.98},
        {"models": ["log_signal_log"]},
        {"models": ["signal_linear"], "bound": "delta"},
    ],
)
def test_the_printed_equation_gives_the_finding(study, settings):
    run = study(settings | THRESHOLD, signal=SIGNAL)
    text = run.section().equations[1].worked.split(" = ")[1].replace("−", "-").replace("×", "*")
    text = re.sub(r"ln (\d+)", r"log(\1)", text.replace(",", ""))
    assert eval(text, {"exp": math.exp, "log": math.log}) == pytest.approx(run.value("a90"), 1e-4)


def test_blank_sizes_are_questioned_with_their_misses(study):
    file = reference_file("mh1823_example3_hit_miss.csv")
    run = study({"models": ["logit_log"]}, file, {"columns": {"size": "depth_in"}})
    assert "14 rows with no size, with 11 misses" in run.warnings()["blank_sizes"]
    assert run.value("a90_95") == pytest.approx(0.03733, abs=1e-5)


def test_missed_large_flaws_are_questioned_and_a_ceiling_takes_them(study):
    hit = np.where(np.isin(np.arange(90), [66, 74, 81, 88]), 0, HIT)
    run = study({"models": ["probit_log"]}, hit=hit)
    assert "ceiling: fitted" in run.warnings()["large_flaws_missed"]
    assert "large flaws were missed" in run.section().answer
    capped = study({"models": ["probit_log"], "ceiling": "fitted"}, hit=hit)
    assert 0.85 < capped.value("ceiling") < 0.95 and capped.value("a90_95") == math.inf
    assert capped.warnings().keys() == {"bound_outside_flaws"}
    assert capped.section().decision == "No a90/95" and capped.check(10) == []
    assert hand_over(capped.outcome).curves.ceiling.min() < 0.85


def test_a_large_flaw_with_no_signal_is_questioned(study):
    signal = np.where(np.arange(90) == 85, 10, SIGNAL)
    assert "large_flaws_missed" in study(THRESHOLD, signal=signal).warnings()


def test_a_bound_beyond_the_largest_flaw_is_questioned(study):
    warnings = study(size=SIZE[:46], hit=HIT[:46]).warnings()
    assert "beyond the largest flaw" in warnings["bound_outside_flaws"]
    assert "46 flaws" in warnings["few_flaws"]


def test_inspectors_are_compared_and_share_their_flaws(study):
    columns = {"hit": np.r_[HIT, SCORE + NOISE > 1.5], "inspector": np.repeat(["A", "B"], 90)}
    run = study(size=np.tile(SIZE, 2), **columns)
    assert (run.value("flaws"), run.value("looks")) == (90, 180)
    assert run.value("a50", "inspector: B") > 1.4 * run.value("a50", "inspector: A")
    assert "'B' found the least" in run.warnings()["inspectors_differ"]
    assert "flaws_matched" in run.warnings()


def test_repeats_with_no_labels_are_questioned(study):
    assert "unlabelled_repeats" in study(size=np.tile(SIZE, 2), hit=np.tile(HIT, 2)).warnings()


def test_each_inspector_may_have_a_column(study):
    columns = {"flaw": np.arange(90), "Insp 1": HIT, "Insp 2": (SCORE - NOISE > 0).astype(int)}
    run = study(keys={"layout": "wide"}, **columns)
    assert (run.value("flaws"), run.value("looks")) == (90, 180)


def test_a_signal_in_percent_stays_as_written(study):
    run = study(THRESHOLD, **{"signal (%)": SIGNAL})
    assert run.value("a90") == study(THRESHOLD, signal=SIGNAL).value("a90")


def test_a_count_stands_for_so_many_flaws(study):
    run = study(size=[1, 1, 2, 2, 4, 4], hit=[0, 1] * 3, count=[18, 2, 10, 10, 2, 18])
    assert (run.value("flaws"), run.value("a50", "logit_log")) == (60, pytest.approx(2))


def test_false_calls_are_counted_and_leave_the_curve_alone(study):
    run = study(size=np.r_[SIZE, np.zeros(50)], hit=np.r_[HIT, np.arange(50) < 4])
    assert run.value("false_call_probability") == pytest.approx(0.08)
    assert stats.binom.cdf(4, 50, run.value("false_call_upper")) == pytest.approx(0.05)
    assert run.value("a90_95") == study(hit=HIT).value("a90_95")
    assert "frequent_false_calls" in run.warnings()


def test_the_chance_of_a_false_call_is_the_tail_of_the_noise(study):
    noise = (30 * np.exp(0.5 * NOISE)).round(2)
    run = study(THRESHOLD, size=np.r_[SIZE, np.zeros(90)], signal=np.r_[SIGNAL, noise])
    tail = stats.norm.sf(np.log(100), np.log(noise).mean(), np.log(noise).std())
    assert run.value("false_call_probability") == pytest.approx(tail)


def test_blank_and_tied_signals_are_accounted_for(study):
    signal = [min(value, 500) if value > 30 else "" for value in SIGNAL]
    run = study(THRESHOLD | {"noise_floor": 30}, signal=signal, hit=HIT)
    assert "saturation: 500" in run.warnings()["unmarked_limit"]
    assert {"blank_signals", "column_unused"} <= run.warnings().keys()


@pytest.mark.parametrize("model", ["logit_log", "probit_linear"])
def test_a_ceiling_under_90_percent_has_no_bound_by_any_method(study, model):
    run = study({"ceiling": 0.85, "bound": "delta", "models": [model]}, hit=HIT)
    assert run.value("a90_95") == run.value("a90_95_wald") == math.inf
    assert "There is no a90/95" in run.warnings()["bound_outside_flaws"]


def test_the_wald_band_is_stated_beside_the_bound(study):
    run = study(file=reference_file("pod45_simulated_hit_miss.csv"))
    assert run.value("a90_95_wald", "logit_linear") == pytest.approx(0.38150, abs=1e-5)


def test_the_check_shows_that_the_delta_method_falls_short(study):
    settings, rows = THRESHOLD | {"models": ["log_signal_log"]}, slice(None, None, 3)
    default = study(settings, size=SIZE[rows], signal=SIGNAL[rows])
    delta = study(settings | {"bound": "delta"}, size=SIZE[rows], signal=SIGNAL[rows])
    assert default.value("a90_95_delta") == delta.value("a90_95") < default.value("a90_95")
    outcomes = [judge([run.check(3000)])[0].outcome for run in (default, delta)]
    assert outcomes == ["agrees", "disagrees"] and "optimistic_bound" in delta.warnings()


@pytest.mark.parametrize(
    ("settings", "columns", "message"),
    [
        ({}, {"signal": SIGNAL}, "add 'decision_threshold'"),
        (THRESHOLD, {"hit": HIT}, "no signal column"),
        ({"decision_threshold": 1e6}, {"signal": SIGNAL}, "no signal .* is above"),
        ({}, {"inspector": ["A"] * 90}, "neither a hit nor a signal"),
        (THRESHOLD, {"signal": ["", *SIGNAL[1:]]}, "row 2: the signal is blank"),
        ({}, {"hit": HIT, "flaw": ["F1"] * 90}, "row 3: flaw 'F1' has size"),
        (THRESHOLD | {"noise_floor": 200}, {"signal": SIGNAL}, "from 'noise_floor' up"),
        (THRESHOLD | {"models": ["logit_log", "signal_log"]}, {"hit": HIT}, "two studies"),
        ({"models": ["logit_log"], "governing": "probit_log"}, {"hit": HIT}, "add it to 'models'"),
        ({"ceiling": 97}, {"hit": HIT}, "ceiling: should be less than or equal to 1"),
        ({"ceiling": "fit"}, {"hit": HIT}, "ceiling: should be 'fitted'"),
    ],
)
def test_bad_input_is_named(study, settings, columns, message):
    with pytest.raises(InputError, match=message):
        study(settings, **columns)


def test_the_example_runs_from_raw_files_to_a_due_list(tmp_path):
    files = {
        "detection_trials": "simulated_detection_trials.csv",
        "crack_growth": "simulated_joint_cracks.csv",
        "aircraft": "simulated_joint_fleet.csv",
    }
    datasets = {name: {"type": name, "files": ROOT / "data" / file} for name, file in files.items()}
    plan = {
        "kind": "inspection",
        "data": "crack_growth",
        "aircraft": "aircraft",
        "detection": {"study": "pod"},
        "governing": "exponential",
        "scatter": {"log_rate_sd": 0.25},
        "detectable_size": 1,
        "critical_size": 20,
        "service_life": 40_000,
        "spacing": "programme",
        "failure_probability": 0.01,
    }
    source = {"pod": {"kind": "detection", "data": "detection_trials"}}
    run = run_study(tmp_path, plan, source, **datasets)
    assert run.value("due", "SIM-10") == run.value("threshold") < 40_000
    assert 0 < run.value("added_risk", "detection") < run.value("risk_at_estimate") < 0.01


def test_the_shipped_trials_are_what_their_script_writes():
    script = runpy.run_path(str(ROOT / "data/simulate_detection.py"))
    for name, table in (("trials", "hit_miss_table"), ("signals", "signal_table")):
        assert script[table]() == (ROOT / f"data/simulated_detection_{name}.csv").read_text()
    script = runpy.run_path(str(ROOT / "data/simulate_lap_joint.py"))
    for name, table in (("cracks", "crack_table"), ("fleet", "fleet_table")):
        assert script[table]() == (ROOT / f"data/simulated_joint_{name}.csv").read_text()


def test_signals_that_tie_only_by_rounding_are_no_limit(study):
    signal = (SIGNAL / 30).round()
    assert np.sum(signal == signal.min()) == 3
    assert "unmarked_limit" not in study({"decision_threshold": 3.3}, signal=signal).warnings()
