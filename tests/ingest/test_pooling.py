"""Evidence decides what may be pooled: a column that explains the result is asked about."""

import numpy as np
import pytest
from scipy import stats

from airlife.ingest.evidence import Evidence
from airlife.ingest.traits import Result
from tests.ingest.reading import questions_of, read, xlsx

SHAPES = ("lives", "censored", "strengths", "fatigue", "hits", "cracks")


def clean_table(rng, shape, rows, effect=None):
    """A type, its columns, and two sorts of row whose results differ by the factor `effect`."""
    sort = rng.permutation(np.arange(rows) % 2)
    factor = np.where(sort, effect or 1.0, 1.0)
    lives = 1e5 * rng.weibull(3, rows) * factor + 1
    if shape == "lives":
        return "lives", {"Cycles": lives.round(), "Status": ["Failed"] * rows}, sort
    if shape == "censored":
        ends = rng.uniform(4e4, 1.4e5, rows)
        status = np.where(lives < ends, "Failed", "Suspended")
        columns = {"Hours": np.minimum(lives, ends).round(), "Status": status}
        return "lives", columns, sort
    if shape == "strengths":
        strengths = rng.normal(600, 30, rows) * factor**0.25
        batches = rng.integers(1, 4, rows)
        return (
            "strengths",
            {"UTS (MPa)": (strengths + 15 * batches).round(1), "Batch": batches},
            sort,
        )
    if shape == "fatigue":
        stress = rng.choice([220, 260, 300, 340], rows)
        lives = lives * (300 / stress) ** 8
        columns = {"Stress (MPa)": stress, "Cycles": np.minimum(lives, 1.3e6).round()}
        return "fatigue", columns | {"Runout": (lives > 1.3e6).astype(int)}, sort
    if shape == "hits":
        size = rng.lognormal(0.5, 0.6, rows)
        hit = np.log(size * factor**0.7) - 0.5 > rng.normal(0, 0.3, rows)
        return "detection_trials", {"Size (mm)": size.round(4), "Hit": hit.astype(int)}, sort
    rates = rng.lognormal(-9, 0.2, rows) * factor
    times = np.tile([0, 4000, 8000, 12000], rows)
    lengths = 2 * np.exp(np.repeat(rates, 4) * times + rng.normal(0, 0.01, 4 * rows))
    labels = np.repeat([f"S{n}" for n in range(rows)], 4)
    return "crack_growth", {"Specimen": labels, "Cycles": times, "a (mm)": lengths.round(4)}, sort


