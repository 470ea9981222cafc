"""Which specimens are runouts, and other columns of yes and no."""

import re
from dataclasses import dataclass
from typing import Literal

import numpy as np

from airlife.errors import InputError
from airlife.ingest import vocabulary as words
from airlife.ingest.advice import advice, ignoring
from airlife.ingest.faults import quoted
from airlife.ingest.formats.grid import Cells, Mask
from airlife.ingest.headings import parse_heading
from airlife.ingest.matching import Match
from airlife.ingest.numbers import Floats
from airlife.ingest.settings import FileSettings
from airlife.ingest.status_words import (
    STATED,
    Meaning,
    by_own_marks,
    legend_of,
    meaning_of,
    meanings_of,
)
from airlife.ingest.table import Table
from airlife.ingest.types import RUNOUT, Column
from airlife.ingest.vocabulary import key
from airlife.ingest.warning_names import Warnings

# What "yes" means under a header; "either" if the header does not say.
Sense = Literal["runout", "failed", "either"]

_MOST_CODES = 4
_MOST_MARKS = 8
_MOST_SPELLINGS = 30


@dataclass(frozen=True)
class Status:
    """`failed` holds the rows that are stated to be failures, not merely left blank.

    Of those, `left` were found at the first look, and `interval` at a later one.
    """

    runout: Mask
    failed: Mask
    left: Mask
    interval: Mask
    origin: str
    remark: str


def read_status(table: Table, column: Column, keys: FileSettings, values: Floats) -> Status | None:
    """None if the table has no status column. Where it has several, they must agree."""
    senses = status_positions(table, column, keys)
    if not (keys.status_marks or {column.name, "failed"} & set(keys.columns)):
        senses = {at: _sense_beside(table, at, sense, values) for at, sense in senses.items()}
    found = [s for at, sense in senses.items() if (s := _read_column(table, at, sense, keys))]
    table.matches.pop("failed", None)
    table.matches[column.name] = Match(tuple(senses))
    if keys.status_marks and not senses:
        raise InputError(
            f"{table.place}: no status column for 'status_marks' to apply to; "
            "name it as in 'columns: {runout: HEADER}'"
        )
    if not found:
        return None
    runout, failed, left, interval = np.any(
        [(each.runout, each.failed, each.left, each.interval) for each in found], axis=0
    )
    origin = " and ".join(status.origin for status in found)
    table.faults.add(
        runout & failed, lambda _: f"{origin} disagree on whether it failed; correct one of them"
    )
    remark = "; ".join(status.remark for status in found)
    return Status(runout, failed, left, interval, origin, remark)


def _sense_beside(table: Table, position: int, by_header: Sense, lives: Floats) -> Sense:
    """What 1 means among 0 and 1. Tests are stopped at one life, but do not fail at one.

    Where the lives do not tell, 1 under Event is a failure, as in all survival analysis.
    """
    header, (texts, codes) = table.headers[position], table.columns[position].distinct()
    meanings = np.array(meanings_of(texts))
    if not (table.has_lives and set(meanings) <= {"yes", "no"}) or re.search("[=:]", header):
        return by_header
    is_yes = (meanings == "yes")[codes]
    by_lives: Sense = "runout" if _are_stopped(lives, is_yes) else "either"
    by_lives = "failed" if _are_stopped(lives, ~is_yes) else by_lives
    if by_header == "either":
        is_usual = key(header) in words.EVENT_HEADERS and "event" not in table.text_above.lower()
        if is_usual:
            return "either" if by_lives == "runout" else "failed"
        return by_lives
    if by_lives not in ("either", by_header):
        table.record.warnings.append(
            Warnings.unmarked_runouts(
                f"By {quoted(header)}, the failures all end at the longest life, as runouts do; "
                "check which way round it is, and list its marks under 'status_marks'."
            )
        )
    return by_header


def _are_stopped(lives: Floats, marked: Mask) -> bool:
    """Whether several rows share the longest life, while the others scatter below it."""
    is_longest = lives == lives.max(initial=0)
    is_pile = marked.sum() > 1 and np.array_equal(marked, is_longest)
    return bool(is_pile and len(np.unique(lives[~marked])) > 2)


