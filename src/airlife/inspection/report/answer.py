"""The answer: the decision, the one risk that it keeps, and the few figures beside it."""

from collections.abc import Iterator

from airlife.content.blocks import Table
from airlife.content.numbers import counted, down, given, up
from airlife.content.tables import Column, figures_of
from airlife.inspection.model.programme import Programme
from airlife.inspection.report import due_list, wording
from airlife.inspection.report.wording import SURPRISE_NAMES, quantity, risk_text, spacing_of
from airlife.inspection.settings import Settings
from airlife.inspection.stages import Outcome

_MOST_TIMES, _MOST_WORDS = 6, 45


def answer(outcome: Outcome) -> str:
    """The plan in full if the words allow it, and otherwise its count and first inspection."""
    if not outcome.decision.plan.accepted:
        return _redesign(outcome)
    due, alerts = outcome.decision.due, list(_alerts(outcome))
    opening = [due_list.headline(outcome)] if due else []
    texts = [
        " ".join([*opening, *instruction, _risk_kept(outcome), *alerts[:most]])
        for most in (2, 1)
        for instruction in ([_instruction(outcome)], [_in_short(outcome)], [])
        if instruction or due
    ]
    return next((text for text in texts if len(text.split()) <= _MOST_WORDS), texts[-1])


def decision(outcome: Outcome) -> str:
    """The answer in a few words."""
    made, times = outcome.decision, outcome.decision.plan.times
    if not made.plan.accepted:
        return "Redesign"
    if outcome.settings.risk_limit is None:
        return f"Risk {risk_text((made.due or made.assessment).risk.value)} at the estimate"
    if not len(times):
        return "No inspection"
    text = f"{counted(len(times), 'inspection')} from {_first_time(outcome)}"
    return text + (f"; {int(made.due.overdue.sum()):,} overdue" if made.due else "")


def requirement(settings: Settings) -> str:
    """The limit in a few words, or nothing if there is none."""
    return (
        f"risk at most {given(settings.risk_limit)} {_where(settings)}"
        if settings.risk_limit
        else ""
    )


def is_met(outcome: Outcome) -> bool | None:
    """Whether the limit is kept; None for an assessment that has none."""
    accepted = outcome.decision.plan.accepted
    if accepted and not outcome.settings.risk_limit:
        return None
    return accepted and not due_list.exceeds_limit(outcome) and not _overstates(outcome)


def to_quote(outcome: Outcome) -> str:
    """Which risk to quote, and what it is a chance of."""
    if not outcome.decision.plan.accepted:
        return "Quote no risk: no plan is approved, and the figures below only show by how much."
    if outcome.decision.due:
        worst_case = " Quote the worst case with it, which allows for that estimate's error."
        return (
            "Quote this fleet's risk: the chance that any of these aircraft fails in the rest of "
            "its life, if each is inspected by its due age and the estimated growth rate is true."
        ) + worst_case * _has_worst_case(outcome)
    life = "the rest of its life" if outcome.settings.in_service else "its life"
    if outcome.settings.failure_probability:
        return (
            "Quote the worst-case risk: the chance, over both the tests and the service, that a "
            f"fleet planned this way loses an aircraft in {life}, whatever the true growth rate."
        )
    return (
        f"Quote the risk at the estimate: the chance that the fleet loses an aircraft in {life}, "
        "if the true growth rate is the estimated one."
    )


def key_figures(outcome: Outcome) -> Table:
    """The figures that a reader asks for next."""
    made, context = outcome.decision, outcome.decision.context
    worst, usual = context.surprises.worst, context.conventional["conventional"]
    values = {
        "inspections": len(made.plan.times),
        "risk_at_estimate": (made.due or made.assessment).risk.value,
        "surprise_risk": context.surprises.risks[worst],
        "equal_inspections": context.equal_count,
        "conventional_inspections": usual.count,
        "conventional_risk": usual.risk.value if usual.risk else None,
    }
    instead = ", in place of the allowances" * bool(context.on_top)
    whose = "Risk of these aircraft" if made.due else "Risk"
    # The surprises are those of a new fleet, so beside a due list they are only stored.
    surprise = "" if made.due else f"Risk with {SURPRISE_NAMES[worst]}{instead}"
    columns = [
        Column("inspections", "Inspections in a whole life" if made.due else "Inspections"),
        Column("risk_at_estimate", f"{whose} on time, if the estimate is the truth", risk_text),
        Column("surprise_risk", surprise, risk_text),
    ]
    if not made.due:
        columns.append(Column("equal_inspections", "Inspections that equal intervals would need"))
    if not made.due and outcome.settings.spacing != "conventional":
        columns += [
            Column("conventional_inspections", "Inspections of the conventional programme"),
            Column("conventional_risk", "Its risk, if the estimate is the truth", risk_text),
        ]
    caption = "The plan" if made.plan.accepted else "The rejected plan"
    return figures_of("key_figures", caption, columns, values)


def _has_worst_case(outcome: Outcome) -> bool:
    """Whether a due list keeps a worst case. Its own risk leaves out the error of the mean."""
    return bool(outcome.settings.failure_probability) and not due_list.exceeds_limit(outcome)


def _overstates(outcome: Outcome) -> bool:
    score = outcome.comparison.scores.get(outcome.comparison.governing)
    return bool(score and score.overstates)


def _where(settings: Settings) -> str:
    return "in the worst case" if settings.failure_probability else "at the estimate"


