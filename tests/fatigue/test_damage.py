"""Cycles below a fitted fatigue limit, peaks near the static strength, and rival tails."""

import numpy as np
import pytest
from scipy import optimize, stats

from airlife.fatigue import fit_fatigue_curve
from airlife.fatigue.model.baselines import RandomFatigueLimit
from airlife.fatigue.model.small_cycles import SmallCycles
from airlife.fatigue.model.specimens import Strengths
from airlife.fatigue.model.strengths import strength_bound
from tests.fatigue.examples import NEAR_LIMIT
from tests.fatigue.test_stated_curves import agrees, line, stated
from tests.fatigue.test_stress_ratios import alloy
from tests.fatigue.test_study import dataset, details, study
from tests.plain_words import overlong

STATIC = np.array([492, 505, 511, 497, 488, 507])


@pytest.mark.parametrize(
    ("rule", "runout_life"), [("haibach", None), ("haibach", 1e7), ("unbroken", None)]
)
def test_a_smooth_curve_is_continued_as_by_hand(rule, runout_life):
    """With no scatter, N = (S − 170)⁻², whose slope is m at S = 170·m / (m − 2)."""
    curve = RandomFatigueLimit("lognormal", "lognormal", 21.0, -2.0, 1e-3, np.log(170), 1e-4)
    k = 2 * np.log(230 / 70) / np.log(400 / 240)
    slope, limit = 2 * k - 1, 170 + (np.exp(21) / 1e7) ** 0.5
    knee, at_240 = 170 * slope / (slope - 2), np.exp(21) / 70**2
    expected = {
        ("haibach", None): np.exp(21) / (knee - 170) ** 2 * (knee / 150) ** slope,
        ("haibach", 1e7): at_240 * (240 / limit) ** k * (limit / 150) ** slope,
        ("unbroken", None): at_240 * (240 / 150) ** k,
    }[rule, runout_life]
    found = SmallCycles(rule, 240, 400, runout_life).lives(curve, np.array([150.0, 390.0]), 0.5)
    assert found == pytest.approx([expected, np.exp(21) / 220**2], rel=1e-3)


@pytest.mark.parametrize("law", ["lognormal", "weibull"])
def test_the_random_limit_s_quantile_inverts_its_distribution(law):
    rng = np.random.default_rng(1)
    for _ in range(20):
        scales = np.exp(rng.uniform(-5, 0.5)), np.log(200), np.exp(rng.uniform(-6, -1))
        curve = RandomFatigueLimit(law, law, 25.0, -rng.uniform(0.5, 5), *scales)
        stress, share = rng.uniform(150, 400, 30), 10 ** rng.uniform(-9, -0.01, 30)
        life = curve.quantile(stress, share)
        finite = np.isfinite(life)
        reached = curve.cdf(stress, np.where(finite, life, 1e30)[:, None])[:, 0]
        assert reached[finite] == pytest.approx(share[finite], rel=1e-5)
        assert np.all(reached[~finite] <= share[~finite])


@pytest.mark.parametrize(
    ("model", "fixed"), [("rfl", {}), ("local_zone", {}), ("bmm", {"items": 8})]
)
def test_under_every_model_small_cycles_do_damage_that_grows_with_them(model, fixed):
    curve = fit_fatigue_curve(
        *NEAR_LIMIT.columns.values(), model=model, fixed=fixed, stress_unit="MPa"
    )

    def life(stress, rule):
        return curve.programme_life([(380, 1), (stress, 1e12)], repeat=True, below_limit=rule)

    assert life(150, "unbroken") < life(150, "haibach") <= life(150, "no_damage")
    assert life(150, "haibach") < 0.9 * life(15, "haibach")


