"""From a study's settings and dataset to the plain arrays and records that the model takes."""

from dataclasses import replace

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.detection_settings import DetectionCurve
from airlife.core.settings import Link
from airlife.core.units import conversion_factor, standard_unit
from airlife.errors import InputError
from airlife.inspection.model.airline import FAILURE_INTENSITY, Economics
from airlife.inspection.model.growth.curves import Curve
from airlife.inspection.model.growth.laws import FittedCracks
from airlife.inspection.model.growth.scatter import CrackScatter
from airlife.inspection.model.law import CrackLaw, growth_law
from airlife.inspection.model.minimax.problem import Problem
from airlife.inspection.model.risk import Measure, fleet_measure, risk_and_error
from airlife.inspection.model.service import PodCurve, Service
from airlife.inspection.model.spacing.equal import WHOLE_FROM
from airlife.inspection.model.spacing.menu import Menu
from airlife.inspection.model.tails import Tails
from airlife.inspection.settings import Airline, Growth, Scatter, Settings
from airlife.mechanics.detection import PodCurves
from airlife.mechanics.detection_link import UncertainPod
from airlife.stats.arrays import Floats

_FEWEST_READINGS = 3
# So many curves stand for the uncertainty of a detection study.
_CURVES = 20
DAYS_A_YEAR = 365.25


def crack_names(data: Dataset, scatter: Scatter | None) -> tuple[str, ...]:
    names = tuple(dict.fromkeys(data["specimen"].tolist()))
    if len(names) == 1 and not scatter:
        raise InputError(
            f"dataset '{data.name}' holds one crack, which cannot show the scatter; give that "
            "of earlier designs, as in scatter: {log_rate_sd: 0.346}"
        )
    return names


def curve_of(data: Dataset, name: str, noise: float) -> Curve:
    """One crack's readings, which may shrink by no more than the fraction `noise`."""
    rows = np.flatnonzero(data["specimen"] == name)
    times, sizes = data["time"][rows], data["crack_length"][rows]
    if len(times) < _FEWEST_READINGS:
        raise InputError(
            f"{data.place(rows[0])}: crack '{name}' has too few points ({len(times)}); a curve "
            f"needs at least {_FEWEST_READINGS} readings, so add some or leave this crack out"
        )
    if len(back := np.flatnonzero(np.diff(times) <= 0) + 1):
        raise InputError(
            f"{data.place(rows[back[0]])}: the times of crack '{name}' are out of order, "
            f"{times[back[0]]:g} after {times[back[0] - 1]:g}; correct the time, or give each "
            "crack a name of its own"
        )
    largest = np.maximum.accumulate(sizes)
    if len(fallen := np.flatnonzero(sizes < largest * (1 - noise))):
        raise InputError(
            f"{data.place(rows[fallen[0]])}: crack '{name}' shrinks from {largest[fallen[0]]:g} "
            f"to {sizes[fallen[0]]:g}; correct the reading, or raise reading_noise above {noise:g}"
        )
    if np.ptp(sizes) == 0 or np.polyfit(times, np.log(sizes), 1)[0] <= 0:
        raise InputError(
            f"{data.place(rows[0])}: crack '{name}' does not grow; check it, or leave it out"
        )
    return Curve(name, times, sizes)


def fitted_cracks(data: Dataset, critical_size: float) -> FittedCracks:
    growth, names = np.log(critical_size) - data["log_initial_size"], data["specimen"].tolist()
    for row, name in enumerate(names):
        if growth[row] <= 0:
            raise InputError(
                f"{data.place(row)}: the initial size is not below critical_size; give its natural "
                "logarithm, in the unit of critical_size"
            )
        if name in names[:row]:
            raise InputError(f"{data.place(row)}: crack '{name}' is listed twice; keep one row")
    return FittedCracks(growth, data["rate"])


def known_scatter(scatter: Scatter | None) -> CrackScatter | None:
    """The window is inversely proportional to the rate, which turns the correlation's sign."""
    if scatter is None:
        return None
    correlation = -scatter.correlation if scatter.log_growth_sd else 0.0
    return CrackScatter(scatter.log_rate_sd, scatter.log_growth_sd, correlation)


def units_of(settings: Settings, data: Dataset | None) -> tuple[str, str]:
    """The units of time and of crack size."""
    time_unit = size_unit = ""
    if data is not None and data.type == "crack_growth":
        time_unit, size_unit = data.unit("time"), data.unit("crack_length")
    elif data is not None:
        time_unit = data.unit("rate").removeprefix("1/").removeprefix("per ")
    return (
        _agreed_unit("time_unit", settings.time_unit, time_unit),
        _agreed_unit("size_unit", settings.size_unit, size_unit),
    )


def _agreed_unit(key: str, stated: str | None, of_data: str) -> str:
    unit = standard_unit(stated or of_data)
    if of_data and unit != standard_unit(of_data):
        raise InputError(
            f"{key} is {unit}, but the dataset is in {of_data}; give every number in {of_data} "
            f"and remove {key}"
        )
    return unit


def given_law(growth: Growth, detectable_size: float, critical_size: float) -> CrackLaw:
    values = growth.model_dump(exclude={"scatter_estimated"})
    law = growth_law(**values, detectable_size=detectable_size, critical_size=critical_size)
    return replace(law, scatter_dof=growth.tests - 1 if growth.scatter_estimated else None)


