"""The peak risk of a flight when service differs from the model, under the same schedule."""

import math
from dataclasses import replace
from functools import partial
from itertools import pairwise

import numpy as np

from airlife.mechanics.surprises import Surprises, Truth, surprises
from airlife.stats.arrays import Floats
from airlife.stats.laws import DEFAULT_FLEXURE, law_named
from airlife.structural_risk.model import changes
from airlife.structural_risk.model.assessment import Assessment
from airlife.structural_risk.model.doubt import Doubt
from airlife.structural_risk.model.origins import Initiation
from airlife.structural_risk.model.part import Part, Structure
from airlife.structural_risk.model.place import Inspection
from airlife.structural_risk.model.scan import refined, scan
from airlife.structural_risk.model.sensitivity import QUICK_RULES
from airlife.structural_risk.model.service import Service, Solver

# The relative error of these risks, which take the coarser rule alone.
SURPRISE_ERROR = 0.05
# A sample this near the end of an interval shows whether the risk still rises there.
_NEAR = 0.05


def peak_surprises(solver: Solver, assessment: Assessment, *, repeats: bool) -> Surprises:
    """The highest coming SFPOF under each surprise. Delays add up in a programme of `repeats`."""
    structure, rules = solver.structure, assessment.coarse_rules
    coming, modelled = assessment.inspections[assessment.past :], assessment.worst.peak_sfpof.value
    skipped = _each_skipped(solver, assessment)

    def risk(truth: Truth) -> float | None:
        times = tuple(sorted({math.floor(time) for time in truth.times}))
        if truth.weibull:
            return weibull_peak(structure, assessment)
        if (truth.pod, truth.window, truth.usage) != (1, 1, 1):
            changed = Solver(structure.changed(partial(_surprised, truth=truth)), QUICK_RULES)
            return _peak(changed.service(rules, structure.past), times, life)
        if times == coming or times in skipped:
            return max(modelled, skipped.get(times, 0.0))
        return _peak(solver.service(rules, structure.past), times, life)

    life, start = structure.life, max(structure.past, default=0)
    return surprises(risk, np.array(coming, dtype=float), start, life, repeats=repeats)


def weibull_peak(structure: Structure, assessment: Assessment) -> float | None:
    """The highest coming SFPOF with Weibull lives; None if no life scatters."""
    if not _has_lives(structure):
        return None
    solver = Solver(structure.changed(with_weibull_lives), QUICK_RULES)
    service = solver.service(assessment.coarse_rules, structure.past)
    return _peak(service, assessment.inspections[assessment.past :], structure.life)


def with_weibull_lives(part: Part) -> Part:
    """The part whose lives to a crack, and of its growth, are Weibull.

    Each keeps its median, and the standard deviation of its logarithm.
    """
    doubt, life = part.rate_doubt, part.origins.initiation
    if doubt is None and part.rate_log_sd:
        one, source = np.ones(1), f"Weibull growth {part.rate_log_sd}"
        doubt = Doubt(source, "lognormal", DEFAULT_FLEXURE, 0 * one, part.rate_log_sd * one, one)
    if life:
        location, scale = _matched(life, np.array(life.location), np.array(life.scale), "weibull")
        life = replace(
            life,
            distribution="weibull",
            location=float(location),
            scale=float(scale),
            doubt=life.doubt and _matched_doubt(life.doubt, "weibull"),
        )
    # A life is the inverse of a rate, so the logarithm of the rate has the mirrored law.
    doubt = doubt and _matched_doubt(doubt, "largest_extreme")
    return replace(part, rate_doubt=doubt, origins=replace(part.origins, initiation=life))


def _surprised(part: Part, truth: Truth) -> Part:
    part = changes.severer(changes.with_pod_times(part, truth.pod), truth.usage)
    return replace(part, window=truth.window)


def _has_lives(structure: Structure) -> bool:
    parts = (part for each in structure.locations for part in (each.part, *each.part.repaired))
    return any(part.rate_log_sd or part.rate_doubt or part.origins.initiation for part in parts)


def _peak(service: Service, times: tuple[int, ...], life: int) -> float:
    """Most intervals peak at their ends, so only the failures between can call for more samples."""
    peak, moments = 0.0, [service.at(service.last_inspection + 1)]
    for end in (*times, life):
        last = service.closing(end) if end < life else service.at(end)
        near = service.at(end - math.ceil(_NEAR * (end - service.last_inspection - 1)))
        samples = {each.flight: each for each in (*moments, near, last)}
        peak = max(peak, *(moment.sfpof for moment in refined(service, list(samples.values()))))
        # Only the failures so far are of use from a moment that lies before an inspection.
        moments = [replace(last, sfpof=0.0)]
        if end < life:
            service.inspect(end)
    return peak


def _each_skipped(solver: Solver, assessment: Assessment) -> dict[tuple[int, ...], float]:
    """For the schedule without each inspection, the peak in the longer interval that is left.

    Among like inspections, the latest does most for an interval, so later ones need no scan. An
    inspection with a method of its own may be missed most in any later interval.
    """
    coming, peaks = assessment.inspections[assessment.past :], {}
    unlike = max(len(each.part.detectors) for each in solver.structure.locations) - 1
    service = solver.service(assessment.coarse_rules, solver.structure.past)
    for index, (skipped, end) in enumerate(zip(coming, (*coming[1:], solver.life), strict=True)):
        left = coming[:index] + coming[index + 1 :]
        moments, without, number = scan(service, end), service, assessment.past + index
        later = (*coming[index + 1 :], solver.life) if number < unlike else ()
        for own, (flight, until) in enumerate(pairwise(later), start=number + 1):
            without = without.after(Inspection(flight, own))
            moments += scan(without, until)
        peaks[left] = max(moment.sfpof for moment in moments)
        service.inspect(skipped)
    return peaks


def _matched_doubt(doubt: Doubt, distribution: str) -> Doubt:
    locations, scales = _matched(doubt, doubt.locations, doubt.scales, distribution)
    return replace(doubt, distribution=distribution, locations=locations, scales=scales)


def _matched(
    given: Doubt | Initiation, location: Floats, scale: Floats, distribution: str
) -> tuple[Floats, Floats]:
    """The location and scale at which `distribution` has the given law's median and sd."""
    old, new = law_named(given.distribution, given.flexure), law_named(distribution)
    half, new_scale = np.array(0.5), scale * old.sd / new.sd
    return location + scale * old.quantile(half) - new_scale * new.quantile(half), new_scale
