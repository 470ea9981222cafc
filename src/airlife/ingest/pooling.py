"""Ask about the columns, sheets and files that a dataset pools, in one question for each table."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
import pyarrow as pa

from airlife.content.words import listed
from airlife.core.dataset import Dataset
from airlife.core.warnings import NamedWarning
from airlife.ingest import roles, shapes
from airlife.ingest.advice import BLANK_VALUE, advice, ignoring
from airlife.ingest.evidence import SIGNIFICANCE, Evidence
from airlife.ingest.file_names import FILE_NAME, SHEET_NAME
from airlife.ingest.formats.grid import Cells, Indices
from airlife.ingest.likeness import ROWS_TRIED, codes_of
from airlife.ingest.numbers import Floats
from airlife.ingest.part import Part
from airlife.ingest.record import Record
from airlife.ingest.types import DatasetType
from airlife.ingest.unread import Doubt, Unread
from airlife.ingest.warning_names import Warnings

_MOST_COLUMNS = 300
_MOST_NAMED = 3
_MOST_WORDS = 50
_FEW = 6
# Fewer rows than this cannot show that a column has no bearing.
_TELLING_ROWS = 10
# The one question takes the name of its gravest doubt.
_GRAVITY = ("unread_status", "unread_count", "unread_ages", "single_specimen", "unread_column")


def ask_about_pooling(dataset: Dataset, type_: DatasetType, parts: Sequence[Part]) -> None:
    """Add the questions, and a note of each test, to the records of the `parts`."""
    if len(parts) == 1 and not parts[0].unread:
        return
    rows = np.arange(0, len(dataset), len(dataset) // ROWS_TRIED + 1)
    columns = _joined(parts, rows)
    judge = _Judge(dataset, type_, rows)
    chances = {header: judge.chance(column) for header, column in columns.items()}
    tables = np.repeat(np.arange(len(parts)), [part.record.rows for part in parts])[rows]
    between = judge.evidence.chance(tables) if judge.evidence and len(parts) > 1 else None
    tests = sum(chance is not None for chance in (*chances.values(), between))
    level = SIGNIFICANCE / max(tests, 1)
    doubts = {h: judge.doubt(column, chances[h], level) for h, column in columns.items()}
    tested = [
        f"{columns[h].title} {chance:.1g}" for h, chance in chances.items() if chance is not None
    ]
    for part in parts:
        found = (
            (each, _graver(each.doubt, doubts.get(each.header.lower()))) for each in part.unread
        )
        if asked := [(column, doubt) for column, doubt in found if doubt]:
            part.record.warnings.append(_question(asked, part.record))
        if tested:
            part.record.notes.append(
                f"Each other column was tested against the {judge.result}; a p-value below "
                f"{level:.2g} raises a question: {listed(tested, 30)}."
            )
    is_told = any(c is not None and c < level for c in chances.values())
    if between is not None and between < level and not is_told:
        warning = judge.between_tables(parts)
        for part in parts:
            part.record.warnings.append(warning)


def _graver(of_reading: Doubt | None, of_pooling: Doubt | None) -> Doubt | None:
    """A column that could be a status or a count may explain the result as well."""
    if not (of_reading and of_pooling) or of_pooling.may_be_ignored:
        return of_reading or of_pooling
    reason = f"{of_pooling.reason}, and {of_reading.reason}"
    remedy = f"{of_reading.remedy}; if it is none, keep one sort with 'select'"
    return Doubt(of_reading.warning, reason, remedy, may_be_ignored=False)


def _joined(parts: Sequence[Part], rows: Indices) -> dict[str, Unread]:
    """Each header's cells in these rows of the dataset, empty where a table lacks it."""
    firsts = {each.header.lower(): each for part in parts[::-1] for each in part.unread}
    starts = np.cumsum([0, *(part.record.rows for part in parts)])
    shares = np.split(rows, np.searchsorted(rows, starts[1:-1]))
    owned = [{each.header.lower(): each.cells for each in part.unread} for part in parts]
    joined = {}
    for header, first in list(firsts.items())[:_MOST_COLUMNS]:
        pieces = [
            own[header].take(share - start) if header in own else Cells.repeated("", len(share))
            for own, share, start in zip(owned, shares, starts, strict=False)
        ]
        texts = pa.concat_arrays([piece.text for piece in pieces])
        typed = np.concatenate([piece.typed for piece in pieces])
        joined[header] = replace(first, cells=Cells(texts, typed))
    return joined


