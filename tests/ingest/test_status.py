"""Failures and runouts."""

import pytest

from tests.ingest.reading import questions_of, read, refusal, warnings_of


def table(header, failed, runout):
    return f"life,{header}\n11,{failed}\n12,{runout}\n13,{failed}"


@pytest.mark.parametrize(
    "text",
    [
        table("runout", 0, 1),
        table("Run-out?", "no", "YES"),
        table("runout", "", "x"),
        table("runout", "F", "T"),
        table("censored", "FALSE", "TRUE"),
        table("Censored (Y/N)", "N", "Y"),
        table("Suspended", "", 1),
        table("failed", 1, 0),
        table("Failed", "yes", "no"),
        table("failed", "T", "F"),
        table("Fracture", "x", ""),
        table("status", "Failed", "RunOut"),
        table("status", "F", "S"),
        table("State", "failure", "Suspended"),
        table("Censoring Indicator", "Failed", "Censored"),
        table("Result", "broken", "unbroken"),
        table("Comment", "Failure", "run out"),
        table("Remarks", "", "runout"),
        table("failed,runout", "1,0", "0,1"),
        table("status,runout", "1,0", "0,1"),
        table("Failure,runout", "gauge,0", ",1"),
        "life\n11\n>12\n13",
        "life\n11\n≥ 1.2e1\n13",
        "life\n11\n12+\n13",
        "life,runout\n11,0\n>12,1\n13,0",
    ],
)
def test_status_is_read_from_words_and_marks(text):
    dataset = read("lives", text)
    assert dataset["life"].tolist() == [11, 12, 13]
    assert dataset["runout"].tolist() == [False, True, False]


@pytest.mark.parametrize(
    "header", ["status", "Censor", "Result", "Censored (0=yes)", "did_it_fail"]
)
def test_zero_and_one_under_a_neutral_header_are_asked_about(header):
    text = table(header, 1, 0)
    assert f"'columns: {{failed: {header}}}'" in refusal("lives", text)
    assert read("lives", text, columns={"failed": header})["runout"].tolist() == [0, 1, 0]
    assert read("lives", text, columns={"runout": header})["runout"].tolist() == [1, 0, 1]


def test_one_under_event_is_a_failure_unless_the_config_or_the_lives_say_otherwise():
    text = table("Event", 1, 0)
    assert read("lives", text)["runout"].tolist() == [0, 1, 0]
    assert read("lives", text, columns={"runout": "Event"})["runout"].tolist() == [1, 0, 1]
    assert "ambiguous" in refusal("lives", "Hours,Event\n310,0\n420,0\n650,0\n900,1\n900,1")


def test_a_title_or_the_lives_may_cast_doubt_on_the_usual_sense():
    assert "ambiguous" in refusal("lives", "# event: 1 = removed\n" + table("event", 1, 0))
    text = "Hours,Censored\n310,1\n420,1\n650,1\n900,0\n900,0"
    assert "which way round" in questions_of(read("lives", text))["unmarked_runouts"]
    marks = {"runout": ["0"], "failed": ["1"]}
    assert read("lives", text, status_marks=marks)["runout"].tolist() == [0, 0, 0, 1, 1]


@pytest.mark.parametrize("stopped", [0, 1])
def test_the_mark_of_the_tests_that_all_end_at_the_longest_life_is_a_runout(stopped):
    def text(*rows):
        marks = (f"{life},{stopped if is_stopped else 1 - stopped}" for life, is_stopped in rows)
        return "\n".join(["Hours,Status", *marks])

    rows = [(310, False), (900, True), (420, False), (650, False), (900, True)]
    assert read("lives", text(*rows))["runout"].tolist() == [marked for _, marked in rows]
    for other in ((500, True), (950, False)):
        assert "ambiguous" in refusal("lives", text(*rows, other))


def test_a_failed_column_is_not_turned_round_by_naming_it_as_the_runout():
    assert "{failed: Failed}" in refusal(
        "lives", table("Failed", 1, 0), columns={"runout": "Failed"}
    )


