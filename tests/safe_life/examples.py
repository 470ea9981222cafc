"""Quick studies for the suite that every kind must pass. The groups' lives are made up."""

from dataclasses import replace

from airlife.stats.estimate import Estimate
from tests.kinds.example import Data, Example
from tests.safe_life.samples import AIRFRAMES

QUESTION = {"kind": "safe_life", "data": "tests", "fleet_size": 100, "failure_probability": 0.05}


def with_the_plug_in_factor(outcome):
    """The classic mistake: a safe life that takes the fit as known."""
    name = outcome.decision.governing
    found, fit = outcome.decision.nominations[name], outcome.estimates.candidates[name].fit
    log_life = found.plug_in.log_life
    wrong = replace(
        found,
        bounds=found.bounds | {"pivotal": log_life},
        factors=found.factors | {"pivotal": Estimate((log_life.value - fit.location) / fit.scale)},
    )
    decision = replace(outcome.decision, nominations={name: wrong}, log_safe_life=log_life)
    return replace(outcome, decision=decision)


def with_half_the_test_time(outcome):
    demands = {
        name: replace(demand, time=Estimate(demand.time.value / 2))
        for name, demand in outcome.decision.demands.items()
    }
    return replace(outcome, decision=replace(outcome.decision, demands=demands))


EXAMPLES = (
    Example(
        name="airframes",
        settings=QUESTION | {"distributions": ["weibull"], "bound": "pivotal", "failure_loss": 1e6},
        datasets={"tests": Data("lives", AIRFRAMES, {"life": "hours"})},
        answer=(("safe_life", ""), ("economic_life", "")),
        unit_factors={"tests.life": 60, "failure_loss": 60},
        new_units={"tests.life": "minutes"},
        plant=with_the_plug_in_factor,
        trials=3000,
    ),
    Example(
        name="two batches",
        settings=QUESTION
        | {"distributions": ["lognormal"], "known_scatter": 0.2, "required_life": 4000.0},
        datasets={
            "tests": Data(
                "lives",
                {
                    "life": [8200, 9900, 11800, 9100, 10400, 13000, 13000],
                    "runout": [0, 0, 0, 0, 0, 1, 1],
                    "group": ["b", "b", "b", "a", "a", "a", "b"],
                },
                {"life": "hours"},
            )
        },
        answer=(("safe_life", ""), ("accepted", ""), ("test_time", "")),
        unit_factors={"tests.life": 60, "required_life": 60},
        new_units={"tests.life": "minutes"},
        plant=with_half_the_test_time,
        trials=3000,
    ),
)
