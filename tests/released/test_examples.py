"""The 15 examples of release b053940 keep their findings. Never regenerate `examples/`."""

import csv
from functools import cache
from pathlib import Path

import pytest

from airlife.audit.diff import Change
from airlife.audit.verify import TOLERANCE
from airlife.config.project import load_project
from airlife.core.findings import Finding
from airlife.core.verdicts import check_findings, judge
from tests.support import ROOT, run_in_project

PINNED = Path(__file__).with_name("examples")


@cache
def pinned():
    studies = {}
    with (PINNED / "findings.csv").open(encoding="utf-8-sig", newline="") as stream:
        for row in csv.DictReader(stream):
            numbers = {"value": float(row["value"]), "error": float(row["error"] or 0)}
            studies.setdefault(row.pop("study"), []).append(Finding(**row | numbers))
    return studies


@pytest.mark.parametrize("study", pinned())
def test_a_released_example_keeps_its_findings(study, tmp_path):
    project = load_project(ROOT, PINNED / "config.yaml")
    run = run_in_project(project, study, tmp_path)
    checked = check_findings(judge(run.check(trials) for trials in project.check_effort(study)))
    now = {(f.quantity, f.case): f for f in (*run.findings, *checked)}
    changes = [
        Change((study, old.quantity, old.case), old, now.get((old.quantity, old.case)))
        for old in pinned()[study]
    ]
    assert [str(change) for change in changes if change.exceeds(TOLERANCE, errors=1)] == []
