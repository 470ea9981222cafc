"""The warnings that a `crack_growth` study can raise."""

from airlife.core.common_warnings import Common
from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    extrapolated_rates = "question", "Over a fifth of the life lies outside the tested ΔK."
    geometry_ends_life = "question", "The geometry's formula or table ends before the part fails."
    fails_before_critical_size = "question", "The part fails before the given critical size."
    implausible_geometry_factor = "question", "The table's geometry factor is far from 1."
    implausible_growth_rate = "question", "The rates are far from those of any structural metal."
    implausible_toughness = "question", "The toughness is far above that of any structural metal."
    calibration_contradicts = "question", "The part's own tests are far from the prediction."
    calibration_scatters_widely = "question", "The part's own tests scatter more than expected."
    scatter_contradicted = Common.scatter_contradicted.value
    crack_stops = "question", "The law's threshold stops the crack."
    governing_rejected = Common.governing_rejected.value
    untested_ratios = "caution", "Over a fifth of the life lies outside the tested stress ratios."
    geometry_out_of_range = "caution", "Part of the life lies outside the range of the geometry."
    retardation_not_validated = "caution", "No test supports the life that retardation adds."
    small_initial_crack = (
        "caution",
        "The crack starts smaller than those on which laws are measured.",
    )
    sensitive_to_loads = "caution", "Loads that are 10% higher would halve the life."
    few_passes = "caution", "The life is so few passes of the spectrum that their order matters."
    growth_scatter_assumed = (
        "caution",
        "No tests show the scatter between parts, so one is assumed.",
    )
    growth_scatter_barely_known = "caution", "The scatter rests on two specimens."
    ratio_not_stated = "caution", "The rates have no stress ratio, and are taken to be at 0."
    model_left_out = Common.model_left_out.value
    readings_left_out = "note", "Readings break a rule of the test's validity, and are not used."
