"""The warnings that a `safe_life` study can raise."""

from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    inverted_runout_flag = "question", "The failures tie at the largest life, and runouts scatter."
    scatter_contradicted = "question", "The lives scatter more than `known_scatter` allows."
    unidentified_scatter = "question", "The records allow any large scatter, so a limit is assumed."
    weakest_group = "question", "The groups differ, and the fleet is taken to be like the weakest."
    unlike_groups_pooled = "caution", "The groups differ, and the settings pool them."
    untested_pooling = "caution", "Groups are pooled whose fits could not be compared."
    no_failure = "caution", "Nothing failed, so the answer rests on the known scatter."
    time_censored = "caution", "Tests ended between failures, so the stated risk is approximate."
    service_records = "note", "The lives come from inspections or late entries."
    disfavoured_law = "caution", "A law that the data disfavour governs, and shortens the life."
    uncertain_scatter = "caution", "Too little is known of the scatter for a useful safe life."
    distribution_left_out = "caution", "A distribution that could govern gives no safe life."
    thin_lower_tail = "caution", "The largest extreme law governs, and gives a long life."
    lack_of_fit = "caution", "The probability plot of the governing law is not straight."
    estimated_flexure = "caution", "The error of an estimated flexure is not in the stated risk."
    too_large_to_check = "caution", "The test has too many articles for the independent check."
