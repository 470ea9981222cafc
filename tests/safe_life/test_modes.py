import numpy as np
import pytest
from scipy import special

from airlife.errors import InputError
from airlife.safe_life import nominate_life
from airlife.safe_life.handover import hand_over
from tests.plain_words import overlong
from tests.support import reference_file, run_study

WORN = (1e4 * (-np.log1p(-(np.arange(20) + 0.5) / 20)) ** (1 / 5)).round().tolist()
EARLY = [900, 1700, 2600, 3100, 4200, 5200]
QUESTION = {"kind": "safe_life", "data": "tests", "fleet_size": 10, "failure_probability": 0.05}


def study(folder, lives, modes=None, **settings):
    rows = zip(lives, modes or [""] * len(lives), strict=True)
    lines = [f"{life},{mode}" if modes else str(life) for life, mode in rows]
    (folder / "t.csv").write_text("\n".join(["life" + ",failure_mode" * bool(modes), *lines]))
    run = run_study(folder, QUESTION | settings, tests={"type": "lives", "files": "t.csv"})
    assert overlong(run.section()) == []
    return run


def two_modes(folder, **settings):
    return study(folder, WORN + EARLY, ["wear"] * 20 + ["corrosion"] * 6, **settings)


def test_an_early_crack_is_questioned_by_its_row(tmp_path):
    clean, run = study(tmp_path, WORN), study(tmp_path, [*WORN, 300])
    assert "unexplained_crack" not in clean.warnings()
    numbers = run.section().warning_tables["unexplained_crack"].numbers.columns
    assert numbers["safe_life_without"] == pytest.approx([clean.value("safe_life")])
    text = run.warnings()["unexplained_crack"]
    assert "300" in text and "row 22" in text and "too early" in text


def test_a_mistyped_runout_is_questioned_by_its_row(tmp_path):
    rows = ["life,runout", *(f"{life},0" for life in WORN), "120000,1"]
    (tmp_path / "t.csv").write_text("\n".join(rows))
    run = run_study(tmp_path, QUESTION, tests={"type": "lives", "files": "t.csv"})
    assert "runout at 120,000" in (text := run.warnings()["unexplained_crack"]) and "row 22" in text
    keys = {"distribution": "weibull", "fleet_size": 10, "failure_probability": 0.05}
    without = np.exp(run.outcome.comparison.log_life_without.value)
    assert without == pytest.approx(nominate_life(WORN, **keys))


def test_with_a_mode_named_the_others_are_runouts(tmp_path):
    run = two_modes(tmp_path, failure_mode="wear", distributions="weibull")
    keys = {"distribution": "weibull", "fleet_size": 10, "failure_probability": 0.05}
    expected = nominate_life(WORN + EARLY, [0] * 20 + [1] * 6, **keys)
    assert run.value("safe_life") == pytest.approx(expected, rel=1e-9)


def test_a_mode_is_the_same_however_it_is_capitalised_or_spaced(tmp_path):
    modes = ["Wear_out", "WEAR OUT"] + ["wearout"] * 18
    run = study(tmp_path, WORN, modes, failure_mode="wear out", distributions="weibull")
    keys = {"distribution": "weibull", "fleet_size": 10, "failure_probability": 0.05}
    assert run.value("safe_life") == pytest.approx(nominate_life(WORN, **keys), rel=1e-9)


def test_an_earlier_crack_that_lengthens_the_bearing_cages_life_is_named(tmp_path):
    """The life at a risk of 0.1 lies beyond the six cracks of Abernethy's 1,703 cages."""
    hours, runout = np.loadtxt(reference_file("bearing_cage.csv"), delimiter=",", skiprows=1).T
    keys = {"distribution": "weibull", "fleet_size": 1, "failure_probability": 0.1}
    first, cracked = hours == 230, runout == 0
    if_later = nominate_life(np.where(first, 334, hours), runout, **keys)
    if_other = nominate_life(hours, ~cracked | first, **keys)
    rows = np.c_[np.where(first, 30, hours), runout]
    np.savetxt(tmp_path / "t.csv", rows, "%d", ",", header="hours,runout", comments="")
    settings = QUESTION | {"fleet_size": 1, "failure_probability": 0.1, "distributions": "weibull"}
    run = run_study(tmp_path, settings, tests={"type": "lives", "files": "t.csv"})
    assert run.value("safe_life") > 1.3 * nominate_life(hours, runout, **keys)
    said = f"could be {min(if_later, if_other) // 10 * 10:,.0f} hours"
    assert said in run.warnings()["one_specimen_matters"]


