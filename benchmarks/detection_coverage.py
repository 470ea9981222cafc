"""The true confidence of a90/95, by simulation: `python -m benchmarks.detection_coverage`.

Flaws are spread evenly in log size from 0.5 to 8 mm. The true POD is 50% at 2 mm and 90% at 3.8 mm.
"""

import numpy as np

from airlife.detection.check import governing_bounds
from airlife.detection.model.candidates import model_named
from airlife.detection.model.names import HIT_MISS_MODELS, SIGNAL_MODELS, BoundName
from airlife.detection.simulation import Truth
from airlife.mechanics.detection_trials import DetectionTrials, SignalLimits

PROGRAMMES = 3000
BOUNDS: tuple[BoundName, ...] = ("likelihood_ratio", "one_sided", "delta")
LIMITS = SignalLimits(threshold=100, floor=30, saturation=500)
TRUTHS = {
    "Hit or miss": Truth(model_named("probit_log"), -2 * np.log(2), 2, 0, 1),
    "Signals": Truth(model_named("log_signal_log"), np.log(100 / 2), 1, 0.5, 1),
}


def main() -> None:
    rng = np.random.default_rng(1)
    print("| Data | Flaws | No curve |", " | ".join(f"`{bound}`" for bound in BOUNDS), "|")
    for what, truth in TRUTHS.items():
        limits, names = (LIMITS, SIGNAL_MODELS) if truth.signal_sd else (None, HIT_MISS_MODELS)
        for count in (30, 60, 300):
            size = np.geomspace(0.5, 8, count)
            design = DetectionTrials(size, np.zeros(count), np.arange(count), limits)
            drawn, cells = truth.trials(design, rng, PROGRAMMES), []
            for bound in BOUNDS:
                bounds = governing_bounds(drawn, [model_named(name) for name in names], bound)
                cells.append(f"{np.mean(bounds[~np.isnan(bounds)] >= truth.a90(design)):.1%}")
            print(f"| {what} | {count} | {np.isnan(bounds).mean():.1%} |", " | ".join(cells), "|")


if __name__ == "__main__":
    main()
