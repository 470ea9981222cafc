"""What the terminal says has changed."""

import io
import json

from airlife.audit.diff import describe_difference
from airlife.content.terminal import print_line
from airlife.pipeline.clearing import Folder
from airlife.pipeline.summary import print_summary
from tests.pipeline.project import manifest


def finish_run(project, finished, **studies):
    """Stand in for a run that gave these entries."""
    Folder(project / "results").retire_report()
    recorded = manifest(finished)
    recorded["studies"] |= studies
    (project / "results/manifest.json").write_text(json.dumps(recorded))
    findings = (finished / "results/findings.parquet").read_bytes()
    (project / "results/findings.parquet").write_bytes(findings)


def test_a_changed_or_lost_answer_is_a_changed_decision(project, finished, monkeypatch, capsys):
    monkeypatch.chdir(project)
    results = project / "results"
    wing = manifest(finished)["studies"]["wing"] | {"answer": "Group B lasts 5 hours."}
    finish_run(project, finished, wing=wing, tail={"failure": "bad row"})
    print_summary(results, with_changes=True)
    output = capsys.readouterr().out
    assert "tail: no longer has an answer" in output
    assert "wing: the answer is now: Group B lasts 5 hours." in output
    assert next(describe_difference(results / "_previous", results)) == "Decisions:"


def test_the_previous_run_is_kept_unless_it_lost_an_answer(project, finished, monkeypatch):
    def previous():
        return json.loads((project / "results/_previous/manifest.json").read_text())["studies"]

    monkeypatch.chdir(project)
    finish_run(project, finished, never_worked={"failure": "no data"})
    finish_run(project, finished, tail={"failure": "bad row"})
    assert "never_worked" in previous()
    Folder(project / "results").retire_report()
    assert "answer" in previous()["tail"]


def test_a_plain_terminal_keeps_the_signs_of_numbers(monkeypatch):
    stream = io.TextIOWrapper(io.BytesIO(), encoding="ascii")
    monkeypatch.setattr("sys.stdout", stream)
    print_line("≤ 1e−5 → 2e−6 (−80%)")
    assert stream.buffer.getvalue() == b"<= 1e-5 -> 2e-6 (-80%)\n"
