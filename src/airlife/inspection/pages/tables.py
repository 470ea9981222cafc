"""The tables."""

from collections.abc import Callable

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, given, labelled, number
from airlife.inspection.airline_plan import AirlinePlan
from airlife.inspection.assessment import POORER_CHANCE, POORER_SIZE
from airlife.inspection.chain import Chain
from airlife.inspection.growth.comparison import observed_medians
from airlife.inspection.outcomes import Comparison, Decision, Estimates
from airlife.inspection.pages.labels import MODELS, POLICIES, per, risk_text, time_text
from airlife.inspection.settings import Settings

_POORER = {
    "lower_chance": f"each inspection has {POORER_CHANCE:g} times the chance",
    "larger_size": f"the detectable size is {POORER_SIZE:g} times as large",
    "later_curve": f"the curve's median size is {POORER_SIZE:g} times as large",
}


def models(estimates: Estimates, comparison: Comparison) -> Table:
    rows: list[tuple[str, ...]] = []
    laws = estimates.models.laws
    for name, law in laws.items():
        score = comparison.scores.get(name)
        rejection = score.rejection if score else ""
        verdicts = ["governs" if name == comparison.governing else "", rejection]
        rows.append(
            (
                MODELS[name] + (f", μ = {number(law.exponent, 3)}" if name == "power_law" else ""),
                down(law.median_life),
                number(law.life_sd, 3),
                down(law.median_window),
                number(law.window_sd, 3),
                number(score.window_ratio, 3) if score else MISSING,
                number(score.log_likelihood, 3) if score else MISSING,
                "; ".join(filter(None, verdicts)) or "retained",
            )
        )
    if estimates.passages and comparison.scores and "direct" not in laws:
        window, life = observed_medians(estimates.passages, None)
        rows.append(("observed", down(life), MISSING, down(window), *[MISSING] * 4))
    return Table(
        labelled("Growth models, with medians of life and window", estimates.time_unit),
        (
            "Model",
            "Life",
            "Sd of ln",
            "Window",
            "Sd of ln",
            "Window / observed",
            "Log-lik.",
            "Verdict",
        ),
        rows,
    )


def schedule(decision: Decision, unit: str) -> Table:
    plan, chain = decision.plan, decision.assessment.chain
    ratings = decision.assessment.median_ratings
    rated = bool(np.isfinite(ratings).all() and ratings.any())
    rows = [
        (
            str(index + 1),
            time_text(time),
            time_text(chain.lengths[index]),
            risk_text(chain.fails[index]),
            risk_text(chain.risk_per_flight[index]),
            *[down(ratings[index], 3)] * rated,
        )
        for index, time in enumerate(plan.times)
    ]
    last = (
        time_text(chain.lengths[-1]),
        risk_text(chain.fails[-1]),
        risk_text(chain.risk_per_flight[-1]),
    )
    return Table(
        (
            "The schedule"
            if plan.accepted
            else "The best schedule within reach, which is NOT accepted"
        )
        + ". Risks are those of one aircraft that starts the interval, at the estimate",
        (
            "Inspection",
            labelled("Time", unit),
            "Interval before it",
            "Risk in the interval",
            f"Risk {per(unit)}",
            *["Rating, median crack"] * rated,
        ),
        [*rows, ("retirement", MISSING, *last, *[MISSING] * rated)],
    )


