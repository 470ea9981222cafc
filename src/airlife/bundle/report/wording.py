"""The answer, the assumptions and the method of a `bundle` study, in words."""

import math
from collections.abc import Iterator

from airlife.bundle.model.comparison import ADEQUACY_LEVEL
from airlife.bundle.model.joining import as_estimate
from airlife.bundle.model.prediction import BASES
from airlife.bundle.quantities import basis_name, label, phrase
from airlife.bundle.settings import ModelSettings
from airlife.bundle.stages import Comparison, Outcome, has_confidence
from airlife.content.handbook import HANDBOOK, METHOD_NAMES, TO_QUOTE
from airlife.content.numbers import counted, down, given, labelled, number, with_unit
from airlife.content.words import listed, sentence
from airlife.stats.estimate import Estimate
from airlife.stats.selection import REJECTING_AIC

_SOURCE = "Paramonov, Kuznetsov and Kleinhofs (2011)"
_LINKS = {
    "daniels": "intact fibres share the load equally, eq. 3.29 to 3.32",
    "markov_a": "only the fibre at a crack's tip can break, eq. 3.33 and 5.2.4, matrix a",
    "markov_anc": "the weakest intact fibre breaks, eq. 3.33 and 5.2.4, matrix anc",
    "markov_b": "any intact fibres can break, eq. 3.33 and 5.2.4, matrix b",
    "markov_c": "a run of fibres from a crack's tip can break, eq. 3.33 and 5.2.4, matrix c",
    "stress_strain": "fibres differ in modulus and strain, eq. 3.34",
}
_EQUATIONS = {"a1": 1, "a2": 2, "a3": 3, "b1": 4, "b2": 5, "b3": 6}


def spoken(parameter: str) -> str:
    return (
        f"fibre {parameter}" if parameter in ("location", "scale") else parameter.replace("_", " ")
    )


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


def decision(outcome: Outcome) -> str:
    values = _design_values(outcome)
    return ", ".join(f"{name} {value}" for name, value in values.items()) or "No allowable shown"


def answer(outcome: Outcome) -> str:
    values = _design_values(outcome)
    if not values:
        cause = (
            "do not bound the strength" if outcome.decision.unbounded else "contradict every model"
        )
        return f"No allowable is shown for {subject(outcome)}, since the tests {cause}."
    noun = " value" * has_confidence(outcome)
    claims = " and the ".join(f"{name}{noun} is {value}" for name, value in values.items())
    margin = "with 95% confidence" if noun else "with no margin for confidence"
    caveat = "" if outcome.estimates.question.fitted else " No test of bundles checks this."
    if flow := by_flow_alone(outcome):
        caveat = f" The handbook's flow alone gives {listed(map(rounded_down, flow.values()))}."
    elif outcome.decision.joined and not outcome.decision.governing:
        caveat = " No model fits, so the size effect is assumed."
    return f"The {claims}, {margin}, for {subject(outcome)}.{caveat}"


def to_quote(outcome: Outcome) -> str:
    if has_confidence(outcome):
        return TO_QUOTE
    if outcome.decision.answer:
        return (
            "Quote these as estimates, not as allowables. If the model and its given parameters "
            "are true, a bundle breaks below them with the chances of 1% and 10%."
        )
    return "Quote no strength from this study: none of its figures has a known risk."


def origin(outcome: Outcome, basis: str) -> str:
    """What gives one of the allowables, in a few words."""
    decision, unit = outcome.decision, outcome.estimates.question.length_unit
    if not (used := outcome.estimates.anchors.used):
        return label(decision.governing[basis])
    index = list(BASES).index(basis)
    sources = {each.sources[index] for each in (used if decision.joined else used[-1:])}
    behind = [each for each in outcome.estimates.tested if each.length in sources]
    tests = "The tests"
    if outcome.estimates.question.lengths_stated:
        tests += f" at {with_unit(listed(given(each.length) for each in behind), unit)}"
    methods = dict.fromkeys(METHOD_NAMES[each.choice.governing[index]] for each in behind)
    tests += f" ({listed(methods)})"
    return tests + (f", carried by {phrase(decision.carriers[basis])}" if decision.joined else "")


def by_flow_alone(outcome: Outcome) -> dict[str, Estimate]:
    """What the handbook's flow gives the tests of the study's length, if that is not the answer."""
    anchors, answer = outcome.estimates.anchors, outcome.decision.answer
    for bound in outcome.estimates.tested if anchors.is_tested else ():
        if bound.length == anchors.used[0].length and bound.by_flow:
            values = {basis: as_estimate(bound.by_flow, i) for i, basis in enumerate(BASES)}
            return values if any(values[b].value != answer[b].value for b in BASES) else {}
    return {}


