"""The figures of a `strength` study. Each is drawn from the series that it stores."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from airlife.content import figures, paper
from airlife.content.blocks import Figure
from airlife.content.words import listed
from airlife.core.numbers import Numbers
from airlife.errors import NoEstimateError
from airlife.stats.arrays import Floats
from airlife.stats.handbook.bounds import BASES
from airlife.stats.laws import LAWS
from airlife.strength.model.choice import PROBABILITIES
from airlife.strength.model.fit import Fit
from airlife.strength.model.profile import sample_band
from airlife.strength.model.programme import Gauge, Programme
from airlife.strength.model.ranking import can_change_length
from airlife.strength.model.specimens import Specimens
from airlife.strength.report.tables import quantile_rows
from airlife.strength.report.wording import Units, distribution_label, label_in, model_label
from airlife.strength.stages import Decision, Estimates, Outcome

Series = dict[str, Any]

_MOST_PANELS, _MOST_CURVES = 6, 7
_BANDS = (0.1, 0.5)
_SPECIMEN: dict[str, Any] = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 3,
    "color": figures.GREY,
}


def probability_plots(estimates: Estimates, names: Sequence[str], units: Units) -> Iterator[Figure]:
    """A panel for each length; a further figure for every seven models."""
    programme = estimates.programme
    broken = {length: len(gauge.failures) for length, gauge in programme.gauges.items()}
    most = sorted(broken, key=lambda length: -broken[length])[:_MOST_PANELS]
    lengths = sorted(length for length in most if broken[length])
    caption = "Failures on Weibull paper, with each model's distribution by maximum likelihood"
    if len(broken) > _MOST_PANELS:
        caption += f", at the {len(lengths)} lengths with the most failures"
    failures = {length: _failures(programme, length, units) for length in lengths}
    points = Numbers.of_series("probability_failures", failures.values(), units.columns)
    for page, first in enumerate(range(0, len(names), _MOST_CURVES), start=1):
        height = 2.6 if len(lengths) > 2 else 3.3
        panels = figures.new_panels(len(lengths), units.heading("Strength"), "Broken (%)", height)
        curves = []
        for axes, length in zip(panels, lengths, strict=True):
            shares = _draw_failures(axes, failures[length])
            for index, name in enumerate(names[first : first + _MOST_CURVES]):
                fit = estimates.models[name].likelihood
                if length in programme.fit_lengths or can_change_length(
                    fit.model, programme.fitted
                ):
                    strengths = np.exp(fit.quantile(shares, length / programme.link_length))
                    curve = {"model": name, "length": units.stored(length)}
                    curves.append(
                        curve
                        | _draw_curve(axes, strengths, shares, index, label_in(estimates, name))
                    )
            role = "fitted" if length in programme.fit_lengths else "predicted"
            axes.set_title(f"{units.length(length)}, {role}" if units.has_lengths else "")
        paper.legend_below(panels[0])
        table = "probability_curves" if page == 1 else f"probability_curves_{page}"
        lines = Numbers.of_series(table, curves, units.columns)
        yield figures.finish(panels[0], "probability", caption, points, lines)


def prediction_plot(outcome: Outcome, units: Units) -> Iterator[Figure]:
    """Each model's distribution at the lengths that it did not see, over the tests there.

    Those are the lengths outside `fit_lengths`, or else each length under a fit to the others.
    """
    estimates, programme = outcome.estimates, outcome.estimates.programme
    broken = [length for length, gauge in programme.gauges.items() if len(gauge.failures) > 1]
    held_out = [length for length in broken if length not in programme.fit_lengths]
    lengths = (held_out or broken)[-_MOST_PANELS:]
    scores = dict(list(outcome.comparison.models.items())[:_MOST_CURVES])
    if not lengths or not (held_out or outcome.comparison.contenders):
        return
    height = 2.6 if len(lengths) > 2 else 3.3
    panels = figures.new_panels(len(lengths), units.heading("Strength"), "Broken (%)", height)
    failures, curves = [_failures(programme, length, units) for length in lengths], []
    for axes, length, tests in zip(panels, lengths, failures, strict=True):
        shares, links = _draw_failures(axes, tests), length / programme.link_length
        for index, (name, score) in enumerate(scores.items()):
            fit = estimates.models[name].likelihood if held_out else score.left_out_fits.get(links)
            if fit:
                label = label_in(estimates, name) if held_out else model_label(name)
                curve = _draw_curve(axes, np.exp(fit.quantile(shares, links)), shares, index, label)
                curves.append(
                    {"model": name, "structure": fit.model.name, "length": length} | curve
                )
        axes.set_title(f"{units.length(length)}, predicted")
    paper.legend_below(panels[0])
    seen = listed(map(units.length, programme.fit_lengths), 5) if held_out else "the other lengths"
    yield figures.finish(
        panels[0],
        "prediction",
        f"Each model's prediction at lengths that it did not see, from its fit to {seen}, over the "
        "failures on Weibull paper",
        Numbers.of_series("prediction_failures", failures, units.columns),
        Numbers.of_series("prediction_curves", curves, units.columns),
    )


def distribution_plot(outcome: Outcome, units: Units) -> Figure:
    """The sample behind an answer at a tested length, with its allowables drawn in."""
    estimates, (length, choice) = outcome.estimates, outcome.decision.answer
    gauge, fits = estimates.programme.gauges[length], estimates.distributions[length]
    axes = figures.new_axes(units.heading("Strength"), "Broken (%)")
    failures = _failures(estimates.programme, length, units)
    shares, curves = _draw_failures(axes, failures), []
    sheet = paper.Paper(axes, LAWS["weibull"])
    sheet.runouts(gauge.strengths[gauge.runout], color=figures.GREY)
    for index, (name, fit) in enumerate(fits.items()):
        strengths = fit.quantile(shares)
        shown = strengths > 0
        curve = _draw_curve(axes, strengths[shown], shares[shown], index, distribution_label(name))
        if name == choice.governing[1]:
            with suppress(NoEstimateError):  # too few failures for a band
                low, high = sample_band(name, gauge.strengths, gauge.runout, shares[shown])
                sheet.band(
                    np.where(low > 0, low, np.nan), high, shares[shown], index, label="90% band"
                )
                curve |= {"low": low, "high": high}
        curves.append({"distribution": name, "length": units.stored(length)} | curve)
    for basis, value, style in zip(BASES, choice.allowables.values, (":", "-"), strict=True):
        if value > 0:
            sheet.mark(value, f"{basis}-basis", linestyle=style)
    paper.legend_below(axes)
    marks = {"runouts": gauge.strengths[gauge.runout], "allowables": choice.allowables.values}
    return figures.finish(
        axes,
        "distributions",
        f"Failures{units.at(length)} on Weibull paper, with the distributions and the allowables",
        Numbers.of("distribution_failures", units.columns, **failures),
        Numbers.of_series("distribution_curves", curves, units.columns),
        Numbers.of_series(
            "distribution_marks",
            [{"mark": name, "strength": values} for name, values in marks.items() if values.size],
            units.columns,
        ),
    )


def fit_plot(fit: Fit, specimens: Specimens, link_length: float) -> Figure:
    """One model over its tests, for the library."""
    axes = figures.new_axes("Length", "Strength")
    gauges = {
        links * link_length: Gauge(np.exp(part.values), part.runout, None)
        for links, part in specimens.by_length.items()
    }
    tests = _draw_tests(axes, Programme(link_length, gauges, tuple(gauges)), Units("", "", True))
    lengths, series = np.geomspace(min(gauges), max(gauges), 40), []
    for index, share in enumerate(PROBABILITIES[::-1]):
        strengths = np.exp(fit.quantile(share, lengths / link_length))
        style = figures.line(index) if len(gauges) > 1 else figures.points(index)
        axes.plot(lengths, strengths, label=f"{share:.0%} broken", **style)
        series.append({"probability": share, "length": lengths, "strength": strengths})
    axes.set(xscale="log", yscale="log")
    paper.legend_below(axes)
    caption = f"Strength against length under {model_label(fit.model.name)}"
    return figures.finish(axes, "length", caption, tests, Numbers.of_series("quantiles", series))


def length_plot(outcome: Outcome, units: Units) -> Figure:
    decision = outcome.decision
    axes = figures.new_axes(units.length_heading("Length"), units.heading("Strength"), 4.0)
    numbers = [_draw_tests(axes, outcome.estimates.programme, units)]
    if outcome.comparison.models:
        numbers.append(_draw_medians(axes, outcome, units))
    caption = "Strength against length: the lines are the models' medians"
    if curve := decision.curve:
        for column in np.searchsorted(PROBABILITIES, _BANDS).tolist():
            band = (curve.lengths, curve.low[:, column], curve.high[:, column])
            axes.fill_between(*band, color=figures.GREY, alpha=0.25, linewidth=0)
        rows = [row for row in quantile_rows(curve) if row["probability"] in _BANDS]
        numbers.append(Numbers.of_rows("length_bands", rows, units.columns))
        caption += (
            f"; the bands are 90% intervals of the median and of the 10% point under "
            f"{model_label(curve.model)}"
        )
    numbers.append(_draw_allowables(axes, decision, units))
    axes.set(xscale="log", yscale="log")
    paper.legend_below(axes)
    return figures.finish(axes, "length", caption, *numbers)


def _draw_tests(axes: Axes, programme: Programme, units: Units) -> Numbers:
    series = []
    for length, gauge in programme.gauges.items():
        for marker, label, runout in (("o", "failure", False), ("^", "runout", True)):
            strengths = np.sort(gauge.strengths[gauge.runout == runout])
            if strengths.size:
                shown = strengths[paper.thinned(len(strengths))]
                style = _SPECIMEN | {"marker": marker, "alpha": 0.5, "label": label}
                axes.plot(np.full(len(shown), length), shown, **style)
                series.append({"length": length, "strength": strengths, "runout": runout})
    return Numbers.of_series("length_specimens", series, units.columns)


def _draw_medians(axes: Axes, outcome: Outcome, units: Units) -> Numbers:
    programme, series = outcome.estimates.programme, []
    span = (*programme.gauges, *outcome.decision.predicted)
    lengths = np.geomspace(min(span), max(span), 40)
    for index, name in enumerate(list(outcome.comparison.models)[:_MOST_CURVES]):
        fit = outcome.estimates.models[name].likelihood
        medians = np.exp(fit.quantile(0.5, lengths / programme.link_length))
        axes.plot(lengths, medians, label=label_in(outcome.estimates, name), **figures.line(index))
        series.append({"model": name, "length": lengths, "median": medians})
    return Numbers.of_series("length_medians", series, units.columns)


def _draw_allowables(axes: Axes, decision: Decision, units: Units) -> Numbers:
    lengths = [*decision.tested, *decision.predicted]
    choices = [*decision.tested.values(), *decision.predicted.values()]
    a, b = np.transpose([choice.allowables.values for choice in choices])
    for values, label, marker in ((a, "A-basis", "v"), (b, "B-basis", "s")):
        shown = np.where(values > 0, values, np.nan)
        axes.plot(lengths, shown, marker, color=figures.INK, fillstyle="none", label=label)
    return Numbers.of(
        "length_allowables",
        units.columns,
        length=lengths,
        predicted=np.arange(len(lengths)) >= len(decision.tested),
        a_basis=a,
        b_basis=b,
    )


def _failures(programme: Programme, length: float, units: Units) -> Series:
    return {
        "length": units.stored(length),
        "strength": np.sort(programme.gauges[length].failures),
        "probability": programme.specimens((length,)).positions,
    }


def _draw_failures(axes: Axes, failures: Series) -> Floats:
    """Returns the probabilities over which a curve should be drawn."""
    ordinates = paper.ordinate(failures["probability"])
    shown = paper.thinned(len(ordinates))
    axes.plot(failures["strength"][shown], ordinates[shown], label="failure", **_SPECIMEN)
    low, high = min(ordinates[0] - 0.3, float(paper.ordinate(0.008))), max(ordinates[-1] + 0.2, 1.0)
    paper.weibull_paper(axes)
    axes.set_ylim(low, high)
    return paper.probability_at(np.linspace(low, high, 40))


def _draw_curve(axes: Axes, strengths: Floats, shares: Floats, index: int, label: str) -> Series:
    axes.plot(strengths, paper.ordinate(shares), label=label, **figures.line(index))
    return {"strength": strengths, "probability": shares}
