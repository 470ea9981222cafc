"""The keys `select` and `exclude`."""

import pytest
from pydantic import ValidationError

from airlife.ingest.settings import DatasetSettings
from airlife.kinds import dataset_types
from tests.ingest.reading import read, refusal, table_of

TESTS = """Lab;R;Temperature [°C];Cycles;Runout;Flags
DLR;0,1;23;11;no;
WMC;0,1;60;12;yes;tab failure|bending
dlr;-1;;13;no;bending
VUB;10;23;broken;no;
"""
NOT_VUB = [{"where": {"lab": "VUB"}}]


@pytest.mark.parametrize(
    ("select", "lives"),
    [
        ({"lab": "DLR"}, [11, 13]),
        ({"Lab": ["WMC", "DLR"], "R": 0.1}, [11, 12]),
        ({"R": {"max": 0}}, [13]),
        ({"temperature": {"min": 20, "max": 30}}, [11]),
        ({"Temperature [°C]": None}, [13]),
        ({"flags": ""}, [11]),
        ({"flags": {"contains": "BEND"}}, [12, 13]),
        ({"runout": False}, [11, 13]),
        ({"runout": "yes"}, [12]),
        ({"life": {"min": 12}}, [12, 13]),
    ],
)
def test_select_keeps_the_rows_that_meet_every_condition(select, lives):
    assert read("lives", TESTS, select=select, exclude=NOT_VUB)["life"].tolist() == lives


@pytest.mark.parametrize(
    ("exclude", "lives"),
    [
        ({"lab": "VUB"}, [11, 12, 13]),
        ({"lab": "VUB", "flags": {"contains": "tab"}}, [11, 13]),
        ({"rows": [2, "4-5"], "reason": "grip"}, [12]),
        ([*NOT_VUB, {"where": {"lab": "DLR", "R": -1}}], [11, 12]),
    ],
)
def test_exclude_leaves_out_rows_even_bad_ones(exclude, lives):
    assert read("lives", TESTS, exclude=exclude)["life"].tolist() == lives


def test_each_row_left_out_is_reported_with_its_reason():
    exclude = [{"rows": [5], "reason": "counter stuck"}]
    dataset = read("lives", TESTS, exclude=exclude, select={"lab": "WMC"})
    assert table_of(dataset, "Rows left out") == [
        ("counter stuck", "1", "5"),
        ("not selected: only where lab is WMC", "2", "2, 4"),
    ]


def test_a_bad_cell_is_not_selected_away():
    assert "row 5" in refusal("lives", TESTS, select={"life": {"max": 12}})
    assert "row 2" in refusal("lives", "life,T\n11,RT\n12,60", select={"T": {"max": 70}})


def test_a_column_of_the_dataset_is_selected_in_its_final_unit():
    files = {"a.csv": "L [mm],strength\n25.4,1.5\n1,2.5", "b.csv": "L [in],strength\n1,3.5"}
    assert read("strengths", files, select={"length": 25.4})["strength"].tolist() == [1.5, 3.5]


def test_labels_are_told_apart_as_text():
    assert read("lives", "group,life\n1.1,11\n1.10,12", select={"group": "1.10"})["life"] == 12


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"select": {"labs": "DLR"}}, "no column 'labs'"),
        ({"select": {"lab": ["DLR", "WNC"]}}, "no row has lab 'WNC'"),
        ({"select": {"R": {"min": 20}}}, "no row is left"),
        ({"exclude": [*NOT_VUB, {"where": {"labs": "DLR"}}]}, "item 2 of 'exclude'"),
        ({"exclude": {"rows": [9], "reason": "x"}}, "from 2 to 5"),
        ({"exclude": {"rows": [5], "reason": "x", "file": "b.csv"}}, "none of its files"),
    ],
)
def test_a_key_that_meets_nothing_is_refused(keys, remedy):
    assert remedy in refusal("lives", TESTS, **keys)


@pytest.mark.parametrize(
    ("keys", "remedy"),
    [
        ({"exclude": [{"rows": [5]}]}, "need a 'reason'"),
        ({"exclude": [{"rows": ["5-3"], "reason": "x"}]}, "not a row number"),
        ({"select": {"lab": []}}, "give a value"),
        ({"columns": {"lief": "N"}}, "did you mean 'life'"),
        ({"per_file": {"a.csv": {"units": {"stress": "MPa"}}}}, "no column 'stress'"),
        ({"runout_at": 5, "all_failed": True}, "contradict"),
        ({"type": "fatigue", "layout": "wide"}, "no wide layout"),
        ({"units": {"life": "UNIT"}}, "a blank to fill"),
        ({"encoding": "klingon"}, "unknown encoding"),
    ],
)
def test_bad_keys_are_refused_before_any_file_is_read(keys, remedy):
    with pytest.raises(ValidationError, match=remedy):
        DatasetSettings.model_validate(
            {"type": "lives", "files": "a.csv"} | keys, context=dataset_types()
        )
