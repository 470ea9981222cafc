"""Turn a study's settings and datasets into a part and a schedule, in flights."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.detection_settings import DetectionCurve
from airlife.errors import InputError, NoEstimateError
from airlife.stats.censored import Sample, fit
from airlife.stats.estimate import Estimate
from airlife.stats.laws import law_named
from airlife.structural_risk import dataset_types, ranges
from airlife.structural_risk.curves import read_curve
from airlife.structural_risk.model import origins
from airlife.structural_risk.model.independence import any_of_estimate
from airlife.structural_risk.model.part import (
    Curve,
    Detector,
    GumbelLoads,
    LognormalPOD,
    Paris,
    Part,
    Strength,
    TabledLoads,
)
from airlife.structural_risk.part_settings import (
    FlawSettings,
    GeometrySettings,
    InitiationSettings,
    RepairSettings,
)
from airlife.structural_risk.settings import MOST_INSPECTIONS, Settings
from airlife.structural_risk.unit_system import UnitSystem, unit_system

Datasets = Mapping[str, Dataset]
TableSizes = dict[str, tuple[float, float]]
_LONGEST_LIFE = 1e8
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Problem:
    """`inspections` is None where the study gives no schedule.

    `table_sizes` has the first and the last crack size of the table under each key.
    """

    part: Part
    life: int
    inspections: tuple[int, ...] | None
    locations: int
    fleet_size: int
    units: UnitSystem
    table_sizes: TableSizes

    @property
    def parts(self) -> int:
        """The number of such parts in the fleet."""
        return self.locations * self.fleet_size

    def aircraft_risk(self, part_risk: Estimate) -> Estimate:
        return any_of_estimate(part_risk, self.locations)

    def fleet_risk(self, part_risk: Estimate) -> Estimate:
        return any_of_estimate(part_risk, self.parts)

    def fleet_count(self, chance: Estimate) -> Estimate:
        """The number of events expected in the fleet, from their chance in one part."""
        return Estimate(self.parts * chance.value, self.parts * chance.error)

    def time(self, flights: Estimate) -> Estimate:
        """In the study's unit."""
        return Estimate(flights.value * self.units.flight, flights.error * self.units.flight)


def read_problem(settings: Settings, datasets: Datasets) -> Problem:
    units = unit_system(settings, datasets)
    life = math.ceil(settings.service_life / units.flight * (1 - _ROUNDING))
    if life > _LONGEST_LIFE:
        raise InputError(f"service_life is {life:.3g} flights; check its unit and per_flight")
    part, table_sizes = _part(settings, datasets, units)
    ranges.require_initiation(part)
    if settings.loads and not settings.loads.extrapolate:
        ranges.require_loads(part)
    inspections = _inspections(settings, units.flight)
    return Problem(
        part, life, inspections, settings.locations, settings.fleet_size, units, table_sizes
    )


def _inspections(settings: Settings, flight: float) -> tuple[int, ...] | None:
    """Each inspection follows the last flight that ends by its time."""
    times = settings.times
    if interval := settings.inspection_interval:
        first = settings.first_inspection or interval
        count = math.ceil((settings.service_life - first) / interval - _ROUNDING)
        if count > MOST_INSPECTIONS:
            raise InputError(
                f"inspection_interval gives {count} inspections, and at most {MOST_INSPECTIONS} "
                "can be assessed; lengthen it, or shorten service_life"
            )
        times = tuple(first + index * interval for index in range(count))
    if times is None:
        return None
    flights = tuple(math.floor(time / flight + _ROUNDING) for time in times)
    if len({0, *flights}) <= len(flights):
        raise InputError("there must be a whole flight before each inspection; space them further")
    return flights