def read_flag(table: Table, column: Column, position: int) -> Mask:
    cells = table.columns[position]
    texts, codes = cells.distinct()
    own = {"failed": "yes", "runout": "no"} if column.name.startswith("failed") else {}
    finds = dict.fromkeys(words.HIT, "yes") | dict.fromkeys(words.MISS, "no")
    usual = (meaning_of(text, booleans=True) for text in texts)
    meanings = np.array(
        [own.get(m, finds.get(key(text), m)) for text, m in zip(texts, usual, strict=True)]
    )
    understood = ["yes", "no", *(["blank"] if column.blanks or "no" not in meanings else [])]
    table.faults.add(
        ~np.isin(meanings, understood)[codes],
        lambda index: f"{column.name} is {quoted(cells[index])}; write yes or no, or 1 or 0",
    )
    return (meanings == "yes")[codes]


def status_positions(table: Table, column: Column, keys: FileSettings) -> dict[int, Sense]:
    if column.name in keys.columns or "failed" in keys.columns or column.name in keys.constants:
        return _named_columns(table, column, keys)
    senses: dict[int, Sense] = {}
    own = table.matches.get(column.name, Match(())).positions
    for position in (*own, *table.unused()):
        sense = "runout" if position in own else _sense_of(table.headers[position], column)
        is_outcome = parse_heading(table.headers[position]).names[0] in words.OUTCOME_HEADERS
        if sense == "either" and not table.has_lives and _are_all_valid(table.columns[position]):
            continue
        if sense or (is_outcome and _meanings_in(table.columns[position]) - {"blank", "unknown"}):
            senses[position] = sense or "either"
    # Beside a clear column, neither a "status" of 0 and 1 nor a "failure" mode is asked about.
    clear = {at: sense for at, sense in senses.items() if _is_clear(table.columns[at], sense)}
    if clear:
        senses = {at: sense for at, sense in senses.items() if at in clear or at in own}
    return senses or _columns_of_status_words(table, keys)


def looks_like_status(header: str, cells: Cells, is_flag: bool) -> bool:
    """By its header, or by the words in it."""
    texts = [text for text in cells.few(_MOST_MARKS) if len(key(text)) > 1]
    is_hinted = is_flag and re.search(words.HINTS_AT_STATUS, header)
    return bool(is_hinted or _sense_of(header, RUNOUT) or STATED.intersection(meanings_of(texts)))


def _are_all_valid(cells: Cells) -> bool:
    """Of a static test, "OK" says that it is valid."""
    return set(map(key, cells.few(_MOST_MARKS))) in ({"ok"}, {"valid"}, {"good"}, {"complete"})


def _is_clear(cells: Cells, sense: Sense) -> bool:
    meanings = _meanings_in(cells) - {"blank"}
    if sense == "either":
        return bool(meanings) and meanings <= STATED
    return bool(meanings - {"unknown"})


def _named_columns(table: Table, column: Column, keys: FileSettings) -> dict[int, Sense]:
    senses: dict[int, Sense] = {}
    named: dict[str, Sense] = {column.name: "runout", "failed": "failed"}
    for name, sense in named.items():
        for position in table.matches[name].positions if name in table.matches else ():
            own = _sense_of(header := table.headers[position], column)
            legend = legend_of(header)
            if legend and not keys.status_marks and "1" in (*legend.runout, *legend.failed):
                own = "runout" if "1" in legend.runout else "failed"
            has_yes_or_no = _meanings_in(table.columns[position]) & {"yes", "no"}
            if own not in (None, "either", sense) and has_yes_or_no and not keys.status_marks:
                raise InputError(
                    f"{table.place}: under {quoted(header)}, 1 or yes means {own}, but 'columns' "
                    f"takes it for {name}; write {advice('columns', str(own), header)}"
                )
            senses[position] = sense
    return senses


