"""The figures of a `strength` study."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from airlife.content import figures
from airlife.content.blocks import Figure
from airlife.stats.arrays import Floats
from airlife.strength.decision import PROBABILITIES, Decision
from airlife.strength.estimates import Estimates
from airlife.strength.ranking import can_change_length
from airlife.strength.specimens import Specimens
from airlife.strength.wording import Units, distribution_label, model_label

_MOST_PANELS, _MOST_CURVES, _MOST_POINTS = 6, 7, 300
_PERCENTS = np.array([0.001, 0.01, 0.1, 1, 10, 50, 90, 99.9])
_SPECIMEN: dict[str, Any] = {
    "linestyle": "none",
    "marker": "o",
    "markersize": 3,
    "color": figures.GREY,
}


def probability_plots(estimates: Estimates, names: Sequence[str], units: Units) -> list[Figure]:
    """A panel for each length; a further figure for every seven models."""
    broken = {length: int(np.sum(~gauge.runout)) for length, gauge in estimates.gauges.items()}
    most = sorted(broken, key=lambda length: -broken[length])[:_MOST_PANELS]
    lengths = sorted(length for length in most if broken[length])
    caption = "Failures on Weibull paper, with each model's distribution by maximum likelihood"
    if len(estimates.gauges) > _MOST_PANELS:
        caption += f", at the {len(lengths)} lengths with the most failures"
    plots = []
    for first in range(0, len(names), _MOST_CURVES):
        height = 2.6 if len(lengths) > 2 else 3.3
        panels = figures.new_panels(len(lengths), units.heading("Strength"), "Broken (%)", height)
        for axes, length in zip(panels, lengths, strict=True):
            _draw_length(axes, estimates, names[first : first + _MOST_CURVES], length)
            role = "fitted" if length in estimates.fit_lengths else "predicted"
            axes.set_title(f"{units.length(length)}, {role}" if units.has_lengths else "")
        _legend_below(max(panels, key=lambda axes: len(axes.lines)))
        plots.append(figures.finish(panels[0], "probability", caption))
    return plots


def distribution_plot(estimates: Estimates, length: float, units: Units) -> Figure:
    axes = figures.new_axes(units.heading("Strength"), "Broken (%)")
    shares = _draw_failures(axes, estimates.specimens((length,)))
    for index, (name, fit) in enumerate(estimates.gauges[length].fits.items()):
        strengths = fit.quantile(shares)
        shown = strengths > 0
        style = figures.line(index) | {"label": distribution_label(name)}
        axes.plot(strengths[shown], _paper(shares[shown]), **style)
    _legend_below(axes)
    caption = f"Failures{units.at(length)} on Weibull paper, with the allowables' distributions"
    return figures.finish(axes, "distributions", caption)


def length_plot(
    estimates: Estimates, names: Sequence[str], decision: Decision, units: Units
) -> Figure:
    axes = figures.new_axes(units.length_heading("Length"), units.heading("Strength"), 4.0)
    for length, gauge in estimates.gauges.items():
        for marker, label, rows in (("o", "failure", ~gauge.runout), ("^", "runout", gauge.runout)):
            shown = _thinned(np.sort(gauge.strengths[rows]))
            if shown.size:
                style = _SPECIMEN | {"marker": marker, "alpha": 0.5, "label": label}
                axes.plot(np.full(len(shown), length), shown, **style)
    span = (*estimates.gauges, *decision.predicted)
    lengths = np.geomspace(min(span), max(span), 40)
    for index, name in enumerate(names[:_MOST_CURVES]):
        fit = estimates.models[name].likelihood
        medians = np.exp(fit.quantile(0.5, lengths / estimates.link_length))
        axes.plot(lengths, medians, label=model_label(name), **figures.line(index))
    caption = "Strength against length: the lines are the models' medians"
    if curve := decision.curve:
        for column in np.searchsorted(PROBABILITIES, (0.1, 0.5)).tolist():
            band = (curve.lengths, curve.low[:, column], curve.high[:, column])
            axes.fill_between(*band, color=figures.GREY, alpha=0.25, linewidth=0)
        caption += (
            f"; the bands are 90% intervals of the median and of the 10% point under "
            f"{model_label(curve.model)}"
        )
    choices = [*decision.tested.items(), *decision.predicted.items()]
    places, values = [length for length, _ in choices], [c.allowables.values for _, c in choices]
    for column, (label, marker) in enumerate((("A-basis", "v"), ("B-basis", "s"))):
        bounds = [value[column] or np.nan for value in values]
        axes.plot(places, bounds, marker, color=figures.INK, fillstyle="none", label=label)
    axes.set(xscale="log", yscale="log")
    _legend_below(axes)
    return figures.finish(axes, "length", caption)


def _draw_length(axes: Axes, estimates: Estimates, names: Sequence[str], length: float) -> None:
    shares = _draw_failures(axes, estimates.specimens((length,)))
    for index, name in enumerate(names):
        fit = estimates.models[name].likelihood
        if length in estimates.fit_lengths or can_change_length(fit.model, estimates.fitted):
            strengths = np.exp(fit.quantile(shares, length / estimates.link_length))
            axes.plot(strengths, _paper(shares), label=model_label(name), **figures.line(index))


def _draw_failures(axes: Axes, specimens: Specimens) -> Floats:
    """Returns the shares over which a curve should be drawn."""
    heights = _paper(specimens.positions)
    axes.plot(_thinned(np.exp(specimens.failures)), _thinned(heights), label="failure", **_SPECIMEN)
    low, high = min(heights[0] - 0.3, _paper(np.array(0.008))), max(heights[-1] + 0.2, 1.0)
    ticks = _PERCENTS[(_paper(_PERCENTS / 100) > low) & (_paper(_PERCENTS / 100) < high)]
    axes.set_yticks(_paper(ticks / 100), [f"{tick:g}" for tick in ticks])
    axes.set(xscale="log", ylim=(low, high))
    return -np.expm1(-np.exp(np.linspace(low, high, 40)))


def _paper(share: Floats) -> Floats:
    return np.log(-np.log1p(-share))


def _thinned(ordered: Floats) -> Floats:
    """All of the lower tail, and fewer and fewer of the rest, which would only overprint."""
    if len(ordered) <= _MOST_POINTS:
        return ordered
    return ordered[np.unique(np.geomspace(1, len(ordered), _MOST_POINTS).round().astype(int)) - 1]


def _legend_below(axes: Axes) -> None:
    handles, labels = axes.get_legend_handles_labels()
    entries = dict(zip(labels, handles, strict=True))
    canvas = axes.get_figure(root=True)
    assert canvas is not None
    rows = -(-len(entries) // (7 if max(map(len, entries)) < 10 else 3))
    columns = -(-len(entries) // rows)
    canvas.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
