"""Check a results folder against its manifest, then recompute it from its own inputs."""

import html
import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import IntEnum
from pathlib import Path

import yaml

from airlife.audit.diff import changed_code, pair_findings, read_findings
from airlife.content.blocks import printable
from airlife.errors import InputError
from airlife.report.render import as_csv
from airlife.storage import layout
from airlife.storage.files import sha256_of_file
from airlife.storage.manifest import Manifest, answered, read_manifest
from airlife.storage.store import read_table

TOLERANCE = 1e-6
# Another version may draw other random numbers or nodes, so its results differ by their errors.
ERRORS_ALLOWED = 4.0
_NOT_INHERITED = ("SNAKEMAKE_PROFILE", "AIRLIFE_STRICT")


class Status(IntEnum):
    """The command's exit status; 2 is bad input."""

    AGREES = 0
    DISAGREES = 1
    ALTERED = 3


@dataclass(frozen=True)
class Verification:
    status: Status
    headline: str
    details: list[str] = field(default_factory=list)


def verify(results: Path, tolerance: float = TOLERANCE) -> Verification:
    manifest = read_manifest(results)
    if altered := list(_altered_files(results, manifest)):
        return Verification(Status.ALTERED, "ALTERED: files differ from the manifest.", altered)
    with tempfile.TemporaryDirectory(prefix="airlife-verify-") as scratch:
        recomputed = _recompute(results, manifest, Path(scratch))
        other_versions = list(changed_code(manifest, read_manifest(recomputed)))
        differences = list(_differences(results, recomputed, tolerance, bool(other_versions)))

    under = "other versions" if other_versions else "the same versions"
    within = f"a relative {tolerance:g}"
    if other_versions:
        within += f" plus {ERRORS_ALLOWED:g} times each finding's numerical error"
    else:  # on another processor a search can end elsewhere, within its error
        within += " plus each finding's numerical error"
    if differences:
        headline = f"DISAGREES: recomputed under {under}, the results differ by more than {within}."
        return Verification(Status.DISAGREES, headline, differences + other_versions)
    findings = read_findings(results / layout.ALL_FINDINGS)
    headline = (
        f"AGREES: all {len(manifest['files'])} files match the manifest; "
        f"recomputed under {under}, all {len(findings)} findings agree within {within}."
    )
    unanswered = [
        f"{name} had no answer to verify: {study['failure']}"
        for name, study in manifest["studies"].items()
        if "failure" in study
    ]
    # A wrong answer can be reproduced faithfully.
    doubts = [
        f"{name}: ITS INDEPENDENT CHECK DISAGREES ({case}); do not rely on this answer"
        for (name, quantity, case), finding in findings.items()
        if quantity == "check_disagrees" and finding.value
    ] + [
        f"{name}: its independent check could not run: {study['check_failure']}"
        for name, study in manifest["studies"].items()
        if "check_failure" in study
    ]
    digest = f"SHA-256 of the manifest: {sha256_of_file(results / layout.MANIFEST)}"
    return Verification(Status.AGREES, headline, [*doubts, *unanswered, *other_versions, digest])


def _readable_datasets(manifest: Manifest) -> Manifest:
    return {name: entry for name, entry in manifest["datasets"].items() if "failure" not in entry}


def _altered_files(results: Path, manifest: Manifest) -> Iterator[str]:
    expected = [*manifest["files"].items(), (layout.CONFIG_COPY, manifest["config"]["sha256"])]
    for dataset, entry in _readable_datasets(manifest).items():
        expected += [(f"{layout.INPUTS}/{dataset}/{n}", sha) for n, sha in entry["inputs"].items()]
    for name, digest in dict.fromkeys(expected):
        if not (results / name).is_file():
            yield f"{name}: missing"
        elif sha256_of_file(results / name) != digest:
            yield f"{name}: its content was changed"
    studies = answered(manifest)
    essential = [layout.REPORT_HTML, layout.REPORT_PDF, layout.ALL_FINDINGS_CSV]
    for name in (*essential, *(f"{study}/findings.parquet" for study in studies)):
        if name not in manifest["files"]:
            yield f"{layout.MANIFEST}: no longer lists {name}"


def _recompute(results: Path, manifest: Manifest, scratch: Path) -> Path:
    """From the resolved settings, so that a default changed since then has no effect."""
    datasets = {}
    for name, entry in _readable_datasets(manifest).items():
        copies = {file: f"inputs/{name}/{file}" for file in entry["inputs"]}
        for file, copy in copies.items():
            (scratch / copy).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(results / layout.INPUTS / name / file, scratch / copy)
        datasets[name] = entry["settings"] | {"files": list(copies.values())}
    studies = {
        name: entry["settings"]
        | {"check": {"trials": sum(trials := entry["check_trials"]), "shards": len(trials) or 1}}
        for name, entry in answered(manifest).items()
    }
    if not studies:
        raise InputError(f"{results}: no study has an answer, so there is nothing to verify")
    config = manifest["settings"] | {"datasets": datasets, "studies": studies}
    (scratch / layout.CONFIG).parent.mkdir()
    # Quoting every string keeps a label such as "1e5" from turning into a number.
    text = yaml.safe_dump(config, sort_keys=False, default_style='"')
    (scratch / layout.CONFIG).write_text(text, encoding="utf-8")

    # A profile in the environment could send the jobs to nodes that cannot see this folder.
    environment = {key: value for key, value in os.environ.items() if key not in _NOT_INHERITED}
    run = subprocess.run(
        [sys.executable, "-P", "-m", "airlife", "run"],
        cwd=scratch,
        env=environment,
        capture_output=True,
        errors="replace",
    )
    if not (scratch / layout.RESULTS / layout.MANIFEST).is_file():
        raise InputError(f"the recomputation did not finish:\n{run.stderr[-2000:]}")
    return scratch / layout.RESULTS


def _differences(
    stored: Path, recomputed: Path, tolerance: float, other_versions: bool
) -> Iterator[str]:
    after = read_manifest(recomputed)
    answers = answered(after)
    for name, study in after["studies"].items():
        if name not in answers:
            yield f"{name} cannot be recomputed: {study['failure']}"

    tables = {layout.ALL_FINDINGS: None} | {f"{name}/findings.parquet": name for name in answers}
    moved: dict[str, None] = {}
    for file, study in tables.items():
        old, new = (read_findings(folder / file, study) for folder in (stored, recomputed))
        for change in pair_findings(old, new):
            added_since = other_versions and change.old is None
            if not added_since and change.exceeds(
                tolerance, ERRORS_ALLOWED if other_versions else 1.0
            ):
                moved[str(change)] = None
    yield from moved

    if not other_versions and not moved:
        report = html.unescape((stored / layout.REPORT_HTML).read_text("utf-8", "replace"))
        recorded = answered(read_manifest(stored))
        for name, study in answers.items():
            if recorded[name]["answer"] != study["answer"]:
                yield f"{layout.MANIFEST}: lacks the answer of {name}: {study['answer']}"
            if printable(study["answer"]) not in report:
                yield f"{layout.REPORT_HTML}: lacks the answer of {name}: {study['answer']}"
        exported = as_csv(read_table(stored / layout.ALL_FINDINGS))
        if (stored / layout.ALL_FINDINGS_CSV).read_bytes() != exported:
            yield f"{layout.ALL_FINDINGS_CSV}: is not the table in {layout.ALL_FINDINGS}"
