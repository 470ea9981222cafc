from functools import cache

import numpy as np

from airlife.fatigue.model.family import Family
from airlife.fatigue.model.fitting import fit
from airlife.fatigue.model.local_zone import Summaries, regress
from airlife.fatigue.model.markov.transitions import Material
from airlife.fatigue.model.specimens import Specimens
from tests.support import ROOT, reference_file
from tests.validation.case import Case

BOOK = "Paramonov et al. 2011"
PASCUAL = "Pascual and Meeker 1999"
TURKO = "Turko 2013, eqs. 4.28 and 4.30"

SMALL = {"critical_items": 3, "items": 15}
FAMILIES = {
    "one-step, r = 3, R = 15, lognormal approximation": Family("osmm", SMALL, approximate=True),
    "one-step, r = 3, R = 15, exact": Family("osmm", SMALL),
    "one-step, r = 5, R = 25, exact": Family("osmm", {"critical_items": 5, "items": 25}),
    "binomial, r = 20, lognormal approximation": Family("bmm", {"items": 20}, approximate=True),
    "binomial, r = 20, exact": Family("bmm", {"items": 20}),
    "binomial, r = 30, exact": Family("bmm", {"items": 30}),
    "Basquin line": Family("basquin"),
    "random fatigue limit": Family("rfl"),
    "random fatigue limit, both extreme value": Family(
        "rfl", life_law="weibull", limit_law="weibull"
    ),
}
UNREPRODUCED = (
    "Not reproduced: at the printed counts, the largest likelihood of the stated model is here, "
    "as an independent calculation confirms."
)
OTHER_LIKELIHOOD = (
    "The printed likelihood is not reproduced, although the parameters are. Ours is for the "
    "density of ln(life), as is Pascual and Meeker's for the same panel."
)
# For each Markov fit: the printed and the recomputed location, scale and log-likelihood.
CHAINS = (
    (("7.646", "0.345", "−155.19"), (7.48295, 0.32950, -101.092), (UNREPRODUCED,) * 3),
    (("", "", ""), (7.4727, 0.32791, -108.62), ("",) * 3),
    (("", "", ""), (7.4743, 0.32660, -97.50), ("",) * 3),
    (
        ("7.46", "0.326", "−152.09"),
        (7.4706, 0.32689, -96.018),
        (*("Within about one unit of the last printed digit.",) * 2, OTHER_LIKELIHOOD),
    ),
    (("", "", ""), (7.4698, 0.32679, -98.94), ("",) * 3),
    (("", "", ""), (7.4637, 0.32464, -94.58), ("",) * 3),
)

KLEINHOFS = Family("plastic", material=Material(207_972, 27_946, 0.286, 0.00255))
KLEINHOFS_VALUES = {
    "item_location": 7.5,
    "item_scale": 0.15,
    "items": 2,
    "yield_location": 5.8579,
    "yield_scale": 0.3,
    "yield_steps": 3,
    "cycles_per_step": 1,
}


@cache
def panel():
    path = reference_file("shimokawa_laminate_panel.csv")
    stress, life, runout = np.loadtxt(path, delimiter=",", skiprows=1).T
    return Specimens(stress, life, runout > 0)


@cache
def panel_fit(name):
    return fit(FAMILIES[name], panel())


def panel_case(name, quantity, source, published, expected, tolerance, why=""):
    def compute():
        best = panel_fit(name).best
        return (best.values | {"log_likelihood": best.log_likelihood})[quantity]

    what = f"Laminate panel, {name}: {quantity.replace('_', ' ')}"
    return Case(what, source, published, expected, tolerance, compute, why)


def chain_cases():
    for name, (printed, recomputed, reasons) in zip(FAMILIES, CHAINS, strict=False):
        tolerances = (5e-5, 5e-6, 5e-4 if "approximation" in name else 5e-3)
        quantities = ("item_location", "item_scale", "log_likelihood")
        for quantity, *rest in zip(
            quantities, printed, recomputed, tolerances, reasons, strict=True
        ):
            yield panel_case(name, quantity, f"{BOOK}, 4.4", *rest)


