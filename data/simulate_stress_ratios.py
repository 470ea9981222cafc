"""Write simulated fatigue tests at several stress ratios, and two simulated spectra.

The alloy's lives follow one line in equivalent stress. The glass-fibre laminate has a line of its
own at each ratio. All the constants are made up, to be of a plausible size.
"""

from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent
RUNOUT_AT = 10_000_000
# For each stress ratio of the laminate: the peak stress of a million cycles, and the slope.
GLASS = {10: (260, 22), -1: (130, 9), 0.1: (190, 10), 0.5: (250, 12)}


def write(name: str, header: str, rows: list[str]) -> None:
    (FOLDER / f"{name}_simulated.csv").write_text("\n".join([header, *rows]) + "\n")


def stopped(life: float) -> str:
    return f"{min(life, RUNOUT_AT):.0f},{int(life > RUNOUT_AT)}"


def main() -> None:
    rng = np.random.default_rng(1049)

    rows = []
    for ratio in (-1, 0.1, 0.5):
        for equivalent in (45, 60, 85, 120, 170):
            maximum = round(equivalent / (1 - ratio) ** 0.55)
            median = 1e5 * (maximum * (1 - ratio) ** 0.55 / 130) ** -4
            lives = np.sort(median * rng.lognormal(0, 0.35, 3))
            rows += [f"{maximum},{ratio},{stopped(life)}" for life in lives]
    write("alloy_ratios", "Max stress (MPa),Stress ratio,Life (cycles),Runout", rows)

    gusts = np.arange(10, 71, 10)
    counts = 200_000 * np.exp(-gusts / 6)
    rows = [f"{60 - 0.9 * g:g},{n:.3g}" for g, n in zip(gusts[::-1], counts[::-1], strict=True)]
    rows += [f"{60 + g:g},{n:.3g}" for g, n in zip(gusts, counts, strict=True)]
    write("wing_exceedances", "Stress (MPa),Exceedances", [row.replace("e+0", "e") for row in rows])

    rows = []
    for ratio, (peak, slope) in GLASS.items():
        for median in (5e3, 1e5, 2e6):
            stress = round(peak * (median / 1e6) ** (-1 / slope))
            lives = np.sort(1e6 * (stress / peak) ** -slope * rng.lognormal(0, 0.6, 5))
            rows += [f"{stress},{ratio},{stopped(life)}" for life in lives]
    write("glass_ratios", "Peak stress (MPa),Stress ratio,Life (cycles),Runout", rows)

    rows = [
        f"{name},{strength:.0f}"
        for name, scale in (("tension", 550), ("compression", 460))
        for strength in scale * rng.weibull(22, 18)
    ]
    write("glass_strengths", "Property,Strength (MPa)", rows)

    rows = []
    for _ in range(20):
        gusts = rng.uniform(0.6, 1.3) * rng.rayleigh(30, 40) * (-1) ** np.arange(40)
        rows += [f"{stress:.0f}" for stress in (rng.normal(-70, 10), *(110 + gusts))]
    write("spar_history", "Stress (MPa)", rows)


if __name__ == "__main__":
    main()
