"""The three stages of a `detection` study."""

from dataclasses import dataclass

from airlife.core import contract
from airlife.core.study import Study
from airlife.detection.inputs import Programme, ceiling_of, programme_of
from airlife.detection.model.candidates import (
    Band,
    Candidate,
    band_of,
    fit_candidates,
    most_cautious,
    supported,
)
from airlife.detection.model.diagnostics import (
    FalseCalls,
    Inspectors,
    LargeMisses,
    SizeClasses,
    compare_inspectors,
    false_calls,
    large_misses,
    size_classes,
)
from airlife.detection.settings import Settings
from airlife.errors import NoEstimateError


@dataclass(frozen=True)
class Estimates:
    programme: Programme
    candidates: dict[str, Candidate]
    left_out: dict[str, str]


@dataclass(frozen=True)
class Comparison:
    """The diagnostics are those of the `governing` model."""

    supported: tuple[str, ...]
    governing: str
    classes: SizeClasses
    large_misses: LargeMisses | None
    inspectors: Inspectors | None


@dataclass(frozen=True)
class Decision:
    answer: Candidate
    band: Band
    false_calls: FalseCalls | None
    met: bool | None


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def estimate(study: Study[Settings]) -> Estimates:
    settings, programme = study.settings, programme_of(study)
    candidates, left_out = fit_candidates(
        programme.trials, settings.model_names, ceiling_of(settings), settings.bound
    )
    if settings.governing in left_out:
        raise NoEstimateError(
            f"governing names '{settings.governing}', but {left_out[settings.governing]}"
        )
    return Estimates(programme, candidates, left_out)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    programme, candidates = estimates.programme, estimates.candidates
    governing = study.settings.governing or most_cautious(candidates)
    trials, chosen = programme.trials, candidates[governing]
    return Comparison(
        tuple(supported(candidates)),
        governing,
        size_classes(trials, chosen.fit.curve),
        large_misses(trials, chosen),
        compare_inspectors(trials, programme.inspector, chosen.fit.model, study.settings.bound),
    )


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, programme = study.settings, estimates.programme
    answer, trials = estimates.candidates[comparison.governing], programme.trials
    return Decision(
        answer,
        band_of(trials, answer.fit.model, settings.bound),
        false_calls(programme.blank_sites),
        None if settings.required_size is None else answer.a90_95 <= settings.required_size,
    )
