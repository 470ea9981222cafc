"""What the trials say against the curve: missed large flaws, inspectors, and false calls."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from airlife.detection.model.bounds import demonstrated
from airlife.detection.model.candidates import POD, Candidate, fit_candidate
from airlife.detection.model.names import BoundName
from airlife.errors import attempt
from airlife.mechanics.detection import Pod
from airlife.mechanics.detection_fit import FEWEST_READINGS, fit_pods
from airlife.mechanics.detection_likelihood import PodLikelihood
from airlife.mechanics.detection_trials import DetectionTrials, PodModel
from airlife.stats.arrays import Floats, Integers
from airlife.stats.selection import is_supported

# With 60 flaws, the test of a ceiling rejects a true curve more often than its level says.
SIGNIFICANCE = 0.02
# A miss is an outlier if the curve expects fewer than so many among all flaws as large.
_OUTLYING = 0.01
_FLAWS_A_CLASS, _MOST_CLASSES = 10, 8


@dataclass(frozen=True)
class LargeMisses:
    """The largest flaws that were missed, and the ceiling that hits and misses would give."""

    sizes: Floats
    ceiling: float | None


@dataclass(frozen=True)
class Inspectors:
    """Each one's own curve under the governing model, or the reason for none."""

    looks: dict[str, int]
    hits: dict[str, int]
    curves: dict[str, Candidate]
    reasons: dict[str, str]
    p_value: float | None


@dataclass(frozen=True)
class FalseCalls:
    """`chance` is the tail of the `noise` law if there is one, or else the share of the calls.

    `upper` is the exact 95% bound on that share, with each site counted once.
    """

    looks: int
    calls: int
    chance: float
    upper: float
    noise: str = ""


@dataclass(frozen=True)
class SizeClasses:
    """The share found, and that which the curve expects, in classes of about equal numbers."""

    smallest: Floats
    largest: Floats
    middle: Floats
    flaws: Integers
    found: Floats
    expected: Floats


def large_misses(trials: DetectionTrials, candidate: Candidate) -> LargeMisses | None:
    """The largest flaws that were missed, if the curve cannot explain them; otherwise None.

    It cannot if a lower ceiling is significantly likelier, if a miss is an outlier, or if the
    flaws above a90/95 were found significantly less often than 90%.
    """
    model, size, weight, missed = candidate.fit.model, trials.size, trials.weight, ~trials.found
    if not missed.any():
        return None
    largest, above = size[missed].max(), size >= candidate.a90_95
    expected = (weight * candidate.fit.curve.miss(size))[size >= largest].sum()
    doubted = expected < _OUTLYING * weight[missed & (size == largest)].sum()
    if misses := weight[above & missed].sum():
        doubted |= demonstrated(misses, weight[above].sum()) > 1 - POD
    ceiling = None
    if model.ceiling is not None:
        binary = replace(trials, response=trials.found.astype(float), limits=None)
        given, free = (fit_pods(binary, replace(model, ceiling=c)) for c in (model.ceiling, None))
        # The ceiling is on its boundary, so the test is one-sided.
        gain = free.maximum.value[0] - given.maximum.value[0]
        if free.ceiling[0] < model.ceiling:
            ceiling = float(free.ceiling[0])
            doubted |= 2 * gain > special.chdtri(1, 2 * SIGNIFICANCE)
    return LargeMisses(np.unique(size[missed])[::-1][:3], ceiling) if doubted else None


def compare_inspectors(
    trials: DetectionTrials, inspector: NDArray[Any], model: PodModel, bound: BoundName
) -> Inspectors | None:
    """Each inspector's own counts and curve, and the test between them; None for only one."""
    names, codes = np.unique(inspector, return_inverse=True)
    if len(names) < 2:
        return None
    looks, hits, curves, reasons = {}, {}, {}, dict[str, str]()
    for code, name in enumerate(names.tolist()):
        own = trials.where(codes == code)
        looks[name], hits[name] = len(own.size), int(own.found.sum())
        with attempt(name, reasons):
            curves[name] = fit_candidate(own, model, bound)
    return Inspectors(looks, hits, curves, reasons, inspectors_p_value(trials, codes, model))


