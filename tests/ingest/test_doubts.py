"""Clean files are read without ado, and what only looks clean is refused or warned of."""

import numpy as np
import pytest

from tests.ingest.reading import read, refusal, values, warnings_of, xlsx
from tests.ingest.test_bad_rows import named_rows


@pytest.mark.parametrize(
    ("type_", "text", "column", "expected"),
    [
        ("strengths", "Strength [MPa]\n512.234\n498.345", "strength", [512.234, 498.345]),
        ("strengths", "Strength [ksi]\n72.125\n71.250", "strength", [72.125, 71.25]),
        ("strengths", "id,strength\n1,1.234\n2,2.345", "strength", [1.234, 2.345]),
        ("strengths", ",strength\n0,1.5\n1,1.7", "strength", [1.5, 1.7]),
        ("strengths", "strength_gpa;length\n;mm\n2.5;10\n3.6;20", "length", [10, 20]),
        ("crack_growth", ",time,crack_length\n0,0,1.5\n1,100,1.7", "time", [0, 100]),
        ("crack_growth", "Unnamed: 0,time,S1,S2\n0,0,1.5,1.6", "specimen", ["S1", "S2"]),
        ("lives", "Fatigue life of ten coupons\nLoad 12\n\nN rig\n35 A\n48 B", "life", [35, 48]),
        ("lives", "life\n1200\n1500\n1900\n2600\n1800", "life", [1200, 1500, 1900, 2600, 1800]),
        ("lives", "life\n1e-300\n3e-300\n2e-300\n2e-300", "runout", [False] * 4),
        ("lives", "life,F/S\n120,F\n230,S", "runout", [False, True]),
        ("lives", "life,runout\n120,-\n230,x", "runout", [False, True]),
        ("lives", "life,runout\n120,FALSCH\n230,WAHR", "runout", [False, True]),
    ],
)
def test_a_clean_file_is_read_without_a_warning(type_, text, column, expected):
    dataset = read(type_, text)
    assert values(dataset)[column] == expected
    assert not warnings_of(dataset)


@pytest.mark.parametrize(
    ("type_", "text", "column", "expected"),
    [
        ("strengths", "strength\n1.234\n2.345", "strength", [1.234, 2.345]),
        ("crack_growth", "Cycles\ta\n0\t1.500\n1000\t1.750", "crack_length", [1.5, 1.75]),
        ("lives", "id,life\nA,91.815\nB,146.940", "life", [91.815, 146.94]),
    ],
)
def test_a_point_on_slight_evidence_is_a_decimal_mark_with_a_warning(type_, text, column, expected):
    dataset = read(type_, text)
    assert values(dataset)[column] == expected
    assert "'decimal" in "".join(warnings_of(dataset))
    assert not warnings_of(read(type_, text, decimal="."))


@pytest.mark.parametrize(
    ("type_", "text", "cause"),
    [
        ("strengths", "Strength (MPa),id\n1.234,A\n987,B", "ambiguous"),
        ("strengths", "Strength (MPa)\n1.234\n1.456", "ambiguous"),
        ("strengths", "strength;id\n1.234;A\n1.456;B", "ambiguous"),
        ("lives", "life,id\n1.234,A\n987,B\n12.500,C", "ambiguous"),
        ("lives", "logN\n5.2\n5.3", "logarithms"),
        ("lives", "lgNf\n5.2\n5.3", "logarithms"),
        ("lives", "life,observed\n120,1\n230,0", "ambiguous"),
        ("lives", "life,comment\n120,\n230,still running", "still running"),
        ("fatigue", "stress,life,note\n300,12,345\n250,900,grip", "'12,345' could be one number"),
        ("crack_growth", "specimen,cycles,2a\nA,0,1.5\nA,10,1.7", "no column for crack_length"),
    ],
)
def test_what_could_be_misread_is_refused(type_, text, cause):
    assert cause in refusal(type_, text)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("life\n1000\n2000\n3000\n3000", "2 lives equal 3,000"),
        ("life\n12345\n45678\n10000000", "exactly 10,000,000"),
        ("life_k\n12.5\n13", "no usual header"),
        ("life,Frequency\n120,3\n230,20", "could be a count"),
        ("life,Result\n120,OK\n230,NOK", "looks like a status"),
        ("life,remark\n120,\n230,*", "looks like a status"),
        ("life\n120\n# runouts follow\n230", "comment in row 3"),
        ("life\n1201\n1502\n1903\n2606\n1803", "mean or sum"),
    ],
)
def test_a_doubt_is_a_warning(text, doubt):
    (warning,) = warnings_of(read("lives", text))
    assert doubt in warning


def test_two_lives_at_a_maximum_rounder_than_the_rest_are_still_refused():
    assert "runout_at" in refusal("lives", "life\n1200\n1500\n3000\n3000")


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("strength\n12\n15\n19\n27\n\n18", [7]),
        ("strength\n2.51\n2.55\n2.49\n2.56\n2.53\n0.03", [6, 7]),
        ("strength\n1201\n1500\n1900\n2600\n1800.25", [6]),
        ("id,strength\n1,1200\n2,1500\n3,1900\n4,2600\n,1800", [6]),
        ("id,strength\nA1,251\nA2,255\nA3,249\nA4,256\n,252.75\n,3.304", [6, 7]),
        ("strength,note\n12,\n15,\n19,\n15.3,<- mean", [5]),
    ],
)
def test_every_row_of_a_rounded_summary_is_named(text, rows):
    assert named_rows(refusal("strengths", text)) == rows


@pytest.mark.parametrize("under", ["x̄,1533\ns,351", "Ave,1533\nRange,700\nN,3", "B-basis,1033"])
def test_every_row_of_labelled_statistics_is_left_out(under):
    dataset = read("strengths", f"id,strength\n1,1200\n2,1500\n3,1900\n{under}")
    assert dataset["strength"].tolist() == [1200, 1500, 1900]


def test_random_samples_are_read_and_their_mean_under_them_is_found():
    rng = np.random.default_rng(1)
    for _ in range(40):
        sample = rng.normal(500, 40, rng.integers(4, 30)).round(1)
        text = "strength\n" + "\n".join(map(str, sample))
        assert len(read("strengths", text)) == len(sample)
        for under in (f"\n{sample.mean():.1f}", f"{sample.mean():.0f}\n{sample.std(ddof=1):.0f}"):
            assert "mean or sum" in refusal("strengths", f"{text}\n{under}")


def test_a_workbook_keeps_every_digit_of_its_numbers():
    rows = [["specimen", "time", "crack_length"], [202401020304, 1e-7, 0.123456789012345]]
    assert values(read("crack_growth", xlsx(Data=rows))) == {
        "specimen": ["202401020304"],
        "time": [1e-7],
        "crack_length": [0.123456789012345],
    }
