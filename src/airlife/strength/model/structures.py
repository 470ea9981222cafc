"""The structures beyond those of `mechanics.chains`: Paramonov et al. (2011), Table 3.2.

Each takes a chain and returns the log survival of the specimen.
"""

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy import special

from airlife.mechanics import chains
from airlife.mechanics.chains import Chain, a1, ac, b3, mix
from airlife.stats.arrays import Floats


def weakest_link(chain: Chain) -> Floats:
    """Every link is weak (eq. 3.3)."""
    return chain.links * chain.weak


def a3_under_load(chain: Chain) -> Floats:
    """As `a3`, but the defective link is there only once a defect has started."""
    return chain.sound + mix(chain.defects.none, np.zeros(()), chain.weak)


def bc(chain: Chain) -> Floats:
    """One defective link."""
    return chain.weak


def ma(chain: Chain) -> Floats:
    """`a1`, where a sound link must gain a defect and then fail: eq. 3.11 as the step vanishes."""
    return a1(replace(chain, sound=_onset_then_failure(-chain.weak, np.ones(()))))


def mb(chain: Chain) -> Floats:
    """`b3`, where a sound specimen must gain a defect in any link and then fail."""
    return b3(replace(chain, sound=_onset_then_failure(-chain.weak, chain.links)))


def _onset_then_failure(hazard: Floats, sites: Floats) -> Floats:
    """The log survival of the sum of two exponential waits in `hazard`, of rates `sites` and 1."""
    onset = sites * hazard
    slow, fast = np.minimum(onset, hazard), np.maximum(onset, hazard)
    exact = np.log1p(slow * special.exprel(slow - fast)) - slow
    if (small := fast < 1e-3).any():  # the two terms cancel, so take the series of the c.d.f.
        total, product = onset + hazard, onset * hazard
        failed = product / 2 * (1 - total / 3 + (total**2 - product) / 12)
        return np.where(small, np.log1p(-failed), exact)
    return exact


STRUCTURES: dict[str, Callable[[Chain], Floats]] = {
    "lw": weakest_link,
    "pw": weakest_link,
    **chains.STRUCTURES,
    **{form.__name__: form for form in (ac, bc, ma, mb)},
}
