"""Engineering sense of a forecast, on simulated fleets with Weibull lives."""

import numpy as np
from scipy import stats

from tests.kinds.example import Data
from tests.kinds.sense import Sense, Specimens, drawn, keys, times


def draw(rng):
    size, shape = rng.integers(40, 90), rng.uniform(2, 5)
    age, life = rng.uniform(5_000, 24_000, size), 22_000 * rng.weibull(shape, size)
    runout, flying = life > age, int(np.sum(life > age))
    lives = {"life": np.minimum(age, life).round().tolist(), "runout": runout.astype(int).tolist()}
    fleet = {
        "tail": [f"T{index}" for index in range(flying)],
        "age": age[runout].round().tolist(),
        "severity": rng.uniform(0.8, 1.2, flying).tolist(),
        "usage": rng.uniform(500, 1500, flying).tolist(),
        "last_inspection": (age[runout] * rng.uniform(0.8, 1, flying)).round().tolist(),
    }
    settings = {"kind": "forecast", "data": "lives", "aircraft": "fleet", "service_life": 26_000}
    return drawn(
        settings | {"horizon": rng.uniform(1, 5)},
        lives=Data("lives", lives, {"life": "flights"}),
        fleet=Data("aircraft", fleet, {"age": "flights"}),
    )


def order(run):
    low, high, expected = map(run.value, ("cracks_low", "cracks_high", "expected_cracks"))
    yield "the limits allow for the fit", low, run.value("plug_in_low")
    yield "the limits allow for the fit", run.value("plug_in_high"), high
    yield "low limit", low, expected
    yield "high limit", expected, high
    yield "no more cracks than survivors", high, run.value("survivors")
    curve = run.outcome.decision.curve
    for name in ("expected", "low", "high"):
        yield f"{name} rises with time", 0, np.diff(getattr(curve, name)).min()


def own_tests(run):
    count, seen = stats.poisson(run.value("expected_so_far")), run.value("cracks_seen")
    yield "the fit expects the cracks seen", count.ppf(0.05), seen
    yield "the fit expects the cracks seen", seen, count.ppf(0.95)


def first_crack(example):
    lives = example.datasets["lives"].columns
    return int(np.argmin(np.where(lives["runout"], np.inf, lives["life"])))


SENSES = [
    Sense(
        name=name,
        draw=drawing,
        studies=2,
        better={("expected_cracks", ""): "lower", ("cracks_high", ""): "lower"},
        harsher={
            "a longer horizon": times("horizon", 1.2),
            "a higher severity": times("fleet.severity", 1.1),
            "more usage": times("fleet.usage", 1.2),
            "older inspections": times("fleet.last_inspection", 0.8),
            "later retirement": keys(service_life=None),
        },
        order=order,
        own_tests=own_tests,
        specimens=Specimens("lives", "life", worse=0.7, weakest=first_crack, **leave),
    )
    for name, drawing, leave in (
        # An earlier crack rightly flattens a fitted scatter, and only that can lower the count.
        ("a fleet", draw, {"slack": 0.048, "explained_by": ("one_specimen_matters",)}),
        ("a known scatter", lambda rng: keys(known_scatter=0.4)(draw(rng)), {}),
    )
]
