"""How often a forecast's limits are passed: python -m benchmarks.forecast_coverage [TRIALS].

This is the independent check, with more trials, on simulated fleets whose lives are Weibull.
"""

import sys
from collections.abc import Iterator

import numpy as np

from airlife.forecast.check import limits_missed
from airlife.stats.censored import Fit
from airlife.stats.laws import LAWS, Distribution
from airlife.stats.watch import Watch
from benchmarks.safe_life_records_coverage import watch

TAIL = 0.05
AGES = np.linspace(0.2, 1, 5)
# The watch, the true shape and characteristic life, and the horizon.
FLEETS: dict[str, tuple[Watch, float, float, float]] = {
    "1,700 at five ages, 6 exact lives": (watch(340, AGES, 0), 2, 11.2, 0.3),
    "The same, with 30 lives": (watch(340, AGES, 0), 2, 5, 0.3),
    "20,000 at three looks, 8 cracks; far ahead": (watch(20_000, np.ones(1), 1 / 3), 2.5, 22, 2.3),
    "40 at five ages, looks every 0.2; 8 cracks": (watch(8, AGES, 0.2), 4, 1, 0.2),
    "300 with one look each; 80 cracks": (watch(60, AGES, np.inf), 2, 1.15, 0.2),
    "200 entering late; 30 exact lives": (watch(40, AGES + 0.3, 0, AGES), 3, 1.5, 0.2),
}


def rows(trials: int) -> Iterator[list[str]]:
    law, rng = LAWS["weibull"], np.random.default_rng(1)
    for title, (watched, shape, life, horizon) in FLEETS.items():
        truth, cells = Fit(np.log(life), 1 / shape, 0.0), []
        for model in (Distribution(law), Distribution(law, law.sd / shape)):
            *missed, flown = limits_missed(model, truth, watched, horizon, TAIL, trials, rng)
            cells += [f"{each / flown:.3f}" for each in missed]
        yield [title, *cells]


if __name__ == "__main__":
    for row in rows(int(sys.argv[1]) if len(sys.argv) > 1 else 8_000):
        print(f"| {' | '.join(row)} |", flush=True)
