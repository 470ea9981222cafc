"""`airlife archive`, and the part of an archive that `--since` compares with."""

import hashlib
import os
from collections.abc import Iterator
from pathlib import Path

from airlife.config.project import load_project
from airlife.errors import InputError
from airlife.report.changes import read_all_findings
from airlife.storage import layout
from airlife.storage.archive import opened, write_archive
from airlife.storage.files import PARTIAL_SUFFIX, sha256_of_file
from airlife.storage.manifest import Manifest, altered_files, failures, read_manifest


def archive(target: Path, config: Path = layout.CONFIG) -> str:
    """Pack the project's results, which must be complete and current. Returns the SHA-256."""
    manifest = read_manifest(layout.RESULTS)
    if failed := failures(manifest):
        raise InputError(f"the results are not complete; mend this, and run again: {failed[0]}")
    if faults := [*altered_files(layout.RESULTS, manifest), *_changed_since(manifest, config)]:
        raise InputError(f"the results are not current ({faults[0]}); run the project again")
    partial = target.with_name(f".{os.getpid()}{PARTIAL_SUFFIX}")
    if not target.parent.is_dir():
        raise InputError(f"{target.parent}: no such folder; make it first")
    try:
        write_archive(layout.RESULTS, partial)
        digest = sha256_of_file(partial)
        if target.exists() and not (target.is_file() and sha256_of_file(target) == digest):
            raise InputError(f"{target} exists, with other content; name a new file")
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)
    return digest


def earlier_result(source: Path) -> dict[str, bytes]:
    """The files to attach to a run, so that its report can say what changed since `source`."""
    with opened(source) as folder:
        read_all_findings(folder)
        names = (layout.MANIFEST, layout.ALL_FINDINGS)
        return {f"{layout.SINCE}/{name}": (folder / name).read_bytes() for name in names}


def _changed_since(manifest: Manifest, config: Path) -> Iterator[str]:
    project = load_project(config=config)
    if hashlib.sha256(project.config_text).hexdigest() != manifest["config"]["sha256"]:
        yield f"{project.config_name} is not the config that made them"
    for dataset, entry in manifest["datasets"].items():
        files = project.files.get(dataset, {})
        if {name: sha256_of_file(path) for name, path in files.items()} != entry["inputs"]:
            yield f"the files of the dataset {dataset} have changed"
