"""Probability paper, on which a law is a straight line: `Paper` for any, and Weibull's own."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib import ticker
from matplotlib.axes import Axes
from numpy.typing import ArrayLike

from airlife.content import figures
from airlife.stats.arrays import Floats, Integers
from airlife.stats.laws import Law

_PERCENTS = np.array([0.001, 0.01, 0.1, 1, 10, 50, 90, 99])
_MOST_POINTS, _TAIL_POINTS = 300, 30
# The width of a page in characters of the legend, and that of an entry's line and spacing.
_LEGEND_WIDTH, _HANDLE_WIDTH = 90, 6
# The shares that an axis may label, the most wanted first, and the least gap as a share of it.
_TICKS = (0.5, 0.1, 0.9, 0.01, 0.99, *(10.0**-n for n in range(3, 31)), 0.999, 0.9999)
_TICKS += (0.05, 0.3, 0.7, 0.2, 0.02, 0.95, 0.8, 0.005, 0.002, 0.0005, 0.0002)
_TICK_GAP = 0.065


class Paper:
    """Turns `axes` into the probability paper of `law`, with its y axis labelled in percent.

    Methods take probabilities as shares of 1, and further keywords for Matplotlib. With `log_x`
    false the x axis is linear, as normal strengths need.
    """

    def __init__(self, axes: Axes, law: Law, log_x: bool = True) -> None:
        self.axes, self.law = axes, law
        if log_x:
            axes.set_xscale("log")
        axes.yaxis.set_major_locator(_PercentLocator(self.ordinate(_TICKS)))
        axes.yaxis.set_major_formatter(ticker.FuncFormatter(self._percent))

    def ordinate(self, probability: ArrayLike) -> Floats:
        """The law's z, at which a probability is plotted."""
        return self.law.quantile(np.clip(np.asarray(probability, dtype=float), 1e-300, 1 - 2**-53))

    def points(self, x: ArrayLike, probability: ArrayLike, index: int = 0, **style: Any) -> None:
        self.axes.plot(x, self.ordinate(probability), **figures.points(index) | style)

    def curve(self, x: ArrayLike, probability: ArrayLike, index: int = 0, **style: Any) -> None:
        self.axes.plot(x, self.ordinate(probability), **figures.line(index) | style)

    def band(
        self, low: ArrayLike, high: ArrayLike, probability: ArrayLike, index: int = 0, **style: Any
    ) -> None:
        """Shade between the lower and the upper limit of x at each probability."""
        shade = {"color": figures.line(index)["color"], "alpha": 0.15, "linewidth": 0}
        self.axes.fill_betweenx(self.ordinate(probability), low, high, **shade | style)

    def runouts(self, x: ArrayLike, index: int = 0, **style: Any) -> None:
        """Open arrowheads along the top edge, since a runout has an x but no probability."""
        ages = np.unique(x)
        if ages.size:
            ages = ages[thinned(len(ages))]
            edge = self.axes.get_xaxis_transform()
            mark = {"marker": ">", "fillstyle": "none", "label": "Runouts", "transform": edge}
            self.axes.plot(ages, np.full(len(ages), 0.975), **figures.points(index) | mark | style)

    def mark(self, x: float, label: str, **style: Any) -> None:
        """A vertical line at a safe life or an allowable."""
        plain: dict[str, Any] = {"color": figures.INK, "linewidth": 1.0}
        self.axes.axvline(x, label=label, **plain | style)

    def limits(self, lowest: float, highest: float) -> None:
        """Show these probabilities, with room above for the runouts."""
        low, high = self.ordinate([lowest, highest])
        self.axes.set_ylim(low - 0.03 * (high - low), high + 0.07 * (high - low))

    def _percent(self, z: float, _: int | None) -> str:
        return f"{100 * float(np.exp(self.law.log_cdf(np.array(z)))):.6g}".replace("e-0", "e-")


class _PercentLocator(ticker.Locator):
    """As many of the `wanted` ordinates as the limits have room for."""

    def __init__(self, wanted: Floats) -> None:
        self.wanted = wanted

    def __call__(self) -> Sequence[float]:
        assert self.axis is not None
        return self.tick_values(*sorted(self.axis.get_view_interval()))

    def tick_values(self, vmin: float, vmax: float) -> Sequence[float]:
        ticks: list[float] = []
        for z in self.wanted[(self.wanted >= vmin) & (self.wanted <= vmax)]:
            if all(abs(z - tick) >= _TICK_GAP * (vmax - vmin) for tick in ticks):
                ticks.append(float(z))
        return sorted(ticks)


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
