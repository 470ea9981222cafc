"""A `strength` study's part of the report."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Paragraph, Section
from airlife.content.numbers import number
from airlife.core.study import Study
from airlife.strength import plots, tables
from airlife.strength.comparison import Comparison, GaugeTests
from airlife.strength.decision import Decision
from airlife.strength.estimates import Estimates
from airlife.strength.settings import Settings
from airlife.strength.wording import Units, distribution_label, listed, model_label

_SOURCE = "Paramonov, Kuznetsov and Kleinhofs (2011)"
_MISFIT_LEVEL = 0.01
_ONE_LENGTH = "The size effect cannot be estimated from one gauge length"


def describe(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Section:
    data = study.datasets[study.settings.data]
    units = Units(data.unit("strength"), data.unit("length"), "length" in data)
    return Section(
        answer=_answer(study.settings, estimates, comparison, decision, units),
        question="How does strength change with length, and what strength may a design rely on?",
        data=[tables.specimens(estimates, units)],
        assumptions=list(_assumptions(study.settings, estimates, decision, units)),
        method=list(_method(decision)),
        comparison=list(_comparison(estimates, comparison, units)),
        result=list(_result(estimates, comparison, decision, units)),
        warnings=[
            *_allowable_warnings(study.settings, estimates, comparison, decision, units),
            *_group_warnings(estimates, comparison, decision, units),
            *_model_warnings(estimates, comparison, decision),
        ],
    )


def _answer(
    settings: Settings,
    estimates: Estimates,
    comparison: Comparison,
    decision: Decision,
    units: Units,
) -> str:
    length, choice = decision.answer
    a, b = map(units.allowable, choice.allowables.values, choice.allowables.errors)
    first, second = map(model_label if decision.predicted else distribution_label, choice.governing)
    how = "predicted by " if decision.predicted else ""
    if first != second:
        a += f" ({how}{first})"
    text = (
        f"The A-basis strength{units.at(length)} is {a} and the B-basis strength is {b} "
        f"({how}{second})"
    )
    used = estimates.fit_lengths if decision.predicted else (length,)
    doubts = list(_doubts(settings, comparison, decision))
    if any(unpooled in used for unpooled in comparison.unpooled):
        doubts.append("the groups differ too much to pool")
    if doubts:
        text += f", but {', and '.join(doubts)}, so these values may be too high"
    if not estimates.shows_size_effect:
        return f"{text}. {_ONE_LENGTH}."
    if sum(score.standing is not None for score in comparison.models.values()) < 2:
        return f"{text}."
    best, *rivals = map(model_label, comparison.contenders)
    tie = f", but the data cannot tell it from {listed(rivals)}" if rivals else ""
    return f"{text}. {best} predicts other lengths best{tie}."


def _doubts(settings: Settings, comparison: Comparison, decision: Decision) -> Iterator[str]:
    """Why the answer may lack its confidence: the truth may not be among what could govern."""
    length, choice = decision.answer
    if not decision.predicted:
        tests = comparison.gauges[length]
        if _nothing_fits(tests):
            yield "no distribution fits the strengths"
        missing = [distribution_label(n) for n in tests.retained if n not in choice.candidates]
    else:
        if _misfits(comparison):
            yield "no model fits the strengths"
        retained = [name for name, score in comparison.models.items() if not score.rejected]
        if settings.governing_model:
            if settings.governing_model not in retained:
                yield "the data reject that model"
            return
        missing = [model_label(name) for name in retained if name not in choice.candidates]
    if missing:
        yield f"{listed(missing)} could give no bound"


def _nothing_fits(tests: GaugeTests) -> bool:
    verdicts = tests.straightness.values()
    return bool(verdicts) and all(verdict.rejected for verdict in verdicts)


def _misfits(comparison: Comparison) -> bool:
    return comparison.misfit is not None and comparison.misfit < _MISFIT_LEVEL


def _assumptions(
    settings: Settings, estimates: Estimates, decision: Decision, units: Units
) -> Iterator[str]:
    yield "The specimens are independent, and are made and tested as the structure's material is."
    yield "With 95% confidence, 99% of strengths exceed the A-basis value and 90% the B-basis."
    link = f", each {units.length(estimates.link_length)} long" if units.has_lengths else ""
    yield f"Each model takes a specimen as a chain of links{link}; one law serves every defect."
    if any(gauge.runout.any() for gauge in estimates.gauges.values()):
        yield (
            "A runout was stopped for a reason that says nothing of its strength. With runouts the "
            "allowables and the tests are approximate."
        )
    yield "At a tested length the most cautious distribution within 10 of the best AIC governs."
    if decision.predicted and settings.governing_model:
        yield f"At a new length {model_label(settings.governing_model)} governs, as the study asks."
    elif decision.predicted:
        yield (
            "At a new length the most cautious model governs, unless it both predicts clearly "
            "worse than the best and has an AIC more than 10 above the least."
        )


def _method(decision: Decision) -> Iterator[str]:
    yield f"Series models: {_SOURCE}, eq. 3.3, 3.4, 3.11, 3.14 and 5.1 to 5.12."
    yield f"Regression and its three errors: {_SOURCE}, eq. 3.23 to 3.28."
    yield f"Tests of distribution: {_SOURCE}, section 5.2.3, with simulated p-values."
    yield (
        "Allowables at a tested length: noncentral t factors (normal, lognormal) and Lawless's "
        "conditional method (Weibull), as in CMH-17."
    )
    if decision.curve or decision.predicted:
        yield (
            "Bounds at any length: the modified signed root of the likelihood ratio, profiled "
            "over the structural parameters. Their confidence is approximate."
        )


def _comparison(estimates: Estimates, comparison: Comparison, units: Units) -> Iterator[Block]:
    if comparison.models:
        yield from plots.probability_plots(estimates, list(comparison.models), units)
        yield tables.regression(estimates, comparison, units)
        yield tables.likelihood(estimates, comparison, units)
        yield Paragraph(
            "γ is the length exponent, p the chance that a link has a defect, λ₁ the mean number "
            "of defects in a link, and δ the gap from a defective to a sound link, in units of θ₁."
        )
    if comparison.contenders:
        yield tables.ranking(comparison)
    yield tables.tests(comparison, units)


def _result(
    estimates: Estimates, comparison: Comparison, decision: Decision, units: Units
) -> Iterator[Block]:
    if decision.predicted:
        yield tables.predicted_allowables(decision, comparison, units)
    if decision.quantiles:
        yield tables.distribution(decision.quantiles, units)
    if estimates.shows_size_effect:
        yield plots.length_plot(estimates, list(comparison.models), decision, units)
    if decision.tested:
        yield tables.tested_allowables(decision, comparison, units)
    if not decision.predicted:
        yield plots.distribution_plot(estimates, decision.answer[0], units)


def _allowable_warnings(
    settings: Settings,
    estimates: Estimates,
    comparison: Comparison,
    decision: Decision,
    units: Units,
) -> Iterator[str]:
    if not estimates.shows_size_effect:
        refused = " No prediction is made at predict_lengths." if settings.predict_lengths else ""
        yield f"{_ONE_LENGTH}; fit failures at a second length to estimate it.{refused}"
    if settings.governing_model and not decision.predicted:
        yield (
            "governing_model does not affect the answer, which comes from one length's own "
            "sample. It governs at predict_lengths."
        )
    shortest, longest = estimates.fit_lengths[0], estimates.fit_lengths[-1]
    for length in decision.predicted:
        if (reach := max(length / longest, shortest / length)) > 1:
            yield (
                f"The prediction{units.at(length)} lies beyond the fitted lengths by a factor of "
                f"{number(reach, 3)}. Its confidence holds only if a model stays true there."
            )
    if bare := [length for length in estimates.gauges if length not in decision.tested]:
        where = units.at(bare[0]) if len(bare) == 1 else f" at {len(bare)} of the lengths"
        yield f"There are too few failures{where} for allowables from that sample alone."
    for length, choice in decision.tested.items():
        if _nothing_fits(comparison.gauges[length]):
            yield (
                f"No distribution fits the strengths{units.at(length)}, so the allowables there "
                "may be too high. Look for outliers, or for two modes of failure."
            )
        if not choice.allowables.values.all():
            yield (
                f"The normal bound{units.at(length)} falls below zero and is given as 0. Test more "
                "specimens, or leave normal out of distributions."
            )


def _group_warnings(
    estimates: Estimates, comparison: Comparison, decision: Decision, units: Units
) -> Iterator[str]:
    for length, tests in comparison.gauges.items():
        groups = estimates.gauges[length].groups
        if tests.groups is None and groups is not None and len(set(groups)) > 1:
            yield f"The groups{units.at(length)} are too small to test, and are pooled untested."
    for length in comparison.unpooled:
        remedy = "Study each group by itself."
        if batches := decision.batches.get(length):
            a, b = map(units.allowable, batches.values, batches.errors)
            remedy = (
                f"If they are random batches, the A-basis value is {a} and the B-basis value is "
                f"{b}; if they are different conditions, study each by itself."
            )
        yield (
            f"The groups{units.at(length)} differ too much to pool, so allowables that pool them "
            f"may be too high. {remedy}"
        )


def _model_warnings(
    estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[str]:
    if comparison.misfit is not None and _misfits(comparison):
        yield (
            "Even the likeliest model fits clearly worse than a distribution for each length "
            f"(p = {number(comparison.misfit, 1)}), so predictions at other lengths are in doubt."
        )
    for name, score in comparison.models.items():
        if score.unranked and comparison.contenders:
            yield f"{model_label(name)} is not ranked: {score.unranked}."
    for name, reason in estimates.unfitted.items():
        yield f"{model_label(name)} could not be fitted: {reason}."
    for name, reason in decision.unbounded.items():
        label = model_label(name) if name in estimates.models else f"The {name} distribution"
        yield f"{label} gives no allowable, and so cannot govern: {reason}."
    for name, fits in estimates.models.items():
        remarks: dict[str, list[str]] = {}
        for way, fit in (("likelihood", fits.likelihood), ("regression", fits.regression)):
            for parameter, remark in fit.remarks.items():
                remarks.setdefault(f"{parameter.replace('_', ' ')} is {remark}", []).append(way)
        for remark, ways in remarks.items():
            yield f"{model_label(name)}: the {remark}, by {listed(ways)}."
