"""A dataset in a new config, with the reader's messages beside the keys that settle them."""

import re
from collections.abc import Iterator
from contextlib import suppress

from airlife.config.document import parse_document
from airlife.content.numbers import counted
from airlife.content.words import listed
from airlife.core.dataset import Dataset
from airlife.core.warnings import in_order
from airlife.errors import InputError
from airlife.ingest.advice import BLANK_UNIT
from airlife.ingest.section import reading_warnings
from airlife.ingest.settings import DatasetSettings
from airlife.kinds import dataset_types
from airlife.start.guess import Guess
from airlife.start.yaml_text import comment, entry, scalar

_MOST_FAULTS = 3
# The start of a remedy, which the reader writes as 'key' or 'key: value'.
_REMEDY = re.compile(r"'(\w+)(?='|: )")
_LONGEST_REMEDY = 600
_PATTERNS = {
    "select": "{HEADER: VALUE}",
    "columns": "{NAME: HEADER}",
    "exclude": "[{rows: [ROW], reason: WHY}]",
    "status_marks": "{runout: [MARK], failed: [MARK]}",
}


def dataset_entry(name: str, guess: Guess) -> Iterator[str]:
    yield f"  {name}:"
    yield from entry("type", guess.type, doubt(guess), 2)
    files = [scalar(file.name) for file in guess.files]
    if len(files) == 1:
        yield from entry("files", files[0], depth=2)
    else:
        yield from ("    files:", *(f"      - {file}" for file in files))
    yield from entry("# source", "", "who measured the data; printed in the report", 2)
    if guess.dataset is None:
        yield from _refusal(guess.refusal)
    else:
        yield from _units(guess.dataset)
        yield from _warnings(guess.dataset)


def doubt(guess: Guess) -> str:
    """Why the user should look at the type, if they should."""
    rivals = listed(guess.rivals) if guess.rivals else ""
    if not guess.fits:
        others = f"as near are {rivals}" if rivals else "this is the nearest"
        others = others if guess.named else f"the types are {listed(dataset_types())}"
        return f"CHOOSE: no type fits the headers; {others}"
    if not guess.named:
        return "CHOOSE: no header says what the numbers are" + f"; {rivals} would fit too" * bool(
            rivals
        )
    return f"CHOOSE: {rivals} would fit too" if rivals else ""


def _refusal(message: str) -> Iterator[str]:
    faults = message.splitlines()
    for fault in faults[:_MOST_FAULTS]:
        yield from comment(f"REFUSED: {fault}", 2)
    if more := len(faults[_MOST_FAULTS:]):
        yield from comment(f"'airlife preview' prints {counted(more, 'more line')}.", 2)
    yield from _remedies(message)


def _units(dataset: Dataset) -> Iterator[str]:
    """A unit is never guessed."""
    columns = dataset_types()[dataset.type].columns
    unstated = [
        f"{column.name}: {BLANK_UNIT}"
        for column in columns
        if column.holds in ("life", "stress", "length", "rate")
        and column.name in dataset
        and not (dataset.unit(column.name) or column.unit_of or column.incidental)
    ]
    if unstated:
        remark = "CHOOSE: the file states no unit"
        yield from entry("# units", f"{{{', '.join(unstated)}}}", remark, 2)


def _warnings(dataset: Dataset) -> Iterator[str]:
    warnings = [each for each in in_order(reading_warnings(dataset)) if each.level != "note"]
    for warning in warnings:
        yield from comment(f"{warning.level.upper()}: {warning.text}", 2)
        yield from _remedies(warning.text)
    if questions := dict.fromkeys(each.name for each in warnings if each.level == "question"):
        reasons = ", ".join(f"{name}: " for name in questions)
        yield from entry("# accept", f"{{{reasons}}}", "or give a reason why it may stand", 2)


def _remedies(message: str) -> Iterator[str]:
    """Each key that a message names, as a line to uncomment."""
    values: dict[str, list[str]] = {}
    for found in _REMEDY.finditer(message):
        if (key := found[1]) in DatasetSettings.model_fields and key not in ("type", "files"):
            known = values.setdefault(key, [])
            if len(known) < _MOST_FAULTS:
                value = _value(message[found.end() : found.end() + _LONGEST_REMEDY])
                known += [value] * (value not in ("", *known))
    for key, choices in values.items():
        if choices and all(choice.startswith("[") for choice in choices):
            choices = [f"[{', '.join(choice[1:-1] for choice in choices)}]"]
        for choice in choices or [_PATTERNS.get(key, "")]:
            yield f"    # {key}: {choice}".rstrip()


def _value(rest: str) -> str:
    """Up to the first quote at which it is whole, since a header may hold quotes of its own."""
    for end in (at for at, sign in enumerate(rest) if sign == "'" and rest.startswith(": ")):
        with suppress(InputError):
            if rest[:end].isprintable() and parse_document(f"key{rest[:end]}".encode(), ""):
                return rest[2:end]
    return ""
