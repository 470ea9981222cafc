import numpy as np
import pytest
from scipy import optimize, special, stats

from airlife.errors import NoEstimateError
from airlife.stats.basis.laws import sample_allowables
from airlife.stats.handbook.bounds import BELOW, normal_factors
from airlife.strength.model.likelihood import fit_by_likelihood, maxima
from airlife.strength.model.profile import profile, quantile_bounds
from airlife.strength.model.series import Model
from airlife.strength.model.signed_root import conditional_bounds
from airlife.strength.model.specimens import arrange
from tests.strength.family import LOCATION, NO_POINT, SCALE, programme, true_model


def conditional_bound_by_brute_force(law, values, runout, share):
    """The 5% point of the quantile, under likelihood / scale summed over a plain grid."""
    scale = values.std() * np.exp(np.linspace(-1.5, 3.5, 150))[:, None, None]
    location = values.mean() + scale * np.linspace(-4, 5, 600)[:, None]
    z = (values - location) / scale
    terms = np.where(runout, law.logsf(z), law.logpdf(z) - np.log(scale))
    weight = special.softmax(terms.sum(axis=2) + np.log(scale[..., 0]))
    below = np.cumsum(weight, axis=1) - weight / 2
    quantiles = (location + scale * law.ppf(share))[..., 0]

    def excess(bound):
        return sum(np.interp(bound, *row) for row in zip(quantiles, below, strict=True)) - 0.05

    return optimize.brentq(excess, quantiles.min(), quantiles.max())


def test_normal_factors_are_those_of_the_handbook():
    # CMH-17-1G's table of k_B
    for size, factor in {2: 20.581, 5: 3.408, 10: 2.355, 36: 1.725, 104: 1.522}.items():
        assert normal_factors(size)[1] == pytest.approx(factor, abs=2e-3)
    np.testing.assert_allclose(normal_factors(1e6), -special.ndtri(BELOW), atol=4e-3)


@pytest.mark.parametrize(
    ("distribution", "law", "runouts", "tolerance"),
    [
        ("weibull", stats.gumbel_l, 0, 1e-4),
        ("weibull", stats.gumbel_l, 4, 1e-4),
        ("lognormal", stats.norm, 0, 1e-4),
        ("lognormal", stats.norm, 4, 2e-3),
        ("lognormal", stats.norm, 9, 4e-3),
    ],
)
def test_bounds_are_the_conditional_ones(distribution, law, runouts, tolerance):
    strengths = np.sort(900 * np.random.default_rng(1).weibull(12, 14))
    runout = np.arange(14) >= 14 - runouts
    strengths[runout] = strengths[~runout].max()
    expected = [conditional_bound_by_brute_force(law, np.log(strengths), runout, p) for p in BELOW]
    found = sample_allowables(distribution, strengths, runout)
    np.testing.assert_allclose(np.log(found.values), expected, atol=tolerance)


@pytest.mark.parametrize("distribution", ["normal", "lognormal", "weibull"])
def test_exact_bounds_hold_95_times_in_100_even_for_three_specimens(distribution):
    law = {"normal": stats.norm(100, 1), "lognormal": stats.lognorm(0.1)}.get(
        distribution, stats.weibull_min(10)
    )
    samples = law.rvs((700, 3), random_state=np.random.default_rng(2))
    bounds = [sample_allowables(distribution, row, row < 0).values for row in samples]
    for too_high in np.sum(bounds > law.ppf(BELOW), axis=0):
        assert stats.binomtest(too_high, len(samples), 0.05).pvalue > 0.002


@pytest.mark.parametrize(("size", "tolerance"), [(8, 0.015), (30, 0.003), (3_000, 0.001)])
def test_the_signed_root_tends_to_the_exact_weibull_bound(size, tolerance):
    specimens = programme(true_model("lw"), [1], size, np.random.default_rng(3))
    exact = np.log(sample_allowables("weibull", np.exp(specimens.values), specimens.runout).values)
    found = quantile_bounds(profile(Model("lw"), specimens), BELOW, 1)
    assert np.all(np.abs(found - exact) < tolerance * (specimens.values.mean() - exact))


