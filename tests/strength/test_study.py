import runpy
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from airlife import InputError, NoEstimateError
from airlife.content.blocks import Figure
from airlife.core.verdicts import judge
from airlife.strength import basis_values, check, fit_size_effect
from airlife.strength.model import fitting
from airlife.strength.settings import Settings
from tests.stats.handbook import assert_equations_hold
from tests.strength.examples import scale_allowables
from tests.strength.family import draw, programme, true_model
from tests.strength.studies import EXAMPLE, LENGTHS, STRENGTHS, study
from tests.support import ROOT, reference_file, run_study


def columns_of(specimens, link_length=1.0):
    return {
        "length": link_length * specimens.links,
        "strength": np.exp(specimens.values),
        "runout": specimens.runout.astype(int),
    }


def cases(run, quantity):
    return {finding.case for finding in run.findings if finding.quantity == quantity}


@pytest.fixture(scope="module")
def fibres(tmp_path_factory):
    columns = {"length": LENGTHS, "strength": STRENGTHS}
    return study(tmp_path_factory.mktemp("fibres"), columns, predict_lengths=[100, 7.5])


def test_the_example_is_what_its_script_writes():
    assert runpy.run_path(ROOT / "data/simulate_fibres.py")["table"]() == EXAMPLE.read_text()


def test_the_published_comparison_is_reproduced(tmp_path):
    path = reference_file("bader_priest_single_fibres.csv")
    lengths, strengths = np.loadtxt(path, delimiter=",", skiprows=1).T
    columns = {"length": lengths, "strength": 1000 * strengths}
    run = study(tmp_path, columns, models=["lw", "pw", "zcpd"], fit_lengths=[1, 10])
    errors = [run.value(f"{kind}_error", "pw") for kind in ("fit", "prediction", "mean")]
    assert errors == pytest.approx([0.1771, 0.4060, 0.2896], abs=1e-4)
    assert run.value("regression_weibull_scale", "lw") == pytest.approx(4571, abs=1)
    assert run.value("fit_error", "zcpd") <= 0.1621
    assert cases(run, "weibull_shape") == {"lw", "pw"}
    assert run.value("allowable_length") == 50


def test_the_published_likelihood_fits_come_from_the_file_as_it_is(tmp_path):
    dataset = {"type": "strengths", "files": reference_file("bader_priest_single_fibres.csv")}
    settings = {"kind": "strength", "data": "fibres", "models": ["lw", "pw"]}
    run = run_study(tmp_path, settings, fibres=dataset)
    names = ("weibull_scale", "weibull_shape", "length_exponent")
    assert [run.value(n, "pw") for n in names] == pytest.approx([4.63376, 5.3111, 0.8948], abs=5e-5)
    assert [run.value(n, "lw") for n in names[:2]] == pytest.approx([4.77641, 5.5863], abs=5e-5)
    assert run.finding("weibull_scale", "lw").unit == "GPa"


def test_the_most_cautious_model_that_is_not_rejected_governs(fibres):
    assert cases(fibres, "aic") == {"lw", "pw", "zcpd", "ma", "mb", "b3f"}
    kept = {name for name in cases(fibres, "aic") if not fibres.value("rejected", name)}
    assert kept == {"lw", "pw", "zcpd", "ma"}
    for quantity in ("a_basis", "b_basis"):
        least = min(fibres.value(quantity, f"{name} predicted at 100") for name in kept)
        assert fibres.value(quantity) == fibres.value(quantity, "predicted at 100") == least
        assert fibres.finding(quantity).error < 2e-3 * least
    # The data were drawn from this law.
    true = stats.weibull_min(1 / 0.1498, scale=np.exp(8.5047) * 165.5**-0.1498).ppf([0.01, 0.1])
    assert np.all([fibres.value("a_basis"), fibres.value("b_basis")] < true)


def test_left_out_scores_are_the_likelihoods_of_predictions(fibres):
    score = 0
    for length in np.unique(LENGTHS):
        out = length == LENGTHS
        fit = fit_size_effect(STRENGTHS[~out], LENGTHS[~out], "lw", link_length=1)
        location, scale = fit.parameters.values()
        law = stats.gumbel_l(location - scale * np.log(length), scale)
        score += law.logpdf(np.log(STRENGTHS[out])).sum()
    assert fibres.value("left_out_score", "lw") == pytest.approx(score, abs=1e-6)
    ranked = sorted(cases(fibres, "rank"), key=lambda name: fibres.value("rank", name))
    assert np.all(np.diff([fibres.value("left_out_score", name) for name in ranked]) <= 0)


