"""How far one find or one test moves the risk, under the same inspections."""

import math
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from airlife.errors import NoEstimateError
from airlife.mechanics.initiation import InitiationLife, initiation_life
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model import changes
from airlife.structural_risk.model.assessment import Assessment
from airlife.structural_risk.model.doubt import Doubt, LeftOut
from airlife.structural_risk.model.sensitivity import factors_of


@dataclass(frozen=True)
class Influence:
    """Without the crack size or life of this `value`, a risk is multiplied by the `factor`.

    That risk is the peak SFPOF if `of_peak`, and otherwise the fleet's. The factor is ∞ if the
    other specimens give no law.
    """

    source: str
    value: float
    factor: float
    of_peak: bool

    @property
    def ratio(self) -> float:
        """The larger risk over the smaller."""
        return math.exp(abs(math.log(self.factor)))


def greatest_influence(problem: Problem, assessment: Assessment) -> Influence | None:
    """Among the specimens at both ends of each fitted law; None if no law is fitted."""
    each = [own for reading in problem.readings if reading.flaws for own in reading.flaws.left_out]
    for source, life in problem.lives.items():
        cracked = np.flatnonzero(~life.sample.runout).tolist()
        for row in dict.fromkeys(cracked[:1] + cracked[-1:]):
            value = problem.units.flight * math.exp(life.sample.values[row])
            try:
                each.append(LeftOut(value, _without(life, row, source)))
            except NoEstimateError:
                return Influence(source, value, math.inf, of_peak=False)
    refits: dict[str, changes.Change] = {
        str(index): partial(changes.refitted, doubt=own.doubt, severity=problem.severity)
        for index, own in enumerate(each)
    }
    found = (
        Influence(own.doubt.source, own.value, factor.value, of_peak)
        for own, factors in zip(
            each, factors_of(problem.severest, assessment, refits).values(), strict=False
        )
        for of_peak, factor in ((False, factors.total), (True, factors.peak))
        if factor.value > 0
    )
    return max(found, key=lambda influence: influence.ratio, default=None)


def _without(life: InitiationLife, row: int, source: str) -> Doubt:
    """The candidates of a refit that lacks one specimen of this row."""
    count = life.sample.count - (np.arange(len(life.sample.count)) == row)
    if not count.any():
        raise NoEstimateError("there is only one specimen")
    others = replace(life.sample, count=count).rows(count > 0)
    known = life.scale if life.scale_known else None
    new = initiation_life(others, life.distribution, life.unit, life.flexure, known)
    return Doubt(source, new.distribution, new.flexure, new.locations, new.scales, new.weights)
