"""Read a dataset's raw files: open each, read its tables, check that they agree, and join them."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.core.dataset import Dataset, RawFile
from airlife.errors import InputError
from airlife.ingest import agreement, limits
from airlife.ingest.file_names import check_named_files, keys_for, short_labels
from airlife.ingest.formats.grid import check_size
from airlife.ingest.part import Part, PartReader
from airlife.ingest.runouts import check_for_unmarked_runouts
from airlife.ingest.settings import DatasetSettings
from airlife.ingest.sources import open_file
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.warning_names import Warnings

_DTYPES = {"count": np.int64, "runout": bool, "flag": bool, "label": object, "date": object}


def read_dataset(
    name: str, settings: DatasetSettings, type_: DatasetType, files: Sequence[RawFile]
) -> Dataset:
    """Raises InputError, with a line for each bad row of each file, rather than guess."""
    limits.check_files(f"dataset {name}", [len(file.content) for file in files])
    check_named_files(name, settings, [file.name for file in files])
    if not settings.allow_identical_files:
        agreement.refuse_identical_files(files)
    reader = PartReader(settings, type_)
    parts = _read_parts(name, reader, files)
    reader.usage.check(name, settings)
    if not any(part.record.rows for part in parts):
        raise InputError(f"dataset {name}: no row is left; loosen 'select' or 'exclude'")

    agreement.check_given_units(parts, settings)
    agreement.check_hinted_units(parts, settings)
    agreement.doubt_differing_constants(parts)
    agreement.doubt_differing_titles(parts, type_)
    measures = agreement.common_measures(parts, settings)
    if not settings.allow_identical_files:
        agreement.refuse_repeated_data(parts, type_)
    agreement.tell_specimens_apart(parts, settings)
    _check_runouts(name, parts, type_)

    columns = _origins(parts)
    for column in type_.columns:
        if column.default is not None or any(column.name in part.columns for part in parts):
            columns[column.name] = np.concatenate([_values(part, column) for part in parts])
    units = {column: unit for column, unit in reader.units.items() if unit}
    reading = {"tables": [part.record.to_json() for part in parts]}
    dataset = Dataset(name, type_.name, columns, units, reading, measures)
    agreement.refuse_repeated_labels(dataset, type_)
    return dataset


def _read_parts(name: str, reader: PartReader, files: Sequence[RawFile]) -> list[Part]:
    parts: list[Part] = []
    problems: list[str] = []
    rows = 0
    for file, label in zip(files, short_labels([file.name for file in files]), strict=True):
        keys = keys_for(file.name, reader.settings)
        try:
            sources = open_file(file, reader.type, keys)
        except InputError as error:
            problems.append(str(error))
            continue
        for source in sources:
            sheet = source.grid.sheet
            own = label if len(sources) == 1 else sheet if len(files) == 1 else f"{label}/{sheet}"
            try:
                parts.append(reader.read(source, keys, own, len(files) == len(sources) == 1))
                rows += parts[-1].record.rows
            except InputError as error:
                problems.append(str(error))
            check_size(f"dataset {name}", rows)
    if problems:
        raise InputError("\n".join(problems))
    return parts


def _check_runouts(name: str, parts: Sequence[Part], type_: DatasetType) -> None:
    """Tests may stop at one life in each file, or at one life across files of a row each."""
    life = type_.censored
    if not (life and life.holds == "life"):
        return
    unmarked = [part for part in parts if not part.has_status and life.name in part.columns]
    groups = [(part.record.place, [part]) for part in unmarked]
    if len(unmarked) > 1:
        groups.append((f"dataset {name}", unmarked))
    for place, members in groups:
        lives = np.concatenate([part.columns[life.name] for part in members])
        counts = [part.columns.get("count", np.ones(part.record.rows)) for part in members]
        # Cracks that are found at one inspection share its age.
        clear = [
            part.columns.get("last_clear", np.full(part.record.rows, np.nan)) for part in members
        ]
        lives[np.isfinite(np.concatenate(clear))] = np.nan
        abbreviated = any(life.name in part.abbreviated for part in members)
        warning = Warnings.unmarked_runouts(
            check_for_unmarked_runouts(place, lives, np.concatenate(counts), abbreviated)
        )
        if warning.text and not any(warning in part.record.warnings for part in members):
            members[0].record.warnings.append(warning)


def _origins(parts: Sequence[Part]) -> dict[str, NDArray[Any]]:
    def repeated(texts: list[str]) -> NDArray[Any]:
        return np.repeat(np.array(texts, dtype=object), [part.record.rows for part in parts])

    columns = {"file": repeated([part.record.file for part in parts])}
    if any(part.record.sheet for part in parts):
        columns["sheet"] = repeated([part.record.sheet for part in parts])
    return columns | {"row": np.concatenate([part.numbers for part in parts])}


def _values(part: Part, column: Column) -> NDArray[Any]:
    dtype = _DTYPES.get(column.holds, float)
    if column.name in part.columns:
        values = part.columns[column.name]
        if column.holds == "count" and column.blanks:
            return values  # a whole number has no NaN
        return values.astype(dtype, copy=False)
    filler: Any = column.default
    if filler is None and (column.blanks or not part.record.rows):
        empty = np.nan if column.empty is None else column.empty
        filler = "" if dtype is object else empty if column.is_measurement else 0
    if filler is None:
        raise InputError(
            f"{part.record.place}: has no {column.name}, though another file has; give it under "
            f"'per_file' and 'constants', or set 'columns: {{{column.name}: null}}'"
        )
    return np.full(part.record.rows, filler, dtype=dtype)