def test_the_report_gives_the_answer_the_ties_and_the_figures(fibres):
    section = fibres.section()
    assert section.answer.startswith("The A-basis strength at 100 mm is ")
    assert "too high" not in section.answer
    assert "cannot tell from it" in section.key_figures.rows[-1][0]
    assert "beyond the fitted lengths by a factor of 2." in fibres.warnings()["extrapolated_length"]
    fits = section.numbers()["likelihood"].columns
    assert fits["defect_chance_remark"][fits["model"] == "mb"] == ["on its lower bound"]
    assert "MB" not in fibres.warnings().get("unidentified_parameter", "")  # it is rejected
    figures = [block.name for block in section.blocks if isinstance(block, Figure)]
    assert figures == ["length", "prediction", "probability"]
    assert section.decision.endswith("MPa at 100 mm")
    assert_equations_hold(section, [fibres.value("a_basis"), fibres.value("b_basis")])
    low, value, high = (
        fibres.value(f"strength_quantile{end}", "0.5 at 7.5") for end in ("_low", "", "_high")
    )
    assert low < value < high


def test_a_clear_winner_is_named_alone_and_a_named_model_governs(tmp_path):
    truth = true_model("pw", length_exponent=0.3)
    columns = columns_of(programme(truth, [1, 3.7, 12.2], 60, np.random.default_rng(1), 0.1), 2.5)
    run = study(tmp_path, columns, models=["lw", "pw"], predict_lengths=[90], governing="lw")
    assert run.section().answer.endswith(
        "as predicted by LW. They may be too high, since the data reject that model."
    )
    assert list(run.section().key_figures.rows[-1]) == [
        "Model that predicts other lengths best",
        "PW",
    ]
    assert "reject LW" in run.warnings()["governing_rejected"]
    assert (run.value("rejected", "lw"), run.value("link_length")) == (1, 2.5)
    assert run.value("length_exponent_low", "pw") < 0.3 < run.value("length_exponent_high", "pw")
    assert run.value("misfit_p_value") > 0.05


def test_models_that_all_misfit_are_warned_of(tmp_path):
    columns = {"length": LENGTHS, "strength": STRENGTHS * np.where(LENGTHS == 20, 1.3, 1)}
    run = study(tmp_path, columns, models=["lw", "pw"], predict_lengths=[80])
    assert "Even the likeliest model" in run.warnings()["no_model_fits"]
    assert "since no model fits the strengths" in run.section().answer


def test_the_answer_says_when_a_candidate_that_might_govern_gave_no_bound(tmp_path):
    columns = {"length": LENGTHS[36:43], "strength": STRENGTHS[36:43]}
    run = study(tmp_path, columns, models=["lw", "pw"], predict_lengths=[80])
    assert "may be too high, since PW could give no bound" in run.section().answer
    assert run.warnings()["candidate_without_bound"].startswith("PW gives no allowable")


def test_the_answer_says_when_its_own_sample_fits_no_distribution(tmp_path):
    strengths = np.r_[np.linspace(300, 310, 15), np.linspace(500, 510, 15)]
    run = study(tmp_path, {"strength": strengths}, models=["lw"], governing="lw")
    assert "the B-basis strength is 300 MPa (nonparametric)" in run.section().answer
    assert run.warnings().keys() == {"no_distribution_fits", "governing_unused"}


def test_a_doubt_at_another_length_than_the_answers_is_only_a_note(tmp_path):
    strengths = np.r_[np.linspace(5000, 5100, 15), np.linspace(8000, 8100, 15), STRENGTHS[80:110]]
    run = study(tmp_path, {"length": np.repeat([1, 10], 30), "strength": strengths}, models=["lw"])
    assert run.warnings().keys() == {"other_length_in_doubt"}
    assert "at 1 mm" in run.warnings()["other_length_in_doubt"]


def test_a_parameter_on_its_bound_is_noted_where_its_model_governs(tmp_path):
    columns = {"length": LENGTHS[:80:2][::-1], "strength": STRENGTHS[:80:2]}
    run = study(tmp_path, columns, models=["pw"], predict_lengths=[5])
    assert run.warnings()["unidentified_parameter"].startswith(
        "PW: the length exponent is on its lower bound."
    )


def test_the_stored_numbers_are_the_findings_and_the_tests(fibres):
    numbers = fibres.section().numbers()
    table = numbers["predicted_allowables"]
    row = (table.columns["model"] == "pw") & (table.columns["length"] == 100)
    assert table.columns["a_basis"][row] == [fibres.value("a_basis", "pw predicted at 100")]
    assert (table.units["a_basis"], table.units["length"]) == ("MPa", "mm")
    points = numbers["probability_failures"].columns
    assert sorted(points["strength"]) == sorted(STRENGTHS)
    assert points["probability"][0] == pytest.approx(0.7 / 40.4)


