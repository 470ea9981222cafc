"""The true confidence of a90/95: draw the trials again, and count the bounds that are too small.

The truth is the governing fit. Each simulated programme is analysed as the study was, with its
own choice of model; with a fitted ceiling, which is slow, by the governing model alone.
"""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress

import numpy as np

from airlife.core.tally import Tally
from airlife.detection.model.bounds import CONFIDENCE, size_bounds
from airlife.detection.model.candidates import POD
from airlife.detection.model.names import BoundName
from airlife.detection.simulation import Truth
from airlife.detection.stages import Outcome
from airlife.errors import NoEstimateError
from airlife.mechanics.detection_fit import fit_pods
from airlife.mechanics.detection_trials import DetectionTrials, PodModel
from airlife.stats.arrays import Floats
from airlife.stats.selection import REJECTING_AIC

# The bound is approximate, and may be too small in 6% of programmes in place of 5%.
_ALLOWANCE = 0.2
_LOOKS_A_BLOCK = 300_000


def simulate(outcome: Outcome, rng: np.random.Generator, trials: int) -> Iterator[Tally]:
    settings, answer = outcome.settings, outcome.decision.answer
    design, fit = outcome.estimates.programme.trials, answer.fit
    if math.isinf(answer.a90_95):
        return
    truth = Truth(fit.model, *answer.line(design.limits), fit.signal_sd, fit.curve.ceiling)
    models = [each.fit.model for each in outcome.estimates.candidates.values()]
    if settings.governing or fit.model.ceiling is None:
        models = [fit.model]
    # Each programme is charged with any gap between the stated bound and what the rule gives.
    share = answer.a90_95 / governing_bounds(design, models, settings.bound)[0]
    failures = answered = 0
    block = max(_LOOKS_A_BLOCK // len(design.size), 1)
    for first in range(0, trials, block):
        drawn = truth.trials(design, rng, min(block, trials - first))
        bounds = governing_bounds(drawn, models, settings.bound)
        failures += int(np.sum(share * bounds < truth.a90(design)))
        answered += int(np.sum(~np.isnan(bounds)))
    yield Tally(
        claim="a90/95 too small",
        claimed=round(1 - CONFIDENCE, 12),
        relation="at_most",
        allowance=_ALLOWANCE,
        failures=failures,
        trials=answered,
        unanswered=trials - answered,
        label="a90/95 is below the true a90",
    )


def governing_bounds(
    programmes: DetectionTrials, models: Sequence[PodModel], bound: BoundName
) -> Floats:
    """The largest a90/95 of the supported models in each programme; NaN where there is none."""
    shape = len(models), len(np.atleast_2d(programmes.response))
    bounds, values = np.full(shape, np.nan), np.full(shape, -np.inf)
    for row, model in enumerate(models):
        with suppress(NoEstimateError):
            fits = fit_pods(programmes, model)
            bounds[row, fits.exists] = size_bounds(fits, POD, bound)
            values[row, fits.exists] = fits.maximum.value[fits.exists]
    rejected = values < values.max(axis=0) - REJECTING_AIC / 2
    return np.fmax.reduce(np.where(rejected, np.nan, bounds))
