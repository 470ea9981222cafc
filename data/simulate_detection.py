"""Write simulated_detection_trials.csv and simulated_detection_signals.csv: drawn, not measured.

Both come from one made-up eddy-current method. A flaw's signal scatters about a power of its
length, partly by the flaw and partly by the look. Run it with no arguments.
"""

from pathlib import Path

import numpy as np

THRESHOLD, FLOOR, SATURATION = 100, 20, 1000  # mV
MEDIAN_SIZE, EXPONENT = 2.0, 1.3  # the size in mm whose median signal is the threshold
FLAW_SD, LOOK_SD = 0.42, 0.3  # of ln(signal), so that ln(size) at detection has an sd of 0.4
NOISE, NOISE_SD = 30, 0.5  # the median signal with no flaw, and the sd of its logarithm
INSPECTORS = "ABC"
SEED = 1


def signals(sizes: np.ndarray, looks: int, rng: np.random.Generator) -> np.ndarray:
    """A row for each flaw, and a column for each look."""
    median = THRESHOLD * (sizes / MEDIAN_SIZE) ** EXPONENT * rng.lognormal(0, FLAW_SD, len(sizes))
    return median[:, None] * rng.lognormal(0, LOOK_SD, (len(sizes), looks))


def hit_miss_table() -> str:
    rng, sizes = np.random.default_rng(SEED), np.geomspace(0.6, 9, 60).round(2)
    found = signals(sizes, len(INSPECTORS), rng) > THRESHOLD
    return "flaw,size (mm),inspector,hit\n" + "".join(
        f"F{flaw + 1:02},{size:.2f},{name},{hit:d}\n"
        for flaw, size in enumerate(sizes)
        for name, hit in zip(INSPECTORS, found[flaw].tolist(), strict=True)
    )


def signal_table() -> str:
    rng, sizes = np.random.default_rng(SEED), np.geomspace(0.5, 14, 60).round(2)
    read = np.r_[signals(sizes, 1, rng)[:, 0], NOISE * rng.lognormal(0, NOISE_SD, 60)]
    rows = zip(np.r_[sizes, np.zeros(60)], np.clip(read, FLOOR, SATURATION), strict=True)
    return "size (mm),signal (mV)\n" + "".join(f"{size:.2f},{mv:.0f}\n" for size, mv in rows)


if __name__ == "__main__":
    for name, table in (("trials", hit_miss_table), ("signals", signal_table)):
        path = Path(__file__).with_name(f"simulated_detection_{name}.csv")
        path.write_text(table(), newline="\n")
