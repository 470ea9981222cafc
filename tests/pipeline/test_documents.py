"""The first page, each study's own document, fonts, and a project too large for one report."""

import io
import json
import shutil

from pypdf import PdfReader

from airlife.config.project import load_project
from airlife.content.blocks import Paragraph, Table
from airlife.pipeline.plan import Plan
from airlife.pipeline.stored_plan import StoredPlan, store_plan
from airlife.report import render
from airlife.report.document import describe_project
from airlife.report.fonts import own_folder
from airlife.report.gather import gather
from airlife.report.nodes import chapter, nodes_of, numbered
from tests.pipeline.browser import lay_out
from tests.pipeline.project import airlife, manifest, read_config
from tests.support import write_config


def test_the_first_page_is_the_table_of_decisions(finished):
    report = PdfReader(finished / "results/report.pdf")
    first = " ".join(report.pages[0].extract_text().split())
    for words in ("Study Decision Requirement Met", "21,570 cycles", "none run", "Contents"):
        assert words in first
    assert [mark.title for mark in report.outline if not isinstance(mark, list)][:3] == [
        "1  Summary",
        "2  wing",
        "3  tail",
    ]


def test_a_studys_document_is_complete_by_itself(finished, tmp_path):
    pages = PdfReader(finished / "results/tail/report.pdf").pages
    text = "".join("".join(page.extract_text() for page in pages).split())
    (digest,) = manifest(finished)["datasets"]["tail_tests"]["inputs"].values()
    for words in ("7,171cycles", "Howthedatawereread", digest, "Signature", "fleet_size:100"):
        assert words in text
    assert "wing_tests" not in text
    for width in (320, 1400):
        seen = lay_out(finished / "results/tail/report.html", tmp_path, width)
        assert (seen["overflow"], seen["requests"]) == (0, []) and "nav" in seen["tags"]


def test_a_short_table_stays_on_one_page_wherever_it_starts():
    rows = [(f"row{index:02}", "some words " * 12) for index in range(12)]
    blocks = [
        each for _ in range(5) for each in (Paragraph("text " * 99), Table("T", ("a", "b"), rows))
    ]
    nodes = numbered([chapter("Tables", "tables"), *nodes_of(blocks)])
    pdf = render.as_pdf({"title": "", "subtitle": "", "nodes": nodes})
    counts = [page.extract_text().count("row") for page in PdfReader(io.BytesIO(pdf)).pages]
    assert sum(counts) == 60 and all(count % 12 == 0 for count in counts)


def test_text_that_the_fonts_lack_is_named_until_a_font_has_it(project):
    config = read_config(project) | {"title": "Wing ⏚"}
    write_config(project, config)
    assert "lack 1 of this report's characters (U+23DA)" in airlife(project, "run")

    write_config(project, config | {"title": "Wing ⟁", "font": "data/tail.csv"})
    assert "is not a font's file" in airlife(project, "run", status=2)
    shutil.copy(own_folder() / "STIXGeneral.ttf", project / "mine.ttf")
    write_config(project, config | {"title": "Wing ⟁", "font": "mine.ttf"})
    assert "characters" not in airlife(project, "run")
    assert "⟁" in PdfReader(project / "results/report.pdf").pages[0].extract_text()
    assert (project / "results/_config/fonts/mine.ttf").is_file()


def test_a_large_project_gets_the_summary_with_links(finished, monkeypatch):
    monkeypatch.setattr("airlife.report.gather.MOST_STUDIES", 1)
    planned = json.loads(Plan(load_project(finished)).job("report").spec)
    report = describe_project(gather(planned, finished / "results"))
    page = render.as_html(report).decode()
    assert 'href="wing/report.html"' in page and "21,570" in page and "<img" not in page
    assert b"wing/report.pdf" in render.as_pdf(report)


def test_a_node_reads_its_own_part_of_the_stored_plan(finished, tmp_path):
    plan = Plan(load_project(finished))
    store_plan(plan, tmp_path)
    (tmp_path / ".plan/wing.json").unlink()
    stored, planned = StoredPlan(tmp_path).job("tail/check_1"), plan.job("tail/check_1")
    assert (stored.spec, stored.fingerprint) == (planned.spec, planned.fingerprint)
