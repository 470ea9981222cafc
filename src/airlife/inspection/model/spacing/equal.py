"""Equal intervals, and the rounding of times."""

import numpy as np

from airlife.inspection.model.service import Service
from airlife.stats.arrays import Floats

# Times found by a search keep this many digits, and their stated risk is that of those digits.
TIME_DIGITS = 6


def equal_intervals(service: Service, count: int, first: float | None = None) -> Floats:
    """`count` inspections; the life after the `first` is shared equally if that is given."""
    if first is None or count == 0:
        return np.linspace(service.age, service.life, count + 2)[1:-1]
    return np.linspace(first, service.life, count + 1)[:-1]


def rounded_down(times: Floats, service: Service, check_interval: float | None) -> Floats:
    """Inspections that fall on one check merge, and those before the first check are lost."""
    if check_interval:
        times = np.floor(times / check_interval * (1 + 1e-12)) * check_interval
    return np.unique(times[(times > service.age) & (times < service.life)])


def rounded_without_gaps(times: Floats, service: Service, check_interval: float | None) -> Floats:
    """Round so that no ratio of neighbouring times grows.

    The best times lie just one window apart, so that plain rounding would let cracks through.
    """
    rounded, stretch = [], 1.0
    for time in times[::-1]:
        unit = check_interval or 10.0 ** (np.floor(np.log10(time)) + 1 - TIME_DIGITS)
        rounded.append(float(f"{np.ceil(time * stretch / unit) * unit:.12g}"))
        stretch = rounded[-1] / time
    return rounded_down(np.array(rounded), service, None)
