"""The bundle tests give the allowables at their own length, and a model carries them to others."""

import re
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from airlife import InputError
from airlife.bundle import fit_bundle
from airlife.core.verdicts import judge
from airlife.strength import basis_values
from tests.bundle.test_study import RANDOMISED, TABLE_3_5, TESTED, strips, written
from tests.stats.handbook import assert_equations_hold
from tests.strength.test_allowables import conditional_bound_by_brute_force
from tests.support import run_study

CARBON = {"location": 7.883, "scale": 0.182, "unit": "MPa", "length": 20}
TOW = {"kind": "bundle", "fibres": 1000, "fibre": CARBON, "data": "t", "models": ["daniels"]}
SCORES = stats.norm.ppf((np.arange(29) + 0.5) / 29)
SAMPLE = 1.58 + 0.13 * SCORES / SCORES.std(ddof=1)


def tolerance_bounds(count, mean, sd):
    shifts = stats.norm.ppf([0.99, 0.9]) * count**0.5
    return mean - sd * stats.nct.ppf(0.95, count - 1, shifts) / count**0.5


def specimens(folder):
    return written(
        folder, units={"length": "mm", "strength": "GPa"}, length=[100] * 29, strength=SAMPLE
    )


def summary(folder, length=(100,), count=(29,), mean=(1.58,), sd=(0.13,)):
    columns = {"length": length, "count": count, "mean": mean, "sd": sd}
    return written(folder, TABLE_3_5["type"], TABLE_3_5["units"], **columns) | {"decimal": "."}


def pair(run, case=""):
    return np.array([run.value("a_basis", case), run.value("b_basis", case)])


@pytest.mark.parametrize("tests", [specimens, summary])
def test_the_tests_govern_at_their_own_length(tmp_path, tests):
    run = run_study(tmp_path, TOW | {"distributions": ["normal"]}, t=tests(tmp_path))
    assert pair(run) == pytest.approx(tolerance_bounds(29, 1.58, 0.13))
    assert pair(run) == pytest.approx([1.18, 1.35], abs=0.005)
    assert "tests_alone" in run.warnings()
    assert_equations_hold(replace(run.section(), equations=run.section().equations[-2:]), pair(run))


@pytest.mark.parametrize(
    ("tests", "defects", "link", "flaws"),
    [
        ({"strengths": 1000 * SAMPLE}, 0.6826, 0.1, 0.002525),
        ({"means": [1580], "sds": [130], "counts": [29]}, 0.6302, 57.8, 0.009447),
    ],
    ids=["seven times their scatter", "their scatter from flaws too rare to be among them"],
)
def test_a_model_whose_scatter_is_not_that_of_the_tests_is_rejected(tests, defects, link, flaws):
    keys = {"chain": "a1", "defect_chance": defects, "link_length": link, "flaw_chance": flaws}
    fit = fit_bundle(
        1000,
        location=7.883,
        scale=0.182,
        gauge_length=20,
        lengths=100,
        link="markov_b",
        **keys,
        **tests,
    )
    assert fit.scatter_p_value < 1e-6 < 0.01 < fit.adequacy_p_value


def test_the_test_of_scatter_seldom_rejects_a_true_model():
    samples = strips(20 * 300, defect_chance=0.1).reshape(300, 20)
    keys = {"location": 6.55, "scale": 0.132, "defect_chance": 0.1}
    p_values = np.array([fit_bundle(10, strengths=x, **keys).scatter_p_value for x in samples])
    assert np.mean(p_values < 0.01) < 0.025 and 0.13 < np.mean(p_values < 0.2) < 0.27


def test_with_no_model_a_shorter_length_takes_the_next_longer_tests(tmp_path):
    run = run_study(tmp_path, TOW | {"length": 50}, t=TABLE_3_5)
    assert pair(run) == pytest.approx(tolerance_bounds(29, 1.58, 0.13))


