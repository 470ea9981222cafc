"""The figures of a `detection` study."""

from collections.abc import Mapping

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes

from airlife.content.blocks import Figure
from airlife.content.figures import GREY, INK, finish, line, new_axes, points
from airlife.content.numbers import labelled
from airlife.core.numbers import Numbers
from airlife.detection.model.candidates import POD, Band, Candidate
from airlife.detection.model.diagnostics import size_classes
from airlife.detection.report.wording import model_label, size_text
from airlife.mechanics.detection import Pod
from airlife.mechanics.detection_trials import DetectionTrials
from airlife.stats.arrays import Floats

_MOST_IN_LEGEND = 8


def curve(trials: DetectionTrials, name: str, answer: Candidate, band: Band, unit: str) -> Figure:
    pod = answer.fit.curve
    axes, sizes = _pod_axes(trials, pod.log_size, unit, answer.a90_95)
    chances, classes = pod.chance(sizes), size_classes(trials, pod)
    lower, upper = (np.clip(side, sizes[0], sizes[-1]) for side in (band.lower, band.upper))
    colour = line(0)["color"]
    axes.fill_betweenx(
        band.chance, lower, upper, color=colour, alpha=0.15, linewidth=0, label="Confidence band"
    )
    axes.plot(sizes, chances, label=model_label(name).capitalize(), **line(0))
    looks = np.unique(np.column_stack([trials.size, trials.found]), axis=0)
    marks = 1.06 * looks[:, 1] - 0.03
    axes.plot(looks[:, 0], marks, "|", color=INK, alpha=0.6, label="Hits and misses")
    axes.plot(classes.middle, classes.found, label="Share found", **points(1))
    axes.axhline(POD, color=GREY, linewidth=0.8)
    if answer.a90_95 <= sizes[-1]:
        label = f"a90/95 = {size_text(answer.a90_95, True)} {unit}".strip()
        axes.plot([answer.a90_95] * 2, [0, POD], "--", color=INK, linewidth=1, label=label)
    late, clear_of_marks = pod.chance(sizes[70]) < 0.5, (0, 0.07, 1, 0.78)
    axes.legend(loc="upper left" if late else "lower right", bbox_to_anchor=clear_of_marks)
    units = dict.fromkeys(("size", "lower", "upper"), unit)
    return finish(
        axes,
        "detection_curve",
        "The probability of detection against flaw size. Hits are marked above the curve and "
        "misses below. The band's right edge passes 90% at a90/95.",
        Numbers.of("curve", units, size=sizes, pod=chances),
        Numbers.of("band", units, pod=band.chance, lower=band.lower, upper=band.upper),
        Numbers.of("looks", units, size=trials.size, hit=trials.found),
        Numbers.of("shares", units, size=classes.middle, found=classes.found),
    )


def curves(
    trials: DetectionTrials, pods: Mapping[str, Pod], name: str, caption: str, unit: str
) -> Figure:
    axes, sizes = _pod_axes(trials, any(pod.log_size for pod in pods.values()), unit)
    series = [{"label": label, "size": sizes, "pod": p.chance(sizes)} for label, p in pods.items()]
    for index, pod in enumerate(pods.values()):
        axes.plot(sizes, pod.chance(sizes), **line(index))
    if len(pods) <= _MOST_IN_LEGEND:
        axes.legend(axes.lines, list(pods), loc="lower right")
    return finish(axes, name, caption, Numbers.of_series(name, series, {"size": unit}))


def signals(trials: DetectionTrials, answer: Candidate, unit: str, signal_unit: str) -> Figure:
    limits, model = trials.limits, answer.fit.model
    assert limits is not None
    axes = new_axes(labelled("Flaw size", unit), f"Signal ({signal_unit})".removesuffix(" ()"))
    space = np.geomspace if model.log_size else np.linspace
    sizes = space(trials.size.min(), trials.size.max(), 50)
    intercept, slope = answer.line(limits)
    middle = intercept + slope * (np.log(sizes) if model.log_size else sizes)
    levels = middle + 1.2816 * answer.fit.signal_sd * np.array([[-1], [0], [1]])
    low, median, high = np.exp(levels) if model.log_signal else levels
    faint, full = trials.response <= limits.floor, trials.response >= limits.saturation
    for chosen, marker, label in (
        (~faint & ~full, "o", "Readings"),
        (faint, "v", "At the noise floor"),
        (full, "^", "Saturated"),
    ):
        if chosen.any():
            style = points(0) | {"marker": marker, "fillstyle": "full" if marker == "o" else "none"}
            axes.plot(trials.size[chosen], trials.response[chosen], label=label, **style)
    axes.axhline(limits.threshold, color=INK, linewidth=1, linestyle="--", label="Threshold")
    axes.set(xscale="log" if model.log_size else "linear")
    axes.set(yscale="log" if model.log_signal else "linear")
    axes.set_ylim(axes.get_ylim())
    colour = line(1)["color"]
    axes.plot(sizes, median, color=colour, label="Fitted line")
    axes.fill_between(sizes, low, high, color=colour, alpha=0.15, linewidth=0, label="Middle 80%")
    axes.legend(loc="upper left")
    units = {"size": unit} | dict.fromkeys(("signal", "low", "median", "high"), signal_unit)
    return finish(
        axes,
        "signals",
        "The signal against flaw size. The band's lower edge crosses the threshold at a90.",
        Numbers.of("signals", units, size=trials.size, signal=trials.response),
        Numbers.of("signal_line", units, size=sizes, low=low, median=median, high=high),
    )


def _pod_axes(
    trials: DetectionTrials, log_size: bool, unit: str, bound: float = 0.0
) -> tuple[Axes, Floats]:
    """The axes span the flaws, and a bound up to three times beyond them."""
    axes = new_axes(labelled("Flaw size", unit), "Probability of detection")
    largest = trials.size.max()
    high = 1.08 * (max(largest, bound) if bound < 3 * largest else largest)
    sizes = (
        np.geomspace(trials.size.min() / 1.08, high, 200) if log_size else np.linspace(0, high, 200)
    )
    axes.set(xscale="log" if log_size else "linear", xlim=(sizes[0], high), ylim=(-0.07, 1.07))
    axes.yaxis.set_major_formatter(ticker.PercentFormatter(1))
    return axes, sizes
