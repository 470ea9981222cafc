"""Write the simulated fatigue tests of a carbon-fibre laminate.

They are drawn from the matrix-plasticity model, with the first column of Table 4.2 in Paramonov,
Kuznetsov and Kleinhofs (2011).
"""

from pathlib import Path

import numpy as np

from airlife.fatigue.model.family import Family
from airlife.fatigue.model.markov.transitions import Material
from airlife.fatigue.model.programme import Loading
from airlife.fatigue.simulation import draw_lives, draw_programme

MODEL = Family("plastic", material=Material(207_972, 27_946, 0.286, 0.00255))
VALUES = {
    "item_location": 7.5,
    "item_scale": 0.15,
    "items": 2,
    "yield_location": 5.8579,
    "yield_scale": 0.3,
    "yield_steps": 3,
    "cycles_per_step": 1,
}
RUNOUT_AT = 5_000_000


def main() -> None:
    rng, folder = np.random.default_rng(2011), Path(__file__).parent

    rows = ["Stress (MPa),Life (cycles),Runout"]
    for stress in (290, 310, 330, 360):
        lives = np.ceil(np.sort(draw_lives(MODEL, VALUES, stress, 15, rng)))
        rows += [f"{stress},{min(life, RUNOUT_AT):.0f},{int(life > RUNOUT_AT)}" for life in lives]
    (folder / "laminate_fatigue_simulated.csv").write_text("\n".join(rows) + "\n")

    rows = ["First stress (MPa),First cycles,Second stress (MPa),Second cycles"]
    for first, cycles, second in ((330, 30_000, 290), (290, 1_000_000, 330)):
        loading = Loading(np.array([first, second], float), np.array([cycles, 0.0]), repeat=False)
        for life in np.ceil(np.sort(draw_programme(MODEL, VALUES, loading, 12, rng)[0])):
            ending = f"{cycles},{second},{life - cycles:.0f}" if life > cycles else f"{life:.0f},,"
            rows.append(f"{first},{ending}")
    (folder / "laminate_two_block_simulated.csv").write_text("\n".join(rows) + "\n")


if __name__ == "__main__":
    main()
