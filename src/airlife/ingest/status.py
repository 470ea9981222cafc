"""Which specimens are runouts, and other columns of yes and no."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from airlife.errors import InputError
from airlife.ingest import vocabulary as words
from airlife.ingest.faults import quoted
from airlife.ingest.formats.grid import Cells, Mask
from airlife.ingest.headings import parse_heading
from airlife.ingest.matching import Match
from airlife.ingest.settings import FileSettings, StatusMarks
from airlife.ingest.table import Table
from airlife.ingest.types import Column
from airlife.ingest.vocabulary import key
from airlife.ingest.warning_names import Warnings

Meaning = Literal["runout", "failed", "yes", "no", "blank", "unknown"]
# What "yes" means under a header; "either" if the header does not say.
Sense = Literal["runout", "failed", "either"]

_MOST_MARKS = 8


@dataclass(frozen=True)
class Status:
    """`failed` holds the rows that are stated to be failures, not merely left blank."""

    runout: Mask
    failed: Mask
    origin: str
    remark: str


def read_status(table: Table, column: Column, keys: FileSettings) -> Status | None:
    """None if the table has no status column. Where it has several, they must agree."""
    senses = _status_columns(table, column, keys)
    found = [s for at, sense in senses.items() if (s := _read_column(table, at, sense, keys))]
    table.matches.pop("failed", None)
    table.matches[column.name] = Match(tuple(senses))
    if keys.status_marks and not senses:
        raise InputError(
            f"{table.place}: no status column for 'status_marks' to apply to; "
            "name it as in 'columns: {runout: HEADER}'"
        )
    if not found:
        if not (keys.all_failed or keys.runout_at or column.name in keys.columns):
            _warn_of_possible_status(table)
        return None
    runout = np.any([status.runout for status in found], axis=0)
    failed = np.any([status.failed for status in found], axis=0)
    origin = " and ".join(status.origin for status in found)
    table.faults.add(
        runout & failed, lambda _: f"{origin} disagree on whether it failed; correct one of them"
    )
    return Status(runout, failed, origin, "; ".join(status.remark for status in found))


def read_flag(table: Table, column: Column, position: int) -> Mask:
    cells = table.columns[position]
    texts, codes = cells.distinct()
    meanings = np.array([_meaning(text, booleans=True) for text in texts])
    if column.name.startswith("failed"):
        meanings = np.select([meanings == "failed", meanings == "runout"], ["yes", "no"], meanings)
    else:
        hits, misses = ([key(text) in own for text in texts] for own in (words.HIT, words.MISS))
        meanings = np.select([np.array(hits), np.array(misses)], ["yes", "no"], meanings)
    understood = ["yes", "no", *(["blank"] if column.blanks or "no" not in meanings else [])]
    table.faults.add(
        ~np.isin(meanings, understood)[codes],
        lambda index: f"{column.name} is {quoted(cells[index])}; write yes or no, or 1 or 0",
    )
    return (meanings == "yes")[codes]


def _status_columns(table: Table, column: Column, keys: FileSettings) -> dict[int, Sense]:
    if column.name in keys.columns or "failed" in keys.columns or column.name in keys.constants:
        return _named_columns(table, column, keys)
    senses: dict[int, Sense] = {}
    own = table.matches.get(column.name, Match(())).positions
    for position in (*own, *table.unused()):
        sense = "runout" if position in own else _sense_of(table.headers[position], column)
        is_outcome = parse_heading(table.headers[position]).names[0] in words.OUTCOME_HEADERS
        if sense or (is_outcome and _meanings_in(table.columns[position]) - {"blank", "unknown"}):
            senses[position] = sense or "either"
    # Beside a clear column, neither a "status" of 0 and 1 nor a "failure" mode is asked about.
    clear = {at: sense for at, sense in senses.items() if _is_clear(table.columns[at], sense)}
    if clear:
        senses = {at: sense for at, sense in senses.items() if at in clear or at in own}
    return senses or _columns_of_status_words(table, keys)


def _is_clear(cells: Cells, sense: Sense) -> bool:
    meanings = _meanings_in(cells) - {"blank"}
    if sense == "either":
        return bool(meanings) and meanings <= {"runout", "failed"}
    return bool(meanings - {"unknown"})


def _named_columns(table: Table, column: Column, keys: FileSettings) -> dict[int, Sense]:
    senses: dict[int, Sense] = {}
    named: dict[str, Sense] = {column.name: "runout", "failed": "failed"}
    for name, sense in named.items():
        for position in table.matches[name].positions if name in table.matches else ():
            own = _sense_of(header := table.headers[position], column)
            has_yes_or_no = _meanings_in(table.columns[position]) & {"yes", "no"}
            if own not in (None, "either", sense) and has_yes_or_no and not keys.status_marks:
                raise InputError(
                    f"{table.place}: under {quoted(header)}, 1 or yes means {own}, but 'columns' "
                    f"takes it for {name}; write 'columns: {{{own}: {header}}}'"
                )
            senses[position] = sense
    return senses


def _sense_of(header: str, column: Column) -> Sense | None:
    heading = parse_heading(header)
    if heading.suffix:  # "Runout (cycles)" is a number
        return None
    names = {*heading.names, *(re.sub("(flag|indicator|yn|yesno)$", "", n) for n in heading.names)}
    if names & (words.RUNOUT_HEADERS | set(map(key, column.synonyms))):
        sense: Sense = "runout"
    elif names & words.FAILED_HEADERS:
        sense = "failed"
    else:
        return "either" if names & words.STATUS_HEADERS else None
    # "Censored (0 = yes)" must not be read by its first word.
    return "either" if any(re.search("[=:]", text) for text in heading.bracketed) else sense


def _columns_of_status_words(table: Table, keys: FileSettings) -> dict[int, Sense]:
    """A column such as "Comment" is the status if it holds status words and nothing else."""
    senses: dict[int, Sense] = {}
    for position in table.unused():
        cells, header = table.columns[position], table.headers[position]
        mentions = cells.matching(words.MENTIONS_RUNOUT)
        says_failed = cells.matching(words.MENTIONS_FAILURE)
        meanings = _meanings_in(cells) if mentions.any() or says_failed.any() else set()
        if meanings and meanings <= {"runout", "failed", "blank"}:
            if "runout" in meanings or "blank" not in meanings:
                senses[position] = "either"
        elif mentions.any() and keys.status_marks:
            senses[position] = "either"
        elif mentions.any():
            index = int(np.argmax(mentions))
            raise InputError(
                f"{table.place}, row {table.numbers[index]}: {quoted(header)} says "
                f"{quoted(cells[index])}, but is not a status column throughout; list its marks of "
                "a runout as in 'status_marks: {runout: [...]}', or set 'columns: {runout: null}'"
            )
        elif re.search(words.HINTS_AT_STATUS, header) and _is_two_valued(cells):
            senses[position] = "either"
    return senses


def _warn_of_possible_status(table: Table) -> None:
    for position in table.unread():
        cells = table.columns[position]
        if not 1 < len(cells.text.unique()) <= 3:
            continue
        is_outcome = key(table.headers[position]) in words.OUTCOME_HEADERS
        is_starred = set(cells.distinct()[0]) == {"", "*"}
        if is_outcome or is_starred or (_is_two_valued(cells) and len(_meanings_in(cells)) > 1):
            table.record.warnings.append(
                Warnings.unread_status(
                    f"{table.title(position)} looks like a status but is not read, so all rows are "
                    "failures; name it under 'columns' as runout or failed, or set "
                    "'all_failed: true'."
                )
            )


def _is_two_valued(cells: Cells) -> bool:
    meanings = _meanings_in(cells)
    return "unknown" not in meanings and meanings != {"blank"}


def _read_column(table: Table, position: int, sense: Sense, keys: FileSettings) -> Status | None:
    cells, header = table.columns[position], table.headers[position]
    texts, codes = cells.distinct()
    if texts == [""]:
        table.record.warnings.append(
            Warnings.empty_status(f"{quoted(header)} is empty, so it marks no runout.")
        )
        return None
    if keys.status_marks:
        meanings = [_by_own_marks(text, keys.status_marks) for text in texts]
    else:
        meanings = _by_usual_marks(texts, sense)
    if {"yes", "no"} & set(meanings):
        raise InputError(
            f"{table.place}: {quoted(header)} is ambiguous, since 1 or yes could mean a runout or "
            f"a failure; say which with 'columns: {{runout: {header}}}' or "
            f"'columns: {{failed: {header}}}'"
        )
    # Where only the runouts are marked, or only the failures under "Failed", blanks are the rest.
    blank: Meaning = "unknown"
    only_runouts = sense != "failed" and "runout" in meanings and "failed" not in meanings
    if only_runouts or (keys.status_marks and not keys.status_marks.failed):
        blank = "blank"
    elif sense == "failed" and set(meanings) == {"failed", "blank"} and _are_ticks(texts):
        blank = "runout"
    meanings = [blank if meaning == "blank" else meaning for meaning in meanings]
    table.faults.add(
        (np.array(meanings) == "unknown")[codes],
        lambda index: (
            f"{quoted(header)} is {quoted(cells[index])}; write failed or runout, "
            "or list the marks under 'status_marks'"
        ),
    )
    runout, failed = ((np.array(meanings) == meaning)[codes] for meaning in ("runout", "failed"))
    marks = [quoted(text) for text, m in zip(texts, meanings, strict=True) if m == "runout"]
    remark = f"a runout is {' or '.join(marks[:_MOST_MARKS])}" if marks else "no runouts"
    return Status(runout, failed, quoted(header), remark)


def _are_ticks(texts: list[str]) -> bool:
    return all(text.casefold() in ("", "x", "✓", "✔") for text in texts)


def _by_usual_marks(texts: list[str], sense: Sense) -> list[Meaning]:
    booleans = any(key(text) == "t" for text in texts)
    meanings = [_meaning(text, booleans) for text in texts]
    if sense == "either":
        return meanings
    if sense == "failed" and not booleans and "runout" not in meanings:
        # F could be "failed" or "false".
        meanings = ["unknown" if key(t) == "f" else m for t, m in zip(texts, meanings, strict=True)]
    answers: dict[Meaning, Meaning] = {
        "yes": sense,
        "no": "failed" if sense == "runout" else "runout",
    }
    return [answers.get(meaning, meaning) for meaning in meanings]


def _by_own_marks(text: str, marks: StatusMarks) -> Meaning:
    def listed(among: list[str]) -> bool:
        return _plain_mark(text) in map(_plain_mark, among)

    if listed(marks.runout) or listed(marks.failed):
        return "runout" if listed(marks.runout) else "failed"
    if not text:
        return "blank"
    usual = _meaning(text, booleans=False)
    rest: Meaning = "failed" if marks.runout else "runout"
    contradicts = usual in ("runout", "failed") and usual != rest and len(text) > 1
    if (marks.runout and marks.failed) or contradicts or re.match(words.SPREADSHEET_ERROR, text):
        return "unknown"
    return rest


def _plain_mark(text: str) -> str:
    return re.sub(r"^(-?\d+)[.,]0+([eE][-+]?0+)?$", r"\1", text.casefold())


def _meanings_in(cells: Cells) -> set[Meaning]:
    return {_meaning(text, booleans=False) for text in cells.distinct()[0]}


def _meaning(text: str, booleans: bool) -> Meaning:
    """With `booleans`, F is false rather than failed."""
    mark = _plain_mark(text)
    word = "" if "?" in text else key(text)
    if text in ("", "-", "–"):
        return "blank"
    if mark in ("1", "✓", "✔") or word in words.YES:
        return "yes"
    if mark == "0" or word in words.NO or (booleans and word == "f"):
        return "no"
    if word in words.RUNOUT_WORDS or word in words.RUNOUT_LETTERS or mark in ("+", ">", "→"):
        return "runout"
    return "failed" if word in words.FAILED_WORDS or word == "f" else "unknown"
