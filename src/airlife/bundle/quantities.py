"""The name, label and unit of each quantity of a `bundle` study, and the names of its models."""

from airlife.bundle.model.joining import BY_FIBRE, BY_WEAKEST_LINK, NO_GAIN
from airlife.bundle.model.question import Question
from airlife.core.quantity import Quantities

POINT_NAMES = {"a_basis": "strength_1_percent", "b_basis": "strength_10_percent"}

_STRENGTHS = {
    "strength": "Strength",
    "a_basis": "A-basis",
    "b_basis": "B-basis",
    "strength_1_percent": "1% point",
    "strength_10_percent": "10% point",
    "a_basis_by_flow": "A-basis by the handbook's flow alone",
    "b_basis_by_flow": "B-basis by the handbook's flow alone",
    "estimate": "Estimate",
    "allowable": "Allowable",
    "limit_mean": "Daniels' limit of the mean",
    "limit_sd": "Daniels' limit of the deviation",
    **dict.fromkeys(("mean", "mean_strength", "mean_low", "mean_high"), "Mean"),
    **dict.fromkeys(("sd", "strength_sd", "sd_low", "sd_high"), "Deviation"),
    **{
        f"{basis}if_fibre_known": "If the fibre were known"
        for basis in ("", "a_basis_", "b_basis_")
    },
}
_LENGTHS = {
    "length": "Length",
    **{f"link_length{end}": "Link length" for end in ("", "_low", "_high")},
}
QUANTITIES = Quantities(
    {name: (label, "{strength}") for name, label in _STRENGTHS.items()}
    | {name: (label, "{length}") for name, label in _LENGTHS.items()}
    | {
        "bundles": "Bundles",
        "runouts": "Runouts",
        "aic": "AIC",
        "held_out_log_likelihood": "Held out",
        "fit_error": "Fit error",
        "prediction_error": "Prediction error",
        "adequacy_p_value": "Adequacy p",
        "scatter_p_value": "Scatter p",
    }
)
# The standard models in the words of the report. A name that the user gave stays as it is.
_STANDARD = {
    "daniels": "Daniels' bundle",
    "randomised_daniels": "MinMaxDM (randomised Daniels)",
    "markov_a": "the edge-crack Markov link",
    "markov_anc": "the weakest-fibre Markov link",
    "markov_b": "the any-fibre Markov link",
    "markov_c": "the crack-tip Markov link",
    "stress_strain": "the stress-strain model",
    "minmax_d": "MinMaxDM (chain of Daniels links)",
    "minmax_m": "MinMaxDM (chain of Markov links)",
    **{rule: f"the {rule}" for rule in (BY_FIBRE, BY_WEAKEST_LINK, NO_GAIN)},
}


def quantities_of(question: Question) -> Quantities:
    """The quantities in the units of this study."""
    return QUANTITIES.in_units(strength=question.unit, length=question.length_unit)


def parameter_name(key: str) -> str:
    """The name of a fitted parameter among the findings."""
    return f"fibre_{key}" if key in ("location", "scale") else key


def phrase(model: str) -> str:
    """The model's name for the middle of a sentence."""
    return _STANDARD.get(model, f"the model “{model}”")


def label(model: str) -> str:
    """The model's name for a table or a legend."""
    if model not in _STANDARD:
        return model
    words = _STANDARD[model].removeprefix("the ")
    return words[0].upper() + words[1:]


def basis_name(basis: str) -> str:
    return f"{basis[0].upper()}-basis"
