"""A programme's dataset as a spectrum: in the tests' unit of stress, and for one flight or hour."""

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.units import conversion_factor
from airlife.errors import InputError
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.settings import Programme
from airlife.mechanics.spectrum import Exceedances, Spectrum, from_history


def spectrum_of(inputs: Inputs, title: str) -> Spectrum:
    programme = inputs.settings.programmes[title]
    data = inputs.study.datasets[programme.spectrum or ""]
    if inputs.life_unit not in ("cycles", ""):
        raise InputError(
            f"programme '{title}': a spectrum is counted in cycles, and the lives of dataset "
            f"'{inputs.data.name}' are in {inputs.life_unit}; give them in cycles"
        )
    factor = programme.stress_factor * _unit_factor(inputs, programme, data)
    if data.type != "load_history":
        spectrum = _from_exceedances(title, programme, data, factor)
    elif programme.flight_stress is not None or programme.ground_stress is not None:
        raise InputError(
            f"programme '{title}': a history holds its own ground-air-ground cycles; remove "
            "flight_stress and ground_stress"
        )
    else:
        spectrum = from_history(factor * data["stress"], duration(programme))
    if not len(spectrum.count):
        raise InputError(f"dataset '{data.name}' has no cycle, as its stress never changes")
    if inputs.settings.mean_stress == "equivalent_stress" and spectrum.cycles.maximum.max() <= 0:
        raise InputError(
            f"dataset '{data.name}' has no tension, and so no equivalent stress; give tension as "
            "positive, or use 'mean_stress: diagram'"
        )
    return spectrum


def duration(programme: Programme) -> float:
    """What the spectrum stands for, in the unit of its life."""
    return programme.flights or programme.hours or 1.0


def _unit_factor(inputs: Inputs, programme: Programme, data: Dataset) -> float:
    """Loads in a unit of another dimension are turned into stresses by `stress_factor` alone."""
    try:
        return conversion_factor(data.unit("stress"), inputs.stress_unit, f"dataset '{data.name}'")
    except InputError:
        if programme.stress_factor == 1:
            raise
        return 1.0


def _from_exceedances(title: str, programme: Programme, data: Dataset, factor: float) -> Spectrum:
    if programme.flight_stress is None:
        raise InputError(
            f"programme '{title}': exceedances are counted outwards from level flight; give "
            "that stress as flight_stress"
        )
    rows = np.flatnonzero(data["exceedances"] > 0)
    if len(np.unique(data["stress"][rows])) < 2:
        raise InputError(f"dataset '{data.name}' needs two stresses or more that are exceeded")
    if len(rows) < len(data):
        raise InputError(
            f"{data.place(int(np.argmin(data['exceedances'])))}: no logarithmic curve reaches 0 "
            "exceedances; end the table at the highest stress that is to be counted"
        )
    table = Exceedances(
        factor * data["stress"],
        data["exceedances"] / duration(programme),
        factor * programme.flight_stress,
    )
    if (row := table.out_of_order()) is not None:
        raise InputError(
            f"{data.place(row)}: this stress is exceeded more often than one nearer to "
            f"flight_stress, {programme.flight_stress:g}; give cumulative counts, or mend that"
        )
    if programme.ground_stress is None:
        return table.spectrum()
    # The cycle runs from the ground to the peak that is passed once a flight.
    side = 1 if programme.flight_stress >= programme.ground_stress else -1
    reached = table.excursion(side, np.ones(1))[0]
    ends = factor * programme.ground_stress, table.steady + side * reached
    return table.spectrum().with_cycle(*ends, count=1.0)
