"""Repeat the risk at the estimate and the worst-case risk by plain simulation."""

from collections.abc import Callable, Iterator

import numpy as np

from airlife.core.tally import Tally
from airlife.inspection.inputs import service_of
from airlife.inspection.simulation import TooFewSurviveError, World
from airlife.inspection.stages import Outcome

_CRACKS_AT_ONCE = 200_000
# The rule's table rounds the estimated shape to rows, which the solver's figure corrects for.
_ROW_ALLOWANCE = 0.03


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    """A redesign is a trial without failure, since the worst-case risk counts it as safe."""
    law = outcome.estimates.laws[outcome.comparison.governing]
    service, decision = service_of(outcome.settings), outcome.decision
    plan, worst = decision.plan, decision.plan.worst
    at_estimate = World(law, service, rng)
    at_worst = World(law.moved_to(worst.pace, worst.shape), service, rng)
    flights: dict[str, Callable[[int], int]] = {
        "risk at the estimate": lambda fleets: at_estimate.failures(plan.times, fleets),
        "worst-case risk": lambda fleets: at_worst.failures_of_rule(law, worst, fleets),
    }
    batch = max(1, _CRACKS_AT_ONCE // service.fleet_size)
    for claim, fly in flights.items():
        unanswered = 0
        try:
            failures = sum(fly(min(batch, trials - done)) for done in range(0, trials, batch))
        except TooFewSurviveError:
            failures, unanswered = 0, trials
        is_worst = claim == "worst-case risk"
        yield Tally(
            claim=f"{claim}, before its margin" if is_worst and worst.margin else claim,
            claimed=worst.loss / (1 + worst.margin) if is_worst else decision.assessment.risk.value,
            relation="at_most" if is_worst and worst.is_bound else "equals",
            allowance=_ROW_ALLOWANCE if is_worst and law.has_random_shape else 0.0,
            failures=failures,
            trials=trials - unanswered,
            unanswered=unanswered,
        )
