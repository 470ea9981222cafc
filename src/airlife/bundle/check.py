"""Repeat the stated strengths fibre by fibre, and the allowables' confidence by new tests."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from airlife.bundle.inputs import pose
from airlife.bundle.model.bounds import CONFIDENCE
from airlife.bundle.model.bundle import Bundle
from airlife.bundle.model.prediction import BASES
from airlife.bundle.model.tested import TestedBound
from airlife.bundle.quantities import basis_name, label
from airlife.bundle.simulation import fail_under, new_tests
from airlife.bundle.stages import Outcome, tests_behind
from airlife.core.tally import Tally
from airlife.errors import NoEstimateError
from airlife.stats.basis.repeats import repeat, sample_claim

# A specimen of more fibres than this counts as several trials, so that the effort stays bounded.
_FIBRES_A_TRIAL = 2_000
_LINKS_AT_ONCE = 200_000
_MOST_LINKS = 5_000_000
_MOST_FIBRES = 100_000_000
# Likewise a programme of more tests than this, up to ten trials.
_TESTS_A_TRIAL = 100
# A new sample of the bundle tests counts as this many trials.
_TRIALS_A_SAMPLE = 5
# An approximate method may be too high in 6% of samples in place of 5%.
_ALLOWANCE = 0.2


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    yield from _points(outcome, rng, trials)
    for bound in tests_behind(outcome):
        yield from _tests(outcome, bound, rng, math.ceil(trials / _TRIALS_A_SAMPLE))
    if outcome.settings.fibre.study:
        yield from _confidence(outcome, rng, trials)


def _points(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    """Of the governing models, or else of the closest, at their estimated parameters."""
    estimates, decision = outcome.estimates, outcome.decision
    length = estimates.question.length
    for basis, share in BASES.items():
        name = decision.governing.get(basis, outcome.comparison.ranking[0])
        bundle, prediction = estimates.fits[name].bundle, decision.predictions[name]
        links = _links_drawn(bundle, length)
        if links > _MOST_LINKS or links * bundle.cluster > _MOST_FIBRES:
            raise NoEstimateError(
                f"a specimen of {name} has too many links to simulate; set 'check.trials' to 0"
            )
        specimens = math.ceil(trials * min(_FIBRES_A_TRIAL / (links * bundle.cluster), 1))
        block = max(int(_LINKS_AT_ONCE / links), 1)
        failures = 0
        for start in range(0, specimens, block):
            size = min(block, specimens - start)
            failures += int(
                fail_under(bundle, length, prediction.points[basis].value, size, rng).sum()
            )
        yield Tally(
            claim=f"{name}: a specimen breaks below its {share:.0%} point",
            label=f"{label(name)}: a specimen breaks below its {share:.0%} point",
            claimed=share,
            # A stepped link breaks only at its steps, which lie at or above the smooth curve.
            relation="at_most" if bundle.load_step else "equals",
            allowance=0.0
            if bundle.load_step
            else math.floor(100 * prediction.slack[basis] + 0.5) / 100,
            failures=failures,
            trials=specimens,
        )


def _tests(
    outcome: Outcome, bound: TestedBound, rng: np.random.Generator, samples: int
) -> Iterator[Tally]:
    """Each new sample is charged with any excess of the answer over the tests' own allowables."""
    excess = np.zeros(2)
    if not outcome.decision.joined:
        stated = [outcome.decision.answer[basis].value for basis in BASES]
        excess = np.maximum(stated - bound.allowables.values, 0)
    counts = {}
    for name in dict.fromkeys(bound.choice.governing):
        own = bound.choice.candidates[name]
        claim = sample_claim(bound.tests.coupons, name, rng)
        counts[name] = repeat(claim, replace(own, bounds=own.bounds + excess), samples, rng)
    for index, (basis, share) in enumerate(BASES.items()):
        too_high, answered = counts[bound.choice.governing[index]]
        yield Tally(
            claim=f"tests at {bound.length:.10g}: {basis_name(basis)} too high",
            label=f"{basis_name(basis)} of tests at {bound.length:g} above the {share:.0%} point",
            claimed=round(1 - CONFIDENCE, 9),
            relation="at_most",
            allowance=_ALLOWANCE,
            failures=int(too_high[index]),
            trials=answered,
            unanswered=samples - answered,
        )


def _confidence(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    question = outcome.estimates.question
    share = min(max(_TESTS_A_TRIAL / new_tests.specimens_in(question), 0.1), 1)
    programmes = math.ceil(trials * share)
    for basis in outcome.decision.weakest:
        fitted = outcome.estimates.fits[outcome.decision.governing[basis]].bundle
        weak = _as_weak_as_stated(outcome, basis)
        yield Tally(
            claim=f"new tests are as favourable, at the {basis_name(basis)} value",
            label=f"Bundles as weak as the model's {basis_name(basis)} give new tests as good",
            claimed=round(1 - CONFIDENCE, 9),
            relation="at_most",
            failures=new_tests.count_favourable(question, fitted, weak, programmes, rng),
            trials=programmes,
        )


def _as_weak_as_stated(outcome: Outcome, basis: str) -> Bundle:
    """The bundle, on the way from the fitted to the weakest, whose point is the stated value."""
    question, name = outcome.estimates.question, outcome.decision.governing[basis]
    problem = pose(question, outcome.settings, outcome.settings.models[name])
    ends = outcome.estimates.fits[name].bundle, outcome.decision.weakest[basis]
    high, low = (
        b.strength(question.length, question.effort).log_quantile(BASES[basis]) for b in ends
    )
    stated = math.log(outcome.decision.allowables[name][basis].value)
    # At the fitted bundle itself, no test would prefer one bundle to the other.
    way = min(max((high - stated) / max(high - low, 1e-12), 0.01), 1)
    first, last = map(problem.point_of, ends)
    return problem.bundle_at(first + way * (last - first))


def _links_drawn(bundle: Bundle, length: float) -> float:
    """About how many links one specimen takes."""
    share = {"a1": 1, "b1": 1, "a2": bundle.flaw_chance, "b2": bundle.flaw_chance}
    return 1 + share.get(bundle.chain or "", 0) * bundle.links_in(length)
