"""A `forecast` study's part of the report."""

from collections.abc import Iterator

import numpy as np

from airlife.content.blocks import Block, Equation, Paragraph, Section
from airlife.content.life_words import LAW_FORMULAS, LAW_NAMES, records_in_words
from airlife.content.numbers import counted, given, number, with_unit
from airlife.content.references import cited_in
from airlife.forecast.report import plots, tables
from airlife.forecast.report.references import REFERENCES
from airlife.forecast.report.warnings import warnings
from airlife.forecast.stages import PLAUSIBLE_AIC, Outcome
from airlife.stats.laws import law_named

_METHOD = (
    "Each survivor's chance of a crack, and their sum: Abernethy et al. (1983).",
    "Limits: the law of the count is averaged with the weight likelihood / scale, as in Paramonov, "
    "Kuznetsov and Kleinhofs (2011), eq. 1.7, adjusted for a watch that ends at fixed ages.",
    "Points of the probability plot: Turnbull (1976).",
)


def describe(outcome: Outcome) -> Section:
    settings, fleet, decision = outcome.settings, outcome.estimates.fleet, outcome.decision
    found, ranked = decision.answer, tables.ranking(outcome)
    expected, limits = number(found.expected, 3), tables.limits(found.low.value, found.high.value)
    span = with_unit(given(settings.horizon), fleet.time_unit)
    span = span.removesuffix("s") if settings.horizon == 1 else span
    period = f"in the {span} from {fleet.date}" if fleet.date else f"in the next {span}"
    survivors = counted(fleet.survivors.size, "survivor")
    unseen = ""
    if (already := decision.curve.expected[0]) > 0.01 * found.expected:
        unseen = f" Of these, {number(already, 2)} are expected to be there already, unseen."
    return Section(
        answer=(
            f"Expect {expected} cracks among the {survivors} {period}: {limits} at "
            f"{given(100 * settings.confidence)}% confidence ({LAW_NAMES[decision.governing]} law)."
            + unseen
        ),
        question=f"How many cracks will the {survivors} have {period}?",
        decision=f"{expected} cracks ({limits}) in {span}",
        picture=plots.curve_plot(decision.curve, settings.confidence, fleet.time_unit),
        result=[
            tables.curve_table(decision.curve, settings.confidence, fleet.time_unit),
            tables.ranking_table(ranked),
            tables.forecast_table(outcome),
        ],
        data=list(_data(outcome)),
        assumptions=list(_assumptions(outcome)),
        method=_METHOD,
        equations=list(_equations(outcome)),
        references=cited_in(_METHOD, REFERENCES),
        comparison=list(_comparison(outcome)),
        warnings=list(warnings(outcome)),
        exports={"ranking": ranked},
    )


def _data(outcome: Outcome) -> Iterator[Block]:
    sample, groups = outcome.estimates.sample, outcome.estimates.groups
    text = (
        f"The fit rests on {counted(sample.size, 'part')}, with {counted(sample.failed, 'crack')}."
    )
    yield Paragraph(f"{text} {records_in_words(sample)}".strip())
    if len(groups) > 1:
        p_value = outcome.comparison.equal_groups.get(outcome.decision.governing)
        test = f"the p-value for equal locations is {number(p_value, 2)}"
        test = "they could not be compared" if p_value is None else test
        yield Paragraph(f"The {len(groups):,} groups are pooled; {test}.")


def _comparison(outcome: Outcome) -> Iterator[Block]:
    if outcome.comparison.plots:
        yield plots.probability_plots(outcome)
    yield tables.fit_table(outcome)
    if len(outcome.estimates.fits) > 1 and outcome.settings.governing == "most_cautious":
        yield Paragraph(
            f"Of the laws within {given(PLAUSIBLE_AIC)} of the least AIC, the one that expects the "
            "most cracks governs."
        )


def _assumptions(outcome: Outcome) -> Iterator[str]:
    settings, fleet = outcome.settings, outcome.estimates.fleet
    yield (
        "Parts crack independently, under one law. Each counts once: none is retired, and a "
        "repaired or new part does not crack within the horizon."
    )
    if fleet.tails:
        yield (
            "An aircraft's age counts as its severity times that age in the records. Each was "
            "uncracked at its last inspection, or at its reading if no inspections are listed, and "
            "a crack that has arisen since then is in the count."
        )
    yield (
        "Usage rates stay as given."
        if fleet.by_usage
        else "Every survivor flies the whole horizon."
    )
    if settings.known_scatter is not None:
        yield f"The standard deviation of ln(life) is known to be {given(settings.known_scatter)}."


def _equations(outcome: Outcome) -> Iterator[Equation]:
    decision, survivors = outcome.decision, outcome.estimates.fleet.survivors
    law, fit = law_named(decision.governing), outcome.estimates.fits[decision.governing]
    worst = int(decision.chances.argmax())
    ages = survivors.span(outcome.settings.horizon)[:, worst]
    z = (np.log(np.maximum(ages, 1e-300)) - fit.location) / fit.scale
    start, end = (number(share, 6) for share in np.exp(law.log_cdf(z)) * (ages > 0))
    yield Equation(
        f"The fitted {LAW_NAMES[decision.governing]} law",
        f"F(t) = {LAW_FORMULAS[decision.governing]}, with z = (ln t − location) / scale",
        f"location = {number(fit.location, 7)}, scale = {number(fit.scale, 6)}",
    )
    yield Equation(
        f"The greatest risk, from t₀ = {number(ages[0], 6)} to t₁ = {number(ages[1], 6)}",
        "ρ = (F(t₁) − F(t₀)) / (1 − F(t₀)), with each age times its severity",
        f"({end} − {start}) / (1 − {start}) = {number(decision.chances[worst])}",
    )
    expected = decision.answer.expected
    yield Equation(
        "The expected count",
        "E = Σρ = survivors × mean ρ",
        f"{survivors.size:,} × {number(expected / survivors.size, 6)} = {number(expected)}",
    )
