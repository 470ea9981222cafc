"""What a release stored must keep opening. Never regenerate these folders."""

import shutil
from pathlib import Path

import pytest

from airlife.audit.diff import describe_difference
from airlife.audit.verify import Status, verify
from airlife.config.project import load_project
from airlife.storage.layout import FORMAT_VERSION

FOLDERS = [Path(__file__).with_name(f"format_{v}") for v in range(1, FORMAT_VERSION + 1)]


@pytest.mark.parametrize("results", FOLDERS, ids=lambda folder: folder.name)
def test_a_released_results_folder_verifies_and_its_config_loads(results, tmp_path):
    verification = verify(results)
    assert verification.status == Status.AGREES, verification
    assert next(describe_difference(results, results)) == "Decisions: the same"

    shutil.copytree(results / "_inputs/airframes/data", tmp_path / "data")
    shutil.copytree(results / "_config", tmp_path / "config")
    assert not load_project(tmp_path).problems()
