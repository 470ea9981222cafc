"""Read what every dataset and study gave, failures included."""

import platform
from collections.abc import Sequence
from dataclasses import dataclass, replace
from importlib.metadata import version
from pathlib import Path

import pyarrow as pa

from airlife import __version__
from airlife.content.blocks import Block, Section
from airlife.content.numbers import number
from airlife.core.dataset import Dataset
from airlife.core.findings import Finding, findings_from
from airlife.core.verdicts import Verdict, check_findings, judge
from airlife.core.warnings import NamedWarning, in_order, settled
from airlife.errors import AirlifeError
from airlife.ingest.section import describe_reading, reading_warnings
from airlife.storage import layout, store
from airlife.storage.manifest import Manifest
from airlife.storage.warnings import all_warnings_table, warnings_from


@dataclass(frozen=True)
class StudyResult:
    section: Section
    findings: tuple[Finding, ...]
    verdicts: list[Verdict]
    warnings: list[NamedWarning]


@dataclass(frozen=True)
class Reading:
    blocks: Sequence[Block]
    warnings: list[NamedWarning]


@dataclass(frozen=True)
class Results:
    """`readings` and `studies` hold only what succeeded; the manifest says why the rest failed."""

    manifest: Manifest
    readings: dict[str, Reading]
    studies: dict[str, StudyResult]

    def warnings_table(self) -> pa.Table:
        return all_warnings_table(
            {name: reading.warnings for name, reading in self.readings.items()},
            {name: study.warnings for name, study in self.studies.items()},
        )

    def warnings_on(self, study: str) -> list[NamedWarning]:
        """A study's own warnings, and those of its datasets."""
        of_data = [
            replace(warning, text=f"Dataset {dataset}: {warning.text}")
            for dataset in self.manifest["studies"][study]["datasets"]
            for warning in self.readings[dataset].warnings
        ]
        return in_order([*of_data, *self.studies[study].warnings])


def gather(planned: Manifest, folder: Path) -> Results:
    """Complete the `planned` manifest with each answer or failure."""
    manifest = {"format_version": layout.FORMAT_VERSION, **planned}
    manifest["code"] = {"version": __version__, **planned["code"]}
    manifest["dependencies"] = {
        "python": platform.python_version(),
        "snakemake": version("snakemake"),
        **planned["dependencies"],
    }
    results = Results(manifest, {}, {})
    for part, add in (("datasets", _add_dataset), ("studies", _add_study)):
        for name, entry in manifest[part].items():
            try:
                if "failure" not in entry:
                    add(results, name, folder)
            except AirlifeError as error:
                entry["failure"] = str(error)
    return results


def _add_dataset(results: Results, name: str, folder: Path) -> None:
    dataset = Dataset.from_table(store.read_table(folder / layout.DATASETS / f"{name}.parquet"))
    entry = results.manifest["datasets"][name]
    warnings = settled(reading_warnings(dataset), entry["settings"]["accept"])
    results.readings[name] = Reading(describe_reading(dataset), warnings)
    entry |= {"rows": len(dataset), "open_questions": _open_questions(warnings)}


def _open_questions(warnings: Sequence[NamedWarning]) -> list[str]:
    return list(dict.fromkeys(warning.name for warning in warnings if warning.is_open_question))


def _add_study(results: Results, name: str, folder: Path) -> None:
    entry = results.manifest["studies"][name]
    findings = findings_from(store.read_table(folder / name / "findings.parquet"))
    section = store.load(folder / name / "section.parquet", Section)
    warnings = warnings_from(store.read_table(folder / name / "warnings.parquet"))
    shards = (folder / name / f"check_{i}.parquet" for i in range(len(entry["check_trials"])))
    flags, verdicts = [], []
    try:
        verdicts = judge(store.load(shard, tuple) for shard in shards)
    except AirlifeError as error:
        entry["check_failure"] = str(error)
        flags.append(f"The independent check could not run: {error}")
    flags += [
        f"THE INDEPENDENT CHECK DISAGREES. {verdict.tally.claim}: claimed "
        f"{number(verdict.tally.claimed, 3)}, simulated {number(verdict.simulated, 3)}. "
        "Do not rely on this answer."
        for verdict in verdicts
        if verdict.outcome == "disagrees"
    ]
    datasets = results.manifest["datasets"]
    if any(datasets[dataset]["settings"]["simulated"] for dataset in entry["datasets"]):
        flags.append("This answer rests on simulated data, not on measurements.")
    findings += tuple(check_findings(verdicts))
    results.studies[name] = StudyResult(section, findings, verdicts, warnings)
    flags += [
        f"{warning.label}: {warning.text}"
        for warning in results.warnings_on(name)
        if warning.level != "note" and not warning.accepted
    ]
    entry |= {
        "answer": section.answer,
        "flags": flags,
        "open_questions": _open_questions(warnings),
        "check_disagrees": any(verdict.outcome == "disagrees" for verdict in verdicts),
    }