def test_with_no_model_the_fibre_carries_the_tests_to_what_was_measured(tmp_path):
    run = run_study(tmp_path, TOW | {"length": 200}, t=summary(tmp_path))
    assert pair(run) == pytest.approx(tolerance_bounds(29, 1.58, 0.13) * 2**-0.182)
    assert pair(run) == pytest.approx(tolerance_bounds(27, 1.38, 0.11), abs=0.012)
    assert "harsher of the fibre's size effect" in run.warnings()["no_supported_model"]
    assert_equations_hold(replace(run.section(), equations=run.section().equations[-2:]), pair(run))


@pytest.mark.parametrize("ratio", [1.001, 4, 100])
def test_the_weakest_link_gives_the_exact_bound_of_a_chain(tmp_path, ratio):
    strengths = 1.7 * stats.weibull_min(4).ppf((np.arange(30) + 0.5) / 30)
    units = {"length": "mm", "strength": "GPa"}
    tests = written(tmp_path, units=units, length=[100] * 30, strength=strengths)
    keys = {"length": 100 * ratio, "distributions": ["weibull"]}
    run = run_study(tmp_path, TOW | keys, t=tests)
    sample = stats.gumbel_l, np.log(strengths), strengths < 0
    shares = 1 - np.array([0.99, 0.9]) ** (1 / ratio)
    exact = np.exp([conditional_bound_by_brute_force(*sample, share) for share in shares])
    assert pair(run) == pytest.approx(exact, rel=0.02)
    assert_equations_hold(replace(run.section(), equations=run.section().equations[-2:]), pair(run))


@pytest.mark.parametrize("length", [5, 80])
def test_one_length_confirms_no_size_effect_unless_a_model_is_named(tmp_path, length):
    tests = written(tmp_path, length=[20] * 30, strength=strips(30, defect_chance=0.2))
    run, named = (
        run_study(tmp_path, TESTED | {"length": length, "governing": name}, strips=tests)
        for name in (None, RANDOMISED)
    )
    own = pair(run, "tests at 20")
    assert pair(named) == pytest.approx(own * (length / 20) ** -0.132, rel=1e-3)
    assert np.all(pair(run) < pair(named)) and "no_supported_model" not in run.warnings()
    assert np.all(pair(run) == own) == (length < 20)


@pytest.mark.parametrize("length", [200, 4000])
@pytest.mark.parametrize("mean", [1.38, 0.9])
def test_a_few_tests_govern_only_if_they_contradict_the_others(tmp_path, mean, length):
    tests = summary(tmp_path, (100, 200), (29, 4), (1.58, mean), (0.13, 0.05))
    run = run_study(tmp_path, TOW | {"length": length}, t=tests)
    at, source = (200, (4, mean, 0.05)) if mean < 1 else (100, (29, 1.58, 0.13))
    assert pair(run) == pytest.approx(tolerance_bounds(*source) * (length / at) ** -0.182)


def test_daniels_carries_the_tests_by_the_size_effect_of_the_fibre(tmp_path):
    run = run_study(tmp_path, TOW | {"length": 200, "governing": "daniels"}, t=summary(tmp_path))
    assert pair(run) == pytest.approx(tolerance_bounds(29, 1.58, 0.13) * 2**-0.182)
    assert "governing_rejected" in run.warnings()
    assert_equations_hold(replace(run.section(), equations=run.section().equations[-2:]), pair(run))


def test_the_allowables_fall_with_length_and_join_up_with_the_tests(tmp_path):
    values = np.r_[strips(30, 20, defect_chance=0.1), strips(30, 80, 2, defect_chance=0.1)]
    tests = written(tmp_path, length=np.repeat([20, 80], 30), strength=values)
    models = {"free": {"defect_chance": 0.1, "length_exponent": "fit"}}
    lengths = [10, 19.99, 20, 20.01, 40, 79.9, 80, 80.1, 320]
    runs = [
        run_study(tmp_path, TESTED | {"length": at, "models": models}, strips=tests)
        for at in lengths
    ]
    found = np.array(list(map(pair, runs)))
    assert np.all(np.diff(found, axis=0) < 0)
    assert found[[1, 3, 5, 7]] == pytest.approx(found[[2, 2, 6, 6]], rel=3e-4)
    # Beyond the tests, the exponent is the least favourable that they allow.
    low, high = (runs[0].value(f"length_exponent_{end}", "free") for end in ("low", "high"))
    assert found[-1] == pytest.approx(found[6] * 4 ** (-0.132 * high), rel=1e-3)
    assert found[0] == pytest.approx(found[2] * 2 ** (0.132 * low), rel=1e-3)