@dataclass
class _Judge:
    dataset: Dataset
    type: DatasetType
    rows: Indices

    def __post_init__(self) -> None:
        read = {name: values[self.rows] for name, values in self.dataset.columns.items()}
        evidence = Evidence(self.type.result, read) if self.type.result else None
        self.evidence = evidence if evidence and evidence.name else None
        self.result = self.evidence.name.replace("_", " ") if self.evidence else ""
        if self.type.result and self.type.result.rate_over:
            self.result = "rate of growth"

    def chance(self, column: Unread) -> float | None:
        """None for a column that is not tested, or that says nothing new."""
        found = map(self.evidence.chance, self._values(column)) if self.evidence else ()
        chances = [chance for chance in found if chance is not None]
        return min(min(chances) * len(chances), 1) if chances else None

    def _values(self, column: Unread) -> list[Floats | Indices]:
        """The column as labels that sort the rows, as measurements, or as both.

        What a test itself gave is neither.
        """
        cells = column.cells
        texts, codes = cells.distinct()
        if len(set(texts) - {""}) < 2 and (len(texts) < 2 or shapes.are_numbers(cells)):
            return []
        is_sorting = len(texts) <= len(cells) / 2
        if not shapes.are_numbers(cells) or shapes.are_dates(cells):
            return [codes] if len(texts) < len(cells) else []
        if roles.role_of(column.header) == "identifier" or shapes.counts_rows(cells, 3, True):
            return [codes] if is_sorting else []
        is_load = self.type.has_one_load and roles.is_loading(column.header)
        if roles.is_outcome(column.header, self.result.endswith("strength")) and not is_load:
            return []
        values = shapes.numbers_in(cells)
        if is_sorting and len(texts) <= _FEW:
            return [codes, values] if len(texts) > 2 else [codes]
        # A rank, or a plotting position, is worked out from the result.
        if self.evidence and np.isfinite(values).all() and len(values) >= _TELLING_ROWS:
            steps = np.diff(values[np.lexsort((values, self.evidence.rows[self.evidence.name]))])
            if np.all(steps >= 0) or np.all(steps <= 0):
                return []
        return [values]

    def doubt(self, column: Unread, chance: float | None, level: float) -> Doubt | None:
        cells = column.cells
        if cells.few(1) and len(cells) > 1:
            return None
        marks = cells.few(_FEW) if len(cells.few(_FEW)) < len(cells) else []
        sorts = f"sorts the rows ({', '.join(mark[:20] or 'empty' for mark in marks)})"
        select = f"keep one sort with {advice('select', column.name, BLANK_VALUE)}"
        if not marks and shapes.are_numbers(cells):
            select = "keep a narrow range of it with 'select'"
        if chance is not None and chance < level:
            if (name := self._label_for()) and len(cells.distinct()[0]) <= len(cells) / 2:
                select = f"set {advice('columns', name, column.name)}, or {select}"
            return Doubt(Warnings.unread_column, f"explains the {self.result}", select, False)
        if self._is_known_to_matter(column):
            return Doubt(Warnings.unread_column, sorts if marks else "differs between rows", select)
        if column.is_known or self._follows_a_label(cells):
            return None
        # A mark on some rows may say that those tests are not valid, which no test can show.
        is_mark = len(marks) == 2 and any(map(shapes.is_tick, marks))
        if self.evidence and len(cells) >= _TELLING_ROWS and not is_mark:
            return None
        if marks:
            return Doubt(Warnings.unread_column, sorts, select)
        return Doubt(Warnings.unread_column, "is not known", "name it under 'columns'")

    def _is_known_to_matter(self, column: Unread) -> bool:
        """A load, a temperature, an exposure or a material matters, whatever a few tests show."""
        header, cells, role = column.header, column.cells, roles.role_of(column.header)
        is_numeric = shapes.are_numbers(cells) and not shapes.are_dates(cells)
        if is_numeric and self.type.has_one_load and roles.is_loading(header):
            return not roles.is_one_level(shapes.numbers_in(cells))
        if role == "temperature" and is_numeric:
            differs = not roles.is_one_temperature(shapes.numbers_in(cells))
        elif role is None and is_numeric and roles.is_age(header):
            differs = bool(self.evidence) and not self.type.holding("life")
        else:
            differs = roles.tells_what_was_tested(header) and not column.is_known
        return differs and not self._follows_a_label(cells)

    def _follows_a_label(self, cells: Cells) -> bool:
        """Whether it only repeats the condition or the property, which are read."""
        for name in self.dataset.columns.keys() & {"condition", "property"}:
            labels = codes_of(self.dataset[name][self.rows])
            pairs = labels * len(cells) + cells.distinct()[1]
            if 1 < len(np.unique(pairs)) == labels.max() + 1 < len(cells):
                return True
        return False

    def _label_for(self) -> str:
        """A label that the dataset could have and lacks, by which a study keeps sorts apart."""
        name = next((n for n in ("condition", "group") if self.type.has(n)), "")
        return "" if name in self.dataset else name

    def between_tables(self, parts: Sequence[Part]) -> NamedWarning:
        is_one_file = len({part.record.file for part in parts}) == 1
        tables, header = ("sheets", SHEET_NAME) if is_one_file else ("files", FILE_NAME)
        remedy = "give each a dataset of its own"
        if name := self._label_for():
            remedy = f"set {advice('columns', name, header)}, or {remedy}"
        return Warnings.pooled_blocks(
            f"The {self.result} differs between the {tables} by more than chance, but they are "
            f"pooled; {remedy}."
        )


