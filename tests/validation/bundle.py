from functools import cache

import numpy as np

from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.fibre import Fibre
from airlife.bundle.model.links.choice import Effort
from airlife.bundle.model.prediction import daniels_limit
from tests.validation.case import Case

BOOK = "Paramonov et al. 2011"
STRAND = Fibre("weibull", 6.55, 0.132)
CARBON = Fibre("weibull", 7.883, 0.182, 20)
STRIPS = {
    "daniels": Bundle(STRAND, 10),
    "randomised": Bundle(STRAND, 10, defect_chance=0.2),
    "moduli": Bundle(
        Fibre("lognormal", 6.4769, 0.1732), 10, "stress_strain", modulus_scatter=0.332,
        correlation=0.255,
    ),
}  # fmt: skip
DRY_BUNDLE = Bundle(CARBON, 1000, defect_chance=0.2, chain="b3", link_length=20, flaw_chance=0.1)

SIMULATED = "The expected value is a plain simulation of the stated model."
NOT_REPRODUCED = f"Not reproduced. {SIMULATED}"
WEAKER = (
    f"{NOT_REPRODUCED} Losing a fifth of the fibres lowers ln(strength) by 0.22, not by the "
    "source's 0.09, and no defect chance gives both of its figures."
)
QUOTED = "The table quotes this from another paper; the limit of section 3.4.1 gives ours."
CORRECTED = (
    f"The source leaves out the gain of 0.6% that 1,000 fibres have on the limit. {SIMULATED}"
)
UNEXPLAINED = f"Eq. 5.6 gives the source's other lengths, but not this one. {SIMULATED}"


@cache
def log_moments(name):
    return STRIPS[name].strength(1, Effort(simulated_fibres=400_000)).log_moments


def dry_bundle(length):
    return np.array(DRY_BUNDLE.strength(length, Effort()).moments[:2]) / 1000


def table_rows(length, published, expected, why=(CORRECTED, SIMULATED)):
    return [
        Case(f"MinMaxD_RDM at {length} mm: {what} (GPa)", f"{BOOK}, Table 3.5", published[i],
             expected[i], 0.001, lambda i=i: dry_bundle(length)[i], why[i])
        for i, what in enumerate(("mean", "deviation"))
    ]  # fmt: skip


CASES = [
    Case("Daniels' bundle of 10: mean of ln strength", f"{BOOK}, 3.4.4", "6.245", 6.2454, 2e-4,
         lambda: log_moments("daniels")[0]),
    Case("Daniels' bundle of 10: deviation of ln strength", f"{BOOK}, 3.4.4", "0.095", 0.0957,
         2e-4, lambda: log_moments("daniels")[1], SIMULATED),
    Case("The same with a defect chance of 0.2: mean", f"{BOOK}, 3.4.4", "6.152", 6.0229, 4e-4,
         lambda: log_moments("randomised")[0], WEAKER),
    Case("The same with a defect chance of 0.2: deviation", f"{BOOK}, 3.4.4", "0.173", 0.1912,
         4e-4, lambda: log_moments("randomised")[1], NOT_REPRODUCED),
    Case("Strip of 10 with random moduli: mean of ln strength", f"{BOOK}, 3.4.4", "6.17", 6.0883,
         0.002, lambda: log_moments("moduli")[0], NOT_REPRODUCED),
    Case("Strip of 10 with random moduli: deviation", f"{BOOK}, 3.4.4", "0.0844", 0.1076, 0.002,
         lambda: log_moments("moduli")[1], NOT_REPRODUCED),
    Case("Bundle of 1,000: limit mean (MPa)", f"{BOOK}, Table 3.5", "1710", 1621.2, 0.05,
         lambda: daniels_limit(Bundle(CARBON, 1000), 20)[0], QUOTED),
    Case("Bundle of 1,000: limit deviation (MPa)", f"{BOOK}, Table 3.5", "24", 22.9, 0.05,
         lambda: daniels_limit(Bundle(CARBON, 1000), 20)[1], QUOTED),
    *table_rows(5, ("1.61", "0.057"), (1.6227, 0.0563)),
    *table_rows(20, ("1.57", "0.114"), (1.5987, 0.1001), (UNEXPLAINED, UNEXPLAINED)),
    *table_rows(100, ("1.48", "0.161"), (1.4981, 0.1617)),
    *table_rows(200, ("1.4", "0.156"), (1.4195, 0.1571)),
]  # fmt: skip
