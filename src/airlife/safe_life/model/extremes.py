"""How short the safe life could be but for the earliest crack, or for the longest life."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from airlife.errors import attempt
from airlife.safe_life.model.competing import ModeLife, compete, mode_life
from airlife.safe_life.model.governing import governing_life
from airlife.safe_life.model.problem import Problem
from airlife.stats.censored import Sample
from airlife.stats.extremes import NAMED_GAIN, without_extremes


def gains_from_extremes(
    problem: Problem, sample: Sample, modes: Sequence[ModeLife], log_life: float
) -> dict[str, float]:
    """The factor by which each of the two lengthens the conditional bound, which is `log_life`.

    Each of the competing `modes` has extremes of its own. A flatter law lengthens no life that
    lies before all the cracks, so that needs no refit.
    """
    if problem.known_scatter or log_life < sample.values[~sample.runout].min(initial=np.inf):
        return {}
    lives = {record: [log_life] for record in NAMED_GAIN}
    for record, rest in without_extremes(sample):
        with attempt("", {}):  # the other cracks may give no fit
            lives[record].append(governing_life(problem, rest).log_life.value)
    for each in modes:
        others = [other for other in modes if other is not each]
        for record, rest in without_extremes(each.mode.sample):
            with attempt("", {}):
                own = mode_life(replace(each.mode, sample=rest), problem)
                lives[record].append(compete([own, *others], problem.requirement).log_life.value)
    return {record: float(np.exp(log_life - min(own))) for record, own in lives.items()}
