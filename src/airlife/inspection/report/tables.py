"""The tables. Each is printed from the numbers that are stored with it."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, given, labelled, number
from airlife.content.words import listed
from airlife.core.numbers import Numbers
from airlife.inspection.model.airline_plan import AirlinePlan
from airlife.inspection.model.assessment import POORER_CHANCE, POORER_SIZE
from airlife.inspection.model.chain import Chain
from airlife.inspection.model.growth.comparison import observed_medians
from airlife.inspection.model.uncertainty import Uncertainty
from airlife.inspection.report.wording import (
    MODELS,
    POLICIES,
    REJECTIONS,
    per,
    percent,
    rate_unit,
    risk_text,
    time_format,
)
from airlife.inspection.stages import Comparison, Estimates, Outcome
from airlife.stats.estimate import Estimate

# The heading of a column, and how its values are printed, by the stored column's name.
Layout = Mapping[str, tuple[str, Callable[[Any], str]]]

_three_digits = partial(number, digits=3)
_three_down = partial(down, digits=3)
_POORER = {
    "lower_chance": f"each inspection has {POORER_CHANCE:g} times the chance",
    "larger_size": f"the detectable size is {POORER_SIZE:g} times as large",
    "later_curve": f"the curve's median size is {POORER_SIZE:g} times as large",
}


def models(estimates: Estimates, comparison: Comparison) -> Table:
    rows: list[dict[str, Any]] = []
    laws, unit = estimates.models.laws, estimates.time_unit
    for name, law in laws.items():
        score = comparison.scores.get(name)
        rejection = REJECTIONS[score.rejection] if score and score.rejection else ""
        verdicts = ["governs" if name == comparison.governing else "", rejection]
        rows.append(
            {
                "model": name,
                "exponent": law.exponent if name == "power_law" else None,
                "median_life": law.median_life,
                "log_life_sd": law.life_sd,
                "median_window": law.median_window,
                "log_window_sd": law.window_sd,
                "window_ratio": score.window_ratio if score else None,
                "log_likelihood": score.log_likelihood if score else None,
                "verdict": "; ".join(filter(None, verdicts)) or "retained",
            }
        )
    if estimates.passages and comparison.scores and "direct" not in laws:
        window, life = observed_medians(estimates.passages, None)
        rows.append({"model": "observed", "median_life": life, "median_window": window})

    def model(name: str) -> str:
        exponent = f", μ = {number(laws[name].exponent, 3)}" if name == "power_law" else ""
        return MODELS.get(name, name) + exponent

    return _by_columns(
        labelled("Growth models, with medians of life and window", unit),
        Numbers.of_rows("models", rows, {"median_life": unit, "median_window": unit}),
        {
            "model": ("Model", model),
            "median_life": ("Life", down),
            "log_life_sd": ("Sd of ln", _three_digits),
            "median_window": ("Window", down),
            "log_window_sd": ("Sd of ln", _three_digits),
            "window_ratio": ("Window / observed", _three_digits),
            "log_likelihood": ("Log-lik.", _three_digits),
            "verdict": ("Verdict", str),
        },
    )


def risk_by_input(added: Uncertainty, new_fleet: bool) -> Table:
    labels = {
        "known": "None: the fitted curve and crack growth are exact",
        "detection": "The curve of detection",
        "growth": "Crack growth",
        "both": "Both",
    }
    more = [None, added.detection, added.growth, added.both]
    return _by_columns(
        f"The risk{' of a new fleet' * new_fleet} on average over what is uncertain",
        Numbers.of(
            "risk_by_input",
            uncertain=list(labels),
            risk=[added.known + (each or 0.0) for each in more],
            added_risk=more,
        ),
        {
            "uncertain": ("Uncertain input", labels.__getitem__),
            "risk": ("Risk", risk_text),
            "added_risk": ("Added", partial(number, digits=2)),
        },
    )


def schedule(outcome: Outcome) -> Table:
    decision, unit = outcome.decision, outcome.estimates.time_unit
    time_text = time_format(outcome.settings)
    plan, chain = decision.plan, decision.assessment.chain
    ratings = decision.assessment.median_ratings
    layout: dict[str, tuple[str, Callable[[Any], str]]] = {
        "inspection": ("Inspection", str),
        "time": (labelled("Time", unit), time_text),
        "interval": ("Interval before it", time_text),
        "interval_risk": ("Risk in the interval", risk_text),
        "flight_risk": (f"Risk {per(unit)}", risk_text),
    }
    caption = (
        "The schedule" if plan.accepted else "The best schedule within reach, which is NOT accepted"
    )
    caption += " when just on time" * bool(decision.early)
    caption += ", in equivalent time" * bool(decision.due)
    caption += ". Risks are those of one aircraft that starts the interval, at the estimate"
    if np.isinf(ratings).any():
        caption += ". The median crack is certain to be found, so it has no rating"
    elif ratings.any():
        layout["median_crack_rating"] = "Rating, median crack", _three_down
    numbers = Numbers.of(
        "schedule" if plan.accepted else "rejected_schedule",
        {"time": unit, "interval": unit, "flight_risk": rate_unit(unit)},
        inspection=[*map(str, range(1, len(plan.times) + 1)), "retirement"],
        time=[*plan.times, None],
        interval=chain.lengths,
        interval_risk=chain.fails,
        flight_risk=chain.risk_per_flight,
        median_crack_rating=[*ratings, None],
    )
    return _by_columns(caption, numbers, layout)


def guarantee(outcome: Outcome) -> Table:
    plan, assessment = outcome.decision.plan, outcome.decision.assessment
    rule = "rule" if plan.accepted else "rule, which rejects this design"
    subject = "this schedule" if plan.accepted else "the rejected schedule"
    scatter_estimated = outcome.estimates.laws[outcome.comparison.governing].scatter_dof
    trusting, early, found = (
        plan.trusting_worst,
        outcome.decision.early,
        outcome.decision.tolerances,
    )
    allowed_for = {
        "the margin on the window": outcome.settings.margin,
        "a bound on early inspection": early,
        "the error of the scatter": scatter_estimated,
    }
    allowances = [name for name, applies in allowed_for.items() if applies]
    fleet = "a new fleet" if outcome.decision.due else "the fleet"
    has_margin = bool(outcome.settings.margin or early)
    return _by_quantities(
        f"Risks of at least one failure in {fleet} over its life",
        "guarantee",
        {},
        [
            (
                "failure_probability",
                "Required: worst-case risk at most",
                outcome.settings.failure_probability,
                given,
            ),
            ("worst_case_risk", f"Worst-case risk of the {rule}", plan.worst_loss, risk_text),
            (
                "design_risk",
                "Design risk ε, the rule's limit at the estimate",
                plan.worst.design_loss,
                _three_down,
            ),
            (
                "risk_at_estimate",
                f"Risk of {subject} at the estimate",
                assessment.risk.value,
                partial(risk_text, error=assessment.risk.error),
            ),
            (
                "worst_early_risk",
                "The same under the worst early inspection"
                + (", at most" if early and early.ages is None else ""),
                early.risk.value if early else None,
                risk_text,
            ),
            (
                "risk_with_margin" if has_margin else "risk_with_scatter_error",
                f"The same with {listed(allowances or [''])}",
                plan.judged_loss if allowances else None,
                risk_text,
            ),
            (
                "window_tolerance",
                "The limit holds with windows shorter by",
                found.window.value if found else None,
                percent,
            ),
            (
                "usage_tolerance",
                "The limit holds with usage harsher by",
                found.usage.value if found else None,
                percent,
            ),
            (
                "redesign_chance",
                "Chance of redesign, if the estimate is the truth",
                plan.worst.redesign_chance,
                partial(number, digits=2),
            ),
            (
                "best_worst_case_risk",
                "The strictest limit that this design would pass",
                plan.best_worst.value if plan.best_worst else None,
                risk_text,
            ),
            ("damage_tolerance_rating", "Damage tolerance rating", assessment.rating, _three_down),
            (
                "trusting_inspections",
                "Trusting the estimate: inspections",
                plan.trusting_count,
                str,
            ),
            (
                "trusting_worst_case_risk",
                "Trusting the estimate: worst-case risk",
                trusting.value if trusting else None,
                risk_text,
            ),
        ],
        damage_tolerance_rating="none: no crack is missed",
        trusting_inspections="redesign" if trusting else "",
    )


def sensitivity(outcome: Outcome) -> Table:
    assessment, comparison = outcome.decision.assessment, outcome.comparison
    cases = [("as_assumed", "As assumed", assessment.risk)]
    for name, risk in assessment.by_model.items():
        if name != comparison.governing:
            rejected = "" if name in comparison.retained else " (rejected)"
            cases.append((name, f"Growth: {MODELS[name]}{rejected}", risk))
    for name, risk in assessment.by_detection.items():
        cases.append((name, f"Detection: {_POORER[name]}", risk))
    for name, risk in assessment.by_policy.items():
        if name != outcome.settings.after_first_crack:
            cases.append((name, f"After the first crack {POLICIES[name]}", risk))
    if (one_found := assessment.halving_if_one_found) is not None:
        label = "Halved intervals by Paramonov and Kuznetsov (2009), eq. 6, with one crack found"
        cases.append(("halve_intervals, one crack found", label, Estimate(one_found)))
    which = "same" if outcome.decision.plan.accepted else "rejected"
    return Table(
        f"The {which} schedule if things are otherwise"
        + ", for a new fleet" * bool(outcome.decision.due),
        ("Case", "Risk at the estimate"),
        [(label, risk_text(risk.value, error=risk.error)) for _, label, risk in cases],
        Numbers.of_rows(
            "sensitivity",
            (
                {"case": name, "risk_at_estimate": risk.value, "quadrature_error": risk.error}
                for name, _, risk in cases
            ),
        ),
    )


def markov(chain: Chain) -> Table:
    retired, failed, found = chain.absorption.T
    return _by_columns(
        "The Markov chain of one aircraft: its transitions from each interval, and how it ends",
        Numbers.of(
            "markov_chain",
            interval=np.arange(len(chain.lengths)) + 1,
            interval_pass=chain.passes,
            interval_risk=chain.fails,
            interval_find=chain.found,
            ends_retired=retired,
            ends_failed=failed,
            ends_found=found,
        ),
        {
            "interval": ("Interval", str),
            "interval_pass": ("Passes, u", _chance),
            "interval_risk": ("Fails, q", risk_text),
            "interval_find": ("Found, v", _chance),
            "ends_retired": ("Ends retired", _chance),
            "ends_failed": ("Ends failed", risk_text),
            "ends_found": ("Ends found", _chance),
        },
    )


def airline_choice(airline: AirlinePlan, design_accepted: bool, unit: str) -> Table:
    plan, operation, each = airline.plan, airline.operation, per(unit)
    count = len(plan.times) if plan.accepted and design_accepted else None
    retired, failed, found = operation.chain.stationary[-3:]
    flying, share = 1 - retired - failed - found, "Stationary probability"
    intensities = "failure_intensity", "design_intensity", "worst_case_intensity"
    return _by_quantities(
        "An airline that replaces each aircraft as it leaves",
        "airline",
        dict.fromkeys(intensities, rate_unit(unit)),
        [
            ("inspections", "Inspections for the airline", count, str),
            (
                "inspections_for_gain",
                f"Count for the best gain {each}",
                airline.count_for_gain,
                str,
            ),
            (
                "inspections_for_step_gain",
                "Count for the best gain per step (eq. 2.20)",
                airline.count_for_step_gain,
                str,
            ),
            (
                "inspections_for_intensity",
                "Fewest within the design intensity",
                airline.count_for_intensity,
                str,
            ),
            ("gain_per_flight", f"Gain {each}", operation.gain_per_flight, number),
            ("gain_per_step", "Gain per step (eq. 2.20)", operation.gain_per_step, number),
            (
                "failure_intensity",
                f"Failures {each} at the estimate",
                operation.chain.failure_intensity,
                risk_text,
            ),
            (
                "design_intensity",
                f"Design intensity, failures {each}",
                plan.worst.design_loss,
                _three_down,
            ),
            (
                "worst_case_intensity",
                f"Failures {each} in the worst case",
                plan.worst.loss,
                risk_text,
            ),
            ("stationary_in_service", f"{share}: in service", flying, _three_digits),
            ("stationary_retired", f"{share}: retired", retired, _three_digits),
            ("stationary_failed", f"{share}: failed", failed, risk_text),
            ("stationary_found", f"{share}: crack found", found, _three_digits),
        ],
        inspections="redesign",
        inspections_for_intensity="none",
    )


def _chance(value: float) -> str:
    return number(round(value, 9), 3)


def _by_columns(caption: str, numbers: Numbers, layout: Layout) -> Table:
    columns = [
        [
            MISSING if cell != cell or cell == "" else show(cell)
            for cell in numbers.columns[key].tolist()
        ]
        for key, (_, show) in layout.items()
    ]
    header = [heading for heading, _ in layout.values()]
    return Table(caption, header, list(zip(*columns, strict=True)), numbers)


def _by_quantities(
    caption: str,
    name: str,
    units: Mapping[str, str],
    quantities: Sequence[tuple[str, str, float | None, Callable[[Any], str]]],
    **if_missing: str,
) -> Table:
    """A row for each (column's name, label, value, format); stored as one row of named columns.

    A quantity without a value is left out, unless `if_missing` has words for it.
    """
    cells = [
        (label, if_missing.get(key, "") if value is None else show(value))
        for key, label, value, show in quantities
    ]
    numbers = Numbers.of_rows(name, [{key: value for key, _, value, _ in quantities}], units)
    return Table(caption, ("Quantity", "Value"), [row for row in cells if row[1]], numbers)
