"""The warnings of a `bundle` study."""

from collections.abc import Iterator

from airlife.bundle.inputs import fibre_origin, linked_fibre, mixed_labels
from airlife.bundle.model.comparison import ADEQUACY_LEVEL
from airlife.bundle.model.evidence import Summary
from airlife.bundle.model.joining import FULL_SAMPLE
from airlife.bundle.model.tested import TestedBound, if_weibull
from airlife.bundle.quantities import phrase
from airlife.bundle.report.wording import spoken
from airlife.bundle.stages import Outcome, tests_behind
from airlife.bundle.warning_names import Warnings
from airlife.content.handbook import (
    METHOD_NAMES,
    one_specimen_cautions,
    outlier_question,
    shortfall,
    unlisted_law_cautions,
)
from airlife.content.numbers import given, number, with_unit
from airlife.content.words import listed, sentence
from airlife.core.warnings import NamedWarning
from airlife.stats.basis.evidence import LawTests
from airlife.stats.handbook.flow import MATERIAL_SHARE

# A numerical error beyond this share of a design value is worth the user's effort to lessen.
_COARSE = 0.005


def warnings_of(outcome: Outcome) -> Iterator[NamedWarning]:
    estimates, decision = outcome.estimates, outcome.decision
    uses_model = bool(decision.governing) and not estimates.anchors.is_tested
    if not decision.answer:
        yield Warnings.no_supported_model(
            "No model may be relied on, and no tests bound the strength at this length, so there "
            "is no design value. Test bundles of this length; or check the fibre's strength, gauge "
            "length and units, and try other models."
        )
    elif decision.joined and not decision.governing:
        yield Warnings.no_supported_model(
            "No model may be relied on, so the tests' allowables are carried to this length by the "
            "harsher of the fibre's size effect, taken as exact, and the weakest-link rule. Check "
            "the fibre's strength, gauge length and units, and test bundles of this length."
        )
    elif not decision.governing:
        whose = "at this length" if estimates.anchors.is_tested else "of the next longer bundles"
        yield Warnings.tests_alone(
            f"No model may be relied on. The allowables are those of the tests {whose}, and do not "
            "hold for longer bundles. Check the units, and the fibre's strength and gauge length."
        )
    if outcome.settings.governing and estimates.anchors.is_tested:
        yield Warnings.governing_unused(
            "governing does not affect the answer, since the tests govern at a tested length. It "
            "applies at any other."
        )
    for name, reason in estimates.unfitted.items():
        yield Warnings.model_left_out(sentence(f"{phrase(name)} could not be computed: {reason}"))
    for name, reason in decision.unbounded.items():
        yield Warnings.no_confidence_bound(sentence(f"{phrase(name)} has no allowables: {reason}"))
    for name in decision.unconverged:
        if uses_model and outcome.settings.governing in (None, name):
            yield Warnings.bound_not_converged(
                f"The search for the allowables of {phrase(name)} did not converge, so they may "
                "be too high. Give a number for a parameter that the tests leave open."
            )
    for name in estimates.unlike_groups:
        yield Warnings.unlike_groups(
            f"The groups of the {name} differ too much to pool, but the models pool them, "
            "so their confidence is overstated. Study the weakest group by itself."
        )
    for place, column, labels in mixed_labels(outcome.study):
        yield Warnings.mixed_conditions(
            f"The {place} has more than one {column} ({listed(labels, 6)}), and the fit pools "
            "them, so the strengths hold for none. Keep one with the dataset's key 'select'."
        )
    source = linked_fibre(outcome.study)
    if source and source.laws[outcome.settings.fibre.distribution].rejected:
        yield Warnings.fibre_law_rejected(
            f"The {fibre_origin(outcome.settings)} rejects the law that the fibres are given "
            "here. Give that study the model pw, or limit its 'fit_lengths' to those near the "
            "bundle's length."
        )
    yield from _of_tests(outcome)
    for bound in tests_behind(outcome):
        yield from _of_sample(outcome, bound)
    for name in dict.fromkeys(decision.governing.values()) if uses_model else ():
        yield from _of_governing_fit(outcome, name)
        yield from _of_governing_link(outcome, name)


def _of_tests(outcome: Outcome) -> Iterator[NamedWarning]:
    question = outcome.estimates.question
    if not question.lengths_stated:
        yield Warnings.unstated_length(
            "No length is stated, so the bundle is taken to have the fibre's gauge length. A "
            "longer one is weaker; for that, give 'fibre.length' and 'length'."
        )
    if not question.fitted:
        yield Warnings.no_bundle_tests(
            "No bundle tests check this prediction. Measured bundles can be weaker than their "
            "fibres predict, and scatter two to seven times as much (Paramonov et al. 2011, 3.4.4 "
            "and Table 3.5), so the lower tail may be dangerously high. Test bundles."
        )
        return
    lengths = [tests.length for tests in question.fitted]
    if len(lengths) == 1 and question.lengths_stated:
        yield Warnings.single_length(
            "The bundles were fitted at one length, so the size effect cannot be estimated from "
            "them. Unless 'governing' names a model, a longer bundle is at best a chain of them, "
            "and a shorter one gains nothing."
        )
    counts = [sum(tests.failures for tests in question.fitted)]
    counts += [each.tests.failures for each in tests_behind(outcome)]
    if min(counts) < FULL_SAMPLE:
        yield Warnings.few_failures(
            f"The answer rests on a sample with only {min(counts)} failures, which is too few to "
            "expose a wrong model or distribution, and makes each specimen matter. Test "
            f"{FULL_SAMPLE} bundles or more at each length."
        )
    outside = not min(lengths) <= question.length <= max(lengths)
    if outside and outcome.decision.joined:
        yield Warnings.extrapolated_length(
            "The length answered for lies outside the fitted lengths. This extrapolation holds "
            "only if the size effect stays true there; test that length if you can."
        )
    if costs := [
        shortfall(each.allowables.values, if_weibull(each.tests))
        for each in tests_behind(outcome)
        if isinstance(each.tests, Summary)
    ]:
        cost = max(costs)
        yield Warnings.summaries_only(
            "Means and deviations say nothing of the lower tail, which is taken to be normal. "
            + f"Weibull strengths would give about {number(100 * cost, 2)}% less, and these values "
            "would then have well under 95% confidence. "
            * (cost > MATERIAL_SHARE)
            + "Give the single strengths if they can be had."
        )


