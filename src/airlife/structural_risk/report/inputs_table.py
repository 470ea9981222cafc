"""The table of a `structural_risk` study's inputs."""

import math
from collections.abc import Iterator

from airlife.content.blocks import Table
from airlife.content.numbers import counted, given, number, with_unit
from airlife.core.numbers import Numbers
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.model.origins import (
    EIFSDistribution,
    FixedEIFS,
    LognormalEIFS,
    Origins,
    TwoSizeEIFS,
)
from airlife.structural_risk.model.part import Detector, LognormalPOD
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.unit_system import UnitSystem

Row = tuple[str, str]


class _Shown:
    """Formats each input, and keeps it at full precision under the path of its key."""

    def __init__(self) -> None:
        self.values: list[dict[str, str | float]] = []

    def __call__(
        self, key: str, value: float, unit: str | None = None, *, derived: bool = False
    ) -> str:
        """A `unit` of None marks a pure number. A `derived` value is rounded."""
        self.values.append({"input": key, "value": value, "unit": unit or ""})
        text = number(value) if derived else given(value)
        return text if unit is None else with_unit(text, unit)


def inputs_table(settings: Settings, problem: Problem) -> Table:
    part, units, show = problem.part, problem.units, _Shown()
    rows = [
        *_origin_rows(show, "", part.origins, units),
        ("Growth", _growth(show, settings, units)),
        ("Critical size", show("critical_size", part.critical_size, units.length)),
        *_strength_rows(show, settings, units),
    ]
    if settings.detection is not None:
        rows.append(("Detection (POD)", _pod(show, part.detector, units.length)))
        if isinstance(settings.repair, str) or part.repair is None:
            rows.append(("Repair", "as a new part" if part.repair else "never cracks again"))
        else:
            rows += _origin_rows(show, "repair.", part.repair, units)
    if lengths := [show(f"per_flight.{u}", n, u) for u, n in list(units.per_flight.items())[1:]]:
        rows.append(("One flight", ", ".join(lengths)))
    show("locations", problem.locations)
    fleet = f"{show('fleet_size', problem.fleet_size)} aircraft"
    rows.append(("Fleet", f"{fleet}, each with {counted(problem.locations, 'such part')}"))
    return Table("The inputs", ("Input", "Value"), rows, Numbers.of_rows("inputs", show.values))


def _origin_rows(show: _Shown, prefix: str, origins: Origins, units: UnitSystem) -> Iterator[Row]:
    suffix = " of a repair" if prefix else ""
    if initiation := origins.initiation:
        key, characteristic = f"{prefix}initiation", math.exp(initiation.location) * units.flight
        size = show(f"{key}.size", initiation.size, units.length)
        life = show(f"{key}.characteristic_life", characteristic, units.time, derived=True)
        scale = show(f"{key}.scale", initiation.scale, derived=True)
        law = initiation.distribution.replace("_", " ").replace("weibull", "Weibull")
        yield (
            f"Initiation{suffix}",
            f"a crack of {size} after a life from the {law} law, with a "
            f"characteristic life of {life} and a scale of {scale} in ln(life)",
        )
    if origins.flaws:
        yield f"Flaws{suffix} (EIFS)", _eifs(show, f"{prefix}flaws", origins.flaws, units.length)


def _eifs(show: _Shown, key: str, eifs: EIFSDistribution, unit: str) -> str:
    text = {
        name: show(f"{key}.{name}", value, unit if name.endswith("size") else None)
        for name, value in vars(eifs).items()
    }
    if isinstance(eifs, TwoSizeEIFS):
        scale = show(f"{key}.scale", math.exp(eifs.log_scale), unit, derived=True)
        exponent = show(f"{key}.exponent", eifs.exponent, derived=True)
        return (
            f"at least {text['size']} with probability {text['probability']}, and "
            f"{text['large_size']} with {text['large_probability']}; so σ·|Z|^ν with "
            f"σ = {scale} and ν = {exponent}"
        )
    if isinstance(eifs, FixedEIFS):
        return f"one size, {text['size']}, with probability {text['probability']}"
    if isinstance(eifs, LognormalEIFS):
        return f"lognormal, median {text['median_size']}, sd of ln(size) {text['log_sd']}"
    return f"Weibull, 63% point {text['characteristic_size']}, shape {text['shape']}"


def _source(dataset: str | None) -> str:
    return f"the dataset {dataset}" if dataset else "a table in the config"


def _growth(show: _Shown, settings: Settings, units: UnitSystem) -> str:
    law, key = _source(settings.growth.data), "growth.paris"
    if paris := settings.growth.paris:
        law = (
            f"Paris' law, {show(f'{key}.rate', paris.rate, f'{units.length}/cycle')} at "
            f"{show(f'{key}.reference_intensity', paris.reference_intensity, units.toughness)}, "
            f"exponent {show(f'{key}.exponent', paris.exponent)}, "
            f"stress range {show(f'{key}.stress_range', paris.stress_range, units.stress)}"
        )
    return f"{law}; sd of ln(rate) {show('growth.log_sd', settings.growth.log_sd)}"


def _strength_rows(show: _Shown, settings: Settings, units: UnitSystem) -> Iterator[Row]:
    def stress(key: str, value: float | None) -> str:
        return show(key, value, units.stress) if value else "none"

    if settings.uses_intensity():
        factor = settings.geometry_factor
        yield (
            "Geometry factor",
            show("geometry_factor", factor) if isinstance(factor, float) else _source(factor.data),
        )
    strength, loads, key = settings.residual_strength, settings.loads, "residual_strength"
    if strength is None or loads is None:
        return
    median = _source(strength.data)
    if strength.toughness:
        median = f"toughness {show(f'{key}.toughness', strength.toughness, units.toughness)}"
    yield (
        "Residual strength",
        f"{median}; sd of its logarithm {show(f'{key}.log_sd', strength.log_sd)}; "
        f"fail-safe strength {stress(f'{key}.fail_safe', strength.fail_safe)}; "
        f"intact strength {stress(f'{key}.intact', strength.intact)}",
    )
    if loads.per:
        per = show("loads.per", loads.per, units.time)
        yield "Loads", f"exceedances in {per}, from {_source(loads.data)}"
    else:
        location = stress("loads.location", loads.location)
        scale = stress("loads.scale", loads.scale)
        yield "Loads", f"Gumbel peak, location {location}, scale {scale}"


def _pod(show: _Shown, detector: Detector, unit: str) -> str:
    if isinstance(pod := detector.detection, LognormalPOD):
        text = (
            f"lognormal curve, median {show('detection.median_size', pod.median_size, unit)}, "
            f"sd of ln(size) {show('detection.log_sd', pod.log_sd)}"
        )
    else:
        text = f"a chance of {show('detection', pod)}"
    if detector.detectable_size:
        return f"{text}; none below {show('detectable_size', detector.detectable_size, unit)}"
    return f"{text}; no smallest detectable size"
