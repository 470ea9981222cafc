"""Repeat the allowables' confidence: draw the tests again, and see how often a bound is too high.

The truth is the fitted distribution or model. Its quantiles are read from a great many simulated
specimens, and every simulated programme has the study's own lengths, sizes and runouts.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from airlife.core.tally import Tally
from airlife.errors import NoEstimateError
from airlife.stats.arrays import Flags, Floats, Integers
from airlife.stats.handbook.bounds import BASES, BELOW, CONFIDENCE, Allowables
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.flow import allowables_by
from airlife.stats.handbook.populations import population_for
from airlife.strength.model.basis import SampleFit, fit_sample, sample_allowables
from airlife.strength.model.fit import Fit
from airlife.strength.model.profile import profile, quantile_bounds
from airlife.strength.model.programme import Gauge
from airlife.strength.model.specimens import arrange
from airlife.strength.model.tested import OTHER_METHODS
from airlife.strength.simulation import draw_specimens, has_links
from airlife.strength.stages import Outcome, governing_sample

# The specimens that fix a true quantile: the 1% point to a sixtieth of a Weibull scale.
_POPULATION = 400_000
_BLOCK = 200_000
# An approximate bound may be too high in 6% of programmes in place of 5%.
_ALLOWANCE = 0.2
# An exact one has a little room too, since the true quantile is itself simulated.
_EXACT_ALLOWANCE = 0.05
# Programmes for each trial where a sample's own allowable is checked, which costs far less.
_REPEATS = 3

Draw = Callable[[int], Floats]
Rule = Callable[[Floats, Flags], Floats]


@dataclass(frozen=True)
class _Claim:
    """A `rule` for allowables, and the tests and the truth on which it is tried."""

    rule: Rule
    gauges: Sequence[Gauge]
    draws: Sequence[Draw]
    truth: Floats
    exact: bool = False


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    """The claims are the two allowables of the answer, each under what governs it."""
    choice, predicted = outcome.decision.answer[1], bool(outcome.decision.predicted)
    count = trials if predicted else _REPEATS * trials
    repeated: dict[tuple[str, str], tuple[Integers, int, bool]] = {}
    for basis, name in enumerate(choice.governing):
        gauge, method = (None, name) if predicted else governing_sample(outcome, basis)
        if (name, method) not in repeated:
            claim = _at_tested(gauge, method, rng) if gauge else _at_new(outcome, name, rng)
            counts = _repeat(claim, choice.candidates[name], count, rng)
            repeated[name, method] = (*counts, claim.exact)
        too_high, answered, exact = repeated[name, method]
        whose = " (the method's real risk for these tests)" if method in OTHER_METHODS else ""
        yield Tally(
            claim=f"{BASES[basis]}-basis too high ({name})",
            label=f"{BASES[basis]}-basis above the true {BELOW[basis]:.0%} point{whose}",
            claimed=round(1 - CONFIDENCE, 12),
            relation="equals" if exact else "at_most",
            allowance=_EXACT_ALLOWANCE if exact else _ALLOWANCE,
            failures=int(too_high[basis]),
            trials=answered,
            unanswered=count - answered,
        )


def _repeat(
    claim: _Claim, stated: Allowables, count: int, rng: np.random.Generator
) -> tuple[Integers, int]:
    """How many programmes gave too high an A- and B-basis, and how many gave any."""
    excess = _excess(stated, claim)
    too_high, answered = np.zeros(2, dtype=int), 0
    for strengths, runout in _programmes(claim.gauges, claim.draws, count, rng):
        with suppress(NoEstimateError):
            too_high += claim.rule(strengths, runout) + excess > claim.truth
            answered += 1
    return too_high, answered


def _excess(stated: Allowables, claim: _Claim) -> Floats:
    """How far the stated allowables lie from what the rule gives on the study's own tests.

    Every simulated programme is charged with this, so that the answer is checked with the rule.
    Only an exact claim can show that an allowable is too low.
    """
    strengths = np.concatenate([gauge.strengths for gauge in claim.gauges])
    runout = np.concatenate([gauge.runout for gauge in claim.gauges])
    gap = stated.bounds - claim.rule(strengths, runout)
    beyond = gap - np.clip(gap, -stated.errors, stated.errors)
    return beyond if claim.exact else np.maximum(beyond, 0)


def _at_new(outcome: Outcome, name: str, rng: np.random.Generator) -> _Claim:
    programme, fit = outcome.estimates.programme, outcome.estimates.models[name].likelihood
    gauges = [programme.gauges[tested] for tested in programme.fit_lengths]
    lengths = np.array([*programme.fit_lengths, outcome.decision.answer[0]])
    *links, new = lengths / programme.link_length
    draws = [_chains(fit, tested, rng) for tested in links]
    truth = np.quantile(_chains(fit, new, rng)(_POPULATION), BELOW)
    return _Claim(_model_rule(fit, links, gauges, new), gauges, draws, truth)


def _at_tested(gauge: Gauge, name: str, rng: np.random.Generator) -> _Claim:
    if name not in OTHER_METHODS:
        draw = _coupons(fit_sample(name, gauge.strengths, gauge.runout), rng)
        truth = np.quantile(draw(_POPULATION), BELOW)
        return _Claim(
            lambda strengths, runout: sample_allowables(name, strengths, runout).bounds,
            [gauge],
            [draw],
            truth,
            exact=not gauge.runout.any(),
        )
    method, design = OTHER_METHODS[name], gauge.coupons
    population = population_for(method, design)

    def rule(strengths: Floats, runout: Flags) -> Floats:
        return allowables_by(method, Coupons(strengths, design.batch, runout)).bounds

    def specimens(size: int) -> Floats:
        return population.draw(size // design.size, design.batch, rng).ravel()

    return _Claim(rule, [gauge], [specimens], population.quantiles())


def _model_rule(fit: Fit, links: Sequence[float], gauges: Sequence[Gauge], new: float) -> Rule:
    each = np.repeat(links, [len(gauge.strengths) for gauge in gauges])

    def rule(strengths: Floats, runout: Flags) -> Floats:
        surface = profile(fit.model, arrange(np.log(strengths), each, runout), CONFIDENCE)
        return np.exp(quantile_bounds(surface, BELOW, new))

    return rule


def _coupons(fit: SampleFit, rng: np.random.Generator) -> Draw:
    if fit.distribution == "weibull":
        return lambda size: np.exp(fit.location) * rng.weibull(1 / fit.scale, size)
    generate = rng.normal if fit.distribution == "normal" else rng.lognormal
    return lambda size: generate(fit.location, fit.scale, size)


def _chains(fit: Fit, links: float, rng: np.random.Generator) -> Draw:
    """Link by link; where the model is only a formula, from a table of its quantiles."""
    recipe = fit.model.recipe
    if has_links(recipe, links):
        return lambda size: np.exp(
            fit.location + fit.scale * draw_specimens(recipe, fit.structural, links, size, rng)
        )
    logits = np.linspace(-18, 18, 1500)
    table = fit.quantile(1 / (1 + np.exp(-logits)), links)
    return lambda size: np.exp(np.interp(rng.logistic(size=size), logits, table))


def _programmes(
    gauges: Sequence[Gauge], draws: Sequence[Draw], trials: int, rng: np.random.Generator
) -> Iterator[tuple[Floats, Flags]]:
    sizes = [len(gauge.strengths) for gauge in gauges]
    block = 1 + _BLOCK // sum(sizes)
    for first in range(0, trials, block):
        count = min(block, trials - first)
        pairs = zip(draws, sizes, strict=True)
        strengths = np.hstack([draw(count * size).reshape(count, size) for draw, size in pairs])
        stops = np.hstack([_stops(gauge, count, rng) for gauge in gauges])
        yield from zip(np.minimum(strengths, stops), strengths > stops, strict=True)


def _stops(gauge: Gauge, count: int, rng: np.random.Generator) -> Floats:
    """The loads at which tests are stopped, from the product-limit estimate of their law."""
    order, size = np.lexsort((gauge.runout, gauge.strengths)), len(gauge.strengths)
    stopped = np.flatnonzero(gauge.runout[order])
    reached = 1 - np.cumprod(1 - 1 / (size - stopped))
    loads = np.r_[gauge.strengths[order][stopped], np.inf]
    return loads[np.searchsorted(reached, rng.random((count, size)))]
