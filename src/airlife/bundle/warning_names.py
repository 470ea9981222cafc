"""The warnings that a `bundle` study can raise."""

from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    no_supported_model = "question", "No model may be relied on, so there is no design value."
    governing_rejected = "question", "The tests reject the model that `governing` names."
    unlike_groups = "question", "Groups that differ too much to pool are pooled by the fit."
    mixed_conditions = "question", "Tests of several conditions or properties are pooled."
    fibre_law_rejected = "question", "The linked study rejects the law that the fibres are given."
    poor_prediction = "question", "The governing model misses the tests left out of the fit."
    unfitted_model = "caution", "A model could not be computed, and takes no part."
    no_confidence_bound = "caution", "The tests do not bound a model's strength."
    unconverged_bound = "caution", "The search for an allowable did not converge."
    unstated_length = "caution", "The bundle is taken to have the fibre's gauge length."
    no_bundle_tests = "caution", "The prediction rests on the fibres alone."
    few_failures = "caution", "Too few bundles failed to expose a wrong model."
    length_extrapolated = "caution", "The length answered for is outside the fitted lengths."
    summaries_only = "caution", "Means and deviations leave the lower tail to the model."
    unidentified_parameter = "caution", "The tests leave a parameter of the governing model open."
    one_break_at_a_time = "caution", "A `markov_a` link can be stronger than one of its fibres."
    no_sudden_overload = "caution", "In a Markov link a break never breaks the next fibre at once."
    load_step_lag = "caution", "The strength of a stepped Markov link grows with `load_step`."
    numerical_error = "caution", "The 1% point has a numerical error of over 0.5%."
    single_length = "note", "Bundles of one length cannot show the size effect."