@pytest.mark.parametrize(
    ("keys", "trials"),
    [
        ({"predict_lengths": []}, 800),
        ({}, 100),
        ({"governing": "pw"}, 600),
        ({"fixed": {"b3": {"sound_gap": 3}}}, 600),
    ],
)
def test_the_default_check_is_shorter_where_a_trial_costs_more(keys, trials):
    keys = {"kind": "strength", "data": "x", "models": ["pw", "b3"], "predict_lengths": [9]} | keys
    assert Settings.model_validate(keys).default_trials == trials


def test_a_chain_that_can_hold_only_one_defect_is_drawn_as_one_link():
    z = draw(true_model("ac", defect_chance=0.0), 8, 2000, np.random.default_rng(6))
    assert stats.kstest(z, "gumbel_l").pvalue > 0.01


def test_two_lengths_leave_pw_unranked(tmp_path):
    run = study(tmp_path, {"length": LENGTHS[:80], "strength": STRENGTHS[:80]}, models=["pw", "lw"])
    assert cases(run, "rank") == cases(run, "prediction_error") == {"lw"}
    assert run.warnings()["model_unranked"].startswith("PW is not ranked")


@pytest.mark.parametrize("lengths", [{}, {"length": [25] * 20}])
def test_one_length_gives_fits_and_allowables_but_no_size_effect(tmp_path, lengths):
    predict = {"predict_lengths": [100]} if lengths else {}
    run = study(tmp_path, {"strength": STRENGTHS[:20], **lengths}, **predict)
    shape, _, scale = stats.weibull_min.fit(STRENGTHS[:20], floc=0)
    for name in ("lw", "pw"):
        assert run.value("weibull_shape", name) == pytest.approx(shape, rel=1e-5)
        assert run.value("weibull_scale", name) == pytest.approx(scale, rel=1e-5)
    assert run.value("b_basis", "normal") == basis_values(STRENGTHS[:20], "normal").b
    by_law = [basis_values(STRENGTHS[:20], law) for law in ("normal", "lognormal", "weibull")]
    assert [run.value("a_basis"), run.value("b_basis")] == np.min(by_law, axis=0).tolist()
    assert not cases(run, "length_exponent") | cases(run, "rank") | cases(run, "mean_error")
    assert not cases(run, "strength_quantile")
    assert ("size effect cannot be estimated" in str(run.section().assumptions)) == bool(lengths)
    # Without the weakest of these twenty, the A-basis is a sixth higher.
    assert list(run.warnings()) == ["no_prediction"] * bool(predict) + ["one_specimen_matters"]


def test_weibull_is_tested_against_lognormal_at_each_length(tmp_path):
    rng = np.random.default_rng(2)
    strengths = np.r_[900 * rng.weibull(8, 120), rng.lognormal(6.5, 0.15, 120)]
    run = study(tmp_path, {"length": np.repeat([1, 5], 120), "strength": strengths}, models=["lw"])
    for quantity in ("rival_law_p_value", "straightness_p_value"):
        assert run.value(quantity, "lognormal at 1") < 0.05 < run.value(quantity, "weibull at 1")
        assert run.value(quantity, "weibull at 5") < 0.05 < run.value(quantity, "lognormal at 5")


@pytest.mark.parametrize("factor", [0.9, 1.1])
def test_an_exact_check_catches_an_allowable_that_is_too_low_or_too_high(tmp_path, factor):
    run = study(tmp_path, {"strength": STRENGTHS[:40]}, models=["lw"])
    wrong = replace(run, outcome=scale_allowables(run.outcome, factor))
    assert [verdict.outcome for verdict in judge([wrong.check(800)])] == ["disagrees"] * 2


def test_specimens_that_each_have_their_own_length_are_answered_by_the_models(tmp_path):
    lengths = np.geomspace(2, 60, 20).round(2)
    strengths = 3000 * np.random.default_rng(4).weibull(7, 20) * lengths ** (-1 / 7)
    run = study(tmp_path, {"length": lengths, "strength": strengths}, models=["lw"])
    assert run.value("b_basis") == run.value("b_basis", "lw predicted at 60")
    assert run.value("weibull_shape", "lw") == pytest.approx(7, rel=0.3)
    assert "12 of 20 lengths" in run.section().data[0].caption


def test_a_length_at_which_nothing_broke_still_counts(tmp_path):
    rows = slice(30, 120)
    columns = {"length": LENGTHS[rows], "strength": STRENGTHS[rows], "runout": np.zeros(90, int)}
    columns["runout"][:10], columns["strength"] = 1, np.r_[[3000] * 10, STRENGTHS[40:120]]
    run = study(tmp_path, columns, models=["lw", "pw"])
    assert "at 1" not in cases(run, "b_basis")
    assert "too few failures at 1 mm" in run.warnings()["too_few_failures"]


