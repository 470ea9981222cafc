"""Weibull probability paper, on which a Weibull distribution is a straight line."""

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from airlife.stats.arrays import Floats, Integers

_PERCENTS = np.array([0.001, 0.01, 0.1, 1, 10, 50, 90, 99])
_MOST_POINTS, _TAIL_POINTS = 300, 30
# The width of a page in characters of the legend, and that of an entry's line and spacing.
_LEGEND_WIDTH, _HANDLE_WIDTH = 90, 6


def ordinate(probability: ArrayLike) -> Floats:
    """ln(−ln(1 − probability)), at which a probability of failure is plotted."""
    return np.log(-np.log1p(-np.asarray(probability, dtype=float)))


def probability_at(ordinates: ArrayLike) -> Floats:
    """The inverse of `ordinate`."""
    return -np.expm1(-np.exp(np.asarray(ordinates, dtype=float)))


def weibull_paper(axes: Axes) -> None:
    """Make x logarithmic, and label y, which holds ordinates, in percent. No limit changes."""
    axes.set_xscale("log")
    axes.yaxis.set_major_locator(ticker.FixedLocator(ordinate(_PERCENTS / 100).tolist()))
    axes.yaxis.set_major_formatter(ticker.FixedFormatter([f"{tick:g}" for tick in _PERCENTS]))


def thinned(count: int) -> Integers:
    """Which of `count` sorted points to draw: both tails whole, and of the rest a selection."""
    rank = np.arange(count)
    if count <= _MOST_POINTS:
        return rank
    from_end = np.minimum(rank, rank[::-1])
    # The paper stretches the tails, so the points are evenly spaced in the logarithm of the rank.
    spaced = np.geomspace(_TAIL_POINTS, count // 2, _MOST_POINTS // 2 - _TAIL_POINTS).round()
    return rank[(from_end < _TAIL_POINTS) | np.isin(from_end, spaced)]


def legend_below(axes: Axes) -> None:
    """One legend under the whole figure, with each label of all its panels once."""
    canvas = axes.get_figure(root=True)
    assert canvas is not None
    entries = {
        label: handle
        for panel in canvas.axes
        for handle, label in zip(*panel.get_legend_handles_labels(), strict=True)
    }
    widths = [len(label) + _HANDLE_WIDTH for label in entries]
    fitting = len(widths) if sum(widths) < _LEGEND_WIDTH else max(_LEGEND_WIDTH // max(widths), 1)
    rows = -(-len(entries) // fitting)
    columns = -(-len(entries) // rows)
    canvas.legend(entries.values(), entries, loc="outside lower center", ncols=columns)
