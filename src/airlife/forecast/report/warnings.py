"""What could make the forecast wrong."""

from collections.abc import Iterator

import numpy as np

from airlife.content import life_warnings
from airlife.content.fleet_report import fleet_warnings, retirement_warnings
from airlife.content.life_words import LAW_NAMES
from airlife.content.numbers import given, number, with_unit
from airlife.core.warnings import NamedWarning
from airlife.forecast.stages import SIGNIFICANCE, Outcome
from airlife.forecast.warning_names import Warnings
from airlife.stats.extremes import NAMED_GAIN


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    yield from _about_the_records(outcome)
    yield from _about_the_laws(outcome)
    exposure = outcome.estimates.exposure
    if exposure.fleet:
        remedy = "Each may have a crack already, which the count includes. Inspect them, or add"
        yield from fleet_warnings(
            exposure.fleet, exposure.retired, exposure.due, f"{remedy} any missing inspection."
        )
    else:
        yield from retirement_warnings(exposure.retired)
    if exposure.clock.has_usage and not exposure.clock.by_usage:
        yield Warnings.usage_unused(
            f"The horizon is in {exposure.clock.unit}, so every aircraft flies equally far and the "
            "usage rates play no part. To use them, give the horizon in years."
        )


def _about_the_laws(outcome: Outcome) -> Iterator[NamedWarning]:
    estimates, decision, answer = outcome.estimates, outcome.decision, outcome.decision.answer
    if decision.within_data < answer.expected / 2:
        oldest = with_unit(number(np.exp(estimates.sample.values.max())), estimates.unit)
        yield Warnings.beyond_the_data(
            f"Most of these cracks are expected beyond {oldest}, the greatest age in the records. "
            "The forecast then rests on the form of the law, whose error the limits leave out. "
            "Shorten the horizon, or repeat the forecast as the fleet ages."
        )
    for name in outcome.comparison.plausible:
        pair = decision.predictions[name].expected, answer.expected
        if max(pair) > 1.5 * min(pair) and max(pair) - min(pair) > 1:
            yield Warnings.laws_disagree(
                f"The {LAW_NAMES[name]} law is also plausible, and expects {number(pair[0], 3)} "
                "cracks. The limits do not allow for the choice of law. If experience favours "
                f"that one, set governing: {name}."
            )
    for name, reason in estimates.unfitted.items():
        yield Warnings.model_left_out(
            f"The {LAW_NAMES[name]} law is left out, so the others decide: {reason}."
        )
    for record, expected in decision.but_for.items():
        if expected > NAMED_GAIN[record] * answer.expected:
            otherwise = f"{number(expected, 3)} cracks"
            text = life_warnings.extreme_record(record, "lowers the forecast", otherwise)
            yield Warnings.one_specimen_matters(text)


def _about_the_records(outcome: Outcome) -> Iterator[NamedWarning]:
    estimates, comparison, name = outcome.estimates, outcome.comparison, outcome.decision.governing
    data = outcome.study.datasets[outcome.settings.data]
    for found in comparison.unexplained:
        yield Warnings.unexplained_crack(
            life_warnings.unexplained_crack(found, data, estimates.unit)
        )
    if estimates.modes and estimates.modes.apart:
        yield Warnings.competing_modes(life_warnings.competing_modes(estimates.modes))
    if not estimates.sample.failed:
        yield Warnings.no_failure(
            "Nothing has cracked, so the forecast takes the oldest part to be cracking now. The "
            "expected count is a cautious one, and rests wholly on known_scatter; check its source."
        )
    if outcome.decision.scatter_assumed:
        yield Warnings.unidentified_scatter(
            "The records cannot identify the scatter: they allow any large value, and the limits "
            "rest on a bound put on it. Give known_scatter, or add lives watched from new."
        )
    if observed := comparison.observed_scatter.get(name):
        yield Warnings.scatter_contradicted(
            f"The records contradict the known scatter of {given(outcome.settings.known_scatter)}: "
            f"under the {LAW_NAMES[name]} law they give {number(observed, 2)}. The count may be "
            "far out. Remove known_scatter, or find why these parts differ."
        )
    if (p_value := comparison.equal_groups.get(name, 1.0)) <= SIGNIFICANCE:
        yield Warnings.unlike_groups(
            f"The groups differ (p-value {number(p_value, 2)}) but are pooled, so the forecast may "
            "hold for none of them. Make a study for each, with the key group."
        )
