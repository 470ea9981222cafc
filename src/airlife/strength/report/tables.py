"""The tables of a `strength` study. Each is printed from the rows that it stores."""

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from typing import Any

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, number, up
from airlife.core.numbers import Numbers
from airlife.stats.estimate import Estimate
from airlife.stats.handbook.bounds import Allowables
from airlife.stats.handbook.flow import DISTRIBUTIONS
from airlife.strength.model.choice import PROBABILITIES, Choice, Quantiles
from airlife.strength.model.comparison import GaugeTests, ModelScore
from airlife.strength.model.fit import Fit
from airlife.strength.model.programme import Programme
from airlife.strength.report.wording import SYMBOLS, Units, distribution_label, model_label
from airlife.strength.stages import Comparison, Decision, Estimates

Row = dict[str, Any]

# A table by length prints no more than this many of them, evenly chosen. It stores them all.
_MOST_LENGTHS = 12
_ERRORS = {
    "fit_error": "Fit error",
    "prediction_error": "Prediction error",
    "mean_error": "Mean error",
    "left_out_error": "Left-out error",
}
_HYPOTHESES = {
    "normal_fits": "Normal fits",
    "lognormal_fits": "Lognormal fits",
    "weibull_fits": "Weibull fits",
    "weibull_not_lognormal": "Weibull, not lognormal",
    "lognormal_not_weibull": "Lognormal, not Weibull",
    "group_locations": "Groups' locations",
    "group_scales": "Groups' scales",
}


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
    shown, abridged = _some(rows)
    cells = [
        (
            units.length(row["length"]),
            f"{row['specimens']:,}",
            f"{row['runouts']:,}",
            number(row["mean"]),
            number(row["cv_percent"], 3),
            "yes" if row["fitted"] else "no",
        )
        for row in shown
    ]
    header = ("Length", "Specimens", "Runouts", units.heading("Mean"), "CV (%)", "Fitted")
    caption = "The tests; the mean and the coefficient of variation are those of the failures"
    numbers = Numbers.of_rows("specimens", rows, units.columns("mean") | {"cv_percent": "%"})
    return Table(caption + abridged, header, cells, numbers)


def regression(estimates: Estimates, comparison: Comparison, units: Units) -> Table:
    rows = [
        _fit_row(estimates.models[name].regression, {})
        | {f"{kind}_error": _value(error) for kind, error in vars(score.errors).items()}
        | {"left_out_error": _value(score.left_out_error)}
        for name, score in comparison.models.items()
    ]
    cells = [(*_fit_cells(row), *(number(row[key], 3) for key in _ERRORS)) for row in rows]
    caption = "Regression on order statistics; smaller errors are better"
    if comparison.prediction_length:
        caption += f". The prediction error is{units.at(comparison.prediction_length)}"
        caption += ", by a fit that leaves that length out"
    header = ("Model", "θ₀", "θ₁", "Structural", *_ERRORS.values())
    return Table(caption, header, cells, Numbers.of_rows("regression", rows, _fit_units(units)))


def likelihood(estimates: Estimates, comparison: Comparison, units: Units) -> Table:
    rows, cells = [], []
    for name, score in comparison.models.items():
        fits = estimates.models[name]
        row, weibull = _fit_row(fits.likelihood, fits.intervals), MISSING
        row |= {"log_likelihood": fits.log_likelihood.value, "aic": score.aic.value}
        if fits.likelihood.model.recipe.is_weibull:
            row |= {"weibull_scale": np.exp(row["location"]), "weibull_shape": 1 / row["scale"]}
            row["weibull_b10"] = np.exp(fits.likelihood.quantile(0.1, 1.0)).item()
            weibull = "; ".join(number(row[f"weibull_{key}"]) for key in ("scale", "shape", "b10"))
        rows.append(row)
        scores = (_hundredths(row[key]) for key in ("log_likelihood", "aic"))
        cells.append((*_fit_cells(row), weibull, *scores))
    caption = (
        "Maximum likelihood, with 95% intervals of the structural parameters. θ₀ and θ₁ are the "
        f"location and scale of {units.heading('ln strength')} for one defective link"
    )
    header = (
        "Model",
        "θ₀",
        "θ₁",
        "Structural",
        "Weibull scale; shape; B10",
        "Log-likelihood",
        "AIC",
    )
    return Table(caption, header, cells, Numbers.of_rows("likelihood", rows, _fit_units(units)))


