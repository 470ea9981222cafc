"""The warnings that a `safe_life` study can raise."""

from airlife.core.common_warnings import Common
from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    inverted_runout_flag = Common.inverted_runout_flag.value
    scatter_contradicted = Common.scatter_contradicted.value
    unidentified_scatter = Common.unidentified_scatter.value
    unexplained_crack = Common.unexplained_crack.value
    competing_modes = Common.competing_modes.value
    one_specimen_matters = Common.one_specimen_matters.value
    weakest_group = "question", "The groups differ, and the fleet is taken to be like the weakest."
    unlike_groups = Common.unlike_groups.value
    untested_pooling = "caution", "Groups or failure modes are pooled that may not be alike."
    no_failure = Common.no_failure.value
    time_censored = "caution", "Tests ended between failures, so the stated risk is approximate."
    service_records = "note", "The lives come from inspections or late entries."
    disfavoured_law = Common.disfavoured_law.value
    uncertain_scatter = "caution", "Too little is known of the scatter for a useful safe life."
    model_left_out = Common.model_left_out.value
    thin_lower_tail = "caution", "The largest extreme law governs, and gives a long life."
    lack_of_fit = "caution", "The probability plot of the governing law is not straight."
    estimated_flexure = "caution", "The error of an estimated flexure is not in the stated risk."
    too_large_to_check = "caution", "The test has too many articles for the independent check."
