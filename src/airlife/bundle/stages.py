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
from airlife.bundle.model.joining import (
    BY_FIBRE,
    Anchors,
    anchors_of,
    as_estimate,
    joined,
    without_model,
)
from airlife.bundle.model.prediction import (
    BASES,
    Prediction,
    limit_with_errors,
    predict,
    quantile,
    size_effect,
)
from airlife.bundle.model.question import Question
from airlife.bundle.model.tested import TestedBound, tested_bounds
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
    `tested` has the allowables of the tests alone, at each length that gives any, and `anchors`
    those that govern at the study's length or next to it.
    """

    question: Question
    sound: Fit
    fits: dict[str, Fit]
    parameters: dict[str, dict[str, Estimate]]
    unfitted: dict[str, str]
    unlike_groups: tuple[str, ...]
    tested: tuple[TestedBound, ...]
    anchors: Anchors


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

    `answer` has the allowables to use, and is empty if none can be shown. At an untested length
    `joined` has those of the tests as each model or rule carries them there, and `carriers` names
    the lowest for each basis.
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
    joined: dict[str, dict[str, Estimate]]
    carriers: dict[str, str]
    answer: dict[str, Estimate]


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def has_confidence(outcome: Outcome) -> bool:
    """Whether the answer is a pair of allowables, and not the plain points of a given model."""
    return bool(
        outcome.decision.answer and (outcome.estimates.anchors.used or outcome.decision.weakest)
    )


def tests_behind(outcome: Outcome) -> list[TestedBound]:
    """The tests from whose allowables the answer comes, each with its own uncapped values."""
    anchors, decision = outcome.estimates.anchors, outcome.decision
    used = anchors.used if decision.joined else anchors.used[-1:]
    lengths = {length for each in used for length in (each.length, *each.sources)}
    return [each for each in outcome.estimates.tested if each.length in lengths]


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
    tested = tested_bounds(question.evidence, settings.distributions)
    anchors = anchors_of(tested, question.length, question.fibre)
    return Estimates(
        question, sound, fits, parameters, unfitted, tuple(unlike_groups(study)), tested, anchors
    )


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
    question, fits, anchors = estimates.question, estimates.fits, estimates.anchors
    length, effort = question.length, question.effort
    retained = [name for name in comparison.ranking if comparison.verdicts[name] == "retained"]
    candidates = [study.settings.governing] if study.settings.governing else retained
    carried = anchors.used and not anchors.is_tested
    allowables, weakest, margins, unconverged = {}, {}, {}, []
    unbounded: dict[str, str] = {}
    for name, uncertainty in comparison.uncertainties.items():
        if name in (*retained, *candidates):
            with attempt(name, unbounded):
                problem, region = _problem(study, question, name), uncertainty.region
                weakest[name] = _weakest(problem, region, question)
                allowables[name] = {
                    basis: _allowable(found, question, basis)
                    for basis, found in weakest[name].items()
                }
                converged = [region.converged, *(w.converged for w in weakest[name].values())]
                if carried and len(anchors.used) == 1:
                    nearest = anchors.used[0].length
                    margins[name], ended = bounds.size_effect_margin(
                        problem, region, nearest, length
                    )
                    converged.append(ended)
                if not all(converged):
                    unconverged.append(name)

    predictions = {name: predict(fit, length, effort) for name, fit in fits.items()}
    tested = {
        name: tuple(predict(fit, tests.length, effort) for tests in question.evidence)
        for name, fit in fits.items()
    }
    if any(name in unbounded for name in candidates):
        candidates = []
    design = {name: allowables.get(name, predictions[name].points) for name in candidates}
    if carried:
        lengths = [length, *(tests.length for tests in question.evidence)]
        for name in candidates:
            at = dict(zip(lengths, (predictions[name], *tested[name]), strict=True))
            design[name] = _joined(anchors, at, margins.get(name, Estimate(1.0)))
    governing = _lowest(design)
    # Tests at one length cannot confirm a model's size effect.
    unconfirmed = len(question.fitted) == 1 and not study.settings.governing
    if carried and len(anchors.used) == 1 and (unconfirmed if design else anchors.shorter):
        for rule, values in without_model(anchors.used[0], length, question.fibre).items():
            if rule != BY_FIBRE or not governing:
                design[rule] = dict(zip(BASES, values, strict=True))
    lowest = _lowest(design)
    bounded = {basis: name for basis, name in governing.items() if name in allowables}
    curve_lengths = _curve_lengths(question)
    return Decision(
        predictions=predictions,
        tested=tested,
        joined=design if carried else {},
        carriers=lowest if carried else {},
        answer=_answer(anchors, {basis: design[name][basis] for basis, name in lowest.items()}),
        allowables=allowables,
        unbounded=unbounded,
        unconverged=tuple(unconverged),
        governing=governing,
        daniels_limit=limit_with_errors(estimates.sound, length),
        curve_lengths=curve_lengths,
        curves={name: size_effect(fit.bundle, curve_lengths, effort) for name, fit in fits.items()},
        weakest={basis: weakest[name][basis].bundle for basis, name in bounded.items()},
        if_fibre_known={
            basis: _if_fibre_known(_problem(study, question, name), fits[name], question, basis)
            for basis, name in bounded.items()
            if study.settings.fibre.study
        },
    )


def _problem(study: Study[Settings], question: Question, name: str) -> Problem:
    return pose(question, study.settings, study.settings.models[name])


def _weakest(
    problem: Problem, region: bounds.Region, question: Question
) -> dict[str, bounds.Weakest]:
    """Each search is local, so the bundle found for one basis is also tried for the other."""
    found = [bounds.weakest_bundle(problem, region, question.length, p) for p in BASES.values()]
    strengths = [each.bundle.strength(question.length, question.effort) for each in found]
    weakest = {}
    for own, (basis, share) in zip(found, BASES.items(), strict=True):
        points = [strength.log_quantile(share) for strength in strengths]
        slack = [own.relative_error * (each is not own) for each in found]
        weakest[basis] = found[np.argmin(np.add(points, slack))]
    return weakest


def _lowest(design: dict[str, dict[str, Estimate]]) -> dict[str, str]:
    return {b: min((design[name][b].value, name) for name in design)[1] for b in BASES if design}


def _joined(anchors: Anchors, at: dict[float, Prediction], margin: Estimate) -> dict[str, Estimate]:
    points = {basis: {length: each.points[basis] for length, each in at.items()} for basis in BASES}
    return {
        basis: joined(anchors, index, points[basis], margin) for index, basis in enumerate(BASES)
    }


def _answer(anchors: Anchors, by_models: dict[str, Estimate]) -> dict[str, Estimate]:
    """With no model, the tests of the next longer bundles still bound a shorter one's strength."""
    answer = dict(by_models)
    if anchors.longer and (anchors.is_tested or not by_models):
        answer = {b: as_estimate(anchors.longer.allowables, i) for i, b in enumerate(BASES)}
    if answer:
        answer["a_basis"] = min(answer.values(), key=lambda each: each.value)
    return answer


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
