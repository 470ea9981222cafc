"""Set a stored results folder against its recomputation, file by file."""

import html
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from airlife.audit.redraw import can_redraw, redrawing_faults
from airlife.content.blocks import printable
from airlife.core.corrections import Correction
from airlife.ingest.upgrades import CORRECTIONS as READER_CORRECTIONS
from airlife.kinds import corrections_of
from airlife.report.changes import Change, changed_code, pair_findings, read_findings
from airlife.storage import layout
from airlife.storage.manifest import Manifest, answered, narrowed, read_manifest
from airlife.storage.spreadsheet import as_csv
from airlife.storage.store import read_table

# Another version may draw other random numbers or nodes, so its results differ by their errors.
# On another processor only the searches end elsewhere, within their own.
ERRORS_ALLOWED = 4.0
_LAST_DIGITS = 1e-9


@dataclass(frozen=True)
class Comparison:
    """`only_hashed` are the files that differ for a cause that excuses it."""

    other_versions: list[str]
    differences: list[str]
    corrections: list[str]
    only_hashed: list[str]


def compare(stored: Path, recomputed: Path, tolerance: float) -> Comparison:
    before, after = read_manifest(stored), read_manifest(recomputed)
    other_versions = list(changed_code(before, after))
    lost = {n: after["studies"][n]["failure"] for n in answered(before).keys() - answered(after)}
    changes = [
        change for change in _changes(stored, recomputed, after) if change.key[0] not in lost
    ]
    moved = [
        change
        for change in changes
        if not (other_versions and change.old is None)
        and change.exceeds(tolerance, ERRORS_ALLOWED if other_versions else 1.0)
    ]
    differences = [f"{name} cannot be recomputed: {why}" for name, why in sorted(lost.items())]
    differences += dict.fromkeys(map(str, moved))
    affected = {(name, "") for name in lost} | {change.key[:2] for change in moved}
    corrections = list(_corrections(stored, recomputed, affected))

    unequal = _unequal_files(stored, recomputed)
    differing = [name for name in unequal if not _are_alike(stored / name, recomputed / name)]
    if not differences:
        # Another processor may move the last digits of a table, and with it a figure, alone.
        digits_moved = differing != unequal or any(change.exceeds(0) for change in changes)
        if not (other_versions or digits_moved):
            differences = [f"{name}: is not what its inputs give" for name in differing]
        else:
            expected = before if other_versions else after
            differences = list(_inconsistencies(stored, before, expected))
            if can_redraw(before, after):
                differences += redrawing_faults(stored, recomputed)
    compared = {layout.ALL_FINDINGS, layout.ALL_FINDINGS_CSV, layout.MANIFEST}
    compared |= {f"{study}/findings.parquet" for study in answered(after)}
    only_hashed = sorted(set(differing) - compared, key=lambda name: ("report." not in name, name))
    return Comparison(other_versions, differences, corrections, only_hashed)


def _changes(stored: Path, recomputed: Path, after: Manifest) -> Iterator[Change]:
    tables = {layout.ALL_FINDINGS: None} | {f"{n}/findings.parquet": n for n in answered(after)}
    for file, study in tables.items():
        yield from pair_findings(*(read_findings(f / file, study) for f in (stored, recomputed)))


def _unequal_files(stored: Path, recomputed: Path) -> list[str]:
    before, after = read_manifest(stored), read_manifest(recomputed)
    old, new = before.pop("files"), after.pop("files")
    names = [
        name
        for name in (old if before["code"] != after["code"] else old | new)
        if old.get(name) != new.get(name)
    ]
    return [layout.MANIFEST] * (before != after) + names


def _are_alike(first: Path, second: Path) -> bool:
    """Whether two tables differ only in last digits, as between processors."""
    if first.suffix != ".parquet" or layout.INPUTS in first.parts:
        return False
    try:
        old, new = pq.read_table(first), pq.read_table(second)
    except (OSError, pa.ArrowException):
        return False
    if not old.schema.equals(new.schema, check_metadata=True) or len(old) != len(new):
        return False
    return all(map(_are_alike_columns, old.columns, new.columns))


def _are_alike_columns(old: pa.ChunkedArray, new: pa.ChunkedArray) -> bool:
    if pa.types.is_list(old.type) and pc.list_value_length(old).equals(pc.list_value_length(new)):
        return _are_alike_columns(pc.list_flatten(old), pc.list_flatten(new))
    if pa.types.is_floating(old.type):
        return np.allclose(old.to_numpy(), new.to_numpy(), _LAST_DIGITS, 0, equal_nan=True)
    return old.equals(new)


def _inconsistencies(stored: Path, recorded: Manifest, expected: Manifest) -> Iterator[str]:
    """What can still be checked where the bytes are bound to differ."""
    for name, study in answered(expected).items():
        if recorded["studies"][name]["answer"] != study["answer"]:
            yield f"{layout.MANIFEST}: lacks the answer of {name}: {study['answer']}"
    for page in (name for name in recorded["files"] if Path(name).name == layout.REPORT_HTML):
        text = html.unescape((stored / page).read_text("utf-8", "replace"))
        for name, study in answered(expected).items():
            if page in (layout.REPORT_HTML, f"{name}/{layout.REPORT_HTML}") and (
                printable(study["answer"]) not in text
            ):
                yield f"{page}: lacks the answer of {name}: {study['answer']}"
    exported = as_csv(read_table(stored / layout.ALL_FINDINGS))
    if (stored / layout.ALL_FINDINGS_CSV).read_bytes() != exported:
        yield f"{layout.ALL_FINDINGS_CSV}: is not the table in {layout.ALL_FINDINGS}"


def _corrections(stored: Path, recomputed: Path, affected: set[tuple[str, str]]) -> Iterator[str]:
    """The deliberate corrections that bear on these studies' quantities."""
    manifest = read_manifest(stored)
    version = manifest["format_version"]
    found: dict[tuple[str, Correction], None] = {}
    for study, quantity in sorted(affected):
        if "settings" not in manifest["studies"].get(study, {}):
            continue
        settings = manifest["studies"][study]["settings"]
        candidates = [(each, settings) for each in corrections_of(settings["kind"])]
        for dataset, entry in narrowed(manifest, study)["datasets"].items():
            if _is_read_otherwise(stored, recomputed, dataset):
                candidates += [(each, entry["settings"]) for each in READER_CORRECTIONS]
        found |= {(study, c): None for c, keys in candidates if c.explains(quantity, keys, version)}
    for study, correction in found:
        yield f"{study}: CORRECTED since these results ({correction.name}): {correction.why}"


def _is_read_otherwise(stored: Path, recomputed: Path, dataset: str) -> bool:
    name = f"{layout.DATASETS}/{dataset}.parquet"
    if not ((stored / name).is_file() and (recomputed / name).is_file()):
        return True
    old, new = (pq.read_table(folder / name) for folder in (stored, recomputed))
    return old.column_names != new.column_names or not all(
        map(_are_alike_columns, old.columns, new.columns)
    )