@pytest.mark.parametrize(
    "text",
    [
        table("failed,runout", "1,0", "1,1"),
        table("runout", 0, 2),
        table("runout", 0, -1),
        table("runout", 0, ""),
        table("failed", 1, ""),
        table("status", "failed", "invalid"),
        table("status", "failed", "runout?"),
        table("Comment", "grip", "runout"),
        table("Comment", "", "not a runout"),
        "life,status\n11,failed\n>12,failed",
    ],
)
def test_a_status_that_is_unclear_or_contradicted_is_named(text):
    assert refusal("lives", text).startswith("a.csv, row 3: ")


def test_a_laboratory_s_own_marks_can_be_listed():
    text = table("Code", 7, 2)
    for marks in ({"runout": 2}, {"failed": [7]}, {"runout": [2], "failed": [7]}):
        dataset = read("lives", text, columns={"runout": "Code"}, status_marks=marks)
        assert dataset["runout"].tolist() == [0, 1, 0]
    dataset = read("lives", table("Comment", "grip", "runout"), status_marks={"runout": "runout"})
    assert dataset["runout"].tolist() == [0, 1, 0]
    marks = {"runout": [2], "failed": [1]}
    assert "row 2" in refusal("lives", text, columns={"runout": "Code"}, status_marks=marks)


def test_own_marks_that_find_no_column_are_refused():
    assert "status_marks" in refusal("lives", table("Code", 7, 2), status_marks={"runout": 2})


PILED = "cycles\n411000\n2000000\n727000\n2000000\n2000000"


def test_lives_piled_at_a_round_maximum_ask_for_a_statement():
    assert "'runout_at: 2000000'" in refusal("lives", PILED)
    assert "runout_at" in refusal("lives", PILED, runout_at=1e7)
    assert "runout_at" in refusal("lives", "life,count\n411,1\n2000,30")
    assert read("lives", PILED, runout_at=2e6)["runout"].tolist() == [0, 1, 0, 1, 1]
    assert not read("lives", PILED, all_failed=True)["runout"].any()


def test_a_counter_that_runs_on_or_a_second_limit_does_not_hide_the_pile():
    assert "'runout_at: 10000000'" in refusal("lives", "N\n10000012\n10000031\n10000007\n5")
    assert "3 lives equal 2,000,000" in warnings_of(read("lives", PILED + "\n1e7"))[0]


def test_a_pile_is_seen_across_files_and_behind_an_empty_status_column():
    files = {f"{n}.csv": f"id,life\n{n},{life}" for n, life in enumerate([411, 2000, 2000])}
    assert "runout_at" in refusal("lives", files)
    assert "runout_at" in refusal("lives", "life,runout\n411,\n2000,\n2000,")


def test_doubtful_runouts_raise_a_warning():
    assert "taken as failures" in warnings_of(read("lives", PILED.replace("2000000", "808631")))[0]
    assert "beyond 'runout_at'" in warnings_of(read("lives", PILED, runout_at=2000))[0]
    assert "not applied" in warnings_of(read("lives", table("runout", 0, 1), runout_at=12))[0]


@pytest.mark.parametrize("marks", [(0, 1), ("F", "S"), ("failed", "")])
def test_a_column_that_only_looks_like_a_status_raises_a_warning(marks):
    text = table("Code", *marks)
    assert "'Code' looks like a status" in warnings_of(read("lives", text))[0]
    assert not warnings_of(read("lives", text, all_failed=True))


def test_a_bound_is_refused_where_nothing_can_be_censored():
    assert "not a bound" in refusal("fatigue", "stress,life\n>300,1000")
    assert "not a bound" in refusal("crack_growth", "specimen,time,a\nA,10,<0.5\nA,20,>5")
    assert read("strengths", "strength\n2.5\n>3")["runout"].tolist() == [0, 1]
