"""From the settings and a dataset to the model's problem and its samples of ln(life)."""

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.lives import chosen_group, groups_of, sample_of
from airlife.core.units import conversion_factor
from airlife.errors import InputError
from airlife.safe_life.model.lives import Lives
from airlife.safe_life.model.load_blocks import equivalent_cycles
from airlife.safe_life.model.problem import Problem, Requirement
from airlife.safe_life.settings import Settings
from airlife.stats.censored import Sample


def problem_of(settings: Settings) -> Problem:
    return Problem(
        requirement=requirement_of(settings),
        distributions=settings.distributions,
        governing=settings.governing,
        flexure=settings.flexure,
        known_scatter=settings.known_scatter,
        bound=settings.bound_used,
        required_life=settings.required_life,
        failure_loss=settings.failure_loss,
        significance=settings.significance,
        always_pool=settings.pooling == "always",
        confidence=settings.confidence,
    )


def requirement_of(settings: Settings) -> Requirement:
    return Requirement(settings.failure_probability, settings.fleet_size, settings.failure_number)


def read_lives(data: Dataset, settings: Settings) -> Lives:
    if (data.type == "load_blocks") != (settings.equivalent_cycles is not None):
        raise InputError(
            f"dataset '{data.name}' is of type {data.type}; "
            "give equivalent_cycles with load_blocks, and only then"
        )
    if settings.group is not None and "group" not in data:
        raise InputError(f"group is given, but dataset '{data.name}' has no such column; remove it")
    if data.type == "load_blocks":
        return _from_blocks(data, settings)

    everything = sample_of(data)
    groups = groups_of(data, everything)
    if settings.group is not None:
        everything, groups = chosen_group(data, groups, settings.group), {}
    several = {name: group.merged() for name, group in groups.items() if len(groups) > 1}
    return Lives(everything.merged(), data.unit("life"), several, {})


def _from_blocks(data: Dataset, settings: Settings) -> Lives:
    assert settings.equivalent_cycles is not None
    mean = np.full(len(data), settings.equivalent_cycles.reference_mean)
    if "mean" in data:
        place = f"dataset '{data.name}', mean and amplitude"
        mean = data["mean"] * conversion_factor(data.unit("mean"), data.unit("amplitude"), place)
    cycles = equivalent_cycles(
        data["cycles"], data["amplitude"], mean, **settings.equivalent_cycles.model_dump()
    )
    last_rows = {str(name): row for row, name in enumerate(data["specimen"])}
    lives = {name: float(cycles[data["specimen"] == name].sum()) for name in last_rows}
    for name, life in lives.items():
        if not 0 < life < np.inf:
            raise InputError(
                f"{data.place(last_rows[name])}: specimen '{name}' comes to {life:g} equivalent "
                "cycles; check that equivalent_cycles is in the unit of its loads"
            )
    runout = data["runout"][list(last_rows.values())]
    sample = Sample(np.log(list(lives.values())), runout, np.ones(len(lives)))
    return Lives(sample.merged(), data.unit("cycles"), {}, lives)
