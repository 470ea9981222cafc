import csv
import os
import shutil
from xml.etree import ElementTree

import pyarrow as pa
from pypdf import PdfReader

from airlife.content import figures
from airlife.storage.spreadsheet import as_csv
from tests.pipeline.browser import lay_out
from tests.pipeline.project import TAIL, airlife, life_study, write
from tests.support import ROOT, write_config

MARKUP = '<b>x</b> #panic() $a_1$ *b* {wildcards.x} {{7*7}} `c` \\frac "q" &amp;'


def test_users_text_stays_text(tmp_path):
    file_name = "data/<i>$(touch made) {x} 'a' #b [1] " + "long" * 30 + ".csv"
    write(tmp_path / file_name, TAIL)
    dataset = {"type": "lives", "files": file_name, "source": MARKUP, "units": {}}
    study = life_study("tests", title=MARKUP + "\x1b[2J", check={"trials": 0})
    write_config(
        tmp_path, {"title": MARKUP, "datasets": {"tests": dataset}, "studies": {"life": study}}
    )
    assert "\x1b[2J" not in airlife(tmp_path, "run")
    assert not (tmp_path / "made").exists()

    pdf = PdfReader(tmp_path / "results/report.pdf")
    assert pdf.metadata.title == MARKUP
    text = "".join("".join(page.extract_text() for page in pdf.pages).split())
    assert text.count("".join(MARKUP.split())) >= 4
    assert airlife(tmp_path, "verify").startswith("AGREES")

    seen = lay_out(tmp_path / "results/report.html", tmp_path, 320)
    assert not {"b", "i", "script"} & set(seen["tags"])
    assert seen["text"].count(MARKUP) >= 4 and file_name in seen["text"]
    assert seen["overflow"] == 0


def test_a_label_in_a_figure_stays_text():
    axes = figures.new_axes(MARKUP, "y\x00")
    axes.loglog([1, 1e9], [1e-9, 1], label=MARKUP)
    axes.legend()
    texts = list(ElementTree.fromstring(figures.finish(axes, "name", "caption").svg).itertext())
    assert texts.count(MARKUP) == 2
    assert any(text.startswith("10⁻") for text in texts)


def test_a_spreadsheet_runs_no_formula_from_the_csv():
    cases = ["=1+1", " @SUM(A1)", "-2+3", "+1", "plain, with a comma"]
    content = as_csv(pa.table({"case": cases, "value": [-0.1] * 5})).decode("utf-8-sig")
    rows = list(csv.reader(content.splitlines()))[1:]
    assert rows == [["'" * (case[0] != "p") + case, "-0.1"] for case in cases]


def test_a_deliberately_wrong_bound_is_caught_by_the_check(tmp_path):
    """The solver's formula for the fleet's risk is made to give half of it."""
    checkout = tmp_path / "checkout"
    for name in ("src", "workflow"):
        shutil.copytree(ROOT / name, checkout / name)
    shutil.copy(ROOT / "Snakefile", checkout)
    with (checkout / "src/airlife/safe_life/model/problem.py").open("a") as source:
        source.write("true = Requirement.chance\nRequirement.chance = lambda *a: true(*a) / 2\n")
    write(tmp_path / "tests.csv", TAIL)
    config = {
        "datasets": {"tests": {"type": "lives", "files": "tests.csv"}},
        "studies": {"life": life_study("tests", check={"trials": 4000, "shards": 1})},
    }
    write_config(tmp_path, config)
    output = airlife(tmp_path, "run", env=os.environ | {"PYTHONPATH": str(checkout / "src")})
    assert "THE INDEPENDENT CHECK DISAGREES" in output
    assert "CHECK DISAGREES" in PdfReader(tmp_path / "results/report.pdf").pages[0].extract_text()
    assert 'class="decision alarm"' in (tmp_path / "results/report.html").read_text("utf-8")
