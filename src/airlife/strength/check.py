"""Repeat the allowables' confidence: draw the tests again, and see how often a bound is too high.

The truth is the fitted distribution or model. Its quantiles are read from a great many simulated
specimens, and every simulated programme has the study's own lengths, sizes and runouts.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from airlife.core.tally import Tally
from airlife.stats.arrays import Flags, Floats, Integers
from airlife.stats.basis.choice import OTHER_METHODS
from airlife.stats.basis.repeats import POPULATION, Claim, Draw, Rule, repeat, sample_claim
from airlife.stats.handbook.bounds import BASES, BELOW, CONFIDENCE
from airlife.strength.model.fit import Fit
from airlife.strength.model.profile import profile, quantile_bounds
from airlife.strength.model.programme import Gauge
from airlife.strength.model.specimens import arrange
from airlife.strength.simulation import draw_specimens, has_links
from airlife.strength.stages import Outcome, governing_sample

# An approximate bound may be too high in 6% of programmes in place of 5%.
_ALLOWANCE = 0.2
# An exact one has a little room too, since the true quantile is itself simulated.
_EXACT_ALLOWANCE = 0.05
# Programmes for each trial where a sample's own allowable is checked, which costs far less.
_REPEATS = 3


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    """The claims are the two allowables of the answer, each under what governs it."""
    choice, predicted = outcome.decision.answer[1], bool(outcome.decision.predicted)
    count = trials if predicted else _REPEATS * trials
    repeated: dict[tuple[str, str], tuple[Integers, int, bool]] = {}
    for basis, name in enumerate(choice.governing):
        gauge, method = (None, name) if predicted else governing_sample(outcome, basis)
        if (name, method) not in repeated:
            claim = (
                sample_claim(gauge.coupons, method, rng) if gauge else _at_new(outcome, name, rng)
            )
            counts = repeat(claim, choice.candidates[name], count, rng)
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


def _at_new(outcome: Outcome, name: str, rng: np.random.Generator) -> Claim:
    programme, fit = outcome.estimates.programme, outcome.estimates.models[name].likelihood
    gauges = [programme.gauges[tested] for tested in programme.fit_lengths]
    lengths = np.array([*programme.fit_lengths, outcome.decision.answer[0]])
    *links, new = lengths / programme.link_length
    draws = [_chains(fit, tested, rng) for tested in links]
    truth = np.quantile(_chains(fit, new, rng)(POPULATION), BELOW)
    return Claim(_model_rule(fit, links, gauges, new), [g.coupons for g in gauges], draws, truth)


def _model_rule(fit: Fit, links: Sequence[float], gauges: Sequence[Gauge], new: float) -> Rule:
    each = np.repeat(links, [len(gauge.strengths) for gauge in gauges])

    def rule(strengths: Floats, runout: Flags) -> Floats:
        surface = profile(fit.model, arrange(np.log(strengths), each, runout), CONFIDENCE)
        return np.exp(quantile_bounds(surface, BELOW, new))

    return rule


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
