"""What a reader of a `structural_risk` study must be warned of."""

import math
from collections.abc import Iterator
from dataclasses import replace

from airlife.content.blocks import Table
from airlife.content.numbers import given, number, up, with_unit
from airlife.content.tables import Column, figures_of, table_of
from airlife.core.warnings import NamedWarning
from airlife.structural_risk.model.assessment import TOLERANCE
from airlife.structural_risk.model.place import LEAST_SURVIVAL
from airlife.structural_risk.report.aircraft import aircraft_warnings
from airlife.structural_risk.report.answer import lincoln_differs, unmet_limit, weibull_differs
from airlife.structural_risk.report.input_warnings import input_warnings, unexplained
from airlife.structural_risk.report.wording import risk_text
from airlife.structural_risk.stages import Outcome
from airlife.structural_risk.warning_names import Warnings

# One specimen matters if a risk is this many times as large with it, or without it.
_JUMP = 2.0


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    yield from _inputs(outcome)
    yield from _one_specimen(outcome)
    yield from _limit(outcome)
    if in_service := outcome.decision.in_service:
        yield from aircraft_warnings(outcome.settings, outcome.estimates.problem, in_service)
    yield from _precision(outcome)


def warning_tables(outcome: Outcome) -> dict[str, Table]:
    """The numbers behind the warnings that have several, by name."""
    problem, assessment, tables = outcome.estimates.problem, outcome.decision.assessment, {}
    finds = [
        (location.name, odd.flights * problem.units.flight, odd.size, odd.chance)
        for location, reading in zip(problem.locations, problem.readings, strict=True)
        if (odd := unexplained(reading.flaws))
    ]
    if finds:
        columns = (
            Column("location", None if problem.unlike else ""),
            Column("time", show=given),
            Column("crack_length", show=given),
            Column("oddest_find_chance", "Chance of so odd a find at any look", up),
        )
        tables[Warnings.unexplained_crack.name] = table_of(
            "unexplained_finds",
            "The find that is not explained",
            columns,
            finds,
            problem.quantities,
        )
    if lincoln_differs(outcome):
        figures = {
            "flight_risk_limit": outcome.settings.flight_risk_limit,
            "peak_flight_risk": assessment.peak,
            "peak_lincoln_risk": assessment.peak_lincoln,
        }
        lines = (
            Column("flight_risk_limit", "Limit", given),
            Column("peak_flight_risk", "Peak, given survival so far", risk_text),
            Column("peak_lincoln_risk", "Peak by Lincoln's definition", risk_text),
        )
        caption = "The risk of a flight by the two definitions"
        tables[Warnings.lincoln_over_limit.name] = figures_of("lincoln", caption, lines, figures)
    return tables


def _inputs(outcome: Outcome) -> Iterator[NamedWarning]:
    study = outcome.study
    own = list(input_warnings(study, outcome.estimates.problem))
    yield from own
    for value, variant in outcome.estimates.variants.items():
        for warning in input_warnings(
            replace(study, settings=study.settings.swept(value)), variant
        ):
            if warning not in own:
                yield replace(warning, text=f"In the sweep, at {given(value)}: {warning.text}")


def _one_specimen(outcome: Outcome) -> Iterator[NamedWarning]:
    problem, found = outcome.estimates.problem, outcome.decision.influence
    if not found or found.ratio <= _JUMP:
        return
    is_life = found.source in problem.lives
    unit, effect = problem.units.time if is_life else problem.units.length, "there would be no fit"
    if math.isfinite(found.factor):
        effect = (
            f"the {'peak flight' if found.of_peak else 'fleet'} risk would be "
            f"{number(found.ratio, 2)} times {'higher' if found.factor > 1 else 'lower'}"
        )
    yield Warnings.one_specimen_matters(
        f"Without the {'life' if is_life else 'find'} of {with_unit(number(found.value), unit)} "
        f"({found.source}), {effect}. Check that record, and keep it if it is true. More data "
        "would steady the risk."
    )


def _limit(outcome: Outcome) -> Iterator[NamedWarning]:
    problem, plan = outcome.estimates.problem, outcome.decision.plan
    limit = outcome.settings.flight_risk_limit
    scheduled = replace(outcome.decision.assessment, listed_peak=None)
    if limit and problem.inspections is not None and not scheduled.keeps(limit):
        yield Warnings.sfpof_over_limit(
            f"The given inspections do not keep the risk of a flight under {given(limit)}. Use "
            "the planned ones, if the search found any, or inspect earlier."
        )
    if plan and plan.status != "met":
        remedy = (
            "Raise max_inspections, or improve the detection."
            if plan.status == "too many inspections"
            else "Improve the detection or the design."
        )
        yield Warnings.no_schedule_found(f"{unmet_limit(outcome.settings, problem, plan)} {remedy}")
    if lincoln_differs(outcome):
        yield Warnings.lincoln_over_limit(
            "By Lincoln's definition, which PROF's users know, the limit is not met. It counts a "
            "part that has already broken again in every later flight. If your limit was written "
            "for that definition, agree with your authority which one applies."
        )
    if weibull_differs(outcome):
        yield Warnings.weibull_over_limit(
            "With Weibull lives of the same median and scatter, a flight's risk would peak at "
            f"{up(outcome.decision.weibull_peak or 0.0, 2)}, above the limit. Few tests can tell "
            "the laws apart. Unless yours do, inspect earlier or lower flight_risk_limit."
        )


def _precision(outcome: Outcome) -> Iterator[NamedWarning]:
    decision = outcome.decision
    assessments = {"": decision.assessment, " without inspection": outcome.comparison.uninspected}
    assessments |= {f" at {given(value)} in the sweep": a for value, a in decision.sweep.items()}
    for name, assessment in assessments.items():
        if not assessment.converged:
            yield Warnings.quadrature_not_converged(
                f"The risk{name} did not settle to {TOLERANCE:.0%} under the finest quadrature. "
                "Read it with its numerical error."
            )
    if any(assessment.sfpof[-1] == 1 for assessment in assessments.values()):
        yield Warnings.near_certain_failure(
            "Failure within the life is all but certain in one of the cases shown. Once the chance "
            f"of survival is below {given(LEAST_SURVIVAL)}, the risk of a flight is stated as 1."
        )
