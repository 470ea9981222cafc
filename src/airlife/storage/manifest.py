"""The manifest: what went into a results folder and what came out. See docs/audit.md."""

import json
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any

from airlife.errors import InputError
from airlife.storage import layout
from airlife.storage.files import sha256_of_file
from airlife.storage.layout import ALL_FINDINGS, FORMAT_VERSION, MANIFEST, is_inside
from airlife.storage.stamps import Stamp

Manifest = dict[str, Any]

_PARTS: dict[str, dict[str, type]] = {
    "code": {"version": str, "sha256": str},
    "dependencies": {},
    "config": {"name": str, "sha256": str},
    "settings": {},
    "datasets": {},
    "studies": {},
    "files": {ALL_FINDINGS: str},
}
# What each dataset and study records, unless it failed.
_ENTRIES: dict[str, dict[str, type]] = {
    "datasets": {"settings": dict, "inputs": dict},
    "studies": {"settings": dict, "check_trials": list, "answer": str, "flags": list},
}


def read_manifest(results: Path) -> Manifest:
    path = results / MANIFEST
    if not path.is_file():
        raise InputError(f"{path}: not found; name a results folder whose run has finished")
    try:
        manifest = json.loads(path.read_bytes())
    except ValueError:
        manifest = None
    if _has(manifest, {"format_version": int}):
        if (version := manifest["format_version"]) > FORMAT_VERSION:
            raise InputError(f"{path}: format {version} is newer than this airlife; upgrade it")
        if _is_sound(manifest):
            return manifest
    raise InputError(f"{path}: damaged or altered; restore it, or run the project again")


def _has(entry: Any, types: Mapping[str, type]) -> bool:
    return isinstance(entry, dict) and all(isinstance(entry.get(k), types[k]) for k in types)


def _is_sound(manifest: Manifest) -> bool:
    if not all(_has(manifest.get(part), types) for part, types in _PARTS.items()):
        return False
    if not isinstance(attachments := manifest.get("attachments", {}), dict):
        return False
    names = [*manifest["files"], *attachments]
    for part, types in _ENTRIES.items():
        for name, entry in manifest[part].items():
            if not _has(entry, {"failure": str}):
                if not _has(entry, types):
                    return False
                names += [name, *entry.get("inputs", ())]
                for key, among in (("datasets", "datasets"), ("links", "studies")):
                    used = entry.get(key, [])
                    if not isinstance(used, list) or any(
                        str(n) not in manifest[among] for n in used
                    ):
                        return False
    return all(map(is_inside, names))


def altered_files(results: Path, manifest: Manifest) -> Iterator[str]:
    """What is wrong with each file that is not as the manifest records it."""
    expected = [*manifest["files"].items(), *manifest.get("attachments", {}).items()]
    expected.append((layout.CONFIG_COPY, manifest["config"]["sha256"]))
    for dataset, entry in manifest["datasets"].items():
        inputs = {} if "failure" in entry else entry["inputs"]
        expected += [(f"{layout.INPUTS}/{dataset}/{name}", sha) for name, sha in inputs.items()]
    for name, digest in dict.fromkeys(expected):
        if not (results / name).is_file():
            yield f"{name}: missing"
        elif sha256_of_file(results / name) != digest:
            yield f"{name}: its content was changed"
    documents = [layout.REPORT_HTML, layout.REPORT_PDF]
    own = ["findings.parquet", *documents * (manifest["format_version"] > 1)]
    of_studies = [f"{study}/{name}" for study in answered(manifest) for name in own]
    for name in (*documents, layout.ALL_FINDINGS_CSV, *of_studies):
        if name not in manifest["files"]:
            yield f"{MANIFEST}: no longer lists {name}"


def unlisted_files(results: Path, manifest: Manifest) -> list[str]:
    """What lies among the results without being one, apart from airlife's own records."""
    paths = (path.relative_to(results) for path in results.rglob("*") if path.is_file())
    return sorted(
        {
            path.as_posix()
            for path in paths
            if path.parts[0] not in (MANIFEST, layout.LOGS, layout.PREVIOUS, layout.KEPT)
            and not any(part.startswith(".") for part in path.parts)
        }
        - manifest["files"].keys()
    )


def narrowed(manifest: Manifest, study: str) -> Manifest:
    """What bears on one study: itself, the studies that feed it, and the datasets of all those."""
    names = [study]
    for name in names:
        names += [n for n in manifest["studies"][name].get("links", ()) if n not in names]
    studies = {name: manifest["studies"][name] for name in names}
    used = (dataset for entry in studies.values() for dataset in entry.get("datasets", ()))
    return {key: value for key, value in manifest.items() if key not in ("config", "files")} | {
        "settings": {key: value for key, value in manifest["settings"].items() if key != "check"},
        "datasets": {name: manifest["datasets"][name] for name in used},
        "studies": studies,
    }


def list_files(
    results: Path, manifest: Manifest, stamps: Iterable[Stamp], others: Iterable[Path]
) -> dict[str, str]:
    """The hash of each file that a job made with success, and of the report's own.

    The early stages of a study that failed later are no result.
    """
    files = {path.relative_to(results).as_posix(): sha256_of_file(path) for path in others}
    for stamp in stamps:
        files |= {} if stamp.failed else stamp.files
    failed = manifest["studies"].keys() - answered(manifest)
    return {
        name: digest
        for name, digest in sorted(files.items())
        if not (name[0] != "_" and "/" in name and name.partition("/")[0] in failed)
    }


def answered(manifest: Manifest) -> Manifest:
    """The studies that have an answer."""
    return {name: study for name, study in manifest["studies"].items() if "failure" not in study}


def unsettled(manifest: Manifest) -> list[str]:
    """What `--strict` refuses: each open question, and each independent check that disagrees."""
    reasons = []
    for part in ("datasets", "studies"):
        for name, entry in manifest[part].items():
            reasons += [
                f"{part}.{name}: the question {q} is open" for q in entry.get("open_questions", ())
            ]
            if entry.get("check_disagrees"):
                reasons.append(f"{part}.{name}: the independent check disagrees")
    return reasons


def failures(manifest: Manifest) -> list[str]:
    """Why each dataset, study or check that failed did so."""
    entries = (*manifest["datasets"].values(), *manifest["studies"].values())
    return [entry[key] for entry in entries for key in ("failure", "check_failure") if key in entry]
