"""Growth from a `crack_growth` study, whose error the whole fleet shares."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import special, stats

from airlife import InputError
from airlife.core.contract import Outcome
from airlife.core.verdicts import judge
from airlife.mechanics.growth.link import UncertainGrowth
from airlife.structural_risk import stages
from airlife.structural_risk.check import simulate
from airlife.structural_risk.inputs import read_problem
from airlife.structural_risk.model.assessment import assess
from airlife.structural_risk.model.service import Solver
from airlife.structural_risk.report.input_warnings import input_warnings
from airlife.structural_risk.report.section import describe
from tests.crack_growth.examples import PANEL
from tests.structural_risk.parts import in_memory, study
from tests.support import run_study

MEDIAN, OWN, COMMON = 60000.0, 0.15, 0.6
# Made up: exponential growth from 1 mm to 20 mm.
GROWTH = UncertainGrowth(
    times=np.linspace(0, MEDIAN, 30),
    sizes=np.geomspace(1, 20, 30),
    time_unit="flights",
    length_unit="mm",
    window_starts=np.array([1.0, 10.0]),
    window_sds=np.array([OWN, OWN]),
    degrees_of_freedom=math.inf,
    tests=math.inf,
    model_error=COMMON,
)
LINKED = {
    "units": {"length": "mm"},
    "service_life": 15000,
    "flaws": {"size": 1},
    "growth": {"study": "panel"},
}


def linked(growth=GROWTH, **changes):
    return replace(in_memory(LINKED, **changes), links={"panel": growth})


def assessed(growth=GROWTH, **changes):
    problem = read_problem(linked(growth, **changes))
    return assess(Solver(problem.structure), problem.inspections or ())


def test_the_error_of_the_model_is_common_to_the_fleet():
    distance, scores = math.log(15000 / MEDIAN), np.linspace(-8, 8, 4001)
    part = special.ndtr((distance + COMMON * scores) / OWN)
    result = assessed(fleet_size=50)
    one = special.ndtr(distance / math.hypot(OWN, COMMON))
    assert result.intervals[-1].parts[0].failed.value == pytest.approx(one, rel=0.01)
    fleet = special.softmax(-(scores**2) / 2) @ (1 - (1 - part) ** 50)
    # The candidates are grouped, which errs on the cautious side; independence gives 0.47.
    assert fleet <= result.total.value < 1.1 * fleet


def test_few_tests_give_students_t():
    few = replace(GROWTH, degrees_of_freedom=4.0, tests=5.0, model_error=0.0)
    expected = stats.t.cdf(math.log(30000 / MEDIAN) / (OWN * math.sqrt(1 + 1 / 5)), 4)
    assert assessed(few, service_life=30000).total.value == pytest.approx(expected, rel=0.01)


def test_the_curve_is_converted_to_the_units_of_the_study():
    other = GROWTH.converted(3.0, "hours", 1 / 25.4, "in")
    keys = {"units": {"time": "flights", "length": "mm"}, "per_flight": {"hours": 3}}
    assert assessed(other, **keys).total.value == pytest.approx(assessed().total.value, rel=1e-6)


def test_a_crack_growth_study_gives_its_life_and_its_error(tmp_path):
    keys = {
        "units": {"time": "flights", "length": "mm"},
        "per_flight": {"cycles": 2},
        "flaws": {"size": 2},
        "growth": {"study": "panel", "log_rate_sd": OWN},
    }
    run = run_study(tmp_path, study(LINKED, **keys), {"panel": PANEL})
    # The panel's life is 120,271 cycles, adding one cycle at a time.
    score = math.log(2 * 15000 / 120271) / math.hypot(OWN, COMMON)
    assert run.value("failure_probability") == pytest.approx(special.ndtr(score), rel=0.01)


def test_a_linked_study_passes_its_check_and_asks_nothing():
    given = linked(times=[6000, 10000], detection=0.8, detectable_size=4, fleet_size=4)
    estimates = stages.estimate(given)
    comparison = stages.compare(given, estimates)
    outcome = Outcome(given, estimates, comparison, stages.decide(given, estimates, comparison))
    tallies = list(simulate(outcome, np.random.default_rng(1), 200_000))
    assert {verdict.outcome for verdict in judge([tallies])} == {"agrees"}
    section = describe(outcome)
    assert section.warnings == [] and "above all in the growth from panel" in section.answer


@pytest.mark.parametrize(
    ("growth", "changes", "words"),
    [
        (replace(GROWTH, window_sds=None), {}, "growth.log_rate_sd: .* give it here"),
        (GROWTH, {"flaws": {"size": 0.5}}, "lower initial_size in that study"),
        (GROWTH, {"critical_size": 25}, "beyond that of the study 'panel'"),
        (GROWTH, {"units": None}, "units.length: the study 'panel' is in mm"),
        (replace(GROWTH, time_unit="cycles"), {}, "units.time: the study 'panel' is in cycles"),
    ],
)
def test_a_curve_that_cannot_serve_is_refused(growth, changes, words):
    with pytest.raises(InputError, match=words):
        read_problem(linked(growth, **changes))


@pytest.mark.parametrize(
    ("stated", "asked"), [(None, False), (0.084, False), (0.081, True), (0, True)]
)
def test_a_stated_scatter_is_held_to_the_tests_of_the_source(stated, asked):
    # The 1% point of chi-square with 4 degrees of freedom is 13.277, so the edge is 0.0823.
    few = replace(GROWTH, degrees_of_freedom=4.0, tests=5.0)
    given = replace(
        in_memory(LINKED, growth={"study": "panel", "log_rate_sd": stated}), links={"panel": few}
    )
    names = {each.name for each in input_warnings(given, read_problem(given))}
    assert ("scatter_contradicted" in names) == asked
