"""The findings of an `inspection` study."""

from collections.abc import Iterator

import numpy as np

from airlife.core.findings import Finding
from airlife.inspection.airline_plan import AirlinePlan
from airlife.inspection.assessment import Assessment
from airlife.inspection.growth.comparison import observed_medians
from airlife.inspection.outcomes import Comparison, Decision, Estimates
from airlife.inspection.plan import Plan
from airlife.inspection.settings import Settings
from airlife.stats.arrays import Floats


def all_findings(
    settings: Settings, estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    unit = estimates.time_unit
    yield from _of_plan(decision.plan, unit)
    yield from _of_risks(decision.assessment)
    yield from _of_chain(decision.assessment, unit)
    yield from _of_models(estimates, comparison)
    if estimates.laws[comparison.governing].scatter_freedom:
        judged = decision.plan.judged_loss
        yield Finding(quantity="risk_with_scatter_error", value=judged, method="Estimated scatter")
    if settings.in_service and settings.in_service.found_crack_size:
        for name, law in estimates.laws.items():
            yield from _stated(
                "Control in service", name, unit, updated_median_life=law.median_life
            )
    if decision.airline:
        yield from _of_airline(decision.airline, decision.plan.accepted, unit)


def _stated(method: str, case: str, unit: str, **values: float | None) -> Iterator[Finding]:
    for quantity, value in values.items():
        if value is not None:
            yield Finding(quantity=quantity, case=case, value=value, unit=unit, method=method)


def _per(unit: str) -> str:
    return f"1/{unit}" if unit else ""


def _times(name: str, times: Floats, accepted: bool, unit: str, method: str) -> Iterator[Finding]:
    """Rejected times go by another name, so that no reader of the table takes them for a plan."""
    quantity = name if accepted else f"rejected_{name}"
    for index, time in enumerate(times, start=1):
        yield from _stated(method, str(index), unit, **{quantity: time})


def _of_plan(plan: Plan, unit: str) -> Iterator[Finding]:
    worst = plan.worst
    yield from _stated("Minimax", "", "", accepted=plan.accepted, inspections=len(plan.times))
    yield from _times("inspection_time", plan.times, plan.accepted, unit, "Spacing")
    yield Finding(
        quantity="worst_case_risk", value=plan.worst_loss, error=worst.error, method="Minimax"
    )
    yield from _stated(
        "Minimax",
        "",
        "",
        design_risk=worst.design_loss,
        redesign_chance=worst.redesign_chance,
        best_worst_case_risk=plan.best_worst,
    )
    yield from _stated(
        "Minimax",
        "trusting the estimate",
        "",
        inspections=plan.trusting_count,
        worst_case_risk=plan.trusting_worst,
    )


def _of_risks(assessment: Assessment) -> Iterator[Finding]:
    for method, risks in {
        "Risk of a schedule": {"": assessment.risk, **assessment.by_model},
        "Detection": assessment.by_detection,
        "Fleets": assessment.by_policy,
    }.items():
        for case, (risk, error) in risks.items():
            yield Finding(
                quantity="risk_at_estimate",
                case=case,
                value=risk,
                error=error or None,
                method=method,
            )
    one_found = assessment.halving_if_one_found
    yield from _stated("Fleets", "halve_intervals, one crack found", "", risk_at_estimate=one_found)
    yield from _stated("Damage tolerance rating", "", "", damage_tolerance_rating=assessment.rating)
    for index, rating in enumerate(assessment.median_ratings, start=1):
        if np.isfinite(rating):
            yield from _stated(
                "Damage tolerance rating", str(index), "", median_crack_rating=rating
            )


def _of_chain(assessment: Assessment, unit: str) -> Iterator[Finding]:
    chain, method = assessment.chain, "Markov chain"
    yield from _stated(method, "", "", mean_intervals=float(chain.entering.sum()))
    yield from _stated(
        method,
        "",
        _per(unit),
        failure_intensity=chain.failure_intensity,
        peak_flight_risk=float(chain.risk_per_flight.max()),
    )
    for index, (retired, failed, found) in enumerate(chain.absorption):
        case = str(index + 1)
        yield from _stated(method, case, _per(unit), flight_risk=chain.risk_per_flight[index])
        yield from _stated(
            method,
            case,
            "",
            interval_pass=chain.passes[index],
            interval_risk=chain.fails[index],
            interval_find=chain.found[index],
            ends_retired=retired,
            ends_failed=failed,
            ends_found=found,
        )


def _of_models(estimates: Estimates, comparison: Comparison) -> Iterator[Finding]:
    unit, laws = estimates.time_unit, estimates.models.laws
    for name, law in laws.items():
        yield from _stated(
            "Growth models",
            name,
            unit,
            median_life=law.median_life,
            median_window=law.median_window,
        )
        yield from _stated(
            "Growth models",
            name,
            "",
            log_life_sd=law.life_sd,
            log_window_sd=law.window_sd,
            exponent=law.exponent if name == "power_law" else None,
            tests=law.tests,
        )
        score = comparison.scores.get(name)
        yield from _stated(
            "Comparison of models",
            name,
            "",
            governs=name == comparison.governing,
            window_ratio=score.window_ratio if score else None,
            life_ratio=score.life_ratio if score else None,
            log_likelihood=score.log_likelihood if score else None,
        )
    if estimates.passages and comparison.scores:
        window, life = observed_medians(estimates.passages, laws.get("direct"))
        yield from _stated(
            "Comparison of models", "observed", unit, median_life=life, median_window=window
        )


def _of_airline(airline: AirlinePlan, design_accepted: bool, unit: str) -> Iterator[Finding]:
    method, plan = "Airline economics", airline.plan
    accepted = plan.accepted and design_accepted
    yield from _stated(
        method,
        "airline",
        "",
        accepted=accepted,
        inspections=len(plan.times),
        inspections_for_gain=airline.count_for_gain,
        inspections_for_step_gain=airline.count_for_step_gain,
        inspections_for_intensity=airline.count_for_intensity,
        gain_per_flight=airline.gain_per_flight,
        gain_per_step=airline.gain_per_step,
    )
    yield from _stated(
        method,
        "airline",
        _per(unit),
        failure_intensity=airline.chain.failure_intensity,
        design_intensity=plan.worst.design_loss,
    )
    yield Finding(
        quantity="worst_case_intensity",
        case="airline",
        value=plan.worst.loss,
        unit=_per(unit),
        error=plan.worst.error,
        method=method,
    )
    yield from _times("airline_inspection_time", plan.times, accepted, unit, method)
    for state, share in zip(airline.chain.states, airline.chain.stationary, strict=True):
        yield from _stated(method, state, "", stationary_probability=share)