def _sense_of(header: str, column: Column) -> Sense | None:
    heading = parse_heading(header)
    if legend_of(header):
        return "either"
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
        are_initials = re.search(words.INITIALS, header) and not cells.matching(r"\pL{4}").any()
        if are_initials or re.search(words.BEFORE_THE_TEST, header):
            continue
        mentions = cells.matching(words.MENTIONS_RUNOUT)
        texts = cells.few(_MOST_SPELLINGS)
        meanings = set(meanings_of(texts))
        # Letters by themselves may be anything.
        has_word = any(len(key(t)) > 1 and meaning_of(t) in STATED for t in texts)
        if has_word and meanings <= {*STATED, "blank"}:
            if "runout" in meanings or "blank" not in meanings:
                senses[position] = "either"
        elif mentions.any() and keys.status_marks:
            senses[position] = "either"
        elif mentions.any():
            index = int(np.argmax(mentions))
            raise InputError(
                f"{table.place}, row {table.numbers[index]}: {quoted(header)} says "
                f"{quoted(cells[index])}, but is not a status column throughout; list its marks of "
                "a runout as in 'status_marks: {runout: [MARK]}', or set "
                f"{ignoring(table.name_for_key(position))} if it marks none"
            )
        elif re.search(words.HINTS_AT_STATUS, header) and _is_two_valued(cells):
            senses[position] = "either"
    return senses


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
    legend = legend_of(header)
    marks = keys.status_marks or legend
    meanings = (
        [by_own_marks(t, marks) for t in texts] if marks else _by_usual_marks(texts, sense, header)
    )
    for text, meaning in zip(texts, meanings, strict=True) if legend else ():
        if legend and {by_own_marks(text, legend), meaning} == {"runout", "failed"}:
            raise InputError(
                f"{table.place}: 'status_marks' takes {quoted(text)} for {meaning}, against "
                f"{quoted(header)}; remove 'status_marks'"
            )
    for text, meaning in zip(texts, meanings, strict=True):
        if meaning == "failed" and key(text) in ("left", "leftcensored"):
            table.record.warnings.append(
                Warnings.found_later(
                    f"{quoted(text)} is taken as a failure at that very age, but usually marks one "
                    "that came earlier, which shortens the lives; list it under 'left_censored'."
                )
            )
    if not marks:
        _doubt_letters(table, position, texts, meanings)
    elif not marks.failed and "runout" not in meanings and meanings.count("failed") > 1:
        table.record.warnings.append(
            Warnings.unmarked_runouts(
                f"No cell under {quoted(header)} has a runout's mark, so all its different marks "
                "are taken for failures; check 'status_marks', and list those under 'failed' too."
            )
        )
    if {"yes", "no"} & set(meanings):
        raise InputError(
            f"{table.place}: {quoted(header)} is ambiguous, since 1 or yes could mean a runout or "
            f"a failure; set {advice('columns', 'runout', header)} if it is a runout, or "
            f"{advice('columns', 'failed', header)} if it is a failure"
        )
    # Where only the runouts are marked, or only the failures under "Failed", blanks are the rest.
    blank: Meaning = "unknown"
    only_runouts = sense != "failed" and STATED.intersection(meanings) == {"runout"}
    if only_runouts or (marks and not marks.failed):
        blank = "blank"
    elif sense == "failed" and set(meanings) == {"failed", "blank"} and _are_ticks(texts):
        blank = "runout"
    meanings = [blank if meaning == "blank" else meaning for meaning in meanings]
    remedy = "write failed or runout, or list the marks under 'status_marks'"
    remedy += ", as failed, runout or left_censored"
    if (
        sense == "failed"
        and not marks
        and len(texts) > _MOST_CODES
        and all(map(str.isdecimal, texts))
    ):
        remedy = f"if it counts failures, set {advice('columns', 'failures', header)}"
    table.faults.add(
        (np.array(meanings) == "unknown")[codes],
        lambda index: f"{quoted(header)} is {quoted(cells[index])}; {remedy}",
    )
    runout, exact, left, interval = (
        (np.array(meanings) == meaning)[codes]
        for meaning in ("runout", "failed", "left", "interval")
    )
    shown = [quoted(text) for text, m in zip(texts, meanings, strict=True) if m == "runout"]
    remark = f"a runout is {' or '.join(shown[:_MOST_MARKS])}" if shown else "no runouts"
    origin = table.origins.get("runout", quoted(header))
    return Status(runout, exact | left | interval, left, interval, origin, remark)


def _doubt_letters(table: Table, position: int, texts: list[str], meanings: list[Meaning]) -> None:
    """Without an F beside it, C may be for cracked, R for ruptured and S for shear."""
    letters = sorted({key(text) for text in texts} & words.RUNOUT_LETTERS)
    has_failures = STATED.intersection(meanings) - {"runout"}
    if letters and not has_failures and (letters != ["s"] or not table.has_lives):
        table.record.warnings.append(
            Warnings.doubtful_column(
                f"Under {table.title(position)}, {' or '.join(map(str.upper, letters))} is taken "
                "for a runout, though no mark says failed; list the 'status_marks', or set "
                f"{ignoring(table.name_for_key(position))} if it is no status."
            )
        )


def _are_ticks(texts: list[str]) -> bool:
    return all(text.casefold() in ("", "x", "✓", "✔") for text in texts)


def _by_usual_marks(texts: list[str], sense: Sense, header: str) -> list[Meaning]:
    booleans = any(key(text) == "t" for text in texts)
    meanings = meanings_of(texts, booleans, header if sense == "either" else "")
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


def _meanings_in(cells: Cells) -> set[Meaning]:
    return set(meanings_of(cells.distinct()[0]))
