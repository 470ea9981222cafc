"""What must hold of any `bundle` study."""

import numpy as np

from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.fibre import Fibre
from airlife.strength import basis_values
from tests.bundle.specimens import specimen_strengths
from tests.kinds import sense
from tests.kinds.example import Data

FIBRE = {"location": 6.55, "scale": 0.132, "length": 20.0}
EXPLAINED = (
    "no_distribution_fits",
    "one_specimen_matters",
    "outliers",
    "tests_alone",
    "no_supported_model",
)


def strips_at(length):
    """Strips tested at 20 and 80 mm, in a study that answers for `length(rng)`."""

    def draw(rng):
        truth = Bundle(Fibre("weibull", **FIBRE), 10, defect_chance=rng.uniform(0.02, 0.15))
        size = rng.integers(20, 40)
        strengths = [x for at in (20, 80) for x in specimen_strengths(truth, at, size, rng)]
        columns = {"length": [20.0] * size + [80.0] * size, "strength": strengths}
        keys = {"fibre": dict(FIBRE), "fibres": 10, "length": length(rng), "data": "strips"}
        return sense.drawn(
            {"kind": "bundle", "models": ["randomised_daniels"], **keys},
            strips=Data("strengths", columns, {"length": "mm", "strength": "MPa"}),
        )

    return draw


def order(run):
    for case in {each.case for each in run.findings if each.quantity == "a_basis"}:
        yield f"A and B of {case}", run.value("a_basis", case), run.value("b_basis", case)
    for basis, point in (("a_basis", "strength_1_percent"), ("b_basis", "strength_10_percent")):
        yield (
            "a bound and its estimate",
            *(run.value(q, "randomised_daniels") for q in (basis, point)),
        )


def own_tests(run):
    data, length = run.study.datasets["strips"], run.study.settings.length
    shorter = data["strength"][data["length"] == data["length"][data["length"] <= length].max()]
    yield sense.tests_below("the A-basis", run.value("a_basis"), shorter, 0.01)
    yield sense.tests_below("the B-basis", run.value("b_basis"), shorter, 0.1)
    if length <= 80:
        longest = data["strength"][data["length"] == 80]
        alone = np.min([basis_values(longest, law) for law in ("normal", "weibull")], axis=0)
        yield "the B-basis of the longest tests", 0.95 * alone[1], run.value("b_basis")


SENSES = [
    sense.Sense(
        name=name,
        draw=strips_at(length),
        studies=2,
        better={("a_basis", ""): "higher", ("b_basis", ""): "higher"},
        harsher={f"a length {f} times as great": sense.times("length", f) for f in (1.02, 4)},
        order=order,
        own_tests=own_tests,
        specimens=sense.Specimens("strips", "strength", 0.9, explained_by=EXPLAINED),
    )
    for name, length in {
        "a tested length": lambda rng: 80.0,
        "another length": lambda rng: float(np.exp(rng.uniform(np.log(25), np.log(120)))),
    }.items()
]
