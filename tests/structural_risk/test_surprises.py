"""What the model does not expect: surprises in service, an odd find, and Lincoln's verdict."""

import math

import numpy as np
import pytest
from scipy import stats

from airlife.structural_risk import risk_history
from tests.structural_risk.findings import HEADER, HOLES, simulated_findings
from tests.structural_risk.findings import RATE as HOLE_RATE
from tests.structural_risk.parts import CRACK_C, RATE, assessed, study, write
from tests.support import run_study

(_, FIRST), (MEDIAN, LAST) = CRACK_C["growth"]["table"]
TIMES = [13000, 16000, 19000]
INSPECTED = CRACK_C | {"service_life": 22000, "detection": 0.9, "times": TIMES}


def peak(**changes):
    return assessed(INSPECTED, **changes).worst.peak_sfpof.value


def test_each_surprise_is_the_study_that_states_it():
    # The crack grows exponentially, so a window a fifth shorter starts at this size.
    later = LAST * math.exp(-0.8 * math.log(LAST / 20))
    harsher = CRACK_C["growth"] | {"table": [[0, FIRST], [MEDIAN / 1.2, LAST]]}
    expected = {
        "as_modelled": peak(),
        "lower_pod": peak(detection=0.81),
        "shorter_windows": peak(detectable_size=later),
        "harsher_usage": peak(growth=harsher),
        "one_skipped": max(peak(times=TIMES[:n] + TIMES[n + 1 :]) for n in range(3)),
        "all_late": peak(times=[14300, 16300, 19300]),
    }
    found = risk_history(**INSPECTED).surprises
    assert {name: found[name] for name in expected} == pytest.approx(expected, rel=0.02)


def test_a_skipped_inspection_by_a_better_method_raises_the_risk_of_later_intervals():
    pods = [0.99, 0.1, 0.1]
    keys = {"service_life": 14000, "detectable_size": 1, "times": [8000, 9000, 10000]}
    found = risk_history(**INSPECTED | keys | {"detection": pods}).surprises
    skips = [peak(**keys, detection=[*pods[:n], 0, *pods[n + 1 :]]) for n in range(3)]
    assert found["one_skipped"] == pytest.approx(max(skips), rel=0.02)
    assert found["one_skipped"] > 50 * found["as_modelled"]


def test_weibull_lives_have_the_weibull_hazard():
    found = risk_history(**CRACK_C | {"service_life": 9000, "detection": 0, "times": [100]})
    shape = math.pi / math.sqrt(6) / 0.346
    law = stats.weibull_min(shape, scale=math.log(LAST / FIRST) / RATE / math.log(2) ** (1 / shape))
    assert found.surprises["weibull_lives"] == pytest.approx(law.pdf(9000) / law.sf(9000), rel=0.01)


@pytest.mark.parametrize(("size", "asked"), [(None, False), (40.0, True)])
def test_a_find_that_the_curve_cannot_explain_is_a_question(tmp_path, size, asked):
    rows = simulated_findings(np.random.default_rng(1), 150)
    largest = max(range(len(rows)), key=lambda row: rows[row][2] or 0)
    rows[largest] = (*rows[largest][:2], size or rows[largest][2], "no")
    keys = study(HOLES, flaws={"data": "found", "distribution": "lognormal"})
    run = run_study(tmp_path, keys, **write(tmp_path, "found", "findings", HEADER, rows))
    assert ("unexplained_crack" in run.warnings()) == asked
    if asked:
        assert run.section().numbers()["unexplained_finds"].columns["crack_length"] == [size]


@pytest.mark.parametrize(("limit", "differs"), [(1e-4, True), (0.5, False), (1e-9, False)])
def test_a_verdict_that_lincolns_definition_would_reverse_says_so(tmp_path, limit, differs):
    run = run_study(tmp_path, study(INSPECTED, flight_risk_limit=limit, max_inspections=1))
    assert (run.value("peak_flight_risk") < limit < run.value("peak_lincoln_risk")) == differs
    assert ("lincoln_over_limit" in run.warnings()) == differs
    assert ("Lincoln" in run.section().answer) == differs


@pytest.mark.parametrize(("over_weibull", "differs"), [(0.8, True), (1.2, False)])
def test_a_verdict_that_weibull_lives_would_reverse_says_so(tmp_path, over_weibull, differs):
    shape = math.pi / math.sqrt(6) / 0.346
    law = stats.weibull_min(shape, scale=MEDIAN / math.log(2) ** (1 / shape))
    hazard = law.pdf(9000) / law.sf(9000)
    keys = study(CRACK_C, service_life=9000, flight_risk_limit=float(over_weibull * hazard))
    run = run_study(tmp_path, keys)
    assert run.section().met and run.value("planned_inspections") == 0
    assert run.value("surprise_risk", "weibull_lives") == pytest.approx(hazard, rel=0.01)
    assert ("weibull_over_limit" in run.warnings()) == differs
    assert ("with Weibull lives" in run.section().answer) == differs


@pytest.mark.parametrize(("count", "matters"), [(20, True), (400, False)])
@pytest.mark.parametrize("of_flaws", [True, False])
def test_the_specimen_that_moves_the_risk_most_is_named(tmp_path, of_flaws, count, matters):
    """Complete lognormal samples predict by Student's t, with and without that specimen."""
    logs = 0.3 * stats.norm.ppf((np.arange(count) + 0.5) / count)
    growth = HOLES["growth"] | {"log_rate_sd": 0}
    if of_flaws:
        values, fatal = 0.1 * np.exp(logs), 1.5
        rows = [(n, 1500, size, "yes") for n, size in enumerate(values)]
        data = write(tmp_path, "tests", "findings", HEADER, rows)
        keys = {"flaws": {"data": "tests", "distribution": "lognormal", "teardown_size": 0.001}}
        life = 1500 + (math.log(100 / 0.1) - fatal) / HOLE_RATE
    else:
        values, fatal = 20_000 * np.exp(-logs), 1.5
        data = write(tmp_path, "tests", "lives", "life (flights)", values[:, None])
        keys = {"initiation": {"data": "tests", "distribution": "lognormal", "size": 50}}
        life = 20_000 * math.exp(-fatal) + 1500
    keys |= {"growth": growth, "past_inspections": None, "service_life": round(life)}
    run = run_study(tmp_path, study(HOLES, **keys), **data)

    def risk(own):
        spread = own.std(ddof=1) * math.sqrt(1 + 1 / len(own))
        return stats.t.sf((fatal - own.mean()) / spread, len(own) - 1)

    found = run.outcome.decision.influence
    row = int(np.argmin(np.abs(values - found.value)))
    assert found.value == pytest.approx(values[row]) and row in (0, count - 1)
    assert found.factor == pytest.approx(risk(np.delete(logs, row)) / risk(logs), rel=0.08)
    assert ("one_specimen_matters" in run.warnings()) == matters
