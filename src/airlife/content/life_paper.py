"""A fitted life law on its probability paper."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes

from airlife.content.numbers import given
from airlife.content.paper import Paper, thinned
from airlife.stats.arrays import Floats
from airlife.stats.censored import Fit, Sample
from airlife.stats.laws import Law
from airlife.stats.life_plot import Band

# The band may leave the picture once it lies this far, in ln(life), beyond all else that is drawn.
_MARGIN = 1.0
# Matplotlib overflows on an axis that is wider than the first, or reaches beyond the second.
_WIDEST, _FARTHEST = 60.0, 600.0


def draw_lives(
    axes: Axes,
    sample: Sample,
    law: Law,
    fit: Fit,
    points: tuple[Floats, Floats],
    band: Band,
    mark: tuple[float, str] | None = None,
    lowest_share: float = 1.0,
) -> list[dict[str, Any]]:
    """Draw the `points` (ln life, share failed), the fit, its band and a `mark` at some ln(life).

    The axis reaches down to `lowest_share` at least. Returns each series that is drawn.
    """
    sheet, series = Paper(axes, law), []
    axes.set_autoscale_on(False)

    def lives(name: str, logs: Floats, shares: Floats | None = None) -> Floats:
        values = np.exp(np.clip(logs, -_FARTHEST, _FARTHEST))
        series.append({"series": name, "life": values, "probability": shares})
        return values

    ages, shares = (part[thinned(len(points[0]))] for part in points)
    last = float(np.exp(law.log_cdf(np.array((sample.values.max() - fit.location) / fit.scale))))
    lowest = max(min(lowest_share, shares.min(initial=0.1) / 2), band.shares[0])
    highest = min((3 * max(shares.max(initial=0), last)), 1 - (1 - shares.max(initial=0.9)) / 2)
    highest = min(max(highest, 10 * min(lowest, 0.09)), band.shares[-1])
    fitted = fit.location + fit.scale * law.quantile(band.shares)
    limits = (
        lives("lower limit", band.low, band.shares),
        lives("upper limit", band.high, band.shares),
    )
    sheet.band(*limits, band.shares, 1, label=f"{given(100 * band.confidence)}% band")
    line = lives("fitted line", fitted, band.shares)
    sheet.curve(line, band.shares, 1, label="Fit", linestyle="-")
    label = "Cracks found" if (sample.reached < sample.values).any() else "Failures"
    sheet.points(lives("failures", ages, shares), shares, label=label)
    if sample.runout.any():
        runouts = np.unique(sample.values[sample.runout])
        sheet.runouts(lives("runouts", runouts[thinned(len(runouts))]))

    ends = fit.location + fit.scale * sheet.ordinate([lowest, highest])
    drawn = [*ends, *ages, sample.values.max()]
    if mark:
        sheet.mark(lives("mark", np.array(mark[:1]))[0], mark[1])
        drawn.append(mark[0])
    low = np.clip(np.interp(lowest, band.shares, band.low), min(drawn) - _MARGIN, min(drawn))
    low = max(low, max(drawn) - _WIDEST)
    high = np.clip(np.interp(highest, band.shares, band.high), max(drawn), max(drawn) + _MARGIN / 2)
    margin = 0.04 * (high - low)
    axes.set_xlim(*np.exp(np.clip([low - margin, high + margin], -_FARTHEST, _FARTHEST)))
    sheet.limits(lowest, highest)
    return series
