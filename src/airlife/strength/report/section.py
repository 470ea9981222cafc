"""A `strength` study's part of the report."""

from collections.abc import Iterator
from functools import partial

from airlife.content.blocks import Block, Figure, Paragraph, Section, Table
from airlife.content.handbook import HANDBOOK, TO_QUOTE
from airlife.content.numbers import down
from airlife.content.references import cited_in
from airlife.content.tables import Column, figures_of
from airlife.content.words import listed
from airlife.stats.handbook.flow import FEWEST_FOR_ANOVA, too_few
from airlife.strength.report import model_tables, plots, tables
from airlife.strength.report.equations import equations
from airlife.strength.report.references import REFERENCES
from airlife.strength.report.warnings import (
    best_predictors,
    conditions_in,
    governing_is_rejected,
    lengths_used,
    pooled_though_unlike,
    warnings,
    without_bound,
)
from airlife.strength.report.wording import Units, distribution_label, label_in, model_label
from airlife.strength.stages import Comparison, Decision, Estimates, Outcome, governing_sample

_SOURCE = "Paramonov, Kuznetsov and Kleinhofs (2011)"


def describe(outcome: Outcome) -> Section:
    data = outcome.study.datasets[outcome.settings.data]
    units = Units(data.unit("strength"), data.unit("length"), "length" in data)
    length, choice = outcome.decision.answer
    a, b = map(units.allowable, choice.allowables.values, choice.allowables.errors)
    method = list(_method(outcome.decision))
    return Section(
        answer=_answer(outcome, units),
        to_quote=TO_QUOTE,
        key_figures=_key_figures(outcome, units),
        decision=f"A-basis {a}, B-basis {b}{units.at(length)}",
        picture=_picture(outcome, units),
        equations=list(equations(outcome, units)),
        references=cited_in(method, REFERENCES),
        question="How does strength change with length, and what strength may a design rely on?",
        data=[tables.specimens(outcome.estimates.programme, units)],
        assumptions=list(_assumptions(outcome, units)),
        method=method,
        comparison=list(_comparison(outcome.estimates, outcome.comparison, units)),
        result=list(_result(outcome, units)),
        warnings=list(warnings(outcome, units)),
    )


def _picture(outcome: Outcome, units: Units) -> Figure:
    if outcome.estimates.programme.shows_size_effect:
        return plots.length_plot(outcome, units)
    return plots.distribution_plot(outcome, units)


def _answer(outcome: Outcome, units: Units) -> str:
    length, choice = outcome.decision.answer
    a, b = map(units.allowable, choice.allowables.values, choice.allowables.errors)
    text = f"The A-basis strength{units.at(length)} is {a} and the B-basis strength is {b}"
    how = listed(dict.fromkeys(_methods(outcome)))
    text += f", as predicted by {how}" if outcome.decision.predicted else f" ({how})"
    if doubt := next(_doubts(outcome), ""):
        return f"{text}. They may be too high, since {doubt}."
    return f"{text}, with 95% confidence."


def _methods(outcome: Outcome) -> list[str]:
    """What gives the A-basis and what the B-basis, in the words of the report."""
    names = outcome.decision.answer[1].governing
    if outcome.decision.predicted:
        return [label_in(outcome.estimates, name) for name in names]
    return list(map(distribution_label, names))


def _key_figures(outcome: Outcome, units: Units) -> Table:
    length, choice = outcome.decision.answer
    programme, (a_method, b_method) = outcome.estimates.programme, _methods(outcome)
    best, *rivals = [label_in(outcome.estimates, n) for n in best_predictors(outcome)] or [""]
    values = {
        "length": units.stored(length),
        "a_basis": choice.allowables.values[0],
        "a_method": a_method,
        "b_basis": choice.allowables.values[1],
        "b_method": b_method,
        "specimens": sum(len(programme.gauges[at].strengths) for at in lengths_used(outcome)),
        "best_model": best or None,
        "tied_models": listed(rivals) if rivals else None,
    }
    a, b = (partial(down, error=error) for error in choice.allowables.errors)
    columns = [
        Column("a_basis", show=a),
        Column("a_method", "A-basis by"),
        Column("b_basis", show=b),
        Column("b_method", "B-basis by"),
        Column("specimens", "Specimens behind them"),
        Column("best_model", "Model that predicts other lengths best"),
        Column("tied_models", "Models that the data cannot tell from it"),
    ]
    return figures_of(
        "key_figures", f"The allowables{units.at(length)}", columns, values, units.quantities
    )


