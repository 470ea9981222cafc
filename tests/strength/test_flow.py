"""The answer at a tested length, by the flow of CMH-17 and the rival laws."""

import numpy as np
import pytest
from scipy import stats

from airlife.core.verdicts import judge
from airlife.strength import basis_values
from tests.stats.handbook import assert_equations_hold, example
from tests.strength.studies import LENGTHS, STRENGTHS, study
from tests.support import reference_file, run_study


@pytest.mark.parametrize(
    ("condition", "answer", "method", "released", "warning"),
    [
        ("ETW", (13.0, 37.9), "nonparametric", (36.1, 61.5), "no_distribution_fits"),
        ("ETW2", (34.6, 63.2), "ANOVA of batches", (64.5, 82.7), "unlike_groups"),
    ],
)
def test_the_answer_is_the_handbooks(tmp_path, condition, answer, method, released, warning):
    coupons = example(1)[condition]
    run = study(tmp_path, {"strength": coupons.strengths, "group": coupons.batch}, models=["lw"])
    found = [run.value("a_basis"), run.value("b_basis")]
    assert found == pytest.approx(answer, abs=0.05)
    assert f"({method})" in run.section().answer and warning in run.warnings()
    assert run.value("groups_differ") == (condition == "ETW2")
    law = "normal" if condition == "ETW" else "weibull"
    assert [run.value("a_basis", law), run.value("b_basis", law)] == pytest.approx(
        released, abs=0.1
    )
    assert_equations_hold(run.section(), found)


def test_the_check_shows_that_anova_of_three_batches_lacks_its_confidence(tmp_path):
    coupons = example(1)["ETW2"]
    run = study(tmp_path, {"strength": coupons.strengths, "group": coupons.batch}, models=["lw"])
    assert all(0.06 < tally.failures / tally.trials < 0.10 for tally in run.check(800))
    assert "a little under 95%" in run.warnings()["unlike_groups"]
    assert "an estimate, not a value" in " ".join(run.section().assumptions)


def test_conditions_are_not_pooled_in_the_answer(tmp_path):
    dataset = {"type": "strengths", "files": reference_file("cmh17_example_8_3_11_1_1.csv")}
    run = run_study(tmp_path, {"kind": "strength", "data": "d", "models": ["lw"]}, d=dataset)
    assert [run.value("a_basis"), run.value("b_basis")] == pytest.approx([13.0, 37.9], abs=0.05)
    assert run.value("b_basis", "condition ETW2") == pytest.approx(63.2, abs=0.05)
    assert "(condition ETW)" in run.section().answer
    assert "CTD, ETD, ETW, ETW2 and RTD" in run.warnings()["mixed_conditions"]
    assert {verdict.outcome for verdict in judge([run.check(300)])} == {"agrees"}


@pytest.mark.parametrize("column", ["condition", "property"])
def test_a_prediction_that_pools_conditions_says_so(tmp_path, column):
    columns = {"length": LENGTHS[::4], "strength": STRENGTHS[::4], column: ["dry", "wet"] * 20}
    run = study(tmp_path, columns, models=["lw"], predict_lengths=[80])
    assert "since the fit pools different conditions" in run.section().answer
    assert "mixed_conditions" in run.warnings()


def test_a_distribution_that_is_named_alone_governs_unless_the_flow_gives_less(tmp_path):
    tied = np.repeat([560, 580, 600, 610, 620, 630, 640], [9, 14, 6, 2, 1, 1, 1])
    run = study(tmp_path, {"strength": tied}, models=["lw"], distributions=["normal"])
    assert run.value("b_basis") == pytest.approx(547.5, abs=0.1)
    columns = {"strength": example(1)["ETW"].strengths}
    run = study(tmp_path, columns, models=["lw"], distributions=["weibull"])
    assert run.value("b_basis") == pytest.approx(37.9, abs=0.05)


