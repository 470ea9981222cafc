"""The key equations of a `bundle` study, with its own numbers."""

import math
from collections.abc import Iterator

from airlife.bundle.model.evidence import Summary
from airlife.bundle.model.fitting import value_of
from airlife.bundle.model.joining import BY_FIBRE, BY_WEAKEST_LINK, NO_GAIN
from airlife.bundle.model.prediction import BASES
from airlife.bundle.model.tested import TestedBound
from airlife.bundle.quantities import basis_name, phrase
from airlife.bundle.report.wording import rounded_down, spoken
from airlife.bundle.stages import Outcome, tests_behind
from airlife.content.blocks import Equation
from airlife.content.handbook import less_product, worked_basis
from airlife.content.numbers import down, given, number, with_unit
from airlife.stats.handbook.bounds import normal_factors

_OF_MODEL = "the model's size effect, at its least that the tests allow"
_RATIOS = {
    BY_FIBRE: "a fibre's median strength at this length over that at the tested one",
    BY_WEAKEST_LINK: "(L / L₁)^(ln(A / B) / 2.350), with the A- and B-basis of the tests at L₁",
    NO_GAIN: "1, since tests at one length cannot show that a shorter bundle is stronger",
}


def equations(outcome: Outcome) -> Iterator[Equation]:
    if outcome.estimates.question.fibre.distribution == "weibull":
        yield from _weibull_fibres(outcome)
    else:
        yield _lognormal_fibre(outcome)
    for bound in tests_behind(outcome):
        yield from _of_tests(outcome, bound)
    if outcome.decision.joined:
        yield from _joined(outcome)
    elif not outcome.estimates.anchors.used:
        yield from _allowables(outcome)


def _weibull_fibres(outcome: Outcome) -> Iterator[Equation]:
    question = outcome.estimates.question
    fibre, unit = question.fibre, question.unit
    scale, at_length = number(fibre.scale, 5), number(math.exp(fibre.at(question.length)[0]), 5)
    lengths = f"({given(fibre.length)} / {given(question.length)})"
    yield Equation(
        "The characteristic strength of one fibre at the bundle's length",
        "s = exp(θ₀) × (L₀ / L)^(γ θ₁)",
        f"exp({number(fibre.location, 6)}) × {lengths}^({number(fibre.length_exponent)} × {scale})"
        f" = {with_unit(at_length, unit)}",
    )
    if outcome.decision.daniels_limit:
        mean, sd = (each.value for each in outcome.decision.daniels_limit)
        yield Equation(
            "For reference, Daniels' limit of the mean for many sound fibres",
            "μ = s × θ₁^θ₁ × exp(−θ₁)",
            f"{at_length} × {scale}^{scale} × exp(−{scale}) = {with_unit(number(mean), unit)}",
        )
        yield Equation(
            "Its standard deviation, for n fibres",
            "σ = μ × √((exp(θ₁) − 1) / n)",
            f"{number(mean)} × √((exp({scale}) − 1) / {outcome.settings.fibres:,})"
            f" = {with_unit(number(sd, 3), unit)}",
        )


def _lognormal_fibre(outcome: Outcome) -> Equation:
    question = outcome.estimates.question
    fibre = question.fibre
    return Equation(
        "The chance that one fibre of the bundle's length survives the stress s",
        "S = Φ((θ₀ − ln s) / θ₁)^((L / L₀)^γ)",
        f"Φ(({number(fibre.location, 6)} − ln s) / {number(fibre.scale, 5)})"
        f"^(({given(question.length)} / {given(fibre.length)})^{number(fibre.length_exponent)})",
    )


def _of_tests(outcome: Outcome, bound: TestedBound) -> Iterator[Equation]:
    question, tests = outcome.estimates.question, bound.tests
    length = with_unit(given(bound.length), question.length_unit)
    where = " of the tests" + f" at {length}" * question.lengths_stated
    for index, (basis, value) in enumerate(zip(BASES, bound.allowables.values, strict=True)):
        method = bound.choice.governing[index]
        if value > 0 and isinstance(tests, Summary):
            terms = less_product(tests.mean, normal_factors(tests.count)[index], tests.sd)
            worked = f"n = {tests.count}: {terms} = {down(value)}"
            yield Equation(f"{basis_name(basis)}{where}", "mean − k(n) × s", worked)
        elif value > 0 and (method == "nonparametric" or tests.coupons.complete):
            yield worked_basis(method, tests.coupons, index, value, where)


def _joined(outcome: Outcome) -> Iterator[Equation]:
    decision, ends = outcome.decision, outcome.estimates.anchors.used
    for index, (basis, name) in enumerate(decision.carriers.items()):
        value = decision.joined[name][basis].value
        first, last = (end.allowables.values[index] for end in (ends[0], ends[-1]))
        if first != last:
            formula = "T₁ + w × (T₂ − T₁), where the model's point has made the share w of its fall"
            share = number((value - first) / (last - first), 5)
            worked = f"{number(first, 6)} + {share} × ({number(last, 6)} − {number(first, 6)})"
        elif first:
            formula = f"T × r, where r is {_RATIOS.get(name, _OF_MODEL)}"
            worked = f"{number(first, 6)} × {number(value / first, 5)}"
        else:
            continue
        step = f"The {basis_name(basis)}, carried from that of the tests, T, by {phrase(name)}"
        yield Equation(step, formula, f"{worked} = {down(value)}")


def _allowables(outcome: Outcome) -> Iterator[Equation]:
    decision, unit = outcome.decision, outcome.estimates.question.unit
    for basis, weakest in decision.weakest.items():
        name, share = decision.governing[basis], f"{BASES[basis]:.0%} point"
        top = outcome.comparison.scores[name].log_likelihood.value
        floor = outcome.comparison.uncertainties[name].region.floor
        parameters = ", ".join(
            f"{spoken(key)} {number(round(value_of(weakest, key), 9), 5)}"
            for key in outcome.estimates.parameters[name]
        )
        value = with_unit(rounded_down(decision.allowables[name][basis]), unit)
        yield Equation(
            f"The {basis_name(basis)} value by {phrase(name)}, with the log-likelihood ℓ and its "
            "cut-off c",
            f"the least {share} with ℓ ≥ max ℓ − c",
            f"ℓ ≥ {number(top, 5)} − {number(top - floor)} allows {parameters}, "
            f"whose {share} is {value}",
        )
