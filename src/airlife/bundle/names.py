"""The models' names in the words of the report. A name that the user gave stays as it is."""

_STANDARD = {
    "daniels": "Daniels' bundle",
    "randomised_daniels": "Daniels' bundle with defects",
    "markov_a": "the edge-crack Markov link",
    "markov_anc": "the weakest-fibre Markov link",
    "markov_b": "the any-fibre Markov link",
    "markov_c": "the crack-tip Markov link",
    "stress_strain": "the stress-strain model",
    "minmax_d": "the chain of Daniels links",
    "minmax_m": "the chain of Markov links",
}


def phrase(model: str) -> str:
    """For the middle of a sentence."""
    return _STANDARD.get(model, f"the model “{model}”")


def label(model: str) -> str:
    """For a table or a legend."""
    if model not in _STANDARD:
        return model
    words = _STANDARD[model].removeprefix("the ")
    return words[0].upper() + words[1:]


def basis_name(basis: str) -> str:
    return f"{basis[0].upper()}-basis"
