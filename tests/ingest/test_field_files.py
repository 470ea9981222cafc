"""Ordinary files raise no question, and treacherous ones are never misread in silence."""

import re
from pathlib import Path

import pytest
import yaml

from airlife.errors import InputError
from tests.ingest import reading

FILES = yaml.safe_load(Path(__file__).with_name("field_files.yaml").read_text(encoding="utf-8"))


def content(text, form):
    if not form:
        return text.replace("|", "\n")
    rows = [
        [float(cell) if re.fullmatch(r"\d+(\.\d+)?", cell) else cell or None for cell in line]
        for line in (line.split(";") for line in text.split("|"))
    ]
    return getattr(reading, form)(Data=rows)


def outcome(case, **keys):
    """What was asked, and whether the table is the right one."""
    texts = case.get("files") or {"a": case["text"]}
    files = {name: content(text, case.get("as")) for name, text in texts.items()}
    try:
        dataset = reading.read(case["type"], files, **case.get("keys", {}) | keys)
    except InputError as error:
        return f"Refused: {error}", False
    found, table = reading.values(dataset), case.get("table", {})
    is_right = bool(table) and all(found.get(name) == table[name] for name in table)
    return " ".join(reading.questions_of(dataset).values()), is_right


@pytest.mark.parametrize("name", FILES["ordinary"])
def test_an_ordinary_file_is_read_without_a_question(name):
    assert outcome(FILES["ordinary"][name]) == ("", True)


@pytest.mark.parametrize("name", FILES["treacherous"])
def test_a_treacherous_file_is_read_rightly_or_its_trap_is_named(name):
    case = FILES["treacherous"][name]
    asked, is_right = outcome(case)
    assert case["cause"] in asked if asked else is_right


@pytest.mark.parametrize("name", FILES["treacherous"])
def test_advice_is_yaml_and_to_ignore_a_column_settles_its_question(name):
    case = FILES["treacherous"][name]
    asked, _ = outcome(case)
    pasted = [yaml.safe_load(text) for text in re.findall(r"'(\w+: [\[{].*?[\]}])'", asked)]
    for keys in pasted:
        for header in keys.get("ignore", ()):
            assert header not in outcome(case, **keys)[0]
