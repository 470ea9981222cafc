"""From the risk of one part to that of many independent ones."""

import numpy as np

from airlife.stats.estimate import Estimate


def any_of(chance: float, count: float) -> float:
    """The chance of at least one of `count` independent events."""
    return 1.0 if chance >= 1 else float(-np.expm1(count * np.log1p(-chance)))


def any_of_estimate(chance: Estimate, count: int) -> Estimate:
    """`any_of`, with the numerical error carried through on the side of higher risk."""
    value = any_of(chance.value, count)
    return Estimate(value, any_of(chance.value + chance.error, count) - value)
