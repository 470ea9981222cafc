import re
from dataclasses import replace

import numpy as np
import pytest

from airlife import InputError, NoEstimateError
from airlife.bundle import bundle_strength, fit_bundle
from airlife.bundle.model import search
from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.fibre import Fibre
from airlife.content.blocks import Table
from airlife.core.verdicts import judge
from airlife.stats.profile import LocalResult
from airlife.strength import basis_values
from tests.bundle.by_hand import by_hand
from tests.bundle.examples import with_more_defects
from tests.bundle.specimens import specimen_strengths
from tests.support import ROOT, reference_file, run_study

UNITS = {"length": "mm", "strength": "MPa"}
STRANDS = {"type": "strengths", "files": ROOT / "data/simulated_strands.csv", "units": UNITS}
STRIPS = STRANDS | {"files": ROOT / "data/simulated_strips.csv"}
TABLE_3_5 = {
    "type": "strength_summaries",
    "files": ROOT / "data/carbon_bundle_summaries.csv",
    "units": {"length": "mm", "mean": "GPa", "sd": "GPa"},
}
GIVEN = {"kind": "bundle", "fibres": 10, "fibre": {"location": 6.55, "scale": 0.132, "length": 20}}
RANDOMISED = "randomised_daniels"
TESTED = GIVEN | {"data": "strips", "models": [RANDOMISED]}


def written(folder, type_="strengths", units=None, **columns):
    rows = (",".join(map(str, row)) for row in zip(*columns.values(), strict=True))
    (folder / "tests.csv").write_text("\n".join([",".join(columns), *rows]) + "\n")
    return {"type": type_, "files": "tests.csv", "units": units or {}}


def strips(size, length=20, seed=1, **keys):
    bundle = Bundle(Fibre("weibull", 6.55, 0.132, 20), 10, **keys)
    return specimen_strengths(bundle, length, size, np.random.default_rng(seed))


@pytest.fixture(scope="module")
def joint(tmp_path_factory):
    settings = TESTED | {
        "fibre": {"data": "strands"},
        "models": ["daniels", RANDOMISED, "markov_b"],
    }
    return run_study(tmp_path_factory.mktemp("joint"), settings, strips=STRIPS, strands=STRANDS)


def test_the_tests_govern_and_each_retained_model_bounds_its_own_points(joint):
    assert [joint.value("retained", name) for name in joint.study.settings.models] == [0, 1, 1]
    truth = bundle_strength(10, location=6.55, scale=0.132, length=5, defect_chance=0.1)
    for basis, point in (("a_basis", "strength_1_percent"), ("b_basis", "strength_10_percent")):
        by_model = [joint.value(basis, name) for name in (RANDOMISED, "markov_b")]
        assert min(by_model) < joint.value(point)
        assert joint.value(basis) == joint.value(basis, "tests at 100")
    length, strength = np.loadtxt(STRIPS["files"], delimiter=",", skiprows=1, unpack=True)
    assert joint.value("a_basis") == pytest.approx(
        basis_values(strength[length == 100], "weibull").a
    )
    flow = joint.value("a_basis", "handbook flow at 100")
    assert joint.value("a_basis") < 0.85 * truth.quantile(0.01) < flow < truth.quantile(0.01)
    low, high = (joint.value(f"defect_chance_{end}", RANDOMISED) for end in ("low", "high"))
    assert low < 0.1 < high


def test_report_has_the_plots_and_says_what_the_tests_cannot_tell(joint):
    section = joint.section()
    names = [name[3:-4] for name in section.figure_files()]
    assert names == ["strength", "fibres", "probability", "length"]
    assert f"A-basis value is {int(joint.value('a_basis'))}" in section.answer
    assert "between MinMaxDM (randomised Daniels) and the any-fibre" in section.comparison[1].text
    assert section.decision.startswith(f"A-basis {int(joint.value('a_basis'))}")
    texts = [section.answer, *section.method, section.picture.svg]
    texts += [" ".join(block.lines()) for block in section.blocks if isinstance(block, Table)]
    texts += [tally.shown for tally in joint.check(10)]
    assert not re.search("markov_b|randomised_|defect_chance", " ".join(texts))


