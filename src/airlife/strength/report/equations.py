"""The answer of a `strength` study, worked through with its numbers."""

from collections.abc import Iterator

import numpy as np

from airlife.content.blocks import Equation
from airlife.content.handbook import worked_basis
from airlife.content.numbers import down, number
from airlife.stats.handbook.bounds import BASES, BELOW
from airlife.strength.report.wording import Units, label_in
from airlife.strength.stages import Outcome, governing_sample


def equations(outcome: Outcome, units: Units) -> Iterator[Equation]:
    length, choice = outcome.decision.answer
    for basis, (name, value) in enumerate(
        zip(choice.governing, choice.allowables.values, strict=True)
    ):
        if outcome.decision.predicted:
            yield _predicted(outcome, name, basis, units)
            continue
        gauge, method = governing_sample(outcome, basis)
        if value > 0 and (method == "nonparametric" or not gauge.runout.any()):
            yield worked_basis(method, gauge.coupons, basis, value, units.at(length))


def _predicted(outcome: Outcome, name: str, basis: int, units: Units) -> Equation:
    length, choice = outcome.decision.answer
    fit, value = outcome.estimates.models[name].likelihood, choice.allowables.values[basis]
    links = length / outcome.estimates.programme.link_length
    z = (float(fit.quantile(BELOW[basis], links)) - fit.location) / fit.scale
    margin = z - (np.log(value) - fit.location) / fit.scale
    location, scale, point, less = (number(x, 6) for x in (fit.location, fit.scale, z, margin))
    source = f"the tests{units.at(at)}" if (at := choice.contradicted_at) else "the signed root"
    return Equation(
        f"{BASES[basis]}-basis{units.at(length)}",
        f"exp(θ₀ + θ₁ × (z − m)), where z is the {BELOW[basis]:.0%} point of "
        f"{label_in(outcome.estimates, name)} for n links, "
        f"and m the margin for 95% confidence, from {source}",
        f"n = {number(links)}: exp({location} + {scale} × ({point} − {less})) = {down(value)}",
    )
