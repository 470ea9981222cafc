"""How often the 95% lower bound on the 5% life is truly below it.

Run as `python -m benchmarks.fatigue_coverage`. Each trial draws the tests, fits the true model
from scratch, with its counts searched, and bounds the life at the lowest stress.
"""

import numpy as np

from airlife.fatigue.check import bound_is_too_high
from airlife.fatigue.model.family import Family
from airlife.fatigue.model.fitting import Fit
from airlife.fatigue.model.specimens import Specimens
from airlife.fatigue.model.surface import Point

STRESS = np.repeat([270.0, 300, 340, 380], 6)
# The fits of the laminate panel (the chain with fewer items), and the trials for each.
TRUTHS = (
    (Family("basquin"), {"intercept": 106.266, "slope": -16.051, "scale": 0.5225}, 1000),
    (
        Family("local_zone", stress_factor=1 / 9.80665),
        {"m": 6.264, "c": 2.521, "gamma": 0.792, "theta": 19.86},
        600,
    ),
    (
        Family("rfl"),
        {
            "intercept": 37.18,
            "slope": -5.1,
            "scale": 0.289,
            "limit_location": 5.366,
            "limit_scale": 0.031,
        },
        120,
    ),
    (Family("bmm", max_states=40), {"item_location": 7.46, "item_scale": 0.326, "items": 12}, 240),
)


def main() -> None:
    plan = Specimens(STRESS, np.ones(len(STRESS)), np.zeros(len(STRESS), dtype=bool))
    for family, values, trials in TRUTHS:
        truth, rng = Fit(family, Point(family.given | values, 0.0)), np.random.default_rng(1)
        outcomes = [bound_is_too_high(truth, plan, 270.0, 0.05, 0.95, rng) for _ in range(trials)]
        fitted = trials - outcomes.count(None)
        share = outcomes.count(False) / fitted
        error = np.sqrt(share * (1 - share) / fitted)
        print(f"{family.name:12}{share:.3f} ± {error:.3f}, {fitted} of {trials} fitted", flush=True)


if __name__ == "__main__":
    main()
