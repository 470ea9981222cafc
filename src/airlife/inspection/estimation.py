"""From a study's dataset or given values to its growth models."""

from functools import partial

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.units import standard_unit
from airlife.errors import InputError, NoEstimateError
from airlife.inspection.growth.curves import Curve, checked_curve, passages
from airlife.inspection.growth.laws import FittedCracks
from airlife.inspection.growth.models import Models, models_of_curves, models_of_parameters
from airlife.inspection.growth.scatter import CrackScatter
from airlife.inspection.growth.update import with_found_crack
from airlife.inspection.law import CrackLaw
from airlife.inspection.outcomes import Estimates
from airlife.inspection.problems import given_law
from airlife.inspection.settings import Scatter, Settings


def estimate_growth(settings: Settings, data: Dataset | None) -> Estimates:
    sizes = settings.detectable_size, settings.critical_size
    curves: tuple[Curve, ...] = ()
    names: tuple[str, ...] = ()
    time_unit = size_unit = ""
    if data is None:
        assert settings.growth is not None
        law = given_law(settings.growth, *sizes)
        models = Models({_name_of(law): law}, {}, {})
    else:
        names = tuple(dict.fromkeys(data["specimen"].tolist()))
        if len(names) == 1 and not settings.scatter:
            raise InputError(
                f"dataset '{data.name}' holds one crack, which cannot show the scatter; give that "
                "of earlier designs, as in scatter: {log_rate_sd: 0.346}"
            )
        if data.type == "crack_growth":
            curves = tuple(_curve(data, name, settings.reading_noise) for name in names)
            models = models_of_curves(curves, sizes, known_scatter(settings.scatter))
            time_unit, size_unit = data.unit("time"), data.unit("crack_length")
        else:
            cracks = _fitted_cracks(data, settings.critical_size)
            models = models_of_parameters(cracks, sizes, known_scatter(settings.scatter))
            time_unit = data.unit("rate").removeprefix("1/").removeprefix("per ")
    laws = _in_service(settings, models)
    if not laws:
        reasons = "; ".join(dict.fromkeys(models.unfitted.values()))
        raise NoEstimateError(f"no growth model could be fitted: {reasons}")
    return Estimates(
        models,
        laws,
        names,
        curves,
        passages(curves, *sizes) if curves else None,
        _agreed_unit("time_unit", settings.time_unit, time_unit),
        _agreed_unit("size_unit", settings.size_unit, size_unit),
    )


def known_scatter(scatter: Scatter | None) -> CrackScatter | None:
    """The window is inversely proportional to the rate, which turns the correlation's sign."""
    if scatter is None:
        return None
    correlation = -scatter.correlation if scatter.log_growth_sd else 0.0
    return CrackScatter(scatter.log_rate_sd, scatter.log_growth_sd, correlation)


def _name_of(law: CrackLaw) -> str:
    if law.exponent:
        return "power_law"
    return "exponential_two_parameter" if law.has_random_shape else "exponential"


def _curve(data: Dataset, name: str, noise: float) -> Curve:
    rows = np.flatnonzero(data["specimen"] == name)
    times, sizes = data["time"][rows], data["crack_length"][rows]
    return checked_curve(name, times, sizes, noise, lambda reading: data.place(rows[reading]))


def _fitted_cracks(data: Dataset, critical_size: float) -> FittedCracks:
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


def _in_service(settings: Settings, models: Models) -> dict[str, CrackLaw]:
    size = settings.in_service.found_crack_size if settings.in_service else None
    if size is None:
        return models.laws
    updated = Models({}, {}, models.unfitted)
    for name, law in models.laws.items():
        updated.attempt(name, partial(with_found_crack, law, settings.age, size))
    return updated.laws


def _agreed_unit(key: str, stated: str | None, of_data: str) -> str:
    unit = standard_unit(stated or of_data)
    if of_data and unit != standard_unit(of_data):
        raise InputError(
            f"{key} is {unit}, but the dataset is in {of_data}; give every number in {of_data} "
            f"and remove {key}"
        )
    return unit
