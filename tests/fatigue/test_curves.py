"""The regression models, the size effect, Daniels' sequence and the confidence bounds."""

import numpy as np
import pytest
from scipy import integrate, optimize, stats

from airlife.errors import NoEstimateError
from airlife.fatigue import daniels_fatigue_limit, daniels_sequence, fit_fatigue_curve
from airlife.fatigue.model.bounds import Region
from airlife.fatigue.model.curve import invert
from airlife.fatigue.model.family import Family
from airlife.fatigue.model.fitting import fit
from airlife.fatigue.model.size_effect import WeakLinks, weak_site_quantile
from airlife.fatigue.model.specimens import Specimens, Strengths
from airlife.fatigue.model.surface import Surface
from airlife.fatigue.simulation import draw_lives
from tests.validation.fatigue import KLEINHOFS, KLEINHOFS_VALUES, panel

LINE = {"intercept": 100.0, "slope": -15.0, "scale": 0.5}
LIMIT = {
    "intercept": 37.18,
    "slope": -5.1,
    "scale": 0.289,
    "limit_location": 5.366,
    "limit_scale": 0.031,
}
BUNDLE = {
    "item_location": 7.46,
    "item_scale": 0.326,
    "items": 12,
    "cycles_per_step": 1,
    "failed_item_stress": 0,
}
MODELS = {
    "basquin": (Family("basquin"), LINE),
    "basquin, weibull": (Family("basquin", life_law="weibull"), LINE),
    "rfl": (Family("rfl"), LIMIT),
    "rfl, weibull": (Family("rfl", life_law="weibull", limit_law="weibull"), LIMIT),
    "local_zone": (
        Family("local_zone", stress_factor=0.1),
        {"m": 6, "c": 1, "gamma": 2, "theta": 50},
    ),
    "bmm": (Family("bmm"), BUNDLE),
}
LAWS = {"lognormal": stats.norm, "weibull": stats.gumbel_l}


def simulated(family, values, stresses, count, seed=0):
    rng = np.random.default_rng(seed)
    lives = np.concatenate([draw_lives(family, values, s, count, rng) for s in stresses])
    return Specimens(np.repeat(np.array(stresses, float), count), lives, np.zeros(len(lives), bool))


@pytest.mark.parametrize("name", MODELS)
def test_quantiles_means_and_limits_agree_with_simulation(name):
    family, values = MODELS[name]
    curve, at = family.curve(values), np.array([300.0])
    lives = draw_lives(family, values, 300.0, 50_000, np.random.default_rng(5))
    for share in (0.05, 0.5):
        life = curve.quantile(at, share)
        assert np.mean(lives <= life) == pytest.approx(
            share, abs=0.018 * np.sqrt(share * (1 - share))
        )
        assert np.exp(curve.log_terms(at, life, np.array([True]))) == pytest.approx(
            1 - share, rel=1e-5
        )
        assert curve.fatigue_limit(life[0], share, 450) == pytest.approx(300, rel=1e-6)
    assert curve.mean(at) == pytest.approx(np.inf if "rfl" in name else lives.mean(), rel=0.02)
    far = curve.quantile(at, 1e-12)
    assert curve.cdf(at, far[:, None]) == pytest.approx(1e-12, rel=1e-4, abs=0)


@pytest.mark.parametrize("law", LAWS)
@pytest.mark.parametrize(("scale", "limit_scale"), [(0.289, 0.031), (0.01, 0.3), (1.5, 0.002)])
@pytest.mark.parametrize(("stress", "life"), [(380, 4e4), (270, 2e7), (222, 1e11)])
def test_random_limit_integral_agrees_with_a_fine_grid(law, scale, limit_scale, stress, life):
    values = LIMIT | {"scale": scale, "limit_scale": limit_scale}
    curve = Family("rfl", life_law=law, limit_law=law).curve(values)
    log_limit = np.linspace(
        5.366 - 25 * limit_scale, min(5.366 + 9 * limit_scale, np.log(stress) - 1e-9), 10**5
    )
    score = (np.log(life) - 37.18 + 5.1 * np.log(stress - np.exp(log_limit))) / scale
    weight, score = LAWS[law].pdf(log_limit, 5.366, limit_scale), np.minimum(score, 100)
    density = integrate.trapezoid(LAWS[law].pdf(score) * weight, log_limit) / scale
    failed = integrate.trapezoid(LAWS[law].cdf(score) * weight, log_limit)
    terms = curve.log_terms(np.full(2, stress), np.full(2, life), np.array([False, True]))
    assert np.exp(terms) == pytest.approx([density, 1 - failed], rel=1e-3)