def test_the_worked_equations_give_the_findings(tmp_path):
    run = run_study(
        tmp_path, GIVEN | {"fibre": {"data": "strands"}, "length": 100}, strands=STRANDS
    )
    _, mean, sd, a_basis, _ = run.section().equations
    assert by_hand(mean) == pytest.approx(run.value("limit_mean"), rel=1e-4)
    assert by_hand(sd) == pytest.approx(run.value("limit_sd"), rel=1e-3)
    location, scale = map(float, re.findall(r"[a-z] (\d\.\d+)", a_basis.worked))
    weakest = bundle_strength(10, location=location, scale=scale, length=5)
    assert weakest.quantile(0.01) == pytest.approx(run.value("a_basis"), rel=1e-3)


def test_results_of_the_library_show_themselves():
    fit = fit_bundle(10, location=6.55, scale=0.132, strengths=strips(20), defect_chance="fit")
    assert "Defect chance" in fit._repr_html_() and "1% point" in str(fit.strength(2))
    assert len(fit.plot().axes[0].lines[1].get_xdata()) == 20
    stress, ordinate = fit.strength(2).plot().axes[0].lines[0].get_xydata()[45]
    expected = 1 - np.exp(-np.exp(ordinate))
    assert fit.strength(2).failure_probability(stress) == pytest.approx(expected, rel=0.01)


@pytest.mark.parametrize("column", ["condition", "property"])
def test_conditions_and_properties_are_never_pooled_in_silence(tmp_path, column):
    tests = written(tmp_path, strength=strips(20), **{column: ["RTD", "ETW"] * 10})
    run = run_study(tmp_path, TESTED | {"length": 20}, strips=tests)
    assert f"more than one {column} (ETW and RTD)" in run.warnings()["mixed_conditions"]
    run = run_study(tmp_path, TESTED | {"length": 20}, strips=tests | {"select": {column: "RTD"}})
    assert "mixed_conditions" not in run.warnings()


def test_every_finding_of_a_search_states_a_small_error(joint):
    for finding in joint.findings:
        of_tests = "basis" in finding.quantity and finding.case not in joint.study.settings.models
        if not of_tests and finding.quantity not in ("model_found", "retained"):
            assert 0 < finding.error < 0.1 * abs(finding.value), finding
    assert joint.finding("a_basis", RANDOMISED).error < 1e-3 * joint.value("a_basis")
    assert joint.warnings().keys() <= {"lower_law_fits", "one_specimen_matters"}


def test_stored_numbers_are_probabilities_and_the_findings_themselves(joint):
    stored = joint.section().numbers()
    strengths = stored["strengths"]
    by_model = dict(zip(strengths.columns["model"], strengths.columns["a_basis"], strict=True))
    assert by_model[RANDOMISED] == joint.value("a_basis", RANDOMISED)
    assert strengths.units["a_basis"] == "MPa"
    fibres = stored["fibre_failures"].columns
    assert fibres["probability"] == pytest.approx((np.arange(1, 65) - 0.3) / 64.4)
    curve = stored["fibre_distribution"].columns
    z = (np.log(curve["strength"]) - joint.value("fibre_location")) / joint.value("fibre_scale")
    assert curve["probability"] == pytest.approx(-np.expm1(-np.exp(z)))


def test_a_bound_whose_search_stalls_is_warned_of(tmp_path, monkeypatch):
    monkeypatch.setattr(search, "_local_bound", lambda *given: LocalResult(given[-1], False))
    run = run_study(tmp_path, TESTED | {"governing": RANDOMISED, "length": 200}, strips=STRIPS)
    assert "may be too high" in run.warnings()["bound_not_converged"]


def test_check_confirms_the_claim_and_catches_a_wrong_one(joint):
    assert [verdict.outcome for verdict in judge([joint.check(10_000)])] == ["agrees"] * 4
    wrong = replace(joint, outcome=with_more_defects(joint.outcome))
    assert [verdict.outcome for verdict in judge([wrong.check(10_000)])][:2] == ["disagrees"] * 2