@pytest.mark.parametrize("count", [8, 20])
def test_only_a_full_sample_of_shorter_bundles_caps_the_longer(tmp_path, count):
    run = run_study(
        tmp_path, TOW, t=summary(tmp_path, (20, 100), (count, 29), (1.6, 1.58), (0.2, 0.13))
    )
    assert pair(run) == pytest.approx(pair(run, "tests at 20" if count == 20 else "tests at 100"))
    assert any(" at 20 mm" in each.step for each in run.section().equations) == (count == 20)
    assert run.value("a_basis", "tests at 20") < run.value("a_basis", "tests at 100")


def test_the_lowest_law_governs_and_the_flow_stands_beside_it(tmp_path):
    run = run_study(tmp_path, TOW, t=specimens(tmp_path))
    assert pair(run) == pytest.approx(basis_values(SAMPLE, "weibull"))
    assert pair(run, "handbook flow at 100") == pytest.approx(tolerance_bounds(29, 1.58, 0.13))
    assert run.section().answer.endswith("The handbook's flow alone gives 1.179 and 1.347.")
    normal = run_study(tmp_path, TOW | {"distributions": ["normal"]}, t=specimens(tmp_path))
    assert "up to 13% less" in normal.warnings()["lower_law_fits"]


def test_a_summary_says_what_a_weibull_would_cost(tmp_path):
    weibull = 1.6 * stats.weibull_min(14).ppf(np.arange(1, 30) / 30)
    mean, sd = weibull.mean(), weibull.std(ddof=1)
    run = run_study(tmp_path, TOW, t=summary(tmp_path, mean=(mean,), sd=(sd,)))
    told = float(re.search(r"([\d.]+)% less", run.warnings()["summaries_only"])[1]) / 100
    cost = 1 - basis_values(weibull, "weibull").a / run.value("a_basis")
    assert told == pytest.approx(cost, abs=0.01)
    with pytest.raises(InputError, match="only means and deviations"):
        run_study(tmp_path, TOW | {"distributions": ["weibull"]}, t=summary(tmp_path))


@pytest.mark.parametrize(
    ("columns", "question"),
    [
        ({"strength": SAMPLE}, set()),
        ({"strength": np.minimum(SAMPLE, 1.65), "runout": 1 * (SAMPLE > 1.65)}, set()),
        ({"strength": SAMPLE, "group": np.arange(29) // 6}, {"unlike_groups"}),
        ({"strength": np.r_[0.8, 0.82, SAMPLE[2:]]}, {"outliers"}),
    ],
    ids=["plain", "runouts", "batches", "weak specimens"],
)
def test_the_same_tests_give_the_same_values_as_in_a_strength_study(tmp_path, columns, question):
    tests = written(tmp_path, units={"strength": "GPa"}, **columns)
    kinds = TOW | {"length": 100}, {"kind": "strength", "data": "t", "models": ["lw"]}
    bundle, strength = (run_study(tmp_path, settings, t=tests) for settings in kinds)
    assert pair(bundle) == pytest.approx(pair(strength), rel=1e-9)
    for run in (bundle, strength):
        assert {w.name for w in run.section().warnings if w.level == "question"} == question
    assert "disagrees" not in [verdict.outcome for verdict in judge([bundle.check(300)])]


def test_the_check_refutes_an_answer_above_that_of_the_tests(tmp_path):
    run = run_study(
        tmp_path, TESTED | {"length": 20}, strips=written(tmp_path, strength=strips(30))
    )
    decision = run.outcome.decision
    raised = {basis: replace(x, value=1.03 * x.value) for basis, x in decision.answer.items()}
    wrong = replace(run, outcome=replace(run.outcome, decision=replace(decision, answer=raised)))
    for each, outcome in ((run, "agrees"), (wrong, "disagrees")):
        assert [verdict.outcome for verdict in judge([each.check(10_000)])][2:] == [outcome] * 2
