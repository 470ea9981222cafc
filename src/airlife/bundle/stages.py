"""The stages of a `bundle` study: fit each model, compare them, and take the allowables."""

from dataclasses import dataclass, replace

import numpy as np

from airlife.bundle.inputs import pose, read_question, unlike_groups
from airlife.bundle.model import bounds
from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.comparison import (
    Score,
    Uncertainty,
    Verdict,
    plausible,
    ranking,
    score_model,
    verdicts,
)
from airlife.bundle.model.fitting import Fit, Problem
from airlife.bundle.model.prediction import (
    BASES,
    Prediction,
    limit_with_errors,
    predict,
    quantile,
    size_effect,
)
from airlife.bundle.model.question import Question
from airlife.bundle.settings import Settings
from airlife.core import contract
from airlife.core.study import Study
from airlife.errors import NoEstimateError, attempt
from airlife.stats.arrays import Floats
from airlife.stats.estimate import Estimate

_CURVE_LENGTHS = 25


@dataclass(frozen=True)
class Estimates:
    """`parameters` are each model's fitted ones, and `unfitted` says why a model has no fit.

    `sound` is Daniels' bundle with no defects, of the fibre as given or fitted by itself.
    """

    question: Question
    sound: Fit
    fits: dict[str, Fit]
    parameters: dict[str, dict[str, Estimate]]
    unfitted: dict[str, str]
    unlike_groups: tuple[str, ...]


@dataclass(frozen=True)
class Comparison:
    """A model has `uncertainties` if something of it was fitted, and it is plausible or named."""

    scores: dict[str, Score]
    uncertainties: dict[str, Uncertainty]
    verdicts: dict[str, Verdict]
    ranking: tuple[str, ...]


