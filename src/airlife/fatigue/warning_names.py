"""The warnings that a `fatigue` study can raise."""

from airlife.core.warnings import Catalogue


class Warnings(Catalogue):
    influential_specimen = "question", "One specimen moves the governing fit; check its record."
    governing_rejected = "question", "The data reject the model that `governing` names."
    extrapolated_stress = "caution", "A result lies beyond the stresses at which specimens failed."
    extrapolated_life = "caution", "A fatigue limit is at a longer life than any test reached."
    extrapolated_tail = "caution", "The chance of failure is far smaller than the tests can show."
    no_confidence_bound = "caution", "Summaries give estimates with no confidence bound."
    bound_not_converged = "caution", "The search for a lower bound did not converge."
    max_states_reached = "caution", "A fitted chain is about as large as `max_states` allows."
    chain_rejected = "caution", "The data reject the Markov model behind the sequence effects."
    strength_not_anchored = "caution", "No static test supports the strengths that a chain gives."
    residual_strength_untested = "caution", "No test confirms a chain's residual strength."
    model_not_fitted = "note", "A model could not be fitted, and is left out of the comparison."
    unidentified_parameter = "note", "The tests cannot tell a parameter from half or twice itself."
    second_maximum = "note", "The likelihood has another maximum that is nearly as high."
    coarse_steps = "note", "The shortest lives are only a few steps of the chain."