def _unit(outcome: Outcome) -> str:
    unit = outcome.estimates.time_unit
    return f"equivalent {unit or 'units of time'}" if outcome.decision.due else unit


def _first_time(outcome: Outcome) -> str:
    first = wording.time_format(outcome.settings)(outcome.decision.plan.times[0])
    return quantity(first, _unit(outcome))


def _redesign(outcome: Outcome) -> str:
    settings, plan, needed = (
        outcome.settings,
        outcome.decision.plan,
        outcome.decision.context.needed,
    )
    if plan.life_too_short:
        law = outcome.estimates.laws[outcome.comparison.governing]
        return (
            "Redesign: the median life of "
            f"{quantity(down(law.median_life), outcome.estimates.time_unit)} is below "
            f"{given(settings.min_life_ratio)} times the service life, so no schedule is approved."
        )
    limit, most = (
        f"the limit of {given(settings.risk_limit)} {_where(settings)}",
        settings.max_inspections,
    )
    count = f"{needed.count}" if needed and needed.count is not None else "more than 100"
    if needed and needed.for_allowances:
        return (
            f"Redesign, or raise max_inspections above {most}: the allowances for scatter and "
            f"missed inspections in service take the plan to {count} inspections. Fewer do not "
            f"keep {limit}."
        )
    if settings.spacing == "conventional" and (needed or not plan.best_worst):
        return (
            f"Redesign, or raise max_inspections above {most}: the conventional programme has "
            f"{outcome.decision.context.conventional['conventional'].count:,} inspections."
        )
    if settings.times is not None or settings.spacing == "conventional":
        subject = (
            "the given times do"
            if settings.times is not None
            else "the conventional programme does"
        )
        return (
            f"Redesign: {subject} not keep {limit}. The risk is {up(plan.judged_loss)} at the "
            "estimate."
        )
    text = (
        f"Redesign: no schedule of up to {counted(most, 'inspection')} ({spacing_of(settings)}) "
        f"keeps {limit}."
    )
    if needed:
        return f"{text} It would take {count}."
    return f"{text} The best has a risk of {up(plan.judged_loss)} at the estimate."


def _risk_kept(outcome: Outcome) -> str:
    settings, made = outcome.settings, outcome.decision
    if settings.risk_limit is None:
        risk = risk_text((made.due or made.assessment).risk.value)
        return f"The risk is {risk} at the estimate; with no limit, this is not an approval."
    if made.due:
        verdict = "NOT MET: this" if due_list.exceeds_limit(outcome) else "This"
        worst = f"; a new fleet's worst case is {risk_text(made.plan.worst.loss)}"
        return (
            f"{verdict} fleet's risk is {risk_text(made.due.judged_risk)} at the estimate"
            f"{worst * _has_worst_case(outcome)}."
        )
    kept = made.plan.worst.loss if settings.failure_probability else made.assessment.risk.value
    return f"The risk of a failure is {risk_text(kept)} {_where(settings)}."


def _alerts(outcome: Outcome) -> Iterator[str]:
    context, count = outcome.decision.context, len(outcome.decision.plan.times)
    if _overstates(outcome):
        yield "UNSAFE: the governing model overstates the time left to find a crack."
    whose = ""
    if (due := outcome.decision.due) and due.raised_from is not None:
        count, whose = due.raised_from, " in a new fleet"  # as equal intervals are counted
    if context.equal_count is not None and context.equal_count <= count:
        need = "also need" if context.equal_count == count else "need only"
        yield f"Equal intervals would {need} {context.equal_count}{whose}."
    if needed := context.needed:
        more = "more than 100" if needed.count is None else needed.count
        yield f"With the usual allowances for service, it would take {more} equal inspections."


def _in_short(outcome: Outcome) -> str:
    count = len(outcome.decision.plan.times)
    if not count:
        return _instruction(outcome)
    return f"Make {counted(count, 'inspection')} from {_first_time(outcome)}, as tabulated."


def _instruction(outcome: Outcome) -> str:
    made, unit = outcome.decision, _unit(outcome)
    time_text = wording.time_format(outcome.settings)
    times = [time_text(time) for time in made.plan.times]
    if not times:
        return (
            "No inspection is needed." if outcome.settings.risk_limit else "There is no inspection."
        )
    if made.early:
        programme = Programme.of(made.plan.schedule)
        repeats = [f"then at most {given(programme.intervals[0])} apart"]
        for start, interval in zip(programme.starts[1:], programme.intervals[1:], strict=True):
            repeats.append(f"{given(interval)} once inspected at {given(start)}")
        return (
            f"Inspect by {quantity(times[0], unit)}, {'; '.join(repeats)}: "
            f"{counted(len(times), 'inspection')} if just on time."
        )
    sample = outcome.settings.sample_size
    verb = f"Inspect {sample:,} aircraft" if sample else "Inspect"
    if len(times) == 1:
        return f"{verb} once, at {quantity(times[0], unit)}."
    lengths = made.assessment.chain.lengths[1:-1]
    if len(times) > 2 and lengths.max() < lengths.min() * (1 + 1e-9):
        when = f"first at {times[0]} and then every {quantity(time_text(lengths[0]), unit)}"
    elif len(times) > _MOST_TIMES:
        when = f"as tabulated, from {times[0]} to {quantity(times[-1], unit)}"
    else:
        when = f"at {'; '.join(times[:-1])} and {quantity(times[-1], unit)}"
    until = ", and plan again at the first find" * bool(made.plan.replanned)
    return f"{verb} {'twice' if len(times) == 2 else f'{len(times)} times'}, {when}{until}."
