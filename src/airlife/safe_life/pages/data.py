"""The sample, its groups and its load blocks."""

from collections.abc import Iterator, Sequence

import numpy as np

from airlife.content.blocks import Block, Paragraph, Table
from airlife.content.numbers import MISSING, counted, down, given, labelled, number
from airlife.safe_life.groups import Grouping
from airlife.safe_life.pages.outcome import LAW_NAMES, Outcome, articles, estimated, life
from airlife.stats.censored import Sample

_MOST_ROWS = 24


def data_blocks(outcome: Outcome) -> Iterator[Block]:
    lives, sample = outcome.estimates.lives, outcome.estimates.sample
    if lives is None or sample is None:
        return
    if lives.equivalents:
        rows = [(name, down(cycles)) for name, cycles in lives.equivalents.items()]
        header = ("Specimen", labelled("Equivalent life", outcome.unit))
        yield _first_rows("Load blocks as cycles of the reference load", header, rows)
    if grouping := outcome.estimates.grouping:
        yield Paragraph(_pooling_verdict(outcome, grouping))
        yield _group_table(outcome, grouping, lives.groups)

    shortest, longest = (number(x, 6) for x in np.exp(sample.values[[0, -1]]))
    span = shortest if shortest == longest else f"{shortest} to {longest}"
    group = outcome.settings.group or (grouping.weakest if grouping else None)
    yield Paragraph(
        f"The study rests on {articles(sample.size)}{f' of group {group}' if group else ''}: "
        f"{counted(sample.failed, 'failure')} and {counted(sample.size - sample.failed, 'runout')}"
        f", at {outcome.with_unit(span)}."
    )
    if 1 < len(sample.values) <= _MOST_ROWS / 2:
        yield Table(
            "The lives",
            (labelled("Life", outcome.unit), "Articles", "Outcome"),
            [
                (number(np.exp(value), 6), given(count), "runout" if runout else "failure")
                for value, count, runout in zip(
                    sample.values, sample.count, sample.runout, strict=True
                )
            ],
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
    if evidence:
        evidence.append(f"A test rejects at {given(outcome.settings.significance)} or less.")

    if grouping.weakest is not None:
        verdict = f"may not be pooled, so the weakest, {grouping.weakest}, is used alone"
    elif grouping.differ:
        verdict = "differ, but are pooled because the settings say so"
    elif tests:
        verdict = "may be pooled, and are"
    else:
        verdict = f"are pooled without a test of their fits, since {grouping.reason}"
    return " ".join([f"The groups {verdict}.", *evidence])


def _group_table(outcome: Outcome, grouping: Grouping, groups: dict[str, Sample]) -> Table:
    fits = grouping.tests.fits if grouping.tests else {}
    locations = grouping.tests.locations if grouping.tests else {}
    rows = [
        (
            name,
            f"{group.size:,}",
            f"{group.failed:,}",
            number(fits[name].location, 5) if name in fits else MISSING,
            number(fits[name].scale) if name in fits else MISSING,
            number(locations.get(name), 5),
            life(grouping.log_lives.get(name)),
        )
        for name, group in groups.items()
    ]
    header = ["Group", "Articles", "Failures", "Location", "Scale", "Location at common scale"]
    if grouping.log_lives:
        header.append(labelled("Governing safe life", outcome.unit))
    caption = f"Each group by itself, with its {LAW_NAMES[grouping.law]} fit"
    return _first_rows(caption, header, [row[: len(header)] for row in rows])


def _first_rows(caption: str, header: Sequence[str], rows: Sequence[Sequence[str]]) -> Table:
    if len(rows) > _MOST_ROWS:
        caption += f" (the first {_MOST_ROWS}; the findings hold all)"
    return Table(caption, header, rows[:_MOST_ROWS])
