"""Seeded random studies, and what engineering sense asks of their answers."""

import math

from scipy import special, stats

from tests.kinds.example import Data
from tests.kinds.sense import Sense, Specimens, drawn, keys, times

RATE = math.log(2) / 1500
LOOK, SITES = 8000, 120
LOWER_RISK = {("failure_probability", ""): "lower", ("peak_flight_risk", ""): "lower"}


def cracking(rng):
    return {
        "kind": "structural_risk",
        "units": {"time": "flights", "length": "mm"},
        "service_life": float(rng.integers(95, 115) * 100),
        "growth": {
            "table": [[0, 1e-4], [math.log(1e6) / RATE, 100]],
            "log_rate_sd": float(rng.uniform(0.08, 0.15)),
        },
        "critical_size": 60.0,
        "detection": {"median_size": float(rng.uniform(1.5, 2.5)), "log_sd": 0.4},
        "repair": "perfect",
    }


def fitted_flaws(rng):
    settings = cracking(rng)
    rates = RATE * rng.lognormal(0, settings["growth"]["log_rate_sd"], SITES)
    sizes = rng.lognormal(math.log(0.025), 0.6, SITES) * math.e ** (rates * LOOK)
    scores = [math.log(size / settings["detection"]["median_size"]) / 0.4 for size in sizes]
    found = sizes[rng.random(SITES) < special.ndtr(scores)].round(2).tolist()
    columns = {
        "time": [float(LOOK)] * (len(found) + 1),
        "crack_length": [*found, 0.0],
        "count": [1] * len(found) + [SITES - len(found)],
    }
    settings |= {
        "flaws": {"data": "found", "distribution": "lognormal"},
        "past_inspections": [LOOK],
    }
    units = {"time": "flights", "crack_length": "mm"}
    return drawn(settings | {"locations": SITES}, found=Data("findings", columns, units))


def loaded_fleet(rng):
    settings = cracking(rng) | {
        "flaws": {"size": float(rng.uniform(0.08, 0.12))},
        "residual_strength": {"table": [[0, 300.0], [100, 100.0]]},
        "loads": {"location": float(rng.uniform(100, 130)), "scale": 8.0},
        "times": [8000.0],
        "aircraft": {"data": "tails", "years": 2},
    }
    columns = {
        "tail": ["A", "B"],
        "age": [float(rng.integers(6000, 8000)), float(rng.integers(8100, 9000))],
        "severity": rng.uniform(0.9, 1.1, 2).tolist(),
        "last_inspection": [3000.0, 8000.0],
        "usage": [600.0, 500.0],
    }
    return drawn(settings, tails=Data("aircraft", columns, {"age": "flights"}))


def planned(rng):
    limit = float(10 ** rng.uniform(-7.5, -6.5))
    flaws = {"size": float(rng.uniform(0.08, 0.12))}
    return drawn(cracking(rng) | {"flaws": flaws, "flight_risk_limit": limit})


def in_order(run):
    value, intervals = run.value, run.outcome.decision.assessment.intervals
    yield (
        "part ≤ aircraft",
        value("failure_probability", "part"),
        value("failure_probability", "aircraft"),
    )
    yield (
        "inspected ≤ uninspected",
        value("failure_probability"),
        value("failure_probability", "uninspected"),
    )
    yield "first interval ≤ life", intervals[0].failed.value, intervals[-1].failed.value


def fleet_in_order(run):
    yield from in_order(run)
    value = run.value
    yield "one year ≤ two", value("coming_risk", "year 1"), value("coming_risk")
    yield "the coming years ≤ the life", value("coming_risk"), value("failure_probability")
    for tail in ("tail A", "tail B"):
        yield "one aircraft ≤ the fleet", value("coming_risk", tail), value("coming_risk")
        yield "next flight ≤ its peak", value("flight_risk", tail), value("peak_flight_risk", tail)
        yield "its peak ≤ the fleet's", value("peak_flight_risk", tail), value("peak_flight_risk")


def finds_as_seen(run):
    """The fitted flaws must predict about as many finds as there were."""
    data, expected = run.study.datasets["found"], run.value("cracks_found", "1")
    seen = int(data["count"][data["crack_length"] > 0].sum())
    low, high = stats.poisson.interval(0.99, expected)
    return [("fewest finds", low, seen), ("most finds", seen, high)]


_POORER_POD = times("detection.median_size", 1.3)
_STATED = "every input is stated, and none is fitted to tests"

SENSES = (
    Sense(
        name="flaws from findings",
        draw=fitted_flaws,
        studies=2,
        better=LOWER_RISK,
        harsher={"more aircraft": keys(fleet_size=3), "a longer life": times("service_life", 1.05)},
        order=in_order,
        own_tests=finds_as_seen,
        # The risk lies far in the tail of the flaws, where their scatter moves it steeply.
        specimens=Specimens(
            "found",
            "crack_length",
            1.15,
            jump=2.0,
            explained_by=("unexplained_crack", "one_specimen_matters"),
        ),
    ),
    Sense(
        name="aircraft under loads",
        draw=loaded_fleet,
        studies=2,
        better=LOWER_RISK | {("coming_risk", ""): "lower"},
        harsher={
            "higher loads": times("loads.location", 1.2),
            "a poorer POD": _POORER_POD,
            "severer usage": times("tails.severity", 1.05),
        },
        order=fleet_in_order,
        own_tests=_STATED,
        specimens=_STATED,
    ),
    Sense(
        name="planned inspections",
        draw=planned,
        studies=2,
        better={("planned_time", "1"): "higher", ("planned_inspections", ""): "lower"},
        harsher={
            "a lower limit": times("flight_risk_limit", 0.3),
            "more locations": keys(locations=3),
            "larger flaws": times("flaws.size", 1.2),
        },
        order=in_order,
        own_tests=_STATED,
        specimens=_STATED,
    ),
)
