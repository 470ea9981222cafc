"""The warnings that a `structural_risk` study can raise."""

from airlife.core.common_warnings import Common
from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    unstated_unit = "question", "A dataset states no unit, and is read in that of the study."
    assumed_critical_size = "question", "The end of a table is taken as the critical crack size."
    eifs_beyond_critical_size = "question", "Some initial flaws are critical before any flight."
    flaws_preempt_initiation = "question", "Parts with a small flaw start no other crack."
    dormant_flaws = "question", "Flaws below the initiation size are taken not to grow."
    loads_exceed_strength = "question", "Everyday loads break a part with the smallest crack."
    geometry_form = "question", "A geometry table may hold K / stress, or may hold the factor Y."
    growth_below_geometry = "question", "Paris' law grows flaws from below the geometry table."
    findings_without_sites = "question", "Findings at several times are read as different sites."
    unexplained_crack = Common.unexplained_crack.value
    scatter_contradicted = Common.scatter_contradicted.value
    retired_by_date = Common.retired_by_date.value
    eifs_below_growth_curve = "caution", "Flaws below the growth curve grow from its first size."
    short_geometry_table = "caution", "Small cracks get the geometry factor of a longer one."
    short_strength_table = "caution", "Small cracks get the residual strength of a longer one."
    rising_residual_strength = "caution", "Strength that a longer crack regains is not credited."
    extrapolated_loads = "caution", "The exceedance table is continued beyond its rows."
    pooled_initiation_groups = "caution", "One initiation life is fitted to several groups."
    finds_below_growth_curve = "caution", "Some cracks found are smaller than the curve allows."
    findings_after_repair = "caution", "Looks at a site after its first crack are not used."
    one_specimen_matters = Common.one_specimen_matters.value
    aircraft_overdue = Common.aircraft_overdue.value
    inspections_taken_as_made = "caution", "Aircraft are credited with inspections not on record."
    aircraft_retired = Common.aircraft_retired.value
    sfpof_over_limit = "caution", "The given inspections do not keep `flight_risk_limit`."
    lincoln_over_limit = "caution", "The limit is met, but would not be by Lincoln's definition."
    weibull_over_limit = "caution", "The limit is met, but would not be if the lives were Weibull."
    no_schedule_found = "caution", "The search found no inspections that keep `flight_risk_limit`."
    quadrature_not_converged = "caution", "A risk is less precise than the solver aims for."
    near_certain_failure = "note", "Next to no part survives, so the SFPOF is stated as 1."