def inspectors_p_value(trials: DetectionTrials, codes: Integers, model: PodModel) -> float | None:
    """The p-value of no difference between inspectors; None if nothing can be compared.

    It is a score test of a shift for each inspector. Its variance is summed flaw by flaw, so it
    holds whether or not they looked at the same flaws.
    """
    fits = fit_pods(trials, model)
    likelihood = fits.likelihood
    _, (residual,), (bend,) = likelihood.terms(fits.maximum.parameters, fits.ceiling, expected=True)
    line = np.column_stack([np.ones(len(codes)), likelihood.u])
    shifts, root = np.eye(codes.max() + 1)[codes, 1:], np.sqrt(bend * trials.weight)[:, None]
    shifts = shifts - line @ np.linalg.lstsq(root * line, root * shifts, rcond=None)[0]
    scores = np.zeros((trials.flaws, shifts.shape[1]))
    np.add.at(scores, trials.flaw, shifts * (residual * trials.weight)[:, None])
    basis, lengths, _ = np.linalg.svd(scores, full_matrices=False)
    basis = basis[:, lengths > 1e-8]
    if not basis.shape[1]:
        return None
    return float(special.chdtrc(basis.shape[1], np.sum(basis.sum(axis=0) ** 2)))


def false_calls(sites: DetectionTrials) -> FalseCalls | None:
    """How often the `sites` with no flaw were called; None if there were no such sites."""
    if not len(sites.size):
        return None
    called = float(sites.weight @ sites.found)
    upper = 1 - demonstrated(float(sites.weight @ ~sites.found), sites.flaws)
    counted = FalseCalls(len(sites.size), int(sites.found.sum()), called / sites.flaws, upper)
    if not (laws := _noise_laws(sites)):
        return counted
    least = min(aic for aic, _ in laws.values())
    tails = {name: tail for name, (aic, tail) in laws.items() if is_supported(aic, least)}
    noise = max(tails, key=tails.__getitem__)
    return replace(counted, chance=tails[noise], noise=noise)


def _noise_laws(sites: DetectionTrials) -> dict[str, tuple[float, float]]:
    """The deviance of each law of noise, and its tail above the threshold: a line with no slope."""
    if not (limits := sites.limits):
        return {}
    read = (sites.response > limits.floor) & (sites.response < limits.saturation)
    if len(np.unique(sites.response[read])) < FEWEST_READINGS:
        return {}
    positive = min(max(sites.response.min(), limits.floor), limits.threshold) > 0
    anywhere, laws = replace(sites, size=np.arange(len(read), dtype=float)), {}
    for name in ("normal", "lognormal")[: 1 + int(positive)]:
        likelihood = PodLikelihood.of(anywhere, PodModel("probit", False, name == "lognormal"))
        best = likelihood.maximise(np.array([[0.0, 0.0, 1.0]]), np.ones(1), np.eye(3)[:, [0, 2]])
        if best.converged[0]:
            laws[name] = -2 * float(best.value[0]), float(special.ndtr(best.parameters[0, 0]))
    return laws


def size_classes(trials: DetectionTrials, curve: Pod) -> SizeClasses:
    """The share of flaws found in each class of size, and the share that the curve expects."""
    size, weight = trials.size, trials.weight
    count = int(np.clip(trials.flaws // _FLAWS_A_CLASS, 3, _MOST_CLASSES))
    edges = np.quantile(size, np.arange(1, count) / count, method="lower")
    index = np.unique(np.searchsorted(edges, size), return_inverse=True)[1]
    members = [size[index == each] for each in range(index.max() + 1)]
    flaws = np.bincount(index, weight)
    return SizeClasses(
        np.array([each.min() for each in members]),
        np.array([each.max() for each in members]),
        np.array([np.median(each) for each in members]),
        np.rint(flaws).astype(np.int64),
        np.bincount(index, weight * trials.found) / flaws,
        np.bincount(index, weight * curve.chance(size)) / flaws,
    )
