"""Cracks that the others cannot explain, and failure modes."""

import numpy as np
import pytest
from scipy import stats

from airlife.core.verdicts import judge
from airlife.forecast.model.counts import competing, count_cdf
from tests.kinds.example import Data
from tests.kinds.sense import drawn
from tests.support import ROOT, reference_file, run_study

FINDINGS = (ROOT / "data/wing_findings_simulated.csv").read_text().splitlines()
EARLY = "0,,300,0"
FLEET = {"type": "aircraft", "files": ROOT / "data/wing_survivors_simulated.csv"}


def wing(folder, lines, **keys):
    (folder / "lives.csv").write_text("\n".join(lines) + "\n")
    settings = {"kind": "forecast", "data": "lives", "aircraft": "fleet", "horizon": 3} | keys
    lives = {"type": "lives", "files": "lives.csv", "units": {"life": "flights"}}
    return run_study(folder, settings, lives=lives, fleet=FLEET | {"units": {"age": "flights"}})


def test_one_early_crack_is_a_question_and_as_another_mode_lowers_nothing(tmp_path):
    plain, early = wing(tmp_path, FINDINGS), wing(tmp_path, [*FINDINGS, EARLY])
    expected = plain.value("expected_cracks")
    assert not {"unexplained_crack", "one_specimen_matters"} & plain.warnings().keys()
    assert early.value("expected_cracks") < 0.75 * expected
    assert f"row {len(FINDINGS) + 1}" in early.warnings()["unexplained_crack"]
    assert f"could be {expected:.3g} cracks" in early.warnings()["one_specimen_matters"]

    lines = [f"{FINDINGS[0]},failure_mode", *(f"{line},fatigue" for line in FINDINGS[1:])]
    lines.append(f"{EARLY},damage")
    named, both = wing(tmp_path, lines, failure_mode="fatigue"), wing(tmp_path, lines)
    assert named.value("expected_cracks") == pytest.approx(expected, rel=1e-4)
    assert expected < both.value("expected_cracks") < 1.05 * expected
    assert "competing_modes" in both.warnings() and "unexplained_crack" not in both.warnings()


def test_a_mistyped_runout_that_halves_the_forecast_is_named(tmp_path):
    run = wing(tmp_path, [*FINDINGS, "0,,200000,1"])
    assert run.value("expected_cracks") < 6.2
    assert "without it, the answer would be 12.2 cracks" in run.warnings()["one_specimen_matters"]


@pytest.mark.parametrize("earlier", [0.98, 0.7])
def test_among_few_cracks_the_most_that_the_first_can_hide_is_stated(tmp_path, earlier):
    """Without the first crack the forecast is lower still, so that alone would show nothing."""
    cracks, ages = np.array([17_000, 17_000, 19_000, 21_000]), np.linspace(5000, 24_000, 60)

    def by_scipy(cracks):
        law = stats.weibull_min(
            *stats.weibull_min.fit(stats.CensoredData(cracks, right=ages), floc=0)
        )
        return np.sum(1 - law.sf(ages + 3000) / law.sf(ages))

    worse = cracks * [earlier, 1, 1, 1]
    columns = {"life": [*worse.tolist(), *ages.tolist()], "runout": [0] * 4 + [1] * 60}
    settings = {"kind": "forecast", "data": "lives", "horizon": 3000, "distributions": "weibull"}
    run = drawn(settings, lives=Data("lives", columns, {"life": "hours"})).run(tmp_path)
    assert run.value("expected_cracks") == pytest.approx(by_scipy(worse), rel=1e-3)
    is_named = f"could be {by_scipy(cracks):.3g} cracks" in str(run.warnings())
    assert is_named == (by_scipy(cracks) > 1.05 * by_scipy(worse)) == (earlier == 0.7)


def test_competing_modes_against_fits_made_apart_and_a_plain_simulation(tmp_path):
    rng = np.random.default_rng(2)
    lives = np.array([[40_000], [12_000]]) * rng.weibull([[0.9], [6]], (2, 150))
    age = rng.uniform(4000, 12_000, 150)
    life, runout, mode = np.minimum(lives.min(0), age), lives.min(0) > age, lives.argmin(0)
    columns = {"life": life.tolist(), "runout": runout.astype(int).tolist()}
    columns["failure_mode"] = np.where(runout, "", np.array(["dent", "wear"])[mode]).tolist()
    settings = {"kind": "forecast", "data": "lives", "horizon": 2000, "distributions": "weibull"}
    run = drawn(settings, lives=Data("lives", columns, {"life": "hours"})).run(tmp_path)

    drawn_lives = []
    for index in range(2):
        own = ~runout & (mode == index)
        fit = stats.weibull_min.fit(stats.CensoredData(life[own], right=life[~own]), floc=0)
        drawn_lives.append(stats.weibull_min(*fit).rvs((20_000, runout.sum()), rng))
    first = np.min(drawn_lives, axis=0)
    alive = first > age[runout]
    count = np.sum(np.sum(alive & (first <= age[runout] + 2000), 0) / alive.sum(0))
    assert run.value("expected_cracks") == pytest.approx(count, rel=0.005)
    assert run.value("cracks_high") > run.value("plug_in_high")
    assert "competing_modes" in run.warnings()
    assert "disagrees" not in {verdict.outcome for verdict in judge([run.check(100)])}


def test_the_joint_nodes_stand_for_every_pair_of_nodes():
    rng = np.random.default_rng(1)
    modes = [
        (rng.uniform(0.5, 1, (5, 1)) * rng.beta(2, 12, 60), rng.dirichlet(np.ones(60)))
        for _ in "ab"
    ]
    (first, own), (second, other), count = *modes, np.full(5, 8.0)
    every = 1 - ((1 - first)[:, :, None] * (1 - second)[:, None]).reshape(5, -1)
    chances, weights = competing(modes, count, 2048)
    exact, few = (
        count_cdf(every, count, np.outer(own, other).ravel()),
        count_cdf(chances, count, weights),
    )
    assert [few(k) for k in range(30)] == pytest.approx([exact(k) for k in range(30)], abs=2e-3)


def test_a_named_mode_of_the_shock_absorbers_leaves_the_same_survivors(tmp_path):
    data = {"type": "lives", "files": reference_file("as-saved/ShockAbsorber.txt")}
    data["columns"] = {"life": "Miles"}
    settings = {"kind": "forecast", "data": "shocks", "horizon": 5000}
    pooled = run_study(tmp_path, settings, shocks=data)
    named = run_study(tmp_path, settings | {"failure_mode": "Mode1"}, shocks=data)
    assert (pooled.value("cracks_seen"), named.value("cracks_seen")) == (11, 7)
    assert pooled.value("survivors") == named.value("survivors") == 27
    assert named.value("expected_cracks") < pooled.value("expected_cracks")
