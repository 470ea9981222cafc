"""A fit of 1,000 trials with its bound."""

from collections.abc import Iterator
from functools import partial
from importlib.util import find_spec

import numpy as np

from airlife.detection import fit_hit_miss, fit_signal
from benchmarks.harness import Measurement, seconds

SIZE = np.geomspace(0.5, 8, 1000)
SCORE = np.log(SIZE / 2) / 0.5 + np.random.default_rng(1).normal(size=len(SIZE))
HIT = (SCORE > 0).astype(float)


def measure() -> Iterator[Measurement]:
    signals = partial(fit_signal, SIZE, 100 * np.exp(SCORE / 2), 100, noise_floor=30)
    works = {
        "Four POD curves of 1,000 hits and misses, with bounds": partial(fit_hit_miss, SIZE, HIT),
        "Four POD curves of 1,000 censored signals, with bounds": signals,
    }
    for what, work in works.items():
        yield Measurement(what, seconds(work), "s", "at most", 0.2)
    if find_spec("surpyval"):
        from surpyval import LogNormal

        # Probit on log size is a lognormal law of which every value is censored, left or right.
        ours = seconds(partial(fit_hit_miss, SIZE, HIT, model="probit_log"))
        peer = seconds(partial(LogNormal.fit, x=SIZE, c=(1 - 2 * HIT).astype(int)))
        what = "One probit fit with its bound, against SurPyval's fit with none"
        yield Measurement(what, ours / peer, "times", "at most", 1, f"{ours:.4f} s, {peer:.4f} s")
