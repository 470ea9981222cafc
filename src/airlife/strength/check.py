"""Repeat the allowables' confidence: draw the tests again, and see how often a bound is too high.

The truth is the fitted distribution or model. Its quantiles are read from a great many simulated
specimens, and every simulated programme has the study's own lengths, sizes and runouts.
"""

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress

import numpy as np

from airlife.core.tally import Tally
from airlife.errors import NoEstimateError
from airlife.stats.arrays import Flags, Floats
from airlife.strength.model.basis import (
    BASES,
    BELOW,
    CONFIDENCE,
    Allowables,
    SampleFit,
    sample_allowables,
)
from airlife.strength.model.fit import Fit
from airlife.strength.model.profile import profile, quantile_bounds
from airlife.strength.model.programme import Gauge
from airlife.strength.model.specimens import arrange
from airlife.strength.simulation import draw_specimens, has_links
from airlife.strength.stages import Outcome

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


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    """The claims are the two allowables of the answer, each under what governs it."""
    estimates, decision, programme = (
        outcome.estimates,
        outcome.decision,
        outcome.estimates.programme,
    )
    length, choice = decision.answer
    for name in dict.fromkeys(choice.governing):
        count = trials if decision.predicted else _REPEATS * trials
        if decision.predicted:
            fit = estimates.models[name].likelihood
            gauges = [programme.gauges[tested] for tested in programme.fit_lengths]
            *links, new = np.array([*programme.fit_lengths, length]) / programme.link_length
            draws = [_chains(fit, tested, rng) for tested in links]
            population = _chains(fit, new, rng)
            rule, exact = _model_rule(fit, links, gauges, new), False
        else:
            gauges = [programme.gauges[length]]
            population = _coupons(estimates.distributions[length][name], rng)
            draws = [population]
            rule, exact = _sample_rule(name), not gauges[0].runout.any()
        truth = np.quantile(population(_POPULATION), BELOW)
        excess = _excess(choice.candidates[name], rule, gauges)
        too_high, answered = np.zeros(2, dtype=int), 0
        for strengths, runout in _programmes(gauges, draws, count, rng):
            with suppress(NoEstimateError):
                too_high += rule(strengths, runout) + excess > truth
                answered += 1
        for basis, governing, failures in zip(BASES, choice.governing, too_high, strict=True):
            if governing == name:
                yield Tally(
                    claim=f"{basis}-basis too high ({name})",
                    claimed=round(1 - CONFIDENCE, 12),
                    relation="equals" if exact else "at_most",
                    allowance=_EXACT_ALLOWANCE if exact else _ALLOWANCE,
                    failures=int(failures),
                    trials=answered,
                    unanswered=count - answered,
                )


def _excess(stated: Allowables, rule: Rule, gauges: Sequence[Gauge]) -> Floats:
    """How far the stated allowables lie above what the rule gives on the study's own tests.

    Every simulated programme is charged with this, so that the answer is checked with the rule.
    """
    strengths = np.concatenate([gauge.strengths for gauge in gauges])
    runout = np.concatenate([gauge.runout for gauge in gauges])
    return np.maximum(stated.bounds - stated.errors - rule(strengths, runout), 0)


def _sample_rule(distribution: str) -> Rule:
    return lambda strengths, runout: sample_allowables(distribution, strengths, runout).bounds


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
