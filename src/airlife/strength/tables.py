"""The tables of a `strength` study."""

from collections.abc import Callable, Mapping
from typing import TypeVar

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, number, up
from airlife.stats.simulated_test import Verdict
from airlife.strength.basis import Allowables
from airlife.strength.comparison import Comparison, ModelScore
from airlife.strength.decision import PROBABILITIES, Choice, Decision, Quantiles
from airlife.strength.estimates import Estimates, ModelFits
from airlife.strength.fit import Fit
from airlife.strength.wording import SYMBOLS, Units, distribution_label, model_label

T = TypeVar("T")

# A table by length shows no more than this many of them, evenly chosen.
_MOST_LENGTHS = 12


def specimens(estimates: Estimates, units: Units) -> Table:
    rows = []
    for length, gauge in _some(estimates.gauges).items():
        failures = gauge.strengths[~gauge.runout]
        mean = failures.mean() if failures.size else None
        variation = 100 * failures.std(ddof=1) / failures.mean() if failures.size > 1 else None
        counts = (f"{count:,}" for count in (len(gauge.strengths), gauge.runout.sum()))
        fitted = "yes" if length in estimates.fit_lengths else "no"
        rows.append((units.length(length), *counts, number(mean), number(variation, 3), fitted))
    header = ("Length", "Specimens", "Runouts", units.heading("Mean"), "CV (%)", "Fitted")
    caption = "The tests; the mean and the coefficient of variation are those of the failures"
    return Table(caption + _abridged(estimates.gauges), header, rows)


def regression(estimates: Estimates, comparison: Comparison, units: Units) -> Table:
    rows = []
    for name, score in comparison.models.items():
        fit = estimates.models[name].regression
        errors = (number(error, 3) for error in vars(score.errors).values())
        line = (number(fit.location, 5), number(fit.scale))
        left_out = number(score.left_out_error, 3)
        rows.append((model_label(name), *line, _structural(fit), *errors, left_out))
    caption = "Regression on order statistics; smaller errors are better"
    if comparison.prediction_length:
        caption += f". The prediction error is{units.at(comparison.prediction_length)}"
        caption += ", by a fit that leaves that length out"
    header = ("Fit error", "Prediction error", "Mean error", "Left-out error")
    return Table(caption, ("Model", "θ₀", "θ₁", "Structural", *header), rows)


def likelihood(estimates: Estimates, comparison: Comparison, units: Units) -> Table:
    rows = []
    for name, score in comparison.models.items():
        fits = estimates.models[name]
        fit, weibull = fits.likelihood, MISSING
        if fit.model.recipe.is_weibull:
            weibull = f"{number(np.exp(fit.location))}; {number(1 / fit.scale)}"
        line = (number(fit.location, 5), number(fit.scale), _structural(fit, fits))
        scores = map(_hundredths, (fits.log_likelihood, score.aic))
        rows.append((model_label(name), *line, weibull, *scores))
    caption = (
        "Maximum likelihood, with 95% intervals of the structural parameters. θ₀ and θ₁ are the "
        f"location and scale of {units.heading('ln strength')} for one defective link"
    )
    header = ("Structural", "Weibull scale; shape", "Log-likelihood", "AIC")
    return Table(caption, ("Model", "θ₀", "θ₁", *header), rows)


def ranking(comparison: Comparison) -> Table:
    rows = []
    for name, score in comparison.models.items():
        rank = total = behind = MISSING
        if standing := score.standing:
            rank, total = str(standing.rank), _hundredths(standing.score)
            if standing.rank > 1:
                behind = f"{standing.behind:,.1f} ± {standing.spread:,.1f}"
        rows.append((rank, model_label(name), total, behind, _verdict(score)))
    caption = "Ranking by the log-likelihood of each length under a fit to the other lengths"
    return Table(caption, ("Rank", "Model", "Left-out score", "Behind the best", "Verdict"), rows)


def tests(comparison: Comparison, units: Units) -> Table:
    rows = []
    for length, found in _some(comparison.gauges).items():
        verdicts = [found.straightness.get(name) for name in ("normal", "lognormal", "weibull")]
        verdicts += [found.laws.weibull, found.laws.lognormal] if found.laws else [None, None]
        verdicts += [found.groups.locations, found.groups.scales] if found.groups else [None, None]
        rows.append((units.length(length), *map(_p_value, verdicts)))
    header = (
        *("Length", "Normal fits", "Lognormal fits", "Weibull fits"),
        *(
            "Weibull, not lognormal",
            "Lognormal, not Weibull",
            "Groups' locations",
            "Groups' scales",
        ),
    )
    width = 8 if any(found.groups for found in comparison.gauges.values()) else 6
    caption = "The p-value of each hypothesis at each length; a star marks one that is rejected"
    return Table(caption + _abridged(comparison.gauges), header[:width], [r[:width] for r in rows])


