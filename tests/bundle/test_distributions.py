from dataclasses import replace
from fractions import Fraction
from math import comb

import numpy as np
import pytest
from scipy import integrate, special

from airlife.bundle import bundle_strength
from airlife.bundle.model import scores
from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.fibre import Fibre, Strand
from airlife.bundle.model.fitting import Fit
from airlife.bundle.model.links import daniels, large, markov
from airlife.bundle.model.links.choice import Effort
from airlife.bundle.model.prediction import daniels_limit, predict, quantile
from airlife.bundle.simulation import fail_under
from tests.bundle.specimens import specimen_strengths

WEIBULL = Fibre("weibull", 6.55, 0.132, 20)
LOGNORMAL = Fibre("lognormal", 6.48, 0.17, 20)
MODULI = {"modulus_scatter": 0.3, "correlation": 0.4, "strain_scatter": 0.1}
CHAINS = ("a1", "a2", "a3", "b1", "b2", "b3")
SHARES = np.array([0.01, 0.1, 0.5, 0.9])
MODELS = {
    "one fibre": Bundle(WEIBULL, 1),
    "daniels": Bundle(WEIBULL, 10),
    "randomised": Bundle(WEIBULL, 10, defect_chance=0.2),
    "mostly defects": Bundle(WEIBULL, 3, defect_chance=0.9),
    "lognormal": Bundle(LOGNORMAL, 10, defect_chance=0.1),
    "power of length": Bundle(replace(WEIBULL, length_exponent=0.5), 5),
    "markov_a": Bundle(WEIBULL, 8, "markov_a", 0.1),
    "markov_anc": Bundle(WEIBULL, 8, "markov_anc", 0.1),
    "markov_b": Bundle(WEIBULL, 8, "markov_b"),
    "markov_c": Bundle(WEIBULL, 8, "markov_c", 0.1, concentration=0.4),
    "steep markov_a": Bundle(replace(WEIBULL, scale=0.01), 40, "markov_a"),
    "stress_strain": Bundle(WEIBULL, 6, "stress_strain", 0.1, **MODULI),
    "mostly moduli": Bundle(replace(WEIBULL, scale=0.02), 2, "stress_strain", **MODULI),
    "many daniels": Bundle(WEIBULL, 500, defect_chance=0.2),
    "many lognormal": Bundle(LOGNORMAL, 500),
    "many markov_a": Bundle(WEIBULL, 150, "markov_a"),
    "many markov_b": Bundle(WEIBULL, 300, "markov_b", 0.2),
    "many stress_strain": Bundle(LOGNORMAL, 500, "stress_strain", 0.1, **MODULI),
    "minmax_m": Bundle(WEIBULL, 5, "markov_b", 0.3, chain="a1", link_length=10, flaw_chance=0.2),
} | {
    chain: Bundle(WEIBULL, 5, defect_chance=0.3, chain=chain, link_length=10, flaw_chance=0.2)
    for chain in CHAINS
}


def quantiles(bundle, length, shares=SHARES, **effort):
    strength = bundle.strength(length, Effort(**effort))
    return np.exp([strength.log_quantile(share) for share in shares])


def assert_shares(found, expected, size):
    assert np.all(np.abs(found - expected) < 4 * np.sqrt(expected * (1 - expected) / size))


@pytest.mark.parametrize("name", MODELS)
def test_distribution_agrees_with_a_simulation_of_fibres(name):
    bundle = MODELS[name]
    size = 4_000 if bundle.cluster > 64 else 20_000
    simulated = specimen_strengths(bundle, 40, size, np.random.default_rng(1))
    effort = Effort(simulated_fibres=200_000)
    for share in SHARES:
        point = quantile(bundle, 40, effort, share)
        assert point.error < 0.01 * point.value
        sides = (np.mean(simulated <= point.value + sign * point.error) for sign in (-1, 1))
        assert_shares(np.clip(share, *sides), share, size)
    mean, sd, kurtosis = bundle.strength(40, effort).moments
    assert mean == pytest.approx(simulated.mean(), abs=4 * sd / size**0.5)
    assert sd == pytest.approx(simulated.std(), rel=2 * np.sqrt((kurtosis - 1) / size))


@pytest.mark.parametrize("chain", CHAINS)
@pytest.mark.parametrize(("length", "flaw_chance"), [(4, 0.2), (4, 1), (27, 0.2), (27, 0), (27, 1)])
def test_chain_of_a_broken_number_of_links_agrees_with_simulation(chain, length, flaw_chance):
    bundle = replace(MODELS[chain], flaw_chance=flaw_chance)
    (stress,) = quantiles(bundle, length, [0.3])
    failed = fail_under(bundle, length, stress, 10_000, np.random.default_rng(2))
    assert_shares(failed.mean(), 0.3, 10_000)


