"""Quick studies for the suite that every kind passes."""

from dataclasses import replace

from tests.kinds.example import Data, Example

ANSWER = (("a50", ""), ("a90", ""), ("a90_95", ""))
SIZE = {"size": "size (mm)"}


def shrink_bound(outcome):
    answer = outcome.decision.answer
    wrong = replace(answer, a90_95=answer.a90)
    return replace(outcome, decision=replace(outcome.decision, answer=wrong))


def example(name, settings, data):
    return Example(
        name=name,
        settings={"kind": "detection", "data": "trials"} | settings,
        datasets={"trials": data},
        answer=ANSWER,
        unit_factors={"trials.size": 1 / 25.4},
        new_units={"trials.size": "in"},
        plant=shrink_bound,
        trials=800,
    )


def shipped(name, **headers):
    file = f"simulated_detection_{name}.csv"
    return Data.shipped("detection_trials", file, {"size": "mm"}, **SIZE, **headers)


EXAMPLES = [
    example("hit or miss", {}, shipped("trials", hit="hit", inspector="inspector", flaw="flaw")),
    example(
        "signals",
        {"decision_threshold": 100.0, "noise_floor": 20.0, "saturation": 1000.0},
        shipped("signals", signal="signal (mV)"),
    ),
]
