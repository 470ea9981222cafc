"""The warnings of a `detection` study."""

import math
from collections.abc import Iterator

import numpy as np

from airlife.content.numbers import counted, given, number
from airlife.core.dataset import Dataset
from airlife.core.warnings import NamedWarning
from airlife.detection.model.diagnostics import SIGNIFICANCE
from airlife.detection.report.wording import model_label, percent, size_in
from airlife.detection.stages import Outcome
from airlife.detection.warning_names import Warnings

FEWEST_FLAWS, FEWEST_SIGNALS = 60, 40
FREQUENT_FALSE_CALLS = 0.05
_TIES = 3


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    data = outcome.study.datasets[outcome.settings.data]
    yield from _of_rows(outcome, data)
    yield from _of_signals(outcome, data)
    yield from _of_curve(outcome)
    yield from _of_bound(outcome)


def inspectors_differ(outcome: Outcome) -> bool:
    found = outcome.comparison.inspectors
    return bool(found and found.p_value is not None and found.p_value < SIGNIFICANCE)


def _of_rows(outcome: Outcome, data: Dataset) -> Iterator[NamedWarning]:
    programme = outcome.estimates.programme
    trials, unsized = programme.trials, programme.unsized
    if len(unsized):
        yield Warnings.blank_sizes(
            f"The curve leaves out {counted(len(unsized), 'row')} with no size, with "
            f"{counted(programme.unsized_misses, 'miss', 'misses')} among them; the first is "
            f"{data.place(unsized[0])}. Leaving out misses can flatter the curve. Fill in the "
            "sizes, or list the rows under 'exclude' with the reason."
        )
    if "flaw" in data:
        return
    repeats = np.unique(trials.size, return_counts=True)[1]
    if trials.flaws < len(trials.size):
        yield Warnings.flaws_matched(
            f"No column names the flaws, so different inspectors' looks at one size are taken to "
            f"be at one flaw, which makes {counted(trials.flaws, 'flaw')}. Add a 'flaw' column if "
            "that is wrong."
        )
    if trials.flaws >= 2 * len(repeats) and repeats.min() > 1:
        yield Warnings.unlabelled_repeats(
            f"Each of the {len(repeats)} sizes recurs, and the rows count as {trials.flaws:,} "
            "flaws. If they are repeated looks, a90/95 is too small; add a 'flaw' column."
        )


def _of_signals(outcome: Outcome, data: Dataset) -> Iterator[NamedWarning]:
    settings, trials = outcome.settings, outcome.estimates.programme.trials
    uses_signal = settings.decision_threshold is not None
    if "hit" in data and "signal" in data:
        yield Warnings.column_unused(
            "The signal and the threshold decide what was found; the hit column is not used."
            if uses_signal
            else "The signal column is not used; add 'decision_threshold' to fit it."
        )
    if uses_signal and (blank := int(np.isnan(data["signal"]).sum())):
        yield Warnings.blank_signals(
            f"The signal is blank in {counted(blank, 'row')}, and is taken to be below the noise "
            "floor. List any that were not inspected under 'exclude'."
        )
    if not trials.limits:
        return
    values, counts = np.unique(trials.response, return_counts=True)
    limits = trials.limits
    for end, beside, key, limit in (
        (0, counts[1:4], "noise_floor", limits.floor),
        (-1, counts[-4:-1], "saturation", limits.saturation),
    ):
        # Rounding ties the neighbouring readings too, but a limit piles them up at the end alone.
        ties = counts[end] >= max(_TIES, 2 * beside.mean())
        if ties and limit != values[end]:
            yield Warnings.unmarked_limit(
                f"{counts[end]} signals are exactly {given(values[end])}, and are taken as "
                "readings. If that is the instrument's limit, they bias the line; "
                f"set '{key}: {values[end]:.10g}'."
            )


def _of_curve(outcome: Outcome) -> Iterator[NamedWarning]:
    comparison = outcome.comparison
    if misses := comparison.large_misses:
        remedy = "Find out why"
        if outcome.settings.ceiling != "fitted":
            remedy += ", or set 'ceiling: fitted'"
        if misses.ceiling:
            remedy += f", which levels the curve off near {percent(misses.ceiling, 2)}"
        yield Warnings.large_flaws_missed(
            "Large flaws were missed more often than the curve allows, so the POD of the cracks "
            f"that matter most may be overstated. {remedy}."
        )
    if inspectors_differ(outcome) and (found := comparison.inspectors):
        poorest = min(found.looks, key=lambda name: found.hits[name] / found.looks[name])
        yield Warnings.inspectors_differ(
            f"The inspectors differ (p = {number(found.p_value, 2)}), and the curve is that of "
            f"their average. '{poorest}' found the least, {found.hits[poorest]} of "
            f"{found.looks[poorest]}. For one inspector's curve, use 'select' in the dataset."
        )
    if comparison.governing not in comparison.supported:
        yield Warnings.governing_rejected(
            f"The AIC of {model_label(comparison.governing)} is more than 10 above the best, so "
            "the trials reject it and its a90/95 may be wrong. Remove 'governing'."
        )
    for name, reason in outcome.estimates.left_out.items():
        yield Warnings.model_left_out(
            f"{model_label(name).capitalize()} is left out, so the others decide: {reason}."
        )
    if (calls := outcome.decision.false_calls) and calls.chance > FREQUENT_FALSE_CALLS:
        yield Warnings.frequent_false_calls(
            f"A site with no flaw is called with a chance of {percent(calls.chance, 2)}, so some "
            "hits may be luck. The curve holds only if as many calls are followed up in service."
        )


def _of_bound(outcome: Outcome) -> Iterator[NamedWarning]:
    programme, decision = outcome.estimates.programme, outcome.decision
    trials, unit, bound = programme.trials, programme.unit, decision.answer.a90_95
    if math.isinf(bound):
        yield Warnings.bound_outside_flaws(
            "There is no a90/95, since the trials do not show that the curve ever reaches 90%. "
            "Add large flaws, or improve the method."
        )
    elif not trials.size.min() <= bound <= trials.size.max():
        beyond = bound > trials.size.max()
        edge = trials.size.max() if beyond else trials.size.min()
        last, further = ("largest", "larger") if beyond else ("smallest", "smaller")
        yield Warnings.bound_outside_flaws(
            f"a90/95 is beyond the {last} flaw tried, {size_in(edge, unit)}, "
            f"so it rests on the form of the curve alone. Add {further} flaws."
        )
    if trials.flaws < (fewest := FEWEST_SIGNALS if trials.limits else FEWEST_FLAWS):
        yield Warnings.few_flaws(
            f"The curve rests on {trials.flaws} flaws, and MIL-HDBK-1823A asks for at least "
            f"{fewest}. With fewer, the bound is wide and one trial can move it far. Add flaws."
        )
    if outcome.settings.bound == "delta":
        yield Warnings.optimistic_bound(
            "The delta method's bound has less than 95% confidence, as the independent check "
            "measures. Remove 'bound' for one that keeps it."
        )