@pytest.mark.parametrize("conditions", [1, 2])
def test_the_lowest_law_that_the_tests_allow_governs(tmp_path, conditions):
    plain = stats.norm(500, 20).ppf(np.arange(1, 19) / 19)
    data = {"strength": np.r_[plain, 0.8 * plain][: 18 * conditions]}
    data |= {"condition": ["dry"] * 18 + ["wet"] * 18} if conditions > 1 else {}
    run = study(tmp_path, data, models=["lw"])
    weibull, normal = (basis_values(data["strength"][-18:], law) for law in ("weibull", "normal"))
    assert (run.value("a_basis"), run.value("b_basis")) == pytest.approx(weibull)
    assert weibull.a < 0.95 * normal.a
    chosen = study(tmp_path, data, models=["lw"], distributions=["normal", "lognormal"])
    assert chosen.value("a_basis") == pytest.approx(normal.a)
    assert "lower_law_fits" in chosen.warnings().keys() - run.warnings().keys()


def test_leaving_out_the_weakest_of_bader_and_priests_fibres_hardly_lifts_the_answer(tmp_path):
    path = reference_file("bader_priest_single_fibres.csv")
    lengths, strengths = np.loadtxt(path, delimiter=",", skiprows=1).T
    ranked = np.sort(strengths[lengths == 10])
    runs = [study(tmp_path, {"strength": ranked[first:]}, models=["lw"]) for first in (0, 1)]
    assert [run.value("a_basis") for run in runs] == pytest.approx([1.319, 1.370], abs=1e-3)
    assert all(
        "Weibull distribution gives" in run.warnings()["one_specimen_matters"] for run in runs
    )


def test_an_answer_that_hangs_on_the_weakest_specimen_says_so(tmp_path):
    strengths = np.array([300, 420, 450, 470, 500, 520, 550, 590, 610])
    gain = basis_values(strengths[1:], "normal").a / basis_values(strengths, "normal").a - 1
    told = study(tmp_path, {"strength": strengths}, models=["lw"]).warnings()[
        "one_specimen_matters"
    ]
    assert f"{float(f'{100 * gain:.2g}'):g}% higher" in told


def test_a_prediction_is_not_left_above_the_tests_of_a_shorter_length(tmp_path):
    strengths = STRENGTHS * np.where(LENGTHS == 50, 0.6, 1)
    keys = {"models": ["lw"], "fit_lengths": [1, 10], "predict_lengths": [60, 50, 400]}
    run = study(tmp_path, {"length": LENGTHS, "strength": strengths}, **keys)
    assert "at 50 mm lie below" in run.warnings()["prediction_contradicted"]
    for basis in ("a_basis", "b_basis"):
        at_50, at_60, at_400 = (run.value(basis, f"predicted at {at}") for at in (50, 60, 400))
        assert at_400 < at_60 < at_50 == run.value(basis, "at 50")
    assert "may be too high" in run.section().answer


@pytest.mark.parametrize(("factor", "asked"), [(0.97, False), (0.6, True)])
def test_an_outlier_is_asked_about_only_if_no_law_explains_it(tmp_path, factor, asked):
    strengths = 900 * stats.weibull_min(20).ppf((np.arange(60) + 0.5) / 60)
    strengths[0] *= factor
    run = study(tmp_path, {"strength": strengths}, models=["lw"])
    assert run.value("outliers") and ("outliers" in run.warnings()) == asked


def test_weak_specimens_that_hide_each_other_are_asked_about(tmp_path):
    strengths = np.r_[250, 255, 260, 265, stats.norm(500, 30).ppf((np.arange(26) + 0.5) / 26)]
    run = study(tmp_path, {"strength": strengths}, models=["lw"])
    assert run.value("outliers") == 0
    assert "flags 250, 255, 260 and 265" in run.warnings()["outliers"]


def test_with_runouts_a_rejected_distribution_does_not_govern(tmp_path):
    strengths = np.r_[np.linspace(300, 310, 15), np.linspace(500, 510, 15)]
    run = study(tmp_path, {"strength": strengths, "runout": [0] * 28 + [1] * 2}, models=["lw"])
    assert "is 300 MPa (nonparametric)" in run.section().answer
