"""Quick studies for the suite that every kind passes."""

from dataclasses import replace

from tests.kinds.example import Data, Example

UNITS = {"strength": "MPa", "length": "mm"}
HEADERS = {"length": "length", "strength": "strength"}
ANSWER = (("a_basis", ""), ("b_basis", ""))


def fibres(rows):
    return {"fibres": Data.shipped("strengths", "simulated_fibres.csv", UNITS, rows, **HEADERS)}


def scale_allowables(outcome, factor=1.3):
    def raised(choices):
        return {
            length: replace(
                choice,
                candidates={
                    n: replace(a, bounds=factor * a.bounds) for n, a in choice.candidates.items()
                },
            )
            for length, choice in choices.items()
        }

    decision = outcome.decision
    wrong = replace(decision, tested=raised(decision.tested), predicted=raised(decision.predicted))
    return replace(outcome, decision=wrong)


EXAMPLES = [
    Example(
        name="one length",
        settings={"kind": "strength", "data": "fibres", "models": ["lw"]},
        datasets=fibres(slice(20)),
        answer=ANSWER,
        unit_factors={"fibres.strength": 1e-3},
        new_units={"fibres.strength": "GPa"},
        plant=scale_allowables,
        trials=800,
    ),
    Example(
        name="a new length",
        settings={
            "kind": "strength",
            "data": "fibres",
            "models": ["lw", "pw"],
            "predict_lengths": [60.0],
        },
        datasets=fibres(slice(0, 120, 3)),
        answer=ANSWER,
        unit_factors={"fibres.strength": 1e-3, "fibres.length": 1e-3, "predict_lengths": 1e-3},
        new_units={"fibres.strength": "GPa", "fibres.length": "m"},
        plant=scale_allowables,
        trials=600,
    ),
]