def test_a_fitted_limit_under_a_spectrum_is_near_haibach_s_sum_by_hand(tmp_path):
    """The lives lie on a slope of 5 down to a limit of 200 MPa. The release gave 95,000 flights."""
    factors = np.exp(0.05 * stats.norm.ppf([0.1, 0.3, 0.5, 0.7, 0.9]))
    rows = [
        f"{stress},-1,{line(stress / f):.0f},0" if stress > 200 * f else f"{stress},-1,1e7,1"
        for stress in (190, 205, 240, 300, 400)
        for f in factors
    ]
    loads = dataset(
        tmp_path, "counted_cycles", "Max (MPa),Min (MPa),Count", "320,-320,1", "150,-150,1000"
    )
    keys = {"mean_stress": "smith_watson_topper", "models": ["rfl"], "fatigue_limit_at": []}
    keys["programmes"] = {"p": {"spectrum": "loads", "flights": 1}}
    run = study(tmp_path, rows, "Max stress (MPa),R,Life (cycles),Runout", {"loads": loads}, **keys)
    assert 1 / 1.3 < run.value("programme_life_median", "under p") / 11_686 < 1.3
    assert run.value("damage_share_below_limit", "under p") > 0.7 and agrees(run)


@pytest.fixture(autouse=True)
def without_advice(monkeypatch):
    """It is slow, and has its own test."""
    monkeypatch.setattr("airlife.fatigue.stages.advise", lambda *_: None)


def at_a_peak(folder, peak, strengths=True, programme=None, **keys):
    others = {
        "loads": dataset(
            folder, "load_history", "Stress (MPa)", str(min(400, abs(peak) - 50)), str(peak)
        )
    }
    if strengths:
        others["static"] = dataset(folder, "strengths", "Strength (MPa)", *map(str, STATIC))
        keys["static_strengths"] = "static"
    programmes = {"p": programme or {"spectrum": "loads", "flights": 1}}
    run = alloy(folder, others=others, programmes=programmes, fatigue_limit_at=[], **keys)
    assert overlong(run.section()) == []
    return run


def test_a_peak_above_the_static_strength_leaves_no_life(tmp_path):
    run = at_a_peak(tmp_path, 540)
    assert run.value("programme_life_median", "under p") == 0
    assert "no safe life exists" in run.section().answer and "540" in details(
        run, "peak_near_strength"
    )


def test_the_chance_of_breaking_is_taken_from_that_of_fatigue(tmp_path):
    logs = np.log(STATIC)
    chance = float(stats.norm.cdf(np.log(484), logs.mean(), logs.std()))
    run = at_a_peak(tmp_path, 484)
    alone = at_a_peak(
        tmp_path,
        484,
        False,
        failure_probability=(0.05 - chance) / (1 - chance),
        life_distribution="lognormal",
    )
    assert 0.01 < chance < 0.05 and run.value("breaking_chance", "under p") == pytest.approx(chance)
    quantile = alone.value("programme_life_quantile", "under p")
    assert run.value("programme_life_quantile", "under p") == pytest.approx(quantile, rel=1e-4)
    score = 6**0.5 * (logs.mean() - np.log(484)) / logs.std(ddof=1)
    shift = optimize.brentq(lambda x: stats.nct.cdf(score, 5, x) - 0.95, -5, 10)
    assert run.value("breaking_chance_bound", "under p") == pytest.approx(
        stats.norm.sf(shift / 6**0.5)
    )
    assert "no lower bound on life exists" in run.section().answer and agrees(run)


def test_the_bound_falls_steadily_as_the_peak_nears_the_strength(tmp_path):
    def kept(peak):
        runs = (at_a_peak(tmp_path, peak, given) for given in (True, False))
        return np.divide(*(run.value("programme_life_bound", "under p") for run in runs))

    assert 1 > kept(450) > kept(464) > 0


def test_a_high_block_ends_the_life_where_it_starts(tmp_path):
    blocks = [{"stress": 150, "cycles": 1000}, {"stress": 540, "cycles": 1}, {"stress": 150}]
    run = at_a_peak(
        tmp_path,
        410,
        programme={
            "blocks": blocks,
        },
        stress_ratio=0.1,
    )
    assert run.value("programme_life_median", "under p") == 1000
    assert run.value("failed_share", "basquin under p") == pytest.approx(1, abs=1e-5)