def test_published_summaries_contradict_the_models_so_the_tests_stand_alone(tmp_path):
    fibre = {"location": 7.883, "scale": 0.182, "unit": "MPa", "length": 20}
    models = {
        "daniels": None,
        "published": {"chain": "b3", "defect_chance": 0.2, "flaw_chance": 0.1},
        "minmax_d": {},
        "markov_c": {},
    }
    settings = TESTED | {"fibre": fibre, "fibres": 1000, "models": models}
    run = run_study(tmp_path, settings, strips=TABLE_3_5)
    assert run.value("mean_strength", "published at 100") == pytest.approx(1.498, abs=1e-3)
    assert run.finding("mean_strength", "published").unit == "GPa"
    assert run.value("limit_mean") == pytest.approx(1.6212 * 0.1**0.182, abs=1e-4)
    assert run.outcome.comparison.ranking == ("minmax_d", "published", "daniels")
    assert run.value("model_found") == 0
    assert [run.value("a_basis"), run.value("b_basis")] == pytest.approx([1.04, 1.18], abs=0.005)
    assert "crack-tip Markov link could not be computed" in run.warnings()["model_left_out"]
    assert "tests_alone" in run.warnings()


def test_given_fibre_alone_gives_points_but_no_confidence(tmp_path):
    fibre = {"weibull_scale": float(np.exp(6.55)), "weibull_shape": 1 / 0.132, "unit": "MPa"}
    run = run_study(tmp_path, GIVEN | {"fibre": fibre})
    assert run.value("mean_strength") == bundle_strength(10, location=6.55, scale=0.132).mean
    assert not [f for f in run.findings if f.quantity == "a_basis"]
    section = run.section()
    assert "1% point is" in section.answer
    assert "No bundle tests check" in run.warnings()["no_bundle_tests"]


def test_bader_priest_fibres_give_the_published_parameters(tmp_path):
    fibres = {
        "type": "strengths",
        "files": reference_file("bader_priest_single_fibres.csv"),
        "columns": {"length": "gauge_length_mm", "strength": "strength_gpa"},
        "units": {"length": "mm", "strength": "GPa"},
    }
    settings = GIVEN | {"fibres": 1000, "fibre": {"data": "fibres", "length": 20}}
    at_20 = run_study(tmp_path, settings, fibres=fibres)
    assert at_20.value("fibre_location") + np.log(1000) == pytest.approx(7.883, abs=0.002)
    assert at_20.value("fibre_scale") == pytest.approx(0.182, abs=0.002)
    pooled = run_study(tmp_path, settings | {"fibre": {"data": "fibres"}}, fibres=fibres)
    assert 1 / pooled.value("fibre_scale") == pytest.approx(5.5863, abs=0.002)
    at_1_mm = pooled.value("fibre_location") + pooled.value("fibre_scale") * np.log(20)
    assert np.exp(at_1_mm) == pytest.approx(4.77641, rel=1e-4)


def test_units_of_fibres_and_bundles_are_converted(tmp_path, joint):
    length, strength = np.loadtxt(STRIPS["files"], delimiter=",", skiprows=1, unpack=True)
    units = {"length": "cm", "strength": "GPa"}
    other = written(tmp_path, units=units, length=length / 10, strength=strength / 1000)
    run = run_study(
        tmp_path, TESTED | {"fibre": {"data": "strands"}}, strips=other, strands=STRANDS
    )
    for quantity, factor in (("a_basis", 1000), ("log_likelihood", 1)):
        found, expected = (r.value(quantity, RANDOMISED) for r in (run, joint))
        assert found * factor == pytest.approx(expected, rel=1e-3)
    # The likelihood is flat at its maximum: a last bit in the data moves this estimate by 0.3%.
    found, expected = (r.finding("defect_chance", RANDOMISED) for r in (run, joint))
    assert found.value == pytest.approx(expected.value, abs=expected.error)


def test_one_length_gives_allowables_but_no_size_effect(tmp_path):
    tests = written(tmp_path, strength=strips(40, defect_chance=0.1))
    run = run_study(tmp_path, TESTED | {"length": 20}, strips=tests)
    assert 0 < run.value("a_basis") < run.value("b_basis")
    assert "size effect cannot be estimated" in run.warnings()["single_length"]
    assert "extrapolated_length" not in run.warnings()


