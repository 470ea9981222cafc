"""Forms of a text file that must give the same table as a clean one."""

import pytest

from tests.ingest.reading import assert_same, read, refusal, values, warnings_of

CLEAN = "stress_mpa,cycles,runout\n310.5,59971,0\n295.25,1372600,0\n280,10000000,1\n"
ROWS = CLEAN.split("\n", 1)[1]

SAME = {
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "code page": ("Prüfung bei 23 °C\nStress [N/mm²],cycles,runout\n" + ROWS).encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n") + "\x1a",
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons": CLEAN.replace(",", ";"),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": CLEAN.replace(",", " "),
    "spaces and brackets": "Stress [MPa] Cycles Runout\n" + ROWS.replace(",", "   "),
    "commented header": "# stress_mpa cycles runout\n" + ROWS.replace(",", " "),
    "aligned": "Max stress (MPa)   Cycles to failure  Status\n"
    "----------------   -----------------  ------\n"
    "  310.5            59 971             failed\n"
    "  295.25           1 372 600          failed\n"
    "  280              10 000 000         run out\n",
    "declared separator": "sep=;\n" + CLEAN.replace(",", ";"),
    "spaces after commas": CLEAN.replace(",", ", "),
    "all quoted": '"' + CLEAN.strip().replace(",", '","').replace("\n", '"\n"') + '"',
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted decimal commas": CLEAN.replace("310.5", '"310,5"').replace("295.25", '"295,25"'),
    "thousands commas": 'S (MPa),N (cycles),runout\n310.5,"59,971",0\n295.25,"1,372,600",0\n'
    '280,"10,000,000",1',
    "thousands points": "stress_mpa;cycles;runout\n310,5;59.971;0\n295,25;1.372.600;0\n280;1e7;1",
    "thousands spaces": CLEAN.replace("1372600", "1\xa0372\u202f600").replace("59971", "59 971"),
    "thousands apostrophes": CLEAN.replace("1372600", "1'372'600"),
    "exponents": "stress_mpa,cycles,runout\n3.105E+02,5.9971D+04,0\n"
    "295.25,1.3726×10⁶,0\n280,10^7,1",
    "whole numbers with a point": CLEAN.replace(",0", ".0,0.0").replace(",1\n", ",1.0\n"),
    "full-width digits": CLEAN.replace("59971", "５９９７１"),
    "units beside the numbers": "stress,cycles\n310.5 MPa,59971\n295.25MPa,1372600\n280 MPa,1e7+",
    "title": "Fatigue life, batch 7\n\n" + CLEAN,
    "prose": 'Tests of the 12" panels, at 5 Hz; see "report 7".\nStress in MPa\n\n' + CLEAN,
    "export details": "Operator,AB\nStress,300\nCycles,10000000\nDate,2024-01-02\n\n" + CLEAN,
    "units row": "Stress,Life,Runout\nMPa,cycles,-\n" + ROWS,
    "units row in brackets": "Stress,Cycles,Runout\n[MPa],[-],\n" + ROWS,
    "units above the header": "MPa,cycles,\nStress,Life,Runout\n" + ROWS,
    "row of groups": "Loading,Result,\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n  \n"),
    "empty columns": "," + CLEAN.replace(",", ",,").replace("\n", ",\n,"),
    "comments": "# made by rig 2\n" + CLEAN.replace("\n280", '\n# new grips,"B\n% note\n280'),
    "extra columns": 'No.,Cycles,Note,Stress/MPa,Runout\n1,59971,"a, b\nc",310.5,0\n'
    "2,1372600,,295.25,0\n3,1e7,ok,280,1",
    "labels with a hash": "Specimen,stress_mpa,cycles,runout\n#1,310.5,59971,0\n"
    "#2,295.25,1372600,0\n# a remark\n#3,280,1e7,1",
    "capitals and spaces": " STRESS  (Mpa) , CYCLES ,Run-Out \n" + ROWS,
    "header repeated": CLEAN.replace("\n280", "\nstress_mpa,cycles,runout\n280"),
    "code fence": f"```csv\n{CLEAN}```\n",
}


@pytest.mark.parametrize("form", SAME)
def test_a_form_reads_as_the_clean_file_does(form):
    dataset = read("fatigue", SAME[form])
    assert values(dataset) == {
        "stress": [310.5, 295.25, 280],
        "life": [59971, 1372600, 1e7],
        "runout": [False, False, True],
    }
    assert dataset.units == {"stress": "MPa", "life": "cycles"}
    assert not warnings_of(dataset)


def test_rows_are_numbered_as_in_an_editor():
    dataset = read("lives", 'Title\n\nlife,note\n11,"two\nlines"\n\n# remark\n12,\n')
    assert dataset["row"].tolist() == [4, 8]
    assert dataset.place(1) == "a.csv, row 8"


@pytest.mark.parametrize(
    ("text", "lives"),
    [
        ("life\n1,5\n2,25\n3", [1.5, 2.25, 3]),
        ("life\n1,234\n2,5", [1.234, 2.5]),
        ("life\n0,234\n2,500", [0.234, 2.5]),
        ("life\n1,234\n2,345,678", [1234, 2345678]),
        ("life\n1.234\n2.345,5", [1234, 2345.5]),
        ("Fatigue life\n59 971\n72 600", [59971, 72600]),
        ("life,runout\n1.234,0\n2.345,0", [1.234, 2.345]),
        ("life;Load [kN]\n1,234;2,5\n2,345;3", [1.234, 2.345]),
        ("Some prose, in 2 lines\nof text\n\nY\n-----\n1,5\n2,5", [1.5, 2.5]),
        ("11\n12\n13", [11, 12, 13]),
    ],
)
def test_evidence_settles_the_decimal_mark(text, lives):
    assert read("lives", text)["life"].tolist() == lives


