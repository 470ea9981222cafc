"""The 15 examples of release b053940 keep their findings, but for the declared corrections.

Never regenerate `examples/`.
"""

import csv
from functools import cache
from pathlib import Path

import pytest

from airlife.audit.verify import TOLERANCE
from airlife.config.document import read_document
from airlife.config.project import load_project
from airlife.core.findings import Finding
from airlife.core.verdicts import check_findings, judge
from airlife.kinds import as_released, corrections_of
from airlife.report.changes import Change
from tests.support import ROOT, run_in_project

PINNED = Path(__file__).with_name("examples")


@cache
def pinned():
    studies = {}
    with (PINNED / "findings.csv").open(encoding="utf-8-sig", newline="") as stream:
        for row in csv.DictReader(stream):
            # Today's errors apply: the release stated none for many searches.
            numbers = {"value": float(row["value"]), "error": None}
            studies.setdefault(row.pop("study"), []).append(Finding(**row | numbers))
    return studies


@pytest.mark.parametrize("study", pinned())
def test_a_released_example_keeps_its_findings(study, tmp_path):
    config = read_document(PINNED / "config.yaml", "")
    settings = as_released(config["studies"][study], format_version=1)
    project = load_project(ROOT, PINNED / "config.yaml", {"studies": {study: settings}})
    resolved = project.studies[study].model_dump(mode="json")
    corrections = corrections_of(settings["kind"])
    run = run_in_project(project, study, tmp_path)
    checked = check_findings(judge(run.check(trials) for trials in project.check_effort(study)))
    now = {(f.quantity, f.case): f for f in (*run.findings, *checked)}
    changes = [
        Change((study, old.quantity, old.case), old, now.get((old.quantity, old.case)))
        for old in pinned()[study]
    ]
    assert [
        change.key for change in changes if change.new is None and "check: " not in change.key[2]
    ] == []
    moved = [change for change in changes if change.exceeds(TOLERANCE, errors=1)]
    assert [
        str(change)
        for change in moved
        if not any(each.explains(change.key[1], resolved, 1) for each in corrections)
    ] == []
