"""Fleet records, aircraft, qualification columns and stress ratios."""

import csv
import itertools

import numpy as np
import pytest

from airlife.config.document import parse_document
from airlife.core.settings import Count, Model, Positive
from airlife.core.validation import validate
from airlife.errors import InputError
from tests.ingest.reading import questions_of, read, refusal, values, warnings_of
from tests.support import reference_file


def reference(name):
    content = reference_file(f"{name}.csv").read_text()
    return content, list(csv.DictReader(content.splitlines()))


def test_the_heat_exchanger_s_intervals_need_no_key():
    dataset = read("lives", reference("heat_exchanger_tube_cracks")[0])
    np.testing.assert_equal(dataset["last_clear"][:4], [0, 1, 2, np.nan])
    assert dataset["life"][:4].tolist() == [1, 2, 3, 3]
    assert (dataset["count"].sum(), dataset["count"][dataset["runout"]].sum()) == (300, 289)
    assert (dataset.unit("life"), questions_of(dataset)) == ("years", {})


def test_the_turbine_wheels_were_each_seen_once():
    content, rows = reference("turbine_wheel_cracks")
    dataset = read("lives", content)
    cracked = dataset["count"][dataset["last_clear"] == 0].sum()
    assert (dataset["count"].sum(), cracked) == (432, sum(int(row["cracked"]) for row in rows))
    assert not questions_of(dataset)
    assert "last_clear" not in read("lives", content, columns={"last_clear": None})


def test_a_qualification_file_needs_no_key():
    content, rows = reference("cmstatr_carbon_fabric_2")
    dataset = read("strengths", content)
    assert dataset["property"].tolist() == [row["test"] for row in rows]
    assert dataset["condition"].tolist() == [row["condition"] for row in rows]
    plies = [float(row["nplies"].replace("NA", "nan") or "nan") for row in rows]
    np.testing.assert_equal(dataset["plies"], plies)
    assert not questions_of(dataset)


@pytest.mark.parametrize(
    ("type_", "text", "cause"),
    [
        ("lives", "life,last_clear\n9,3\n9,12", "last_clear is 12, after the life of 9"),
        ("lives", "life,entry\n9,3\n9,12", "entry is 12, after the life of 9"),
        ("lives", "life,last_clear\n9,3\n9,-1", "last_clear is '-1'"),
        ("lives", "life,runout\n9,0\n<8,1", "both as already cracked and as a runout"),
        ("lives", "life,status\n9,Failed\n8,Interval", "has no start"),
        ("fatigue", "S,N\n1,9\n1,<8", "not a bound"),
        ("fatigue", "S,N,status\n1,9,Failed\n1,8,Left censored", "fatigue cannot hold"),
        ("fatigue", "Smax,Smin,N\n9,1,5\n9,,5", "give no stress ratio"),
        ("fatigue", "Smax,Smin,N\n9,1,5\n1,9,5", "the minimum is above the maximum"),
        ("aircraft", "tail,age\nA,1\nA,2", "tail 'A' is repeated from a.csv, row 2"),
        ("aircraft", "tail,age,severity\nA,1,1\nB,2,0", "severity is '0'"),
        ("aircraft", "tail,age,last_inspection\nA,1,\nB,2,3", "after the age of 2"),
        ("aircraft", "tail,age,date\nA,1,\nB,2,2024-02-30", "YYYY-MM-DD"),
    ],
)
def test_a_bad_record_is_named_by_its_row(type_, text, cause):
    message = refusal(type_, text)
    assert message.startswith("a.csv, row 3: ")
    assert cause in message


def test_a_runout_counts_only_up_to_its_last_clear_inspection():
    dataset = read("lives", "life,last_clear,runout\n90,60,1\n90,60,0\n90,90,0\n90,,1")
    assert dataset["life"].tolist() == [60, 90, 90, 90]
    np.testing.assert_equal(dataset["last_clear"], [np.nan, 60, np.nan, np.nan])


def test_a_laboratory_s_own_code_may_mark_a_crack_that_was_already_there():
    marks = {"failed": 0, "runout": 1, "left_censored": -1}
    dataset = read("lives", "life,cens\n11,0\n12,1\n13,-1", status_marks=marks)
    np.testing.assert_equal(dataset["last_clear"], [np.nan, np.nan, 0])


