"""What the tests at one length say of longer specimens, with no model of the size effect."""

import numpy as np
from scipy import special

from airlife.stats.arrays import Floats
from airlife.stats.handbook.bounds import BELOW, Allowables
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.laws import LAWS

# The tests contradict a bound if as many would lie below the true quantile this seldom.
_CONTRADICTION_LEVEL = 0.01


def most_permitted(coupons: Coupons, samples: int) -> Floats:
    """The highest A- and B-basis that these tests do not contradict, as one of so many samples."""
    chances = special.bdtrc(np.arange(coupons.size + 1)[:, None], coupons.size, BELOW)
    allowed = np.sum(chances > _CONTRADICTION_LEVEL / samples, axis=0)
    failures = np.sort(coupons.strengths[~coupons.runout])
    return np.r_[failures, np.full(coupons.size + 1, np.inf)][allowed]


def weakest_link(allowables: Allowables, ratio: float) -> float:
    """The factor on a sample's allowables, for a chain of `ratio` such specimens in series.

    The chain has `ratio` times their hazard. So both values slide down the line that joins them on
    Weibull paper, whose slope holds the error of the sample's scatter.
    """
    a, b = allowables.values
    if not 0 < a < b:
        return float(a > 0 or ratio <= 1)
    low, high = LAWS["weibull"].quantile(BELOW)
    return float((a / b) ** (np.log(ratio) / (high - low)))
