"""The stages of a `bundle` study."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from airlife.bundle import bounds, comparison, prediction
from airlife.bundle.comparison import Score, Uncertainty, Verdict
from airlife.bundle.fitting import Problem, value_of
from airlife.bundle.inputs import read_question, unlike_groups
from airlife.bundle.model import Bundle
from airlife.bundle.prediction import BASES, Profile, Value
from airlife.bundle.question import Question, pose
from airlife.bundle.settings import Settings
from airlife.core.findings import Finding
from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.stats.arrays import Floats

POINT_NAMES = {"a_basis": "strength_1_percent", "b_basis": "strength_10_percent"}
_CURVE_LENGTHS = 25


@dataclass(frozen=True)
class Estimates:
    """`parameters` are each model's fitted ones, and `unfitted` says why a model has no bundle."""

    question: Question
    bundles: dict[str, Bundle]
    parameters: dict[str, dict[str, float]]
    unfitted: dict[str, str]
    unlike_groups: tuple[str, ...]


@dataclass(frozen=True)
class Comparison:
    scores: dict[str, Score]
    uncertainties: dict[str, Uncertainty]
    verdicts: dict[str, Verdict]
    ranking: tuple[str, ...]


@dataclass(frozen=True)
class Decision:
    """`profiles` are at the study's length, and `tested` at each length of the bundle tests.

    A model has `allowables` if it may govern and something of it was estimated; `unbounded` says
    why one that should has none. `governing` is the model for each basis, or empty if none may be.
    `curves` hold each model's mean and deviation at `curve_lengths`.
    """

    profiles: dict[str, Profile]
    tested: dict[str, tuple[Profile, ...]]
    allowables: dict[str, dict[str, Value]]
    unbounded: dict[str, str]
    governing: dict[str, str]
    daniels_limit: tuple[float, ...]
    curve_lengths: Floats
    curves: dict[str, Floats]

    def design_value(self, model: str, basis: str) -> Value:
        return self.allowables.get(model, self.profiles[model].points)[basis]


def estimate(study: Study[Settings]) -> Estimates:
    question = read_question(study)
    bundles, parameters, unfitted = {}, {}, {}
    for name in study.settings.models:
        try:
            problem = _problem(study, question, name)
            bundle = problem.fit()
            for length in (question.length, *(tests.length for tests in question.evidence)):
                bundle.strength(length, question.effort)
        except NoEstimateError as error:
            unfitted[name] = str(error)
        else:
            bundles[name] = bundle
            parameters[name] = {key: value_of(bundle, key) for key in problem.free}
    if not bundles or study.settings.governing in unfitted:
        named = [study.settings.governing] if study.settings.governing else list(unfitted)[:2]
        raise NoEstimateError("\n".join(f"models.{name}: {unfitted[name]}" for name in named))
    return Estimates(question, bundles, parameters, unfitted, tuple(unlike_groups(study)))


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    question = estimates.question
    problems = {name: _problem(study, question, name) for name in estimates.bundles}
    scores = {
        name: comparison.score_model(problems[name], bundle, question.predicted)
        for name, bundle in estimates.bundles.items()
    }
    bounded = (*comparison.plausible(scores), study.settings.governing)
    uncertainties = {}
    for name, problem in problems.items():
        if problem.free and name in bounded:
            region = bounds.confidence_region(problem, estimates.bundles[name])
            uncertainties[name] = Uncertainty(region, bounds.intervals(problem, region))
    verdicts = comparison.verdicts(scores, uncertainties)
    return Comparison(scores, uncertainties, verdicts, comparison.ranking(scores))


def decide(study: Study[Settings], estimates: Estimates, compared: Comparison) -> Decision:
    question, bundles = estimates.question, estimates.bundles
    length, effort = question.length, question.effort
    retained = [name for name in compared.ranking if compared.verdicts[name] == "retained"]
    candidates = [study.settings.governing] if study.settings.governing else retained
    allowables, unbounded = {}, {}
    for name, uncertainty in compared.uncertainties.items():
        if name in (*retained, *candidates):
            try:
                allowables[name] = _allowables(study, question, name, uncertainty)
            except NoEstimateError as error:
                unbounded[name] = str(error)

    profiles = {name: prediction.profile(b, length, effort) for name, b in bundles.items()}
    design = {name: allowables.get(name, profiles[name].points) for name in candidates}
    governing = {}
    if candidates and not any(name in unbounded for name in candidates):
        governing = {b: min((design[n][b].value, n) for n in candidates)[1] for b in BASES}
    lengths = _curve_lengths(question)
    return Decision(
        profiles=profiles,
        tested={
            name: tuple(prediction.profile(b, tests.length, effort) for tests in question.evidence)
            for name, b in bundles.items()
        },
        allowables=allowables,
        unbounded=unbounded,
        governing=governing,
        daniels_limit=prediction.daniels_limit(
            Bundle(question.fibre, study.settings.fibres), length
        ),
        curve_lengths=lengths,
        curves={name: prediction.size_effect(b, lengths, effort) for name, b in bundles.items()},
    )


