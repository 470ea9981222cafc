"""Assembles a `bundle` study's section of the report."""

from collections.abc import Iterator

from airlife.bundle.model.question import Question
from airlife.bundle.report import plots, tables, wording
from airlife.bundle.report.warnings import warnings_of
from airlife.bundle.stages import Outcome
from airlife.content.blocks import Block, Paragraph, Section
from airlife.content.numbers import with_unit


def describe(outcome: Outcome) -> Section:
    question = outcome.estimates.question
    return Section(
        answer=wording.answer(outcome),
        question=f"How strong is {wording.subject(outcome)}, and what is its allowable?",
        data=list(_data(question)),
        assumptions=list(wording.assumptions(question)),
        method=list(wording.method(outcome)),
        comparison=list(_comparison(outcome)),
        result=list(_result(outcome)),
        warnings=list(warnings_of(outcome)),
    )


def _data(question: Question) -> Iterator[Block]:
    yield Paragraph(wording.fibre(question))
    if question.fibre_tests:
        yield plots.fibre_plot(question)
    if question.evidence:
        yield tables.tests_table(question)


def _comparison(outcome: Outcome) -> Iterator[Block]:
    question = outcome.estimates.question
    if question.fitted:
        yield tables.score_table(outcome.comparison)
        yield Paragraph(wording.verdicts(outcome.comparison))
    if any(outcome.estimates.parameters.values()):
        yield tables.parameter_table(outcome)
    if question.fitted:
        yield tables.moment_table(outcome)
    yield from plots.probability_plots(question, outcome.decision)
    if question.lengths_stated:
        yield plots.length_plot(question, outcome.decision)


def _result(outcome: Outcome) -> Iterator[Block]:
    question, decision = outcome.estimates.question, outcome.decision
    yield tables.strength_table(outcome)
    if decision.daniels_limit:
        mean, sd = (with_unit(wording.nearest(e), question.unit) for e in decision.daniels_limit)
        yield Paragraph(
            f"For reference, Daniels' limit for many sound fibres has a mean of {mean} and, at "
            f"this count, a deviation of {sd}."
        )
    yield plots.answer_plot(question, decision)
