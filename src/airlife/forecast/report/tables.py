"""The count over time, the survivors by risk, and each law's fit and forecast."""

from typing import Any

import numpy as np

from airlife.content.blocks import Table
from airlife.content.life_words import LAW_NAMES, PLAIN_HEADINGS, plain_terms
from airlife.content.numbers import given, labelled, number, up
from airlife.core.numbers import Numbers
from airlife.forecast.model.prediction import Curve
from airlife.forecast.report.plots import curve_numbers
from airlife.forecast.stages import Outcome
from airlife.stats.laws import law_named

_MOST_ROWS = 15


def limits(low: float, high: float) -> str:
    return f"{low:,.0f} to {high:,.0f}"


def curve_table(curve: Curve, confidence: float, time_unit: str) -> Table:
    rows = list(zip(curve.times, curve.expected, curve.low, curve.high, strict=True))
    return Table(
        "The count over time",
        (
            labelled("Time from now", time_unit),
            "Expected cracks",
            f"{given(100 * confidence)}% limits",
        ),
        [
            (number(time), number(expected, 3), limits(low, high))
            for time, expected, low, high in rows[0 if curve.expected[0] else 6 :: 6]
        ],
        curve_numbers("counts", curve, time_unit),
    )


def ranking(outcome: Outcome) -> Numbers:
    """Every row of survivors, the likeliest to crack first."""
    fleet, chances, unit = outcome.estimates.fleet, outcome.decision.chances, outcome.estimates.unit
    survivors = fleet.survivors
    later = survivors.span(outcome.settings.horizon)[1] / fleet.severity
    columns: dict[str, Any] = {"age": fleet.age, "age_at_horizon": later}
    if fleet.tails:
        columns = {
            "tail": np.array(fleet.tails, dtype=object),
            **columns,
            "severity": fleet.severity,
        }
        columns |= {"last_known_clear": survivors.clear / fleet.severity, "crack_risk": chances}
    else:
        columns |= {"aircraft": survivors.count, "crack_risk": chances}
        columns |= {"expected_cracks": chances * survivors.count}
    order = np.argsort(-chances, kind="stable")
    units = dict.fromkeys(("age", "age_at_horizon", "last_known_clear"), unit)
    return Numbers.of("ranking", units, **{key: cells[order] for key, cells in columns.items()})


def ranking_table(ranked: Numbers) -> Table:
    def heading(key: str) -> str:
        text = "Risk of a crack" if key == "crack_risk" else key.replace("_", " ").capitalize()
        return labelled(text, ranked.units[key]) if key in ranked.units else text

    def cell(key: str, value: Any) -> str:
        if key == "tail":
            return str(value)
        return up(value) if key == "crack_risk" else number(value, 3 if "cracks" in key else 6)

    size = len(ranked.columns["age"])
    cut = f" (the first {_MOST_ROWS} of {size:,} rows; ranking.csv has all)" * (size > _MOST_ROWS)
    return Table(
        f"The survivors by their risk within the horizon, if the fit is exact{cut}",
        [heading(key) for key in ranked.columns],
        [
            [cell(key, column[row]) for key, column in ranked.columns.items()]
            for row in range(min(size, _MOST_ROWS))
        ],
        ranked,
    )


def forecast_table(outcome: Outcome) -> Table:
    comparison, decision = outcome.comparison, outcome.decision
    rows: list[dict[str, Any]] = [
        {
            "distribution": name,
            "expected_cracks": found.expected,
            "cracks_low": found.low.value,
            "cracks_high": found.high.value,
            "plug_in_low": found.plug_in_low,
            "plug_in_high": found.plug_in_high,
            "expected_so_far": comparison.expected_so_far[name],
            "cracks_seen": outcome.estimates.sample.failed,
        }
        for name, found in decision.predictions.items()
    ]

    def standing(name: str) -> str:
        others = "plausible" if name in comparison.plausible else "implausible"
        return "governs" if name == decision.governing else others

    header = ("Law", "Expected cracks", f"{given(100 * outcome.settings.confidence)}% limits")
    return Table(
        "Each law's forecast, and the count that it expects so far beside the count seen",
        (*header, "If the fit were exact", "Expected so far", "Seen", "Standing"),
        [
            (
                LAW_NAMES[row["distribution"]],
                number(row["expected_cracks"], 3),
                limits(row["cracks_low"], row["cracks_high"]),
                limits(row["plug_in_low"], row["plug_in_high"]),
                number(row["expected_so_far"], 3),
                f"{row['cracks_seen']:,}",
                standing(row["distribution"]),
            )
            for row in rows
        ],
        Numbers.of_rows("forecasts", rows),
    )


def fit_table(outcome: Outcome) -> Table:
    unit, scores = outcome.estimates.unit, outcome.comparison.aic
    rows: list[dict[str, Any]] = [
        {
            "distribution": name,
            **vars(fit),
            "aic": scores[name],
            **plain_terms(law_named(name), fit),
        }
        for name, fit in outcome.estimates.fits.items()
    ]
    headings = {"location": "Location", "scale": "Scale", "aic": "AIC"}
    for key in ("b10_life", "shape", "characteristic_life"):
        if any(key in row for row in rows):
            headings[key] = PLAIN_HEADINGS[key]
    return Table(
        labelled("The fitted laws", unit),
        ("Law", *headings.values()),
        [
            (LAW_NAMES[row["distribution"]], *(number(row.get(key), 5) for key in headings))
            for row in rows
        ],
        Numbers.of_rows("fits", rows, {key: unit for row in rows for key in row if "_life" in key}),
    )
