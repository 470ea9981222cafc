"""The sample, its groups and its load blocks."""

from collections.abc import Iterator, Sequence

import numpy as np

from airlife.content.blocks import Block, Paragraph, Table
from airlife.content.life_words import LAW_NAMES, records_in_words
from airlife.content.numbers import counted, down, given, labelled, number
from airlife.core.numbers import Numbers
from airlife.safe_life.model.groups import Grouping
from airlife.safe_life.model.nomination import exponential
from airlife.safe_life.report.rows import Row, log_unit, stored
from airlife.safe_life.report.wording import (
    articles,
    estimated,
    in_unit,
    rounded_down,
)
from airlife.safe_life.stages import Outcome
from airlife.stats.censored import Sample

_MOST_ROWS = 24


def data_blocks(outcome: Outcome) -> Iterator[Block]:
    lives, sample = outcome.estimates.lives, outcome.estimates.sample
    if lives is None or sample is None:
        return
    if lives.equivalents:
        yield _equivalent_table(lives.equivalents, lives.unit)
    if grouping := outcome.estimates.grouping:
        yield Paragraph(_pooling_verdict(outcome, grouping))
        yield _group_table(outcome, grouping, lives.groups)

    shortest, longest = (number(x, 6) for x in np.exp(sample.values[[0, -1]]))
    span = shortest if shortest == longest else f"{shortest} to {longest}"
    group = outcome.settings.group or (grouping.weakest if grouping else None)
    yield Paragraph(
        f"The study rests on {articles(sample.size)}{f' of group {group}' if group else ''}: "
        f"{counted(sample.failed, 'failure')} and {counted(sample.size - sample.failed, 'runout')}"
        f", at {in_unit(outcome, span)}."
    )
    if sample.from_service:
        yield Paragraph(records_in_words(sample))
    if 1 < len(sample.values) <= _MOST_ROWS / 2:
        yield _life_table(sample, lives.unit)


def _equivalent_table(equivalents: dict[str, float], unit: str) -> Table:
    rows: list[Row] = [
        {"specimen": name, "equivalent_life": cycles} for name, cycles in equivalents.items()
    ]
    return _first_rows(
        "Load blocks as cycles of the reference load",
        ("Specimen", labelled("Equivalent life", unit)),
        [(row["specimen"], down(row["equivalent_life"])) for row in rows],
        stored("equivalent_lives", rows, {"equivalent_life": unit}),
    )


def _life_table(sample: Sample, unit: str) -> Table:
    ages = {"life": np.exp(sample.values)}
    if (found := sample.reached < sample.values).any():
        ages["last_clear"] = np.where(found, np.exp(sample.reached), np.nan)
    if sample.entry is not None:
        ages["entry"] = np.exp(sample.entry)
    outcomes = np.where(sample.runout, "runout", np.where(found, "found cracked", "failure"))
    headings = (labelled(name.replace("_", " ").capitalize(), unit) for name in ages)
    return Table(
        "The lives",
        (*headings, "Articles", "Outcome"),
        [
            (*(number(age, 6) for age in row), given(count), str(ended))
            for *row, count, ended in zip(*ages.values(), sample.count, outcomes, strict=True)
        ],
        Numbers.of(
            "lives", dict.fromkeys(ages, unit), **ages, articles=sample.count, runout=sample.runout
        ),
    )


def _pooling_verdict(outcome: Outcome, grouping: Grouping) -> str:
    evidence = []
    if tests := grouping.tests:
        verdicts = {"scales": tests.scales_agree, "locations": tests.locations_agree}
        p_values = " and ".join(
            f"{estimated(verdict.p_value, 2)} for equal {what}"
            for what, verdict in verdicts.items()
            if verdict
        )
        evidence.append(f"Under the {LAW_NAMES[grouping.law]} law the p-value is {p_values}.")
    if (excess := grouping.excess_p_value) is not None:
        evidence.append(f"For even shares of the failures the p-value is {number(excess, 2)}.")
    if (ratio := grouping.ratio_p_value) is not None:
        law = LAW_NAMES[grouping.law]
        evidence.append(
            f"Under the {law} law the p-value is {number(ratio, 2)} for equal locations."
        )
    if evidence:
        evidence.append(f"A test rejects at {given(outcome.settings.significance)} or less.")

    if grouping.weakest is not None:
        verdict = f"may not be pooled, so the weakest, {grouping.weakest}, is used alone"
    elif grouping.differ:
        verdict = "differ, but are pooled because the settings say so"
    elif tests or ratio is not None:
        verdict = "may be pooled, and are"
    else:
        verdict = f"are pooled without a test of their fits, since {grouping.reason}"
    return " ".join([f"The groups {verdict}.", *evidence])


def _group_table(outcome: Outcome, grouping: Grouping, groups: dict[str, Sample]) -> Table:
    fits = grouping.tests.fits if grouping.tests else {}
    locations = grouping.tests.locations if grouping.tests else {}
    unit, lives = outcome.estimates.unit, grouping.log_lives
    rows: list[Row] = [
        {
            "group": name,
            "articles": group.size,
            "failures": group.failed,
            "location": fits[name].location if name in fits else None,
            "scale": fits[name].scale if name in fits else None,
            "location_at_common_scale": locations.get(name),
            "safe_life": exponential(lives[name]) if lives else None,
        }
        for name, group in groups.items()
    ]
    cells = [
        (
            row["group"],
            f"{row['articles']:,}",
            f"{row['failures']:,}",
            number(row["location"], 5),
            number(row["scale"]),
            number(row["location_at_common_scale"], 5),
            rounded_down(row["safe_life"]),
        )
        for row in rows
    ]
    header = ["Group", "Articles", "Failures", "Location", "Scale", "Location at common scale"]
    if lives:
        header.append(labelled("Governing safe life", unit))
    caption = f"Each group by itself, with its {LAW_NAMES[grouping.law]} fit"
    units = dict.fromkeys(("location", "location_at_common_scale"), log_unit(unit))
    numbers = stored("groups", rows, units | {"safe_life": unit})
    return _first_rows(caption, header, [row[: len(header)] for row in cells], numbers)


def _first_rows(
    caption: str, header: Sequence[str], rows: Sequence[Sequence[str]], numbers: Numbers
) -> Table:
    if len(rows) > _MOST_ROWS:
        caption += f" (the first {_MOST_ROWS}; the findings hold all)"
    return Table(caption, header, rows[:_MOST_ROWS], numbers)
