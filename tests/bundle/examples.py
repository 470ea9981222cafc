"""The `bundle` studies of the common suite."""

from dataclasses import replace

from airlife.bundle.model.fitting import Fit
from tests.kinds.example import Data, Example


def every_third(name):
    units, headers = (
        {"length": "mm", "strength": "MPa"},
        {"length": "length", "strength": "strength"},
    )
    return Data.shipped("strengths", f"simulated_{name}.csv", units, slice(0, None, 3), **headers)


def with_more_defects(outcome):
    """The stated strengths are then too high for the bundles that the check makes."""
    estimates = outcome.estimates
    fits = {name: Fit(replace(f.bundle, defect_chance=0.2)) for name, f in estimates.fits.items()}
    return replace(outcome, estimates=replace(estimates, fits=fits))


EXAMPLES = (
    Example(
        name="strips and their strands",
        settings={
            "kind": "bundle",
            "data": "strips",
            "fibre": {"data": "strands"},
            "fibres": 10,
            "length": 50.0,
            "models": ["randomised_daniels"],
        },
        datasets={name: every_third(name) for name in ("strips", "strands")},
        answer=(("a_basis", ""), ("b_basis", ""), ("mean_strength", "")),
        unit_factors={"strips.strength": 1e-3, "strips.length": 0.1, "length": 0.1},
        new_units={"strips.strength": "GPa", "strips.length": "cm"},
        plant=with_more_defects,
        trials=20_000,
    ),
    Example(
        name="a tow of given fibres",
        settings={
            "kind": "bundle",
            "fibre": {"weibull_scale": 2652.0, "weibull_shape": 5.5, "unit": "MPa", "length": 20.0},
            "fibres": 100,
            "length": 100.0,
            "models": {"flawed": {"chain": "b3", "defect_chance": 0.1, "flaw_chance": 0.1}},
        },
        answer=(("strength_1_percent", ""), ("mean_strength", "")),
        unit_factors={"fibre.weibull_scale": 1e-3, "fibre.length": 0.1, "length": 0.1},
        new_units={"fibre.unit": "GPa"},
        plant=with_more_defects,
        trials=10_000,
        exceptions={"row order": "it reads no dataset"},
    ),
)
