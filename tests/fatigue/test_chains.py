"""The Markov chains against closed forms, plain matrix products and simulation."""

from decimal import Decimal, localcontext
from itertools import cycle, islice
from math import comb

import numpy as np
import pytest
from scipy import integrate, stats

from airlife.fatigue.model.family import Family
from airlife.fatigue.model.markov.chain import Chain
from airlife.fatigue.model.programme import ChainLife, Loading, miner_quantile, miner_share
from airlife.fatigue.simulation import draw_programme
from tests.validation.fatigue import KLEINHOFS, KLEINHOFS_VALUES

ITEMS = {"item_location": 7.46, "item_scale": 0.326, "cycles_per_step": 1, "failed_item_stress": 0}
MODELS = {
    "osmm": (Family("osmm"), ITEMS | {"items": 15, "critical_items": 4, "failed_item_stress": 90}),
    "bmm": (Family("bmm"), ITEMS | {"items": 20}),
    "bmm in long steps": (
        Family("bmm"),
        ITEMS | {"items": 6, "item_location": 6.6, "cycles_per_step": 700.5},
    ),
    "plastic": (KLEINHOFS, KLEINHOFS_VALUES),
}


def loading(*blocks, repeat=False):
    return Loading(*np.array(blocks, dtype=float).T, repeat)


def plain_binomial_matrix(stress, items):
    matrix = np.eye(items + 1)
    for i in range(items):
        p = stats.norm.cdf(np.log(stress * items / (items - i)), 7.46, 0.326)
        for k in range(items - i + 1):
            matrix[i, i + k] = comb(items - i, k) * p**k * (1 - p) ** (items - i - k)
    return matrix


@pytest.mark.parametrize("p", [0.3, 1e-7, 1e-19])
def test_equal_stages_give_the_negative_binomial_far_into_both_tails(p):
    stages = 5
    moves = np.diag([p] * stages + [0], 1)[None]
    chain = Chain.of(moves, np.array([[np.log1p(-p)] * stages + [0, 0]]))
    steps = np.maximum(np.round(np.array([1e-3, 1, 5, 60]) / p), stages)
    states = chain.advance(chain.undamaged(), steps[None])[0]
    with localcontext(prec=80):  # scipy's binomial forms 1 − p, and loses the digits tested here
        alive = [
            sum(comb(n, k) * Decimal(p) ** k * (1 - Decimal(p)) ** (n - k) for k in range(stages))
            for n in map(int, steps)
        ]
        expected = np.array([(share, 1 - share) for share in alive], dtype=float)
    found = np.c_[states[:, :stages].sum(axis=1), states[:, stages]]
    assert found == pytest.approx(expected, rel=1e-12, abs=0)
    assert np.ravel(chain.moments()) == pytest.approx([stages / p, stages * (1 - p) / p**2])


def test_binomial_likelihood_equals_plain_matrix_powers():
    curve = Family("bmm").curve(ITEMS | {"items": 4})
    stress, life = np.array([700.0, 800, 700, 700]), np.array([300, 40, 1, 500])
    runout = np.array([False, False, False, True])

    def cdf(level, steps):
        return np.linalg.matrix_power(plain_binomial_matrix(level, 4), steps)[0, -1]

    expected = [
        1 - cdf(s, n) if stopped else n * (cdf(s, n) - cdf(s, n - 1))
        for s, n, stopped in zip(stress, life, runout, strict=True)
    ]
    assert curve.log_terms(stress, life * 1.0, runout) == pytest.approx(np.log(expected))


@pytest.mark.parametrize("name", MODELS)
def test_rows_sum_to_one_and_density_integrates_to_one(name):
    family, values = MODELS[name]
    curve = family.curve(values)
    assert curve.chain(np.geomspace(1e-3, 1e5, 9)).matrix.sum(axis=2) == pytest.approx(1)
    log_life = np.linspace(-6, 19, 3001)
    terms = curve.log_terms(np.full(3001, 320.0), np.exp(log_life), np.zeros(3001, dtype=bool))
    assert integrate.trapezoid(np.exp(terms), log_life) == pytest.approx(1, abs=1e-4)


def test_a_test_s_likelihood_does_not_depend_on_its_companions():
    rng = np.random.default_rng(1)
    stress = rng.permutation(np.r_[np.full(40, 300.0), np.linspace(280, 380, 30)])
    curve = Family("bmm").curve(ITEMS | {"items": 90})
    life, runout = curve.mean(stress) * rng.uniform(0.5, 2, 70), rng.random(70) < 0.3
    alone = [curve.log_terms(stress[[i]], life[[i]], runout[[i]])[0] for i in range(0, 70, 7)]
    assert curve.log_terms(stress, life, runout)[::7] == pytest.approx(alone)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    "blocks",
    [
        loading((320, 0)),
        loading((335, 20_000), (290, 0)),
        loading((290, 3000), (350, 100), (310, 1000), repeat=True),
    ],
    ids=["constant", "two blocks", "repeated"],
)
def test_programme_life_agrees_with_simulation(name, blocks):
    family, values = MODELS[name]
    lives, _ = draw_programme(family, values, blocks, 40_000, np.random.default_rng(2))
    chain = ChainLife(family.curve(values), blocks)
    for share in (0.02, 0.5, 0.9):
        error = np.sqrt(share * (1 - share) / len(lives))
        assert np.mean(lives <= chain.quantile(share)) == pytest.approx(share, abs=4 * error)


