"""Whole studies: the plan, its check, its report and its warnings."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

from airlife.core.verdicts import judge
from airlife.errors import InputError
from airlife.inspection import plan_inspections, schedule_risk
from benchmarks import inspection_backtest as backtest
from tests.inspection.cracks import (
    EXACT,
    GROWTH,
    QUESTION,
    STUDY,
    TWO_GROWTH,
    TWO_SIZES,
    closed_form,
)
from tests.inspection.studies import AIRLINE, FROM_CURVES, LIMITED, curves, from_curves
from tests.support import ROOT, reference_file, run_study


def outcomes(run, trials=60_000):
    return [verdict.outcome for verdict in judge([run.check(trials)])]


def times_of(run):
    return [run.value("inspection_time", str(i + 1)) for i in range(int(run.value("inspections")))]


def test_a_study_states_its_plan(tmp_path):
    run = run_study(tmp_path, STUDY | {"failure_probability": "1e-3", "units": {"time": "flights"}})
    assert (run.value("accepted"), run.value("inspections")) == (1, 11)
    assert run.value("risk_at_estimate") == pytest.approx(closed_form(times_of(run)).sum())
    assert run.value("risk_at_estimate") < run.value("design_risk") < run.value("worst_case_risk")
    assert run.value("inspections", "trusting the estimate") == 10
    assert run.value("worst_case_risk", "trusting the estimate") > 1e-3
    assert run.value("risk_at_estimate", "larger_size") > run.value("risk_at_estimate")
    assert run.section().answer.startswith("Inspect 11 times, first at 3,333 and then every 3,333 ")


@pytest.mark.parametrize(
    "keys",
    [
        {"spacing": "optimal", "fleet_size": 3, "after_first_crack": "halve_intervals"},
        {"spacing": "equal_risk", "detection": 0.97, "max_inspections": 9},
        {"first_inspection": "safe_life", "detection": {"median_size": 15, "log_sd": 0.5}},
        {"first_inspection": 9000, "fleet_size": 5, "after_first_crack": "modify_fleet"},
        {"growth": GROWTH | {"tests": 6, "scatter_estimated": True}, "min_life_ratio": 0.5},
        {"growth": GROWTH | {"initial_size": 25.0, "log_rate_mean": -10.3}},
        {"growth": TWO_GROWTH, **TWO_SIZES, "spacing": "optimal", "max_inspections": 3},
        {"in_service": {"age": 12_000}, "past_inspections": [11_000], "detection": 0.95},
        {
            "in_service": {"age": 15_000, "found_crack_size": 25},
            "fleet_size": 4,
            "spacing": "optimal",
        },
    ],
)
def test_the_independent_check_confirms_the_worst_case(tmp_path, keys):
    run = run_study(tmp_path, LIMITED | keys)
    assert 0.0097 < max(run.value("design_risk"), run.value("worst_case_risk")) <= 0.01
    at_estimate, worst_case = outcomes(run)
    assert at_estimate != "disagrees"
    assert worst_case == "agrees"


def test_the_independent_check_catches_a_wrong_claim(tmp_path):
    run = run_study(tmp_path, LIMITED)
    decision = run.outcome.decision
    wrong = replace(decision.plan, worst=replace(decision.plan.worst, loss=0.007))
    run.outcome = replace(run.outcome, decision=replace(decision, plan=wrong))
    assert outcomes(run)[1] == "disagrees"


def test_a_limit_out_of_reach_is_a_redesign_with_the_best_risk(tmp_path):
    run = run_study(tmp_path, LIMITED | {"max_inspections": 2})
    assert run.value("accepted") == 0
    assert run.value("risk_at_estimate") == pytest.approx(0.338057, abs=1e-6)
    assert run.value("best_worst_case_risk") > 0.2
    assert run.section().answer.startswith("Redesign")


def test_nothing_of_a_rejected_design_looks_approved(tmp_path):
    keys = {"max_inspections": 6, "airline": AIRLINE | {"design_intensity": 1e-5}}
    run = run_study(tmp_path, STUDY | keys | {"failure_probability": 1e-4})
    assert run.outcome.decision.airline.plan.accepted
    assert run.value("accepted") == run.value("accepted", "airline") == 0
    assert {f.quantity for f in run.findings if f.quantity.endswith("inspection_time")} == {
        "rejected_inspection_time",
        "rejected_airline_inspection_time",
    }
    section = run.section()
    assert "(equal intervals) keeps the limit of 0.0001 in the worst case" in section.answer
    assert "The guarantee" not in str(section.result)
    assert "no count here may be flown" in str(section.result)


def test_sentences_read_well_without_units(tmp_path):
    section = run_study(tmp_path, LIMITED).section()
    assert "not stated" not in section.answer + section.question
    assert any("units.time" in assumption for assumption in section.assumptions)


def test_a_short_life_is_a_redesign(tmp_path):
    run = run_study(tmp_path, LIMITED | {"min_life_ratio": 1})
    assert run.value("accepted") == 0
    assert "median life" in run.section().answer


@pytest.mark.parametrize("times", [[], [12_000, 20_000, 30_000]])
def test_given_times_are_assessed(tmp_path, times):
    run = run_study(tmp_path, STUDY | {"times": times})
    assert times_of(run) == times
    assert run.value("risk_at_estimate") == pytest.approx(closed_form(times).sum())
    assert run.value("worst_case_risk") == pytest.approx(run.value("risk_at_estimate"))
    assert run.value("accepted") == 1
    assert run_study(tmp_path, LIMITED | {"times": times}).value("accepted") == 0
    assert "not an approval" in run.section().answer


def test_an_early_crack_in_service_tightens_the_plan(tmp_path):
    fleet = LIMITED | {"fleet_size": 5, "max_inspections": 20}
    found = run_study(tmp_path, fleet | {"in_service": {"age": 9000, "found_crack_size": 40}})
    sound = {"in_service": {"age": 9000}, "past_inspections": [9000]}
    unaware = run_study(tmp_path, fleet | {"fleet_size": 4} | sound)
    assert found.value("updated_median_life", "exponential") < found.value(
        "median_life", "exponential"
    )
    assert found.value("inspections") >= unaware.value("inspections")
    assert found.value("risk_at_estimate") == pytest.approx(
        1 - (1 - found.value("ends_failed", "1")) ** 4
    )
    assert min(times_of(found)) > 9000
    assert "moves the median life" in found.section().result[0].text


@pytest.mark.parametrize("limit", [1e-5, 1e-8])
def test_an_airline_takes_the_larger_of_its_two_counts(tmp_path, limit):
    keys = {"airline": AIRLINE | {"failure_intensity": limit}, "max_inspections": 16}
    run = run_study(tmp_path, LIMITED | keys)
    counts = [run.value(f"inspections_for_{aim}", "airline") for aim in ("gain", "intensity")]
    assert (counts[0] > counts[1]) == (limit == 1e-5)
    assert run.value("inspections", "airline") == max(counts)
    assert run.value("worst_case_intensity", "airline") <= limit
    assert sum(
        f.value for f in run.findings if f.quantity == "stationary_probability"
    ) == pytest.approx(1)
    assert "airline" in "".join(run.section().figure_files())


@pytest.mark.parametrize("keys", [{}, {"spacing": "programme", "detection": 0.9}])
def test_the_airlines_intensity_is_simulated(tmp_path, keys):
    run = run_study(tmp_path, LIMITED | keys | {"airline": AIRLINE | {"failure_intensity": 3e-6}})
    assert outcomes(run, 800_000)[-2:] == ["agrees", "agrees"]
    decision = run.outcome.decision
    plan = decision.airline.plan
    wrong = replace(plan, times=plan.times[1::2], worst=replace(plan.worst, loss=1e-6))
    decision = replace(decision, airline=replace(decision.airline, plan=wrong))
    run.outcome = replace(run.outcome, decision=decision)
    assert outcomes(run)[-2:] == ["disagrees", "disagrees"]


def test_the_worked_equations_reproduce_the_findings(tmp_path):
    run = run_study(tmp_path, LIMITED | {"spacing": "optimal", "fleet_size": 3})
    section = run.section()
    results = {each.step: each.worked.split(" = ")[-1] for each in section.equations}
    for step, key in {
        "Risk of one aircraft in the first interval": ("interval_risk", "1"),
        "Risk of the fleet": ("risk_at_estimate",),
    }.items():
        assert float(results[step].replace("−", "-")) == pytest.approx(run.value(*key), rel=5e-3)
    assert section.met
    assert section.decision.startswith(f"{run.value('inspections'):.0f} inspections from")


def test_a_plan_shows_itself_in_a_notebook():
    plan = plan_inspections(
        GROWTH, **QUESTION, spacing="programme", design_risk=0.01, max_inspections=10
    )
    assert f"by the threshold, {plan.threshold:,.0f}" in str(plan)
    assert plan.plot().axes


def test_a_model_that_overstates_the_window_governs_only_by_name_and_loudly(tmp_path):
    run = from_curves(tmp_path, curves(8))
    assert run.value("governs", "exponential") == 0
    assert "disagrees" not in outcomes(run)
    assert "degrees of freedom" in str(run.section().result)
    named = from_curves(tmp_path, curves(8), governing="exponential")
    assert "UNSAFE" in named.section().answer
    assert "overstates the window" in named.warnings()["window_overstated"]
    assert "window_overstated" not in run.warnings()


def test_model_is_the_older_spelling_of_governing(tmp_path):
    keys = {"scatter": {"log_rate_sd": 0.2}}
    run = from_curves(tmp_path, curves(3), model="exponential", **keys)
    assert run.value("governs", "exponential") == 1
    keys |= QUESTION | {"critical_size": 50, "design_risk": 0.01, "max_inspections": 4}
    plan = plan_inspections(curves(3), model="exponential", **keys)
    assert plan == plan_inspections(curves(3), governing="exponential", **keys)
    assert plan.governing == plan.model == "exponential"
    with pytest.raises(InputError, match="remove 'model'"):
        plan_inspections(curves(3), model="direct", governing="direct", **keys)


@pytest.mark.parametrize(
    ("keys", "names"),
    [
        ({}, {"little_margin"}),
        ({"failure_probability": 1e-3}, set()),
        ({"times": [10_100], "check_interval": 1000}, {"times_rounded"}),
        ({"times": [10_000], "check_interval": 1000}, set()),
        ({"spacing": "optimal", "max_inspections": 5}, set()),
        (
            {"spacing": "optimal", "max_inspections": 5, "window_margin": 0},
            {"sensitive_to_detectable_size", "little_margin"},
        ),
        ({"detectable_size": 0.1}, {"detectable_from_start", "little_margin"}),
    ],
)
def test_warnings_appear_only_where_they_apply(tmp_path, keys, names):
    assert run_study(tmp_path, LIMITED | keys).warnings().keys() == {"growth_law_unchecked", *names}


def test_searched_findings_state_small_errors(tmp_path):
    run = run_study(tmp_path, STUDY | EXACT | {"spacing": "optimal", "failure_probability": 1e-3})
    for key in [
        ("inspection_time", "1"),
        ("risk_at_estimate",),
        ("design_risk",),
        ("worst_case_risk",),
    ]:
        assert 0 < run.finding(*key).error < 0.01 * run.value(*key), key


def test_a_fleet_too_old_to_simulate_gives_no_trials(tmp_path):
    old = {"growth": GROWTH | {"log_rate_mean": -7.5}, "in_service": {"age": 35_000}}
    at_estimate, _ = run_study(tmp_path, STUDY | old | {"times": [37_000]}).check(100)
    assert (at_estimate.trials, at_estimate.unanswered) == (0, 100)


def test_the_stored_windows_are_the_kaplan_meier_midpoints(tmp_path):
    short = curves(1, end=21.0)
    run = from_curves(tmp_path, [*short, *curves(4)], scatter={"log_rate_sd": 0.2})
    stored = run.section().numbers()["observed_windows"].columns
    assert stored["probability"] == pytest.approx([1 / 8, 3 / 8, 5 / 8, 7 / 8])
    windows = run.outcome.estimates.passages.window
    assert stored["window"].tolist() == [windows[int(name)] for name in stored["specimen"]]


@pytest.mark.parametrize("dtype", ["float64", "Float64"])
def test_the_library_takes_series(dtype):
    def series(values):
        return pd.Series(values, index=np.arange(len(values))[::-1] + 7, dtype=dtype)

    keys = QUESTION | {"critical_size": 50, "scatter": {"log_rate_sd": 0.2}}
    times, tested = [15_000, 30_000], [tuple(map(series, curve)) for curve in curves(3)]
    assert schedule_risk(tested, series(times), **keys) == schedule_risk(curves(3), times, **keys)
    plan = plan_inspections(pd.Series(GROWTH, dtype=dtype), times=series(times), **QUESTION)
    assert plan.risk_at_estimate == pytest.approx(closed_form(times).sum())
    with pytest.raises(InputError, match="times"):
        schedule_risk(GROWTH, series([15_000, None]), **QUESTION)


@pytest.mark.parametrize(
    ("fastest", "questions"),
    [(1.1, set()), (2.2, {"scatter_contradicted", "tested_crack_missed"})],
)
def test_the_tested_cracks_may_contradict_the_plan(tmp_path, fastest, questions):
    rates = 1.5e-4 * np.array([0.9, 0.95, 1, 1, 1.05, 1.08, fastest])
    rows = [f"c{index},-1.25,{rate}" for index, rate in enumerate(rates)]
    (tmp_path / "c.csv").write_text("\n".join(["specimen,log_initial_size,rate", *rows]) + "\n")
    keys = QUESTION | EXACT | {"scatter": {"log_rate_sd": 0.1}, "failure_probability": 1e-3}
    keys |= {"first_inspection": 20_000}
    run = run_study(
        tmp_path, FROM_CURVES | keys, cracks={"type": "crack_parameters", "files": "c.csv"}
    )
    assert run.warnings().keys() & {"scatter_contradicted", "tested_crack_missed"} == questions


def test_one_crack_needs_a_given_scatter(tmp_path):
    with pytest.raises(InputError, match=r"one crack.*scatter"):
        from_curves(tmp_path, curves(1))
    run = from_curves(tmp_path, curves(1), scatter={"log_rate_sd": 0.2})
    assert run.value("log_window_sd", "direct") == 0.2
    assert "no log_growth_sd" in run.outcome.estimates.models.unfitted["exponential_two_parameter"]


def test_cracks_that_all_stop_short_are_extrapolated_with_a_warning(tmp_path):
    run = from_curves(tmp_path, curves(2, end=30.0))
    assert "too few cracks" in run.outcome.estimates.models.unfitted["direct"]
    assert "extrapolated" in run.warnings()["window_extrapolated"]


def test_fitted_crack_parameters_run(tmp_path):
    cracks = {"type": "crack_parameters", "files": ROOT / "data/airframe_cracks.csv"}
    keys = TWO_SIZES | {"service_life": 40_000, "max_inspections": 5}
    run = run_study(tmp_path, FROM_CURVES | keys, cracks=cracks | {"units": {"rate": "1/flights"}})
    assert run.value("log_window_sd", "exponential") == pytest.approx(0.155129, abs=1e-6)
    assert run.finding("inspection_time", "1").unit == "flights"


def test_a_plan_from_five_real_cracks_serves_the_other_63():
    cracks = backtest.read_curves(reference_file("virkler_crack_growth.csv"))
    tested, flown = cracks[::14], [c for i, c in enumerate(cracks) if i % 14]
    assert backtest.misses(flown, np.array(backtest.planned(tested).times)) == 0
    overstated = backtest.planned(tested, governing="exponential")
    assert backtest.misses(flown, np.array(overstated.times)) > 10


def test_real_censored_cracks_run(tmp_path):
    file = reference_file("hudak_alloy_a_crack_growth.csv")
    cracks = {"type": "crack_growth", "files": file, "columns": {"crack_length": "crack_length_mm"}}
    keys = {"detectable_size": 30, "critical_size": 40.64, "service_life": 120_000}
    run = run_study(tmp_path, FROM_CURVES | keys, cracks=cracks)
    assert (run.value("governs", "direct"), run.value("tests", "direct")) == (1, 12)
    assert run.value("accepted") == 1