@pytest.mark.parametrize("count", [2, 7, 40])
def test_daniels_bundle_equals_his_recursion_in_exact_arithmetic(count):
    strand, x = Strand("weibull", 0.2), np.array([-1.6, -0.9, -0.6, -0.3])
    ours = daniels.failure_probabilities(strand, count, x)[-1]
    for stress, found in zip(np.exp(x), ours, strict=True):
        fails = [Fraction(1)]
        for m in range(1, count + 1):
            weak = Fraction(-np.expm1(-((stress * count / m) ** 5)))
            terms = ((-1) ** (k + 1) * comb(m, k) * weak**k * fails[m - k] for k in range(1, m + 1))
            fails.append(sum(terms))
        assert found == pytest.approx(float(fails[-1]), rel=1e-9, abs=0)


def test_two_fibres_keep_their_digits_far_into_the_tail():
    stress = np.array([0.03, 0.1, 0.3, 0.8])
    one, two = -np.expm1(-(stress**8)), -np.expm1(-((2 * stress) ** 8))
    found = bundle_strength(2, location=0, scale=1 / 8).failure_probability(stress)
    assert found == pytest.approx(2 * one * two - one**2, rel=2e-3, abs=0)


@pytest.mark.parametrize(("link", "first_rate"), [("markov_a", 1), ("markov_anc", 2)])
def test_markov_link_of_two_is_a_sum_of_two_exponentials(link, first_rate):
    stress = np.array([0.1, 0.4, 0.8, 1.3])
    hazard, second_rate = stress**5, 2**5
    expected = first_rate * np.expm1(-second_rate * hazard)
    expected -= second_rate * np.expm1(-first_rate * hazard)
    found = bundle_strength(2, location=0, scale=0.2, link=link).failure_probability(stress)
    assert found == pytest.approx(expected / (second_rate - first_rate), rel=1e-4, abs=0)


@pytest.mark.parametrize("matrix", ["a", "anc", "b", "c"])
def test_matrix_product_tends_to_the_closed_form(matrix):
    bundle = replace(MODELS[f"markov_{matrix}"], cluster=3)
    limit = quantiles(bundle, 20)
    coarse, fine = (quantiles(replace(bundle, load_step=step), 20) for step in (0.004, 0.002))
    assert np.abs(fine - limit).max() < 0.6 * np.abs(coarse - limit).max()
    assert 2 * fine - coarse == pytest.approx(limit, rel=1e-3)  # extrapolated to no step


@pytest.mark.parametrize("matrix", ["a", "anc", "b", "c"])
@pytest.mark.parametrize("fibre", [WEIBULL, LOGNORMAL], ids=["weibull", "lognormal"])
def test_matrix_product_agrees_with_a_simulation_of_steps(matrix, fibre):
    bundle = replace(MODELS[f"markov_{matrix}"], fibre=fibre, cluster=4, load_step=0.02)
    simulated = specimen_strengths(bundle, 30, 5_000, np.random.default_rng(3))
    loads = np.quantile(simulated, [0.1, 0.5, 0.9], method="lower") * (1 + 1e-9)
    expected = scores.cdf(bundle.strength(30, Effort()).score(np.log(loads)))
    assert_shares(np.mean(simulated[:, None] <= loads, axis=0), expected, 5_000)


@pytest.mark.parametrize("matrix", ["a", "anc", "b", "c"])
def test_matrix_is_stochastic_and_never_mends_a_fibre(matrix):
    chances = markov.transition_matrix(matrix, Strand("weibull", 0.2), 6, 0.0, -0.4, -0.2)
    assert chances.sum(axis=1) == pytest.approx(1)
    assert np.all(chances >= 0)
    assert not np.tril(chances, -1).any()
    assert np.triu(chances, 2).any() == (matrix in ("b", "c"))


def test_special_cases_coincide():
    def same(first, second, tolerance=1e-9):
        return quantiles(first, 40) == pytest.approx(quantiles(second, 40), rel=tolerance)

    assert same(replace(MODELS["markov_c"], concentration=0), MODELS["markov_a"])
    assert same(replace(MODELS["randomised"], link="stress_strain"), MODELS["randomised"], 0.005)
    assert same(replace(MODELS["randomised"], chain="a1", link_length=99), MODELS["randomised"])
    assert same(Bundle(WEIBULL, 1, chain="a1", link_length=0.3), Bundle(WEIBULL, 1), 1e-6)


@pytest.mark.parametrize("link", ["daniels", "markov_a", "markov_b"])
@pytest.mark.parametrize("defect_chance", [0, 0.3, 0.7, 0.9])
def test_stated_error_of_the_asymptotic_law_covers_the_true_one(link, defect_chance):
    bundle = Bundle(WEIBULL, 100, link, defect_chance)
    exact, large = (predict(Fit(bundle), 20, Effort(limit)) for limit in (100, 64))
    for true, near in zip(*([p.mean, *p.points.values()] for p in (exact, large)), strict=True):
        assert near.value == pytest.approx(true.value, rel=0.006 if defect_chance < 0.5 else 0.008)
        assert abs(near.value - true.value) < 1.2 * near.error + 1e-4 * true.value


