from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from airlife.inspection.model.growth.comparison import score_models
from airlife.inspection.model.growth.curves import Curve, Passages, passages
from airlife.inspection.model.growth.direct import direct_law
from airlife.inspection.model.growth.models import models_of_curves
from airlife.inspection.model.growth.scatter import CrackScatter
from airlife.inspection.model.growth.update import with_found_crack
from tests.inspection.cracks import CRACK_C, TWO_PARAMETER, power_law_curves

SIZES = (20.0, 50.0)


def curves(count, **keys):
    return [Curve("", *c) for c in power_law_curves(np.random.default_rng(3), count, **keys)]


def censored_passages(count, end, shape_sd=0.15):
    rng = np.random.default_rng(4)
    window = np.exp(rng.normal(9.0, 0.2, count))
    detectable = window * np.exp(rng.normal(1.0, shape_sd, count))
    seen = np.minimum(detectable, end)
    return Passages(
        seen, np.minimum(window, end - seen), detectable < end, detectable + window < end
    )


def test_the_power_law_is_recovered_and_the_exponential_rejected():
    tested = curves(8, readings=200)
    laws = models_of_curves(tested, SIZES, None).laws
    scores = score_models(laws, passages(tested, *SIZES))
    assert laws["power_law"].exponent == pytest.approx(0.7, abs=1e-5)
    assert scores["power_law"].window_ratio == pytest.approx(1, abs=1e-3)
    assert {name for name in scores if not scores[name].rejection} == {"power_law", "direct"}
    assert scores["exponential"].overstates


def test_exponential_curves_give_every_model_the_same_window():
    laws = models_of_curves(curves(5, exponent=1e-7), SIZES, None).laws
    windows = [law.median_window for law in laws.values()]
    assert windows == pytest.approx([windows[0]] * 4, rel=1e-4)


def test_censored_cracks_give_the_maximum_of_the_likelihood():
    sample = censored_passages(40, 33_000.0)
    assert sample.cut_short.any()
    assert not sample.became_detectable.all()
    first, seen = np.log(sample.detectable), sample.window > 0
    second = np.log(sample.window[seen])

    def cost(p):
        late = stats.norm(p[0], np.exp(p[1]))
        given = stats.norm(p[2] + p[3] * (first[seen] - p[0]), np.exp(p[4]))
        total = np.where(sample.became_detectable, late.logpdf(first), late.logsf(first)).sum()
        return (
            -total
            - np.where(sample.complete[seen], given.logpdf(second), given.logsf(second)).sum()
        )

    best = optimize.minimize(cost, [10, -1.5, 9, 0.5, -2]).x
    law, tests = direct_law(sample, *SIZES, None, 0.0), sample.complete.sum()
    assert (law.log_window, law.shape) == pytest.approx((best[2], best[0] - best[2]), abs=1e-4)
    window_sd = np.hypot(best[3] * np.exp(best[1]), np.exp(best[4]))
    assert law.window_sd == pytest.approx(window_sd * np.sqrt(tests / (tests - 1)), rel=1e-3)
    assert (law.tests, law.scatter_dof) == (tests, tests - 1)


@pytest.mark.parametrize(
    ("shape_sd", "known"),
    [(0.15, None), (0.0, None), (0.0, CrackScatter(0.2)), (0.15, CrackScatter(0.2, 0.11, 0.0))],
)
def test_censoring_leaves_the_estimate_unbiased(shape_sd, known):
    law = direct_law(censored_passages(4000, 30_000.0, shape_sd), *SIZES, known, 0.0)
    estimate = law.log_window, law.shape, law.window_sd, law.shape_sd
    assert estimate == pytest.approx((9.0, 1.0, 0.2, shape_sd), abs=0.012)


def test_curves_detectable_from_the_start_have_their_life_for_a_window():
    tested = curves(4)
    law = models_of_curves(tested, (2.0, 50.0), None).laws["direct"]
    lives = [np.interp(np.log(50), np.log(curve.sizes), curve.times) for curve in tested]
    assert law.median_window == law.median_life == pytest.approx(stats.gmean(lives))


def test_a_found_crack_is_one_more_observed_rate():
    updated = with_found_crack(replace(CRACK_C, tests=3), 15_000, 30.0)
    log_rate = (3 * -8.5885 + np.log(np.log(30 / 0.28609) / 15_000)) / 4
    assert updated.median_life == pytest.approx(np.log(102.113 / 0.28609) / np.exp(log_rate))
    assert updated.tests == 4


def test_a_found_crack_moves_two_means_only_if_it_is_not_the_median_one():
    law = TWO_PARAMETER
    on_time = law.median_life - law.median_window * law.window_left(40.0)
    assert with_found_crack(law, on_time, 40.0).median_life == pytest.approx(law.median_life)
    assert with_found_crack(law, 0.8 * on_time, 40.0).median_life < 0.92 * law.median_life
