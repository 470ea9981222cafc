"""The tables of a `structural_risk` study's risks."""

from collections.abc import Mapping, Sequence
from typing import Any

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, counted, given, labelled, number
from airlife.content.words import sentence
from airlife.core.numbers import Numbers
from airlife.stats.estimate import Estimate
from airlife.structural_risk.findings import added_share, band_names, fleet_finds
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model.assessment import Assessment
from airlife.structural_risk.model.changes import STEP
from airlife.structural_risk.model.sensitivity import Factors
from airlife.structural_risk.model.tails import Outlook
from airlife.structural_risk.report.wording import percent, risk_text

# Each schedule, or each value of a sweep, under its label.
Cases = Mapping[str, tuple[Problem, Assessment]]
_MOST_TAILS = 100
_FEWEST_CRACKS = 1e-3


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
        label += " (made)" if index <= assessment.past else ""
        time = interval.end * problem.units.flight
        found = interval.found if interval.end < problem.life else None
        risks = (interval.peak_sfpof, interval.lincoln, interval.failed)
        cells.append((label, given(time), *map(risk_text, risks), _count(found)))
        values.append(
            {"inspection": label, "time": time}
            | _risk_columns("peak_flight_risk", interval.peak_sfpof)
            | _risk_columns("lincoln_flight_risk", interval.lincoln)
            | _risk_columns("cumulative_risk", interval.failed)
            | _columns("cracks_found", found)
        )
    header = (
        "Inspection",
        labelled("Time", problem.units.time),
        "Peak flight risk before it",
        "By Lincoln's definition",
        "Fleet risk so far",
        "Cracks expected in the fleet",
    )
    numbers = Numbers.of_rows("inspections", values, {"time": problem.units.time})
    return Table("The inspections", header, cells, numbers)


def finds_table(problem: Problem, assessment: Assessment, index: int) -> Table:
    """For the location of this number."""
    location, cells, values = problem.locations[index], [], []
    bands, edges = band_names(location.part), [0.0, *location.part.size_bands(), None]
    for inspection, interval in enumerate(assessment.intervals[:-1], start=1):
        finds = [fleet_finds(problem, index, each) for each in interval.parts[index].found_by_size]
        cells.append((str(inspection), *map(_count, finds)))
        values += [
            {"inspection": inspection, "above": low, "up_to": high} | _risk_columns("cracks", found)
            for low, high, found in zip(edges, edges[1:], finds, strict=False)
        ]
    place = f" at {location.name}" if location.name else ""
    caption = labelled(f"The cracks expected in the fleet{place}, by size", problem.units.length)
    units = dict.fromkeys(("above", "up_to"), problem.units.length)
    header = ("Inspection", *(band.capitalize() for band in bands))
    return Table(caption, header, cells, Numbers.of_rows("finds_by_size", values, units))


def locations_table(problem: Problem, assessment: Assessment) -> Table:
    cells, values = [], []
    for index in ranked_locations(problem, assessment):
        location = problem.locations[index]
        share = assessment.location_shares[index] if assessment.location_shares else None
        peak, total = (
            assessment.worst.parts[index].sfpof,
            assessment.intervals[-1].parts[index].failed,
        )
        finds = [fleet_finds(problem, index, i.parts[index].found) for i in assessment.intervals]
        found = Estimate(sum(each.value for each in finds), sum(each.error for each in finds))
        shown = percent(share) if share else MISSING, risk_text(peak), risk_text(total)
        cells.append((location.name, str(location.count), *shown, _count(found)))
        values.append(
            {"location": location.name, "count": location.count}
            | _columns("share", share)
            | _risk_columns("part_flight_risk", peak)
            | _risk_columns("part_failure_probability", total)
            | _risk_columns("cracks_found", found)
        )
    header = (
        "Location",
        "Parts",
        "Share of the failures",
        "A part's risk in the riskiest flight",
        "A part's risk over the life",
        "Cracks expected in the fleet",
    )
    return Table("The locations", header, cells, Numbers.of_rows("locations", values))


def ranked_locations(problem: Problem, assessment: Assessment) -> list[int]:
    """Their numbers, the riskiest first."""
    shares = [share.value for share in assessment.location_shares] or [0.0] * len(problem.locations)
    return sorted(range(len(shares)), key=lambda index: -shares[index])