@pytest.mark.parametrize("probability", [0.5, 0.1, 1e-4])
def test_basquin_bound_in_the_middle_of_the_tests_is_the_exact_tolerance_bound(probability):
    tests = simulated(*MODELS["basquin"], [250, 300, 360], 4)
    line = stats.linregress(np.log(tests.stress), np.log(tests.life))
    residual = np.log(tests.life) - line.intercept - line.slope * np.log(tests.stress)
    factor = stats.nct.ppf(0.95, 10, stats.norm.isf(probability) * np.sqrt(12)) / np.sqrt(12)
    expected = np.exp(np.log(tests.life).mean() - factor * residual.std(ddof=2))
    fitted = fit_fatigue_curve(tests.stress, tests.life, model="basquin")
    assert fitted.life(300, probability, confidence=0.95) == pytest.approx(expected, rel=1e-3)


def test_a_far_bound_of_the_local_zone_model_agrees_with_a_direct_profile():
    tests = panel()
    found = fit(Family("local_zone", stress_factor=1 / 9.80665), tests)
    region = Region(found, tests, 0.05, 0.95)
    bound = region.lower_bound(lambda curve: curve.quantile(np.array([200.0]), 0.05)[0])

    def cost(x):
        m, c, theta = np.exp(x)
        # The γ that puts the 5% life at 200 MPa on the bound.
        gamma = np.log10(bound) / c - (theta - np.log(-np.log(0.05))) / np.log10(200 / 9.80665) ** m
        return -found.family.log_terms(
            {"m": m, "c": c, "gamma": gamma, "theta": theta}, tests
        ).sum()

    start = np.log([found.best.values[name] for name in ("m", "c", "theta")])
    best = optimize.minimize(cost, start, method="Nelder-Mead", options={"maxfev": 3000})
    assert -best.fun == pytest.approx(region.floor, abs=0.01)


def test_a_chain_s_bound_is_the_least_over_counts_that_the_fit_did_not_try():
    stress = np.repeat([280.0, 310, 340, 380], 6)
    scatter = 0.5 * np.random.default_rng(3).normal(size=24)
    life = np.exp(106.27 - 16.05 * np.log(stress) + scatter).round()
    tests = Specimens(stress, life, np.zeros(24, dtype=bool))
    family = Family("bmm", max_states=50)
    region = Region(fit(family, tests), tests, 0.05, 0.95)

    def quantile(curve):
        return curve.quantile(np.array([280.0]), 0.05)[0]

    def least_with(items):
        start = Surface(family, tests, region.fit.best.values | {"items": items}).maximum().values
        surface = Surface(family, tests, start)
        end = surface.lowest(lambda values: np.log(quantile(family.curve(values))), region.floor)[0]
        return quantile(family.curve(end))

    assert 11 not in [rival.values["items"] for rival in region.fit.rivals]
    assert region.lower_bound(quantile) == pytest.approx(min(map(least_with, (10, 11, 12))), 2e-3)


def test_a_life_under_the_estimated_limit_still_gets_a_finite_bound():
    tests = panel()
    fitted = fit_fatigue_curve(tests.stress, tests.life, tests.runout, "rfl")
    assert fitted.life(200, 0.05) == np.inf
    assert fitted.life(270, 0.05) < fitted.life(200, 0.05, confidence=0.95) < 1e12


def test_the_search_for_a_quantile_ends_where_its_bracket_is_not_a_number():
    with pytest.raises(NoEstimateError, match="did not converge"):
        invert(lambda life: life, 0.5, np.ones(1), np.array([np.nan]))


