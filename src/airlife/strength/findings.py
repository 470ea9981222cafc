"""The findings of a `strength` study."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from airlife.core.findings import Finding
from airlife.core.quantity import Quantities
from airlife.stats.basis.choice import Choice
from airlife.stats.basis.evidence import LEVEL, RIVAL_LEVEL, counted
from airlife.stats.estimate import Estimate, simulated_verdict
from airlife.stats.handbook.bounds import Allowables
from airlife.strength.model.choice import PROBABILITIES, Quantiles
from airlife.strength.model.comparison import GaugeTests, ModelScore
from airlife.strength.model.diagnosis import GroupTest
from airlife.strength.model.fit import Fit
from airlife.strength.model.fitting import ModelFits
from airlife.strength.quantities import QUANTITIES
from airlife.strength.stages import Outcome

_AT_TESTED, _AT_NEW = "Allowables at a tested length", "Allowables at a new length"


def findings(outcome: Outcome) -> Iterator[Finding]:
    """A case ends in "at" and a length where the data have several, or where it is predicted."""
    programme, comparison = outcome.estimates.programme, outcome.comparison
    decision, data = outcome.decision, outcome.study.datasets[outcome.settings.data]
    known = QUANTITIES.in_units(strength=data.unit("strength"), length=data.unit("length"))

    def at(length: float) -> str:
        return f"at {length:.10g}" if len(programme.gauges) > 1 else ""

    length, choice = decision.answer
    method = _AT_NEW if decision.predicted else _AT_TESTED
    yield from _allowables(choice.allowables, "", known, method)
    if "length" in data:
        yield from known.stated("The answer", allowable_length=length)
        yield from known.stated("Models", link_length=programme.link_length)
    yield from QUANTITIES.stated("The answer", size_effect_estimated=programme.shows_size_effect)
    yield from QUANTITIES.stated("Lack of fit", misfit_p_value=comparison.misfit)

    for name, fits in outcome.estimates.models.items():
        yield from _model(name, fits, known, programme.shows_size_effect)
        yield from _score(name, comparison.models[name])
        if len(fits.structures) > 1:
            yield from _structures(name, fits, comparison.models[name])
    for length, tests in comparison.gauges.items():
        yield from _tests(tests, at(length))
    for length, choice in decision.tested.items():
        yield from _choice(choice, at(length), known, _AT_TESTED)
    for length, choice in decision.predicted.items():
        yield from _choice(choice, f"predicted at {length:.10g}", known, _AT_NEW)
    if decision.quantiles:
        yield from _quantiles(decision.quantiles, known)


def _allowables(
    allowables: Allowables, case: str, known: Quantities, method: str
) -> Iterator[Finding]:
    a, b = map(Estimate, allowables.values, allowables.errors)
    return known.stated(method, case, a_basis=a, b_basis=b)


def _choice(choice: Choice, place: str, known: Quantities, method: str) -> Iterator[Finding]:
    if place:
        yield from _allowables(choice.allowables, place, known, method)
    for name, allowables in choice.candidates.items():
        heading = "Groups" if name == "batches" else method
        yield from _allowables(allowables, f"{name} {place}".strip(), known, heading)


def _quantiles(quantiles: Quantiles, known: Quantities) -> Iterator[Finding]:
    below, own, above = quantiles.errors
    for quantity, values, errors in (
        ("strength_quantile", quantiles.estimate, own),
        ("strength_quantile_low", quantiles.low, below),
        ("strength_quantile_high", quantiles.high, above),
    ):
        for (row, column), value in np.ndenumerate(values):
            case = f"{PROBABILITIES[column]:g} at {quantiles.lengths[row]:.10g}"
            found = {quantity: Estimate(value, errors[row, column])}
            yield from known.stated("Strength at any length", case, **found)


def _structural(name: str, fit: Fit) -> float:
    return fit.structural[name]


def _parameters(
    name: str, fit: Fit, known: Quantities, size_effect: bool, method: str, prefix: str
) -> Iterator[Finding]:
    values: dict[str, Estimate | float | None] = {
        "location": fit.with_error(lambda each: each.location),
        "scale": fit.with_error(lambda each: each.scale),
        **fit.structural,
    }
    for parameter, place in zip(fit.model.free, fit.point, strict=True):
        key = parameter.name
        estimable = size_effect or key != "length_exponent"
        values[key] = fit.with_error(partial(_structural, key)) if estimable else None
        values[f"{key}_identified"] = fit.remarks.get(key) != "not identified"
        values[f"{key}_on_bound"] = place in (parameter.low, parameter.high)
    if fit.model.recipe.is_weibull:
        values["weibull_shape"] = fit.with_error(lambda each: 1 / each.scale)
        values = {"weibull_scale": fit.with_error(lambda each: np.exp(each.location)), **values}
    for finding in known.stated(method, name, **values):
        yield replace(finding, quantity=prefix + finding.quantity)


def _model(name: str, fits: ModelFits, known: Quantities, size_effect: bool) -> Iterator[Finding]:
    yield from _parameters(name, fits.regression, known, size_effect, "Regression", "regression_")
    yield from _parameters(name, fits.likelihood, known, size_effect, "Maximum likelihood", "")
    values = {"log_likelihood": fits.log_likelihood}
    for parameter, (low, high) in fits.intervals.items():
        values |= {f"{parameter}_low": low, f"{parameter}_high": high}
    yield from QUANTITIES.stated("Maximum likelihood", name, **values)


def _structures(name: str, fits: ModelFits, score: ModelScore) -> Iterator[Finding]:
    left_out = [fit.model.name for fit in score.left_out_fits.values()]
    for structure in fits.structures:
        yield from QUANTITIES.stated(
            "MinMaxDM",
            f"{name} as {structure.name}",
            structure_chosen=structure.name == fits.likelihood.model.name,
            lengths_predicted=left_out.count(structure.name) if left_out else None,
        )


def _score(name: str, score: ModelScore) -> Iterator[Finding]:
    errors = {f"{kind}_error": error for kind, error in vars(score.errors).items()}
    yield from QUANTITIES.stated("The three statistics", name, **errors)
    yield from QUANTITIES.stated(
        "Ranking", name, aic=score.aic, left_out_error=score.left_out_error, rejected=score.rejected
    )
    if standing := score.standing:
        yield from QUANTITIES.stated(
            "Ranking",
            name,
            rank=standing.rank,
            left_out_score=standing.score,
            score_behind=standing.behind,
            score_behind_spread=standing.spread,
            clearly_worse=standing.clearly_worse,
        )


def _tests(tests: GaugeTests, place: str) -> Iterator[Finding]:
    method = "Tests at each length"
    for name, verdict in tests.straightness.items():
        yield from QUANTITIES.stated(
            method, f"{name} {place}".strip(), straightness_p_value=verdict.p_value
        )
    for name, verdict in vars(tests.laws).items() if tests.laws else ():
        yield from QUANTITIES.stated(
            method, f"{name} {place}".strip(), rival_law_p_value=verdict.p_value
        )
    for name in tests.support:
        yield from QUANTITIES.stated(method, f"{name} {place}".strip(), **_standing(name, tests))
    handbook = tests.handbook
    for name, level in handbook.significance.items():
        yield from QUANTITIES.stated(method, f"{name} {place}".strip(), fit_significance=level)
    yield from QUANTITIES.stated(
        method, place, outliers=len(handbook.flagged) if handbook.significance else None
    )
    yield from QUANTITIES.stated(
        "Groups", place, batch_statistic=handbook.batch_statistic, batch_limit=handbook.batch_limit
    )
    if groups := tests.groups:
        yield from QUANTITIES.stated(
            "Groups",
            place,
            groups_differ=_differ(groups),
            group_location_p_value=groups.locations.p_value,
            group_scale_p_value=groups.scales.p_value if groups.scales else None,
        )


def _standing(name: str, tests: GaugeTests) -> dict[str, Estimate]:
    """Whether the flow passes a distribution over, and whether it counts beside the flow."""
    p_values = [verdict.p_value for verdict in tests.simulated(name)]

    def call(verdict: bool, deciding: list[Estimate], level: float) -> Estimate:
        calls = (simulated_verdict(verdict, p_value, level) for p_value in deciding)
        return max(calls, key=lambda each: each.error, default=Estimate(float(verdict)))

    rivalry = [] if tests.handbook.significance else p_values
    return {
        "distribution_rejected": call(name not in tests.retained, p_values, LEVEL),
        "distribution_counts": call(
            name in counted(tests.support), rivalry, RIVAL_LEVEL / max(len(rivalry), 1)
        ),
    }


def _differ(groups: GroupTest) -> Estimate:
    """Other draws could reverse the verdict only if neither test rejects by a clear margin."""
    tests = filter(None, (groups.locations, groups.scales))
    calls = [simulated_verdict(test.rejected, test.limit, test.statistic) for test in tests]
    return max(calls, key=lambda call: (call.value and not call.simulated, call.value, call.error))