def findings(
    study: Study[Settings], estimates: Estimates, compared: Comparison, decision: Decision
) -> Iterator[Finding]:
    question = estimates.question
    yield Finding(quantity="model_found", value=bool(decision.governing), method="Comparison")
    yield from _strength_findings(question, decision)
    if question.fibre_tests:
        for key in ("location", "scale"):
            yield Finding(
                quantity=f"fibre_{key}", value=getattr(question.fibre, key), method="Fibre"
            )
    for name, parameters in estimates.parameters.items():
        intervals = compared.uncertainties[name].intervals if name in compared.uncertainties else {}
        for key, value in parameters.items():
            quantity = f"fibre_{key}" if key in ("location", "scale") else key
            values = {quantity: value}
            if key in intervals:
                values[f"{quantity}_low"] = intervals[key].low
                values[f"{quantity}_high"] = intervals[key].high
            unit = question.length_unit if key == "link_length" else ""
            for quantity, number in values.items():
                yield Finding(quantity=quantity, case=name, value=number, unit=unit, method="Fit")
    for name, score in compared.scores.items() if question.fitted else ():
        statistics = {
            "log_likelihood": score.log_likelihood,
            "aic": score.aic,
            "adequacy_p_value": score.adequacy,
            "fit_error": score.fit_error,
            "held_out_log_likelihood": score.held_out,
            "prediction_error": score.prediction_error,
            "retained": compared.verdicts[name] == "retained",
        }
        for quantity, statistic in statistics.items():
            if statistic is not None:
                yield Finding(quantity=quantity, case=name, value=statistic, method="Comparison")


def _strength_findings(question: Question, decision: Decision) -> Iterator[Finding]:
    rows: list[tuple[str, str, Value]] = []
    cases = {name: name for name in decision.profiles}
    if decision.governing:
        cases = {"": decision.governing["a_basis"]} | cases
    for case, name in cases.items():
        profile = decision.profiles[name]
        rows += [("mean_strength", case, profile.mean), ("strength_sd", case, profile.sd)]
        for basis in BASES:
            model = name if case else decision.governing[basis]
            rows.append((POINT_NAMES[basis], case, decision.profiles[model].points[basis]))
            if model in decision.allowables:
                rows.append((basis, case, decision.allowables[model][basis]))
    for name, profiles in decision.tested.items():
        for tests, profile in zip(question.evidence, profiles, strict=True):
            case = f"{name} at {tests.length:.10g}"
            rows += [("mean_strength", case, profile.mean), ("strength_sd", case, profile.sd)]
    for quantity, case, value in rows:
        method = "Allowables" if quantity in BASES else "Strength"
        yield Finding(
            quantity=quantity, case=case, unit=question.unit, method=method, **vars(value)
        )
    for quantity, limit in zip(("limit_mean", "limit_sd"), decision.daniels_limit, strict=False):
        yield Finding(quantity=quantity, value=limit, unit=question.unit, method="Many fibres")


def _problem(study: Study[Settings], question: Question, name: str) -> Problem:
    return pose(question, study.settings, study.settings.models[name])


def _allowables(
    study: Study[Settings], question: Question, name: str, uncertainty: Uncertainty
) -> dict[str, Value]:
    problem, length = _problem(study, question, name), question.length
    return {
        basis: prediction.quantile(
            bounds.weakest_bundle(problem, uncertainty.region, length, share),
            length,
            question.effort,
            share,
        )
        for basis, share in BASES.items()
    }


def _curve_lengths(question: Question) -> Floats:
    if not question.lengths_stated:
        return np.zeros(0)
    lengths = [question.length, *(tests.length for tests in question.evidence)]
    reach = 1.3 if max(lengths) > 4 * min(lengths) else 4
    return np.geomspace(min(lengths) / reach, max(lengths) * reach, _CURVE_LENGTHS)
