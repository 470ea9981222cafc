"""The confidence of the whole flow, for docs/validation/allowables.md, and of equivalency."""

from typing import Any

import numpy as np

from airlife.allowables import flow_confidence
from airlife.allowables.model.condition import Rules
from airlife.allowables.model.equivalency import Summary, false_rejection
from airlife.allowables.simulation import count_too_high
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.populations import NormalPopulation

DESIGNS: dict[str, dict[str, Any]] = {
    "3 batches of 6": {"batch_sizes": [6] * 3},
    "the same, modified CV": {"batch_sizes": [6] * 3, "modified_cv": True},
    "the same, 4 conditions": {"batch_sizes": [6] * 3, "conditions": 4},
    "5 batches of 11": {"batch_sizes": [11] * 5},
}
MATERIALS: dict[str, dict[str, Any]] = {
    "Normal": {},
    "Normal, a quarter of the variance between batches": {"batch_share": 0.25},
    "Normal, half of it": {"batch_share": 0.5},
    "Weibull": {"distribution": "weibull"},
    "Weibull, with `distributions: [weibull]`": {
        "distribution": "weibull",
        "distributions": ["weibull"],
    },
}
MEANS = np.array([790, 700, 590, 430])
DEVIATIONS = {
    "a common CV": 0.055 * MEANS,
    "a common deviation": np.full(4, 0.055 * MEANS.mean()),
    "the strongest with 1.5 times the CV": 0.055 * MEANS * [1.5, 1, 1, 1],
}

if __name__ == "__main__":
    print("| True material |", " | ".join(DESIGNS), "|")
    for name, material in MATERIALS.items():
        found = (flow_confidence(**design, **material, cv=0.05) for design in DESIGNS.values())
        print(f"| {name} |", " | ".join(f"{a:.0%}, {b:.0%}" for a, b in found), "|")
    design, rng = Coupons.of(np.arange(1.0, 19), np.repeat(range(3), 6)), np.random.default_rng(1)
    for truth, deviations in DEVIATIONS.items():
        materials = list(map(NormalPopulation, MEANS, deviations))
        for pooling in ("auto", "sd", "cv", "none"):
            too_high, answered = count_too_high(materials, [design] * 4, Rules(pooling), 4000, rng)
            print(f"{truth}, pooling {pooling}:", np.min(1 - too_high / answered, axis=0))
    for size in (6, 18, 55, 300):
        print(size, f"{false_rejection(Summary(size, 100, 5), 8, 0.05, False):.3f}")