def ranking(comparison: Comparison) -> Table:
    rows, cells = [], []
    for name, score in comparison.models.items():
        row: Row = {"model": name, "verdict": _verdict(score)}
        rank = total = behind = MISSING
        if standing := score.standing:
            row |= {
                "rank": standing.rank,
                "left_out_score": standing.score.value,
                "score_behind": standing.behind.value,
                "score_behind_spread": standing.spread.value,
            }
            rank, total = str(row["rank"]), _hundredths(row["left_out_score"])
            if standing.rank > 1:
                behind = f"{row['score_behind']:,.1f} ± {row['score_behind_spread']:,.1f}"
        rows.append(row)
        cells.append((rank, model_label(name), total, behind, row["verdict"]))
    caption = "Ranking by the log-likelihood of each length under a fit to the other lengths"
    header = ("Rank", "Model", "Left-out score", "Behind the best", "Verdict")
    return Table(caption, header, cells, Numbers.of_rows("ranking", rows))


def tests(comparison: Comparison, units: Units) -> Table:
    gauges = comparison.gauges
    rows = [{"length": units.stored(at)} | _tests_row(found) for at, found in gauges.items()]
    grouped = any(found.groups for found in gauges.values())
    keys = [key for key in _HYPOTHESES if grouped or not key.startswith("group")]
    shown, abridged = _some(rows)
    cells = [(units.length(row["length"]), *(_p_value(row, key) for key in keys)) for row in shown]
    caption = "The p-value of each hypothesis at each length; a star marks one that is rejected"
    header = ("Length", *(_HYPOTHESES[key] for key in keys))
    return Table(caption + abridged, header, cells, Numbers.of_rows("tests", rows, units.columns()))


def handbook_tests(comparison: Comparison, units: Units) -> Table:
    rows, cells = [], []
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
    shown, abridged = _some(rows)
    for row in shown:
        figures = (number(row[key], 3) for key in list(row)[1:])
        cells.append((units.length(row["length"]), *figures))
    header = ("Length", "Outliers", "ADK", "Its limit", "Normal", "Lognormal", "Weibull")
    caption = (
        "The tests of CMH-17. Batches differ if ADK exceeds its limit; a distribution is rejected "
        f"if its observed significance level is 0.05 or less{abridged}"
    )
    return Table(caption, header, cells, Numbers.of_rows("handbook_tests", rows, units.columns()))


def tested_allowables(decision: Decision, comparison: Comparison, units: Units) -> Table:
    rows = []
    for length, choice in decision.tested.items():
        rejected = set(DISTRIBUTIONS) - set(comparison.gauges[length].retained)
        own = _choice_rows("distribution", choice, rejected)
        for row in own:
            if within := decision.conditions.get(length, {}).get(row["distribution"]):
                methods = dict.fromkeys(map(distribution_label, within.governing))
                row["note"] = ", ".join(filter(None, [*methods, row["note"]]))
            elif length in decision.conditions:
                row["note"] = "conditions pooled"
        rows += [{"length": units.stored(length)} | row for row in own]
    shown, abridged = _some(rows)
    return Table(
        f"Allowables from the sample at each tested length{abridged}",
        *_allowables_printed(shown, "distribution", distribution_label, units),
        Numbers.of_rows("tested_allowables", rows, _allowables_units(units)),
    )


def predicted_allowables(decision: Decision, comparison: Comparison, units: Units) -> Table:
    rows = [
        {"length": length} | row
        for length, choice in decision.predicted.items()
        for row in _choice_rows("model", choice, set(choice.candidates) - set(comparison.retained))
    ]
    return Table(
        "Allowables predicted by each model",
        *_allowables_printed(rows, "model", model_label, units),
        Numbers.of_rows("predicted_allowables", rows, _allowables_units(units)),
    )


