"""Repeat the whole flow, gates included, and see how often a basis value is too high.

The truth is the material that the flow found: each condition under its own method's distribution,
with the fitted variation between batches where they differ. Every simulated programme has the
study's own batches and specimens, and goes wherever its own tests send it.
"""

from collections.abc import Iterator, Mapping

import numpy as np

from airlife.allowables.inputs import rules_of
from airlife.allowables.model import flow
from airlife.allowables.model.condition import Rules, by_property
from airlife.allowables.model.equivalency import Summary
from airlife.allowables.model.pooling import POOLED, pooled_scatter
from airlife.allowables.model.qualification import Qualification
from airlife.allowables.simulation import count_rejections, count_too_high
from airlife.allowables.stages import Outcome
from airlife.core.tally import Tally
from airlife.stats.handbook.bounds import BASES, CONFIDENCE
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.populations import NormalPopulation, Population, population_for

# The flow is not exact: it may be too high in 6% of programmes in place of 5%.
_ALLOWANCE = 0.2
_ROUNDING = 1e-9
_ADVICE = "That is no error of computation; more batches and specimens raise the confidence."
# The chance of a false rejection rests on a saddlepoint density.
_REJECTION_ALLOWANCE = 0.05
# Its trials are cheap, so each counts for several; a smaller chance would need too many.
_REJECTION_REPEATS, _LEAST_REJECTION = 10, 0.005


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    rules = rules_of(outcome.settings)
    for name, members in by_property(outcome.estimates.conditions.values()).items():
        if designs := {each.label: each.coupons for each in members if each.coupons.has_scatter}:
            yield from _whole_flow(designs, outcome.decision.properties[name], rules, trials, rng)
    yield from _equivalency(outcome, rng, _REJECTION_REPEATS * trials)


def _whole_flow(
    conditions: Mapping[str, Coupons],
    found: Qualification,
    rules: Rules,
    trials: int,
    rng: np.random.Generator,
) -> Iterator[Tally]:
    designs = list(conditions.values())
    populations = [_population(label, conditions, found) for label in conditions]
    stated = np.array([found.bases[label].allowables.bounds for label in conditions])
    # Each programme is charged with any excess of the answer over the flow's own value.
    excess = np.fmax(stated - flow.run([each.row for each in designs], designs, rules).bounds[0], 0)
    above = excess > _ROUNDING * np.abs(stated)
    too_high, answered = count_too_high(populations, designs, rules, trials, rng, excess)
    for row, label in enumerate(conditions):
        for column in np.flatnonzero(~np.isnan(stated[row])):
            yield Tally(
                claim=f"{label} {BASES[column]}-basis too high".strip(),
                label=_label(label, BASES[column], above[row, column]),
                advice="" if above[row, column] else _ADVICE,
                claimed=round(1 - CONFIDENCE, 12),
                relation="at_most",
                allowance=_ALLOWANCE,
                failures=int(too_high[row, column]),
                trials=int(answered[row, column]),
                unanswered=trials - int(answered[row, column]),
            )


def _label(condition: str, basis: str, above_the_flow: bool) -> str:
    """Only a value that is the flow's own may be put down to the flow."""
    name = f"{basis}-basis{condition and f' in {condition}'}"
    if above_the_flow:
        return f"Computing error: the {name} is above the flow's own"
    return f"The flow's real risk, for this design of tests, that the {name} is too high"


def _population(label: str, conditions: Mapping[str, Coupons], found: Qualification) -> Population:
    method, coupons = found.bases[label].method, conditions[label]
    if method not in POOLED:
        return population_for(method if coupons.complete else "nonparametric", coupons)
    # One material must be true of the whole pool: that which Levene's test prefers.
    last = found.trials[-1]
    p_values = dict(zip(POOLED, (last.equal_deviations, last.equal_variations), strict=True))
    method = max(last.methods, key=lambda name: p_values[name] or 0)
    (scatter,), _ = pooled_scatter([conditions[member].row for member in found.pool], method)
    return NormalPopulation(coupons.mean, scatter * (coupons.mean if method == "pooled_cv" else 1))


def _equivalency(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    """The factors are read back from the stated limits, so that those are checked too."""
    modified, equivalence = outcome.settings.modified_cv, outcome.decision.equivalence
    for label, test in equivalence.strengths.items() if equivalence else ():
        if test.false_rejection >= _LEAST_REJECTION:
            old = Summary.of(outcome.estimates.conditions[label].coupons.strengths)
            limits = test.least_limit, test.mean_limit
            k1, k2 = ((old.mean - limit) / old.deviation_for(modified) for limit in limits)
            yield Tally(
                claim=f"{label} like material rejected".strip(),
                claimed=test.false_rejection,
                allowance=_REJECTION_ALLOWANCE,
                failures=count_rejections(old, test.size, (k1, k2), modified, trials, rng),
                trials=trials,
            )
