"""A fleet given aircraft by aircraft."""

import numpy as np
import pytest
from scipy import special

from airlife.content.numbers import up
from airlife.core.verdicts import judge
from airlife.errors import InputError
from tests.inspection.cracks import EXACT, LIFE, STUDY, TWO_GROWTH, TWO_SIZES, closed_form
from tests.support import run_study

FLEET = (
    STUDY
    | EXACT
    | {
        "aircraft": "fleet",
        "spacing": "programme",
        "failure_probability": 0.02,
        "units": {"time": "flights"},
    }
)
HEADER = "tail,age,severity,last_inspection,usage,date"
ROWS = [
    "NEW,0,1,,2000,2025-01-01",
    "HARSH,5000,1.25,,2000,2025-01-01",
    "LATE,24000,1,15000,2000,2025-01-01",
    "=KEPT,21000,0.8,20500,1000,2025-01-01",
    "DONE,39500,1,39400,,",
]


def study(folder, rows=ROWS, header=HEADER, unit="flights", **keys):
    (folder / "fleet.csv").write_text("\n".join([header, *rows]) + "\n")
    fleet = {"type": "aircraft", "files": "fleet.csv", "units": {"age": unit}}
    return run_study(folder, FLEET | keys, fleet=fleet)


def interval_at(run, age):
    values = {(f.quantity, f.case): f.value for f in run.findings}
    bands = [n for n in "123" if values.get(("repeat_from", n), np.inf) <= age]
    return values["repeat_interval", bands[-1]]


def test_each_tail_gets_its_due_age_and_date(tmp_path):
    run = study(tmp_path)
    assert run.value("due", "NEW") == run.value("threshold")
    assert run.value("due", "HARSH") == run.value("threshold") // 1.25
    assert run.value("due", "LATE") == 15_000 + interval_at(run, 15_000)
    assert run.value("due", "=KEPT") == int(20_500 + interval_at(run, 20_500 * 0.8) / 0.8)
    assert ("due", "DONE") not in {(f.quantity, f.case) for f in run.findings}
    assert [f.case for f in run.findings if f.quantity == "overdue" and f.value] == ["LATE"]

    section = run.section()
    listed = section.exports["due"].columns
    assert (listed["tail"][0], listed["status"][0]) == ("LATE", "overdue")
    assert (listed["tail"][-1], listed["due_date"][-1]) == ("DONE", "")
    assert listed["due_date"][:-1].tolist() == sorted(listed["due_date"][:-1])
    days = int(run.value("threshold") / 2000 * 365.25)
    assert listed["due_date"][listed["tail"] == "NEW"] == str(np.datetime64("2025-01-01") + days)
    assert section.answer.startswith("1 of 5 aircraft is overdue.")
    assert section.decision.endswith("equivalent flights; 1 overdue")
    assert "LATE" in run.warnings()["aircraft_overdue"]


def test_an_old_reading_is_flown_on_to_the_latest_date(tmp_path):
    rows = [
        "FRESH,100,1,,2000,2025-01-01",
        "STALE,3000,1,,4000,2021-01-01",
        "IDLE,50,1,,,2021-01-01",
    ]
    run = study(tmp_path, rows)
    listed = run.section().exports["due"].columns
    assert dict(zip(listed["tail"], listed["age"], strict=True)) == {
        "STALE": 19_000,
        "FRESH": 100,
        "IDLE": 50,
    }
    assert (run.value("overdue", "STALE"), run.value("overdue_aircraft")) == (1, 1)
    days = int((run.value("threshold") - 3000) / 4000 * 365.25)
    assert listed["due_date"][0] == str(np.datetime64("2021-01-01") + days)
    assert any("flown on" in each for each in run.section().assumptions)


def test_the_check_makes_the_trials_that_the_study_asks_for(tmp_path):
    asked, default = study(tmp_path, check={"trials": 1000}), study(tmp_path)
    assert (asked.check(1000)[0].trials, default.check(1000)[0].trials) == (1000, 400)


def test_the_risk_is_that_of_these_aircraft(tmp_path):
    times = np.array([10_000, 16_000, 24_000, 33_000, 44_000])
    rows = ["A,0,1,", "B,3000,1.25,", "C,18000,1,16000"]
    keys = {"spacing": "equal", "times": times[:-1].tolist(), "failure_probability": None}
    run = study(tmp_path, rows, "tail,age,severity,last_inspection", **keys)

    def slower(size, time):
        return special.ndtr((np.log(np.log(size / 0.28609) / time) + 8.5885) / 0.346)

    harsher = -8.5885 + np.log(1.25)
    gone = closed_form([3000], harsher)[0]
    risks = [
        closed_form(times[:-1]).sum(),
        (closed_form(times[:-1] / 1.25, harsher).sum() - gone) / (1 - gone),
        closed_form(times[:-1])[2:].sum() / slower(20, 16_000),
    ]
    assert run.value("risk_at_estimate") == pytest.approx(1 - np.prod(1 - np.array(risks)))
    assert [run.value("due", tail) for tail in "ABC"] == [10_000, 8000, 24_000]


