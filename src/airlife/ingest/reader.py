"""Read a dataset's raw files: open each, read its tables, check that they agree, and join them."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import pyarrow as pa
from numpy.typing import NDArray

from airlife.core.dataset import Dataset, RawFile
from airlife.errors import InputError
from airlife.ingest import agreement, likeness, limits
from airlife.ingest.counted_cycles import cycle_ends
from airlife.ingest.dates import stray_dates
from airlife.ingest.file_names import check_named_files, keys_for, short_labels, with_names
from airlife.ingest.formats.grid import check_size
from airlife.ingest.part import Part, PartReader
from airlife.ingest.pooling import ask_about_pooling
from airlife.ingest.ranking import doubt_of_type, rank_types
from airlife.ingest.runouts import check_for_unmarked_runouts
from airlife.ingest.settings import DatasetSettings, FileSettings
from airlife.ingest.sources import open_file
from airlife.ingest.spectrum_types import COUNTED_CYCLES
from airlife.ingest.traits import Force, Trait
from airlife.ingest.types import Column, DatasetType
from airlife.ingest.warning_names import Warnings

_FORMAT_KEYS = ("sheet", "header_row", "separator", "decimal", "encoding", "ignore")
_MOST_TABLES = 20
_DTYPES = {"count": np.int64, "runout": bool, "flag": bool, "label": object, "date": object}


def read_dataset(
    name: str,
    settings: DatasetSettings,
    type_: DatasetType,
    files: Sequence[RawFile],
    types: Mapping[str, DatasetType] | None = None,
) -> Dataset:
    """Raises InputError, with a line for each bad row of each file, rather than guess.

    Given all the `types`, a refusal or a doubt of the values first names one that fits better.
    """

    def better_type(is_broken: bool = False) -> str:
        if not (types and files):
            return ""
        keys = keys_for(files[0].name, settings)
        form = FileSettings.model_construct(**{key: getattr(keys, key) for key in _FORMAT_KEYS})
        others = rank_types(files[0], (each for each in types.values() if each != type_), form)
        (own,) = rank_types(files[0], [type_], keys, list(types.values()))
        return doubt_of_type(others, own, is_broken or bool(own.broken))

    try:
        dataset, parts = _read(name, settings, type_, files)
        broken = _broken_trait(dataset, type_, parts)
    except InputError as error:
        if doubt := better_type():
            raise InputError(f"{files[0].name}: {doubt}\n{error}") from None
        raise
    pa.default_memory_pool().release_unused()  # or the cells of a large file stay with the process
    ask_about_pooling(dataset, type_, parts)
    _doubt_dates(dataset, type_, parts)
    is_asked = any(w.name == "unread_column" for w in parts[0].record.warnings)
    doubt = better_type(bool(broken)) if broken or is_asked else ""
    if broken:
        other = f"The file {doubt}." if doubt else "Check the type and the columns."
        warning = Warnings.doubtful_type(
            f"The values do not look like those of type {type_.name}, in which {broken.says}, so "
            f"the answer may mean nothing. {broken.remedy or other}"
        )
        for part in parts:
            part.record.warnings.append(warning)
    elif doubt:
        parts[0].record.notes.append(f"The file {doubt}.")
    return replace(dataset, reading={"tables": [part.record.to_json() for part in parts]})


def _read(
    name: str, settings: DatasetSettings, type_: DatasetType, files: Sequence[RawFile]
) -> tuple[Dataset, list[Part]]:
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
    for derived, filler in (("present_age", "life"), ("signal_bound", "")):
        if any(derived in part.columns for part in parts):
            columns[derived] = np.concatenate([_derived(p, derived, filler) for p in parts])
            units |= {derived: units[filler]} if filler in units else {}
    dataset = Dataset(name, type_.name, columns, units, measures=measures)
    agreement.refuse_repeated_labels(dataset, type_)
    if type_.name == COUNTED_CYCLES.name:
        cycle_ends(dataset)
    agreement.doubt_labels_in_two_tables(parts, type_)
    return dataset, parts


def _derived(part: Part, name: str, filler: str) -> NDArray[Any]:
    """A column that only some tables give. In the others it is the column `filler`, or zero."""
    return part.columns.get(name, part.columns.get(filler, np.zeros(part.record.rows)))


def _broken_trait(dataset: Dataset, type_: DatasetType, parts: Sequence[Part]) -> Trait | None:
    """What the type says of its values and these contradict. Raises InputError if that is grave."""
    shown = [part for part in parts if part.unread][:_MOST_TABLES]
    unread = {each.header: each.cells for part in shown for each in part.unread}
    sample = likeness.Sample(dataset.columns, dataset.units, dataset.measures, unread)
    broken = next(iter(likeness.broken(likeness.verdicts(type_, sample))), None)
    if broken and broken.force == Force.STRICT:
        raise InputError(
            f"{parts[0].record.place}: does not look like type {type_.name}, in which "
            f"{broken.says}; check the type, or list the columns that have no bearing under "
            "'ignore'"
        )
    return broken


def _doubt_dates(dataset: Dataset, type_: DatasetType, parts: Sequence[Part]) -> None:
    """A fleet is read at about one time, and a study flies each aircraft on to the latest date."""
    if "date" not in dataset or not any(column.unique for column in type_.columns):
        return
    if len(stray := stray_dates(dataset["date"])):
        more = f", and {len(stray) - 1:,} more are" if len(stray) > 1 else " is"
        parts[0].record.warnings.append(
            Warnings.doubtful_value(
                f"The date {dataset['date'][stray[0]]} in {dataset.place(stray[0])}{more} far from "
                "the rest. Every aircraft is flown on to the latest date, so a mistyped year "
                "changes which are due; check it."
            )
        )


def _read_parts(name: str, reader: PartReader, files: Sequence[RawFile]) -> list[Part]:
    parts: list[Part] = []
    problems: list[str] = []
    rows = 0
    for file, label in zip(files, short_labels([file.name for file in files]), strict=True):
        keys = keys_for(file.name, reader.settings)
        try:
            sources = open_file(file, reader.type, with_names(keys, label, label))
        except InputError as error:
            problems.append(str(error))
            continue
        for source in sources:
            sheet = source.grid.sheet
            own = label if len(sources) == 1 else sheet if len(files) == 1 else f"{label}/{sheet}"
            try:
                named = with_names(keys, sheet, label)
                parts.append(reader.read(source, named, own, len(files) == len(sources) == 1))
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