def pod_in_unit(pod: UncertainPod, size_unit: str) -> UncertainPod:
    if bool(pod.unit) != bool(size_unit):
        remedy = f"size_unit: {pod.unit}, if that is so" if pod.unit else "the trials' unit"
        raise InputError(
            f"detection: only one of the detection trials and this study states a unit of size "
            f"({pod.unit or size_unit}); give {remedy}"
        )
    return pod.converted(conversion_factor(pod.unit, size_unit, "detection"), size_unit)


def best_curve(pod: UncertainPod) -> PodCurves:
    """The estimate alone, as if it were known."""
    fitted = pod.estimate
    location, scale, ceiling = np.array([[fitted.location], [fitted.scale], [fitted.ceiling]])
    return replace(pod.curves, location=location, scale=scale, ceiling=ceiling, weights=np.ones(1))


def tails_of(data: Dataset, life: float, time_unit: str) -> Tails:
    """Ages that state no unit are taken to be in that of the study."""
    unit = data.unit("age") or time_unit
    factor = conversion_factor(unit, time_unit, f"the ages of dataset '{data.name}'")
    age, last, usage = (
        factor * data.columns.get(column, np.full(len(data), np.nan))
        for column in ("age", "last_inspection", "usage")
    )
    flown, dates = _flown_since_reading(data, usage)
    age = age + (np.ceil(flown) if life >= WHOLE_FROM else flown)
    names, flying = data["tail"], age < life
    if not flying.any():
        raise InputError(
            f"every aircraft of dataset '{data.name}' has reached service_life ({life:g}); "
            "correct it, or the unit of the ages"
        )
    return Tails(
        names=tuple(names[flying].tolist()),
        age=age[flying],
        severity=data["severity"][flying],
        last_inspection=last[flying],
        usage=usage[flying],
        dates=tuple(dates[flying].tolist()),
        life=life,
        retired=tuple(names[~flying].tolist()),
        flown_on=int(np.count_nonzero(flown)),
    )


def _flown_since_reading(data: Dataset, usage: Floats) -> tuple[Floats, np.ndarray]:
    """Up to the latest date in the file, where that can be told; and each aircraft's date then."""
    dates = np.array(data.columns.get("date", [""] * len(data)), dtype=str)
    latest, known = max(dates.tolist()), (dates != "") & np.isfinite(usage)
    days = np.subtract(np.datetime64(latest, "D"), dates.astype("datetime64[D]")).astype(float)
    return np.where(known, usage * days / DAYS_A_YEAR, 0.0), np.where(known, latest, dates)


def _detection(settings: Settings, pod: UncertainPod | None) -> float | PodCurve | PodCurves:
    given = settings.detection
    if pod is not None:
        return pod.condensed(_CURVES)
    assert not isinstance(given, Link)
    return PodCurve(**given.model_dump()) if isinstance(given, DetectionCurve) else given


def service_of(
    settings: Settings, pod: UncertainPod | None = None, tails: Tails | None = None
) -> Service:
    """As modelled and on time. For `tails`: as many new aircraft, all of the harshest use."""
    if tails:
        life = settings.service_life * float(tails.severity.max())
        return Service(life=life, fleet_size=len(tails.names), detection=_detection(settings, pod))
    size, past = settings.fleet_size, set[float]()
    if flying := settings.in_service:
        past.update(flying.past_inspections)
        if flying.found_crack_size:
            # That aircraft is repaired, and the same inspection found the others sound.
            size -= 1
            past.add(flying.age)
    return Service(
        life=settings.service_life,
        fleet_size=size,
        policy=settings.after_first_crack,
        detection=_detection(settings, pod),
        age=settings.age,
        past_inspections=tuple(sorted(past)),
    )


def menu_of(settings: Settings) -> Menu:
    return Menu(
        spacing=settings.spacing,
        most=settings.max_inspections if settings.times is None else len(settings.times),
        first=settings.first_inspection,
        first_risk=settings.safe_life_risk or (settings.risk_limit or 0.0) / 10,
        check_interval=settings.check_interval,
        times=settings.times,
        bands=settings.interval_bands,
        whole=settings.service_life >= WHOLE_FROM,
    )


def fleet_problem(settings: Settings, law: CrackLaw, nominal: Service) -> Problem:
    """The rule keeps the margin. Under a programme it takes no credit for a fleet's policy."""
    service, scale = replace(nominal, window_kept=1 - settings.margin), settings.risk_limit
    if settings.spacing == "programme":
        service = replace(service, early=True, policy="continue")
    if scale is None:
        scale = max(risk_and_error(law, service, np.array(settings.times)).value, 1e-15)
    return Problem(
        law=law,
        service=service,
        menu=menu_of(settings),
        loss=fleet_measure(service),
        scale=min(scale, 0.01),
        min_life_ratio=settings.min_life_ratio,
    )


def economics_of(airline: Airline) -> Economics:
    return Economics(**airline.model_dump(exclude={"failure_intensity", "design_intensity"}))


def airline_problem(
    settings: Settings, airline: Airline, law: CrackLaw, nominal: Service
) -> Problem:
    """An airline flies new aircraft one after another, so the fleet's size and age play no part."""
    intensity = airline.failure_intensity or airline.design_intensity or 0.0
    spacing = "equal" if settings.spacing == "programme" else settings.spacing
    return Problem(
        law=law,
        service=Service(
            life=settings.service_life, detection=nominal.detection, window_kept=1 - settings.margin
        ),
        menu=replace(menu_of(settings), spacing=spacing, times=None, most=settings.max_inspections),
        loss=FAILURE_INTENSITY,
        scale=min(intensity * settings.service_life, 0.01),
        min_life_ratio=settings.min_life_ratio,
        gain=Measure("intervals", economics_of(airline).gain_per_flight),
    )
