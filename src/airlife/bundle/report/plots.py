"""The figures of a `bundle` study. Each draws from the series that it stores."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from airlife.bundle.model.evidence import Specimens
from airlife.bundle.model.prediction import BASES, PLOTTED_SHARES, Prediction
from airlife.bundle.model.question import Question
from airlife.bundle.report.tables import Record, stated_length, units_of
from airlife.bundle.stages import Decision
from airlife.content import figures, paper
from airlife.content.blocks import Figure
from airlife.content.numbers import given, labelled
from airlife.core.numbers import Numbers

_MOST_FIBRE_LENGTHS = 6
_PANELS = 6
_MEASURED = figures.points(0) | {"color": figures.INK, "markerfacecolor": "white"}
_BROKEN = "Broken (%)"


def fibre_plot(question: Question) -> Figure:
    tests, fibre = question.fibre_tests, question.fibre
    assert tests is not None
    axes = figures.new_axes(labelled("Fibre strength", question.unit), _BROKEN, 3.0)
    lengths, counts = np.unique(tests.lengths, return_counts=True)
    shown = np.sort(lengths[np.argsort(-counts, kind="stable")[:_MOST_FIBRE_LENGTHS]])
    failures, curves = [], []
    for index, length in enumerate(shown):
        rows = tests.lengths == length
        specimens = Specimens.of(length, np.exp(tests.values[rows]), tests.runout[rows])
        failures.append(_failures(question, specimens))
        _draw_points(axes, failures[-1], figures.points(index), _length(question, length))
        location, strand = fibre.at(length)
        strengths = np.exp(location + strand.at_log_survival(np.log1p(-PLOTTED_SHARES)))
        curves.append(failures[-1] | {"strength": strengths, "probability": PLOTTED_SHARES})
        axes.plot(strengths, paper.ordinate(PLOTTED_SHARES), **figures.line(index))
    paper.weibull_paper(axes)
    axes.legend(loc="upper left")
    return figures.finish(
        axes,
        "fibres",
        "The fibre tests and their own fit, on Weibull paper",
        Numbers.of_series("fibre_failures", failures, units_of(question)),
        Numbers.of_series("fibre_distribution", curves, units_of(question)),
    )


def probability_plots(question: Question, decision: Decision) -> Iterator[Figure]:
    """A panel for each length at which single strengths are known. The pages share their tables."""
    known = [tests for tests in question.evidence if isinstance(tests, Specimens)]
    failures = [_failures(question, tests) for tests in known]
    curves = [
        _curves(question, tests.length, {name: at[index] for name, at in decision.tested.items()})
        for index, tests in enumerate(known)
    ]
    numbers = (
        Numbers.of_series("bundle_failures", failures, units_of(question)),
        Numbers.of_series(
            "tested_distributions", (c for panel in curves for c in panel), units_of(question)
        ),
    )
    for start in range(0, len(known), _PANELS):
        page = range(len(known))[start : start + _PANELS]
        label = labelled("Strength", question.unit)
        panels = figures.new_panels(len(page), label, _BROKEN, 2.6 + 0.8 / len(page))
        for axes, index in zip(panels, page, strict=True):
            _draw_curves(axes, curves[index])
            _draw_points(axes, failures[index], _MEASURED)
            use = "" if question.is_fitted(known[index]) else ", not fitted"
            axes.set_title(_length(question, known[index].length) + use)
        paper.legend_below(panels[0])
        caption = "The bundle tests and every model, on Weibull paper"
        yield figures.finish(panels[0], "probability", caption, *numbers)


def length_plot(question: Question, decision: Decision) -> Figure:
    curves: list[Record] = [
        {"model": name, "length": decision.curve_lengths, "mean": curve[:, 0], "sd": curve[:, 1]}
        for name, curve in decision.curves.items()
    ]
    measured = _measured_moments(question)
    panels = figures.new_panels(2, labelled("Length", question.length_unit), "", 3.4)
    names = {"mean": "Mean strength", "sd": "Deviation"}
    for axes, (key, name) in zip(panels, names.items(), strict=True):
        for index, curve in enumerate(curves):
            axes.plot(curve["length"], curve[key], **figures.line(index), label=curve["model"])
        if measured:
            reach = measured[f"{key}_high"] - measured[key]
            axes.errorbar(measured["length"], measured[key], reach, **_MEASURED, label="Tests")
        axes.set(xscale="log", ylabel=labelled(name, question.unit))
    panels[1].set_ylim(bottom=0)
    paper.legend_below(panels[0])
    caption = "Strength against length"
    numbers = [Numbers.of_series("size_effect", curves, units_of(question))]
    if measured:
        caption += "; the bars are two standard errors of a normal sample"
        numbers.append(Numbers.of("tested_moments", units_of(question), **measured))
    if any(np.isnan(curve).any() for curve in decision.curves.values()):
        caption += "; a curve stops where its model cannot be computed"
    return figures.finish(panels[0], "length", caption, *numbers)


def answer_plot(question: Question, decision: Decision) -> Figure:
    axes = figures.new_axes(labelled("Strength", question.unit), _BROKEN)
    curves = _curves(question, question.length, decision.predictions)
    _draw_curves(axes, curves)
    marks = []
    for (basis, model), marker in zip(decision.governing.items(), "Ds", strict=False):
        if model in decision.allowables:
            value, share = decision.allowables[model][basis].value, BASES[basis]
            marks.append({"basis": basis, "model": model, "strength": value, "probability": share})
            style = _MEASURED | {"marker": marker, "markerfacecolor": figures.INK}
            axes.plot(value, paper.ordinate(share), **style, label=f"{basis[0].upper()}-basis")
    paper.legend_below(axes)
    numbers = [Numbers.of_series("distributions", curves, units_of(question))]
    if marks:
        numbers.append(Numbers.of_rows("allowables", marks, units_of(question)))
    where = f" at {_length(question, question.length)}" if question.lengths_stated else ""
    caption = f"Each model's distribution of strength{where}"
    return figures.finish(axes, "strength", caption, *numbers)


def _curves(question: Question, length: float, predictions: dict[str, Prediction]) -> list[Record]:
    return [
        {
            "model": name,
            "length": stated_length(question, length),
            "strength": prediction.plotted,
            "probability": PLOTTED_SHARES,
        }
        for name, prediction in predictions.items()
    ]


def _failures(question: Question, specimens: Specimens) -> Record:
    return {
        "length": stated_length(question, specimens.length),
        "strength": np.exp(specimens.values[~specimens.runout]),
        "probability": specimens.plotting_positions,
    }


def _measured_moments(question: Question) -> Record:
    """With two standard errors to each side; empty if no length has a standard deviation."""
    rows = [(t.length, t.mean, t.sd, t.count) for t in question.evidence if t.sd is not None]
    if not rows:
        return {}
    length, mean, sd, count = np.array(rows, dtype=float).T
    record = {"length": length}
    for key, value, divisor in (("mean", mean, count), ("sd", sd, 2 * (count - 1))):
        reach = 2 * sd / np.sqrt(divisor)
        record |= {key: value, f"{key}_low": value - reach, f"{key}_high": value + reach}
    return record


def _draw_curves(axes: Axes, curves: list[Record]) -> None:
    for index, curve in enumerate(curves):
        ordinates = paper.ordinate(curve["probability"])
        axes.plot(curve["strength"], ordinates, **figures.line(index), label=curve["model"])
    paper.weibull_paper(axes)


def _draw_points(axes: Axes, failures: Record, style: Record, label: str = "") -> None:
    shown = paper.thinned(len(failures["strength"]))
    place = failures["strength"][shown], paper.ordinate(failures["probability"][shown])
    axes.plot(*place, **style, markersize=3, label=label or "Tests")


def _length(question: Question, length: float) -> str:
    return f"{given(length)} {question.length_unit}".strip() if question.lengths_stated else ""
