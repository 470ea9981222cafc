"""The tables of a `fatigue` study. Each prints and stores the same rows of values."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, given, labelled, number, up
from airlife.core.numbers import Numbers
from airlife.fatigue.inputs import Inputs, residual_cycles
from airlife.fatigue.model.backtest import ErrorsByModel
from airlife.fatigue.model.local_zone import LocalZone, Summaries
from airlife.fatigue.model.predictions import Spread
from airlife.fatigue.report.wording import TITLES, quantile_label
from airlife.fatigue.stages import Outcome

_Rows = Sequence[Sequence[Any]]
_three_digits = partial(number, digits=3)
_rounded_down = partial(down, digits=3)


@dataclass(frozen=True)
class _Column:
    """Stored under `name`, and printed under `heading` if it has one."""

    name: str
    heading: str = ""
    show: Callable[[Any], str] = str
    unit: str = ""


_MODEL = _Column("model", "Model")


def ranking(outcome: Outcome) -> Table:
    comparison = outcome.comparison
    columns = (
        _Column("model", "Model", lambda name: f"{TITLES[name]} ({name})"),
        _Column("parameters", "Estimated"),
        _Column("log_likelihood", "ln L", _decimals),
        _Column("aic", "AIC", _decimals),
        _Column("held_out_log_likelihood", "Held-out ln L", _decimals),
        _Column("held_out_error", "Held-out error", _three_digits, "decades"),
        _Column("retained", "Verdict", lambda retained: "kept" if retained else "rejected"),
    )
    rows = []
    for name in comparison.ranking:
        score = comparison.scores[name]
        fitted = (score.parameters, score.log_likelihood, score.aic)
        held_out = (score.held_out_log_likelihood, score.held_out_error)
        rows.append((name, *fitted, *held_out, name in comparison.retained))
    caption = (
        f"The models by AIC, best first. Held out: each of {comparison.fold_count} stress levels "
        f"or bands predicted from the others, over the {comparison.held_out_count} tests that "
        "can be. The error is the root mean square of log₁₀(predicted median / life)."
    )
    if any(score.held_out_log_likelihood is None for score in comparison.scores.values()):
        caption += " A model with no held-out score could not be fitted without one of the levels."
    return _table("ranking", caption, columns, rows)


def parameters(outcome: Outcome) -> Table:
    inputs, rows, stored = Inputs(outcome.study), [], []
    for name in outcome.comparison.ranking:
        fit, score = outcome.estimates.fits[name], outcome.comparison.scores.get(name)
        shown = {}
        for key, value in fit.best.values.items():
            loose = score is not None and key in score.unidentified
            shown[key] = f"{key} {number(value, 5)}{'*' if loose else ''}"
            stored.append(
                {
                    "model": name,
                    "parameter": key,
                    "value": float(value),
                    "unit": inputs.parameter_unit(key),
                    "estimated": key in fit.family.estimated,
                    "unidentified": loose,
                }
            )
        parts = (fit.family.estimated, fit.family.given)
        rows.append((name, *("; ".join(shown[key] for key in part) or MISSING for part in parts)))
    caption = (
        "Parameters. Locations and scales are of natural logarithms. "
        "* marks one that the tests cannot identify."
    )
    header = ("Model", "Estimated", "Fixed")
    return Table(caption, header, rows, Numbers.of_rows("parameters", stored))


def summaries(outcome: Outcome, tests: Summaries) -> Table:
    curve, held_out = outcome.estimates.fits["local_zone"].curve, outcome.comparison.held_out_means
    assert isinstance(curve, LocalZone) and held_out is not None
    sd = curve.of_log_life(tests.stress)[1] * np.pi / np.sqrt(6) / np.log(10)
    columns = (
        _stress(outcome),
        _Column("mean_log10_life", "Mean", _three_digits),
        _Column("fitted_mean_log10_life", "Fitted mean", _three_digits),
        _Column("held_out_mean_log10_life", "Held-out mean", _three_digits),
        _Column("sd_log10_life", "Deviation", _three_digits),
        _Column("fitted_sd_log10_life", "Fitted deviation", _three_digits),
    )
    values = (tests.stress, tests.mean, curve.mean_log10_life(tests.stress), held_out, tests.sd, sd)
    caption = "The mean and standard deviation of log₁₀(life): measured, fitted and held out"
    if np.isnan(held_out).any():
        caption += ". Where there is no held-out mean, the other levels alone give no curve."
    return _table("summaries", caption, columns, list(zip(*values, strict=True)))


def lives(outcome: Outcome) -> Table:
    decision, unit, rows = outcome.decision, Inputs(outcome.study).life_unit, []
    for stress, points in decision.curves.items():
        name, life = decision.life_at(stress)
        rows.append((stress, name, points[name].mean, *_pair(life), life.bound))
    columns = (
        _stress(outcome),
        _MODEL,
        _Column("life_mean", "Mean", _rounded_down, unit),
        *_spread("life", "Median", _quantile(outcome), unit),
        _Column("life_bound", "Its lower bound", _rounded_down, unit),
    )
    caption = labelled("Life under the governing model", unit)
    return _table("lives", caption, columns, rows, **_levels(outcome, bounded=True))


def quantiles_by_model(outcome: Outcome) -> Table:
    names, unit = outcome.comparison.ranking, Inputs(outcome.study).life_unit
    columns = [_Column(f"{name}_life_quantile", name, _rounded_down, unit) for name in names]
    rows = [
        (stress, *(points[name].life.quantile for name in names))
        for stress, points in outcome.decision.curves.items()
    ]
    caption = labelled(f"The {_quantile(outcome)} of life by model", unit)
    return _table(
        "quantiles_by_model", caption, (_stress(outcome), *columns), rows, **_levels(outcome)
    )


def matrix_shares(outcome: Outcome) -> Table:
    columns = (
        _stress(outcome),
        _Column("matrix_share", "Share", _decimals),
        _Column("matrix_share_low", "Lower bound", _decimals),
        _Column("matrix_share_high", "Upper bound", _decimals),
    )
    shares = outcome.decision.matrix_shares
    rows = [(stress, share.estimate, share.low, share.high) for stress, share in shares.items()]
    caption = "The share of failures that are due to the matrix alone, by the plasticity model"
    return _table("matrix_shares", caption, columns, rows, confidence=outcome.settings.confidence)


def what_if(
    outcome: Outcome, name: str, model: str, change: str, changed: dict[float, Spread]
) -> Table:
    quantile, unit = _quantile(outcome), Inputs(outcome.study).life_unit
    columns = (
        _stress(outcome),
        _Column("life_median", "Median", _rounded_down, unit),
        _Column("what_if_life_median", "Median, what-if", _rounded_down, unit),
        _Column("life_quantile", quantile, _rounded_down, unit),
        _Column("what_if_life_quantile", f"{quantile}, what-if", _rounded_down, unit),
    )
    rows = []
    for stress, points in outcome.decision.curves.items():
        tested, other = points[model].life, changed[stress]
        rows.append((stress, tested.median, other.median, tested.quantile, other.quantile))
    caption = labelled(f"Life by the {TITLES[model]} model, as tested and {change}", unit)
    return _table(name, caption, columns, rows, model=model, **_levels(outcome))


def fatigue_limits(outcome: Outcome) -> Table:
    inputs, rows = Inputs(outcome.study), []
    for life, limits in outcome.decision.limits.items():
        name, limit = outcome.decision.governing(limits)
        rows.append((life, name, *_pair(limit), limit.bound))
    columns = (
        _Column("life", labelled("Life", inputs.life_unit), given, inputs.life_unit),
        _MODEL,
        *_spread("fatigue_limit", "Median", _quantile(outcome), inputs.stress_unit, down),
        _Column("fatigue_limit_bound", "Its lower bound", down, inputs.stress_unit),
    )
    caption = labelled("The fatigue limit under the governing model", inputs.stress_unit)
    return _table("fatigue_limits", caption, columns, rows, **_levels(outcome, bounded=True))


def programmes(outcome: Outcome) -> dict[str, list[Table]]:
    """The tables of each programme. All programmes share their stored numbers."""
    tables = {title: [table] for title, table in _programme_lives(outcome)}
    for title, table in _residuals(outcome):
        tables[title].append(table)
    return tables


def _programme_lives(outcome: Outcome) -> Iterable[tuple[str, Table]]:
    unit, fits = Inputs(outcome.study).life_unit, outcome.estimates.fits
    columns = (
        _Column("programme"),
        _MODEL,
        *_spread("chain_life", "Median", _quantile(outcome), unit),
        *_spread("miner_life", "Miner: median", "Miner: quantile", unit),
        _Column("life_bound", "Lower bound", _rounded_down, unit),
    )
    rows = []
    for title, models in outcome.decision.programmes.items():
        for name, result in models.items():
            chain = result.life if fits[name].family.is_chain else None
            rows.append((title, name, *_pair(chain), *_pair(result.miner), result.life.bound))
    numbers = _numbers("programme_lives", columns, rows, **_levels(outcome, bounded=True))
    for title in outcome.decision.programmes:
        caption = (
            labelled(f"Life under '{title}'", unit)
            + ", by the chain and by Palmgren-Miner on the same model's curves. The lower bound "
            "is on the chain's quantile where there is one."
        )
        yield title, _printed(caption, columns, [r for r in rows if r[0] == title], numbers)


def _residuals(outcome: Outcome) -> Iterable[tuple[str, Table]]:
    inputs = Inputs(outcome.study)
    life, stress = inputs.life_unit, inputs.stress_unit
    after = {title: residual_cycles(each) for title, each in outcome.settings.programmes.items()}
    columns = (
        _Column("programme"),
        _Column("after", unit=life),
        _MODEL,
        _Column("failed_share", "Failed by then", lambda share: up(min(share, 1), 2)),
        _Column("residual_life_mean", "Mean life", _rounded_down, life),
        *_spread("residual_life", "Median life", "Life quantile", life),
        *_spread("residual_strength", "Median strength", "Strength quantile", stress),
    )
    rows = []
    for title, models in outcome.decision.programmes.items():
        for name, result in models.items():
            if left := result.residual:
                survivors = (left.mean_life, *_pair(left.life), *_pair(left.strength))
                rows.append((title, after[title], name, left.failed, *survivors))
    numbers = _numbers("programme_residuals", columns, rows, **_levels(outcome))
    for title in (title for title in after if after[title]):
        caption = (
            f"After {given(after[title])} {life} of '{title}': the survivors' "
            f"further life, and their {labelled('strength', stress)}{_trust(outcome)}"
        )
        yield title, _printed(caption, columns, [r for r in rows if r[0] == title], numbers)


def static_strengths(outcome: Outcome) -> Table:
    unit = Inputs(outcome.study).stress_unit
    columns = (_MODEL, *_spread("static_strength", "Median", _quantile(outcome), unit))
    rows = [(name, *_pair(spread)) for name, spread in outcome.decision.static_strengths.items()]
    caption = labelled("The static strength of new specimens by each chain", unit) + _trust(outcome)
    return _table("static_strengths", caption, columns, rows, **_levels(outcome))


def errors(name: str, caption: str, rule: str, unit: str, found: ErrorsByModel) -> Table:
    columns = [_MODEL]
    for by in ("Chain", rule):
        columns += [
            _Column(f"{by.lower()}_rms", f"{by}: RMS", _three_digits, unit),
            _Column(f"{by.lower()}_bias", f"{by}: bias", partial(number, digits=2), unit),
        ]
    rows = [
        (model, *(value for e in pair for value in ((e.rms, e.bias) if e else (None, None))))
        for model, pair in found.items()
    ]
    caption += ". A positive bias means that the prediction is too high."
    return _table(name, caption, columns, rows)


def _table(
    name: str, caption: str, columns: Sequence[_Column], rows: _Rows, **constants: Any
) -> Table:
    return _printed(caption, columns, rows, _numbers(name, columns, rows, **constants))


def _numbers(name: str, columns: Sequence[_Column], rows: _Rows, **constants: Any) -> Numbers:
    """The `constants` are stored in every row."""
    values = {column.name: [row[index] for row in rows] for index, column in enumerate(columns)}
    return Numbers.of(name, {column.name: column.unit for column in columns}, **values, **constants)


def _printed(caption: str, columns: Sequence[_Column], rows: _Rows, numbers: Numbers) -> Table:
    cells = [[c.show(v) for c, v in zip(columns, row, strict=True) if c.heading] for row in rows]
    return Table(caption, [column.heading for column in columns if column.heading], cells, numbers)


def _stress(outcome: Outcome) -> _Column:
    unit = Inputs(outcome.study).stress_unit
    return _Column("stress", labelled("Stress", unit), given, unit)


def _spread(
    name: str, median: str, quantile: str, unit: str, show: Callable[[Any], str] = _rounded_down
) -> tuple[_Column, _Column]:
    """The columns for a `_pair`, under the headings `median` and `quantile`."""
    return (
        _Column(f"{name}_median", median, show, unit),
        _Column(f"{name}_quantile", quantile, show, unit),
    )


def _pair(spread: Spread | None) -> tuple[float | None, float | None]:
    return (spread.median, spread.quantile) if spread else (None, None)


def _levels(outcome: Outcome, bounded: bool = False) -> dict[str, float]:
    """The probability of a table's quantiles, and the confidence of its bounds if it has any."""
    levels = {"specimen_probability": outcome.decision.probability}
    if bounded and not Inputs(outcome.study).summarised:
        levels["confidence"] = outcome.settings.confidence
    return levels


def _quantile(outcome: Outcome) -> str:
    return quantile_label(outcome.decision.probability)


def _trust(outcome: Outcome) -> str:
    anchored = outcome.settings.static_strengths
    return "" if anchored else ". No static test anchors these strengths: do not design to them."


def _decimals(value: float | None) -> str:
    return MISSING if value is None else f"{value:,.2f}".replace("-", "−")
