"""Set the stated worst case against that of planning afresh for every estimate, as users do.

Run as `python -m benchmarks.inspection_replanning`.
"""

from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special

from airlife.inspection.inputs import fleet_problem, given_law
from airlife.inspection.model.minimax.worst_case import Minimax
from airlife.inspection.model.plan import fewest_within
from airlife.inspection.settings import Settings

START, DETECTABLE, CRITICAL, LIFE, SD, TESTS = 0.28609, 20.0, 102.113, 40_000.0, 0.346, 4
RULES: list[dict[str, Any]] = [
    {"spacing": "optimal"},
    {"spacing": "optimal", "check_interval": 1000},
    {"first_inspection": "safe_life"},
]


def true_risks(times: np.ndarray, log_rates: np.ndarray) -> np.ndarray:
    """For each true mean: the chance of a window that lies within one interval."""
    opens = np.log(np.log(DETECTABLE / START) / np.append(1e-30, times))
    closes = np.log(np.log(CRITICAL / START) / np.append(times, LIFE))
    slower, faster = (special.ndtr((log_rates[:, None] - x) / SD) for x in (opens, closes))
    return np.maximum(faster - slower, 0).sum(axis=1)


def worst_cases(keys: dict[str, Any], estimates: int) -> tuple[float, float]:
    """The stated one, and that of the polished times designed for each of so many estimates."""
    growth = {"initial_size": START, "log_rate_mean": -8.5885, "log_rate_sd": SD, "tests": TESTS}
    sizes = {"detectable_size": DETECTABLE, "critical_size": CRITICAL}
    limits = {"service_life": LIFE, "max_inspections": 12, "failure_probability": 1e-3}
    settings = Settings.model_validate(
        {"kind": "inspection", "growth": growth} | sizes | limits | keys
    )
    assert settings.growth is not None
    problem = fleet_problem(settings, given_law(settings.growth, **sizes))
    rule, law = Minimax(problem).calibrated(1e-3), problem.law

    means, truths = np.linspace(-10.6, -6, estimates), np.linspace(-10, -6.6, 200)
    chances = special.softmax(-TESTS / 2 * ((means[:, None] - truths) / SD) ** 2, axis=0)
    risks = np.zeros(len(truths))
    for mean, chance in zip(means, chances, strict=True):
        own = replace(problem, law=law.moved_to(law.pace - 8.5885 - mean, law.shape))
        place = fewest_within(own.judged_at_estimate(own.own_schedules), rule.design_loss)
        if place is not None:
            times = own.menu.finished(own.own_schedules[place], own.law, own.service, own.error)
            risks += chance * true_risks(times, truths)
    return rule.loss, float(risks.max())


if __name__ == "__main__":
    print("| Rule | Stated | Planned afresh |")
    for keys in RULES:
        stated, afresh = worst_cases(keys, 200 if "check_interval" in keys else 800)
        print(f"| {keys} | {stated:.3g} | {afresh:.3g} |", flush=True)
