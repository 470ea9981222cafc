"""The warnings that a `forecast` study can raise."""

from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    unidentified_scatter = "question", "The records allow any large scatter, so a limit is assumed."
    unlike_groups_pooled = "question", "The groups differ, and the forecast pools them."
    scatter_contradicted = "question", "The lives do not scatter as `known_scatter` says."
    no_failure = "caution", "Nothing has cracked, so the forecast rests on the known scatter."
    beyond_the_data = "caution", "Most of the cracks are expected at ages that no part has reached."
    laws_disagree = "caution", "Another plausible law expects a very different count."
    distribution_left_out = "caution", "A distribution could not be fitted."
    usage_unused = "note", "There are usage rates, but the horizon is in the unit of the lives."
