"""From a dataset to samples of ln(life), and whether a sample can bound a life at all."""

from dataclasses import dataclass

import numpy as np

from airlife.core.dataset import Dataset
from airlife.core.units import conversion_factor
from airlife.errors import InputError, NoEstimateError, suggest
from airlife.safe_life.blocks import equivalent_cycles
from airlife.safe_life.settings import Settings
from airlife.stats.censored import Sample

INVERTED_FLAG = (
    "the failures all share the largest life while the runouts scatter, so the runout flag looks "
    "inverted: it should mark the specimens that did not break"
)
# Tests stopped at one count may run on a little, by up to this much in ln(life).
_SAME_LIFE = 0.01


@dataclass(frozen=True)
class Lives:
    """`groups` is empty unless there are several. `equivalents` are the lives from load blocks."""

    sample: Sample
    unit: str
    groups: dict[str, Sample]
    equivalents: dict[str, float]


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

    everything = Sample(np.log(data["life"]), data["runout"], data["count"].astype(float))
    labels = data["group"] if "group" in data else np.array([])
    groups = {
        str(label): Sample(*(column[labels == label] for column in vars(everything).values()))
        for label in dict.fromkeys(labels)
    }
    if settings.group is not None:
        if settings.group not in groups:
            remedy = suggest(settings.group, groups)
            raise InputError(f"dataset '{data.name}' has no group '{settings.group}'; {remedy}")
        everything, groups = groups[settings.group], {}
    several = {name: group.merged() for name, group in groups.items() if len(groups) > 1}
    return Lives(everything.merged(), data.unit("life"), several, {})


def looks_inverted(sample: Sample) -> bool:
    failures, runouts = sample.values[~sample.runout], sample.values[sample.runout]
    if not failures.size or len(np.unique(runouts)) < 2:
        return False
    return bool(failures.min() >= runouts.max() and np.ptp(failures) < _SAME_LIFE)


def require_scatter(sample: Sample, known_scatter: float | None, place: str) -> None:
    """Without two distinct failures, any life could be followed by a far shorter one."""
    if known_scatter is not None or sample.distinct_failures > 1:
        return
    found = {0: "no failure", 1: "only one failure"}.get(sample.failed, "failures that all tie")
    hint = f". Also, {INVERTED_FLAG}" if looks_inverted(sample) else ""
    raise NoEstimateError(
        f"{place} has {found}, so its scatter is unknown and no bound exists; "
        f"give known_scatter, the standard deviation of ln(life){hint}"
    )


def _from_blocks(data: Dataset, settings: Settings) -> Lives:
    assert settings.equivalent_cycles is not None
    mean = np.full(len(data), settings.equivalent_cycles.reference_mean)
    if "mean" in data:
        mean = data["mean"] * conversion_factor(data.unit("mean"), data.unit("amplitude"))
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
