"""The answer of a `structural_risk` study, and the few figures that go with it."""

from collections.abc import Iterable, Iterator

from airlife.content.blocks import Table
from airlife.content.numbers import counted, given, up, with_unit
from airlife.content.tables import Column, figures_of
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model.planning import Plan
from airlife.structural_risk.model.surprises import SURPRISE_ERROR
from airlife.structural_risk.report.wording import risk_text, time_text
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.stages import Decision, Outcome

_MOST_WORDS = 45
# An answer names the uncertainty as the cause of its risk, where that multiplies it by this much.
_NOTABLE_FACTOR = 3.0


def is_met(outcome: Outcome) -> bool | None:
    """Whether the given, or else the planned, inspections keep the limit for every aircraft."""
    limit, plan = outcome.settings.flight_risk_limit, outcome.decision.plan
    if not (limit and plan):
        return None
    if plan.status != "met" and outcome.estimates.problem.inspections is None:
        return False
    return outcome.decision.assessment.keeps(limit)


def lincoln_differs(outcome: Outcome) -> bool:
    """Whether a limit that is met would not be by Lincoln's definition of a flight's risk."""
    lincoln = outcome.decision.assessment.peak_lincoln
    limit = outcome.settings.flight_risk_limit or 1.0
    return bool(is_met(outcome)) and lincoln.value - lincoln.error > limit


def weibull_differs(outcome: Outcome) -> bool:
    """Whether a limit that is met would not be with Weibull lives of the same scatter."""
    least = (1 - SURPRISE_ERROR) * (outcome.decision.weibull_peak or 0.0)
    return bool(is_met(outcome)) and least > (outcome.settings.flight_risk_limit or 1.0)


def decision_text(problem: Problem, decision: Decision) -> str:
    """The decision in a few words, for the first page."""
    plan = decision.plan
    if plan and plan.status == "met" and problem.inspections is None:
        return _planned(problem, plan)
    return f"peak flight risk {risk_text(decision.assessment.peak)}"


def answer(outcome: Outcome, of_the_fleet: str) -> str:
    """The decision, and as much as there is room for of the fleet's state and the risk's cause."""
    first, *others = _verdict(outcome)
    return _within_limit(first, [*others, of_the_fleet, _cause(outcome.decision)])


def to_quote(outcome: Outcome) -> str:
    """Which of the risks to quote, and what it is a chance of."""
    if outcome.settings.flight_risk_limit:
        return (
            "Quote the peak flight risk (SFPOF): the chance that an aircraft which begins its "
            "riskiest coming flight fails in it."
        )
    return "Quote the fleet risk: the chance of at least one failure in the fleet's whole life."


def key_figures(outcome: Outcome) -> Table:
    """The risks that a reader may be asked for."""
    problem, decision = outcome.estimates.problem, outcome.decision
    assessment, in_service, plug_in = decision.assessment, decision.in_service, decision.plug_in
    lincoln = "The same by Lincoln's definition" + ", on schedule" * bool(in_service)
    rows = (
        ("peak_flight_risk", None, assessment.peak),
        ("peak_lincoln_risk", lincoln, assessment.peak_lincoln),
        ("failure_probability", "Fleet risk over the whole life", assessment.total),
        (
            "coming_risk",
            f"Fleet risk in the coming {counted(problem.years, 'year')}",
            in_service and in_service.outlook.years[-1],
        ),
        ("plug_in_risk", "Fleet risk if the estimates were exact", plug_in and plug_in.total),
    )
    columns = [Column(name, heading, risk_text) for name, heading, _ in rows]
    values = {name: risk for name, _, risk in rows if risk}
    return figures_of("key_figures", "The main risks", columns, values, problem.quantities)


