"""Write simulated_qualification.csv and simulated_new_batch.csv: coupons, drawn and not measured.

A made-up carbon fabric is tested in tension and compression, in three batches of six at each of
four conditions, and a later batch of the same material at two. Normalised strengths are normal,
with one CV for each property, and the batches are alike. Run it with no arguments.
"""

from pathlib import Path

import numpy as np

PLY_MM, PLY_CV = 0.2, 0.02
# The plies, CV of strength, modulus in GPa, modes of failure and mean strengths in MPa.
PROPERTIES = {
    "tension": (14, 0.045, 64, ("LGM", "LAT"), {"CTD": 930, "RTD": 960, "ETD": 940, "ETW": 880}),
    "compression": (16, 0.06, 59, ("BGM", "HGM"), {"CTD": 790, "RTD": 700, "ETD": 590, "ETW": 430}),
}
MODULUS_CV = 0.025
# The batches, their conditions, the specimens of each and the seed.
FILES = {
    "simulated_qualification.csv": ("ABC", ("CTD", "RTD", "ETD", "ETW"), 6, 8),
    "simulated_new_batch.csv": ("D", ("RTD", "ETW"), 8, 2),
}
HEADER = "property,condition,batch,plies,thickness (mm),strength (MPa),modulus (GPa),failure mode\n"


def table(file: str) -> str:
    batches, conditions, specimens, seed = FILES[file]
    rng, lines = np.random.default_rng(seed), [HEADER]
    for name, (plies, cv, modulus, modes, means) in PROPERTIES.items():
        for condition in conditions:
            for batch in np.repeat(list(batches), specimens):
                thicker = rng.normal(1, PLY_CV)
                strength = means[condition] * rng.normal(1, cv) / thicker
                stiffness = modulus * rng.normal(1, MODULUS_CV) / thicker
                lines.append(
                    f"{name},{condition},{batch},{plies},{plies * PLY_MM * thicker:.2f},"
                    f"{strength:.1f},{stiffness:.1f},{rng.choice(modes)}\n"
                )
    return "".join(lines)


if __name__ == "__main__":
    for file in FILES:
        Path(__file__).with_name(file).write_text(table(file), newline="\n")
