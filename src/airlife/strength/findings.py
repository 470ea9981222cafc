"""The findings of a `strength` study."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from airlife.core.findings import Finding, stated
from airlife.stats.estimate import Estimate
from airlife.stats.handbook.bounds import Allowables
from airlife.strength.model.choice import PROBABILITIES, Choice, Quantiles
from airlife.strength.model.comparison import GaugeTests, ModelScore
from airlife.strength.model.fit import Fit
from airlife.strength.model.fitting import ModelFits
from airlife.strength.stages import Outcome

_AT_TESTED, _AT_NEW = "Allowables at a tested length", "Allowables at a new length"


def findings(outcome: Outcome) -> Iterator[Finding]:
    """A case ends in "at" and a length where the data have several, or where it is predicted."""
    programme, comparison = outcome.estimates.programme, outcome.comparison
    decision, data = outcome.decision, outcome.study.datasets[outcome.settings.data]
    unit = data.unit("strength")

    def at(length: float) -> str:
        return f"at {length:.10g}" if len(programme.gauges) > 1 else ""

    length, choice = decision.answer
    method = _AT_NEW if decision.predicted else _AT_TESTED
    yield from _allowables(choice.allowables, "", unit, method)
    if "length" in data:
        yield from stated("The answer", "", data.unit("length"), allowable_length=length)
        yield from stated("Models", "", data.unit("length"), link_length=programme.link_length)
    yield from stated("The answer", size_effect_estimated=programme.shows_size_effect)
    yield from stated("Lack of fit", misfit_p_value=comparison.misfit)

    for name, fits in outcome.estimates.models.items():
        yield from _model(name, fits, unit, programme.shows_size_effect)
        yield from _score(name, comparison.models[name])
    for length, tests in comparison.gauges.items():
        yield from _tests(tests, at(length))
    for length, choice in decision.tested.items():
        yield from _choice(choice, at(length), unit, _AT_TESTED)
    for length, choice in decision.predicted.items():
        yield from _choice(choice, f"predicted at {length:.10g}", unit, _AT_NEW)
    if decision.quantiles:
        yield from _quantiles(decision.quantiles, unit)


def _allowables(allowables: Allowables, case: str, unit: str, method: str) -> Iterator[Finding]:
    a, b = map(Estimate, allowables.values, allowables.errors)
    return stated(method, case, unit, a_basis=a, b_basis=b)


def _choice(choice: Choice, place: str, unit: str, method: str) -> Iterator[Finding]:
    if place:
        yield from _allowables(choice.allowables, place, unit, method)
    for name, allowables in choice.candidates.items():
        heading = "Groups" if name == "batches" else method
        yield from _allowables(allowables, f"{name} {place}".strip(), unit, heading)


def _quantiles(quantiles: Quantiles, unit: str) -> Iterator[Finding]:
    below, own, above = quantiles.errors
    for quantity, values, errors in (
        ("strength_quantile", quantiles.estimate, own),
        ("strength_quantile_low", quantiles.low, below),
        ("strength_quantile_high", quantiles.high, above),
    ):
        for (row, column), value in np.ndenumerate(values):
            case = f"{PROBABILITIES[column]:g} at {quantiles.lengths[row]:.10g}"
            found = {quantity: Estimate(value, errors[row, column])}
            yield from stated("Strength at any length", case, unit, **found)


def _structural(name: str, fit: Fit) -> float:
    return fit.structural[name]


def _parameters(
    name: str, fit: Fit, unit: str, size_effect: bool, method: str, prefix: str
) -> Iterator[Finding]:
    values: dict[str, Estimate | float | None] = {
        "location": fit.with_error(lambda each: each.location),
        "scale": fit.with_error(lambda each: each.scale),
        **fit.structural,
    }
    for parameter, place in zip(fit.model.free, fit.point, strict=True):
        key = parameter.name
        known = size_effect or key != "length_exponent"
        values[key] = fit.with_error(partial(_structural, key)) if known else None
        values[f"{key}_identified"] = fit.remarks.get(key) != "not identified"
        values[f"{key}_on_bound"] = place in (parameter.low, parameter.high)
    if fit.model.recipe.is_weibull:
        values["weibull_shape"] = fit.with_error(lambda each: 1 / each.scale)
        scale = fit.with_error(lambda each: np.exp(each.location))
        yield from stated(method, name, unit, **{f"{prefix}weibull_scale": scale})
    yield from stated(method, name, **{prefix + key: value for key, value in values.items()})


def _model(name: str, fits: ModelFits, unit: str, size_effect: bool) -> Iterator[Finding]:
    yield from _parameters(name, fits.regression, unit, size_effect, "Regression", "regression_")
    yield from _parameters(name, fits.likelihood, unit, size_effect, "Maximum likelihood", "")
    values = {"log_likelihood": fits.log_likelihood}
    for parameter, (low, high) in fits.intervals.items():
        values |= {f"{parameter}_low": low, f"{parameter}_high": high}
    yield from stated("Maximum likelihood", name, **values)


def _score(name: str, score: ModelScore) -> Iterator[Finding]:
    errors = {f"{kind}_error": error for kind, error in vars(score.errors).items()}
    yield from stated("The three statistics", name, **errors)
    yield from stated(
        "Ranking", name, aic=score.aic, left_out_error=score.left_out_error, rejected=score.rejected
    )
    if standing := score.standing:
        yield from stated(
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
        yield from stated(method, f"{name} {place}".strip(), straightness_p_value=verdict.p_value)
    for name, verdict in vars(tests.laws).items() if tests.laws else ():
        yield from stated(method, f"{name} {place}".strip(), rival_law_p_value=verdict.p_value)
    handbook = tests.handbook
    for name, level in handbook.significance.items():
        yield from stated(method, f"{name} {place}".strip(), fit_significance=level)
    yield from stated(
        method, place, outliers=len(handbook.flagged) if handbook.significance else None
    )
    yield from stated(
        "Groups", place, batch_statistic=handbook.batch_statistic, batch_limit=handbook.batch_limit
    )
    if groups := tests.groups:
        yield from stated(
            "Groups",
            place,
            groups_differ=groups.differ,
            group_location_p_value=groups.locations.p_value,
            group_scale_p_value=groups.scales.p_value if groups.scales else None,
        )
