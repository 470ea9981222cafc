"""The tables of the tests and of the allowables of a `strength` study."""

from collections.abc import Callable, Collection, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import down, number, up
from airlife.content.tables import Column, Columns, Derived, Row, stored, table_of
from airlife.stats.basis.choice import Choice
from airlife.stats.basis.evidence import counted
from airlife.stats.estimate import Estimate
from airlife.stats.handbook.flow import DISTRIBUTIONS
from airlife.strength.model.choice import PROBABILITIES, Quantiles
from airlife.strength.model.comparison import GaugeTests
from airlife.strength.model.programme import Programme
from airlife.strength.report.wording import (
    Units,
    distribution_label,
    model_label,
)
from airlife.strength.stages import Comparison, Decision

# A table by length prints no more than this many of them, evenly chosen. It stores them all.
_MOST_LENGTHS = 12
_HYPOTHESES = {
    "normal_fits": "Normal fits",
    "lognormal_fits": "Lognormal fits",
    "weibull_fits": "Weibull fits",
    "weibull_not_lognormal": "Weibull, not lognormal",
    "lognormal_not_weibull": "Lognormal, not Weibull",
    "group_locations": "Groups' locations",
    "group_scales": "Groups' scales",
}
_three = partial(number, digits=3)


def specimens(programme: Programme, units: Units) -> Table:
    rows: list[Row] = []
    for length, gauge in programme.gauges.items():
        failures = gauge.failures
        variation = failures.std(ddof=1) / failures.mean() if failures.size > 1 else None
        rows.append(
            {
                "length": units.stored(length),
                "specimens": len(gauge.strengths),
                "runouts": int(gauge.runout.sum()),
                "mean": failures.mean() if failures.size else None,
                "cv_percent": None if variation is None else 100 * variation,
                "fitted": length in programme.fit_lengths,
            }
        )
    columns: Columns = [
        "specimens",
        "runouts",
        "mean",
        Column("cv_percent", show=_three),
        Column("fitted", "Fitted"),
    ]
    caption = "The tests; the mean and the coefficient of variation are those of the failures"
    return _by_length("specimens", caption, columns, rows, units)


def tests(comparison: Comparison, units: Units) -> Table:
    gauges = comparison.gauges
    rows = [{"length": units.stored(at)} | _tests_row(found) for at, found in gauges.items()]
    grouped = any(found.groups for found in gauges.values())
    columns = [
        Derived(heading, partial(_p_value, key=key))
        for key, heading in _HYPOTHESES.items()
        if grouped or not key.startswith("group")
    ]
    caption = "The p-value of each hypothesis at each length; a star marks one that is rejected"
    return _by_length("tests", caption, columns, rows, units)


def handbook_tests(comparison: Comparison, units: Units) -> Table:
    rows = []
    for length, found in comparison.gauges.items():
        own = found.handbook
        rows.append(
            {
                "length": units.stored(length),
                "outliers": len(own.flagged) if own.significance else None,
            }
            | {"batch_statistic": own.batch_statistic, "batch_limit": own.batch_limit}
            | {name: own.significance.get(name) for name in DISTRIBUTIONS}
        )
    columns = [Column(key, show=_three) for key in ("outliers", "batch_statistic", "batch_limit")]
    columns += [Column(name, name.capitalize(), _three) for name in DISTRIBUTIONS]
    caption = (
        "The tests of CMH-17. Batches differ if ADK exceeds its limit; a distribution is rejected "
        "if its observed significance level is 0.05 or less"
    )
    return _by_length("handbook_tests", caption, columns, rows, units)


def tested_allowables(decision: Decision, comparison: Comparison, units: Units) -> Table:
    rows = []
    for length, choice in decision.tested.items():
        rejected = set(DISTRIBUTIONS) - set(counted(comparison.gauges[length].support))
        own = _choice_rows("distribution", choice, rejected)
        for row in own:
            if within := decision.conditions.get(length, {}).get(row["distribution"]):
                methods = dict.fromkeys(map(distribution_label, within.governing))
                row["note"] = ", ".join(filter(None, [*methods, row["note"]]))
            elif length in decision.conditions:
                row["note"] = "conditions pooled"
        rows += [{"length": units.stored(length)} | row for row in own]
    caption = (
        "Allowables from the sample at each tested length. The lowest of the handbook's flow and "
        "of the distributions that are not rejected at 2.5% governs"
    )
    columns = _choice_columns("distribution", distribution_label)
    return _by_length("tested_allowables", caption, columns, rows, units)


