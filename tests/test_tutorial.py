"""Follow the tutorial, and require each line of output that it shows."""

import re

import openpyxl

from tests.pipeline.project import airlife, write
from tests.support import ROOT


def test_the_tutorial_prints_what_it_shows(tmp_path):
    page, folder = (ROOT / "docs/tutorial.md").read_text(encoding="utf-8"), tmp_path
    workbook = openpyxl.Workbook()
    for row in re.findall(r"^\| (.*\|.*\|.*)\|$", page, re.M):
        cells = [cell.strip() for cell in row.split("|")]
        workbook.active.append([int(cell) if cell.isdigit() else cell or None for cell in cells])
    workbook.save(folder / "series_1.xlsx")

    for language, block in re.findall(r"```(\w+)\n(.*?)```", page, re.S):
        if language == "text":
            write(folder / "data/series_2.csv", block)
        elif language == "diff":
            apply(block, folder / "config/config.yaml")
        for command, shown in re.findall(r"^\$ (.*)\n([^$]*)", block, re.M):
            program, *arguments = command.split()
            if program == "cd":
                folder /= arguments[0]
                continue
            status = 4 if "Question" in shown else 0
            output = " ".join(airlife(folder, *arguments, status=status).split())
            assert shown.strip("…\n")
            for passage in shown.split("…"):
                assert " ".join(passage.split()) in output
    report = (folder / "results/report.html").read_text(encoding="utf-8")
    assert "J-9 broke" in report and "series_2.csv added" in report


def apply(changes, path):
    text = path.read_text(encoding="utf-8")
    for hunk in re.findall(r"((?:^-.*\n)+)((?:^\+.*\n)+)", changes, re.M):
        old, new = (re.sub(r"^.", "", lines, flags=re.M) for lines in hunk)
        assert old in text
        text = text.replace(old, new)
    write(path, text)
