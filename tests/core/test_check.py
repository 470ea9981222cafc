import numpy as np
import pytest
from scipy import stats

from airlife.core.tally import Tally
from airlife.core.verdicts import judge


def verdict(claimed, failures, trials, **keys):
    tally = Tally(claim="risk", claimed=claimed, failures=failures, trials=trials, **keys)
    return judge([[tally]])[0]


def test_shards_add_up_to_the_exact_binomial_interval():
    shards = [[Tally(claim="risk", claimed=0.05, failures=k, trials=500)] for k in (20, 33)]
    (total,) = judge(shards)
    expected = stats.binomtest(53, 1000).proportion_ci(0.999)
    assert (total.low, total.high) == pytest.approx(expected)
    assert total.outcome == "agrees"


@pytest.mark.parametrize(
    ("claimed", "failures", "trials", "keys", "outcome"),
    [
        (0.05, 700, 10_000, {}, "disagrees"),
        (0.05, 300, 10_000, {}, "disagrees"),
        (0.05, 300, 10_000, {"relation": "at_most"}, "agrees"),
        (0.05, 28, 800, {"relation": "at_most"}, "agrees"),
        (0.6, 1, 2, {"relation": "at_most"}, "too few trials"),
        (0.05, 0, 10_000, {"relation": "at_most"}, "agrees"),
        (0.05, 700, 10_000, {"relation": "at_most"}, "disagrees"),
        (0.05, 5400, 100_000, {}, "disagrees"),
        (0.05, 5400, 100_000, {"allowance": 0.1}, "agrees"),
        (1e-6, 0, 10_000, {}, "too few trials"),
        (1e-6, 0, 10_000, {"relation": "at_most"}, "too few trials"),
        (1e-6, 3, 10_000, {}, "disagrees"),
        (0.0, 1, 10_000, {}, "disagrees"),
        (0.6, 1, 2, {}, "too few trials"),
        (float("nan"), 10, 100, {}, "disagrees"),
    ],
)
def test_outcome(claimed, failures, trials, keys, outcome):
    assert verdict(claimed, failures, trials, **keys).outcome == outcome


def test_the_advised_trials_nearly_always_confirm_a_true_claim():
    trials = round(verdict(1e-3, 0, 10).trials_needed)
    counts = np.random.default_rng(1).binomial(trials, 1e-3, 400)
    outcomes = [verdict(1e-3, int(count), trials).outcome for count in counts]
    assert outcomes.count("agrees") >= 0.95 * len(outcomes)
