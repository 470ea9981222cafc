"""Changes to a part: each input made a little worse, and an uncertain one taken as known."""

import math
from collections.abc import Callable, Collection
from dataclasses import replace
from typing import Any

from airlife.mechanics.curve import Curve
from airlife.mechanics.detection import Pod
from airlife.mechanics.growth.median import Paris
from airlife.structural_risk.model.doubt import Doubt
from airlife.structural_risk.model.origins import (
    FixedEIFS,
    LognormalEIFS,
    TwoSizeEIFS,
    WeibullEIFS,
)
from airlife.structural_risk.model.part import (
    Detector,
    FittedPOD,
    GumbelLoads,
    LognormalPOD,
    Part,
    TabledLoads,
)

STEP = 0.05
_UP, _DOWN = 1 + STEP, 1 - STEP


def known(part: Part, sources: Collection[str]) -> Part:
    """The part with these uncertain inputs fixed at their estimates."""
    origins, life, doubt = part.origins, part.origins.initiation, part.origins.flaw_doubt
    if life and life.doubt and life.doubt.source in sources:
        origins = replace(origins, initiation=replace(life, doubt=None))
    if doubt and doubt.source in sources:
        origins = replace(origins, flaw_doubt=None)
    elif doubt and any(source in sources for source in part.fitted_pods()):
        origins = replace(origins, flaw_doubt=replace(doubt, given_pod=None))
    detectors = tuple(
        replace(each, detection=each.detection.estimate)
        if isinstance(each.detection, FittedPOD) and each.detection.source in sources
        else each
        for each in part.detectors
    )
    rate = None if part.rate_doubt and part.rate_doubt.source in sources else part.rate_doubt
    return replace(part, origins=origins, detectors=detectors, rate_doubt=rate)


def refitted(part: Part, doubt: Doubt, severity: float) -> Part:
    """The part of this severity, with other candidates for the fitted law of their source."""
    origins, life = part.origins, part.origins.initiation
    if origins.flaw_doubt and origins.flaw_doubt.source == doubt.source:
        origins = replace(origins, flaw_doubt=doubt)
    if life and life.doubt and life.doubt.source == doubt.source:
        life = replace(life, doubt=doubt.moved(-math.log(severity), 1.0))
        origins = replace(origins, initiation=life)
    return replace(part, origins=origins)


def severer(part: Part, severity: float) -> Part:
    """The part whose cracks start and grow so many times as fast, under the same peak loads."""
    return _initiation(_faster(part, severity), -math.log(severity), 1.0)


def _faster(part: Part, factor: float) -> Part:
    growth = part.growth
    if isinstance(growth, Paris):
        return replace(part, growth=replace(growth, rate=growth.rate * factor))
    return replace(part, growth=replace(growth, flights=growth.flights / factor))


def _initiation(part: Part, shift: float, stretch: float) -> Part:
    if (life := part.origins.initiation) is None:
        return part
    doubt = life.doubt and life.doubt.moved(shift, stretch)
    life = replace(life, location=life.location + shift, scale=life.scale * stretch, doubt=doubt)
    return replace(part, origins=replace(part.origins, initiation=life))


def _flaws(part: Part, factor: float, stretch: float) -> Part:
    flaws, doubt = part.origins.flaws, part.origins.flaw_doubt
    if isinstance(flaws, LognormalEIFS):
        flaws = LognormalEIFS(flaws.median_size * factor, flaws.log_sd * stretch)
    elif isinstance(flaws, WeibullEIFS):
        flaws = WeibullEIFS(flaws.characteristic_size * factor, flaws.shape / stretch)
    elif isinstance(flaws, TwoSizeEIFS) and factor != 1:
        flaws = replace(flaws, size=flaws.size * factor, large_size=flaws.large_size * factor)
    elif isinstance(flaws, FixedEIFS) and factor != 1:
        flaws = replace(flaws, size=flaws.size * factor)
    else:
        return part
    doubt = doubt and doubt.moved(math.log(factor), stretch)
    return replace(part, origins=replace(part.origins, flaws=flaws, flaw_doubt=doubt))


def _growth_scatter(part: Part) -> Part:
    if not part.rate_log_sd:
        return part
    doubt = part.rate_doubt and part.rate_doubt.moved(0.0, _UP)
    return replace(part, rate_log_sd=part.rate_log_sd * _UP, rate_doubt=doubt)


def _critical_size(part: Part) -> Part:
    size = part.critical_size * _DOWN
    return replace(part, critical_size=size) if size > part.smallest_size else part


def _strength(part: Part, field: str, factor: float) -> Part:
    if part.strength is None or not (value := getattr(part.strength, field)):
        return part
    scaled: Any = Curve(value.x, value.y * factor) if isinstance(value, Curve) else value * factor
    strength = replace(part.strength, **{field: scaled})
    if strength.intact and strength.fail_safe:
        strength = replace(strength, fail_safe=min(strength.fail_safe, strength.intact))
    return replace(part, strength=strength)


def _loads(part: Part) -> Part:
    if isinstance(loads := part.loads, GumbelLoads):
        return replace(part, loads=GumbelLoads(loads.location * _UP, loads.scale * _UP))
    if loads is None:
        return part
    return replace(part, loads=TabledLoads(Curve(loads.table.x * _UP, loads.table.y)))


def _blunter(detector: Detector) -> Detector:
    curve = detector.detection
    if isinstance(curve, LognormalPOD):
        curve = replace(curve, median_size=curve.median_size * _UP)
    elif isinstance(curve, Pod):
        curve = curve.scaled(_UP)
    elif isinstance(curve, FittedPOD):
        curve = FittedPOD(curve.source, curve.estimate.scaled(_UP), curve.curves.scaled(_UP))
    return Detector(detector.detectable_size * _UP, curve, detector.chance)


def _detected_sizes(part: Part) -> Part:
    if all(isinstance(d.detection, int | float) and not d.detectable_size for d in part.detectors):
        return part
    return replace(part, detectors=tuple(map(_blunter, part.detectors)))


def with_pod_times(part: Part, factor: float) -> Part:
    """The part whose every chance of detection is multiplied by `factor`."""
    detectors = tuple(replace(each, chance=each.chance * factor) for each in part.detectors)
    return replace(part, detectors=detectors)


# Each returns the very part that it was given, if that has no such input.
Change = Callable[[Part], Part]
PART_CHANGES: dict[str, Change] = {
    "larger flaws": lambda part: _flaws(part, _UP, 1.0),
    "more scatter in flaws": lambda part: _flaws(part, 1.0, _UP),
    "shorter initiation life": lambda part: _initiation(part, math.log(_DOWN), 1.0),
    "more scatter in initiation": lambda part: _initiation(part, 0.0, _UP),
    "faster growth": lambda part: _faster(part, _UP),
    "more scatter in growth": _growth_scatter,
    "smaller critical size": _critical_size,
    "lower residual strength": lambda part: _strength(part, "median", _DOWN),
    "more scatter in strength": lambda part: _strength(part, "scatter", _UP),
    "lower fail-safe strength": lambda part: _strength(part, "fail_safe", _DOWN),
    "lower intact strength": lambda part: _strength(part, "intact", _DOWN),
    "higher peak loads": _loads,
}
INSPECTION_CHANGES: dict[str, Change] = {
    "larger detectable cracks": _detected_sizes,
    "lower chance of detection": lambda part: with_pod_times(part, _DOWN),
}