def test_repeated_blocks_equal_the_product_taken_cycle_by_cycle():
    chain = ChainLife(
        Family("bmm").curve(ITEMS | {"items": 4}), loading((600, 7), (800, 2), repeat=True)
    )
    low, high = plain_binomial_matrix(600, 4), plain_binomial_matrix(800, 4)
    state, expected = np.eye(5)[0], []
    for matrix in islice(cycle([low] * 7 + [high] * 2), 200):
        state = state @ matrix
        expected.append(state[-1])
    assert chain.cdf(np.arange(1.0, 201)) == pytest.approx(expected, rel=1e-9, abs=0)


def test_matrix_share_mean_and_residual_life_agree_with_simulation():
    curve, rng = KLEINHOFS.curve(KLEINHOFS_VALUES), np.random.default_rng(3)
    first, second = np.array([323.7]), np.array([290.1])
    lives, by_matrix = draw_programme(KLEINHOFS, KLEINHOFS_VALUES, loading((323.7, 0)), 10**5, rng)
    assert curve.chain(first).matrix_share() == pytest.approx(by_matrix.mean(), abs=0.003)
    assert curve.mean(first) == pytest.approx(lives.mean(), rel=0.012)

    blocks = loading((323.7, 60_000), (290.1, 0))
    lives, _ = draw_programme(KLEINHOFS, KLEINHOFS_VALUES, blocks, 10**5, rng)
    left, states = lives[lives > 60_000] - 60_000, curve.survivors(first, np.array([60_000.0]))
    assert curve.mean_residual_life(states, second) == pytest.approx(left.mean(), rel=0.015)
    assert curve.residual_life(states, second, 0.5) == pytest.approx(np.median(left), rel=0.02)


def test_strength_in_one_step_is_that_of_the_strongest_item():
    curve = Family("bmm", cascade=False).curve(ITEMS | {"items": 6})
    expected = np.exp(stats.norm.ppf(0.1 ** (1 / 6), 7.46, 0.326))
    assert curve.strength(curve.undamaged()[0], 0.1) == pytest.approx(expected, rel=1e-6)


def test_strength_in_a_cascade_agrees_with_simulation():
    curve, rng = Family("bmm").curve(ITEMS | {"items": 6}), np.random.default_rng(4)
    load = curve.strength(curve.undamaged()[0], 0.3)
    intact, moving = np.full(50_000, 6), np.ones(50_000, dtype=bool)
    while moving.any():
        chance = stats.norm.cdf(np.log(load * 6 / np.maximum(intact, 1)), 7.46, 0.326)
        lost = rng.binomial(intact, chance) * moving
        intact, moving = intact - lost, lost > 0
    assert np.mean(intact == 0) == pytest.approx(0.3, abs=0.008)


@pytest.mark.parametrize("name", ["osmm", "bmm", "plastic"])
def test_strength_has_a_density_and_falls_with_cycles(name):
    family, values = MODELS[name]
    curve = family.curve(values)
    log_strength = np.linspace(5, 10, 500)
    terms = curve.strength_log_terms(np.exp(log_strength), np.zeros(500, dtype=bool))
    assert integrate.trapezoid(np.exp(terms), log_strength) == pytest.approx(1, abs=1e-5)
    states = curve.survivors(np.full(3, 320.0), np.array([1, 1e5, 4e5]))
    assert np.all(np.diff([curve.strength(state, 0.5) for state in states]) < 0)


def test_miner_s_rule_by_hand():
    line = Family("basquin").curve({"intercept": np.log(1e10), "slope": -2, "scale": 0.5})
    # The median lives are 1,000,000 at 100 and 250,000 at 200.
    assert miner_quantile(line, loading((100, 4e5), (200, 0)), 0.5) == pytest.approx(4e5 + 1.5e5)
    assert miner_quantile(line, loading((200, 4e5), (100, 0)), 0.5) == pytest.approx(2.5e5)
    repeated = loading((100, 1e5), (200, 5e4), repeat=True)
    assert miner_quantile(line, repeated, 0.5) == pytest.approx(3 * 1.5e5 + 1e5)
    assert miner_share(line, repeated, 1.5e5) == pytest.approx(stats.norm.cdf(np.log(0.3) / 0.5))


def test_the_work_grows_with_the_logarithm_of_the_cycles(monkeypatch):
    counts, squares = [], Chain._squares
    monkeypatch.setattr(Chain, "_squares", lambda chain, n: counts.append(n) or squares(chain, n))
    Family("bmm").curve(ITEMS | {"items": 5}).cdf(np.array([150.0]), np.array([[2.0**50]]))
    assert counts == [51]