@pytest.mark.parametrize(
    ("dates", "expected"),
    [
        ("01/02/2024 13/02/2024", ["2024-02-01", "2024-02-13"]),
        ("01/02/2024 02/13/2024", ["2024-01-02", "2024-02-13"]),
        ("01.02.2024 03/03/2024", ["2024-02-01", "2024-03-03"]),
        ("1-Feb-24 2024-02-13T08:00", ["2024-02-01", "2024-02-13"]),
    ],
)
def test_the_order_of_day_and_month_is_taken_only_from_evidence(dates, expected):
    first, second = dates.split()
    text = f"tail,hours,hours per month,date\nA,1,10,{first}\nB,2,20,{second}"
    assert values(read("aircraft", text)) == {
        "tail": ["A", "B"],
        "age": [1, 2],
        "severity": [1, 1],
        "usage": [120, 240],
        "date": expected,
    }


def test_a_bad_thickness_does_not_stop_a_study_that_needs_none():
    text = "UTS,Thickness\n512,2.1\n498,see drawing"
    dataset = read("strengths", text)
    np.testing.assert_equal(dataset["thickness"], [2.1, np.nan])
    assert "In rows 3, thickness cannot be read" in warnings_of(dataset)[0]
    assert "row 3" in refusal("strengths", text, columns={"thickness": "Thickness"})


PAIRS = list(itertools.combinations(["Smax", "Smin", "Sm", "Sa", "Stress range"], 2))


@pytest.mark.parametrize("pair", [pair for pair in PAIRS if pair != ("Sa", "Stress range")])
@pytest.mark.parametrize("ratios", [[0.1, 0.5, -1, -2.5, 0], [0.1, 10, -2.5, 2]])
def test_any_two_measures_give_the_ratio_and_say_what_the_stress_is(pair, ratios):
    high = np.array([-33.0 if ratio > 1 else 333.0 for ratio in ratios])
    low = high * ratios
    given = {"Smax": high, "Smin": low, "Sm": (high + low) / 2, "Sa": (high - low) / 2}
    given["Stress range"] = high - low
    rows = [f"{a:.1f},{b:.1f},1234" for a, b in zip(*map(given.get, pair), strict=True)]
    dataset = read("fatigue", "\n".join([",".join([*pair, "N"]), *rows]))
    assert dataset["stress_ratio"].tolist() == ratios
    measures = {"maximum": high, "amplitude": given["Sa"], "range": high - low}
    measures["peak"] = np.maximum(abs(high), abs(low))
    assert dataset["stress"] == pytest.approx(measures[dataset.measure("stress")], abs=0.2)


@pytest.mark.parametrize(
    ("text", "measure"),
    [("peak_stress_mpa,N\n3,9", "peak"), ("Stress,N\n±3,9", "amplitude"), ("Stress,N\n3,9", "")],
)
def test_the_measure_of_a_lone_stress(text, measure):
    assert read("fatigue", text).measure("stress") == measure


class Keys(Model):
    fleet_size: Count = 1
    size: Positive = 1


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("fleet_size: 1.000", "without separators, as in 1000"),
        ("fleet_size: '1.000'", "without separators, as in 1000"),
        ("fleet_size: 1,000", "without separators, as in 1000"),
        ("{fleet_size: 1,000}", "a comma splits a number"),
        ("a:\n\tb: 1", "line 2: holds a tab"),
        ('files: "C:\\Users\\a.csv"', "a backslash"),
        ('files: "data\\lives.csv"', "a backslash"),
        ('files: "data\\tests.csv"', "a backslash"),
    ],
)
def test_a_slip_in_the_config_is_named(text, cause):
    with pytest.raises(InputError, match=cause):
        validate(Keys, parse_document(text.encode(), "config"), "config")


def test_three_decimals_stay_a_number_where_a_fraction_can_be():
    keys = validate(Keys, parse_document(b"size: 1.270\nfleet_size: 100.0", "config"), "config")
    assert (keys.size, type(keys.size), keys.fleet_size) == (1.27, float, 100)
