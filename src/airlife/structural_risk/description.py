"""The inputs, assumptions and methods of a `structural_risk` study, in words."""

import math
from collections.abc import Iterator

from airlife.content.blocks import Table
from airlife.content.numbers import counted, given, number, with_unit
from airlife.structural_risk.assessment import LEAST_ERROR
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.origins import (
    FixedFlaws,
    Flaws,
    LognormalFlaws,
    Origins,
    TwoSizeFlaws,
)
from airlife.structural_risk.settings import Settings

METHOD = (
    "Initial flaws, initiation, growth, fail-safe strength, inspection and repair: Whittaker and "
    "Saunders (1976), sections 5.1 and 5.2. They simulate the model; here it is integrated.",
    "The risk of a flight is the chance of failure in it for a part that began it. It is an "
    "integral over the start of the crack, its rate and the part's strength, in which each crack "
    "is weighted by its chance of having survived every load and escaped every inspection.",
    "Every stated risk is computed by two quadrature rules. Its error is their difference, and "
    f"at least {LEAST_ERROR:.1%} of a part's risk.",
)


def inputs_table(settings: Settings, problem: Problem) -> Table:
    rows = [
        *_origin_rows("", problem.part.origins, problem),
        ("Growth", _growth(settings, problem)),
        ("Critical size", with_unit(given(problem.part.critical_size), problem.units.length)),
        *_strength_rows(settings, problem),
    ]
    if settings.detection is not None:
        rows.append(("Detection", _detection(problem)))
        if isinstance(settings.repair, str) or problem.part.repair is None:
            rows.append(
                ("Repair", "as a new part" if problem.part.repair else "never cracks again")
            )
        else:
            rows += _origin_rows(" of a repair", problem.part.repair, problem)
    lengths = [f"{given(n)} {unit}" for unit, n in problem.units.per_flight.items()][1:]
    if lengths:
        rows.append(("One flight", ", ".join(lengths)))
    fleet = counted(problem.fleet_size, "aircraft", "aircraft")
    rows.append(("Fleet", f"{fleet}, each with {counted(problem.locations, 'such part')}"))
    return Table("The inputs", ("Input", "Value"), rows)


def assumptions(problem: Problem) -> Iterator[str]:
    part = problem.part
    yield "The inputs are taken as known: the risk allows for scatter, not for doubt about them."
    yield (
        "A part has one crack. Its start, its growth rate and the part's strength are independent, "
        "and rate and strength keep their place in the scatter for life."
    )
    if part.origins.flaws and part.origins.initiation:
        size = with_unit(given(part.origins.smallest_crack), problem.units.length)
        yield f"A flaw of at least {size} grows at once. Only the other parts await initiation."
    if part.strength is None:
        yield "A part fails when its crack reaches the critical size, and never before."
    else:
        yield "The peak loads of flights are independent, and do not retard or speed the crack."
        if part.strength.intact is None:
            yield "A part without a crack never fails, since no intact strength is given."
    yield (
        "Each inspection follows the last whole flight before its time, and is independent of "
        "the others. A crack that is found is repaired at once; no other part is affected."
    )
    if problem.locations * problem.fleet_size > 1:
        yield (
            "Parts fail independently. Loads that they share would make at least one failure "
            "less likely; cracks that weaken their neighbours are not covered."
        )


def _origin_rows(suffix: str, origins: Origins, problem: Problem) -> Iterator[tuple[str, str]]:
    units = problem.units
    if initiation := origins.initiation:
        size = with_unit(given(initiation.size), units.length)
        life = with_unit(number(math.exp(initiation.location) * units.flight), units.time)
        law = initiation.distribution.replace("_", " ").replace("weibull", "Weibull")
        yield (
            f"Initiation{suffix}",
            f"a crack of {size} after a life from the {law} law, with a "
            f"characteristic life of {life} and a scale of {number(initiation.scale)} in ln(life)",
        )
    if origins.flaws:
        yield f"Flaws{suffix}", _flaws(origins.flaws, units.length)


def _flaws(flaws: Flaws, unit: str) -> str:
    def size(value: float) -> str:
        return with_unit(given(value), unit)

    if isinstance(flaws, TwoSizeFlaws):
        return (
            f"at least {size(flaws.size)} with probability {given(flaws.probability)}, and "
            f"{size(flaws.large_size)} with {given(flaws.large_probability)}; so σ·|Z|^ν with "
            f"σ = {number(math.exp(flaws.log_scale))} and ν = {number(flaws.exponent)}"
        )
    if isinstance(flaws, FixedFlaws):
        return f"one size, {size(flaws.size)}, with probability {given(flaws.probability)}"
    if isinstance(flaws, LognormalFlaws):
        return f"lognormal, median {size(flaws.median_size)}, sd of ln(size) {given(flaws.log_sd)}"
    return f"Weibull, 63% point {size(flaws.characteristic_size)}, shape {given(flaws.shape)}"


def _source(dataset: str | None) -> str:
    return f"the dataset {dataset}" if dataset else "a table in the config"


def _growth(settings: Settings, problem: Problem) -> str:
    units, law = problem.units, _source(settings.growth.data)
    if paris := settings.growth.paris:
        law = (
            f"Paris' law, {given(paris.rate)} {units.length} a cycle at "
            f"{given(paris.reference_intensity)} {units.toughness}, exponent "
            f"{given(paris.exponent)}, stress range {given(paris.stress_range)} {units.stress}"
        )
    return f"{law}; sd of ln(rate) {given(settings.growth.log_sd)}"


def _strength_rows(settings: Settings, problem: Problem) -> Iterator[tuple[str, str]]:
    def stress(value: float | None) -> str:
        return with_unit(given(value), problem.units.stress) if value else "none"

    if settings.uses_intensity():
        factor = settings.geometry_factor
        yield (
            "Geometry factor",
            given(factor) if isinstance(factor, float) else _source(factor.data),
        )
    strength, loads = settings.residual_strength, settings.loads
    if strength is None or loads is None:
        return
    median = _source(strength.data)
    if strength.toughness:
        median = f"toughness {given(strength.toughness)} {problem.units.toughness}"
    yield (
        "Residual strength",
        f"{median}; sd of its logarithm {given(strength.log_sd)}; fail-safe strength "
        f"{stress(strength.fail_safe)}; intact strength {stress(strength.intact)}",
    )
    if loads.per:
        yield (
            "Loads",
            f"exceedances in {given(loads.per)} {problem.units.time}, from {_source(loads.data)}",
        )
    else:
        yield (
            "Loads",
            f"Gumbel peak, location {stress(loads.location)}, scale {stress(loads.scale)}",
        )


def _detection(problem: Problem) -> str:
    detector, unit = problem.part.detector, problem.units.length
    text = f"a chance of {given(detector.chance)}"
    if detector.median_size:
        median = with_unit(given(detector.median_size), unit)
        text = f"lognormal curve, median {median}, sd of ln(size) {given(detector.log_sd)}"
    if detector.detectable_size:
        return f"{text}; none below {with_unit(given(detector.detectable_size), unit)}"
    return f"{text}; no smallest detectable size"
