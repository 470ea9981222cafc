"""Every bad row is named, all at once, and none is dropped in silence."""

import re

import pytest

from tests.ingest.reading import read, refusal, table_of


def named_rows(message):
    return [int(number) for number in re.findall(r", row (\d+): ", message)]


@pytest.mark.parametrize(
    "cell",
    [
        *("", "abc", "n/a", "NaN", "inf", "1e999", "0", "-5", "#DIV/0!", "#N/A", "#####"),
        *(
            "ca. 500",
            "500*",
            "<>500",
            "5 00",
            "1.2.3",
            "12-13",
            "2024-01-02",
            "500¹",
            "1_000",
            "5m",
        ),
        *("0x10", "٥٠٠", "TRUE", "5%", "500 mm"),
    ],
)
def test_a_life_that_is_no_positive_number_is_named(cell):
    for text in (f"life;id\n11;A\n{cell};B\n13;C", f"id;life\nA;11\nB;{cell}\nC;13"):
        assert named_rows(refusal("lives", text)) == [3]


def test_all_bad_rows_of_all_files_are_listed_at_once():
    files = {"a.csv": "stress,life\n1,x\n2,20\n-3,30", "b.csv": "stress,life\n4,\n", "c.csv": ""}
    assert refusal("fatigue", files).splitlines() == [
        "a.csv, row 2: life is 'x'; write a number, or list the row under 'exclude'",
        "a.csv, row 4: stress is '-3'; write a positive number, or drop signs with "
        "'absolute: [stress]'",
        "b.csv, row 2: life is empty; write a number, or list the row under 'exclude'",
        "c.csv: empty; give a header and the data under it",
    ]


def test_very_many_bad_rows_are_listed_as_ranges():
    message = refusal("lives", "life\n5\n" + "x\n" * 1000)
    assert named_rows(message) == list(range(3, 203))
    assert message.endswith("rows 203–1002")


@pytest.mark.parametrize(
    "last", ["Mean,12,", "AVERAGE:,12,", "Std. dev.,1,", "Max,13,", "Batch A mean,12,"]
)
def test_labelled_statistics_under_the_data_are_left_out_and_listed(last):
    text = f"id,life,note\nA,11,\nB,12,\nC,13,\n{last}"
    dataset = read("lives", text)
    assert dataset["life"].tolist() == [11, 12, 13]
    assert table_of(dataset, "Rows left out") == [("statistics of the rows above", "1", "5")]
    for exclude in ([{"rows": [5], "reason": "a summary"}], {"id": last.split(",")[0]}):
        assert len(read("lives", text, exclude=exclude)) == 3
    assert len(read("lives", text, find_summaries=False)) == 4


@pytest.mark.parametrize("last", [",12,mean", "\n,12,"])
def test_a_summary_under_the_data_is_named(last):
    text = f"id,life,note\nA,11,\nB,12,\nC,13,\n{last}"
    (row,) = named_rows(refusal("lives", text))
    assert len(read("lives", text, exclude=[{"rows": [row], "reason": "a summary"}])) == 3
    assert len(read("lives", text, find_summaries=False)) == 4


def test_words_that_only_resemble_a_summary_are_data():
    text = "id,life,operator,note,basis\nA,11,AB,,mean\nB,12,SD,total failure,mean"
    assert len(read("lives", text)) == 2


@pytest.mark.parametrize(
    ("text", "row"),
    [
        ("life,runout\n500,0\n1,234,0", 3),
        ("life,runout,\n500,0,\n1,234,0,\n600,0,", 3),
        ("id life count\nA 500 2\n600 2", 3),
        ("life\tcount\n1\t500\t2", 2),
        ('life,note\n11,"\n12,"\n13,', 2),
        ('life,note\n11,"not closed\n12,\n13,', 2),
        ("life,note\n11,\n,tested in May", 3),
        ("life,count\n11,1.5", 2),
        ("life,group\n11,A\n12,", 3),
        ("life;id\n1,5;A\n2.5;B\n3,5;C", 3),
    ],
)
def test_a_row_that_does_not_fit_is_named(text, row):
    assert named_rows(refusal("lives", text)) == [row]


def test_data_above_the_header_is_not_taken_for_a_title():
    assert "rows 1–2" in refusal("fatigue", "300,11\n310,12\nstress,life\n320,13")


def test_a_row_that_is_commented_out_is_reported():
    dataset = read("lives", "life\n11\n#12\n13")
    assert table_of(dataset, "Rows left out") == [("a comment", "1", "3")]


def test_signs_and_empty_labels_have_their_keys():
    assert read("fatigue", "stress,life\n−300,11", absolute="stress")["stress"] == 300
    dataset = read("lives", "group,life\nA,11\n,12\nB,13\n,14", fill_down="group")
    assert dataset["group"].tolist() == ["A", "A", "B", "B"]