@pytest.mark.parametrize("estimated", [False, True])
def test_new_aircraft_of_severity_one_are_a_plain_fleet(tmp_path, estimated):
    keys = {"growth": STUDY["growth"] | {"tests": 8, "scatter_estimated": estimated}}
    run = study(tmp_path, [f"N{index},0" for index in range(4)], "tail,age", **keys)
    plain = run_study(tmp_path, FLEET | keys | {"aircraft": None, "fleet_size": 4})
    for quantity in ("threshold", "risk_at_estimate", "worst_case_risk"):
        assert run.value(quantity) == pytest.approx(plain.value(quantity))
    assert run.value("fleet_risk_with_margin") == pytest.approx(plain.value("risk_with_margin"))


def test_a_harsh_aircraft_is_inspected_to_the_end_of_its_life(tmp_path):
    run = study(tmp_path, ["H,0,1.5"], "tail,age,severity", spacing="optimal")
    times = run.outcome.decision.due.ends[0]
    risk = closed_form(times[times < LIFE], -8.5885 + np.log(1.5)).sum()
    assert run.value("risk_at_estimate") == pytest.approx(risk)
    assert risk < 0.02


@pytest.mark.parametrize(
    "keys",
    [
        {"detection": 0.99, "max_inspections": 14},
        {
            "spacing": "equal",
            "detection": {"median_size": 20, "log_sd": 0.4},
            "check_interval": 500,
        },
        {
            "growth": TWO_GROWTH,
            **TWO_SIZES,
            "detection": 0.9,
            "spacing": "equal",
            "times": [21_000, 34_000],
            "failure_probability": None,
        },
    ],
)
def test_the_check_flies_each_aircraft(tmp_path, keys):
    verdicts = judge([study(tmp_path, **keys).check(200_000)])
    assert verdicts[0].outcome == "agrees"
    assert "disagrees" not in {verdict.outcome for verdict in verdicts}


def test_a_neglected_fleet_gets_more_inspections_or_fails_its_limit(tmp_path):
    keys = {"detection": 0.8, "max_inspections": 20, "spacing": "equal"}
    kept, neglected, lost = (
        study(tmp_path, [row], "tail,age,last_inspection", failure_probability=limit, **keys)
        for row, limit in (("A,0,", 0.03), ("A,25000,", 0.03), ("A,30000,", 0.01))
    )
    assert neglected.value("inspections") > kept.value("inspections")
    assert neglected.value("fleet_risk_with_margin") <= 0.03
    assert lost.value("fleet_risk_with_margin") > 0.01
    assert (lost.section().met, "NOT MET" in lost.section().answer) == (False, True)
    assert "fleet_exceeds_limit" in lost.warnings()


def test_a_new_month_moves_only_the_aircraft_that_changed(tmp_path):
    before = study(tmp_path)
    after = study(tmp_path, [row.replace("24000,1,15000", "24100,1,24050") for row in ROWS][::-1])
    old, new = (
        {f.case: f.value for f in run.findings if f.quantity == "due"} for run in (before, after)
    )
    assert [tail for tail in old if old[tail] != new[tail]] == ["LATE"]
    assert after.value("overdue_aircraft") == 0


def test_retired_aircraft_are_named_and_a_rejected_design_has_no_due_list(tmp_path):
    run = study(tmp_path, [*ROWS, "OLD,40000,1,,,"], max_inspections=1)
    assert run.value("aircraft") == 5
    assert "OLD" in run.warnings()["aircraft_retired"]
    assert not run.section().exports
    assert "due" not in {finding.quantity for finding in run.findings}


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ({"fleet_size": 5}, "remove fleet_size"),
        ({"in_service": {"age": 100}}, "remove in_service"),
        ({"in_service": {"tail": "NONE", "found_crack_size": 30}}, "not among the aircraft"),
        ({"in_service": {"tail": "HARSH", "age": 6000, "found_crack_size": 30}}, "has flown 5,000"),
        ({"after_first_crack": "replan"}, "running the study again"),
        ({"unit": "hours"}, "cannot convert hours to flights"),
        ({"rows": ["OLD,41000,1,,,"]}, "has reached service_life"),
    ],
)
def test_a_fleet_that_does_not_fit_the_study_is_refused(tmp_path, keys, message):
    with pytest.raises(InputError, match=message):
        study(tmp_path, **keys)


def test_a_due_list_says_that_its_risk_takes_the_growth_rate_as_known(tmp_path):
    (tmp_path / "new.csv").write_text("tail,age (flights)\nA,0\nB,0\n")
    keys = STUDY | EXACT | {"failure_probability": 1e-3, "max_inspections": 20}
    listed = run_study(
        tmp_path, keys | {"aircraft": "new"}, new={"type": "aircraft", "files": "new.csv"}
    )
    worst = run_study(tmp_path, keys | {"fleet_size": 2}).value("worst_case_risk")
    assert listed.value("fleet_risk_with_margin") < worst / 2
    assert listed.section().answer.endswith(
        f"at the estimate; a new fleet's worst case is {up(worst)}."
    )
