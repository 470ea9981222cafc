"""The warnings that a `strength` study can raise."""

from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    groups_differ = "question", "The groups behind the answer differ in location or scale."
    several_conditions = "question", "The data have several conditions or properties."
    governing_rejected = "question", "The data reject the model named by `governing`."
    no_prediction = "question", "`predict_lengths` is given, but one length only has failures."
    zero_allowable = "question", "The answer's normal bound is below zero, and is given as 0."
    no_distribution_fits = "caution", "Every distribution is rejected at the answer's length."
    lower_law_fits = (
        "caution",
        "A distribution that is not rejected gives over 2% less than the flow's choice.",
    )
    outliers = "caution", "The handbook's screen flags a strength behind the answer; it is kept."
    no_model_fits = "caution", "Even the likeliest model fails the test of lack of fit."
    extrapolated_length = "caution", "A predicted length lies outside the fitted lengths."
    candidate_without_bound = "caution", "A candidate that might have governed gives no allowable."
    groups_untested = "caution", "Groups that the answer pools are too small to compare."
    governing_unused = "caution", "`governing` is given, but the answer uses no model."
    other_length_in_doubt = (
        "note",
        "The allowables at a tested length other than the answer's are in doubt.",
    )
    too_few_failures = "note", "A tested length has too few failures for allowables of its own."
    model_left_out = "note", "A model could not be fitted, or gives no allowable."
    model_unranked = "note", "A model could not predict every length from the others."
    parameter_undetermined = (
        "note",
        "A parameter of a model in the answer is on a bound, or not identified.",
    )
