"""The one description of the report, as plain data that both renderers walk through."""

import json
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from airlife.content.blocks import (
    Alert,
    Block,
    Bullets,
    Paragraph,
    Table,
    numbers_of,
    printable,
    warning_blocks,
)
from airlife.content.numbers import down, given, up
from airlife.core.findings import Finding
from airlife.core.verdicts import CONFIDENCE, Verdict
from airlife.report.gather import Results, StudyResult
from airlife.storage.layout import TABLES
from airlife.storage.manifest import Manifest

Node = dict[str, Any]
_NUMERIC = re.compile(r"[−–<>≤≥≈±+∞\d(\[.-]|$")


def describe_report(results: Results) -> Node:
    manifest = results.manifest
    studies = manifest["studies"]
    anchors = {name: f"study-{index}" for index, name in enumerate(studies, start=1)}
    nodes = [_chapter("Decisions", "decisions")]
    alarming = [name for name in studies if _is_alarming(studies[name], results.studies.get(name))]
    if alarming:
        names = ", ".join(alarming)
        nodes += _nodes([Alert(f"Not fit to sign: {names} failed, or failed a check. See below.")])
    for name, entry in studies.items():
        nodes.append(
            {
                "type": "decision",
                "title": _title(name, entry),
                "anchor": anchors[name] if name in results.studies else "",
                "text": entry.get("answer") or f"No answer: {entry['failure']}",
                "flags": entry.get("flags", []),
                "alarm": name in alarming,
            }
        )
    nodes += _nodes(
        Alert(f"The dataset {name} could not be read: {entry['failure']}")
        for name, entry in manifest["datasets"].items()
        if "failure" in entry
    )
    for name, study in results.studies.items():
        nodes.append(_chapter(_title(name, studies[name]), anchors[name]))
        nodes += _study_nodes(study, studies[name], manifest)
        warnings = list(warning_blocks(results.warnings_on(name)))
        nodes += _part("Warnings", warnings or [Paragraph("None.")])
    nodes += [_chapter("How the data were read", "data")] if results.readings else []
    for name, reading in results.readings.items():
        blocks = [*reading.blocks, *warning_blocks(reading.warnings)]
        nodes += _part(name, [Paragraph(_credit(name, manifest)), *blocks])
    nodes += [_chapter("Provenance", "provenance"), *_provenance(manifest)]
    return _printable(
        {
            "title": manifest["settings"]["title"],
            "subtitle": f"airlife {manifest['code']['version']}",
            "nodes": nodes,
        }
    )


def _title(name: str, entry: Manifest) -> str:
    title = entry.get("settings", {}).get("title")
    return f"{title} ({name})" if title else name


def _is_alarming(entry: Manifest, study: StudyResult | None) -> bool:
    if study is None or "check_failure" in entry:
        return True
    return any(verdict.outcome == "disagrees" for verdict in study.verdicts)


def _credit(dataset: str, manifest: Manifest) -> str:
    settings = manifest["datasets"][dataset]["settings"]
    mark = " (SIMULATED, not measured)" if settings["simulated"] else ""
    return f"Dataset {dataset}{mark}. Source: {settings['source'].rstrip('.') or 'not stated'}."


def _study_nodes(study: StudyResult, entry: Manifest, manifest: Manifest) -> Iterator[Node]:
    section = study.section
    credits = [Paragraph(_credit(dataset, manifest)) for dataset in entry["datasets"]]
    yield from _part("Question", [Paragraph(section.question)])
    yield from _part("Data", [*credits, *section.data])
    yield from _part("Assumptions", [Bullets(section.assumptions)] if section.assumptions else [])
    yield from _part("Method", [Bullets(section.method)] if section.method else [])
    yield from _part("Comparison", section.comparison)
    yield from _part("Result", [Paragraph(section.answer), *section.result])
    yield from _part("Independent check", list(_check_blocks(study.verdicts, entry)))
    yield from _part("Numerical error", [_error_block(study.findings)])


def _check_blocks(verdicts: Sequence[Verdict], entry: Manifest) -> Iterator[Block]:
    if "check_failure" in entry:
        yield Alert(f"The check could not run: {entry['check_failure']}")
    elif not verdicts:
        yield Paragraph("None was run: the study claims no risk, or the check is turned off.")
    if not verdicts:
        return
    yield Table(
        "Each claimed risk, repeated by plain simulation",
        ("Claim", "Claimed", "Simulated", f"{CONFIDENCE:.1%} interval", "Failures", "Verdict"),
        [_check_row(verdict) for verdict in verdicts],
    )
    for verdict in verdicts:
        if unanswered := verdict.tally.unanswered:
            yield Paragraph(
                f"{verdict.tally.claim}: a further {unanswered:,} simulated programmes gave no "
                "answer, and are not counted."
            )
        if verdict.outcome == "disagrees":
            yield Alert(f"The simulation contradicts this claim: {verdict.tally.claim}.")
        elif verdict.outcome == "too few trials":
            needed = verdict.trials_needed
            remedy = (
                f"About {up(needed, 1)} would tell (key check.trials)." if needed < 1e10 else ""
            )
            yield Paragraph(
                f"{verdict.tally.claim}: the trials are too few to confirm this claim; they show "
                f"only that the risk is below {up(verdict.high, 2)}. {remedy}".rstrip()
            )