def _question(asked: Sequence[tuple[Unread, Doubt]], record: Record) -> NamedWarning:
    """It names the gravest doubts. Where there are many, a note of the reading lists them all."""
    asked = sorted(
        asked, key=lambda pair: (_GRAVITY.index(pair[1].warning.name), pair[1].may_be_ignored)
    )
    for named in range(_MOST_NAMED, 0, -1):
        if len((text := _worded(asked, named)).split()) <= _MOST_WORDS:
            break
    if len(asked) > named:
        record.notes.append(f"Not read, and in doubt: {'; '.join(_clauses(asked))}.")
    return asked[0][1].warning(text)


def _worded(asked: Sequence[tuple[Unread, Doubt]], named: int) -> str:
    first, doubt = asked[0]
    text = "; ".join(_clauses(asked[:named]))
    remedy = doubt.remedy if named == 1 or len(asked) == 1 else f"for {first.title}, {doubt.remedy}"
    idle = [column.name for column, each in asked if each.may_be_ignored]
    if len(asked) > named:
        text += f"; the reading lists {len(asked) - named:,} more"
    if idle and len(asked) > named:
        remedy += "; 'ignore' takes those with no bearing"
    elif idle:
        remedy += (
            f", or set {ignoring(*idle)} if {'they have' if idle[1:] else 'it has'} no bearing"
        )
    return f"Not read: {text}. {remedy[0].upper()}{remedy[1:]}."


def _clauses(asked: Sequence[tuple[Unread, Doubt]]) -> Iterator[str]:
    titles: dict[str, list[str]] = {}
    for column, doubt in asked:
        titles.setdefault(doubt.reason, []).append(column.title)
    for reason, own in titles.items():
        yield f"{'each of ' * (len(own) > 1)}{listed(own, _MOST_COLUMNS)} {reason}"
