from functools import cache

import numpy as np

from airlife.forecast import forecast_cracks
from airlife.forecast.model.counts import count_cdf, quantile
from tests.support import reference_file
from tests.validation.case import Case

CAGES = "Abernethy et al. 1983, data"
TUBES = "Separate computation"
BOOTSTRAP = (
    "The expected value is from a bootstrap of 2,950 refits, whose noise could move it by 1."
)


@cache
def cages(confidence=0.9):
    hours, runout = np.loadtxt(reference_file("bearing_cage.csv"), delimiter=",", skiprows=1).T
    return forecast_cracks(hours, runout, horizon=300, confidence=confidence)


@cache
def tubes():
    counts, clear = [1, 1, 6, 19_992], [0, 1, 2, None]
    return forecast_cracks([1, 2, 3, 3], [0, 0, 0, 1], counts, last_clear=clear, horizon=7)


def plug_in(risks, count, share):
    count = np.full(len(risks), count)
    return quantile(count_cdf(risks[:, None], count, np.ones(1)), share, count.sum())


CASES = [
    Case("Bearing cages: expected in 300 hours", CAGES, "", 5.058, 5e-4,
         lambda: cages().expected_cracks),
    Case("Bearing cages: risk at 50 hours", CAGES, "", 0.000763, 5e-7,
         lambda: cages().crack_risk.min()),
    Case("Bearing cages: risk at 2,050 hours", CAGES, "", 0.009063, 5e-7,
         lambda: cages().crack_risk.max()),
    *(
        Case(f"Bearing cages: plug-in {share:.0%} point", CAGES, "", count, 0,
             lambda share=share: plug_in(cages().crack_risk, 1, share))
        for share, count in [(0.05, 2), (0.1, 2), (0.9, 8), (0.95, 9)]
    ),
    *(
        Case(f"Bearing cages: {end} limit at {level:.0%}", CAGES, "", count, 0,
             lambda level=level, end=end: getattr(cages(level), f"cracks_{end}"), BOOTSTRAP)
        for level, end, count in
        [(0.9, "low", 1), (0.8, "low", 2), (0.8, "high", 10), (0.9, "high", 12)]
    ),
    Case("20,000 tubes: Weibull shape", TUBES, "", 2.5309, 5e-5, lambda: 1 / tubes().scale),
    Case("20,000 tubes: characteristic life", TUBES, "", 66.02, 5e-3,
         lambda: np.exp(tubes().location)),
    Case("20,000 tubes: expected by year 10", TUBES, "", 159.8, 0.05,
         lambda: tubes().expected_cracks),
    *(
        Case(f"20,000 tubes: plug-in {share:.0%} point", TUBES, "", count, 0,
             lambda share=share: plug_in(tubes().crack_risk, 19_992, share))
        for share, count in [(0.05, 139), (0.95, 181)]
    ),
]  # fmt: skip