@dataclass(frozen=True)
class Decision:
    """`predictions` are at the study's length, and `tested` at each length of the bundle tests.

    A model has `allowables` if it may govern and something of it was estimated; `unbounded` says
    why one that should has none, and `unconverged` names those whose search did not converge.
    `governing` is the model for each basis, or empty if none may be. `curves` hold each model's
    mean and deviation at `curve_lengths`. For each governing allowable, `weakest` is the bundle
    that gives it, and with a linked fibre `if_fibre_known` is its value were that fibre exact.
    """

    predictions: dict[str, Prediction]
    tested: dict[str, tuple[Prediction, ...]]
    allowables: dict[str, dict[str, Estimate]]
    unbounded: dict[str, str]
    unconverged: tuple[str, ...]
    governing: dict[str, str]
    daniels_limit: tuple[Estimate, ...]
    curve_lengths: Floats
    curves: dict[str, Floats]
    weakest: dict[str, Bundle]
    if_fibre_known: dict[str, Estimate]

    def design_value(self, model: str, basis: str) -> Estimate:
        return self.allowables.get(model, self.predictions[model].points)[basis]


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def estimate(study: Study[Settings]) -> Estimates:
    settings, question = study.settings, read_question(study)
    fits, parameters = {}, {}
    unfitted: dict[str, str] = {}
    for name in settings.models:
        with attempt(name, unfitted):
            problem = _problem(study, question, name)
            fit = problem.fit()
            for length in (question.length, *(tests.length for tests in question.evidence)):
                fit.bundle.strength(length, question.effort)
            fits[name] = fit
            parameters[name] = {key: fit.parameter(key) for key in problem.free}
    if not fits or settings.governing in unfitted:
        named = [settings.governing] if settings.governing else list(unfitted)[:2]
        raise NoEstimateError("\n".join(f"models.{name}: {unfitted[name]}" for name in named))
    bundle = Bundle(question.fibre, settings.fibres)
    sound = question.fibre_tests.with_neighbours(bundle) if question.fibre_tests else Fit(bundle)
    return Estimates(question, sound, fits, parameters, unfitted, tuple(unlike_groups(study)))


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    question = estimates.question
    problems = {name: _problem(study, question, name) for name in estimates.fits}
    scores = {
        name: score_model(problems[name], fit, question.predicted)
        for name, fit in estimates.fits.items()
    }
    bounded = (*plausible(scores), study.settings.governing)
    uncertainties = {}
    for name, problem in problems.items():
        if problem.free and name in bounded:
            region = bounds.confidence_region(problem, estimates.fits[name].bundle)
            uncertainties[name] = Uncertainty(region, bounds.intervals(problem, region))
    return Comparison(scores, uncertainties, verdicts(scores, uncertainties), ranking(scores))


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    question, fits = estimates.question, estimates.fits
    length, effort = question.length, question.effort
    retained = [name for name in comparison.ranking if comparison.verdicts[name] == "retained"]
    candidates = [study.settings.governing] if study.settings.governing else retained
    allowables, weakest, unconverged = {}, {}, []
    unbounded: dict[str, str] = {}
    for name, uncertainty in comparison.uncertainties.items():
        if name in (*retained, *candidates):
            with attempt(name, unbounded):
                problem = _problem(study, question, name)
                region = uncertainty.region
                weakest[name] = {
                    basis: bounds.weakest_bundle(problem, region, length, share)
                    for basis, share in BASES.items()
                }
                allowables[name] = {
                    basis: _allowable(found, question, basis)
                    for basis, found in weakest[name].items()
                }
                if not (region.converged and all(w.converged for w in weakest[name].values())):
                    unconverged.append(name)

    predictions = {name: predict(fit, length, effort) for name, fit in fits.items()}
    design = {name: allowables.get(name, predictions[name].points) for name in candidates}
    governing = {}
    if candidates and not any(name in unbounded for name in candidates):
        governing = {b: min((design[n][b].value, n) for n in candidates)[1] for b in BASES}
    bounded = {basis: name for basis, name in governing.items() if name in allowables}
    lengths = _curve_lengths(question)
    return Decision(
        predictions=predictions,
        tested={
            name: tuple(predict(fit, tests.length, effort) for tests in question.evidence)
            for name, fit in fits.items()
        },
        allowables=allowables,
        unbounded=unbounded,
        unconverged=tuple(unconverged),
        governing=governing,
        daniels_limit=limit_with_errors(estimates.sound, length),
        curve_lengths=lengths,
        curves={name: size_effect(fit.bundle, lengths, effort) for name, fit in fits.items()},
        weakest={basis: weakest[name][basis].bundle for basis, name in bounded.items()},
        if_fibre_known={
            basis: _if_fibre_known(_problem(study, question, name), fits[name], question, basis)
            for basis, name in bounded.items()
            if study.settings.fibre.study
        },
    )


def _problem(study: Study[Settings], question: Question, name: str) -> Problem:
    return pose(question, study.settings, study.settings.models[name])


def _allowable(weakest: bounds.Weakest, question: Question, basis: str) -> Estimate:
    point = quantile(weakest.bundle, question.length, question.effort, BASES[basis])
    return replace(point, error=point.error + weakest.relative_error * point.value)


def _if_fibre_known(problem: Problem, fit: Fit, question: Question, basis: str) -> Estimate:
    """The fibre is a fit's, so the error of that search carries over."""
    point = predict(fit, question.length, question.effort).points[basis]
    rest = problem.with_fibre_known(fit.bundle)
    if not rest.free:
        return point
    region = bounds.confidence_region(rest, fit.bundle)
    weakest = bounds.weakest_bundle(rest, region, question.length, BASES[basis])
    bound = _allowable(weakest, question, basis)
    return replace(bound, error=bound.error + point.error)


def _curve_lengths(question: Question) -> Floats:
    if not question.lengths_stated:
        return np.zeros(0)
    lengths = [question.length, *(tests.length for tests in question.evidence)]
    reach = 1.3 if max(lengths) > 4 * min(lengths) else 4
    return np.geomspace(min(lengths) / reach, max(lengths) * reach, _CURVE_LENGTHS)
