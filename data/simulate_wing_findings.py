"""Simulate a fleet's inspection findings: python data/simulate_wing_findings.py."""

from pathlib import Path

import numpy as np

SHAPE, CHARACTERISTIC_LIFE, INTERVAL, AIRCRAFT = 4.0, 26_000, 3_000, 80
HERE = Path(__file__).parent

rng = np.random.default_rng(18)
findings, survivors = ["entry,last_clear,life,runout"], ["tail,age,last_inspection,usage,date"]
for number in range(1, AIRCRAFT + 1):
    age, usage = int(rng.uniform(4_000, 26_000)), 10 * int(rng.uniform(60, 140))
    # One aircraft in four was bought second-hand, and would not have been if it had cracked.
    entry = int(age * rng.uniform(0.3, 0.6)) if number % 4 == 0 else 0
    hazard = (entry / CHARACTERISTIC_LIFE) ** SHAPE + rng.standard_exponential()
    life = CHARACTERISTIC_LIFE * hazard ** (1 / SHAPE)
    looks = [entry]
    while looks[-1] < life and (look := looks[-1] + int(INTERVAL * rng.uniform(0.85, 1))) <= age:
        looks.append(look)
    if looks[-1] >= life:
        findings.append(f"{entry},{looks[-2]},{looks[-1]},0")
    else:
        findings.append(f"{entry},,{looks[-1]},1")
        survivors.append(f"SIM-{number:02},{age},{looks[-1]},{usage},2025-01-01")

for name, lines in (("findings", findings), ("survivors", survivors)):
    (HERE / f"wing_{name}_simulated.csv").write_text("\n".join(lines) + "\n", encoding="utf-8")
