"""The findings of a `bundle` study."""

from collections.abc import Iterator
from dataclasses import replace

from airlife.bundle.model.joining import as_estimate
from airlife.bundle.model.prediction import BASES, Prediction, is_simulated
from airlife.bundle.quantities import POINT_NAMES, QUANTITIES, parameter_name, quantities_of
from airlife.bundle.stages import Outcome, has_confidence
from airlife.core.findings import Finding


def findings(outcome: Outcome) -> Iterator[Finding]:
    yield from QUANTITIES.stated("Comparison", model_found=bool(outcome.decision.governing))
    yield from _strengths(outcome)
    question, fits = outcome.estimates.question, outcome.estimates.fits
    drawn = {name for name, fit in fits.items() if is_simulated(fit.bundle, question.effort)}
    for each in (*_parameters(outcome), *(_statistics(outcome) if question.fitted else ())):
        yield replace(each, simulated=True) if each.case in drawn and each.error else each


def _strengths(outcome: Outcome) -> Iterator[Finding]:
    question, decision = outcome.estimates.question, outcome.decision
    stated = quantities_of(question).stated

    def moments(case: str, at: Prediction) -> Iterator[Finding]:
        return stated("Strength", case, mean_strength=at.mean, strength_sd=at.sd)

    cases = {"": decision.governing} if decision.governing else {}
    cases |= {name: dict.fromkeys(BASES, name) for name in decision.predictions}
    for case, models in cases.items():
        yield from moments(case, decision.predictions[models["a_basis"]])
        for basis, model in models.items():
            point = decision.predictions[model].points[basis]
            yield from stated("Strength", case, **{POINT_NAMES[basis]: point})
            if case and model in decision.allowables:
                allowable = decision.allowables[model][basis]
                yield from stated("Allowables", case, **{basis: allowable})
    if has_confidence(outcome):
        yield from stated("Allowables", **decision.answer)
    for name, values in decision.joined.items():
        yield from stated("Allowables", f"{name} joined to the tests", **values)
    for bound in outcome.estimates.tested:
        for name, own in (("tests", bound.allowables), ("handbook flow", bound.by_flow)):
            values = {b: as_estimate(own, index) for index, b in enumerate(BASES) if own}
            yield from stated("Allowables", f"{name} at {bound.length:.10g}", **values)
    known = {f"{basis}_if_fibre_known": value for basis, value in decision.if_fibre_known.items()}
    yield from stated("A linked fibre", **known)
    for name, predictions in decision.tested.items():
        for tests, prediction in zip(question.evidence, predictions, strict=True):
            yield from moments(f"{name} at {tests.length:.10g}", prediction)
    if decision.daniels_limit:
        mean, sd = decision.daniels_limit
        yield from stated("Many fibres", limit_mean=mean, limit_sd=sd)


def _parameters(outcome: Outcome) -> Iterator[Finding]:
    estimates = outcome.estimates
    stated = quantities_of(estimates.question).stated
    if estimates.question.fibre_tests:
        location, scale = map(estimates.sound.parameter, ("location", "scale"))
        yield from stated("Fibre", fibre_location=location, fibre_scale=scale)
    if outcome.settings.fibre.study:
        exponent = estimates.sound.parameter("length_exponent")
        yield from stated("A linked fibre", length_exponent=exponent)
    for name, parameters in estimates.parameters.items():
        uncertainty = outcome.comparison.uncertainties.get(name)
        for key, value in parameters.items():
            quantity = parameter_name(key)
            values = {quantity: value}
            if uncertainty:
                interval = uncertainty.intervals[key]
                values |= {f"{quantity}_low": interval.low, f"{quantity}_high": interval.high}
            yield from stated("Fit", name, **values)


def _statistics(outcome: Outcome) -> Iterator[Finding]:
    for name, score in outcome.comparison.scores.items():
        yield from QUANTITIES.stated(
            "Comparison",
            name,
            log_likelihood=score.log_likelihood,
            aic=score.aic,
            adequacy_p_value=score.adequacy,
            scatter_p_value=score.scatter,
            fit_error=score.fit_error,
            held_out_log_likelihood=score.held_out,
            prediction_error=score.prediction_error,
            retained=outcome.comparison.verdicts[name] == "retained",
        )
