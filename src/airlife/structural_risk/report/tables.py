"""The tables of a `structural_risk` study's risks."""

from collections.abc import Mapping, Sequence

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, given, labelled, number
from airlife.core.numbers import Numbers
from airlife.stats.estimate import Estimate
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model.assessment import Assessment
from airlife.structural_risk.report.wording import percent, risk_text

# Each schedule, or each value of a sweep, under its label.
Cases = Mapping[str, tuple[Problem, Assessment]]


def schedules_table(cases: Cases) -> Table:
    labels = [{"schedule": name} for name in cases]
    return _summary("schedules", "The risk under each schedule", "Schedule", cases, labels)


def sweep_table(caption: str, parameter: str, values: Sequence[float], cases: Cases) -> Table:
    labels = [{"parameter": parameter, "value": value} for value in values]
    return _summary("sweep", caption, "Value", cases, labels)


def inspections_table(problem: Problem, assessment: Assessment) -> Table:
    cells, values = [], []
    for index, interval in enumerate(assessment.intervals, start=1):
        label = str(index) if interval.end < problem.life else "End of life"
        time = interval.end * problem.units.flight
        peak = problem.aircraft_risk(interval.peak_sfpof)
        so_far = problem.fleet_risk(interval.failed)
        found = problem.fleet_count(interval.found) if interval.end < problem.life else None
        found_text = number(found.value, 3, found.error) if found else MISSING
        cells.append((label, given(time), risk_text(peak), risk_text(so_far), found_text))
        values.append(
            {"inspection": label, "time": time}
            | _risk_columns("peak_flight_risk", peak)
            | _risk_columns("cumulative_risk", so_far)
            | _columns("cracks_found", found)
        )
    header = (
        "Inspection",
        labelled("Time", problem.units.time),
        "Peak flight risk before it",
        "Fleet risk so far",
        "Cracks expected in the fleet",
    )
    numbers = Numbers.of_rows("inspections", values, {"time": problem.units.time})
    return Table("The inspections", header, cells, numbers)


def _summary(
    name: str, caption: str, heading: str, cases: Cases, labels: Sequence[Mapping[str, object]]
) -> Table:
    cells, values = [], []
    for (case, (problem, assessment)), label in zip(cases.items(), labels, strict=True):
        count = len(assessment.inspections)
        peak = problem.aircraft_risk(assessment.worst.peak_sfpof)
        total = problem.fleet_risk(assessment.total)
        share = assessment.shares[0] if assessment.shares else None
        share_text = percent(share) if share else MISSING
        cells.append((case, str(count), risk_text(peak), risk_text(total), share_text))
        values.append(
            {**label, "inspections": count}
            | _risk_columns("peak_flight_risk", peak)
            | _risk_columns("failure_probability", total)
            | _columns("flaw_share", share)
        )
    header = (heading, "Inspections", "Peak flight risk", "Fleet risk", "Due to initial flaws")
    return Table(caption, header, cells, Numbers.of_rows(name, values))


def _columns(name: str, estimate: Estimate | None) -> dict[str, float | None]:
    value, error = (estimate.value, estimate.error) if estimate else (None, None)
    return {name: value, f"{name}_error": error}


def _risk_columns(name: str, risk: Estimate) -> dict[str, float | None]:
    """A risk that is smaller than its error is shown by its upper limit."""
    return _columns(name, risk) | {f"{name}_upper": min(1.0, risk.value + risk.error)}
