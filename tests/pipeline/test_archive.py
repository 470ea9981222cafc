"""A signed state lasts, and a revision can be signed on its differences."""

import hashlib
import os
import shutil
import zipfile

import pytest
from pypdf import PdfReader

from airlife import read_results
from tests.pipeline.project import TAIL, airlife, read_config, write
from tests.support import write_config


def test_an_archive_is_reproducible_and_verifies(project, finished, tmp_path):
    digest = airlife(project, "archive", "signed.zip").split()[0]
    assert digest == hashlib.sha256((project / "signed.zip").read_bytes()).hexdigest()
    os.utime(project / "results/report.pdf", (1e9, 1e9))
    write(project / "results/notes.txt", "mine")
    assert airlife(project, "archive", tmp_path / "again.zip").startswith(digest)
    assert airlife(project, "verify", "signed.zip", "--expect", digest).startswith("AGREES")
    assert read_results(project / "signed.zip").tables.keys() == {"wing", "tail"}
    by_hand = shutil.make_archive(tmp_path / "by hand", "zip", finished, "results")
    assert airlife(project, "diff", "signed.zip", by_hand).startswith("Decisions: the same")


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("data/tail.csv", "the files of the dataset tail_tests have changed"),
        ("config/config.yaml", "is not the config that made them"),
        ("results/report.pdf", "report.pdf: its content was changed"),
        ("signed.zip", "exists, with other content"),
    ],
)
def test_only_current_results_are_archived_and_no_file_is_replaced(project, name, message):
    with (project / name).open("a") as file:
        file.write("\n")
    assert message in airlife(project, "archive", "signed.zip", status=2)
    assert [file.read_text() for file in project.glob("*.zip")] == ["\n"] * (name == "signed.zip")
    assert not list(project.glob(".*partial"))


@pytest.mark.parametrize(
    ("names", "message"),
    [
        (["manifest.json", "../outside"], "one outside it"),
        (["a"], "no manifest"),
        ([], "not a sound"),
    ],
)
def test_a_bad_archive_is_refused(tmp_path, names, message):
    with zipfile.ZipFile(tmp_path / "bad.zip", "w") as archive:
        for name in names:
            archive.writestr(name, "{}")
    if not names:
        write(tmp_path / "bad.zip", "text")
    assert message in airlife(tmp_path, "verify", "bad.zip", status=2)


def test_a_revision_shows_what_changed_since_the_signed_one(project):
    airlife(project, "archive", "signed.zip")
    write(project / "data/tail.csv", TAIL + "70000\n")
    write_config(project, read_config(project) | {"document": {"number": "S-12", "revision": "B"}})
    airlife(project, "run", "--since", "signed.zip")

    def text(name):
        pages = PdfReader(project / "results" / name).pages
        assert all("Document S-12 · Revision B" in page.extract_text() for page in pages)
        return " ".join(" ".join(page.extract_text() for page in pages[:2]).split())

    for name in ("report.pdf", "tail/report.pdf"):
        assert "tail: safe life: 7,171" in text(name) and "data/tail.csv changed" in text(name)
    assert "Unchanged: decisions, data and code" in text("wing/report.pdf")
    assert not (project / "results/_kept").exists()  # the file only grew
    (project / "signed.zip").unlink()
    assert "Every file was made again" in airlife(project, "verify")
