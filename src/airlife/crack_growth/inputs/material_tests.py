"""A dataset of growth rates, or of crack curves, as the tests that the laws are fitted to."""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.units import conversion_factor
from airlife.crack_growth.inputs import yield_strength_of
from airlife.crack_growth.inputs.geometry import shape_of
from airlife.crack_growth.inputs.units import intensity_scale, rate_scale, scales_of
from airlife.crack_growth.model import reduction
from airlife.crack_growth.model.evidence import Spans, Tests
from airlife.crack_growth.model.rates import Rates, ratio_groups
from airlife.crack_growth.model.shapes import Shape
from airlife.crack_growth.settings import Cycle, Settings
from airlife.errors import InputError, suggest
from airlife.stats.arrays import Floats

# No crack grows by more than this in a cycle of a test, in metres.
_FASTEST = 0.01


def tests_of(settings: Settings, datasets: Mapping[str, Dataset]) -> Tests:
    """The material's tests, in the model's units."""
    data = datasets[settings.material.data or ""]
    if data.type != "growth_rates":
        return _from_curves(settings, data, datasets)
    if settings.material.describes_curves:
        raise InputError(
            f"material: '{data.name}' holds rates, which need no reduction; remove specimen, "
            "loading, specimen_loadings and reduction"
        )
    return _from_rates(settings, data)


def _from_rates(settings: Settings, data: Dataset) -> Tests:
    material = settings.material
    delta = data["delta_k"] * _scale(data, "delta_k", settings.intensity_unit, intensity_scale)
    rate = data["rate"] * _scale(data, "rate", material.rate_unit, rate_scale)
    ratio = data["stress_ratio"] if "stress_ratio" in data else np.zeros(len(data))
    if (odd := ~(np.isfinite(ratio) & (ratio < 1))).any():
        raise InputError(f"{data.place(int(np.argmax(odd)))}: the stress ratio should be below 1")
    if rate.max() > _FASTEST:
        raise InputError(
            f"{data.place(int(np.argmax(rate)))}: a rate of {1000 * rate.max():.3g} mm a cycle is "
            "no fatigue; check the unit of the rates"
        )
    if (ratio < 0).any() and not material.negative_ratio_range:
        raise InputError(
            f"'{data.name}' has negative stress ratios; say whether ΔK there is Kmax − Kmin or "
            "Kmax alone, with material.negative_ratio_range: full or tensile"
        )
    is_tensile = material.negative_ratio_range == "tensile"
    k_max = delta / (1 - (np.maximum(ratio, 0) if is_tensile else ratio))
    labels = data["specimen"].astype(str) if "specimen" in data else np.zeros(len(data), str)
    specimens, series = np.unique(labels, return_inverse=True)
    names = tuple(specimens.tolist())
    if len(specimens) == 1:
        series = ratio_groups(ratio)
        names = tuple(f"R = {ratio[series == each].mean():.2g}" for each in np.unique(series))
    spans = Spans.around(Rates(k_max, ratio * k_max, rate, series))
    points = Rates(spans.k_max, spans.k_min, spans.rate, spans.series)
    return Tests(points, spans, False, names, "ratio" if len(specimens) == 1 else "specimen")


def _scale(
    data: Dataset, column: str, stated: str | None, scale: Callable[[str, str], float]
) -> float:
    """The factor into the model's units: by the dataset's own unit, or else by the study's."""
    if stated and not data.unit(column):
        return scale(stated, "material")
    try:
        return scale(data.unit(column), column)
    except InputError:
        raise InputError(
            f"dataset '{data.name}': the unit of {column} is not clear; state it in the header "
            "or on the dataset, as in units: {delta_k: MPa√m, rate: m/cycle}"
        ) from None


def _from_curves(settings: Settings, data: Dataset, datasets: Mapping[str, Dataset]) -> Tests:
    material = settings.material
    if material.specimen is None:
        raise InputError(
            f"material: '{data.name}' holds crack curves; give their specimen and loading, so "
            "that they can be reduced to rates"
        )
    scales, place = scales_of(settings.units, None, None), f"dataset '{data.name}'"
    shape = shape_of(material.specimen, datasets, scales, "material.specimen")
    lengths = data["crack_length"] * conversion_factor(
        data.unit("crack_length") or scales.length_unit, "m", place
    )
    cycles = data["time"] * conversion_factor(data.unit("time") or "cycles", "cycles", place)
    usable = (lengths >= shape.shortest) & (lengths <= shape.longest)
    if usable.mean() < 0.5:
        raise InputError(
            f"{data.place(int(np.argmin(usable)))}: the crack does not fit material.specimen, "
            f"whose size is {shape.SIZE}; check both"
        )
    usable[usable] = shape.covers(lengths[usable][None])
    labels, own = data["specimen"].astype(str), material.specimen_loadings or {}
    for label in own.keys() - set(labels):
        known = dict.fromkeys(labels.tolist())
        raise InputError(
            f"material.specimen_loadings: no specimen '{label}'; {suggest(label, known)}"
        )
    names: list[str] = []
    points: list[tuple[Any, ...]] = []
    spans: list[tuple[Any, ...]] = []
    for label in np.unique(labels).tolist():
        if (cycle := own.get(label, material.loading)) is None:
            raise InputError(f"material.loading: give the cycle that specimen '{label}' had")
        load = _load(settings, cycle)
        rows = np.flatnonzero((labels == label) & usable)
        if strength := yield_strength_of(settings):
            usable[rows] = reduction.is_elastic(shape, lengths[rows], load, strength)
            rows = rows[usable[rows]]
        # Readings at one time, as of the two tips of a crack, are averaged.
        times, moment = np.unique(cycles[rows], return_inverse=True)
        sizes = np.bincount(moment, lengths[rows]) / np.bincount(moment)
        reduced = _reduced(shape, load, cycle, times, sizes, material.reduction == "seven_point")
        if len(reduced[0][0]) and len(reduced[1][0]):
            for rows_of, columns in zip((points, spans), reduced, strict=True):
                rows_of.append((*columns[:3], np.full(len(columns[0]), len(names)), *columns[3:]))
            names.append(label)
        else:
            usable[rows] = False
    if not names:
        raise InputError(
            f"{place}: no specimen has enough valid readings of a growing crack; check "
            "material.specimen, material.loading and material.reduction"
        )
    return Tests(
        Rates(*map(np.concatenate, zip(*points, strict=True))),
        Spans(*map(np.concatenate, zip(*spans, strict=True))),
        True,
        tuple(names),
        "specimen",
        int(np.sum(~usable)),
    )


def _load(settings: Settings, cycle: Cycle) -> float:
    scale = scales_of(settings.units, cycle.load_unit, None).load
    return (cycle.max_stress or cycle.max_load or 0) * scale


def _reduced(
    shape: Shape, load: float, cycle: Cycle, cycles: Floats, lengths: Floats, seven_point: bool
) -> tuple[tuple[Floats, ...], tuple[Floats, ...]]:
    """The columns of one specimen's points and of its spans, without that of the series."""

    def columns(sizes: Floats, rates: Floats) -> tuple[Floats, Floats, Floats]:
        k_max = load * shape.intensity(sizes[None])[0]
        return k_max, k_max * (cycle.stress_ratio or 0), rates

    secants = columns(*reduction.secant_rates(cycles, lengths))
    ends = load * shape.intensity(reduction.advancing(cycles, lengths)[1][None])[0]
    points = columns(*reduction.seven_point_rates(cycles, lengths)) if seven_point else secants
    return points, (*secants, ends[:-1], ends[1:])
