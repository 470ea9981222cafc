"""airlife removes only what it wrote and can make again."""

import os
import shutil
import subprocess
import sys

import pytest

from airlife.storage.files import write_bytes
from airlife.storage.stamps import journal
from tests.pipeline.project import (
    AIRLIFE,
    TAIL,
    WING,
    airlife,
    jobs_run_by,
    manifest,
    read_config,
    result_bytes,
    write,
    write_project,
)
from tests.support import ROOT, write_config

REPORT_FILES = ("report.pdf", "report.html", "findings.csv", "manifest.json")


def test_a_report_signed_in_place_is_moved_aside_each_time(project, finished):
    for signature, kept in ((b"first", "report.pdf"), (b"second", "report.2.pdf")):
        for name in ("report.pdf", "wing/report.pdf"):
            with (project / "results" / name).open("ab") as report:
                report.write(signature)
        assert f"Kept results/report.pdf as results/_kept/{kept}" in airlife(project, "run")
        assert (project / "results/_kept" / kept).read_bytes().endswith(signature)
        assert (project / "results/_kept/wing" / kept).read_bytes().endswith(signature)
    assert result_bytes(project) == result_bytes(finished)


def test_a_read_only_report_is_moved_aside_and_a_read_only_folder_is_named(project):
    command = [*AIRLIFE, "run"]
    if os.geteuid() == 0:  # who may write anything, until that right is given up
        if not shutil.which("setpriv"):
            pytest.skip("run by root, without setpriv")
        command = ["setpriv", "--bounding-set=-dac_override", *command]
    folder = project / "results/wing"
    write(folder / "report.pdf", "signed")
    (folder / "report.pdf").chmod(0o444)
    for mode, status, words in ((0o555, 2, "wing/report.html is in the way"), (0o755, 0, "Kept")):
        folder.chmod(mode)
        done = subprocess.run(command, cwd=project, capture_output=True, text=True)
        assert done.returncode == status and words in done.stderr, done.stderr
    assert (project / "results/_kept/wing/report.pdf").read_text() == "signed"


def test_deleting_all_output_spares_what_no_run_can_make(project):
    write(project / "results/wing/report.pdf", "signed")
    write(project / "data/tail.csv", TAIL.replace("45952", "45953"))
    assert "Kept results/wing/report.pdf" in airlife(project, "run", "--delete-all-output")
    results = project / "results"
    left = {file.relative_to(results) for file in results.rglob("*") if file.is_file()}
    assert {str(f) for f in left if f.parts[0] not in ("_logs", "_previous", ".plan", ".lock")} == {
        "_kept/wing/report.pdf",
        "_kept/_inputs/tail_tests/data/tail.csv",
    }


def test_a_killed_jobs_files_are_known_as_airlifes(project, finished):
    results = project / "results"
    stamp = results / ".stamps/wing/plot.json"
    stamp.unlink()
    unstamped = [*results.glob("wing/*/*"), results / "wing/section.parquet"]
    with pytest.raises(KeyboardInterrupt), journal(stamp):
        for file in (*unstamped, results / "wing/figures/09_old.svg"):
            write_bytes(file, b"of a run with other settings")
        raise KeyboardInterrupt
    airlife(project, "run")
    assert result_bytes(project) == result_bytes(finished)
    assert not [*results.glob("_kept"), *results.rglob("*unfinished*"), *results.rglob("09_*")]


def test_the_releases_results_make_way_without_a_trace_even_after_a_refused_config(tmp_path):
    results = shutil.copytree(ROOT / "tests/released/format_1", tmp_path / "results")
    shutil.copytree(next(results.glob("_inputs/*")), tmp_path, dirs_exist_ok=True)
    text = (results / "_config/config.yaml").read_text()
    write(tmp_path / "config/config.yaml", "studies: [")
    airlife(tmp_path, "run", status=2)
    write(tmp_path / "config/config.yaml", text.replace("airframe_life", "renamed"))
    airlife(tmp_path, "run", "--config", "check={trials: 0}")
    assert not (results / "_kept").exists() and not (results / "airframe_life").exists()


def test_a_link_to_the_last_copy_is_not_taken_for_another(project):
    (project / "data/tail.csv").unlink()
    (project / "data/tail.csv").symlink_to("../results/_inputs/tail_tests/data/tail.csv")
    airlife(project, "run", "--delete-all-output")
    assert (project / "results/_kept/_inputs/tail_tests/data/tail.csv").read_text() == TAIL