def _of_sample(outcome: Outcome, bound: TestedBound) -> Iterator[NamedWarning]:
    question, values = outcome.estimates.question, bound.allowables.values
    where = f" at {with_unit(given(bound.length), question.length_unit)}" * question.lengths_stated
    if bound.laws:
        yield from _of_laws(outcome, bound, bound.laws, where)
    if not values.all():
        yield Warnings.zero_allowable(
            f"A bound of the tests{where} falls below zero and is given as 0, since they scatter "
            "so much for their number. Test more bundles."
        )


def _of_laws(
    outcome: Outcome, bound: TestedBound, laws: LawTests, where: str
) -> Iterator[NamedWarning]:
    choice, coupons = bound.choice, bound.tests.coupons
    unlisted = unlisted_law_cautions(choice, coupons, outcome.settings.distributions, where)
    yield from map(Warnings.lower_law_fits, unlisted)
    texts = one_specimen_cautions(choice, choice.governing[0], coupons, where)
    yield from map(Warnings.one_specimen_matters, texts)
    if laws.unexplained.size:
        yield Warnings.outliers(outlier_question(laws.unexplained, where))
    if laws.handbook.batches_differ:
        then = "take them as random batches" if coupons.complete else "pool them, having runouts"
        yield Warnings.unlike_groups(
            f"The groups{where} differ, and the allowables there {then}, so the confidence may be "
            "under 95%. Test more batches; if they are different conditions, study each by itself."
        )
    elif not laws.retained:
        yield Warnings.no_distribution_fits(
            f"The tests{where} reject every distribution listed, so their allowables are at most "
            "the nonparametric ones, which rest on the weakest specimens. Look for a second cause "
            "of failure."
        )
    for name, reason in bound.unbounded.items():
        yield Warnings.no_confidence_bound(
            sentence(f"the {METHOD_NAMES[name]} distribution gives no allowable{where}: {reason}")
        )


def _of_governing_fit(outcome: Outcome, name: str) -> Iterator[NamedWarning]:
    comparison = outcome.comparison
    if comparison.verdicts[name] in ("contradicted", "outdone"):
        yield Warnings.governing_rejected(
            f"The settings make {phrase(name)} govern, but the tests reject it, so the "
            "allowables may be too high. Name another model, or remove 'governing'."
        )
    beyond = comparison.scores[name].adequacy_beyond
    if beyond is not None and beyond.value < ADEQUACY_LEVEL:
        yield Warnings.poor_prediction(
            sentence(f"{phrase(name)} misses the tests that were left out of the fit")
            + " Its size effect is in doubt; fit those lengths too."
        )
    if name in comparison.uncertainties:
        for parameter in comparison.uncertainties[name].unidentified:
            yield Warnings.unidentified_parameter(
                f"The tests do not identify the {spoken(parameter)} of {phrase(name)}. The "
                "allowables take its most cautious value within the range searched, so they may be "
                "low. Test another length, or give it a number."
            )


def _of_governing_link(outcome: Outcome, name: str) -> Iterator[NamedWarning]:
    bundle = outcome.estimates.fits[name].bundle
    if bundle.link == "markov_a":
        yield Warnings.one_break_at_a_time(
            f"In {phrase(name)} only one fibre at a time can break, so it may be stronger than a "
            "fibre. Check the answer against Daniels' bundle."
        )
    elif bundle.link.startswith("markov") and not outcome.estimates.question.fitted:
        yield Warnings.no_sudden_overload(
            f"In {phrase(name)} a break never overloads the next fibre at once, as it may in a "
            "real bundle, so the strength may be too high. Check it against Daniels' bundle."
        )
    coarseness = outcome.decision.predictions[name].coarseness
    if bundle.load_step:
        yield Warnings.load_step_lag(
            f"The breaks of {phrase(name)} lag behind the load, so its strength grows with "
            "'load_step'. Use a smaller step, or remove the key."
        )
    elif coarseness > _COARSE:
        key = "exact_up_to" if bundle.cluster > outcome.settings.exact_up_to else "simulated_fibres"
        yield Warnings.numerical_error(
            f"The 1% point of {phrase(name)} has a numerical error of {coarseness:.1%}. "
            f"Raise '{key}' to lessen it."
        )
