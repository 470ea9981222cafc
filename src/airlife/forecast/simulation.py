"""Plain simulation of the survivors' future. It uses none of the solver's formulas for a count."""

import numpy as np

from airlife.stats.arrays import Floats, Integers
from airlife.stats.censored import Fit
from airlife.stats.laws import Law


def future_cracks(
    law: Law, truth: Fit, span: Floats, count: Floats, rng: np.random.Generator
) -> Integers:
    """The cracks in each column of `count`, whose rows of parts fly between the ages of `span`."""
    ages = np.log(np.maximum(span, 1e-300))
    start, end = law.log_survival((ages - truth.location) / truth.scale)
    survives = np.where(start > -1e50, np.exp(np.minimum(end - start, 0)), span[1] == span[0])
    parts = count.astype(np.int64)
    return np.sum(parts - rng.binomial(parts, survives), axis=0)
