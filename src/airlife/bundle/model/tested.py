"""The allowables that the bundle tests give by themselves, at each tested length."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

import numpy as np
from scipy import special

from airlife.bundle.model.evidence import Evidence, Summary
from airlife.stats.basis.choice import Choice, choose
from airlife.stats.basis.evidence import LawTests, counted, examine
from airlife.stats.basis.laws import fit_distributions, sample_allowables
from airlife.stats.handbook.bounds import Allowables, normal_factors
from airlife.stats.roots import rising_root

# A Weibull sample of more specimens than this has nearly the same bounds.
_MANY = 10_000


@dataclass(frozen=True)
class TestedBound:
    """The `choice` of allowables from the `tests` at one length.

    A summary has no tests of its `laws`. `unbounded` says why a law that counts gives no bound.
    """

    tests: Evidence
    choice: Choice
    laws: LawTests | None = None
    unbounded: dict[str, str] = field(default_factory=dict)

    @property
    def length(self) -> float:
        """The length of the specimens."""
        return self.tests.length

    @property
    def allowables(self) -> Allowables:
        """The A- and B-basis of these tests alone."""
        return self.choice.allowables

    @property
    def by_flow(self) -> Allowables | None:
        """What the handbook's flow alone gives; None for a summary, or with runouts."""
        return self.choice.candidates.get(self.choice.by_flow)


def tested_bounds(
    evidence: Iterable[Evidence], distributions: Collection[str]
) -> tuple[TestedBound, ...]:
    """The bounds at each length whose tests give any. The models serve the other lengths."""
    return tuple(filter(None, (_bound(tests, distributions) for tests in evidence)))


def if_weibull(tests: Summary) -> Allowables:
    """The allowables of a typical Weibull sample with this summary's size, mean and deviation."""

    def excess(log_scale: float) -> float:
        first, second = special.gammaln(1 + np.exp(log_scale) * np.array([1, 2]))
        return float(second - 2 * first - np.log1p((tests.sd / tests.mean) ** 2))

    scale = np.exp(rising_root(excess, np.log(tests.sd / tests.mean), 1.0, tolerance=1e-6))
    size = min(tests.count, _MANY)
    sample = (-np.log1p(-(np.arange(size) + 0.5) / size)) ** scale
    return sample_allowables("weibull", sample * tests.mean / sample.mean(), np.zeros(size, bool))


def _bound(tests: Evidence, distributions: Collection[str]) -> TestedBound | None:
    if isinstance(tests, Summary):
        normal = Allowables(tests.mean - normal_factors(tests.count) * tests.sd, np.zeros(2))
        return TestedBound(tests, Choice({"normal": normal}, ("normal", "normal")))
    coupons = tests.coupons
    laws = examine(coupons, fit_distributions(coupons, distributions))
    reasons: dict[str, str] = {}
    choice = choose(coupons, laws, reasons)
    unbounded = {name: reasons[name] for name in counted(laws.support) if name in reasons}
    return TestedBound(tests, choice, laws, unbounded) if choice else None
