"""A change reruns just what depends on it."""

import os
import re
import shutil

import pytest

from airlife.report.changes import read_findings
from tests.pipeline.project import (
    TAIL,
    airlife,
    jobs_run_by,
    manifest,
    read_config,
    result_bytes,
    write,
)
from tests.support import ROOT, write_config

WING_JOBS = {f"wing/{step}" for step in ("estimate", "compare", "predict", "plot", "document")}
DOCUMENTS = {"wing/document", "tail/document", "report"}


def safe_life(folder, study):
    return read_findings(folder / "results/findings.parquet")[study, "safe_life", ""].value


def test_the_answer_is_the_published_bound(finished):
    assert safe_life(finished, "wing") == pytest.approx(21579.9, abs=0.1)


def test_touched_inputs_rerun_nothing_and_the_answers_are_printed_again(project):
    for name in ("data/tail.csv", "config/config.yaml"):
        os.utime(project / name, (4e9, 4e9))
    jobs, output = jobs_run_by(project)
    assert jobs == set()
    assert "21,570 cycles" in output
    assert "results/report.html" in output


def test_other_content_with_an_older_timestamp_is_noticed(project, finished):
    file = project / "data/wing/first.csv"
    write(file, file.read_text().replace("59971", "49971"))
    os.utime(file, (1e9, 1e9))
    shutil.rmtree(project / ".snakemake")  # nor may the rerun depend on Snakemake's own records
    jobs, output = jobs_run_by(project)
    assert jobs == WING_JOBS | {"wing_tests/ingest", "report"}
    assert safe_life(project, "wing") < safe_life(finished, "wing")
    assert "wing_tests: data/wing/first.csv changed" in output
    assert "wing: safe_life: 21,580 cycles → " in output


def test_a_new_file_that_matches_the_glob_is_read(project, finished):
    write(project / "data/wing/second.csv", TAIL)
    jobs, _ = jobs_run_by(project)
    assert jobs == WING_JOBS | {"wing_tests/ingest", "report"}

    difference = airlife(project, "diff", finished / "results", "results")
    assert difference.startswith("Decisions:\n  wing: ")
    assert "  wing_tests: data/wing/second.csv added\n  wing_tests: 6 → 9 rows" in difference
    assert "Settings: the same\nCode: the same" in difference
    assert "tail" not in difference


def test_a_changed_setting_reruns_its_study_and_a_title_only_the_documents(project, finished):
    config = read_config(project)
    config["studies"]["wing"]["fleet_size"] = 10
    config["studies"]["tail"]["title"] = "Tailplane"
    config["datasets"]["tail_tests"]["source"] = "Rig 2"
    write_config(project, config)
    assert jobs_run_by(project)[0] == WING_JOBS | {"tail/document", "report"}
    assert safe_life(project, "wing") > safe_life(finished, "wing")
    difference = airlife(project, "diff", "results/_previous", "results")
    assert "studies.wing.fleet_size: 100 → 10" in difference


def test_changed_code_reruns_the_steps_that_import_it(project, tmp_path):
    checkout = tmp_path / "checkout"
    for name in ("src", "workflow"):
        shutil.copytree(ROOT / name, checkout / name)
    shutil.copy2(ROOT / "Snakefile", checkout)
    environment = os.environ | {"PYTHONPATH": str(checkout / "src")}
    with (checkout / "src/airlife/content/figures.py").open("a") as source:
        source.write("# changed\n")
    redrawn = {f"{study}/{step}" for study in ("wing", "tail") for step in ("plot", "document")}
    assert jobs_run_by(project, env=environment)[0] == redrawn | {"report"}

    verdict = airlife(project, "verify")
    assert verdict.startswith("AGREES")
    assert "under other versions" in verdict
    assert "airlife sha256" in verdict
    assert "ONLY HASHED: report.html, report.pdf, tail/report.html" in verdict


def test_deleted_and_truncated_intermediates_are_rebuilt(project, finished):
    (project / "results/tail/check_1.parquet").unlink()
    truncated = project / "results/wing/decision.parquet"
    truncated.write_bytes(truncated.read_bytes()[:100])
    assert jobs_run_by(project)[0] == {"tail/check_1", "wing/predict", "wing/plot", *DOCUMENTS}
    assert result_bytes(project) == result_bytes(finished)


def test_a_removed_study_leaves_nothing_but_the_users_own_files(project):
    write(project / "results/tail/notes.txt", "mine")
    config = read_config(project)
    del config["studies"]["tail"], config["datasets"]["tail_tests"]
    write_config(project, config)
    assert jobs_run_by(project)[0] == {"report"}
    for name in ("report.html", "findings.csv", "manifest.json"):
        text = (project / "results" / name).read_text(encoding="utf-8")
        assert "tail_tests" not in text and ">tail<" not in text and "\ntail," not in text
    assert [file.name for file in (project / "results/tail").iterdir()] == ["notes.txt"]


def test_a_dry_run_changes_nothing(project, finished):
    write(project / "data/tail.csv", TAIL + "70000\n")
    shutil.rmtree(project / ".snakemake")
    output = airlife(project, "run", "-n")
    assert "Nothing to be done" not in output
    assert re.search(r"^ingest +1$.*^total +10$", output, re.M | re.S)
    assert result_bytes(project) == result_bytes(finished)


def test_a_config_file_named_on_the_command_line_is_read_like_any_other(project):
    text = (project / "config/config.yaml").read_text()
    write(project / "other.yaml", text.replace("fleet_size: 100", "fleet_size: 0100"))
    jobs, output = jobs_run_by(project, "--configfile", "other.yaml", "--config", "title=New")
    assert jobs == DOCUMENTS  # read as octal, the fleet would be 64
    assert manifest(project)["settings"]["title"] == "New"
    assert "[3/3] the report" in output and "steps" not in output and "Job stats" not in output


def test_a_folder_copied_without_its_dot_files_keeps_no_old_result(finished, tmp_path):
    project = shutil.copytree(finished, tmp_path / "copy", ignore=shutil.ignore_patterns(".*"))
    write(project / "data/tail.csv", TAIL + "70000\n")
    jobs, _ = jobs_run_by(project, "results/_datasets/tail_tests.parquet")
    assert jobs == {"tail_tests/ingest"}
    assert not (project / "results/tail").exists()