def _part(settings: Settings, datasets: Datasets, units: UnitSystem) -> tuple[Part, TableSizes]:
    new = _origins(settings, "", datasets, units)
    repair = new if settings.repair == "as_new" else None
    if isinstance(settings.repair, RepairSettings):
        repair = _origins(settings.repair, "repair.", datasets, units)
    growth = _growth(settings, datasets, units)
    strength = _strength(settings, datasets, units)

    tables = {}
    if isinstance(growth, Curve):
        tables["growth"] = growth.y
    if isinstance(factor := settings.geometry_factor, GeometrySettings):
        type_ = dataset_types.GEOMETRY_FACTORS
        geometry = read_curve("geometry_factor", factor, type_, datasets, units)
        tables["geometry_factor"] = geometry.x
    else:
        geometry = Curve(np.zeros(1), np.array([factor]))
    if strength and isinstance(strength.median, Curve):
        tables["residual_strength"] = strength.median.x
    table_sizes = {key: (float(sizes[0]), float(sizes[-1])) for key, sizes in tables.items()}
    smallest, critical = ranges.size_range(
        table_sizes, settings.critical_size, [new, repair or new]
    )
    part = Part(
        origins=new,
        repair=repair,
        growth=growth,
        rate_log_sd=settings.growth.log_sd,
        geometry=geometry,
        smallest_size=smallest,
        critical_size=critical,
        strength=strength,
        loads=_loads(settings, datasets, units),
        detector=_detector(settings, critical),
    )
    return ranges.without_endless_growth(part), table_sizes


def _origins(
    given: Settings | RepairSettings, prefix: str, datasets: Datasets, units: UnitSystem
) -> origins.Origins:
    key = f"{prefix}initiation"
    return origins.Origins(
        _initiation(given.initiation, key, datasets, units) if given.initiation else None,
        _flaws(given.flaws) if given.flaws else None,
    )


def _initiation(
    given: InitiationSettings, key: str, datasets: Datasets, units: UnitSystem
) -> origins.Initiation:
    if given.data:
        data = datasets[given.data]
        flights = data["life"] * units.factor("life", data.unit("life"), f"the life of {data.name}")
        sample = Sample(np.log(flights), data["runout"], data["count"].astype(float))
        try:
            fitted = fit(law_named(given.distribution, given.flexure), sample, given.scale)
        except NoEstimateError as failure:
            remedy = f"give {key}.scale, or the whole distribution"
            raise NoEstimateError(f"{key}.data: {failure}; {remedy}") from None
        location, scale = fitted.location, fitted.scale
    else:
        assert given.scale is not None
        stated = (
            math.log(given.characteristic_life) if given.characteristic_life else given.location
        )
        assert stated is not None
        location, scale = stated - math.log(units.flight), given.scale
    return origins.Initiation(given.size, given.distribution, given.flexure, location, scale)


def _flaws(given: FlawSettings) -> origins.EIFSDistribution:
    keys = given.model_dump(exclude_none=True)
    if given.large_size:
        return origins.TwoSizeEIFS(**keys)
    if given.median_size:
        return origins.LognormalEIFS(**keys)
    if given.characteristic_size:
        return origins.WeibullEIFS(**keys)
    return origins.FixedEIFS(**{"probability": 1.0} | keys)


def _growth(settings: Settings, datasets: Datasets, units: UnitSystem) -> Paris | Curve:
    paris = settings.growth.paris
    if paris is None:
        return read_curve("growth", settings.growth, dataset_types.GROWTH_CURVE, datasets, units)
    return Paris(
        paris.rate / units.flights("cycles", "growth.paris"),
        paris.reference_intensity * units.toughness_factor(),
        paris.exponent,
        paris.stress_range,
    )


def _strength(settings: Settings, datasets: Datasets, units: UnitSystem) -> Strength | None:
    given = settings.residual_strength
    if given is None:
        return None
    median = (
        given.toughness * units.toughness_factor()
        if given.toughness
        else read_curve("residual_strength", given, dataset_types.STRENGTH_CURVE, datasets, units)
    )
    return Strength(median, given.log_sd, given.fail_safe, given.intact)


def _loads(
    settings: Settings, datasets: Datasets, units: UnitSystem
) -> GumbelLoads | TabledLoads | None:
    given = settings.loads
    if given is None:
        return None
    if given.per is None:
        return GumbelLoads(**given.model_dump(include={"location", "scale"}))
    table = read_curve("loads", given, dataset_types.EXCEEDANCES, datasets, units)
    return TabledLoads(replace(table, y=table.y * units.flight / given.per))


def _detector(settings: Settings, critical_size: float) -> Detector:
    if settings.detectable_size > critical_size:
        raise InputError(
            f"detectable_size {settings.detectable_size:g} is beyond the critical size "
            f"{critical_size:g}, so no crack could be found; check the sizes and their unit"
        )
    if isinstance(settings.detection, DetectionCurve):
        return Detector(settings.detectable_size, LognormalPOD(**settings.detection.model_dump()))
    return Detector(settings.detectable_size, settings.detection or 0.0)
