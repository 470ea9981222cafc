"""The answer, the assumptions and the method of a `bundle` study, in words."""

from collections.abc import Iterator

from airlife.bundle.model.comparison import ADEQUACY_LEVEL
from airlife.bundle.model.prediction import BASES
from airlife.bundle.model.question import Question
from airlife.bundle.settings import ModelSettings
from airlife.bundle.stages import Comparison, Outcome
from airlife.content.numbers import counted, down, given, labelled, number, with_unit
from airlife.content.words import listed
from airlife.stats.estimate import Estimate
from airlife.stats.selection import REJECTING_AIC

_SOURCE = "Paramonov, Kuznetsov and Kleinhofs (2011)"
_LINKS = {
    "daniels": "Daniels' bundle, eq. 3.29 to 3.32",
    "markov_a": "the Markov link with the matrix P_a, eq. 3.33 and 5.2.4",
    "markov_anc": "the Markov link with the matrix P_anc, eq. 3.33 and 5.2.4",
    "markov_b": "the Markov link with the matrix P_b, eq. 3.33 and 5.2.4",
    "markov_c": "the Markov link with the matrix P_c, eq. 3.33 and 5.2.4",
    "stress_strain": "the stress-strain model, eq. 3.34",
}
_EQUATIONS = {"a1": 1, "a2": 2, "a3": 3, "b1": 4, "b2": 5, "b3": 6}


def spoken(parameter: str) -> str:
    return f"fibre {parameter}" if parameter in ("location", "scale") else parameter


def nearest(estimate: Estimate, digits: int = 4) -> str:
    return number(estimate.value, digits, estimate.error)


def rounded_down(estimate: Estimate) -> str:
    return down(estimate.value, error=estimate.error)


def subject(outcome: Outcome) -> str:
    question = outcome.estimates.question
    length = with_unit(given(question.length), question.length_unit)
    return f"a bundle of {counted(outcome.settings.fibres, 'fibre')}" + (
        f" at a length of {length}" if question.lengths_stated else ""
    )


def answer(outcome: Outcome) -> str:
    question, decision = outcome.estimates.question, outcome.decision
    name = decision.governing.get("a_basis", outcome.comparison.ranking[0])
    predicted = decision.predictions[name]
    mean, sd = (with_unit(nearest(each), question.unit) for each in (predicted.mean, predicted.sd))
    strength = f"{subject(outcome)} has a mean strength of {mean} and a deviation of {sd}"
    if not decision.governing:
        cause = (
            "The tests do not bound the strength"
            if decision.unbounded
            else "The tests contradict every model"
        )
        return f"{cause}, so no allowable is shown. By the closest model, {name}, {strength}."
    claims = []
    for basis, model in decision.governing.items():
        value = with_unit(rounded_down(decision.design_value(model, basis)), question.unit)
        bounded = model in decision.allowables
        claim = f"{basis[0].upper()}-basis value" if bounded else f"{BASES[basis]:.0%} point"
        claims.append(f"{claim} is {value}" + ("" if model == name else f" (by {model})"))
    caveat = "" if question.fitted else ", unchecked by any test of bundles"
    return f"By the model {name}, {strength}. Its {' and its '.join(claims)}{caveat}."


def fibre(question: Question) -> str:
    fibre, tests = question.fibre, question.fibre_tests
    origin = f"Fitted to {counted(len(tests.values), 'fibre')} alone" if tests else "As given"
    gauge = with_unit(given(fibre.length), question.length_unit)
    return (
        f"{origin}, a fibre's strength is {fibre.distribution.replace('w', 'W')}: "
        f"{labelled('ln strength', question.unit)} has the location {number(fibre.location, 5)} "
        f"and the scale {number(fibre.scale)}"
        + (f" at {gauge}." if question.lengths_stated else ".")
    )


def assumptions(question: Question) -> Iterator[str]:
    yield "Strength is the breaking load over the area of all the fibres, defective ones included."
    yield "Fibres are independent, of equal area, and elastic until they break."
    if question.fibre_tests is None:
        yield "The fibre's given strength is exact: no figure allows for its uncertainty."
    if question.fitted or question.fibre_tests:
        yield "The tested specimens and those in service come from one population."


def method(outcome: Outcome) -> Iterator[str]:
    estimates, question = outcome.estimates, outcome.estimates.question
    yield f"The models are of the MinMaxDM family of {_SOURCE}, 3.4 and 3.5."
    for name, fit in estimates.fits.items():
        bundle = fit.bundle
        text = f"{name}: {_LINKS[bundle.link]}"
        if bundle.chain:
            text += f"; in the chain {bundle.chain.upper()}, eq. 5.{_EQUATIONS[bundle.chain]}"
        if bundle.cluster > question.effort.exact_up_to:
            text += "; by its asymptotic law"
        fixed = [
            f"{key} {given(value)}"
            for key, value in outcome.settings.models[name]
            if isinstance(value, int | float) and value != ModelSettings.model_fields[key].default
        ]
        yield f"{text}; given {', '.join(fixed)}." if fixed else f"{text}."
    if any(estimates.parameters.values()):
        yield "Parameters maximise the likelihood of all the fitted tests."
    if outcome.decision.allowables:
        yield (
            "The A- and B-basis values are lower bounds on the 1% and 10% points: the least over "
            "the parameters that the likelihood allows. If the model is right, their confidence "
            "is about 95%."
        )


def verdicts(comparison: Comparison) -> str:
    meanings = {
        "contradicted": "A contradicted model misses the tests' centre or scatter by more than "
        f"chance allows (p under {given(ADEQUACY_LEVEL)}).",
        "outdone": f"An outdone model has an AIC more than {given(REJECTING_AIC)} above the best.",
        "redundant": "A redundant model has a parameter that the tests leave open, and they favour "
        "a simpler model.",
    }
    sentences = [
        text for verdict, text in meanings.items() if verdict in comparison.verdicts.values()
    ]
    retained = [name for name in comparison.ranking if comparison.verdicts[name] == "retained"]
    if len(retained) > 1:
        sentences.insert(0, f"The tests cannot tell {listed(retained)} apart.")
    elif retained:
        sentences.insert(0, f"Only {retained[0]} is retained.")
    for name, score in comparison.scores.items():
        if score.refit_failure:
            sentences.append(f"{name} has no held-out score: {score.refit_failure}.")
    return " ".join(sentences)
