"""Cracks that come far earlier or later than the other cracks of a sample would have them.

Each suspect is left out, and its chance is predicted from the rest, allowing for the error of their
fit. Multiplied by the number of parts that could have been the suspect, that is a p-value
(Bonferroni's bound, as in Grubbs's test).
"""

import math
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from airlife.errors import NoEstimateError
from airlife.stats.arrays import Flags, Floats
from airlife.stats.censored import Sample
from airlife.stats.fiducial import Fiducial, fiducial
from airlife.stats.laws import Distribution
from airlife.stats.watch import classes

# The level of each test. It is small because several are made, and good data should pass them all.
LEVEL = 0.01
# Early cracks hide each other, so up to this many, or a quarter of all, are left out together.
_MOST_EARLY = 5
_CLASSES = 30


@dataclass(frozen=True)
class Unexplained:
    """So many `cracks` were found by `log_life`; or if not `early`, one part lasted until then.

    That part is a runout if there are no `cracks`. `p_value` is the chance of all this under the
    law that explains it best.
    """

    cracks: int
    log_life: float
    early: bool
    p_value: float

    def rows(self, sample: Sample) -> Flags:
        """The rows of the sample that hold these parts."""
        if self.early:
            return (sample.values <= self.log_life) & ~sample.runout
        return sample.values >= self.log_life


def unexplained_cracks(sample: Sample, distributions: Iterable[Distribution]) -> Unexplained | None:
    """The first cracks, or the longest life, if the others make them unlikely under every law."""
    sample, laws, found = sample.merged(), list(distributions), []
    for suspects, chance in _suspects(sample):
        rest, p_value = sample.rows(~suspects.rows(sample)), 0.0
        for law in laws:
            if (p_value := max(p_value, _p_value(law, rest, chance))) > LEVEL:
                break
        else:
            found.append(replace(suspects, p_value=p_value))
    return min(found, key=lambda each: (not each.early, each.p_value), default=None)


def _suspects(sample: Sample) -> Iterator[tuple[Unexplained, Callable[[Fiducial], Floats]]]:
    """The cracks to test, each with the bound on their chance at the nodes of a fit."""
    failed = ~sample.runout
    if sample.failed < 2:
        return
    ages, which = np.unique(sample.values[failed], return_inverse=True)
    so_far = np.cumsum(np.bincount(which, sample.count[failed])).round().astype(int)
    few = so_far <= min(max(sample.failed // 4, 1), _MOST_EARLY)
    for age, cracks in zip(ages[few][::-1].tolist(), so_far[few][::-1].tolist(), strict=True):

        def so_many(nodes: Fiducial, age: float = age, cracks: int = cracks) -> Floats:
            end = np.where(sample.runout, np.minimum(sample.values, age), age)
            lasting, count = _log_lasting(sample, end, nodes)
            return (-np.expm1(lasting) @ count)[:, None] ** cracks / math.factorial(cracks)

        yield Unexplained(cracks, age, True, 1.0), so_many

    last = float(sample.reached[-1])
    if sample.count[-1] == 1 and last > sample.values[-2]:
        # A younger runout could not have been seen at this age.
        watched = sample.rows(failed | (sample.values >= last))

        def so_late(nodes: Fiducial) -> Floats:
            lasting, count = _log_lasting(watched, np.full(len(watched.values), last), nodes)
            return (np.exp(lasting) @ count)[:, None]

        yield Unexplained(int(failed[-1]), float(sample.values[-1]), False, 1.0), so_late


def _p_value(law: Distribution, rest: Sample, chance: Callable[[Fiducial], Floats]) -> float:
    """It is 1 if the other cracks give no fit, since they then rule nothing out."""
    fittable = rest.failed and np.isfinite(rest.reached).any()
    if not (fittable and (law.scatter or rest.identifies_scatter)):
        return 1.0
    try:
        nodes = fiducial(law, rest.columns(), LEVEL / rest.size, 0)
    except NoEstimateError:
        return 1.0
    return float(nodes.mean(chance(nodes))[0])


def _log_lasting(sample: Sample, end: Floats, nodes: Fiducial) -> tuple[Floats, Floats]:
    """ln of the chance to last from entry to `end`, by node and class of parts; and their count."""
    latest = end.max()
    spans = np.exp(np.array([np.minimum(sample.watched_from, end), end]) - latest)
    spans, count, _ = classes(spans, sample.count, _CLASSES)
    z = nodes.standardised(np.log(np.maximum(spans, 1e-300))[:, None] + latest - nodes.origin)
    entered, ended = nodes.law.log_survival(z) * (spans > 0)[:, None]
    # So far in the tail the log survival may have reached its floor, and nothing lasts.
    return np.where(entered < -1e50, -np.inf, np.minimum(ended - entered, 0)), count
