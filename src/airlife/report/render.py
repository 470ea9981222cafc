"""The report's description as HTML and as PDF."""

import base64
import json
import shutil
import tempfile
from collections.abc import Sequence
from functools import cache
from pathlib import Path

import jinja2
import typst

from airlife.report.fonts import own_folder
from airlife.report.nodes import Node

_TEMPLATES = Path(__file__).with_name("templates")


def as_html(report: Node) -> bytes:
    return html_template().render(report).encode()


@cache
def html_template() -> jinja2.Template:
    environment = jinja2.Environment(
        loader=jinja2.FileSystemLoader(_TEMPLATES),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters["base64"] = lambda text: base64.b64encode(text.encode()).decode()
    return environment.get_template("report.html")


def as_pdf(report: Node, fonts: Sequence[Path] = ()) -> bytes:
    """The template receives the content as data, so no text is ever read as Typst markup."""
    with tempfile.TemporaryDirectory() as named:
        for font in fonts:  # Typst takes whole folders
            shutil.copyfile(font, Path(named, font.name))
        return typst.compile(
            str(_TEMPLATES / "report.typ"),
            format="pdf",
            sys_inputs={"report": json.dumps(report)},
            # No font of the machine's, so that every machine sets the same pages.
            font_paths=[str(own_folder()), named],
            ignore_system_fonts=True,
        )