def unmet_limit(settings: Settings, problem: Problem, plan: Plan) -> str:
    """Why the search found no inspections that keep the limit."""
    limit = given(settings.flight_risk_limit)
    if plan.status == "first flight":
        return (
            f"No inspections can keep the risk of a flight under {limit}: that of the first flight "
            f"is already about {up(plan.assessment.sfpof[0], 2)}."
        )
    time = time_text(plan.holds_to.value, problem) + _at_severity(problem)
    if plan.status == "too many inspections" and settings.spacing != "latest":
        cause = f"none holds with up to {counted(settings.max_inspections, 'inspection')}"
    elif plan.status == "too many inspections":
        cause = f"it would take more than {counted(settings.max_inspections, 'inspection')}"
    elif settings.check_interval:
        cause = "the limit is passed again before the next check_interval"
    else:
        cause = "an inspection no longer brings the next flight under it"
    means = "The latest inspections" if settings.spacing == "latest" else "Equal intervals"
    return f"{means} cannot keep the risk of a flight under {limit} beyond {time}: {cause}."


def _verdict(outcome: Outcome) -> Iterator[str]:
    """The sentence that must be said, and then those that follow from it."""
    settings, problem, decision = outcome.settings, outcome.estimates.problem, outcome.decision
    assessment, plan, met = decision.assessment, decision.plan, is_met(outcome)
    count = len(assessment.inspections) - assessment.past
    further = "further inspection" if assessment.past else "inspection"
    schedule = f"with {counted(count, further)}" if count else f"without {further}"
    limit = f"The limit of {given(settings.flight_risk_limit)} a flight"
    rivals = ["by Lincoln's definition"] * lincoln_differs(outcome)
    rivals += ["with Weibull lives"] * weibull_differs(outcome)
    unless = f" It is not met {' or '.join(rivals)}." * bool(rivals)
    if plan is None:
        fleet = counted(problem.structure.fleet_size, "aircraft", "aircraft")
        yield (
            f"W{schedule[1:]}, the chance of at least one failure in {fleet} over "
            f"{time_text(problem.life, problem)} is {risk_text(assessment.total)}."
        )
    elif problem.inspections is not None:
        yield (
            f"{limit} {'is met' if met else 'is not met'}: {schedule} as given, the risk of a "
            f"flight peaks at {risk_text(assessment.peak)}.{unless}"
        )
        if plan.status != "met" and not met:
            yield unmet_limit(settings, problem, plan)
        elif not met and plan.assessment.keeps(settings.flight_risk_limit or 1.0):
            yield f"Keeping it takes {_planned(problem, plan)}."
    elif plan.status != "met":
        yield f"The limit is not met. {unmet_limit(settings, problem, plan)}"
    elif met:
        yield f"{limit} is met with {_planned(problem, plan)}.{unless}"
    else:
        yield f"{limit} is not met by every aircraft. The plan is {_planned(problem, plan)}."


def _planned(problem: Problem, plan: Plan) -> str:
    past, unit = problem.structure.past, problem.units.time
    noun = "further inspection" if past else "inspection"
    if not plan.inspections:
        return f"no {noun}"
    count, first = counted(len(plan.inspections), noun), "next" if past else "first"
    if plan.threshold is None:
        times = f"placed as late as it allows, the {first} at "
        return (
            f"{count} {times}{time_text(plan.inspections[0].value, problem)}{_at_severity(problem)}"
        )
    times = f"at {with_unit(given(plan.threshold), unit)}"
    if plan.repeat is not None:
        times = f"the {first} {times} and then every {given(plan.repeat)}"
    return f"{count}, {times}{_at_severity(problem)}"


def _at_severity(problem: Problem) -> str:
    scaled = problem.fleet and (problem.fleet.severity != 1).any()
    return f" at severity {given(problem.severity)}" if scaled else ""


def _cause(decision: Decision) -> str:
    plug_in, doubts = decision.plug_in, decision.without_doubt
    if not plug_in or decision.assessment.total.value <= _NOTABLE_FACTOR * plug_in.total.value:
        return ""
    cause = min(doubts, key=lambda source: doubts[source].total.value, default="")
    return f"Most of the risk is uncertainty{cause and f', above all in the {cause}'}."


def _within_limit(said: str, sentences: Iterable[str]) -> str:
    for sentence in filter(None, sentences):
        if len(f"{said} {sentence}".split()) <= _MOST_WORDS:
            said += f" {sentence}"
    return said