def as_text(columns):
    rows = max(map(len, columns.values()))
    cells = [np.repeat(values, rows // len(values)) for values in columns.values()]
    return "\n".join(",".join(map(str, row)) for row in (columns, *zip(*cells, strict=True)))


def noise(rng, rows, count):
    kinds = (
        lambda: rng.choice(["north", "south"], rows),
        lambda: rng.choice(["alpha", "beta", "gamma", "delta", "omega"], rows),
        lambda: rng.normal(25, 3, rows).round(2),
    )
    names = ("Base", "Probe", "Quux", "Method", "Zork", "Humidity", "Rig", "Plugh", "Width (mm)")
    return {names[index]: kinds[index % 3]() for index in range(count)}


def share_asked(shape, files, seed):
    rng, asked = np.random.default_rng(seed), 0
    for _ in range(files):
        rows = int(rng.integers(12, 80))
        type_, columns, _ = clean_table(rng, shape, rows)
        text = as_text(columns | noise(rng, rows, int(rng.integers(1, 10))))
        asked += "unread_column" in questions_of(read(type_, text))
    return asked / files


def test_few_clean_files_are_asked_however_many_columns_they_have():
    """Of 120 files, more than 5 would come by chance once in 30 at a true share of 2%."""
    assert sum(share_asked(shape, 20, seed=1) * 20 for shape in SHAPES) <= 5


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("header", ["Base", "Method", "Probe", "Operator", "Zork"])
def test_a_column_that_explains_the_result_is_asked_about_whatever_its_name(shape, header):
    if shape == "hits" and header == "Operator":
        header = "Site"  # an operator is read, as the inspector
    rng = np.random.default_rng(2)
    rows = 150 if shape == "hits" else 40
    type_, columns, sort = clean_table(rng, shape, rows, effect=3)
    text = as_text(
        columns | {header: np.where(sort, "north", "south"), "Rig": rng.integers(3, size=rows)}
    )
    question = questions_of(read(type_, text))["unread_column"]
    assert f"'{header}' explains" in question
    assert "Rig" not in question
    assert "ignore" not in question


def test_two_settings_that_hide_each_other_are_found_by_their_trends():
    speed, feed = (each.ravel() for each in np.meshgrid(np.arange(1, 6), np.arange(1, 6)))
    strengths = 200 + 15 * (speed - feed) + np.random.default_rng(8).normal(0, 8, 25)
    text = as_text({"Speed (rpm)": 400 * speed, "Feed (mm/min)": 20 * feed, "UTS": strengths})
    assert "explains the strength" in questions_of(read("strengths", text))["unread_column"]


def test_the_p_values_are_those_of_the_usual_tests():
    rng = np.random.default_rng(3)
    sorts = np.arange(30) % 3
    lives = rng.lognormal(10 + 0.4 * sorts, 0.3)
    plain = Evidence(Result(("life",)), {"life": lives})
    expected = stats.f_oneway(*(np.log(lives[sorts == sort]) for sort in range(3))).pvalue
    assert plain.chance(sorts) == pytest.approx(expected, rel=1e-9)

    sorts = np.arange(400) % 2
    lives, ends = rng.weibull(2, 400) * (1 + 0.25 * sorts), rng.uniform(0.2, 1.5, 400)
    ages, runouts = np.minimum(lives, ends), lives > ends
    samples = [
        stats.CensoredData.right_censored(ages[sorts == s], runouts[sorts == s]) for s in (0, 1)
    ]
    chance = Evidence(Result(("life",)), {"life": ages, "runout": runouts}).chance(sorts)
    assert stats.norm.isf(chance / 2) == pytest.approx(
        abs(stats.logrank(*samples).statistic), rel=0.03
    )


def test_what_a_test_gives_with_its_result_explains_nothing():
    rng = np.random.default_rng(4)
    strength = np.sort(rng.normal(600, 40, 40)).round(1)
    columns = {
        "No.": np.arange(1, 41),
        "UTS (MPa)": strength,
        "Peak load (kN)": (strength * rng.normal(0.05, 0.001, 40)).round(2),
        "Elongation (%)": (strength / 400 + rng.normal(0, 0.02, 40)).round(2),
        "Position": ((np.arange(40) + 0.5) / 40).round(4),
    }
    assert not questions_of(read("strengths", as_text(columns)))


def test_a_property_of_whole_batches_is_judged_by_the_batches():
    rng = np.random.default_rng(5)
    batches = np.repeat(np.arange(8), 10)
    strengths = 600 + np.array([0, 9, 18, 27, 4, 13, 31, 22])[batches] + rng.normal(0, 3, 80)
    form = np.where(batches < 4, "tape", "tow")
    columns = {"Batch": batches + 1, "Form": form}
    assert not questions_of(read("strengths", as_text(columns | {"UTS": strengths.round(1)})))
    apart = columns | {"UTS": (strengths + 90 * (batches < 4)).round(1)}
    assert "'Form' explains" in questions_of(read("strengths", as_text(apart)))["unread_column"]


def test_all_of_a_file_s_columns_share_one_short_question():
    rng = np.random.default_rng(6)
    type_, columns, sort = clean_table(rng, "fatigue", 60, effect=4)
    columns |= {
        f"Element {name}": (sort + rng.normal(0, 0.1, 60)).round(3) for name in "ABCDEFGHIJKL"
    }
    dataset = read(type_, as_text(columns))
    (question,) = questions_of(dataset).values()
    assert question.count("Not read") == 1
    assert len(question.split()) <= 50
    assert "'Element L'" in " ".join(dataset.reading["tables"][0]["notes"])


@pytest.mark.parametrize(("means", "is_asked"), [((700, 600, 420), True), ((600, 600, 600), False)])
def test_sheets_and_files_are_asked_about_only_if_they_differ(means, is_asked):
    rng = np.random.default_rng(7)
    tables = {
        name: [["UTS (MPa)"], *([round(value, 1)] for value in rng.normal(mean, 20, 6))]
        for name, mean in zip(("CTD", "RTD", "ETW"), means, strict=True)
    }
    texts = {f"{name}.csv": "\n".join(str(row[0]) for row in rows) for name, rows in tables.items()}
    for files, keys, header in (
        ({"a.xlsx": xlsx(**tables)}, {"sheet": "*"}, "sheet name"),
        (texts, {}, "file name"),
    ):
        question = questions_of(read("strengths", files, **keys)).get("pooled_blocks", "")
        assert (f"'columns: {{condition: {header}}}'" in question) == is_asked
        named = read("strengths", files, columns={"condition": header}, **keys)
        assert named["condition"].tolist() == [name for name in tables for _ in range(6)]
        assert not questions_of(named)