def test_lengths_left_out_are_predicted(tmp_path):
    values = np.r_[strips(40, 17.5, defect_chance=0.1), 0.8 * strips(40, 61.3, defect_chance=0.1)]
    tests = written(tmp_path, length=np.repeat([17.5, 61.3], 40), strength=values)
    run = run_study(tmp_path, TESTED | {"fit_lengths": [17.5], "length": 100}, strips=tests)
    assert run.value("prediction_error", RANDOMISED) > 3 * run.value("fit_error", RANDOMISED)
    assert "misses the tests that were left out" in run.warnings()["poor_prediction"]
    assert "extrapolation" in run.warnings()["extrapolated_length"]


def test_flaws_that_the_tests_do_not_show_are_reported_and_do_not_govern(tmp_path):
    sound = bundle_strength(10, location=6.55, scale=0.132)
    strengths = [sound.quantile(p) for p in np.arange(1, 61) / 61]
    tests = written(tmp_path, length=[20] * 60, strength=strengths)
    flawed = {"chain": "b3", "defect_chance": "fit", "flaw_chance": "fit"}
    settings = TESTED | {"length": 20, "models": {"daniels": {}, RANDOMISED: {}, "flawed": flawed}}
    run = run_study(tmp_path, settings, strips=tests)
    assert run.outcome.comparison.verdicts["flawed"] == "redundant"
    notes = {tuple(row[:2]): row[-1] for row in run.section().comparison[2].rows}
    assert notes["MinMaxDM (randomised Daniels)", "defect chance"] == "on its boundary"
    assert "not identified" in notes["flawed", "flaw chance"]

    named = run_study(tmp_path, settings | {"governing": "flawed", "length": 40}, strips=tests)
    assert named.value("a_basis", "flawed") < run.value("a_basis") / 2 < named.value("a_basis")
    assert "do not identify the flaw chance" in named.warnings()["unidentified_parameter"]


@pytest.mark.parametrize("gap", [1, 0.8])
def test_unlike_batches_are_warned_of(tmp_path, gap):
    values = strips(40, defect_chance=0.1) * np.repeat([1, gap], 20)
    tests = written(tmp_path, strength=values, group=np.repeat(["a", "b"], 20))
    run = run_study(tmp_path, TESTED | {"length": 20}, strips=tests)
    assert ("unlike_groups" in run.warnings()) == (gap != 1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"fit_lengths": [20, 50]}, "fit_lengths: no test has the length 50; choose from 20, 100"),
        ({"length": 0}, "length"),
        ({"fibres": 2.5}, "fibres"),
        ({"fibre": {"location": 6.5}}, "'location' and 'scale'"),
        ({"fibre": {"location": 6.5, "scale": 0.1}}, "fibre.length"),
        ({"fibre": {"data": "strands", "length": 5}}, "fibre.length: no test has the length 5"),
        ({"fibre": {"data": "strips"}}, "two datasets"),
        ({"fibre": GIVEN["fibre"] | {"unit": "N"}}, "fibre.unit: cannot convert N to MPa"),
        ({"fibre": GIVEN["fibre"] | {"modulus_scatter": 0.3}}, "only with 'link: stress_strain'"),
        ({"fibre": GIVEN["fibre"] | {"correlation": 0.3}}, "only with a 'modulus_scatter'"),
        ({"units": {"length": "in"}}, "the data's unit, mm"),
        ({"models": ["danials"]}, "did you mean 'daniels'"),
        ({"models": []}, "models"),
        ({"models": {"daniels": {"flaw_chance": 0.1}}}, "only with a 'chain'"),
        ({"models": {"daniels": {"defect_chance": 1}}}, "defect_chance"),
        ({"models": {"daniels": {"cluster": 11}}}, "exceeds 'fibres'"),
        ({"governing": "daniels"}, "which is no model"),
        ({"data": None}, "takes bundle tests"),
    ],
)
def test_bad_settings_name_the_key(tmp_path, changes, message):
    with pytest.raises(InputError, match=message):
        run_study(tmp_path, TESTED | changes, strips=STRIPS, strands=STRANDS)


