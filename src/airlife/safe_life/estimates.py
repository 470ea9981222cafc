"""The first stage: choose the sample, and fit each distribution to it."""

from dataclasses import dataclass

from airlife.core.study import Study
from airlife.core.units import standard_unit
from airlife.safe_life.attempt import attempt
from airlife.safe_life.candidates import Candidate, fit_candidates
from airlife.safe_life.groups import Grouping, group_or_pool
from airlife.safe_life.lives import Lives, read_lives, require_scatter
from airlife.safe_life.settings import Settings
from airlife.safe_life.unbiased import unbiased_estimates
from airlife.stats.censored import Sample
from airlife.stats.estimate import Estimate
from airlife.stats.plans import Plan


@dataclass(frozen=True)
class Estimates:
    """`sample` is what the study rests on: all the `lives`, or their weakest group.

    Both are None in a study that only plans a test. `unfitted` and `not_unbiased` give reasons.
    """

    unit: str
    lives: Lives | None
    grouping: Grouping | None
    sample: Sample | None
    candidates: dict[str, Candidate]
    unfitted: dict[str, str]
    unbiased: dict[str, dict[str, Estimate]]
    not_unbiased: dict[str, str]


def estimate(study: Study[Settings]) -> Estimates:
    settings = study.settings
    if settings.data is None:
        unit = standard_unit(settings.life_unit or "")
        return Estimates(unit, None, None, None, *fit_candidates(settings, None), {}, {})

    lives = read_lives(study.datasets[settings.data], settings)
    require_scatter(lives.sample, settings.known_scatter, f"dataset '{settings.data}'")
    sample, grouping = lives.sample, None
    if lives.groups:
        grouping = group_or_pool(lives.groups, settings, study.rng("pooling"))
        if grouping.weakest is not None:
            sample = lives.groups[grouping.weakest]

    candidates, unfitted = fit_candidates(settings, sample)
    unbiased = {}
    reasons: dict[str, str] = {}
    for name, candidate in candidates.items():
        if candidate.fit:
            with attempt(name, reasons):
                unbiased[name] = unbiased_estimates(
                    candidate.distribution,
                    candidate.fit,
                    Plan.nearest(sample),
                    settings.confidence,
                    study.rng(f"unbiased {name}"),
                )
    return Estimates(lives.unit, lives, grouping, sample, candidates, unfitted, unbiased, reasons)
