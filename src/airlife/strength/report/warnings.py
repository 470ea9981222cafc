"""The warnings of a `strength` study. Only what bears on the answer is more than a note."""

from collections.abc import Iterable, Iterator

from airlife.content.handbook import one_specimen_cautions, outlier_question, unlisted_law_cautions
from airlife.content.numbers import number
from airlife.content.words import listed
from airlife.core.warnings import NamedWarning
from airlife.stats.basis.evidence import counted
from airlife.strength.model.tested import CONDITION
from airlife.strength.report.wording import Units, distribution_label, label_in, model_label
from airlife.strength.stages import Outcome, governing_sample
from airlife.strength.warning_names import Warnings


def warnings(outcome: Outcome, units: Units) -> Iterator[NamedWarning]:
    yield from _lengths(outcome, units)
    yield from _conditions(outcome, units)
    yield from _one_specimen(outcome, units)
    if not outcome.decision.predicted:
        length, choice = outcome.decision.answer
        about = governing_sample(outcome, 0)[0].coupons, outcome.settings.distributions
        yield from map(
            Warnings.lower_law_fits, unlisted_law_cautions(choice, *about, units.at(length))
        )
    yield from _samples(outcome, units)
    yield from _groups(outcome, units)
    yield from _candidates(outcome)
    if outcome.estimates.programme.shows_size_effect:
        yield from _models(outcome)


def lengths_used(outcome: Outcome) -> tuple[float, ...]:
    """The tested lengths on which the answer rests."""
    decision = outcome.decision
    return outcome.estimates.programme.fit_lengths if decision.predicted else (decision.answer[0],)


def conditions_in(outcome: Outcome, lengths: Iterable[float]) -> list[str]:
    gauges = outcome.estimates.programme.gauges
    return sorted({label for length in lengths for label in gauges[length].by_condition()})


def nothing_fits(outcome: Outcome, length: float) -> bool:
    """Batches or conditions that differ explain a misfit, and their methods allow for it."""
    tests, decision = outcome.comparison.gauges[length], outcome.decision
    explained = length in decision.conditions or allows_for_batches(outcome, length)
    return bool(outcome.estimates.distributions[length]) and not (tests.retained or explained)


def allows_for_batches(outcome: Outcome, length: float) -> bool:
    handbook = outcome.comparison.gauges[length].handbook
    return handbook.batches_differ and bool(handbook.significance)


def pooled_though_unlike(outcome: Outcome, length: float) -> bool:
    """Whether allowables that use this length pool groups that a test finds to differ."""
    comparison, decision = outcome.comparison, outcome.decision
    differ = length in comparison.unpooled or comparison.gauges[length].handbook.batches_differ
    by_models = bool(decision.predicted) and length in lengths_used(outcome)
    return differ and (
        by_models or not (length in decision.conditions or allows_for_batches(outcome, length))
    )


def without_bound(outcome: Outcome) -> list[str]:
    """The candidates that could have governed the answer, had they given an allowable."""
    length, choice = outcome.decision.answer
    if not outcome.decision.predicted:
        apart = length in outcome.decision.conditions
        eligible = [] if apart else counted(outcome.comparison.gauges[length].support)
    else:
        eligible = [] if outcome.settings.governing else outcome.comparison.retained
    return [name for name in eligible if name not in choice.candidates]


def governing_is_rejected(outcome: Outcome) -> bool:
    named = outcome.settings.governing
    return bool(outcome.decision.predicted and named and named not in outcome.comparison.retained)


def best_predictors(outcome: Outcome) -> list[str]:
    """The models that the answer names as predicting best; none if there was no contest."""
    ranked = sum(score.standing is not None for score in outcome.comparison.models.values())
    contest = ranked > 1 and outcome.estimates.programme.shows_size_effect
    return outcome.comparison.contenders if contest else []


def _lengths(outcome: Outcome, units: Units) -> Iterator[NamedWarning]:
    programme, decision = outcome.estimates.programme, outcome.decision
    asked = outcome.settings.predict_lengths
    if not decision.predicted and any(length != decision.answer[0] for length in asked):
        yield Warnings.no_prediction(
            f"The answer is{units.at(decision.answer[0])}, and nothing is predicted at "
            "predict_lengths. Fit failures at a second length, or remove that key."
        )
    shortest, longest = programme.fit_lengths[0], programme.fit_lengths[-1]
    for length in decision.predicted:
        if (reach := max(length / longest, shortest / length)) > 1:
            yield Warnings.extrapolated_length(
                f"The prediction{units.at(length)} lies beyond the fitted lengths by a factor of "
                f"{number(reach, 3)}. Its confidence holds only if a model stays true there. "
                "Test specimens nearer that length if you can."
            )
        if tested := decision.predicted[length].contradicted_at:
            yield Warnings.prediction_contradicted(
                f"Too many tests{units.at(tested)} lie below a model's allowables there. So those"
                f"{units.at(length)} are lowered to what these tests give a chain of such "
                "specimens. Look for a second cause of failure, or fit that length too."
            )
    without = [length for length in programme.gauges if length not in decision.tested]
    if bare := [length for length in without if not nothing_fits(outcome, length)]:
        where = units.at(bare[0]) if len(bare) == 1 else f" at {len(bare)} of the lengths"
        yield Warnings.too_few_failures(
            f"There are too few failures{where} for allowables from that sample alone, so it "
            "serves only the models."
        )


