"""Repeat a `structural_risk` study's claims by flying parts one flight after another."""

from collections import Counter
from collections.abc import Iterator

import numpy as np

from airlife.core.tally import Tally
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model.assessment import TOLERANCE, Assessment
from airlife.structural_risk.simulation import fly
from airlife.structural_risk.stages import Outcome

_BATCH = 200_000


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    """A trial is one part's life. Without inspection the risk is often high enough to count."""
    problem, decision = outcome.estimates.problem, outcome.decision
    assessment = decision.assessment
    yield from _tallies(problem, assessment, rng, trials)
    others = {"without inspection": outcome.comparison.uninspected}
    if decision.plan:
        others["under the planned inspections"] = decision.plan.assessment
    for name, other in others.items():
        if other.inspections != assessment.inspections:
            failures = _count(problem, other, rng, trials)["failed"]
            yield _tally(f"a part fails {name}", other.total.value, failures, trials)


def _tallies(
    problem: Problem, assessment: Assessment, rng: np.random.Generator, trials: int
) -> Iterator[Tally]:
    counts = _count(problem, assessment, rng, trials)
    total = assessment.total.value
    yield _tally("a part fails in its life", total, counts["failed"], trials)
    if problem.parts > 1:
        claimed = problem.fleet_risk(assessment.total).value
        yield _tally("the fleet has a failure", claimed, counts["fleets failed"], counts["fleets"])
    if assessment.shares and 0 < assessment.shares[0].value < 1 and not problem.part.overload_rate:
        claimed = total * assessment.shares[0].value
        yield _tally("a part fails from an initial flaw", claimed, counts["flaw"], trials)
    if found := [interval.found.value for interval in assessment.intervals[:-1]]:
        index = int(np.argmax(found))
        claim = f"inspection {index + 1} finds a crack in a part"
        yield _tally(claim, found[index], counts[f"found {index}"], trials)


def _count(
    problem: Problem, assessment: Assessment, rng: np.random.Generator, trials: int
) -> Counter[str]:
    counts: Counter[str] = Counter()
    fleet = problem.parts
    last_failed = -1
    for first in range(0, trials, _BATCH):
        size = min(_BATCH, trials - first)
        histories = fly(problem.part, assessment.inspections, problem.life, size, rng)
        failed = first + np.flatnonzero(np.isfinite(histories.failed_in))
        counts.update(failed=len(failed), flaw=histories.from_initial_flaw)
        counts.update({f"found {index}": int(n) for index, n in enumerate(histories.found)})
        # Consecutive parts make a fleet, which may straddle two batches.
        fleets = np.unique(failed // fleet)
        fleets = fleets[(fleets > last_failed) & (fleets < trials // fleet)]
        counts["fleets failed"] += len(fleets)
        last_failed = int(fleets.max(initial=last_failed))
    counts["fleets"] = trials // fleet
    return counts


def _tally(claim: str, claimed: float, failures: int, trials: int) -> Tally:
    return Tally(
        claim=claim, claimed=claimed, allowance=TOLERANCE, failures=failures, trials=trials
    )
