"""Chains of bundles: the six structures of Paramonov et al. (2011), Table 3.1 and eq. 5.1 to 5.6.

Each of the links is flawed (type Y) with one chance, and otherwise sound (type Z). The sums over
the binomial count of flawed links have closed forms, which hold for any real number of links.
"""

import numpy as np
from scipy import special

from airlife.bundle.model import scores
from airlife.stats.arrays import Floats


def chain_score(
    structure: str, flawed: Floats, sound: Floats, links: float, flaw_chance: float
) -> Floats:
    """The chain's score, from those of a flawed link and a sound one."""
    log_sound = float(special.log1p(-flaw_chance))
    if structure == "a1":
        return scores.mixture(flawed, sound, log_sound) + np.log(links)
    if structure == "a3":
        return np.logaddexp(flawed, sound)
    if structure == "b3":
        return scores.mixture(flawed, sound, links * log_sound)
    if structure == "b1":
        sound = sound + np.log(links)
    if flaw_chance == 0:
        return sound
    any_flawed = scores.mixture(flawed, np.full_like(flawed, -1e300), log_sound) + np.log(links)
    if structure == "a2":
        return np.logaddexp(any_flawed, sound)
    if flaw_chance == 1:
        return any_flawed
    # The chain holds if it has no flaw and a sound link holds, or has flaws and they all hold.
    log_flawless = links * log_sound
    log_odds = np.log(flaw_chance) - log_sound + scores.log_survival(flawed)
    log_growth = np.log(np.logaddexp(0, np.maximum(log_odds, -36))) + np.minimum(log_odds + 36, 0)
    flaws_hold = scores.log_survival(any_flawed) + scores.log_cdf(np.log(links) + log_growth)
    return scores.of_tails(
        np.logaddexp(scores.log_cdf(any_flawed), log_flawless + scores.log_cdf(sound)),
        np.logaddexp(flaws_hold, log_flawless + scores.log_survival(sound)),
    )