def test_the_last_copy_of_a_raw_file_survives(project):
    (project / "data/tail.csv").unlink()
    (project / "data/wing/first.csv").rename(project / "elsewhere.csv")
    write(project / "data/wing/second.csv", WING.replace("59971", "49971"))
    output = airlife(project, "run", status=1)
    assert (project / "results/_inputs/tail_tests/data/tail.csv").read_text() == TAIL
    kept = "results/_kept/_inputs/wing_tests/data/wing/first.csv"
    assert kept in output and (project / kept).read_text() == WING


def test_an_invalid_study_keeps_its_work_without_passing_for_current(project, finished):
    right, wrong = read_config(project), read_config(project)
    wrong["studies"]["tail"]["fleetsize"] = 3
    write_config(project, wrong)
    airlife(project, "run", status=1)
    folder = project / "results/tail"
    assert (folder / "decision.parquet").is_file() and (folder / "NOT_CURRENT.txt").is_file()
    assert not list(folder.glob("report.*"))
    assert not [name for name in manifest(project)["files"] if name.startswith("tail/")]
    assert "7,171" not in (project / "results/report.html").read_text("utf-8")
    assert airlife(project, "verify").startswith("AGREES")

    write_config(project, right)
    assert jobs_run_by(project)[0] == {"tail/document", "report"}
    assert result_bytes(project) == result_bytes(finished)
    assert not (folder / "NOT_CURRENT.txt").exists() and not (project / "results/_kept").exists()


def test_files_that_airlife_never_wrote_survive_a_refusal_and_a_run(tmp_path, finished):
    figure = next((finished / "results").glob("wing/figures/*")).relative_to(finished / "results")
    in_the_way = (*REPORT_FILES, str(figure), "wing/findings.parquet", "_logs/report.log")
    beside = ("wing/figures/mine.png", "_inputs/wing_tests/notes.txt", "wing/tables/mine.csv")
    for name in (*in_the_way, *beside):
        write(tmp_path / "results" / name, name)
    write(tmp_path / "config/config.yaml", "studies: [")
    airlife(tmp_path, "run", status=2)
    assert all((tmp_path / "results" / name).read_text() == name for name in in_the_way)

    write_project(tmp_path)
    airlife(tmp_path, "run")
    airlife(tmp_path, "run", "--forcerun", "plot", "ingest")
    assert all((tmp_path / "results/_kept" / name).read_text() == name for name in in_the_way)
    assert all((tmp_path / "results" / name).read_text() == name for name in beside)
    assert result_bytes(tmp_path) == result_bytes(finished)


@pytest.mark.parametrize(
    ("options", "status"),
    [
        (["-S"], 0),
        (["-l"], 0),
        (["--unlock"], 0),
        (["--touch"], 0),
        (["--containerize"], None),
        (["--report", "snakemake.html"], None),
        (["no_such_target"], 1),
    ],
    ids=str,
)
def test_a_command_that_runs_no_job_discards_nothing(project, finished, options, status):
    write(project / "data/tail.csv", TAIL + "70000\n")
    assert "The safe life" not in airlife(project, "run", *options, status=status)
    assert result_bytes(project) == result_bytes(finished)


HOST = """
import airlife

rule all:
    input: "copy.csv"

module fatigue:
    snakefile: airlife.snakefile()
    config: {config!r}
    prefix: "airframe"

use rule * from fatigue as fatigue_*

rule copy:
    input: "airframe/results/findings.csv"
    output: "copy.csv"
    shell: "cp {{input}} {{output}}"
"""


def test_as_a_module_it_takes_the_hosts_config_and_spares_the_hosts_results(tmp_path, finished):
    def run_host():
        command = [sys.executable, "-m", "snakemake", "--cores", "2"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return (tmp_path / "copy.csv").read_bytes()

    write_project(tmp_path)
    config = read_config(tmp_path)
    write(tmp_path / "config/config.yaml", "samples: [a, b]\n")
    write(tmp_path / "results/report.html", "the host's")
    write(tmp_path / "Snakefile", HOST.format(config=config))
    assert run_host() == (finished / "results/findings.csv").read_bytes()
    # Plain starts give the same bytes as the warm process.
    for name in ("wing/report.pdf", "tail/report.html"):
        own = (tmp_path / "airframe/results" / name).read_bytes()
        assert own == (finished / "results" / name).read_bytes()

    write(tmp_path / "data/wing/first.csv", WING.replace("59971", "49971"))
    assert run_host() != (finished / "results/findings.csv").read_bytes()
    assert [file.name for file in (tmp_path / "results").iterdir()] == ["report.html"]
    assert (tmp_path / "results/report.html").read_text() == "the host's"
