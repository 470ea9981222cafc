"""Growth that another study predicts, with an error that the whole fleet shares."""

from dataclasses import replace

import numpy as np
import pytest
from scipy import special

from airlife.core.study import Study
from airlife.core.verdicts import judge
from airlife.errors import InputError
from airlife.inspection.findings import findings
from airlife.inspection.model.growth.linked import linked_law
from airlife.inspection.report.warnings import warnings
from airlife.inspection.settings import Settings
from airlife.mechanics.growth.link import UncertainGrowth
from airlife.notebook.stages import run_stages
from tests.inspection.cracks import EXACT, LIFE, equal
from tests.support import Run

# The size is 1 + 19 (t / 60,000)³, which no power law of growth gives.
TIMES = np.linspace(0, 60_000, 400)
GROWTH = UncertainGrowth(
    times=TIMES,
    sizes=1 + 19 * (TIMES / 60_000) ** 3 + 1e-9 * TIMES / 60_000,
    time_unit="flights",
    length_unit="mm",
    window_starts=np.array([1.0, 20.0]),
    window_sds=np.array([0.1, 0.1]),
    degrees_of_freedom=np.inf,
    tests=5,
    model_error=0.4,
)
KEYS = {
    "kind": "inspection",
    "growth": {"study": "part"},
    "detectable_size": 3,
    "service_life": LIFE,
}


def study(growth=GROWTH, **keys):
    settings = Settings.model_validate(KEYS | keys)
    outcome = run_stages(Study("plan", settings, {}, 1, {"part": growth}))
    return Run(outcome, tuple(findings(outcome)))


@pytest.mark.parametrize("age", [0, 25_000])
def test_the_fleet_shares_the_error_and_its_survival_bears_on_it(age):
    rng, times = np.random.default_rng(1), equal(7)[equal(7) > age]
    factors = np.exp(0.4 * rng.standard_normal((200_000, 1)) + rng.normal(0, 0.1, (200_000, 5)))
    factors = factors[(60_000 * factors > age).all(axis=1)]
    lost = 60_000 * factors <= LIFE
    for time in times:
        size = 1 + 19 * (time / factors / 60_000) ** 3
        lost &= (
            (size >= 20)
            | (size < 3)
            | (rng.random(size.shape) > special.ndtr(np.log(size / 9) / 0.5))
        )
    flown = lost.any(axis=1).mean()
    keys = {
        "detection": {"median_size": 9, "log_sd": 0.5},
        "in_service": {"age": age} if age else None,
    }
    run = study(times=times.tolist(), fleet_size=5, **keys | EXACT)
    assert run.value("risk_at_estimate") == pytest.approx(flown, abs=4 * np.sqrt(flown / len(lost)))
    assert judge([run.check(30_000)])[0].outcome == "agrees"


def test_a_programme_follows_the_link_and_the_check_agrees():
    keys = {"spacing": "programme", "fleet_size": 3, "failure_probability": 0.01}
    run = study(replace(GROWTH, degrees_of_freedom=4.0), **keys)
    assert run.value("median_life", "linked") == pytest.approx(60_000)
    assert run.value("median_window", "linked") == pytest.approx(
        60_000 * (1 - (2 / 19) ** (1 / 3)), rel=1e-4
    )
    assert {verdict.outcome for verdict in judge([run.check(80_000)])} == {"agrees"}
    assert run.section().met
    calibrated = study(replace(GROWTH, model_error=0.05), **keys)
    assert calibrated.value("threshold") > 1.5 * run.value("threshold")


def test_a_window_that_scatters_more_than_the_life_does_so_in_every_plan():
    wider = replace(GROWTH, window_starts=np.array([1.0, 3.0]), window_sds=np.array([0.1, 0.26]))
    assert study(wider, times=[20_000]).value("window_scatter") == pytest.approx(0.24, rel=1e-3)


def test_a_count_a_hair_under_three_is_three():
    law = linked_law(replace(GROWTH, tests=2.99999, degrees_of_freedom=1.99999), 3, 20, None)
    assert (law.tests, law.scatter_dof) == (3, 2)


def test_stated_constants_take_this_studys_scatter_sizes_and_units():
    stated = replace(GROWTH, window_sds=None, tests=np.inf)
    with pytest.raises(InputError, match="gives no scatter"):
        study(stated, times=[])
    keys = {"units": {"length": "in"}, "detectable_size": 3 / 25.4, "critical_size": 10.5 / 25.4}
    expected = special.ndtr(np.log(LIFE / 60_000 / 0.5 ** (1 / 3)) / np.hypot(0.4, 0.2))
    run = study(stated, times=[], scatter={"log_rate_sd": 0.2}, **keys)
    assert run.value("risk_at_estimate") == pytest.approx(expected, rel=1e-4)
    assert "over the prediction" in str(run.section().result)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"critical_size": 21}, "above that of study 'part'"),
        ({"detectable_size": 0.5}, "lower initial_size in that study"),
        ({"detectable_size": 25}, "not below the critical size"),
        ({"units": {"time": "hours"}}, "cannot convert flights"),
    ],
)
def test_sizes_and_units_beyond_the_curve_are_refused(keys, message):
    with pytest.raises(InputError, match=message):
        study(times=[], **keys)


@pytest.mark.parametrize(("stated", "asked"), [(None, False), (0.056, False), (0.054, True)])
def test_a_stated_scatter_is_held_to_the_tests_of_the_source(stated, asked):
    # The 1% point of chi-square with 4 degrees of freedom is 13.277, so the edge is 0.0549.
    link = {"study": "part", "log_rate_sd": stated}
    settings = Settings.model_validate(KEYS | EXACT | {"growth": link, "times": [20_000]})
    outcome = run_stages(
        Study("plan", settings, {}, 1, {"part": replace(GROWTH, degrees_of_freedom=4.0)})
    )
    assert ("scatter_contradicted" in {each.name for each in warnings(outcome)}) == asked