def uncertainty_table(factors: Mapping[str, Factors]) -> Table:
    cells, values = [], []
    for source, own in sorted(factors.items(), key=lambda pair: pair[1].total.value):
        total, peak = added_share(own.total), added_share(own.peak)
        cells.append((sentence(source)[:-1], percent(total), percent(peak)))
        values.append({"input": source} | _columns("share", total) | _columns("peak_share", peak))
    header = ("Uncertain input", "Share of the fleet risk", "Share of the peak flight risk")
    caption = "The risk that would go if each input were known to equal its estimate"
    return Table(caption, header, cells, Numbers.of_rows("uncertainty", values))


def sensitivity_table(factors: Mapping[str, Factors]) -> Table:
    cells, values = [], []
    for change, own in sorted(factors.items(), key=lambda pair: -pair[1].total.value):
        shown = (number(each.value, 3, each.error) for each in (own.total, own.peak))
        cells.append((sentence(change)[:-1], *shown))
        columns = _columns("risk_factor", own.total) | _columns("peak_risk_factor", own.peak)
        values.append({"change": change} | columns)
    header = ("Change", "Factor on the fleet risk", "Factor on the peak flight risk")
    caption = f"The risk under the same inspections, with each input {STEP:.0%} worse"
    return Table(caption, header, cells, Numbers.of_rows("sensitivity", values))


def years_table(outlook: Outlook) -> Table:
    years = list(enumerate(outlook.fleet, start=1))
    values = [{"year": year} | _risk_columns("coming_risk", risk) for year, risk in years]
    return Table(
        "The fleet over the coming years",
        ("By the end of year", "Chance of at least one failure"),
        [(str(year), risk_text(risk)) for year, risk in years],
        Numbers.of_rows("coming_years", values),
    )


def tails_table(problem: Problem, outlook: Outlook) -> Table:
    cells, values, flight = [], [], problem.units.flight
    pairs = zip(problem.tails, outlook.tails, strict=True)
    for tail, own in sorted(pairs, key=lambda pair: -pair[1].failed.value):
        age, due = tail.ages[0] * flight, own.next_inspection and own.next_inspection * flight
        risks = {
            "flight_risk": own.sfpof,
            "peak_flight_risk": own.peak_sfpof,
            "coming_risk": own.failed,
        }
        shown = given(age), given(tail.severity), given(due), *map(risk_text, risks.values())
        cells.append((tail.name, *shown))
        row = {"tail": tail.name, "age": age, "severity": tail.severity, "next_inspection": due}
        for name, risk in risks.items():
            row |= _risk_columns(name, risk)
        values.append(row)
    unit = problem.units.time
    header = (
        "Tail",
        labelled("Age", unit),
        "Severity",
        labelled("Next inspection", unit),
        "Risk of the next flight",
        "Peak flight risk",
        f"Risk in {counted(len(outlook.fleet), 'year')}",
    )
    numbers = Numbers.of_rows("aircraft", values, {"age": unit, "next_inspection": unit})
    caption = "The aircraft, the riskiest first"
    caption += f"; the first {_MOST_TAILS}" if len(cells) > _MOST_TAILS else ""
    return Table(caption, header, cells[:_MOST_TAILS], numbers)


def _count(found: Estimate | None) -> str:
    if found is None:
        return MISSING
    return "< 0.001" if found.value < _FEWEST_CRACKS else number(found.value, 3, found.error)


def _summary(
    name: str, caption: str, heading: str, cases: Cases, labels: Sequence[Mapping[str, object]]
) -> Table:
    cells, values = [], []
    for (case, (_, assessment)), label in zip(cases.items(), labels, strict=True):
        count = len(assessment.inspections)
        peak, total = assessment.worst.peak_sfpof, assessment.total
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


def _columns(name: str, estimate: Estimate | None) -> dict[str, Any]:
    value, error = (estimate.value, estimate.error) if estimate else (None, None)
    return {name: value, f"{name}_error": error}


def _risk_columns(name: str, risk: Estimate) -> dict[str, Any]:
    """A risk that is smaller than its error is shown by its upper limit."""
    return _columns(name, risk) | {f"{name}_upper": min(1.0, risk.value + risk.error)}
