"""The stages of a `fatigue` study."""

import numpy as np

from airlife.core import contract
from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.inputs.loadings import (
    residual_cycles,
    residual_tests,
    spectrum_of,
    two_block_tests,
)
from airlife.fatigue.model.bounds import Region
from airlife.fatigue.model.comparison import held_out_means, score_fits
from airlife.fatigue.model.corrections import RuleError, rule_errors
from airlife.fatigue.model.daniels import sequence_limit
from airlife.fatigue.model.design_curve import outline
from airlife.fatigue.model.diagnostics import folds
from airlife.fatigue.model.local_zone import Summaries
from airlife.fatigue.model.parameters import WEIBULL_RIVALS
from airlife.fatigue.model.predictions import (
    Predictor,
    Spread,
)
from airlife.fatigue.model.specimens import Specimens
from airlife.fatigue.model.spectrum_life import Levels
from airlife.fatigue.model.stress_ratios import compare_methods
from airlife.fatigue.settings import Settings
from airlife.fatigue.stages.advice import advise
from airlife.fatigue.stages.curves import (
    curves_of,
    cut_short,
    distance_of,
    influential,
    strength_cap,
    tested_stresses,
)
from airlife.fatigue.stages.extras import factors_of, matrix_shares, what_ifs_of
from airlife.fatigue.stages.fits import allowance_of, bounds_of, fit_models
from airlife.fatigue.stages.programmes import (
    below_limit,
    loads_of,
    small_cycles_of,
    spectrum_damage,
)
from airlife.fatigue.stages.residuals import residuals
from airlife.fatigue.stages.results import Comparison as Comparison
from airlife.fatigue.stages.results import Curves
from airlife.fatigue.stages.results import Decision as Decision
from airlife.fatigue.stages.results import Estimates as Estimates
from airlife.stats.selection import is_supported

Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]

INVERTED_FLAG = (
    "the failures look like stopped tests while the runouts scatter, so the runout flag looks "
    "inverted: it should mark the specimens that did not break"
)


def estimate(study: Study[Settings]) -> Estimates:
    inputs = Inputs(study)
    tests = inputs.summaries() if inputs.summarised else inputs.specimens()
    # Read now, so that a fault in them is reported before the long work.
    two_block_tests(inputs)
    residual_tests(inputs)
    for title, programme in inputs.settings.programmes.items():
        if programme.has_spectrum:
            spectrum_of(inputs, title)
    try:
        return fit_models(inputs, tests)
    except NoEstimateError as error:
        inverted = isinstance(tests, Specimens) and tests.looks_inverted()
        raise NoEstimateError(f"{error}. Also, {INVERTED_FLAG}" if inverted else error) from None


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    tests, by_ratio = estimates.tests, None
    if isinstance(tests, Summaries):
        only = ("local_zone",)
        means = held_out_means(estimates.fits["local_zone"].family, tests)
        return Comparison(only, only, fold_count=len(tests.stress), held_out_means=means)
    inputs = Inputs(study)
    if estimates.is_stated:
        return Comparison(("stated",), ("stated",), by_rule=_by_rule(inputs, estimates, "stated"))
    if estimates.ratios:
        by_ratio = compare_methods(estimates.ratios, tests, inputs.family("basquin"))
    if "diagram" in estimates.fits:
        return Comparison(("diagram",), ("diagram",), by_ratio=by_ratio)
    scores, held_out_count = score_fits(estimates.fits, tests)
    ranking = tuple(sorted(scores, key=lambda name: scores[name].aic))
    # The Weibull rivals join only at a small risk. If they rejected others, it could lift a bound.
    rivals = WEIBULL_RIVALS.values()
    judge = next((name for name in ranking if name not in rivals), ranking[0])
    retained = tuple(
        name
        for name in ranking
        if is_supported(scores[name].aic, scores[ranking[0] if name in rivals else judge].aic)
    )
    fold_count = len(np.unique(folds(tests.stress)))
    by_rule = _by_rule(inputs, estimates, inputs.settings.governing or ranking[0])
    return Comparison(
        ranking, retained, scores, fold_count, held_out_count, None, by_ratio, by_rule
    )


