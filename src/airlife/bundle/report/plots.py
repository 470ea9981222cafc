"""The figures of a `bundle` study. Each draws from the series that it stores."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from airlife.bundle.model.distribution import Distribution
from airlife.bundle.model.evidence import Specimens
from airlife.bundle.model.prediction import BASES, PLOTTED_SHARES, Prediction
from airlife.bundle.model.question import Question
from airlife.bundle.quantities import basis_name, label
from airlife.bundle.report.tables import stated_length, units_of
from airlife.bundle.report.wording import rounded_down
from airlife.bundle.stages import Decision, Outcome, has_confidence
from airlife.content import figures, paper
from airlife.content.blocks import Figure
from airlife.content.numbers import given, labelled
from airlife.content.tables import Row
from airlife.core.numbers import Numbers

_MOST_FIBRE_LENGTHS = 6
_PANELS = 6
# The bounds are searched at 1% and 10%, so the band is drawn for the lower tail alone.
_BAND_TOP = 0.2
_MEASURED = figures.points(0) | {"color": figures.INK, "markerfacecolor": "white"}
_BROKEN = "Broken (%)"


def fibre_plot(question: Question) -> Figure:
    tests, fibre = question.fibre_tests, question.fibre
    assert tests is not None
    axes = figures.new_axes(labelled("Fibre strength", question.unit), _BROKEN, 3.0)
    lengths, counts = np.unique(tests.lengths, return_counts=True)
    shown = np.sort(lengths[np.argsort(-counts, kind="stable")[:_MOST_FIBRE_LENGTHS]])
    samples, failures, curves = [], [], []
    for index, length in enumerate(shown):
        rows = tests.lengths == length
        specimens = Specimens.of(length, np.exp(tests.values[rows]), tests.runout[rows])
        samples.append(specimens)
        failures.append(_failures(question, specimens))
        _draw_tests(axes, failures[-1], specimens, figures.points(index), _length(question, length))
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
        *_runouts("fibre_runouts", question, samples),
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
        *_runouts("bundle_runouts", question, known),
    )
    for start in range(0, len(known), _PANELS):
        page = range(len(known))[start : start + _PANELS]
        strength = labelled("Strength", question.unit)
        panels = figures.new_panels(len(page), strength, _BROKEN, 2.6 + 0.8 / len(page))
        for axes, index in zip(panels, page, strict=True):
            _draw_curves(axes, curves[index])
            _draw_tests(axes, failures[index], known[index], _MEASURED)
            use = "" if question.is_fitted(known[index]) else ", not fitted"
            axes.set_title(_length(question, known[index].length) + use)
        paper.legend_below(panels[0])
        caption = "The bundle tests and every model, on Weibull paper"
        yield figures.finish(panels[0], "probability", caption, *numbers)


def length_plot(question: Question, decision: Decision) -> Figure:
    curves: list[Row] = [
        {"model": name, "length": decision.curve_lengths, "mean": curve[:, 0], "sd": curve[:, 1]}
        for name, curve in decision.curves.items()
    ]
    measured = _measured_moments(question)
    panels = figures.new_panels(2, labelled("Length", question.length_unit), "", 3.4)
    names = {"mean": "Mean strength", "sd": "Deviation"}
    for axes, (key, name) in zip(panels, names.items(), strict=True):
        for index, curve in enumerate(curves):
            axes.plot(
                curve["length"], curve[key], **figures.line(index), label=label(curve["model"])
            )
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


def answer_plot(outcome: Outcome) -> Figure:
    question, decision = outcome.estimates.question, outcome.decision
    axes, units = (
        figures.new_axes(labelled("Strength", question.unit), _BROKEN, 3.8),
        units_of(question),
    )
    curves = _curves(question, question.length, decision.predictions)
    _draw_curves(axes, curves)
    numbers = [Numbers.of_series("distributions", curves, units)]
    for tests in question.evidence:
        if isinstance(tests, Specimens) and tests.length == question.length:
            failures = _failures(question, tests)
            _draw_tests(axes, failures, tests, _MEASURED)
            numbers.append(Numbers.of("failures_at_answer", units, **failures))
            numbers += _runouts("runouts_at_answer", question, [tests])
    where = f" at {_length(question, question.length)}" if question.lengths_stated else ""
    caption = f"Each model's distribution of strength{where}, on Weibull paper"
    if decision.weakest:
        numbers.append(_draw_band(axes, question, decision))
        caption += ". The band reaches to the weakest bundles of the model that the tests allow"
    if has_confidence(outcome):
        numbers.append(_draw_allowables(axes, outcome))
    paper.legend_below(axes)
    return figures.finish(axes, "strength", caption, *numbers)


def distribution_plot(strength: Distribution, tests: Specimens | None = None) -> Figure:
    """One bundle of the library, which knows no units."""
    axes = figures.new_axes("Strength", _BROKEN)
    curve = {
        "strength": np.exp(strength.rough_log_quantile(PLOTTED_SHARES)),
        "probability": PLOTTED_SHARES,
    }
    _draw_curves(axes, [curve | {"model": "Model"}])
    if tests:
        failed = np.exp(tests.values[~tests.runout])
        _draw_tests(
            axes, {"strength": failed, "probability": tests.plotting_positions}, tests, _MEASURED
        )
        axes.set_title(f"At a length of {given(tests.length)}")
        axes.legend(loc="upper left")
    caption = "The distribution of strength, on Weibull paper"
    return figures.finish(axes, "strength", caption, Numbers.of("distribution", **curve))


def _draw_band(axes: Axes, question: Question, decision: Decision) -> Numbers:
    shares = PLOTTED_SHARES[PLOTTED_SHARES < _BAND_TOP]
    weakest = (b.strength(question.length, question.effort) for b in decision.weakest.values())
    low = np.exp(np.min([each.rough_log_quantile(shares) for each in weakest], axis=0))
    fitted = [decision.predictions[decision.governing[basis]].plotted for basis in decision.weakest]
    high = np.min(fitted, axis=0)[: len(shares)]
    band: Row = {"color": figures.GREY, "alpha": 0.25, "linewidth": 0}
    axes.fill_betweenx(paper.ordinate(shares), low, high, **band, label="Model's 95% bound")
    return Numbers.of("lower_bound", units_of(question), strength=low, probability=shares)


def _draw_allowables(axes: Axes, outcome: Outcome) -> Numbers:
    """An allowable that comes from the tests alone names no model."""
    question, decision, marks = outcome.estimates.question, outcome.decision, []
    for (basis, allowable), marker in zip(decision.answer.items(), "Ds", strict=True):
        model = (decision.carriers if outcome.estimates.anchors.used else decision.governing).get(
            basis, ""
        )
        share = BASES[basis]
        marks.append(
            {"basis": basis, "model": model, "strength": allowable.value, "probability": share}
        )
        style = _MEASURED | {"marker": marker, "markerfacecolor": figures.INK}
        name = f"{basis_name(basis)}, {rounded_down(allowable)} {question.unit}"
        axes.plot(allowable.value or np.nan, paper.ordinate(share), **style, label=name)
    return Numbers.of_rows("allowables", marks, units_of(question))


def _curves(question: Question, length: float, predictions: dict[str, Prediction]) -> list[Row]:
    return [
        {
            "model": name,
            "length": stated_length(question, length),
            "strength": prediction.plotted,
            "probability": PLOTTED_SHARES,
        }
        for name, prediction in predictions.items()
    ]


def _failures(question: Question, specimens: Specimens) -> Row:
    return {
        "length": stated_length(question, specimens.length),
        "strength": np.exp(specimens.values[~specimens.runout]),
        "probability": specimens.plotting_positions,
    }


def _measured_moments(question: Question) -> Row:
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


def _draw_curves(axes: Axes, curves: list[Row]) -> None:
    for index, curve in enumerate(curves):
        ordinates = paper.ordinate(curve["probability"])
        axes.plot(curve["strength"], ordinates, **figures.line(index), label=label(curve["model"]))
    paper.weibull_paper(axes)


def _draw_tests(axes: Axes, failures: Row, tests: Specimens, style: Row, name: str = "") -> None:
    """A runout has no rank, so it is marked along the top."""
    shown = paper.thinned(len(failures["strength"]))
    place = failures["strength"][shown], paper.ordinate(failures["probability"][shown])
    axes.plot(*place, **style, markersize=3, label=name or "Tests")
    if len(stops := np.unique(np.exp(tests.values[tests.runout]))):
        stops = stops[paper.thinned(len(stops))]
        marks = style | {"marker": ">", "markerfacecolor": "white"}
        top = np.full(len(stops), 0.97)
        axes.plot(
            stops,
            top,
            **marks,
            transform=axes.get_xaxis_transform(),
            label=f"{name} runouts" if name else "Runouts",
        )


def _runouts(name: str, question: Question, samples: list[Specimens]) -> list[Numbers]:
    series = [
        {"length": stated_length(question, t.length), "strength": np.exp(t.values[t.runout])}
        for t in samples
        if t.runout.any()
    ]
    return [Numbers.of_series(name, series, units_of(question))] if series else []


def _length(question: Question, length: float) -> str:
    return f"{given(length)} {question.length_unit}".strip() if question.lengths_stated else ""
