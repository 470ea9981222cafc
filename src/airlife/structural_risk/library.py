"""The analysis as a function, for notebooks."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from airlife.core.study import Study
from airlife.core.validation import validate
from airlife.errors import InputError
from airlife.stats.arrays import Floats
from airlife.structural_risk import stages
from airlife.structural_risk.cautions import cautions
from airlife.structural_risk.service import any_of
from airlife.structural_risk.settings import Settings


@dataclass(frozen=True)
class RiskHistory:
    """The risk under the given inspections, or else under the planned ones.

    Times are in the study's unit. A flight's risk is that of one aircraft that began it, and a
    cumulative risk is the chance of at least one failure in the fleet. The errors are numerical.
    """

    failure_probability: float
    failure_probability_error: float
    peak_flight_risk: float
    peak_flight_risk_error: float
    times: Floats
    """The ends of the flights at which the next two curves are sampled."""
    flight_risk: Floats
    cumulative_risk: Floats
    inspection_times: Floats
    cracks_found: Floats
    """The number expected in the fleet at each inspection."""
    flaw_share: float | None
    """The share of the failures from cracks that start at an initial flaw, if there are any."""
    planned_times: Floats | None
    """The latest inspections that keep `flight_risk_limit`; None if it is not given or not met."""
    warnings: tuple[str, ...]


def risk_history(**keys: Any) -> RiskHistory:
    """Compute the risk of failure flight by flight, and plan inspections if a limit is given.

    The keywords are the keys of a `structural_risk` study, with tables as lists or arrays of rows.
    Raises InputError, which names the key, if they do not describe a part.
    """
    settings = validate(Settings, _plain(keys) | {"kind": "structural_risk"}, "risk_history")
    if settings.datasets() or settings.sweep:
        raise InputError("risk_history: data and sweep belong to a project; give table, or loop")
    study = Study("risk_history", settings, {}, 0)
    estimates = stages.estimate(study)
    comparison = stages.compare(study, estimates)
    decision = stages.decide(study, estimates, comparison)

    problem, assessment, plan = estimates.problem, decision.assessment, decision.plan
    flight, parts = problem.units.flight, problem.locations * problem.fleet_size
    total = assessment.total.any_of(parts)
    peak = assessment.worst.peak_risk.any_of(problem.locations)
    met = plan.assessment.inspections if plan and plan.outcome == "met" else None
    return RiskHistory(
        failure_probability=total.value,
        failure_probability_error=total.error,
        peak_flight_risk=peak.value,
        peak_flight_risk_error=peak.error,
        times=assessment.flights * flight,
        flight_risk=np.array([any_of(risk, problem.locations) for risk in assessment.risk]),
        cumulative_risk=np.array([any_of(failed, parts) for failed in assessment.failed]),
        inspection_times=np.array(assessment.inspections) * flight,
        cracks_found=parts * np.array([i.found.value for i in assessment.intervals[:-1]]),
        flaw_share=assessment.shares[0].value if assessment.shares else None,
        planned_times=None if met is None else np.array(met) * flight,
        warnings=tuple(cautions(study, estimates, comparison, decision)),
    )


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else value