def _by_rule(inputs: Inputs, estimates: Estimates, name: str) -> tuple[RuleError, ...]:
    if not inputs.settings.has_one_curve:
        return ()
    curve = estimates.fits[name].curve.own
    return rule_errors(curve, inputs.own_cycle, inputs.rules, inputs.other_specimens())


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    inputs = Inputs(study)
    settings, tests = inputs.settings, estimates.tests
    models = _predictors(inputs, estimates, comparison)
    regions = {name: m.region for name, m in models.items() if isinstance(m.region, Region)}
    may_rise = tuple(name for name, region in regions.items() if region.allows_rising_life)
    candidates = _candidates(settings, comparison)
    eligible = tuple(name for name in candidates if name not in may_rise) or candidates
    chains = [name for name in (*eligible, *models) if models[name].fit.family.is_chain]
    bundle = next((name for name in chains if name != "plastic"), None)
    items = estimates.fits[bundle].best.values if bundle else None

    cap, tested = strength_cap(inputs, estimates), tested_stresses(estimates)
    tested = [stress for stress in tested if not cap or stress <= cap.lowest] or tested[:1]
    whole = curves_of(inputs, estimates, models, eligible, sorted({*tested, *settings.stresses}))
    curves = cut_short(whole, cap) if cap else whole
    stress = float((*settings.stresses, *tested)[0])
    lives = () if settings.stresses else filter(curves.has_limit_at, curves.limits)
    answer_life = max(lives, default=None)
    swaying = influential(regions, whole, stress, answer_life, models[eligible[0]].margin)

    loads = loads_of(inputs, estimates, eligible[0])
    programmes = {
        title: {
            name: model.programme(load, residual_cycles(settings.programmes[title]))
            for name, model in models.items()
        }
        for title, load in loads.items()
    }
    leading = {
        title: curves.governing({name: each.life for name, each in results.items()})
        for title, results in programmes.items()
    }
    governing = {title: (models[name], loads[title]) for title, (name, _) in leading.items()}
    shares, plastic = matrix_shares(estimates, list(curves.curves), settings.confidence)
    left = residuals(inputs, models, eligible, programmes, loads)
    if settings.stresses and not (cap and stress > cap.lowest):
        leading[""] = curves.life_at(stress)
    return Decision(
        **vars(curves),
        probability=inputs.probability,
        allowance=models[eligible[0]].allowance,
        answer_stress=stress,
        answer_life=answer_life,
        may_rise=may_rise,
        chain=next(iter(chains), None),
        bundle=bundle,
        outline=outline(estimates.fits[eligible[0]].curve, tested),
        distance=distance_of(estimates, whole, inputs.probability),
        matrix_shares=shares,
        programmes=programmes,
        spectra={
            title: spectrum_damage(model, load)
            for title, (model, load) in governing.items()
            if isinstance(load, Levels)
        },
        small_cycles=small_cycles_of(inputs, estimates),
        below_limit={t: found for t, pair in governing.items() if (found := below_limit(*pair))},
        overloads={
            title: tuple(peaks)
            for title, (model, load) in governing.items()
            if (peaks := model.overloads(load))
        },
        strength_cap=cap if _is_cut(whole, cap) else None,
        advice={
            title: advice
            for title, (name, life) in leading.items()
            if (
                advice := advise(
                    inputs, estimates, name, models[name], loads.get(title, stress), life
                )
            )
        },
        static_strengths={n: s for n, m in models.items() if (s := m.static_strength())},
        residuals=left,
        what_ifs=what_ifs_of(settings, models, chains, [*regions.values(), *plastic], curves),
        daniels_limit=sequence_limit(items["item_location"], items["item_scale"])
        if items
        else None,
        factors=factors_of(inputs, tests) if isinstance(tests, Specimens) else None,
        influential=swaying,
        unconverged=tuple(n for n in eligible if (r := models[n].region) and r.unconverged),
    )


def _candidates(settings: Settings, comparison: Comparison) -> tuple[str, ...]:
    """The model that is named to govern, or else those that the data allow."""
    named = settings.governing
    return (named,) if named in comparison.ranking and named else comparison.retained


def _predictors(
    inputs: Inputs, estimates: Estimates, comparison: Comparison
) -> dict[str, Predictor]:
    """Every fitted model, best first. Only the candidates to govern have bounds."""
    allowance, candidates = (
        allowance_of(inputs, estimates, comparison),
        _candidates(inputs.settings, comparison),
    )
    middle, strength = float(np.sqrt(np.prod(estimates.tested_range))), inputs.static_strength()
    return {
        name: Predictor(
            estimates.fits[name],
            inputs.probability,
            bounds_of(inputs, estimates, name, allowance) if name in candidates else None,
            allowance,
            middle,
            strength,
            inputs.peak_cycle,
        )
        for name in comparison.ranking
    }


def _is_cut(whole: Curves, cap: Spread | None) -> bool:
    """Whether the cap lowers a governing life or fatigue limit."""
    limits = (whole.limit_at(life)[1].quantile for life in whole.limits)
    return cap is not None and max(*whole.curves, *limits, 0) > cap.lowest
