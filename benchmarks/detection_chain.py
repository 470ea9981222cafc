"""The true risk of the whole chain: detection trials, crack tests, a plan, and the fleet.

Run `python -m benchmarks.detection_chain [PROGRAMMES]`. Each programme of trials is analysed by
the defaults, and gives the rule of an `inspection` study. Estimates from crack tests are spread
over all that can occur, and weighted by their chance under each true growth rate. The fleet then
flies each plan under the true curve, by a plain sum that shares no code with airlife.
"""

import sys
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import special, stats

from airlife.detection.model.candidates import fit_candidates, most_cautious
from airlife.detection.model.names import HIT_MISS_MODELS
from airlife.errors import NoEstimateError
from airlife.inspection.inputs import fleet_problem
from airlife.inspection.library import _fitted
from airlife.inspection.model.minimax.worst_case import Minimax
from airlife.inspection.model.plan import fewest_within
from airlife.mechanics.detection_link import UncertainPod
from airlife.mechanics.detection_trials import DetectionTrials
from airlife.stats.arrays import Floats

INITIAL, CRITICAL, LIFE, FLEET, LIMIT = 0.1, 12.0, 40_000, 10, 0.01
LOG_RATE, LOG_RATE_SD, TESTS, MOST = -9.0, 0.3, 4, 30
GROWTH = {
    "initial_size": INITIAL,
    "log_rate_mean": LOG_RATE,
    "log_rate_sd": LOG_RATE_SD,
    "tests": TESTS,
}
KEYS = {
    "detectable_size": 0.2,
    "critical_size": CRITICAL,
    "service_life": LIFE,
    "fleet_size": FLEET,
    "failure_probability": LIMIT,
    "max_inspections": MOST,
}
TRUE_RATES = LOG_RATE + np.linspace(-1, 1, 21)
STRATA = np.linspace(LOG_RATE - 1.6, LOG_RATE + 1.6, 17)


def true_pod(size: Floats, link: str) -> Floats:
    """50% at 2 mm and 90% at 3.8 mm."""
    x = np.log(size / 2) / 0.5
    return special.ndtr(x) if link == "probit" else special.expit(x * 2.1972 / 1.2816)


def true_risk(times: Floats, link: str) -> Floats:
    """The fleet's risk under each true mean rate."""
    log_rate = np.linspace(np.log(np.log(CRITICAL / INITIAL) / LIFE), LOG_RATE + 3.5, 3001)
    log_rate, width = (log_rate[1:] + log_rate[:-1]) / 2, log_rate[1] - log_rate[0]
    size = INITIAL * np.exp(np.minimum(np.outer(np.exp(log_rate), times), 50))
    seen = (size >= KEYS["detectable_size"]) & (size < CRITICAL)
    never_found = np.prod(1 - seen * true_pod(size, link), axis=1)
    each = stats.norm.pdf(log_rate, TRUE_RATES[:, None], LOG_RATE_SD) @ never_found * width
    return 1 - (1 - each) ** FLEET


def chain(detection: Any, estimates: Floats, link: str) -> Floats:
    """Rows of the risk, the chance of a redesign and the inspections, for each true mean rate."""
    settings, fitted, _ = _fitted("chain", GROWTH, KEYS | {"detection": detection})
    law = fitted.laws["exponential"]
    problem = fleet_problem(settings, law, fitted.service)
    epsilon = Minimax(problem).calibrated(LIMIT).design_loss
    chances = stats.norm.pdf(estimates[:, None], TRUE_RATES, LOG_RATE_SD / np.sqrt(TESTS))
    totals = np.zeros((3, len(TRUE_RATES)))
    for estimate, chance in zip(estimates, chances / chances.sum(axis=0), strict=True):
        moved = replace(problem, law=law.moved_to(law.pace + LOG_RATE - estimate, law.shape))
        losses = moved.judged_at_estimate(moved.own_schedules, fineness=1.0)
        if (place := fewest_within(losses, epsilon)) is None:
            totals[1] += chance
        else:
            times = moved.own_schedules[place]
            totals[0] += chance * true_risk(times, link)
            totals[2] += chance * len(times)
    return totals


def row(link: str, count: int, programmes: int) -> str:
    rng, size = np.random.default_rng([1, count]), np.geomspace(0.5, 8, count)
    linked, exact = [], []
    for _ in range(programmes):
        hit = (rng.random(count) < true_pod(size, link)).astype(float)
        estimates = STRATA[:-1] + rng.random() * np.diff(STRATA)
        trials = DetectionTrials(size, hit, np.arange(count))
        try:
            candidates, _ = fit_candidates(trials, HIT_MISS_MODELS, 1.0, "likelihood_ratio")
        except NoEstimateError:
            continue
        pod = UncertainPod.fitted(trials, candidates[most_cautious(candidates)].fit.model)
        linked.append(chain(pod, estimates, link))
        if plain := candidates.get("probit_log"):
            curve = {"median_size": plain.a50, "log_sd": plain.fit.curve.scale}
            exact.append(chain(curve, estimates, link))
    _, redesigns, inspections = np.mean(linked, axis=0)[:, len(TRUE_RATES) // 2]
    cells = [link, count, len(linked), worst(linked), f"{inspections / (1 - redesigns):.1f}"]
    return "| " + " | ".join(map(str, [*cells, f"{redesigns:.0%}", worst(exact)])) + " |"


def worst(chains: list[Floats]) -> str:
    """The mean risk over the limit, at the worst true rate, with its standard error."""
    risks = np.array(chains)[:, 0] / LIMIT
    at_worst = risks[:, risks.mean(axis=0).argmax()]
    return f"{at_worst.mean():.2f} ± {stats.sem(at_worst):.2f}"


def main(programmes: int = 160) -> None:
    """So many programmes of 30 trials; larger ones scatter less, and fewer serve."""
    print(
        "| True curve | Trials | Curves | Risk / limit | Inspections | Redesign | Taken as exact |"
    )
    for link in ("probit", "logit"):
        for count, share in ((30, 1), (60, 2), (300, 4)):
            print(row(link, count, programmes // share), flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
