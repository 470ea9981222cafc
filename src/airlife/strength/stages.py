"""The stages of a `strength` study, and its findings."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from airlife.core.findings import Finding
from airlife.core.study import Study
from airlife.stats.simulated_test import Verdict
from airlife.strength.basis import BASES, Allowables
from airlife.strength.comparison import Comparison, GaugeTests, ModelScore, compare
from airlife.strength.decision import PROBABILITIES, Choice, Decision, decide
from airlife.strength.estimates import Estimates, ModelFits, estimate
from airlife.strength.fit import Fit
from airlife.strength.settings import Settings

__all__ = ["compare", "decide", "estimate", "findings"]

_AT_TESTED, _AT_NEW = "Allowables at a tested length", "Allowables at a new length"


def findings(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    """A case ends in "at" and a length where the data have several, or where it is predicted."""
    data = study.datasets[study.settings.data]
    unit = data.unit("strength")

    def at(length: float) -> str:
        return f"at {length:.10g}" if len(estimates.gauges) > 1 else ""

    length, choice = decision.answer
    yield from _allowables(
        choice.allowables, "", unit, _AT_NEW if decision.predicted else _AT_TESTED
    )
    if "length" in data:
        lengths = partial(Finding, unit=data.unit("length"))
        yield lengths(quantity="allowable_length", value=length, method="The answer")
        yield lengths(quantity="link_length", value=estimates.link_length, method="Models")
    yield Finding(
        quantity="size_effect_estimated", value=estimates.shows_size_effect, method="The answer"
    )
    if comparison.misfit is not None:
        yield Finding(quantity="misfit_p_value", value=comparison.misfit, method="Lack of fit")

    for name, fits in estimates.models.items():
        yield from _model(name, fits, unit, estimates.shows_size_effect)
        yield from _score(name, comparison.models[name])
    for length, tests in comparison.gauges.items():
        yield from _tests(tests, at(length))
    for length, choice in decision.tested.items():
        yield from _choice(choice, at(length), unit, _AT_TESTED)
    for length, allowables in decision.batches.items():
        yield from _allowables(allowables, f"batches {at(length)}".strip(), unit, "Groups")
    for length, choice in decision.predicted.items():
        yield from _choice(choice, f"predicted at {length:.10g}", unit, _AT_NEW)
    if quantiles := decision.quantiles:
        limits = {"": quantiles.estimate, "_low": quantiles.low, "_high": quantiles.high}
        for suffix, table in limits.items():
            for (row, column), value in np.ndenumerate(table):
                yield Finding(
                    quantity=f"strength_quantile{suffix}",
                    case=f"{PROBABILITIES[column]:g} at {quantiles.lengths[row]:.10g}",
                    value=value,
                    unit=unit,
                    method="Strength at any length",
                )


def _allowables(allowables: Allowables, case: str, unit: str, method: str) -> Iterator[Finding]:
    for basis, value, error in zip(BASES, allowables.values, allowables.errors, strict=True):
        quantity = f"{basis.lower()}_basis"
        yield Finding(
            quantity=quantity, case=case, value=value, unit=unit, error=error or None, method=method
        )


def _choice(choice: Choice, place: str, unit: str, method: str) -> Iterator[Finding]:
    if place:
        yield from _allowables(choice.allowables, place, unit, method)
    for name, allowables in choice.candidates.items():
        yield from _allowables(allowables, f"{name} {place}".strip(), unit, method)


def _numbers(
    values: dict[str, float | None], case: str, method: str, prefix: str = ""
) -> Iterator[Finding]:
    for quantity, value in values.items():
        if value is not None:
            yield Finding(quantity=prefix + quantity, case=case, value=value, method=method)


def _parameters(
    name: str, fit: Fit, unit: str, size_effect: bool, method: str, prefix: str
) -> Iterator[Finding]:
    values: dict[str, float | None] = {"location": fit.location, "scale": fit.scale}
    values |= fit.structural
    for parameter, place in zip(fit.model.free, fit.point, strict=True):
        remark = fit.remarks.get(parameter.name, "")
        values[f"{parameter.name}_identified"] = remark != "not identified"
        values[f"{parameter.name}_on_bound"] = place in (parameter.low, parameter.high)
        if parameter.name == "length_exponent" and not size_effect:
            del values[parameter.name]
    if fit.model.recipe.is_weibull:
        values["weibull_shape"] = 1 / fit.scale
        scale = float(np.exp(fit.location))
        quantity = f"{prefix}weibull_scale"
        yield Finding(quantity=quantity, case=name, value=scale, unit=unit, method=method)
    yield from _numbers(values, name, method, prefix)


def _model(name: str, fits: ModelFits, unit: str, size_effect: bool) -> Iterator[Finding]:
    yield from _parameters(name, fits.regression, unit, size_effect, "Regression", "regression_")
    yield from _parameters(name, fits.likelihood, unit, size_effect, "Maximum likelihood", "")
    values: dict[str, float | None] = {"log_likelihood": fits.log_likelihood}
    for parameter, (low, high) in fits.intervals.items():
        values |= {f"{parameter}_low": low, f"{parameter}_high": high}
    yield from _numbers(values, name, "Maximum likelihood")


def _score(name: str, score: ModelScore) -> Iterator[Finding]:
    errors = {f"{kind}_error": error for kind, error in vars(score.errors).items()}
    yield from _numbers(errors, name, "The three statistics")
    values = {"aic": score.aic, "left_out_error": score.left_out_error, "rejected": score.rejected}
    if standing := score.standing:
        values |= {
            "rank": standing.rank,
            "left_out_score": standing.score,
            "score_behind": standing.behind,
            "score_behind_spread": standing.spread,
            "clearly_worse": standing.clearly_worse,
        }
    yield from _numbers(values, name, "Ranking")


def _tests(tests: GaugeTests, place: str) -> Iterator[Finding]:
    def p_value(quantity: str, case: str, verdict: Verdict, method: str) -> Finding:
        return Finding(
            quantity=f"{quantity}_p_value",
            case=f"{case} {place}".strip(),
            value=verdict.p_value.value,
            error=verdict.p_value.error,
            method=method,
        )

    for name, verdict in tests.straightness.items():
        yield p_value("straightness", name, verdict, "Tests at each length")
    for name, verdict in vars(tests.laws).items() if tests.laws else ():
        yield p_value("rival_law", name, verdict, "Tests at each length")
    if groups := tests.groups:
        yield Finding(quantity="groups_differ", case=place, value=groups.differ, method="Groups")
        yield p_value("group_location", "", groups.locations, "Groups")
        if groups.scales:
            yield p_value("group_scale", "", groups.scales, "Groups")
