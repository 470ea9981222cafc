"""The stages of a `fatigue` study."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial

import numpy as np

from airlife.core import contract
from airlife.core.study import Study
from airlife.errors import NoEstimateError, attempt
from airlife.fatigue.inputs import Inputs, loading_of, residual_cycles
from airlife.fatigue.model import backtest
from airlife.fatigue.model.bounds import Region
from airlife.fatigue.model.comparison import Score, held_out_means, score_fits, strength_fit
from airlife.fatigue.model.daniels import sequence_limit
from airlife.fatigue.model.diagnostics import Influence, folds, influential_tests
from airlife.fatigue.model.family import Family, Values
from airlife.fatigue.model.fitting import Fit, fit
from airlife.fatigue.model.local_zone import Summaries, regress
from airlife.fatigue.model.precision import parameter_errors
from airlife.fatigue.model.predictions import (
    CurvePoint,
    Predictor,
    ProgrammeLife,
    Share,
    Spread,
    matrix_share,
)
from airlife.fatigue.model.specimens import Specimens, levels
from airlife.fatigue.model.surface import Point
from airlife.fatigue.settings import Settings
from airlife.stats.arrays import Floats
from airlife.stats.selection import is_supported

_MOST_LEVELS = 5
_Backtest = tuple[dict[str, backtest.Predicted], backtest.ErrorsByModel]


@dataclass(frozen=True)
class Estimates:
    """`unfitted` gives the reason for each model that has no fit.

    `parameter_errors` are numerical, and by model; summaries are fitted with no search.
    """

    tests: Specimens | Summaries
    fits: dict[str, Fit]
    unfitted: dict[str, str]
    parameter_errors: dict[str, Values]

    @property
    def tested_range(self) -> tuple[float, float]:
        """A runout says little about the curve at its stress, so only failures count."""
        tests = self.tests.failures() if isinstance(self.tests, Specimens) else self.tests
        return float(tests.stress.min()), float(tests.stress.max())


@dataclass(frozen=True)
class Comparison:
    """`ranking` is by AIC, best first. Summaries have no scores, but `held_out_means`."""

    ranking: tuple[str, ...]
    retained: tuple[str, ...]
    scores: dict[str, Score] = field(default_factory=dict)
    fold_count: int = 0
    held_out_count: int = 0
    held_out_means: Floats | None = None


@dataclass(frozen=True)
class Decision:
    """Predictions by stress, life or programme, and then by model.

    `eligible` are the models that may govern, best first. `chain` is the Markov model of the
    what-ifs, and `bundle` the one whose items Daniels' sequence uses.
    """

    probability: float
    answer_stress: float
    eligible: tuple[str, ...]
    chain: str | None
    bundle: str | None
    curves: dict[float, dict[str, CurvePoint]]
    matrix_shares: dict[float, Share]
    limits: dict[float, dict[str, Spread]]
    programmes: dict[str, dict[str, ProgrammeLife]]
    static_strengths: dict[str, Spread]
    changed_items: dict[float, CurvePoint]
    weak_sites: dict[float, Spread]
    daniels_limit: float | None
    two_block: dict[str, backtest.Predicted]
    residual: dict[str, backtest.Predicted]
    two_block_errors: backtest.ErrorsByModel
    residual_errors: backtest.ErrorsByModel
    influential: tuple[Influence, ...]
    unconverged: tuple[str, ...]

    def governing(self, spreads: Mapping[str, Spread]) -> tuple[str, Spread]:
        name = min(self.eligible, key=lambda name: spreads[name].lowest)
        return name, spreads[name]

    def life_at(self, stress: float) -> tuple[str, Spread]:
        return self.governing({name: point.life for name, point in self.curves[stress].items()})

    def life_under(self, programme: str) -> tuple[str, Spread]:
        return self.governing({name: p.life for name, p in self.programmes[programme].items()})


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def estimate(study: Study[Settings]) -> Estimates:
    inputs, settings = Inputs(study), study.settings
    tests = inputs.summaries() if inputs.summarised else inputs.specimens()
    # Read now, so that a fault in them is reported before the long work.
    inputs.two_block()
    inputs.residual()
    names = ["local_zone"] if inputs.summarised and not settings.models else settings.model_names()
    fits: dict[str, Fit] = {}
    unfitted: dict[str, str] = {}
    for name in names:
        with attempt(name, unfitted):
            fits[name] = _fit(inputs.family(name), tests)
    if not fits:
        reasons = dict.fromkeys(unfitted.values())
        simplest = "basquin" if "basquin" in unfitted else names[0]
        prefix = "" if len(reasons) == 1 else f"no model can be fitted; for {simplest}, "
        raise NoEstimateError(f"dataset '{settings.data}': {prefix}{unfitted[simplest]}")
    if (name := settings.governing or "") and name not in fits:
        reason = unfitted.get(name, "summaries fit local_zone only")
        raise NoEstimateError(f"the governing model {name} cannot be fitted: {reason}")
    errors = {
        name: parameter_errors(found, tests) if isinstance(tests, Specimens) else {}
        for name, found in fits.items()
    }
    return Estimates(tests, fits, unfitted, errors)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    tests = estimates.tests
    if isinstance(tests, Summaries):
        only = ("local_zone",)
        means = held_out_means(estimates.fits["local_zone"].family, tests)
        return Comparison(only, only, fold_count=len(tests.stress), held_out_means=means)
    scores, held_out_count = score_fits(estimates.fits, tests)
    ranking = tuple(sorted(scores, key=lambda name: scores[name].aic))
    retained = tuple(n for n in ranking if is_supported(scores[n].aic, scores[ranking[0]].aic))
    return Comparison(
        ranking, retained, scores, len(np.unique(folds(tests.stress))), held_out_count
    )


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    inputs = Inputs(study)
    settings, tests, probability = inputs.settings, estimates.tests, inputs.probability
    eligible = (settings.governing,) if settings.governing else comparison.retained
    regions = {
        name: Region(estimates.fits[name], tests, probability, settings.confidence)
        for name in eligible
        if isinstance(tests, Specimens)
    }
    models = {
        name: Predictor(estimates.fits[name], probability, regions.get(name))
        for name in comparison.ranking
    }
    chains = [name for name in (*eligible, *models) if models[name].fit.family.is_chain]
    if not chains and (settings.changed_items or settings.weak_site_rate):
        raise NoEstimateError(
            "no Markov model could be fitted, so there are no items to change; remove "
            "changed_items and weak_site_rate to see the reasons"
        )
    bundle = next((name for name in chains if name != "plastic"), None)
    stresses = sorted({*_tested_stresses(estimates), *settings.stresses})
    middle = float(np.sqrt(np.prod(estimates.tested_range)))

    changed_items, weak_sites, daniels_limit = {}, {}, None
    if change := settings.changed_items:
        changed = models[chains[0]].with_changed_items(**change.model_dump())
        changed_items = {stress: changed.point(stress) for stress in stresses}
    if rate := settings.weak_site_rate:
        weak_sites = {s: models[chains[0]].with_weak_sites(s, rate) for s in stresses}
    if bundle:
        values = estimates.fits[bundle].best.values
        daniels_limit = sequence_limit(values["item_location"], values["item_scale"])

    curves = {s: {name: model.point(s) for name, model in models.items()} for s in stresses}
    limits = {
        life: {name: model.fatigue_limit(life, middle) for name, model in models.items()}
        for life in _limit_lives(inputs, estimates)
    }
    programmes = {}
    for title, programme in settings.programmes.items():
        loading = loading_of(programme)
        after = residual_cycles(programme)
        programmes[title] = {name: m.programme(loading, after) for name, m in models.items()}

    answer_stress = (*settings.stresses, *stresses)[0]
    influential: tuple[Influence, ...] = ()
    if isinstance(tests, Specimens):
        governing = min(eligible, key=lambda name: curves[answer_stress][name].life.lowest)
        influential = influential_tests(
            estimates.fits[governing], tests, np.array(stresses), probability
        )
    two_block, two_block_errors = _two_block(inputs, models)
    residual, residual_errors = _residual(inputs, estimates, models)
    return Decision(
        probability=probability,
        answer_stress=answer_stress,
        eligible=eligible,
        chain=next(iter(chains), None),
        bundle=bundle,
        curves=curves,
        matrix_shares=_matrix_shares(estimates, stresses, settings.confidence),
        limits=limits,
        programmes=programmes,
        static_strengths={n: s for n, m in models.items() if (s := m.static_strength())},
        changed_items=changed_items,
        weak_sites=weak_sites,
        daniels_limit=daniels_limit,
        two_block=two_block,
        residual=residual,
        two_block_errors=two_block_errors,
        residual_errors=residual_errors,
        influential=influential,
        unconverged=tuple(name for name, region in regions.items() if region.unconverged),
    )


def _fit(family: Family, tests: Specimens | Summaries) -> Fit:
    if isinstance(tests, Specimens):
        return fit(family, tests)
    if family.name != "local_zone":
        raise NoEstimateError("it needs the single lives, and summaries fit local_zone only")
    # Summaries have no likelihood.
    return Fit(family, Point(regress(tests, family.stress_factor, family.fixed), 0.0))


def _tested_stresses(estimates: Estimates) -> list[float]:
    """The middle test of each level at which specimens failed, or of a few of those levels."""
    tests = estimates.tests
    stress = np.sort((tests.failures() if isinstance(tests, Specimens) else tests).stress)
    level = levels(stress)
    chosen = np.arange(level.max() + 1)
    if len(chosen) > _MOST_LEVELS + 1:
        chosen = np.linspace(0, level.max(), _MOST_LEVELS).round()
    return [float(np.quantile(stress[level == index], 0.5, method="lower")) for index in chosen]


def _matrix_shares(
    estimates: Estimates, stresses: list[float], confidence: float
) -> dict[float, Share]:
    if not ("plastic" in estimates.fits and isinstance(estimates.tests, Specimens)):
        return {}
    region = Region(estimates.fits["plastic"], estimates.tests, 0.5, confidence)
    return {stress: matrix_share(region, stress) for stress in stresses}


def _limit_lives(inputs: Inputs, estimates: Estimates) -> list[float]:
    if inputs.settings.fatigue_limit_at is not None:
        return sorted(set(inputs.settings.fatigue_limit_at))
    tests = estimates.tests
    decades = np.log10(tests.failures().life) if isinstance(tests, Specimens) else tests.mean
    return [float(10 ** np.floor(np.quantile(decades, 0.8)))]


def _two_block(inputs: Inputs, models: dict[str, Predictor]) -> _Backtest:
    if not (given := inputs.two_block()):
        return {}, {}
    lives = {n: backtest.second_block_lives(m.fit.curve, given[0]) for n, m in models.items()}
    return lives, backtest.errors_by_model(lives, partial(backtest.life_error, tests=given[0]))


def _residual(inputs: Inputs, estimates: Estimates, models: dict[str, Predictor]) -> _Backtest:
    if not (given := inputs.residual()):
        return {}, {}
    tests, static = estimates.tests, None
    if isinstance(tests, Specimens) and len(tests.static.strength):
        static = float(np.exp(strength_fit(tests.static).location))
    elif not any(model.fit.family.is_chain for model in models.values()):
        raise NoEstimateError(
            "residual strength needs a Markov model or a static strength to decline from; "
            "give static_strengths, or add a Markov model"
        )
    left = {
        n: backtest.residual_strengths(m.fit.curve, given[0], static) for n, m in models.items()
    }
    return left, backtest.errors_by_model(left, partial(backtest.strength_error, tests=given[0]))
