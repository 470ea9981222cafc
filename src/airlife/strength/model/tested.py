"""The allowables at a tested length whose sample mixes conditions: those of the weakest."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from airlife.stats.basis.choice import Choice, choose, most_cautious
from airlife.stats.basis.evidence import examine
from airlife.stats.basis.laws import fit_distributions
from airlife.stats.handbook import flow
from airlife.strength.model.programme import Gauge

# What the name of a candidate begins with, if it is one condition of several.
CONDITION = "condition "


def by_condition(gauge: Gauge, distributions: Collection[str]) -> dict[str, Choice]:
    """A choice for each condition that has allowables, by the handbook's tests alone."""
    choices = {}
    for label, part in gauge.by_condition().items():
        coupons = part.coupons
        tests = examine(coupons, fit_distributions(coupons, distributions), simulate=False)
        if choice := choose(coupons, tests, {}):
            choices[CONDITION + label] = choice
    return choices


def weakest_condition(pooled: Choice | None, conditions: Mapping[str, Choice]) -> Choice | None:
    """The choice in which the lowest condition governs; `pooled` candidates are only shown."""
    own = {name: choice.allowables for name, choice in conditions.items()}
    choice = most_cautious((pooled.candidates if pooled else {}) | own, own)
    doubted = {}
    for law in flow.DISTRIBUTIONS:
        under_law = {n: each.doubted[law] for n, each in conditions.items() if law in each.doubted}
        if lowest := most_cautious(under_law, under_law):
            doubted[law] = lowest.allowables
    return replace(choice, doubted=doubted) if choice else None
