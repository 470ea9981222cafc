"""A quadrature rule of a few points that stands in for one of many."""

import numpy as np
from scipy import optimize

from airlife.stats.arrays import Floats, Integers

_MOST_SWEEPS = 4
# The weights must add up to 1 so much more closely than any other mean is matched.
_TOTAL = 30.0


def condense(
    values: Floats, weights: Floats, count: int, smallest: float
) -> tuple[Integers, Floats]:
    """At most `count` columns of `values`, with positive weights that keep the mean of each row.

    The errors, as shares of the mean plus `smallest`, have their sum of squares made small by
    forward selection, and then by exchanging one column at a time for the best other.
    """
    means = values @ weights
    scale = 1 / (means + smallest)
    matrix = np.vstack([values * scale[:, None], np.full(len(weights), _TOTAL)])
    target = np.append(means * scale, _TOTAL)
    lengths = np.linalg.norm(matrix, axis=0)
    matrix /= lengths

    def with_one_more(kept: list[int]) -> tuple[list[int], float]:
        basis = np.linalg.qr(matrix[:, kept])[0]
        rest = target - basis @ (basis.T @ target)
        products = np.vstack([rest, basis.T]) @ matrix
        novelty = np.maximum(1 - np.sum(products[1:] ** 2, axis=0), 1e-10)
        tried = [*kept, int(np.argmax(products[0] / np.sqrt(novelty)))]
        shares, error = optimize.nnls(matrix[:, tried], target, maxiter=50 * len(tried))
        return [column for column, share in zip(tried, shares, strict=True) if share > 0], error

    chosen: list[int] = []
    error = np.inf
    for _ in range(_MOST_SWEEPS):
        before = error
        for _ in range(2 * count):
            if len(chosen) < count:
                chosen, error = with_one_more(chosen)
        for column in list(chosen):
            tried, less = with_one_more([other for other in chosen if other != column])
            if less < error * (1 - 1e-6):
                chosen, error = tried, less
        if error > 0.97 * before:
            break
    shares = optimize.nnls(matrix[:, chosen], target, maxiter=50 * count)[0] / lengths[chosen]
    return np.array(chosen), shares / shares.sum()
