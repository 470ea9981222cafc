from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import optimize, stats

from airlife import InputError, NoEstimateError
from airlife.bundle import bundle_strength, fit_bundle
from airlife.bundle.model import bounds, search
from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.evidence import Specimens, Summary
from airlife.bundle.model.fibre import Fibre
from airlife.bundle.model.fitting import FibreTests, Problem, structural_ranges
from tests.bundle.specimens import specimen_strengths

FIBRE = {"location": 6.55, "scale": 0.132, "gauge_length": 20}
LENGTHS = (10, 40, 160)
CHAIN = {"defect_chance": 0.3, "link_length": 10, "flaw_chance": 0.1}
# The fibres, the fixed keys, and the true value of each fitted one.
RECOVERED = {
    "randomised": (10, {}, {"defect_chance": 0.2}),
    "many": (300, {}, {"defect_chance": 0.2}),
    "cluster": (12, {}, {"cluster": 4, "length_exponent": 0.7}),
    "markov_a": (8, {"link": "markov_a"}, {"defect_chance": 0.2}),
    "markov_anc": (8, {"link": "markov_anc"}, {"defect_chance": 0.2}),
    "markov_b": (8, {"link": "markov_b"}, {"defect_chance": 0.2}),
    "markov_c": (8, {"link": "markov_c"}, {"defect_chance": 0.2, "concentration": 0.4}),
    "stress_strain": (8, {"link": "stress_strain"}, {"defect_chance": 0.15, "strain_scatter": 0.3}),
    "minmax_m": (8, {"link": "markov_b", "chain": "a1"}, CHAIN),
    "a3": (8, {"chain": "a3"}, {"defect_chance": 0.3, "link_length": 10}),
} | {chain: (8, {"chain": chain}, CHAIN) for chain in ("a1", "a2", "b1", "b2", "b3")}


def simulate(fibres, keys, size, seed=1):
    keys, rng = dict(keys), np.random.default_rng(seed)
    fibre = Fibre("weibull", 6.55, 0.132, 20, keys.pop("length_exponent", 1))
    bundle = Bundle(fibre, **({"cluster": fibres} | keys))
    return np.array([specimen_strengths(bundle, length, size, rng) for length in LENGTHS])


@pytest.mark.parametrize(
    ("name", "form"),
    [(name, "strengths") for name in RECOVERED]
    + [(name, "summaries") for name in ("randomised", "many", "markov_c", "a1", "b3")],
)
def test_parameters_are_recovered(name, form):
    fibres, fixed, truth = RECOVERED[name]
    size = 500 if form == "strengths" else 4_000
    tests = simulate(fibres, fixed | truth, size)
    if form == "strengths":
        data = {"lengths": np.repeat(LENGTHS, size), "strengths": tests.ravel()}
    else:
        data = {"lengths": LENGTHS, "means": tests.mean(1), "sds": tests.std(1), "counts": size}
    fit = fit_bundle(fibres, **FIBRE, **data, **fixed, **dict.fromkeys(truth, "fit"))
    at_truth = fit_bundle(fibres, **FIBRE, **data, **fixed, **truth)
    assert fit.parameters == pytest.approx(truth, rel=0.25)
    assert -0.01 < fit.log_likelihood - at_truth.log_likelihood < 8
    assert fit.adequacy_p_value > 1e-3


def test_runouts_do_not_bias_the_fit():
    tests = simulate(10, {"defect_chance": 0.2}, 1_000).ravel()
    data = {"lengths": np.repeat(LENGTHS, 1_000), "strengths": np.minimum(tests, 400)}
    right = fit_bundle(10, **FIBRE, **data, runout=tests > 400, defect_chance="fit")
    wrong = fit_bundle(10, **FIBRE, **data, defect_chance="fit")
    assert right.parameters["defect_chance"] == pytest.approx(0.2, abs=0.01)
    assert right.adequacy_p_value > 0.01 > wrong.adequacy_p_value


def test_likelihood_of_single_fibres_is_weibulls():
    strengths, runout = np.array([500.0, 610, 700, 720, 800]), np.arange(5) == 4
    law = stats.weibull_min(1 / 0.132, scale=np.exp(6.55))
    expected = np.where(runout, law.logsf(strengths), law.logpdf(strengths) + np.log(strengths))
    fit = fit_bundle(1, **FIBRE, strengths=strengths, runout=runout)
    assert fit.log_likelihood == pytest.approx(expected.sum(), abs=1e-5)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal"])
def test_fibres_of_several_lengths_are_fitted_as_weakest_links(distribution):
    rng, shape = np.random.default_rng(4), (6_000, 8)
    z = rng.normal(size=shape) if distribution == "lognormal" else -rng.gumbel(size=shape)
    lengths = np.repeat([5.0, 40], [4_000, 2_000])
    values = 8 + 0.15 * np.where(lengths == 5, z[:, 0], z.min(axis=1))
    fibre = FibreTests(np.minimum(values, 8.1), values > 8.1, lengths).fit(distribution, None)
    assert fibre.length == 5
    assert (fibre.location, fibre.scale) == pytest.approx((8, 0.15), abs=0.007)
    assert fibre.length_exponent == pytest.approx(1, abs=0.05)