@pytest.mark.parametrize(
    ("columns", "error", "message"),
    [
        ({"length": [20, 20, 20], "strength": [500, -1, 400]}, InputError, "row 3"),
        ({"length": [20, 0, 20], "strength": [500, 450, 400]}, InputError, "row 3"),
        ({"strength": [500, 450, 400]}, InputError, "how long the bundles were"),
        ({"length": range(1, 14), "strength": range(500, 513)}, InputError, "nominal gauge"),
        ({"length": [20, 20], "strength": [500, 450]}, NoEstimateError, "3 failed bundles"),
        ({"length": [5, 9], "mean": [5, 4], "sd": [1, 1], "count": [9, 1]}, InputError, "row 3"),
    ],
)
def test_bad_data_name_the_place(tmp_path, columns, error, message):
    type_ = "strength_summaries" if "mean" in columns else "strengths"
    with pytest.raises(error, match=message):
        run_study(tmp_path, TESTED, strips=written(tmp_path, type_, **columns))


def test_fibres_that_cannot_be_fitted_name_their_dataset(tmp_path):
    tied = written(tmp_path, strength=[700] * 8)
    with pytest.raises(NoEstimateError, match="dataset 'tied': the scatter"):
        run_study(tmp_path, GIVEN | {"fibre": {"data": "tied"}}, tied=tied)


@pytest.mark.parametrize("factor", [1e-3, 1e3])
@pytest.mark.parametrize("values", [strips(20), strips(3), np.full(5, 500.0)], ids=len)
def test_strengths_in_the_wrong_unit_raise_a_question(tmp_path, factor, values):
    tests = written(tmp_path, strength=values * factor, length=[20] * len(values))
    run = run_study(tmp_path, TESTED | {"length": 40}, strips=tests)
    assert "no_supported_model" in run.warnings()
    if np.ptp(values):
        assert 0 < run.value("b_basis") < factor * np.median(values)
    else:
        assert "No allowable is shown" in run.section().answer


def test_runouts_and_sparse_lengths_reach_the_report(tmp_path):
    lengths = np.repeat([1, 5, 10, 20, 40, 80, 160], [3, 1, 8, 8, 8, 8, 8])
    values = strips(len(lengths), defect_chance=0.1) * (20 / lengths) ** 0.132
    runout = (values > 520) | (lengths == 1)
    tests = written(tmp_path, length=lengths, strength=np.minimum(values, 520), runout=1 * runout)
    run = run_study(tmp_path, TESTED, strips=tests)
    assert run.value("defect_chance_low", RANDOMISED) < 0.1
    assert run.value("defect_chance_high", RANDOMISED) > 0.1
    assert sum("probability" in name for name in run.section().figure_files()) == 2


def test_lognormal_fibres_pass_the_check_and_a_refused_model_is_listed(tmp_path):
    fibre = GIVEN["fibre"] | {"distribution": "lognormal"}
    models = {
        "markov_b": {},
        "markov_c": {"load_step": 0.01, "cluster": 4, "concentration": 0.2},
        "stress_strain": {"chain": "b2", "defect_chance": 0.2, "flaw_chance": 0.3},
        "daniels": {"cluster": 20},
    }
    settings = GIVEN | {"fibre": fibre, "fibres": 200, "length": 50, "models": models}
    for name in list(models)[1:]:
        only = {"models": {key: models[key] for key in ("markov_b", name)}}
        if name == "stress_strain":
            only["fibre"] = fibre | {"modulus_scatter": 0.3}
        run = run_study(tmp_path, settings | only, strips=STRIPS)
        assert "disagrees" not in [verdict.outcome for verdict in judge([run.check(3_000)])]
        assert "needs a 'load_step'" in run.warnings()["model_left_out"]


def test_study_fails_if_the_model_it_needs_cannot_be_computed(tmp_path):
    settings = GIVEN | {"fibres": 500, "models": ["markov_c"]}
    for changes in ({}, {"models": ["daniels", "markov_c"], "governing": "markov_c"}):
        with pytest.raises(NoEstimateError, match=r"models\.markov_c: .* smaller 'cluster'"):
            run_study(tmp_path, settings | changes)
