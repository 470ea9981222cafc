"""Cracks found at inspections and late entries, against scipy's laws and plain searches."""

import numpy as np
import pytest
from scipy import optimize, stats

from airlife.errors import NoEstimateError
from airlife.stats.censored import Sample, fit, log_likelihood
from airlife.stats.intervals import chance_terms, log_chance
from airlife.stats.laws import LAWS, law_named
from airlife.stats.turnbull import turnbull
from airlife.stats.watch import Watch
from tests.safe_life.samples import LAW_NAMES

NAN = np.nan


def records(life, runout, last_clear=None, entry=None, count=None):
    clear, entry = (None if x is None else np.array(x, float) for x in (last_clear, entry))
    count = np.ones(len(life)) if count is None else np.array(count)
    return Sample.of_ages(np.array(life, float), np.array(runout, bool), count, clear, entry)


def mixed(seed, size=40):
    """Exact lives, intervals, first-look finds and runouts, of which some entered late."""
    rng = np.random.default_rng(seed)
    entry = rng.uniform(200, 600, size) * (rng.random(size) < 0.4)
    life = 1000 * ((entry / 1000) ** 3 + rng.standard_exponential(size)) ** (1 / 3)
    end, step = rng.uniform(700, 1500, size), rng.uniform(200, 900, size)
    runout, exact = life > end, rng.random(size) < 0.3
    found = np.minimum(np.ceil(life / step) * step, end)
    clear = np.where(runout | exact, NAN, np.floor(life / step) * step)
    return np.where(runout, end, np.where(exact, life, found)), runout, clear, entry


def plain_log_likelihood(law, life, runout, clear, entry, location, scale):
    def survival(age):
        z = (np.log(np.maximum(age, 1e-300)) - location) / scale
        return np.where(age > 0, np.exp(law.log_survival(z)), 1)

    density = np.exp(law.log_density((np.log(life) - location) / scale)) / scale
    between = survival(np.maximum(np.nan_to_num(clear), entry)) - survival(life)
    each = np.where(runout, survival(life), np.where(np.isnan(clear), density, between))
    return np.log(np.maximum(each / survival(entry), 1e-300)).sum()


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("name", LAW_NAMES)
def test_the_fit_is_the_maximum_of_the_plain_likelihood(name, seed):
    law, data = law_named(name), mixed(seed)
    found = fit(law, records(*data))
    best = optimize.minimize(
        lambda x: -plain_log_likelihood(law, *data, *x),
        [6.8, 0.5],
        method="Nelder-Mead",
        options={"xatol": 1e-7, "fatol": 1e-11},
    )
    assert found.log_likelihood == pytest.approx(-best.fun, abs=1e-6)
    assert (found.location, found.scale) == pytest.approx(tuple(best.x), abs=1e-4)
    assert fit(law, records(*data).merged(), found.scale).location == pytest.approx(found.location)


def test_an_interval_fit_agrees_with_scipy():
    life, runout, clear, _ = mixed(5)
    low = np.where(np.isnan(clear), life, clear)
    data = stats.CensoredData.interval_censored(low, np.where(runout, np.inf, life))
    with np.errstate(divide="ignore"):
        shape, _, scale = stats.weibull_min.fit(data, floc=0)
    found = fit(LAWS["weibull"], records(life, runout, clear))
    assert (1 / found.scale, np.exp(found.location)) == pytest.approx((shape, scale), rel=1e-4)


def test_the_chance_of_an_interval_keeps_its_digits_in_both_tails():
    low, high = np.array([-60, -31, -1, 30, -np.inf]), np.array([-50, -30, 2, 31, -45.0])
    exact = [*stats.norm.logcdf([-50, -30]), np.log(0.8185946141), *stats.norm.logsf([30, 45])]
    assert log_chance(LAWS["lognormal"], low, high) == pytest.approx(exact)
    terms = chance_terms(LAWS["lognormal"], low, high)
    up, down = (log_chance(LAWS["lognormal"], low + h, high + h) for h in (1e-3, -1e-3))
    assert terms[1] == pytest.approx((up - down) / 2e-3, rel=1e-5)
    assert terms[3] == pytest.approx((up + down - 2 * terms[0]) / 1e-6, rel=1e-3)


