"""The engineering sense that a safe life must make, on simulated tests."""

import numpy as np

from tests.kinds.example import Data
from tests.kinds.sense import Sense, Specimens, drawn, keys, tests_below, times


def _study(rng, columns, **given):
    settings = {
        "kind": "safe_life",
        "data": "tests",
        "fleet_size": int(rng.choice([1, 5, 20])),
        "failure_probability": float(rng.choice([0.02, 0.1])),
    }
    listed = {name: values.tolist() for name, values in columns.items()}
    return drawn(settings | given, tests=Data("lives", listed, {"life": "cycles"}))


def _stopped_tests(rng):
    size = rng.integers(25, 40)
    lives = 1e4 * (rng.weibull(5, size) if rng.random() < 0.5 else rng.lognormal(0, 0.25, size))
    stop = np.quantile(lives, rng.uniform(0.7, 0.9))
    return _study(rng, {"life": np.minimum(lives, stop).round(), "runout": 1 * (lives > stop)})


def _two_modes(rng):
    wear, corrosion = 1e4 * rng.weibull(8, 70), 1.6e4 * rng.weibull(2, 70)
    modes = np.where(wear < corrosion, "wear", "corrosion")
    return _study(rng, {"life": np.minimum(wear, corrosion).round(), "failure_mode": modes})


def _young_fleet(rng):
    """Few have cracked, so the safe life of one part lies beyond them."""
    age, lives = rng.choice(np.linspace(2e3, 1e4, 5), 120), 1.8e4 * rng.weibull(3, 120)
    columns = {"life": np.minimum(lives, age).round(), "runout": 1 * (lives > age)}
    return _study(rng, columns, fleet_size=1, failure_probability=0.2, distributions="weibull")


def _first_crack(example):
    lives = example.datasets["tests"].columns
    return int(np.argmin(np.where(lives["runout"], np.inf, lives["life"])))


def _order(run):
    found = {(f.quantity, f.case): f.value for f in run.findings}
    for law in run.study.settings.distributions:
        yield f"{law}: bound, plug-in", found["safe_life", law], found["plug_in_life", law]
        if found["retained", law]:
            yield f"answer, {law}", found["safe_life", ""], found["safe_life", law]
    for (quantity, mode), life in found.items():
        if quantity == "mode_safe_life" and found["modes_differ", ""]:
            yield f"all modes, {mode} alone", found["safe_life", ""], life


def _own_tests(run):
    settings, life = run.study.settings, run.value("safe_life")
    data = run.study.datasets["tests"]
    lives = np.sort(np.where(data["runout"], np.inf, data["life"]))
    share = 1 - (1 - settings.failure_probability) ** (1 / settings.fleet_size)
    yield tests_below("the safe life", life, lives, share)
    # With no law, a fleet fails before the shortest of n tests with the chance m / (n + m).
    if settings.fleet_size / (len(lives) + settings.fleet_size) <= settings.failure_probability:
        yield "half the shortest test, the safe life", lives[0] / 2, life


SENSES = [
    Sense(
        name=name,
        draw=draw,
        studies=2,
        better={("safe_life", ""): "higher"},
        harsher={
            "more aircraft": keys(fleet_size=lambda size: 3 * size),
            "a lower risk": times("failure_probability", 0.3),
        },
        order=_order,
        own_tests=_own_tests,
        specimens=specimens,
    )
    for name, draw, specimens in (
        # A tail that is set by some twenty failures moves this much with the weakest of them.
        ("stopped tests", _stopped_tests, Specimens("tests", "life", 0.7, 1.5)),
        # Corrosion has more than twice their scatter, and so moves it further.
        ("two modes", _two_modes, Specimens("tests", "life", 0.7, 2.0)),
        # Beyond the cracks, an earlier one rightly flattens the law and so lengthens the life.
        (
            "a young fleet",
            _young_fleet,
            Specimens("tests", "life", 0.7, 1.25, 0.05, ("one_specimen_matters",), _first_crack),
        ),
    )
]
