import numpy as np
import pytest
from scipy import optimize, stats

from airlife.errors import NoEstimateError
from airlife.stats.order_statistics import expected_order_statistics
from airlife.strength.model.fit import Fit
from airlife.strength.model.likelihood import fit_by_likelihood, maxima
from airlife.strength.model.profile import mark_unidentified, profile
from airlife.strength.model.recipe import STRUCTURES
from airlife.strength.model.regression import ExpectedOrder, fit_by_regression
from airlife.strength.model.search import lattice, minimise
from airlife.strength.model.series import Model, Parameter
from airlife.strength.model.specimens import arrange
from tests.strength.family import LOCATION, NO_POINT, SCALE, programme, recovery_errors, true_model

LENGTHS = [1, 4, 16]
VARIANTS = ["lw_lognormal", "pw_lognormal", "zcpd_lognormal", "mb_poisson", "b2f_poisson_lognormal"]


def by_regression(model, specimens):
    return fit_by_regression(ExpectedOrder(model), specimens)


@pytest.mark.parametrize("name", [*STRUCTURES, *VARIANTS])
def test_both_methods_recover_the_model_from_tests_with_runouts(name):
    truth = Fit(true_model(name), LOCATION, SCALE, NO_POINT, {})
    specimens = programme(truth.model, LENGTHS, 100, np.random.default_rng(1), stopped=0.1)
    model = Model(name, {}, 16)
    likeliest = fit_by_likelihood(model, specimens)
    gain = likeliest.log_likelihoods(specimens).sum() - truth.log_likelihoods(specimens).sum()
    assert 0 <= 2 * gain < stats.chi2.isf(1e-3, 2 + len(model.free))
    shares, links = np.array([[0.1], [0.5], [0.7]]), np.array(LENGTHS[1:])
    for fit in (likeliest, by_regression(model, specimens)):
        misses = fit.quantile(shares, links) - truth.quantile(shares, links)
        assert np.abs(misses).max() < 0.75 * SCALE


@pytest.mark.parametrize("name", STRUCTURES)
def test_both_methods_recover_the_parameters_from_1800_simulated_tests(name):
    limits = {"location": 0.25, "scale": 0.08, "length_exponent": 0.08}
    for (way, key), error in recovery_errors(name, np.random.default_rng(11)).items():
        if (name, key) != ("a3", "sound_gap"):  # the weaker of two Weibull links hides the gap
            assert error < limits.get(key, 0.35), (way, key)


@pytest.mark.parametrize("name", ["pw", "zcpd", "ma", "mb", "ac_lognormal"])
def test_regression_on_the_expected_order_statistics_returns_the_parameters(name):
    truth, size = true_model(name), 12
    z = [
        expected_order_statistics(lambda p, n=n: truth.quantile(p, n, NO_POINT, rounds=4), size)
        for n in LENGTHS
    ]
    runout = np.tile(np.arange(size) >= 9, len(LENGTHS))
    specimens = arrange(LOCATION + SCALE * np.ravel(z), np.repeat(LENGTHS, size), runout)
    fit = by_regression(Model(name, {}, 16), specimens)
    assert (fit.location, fit.scale) == pytest.approx((LOCATION, SCALE), abs=1e-4)
    assert fit.structural == pytest.approx(truth.fixed, rel=2e-3)


def test_pw_is_the_weibull_regression_of_a_general_optimiser():
    specimens = programme(true_model("pw"), [1, 2.5, 9.1], 30, np.random.default_rng(2), 0.25)
    strengths, runout = np.exp(specimens.values), specimens.runout

    def cost(point):
        scale, shape, exponent = np.exp(point[0]), np.exp(point[1]), point[2]
        law = stats.weibull_min(shape, scale=scale * specimens.links ** (-exponent / shape))
        return -np.where(
            runout, law.logsf(strengths), law.logpdf(strengths) + specimens.values
        ).sum()

    best = optimize.minimize(cost, [8.4, 1.9, 0.7], method="BFGS")
    fit = fit_by_likelihood(Model("pw"), specimens)
    assert [fit.location, -np.log(fit.scale), *fit.point] == pytest.approx(best.x, abs=1e-4)
    assert fit.log_likelihoods(specimens).sum() == pytest.approx(-best.fun, abs=1e-6)


@pytest.mark.parametrize("name", ["zcpd", "ma", "mb", "ma_poisson_lognormal"])
def test_no_point_of_a_dense_grid_beats_the_search(name):
    rng, model = np.random.default_rng(3), Model(name, {}, 16)
    grid = lattice([np.linspace(p.low, p.high, 80) for p in model.free])
    for source in ("pw", "b3", name):
        specimens = programme(true_model(source), LENGTHS, 15, rng)
        found = fit_by_likelihood(model, specimens).log_likelihoods(specimens).sum()
        assert found > maxima(model, specimens, grid).log_likelihood.max() - 1e-4


def test_the_search_leaves_a_wide_valley_for_a_deeper_narrow_one():
    def cost(points):
        return np.minimum(0.01 * (points[:, 0] - 3) ** 2, 8 * (points[:, 0] - 12.4) ** 2 - 1)

    point, remarks = minimise(cost, [Parameter("sound_gap", 0, 16, 1)])
    assert (point[0], remarks) == (pytest.approx(12.4, abs=1e-4), {})


@pytest.mark.parametrize("method", [fit_by_likelihood, by_regression])
def test_parameters_on_a_bound_or_beyond_the_data_are_remarked_on(method):
    specimens = programme(true_model("lw"), LENGTHS, 20, np.random.default_rng(4))
    backwards = arrange(specimens.values, 16 / specimens.links, specimens.runout)
    fit = method(Model("pw"), backwards)
    assert (fit.remarks, fit.point[0]) == ({"length_exponent": "on its lower bound"}, 0)
    assert (
        method(Model("pw"), specimens.by_length[4]).remarks["length_exponent"] == "not identified"
    )
    # The weaker of two Weibull links is Weibull, whatever the gap between them.
    assert method(Model("a3"), specimens).remarks == {"sound_gap": "not identified"}
    assert method(Model("pw"), specimens).remarks == {}


def test_a_parameter_whose_interval_is_its_whole_range_is_not_identified():
    specimens = programme(true_model("lw"), [1], 8, np.random.default_rng(5))
    fit = fit_by_likelihood(Model("ma"), specimens)
    marked = mark_unidentified(fit, profile(fit.model, specimens))
    assert marked.remarks == {"defect_chance": "not identified"}


def test_the_interval_of_a_parameter_ends_where_the_likelihood_ratio_test_rejects():
    specimens = programme(true_model("zcpd"), LENGTHS, 60, np.random.default_rng(6))
    top = fit_by_likelihood(Model("zcpd"), specimens).log_likelihoods(specimens).sum()
    for end in profile(Model("zcpd"), specimens).intervals()[0]:
        held = fit_by_likelihood(Model("zcpd", {"defect_rate": np.exp(end)}), specimens)
        assert 2 * (top - held.log_likelihoods(specimens).sum()) == pytest.approx(3.84, abs=0.2)


@pytest.mark.parametrize("method", [fit_by_likelihood, by_regression])
@pytest.mark.parametrize("runout", [[0, 0, 0], [1, 1, 1], [0, 1, 1]])
def test_no_scatter_is_refused(method, runout):
    with pytest.raises(NoEstimateError, match="scatter cannot be estimated"):
        method(Model("lw"), arrange(np.ones(3), 1, np.array(runout, bool)))