def test_the_normal_hazard_keeps_its_digits_in_both_tails():
    z = np.array([-30, -8, -1e-3, 0, 2, 19.9, 20.1, 45, 300])
    value, slope, _ = LAWS["lognormal"].survival_terms(z)
    assert value == pytest.approx(stats.norm.logsf(z), rel=1e-12, abs=0)
    hazard = np.exp(stats.norm.logpdf(z) - stats.norm.logsf(z))
    assert -slope == pytest.approx(hazard, rel=1e-10, abs=0)


def test_an_entry_far_in_the_tail_gives_no_false_peak():
    sample = records([1100, 1300, 1500], [0, 0, 1], entry=[1000, 1000, 1200])
    heights = log_likelihood(LAWS["weibull"], sample, np.array([0.0, 5]), np.array([1e-3, 0.02]))
    assert (heights < -1e6).all()


@pytest.mark.parametrize(
    ("life", "runout", "clear", "cause"),
    [
        ([5, 5, 5, 5], [0, 0, 1, 1], [0, 0, NAN, NAN], "one life would explain"),
        ([6, 7, 8, 4], [0, 0, 0, 1], [3, 5, 2, NAN], "one life would explain"),
        ([2, 2, 2, 9, 9, 9], [0, 0, 1, 0, 1, 1], [0, 0, NAN, 0, NAN, NAN], "no maximum"),
        ([5, 6], [0, 0], [0, 0], "ever seen uncracked"),
    ],
)
def test_records_without_an_estimate_say_why(life, runout, clear, cause):
    for law in LAWS.values():
        with pytest.raises(NoEstimateError, match=cause):
            fit(law, records(life, runout, clear))


def test_turnbulls_estimate_is_kaplan_meiers_with_entries_and_isotonic_with_single_looks():
    steps = turnbull(records([2, 4, 5, 6, 7], [0, 0, 1, 0, 1], entry=[0, 0, 1, 3, 4.5]))
    assert steps.share == pytest.approx(1 - np.cumprod([2 / 3, 2 / 3, 1 / 2]))
    cracked, ages = np.array([1, 4, 2, 7, 6, 9]), np.arange(1.0, 7)
    looks = records(
        np.r_[ages, ages],
        np.arange(12) > 5,
        [0] * 6 + [NAN] * 6,
        count=np.r_[cracked, 10 - cracked],
    )
    isotonic = np.unique(optimize.isotonic_regression(cracked / 10).x.round(9))
    assert turnbull(looks).share == pytest.approx(isotonic, abs=1e-5)


def test_new_records_keep_the_samples_own_looks_and_entries():
    sample = records(
        [2, 3, 1, 3, 3], [0, 0, 0, 1, 1], [1, 2, 0, NAN, NAN], [0, 0, 0, 0, 1], [2, 2, 1, 45, 50]
    )
    watch, cells = Watch.like(sample), np.zeros(3)
    for batch in watch.run(LAWS["weibull"], np.log(5), 0.5, 2000, np.random.default_rng(1)):
        assert (batch.failure_count.sum(axis=0) + batch.runout_count.sum(axis=0) == 100).all()
        assert (batch.entry_count.sum(axis=0) == 50).all()
        assert np.exp(batch.failures) - np.exp(batch.clear) == pytest.approx(1)
        cells += [batch.failure_count[np.exp(batch.failures).round() == k].sum() for k in (1, 2, 3)]
    survival = stats.weibull_min(2, scale=5).sf(np.arange(4))
    expected = -np.diff(survival) * (50 + 50 * np.array([0, 1, 1]) / survival[1])
    assert cells / 2000 == pytest.approx(expected, rel=0.05)
