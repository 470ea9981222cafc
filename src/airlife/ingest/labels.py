"""Columns of labels, such as specimens and groups."""

import re
import unicodedata
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.core.warnings import NamedWarning
from airlife.ingest.faults import quoted
from airlife.ingest.table import Table
from airlife.ingest.types import Column
from airlife.ingest.vocabulary import SPREADSHEET_ERROR
from airlife.ingest.warning_names import Warnings


def plain_label(text: str) -> str:
    """Labels that look alike are equal, whatever their spaces and however an accent is coded."""
    return " ".join(unicodedata.normalize("NFC", text).split())


def read_labels(table: Table, column: Column, position: int) -> NDArray[Any]:
    cells = table.columns[position]
    remedy = f"fill it in, or set 'fill_down: [{column.name}]' to repeat the one above"
    if not column.required:
        remedy += f", or 'columns: {{{column.name}: null}}'"
    if not column.blanks:
        table.faults.add(~cells.filled, lambda _: f"{column.name} is empty; {remedy}")
    table.faults.add(
        cells.matching(SPREADSHEET_ERROR, needs="#:"),
        lambda index: (
            f"{column.name} is {quoted(cells[index])}; repair the formula, and save again"
        ),
    )
    texts, codes = cells.distinct()
    labels = [plain_label(text) for text in texts]
    table.record.warnings += _doubts(labels, column, table.encoding_is_guessed)
    return np.array(labels, dtype=object)[codes]


def _doubts(labels: list[str], column: Column, encoding_is_guessed: bool) -> list[NamedWarning]:
    doubts = []
    spellings: dict[str, str] = {}
    for label in labels:
        if (first := spellings.setdefault(label.casefold(), label)) != label:
            doubts.append(
                Warnings.label_case(
                    f"{quoted(first)} and {quoted(label)} differ only in case, but each is a "
                    f"{column.name} of its own; spell them alike if they are one."
                )
            )
            break
    # Western words seldom have three accented letters in a row; other scripts misread do.
    odd = next((label for label in labels if re.search(r"[^\0-\x7f]{3}", label)), None)
    if odd and encoding_is_guessed:
        doubts.append(
            Warnings.guessed_encoding(
                f"A {column.name} reads as {quoted(odd)}; if that is wrong, set 'encoding'."
            )
        )
    return doubts