def test_the_search_recovers_the_item_count_and_strength():
    best = fit(Family("bmm"), simulated(*MODELS["bmm"], [280, 330, 400], 300)).best
    assert best.values == pytest.approx(BUNDLE | {"items": best.values["items"]}, rel=0.02)
    assert 9 <= best.values["items"] <= 16


def test_the_plasticity_fit_needs_no_start_values():
    family = Family("plastic", {"items": 2, "yield_steps": 3}, material=KLEINHOFS.material)
    tests = simulated(KLEINHOFS, KLEINHOFS_VALUES, [290, 310, 330, 360], 20, seed=5)
    from_truth = Surface(family, tests, KLEINHOFS_VALUES).maximum()
    assert fit(family, tests).best.log_likelihood >= from_truth.log_likelihood - 1e-3


def test_item_strengths_reveal_the_cycles_of_a_step():
    truth = BUNDLE | {"item_location": 6.9, "cycles_per_step": 200}
    tests = simulated(Family("bmm"), truth, [220, 260, 310], 100)
    items = np.random.default_rng(6).lognormal(6.9, 0.326, 2000)
    tests = Specimens(tests.stress, tests.life, tests.runout, items=Strengths(items, items < 0))
    values = fit(Family("bmm", {"items": 12}, ("cycles_per_step",)), tests).best.values
    assert values["item_location"] == pytest.approx(6.9, abs=0.03)
    assert values["cycles_per_step"] == pytest.approx(200, rel=0.4)


def test_the_stress_of_failed_items_can_be_estimated():
    truth = BUNDLE | {"items": 6, "failed_item_stress": 250}
    tests = simulated(Family("bmm"), truth, [280, 330, 400], 500)
    values = fit(Family("bmm", {"items": 6}, ("failed_item_stress",)), tests).best.values
    assert values["failed_item_stress"] == pytest.approx(250, rel=0.08)


@pytest.mark.parametrize(
    ("links", "sites"),
    [
        (WeakLinks(3), lambda rng, length: np.full(10**5, length)),
        (WeakLinks(3, 10, 0.1), lambda rng, length: rng.binomial(10 * length, 0.1, 10**5)),
        (WeakLinks(3, poisson_sites=0.8), lambda rng, length: rng.poisson(0.8 * length, 10**5)),
    ],
)
def test_length_effect_agrees_with_the_weakest_of_simulated_sites(links, sites):
    rng = np.random.default_rng(7)
    specimen, part = (rng.beta(1, (k := sites(rng, length))[k > 0]) for length in (1, 3))
    share = np.mean(specimen <= np.quantile(part, 0.3))
    assert links.specimen_probability(0.3) == pytest.approx(share, abs=0.006)


def test_weak_sites_agree_with_simulation():
    curve, at, rng = Family("basquin").curve(LINE), np.array([300.0]), np.random.default_rng(8)
    median = curve.quantile(at, 0.5)[0]
    births = np.cumsum(rng.exponential(median / 20, (20_000, 40)), axis=1)
    births = np.hstack([np.zeros((20_000, 1)), births])
    lives = np.min(births + median * rng.lognormal(0, 0.5, births.shape), axis=1)
    found = weak_site_quantile(curve, at, np.array([20 / median]), 0.2)
    assert np.mean(lives <= found) == pytest.approx(0.2, abs=0.01)


def test_daniels_sequence_converges_just_below_its_limit_and_fails_just_above():
    local = np.linspace(500, 3000, 10**5)
    limit = daniels_fatigue_limit(1800, 0.3)
    assert limit == pytest.approx(np.max(local * stats.lognorm.sf(local, 0.3, scale=1800)))
    below = daniels_sequence(0.999 * limit, 1800, 0.3)
    assert len(below) == 1001
    assert below[-1] * stats.lognorm.sf(below[-1], 0.3, scale=1800) == pytest.approx(0.999 * limit)
    lives = [len(daniels_sequence(share * limit, 1800, 0.3)) for share in (1.001, 1.01, 1.2)]
    assert 1000 > lives[0] > lives[1] > lives[2]
