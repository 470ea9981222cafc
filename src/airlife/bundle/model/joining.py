"""Allowables at any length: those of the tests, carried along the length by a model.

A model gives only the change of strength with length, so its allowables meet those of the tests
at each tested length, whatever the level and the scatter that it was fitted with.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from airlife.bundle.model.evidence import Evidence
from airlife.bundle.model.fibre import Fibre
from airlife.bundle.model.tested import TestedBound
from airlife.stats.basis.lengths import most_permitted, weakest_link
from airlife.stats.estimate import Estimate
from airlife.stats.handbook.bounds import Allowables

# The bound of fewer failures is so low that a model does better from another length's tests.
_FEWEST_TO_GOVERN = 6
# The handbook's least sample for a B-basis value.
FULL_SAMPLE = 18
# What may carry the tests to another length, beside the models.
BY_FIBRE, BY_WEAKEST_LINK, NO_GAIN = "fibre's size effect", "weakest-link rule", "rule of no gain"


@dataclass(frozen=True)
class Anchor:
    """The `allowables` at a tested length, and the lengths of the tests that give the A and B."""

    tests: Evidence
    allowables: Allowables
    sources: tuple[float, ...]

    @property
    def length(self) -> float:
        """The length of the specimens."""
        return self.tests.length


@dataclass(frozen=True)
class Anchors:
    """The nearest tested lengths on each side of the `length` asked for, if there are any."""

    length: float
    shorter: Anchor | None
    longer: Anchor | None

    @property
    def used(self) -> list[Anchor]:
        """The tests on which the allowables rest: none, one length's or two lengths'."""
        return list({each.length: each for each in (self.shorter, self.longer) if each}.values())

    @property
    def is_tested(self) -> bool:
        """Whether the length asked for is a tested one, so that no model is needed."""
        return bool(self.shorter and self.longer and self.shorter.length == self.longer.length)


def anchors_of(bounds: Sequence[TestedBound], length: float, fibre: Fibre) -> Anchors:
    """The tests that govern about this length, from `bounds` in rising order of length.

    A longer bundle is no stronger, so a full sample also caps the allowables of all longer ones.
    A small sample counts as full if it contradicts what the others would give at its length.
    """

    def contradicts(small: TestedBound) -> bool:
        others = _anchors([each for each in bounds if each is not small], small.length, ())
        if others.longer:
            values = others.longer.allowables.values
        elif others.shorter:
            carried = without_model(others.shorter, small.length, fibre).values()
            values = np.min([[each.value for each in pair] for pair in carried], axis=0)
        else:
            return False
        return bool((values > most_permitted(small.tests.coupons, len(bounds))).any())

    heeded = [b.length for b in bounds if b.tests.failures < FULL_SAMPLE and contradicts(b)]
    return _anchors(bounds, length, heeded)


def _anchors(bounds: Sequence[TestedBound], length: float, heeded: Collection[float]) -> Anchors:
    ample = [each.length for each in bounds if each.tests.failures >= _FEWEST_TO_GOVERN]
    caps: list[TestedBound] = []
    capped = []
    for each in (b for b in bounds if not ample or b.length in (*ample, *heeded)):
        rivals = [each, *caps]
        rows = np.argmin([rival.allowables.values for rival in rivals], axis=0)
        lowest = [as_estimate(rivals[row].allowables, basis) for basis, row in enumerate(rows)]
        allowables = Allowables(*np.array([(own.value, own.error) for own in lowest]).T)
        capped.append(Anchor(each.tests, allowables, tuple(rivals[row].length for row in rows)))
        caps += [each] * (each.tests.failures >= FULL_SAMPLE or each.length in heeded)
    shorter = [each for each in capped if each.length <= length * (1 + 1e-9)]
    longer = [each for each in capped if each.length >= length * (1 - 1e-9)]
    return Anchors(length, shorter[-1] if shorter else None, longer[0] if longer else None)


def without_model(tests: Anchor, length: float, fibre: Fibre) -> dict[str, list[Estimate]]:
    """The A- and B-basis at another `length` than that of these tests, by rules that take no fit.

    A dry bundle weakens as its fibres do, and a chain of independent sections as its weakest link.
    A shorter bundle is no weaker, but may be no stronger.
    """

    def log_median(at: float) -> float:
        location, strand = fibre.at(at)
        return location + strand.at_hazard(math.log(2))

    factors = {
        BY_FIBRE: math.exp(log_median(length) - log_median(tests.length)),
        BY_WEAKEST_LINK: weakest_link(tests.allowables, length / tests.length),
    }
    factors = factors if length > tests.length else {NO_GAIN: 1.0}
    # The slope of the weakest link rests on both values, so their errors grow with its reach.
    reach = 1 + max(math.log(length / tests.length), 0)
    pairs = list(
        zip(tests.allowables.values.tolist(), tests.allowables.errors.tolist(), strict=True)
    )
    return {
        rule: [Estimate(factor * value, reach * error) for value, error in pairs]
        for rule, factor in factors.items()
    }


def as_estimate(allowables: Allowables, basis: int) -> Estimate:
    """The A-basis (0) or the B-basis (1), with its numerical error."""
    return Estimate(float(allowables.values[basis]), float(allowables.errors[basis]))


def joined(
    anchors: Anchors, basis: int, point: Mapping[float, Estimate], margin: Estimate
) -> Estimate:
    """The A-basis (0) or B-basis (1) at an untested length, from a model's `point` at each length.

    Between two tested lengths it moves from one's value to the other's as the model's point does.
    Beyond them it is the nearest one's, times the ratio of the model's points and the `margin`.
    """
    here, ends = point[anchors.length], anchors.used
    values = [as_estimate(end.allowables, basis) for end in ends]
    points = [point[end.length] for end in ends]
    if len(ends) == 2:
        fall = points[0].value - points[1].value
        share = math.log(anchors.length / ends[0].length) / math.log(
            ends[1].length / ends[0].length
        )
        if fall > points[0].error + points[1].error:  # otherwise the model shows no size effect
            share = min(max((points[0].value - here.value) / fall, 0), 1)
        value = values[0].value + share * (values[1].value - values[0].value)
    else:
        ratio = here.value / points[0].value * margin.value
        value = values[0].value * (min(ratio, 1) if anchors.shorter else max(ratio, 1))
    relative = sum(each.error / each.value for each in (here, margin, *points))
    return Estimate(value, value * relative + max(each.error for each in values), here.simulated)