def predicted_allowables(decision: Decision, comparison: Comparison, units: Units) -> Table:
    rows = [
        {"length": length} | row
        for length, choice in decision.predicted.items()
        for row in _choice_rows("model", choice, set(choice.candidates) - set(comparison.retained))
    ]
    columns = [_length(units), *_choice_columns("model", model_label)]
    caption = "Allowables predicted by each model"
    return table_of("predicted_allowables", caption, columns, rows, units.quantities)


def distribution(quantiles: Quantiles, units: Units) -> Table:
    columns: Columns = [
        _length(units),
        Column("probability", "Share broken", "{:.0%}".format),
        "strength",
        Derived(
            units.heading("90% interval"), lambda row: f"{down(row['low'])} to {up(row['high'], 4)}"
        ),
    ]
    caption = f"The distribution of strength under {model_label(quantiles.model)}"
    return table_of("quantiles", caption, columns, quantile_rows(quantiles), units.quantities)


def quantile_rows(quantiles: Quantiles) -> list[Row]:
    return [
        {
            "model": quantiles.model,
            "length": quantiles.lengths[row],
            "probability": PROBABILITIES[column],
            "strength": estimate,
            "low": quantiles.low[row, column],
            "high": quantiles.high[row, column],
        }
        for (row, column), estimate in np.ndenumerate(quantiles.estimate)
    ]


def _length(units: Units) -> Column:
    return Column("length", "Length", units.length)


def _by_length(
    name: str, caption: str, columns: Columns, rows: Sequence[Row], units: Units
) -> Table:
    """Every row is stored, but of many lengths only some are printed."""
    lengths = list(dict.fromkeys(row["length"] for row in rows))
    places = np.linspace(0, len(lengths) - 1, min(len(lengths), _MOST_LENGTHS)).round()
    chosen = {lengths[int(place)] for place in places}
    caption += f" ({len(chosen)} of {len(lengths):,} lengths)" if len(chosen) < len(lengths) else ""
    shown = [row for row in rows if row["length"] in chosen]
    table = table_of(name, caption, [_length(units), *columns], shown, units.quantities)
    return replace(table, numbers=stored(name, rows, units.quantities))


def _tests_row(found: GaugeTests) -> Row:
    verdicts = [found.straightness.get(name) for name in ("normal", "lognormal", "weibull")]
    verdicts += [found.laws.weibull, found.laws.lognormal] if found.laws else [None, None]
    verdicts += [found.groups.locations, found.groups.scales] if found.groups else [None, None]
    row: Row = {}
    for key, verdict in zip(_HYPOTHESES, verdicts, strict=True):
        if verdict:
            row[f"{key}_p_value"], row[f"{key}_error"] = (
                verdict.p_value.value,
                verdict.p_value.error,
            )
            row[f"{key}_rejected"] = verdict.rejected
    return row


def _p_value(row: Row, key: str) -> str:
    text = number(row.get(f"{key}_p_value"), 2, row.get(f"{key}_error"))
    return f"{text} *" if row.get(f"{key}_rejected") else text


def _choice_rows(candidate: str, choice: Choice, rejected: Collection[str]) -> list[Row]:
    rows = []
    for name, allowables in choice.candidates.items():
        bases = [basis for basis, own in zip("AB", choice.governing, strict=True) if own == name]
        notes = [f"governs {' and '.join(bases)}"] if bases else []
        notes += ["the flow's choice"] if name == choice.by_flow else []
        notes += ["rejected"] if name in rejected else []
        a, b = map(Estimate, allowables.values, allowables.errors)
        rows.append({candidate: name, "a_basis": a, "b_basis": b, "note": ", ".join(notes)})
    return rows


def _choice_columns(candidate: str, label: Callable[[str], str]) -> list[Column]:
    def rounded_down(basis: Estimate) -> str:
        return down(basis.value, error=basis.error)

    bases = (Column(key, show=rounded_down) for key in ("a_basis", "b_basis"))
    return [Column(candidate, candidate.capitalize(), label), *bases, Column("note", "Note")]
