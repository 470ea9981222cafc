"""Write the reports again from a folder's own tables, where a recomputation's digits differ.

Otherwise a change of one last digit would pass for another processor's, and excuse any report.
"""

from collections.abc import Iterator
from pathlib import Path

import pyarrow as pa

from airlife.report import render
from airlife.report.document import describe_project, describe_study
from airlife.report.gather import Results, gather
from airlife.report.nodes import Node
from airlife.storage import layout
from airlife.storage.manifest import Manifest, narrowed, read_manifest

# What sets the pages; matplotlib brings the fonts.
_TYPESETTING = ("jinja2", "typst", "matplotlib")


def can_redraw(stored: Manifest, recomputed: Manifest) -> bool:
    return stored["code"] == recomputed["code"] and all(
        stored["dependencies"].get(name) == recomputed["dependencies"][name]
        for name in _TYPESETTING
    )


def redrawing_faults(stored: Path, recomputed: Path) -> Iterator[str]:
    """Each report that the `stored` tables do not give, and each verdict that is not reproduced."""
    try:
        own = gather(read_manifest(stored), stored)
    except (OSError, KeyError, TypeError, ValueError, pa.ArrowException):
        yield "the stored tables cannot be read as those of this version"
        return
    if own.manifest != read_manifest(stored):
        yield f"{layout.MANIFEST}: is not what the stored tables give"
    yield from _unlike(describe_project(own), own, stored, "")
    again = gather(read_manifest(recomputed), recomputed)
    for name in sorted(own.studies.keys() & again.studies.keys()):
        part = gather(narrowed(read_manifest(stored), name), stored)
        yield from _unlike(describe_study(part, name), part, stored, f"{name}/")
        if _verdict(own, name) != _verdict(again, name):
            yield f"{name}: its decision, requirement or open questions are not those recomputed"


def _unlike(document: Node, results: Results, stored: Path, folder: str) -> Iterator[str]:
    contents = {
        folder + layout.REPORT_HTML: render.as_html(document),
        folder + layout.REPORT_PDF: render.as_pdf(document, results.fonts),
    }
    for name, content in contents.items():
        if (stored / name).read_bytes() != content:
            yield f"{name}: is not what the stored tables give"


def _verdict(results: Results, name: str) -> object:
    section = results.studies[name].section
    questions = {each.name for each in results.warnings_on(name) if each.is_open_question}
    return section.decision, section.requirement, section.met, questions
