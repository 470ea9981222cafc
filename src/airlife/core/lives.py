"""Samples of ln(life) with their inspections and entries, from a dataset or a caller's arrays."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from airlife.core.arguments import finite, positive, require
from airlife.core.dataset import Dataset
from airlife.errors import InputError, suggest
from airlife.stats.arrays import Flags, Floats
from airlife.stats.censored import Sample
from airlife.stats.modes import Modes, compare_modes, of_mode

# The mode of a failure whose cell is blank.
UNSTATED = "unstated"


def sample_of(data: Dataset) -> Sample:
    """The dataset's sample of ln(life), row for row, in the unit of its column `life`."""
    records = (data.columns.get(column) for column in ("last_clear", "entry"))
    return Sample.of_ages(data["life"], data["runout"], data["count"], *records)


def groups_of(data: Dataset, sample: Sample, failure_mode: str | None = None) -> dict[str, Sample]:
    """The rows of `sample_of(data)` under each label of the column `group`, if there is one.

    With a mode named, which `lives_of` has accepted, the failures of other modes are runouts.
    """
    rows = {
        str(name): data["group"] == name for name in dict.fromkeys(data.columns.get("group", ()))
    }
    if failure_mode is None:
        return {name: sample.rows(own) for name, own in rows.items()}
    named = _mode_labels(data, failure_mode) == failure_mode
    groups = {name: of_mode(sample.rows(own), named[own]) for name, own in rows.items()}
    return {name: group for name, group in groups.items() if group.size}


def lives_of(data: Dataset, group: str | None = None, failure_mode: str | None = None) -> Sample:
    """The merged sample of one group or of all. With a mode named, others' failures are runouts."""
    rows = _rows_of(data, group)
    sample = sample_of(data).rows(rows)
    if failure_mode is None:
        return sample.merged()
    if "failure_mode" not in data:
        raise InputError(
            f"failure_mode is given, but dataset '{data.name}' has no such column; remove the key, "
            "or name the column under the dataset's columns"
        )
    labels = _mode_labels(data, failure_mode)
    if failure_mode not in (seen := set(labels[~data["runout"]].tolist())):
        raise InputError(
            f"no part of dataset '{data.name}' failed by the mode '{failure_mode}'; "
            + suggest(failure_mode, sorted(seen))
        )
    blank = np.flatnonzero(rows & ~data["runout"] & (labels == UNSTATED))
    if blank.size and failure_mode != UNSTATED:
        raise InputError(
            f"{data.place(int(blank[0]))}: the failure has no mode, so it may or may not count as "
            f"'{failure_mode}'; write its mode"
        )
    return of_mode(sample, labels[rows] == failure_mode)


def modes_of(
    data: Dataset, group: str | None, significance: float, known_scatter: float | None
) -> Modes | None:
    """The failure modes of one group or of all, and which differ; None unless there are several."""
    if "failure_mode" not in data:
        return None
    rows = _rows_of(data, group)
    sample, labels = sample_of(data).rows(rows), _mode_labels(data)[rows]
    return compare_modes(sample, labels, significance, known_scatter)


def _rows_of(data: Dataset, group: str | None) -> Flags:
    if group is None:
        return np.ones(len(data), dtype=bool)
    if group not in (names := dict.fromkeys(data.columns.get("group", ()))):
        raise InputError(f"dataset '{data.name}' has no group '{group}'; {suggest(group, names)}")
    return np.asarray(data["group"] == group)


def _mode_labels(data: Dataset, *preferred: str) -> NDArray[np.str_]:
    """Labels that differ only in case or spacing are one mode, under one of their spellings."""

    def key(label: str) -> str:
        return "".join(label.casefold().replace("_", " ").split())

    labels, which = np.unique([x or UNSTATED for x in data["failure_mode"]], return_inverse=True)
    spelling = {key(label): label for label in (*labels.tolist(), *preferred)}
    return np.array([spelling[key(label)] for label in labels.tolist()], dtype=str)[which]


def checked_sample(
    lives: ArrayLike,
    runout: ArrayLike | None,
    count: ArrayLike | None,
    last_clear: ArrayLike | None,
    entry: ArrayLike | None,
) -> Sample:
    """The sample that a public function's arguments give; raises InputError on a bad one."""
    values = positive("lives", lives, flat=True)
    flags, weights = np.zeros(len(values)), np.ones(len(values))
    if runout is not None:
        flags = _one_each("runout", finite("runout", runout, flat=True), values)
        require("runout", flags, (flags == 0) | (flags == 1), "true or false")
    if count is not None:
        weights = _one_each("count", finite("count", count, flat=True), values)
        whole = (weights >= 1) & (weights == np.floor(weights))
        require("count", weights, whole, "a whole number of at least 1")
    clear, start = _earlier("last_clear", last_clear, values), _earlier("entry", entry, values)
    if clear is not None:
        unseen = (flags == 1) & (clear < values)
        require(
            "last_clear", clear, ~unseen, "empty for a runout, whose life is its last clear age"
        )
    return Sample.of_ages(values, flags == 1, weights, clear, start)


def _earlier(name: str, given: ArrayLike | None, lives: Floats) -> Floats | None:
    if given is None:
        return None
    try:
        ages = np.asarray(given, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} should be a list of numbers") from None
    _one_each(name, ages, lives)
    require(name, ages, ~((ages < 0) | (ages > lives)), "from 0 to its life, or empty")
    return ages


def _one_each(name: str, values: Floats, lives: Floats) -> Floats:
    if values.shape != lives.shape:
        raise InputError(
            f"{name} has {values.size} values for {len(lives)} lives; give one for each"
        )
    return values
