"""The closed forms against sums over the number of defects, in 60-digit decimal arithmetic."""

import math
from decimal import MAX_EMAX, MIN_EMIN, Context, Decimal, localcontext

import numpy as np
import pytest

from airlife.mechanics.chains import STRUCTURES, Binomial, Chain, Poisson, ac, chain_score

EXACT = Context(prec=60, Emin=MIN_EMIN, Emax=MAX_EMAX)
# The scores of a weak and a sound link: from risks of e⁻⁵⁰⁰⁰ to survivals of exp(−e²⁰).
SCORES = [
    *[(-3000.0, -5000.0), (-800.0, -801.0), (-90.0, -900.0), (-101.0, -99.0), (-36.0, -40.0)],
    *[(-8.0, -11.0), (-1.0, -0.5), (0.5, -2.0), (2.0, 1.5), (3.7, -30.0), (7.0, 6.9), (20.0, 19.5)],
]
# With k defects among n links, the numbers of weak and of sound links that must all hold.
LOADED = {
    "a1": lambda k, n: (k, n - k),
    "a2": lambda k, n: (k, 1),
    "a3": lambda k, n: (1, 1),
    "b1": lambda k, n: (k, 0) if k else (0, n),
    "b2": lambda k, n: (k, 0) if k else (0, 1),
    "b3": lambda k, n: (1, 0) if k else (0, 1),
}


def exact_score(structure, weak, sound, links, weights):
    """Both tails are sums of positive terms, so neither cancels."""
    with localcontext(EXACT):
        failing = surviving = Decimal(0)
        for count, weight in enumerate(weights):
            weak_links, sound_links = LOADED[structure](count, links)
            hazard = weak_links * Decimal(weak).exp() + sound_links * Decimal(sound).exp()
            share, holds = weight / sum(weights), (-hazard).exp()
            surviving += share * holds
            failing += share * (hazard if hazard < 1e-25 else 1 - holds)
        return float((failing if failing < 1e-25 else -surviving.ln()).ln())


def binomial(links, chance):
    with localcontext(EXACT):
        p = Decimal(chance)
        return [
            math.comb(links, k) * math.prod([p] * k + [1 - p] * (links - k))
            for k in range(links + 1)
        ]


def poisson(mean):
    with localcontext(EXACT):
        return [Decimal(mean) ** k / math.factorial(k) for k in range(40)]


@pytest.mark.parametrize("structure", STRUCTURES)
@pytest.mark.parametrize("chance", [0, 1e-12, 0.3, 1 - 1e-9, 1])
def test_scores_keep_their_digits_in_both_far_tails(structure, chance):
    for links in (1, 9):
        exact = [exact_score(structure, *pair, links, binomial(links, chance)) for pair in SCORES]
        found = chain_score(structure, *np.transpose(SCORES), links, chance)
        np.testing.assert_allclose(found, exact, rtol=1e-15, atol=1e-12)


@pytest.mark.parametrize("structure", ["a2", "b1", "b2", "b3"])
def test_a_poisson_count_keeps_its_digits(structure):
    scores = SCORES[3:]
    chain = Chain(*-np.exp(np.transpose(scores)), Poisson(np.array(5.0), np.array(0.25)))
    with np.errstate(all="ignore"):
        found = np.log(-STRUCTURES[structure](chain))
    exact = [exact_score(structure, *pair, 5, poisson(1.25)) for pair in scores]
    np.testing.assert_allclose(found, exact, rtol=0, atol=1e-12)


@pytest.mark.parametrize(
    ("count", "weights"), [(Binomial, binomial(5, -math.expm1(-0.25))), (Poisson, poisson(1.25))]
)
def test_a_chain_with_some_defect_has_a_survival_where_a_float_would_underflow(count, weights):
    scores = np.array([-200.0, 0.0, 3.0, 7.0, 20.0])
    with np.errstate(all="ignore"):
        found = ac(Chain(-np.exp(scores), np.zeros(()), count(np.array(5.0), np.array(0.25))))
    exact = [exact_score("b2", score, 0.0, 5, [0, *weights[1:]]) for score in scores]
    np.testing.assert_allclose(np.log(-found), exact, rtol=0, atol=1e-12)


@pytest.mark.parametrize("structure", STRUCTURES)
def test_scores_rise_with_the_load_at_any_number_of_links(structure):
    weak = np.r_[-1e300, -1e5, np.linspace(-900, 12, 4000)]
    for links in (1.5, 1e9):
        scores = chain_score(structure, weak, weak - 3, links, 0.01)
        assert np.all(np.isfinite(scores)) and np.all(np.diff(scores) > 0)
