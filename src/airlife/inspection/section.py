"""An `inspection` study's part of the report."""

from collections.abc import Iterator

from airlife.content.blocks import Alert, Block, Bullets, Heading, Paragraph, Section
from airlife.content.numbers import counted, down, given, up
from airlife.core.study import Study
from airlife.inspection.outcomes import Comparison, Decision, Estimates
from airlife.inspection.pages import caveats, plots, tables
from airlife.inspection.pages.labels import MODELS, SPACINGS, quantity, risk_text, time_text
from airlife.inspection.problems import service_of
from airlife.inspection.settings import Settings

_BOOK = "Paramonov, Kuznetsov and Kleinhofs (2011)"
_PAPER = "Paramonov and Kuznetsov (2009)"
_MOST_TIMES_IN_ANSWER = 6


def describe(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Section:
    settings = study.settings
    life = quantity(given(settings.service_life), estimates.time_unit)
    fleet = counted(service_of(settings).fleet_size, "aircraft", "aircraft")
    if settings.times is None:
        question = f"When must {fleet} be inspected for cracks in a life of {life}?"
    else:
        question = f"What risk do the given inspections leave to {fleet} in a life of {life}?"
    return Section(
        answer=_answer(settings, estimates, comparison, decision),
        question=question,
        data=list(_data(settings, estimates, comparison)),
        assumptions=list(caveats.assumptions(settings, estimates)),
        method=list(_method(settings, estimates, comparison)),
        comparison=list(_comparison(estimates, comparison)),
        result=list(_result(settings, estimates, comparison, decision)),
        warnings=list(caveats.warnings(settings, estimates, comparison, decision)),
    )


def _answer(
    settings: Settings, estimates: Estimates, comparison: Comparison, decision: Decision
) -> str:
    plan, unit = decision.plan, estimates.time_unit
    risk, worst = risk_text(decision.assessment.risk[0]), up(plan.worst.loss)
    inspections = counted(len(plan.times), "inspection")
    if plan.life_too_short:
        life = quantity(down(estimates.laws[comparison.governing].median_life), unit)
        return (
            f"Redesign: the median life of {life} is below {given(settings.min_life_ratio)} times "
            f"the service life, so no schedule is approved. With {inspections} the risk at the "
            f"estimate would be {risk}."
        )
    if not plan.accepted:
        if plan.judged_loss > 1.1 * decision.assessment.risk[0]:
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
            f"pass is {up(plan.best_worst)}."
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


def _data(settings: Settings, estimates: Estimates, comparison: Comparison) -> Iterator[Block]:
    if growth := settings.growth:
        yield Paragraph(
            f"Growth is given as values, from {counted(growth.tests, 'test')}: an initial size of "
            f"{quantity(given(growth.initial_size), estimates.size_unit)}, and ln(rate) with mean "
            f"{given(growth.log_rate_mean)} and standard deviation {given(growth.log_rate_sd)}."
        )
    else:
        text = f"The data hold {counted(len(estimates.crack_names), 'crack')}"
        if estimates.passages and (short := int((~estimates.passages.became_critical).sum())):
            text += f"; {short} had not reached the critical size, and count as censored"
        yield Paragraph(text + ".")
    yield plots.growth_curves(estimates, comparison.governing)


def _method(settings: Settings, estimates: Estimates, comparison: Comparison) -> Iterator[str]:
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


def _result(
    settings: Settings, estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Block]:
    plan, law, unit = decision.plan, estimates.laws[comparison.governing], estimates.time_unit
    if settings.in_service and settings.in_service.found_crack_size:
        yield Paragraph(caveats.update(settings, estimates, comparison.governing))
    if not plan.accepted:
        yield Alert("The design goes back for redesign. The schedule below must not be flown.")
    yield tables.schedule(decision, unit)
    yield plots.timeline(plan, law, service_of(settings), unit)
    yield plots.risk_by_count(decision.assessment, plan)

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
    yield Paragraph(caveats.coverage(law, plan.worst, bool(settings.in_service)))
    yield tables.guarantee(settings, decision, bool(law.scatter_freedom))
    if plan.worst.surface.max() > 1e-100:
        yield plots.worst_case_curve(plan.worst, law, settings.failure_probability, unit)
        if law.has_random_shape:
            yield plots.worst_case_surface(plan.worst, law, unit)

    yield Heading("Sensitivity and the Markov chain")
    yield tables.sensitivity(decision, comparison, settings.after_first_crack)
    yield tables.markov(decision.assessment.chain)
    if decision.airline:
        yield Heading("Airline economics")
        yield Paragraph(caveats.airline_scope(plan, decision.airline.plan))
        yield tables.airline_choice(decision.airline, plan.accepted, unit)
        yield plots.airline_curves(decision.airline, unit)
