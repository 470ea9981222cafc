"""Quick studies for the suite that every kind must pass. The records are made up."""

from dataclasses import replace

from tests.kinds.example import Data, Example

FINDINGS = Data(
    "lives",
    {
        "life": [6000, 9000, 9000, 12000, 15000, 4000, 8000, 11000, 16000],
        "last_clear": [3000, 6000, 0, 9000, 12000, None, None, None, None],
        "runout": [0, 0, 0, 0, 0, 1, 1, 1, 1],
        "count": [1, 2, 1, 3, 2, 20, 25, 15, 6],
    },
    {"life": "hours"},
)
FLEET = Data(
    "aircraft",
    {
        "tail": ["A", "B", "C", "D", "E", "F"],
        "age": [15000, 12000, 9000, 14000, 2000, 10000],
        "severity": [1.0, 1.3, 0.8, 1.1, 1.0, 1.2],
        "usage": [900, 1200, 1500, 700, 2000, 1000],
    },
    {"age": "hours"},
)


def with_twice_the_count(outcome):
    predictions = {
        name: replace(found, expected=2 * found.expected)
        for name, found in outcome.decision.predictions.items()
    }
    return replace(outcome, decision=replace(outcome.decision, predictions=predictions))


EXAMPLES = (
    Example(
        name="six tails",
        settings={
            "kind": "forecast",
            "data": "findings",
            "aircraft": "fleet",
            "horizon": 5.0,
            "confidence": 0.8,
            "distributions": ["weibull"],
        },
        datasets={"findings": FINDINGS, "fleet": FLEET},
        answer=(("expected_cracks", ""), ("cracks_high", ""), ("crack_risk", "B")),
        unit_factors={"fleet.age": 60, "fleet.usage": 60},
        new_units={"fleet.age": "minutes"},
        plant=with_twice_the_count,
        trials=500,
    ),
)