@pytest.mark.parametrize("name", ["pw", "zcpd", "ma", "mb"])
@pytest.mark.parametrize("upper", [False, True])
def test_the_profile_finds_the_farthest_bound_of_a_dense_grid(name, upper):
    specimens = programme(true_model(name), [1, 10], 25, np.random.default_rng(4))
    model = Model(name, {}, 10)
    surface, side = profile(model, specimens), -1 if upper else 1
    points = np.linspace(surface.axes[0][0], surface.axes[0][-1], 150)[:, None]
    log_likelihoods = maxima(model, specimens, points).log_likelihood
    left = 1 - (log_likelihoods.max() - log_likelihoods) / surface.cutoff
    points, score = points[left > 0], side * special.ndtri(0.95) * np.sqrt(left[left > 0])
    maximum, z = maxima(model, specimens, points, tolerance=1e-8), model.quantile(0.01, 200, points)
    farthest = side * np.min(side * conditional_bounds(model, specimens, points, maximum, z, score))
    assert quantile_bounds(surface, 0.01, 200, upper) == pytest.approx(farthest, abs=0.06 * SCALE)


@pytest.mark.parametrize(("name", "size"), [("pw", 5), ("ma", 30)])
def test_bounds_at_a_new_length_hold_where_they_are_hardest_pressed(name, size):
    truth, rng, trials = true_model(name, defect_chance=0.1), np.random.default_rng(5), 150
    true = LOCATION + SCALE * truth.quantile(BELOW, 200, NO_POINT)
    surfaces = (profile(Model(name), programme(truth, [1, 10], size, rng)) for _ in range(trials))
    too_high = np.sum([quantile_bounds(surface, BELOW, 200) > true for surface in surfaces], axis=0)
    assert np.all(too_high <= stats.binom.isf(0.01, trials, 0.05))
    assert too_high.any()


def test_a_fitted_parameter_costs_the_scatter_a_degree_of_freedom():
    # In the location and scale alone, the bound is then that of a normal regression.
    size, model = 16, Model("a3_lognormal")
    specimens = programme(true_model("bc_lognormal"), [1], size, np.random.default_rng(6))
    values, point = specimens.values, np.array([[30.0]])  # so wide a gap leaves one normal link
    z, score = special.ndtri([0.01]), special.ndtri([0.95])
    maximum = maxima(model, specimens, point, tolerance=1e-8)
    deviation = np.sqrt(values.var() * size / (size - 2))
    factor = stats.nct.ppf(0.95, size - 2, -z * np.sqrt(size)) / np.sqrt(size)
    bound = conditional_bounds(model, specimens, point, maximum, z, score)
    assert (values.mean() - bound) / deviation == pytest.approx(factor, rel=0.01)


def test_bounds_with_two_structural_parameters_enclose_the_estimate_and_converge():
    truth, model = true_model("b3"), Model("b3", {}, 8)
    specimens = programme(truth, [1, 8], 25, np.random.default_rng(7))
    usual, finer = (quantile_bounds(profile(model, specimens, nodes=n), 0.1, 30) for n in (13, 35))
    assert usual == pytest.approx(finer, abs=0.05 * SCALE)
    upper = quantile_bounds(profile(model, specimens), 0.1, 30, upper=True)
    assert usual < fit_by_likelihood(model, specimens).quantile(0.1, 30) < upper


def test_too_few_failures_give_no_bound():
    values = np.log([3.0, 4, 5, 6, 7])
    with pytest.raises(NoEstimateError, match="at least 6 failures"):
        quantile_bounds(profile(Model("lw"), arrange(values, 1, values < 0)), BELOW, 1)
    with pytest.raises(NoEstimateError, match="two different failure strengths"):
        sample_allowables("normal", np.ones(4), np.zeros(4, bool))