def _conditions(outcome: Outcome, units: Units) -> Iterator[NamedWarning]:
    decision, gauges = outcome.decision, outcome.estimates.programme.gauges
    if not (labels := conditions_in(outcome, gauges)):
        return
    text = f"The data mix {listed(labels, 5)}. The models pool them"
    if not decision.predicted:
        length = decision.answer[0]
        text += ", but the answer is that of the weakest"
        found, present = decision.conditions.get(length), conditions_in(outcome, [length])
        if bare := [
            n for n in labels if n not in present or (found and CONDITION + n not in found)
        ]:
            text += f", where {listed(bare, 3)} gave none"
    yield Warnings.mixed_conditions(f"{text}. Keep one with select, or use kind: allowables.")


def _one_specimen(outcome: Outcome, units: Units) -> Iterator[NamedWarning]:
    """A caution for the answer, and a note for the other tested lengths."""
    decision = outcome.decision
    for length, choice in decision.tested.items():
        answers = not decision.predicted and length == decision.answer[0]
        gauge, name = governing_sample(outcome, 0, length)
        for text in one_specimen_cautions(choice, name, gauge.coupons, units.at(length)):
            yield (Warnings.one_specimen_matters if answers else Warnings.other_length_in_doubt)(
                text
            )


def _samples(outcome: Outcome, units: Units) -> Iterator[NamedWarning]:
    decision, elsewhere = outcome.decision, Warnings.other_length_in_doubt
    for length in outcome.estimates.programme.gauges:
        answers = not decision.predicted and length == decision.answer[0]
        choice = decision.tested.get(length)
        if nothing_fits(outcome, length):
            how = listed(dict.fromkeys(map(distribution_label, choice.governing))) if choice else ""
            then = f"the allowables there are {how}" if choice else "there are no allowables there"
            yield (Warnings.no_distribution_fits if answers or not choice else elsewhere)(
                f"The tests reject every distribution listed{units.at(length)}, and {then}. Look "
                "for outliers, or for two modes of failure."
            )
        flagged = outcome.comparison.gauges[length].unexplained
        if flagged.size and length in lengths_used(outcome) and length not in decision.conditions:
            yield Warnings.outliers(outlier_question(flagged, units.at(length)))
        if choice and not choice.allowables.values.all():
            yield (Warnings.zero_allowable if answers else elsewhere)(
                f"The normal bound{units.at(length)} falls below zero and is given as 0. Test more "
                "specimens or batches, or leave normal out of distributions."
            )


def _groups(outcome: Outcome, units: Units) -> Iterator[NamedWarning]:
    used, elsewhere = lengths_used(outcome), Warnings.other_length_in_doubt
    for length, tests in outcome.comparison.gauges.items():
        untested = tests.groups is None and tests.handbook.batch_statistic is None
        if untested and outcome.estimates.programme.gauges[length].has_groups:
            yield (Warnings.groups_untested if length in used else elsewhere)(
                f"The groups{units.at(length)} are too small to test, and are pooled untested. If "
                "they differ, the allowables are too high. Test more specimens of each."
            )
        differ = Warnings.unlike_groups if length in used else elsewhere
        if pooled_though_unlike(outcome, length):
            yield differ(
                f"The groups{units.at(length)} differ too much to pool, so allowables that pool "
                "them may be too high. Study each group by itself."
            )
        elif allows_for_batches(outcome, length) and length not in outcome.decision.conditions:
            yield differ(
                f"The groups{units.at(length)} differ, and the allowables there take them as "
                "random batches. With few batches the confidence is a little under 95%, as the "
                "check may show. Test more batches; if they are different conditions, study each "
                "by itself."
            )


def _candidates(outcome: Outcome) -> Iterator[NamedWarning]:
    governing, missed = outcome.settings.governing, without_bound(outcome)
    if governing and not outcome.decision.predicted:
        yield Warnings.governing_unused(
            "governing does not affect the answer, which comes from one length's own sample. It "
            "applies at predict_lengths."
        )
    if governing and governing_is_rejected(outcome):
        yield Warnings.governing_rejected(
            f"The data reject {model_label(governing)}, so its allowables may be too high. Name "
            "another model under governing, or remove that key."
        )
    for name, reason in outcome.decision.unbounded.items():
        is_model = name in outcome.estimates.models
        label = model_label(name) if is_model else f"The {distribution_label(name)} method"
        text = f"{label} gives no allowable, and so cannot govern: {reason}."
        if name in missed:
            yield Warnings.candidate_without_bound(text)
        else:
            yield (Warnings.model_left_out if is_model else Warnings.other_length_in_doubt)(text)


def _models(outcome: Outcome) -> Iterator[NamedWarning]:
    estimates, comparison, decision = outcome.estimates, outcome.comparison, outcome.decision
    governing = decision.answer[1].governing if decision.predicted else ()
    named = dict.fromkeys([*governing, *best_predictors(outcome)])
    if named and comparison.misfit and comparison.no_model_fits:
        yield Warnings.no_model_fits(
            "Even the likeliest model fits clearly worse than a distribution for each length "
            f"(p = {number(comparison.misfit.value, 1)}), so predictions at other lengths "
            "are in doubt. Check the tests at each length, or list other models."
        )
    for name, score in comparison.models.items():
        if score.unranked and comparison.contenders:
            yield Warnings.model_unranked(f"{model_label(name)} is not ranked: {score.unranked}.")
    could_govern = decision.predicted and not outcome.settings.governing
    for name, reason in estimates.unfitted.items():
        yield (Warnings.candidate_without_bound if could_govern else Warnings.model_left_out)(
            f"{model_label(name)} could not be fitted: {reason}."
        )
    for name in dict.fromkeys(governing):
        fits = estimates.models[name]
        for parameter, remark in fits.likelihood.remarks.items():
            yield Warnings.unidentified_parameter(
                f"{label_in(estimates, name)}: the {parameter.replace('_', ' ')} is {remark}. The "
                "bounds allow for that, so they may be low. Test another length, or give the "
                "parameter under fixed."
            )
