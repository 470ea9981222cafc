"""The allowables of one sample by each method, and the lowest of those that the tests allow."""

from collections.abc import Collection
from dataclasses import dataclass, field, replace

import numpy as np

from airlife.errors import NoEstimateError, attempt
from airlife.stats.basis.evidence import RIVAL_LEVEL, LawTests, counted
from airlife.stats.basis.laws import sample_allowables
from airlife.stats.handbook import flow
from airlife.stats.handbook.bounds import Allowables
from airlife.stats.handbook.coupons import Coupons

# The handbook's method for each candidate that is not a distribution.
OTHER_METHODS = {"nonparametric": "nonparametric", "batches": "anova"}


@dataclass(frozen=True)
class Choice:
    """The allowables at one length under each candidate, and which governs the A and the B.

    For one sample, `by_flow` names the candidate that the handbook's flow alone would take, and
    `doubted` has the allowables of each distribution that is only just rejected. For a prediction,
    `contradicted_at` is the tested length that holds the models down.
    """

    candidates: dict[str, Allowables]
    governing: tuple[str, ...]
    by_flow: str = ""
    doubted: dict[str, Allowables] = field(default_factory=dict)
    contradicted_at: float | None = None

    @property
    def allowables(self) -> Allowables:
        """The A- and the B-basis, each from the candidate that governs it."""
        chosen = list(enumerate(self.candidates[name] for name in self.governing))
        return Allowables(
            np.array([basis.values[index] for index, basis in chosen]),
            np.array([basis.errors[index] for index, basis in chosen]),
        )


def most_cautious(candidates: dict[str, Allowables], retained: Collection[str]) -> Choice | None:
    """The choice in which the lowest `retained` candidate governs each basis; None if none is."""
    eligible = [name for name in retained if name in candidates]
    if not eligible:
        return None
    values = np.array([candidates[name].values for name in eligible])
    return Choice(candidates, tuple(eligible[row] for row in values.argmin(axis=0)))


def choose(coupons: Coupons, tests: LawTests, unbounded: dict[str, str]) -> Choice | None:
    """The allowables of a sample by each method, and the method that governs; None if none can.

    The reason for each candidate that has no allowable goes into `unbounded`. A single
    distribution is the user's own choice, so the flow may only lower its allowables.
    """
    if not (distributions := list(tests.support)):
        return None
    candidates: dict[str, Allowables] = {}
    reasons: dict[str, str] = {}
    for name in (*distributions, *OTHER_METHODS):
        with attempt(name, reasons):
            candidates[name] = _candidate(name, coupons)
    unbounded |= {n: f"with runouts, {reasons[n]}" for n in distributions if n in reasons}
    diagnosis = tests.handbook
    passed = [_flow(diagnosis, tests.retained)] if diagnosis.significance else tests.retained
    eligible = [name for name in passed if name in candidates]
    if not eligible and "nonparametric" in reasons:
        unbounded["nonparametric"] = reasons["nonparametric"]
    named = distributions if len(distributions) == 1 else []
    choice = most_cautious(
        candidates, [*(eligible or ["nonparametric"]), *counted(tests.support), *named]
    )
    if choice is None:
        return None
    by_flow = _flow(diagnosis, distributions) if coupons.complete else ""
    narrowly = (name for name, p in tests.support.items() if flow.DOUBT_LEVEL < p <= RIVAL_LEVEL)
    return replace(
        choice,
        by_flow=by_flow if by_flow in candidates else "",
        doubted={name: candidates[name] for name in narrowly if name in candidates},
    )


def gain_without_weakest(method: str, coupons: Coupons) -> float:
    """The greater share by which the A- or B-basis rises if the weakest specimen is left out.

    It is 0 if the method gives no positive value both with and without that specimen.
    """
    rest = np.arange(coupons.size) != coupons.strengths.argmin()
    others = Coupons.of(coupons.strengths[rest], coupons.batch[rest], coupons.runout[rest])
    try:
        whole, without = (_candidate(method, each).values for each in (coupons, others))
    except NoEstimateError:
        return 0.0
    return float(np.max(np.r_[without[whole > 0] / whole[whole > 0] - 1, 0]))


def _candidate(name: str, coupons: Coupons) -> Allowables:
    if name not in OTHER_METHODS:
        return sample_allowables(name, coupons.strengths, coupons.runout)
    found = flow.allowables_by(OTHER_METHODS[name], coupons)
    if np.isnan(found.bounds).any():
        raise NoEstimateError(flow.why_no_bound(OTHER_METHODS[name], coupons))
    return found


def _flow(diagnosis: flow.Diagnosis, allowed: Collection[str]) -> str:
    levels = [diagnosis.significance.get(name, np.nan) for name in flow.DISTRIBUTIONS]
    (method,) = flow.choose(np.array([diagnosis.batches_differ]), np.array([levels]), allowed)
    return "batches" if method == flow.ANOVA else flow.METHODS[method]