@pytest.mark.parametrize(
    "text",
    [
        "life\n1,234\n5,678",
        "life\n1.234\n567",
        'life,runout\n"1,234",0\n"5,678",0',
        "life;specimen\n1.234;1.1\n5.678;1.2",
        "life\trunout\n1,234\t0",
        "cycles,runout\n59.000,0\n72.000,0",
        "cycles\n1,234\n5,678\n12,34",
    ],
)
def test_an_ambiguous_number_asks_for_the_decimal_mark(text):
    assert "row 2" in (message := refusal("lives", text))
    assert "'decimal" in message


def test_a_size_that_cannot_be_settles_the_decimal_mark():
    assert read("strengths", "strength_gpa\n2.247\n2.640")["strength"].tolist() == [2.247, 2.64]
    assert "'decimal" in refusal("strengths", "strength_mpa\n2.247\n2.640")
    assert read("crack_growth", "N\ta [mm]\n10\t1,234")["crack_length"] == 1.234
    assert "'decimal" in refusal("crack_growth", "N\ta [mm]\n0\t950\n10\t1,234")


def test_the_key_settles_the_decimal_mark():
    assert read("lives", "life\n1,234", decimal=".")["life"] == 1234
    assert read("lives", "life\n1,234", decimal=",")["life"] == 1.234


def test_a_comma_that_could_be_a_separator_or_a_decimal_mark_is_asked_about():
    text = "Life, hours\n12,5\n13,25"
    assert "'separator'" in refusal("lives", text)
    assert read("lives", text, separator="none")["life"].tolist() == [12.5, 13.25]
    assert read("lives", "Life, hours\n12\n13,25").units == {"life": "hours"}


def test_a_table_without_a_header_needs_its_columns_named():
    text = "59971,0\n80863,1"
    assert "column 1" in refusal("lives", text)
    dataset = read("lives", text, columns={"life": "column 1", "runout": "column 2"})
    assert (dataset["life"].tolist(), dataset["runout"].tolist()) == ([59971, 80863], [0, 1])


@pytest.mark.parametrize(
    "text", ["Stress\n1\n2", "log N\n5\n6", "n/a\n5\n6", "12x0\n5", "1 200\n3 400"]
)
def test_a_sole_column_is_not_taken_against_the_evidence(text):
    assert "a.csv" in refusal("lives", text)


def test_a_code_page_is_found_by_the_header_that_the_config_names():
    content = "Образец;Циклы\nА1;500\n".encode("cp1251")
    assert read("lives", content, columns={"life": "Циклы", "group": "Образец"})["group"] == "А1"
    content = "group;life\nŁódź;500\n".encode("cp1250")
    assert read("lives", content, encoding="cp1250")["group"] == "Łódź"


def test_a_label_in_another_script_than_the_guessed_one_raises_a_warning():
    content = "group;life\nПартия;500\n".encode("cp1251")
    assert "set 'encoding'" in warnings_of(read("lives", content))[0]
    assert not warnings_of(read("lives", content, encoding="cp1251"))


def test_labels_that_look_alike_are_one_and_those_that_differ_in_case_raise_a_warning():
    text = "group,life\nSüd 1,11\nSu\u0308d\xa01,12\nSüd  1,13"
    assert read("lives", text, select={"group": "Süd 1"})["group"].tolist() == ["Süd 1"] * 3
    assert "only in case" in warnings_of(read("lives", "group,life\na1,11\nA1,12"))[0]


def test_a_stray_byte_does_not_turn_a_unicode_file_into_a_code_page():
    assert "row 4" in refusal("lives", "group,life\nSüd,11\nSüd,12\n".encode() + b"S\xfcd,13")


@pytest.mark.parametrize("first", ["1e6", "10^6", "1000000", "1E+06"])
def test_a_first_value_that_is_a_power_of_ten_is_no_row_of_units(first):
    assert read("lives", f"Cycles\n{first}\n2500")["life"].tolist() == [1e6, 2500]


def test_a_multiple_in_a_row_of_units():
    assert read("fatigue", "S,N\nMPa,10^3 cycles\n300,34.2")["life"] == 34200
    assert read("lives", "Cycles\nx1000\n34.2")["life"] == 34200
    assert read("strengths", "UTS\n100 MPa\n110 MPa")["strength"].tolist() == [100, 110]
    assert read("lives", "id,Cycles\n,-\nA,11")["life"] == 11
    for first in ("1000 cycles", "(1e7)"):
        assert "row 2" in refusal("lives", f"Cycles\n{first}\n34.2")


def test_a_header_row_can_be_named():
    text = "Stress,Cycles\n300,1e7\n\n" + CLEAN
    assert "row 4" in refusal("fatigue", text)
    assert_same(read("fatigue", text, header_row=4), read("fatigue", CLEAN))


def test_a_title_that_mentions_thousands_raises_a_warning():
    text = "Lives in thousands\nlife\n34.2\n37.7"
    assert "row 1 says 'in thousands'" in warnings_of(read("lives", text))[0]
    assert not warnings_of(read("lives", text, units={"life": "kc"}))


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"\n \n", "empty"),
        (b"life\n", "no rows"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR" + bytes(range(256)), "not text"),
        (b"<html><table>", "HTML"),
        (b"version https://git-lfs", "LFS"),
        (b"PK\x03\x04 cut short", "damaged"),
        (b"\xd0\xcf\x11\xe0 cut short", "damaged"),
        (b"PAR1 cut short", "damaged"),
        ("life\n5".encode("utf-16")[:-1], "not readable"),
    ],
)
def test_a_file_that_holds_no_table_says_why(content, cause):
    assert cause in refusal("lives", content)