def test_the_s_n_curve_ends_at_the_static_strength(tmp_path):
    run = at_a_peak(tmp_path, 410, stress_ratio=0.8, stresses=[540])
    assert run.value("life_median") == 0 and "cut off" in run.warnings()["peak_near_strength"]


def test_a_stated_strength_is_a_sharp_limit(tmp_path):
    lives = [
        stated(tmp_path, f"{peak},800,1", mean_stress="goodman", tensile_strength=900).value(
            "programme_life_median", "under p"
        )
        for peak in (899, 900)
    ]
    assert lives[0] > 0 == lives[1]


def test_with_no_strength_a_peak_far_above_the_tests_is_a_question(tmp_path):
    assert "900" in details(at_a_peak(tmp_path, 900, False), "peak_above_tests")
    assert "900" in details(at_a_peak(tmp_path, -900), "peak_above_tests")
    assert "peak_above_tests" in stated(tmp_path, "2000,1900,1").warnings()
    assert "peak_above_tests" not in at_a_peak(tmp_path, 100, False).warnings()


def test_far_in_the_tail_the_weibull_rival_governs_unless_a_law_is_given(tmp_path):
    keys = {"fleet_size": 100, "stresses": [320], "fatigue_limit_at": []}
    bounds = [
        study(tmp_path, life_distribution=law, **keys).value("life_bound")
        for law in (None, "weibull", "lognormal")
    ]
    assert bounds[0] == pytest.approx(bounds[1]) and bounds[0] < 0.7 * bounds[2]
    known = study(tmp_path, fixed={"basquin": {"scale": 0.5}}, **keys)
    assert list(known.outcome.estimates.fits) == ["basquin"]


@pytest.mark.parametrize("keys", [{}, {"mean_stress": "diagram"}])
def test_the_weibull_rival_never_lifts_a_bound(tmp_path, keys):
    """One very early failure, which widens a lognormal fit much more than a Weibull one."""
    stress = np.repeat([240.0, 280, 330, 390], 6)
    life = 1e6 * (250 / stress) ** 7 * np.tile([0.8, 0.9, 1, 1.1, 1.2, 1.3], 4)
    life[8] /= 30
    rows = [f"{s},{n:.0f},0" for s, n in zip(stress, life, strict=True)]
    keys = keys | {"stresses": [280], "stress_ratio": 0.1, "fatigue_limit_at": []}
    one, two = (study(tmp_path, rows, fleet_size=n, **keys).value("life_bound") for n in (1, 2))
    by_law = [
        study(tmp_path, rows, fleet_size=2, life_distribution=law, **keys).value("life_bound")
        for law in ("lognormal", "weibull")
    ]
    assert two == pytest.approx(by_law[0], rel=0.01) and two < one < by_law[1]


@pytest.mark.parametrize("stop", [np.inf, 1.0])
def test_far_in_the_tail_the_bound_on_weibull_strengths_keeps_its_confidence(stop):
    draws, share = np.random.default_rng(1).weibull(30, (400, 20)), 5e-4

    def confidence(tries_weibull):
        tests = (Strengths(np.minimum(x, stop), x > stop, tries_weibull) for x in draws)
        bounds = [strength_bound(each, share, 0.95) for each in tests]
        return np.mean(stats.weibull_min(30).cdf(bounds) < share)

    # With runouts the approximation errs towards caution.
    assert 0.925 < confidence(True) < (0.99 if stop < np.inf else 0.975)
    assert confidence(False) < 0.7


def test_far_in_the_tail_a_peak_meets_weibull_strengths_unless_a_law_is_given(tmp_path):
    either, lognormal = (
        at_a_peak(tmp_path, 420, fleet_size=100, life_distribution=law)
        for law in (None, "lognormal")
    )
    assert "no lower bound on life exists" in either.section().answer
    assert lognormal.value("programme_life_bound", "under p") > 0
