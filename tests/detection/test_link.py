"""What a linked study receives."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from airlife.mechanics.detection import Pod, detection_probability
from airlife.mechanics.detection_link import UncertainPod
from airlife.mechanics.detection_posterior import SMALLEST_MISS
from airlife.mechanics.detection_trials import DetectionTrials, PodModel, SignalLimits
from airlife.storage import store

TRUTH = Pod("probit", True, np.log(2), 0.5)


def fitted(count, link="probit", log_size=True, ceiling=1.0):
    size = np.geomspace(0.5, 8, count)
    hit = np.random.default_rng(1).random(count) < TRUTH.chance(size)
    trials = DetectionTrials(size, hit.astype(float), np.arange(count))
    return UncertainPod.fitted(trials, PodModel(link, log_size, ceiling=ceiling), "mm")


def missed(curves, last, ratio):
    """The chance that a crack which grows by `ratio` between inspections is never found."""
    sizes = last * ratio ** -(np.arange(30) + np.linspace(0.1, 0.9, 5)[:, None])
    return curves.weights @ curves.miss(sizes).prod(axis=2).mean(axis=1)


def test_signals_give_the_exact_predictive_chance_of_a_miss():
    """For a normal regression that is Student's t, far into its tail."""
    x = np.linspace(-1, 2, 15)
    y = 5 + 4 * x + np.random.default_rng(1).normal(size=15)
    trials = DetectionTrials(np.exp(x), y, np.arange(15), SignalLimits(6.0))
    dense = UncertainPod.fitted(trials, PodModel("probit", True)).dense()
    line, new = np.polyfit(x, y, 1), np.array([0.3, 1, 1.5, 2])
    variance = np.sum((y - np.polyval(line, x)) ** 2) / 13
    variance *= 1 + 1 / 15 + (new - x.mean()) ** 2 / (15 * x.var())
    exact = stats.t.cdf((6 - np.polyval(line, new)) / np.sqrt(variance), 13)
    assert SMALLEST_MISS / 2 < exact[-1] < 10 * SMALLEST_MISS
    assert dense.weights @ dense.miss(np.exp(new)) == pytest.approx(exact, rel=0.01)


def test_hits_and_misses_match_a_plain_grid_under_jeffreys_prior():
    pod = fitted(30, "logit")
    x, hit = np.log(pod.trials.size), pod.trials.response
    b0, b1 = (g.ravel() for g in np.meshgrid(np.arange(-25, 6, 0.1), np.arange(0.05, 25, 0.1)))
    chance = special.expit(b0[:, None] + b1[:, None] * x)
    m0, m1, m2 = ((chance * (1 - chance)) @ x**power for power in range(3))
    likelihood, determinant = np.where(hit, chance, 1 - chance).prod(axis=1), m0 * m2 - m1**2
    z_squared = (b1**2 * determinant / m0)[likelihood.argmax()]
    weight = likelihood ** (z_squared / (z_squared + 2)) * np.sqrt(np.abs(determinant))
    sizes, dense = np.array([3, 4.5, 7, 10]), pod.dense()
    plain = special.expit(-b0[:, None] - b1[:, None] * np.log(sizes)).prod(axis=1)
    found = dense.weights @ dense.miss(sizes).prod(axis=1)
    assert found == pytest.approx(weight @ plain / weight.sum(), rel=0.01)


@pytest.mark.parametrize(
    ("count", "form", "within"),
    [
        (30, {}, 0.2),
        (30, {"link": "logit", "log_size": False}, 0.2),
        (60, {"link": "logit"}, 0.08),
        (60, {"ceiling": None}, 0.08),
        (300, {"ceiling": 0.98}, 0.03),
        (300, {}, 0.03),
    ],
)
def test_a_few_curves_keep_small_risks(count, form, within):
    pod = fitted(count, **form)
    assert len(pod.curves) <= (10 if pod.model.ceiling else 14) and pod.curves.weights.min() > 0
    assert pod.curves.weights.sum() == pytest.approx(1)
    dense = pod.dense()
    for last in (4, 7, 12, 25):
        for ratio in (1.12, 1.3, 2):
            wanted = missed(dense, last, ratio)
            assert missed(pod.curves, last, ratio) == pytest.approx(wanted, rel=within, abs=1e-7)


def test_fewer_trials_leave_a_greater_risk():
    risks = [missed(fitted(count).curves, 12, 1.3) for count in (30, 300)]
    assert risks[0] > 10 * risks[1]


@pytest.mark.parametrize("log_size", [True, False])
def test_another_unit_gives_the_same_curves_and_survives_storage(log_size, tmp_path):
    pod, sizes = fitted(60, log_size=log_size), np.array([0, 0.1, 1, 3, 9])
    store.save(tmp_path / "pod.parquet", pod.converted(1 / 25.4, "in"))
    inches = store.load(tmp_path / "pod.parquet", UncertainPod)
    assert inches.unit == "in"
    assert inches.curves.chance(sizes / 25.4) == pytest.approx(pod.curves.chance(sizes))
    assert missed(inches.dense(), 0.5, 1.3) == pytest.approx(missed(pod.dense(), 12.7, 1.3))
    chances = detection_probability(sizes, pod.estimate)
    assert chances[0] == 0 and np.all(np.diff(chances) > 0)
    assert pod.estimate.miss(sizes) == pytest.approx(1 - chances)


def test_new_trials_scatter_about_the_estimate_as_the_posterior_does():
    pod, rng = fitted(300), np.random.default_rng(2)
    again, drawn = pod.refitted(rng, 600), pod.dense().draw(rng, 600)
    assert again.location.mean() == pytest.approx(pod.estimate.location, abs=0.01)
    assert again.location.std() == pytest.approx(drawn.location.std(), rel=0.15)
    later = pod.redrawn(rng, replace(TRUTH, location=np.log(3)))
    assert later.estimate.size_at(0.5) == pytest.approx(3, rel=0.15)