def test_a_model_that_cannot_be_fitted_is_listed_and_the_rest_go_on(tmp_path, monkeypatch):
    def fit(model, specimens, real=fitting.fit_by_likelihood):
        if model.name == "pw":
            raise NoEstimateError("no value of its parameters fits the data")
        return real(model, specimens)

    monkeypatch.setattr(fitting, "fit_by_likelihood", fit)
    run = study(tmp_path, {"length": LENGTHS[::4], "strength": STRENGTHS[::4]}, models=["pw", "lw"])
    assert cases(run, "aic") == {"lw"}
    assert run.warnings()["model_left_out"].startswith("PW could not be fitted")


@pytest.mark.parametrize("runouts", [False, True])
def test_the_check_finds_the_confidence_at_a_tested_length(tmp_path, runouts):
    stop = 4_600 if runouts else np.inf
    columns = {"strength": np.minimum(STRENGTHS[:20], stop), "runout": 1 * (STRENGTHS[:20] > stop)}
    tallies = study(tmp_path, columns, models=["lw"], distributions=["weibull"]).check(800)
    assert [tally.relation for tally in tallies] == ["at_most" if runouts else "equals"] * 2
    # Tests that all stop at one load make the bound cautious: it is too high in under 5%.
    least, most = (0.01, 0.05) if runouts else (0.03, 0.07)
    for tally in tallies:
        counted = stats.binomtest(tally.failures, tally.trials, 0.05)
        low, high = counted.proportion_ci(0.99)
        assert least < low < high < most
        assert runouts or counted.pvalue > 0.01


def test_a_simulated_programme_with_no_bound_is_not_counted_as_a_success(tmp_path):
    columns = {"strength": [41, 43, 44, 45, 45, 45, 45, 45], "runout": [0] * 3 + [1] * 5}
    for tally in study(tmp_path, columns, models=["lw"], distributions=["normal"]).check(15):
        assert tally.unanswered > 0 and tally.trials + tally.unanswered == 45


@pytest.mark.parametrize("model", ["lw", "b3f"])
def test_the_check_passes_a_true_claim_and_catches_a_false_one(tmp_path, monkeypatch, model):
    columns = columns_of(programme(true_model(model), [1, 4], 10, np.random.default_rng(5)))
    run = study(tmp_path, columns, models=[model], predict_lengths=[30.5])
    assert all(verdict.outcome != "disagrees" for verdict in judge([run.check(120)]))
    monkeypatch.setattr(
        check, "profile", lambda *given, real=check.profile: replace(real(*given), confidence=0.6)
    )
    assert [verdict.outcome for verdict in judge([run.check(60)])] == ["disagrees"] * 2


@pytest.mark.parametrize(
    ("change", "settings", "message"),
    [
        ({}, {"fit_lengths": [1, 15]}, "fit_lengths has 15.*choose from 1, 10"),
        ({}, {"fit_lengths": []}, "fit_lengths"),
        ({}, {"predict_lengths": [0]}, "predict_lengths"),
        ({}, {"predict_lengths": [1e12]}, "check its unit"),
        ({}, {"models": ["zcdp"]}, "did you mean 'zcpd'"),
        ({}, {"models": ["lw"], "governing": "pw"}, "not among the models"),
        ({}, {"fixed": {"ma": {"defect_rate": 1}}}, "'ma' has no parameter 'defect_rate'"),
        ({"length": [1, 1, 0, 10]}, {}, "row 4.*length"),
        ({"strength": [5, -6, 3, 4]}, {}, "row 3.*strength"),
        ({"length": None}, {"fit_lengths": [1]}, "no length column"),
    ],
)
def test_bad_input_is_named(tmp_path, change, settings, message):
    columns = {"length": [1, 1, 10, 10], "strength": [5, 6, 3, 4]} | change
    with pytest.raises(InputError, match=message):
        study(tmp_path, {name: values for name, values in columns.items() if values}, **settings)


@pytest.mark.parametrize(
    ("strengths", "settings", "message"),
    [
        ([5, 5, 3, 3], {}, "scatter cannot be estimated"),
        ([5, 6, 3, 4], {"models": ["lw"], "predict_lengths": [50]}, "at least 6 failures"),
    ],
)
def test_a_question_that_the_data_cannot_answer_says_why(tmp_path, strengths, settings, message):
    with pytest.raises(NoEstimateError, match=message):
        study(tmp_path, {"length": [1, 1, 10, 10], "strength": strengths}, **settings)