@pytest.mark.parametrize("rank", [1, 3])
def test_competing_modes_keep_the_risk_by_a_plain_sum_over_both_fits(tmp_path, rank):
    """Each mode's weight is on a plain grid, and the pairs are sampled from it."""
    run = two_modes(tmp_path, distributions="weibull", failure_number=rank)
    life, rng = run.value("competing_life"), np.random.default_rng(1)
    logs, worn = np.log(WORN + EARLY), np.arange(26) < 20
    grid = np.stack(np.meshgrid(np.linspace(8.5, 30, 900), np.geomspace(0.08, 14, 70)), -1)
    location, scale = grid.reshape(-1, 2).T

    def hazards(values, failed):
        z = (values[:, None] - location) / scale
        weight = special.softmax(np.sum(failed[:, None] * (z - np.log(scale)) - np.exp(z), axis=0))
        return np.exp((np.log(life) - location) / scale)[rng.choice(len(scale), 400_000, p=weight)]

    def risk(hazard):
        return special.bdtrc(rank - 1, 10, -np.expm1(-hazard)).mean()

    def corrected(failed):
        """Runouts end at the failure before them, or else the oldest counts as a failure."""
        before = np.array([logs[failed & (logs <= x)].max(initial=-np.inf) for x in logs])
        values = np.where(logs < logs[failed].max(), before, logs)
        return values[np.isfinite(values)], (failed | (logs == logs.max()))[np.isfinite(values)]

    hazard = sum(max(hazards(logs, f), hazards(*corrected(f)), key=risk) for f in (worn, ~worn))
    assert risk(hazard) == pytest.approx(0.05, rel=0.02)
    assert run.value("safe_life") == life < run.value("safe_life", "weibull")


def test_competing_modes_are_reported_checked_and_not_handed_over(tmp_path):
    run = two_modes(tmp_path, required_life=1000)
    assert run.value("modes_differ") == 1 and run.value("accepted") == 0
    assert "corrosion and wear" in run.warnings()["competing_modes"]
    assert "unexplained_crack" not in run.warnings() and hand_over(run.outcome) is None
    (tally,) = run.check(2000)
    assert "corrosion" in tally.claim and 0.01 < tally.failures / tally.trials < 0.06


def test_labelling_a_lone_early_crack_settles_the_question_but_gives_no_longer_life(tmp_path):
    plain = study(tmp_path, [*WORN, 300])
    labelled = study(tmp_path, [*WORN, 300], ["wear"] * 20 + ["tool mark"])
    assert "constant" in labelled.warnings()["competing_modes"]
    assert "unexplained_crack" not in labelled.warnings()
    assert labelled.value("safe_life") <= plain.value("safe_life")


@pytest.mark.parametrize(
    ("modes", "message"),
    [(None, "no such column"), ("abab", "failed by the mode 'c'"), (["c", "", "c", "a"], "row 3")],
)
def test_a_mode_that_cannot_be_picked_out_is_refused(tmp_path, modes, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, [5, 6, 7, 8], modes and list(modes), failure_mode="c")


def test_the_shock_absorbers_two_modes_have_the_fits_of_a_general_optimiser(tmp_path):
    """O'Connor (1985). The modes come at like ages, so one law serves both."""
    data = {"type": "lives", "files": reference_file("as-saved/ShockAbsorber.txt")}
    run = run_study(tmp_path, QUESTION, tests=data)
    for mode, life, shape in (("Mode1", 31205.8, 3.3839), ("Mode2", 40865.9, 2.8222)):
        case = f"{mode}, weibull"
        assert np.exp(run.value("mode_location", case)) == pytest.approx(life, rel=1e-5)
        assert 1 / run.value("mode_scale", case) == pytest.approx(shape, rel=1e-4)
    assert run.value("modes_differ") == 0
    assert run.value("mode_safe_life", "Mode2") < 0.7 * run.value("safe_life")
    assert "Mode2 alone gives only 2,631" in run.warnings()["untested_pooling"]
    assert run.value("location", "lognormal") == pytest.approx(10.145, abs=5e-4)
