"""The warnings that a `bundle` study can raise."""

from airlife.core.common_warnings import Common
from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    no_supported_model = (
        "question",
        "No model may be relied on, and no bundles this long were tested.",
    )
    governing_rejected = Common.governing_rejected.value
    unlike_groups = Common.unlike_groups.value
    outliers = Common.outliers.value
    mixed_conditions = Common.mixed_conditions.value
    fibre_law_rejected = "question", "The linked study rejects the law that the fibres are given."
    poor_prediction = "question", "The governing model misses the tests left out of the fit."
    model_left_out = Common.model_left_out.value
    no_confidence_bound = Common.no_confidence_bound.value
    bound_not_converged = Common.bound_not_converged.value
    zero_allowable = Common.zero_allowable.value
    tests_alone = "caution", "No model may be relied on, so the allowables rest on the tests alone."
    governing_unused = Common.governing_unused.value
    lower_law_fits = Common.lower_law_fits.value
    no_distribution_fits = Common.no_distribution_fits.value
    one_specimen_matters = Common.one_specimen_matters.value
    unstated_length = "caution", "The bundle is taken to have the fibre's gauge length."
    no_bundle_tests = "caution", "The prediction rests on the fibres alone."
    few_failures = "caution", "Under 18 bundles failed, in all or at a length behind the answer."
    extrapolated_length = Common.extrapolated_length.value
    summaries_only = "caution", "Means and deviations say nothing of the lower tail."
    unidentified_parameter = Common.unidentified_parameter.value
    one_break_at_a_time = "caution", "A `markov_a` link can be stronger than one of its fibres."
    no_sudden_overload = "caution", "In a Markov link a break never breaks the next fibre at once."
    load_step_lag = "caution", "The strength of a stepped Markov link grows with `load_step`."
    numerical_error = "caution", "The 1% point has a numerical error of over 0.5%."
    single_length = "note", "Bundles of one length cannot show the size effect."