def random_limit_cases():
    name = "random fatigue limit"
    yield Case(
        f"Laminate panel, {name}: intercept, for kilocycles", PASCUAL, "30.272", 30.272, 1e-3,
        lambda: panel_fit(name).best.values["intercept"] - np.log(1000),
    )  # fmt: skip
    printed = {"slope": -5.1, "scale": 0.289, "limit_location": 5.366, "limit_scale": 0.031}
    for quantity, value in (printed | {"log_likelihood": -86.221}).items():
        yield panel_case(name, quantity, PASCUAL, f"{value:.3f}".replace("-", "−"), value, 5e-4)
    for stress, life in ((270.0, 6136), (300.0, 884), (380.0, 38)):
        yield Case(
            f"Laminate panel, {name}: 5% life at {stress:g} MPa, kilocycles", PASCUAL, str(life),
            life, 0.5,
            lambda s=stress: panel_fit(name).curve.quantile(np.array([s]), 0.05)[0] / 1000,
        )  # fmt: skip
    yield panel_case(
        f"{name}, both extreme value", "log_likelihood", PASCUAL, "−92.706", -92.706, 5e-4
    )


@cache
def turko_fit():
    """From the columns b and a / b of Table 4.2, which are the ones that Turko regresses."""
    stress = np.array([20, 18, 16.5, 15, 14, 13])
    scale = np.array([0.1731, 0.2261, 0.2503, 0.2394, 0.3033, 0.3267])
    ratio = np.array([32.058, 25.977, 24.327, 26.653, 22.366, 21.845])
    summaries = Summaries(stress, scale * (ratio + np.euler_gamma), scale * np.pi / np.sqrt(6))
    return regress(summaries, 1.0, {})


def turko_cases():
    printed = {"m": 3.6936, "c": 0.4862, "gamma": 7.55847, "theta": 10.43}
    why = (
        "From the table's columns b and a/b. Its mean at 18 kgf/mm², 6.18, disagrees with them "
        "(they imply 6.00) and would give γ = 7.82 and θ = 10.05."
    )
    for (name, value), tolerance in zip(printed.items(), (5e-4, 1e-4, 2e-3, 5e-3), strict=True):
        yield Case(
            f"D16T alloy, local-zone model: {name}", TURKO, str(value), value, tolerance,
            lambda name=name: turko_fit()[name], why if name == "gamma" else "",
        )  # fmt: skip


@cache
def shipped_turko_fit():
    table = np.loadtxt(ROOT / "data/d16t_fatigue_summaries.csv", delimiter=",", skiprows=1)
    return regress(Summaries(*table.T), 1.0, {})


def shipped_turko_cases():
    why = (
        "The example takes a/b from the table's means, which are rounded to two decimals (and "
        "6.00 at 18 kgf/mm²); Turko's column a/b has more digits. The two curves differ by under "
        "0.5% in life at the tested stresses."
    )
    for name, printed, recomputed in (("gamma", "7.55847", 7.5447), ("theta", "10.43", 10.4583)):
        yield Case(
            f"D16T alloy, from the example's means and standard deviations: {name}", TURKO,
            printed, recomputed, 5e-5, lambda name=name: shipped_turko_fit()[name], why,
        )  # fmt: skip


def plasticity_cases():
    why = (
        "The printed figure is the mean of the tests. The model is taken with the yield strain "
        "shared evenly over the steps, and the residual stress added to the fibres and taken from "
        "the matrix. The table's shares of matrix failures, and its second column, are not "
        "reproduced."
    )
    curve = KLEINHOFS.curve(KLEINHOFS_VALUES)
    for stress, printed, life, tolerance in (
        (290.1, "1.2e6", 2.56e6, 5e3),
        (323.7, "1.16e5", 1.3e5, 500),
    ):
        yield Case(
            f"Matrix plasticity: mean life at {stress} MPa", f"{BOOK}, Table 4.2", printed, life,
            tolerance, lambda s=stress: curve.mean(np.array([s]))[0], why,
        )  # fmt: skip


CASES = [
    *chain_cases(),
    panel_case("Basquin line", "slope", "Recomputed", "", -16.051, 5e-4),
    panel_case("Basquin line", "scale", "Recomputed", "", 0.52253, 5e-6),
    panel_case("Basquin line", "log_likelihood", "Recomputed", "", -99.444, 5e-4),
    *random_limit_cases(),
    *turko_cases(),
    *shipped_turko_cases(),
    *plasticity_cases(),
]