def _design_values(outcome: Outcome) -> dict[str, str]:
    """Each value under its name, which is that of a plain point where nothing was estimated."""
    unit = outcome.estimates.question.unit
    return {
        basis_name(basis) if has_confidence(outcome) else f"{BASES[basis]:.0%} point": with_unit(
            rounded_down(value), unit
        )
        for basis, value in outcome.decision.answer.items()
    }


def fibre(outcome: Outcome) -> str:
    question, study = outcome.estimates.question, outcome.settings.fibre.study
    fibre, tests = question.fibre, question.fibre_tests
    origin = f"Fitted to {counted(len(tests.values), 'fibre')} alone" if tests else "As given"
    if tests and study:
        origin = f"From the {counted(len(tests.values), 'fibre')} of the study '{study}'"
    gauge = with_unit(given(fibre.length), question.length_unit)
    text = (
        f"{origin}, a fibre's strength is {fibre.distribution.replace('w', 'W')}: "
        f"{labelled('ln strength', question.unit)} has the location {number(fibre.location, 5)} "
        f"and the scale {number(fibre.scale)}"
        + (f" at {gauge}." if question.lengths_stated else ".")
    )
    if fibre.distribution == "weibull":
        characteristic, b10 = (
            with_unit(number(math.exp(fibre.location) * hazard**fibre.scale), question.unit)
            for hazard in (1, -math.log(0.9))
        )
        text += (
            f" The shape is {number(1 / fibre.scale)}, the characteristic strength "
            f"{characteristic}, and the 10% point {b10}."
        )
    if tests and study and question.lengths_stated:
        how = "estimated as" if tests.give_exponent else "taken to be"
        text += f" The power of length in its hazard is {how} {number(fibre.length_exponent, 3)}."
    return text


def assumptions(outcome: Outcome) -> Iterator[str]:
    question = outcome.estimates.question
    yield "Strength is the breaking load over the area of all the fibres, defective ones included."
    yield "Fibres are independent, of equal area, and elastic until they break."
    if question.fibre_tests is None:
        yield "The fibre's given strength is exact: no model allows for its uncertainty."
    if outcome.settings.fibre.study:
        yield (
            "A fibre's hazard grows as a power of its length. The linked study's other models of "
            "the size effect take no part."
        )
    if question.fitted or question.fibre_tests:
        yield "The tested specimens and those in service come from one population."


def method(outcome: Outcome) -> Iterator[str]:
    estimates, question = outcome.estimates, outcome.estimates.question
    yield f"The models are of the MinMaxDM family of {_SOURCE}, 3.4 and 3.5."
    for name, fit in estimates.fits.items():
        bundle = fit.bundle
        text = f"{label(name)}: {_LINKS[bundle.link]}"
        if bundle.chain:
            text += f"; in the structure {bundle.chain.upper()}, eq. 5.{_EQUATIONS[bundle.chain]}"
        if bundle.cluster > question.effort.exact_up_to:
            text += "; by its asymptotic law"
        fixed = [
            f"{spoken(key)} {given(value)}"
            for key, value in outcome.settings.models[name]
            if isinstance(value, int | float) and value != ModelSettings.model_fields[key].default
        ]
        yield f"{text}; given {', '.join(fixed)}." if fixed else f"{text}."
    if any(estimates.parameters.values()):
        yield "Parameters maximise the likelihood of all the fitted tests."
    if outcome.decision.allowables:
        yield (
            "A model's own A- and B-basis are its least 1% and 10% points over the parameters that "
            "the likelihood allows. If the model is right, their confidence is about 95%."
        )
    if estimates.tested:
        yield (
            f"At a tested length the tests govern: by the lowest of the flow of {HANDBOOK}, "
            "chapter 8, and of each listed distribution that they allow, or by the normal "
            "tolerance factor of a summary. A size effect carries them to other lengths."
        )


def verdicts(comparison: Comparison) -> str:
    meanings = {
        "contradicted": "A contradicted model misses the tests' centre or scatter by more than "
        f"chance allows (either p under {given(ADEQUACY_LEVEL)}).",
        "outdone": f"An outdone model has an AIC more than {given(REJECTING_AIC)} above the best.",
        "redundant": "A redundant model has a parameter that the tests leave open, and they favour "
        "a simpler model.",
    }
    sentences = [
        text for verdict, text in meanings.items() if verdict in comparison.verdicts.values()
    ]
    retained = [name for name in comparison.ranking if comparison.verdicts[name] == "retained"]
    if len(retained) > 1:
        sentences.insert(0, f"The tests cannot choose between {listed(map(phrase, retained))}.")
    elif retained:
        sentences.insert(0, f"Only {phrase(retained[0])} is retained.")
    for name, score in comparison.scores.items():
        if score.refit_failure:
            sentences.append(
                sentence(f"{phrase(name)} has no held-out score: {score.refit_failure}")
            )
    return " ".join(sentences)
