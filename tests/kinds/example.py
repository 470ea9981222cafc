"""What a kind gives the common suite, as `EXAMPLES` in `tests/<kind>/examples.py`."""

import copy
import csv
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from airlife.kinds import dataset_types
from tests.support import ROOT, run_study


@dataclass(frozen=True)
class Data:
    """A dataset under its type's own column names. `keys` are further keys of its config."""

    type: str
    columns: dict[str, list]
    units: dict[str, str]
    keys: dict = field(default_factory=dict)

    @classmethod
    def shipped(cls, type_, file, units, rows=slice(None), **headers):
        """From a file in `data/`. `headers` gives the file's header for each column."""
        with (ROOT / "data" / file).open(encoding="utf-8") as stream:
            table = list(csv.DictReader(stream))[rows]
        columns = {}
        for name, header in headers.items():
            convert = float if dataset_types()[type_].column(name).is_measurement else str
            columns[name] = [convert(row[header]) for row in table]
        return cls(type_, columns, units)

    def measurements(self):
        return [n for n in self.columns if dataset_types()[self.type].column(n).is_measurement]


@dataclass(frozen=True, kw_only=True)
class Example:
    """One quick study. A path is dotted: `growth.initial_size`, or `DATASET.COLUMN`.

    answer        The findings, as (quantity, case), that the user acts on.
    unit_factors  What each path is multiplied by in a change of unit.
    new_units     The new unit under each path: a key of the settings, or a dataset's column.
    plant         Takes the outcome, and returns it with a wrong answer.
    trials        Enough for the check to agree with the right answer, and to refute the wrong.
    explained_by  Warnings that tell the reader why the answer is sensitive.
    exceptions    The checks of the suite that cannot apply, each with the reason.
    """

    name: str
    settings: dict
    datasets: dict[str, Data] = field(default_factory=dict)
    answer: tuple[tuple[str, str], ...]
    unit_factors: Mapping[str, float]
    new_units: Mapping[str, str]
    plant: Callable | None = None
    trials: int = 0
    explained_by: tuple[str, ...] = ()
    exceptions: Mapping[str, str] = field(default_factory=dict)

    def run(self, folder):
        folder.mkdir(parents=True, exist_ok=True)
        datasets = {}
        for name, data in self.datasets.items():
            with (folder / f"{name}.csv").open("w", encoding="utf-8", newline="") as stream:
                rows = zip(*data.columns.values(), strict=True)
                csv.writer(stream).writerows([data.columns, *rows])
            keys = {"type": data.type, "files": f"{name}.csv", "units": data.units, "decimal": "."}
            datasets[name] = keys | data.keys
        return run_study(folder, self.settings, **datasets)

    def inputs(self):
        """The path of every measured column, and of every setting that is written as a float."""
        columns = [f"{name}.{c}" for name, d in self.datasets.items() for c in d.measurements()]
        return [*columns, *_float_paths(self.settings)]

    def changed(self, changes):
        """A copy in which each path's numbers have passed through its function."""
        other = copy.deepcopy(self)
        for path, change in changes.items():
            holder, key = other._holder(path, "columns")
            holder[key] = _mapped(change, holder[key])
        return other

    def in_other_units(self):
        other = self.changed({p: lambda x, f=f: x * f for p, f in self.unit_factors.items()})
        for path, unit in self.new_units.items():
            holder, key = other._holder(path, "units")
            holder[key] = unit
        return other

    def shuffled(self):
        rng, datasets = np.random.default_rng(1), {}
        for name, data in self.datasets.items():
            order = rng.permutation(len(next(iter(data.columns.values()))))
            columns = {key: [cells[i] for i in order] for key, cells in data.columns.items()}
            datasets[name] = replace(data, columns=columns)
        return replace(self, datasets=datasets)

    def _holder(self, path, part):
        *parents, key = path.split(".")
        if len(parents) == 1 and parents[0] in self.datasets:
            return getattr(self.datasets[parents[0]], part), key
        holder = self.settings
        for parent in parents:
            holder = holder[int(parent) if isinstance(holder, list) else parent]
        return holder, int(key) if isinstance(holder, list) else key


def _mapped(change, value):
    if isinstance(value, list):
        return [_mapped(change, item) for item in value]
    return None if value is None else float(change(value))


def _float_paths(value, path=""):
    if isinstance(value, float) or (isinstance(value, list) and {*map(type, value)} == {float}):
        yield path
    elif isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _float_paths(item, f"{path}.{key}".lstrip("."))
