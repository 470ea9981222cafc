"""Repeat a study's quantiles, and if asked its confidence, by plain simulation."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from airlife.core.tally import Tally
from airlife.errors import NoEstimateError
from airlife.fatigue.inputs import loading_of
from airlife.fatigue.model.bounds import Region
from airlife.fatigue.model.curve import LONGEST_LIFE
from airlife.fatigue.model.fitting import Fit, fit
from airlife.fatigue.model.parameters import TITLES
from airlife.fatigue.model.predictions import Spread
from airlife.fatigue.model.programme import Loading
from airlife.fatigue.model.specimens import LEVEL_RATIO, Specimens, Strengths
from airlife.fatigue.simulation import draw_lives, draw_programme, draw_spectrum
from airlife.fatigue.stages import Outcome
from airlife.stats.arrays import Floats

_BATCH = 50_000
_TRIALS_A_REFIT = 100
# The bounds' confidence is approximate.
_BOUND_ALLOWANCE = 0.5
# Both the study and the check sort a spectrum's cycles into levels, each in its own way.
_LEVELS_ALLOWANCE = 0.05


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    settings, estimates, decision = outcome.settings, outcome.estimates, outcome.decision

    def tallies(
        what: str, model: str, spread: Spread, draw: Callable[[int], Floats], allowance: float = 0
    ) -> Iterator[Tally]:
        lives, failures = np.array([spread.quantile, spread.median]), np.zeros(2, dtype=int)
        for done in range(0, trials, _BATCH):
            failures += np.sum(draw(min(_BATCH, trials - done))[:, None] <= lives, axis=0)
        claims = {"quantile": decision.probability, "median": 0.5}
        for (name, claimed), life, count in zip(claims.items(), lives, failures, strict=True):
            if 0 < life < LONGEST_LIFE:
                claim = f"failure before the {name} life {what}"
                yield Tally(
                    claim=f"{claim} ({model})",
                    label=f"{claim} ({TITLES[model]})",
                    claimed=claimed,
                    allowance=allowance,
                    failures=int(count),
                    trials=trials,
                )

    def under(fitted: Fit, loading: Loading, count: int) -> Floats:
        return draw_programme(fitted.family, fitted.best.values, loading, count, rng)[0]

    stress = decision.answer_stress
    governing = decision.life_at(stress)[0]
    for name in dict.fromkeys(filter(None, (governing, decision.chain))):
        fitted = estimates.fits[name]
        draw = partial(draw_lives, fitted.family, fitted.best.values, stress, rng=rng)
        yield from tallies(f"at {stress:g}", name, decision.curves[stress][name].life, draw)
    for title, programme in settings.programmes.items():
        if counted := decision.spectra.get(title):
            for name in dict.fromkeys(
                filter(None, (decision.life_under(title)[0], decision.chain))
            ):
                fitted, life = estimates.fits[name], decision.programmes[title][name].life
                known = (fitted.family, fitted.best.values, counted.levels.spectrum, life.quantile)
                if 0 < life.quantile < np.inf:
                    draw = partial(draw_spectrum, *known, rng=rng)
                    yield from tallies(f"under {title}", name, life, draw, _LEVELS_ALLOWANCE)
        elif chain := decision.chain:
            draw = partial(under, estimates.fits[chain], loading_of(programme))
            yield from tallies(
                f"under {title}", chain, decision.programmes[title][chain].life, draw
            )

    if settings.check_bounds and isinstance(estimates.tests, Specimens):
        question = (stress, decision.probability, settings.confidence)
        too_high = [
            bound_is_too_high(estimates.fits[governing], estimates.tests, *question, rng)
            for _ in range(trials // _TRIALS_A_REFIT)
        ]
        yield Tally(
            claim=f"the bound exceeds the true life at {stress:g} ({governing})",
            label=f"the bound exceeds the true life at {stress:g} ({TITLES[governing]})",
            claimed=1 - settings.confidence,
            relation="at_most",
            allowance=_BOUND_ALLOWANCE,
            failures=too_high.count(True),
            trials=len(too_high) - too_high.count(None),
            unanswered=too_high.count(None),
        )
    yield from _at_the_limit(outcome, rng, trials)


def _at_the_limit(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    decision = outcome.decision
    if not (life := decision.answer_life):
        return
    name, limit = decision.limit_at(life)
    fitted = outcome.estimates.fits[name]
    draw = partial(draw_lives, fitted.family, fitted.best.values, limit.quantile, rng=rng)
    batches = (draw(min(_BATCH, trials - done)) for done in range(0, trials, _BATCH))
    claim = "failure at the quantile of the fatigue limit"
    yield Tally(
        claim=f"{claim} ({name})",
        label=f"{claim} ({TITLES[name]})",
        claimed=decision.probability,
        failures=sum(int(np.sum(lives <= life)) for lives in batches),
        trials=trials,
    )


def bound_is_too_high(
    truth: Fit,
    plan: Specimens,
    stress: float,
    probability: float,
    confidence: float,
    rng: np.random.Generator,
) -> bool | None:
    """Draw the planned lives anew, fit them, and judge the bound; None if they give no fit.

    A test stops at the longest runout at its level. Static strengths are left out.
    """
    plan = plan.on(truth.curve)
    lives, stops = np.empty(len(plan.life)), np.full(len(plan.life), LONGEST_LIFE)
    for level in np.unique(plan.stress):
        here = plan.stress == level
        lives[here] = draw_lives(truth.family, truth.best.values, level, int(here.sum()), rng)
        near = plan.runout & (np.abs(np.log(plan.stress / level)) < np.log(LEVEL_RATIO))
        stops[here] = plan.life[near].max() if near.any() else LONGEST_LIFE
    tests = replace(
        plan,
        life=np.minimum(lives, stops),
        runout=lives > stops,
        static=Strengths(),
        items=Strengths(),
    )
    try:
        region = Region(fit(truth.family, tests), tests, probability, confidence)
    except NoEstimateError:
        return None
    at = np.array([stress])
    bound = region.lower_bound(lambda curve: curve.quantile(at, probability)[0])
    return bool(bound > truth.curve.quantile(at, probability)[0])
