"""The engineering sense of `fatigue`, on simulated lives."""

from itertools import pairwise

import numpy as np
from scipy import stats

from tests.kinds.example import Data
from tests.kinds.sense import Sense, Specimens, drawn, keys, tests_below, times

UNITS = {"stress": "MPa", "life": "cycles"}
LEVELS = np.array([240.0, 290, 350])


def lives(rng, stress):
    """About a line, with the slope, the scatter and its law drawn too."""
    scores = (
        rng.normal(size=len(stress)) if rng.random() < 0.5 else -rng.gumbel(0, 0.8, len(stress))
    )
    return (
        1e6 * (250 / stress) ** rng.uniform(5, 10) * np.exp(rng.uniform(0.2, 0.4) * scores)
    ).round()


def one_ratio(rng):
    stress = np.repeat(LEVELS, rng.integers(7, 11))
    settings = {"kind": "fatigue", "data": "lives", "models": ["basquin"], "stresses": [290.0]}
    settings |= {"fatigue_limit_at": [1e6], "fleet_size": int(rng.choice([1, 10]))}
    settings |= {"failure_probability": 0.05, "confidence": float(rng.choice([0.9, 0.95]))}
    columns = {"stress": stress.tolist(), "life": lives(rng, stress).tolist()}
    return drawn(settings, lives=Data("fatigue", columns, UNITS))


def default_models(rng):
    """Short chains keep it quick."""
    example = one_ratio(rng)
    return keys(models=None, max_states=8, fleet_size=1, fatigue_limit_at=[])(example)


def spectrum(rng):
    """A stated curve with a fatigue limit, under counted cycles on both sides of it."""
    curve = {"stress": 150.0, "life": 2e6, "slopes": [int(rng.integers(4, 9))], "breaks": [2e6]}
    curve |= {"sd_log10_life": rng.uniform(0.1, 0.3), "measure": "amplitude", "stress_ratio": -1}
    rule = str(rng.choice(["goodman", "gerber", "smith_watson_topper"]))
    settings = {"kind": "fatigue", "units": {"stress": "MPa"}, "curve": curve, "mean_stress": rule}
    settings |= {"static_strengths": "static", "fatigue_limit_at": []}
    settings["programmes"] = {"p": {"spectrum": "loads", "flights": 1.0, "stress_factor": 1.0}}
    loads = {
        "stress_amplitude": np.geomspace(250, 60, 5).tolist(),
        "mean_stress": rng.uniform(50, 150, 5).tolist(),
        "count": np.geomspace(1, 1000, 5).tolist(),
    }
    units = dict.fromkeys(("stress_amplitude", "mean_stress"), "MPa")
    static = Data("strengths", {"strength": rng.normal(600, 30, 8).tolist()}, {"strength": "MPa"})
    return drawn(settings, loads=Data("counted_cycles", loads, units), static=static)


def order(run):
    """Every bound, quantile and median, and the lives at rising stresses."""
    values = {(f.quantity, f.case): f.value for f in run.findings}
    for (quantity, case), value in values.items():
        for lesser, greater in (("_bound", "_quantile"), ("_quantile", "_median")):
            if other := quantity.endswith(lesser) and (quantity.replace(lesser, greater), case):
                yield f"{quantity} {case}", value, values.get(other, value)
    decision = run.outcome.decision
    lowest = [decision.life_at(stress)[1].lowest for stress in decision.curves]
    for longer, shorter in pairwise(lowest):
        yield "life at a higher stress", shorter, longer
    for below in decision.below_limit.values():
        life = {rule: spread.quantile for rule, spread in below.lives.items()}
        yield "the unbroken line", life["unbroken"], life["haibach"]
        yield "Haibach's rule", life["haibach"], life["no_damage"]


def own_tests(run):
    """The tests at the answer's stress alone give a lognormal tolerance bound."""
    tests, decision = run.outcome.estimates.tests, run.outcome.decision
    yield tests_below(
        "the bound", 1, tests.life / decision.bound_curve(tests.stress), decision.probability
    )
    logs, share = np.log(tests.life[tests.stress == 290]), decision.probability
    root = np.sqrt(len(logs))
    factor = stats.nct.ppf(
        run.outcome.settings.confidence, len(logs) - 1, stats.norm.isf(share) * root
    )
    alone = np.exp(logs.mean() - factor / root * logs.std(ddof=1))
    # A Weibull tail at one in 200 is about half as long, and the level may scatter less by chance.
    yield "a quarter of the level's own bound", alone / 4, run.value("life_bound")


SENSES = (
    Sense(
        name="one ratio",
        draw=one_ratio,
        studies=2,
        better={("life_bound", ""): "higher", ("fatigue_limit_bound", "at 1000000"): "higher"},
        harsher={
            "more parts": keys(fleet_size=lambda size: 2 * size),
            "a lower limit": times("failure_probability", 0.9),
            "more confidence": keys(confidence=0.99),
            "a higher stress": times("stresses", 1.02),
            "a longer part": keys(size_effect={"ratio": 3}),
            "shorter lives": times("lives.life", 0.9),
        },
        order=order,
        own_tests=own_tests,
        specimens=Specimens(
            "lives",
            "life",
            worse=0.7,
            explained_by=("influential_specimen",),
            weakest=lambda example: int(np.argmin(_residuals(example.datasets["lives"].columns))),
        ),
    ),
    Sense(
        name="default models",
        draw=default_models,
        studies=2,
        better={("life_bound", ""): "higher"},
        harsher={"a second part, which brings the Weibull rivals": keys(fleet_size=2)},
        order=order,
        own_tests=own_tests,
        specimens="each refit takes seconds; the line alone holds this",
    ),
    Sense(
        name="spectrum",
        draw=spectrum,
        studies=2,
        better={("programme_life_quantile", "under p"): "higher"},
        harsher={
            "higher loads": times("programmes.p.stress_factor", 1.2),
            "a higher mean": times("loads.mean_stress", 1.2),
            "more cycles": times("loads.count", 1.2),
            "a lower strength": times("static.strength", 0.75),
            "more scatter": times("curve.sd_log10_life", 1.2),
            "more parts": keys(fleet_size=5),
        },
        order=order,
        own_tests="a stated curve has no tests",
        specimens="a stated curve has no tests",
    ),
)


def _residuals(columns):
    stress, life = np.log(columns["stress"]), np.log(columns["life"])
    return life - np.polyval(np.polyfit(stress, life, 1), stress)