def test_bound_is_the_profile_likelihood_of_a_weibull_quantile():
    values = 6.55 - 0.132 * np.random.default_rng(5).gumbel(size=30)
    tests = FibreTests(values, np.zeros(30, bool), np.ones(30))
    fibre = tests.fit("weibull", 1.0)
    problem = Problem(Bundle(fibre, 1), tests.ranges(fibre), (), tests)
    region = bounds.confidence_region(problem, problem.fit().bundle)
    weakest = bounds.weakest_bundle(problem, region, 1, 0.01).bundle.strength(1, problem.effort)

    def profiled(point):
        def cost(scale):
            location = point - scale * stats.gumbel_l.ppf(0.01)
            return -stats.gumbel_l.logpdf(values, location, scale).sum()

        return -optimize.minimize_scalar(cost, bounds=(0.02, 1)).fun

    estimate = fibre.location + fibre.scale * stats.gumbel_l.ppf(0.01)
    floor = profiled(estimate) - bounds.cut_off(30)
    expected = optimize.brentq(lambda point: profiled(point) - floor, 5, estimate)
    assert weakest.log_quantile(0.01) == pytest.approx(expected, abs=1e-3)
    assert bounds.cut_off(10**8) == pytest.approx(stats.chi2.ppf(0.9, 1) / 2, rel=1e-3)


def test_bound_is_no_higher_than_any_bundle_that_the_likelihood_allows():
    tests = simulate(8, CHAIN | {"chain": "b3"}, 15)
    evidence = [Specimens.of(at, row, row < 0) for at, row in zip(LENGTHS, tests, strict=True)]
    start = Bundle(Fibre("weibull", 6.55, 0.132, 20), 8, chain="b3", link_length=10)
    free = structural_ranges(["defect_chance", "flaw_chance"], 8, LENGTHS)
    problem = Problem(start, free, tuple(evidence))
    region = bounds.confidence_region(problem, problem.fit().bundle)

    def point_of(bundle):
        return bundle.strength(160, problem.effort).log_quantile(0.01)

    grid = [np.array([u, v]) for u in np.linspace(0.1, 0.6, 25) for v in np.linspace(0.7, 1, 25)]
    allowed = [problem.bundle_at(u) for u in grid if problem.log_likelihood(u) >= region.floor]
    least = min(map(point_of, allowed))
    bound = point_of(bounds.weakest_bundle(problem, region, 160, 0.01).bundle)
    assert least - 0.05 < bound <= least + 1e-3


def test_bound_of_a_joint_fit_is_the_least_point_on_a_grid_of_the_likelihood():
    rng, fibre = np.random.default_rng(7), Fibre("weibull", 6.55, 0.132, 20)
    values = 6.55 - 0.132 * rng.gumbel(size=30)
    strips = specimen_strengths(Bundle(fibre, 10, defect_chance=0.1), 20, 20, rng)
    tests = FibreTests(values, np.zeros(30, bool), np.full(30, 20.0))
    free = structural_ranges(["defect_chance"], 10, [20]) | tests.ranges(fibre)
    problem = Problem(Bundle(fibre, 10), free, (Specimens.of(20, strips, strips < 0),), tests)
    region = bounds.confidence_region(problem, problem.fit().bundle)
    weakest = bounds.weakest_bundle(problem, region, 80, 0.1).bundle.strength(80, problem.effort)

    shifts, totals, points = np.linspace(-0.15, 0.15, 301)[:, None], [], []
    for scale in np.linspace(0.09, 0.21, 21):
        of_fibres = stats.gumbel_l.logpdf(values, 6.55 + shifts, scale).sum(axis=1)
        for chance in np.linspace(0, 0.3, 21):
            law = bundle_strength(10, **FIBRE | {"scale": scale}, defect_chance=chance)
            below, above = (law.failure_probability(strips * np.exp(d - shifts)) for d in (0, 1e-6))
            totals.append(of_fibres + np.log(np.maximum(1e6 * (above - below), 1e-30)).sum(axis=1))
            points.append(np.log(law.quantile(0.1) / 4**scale) + shifts[:, 0])
    least = np.min(np.array(points)[np.array(totals) >= np.max(totals) - bounds.cut_off(20)])
    assert weakest.log_quantile(0.1) == pytest.approx(least, abs=0.003)


