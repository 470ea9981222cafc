"""`airlife diff`: what differs between two results."""

from collections.abc import Iterator
from pathlib import Path

from airlife.report.changes import differences, read_all_findings
from airlife.storage.archive import opened
from airlife.storage.manifest import read_manifest


def describe_difference(old: Path, new: Path) -> Iterator[str]:
    """Each of the two is a results folder or its archive."""
    with opened(old) as before, opened(new) as after:
        manifests = read_manifest(before), read_manifest(after)
        groups = differences(*manifests, read_all_findings(before), read_all_findings(after))
    for heading, lines in groups.items():
        yield f"{heading}:" if lines else f"{heading}: the same"
        yield from (f"  {line}" for line in lines)
