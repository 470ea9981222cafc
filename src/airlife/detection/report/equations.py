"""The curve, a90 and its bound, with the study's numbers."""

import math
from collections.abc import Iterator

from airlife.content.blocks import Equation
from airlife.content.numbers import given, number
from airlife.detection.model.bounds import WALD_FACTOR, cut_off
from airlife.detection.model.candidates import POD
from airlife.detection.report.wording import size_in, size_term
from airlife.detection.stages import Outcome
from airlife.mechanics.detection import link_score


def equations(outcome: Outcome) -> Iterator[Equation]:
    answer, programme = outcome.decision.answer, outcome.estimates.programme
    limits, unit, fit = programme.trials.limits, programme.unit, answer.fit
    model, ceiling = fit.model, fit.curve.ceiling
    b0, b1 = (number(value, 6) for value in answer.line(limits))
    x, tau = size_term(model), number(fit.signal_sd, 6)
    score = number(float(link_score(model.link, min(POD / ceiling, 1))), 6)
    if limits:
        y, level = (
            ("ln ", f"ln {given(limits.threshold)}")
            if model.log_signal
            else ("", given(limits.threshold))
        )
        yield Equation(
            "The signal â, with ε standard normal",
            f"{y}â = b₀ + b₁ {x} + τ ε",
            f"{y}â = {b0} + {b1} {x} + {tau} ε",
        )
        formula = f"({y}threshold + Φ⁻¹(0.9) τ − b₀) / b₁"
        worked = f"({level} + {score} × {tau} − ({b0})) / {b1}"
    else:
        link = "G" if model.link == "logit" else "Φ"
        meaning = "G(t) = 1 / (1 + exp(−t))" if link == "G" else "Φ the standard normal law"
        c, shown, share = ("c ", f"{number(ceiling, 5)} ", " / c") if ceiling < 1 else ("", "", "")
        yield Equation(
            f"The curve, with {meaning}",
            f"POD(a) = {c}{link}(b₀ + b₁ {x})",
            f"POD(a) = {shown}{link}({b0} + {b1} {x})",
        )
        formula, worked = f"({link}⁻¹(0.9{share}) − b₀) / b₁", f"({score} − ({b0})) / {b1}"
    if not 0 < answer.a90 < math.inf:
        return
    if model.log_size:
        formula, worked = f"exp({formula})", f"exp({worked})"
    yield Equation(
        "The size found nine times in ten",
        f"a90 = {formula}",
        f"a90 = {worked} = {size_in(answer.a90, unit)}",
    )
    if math.isfinite(answer.a90_95):
        yield _bound(outcome)


def _bound(outcome: Outcome) -> Equation:
    answer, settings = outcome.decision.answer, outcome.settings
    result = size_in(answer.a90_95, outcome.estimates.programme.unit, True)
    if limit := cut_off(settings.bound):
        best = answer.fit.log_likelihood
        return Equation(
            "Its bound, with ℓ(a) the greatest log-likelihood of a curve that has 90% at a",
            f"2 (ℓ(a90) − ℓ(a90/95)) = {number(limit)}",
            f"ℓ(a90) = {number(best, 6)}, and ℓ falls to {number(best - limit / 2, 6)} at {result}",
        )
    a90, factor = number(answer.a90, 6), number(WALD_FACTOR)
    if answer.fit.model.log_size:
        error = number(math.log(answer.a90_95 / answer.a90) / WALD_FACTOR)
        formula, worked = f"a90 × exp({factor} s)", f"{a90} × exp({factor} × {error})"
    else:
        error = number((answer.a90_95 - answer.a90) / WALD_FACTOR)
        formula, worked = f"a90 + {factor} s", f"{a90} + {factor} × {error}"
    return Equation(
        f"Its bound, with s the standard error of {size_term(answer.fit.model, 'a90')}",
        f"a90/95 = {formula}",
        f"a90/95 = {worked} = {result}",
    )