def _doubts(outcome: Outcome) -> Iterator[str]:
    """Why the answer may lack its confidence: the truth may not be among what could govern."""
    comparison, decision = outcome.comparison, outcome.decision
    if governing_is_rejected(outcome):
        yield "the data reject that model"
    if decision.answer[1].contradicted_at:
        yield "the tests contradict a model"
    if decision.predicted and comparison.no_model_fits:
        yield "no model fits the strengths"
    if decision.predicted and len(conditions_in(outcome, lengths_used(outcome))) > 1:
        yield "the fit pools different conditions"
    if missing := without_bound(outcome):
        label = model_label if decision.predicted else distribution_label
        yield f"{listed(map(label, missing), 3)} could give no bound"
    if any(pooled_though_unlike(outcome, length) for length in lengths_used(outcome)):
        yield "the groups differ too much to pool"


def _assumptions(outcome: Outcome, units: Units) -> Iterator[str]:
    settings, programme, decision = outcome.settings, outcome.estimates.programme, outcome.decision
    yield "The specimens are independent, and are made and tested as the structure's material is."
    if units.has_lengths and not programme.shows_size_effect:
        yield "The size effect cannot be estimated from one gauge length."
    link = f", each {units.length(programme.link_length)} long" if units.has_lengths else ""
    yield f"Each model takes a specimen as a chain of links{link}; one law serves every defect."
    if any(gauge.runout.any() for gauge in programme.gauges.values()):
        yield (
            "A runout was stopped for a reason that says nothing of its strength. With runouts the "
            "allowables and the tests are approximate."
        )
    yield (
        "At a tested length the lowest of the flow of CMH-17 and of each listed distribution that "
        "the tests allow governs. The confidence holds if one of those distributions is true."
    )
    if not decision.predicted and (estimates := _estimates_only(outcome)):
        yield f"By the numbers of batches and specimens, CMH-17 would call {estimates}."
    if "thickness" in outcome.study.datasets[settings.data]:
        yield "The strengths are as measured; kind: allowables can normalise them by thickness."
    if decision.predicted and settings.governing:
        yield f"At a new length {model_label(settings.governing)} governs, as the study asks."
    elif decision.predicted:
        yield (
            "At a new length the most cautious model governs, unless it both predicts clearly "
            "worse than the best and has an AIC more than 10 above the least."
        )


def _estimates_only(outcome: Outcome) -> str:
    bases = []
    for basis, letter in enumerate("AB"):
        gauge, method = governing_sample(outcome, basis)
        coupons = gauge.coupons
        if too_few(coupons)[basis] or (method == "batches" and coupons.batches < FEWEST_FOR_ANOVA):
            bases.append(f"the {letter}-basis")
    return f"{listed(bases)} an estimate, not a value" if bases else ""


def _method(decision: Decision) -> Iterator[str]:
    yield (
        f"Series models: {_SOURCE}, eq. 3.3, 3.4, 3.11, 3.14 and 5.1 to 5.12. MinMaxDM is the best "
        "fitting of the structures MA, MB and BF (B3F), as in their Table 3.3."
    )
    yield f"Regression and its three errors: {_SOURCE}, eq. 3.23 to 3.28."
    yield f"Tests of distribution: {_SOURCE}, section 5.2.3, with simulated p-values."
    yield (
        f"Allowables at a tested length: {HANDBOOK}, chapter 8, with noncentral t factors (normal, "
        "lognormal), Lawless's conditional method (Weibull), order statistics and ANOVA."
    )
    if decision.curve or decision.predicted:
        yield (
            "Bounds at any length: the modified signed root of the likelihood ratio, profiled "
            "over the structural parameters. Their confidence is approximate."
        )


def _comparison(estimates: Estimates, comparison: Comparison, units: Units) -> Iterator[Block]:
    if comparison.models:
        yield from plots.probability_plots(estimates, list(comparison.models), units)
        yield model_tables.regression(estimates, comparison, units)
        yield model_tables.likelihood(estimates, comparison, units)
        yield Paragraph(
            "γ is the length exponent, p the chance that a link has a defect, λ₁ the mean number "
            "of defects in a link, and δ the gap from a defective to a sound link, in units of θ₁."
        )
    if not estimates.programme.shows_size_effect:  # otherwise these are among the warnings
        for name, reason in estimates.unfitted.items():
            yield Paragraph(f"{model_label(name)} could not be fitted: {reason}.")
    if comparison.contenders:
        yield model_tables.ranking(estimates, comparison)
        yield from model_tables.structures(estimates, comparison, units)
    yield tables.handbook_tests(comparison, units)
    yield tables.tests(comparison, units)


def _result(outcome: Outcome, units: Units) -> Iterator[Block]:
    estimates, comparison, decision = outcome.estimates, outcome.comparison, outcome.decision
    if decision.predicted:
        yield tables.predicted_allowables(decision, comparison, units)
    if decision.quantiles:
        yield tables.distribution(decision.quantiles, units)
    if decision.tested:
        yield tables.tested_allowables(decision, comparison, units)
    if estimates.programme.shows_size_effect and not decision.predicted:
        yield plots.distribution_plot(outcome, units)
    if estimates.programme.shows_size_effect and comparison.models:
        yield model_tables.compared(estimates, comparison, units)
        yield from plots.prediction_plot(outcome, units)