def guarantee(settings: Settings, decision: Decision, scatter_estimated: bool) -> Table:
    plan, worst, (risk, error) = decision.plan, decision.plan.worst, decision.assessment.risk
    rule = "rule" if plan.accepted else "rule, which rejects this design"
    subject = "this schedule" if plan.accepted else "the rejected schedule"
    rows = {
        "Required: worst-case risk at most": settings.failure_probability
        and given(settings.failure_probability),
        f"Worst-case risk of the {rule}": risk_text(plan.worst_loss),
        "Design risk ε, the rule's limit at the estimate": down(worst.design_loss, 3),
        f"Risk of {subject} at the estimate": risk_text(risk, error=error),
        "The same, allowing for the error of the scatter": scatter_estimated
        and risk_text(plan.judged_loss),
        "Chance of redesign, if the estimate is the truth": number(worst.redesign_chance, 2),
        "The strictest limit that this design would pass": plan.best_worst
        and risk_text(plan.best_worst),
        "Damage tolerance rating": decision.assessment.rating
        and down(decision.assessment.rating, 3),
    }
    if plan.trusting_worst is not None:
        count = "redesign" if plan.trusting_count is None else str(plan.trusting_count)
        rows["Trusting the estimate: inspections"] = count
        rows["Trusting the estimate: worst-case risk"] = risk_text(plan.trusting_worst)
    return Table(
        "Risks of at least one failure in the fleet over its life",
        ("Quantity", "Value"),
        [(name, value) for name, value in rows.items() if value],
    )


def sensitivity(decision: Decision, comparison: Comparison, policy: str) -> Table:
    assessment = decision.assessment
    cases = {"As assumed": assessment.risk}
    for name, risk in assessment.by_model.items():
        if name != comparison.governing:
            rejected = "" if name in comparison.retained else " (rejected)"
            cases[f"Growth: {MODELS[name]}{rejected}"] = risk
    cases |= {f"Detection: {_POORER[name]}": risk for name, risk in assessment.by_detection.items()}
    for name, risk in assessment.by_policy.items():
        if name != policy:
            cases[f"After the first crack {POLICIES[name]}"] = risk
    if assessment.halving_if_one_found is not None:
        label = "Halved intervals by Paramonov and Kuznetsov (2009), eq. 6, with one crack found"
        cases[label] = (assessment.halving_if_one_found, 0.0)
    return Table(
        f"The {'same' if decision.plan.accepted else 'rejected'} schedule if things are otherwise",
        ("Case", "Risk at the estimate"),
        [(name, risk_text(risk, error=error)) for name, (risk, error) in cases.items()],
    )


def _chance(value: float) -> str:
    return number(round(value, 9), 3)


def markov(chain: Chain) -> Table:
    steps = np.column_stack([chain.passes, chain.fails, chain.found, chain.absorption])
    shown: list[Callable[[float], str]] = [_chance, risk_text, _chance] * 2
    return Table(
        "The Markov chain of one aircraft: its transitions from each interval, and how it ends",
        (
            "Interval",
            "Passes, u",
            "Fails, q",
            "Found, v",
            "Ends retired",
            "Ends failed",
            "Ends found",
        ),
        [
            (str(index), *(show(value) for show, value in zip(shown, row, strict=True)))
            for index, row in enumerate(steps, start=1)
        ],
    )


def airline_choice(airline: AirlinePlan, design_accepted: bool, unit: str) -> Table:
    plan, needed = airline.plan, airline.count_for_intensity
    accepted = plan.accepted and design_accepted
    retired, failed, found = airline.chain.stationary[-3:]
    return Table(
        "An airline that replaces each aircraft as it leaves",
        ("Quantity", "Value"),
        [
            ("Inspections for the airline", str(len(plan.times)) if accepted else "redesign"),
            (f"Count for the best gain {per(unit)}", str(airline.count_for_gain)),
            ("Count for the best gain per step (eq. 2.20)", str(airline.count_for_step_gain)),
            ("Fewest within the design intensity", "none" if needed is None else str(needed)),
            (f"Gain {per(unit)}", number(airline.gain_per_flight)),
            ("Gain per step (eq. 2.20)", number(airline.gain_per_step)),
            (f"Failures {per(unit)} at the estimate", risk_text(airline.chain.failure_intensity)),
            (f"Design intensity, failures {per(unit)}", down(plan.worst.design_loss, 3)),
            (f"Failures {per(unit)} in the worst case", risk_text(plan.worst.loss)),
            ("Stationary probability: in service", number(1 - retired - failed - found, 3)),
            ("Stationary probability: retired", number(retired, 3)),
            ("Stationary probability: failed", risk_text(failed)),
            ("Stationary probability: crack found", number(found, 3)),
        ],
    )