@pytest.mark.parametrize("link", ["daniels", "markov_a", "markov_b"])
@pytest.mark.parametrize("defect_chance", [0.02, 0.3, 0.7, 0.9])
def test_far_tail_of_a_large_link_with_defects_is_not_too_strong(link, defect_chance):
    bundle, shares = Bundle(WEIBULL, 70, link, defect_chance), [1e-2, 1e-4, 1e-6, 1e-9, 1e-12]
    ratios = quantiles(bundle, 20, shares) / quantiles(bundle, 20, shares, exact_up_to=70)
    assert np.all((ratios > 0.88) & (ratios < 1.003))


@pytest.mark.parametrize("link", ["daniels", "markov_b"])
def test_strength_falls_smoothly_where_the_mixture_gives_way_to_cumulants(link):
    chances = np.linspace(0.48, 0.62, 15)
    points = [quantiles(Bundle(WEIBULL, 1000, link, chance), 20, [0.01])[0] for chance in chances]
    steps = np.diff(points)
    assert steps == pytest.approx(steps.mean(), rel=0.03)


def test_constants_of_the_peak_are_those_of_brownian_motion_less_a_parabola():
    def airy(t):
        return (1j * t / special.airy(1j * t)[0] ** 2).real

    gain = -(2 ** (-1 / 3)) / np.pi * integrate.quad(airy, 0, 15)[0]
    assert gain == pytest.approx(large.MEAN_GAIN, abs=1e-5)

    rng, step, paths = np.random.default_rng(6), 0.1, 40_000
    t = np.arange(41) * step
    walks = np.cumsum(rng.normal(size=(2, paths, 41)) * np.sqrt(step) * (t > 0), axis=2) - t**2 / 2
    rises = np.diff(walks)
    # The largest value of a Brownian bridge over each step.
    tops = walks[..., 1:] - rises / 2
    tops += np.sqrt(rises**2 + 2 * step * rng.exponential(size=rises.shape)) / 2
    tops = np.concatenate(tops, axis=1)
    peaks, places = tops.max(axis=1), (tops.argmax(axis=1) % 40 + 0.5) * step
    assert peaks.mean() == pytest.approx(large.MEAN_GAIN, abs=0.01)
    assert places.mean() - peaks.var() == pytest.approx(large.VARIANCE_LOSS, abs=0.01)


def test_no_defect_chance_gives_the_published_randomised_strip():
    """Paramonov et al. (2011), 3.4.4, print a mean of 6.152 and a deviation of 0.173."""
    strips = [Bundle(WEIBULL, 10, defect_chance=chance) for chance in np.arange(0, 0.9, 0.01)]
    means, sds = np.transpose([strip.strength(20, Effort()).log_moments for strip in strips])
    assert (means[9], sds[9]) == pytest.approx((6.152, 0.140), abs=0.002)
    assert (means[16], sds[16]) == pytest.approx((6.072, 0.173), abs=0.002)
    assert np.hypot(means - 6.152, sds - 0.173).min() > 0.025


def test_a_million_fibres_reach_daniels_limit():
    mean = 0.132**0.132 * np.exp(6.55 - 0.132)
    sd = mean * np.sqrt(np.expm1(0.132) / 1e6)
    bundle = Bundle(WEIBULL, 10**6)
    assert daniels_limit(bundle, 20) == pytest.approx((mean, sd), rel=1e-6)
    assert bundle.strength(20, Effort()).moments.mean == pytest.approx(mean, rel=1e-4)
    assert bundle.strength(20, Effort()).moments.sd == pytest.approx(sd, rel=0.01)


@pytest.mark.parametrize("name", MODELS)
def test_density_integrates_to_one_and_longer_is_never_stronger(name):
    strength = MODELS[name].strength(40, Effort())
    x = np.linspace(strength.log_quantile(1e-7), strength.log_quantile(1 - 1e-7), 5001)
    density = np.exp(strength.log_likelihoods(x, np.zeros(len(x), bool)))
    assert np.trapezoid(density, x) == pytest.approx(1, abs=1e-3)
    assert np.all(quantiles(MODELS[name], 90) <= quantiles(MODELS[name], 40) * (1 + 1e-9))


def test_a_short_lognormal_fibre_is_resolved():
    stress = np.exp([-0.01, 0.01, 0.05])
    at_gauge, short = (
        bundle_strength(1, location=0, scale=0.02, distribution="lognormal", length=length)
        for length in (1, 0.02)
    )
    expected = 1 - (1 - at_gauge.failure_probability(stress)) ** 0.02
    assert short.failure_probability(stress) == pytest.approx(expected, rel=1e-4)