def _check_row(verdict: Verdict) -> tuple[str, ...]:
    tally = verdict.tally
    claimed = ("≤ " if tally.relation == "at_most" else "") + up(tally.claimed)
    if tally.allowance:
        claimed += f" ± {given(100 * tally.allowance)}%"
    return (
        tally.claim,
        claimed,
        up(verdict.simulated),
        f"{down(verdict.low, 3)} to {up(verdict.high)}",
        f"{tally.failures:,} of {tally.trials:,}",
        verdict.outcome.upper() if verdict.outcome == "disagrees" else verdict.outcome,
    )


def _error_block(findings: Sequence[Finding]) -> Block:
    """The study's own answers or, if those are exact, the largest error in each quantity."""
    inexact = [f for f in findings if f.error is not None and f.quantity != "simulated_risk"]
    if not inexact:
        return Paragraph("No finding carries an error of quadrature or simulation.")
    by_size = sorted(inexact, key=lambda finding: finding.error or 0.0)
    shown = [f for f in inexact if not f.case] or list({f.quantity: f for f in by_size}.values())
    return Table(
        "The error of the computation, not the uncertainty that the data leave. "
        "findings.csv gives it for every finding.",
        ("Quantity", "Error", "Unit", "Relative error"),
        [
            (
                f"{f.quantity} ({f.case})" if f.case else f.quantity,
                up(f.error, 1),
                f.unit,
                up(abs((f.error or 0.0) / f.value) if f.value else None, 1),
            )
            for f in shown
        ],
    )


def _provenance(manifest: Manifest) -> Iterator[Node]:
    hashes = [(manifest["config"]["name"], manifest["config"]["sha256"])]
    for entry in manifest["datasets"].values():
        hashes += entry.get("inputs", {}).items()
    hashes.append((f"airlife {manifest['code']['version']}, source", manifest["code"]["sha256"]))
    versions = ", ".join(f"{name} {version}" for name, version in manifest["dependencies"].items())
    yield from _nodes(
        [
            Paragraph(
                "The folder of this report holds copies of its inputs, every finding at full "
                "precision (findings.csv), and a manifest of hashes. The command 'airlife verify' "
                "checks the folder and recomputes it. Lives, inspection times and allowables are "
                "rounded down here, and risks up."
            ),
            Table("Inputs", ("File", "SHA-256"), list(dict.fromkeys(hashes))),
            Paragraph(f"Seed {manifest['settings']['seed']}. Computed with {versions}."),
        ]
    )
    settings = [
        (name, "; ".join(_settings_in_force(entry["settings"])))
        for name, entry in manifest["studies"].items()
        if "settings" in entry
    ]
    yield from _nodes([Table("Settings, defaults included", ("Study", "Settings"), settings)])


def _settings_in_force(settings: Manifest, prefix: str = "") -> Iterator[str]:
    for key, value in settings.items():
        if isinstance(value, dict):
            yield from _settings_in_force(value, f"{prefix}{key}.")
        elif value not in (None, []) and prefix + key != "title":
            shown = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
            yield f"{prefix}{key}: {shown}"


def _chapter(text: str, anchor: str) -> Node:
    return {"type": "chapter", "text": text, "anchor": anchor}


def _part(text: str, blocks: Sequence[Block]) -> list[Node]:
    return [{"type": "part", "text": text}, *_nodes(blocks)] if blocks else []


def _nodes(blocks: Iterable[Block]) -> Iterator[Node]:
    for block in blocks:
        node = {"type": type(block).__name__.lower(), **vars(block)}
        if node.pop("numbers", None):
            files = ", ".join(f"{TABLES}/{each.name}.parquet" for each in numbers_of(block))
            node["caption"] = f"{node['caption'].rstrip('.')}. [{files}]"
        if isinstance(block, Table):
            node["numeric"] = [
                all(_NUMERIC.match(row[i]) and len(row[i]) < 30 for row in block.rows)
                for i in range(len(block.header))
            ]
        yield node


def _printable(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: item if key == "svg" else _printable(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(item) for item in value]
    return printable(value) if isinstance(value, str) else value
