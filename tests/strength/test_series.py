import numpy as np
import pytest
from scipy import integrate, special, stats

from airlife.errors import InputError
from airlife.stats.laws import LAWS
from airlife.strength.model.recipe import recipe_named
from airlife.strength.simulation import draw_specimens, has_links
from tests.strength.family import NAMES, NO_POINT, VALUES, true_model
from tests.strength.markov_chain import failure_probability

SHARES = np.array([0.01, 0.1, 0.5, 0.9, 0.99])


def assert_shares(counted, trials, shares=SHARES):
    assert np.all(np.abs(counted - shares) < 4.2 * np.sqrt(shares * (1 - shares) / trials))


@pytest.mark.parametrize("name", [name for name in NAMES if has_links(recipe_named(name), 1)])
def test_closed_form_agrees_with_a_simulation_of_links(name):
    model, rng = true_model(name), np.random.default_rng(1)
    for links in (1, 7):
        z = draw_specimens(model.recipe, model.fixed, links, 30_000, rng)
        assert_shares(np.mean(z[:, None] < model.quantile(SHARES, links, NO_POINT), 0), len(z))


@pytest.mark.parametrize("law", ["", "_lognormal"])
@pytest.mark.parametrize("structure", ["a1", "a1f", "ma"])
def test_eq_5_11_agrees_with_a_long_chain_whose_defects_are_rare(structure, law):
    links, rare = 3_000, {"defect_chance": 5e-4, "defect_rate": 5e-4, "sound_gap": 8.0}
    chain = true_model(structure + law, **rare)
    z = draw_specimens(chain.recipe, chain.fixed, links, 10_000, np.random.default_rng(2))
    poisson = true_model(f"{structure}_poisson{law}", **rare)
    assert_shares(np.mean(z[:, None] < poisson.quantile(SHARES, links, NO_POINT), 0), len(z))


@pytest.mark.parametrize("name", ["acf", "acf_lognormal", "acf_poisson", "acf_poisson_lognormal"])
def test_ac_under_load_counts_the_specimens_that_have_a_defect_by_then(name):
    model, rng, links = true_model(name), np.random.default_rng(3), 5
    law = stats.norm if "lognormal" in name else stats.gumbel_l
    for share, load in zip(SHARES[1:], model.quantile(SHARES[1:], links, NO_POINT), strict=True):
        if "poisson" in name:
            defects = rng.poisson(-links * law.logsf(load), 40_000)
        else:
            defects = np.sum(law.rvs(size=(40_000, links), random_state=rng) < load, axis=1)
        broken = rng.binomial(defects[defects > 0], law.cdf(load)) > 0
        assert_shares(broken.mean(), len(broken), share)


@pytest.mark.parametrize("structure", ["ma", "mb"])
@pytest.mark.parametrize(("links", "hazard"), [(1, 1.3), (2, 0.4), (10, 0.1), (30, 2e-5)])
def test_matrix_product_tends_to_the_closed_form(structure, links, hazard):
    model = true_model(structure, defect_chance=0.05)
    closed = -np.expm1(model.log_survival(np.log(hazard), links, NO_POINT))
    coarse, fine = (failure_probability(structure, links, 0.05, hazard, n) for n in (512, 1024))
    assert abs(fine - closed) < 0.51 * abs(coarse - closed) + 1e-12
    assert 2 * fine - coarse == pytest.approx(closed, rel=1e-6)


@pytest.mark.parametrize("name", NAMES)
def test_every_model_is_a_distribution_at_any_length(name):
    model, z = true_model(name), np.linspace(-28, 14, 1401)
    links = np.array([[0.3], [1.0], [2.7], [1e4]])
    survival = model.log_survival(z, links, NO_POINT)
    assert np.all(survival <= 0)
    assert np.all(survival[:, 1:] <= survival[:, :-1] * (1 - 1e-9))
    density = np.nan_to_num(np.exp(model.log_terms(z, links, NO_POINT)[0]))
    np.testing.assert_allclose(integrate.trapezoid(density, z), 1, atol=1e-5)


@pytest.mark.parametrize("name", ["lw", "pw", "zcpd", "a1", "a2", "ac", "b3f", "ma", "mb"])
def test_a_longer_specimen_is_weaker_and_tiny_risks_keep_their_digits(name):
    model, shares = true_model(name), np.array([[1e-12], [1e-6], [0.5], [1 - 1e-9]])
    links = np.array([1, 1.5, 20, 1e5])
    z = model.quantile(shares, links, NO_POINT)
    assert np.all(np.diff(z, axis=1) < 1e-7)
    risks = -np.expm1(model.log_survival(z, links, NO_POINT))
    np.testing.assert_allclose(risks, np.broadcast_to(shares, z.shape), rtol=1e-7)


def test_lower_tails_have_their_limits():
    hazard, n, p, rate = 1e-14, 6.0, VALUES["defect_chance"], VALUES["defect_rate"]
    expected = {
        "zcpd": hazard * n * rate / -np.expm1(-n * rate),
        "ma": hazard * n * p,
        "mb": hazard * (1 - (1 - p) ** n),
        "b3f": n * hazard**2,
        "b1f": n * hazard**2,
    }
    for name, risk in expected.items():
        found = -true_model(name).log_survival(np.log(hazard), n, NO_POINT)
        assert found == pytest.approx(risk, rel=1e-9, abs=0), name


def test_derivatives_of_the_log_density_are_those_of_the_link_law():
    z = np.linspace(-5, 3, 9)
    found = true_model("bc_lognormal").log_terms(z, 1.0, NO_POINT)
    for term, exact, tolerance in zip(
        found, LAWS["lognormal"].density_terms(z), (1e-9, 1e-8, 1e-4), strict=True
    ):
        np.testing.assert_allclose(term, exact, atol=tolerance)
    runout = true_model("lw_lognormal").log_terms(z, 4.0, NO_POINT, True)[0]
    np.testing.assert_allclose(runout, 4 * special.log_ndtr(-z), rtol=1e-12)


def test_ma_with_a_defect_in_every_link_is_lw():
    z = np.linspace(-9, 2, 12)
    found = true_model("ma", defect_chance=1.0).log_survival(z, 7.5, NO_POINT)
    np.testing.assert_allclose(found, -7.5 * np.exp(z), rtol=1e-9)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("zcdp", "did you mean 'zcpd'"),
        ("ma_lognormal_poisson", "may be followed by _poisson, then by _lognormal"),
        ("lw_poisson", "no choice of defect count"),
    ],
)
def test_a_wrong_name_gets_a_remedy(name, message):
    with pytest.raises(InputError, match=message):
        recipe_named(name)