def distribution(quantiles: Quantiles, units: Units) -> Table:
    rows = quantile_rows(quantiles)
    cells = [
        (
            units.length(row["length"]),
            f"{100 * row['probability']:g}%",
            number(row["strength"]),
            f"{down(row['low'])} to {up(row['high'], 4)}",
        )
        for row in rows
    ]
    header = ("Length", "Share broken", units.heading("Strength"), units.heading("90% interval"))
    caption = f"The distribution of strength under {model_label(quantiles.model)}"
    numbers = Numbers.of_rows("quantiles", rows, units.columns("strength", "low", "high"))
    return Table(caption, header, cells, numbers)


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


def _some(rows: Sequence[Row]) -> tuple[list[Row], str]:
    """The rows to print, and what the caption must add if those are not all."""
    lengths = list(dict.fromkeys(row["length"] for row in rows))
    places = np.linspace(0, len(lengths) - 1, min(len(lengths), _MOST_LENGTHS)).round()
    chosen = {lengths[int(place)] for place in places}
    remark = f" ({len(chosen)} of {len(lengths):,} lengths)" if len(chosen) < len(lengths) else ""
    return [row for row in rows if row["length"] in chosen], remark


def _value(estimate: Estimate | None) -> float | None:
    return estimate.value if estimate else None


def _hundredths(value: float) -> str:
    return f"{value:,.2f}".replace("-", "−")


def _fit_row(fit: Fit, intervals: Mapping[str, tuple[Estimate, Estimate]]) -> Row:
    row: Row = {"model": fit.model.name, "location": fit.location, "scale": fit.scale}
    for name, value in fit.structural.items():
        remark = "fixed" if name in fit.model.fixed else fit.remarks.get(name, "")
        row |= {name: value, f"{name}_remark": remark}
        if name in intervals:
            low, high = intervals[name]
            row |= {f"{name}_low": low.value, f"{name}_high": high.value}
    return row


def _fit_units(units: Units) -> dict[str, str]:
    logarithm = f"ln({units.of_strength})" if units.of_strength else ""
    return units.columns("weibull_scale", "weibull_b10") | {"location": logarithm}


def _fit_cells(row: Row) -> tuple[str, ...]:
    parts = []
    for name in filter(row.__contains__, SYMBOLS):
        remark = row[f"{name}_remark"]
        notes = [remark.replace("on its ", "")] if remark else []
        if f"{name}_low" in row and remark != "not identified":
            notes.append(f"{number(row[f'{name}_low'], 2)} to {number(row[f'{name}_high'], 2)}")
        note = f" ({'; '.join(notes)})" if notes else ""
        parts.append(f"{SYMBOLS[name]} = {number(row[name])}{note}")
    line = number(row["location"], 5), number(row["scale"])
    return model_label(row["model"]), *line, ", ".join(parts) or MISSING


def _verdict(score: ModelScore) -> str:
    if score.rejected:
        return "rejected"
    if not score.standing:
        return "not ranked"
    if score.standing.clearly_worse:
        return "predicts worse, but fits too well to reject"
    return "best" if score.standing.rank == 1 else "cannot be told from the best"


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


def _pair(allowables: Allowables) -> Row:
    (a, b), (a_error, b_error) = allowables.values, allowables.errors
    return {"a_basis": a, "b_basis": b, "a_basis_error": a_error, "b_basis_error": b_error}


def _choice_rows(candidate: str, choice: Choice, rejected: Collection[str]) -> list[Row]:
    rows = []
    for name, allowables in choice.candidates.items():
        bases = [basis for basis, own in zip("AB", choice.governing, strict=True) if own == name]
        notes = [f"governs {' and '.join(bases)}"] if bases else []
        notes += ["rejected"] if name in rejected else []
        rows.append({candidate: name, **_pair(allowables), "note": ", ".join(notes)})
    return rows


def _allowables_units(units: Units) -> dict[str, str]:
    return units.columns("a_basis", "b_basis", "a_basis_error", "b_basis_error")


def _allowables_printed(
    rows: Iterable[Row], candidate: str, label: Callable[[str], str], units: Units
) -> tuple[tuple[str, ...], list[tuple[str, ...]]]:
    bases = units.heading("A-basis"), units.heading("B-basis")
    return ("Length", candidate.capitalize(), *bases, "Note"), [
        (
            units.length(row["length"]),
            label(row[candidate]),
            *(down(row[key], error=row[f"{key}_error"]) for key in ("a_basis", "b_basis")),
            row["note"],
        )
        for row in rows
    ]
