"""One worked example, cut out of the examples' config with its comments."""

from collections.abc import Collection
from pathlib import Path

import yaml

from airlife.config.project import Project, load_project
from airlife.errors import InputError, suggest
from airlife.kinds import KINDS
from airlife.storage import layout


def one_example(kind: str) -> tuple[str, dict[Path, Path]]:
    """The config of the first study of this kind, and the source of each file that it needs."""
    if kind not in KINDS:
        raise InputError(f"--example: unknown kind '{kind}'; {suggest(kind, KINDS)}")
    root = layout.bundled("config").parent
    project = load_project(root)
    first = next((name for name, study in project.studies.items() if study.kind == kind), None)
    if first is None:
        raise InputError(f"--example: this installation has no example of {kind}; reinstall it")
    studies = _with_sources(project, first)
    datasets = {name for study in studies for name in project.datasets_of(study)}
    config = _keeping(project.config_text.decode(), {"datasets": datasets, "studies": studies})
    heading = (
        "# A worked example. README.md in this folder lists the keys.\n"
        f"title: airlife example of {kind.replace('_', ' ')}\n"
    )
    names = sorted(name for dataset in datasets for name in project.files[dataset])
    return heading + config, {Path(name): root / name for name in names}


def _with_sources(project: Project, study: str) -> set[str]:
    return {study}.union(*(_with_sources(project, link) for link in project.links_of(study)))


def _keeping(text: str, wanted: dict[str, Collection[str]]) -> str:
    """The config without its title, and with only the `wanted` entries under those keys."""
    lines, root = text.splitlines(), yaml.compose(text, yaml.SafeLoader)
    assert isinstance(root, yaml.MappingNode)
    sections = {key.value: value for key, value in root.value}
    kept = []
    for key, rows in _entries(root, lines, len(lines)).items():
        if key not in wanted:
            kept += [lines[row] for row in rows if key != "title"]
        elif wanted[key]:
            kept += ["", f"{key}:"]
            for name, own in _entries(sections[key], lines, rows.stop).items():
                kept += [lines[row] for row in own if name in wanted[key] and lines[row].strip()]
    return "\n".join(kept).replace("\n\n\n", "\n\n").strip("\n") + "\n"


def _entries(mapping: yaml.MappingNode, lines: list[str], end: int) -> dict[str, range]:
    """The lines of each key, with the comment that stands right above it."""
    starts = []
    for key, _ in mapping.value:
        start, comment = key.start_mark.line, " " * key.start_mark.column + "#"
        while start and lines[start - 1].startswith(comment):
            start -= 1
        starts.append(start)
    spans = map(range, starts, [*starts[1:], end])
    return {key.value: span for (key, _), span in zip(mapping.value, spans, strict=True)}
