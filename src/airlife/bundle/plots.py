"""The figures of a `bundle` study."""

import numpy as np
from matplotlib.axes import Axes

from airlife.bundle import scores
from airlife.bundle.evidence import Specimens, plotting_scores
from airlife.bundle.prediction import BASES, PLOTTED_SCORES, Profile
from airlife.bundle.question import Question
from airlife.bundle.stages import Decision
from airlife.content import figures
from airlife.content.blocks import Figure
from airlife.content.numbers import given, labelled
from airlife.stats.arrays import Floats

_SHARES = np.array([0.001, 0.01, 0.1, 0.5, 0.9, 0.99])
_MOST_POINTS = 300
_MOST_FIBRE_LENGTHS = 6
_PANELS = 6
_MEASURED = figures.points(0) | {"color": figures.INK, "markerfacecolor": "white"}


def fibre_plot(question: Question) -> Figure:
    tests, fibre = question.fibre_tests, question.fibre
    assert tests is not None
    axes = figures.new_axes(labelled("Fibre strength", question.unit), "Share broken (%)", 3.0)
    lengths, counts = np.unique(tests.lengths, return_counts=True)
    shown = np.sort(lengths[np.argsort(-counts, kind="stable")[:_MOST_FIBRE_LENGTHS]])
    for index, length in enumerate(shown):
        rows = tests.lengths == length
        specimens = Specimens.of(length, np.exp(tests.values[rows]), tests.runout[rows])
        label = _length(question, length) or "Tests"
        axes.plot(*_failures(specimens), **figures.points(index), markersize=3, label=label)
        location, strand = fibre.at(length)
        strengths = np.exp(location + strand.at_log_survival(scores.log_survival(PLOTTED_SCORES)))
        axes.plot(strengths, PLOTTED_SCORES, **figures.line(index))
    _weibull_paper(axes)
    axes.legend(loc="upper left")
    return figures.finish(axes, "fibres", "The fibre tests and their own fit, on Weibull paper")


def probability_plots(question: Question, decision: Decision) -> list[Figure]:
    """A panel for each length at which single strengths are known."""
    known = [(i, t) for i, t in enumerate(question.evidence) if isinstance(t, Specimens)]
    plots = []
    for start in range(0, len(known), _PANELS):
        page = known[start : start + _PANELS]
        label = labelled("Strength", question.unit)
        panels = figures.new_panels(len(page), label, "Share broken (%)", 2.6 + 0.8 / len(page))
        for axes, (index, tests) in zip(panels, page, strict=True):
            _distributions(axes, {name: at[index] for name, at in decision.tested.items()})
            axes.plot(*_failures(tests), **_MEASURED, markersize=3, label="Tests")
            fitted = any(tests.length == other.length for other in question.fitted)
            axes.set_title(_length(question, tests.length) + ("" if fitted else ", not fitted"))
        _legend_below(panels[0])
        caption = "The bundle tests and every model, on Weibull paper"
        plots.append(figures.finish(panels[0], "probability", caption))
    return plots


def length_plot(question: Question, decision: Decision) -> Figure:
    panels = figures.new_panels(2, labelled("Length", question.length_unit), "", 3.4)
    for column, (axes, name) in enumerate(zip(panels, ("Mean strength", "Deviation"), strict=True)):
        for index, (model, curve) in enumerate(decision.curves.items()):
            axes.plot(decision.curve_lengths, curve[:, column], **figures.line(index), label=model)
        rows = [(t.length, t.mean, t.sd, t.count) for t in question.evidence if t.sd is not None]
        if rows:
            length, mean, sd, count = np.array(rows, dtype=float).T
            error = sd / np.sqrt(2 * (count - 1) if column else count)
            axes.errorbar(length, (mean, sd)[column], 2 * error, **_MEASURED, label="Tests")
        axes.set(xscale="log", ylabel=labelled(name, question.unit))
    panels[1].set_ylim(bottom=0)
    _legend_below(panels[0])
    bars = "; the bars are two standard errors of a normal sample" if rows else ""
    return figures.finish(panels[0], "length", f"Strength against length{bars}")


def answer_plot(question: Question, decision: Decision) -> Figure:
    axes = figures.new_axes(labelled("Strength", question.unit), "Share broken (%)")
    _distributions(axes, decision.profiles)
    for (basis, model), marker in zip(decision.governing.items(), "Ds", strict=False):
        if model in decision.allowables:
            place = decision.allowables[model][basis].value, scores.of_probability(BASES[basis])
            label = f"{basis[0].upper()}-basis"
            axes.plot(*place, marker=marker, color=figures.INK, linestyle="none", label=label)
    _legend_below(axes)
    where = f" at {_length(question, question.length)}" if question.lengths_stated else ""
    return figures.finish(axes, "strength", f"Each model's distribution of strength{where}")


def _distributions(axes: Axes, profiles: dict[str, Profile]) -> None:
    for index, (name, profile) in enumerate(profiles.items()):
        axes.plot(profile.plotted, PLOTTED_SCORES, **figures.line(index), label=name)
    _weibull_paper(axes)


def _weibull_paper(axes: Axes) -> None:
    axes.set_xscale("log")
    axes.set_yticks(scores.of_probability(_SHARES), [given(100 * share) for share in _SHARES])


def _failures(specimens: Specimens) -> tuple[Floats, Floats]:
    """Of a large sample, every failure in the tails and a selection between them."""
    strengths = np.exp(specimens.values[~specimens.runout])
    rank = np.arange(len(strengths))
    shown = (np.minimum(rank, rank[::-1]) < 30) | (rank % (len(rank) // _MOST_POINTS + 1) == 0)
    return strengths[shown], plotting_scores(specimens)[shown]


def _legend_below(axes: Axes) -> None:
    canvas = axes.get_figure(root=True)
    assert canvas is not None
    handles, labels = axes.get_legend_handles_labels()
    columns = len(labels) if sum(len(label) + 6 for label in labels) < 90 else 3
    canvas.legend(handles, labels, loc="outside lower center", ncols=columns)


def _length(question: Question, length: float) -> str:
    return f"{given(length)} {question.length_unit}".strip() if question.lengths_stated else ""
