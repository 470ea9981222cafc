"""An `inspection` study's part of the report."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Bullets, Heading, Paragraph, Section
from airlife.content.numbers import counted, down, given, up
from airlife.inspection.inputs import service_of
from airlife.inspection.report import plots, tables, wording
from airlife.inspection.report.warnings import warnings
from airlife.inspection.report.wording import MODELS, SPACINGS, quantity, risk_text, time_text
from airlife.inspection.settings import Settings
from airlife.inspection.stages import Comparison, Decision, Estimates, Outcome

_BOOK = "Paramonov, Kuznetsov and Kleinhofs (2011)"
_PAPER = "Paramonov and Kuznetsov (2009)"
_MOST_TIMES_IN_ANSWER = 6


def describe(outcome: Outcome) -> Section:
    settings, estimates = outcome.settings, outcome.estimates
    life = quantity(given(settings.service_life), estimates.time_unit)
    fleet = counted(service_of(settings).fleet_size, "aircraft", "aircraft")
    if settings.times is None:
        question = f"When must {fleet} be inspected for cracks in a life of {life}?"
    else:
        question = f"What risk do the given inspections leave to {fleet} in a life of {life}?"
    return Section(
        answer=_answer(outcome),
        question=question,
        data=list(_data(outcome)),
        assumptions=list(wording.assumptions(settings, estimates)),
        method=list(_method(settings)),
        comparison=list(_comparison(estimates, outcome.comparison)),
        result=list(_result(outcome)),
        warnings=list(warnings(outcome)),
    )


def _answer(outcome: Outcome) -> str:
    settings, estimates = outcome.settings, outcome.estimates
    comparison, decision = outcome.comparison, outcome.decision
    plan, unit = decision.plan, estimates.time_unit
    risk, worst = risk_text(decision.assessment.risk.value), up(plan.worst.loss)
    inspections = counted(len(plan.times), "inspection")
    if plan.life_too_short:
        life = quantity(down(estimates.laws[comparison.governing].median_life), unit)
        return (
            f"Redesign: the median life of {life} is below {given(settings.min_life_ratio)} times "
            f"the service life, so no schedule is approved. With {inspections} the risk at the "
            f"estimate would be {risk}."
        )
    if not plan.accepted:
        assert plan.best_worst is not None
        if plan.judged_loss > 1.1 * decision.assessment.risk.value:
            risk = f"{up(plan.judged_loss)} with the error of the scatter, and without it {risk}"
        most = counted(settings.max_inspections, "inspection")
        subject, best = "the given times do not keep", "Their risk"
        if settings.times is None:
            subject = f"no schedule of up to {most} ({_spacing(settings)}) keeps"
            best = f"With the best within reach, {inspections}, the risk"
        where = "in the worst case" if settings.failure_probability else "at the estimate"
        return (
            f"Redesign: {subject} the limit of {given(settings.risk_limit)} {where}. {best} would "
            f"be {risk} at the estimate. The strictest worst-case limit that the design would "
            f"pass is {up(plan.best_worst.value)}."
        )
    if settings.risk_limit is None:
        answer = (
            f"With the {inspections} given, the risk of a failure is {risk} at the estimate. No "
            "limit is set, so this is an assessment and not an approval."
        )
    else:
        answer = (
            f"{_instruction(decision, unit)} The risk of a failure is {worst} in the worst case, "
            f"and {risk} at the estimate."
        )
    score = comparison.scores.get(comparison.governing)
    if score and score.overstates:
        answer += " UNSAFE: the governing model overstates the time left to find a crack."
    return answer


def _spacing(settings: Settings) -> str:
    return SPACINGS["first_fixed" if settings.first_inspection else settings.spacing]


def _instruction(decision: Decision, unit: str) -> str:
    times = [time_text(time) for time in decision.plan.times]
    if not times:
        return "No inspection is needed."
    if len(times) == 1:
        return f"Inspect once, at {quantity(times[0], unit)}."
    lengths = decision.assessment.chain.lengths[1:-1]
    if len(times) > 2 and lengths.max() < lengths.min() * (1 + 1e-9):
        when = f"first at {times[0]} and then every {quantity(time_text(lengths[0]), unit)}"
    elif len(times) > _MOST_TIMES_IN_ANSWER:
        when = f"as tabulated, from {times[0]} to {quantity(times[-1], unit)}"
    else:
        when = f"at {'; '.join(times[:-1])} and {quantity(times[-1], unit)}"
    return f"Inspect {'twice' if len(times) == 2 else f'{len(times)} times'}, {when}."


def _data(outcome: Outcome) -> Iterator[Block]:
    estimates = outcome.estimates
    if growth := outcome.settings.growth:
        size = quantity(given(growth.initial_size), estimates.size_unit)
        yield Paragraph(
            f"Growth is given as values, from {counted(growth.tests, 'test')}: an equivalent "
            f"initial flaw size (EIFS) of {size}, and ln(rate) with mean "
            f"{given(growth.log_rate_mean)} and standard deviation {given(growth.log_rate_sd)}."
        )
    else:
        text = f"The data hold {counted(len(estimates.crack_names), 'crack')}"
        if estimates.passages and (short := int((~estimates.passages.became_critical).sum())):
            text += f"; {short} had not reached the critical size, and count as censored"
        yield Paragraph(text + ".")
    yield plots.growth_curves(estimates, outcome.comparison.governing)


def _method(settings: Settings) -> Iterator[str]:
    yield f"Crack growth: {_BOOK}, eq. 2.5 to 2.9."
    yield "Risk of a schedule: eq. 2.10 to 2.18 there; damage tolerance rating: section 5.1.4."
    if settings.fleet_size > 1:
        yield f"Fleets: eq. 2.17 there, and {_PAPER}, eq. 6, for any number of cracks found."
    if settings.times is None:
        yield f"Spacing: {_spacing(settings)}."
    yield (
        f"Minimax: {_PAPER}, eq. 7 and 8. The rule takes the fewest inspections from which on the "
        "risk at the estimate is at most ε. Its true risk is summed exactly over its steps."
    )
    if settings.airline:
        yield f"Airline: {_BOOK}, eq. 2.20 to 2.22 and section 2.9.3."


def _comparison(estimates: Estimates, comparison: Comparison) -> Iterator[Block]:
    if len(estimates.laws) > 1:
        yield Paragraph(
            "The window is the time from the detectable to the critical size. Unless the study "
            "names a model, the one that governs asks most among those that the data do not reject."
        )
    yield tables.models(estimates, comparison)
    if unfitted := estimates.models.unfitted:
        yield Bullets([f"Not fitted: {MODELS[name]}; {why}." for name, why in unfitted.items()])
    if comparison.scores:
        yield plots.windows(estimates)


def _result(outcome: Outcome) -> Iterator[Block]:
    settings, estimates = outcome.settings, outcome.estimates
    comparison, decision = outcome.comparison, outcome.decision
    plan, law, unit = decision.plan, estimates.laws[comparison.governing], estimates.time_unit
    if settings.in_service and settings.in_service.found_crack_size:
        yield Paragraph(wording.found_crack(outcome))
    if not plan.accepted:
        yield Heading("Redesign: the schedule below must not be flown")
    yield tables.schedule(decision, unit)
    yield plots.timeline(plan, law, service_of(settings), unit)
    yield plots.risk_by_count(decision)

    yield Heading("The guarantee" if plan.accepted else "The rule that rejects this design")
    if settings.risk_limit is None:
        yield Paragraph(
            "No limit is set, so the rule is the strictest that accepts these times. It would "
            "reject them after any less favourable tests; flown whatever the tests show, they "
            "carry no guarantee."
        )
    elif not plan.accepted:
        yield Paragraph(
            "The rule keeps its worst-case risk by sending designs such as this one back. That "
            "risk is no guarantee for the schedule above."
        )
    yield Paragraph(wording.coverage(law, plan.worst, bool(settings.in_service)))
    yield tables.guarantee(outcome)
    if plan.worst.surface.max() > 1e-100:
        yield plots.worst_case_curve(plan.worst, law, settings.failure_probability, unit)
        if law.has_random_shape:
            yield plots.worst_case_surface(plan.worst, law, unit)

    yield Heading("Sensitivity and the Markov chain")
    yield tables.sensitivity(outcome)
    yield tables.markov(decision.assessment.chain)
    if decision.airline:
        yield Heading("Airline economics")
        yield Paragraph(wording.airline_scope(plan, decision.airline.plan))
        yield tables.airline_choice(decision.airline, plan.accepted, unit)
        yield plots.airline_curves(decision.airline, unit)
