"""Where the failures of a sample with runouts stand: their ranks, and the share failed."""

import numpy as np

from airlife.stats.arrays import Flags, Floats, Integers


def mean_ranks(runout: Flags, count: Floats | None = None, which: Integers | None = None) -> Floats:
    """The rank that each failure of a sorted sample would have, on average, had all failed.

    Johnson's (1964) adjusted ranks: a runout is equally likely to fall in any later gap. A row
    stands for `count` units, and `which` picks failures by their number, from 0.
    """
    count = np.ones(len(runout)) if count is None else count
    failures = count * ~runout
    which = np.arange(int(failures.sum())) if which is None else which
    row = np.searchsorted(np.cumsum(failures), which, side="right")
    if not runout[: row.max(initial=0)].any():  # whole ranks, kept exact
        return which.astype(float) + 1
    on_test = np.cumsum(count[::-1])[::-1]
    # Each failure multiplies 1 − rank / (size + 1) by (on test) / (on test + 1).
    log_share = np.log1p(-failures / (on_test + 1))
    within = which + 1 - (np.cumsum(failures) - failures)[row]
    log_left = (np.cumsum(log_share) - log_share)[row] + np.log1p(-within / (on_test[row] + 1))
    return -np.expm1(log_left) * (count.sum() + 1)


def median_ranks(ranks: Floats, size: Floats | float) -> Floats:
    """The plotting position of each rank in a sample of `size`, by Benard's approximation."""
    return (ranks - 0.3) / (size + 0.4)


def kaplan_meier(values: Floats, runout: Flags) -> tuple[Floats, Floats, Floats]:
    """The failures in order, and the share that has failed just before and just after each."""
    order = np.lexsort((runout, values))
    failed = ~runout[order]
    after = 1 - np.cumprod(1 - failed / np.arange(len(values), 0, -1), dtype=np.float64)[failed]
    return values[order][failed], np.append(0, after)[:-1], after
