"""The warnings that a `forecast` study can raise."""

from airlife.core.common_warnings import Common
from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    unidentified_scatter = Common.unidentified_scatter.value
    unlike_groups = Common.unlike_groups.value
    scatter_contradicted = Common.scatter_contradicted.value
    no_failure = Common.no_failure.value
    unexplained_crack = Common.unexplained_crack.value
    competing_modes = Common.competing_modes.value
    aircraft_overdue = Common.aircraft_overdue.value
    aircraft_retired = Common.aircraft_retired.value
    retired_by_date = Common.retired_by_date.value
    one_specimen_matters = Common.one_specimen_matters.value
    beyond_the_data = "caution", "Most of the cracks are expected at ages that no part has reached."
    laws_disagree = "caution", "Another plausible law expects a very different count."
    model_left_out = Common.model_left_out.value
    usage_unused = "note", "There are usage rates, but the horizon is in the unit of the lives."
