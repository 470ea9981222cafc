"""`init --from` in a real pseudo-terminal asks; without one it never waits."""

import os
import pty
import select
import signal
import subprocess
import sys

import pytest

from airlife.config.document import read_document
from airlife.config.project import load_project
from airlife.core.dataset import RawFile
from airlife.ingest.reader import read_dataset
from airlife.kinds import dataset_types
from tests.ingest.reading import questions_of, xlsx

PROMPT = "decide later: "
TESTS = "x;y;z\n400;2100;1\n400;3300;1\n320;14200;1\n320;22000;1\n260;598000;1\n220;3000000;0\n"
LIVES = "Hours,Status\n910,1\n960,1\n1000,0\n310,1\n"


def command(folder, content, *options):
    (folder / "a.csv").write_bytes(content.encode() if isinstance(content, str) else content)
    return [
        sys.executable,
        "-m",
        "airlife",
        "init",
        str(folder / "new"),
        "--from",
        "a.csv",
        *options,
    ]


def converse(folder, content, answers, *options, status=0):
    """All that the terminal showed. Each answer is text on the line to choose, or else bytes."""
    master, terminal = pty.openpty()
    process = subprocess.Popen(
        command(folder, content, *options),
        cwd=folder,
        stdin=terminal,
        stdout=terminal,
        stderr=terminal,
        start_new_session=True,
        # A job in the background of a shell would pass on that Ctrl-C is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    os.close(terminal)
    shown, answered, answers = b"", 0, list(answers)
    try:
        while select.select([master], [], [], 120)[0]:
            try:
                shown += os.read(master, 65536)
            except OSError:  # the program has ended
                break
            if (fresh := shown[answered:].decode(errors="replace")).endswith(PROMPT):
                assert answers, fresh
                answer, answered = answers.pop(0), len(shown)
                if answer == signal.SIGINT:
                    process.send_signal(answer)
                    continue
                if isinstance(answer, str):
                    lines = (line.split(maxsplit=1) for line in shown.decode().splitlines())
                    options = [line for line in lines if len(line) == 2 and line[0].isdigit()]
                    answer = (
                        f"{[n for n, text in options if text.startswith(answer)][-1]}\n".encode()
                    )
                os.write(master, answer)
        assert process.wait(10) == status, shown.decode()
    finally:
        process.kill()
        os.close(master)
    assert not answers
    return shown.decode()


def dataset_of(folder):
    project = load_project(folder / "new")
    keys = project.datasets["a"]
    files = [RawFile(name, path.read_bytes()) for name, path in project.files["a"].items()]
    return read_dataset("a", keys, dataset_types()[keys.type], files)


def test_the_type_the_columns_and_the_status_are_asked_and_written_down(tmp_path):
    answers = ["fatigue", "'x'", "'y'", "yes", b"7\n", "failed at", "had not failed"]
    shown = converse(tmp_path, TESTS, answers)
    assert "The first rows" in shown
    assert "400  2100" in shown
    assert "6 rows of type fatigue" in shown
    dataset = dataset_of(tmp_path)
    assert (dataset["stress"][0], dataset["life"][0]) == (400, 2100)
    assert dataset["runout"].tolist() == [False] * 5 + [True]
    assert not questions_of(dataset)
    entry = (tmp_path / "new/config/config.yaml").read_text().split("studies:")[0]
    assert "type: fatigue\n" in entry
    assert "REFUSED" not in entry


def test_a_sheet_and_a_remedy_can_be_chosen(tmp_path):
    rows = [["Cycles"], [41200], [83100], [1e7], [1e7], [1e7]]
    converse(tmp_path, xlsx(old=rows[:3], new=rows), ["'new'", "runout_at"], "--type", "lives")
    assert dataset_of(tmp_path)["runout"].tolist() == [False, False, True, True, True]


@pytest.mark.parametrize("answer", [b"\n", b"\x04"], ids=["enter", "end of input"])
def test_a_question_that_is_not_answered_stays_marked(tmp_path, answer):
    converse(tmp_path, LIVES, [answer])
    config = tmp_path / "new/config/config.yaml"
    assert "REFUSED: data/a.csv: 'Status' is ambiguous" in config.read_text()
    assert read_document(config, "")["datasets"]["a"] == {"type": "lives", "files": "data/a.csv"}


def test_an_interruption_writes_nothing(tmp_path):
    converse(tmp_path, LIVES, [signal.SIGINT], status=130)
    assert not (tmp_path / "new").exists()


def test_without_a_terminal_it_never_waits_and_marks_the_doubt(tmp_path):
    waiting, silent = os.pipe()
    try:
        subprocess.run(
            command(tmp_path, TESTS), cwd=tmp_path, stdin=waiting, check=True, timeout=120
        )
    finally:
        os.close(waiting)
        os.close(silent)
    config = (tmp_path / "new/config/config.yaml").read_text()
    assert "CHOOSE: no header says clearly what the numbers are" in config
    assert '# columns: {stress: x, life: "y"}' in config
