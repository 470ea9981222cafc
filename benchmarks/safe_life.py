"""Censored fits, against the fastest of four other libraries and in bulk."""

import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from airlife.safe_life import fit_lives
from airlife.stats.arrays import Flags, Floats
from airlife.stats.laws import LAWS
from airlife.stats.plans import Plan, fit_all
from benchmarks.harness import Measurement, peak_megabytes, seconds


def censored_lives(law: str, size: int) -> tuple[Floats, Flags]:
    """A test stopped at a fixed time, with 8% of runouts."""
    z = LAWS[law].quantile(np.random.default_rng(1).random(size))
    stop = np.quantile(z, 0.92)
    return 1e4 * np.exp(0.4 * np.minimum(z, stop)), z > stop


def peers(law: str, lives: Floats, runout: Flags) -> dict[str, Callable[[], float]]:
    """Each fits the sample and gives the scale of ln(life)."""
    import lifelines
    import surpyval
    from reliability import Fitters
    from scipy import stats

    data = stats.CensoredData.right_censored(lives, runout)
    split = {"failures": lives[~runout], "right_censored": lives[runout]}
    split |= {"show_probability_plot": False, "print_results": False}
    if law == "weibull":
        return {
            "surpyval": lambda: 1 / surpyval.Weibull.fit(lives, runout.astype(int)).params[1],
            "reliability": lambda: 1 / Fitters.Fit_Weibull_2P(**split).beta,
            "lifelines": lambda: 1 / lifelines.WeibullFitter().fit(lives, ~runout).rho_,
            "scipy": lambda: 1 / stats.weibull_min.fit(data, floc=0)[0],
        }
    return {
        "surpyval": lambda: surpyval.LogNormal.fit(lives, runout.astype(int)).params[1],
        "reliability": lambda: Fitters.Fit_Lognormal_2P(**split).sigma,
        "lifelines": lambda: lifelines.LogNormalFitter().fit(lives, ~runout).sigma_,
        "scipy": lambda: stats.lognorm.fit(data, floc=0)[0],
    }


def interval_peers(law: str, low: Floats, high: Floats) -> dict[str, Callable[[], float]]:
    import lifelines
    import surpyval
    from scipy import stats

    data, runout = stats.CensoredData.interval_censored(low, high), np.isinf(high)
    spans = {"x": np.c_[low, np.where(runout, low, high)], "c": np.where(runout, 1, 2)}
    if law == "weibull":
        return {
            "surpyval": lambda: 1 / surpyval.Weibull.fit(**spans).params[1],
            "lifelines": lambda: (
                1 / lifelines.WeibullFitter().fit_interval_censoring(low, high).rho_
            ),
            "scipy": lambda: 1 / stats.weibull_min.fit(data, floc=0)[0],
        }
    return {
        "surpyval": lambda: surpyval.LogNormal.fit(**spans).params[1],
        "lifelines": lambda: lifelines.LogNormalFitter().fit_interval_censoring(low, high).sigma_,
        "scipy": lambda: stats.lognorm.fit(data, floc=0)[0],
    }


def against_peers(law: str, size: int, target: float, inspected: bool = False) -> Measurement:
    lives, runout = censored_lives(law, size)
    ours, small = partial(fit_lives, lives, runout, distribution=law), size < 1_000
    others = peers(law, lives, runout)
    if inspected:  # every interval differs, so that none can be tallied
        before, after = np.random.default_rng(2).uniform(0, 0.3, (2, size)) * ~runout
        low, high = lives * (1 - before), lives * (1 + after)
        ours = partial(fit_lives, high, runout, distribution=law, last_clear=low)
        others = interval_peers(law, low, np.where(runout, np.inf, high))
    kind, times = "interval-censored" if inspected else "censored", {}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name, peer in others.items():
            if small and abs(peer() / ours().scale - 1) > 1e-3:
                raise RuntimeError(f"{name} and airlife disagree on the {law} fit")
            times[name] = seconds(peer, 5 if small else 1)
        if not small:  # a first call also pays for the peer's start, so time the nearest again
            for name in sorted(times, key=times.__getitem__)[:2]:
                times[name] = min(times[name], seconds(others[name], 3))
    fastest, own = min(times, key=times.__getitem__), seconds(ours, 200 if small else 4)
    return Measurement(
        f"One {kind} {law} fit of {size:,} lives, against the fastest peer",
        times[fastest] / own,
        "times faster",
        "at least",
        target,
        f"{1e3 * own:.3g} ms; {fastest} {1e3 * times[fastest]:.3g} ms",
    )


def million_fits(law: str) -> None:
    """Six articles, stopped at the fourth failure; drawing them is included."""
    samples = Plan.stopped_at(4, 6).draw(LAWS[law], 1_000_000, np.random.default_rng(1))
    fit_all(LAWS[law], samples)


def measure() -> Iterator[Measurement]:
    for law in LAWS:
        yield against_peers(law, 125, 50)
        yield against_peers(law, 100_000, 5)
        yield against_peers(law, 125, 20, inspected=True)
        yield against_peers(law, 5_000, 20, inspected=True)
        what, work = f"A million simulated {law} fits of six lives", partial(million_fits, law)
        yield Measurement(f"{what}: time", seconds(work, 1), "s", "at most", 3)
        yield Measurement(f"{what}: memory", peak_megabytes(work), "MB", "at most", 500)
