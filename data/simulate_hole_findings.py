"""Write simulated_hole_findings.csv and simulated_hole_fleet.csv: drawn, not measured.

Twelve made-up aircraft have 12 fastener holes each, inspected twice by the method of
simulate_detection.py. One hole of each is then taken apart. Run it with no arguments.
"""

import math
from pathlib import Path

import numpy as np
from scipy import special

AIRCRAFT, HOLES, LOOKS = 12, 12, (5000, 8000)
MEDIAN_FLAW, FLAW_LOG_SD = 0.02, 0.6  # mm
DOUBLING, RATE_LOG_SD = 1500, 0.1  # the flights in which the median crack doubles
MEDIAN_FOUND, POD_LOG_SD, TEARDOWN_SIZE = 2.0, 0.4, 0.3
SEED = 1


def findings(rng: np.random.Generator) -> str:
    rows = ["site,time (flights),crack length (mm),teardown"]
    for aircraft, hole in np.ndindex(AIRCRAFT, HOLES):
        site, flaw = f"H{aircraft + 1:02}-{hole + 1:02}", rng.lognormal(0, FLAW_LOG_SD)
        doublings = rng.lognormal(0, RATE_LOG_SD) / DOUBLING
        for time in LOOKS:
            size = MEDIAN_FLAW * flaw * 2 ** (doublings * time)
            if rng.random() < special.ndtr(math.log(size / MEDIAN_FOUND) / POD_LOG_SD):
                rows.append(f"{site},{time},{size:.2f},no")
                break
            rows.append(f"{site},{time},0,no")
        else:
            if hole == 0:
                rows.append(f"{site},{time},{size * (size >= TEARDOWN_SIZE):.2f},yes")
    return "\n".join(rows) + "\n"


def fleet(rng: np.random.Generator) -> str:
    ages, usages = rng.integers(8050, 8900, AIRCRAFT), rng.integers(12, 21, AIRCRAFT) * 50
    return "tail,age (flights),last inspection (flights),usage\n" + "".join(
        f"H{number:02},{age},{LOOKS[-1]},{usage}\n"
        for number, (age, usage) in enumerate(zip(ages, usages, strict=True), start=1)
    )


if __name__ == "__main__":
    for name, table in (("findings", findings), ("fleet", fleet)):
        path = Path(__file__).with_name(f"simulated_hole_{name}.csv")
        path.write_text(table(np.random.default_rng(SEED)), newline="\n")