@pytest.mark.parametrize("means", [1, 3])
def test_cut_off_is_exact_for_the_deviation_of_a_normal_sample(means):
    ratio = np.random.default_rng(8).normal(size=(100_000, means, 12 // means)).var(axis=2).mean(1)
    unsafe = (ratio < 1) & (6 * (ratio - 1 - np.log(ratio)) > bounds.cut_off(12, means))
    assert unsafe.mean() == pytest.approx(0.05, abs=0.002)


def test_neighbours_give_the_error_of_a_search_on_a_quadratic_likelihood():
    covariance = 1e-4 * np.array([[4, 1.9], [1.9, 1]])
    best = np.array([0.3, 0.6, 0.0, 0.4])  # the third is on its boundary, and the last is idle

    def log_likelihood(point):
        shift = (point - best)[:2]
        return -shift @ np.linalg.solve(covariance, shift) / 2 - 10 * point[2]

    errors = np.linalg.norm(search.neighbours(log_likelihood, best) - best, axis=0)
    tolerance = search.tolerance(0)
    assert errors[:2] == pytest.approx(np.sqrt(2 * tolerance * covariance.diagonal()), rel=1e-3)
    assert tolerance <= 10 * errors[2] <= 2 * tolerance
    assert errors[3] == pytest.approx(0.6)


def test_library_takes_series_with_any_index_and_nullable_types():
    def series(values):
        return pd.Series(values, index=[f"s{-i}" for i in range(len(values))]).convert_dtypes()

    strengths = simulate(10, {"defect_chance": 0.2}, 6).ravel()
    single = {"lengths": np.repeat(LENGTHS, 6), "strengths": strengths, "runout": strengths > 480}
    summaries = {"lengths": [20, 80], "means": [420.5, 350], "sds": [70, 61], "counts": [9, 12]}
    for columns in (single, summaries):
        nullable = {name: series(values) for name, values in columns.items()}
        plain, found = (
            fit_bundle(10, **FIBRE, **c, defect_chance="fit") for c in (columns, nullable)
        )
        assert found == plain
    risk = found.strength(20).failure_probability
    assert list(risk(series([300, 400]))) == list(risk([300, 400]))
    with pytest.raises(InputError, match="runout should be"):
        fit_bundle(10, **FIBRE, strengths=[4, 5, 6], runout=series([True, None, False]))
    with pytest.raises(InputError, match="strengths"):
        fit_bundle(10, **FIBRE, strengths=series([4, None, 6]))


def test_summaries_pool_as_their_specimens_would():
    parts = np.array([3.0, 4, 8]), np.array([1.0, 2, 2, 9])
    columns = np.array([(len(part), part.mean(), part.std(ddof=1)) for part in parts]).T
    whole = np.concatenate(parts)
    assert vars(Summary.pooled(1, *columns)) == pytest.approx(
        {"length": 1, "count": 7, "mean": whole.mean(), "sd": whole.std(ddof=1)}
    )


def test_ranks_allow_for_runouts():
    specimens = Specimens.of(1, np.array([1.0, 2, 3, 4]), np.array([False, True, False, False]))
    assert specimens.ranks == pytest.approx([1, 7 / 3, 11 / 3])
    assert replace(specimens, runout=np.zeros(4, bool)).ranks == pytest.approx([1, 2, 3, 4])


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: bundle_strength(0, **FIBRE), "fibres"),
        (lambda: bundle_strength(5, location=1, scale=-1), "scale"),
        (lambda: bundle_strength(5, **FIBRE, length=0), "length"),
        (lambda: bundle_strength(5, **FIBRE, defect_chanse=0.1), "defect_chance"),
        (lambda: bundle_strength(5, **FIBRE, defect_chance="fit"), "fit_bundle"),
        (lambda: bundle_strength(5, **FIBRE).quantile(1), "between 0 and 1"),
        (lambda: bundle_strength(5, **FIBRE).failure_probability([1, np.nan]), "positive"),
        (lambda: fit_bundle(5, **FIBRE), "either"),
        (lambda: fit_bundle(5, **FIBRE, strengths=[1, 2, -3]), "positive"),
        (lambda: fit_bundle(5, **FIBRE, strengths=[1, 2, 3], lengths=[1, 2]), "same number"),
        (lambda: fit_bundle(5, **FIBRE, strengths=[1, 2, 3], runout=[0, 2, 0]), "runout"),
        (lambda: fit_bundle(5, **FIBRE, means=[1], sds=[0.1], counts=[1]), "counts"),
    ],
)
def test_bad_arguments_are_named(call, message):
    with pytest.raises(InputError, match=message):
        call()


@pytest.mark.parametrize(
    ("fibres", "length", "keys", "message"),
    [
        (500, 20, {"link": "markov_c"}, "smaller 'cluster'"),
        (5, 20, {"link": "markov_b", "distribution": "lognormal"}, "load_step"),
        (5, 20, {"link": "markov_b", "load_step": 0.1}, "coarse"),
        (5, 0.01, {"distribution": "lognormal"}, "cannot be scaled"),
    ],
)
def test_what_cannot_be_computed_is_refused(fibres, length, keys, message):
    with pytest.raises(NoEstimateError, match=message):
        bundle_strength(fibres, **FIBRE, **keys, length=length)
    with pytest.raises(NoEstimateError, match=message):
        fit_bundle(
            fibres, **FIBRE, **keys, lengths=length, strengths=[4, 5, 6], defect_chance="fit"
        )