def tested_allowables(decision: Decision, comparison: Comparison, units: Units) -> Table:
    rows = []
    for length, choice in _some(decision.tested).items():
        rejected = [n for n in choice.candidates if n not in comparison.gauges[length].retained]
        rows += _choice_rows(units.length(length), choice, rejected, distribution_label)
        if batches := decision.batches.get(length):
            rows.append((units.length(length), "normal batches", *_pair(batches), "groups differ"))
    caption = "Allowables from the sample at each tested length" + _abridged(decision.tested)
    return Table(caption, _allowables_header("Distribution", units), rows)


def predicted_allowables(decision: Decision, comparison: Comparison, units: Units) -> Table:
    rejected = [name for name, score in comparison.models.items() if score.rejected]
    rows = []
    for length, choice in decision.predicted.items():
        rows += _choice_rows(units.length(length), choice, rejected, model_label)
    return Table("Allowables predicted by each model", _allowables_header("Model", units), rows)


def distribution(quantiles: Quantiles, units: Units) -> Table:
    rows = [
        (
            units.length(quantiles.lengths[row]),
            f"{100 * PROBABILITIES[column]:g}%",
            number(estimate),
            f"{down(quantiles.low[row, column])} to {up(quantiles.high[row, column], 4)}",
        )
        for row, estimates in enumerate(quantiles.estimate)
        for column, estimate in enumerate(estimates)
    ]
    header = ("Length", "Share broken", units.heading("Strength"), units.heading("90% interval"))
    return Table(f"The distribution of strength under {model_label(quantiles.model)}", header, rows)


def _some(by_length: Mapping[float, T]) -> dict[float, T]:
    lengths = list(by_length)
    chosen = np.linspace(0, len(lengths) - 1, min(len(lengths), _MOST_LENGTHS)).round()
    return {lengths[int(index)]: by_length[lengths[int(index)]] for index in chosen}


def _abridged(by_length: Mapping[float, object]) -> str:
    count = len(by_length)
    return f" ({_MOST_LENGTHS} of {count:,} lengths)" if count > _MOST_LENGTHS else ""


def _hundredths(value: float) -> str:
    return f"{value:,.2f}".replace("-", "−")


def _structural(fit: Fit, fits: ModelFits | None = None) -> str:
    parts = []
    for name, value in fit.structural.items():
        remark = "held" if name in fit.model.held else fit.remarks.get(name, "")
        notes = [remark.replace("on its ", "")] if remark else []
        if fits and name in fits.intervals and remark != "not identified":
            notes.append(" to ".join(number(end, 2) for end in fits.intervals[name]))
        note = f" ({'; '.join(notes)})" if notes else ""
        parts.append(f"{SYMBOLS[name]} = {number(value)}{note}")
    return ", ".join(parts) or MISSING


def _verdict(score: ModelScore) -> str:
    if score.rejected:
        return "rejected"
    if not score.standing:
        return "not ranked"
    if score.standing.clearly_worse:
        return "predicts worse, but fits too well to reject"
    return "best" if score.standing.rank == 1 else "cannot be told from the best"


def _p_value(verdict: Verdict | None) -> str:
    if verdict is None:
        return MISSING
    value = verdict.p_value
    return number(value.value, 2, value.error) + (" *" if verdict.rejected else "")


def _pair(allowables: Allowables) -> tuple[str, ...]:
    pairs = zip(allowables.values, allowables.errors, strict=True)
    return tuple(down(value, error=error) for value, error in pairs)


def _allowables_header(candidate: str, units: Units) -> tuple[str, ...]:
    return ("Length", candidate, units.heading("A-basis"), units.heading("B-basis"), "Note")


def _choice_rows(
    place: str, choice: Choice, rejected: list[str], label: Callable[[str], str]
) -> list[tuple[str, ...]]:
    rows = []
    for name, allowables in choice.candidates.items():
        bases = [
            basis for basis, chosen in zip("AB", choice.governing, strict=True) if chosen == name
        ]
        notes = [f"governs {' and '.join(bases)}"] * bool(bases) + ["rejected"] * (name in rejected)
        rows.append((place, label(name), *_pair(allowables), ", ".join(notes)))
    return rows
