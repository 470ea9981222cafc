"""Every column that is not read is harmless, is listed under `ignore`, or raises a question."""

import re
from dataclasses import dataclass

import numpy as np

from airlife.core.units import LIFE_DIMENSIONS, Unit
from airlife.core.warnings import NamedWarning
from airlife.errors import InputError
from airlife.ingest import harmless, shapes
from airlife.ingest import vocabulary as words
from airlife.ingest.advice import advice, ignoring
from airlife.ingest.formats.grid import Cells, Mask
from airlife.ingest.headings import has_other_quantity, is_logarithm, parse_heading, units_in
from airlife.ingest.matching import claim_to
from airlife.ingest.measurements import Measured, Measurer
from airlife.ingest.settings import FileSettings
from airlife.ingest.table import Table
from airlife.ingest.types import DatasetType
from airlife.ingest.vocabulary import key
from airlife.ingest.warning_names import Warnings

_PLURAL = re.compile("(aircraft|[^s]s)$")
_FEW = 6
_FEW_MARKS = 3
_MOST_QUESTIONS = 20
_SAME_MEASUREMENT = 0.01


@dataclass(frozen=True)
class Accountant:
    """Judges the rows that are `kept`. `status_is_known` unless every row was taken to fail."""

    table: Table
    type: DatasetType
    keys: FileSettings
    measurer: Measurer
    measured: dict[str, Measured]
    kept: Mask
    status_is_known: bool

    def ask(self, selected_by: set[int], is_one_curve: bool) -> dict[str, str]:
        """`selected_by` are the columns that `select` and `exclude` name, and so are known.

        Returns, by header, the value of each column that is harmless only for being constant.
        """
        rows = None if self.kept.all() else np.flatnonzero(self.kept)
        questions, constants = [], {}
        for position in self.table.unused():
            header, cells = self.table.headers[position], self.table.columns[position]
            cells = cells if rows is None else cells.take(rows)
            if position in selected_by or self._is_harmless(position, cells):
                continue
            if len(cells) > 1 and cells.few(1) and not self._could_end_a_life(header, cells):
                constants[header] = cells[0]
            elif len(questions) < _MOST_QUESTIONS:
                questions.append(self._question(position, cells, is_one_curve))
        self.table.record.warnings += filter(None, questions)
        return constants

    @property
    def _lacks_status(self) -> bool:
        censored = self.type.censored
        return bool(censored and censored.holds == "life" and not self.status_is_known)

    def _is_harmless(self, position: int, cells: Cells) -> bool:
        header = self.table.headers[position]
        if not cells.filled.any() or self._is_settled_by_key(header):
            return True
        role = harmless.role_of(header)
        if self._could_count(cells) and key(header) in words.COUNT_HEADERS:
            return self.type.name == "fatigue" and key(header).startswith("freq")
        if self._could_count(cells) and role == "identifier" and _PLURAL.search(key(header)):
            return shapes.counts_rows(self.table.columns[position], 3, from_any=True)
        if shapes.are_dates(cells):
            return self._claimant(header) not in ("last_clear", "last_inspection")
        if role == "remark":
            return not (self._lacks_status and self._remarks_could_be_status(cells))
        if role == "failure mode":
            return not (self._lacks_status and cells.matching(harmless.NO_FINDING).any())
        if role == "temperature" and shapes.are_numbers(cells):
            values = self.measurer.numbers(position)[self.kept]
            return harmless.is_one_temperature(values) and not cells.few(1)
        if role == "identifier" and not (
            self._is_in_unit_read(header) and shapes.are_numbers(cells)
        ):
            return True
        if role == "measurement" and shapes.are_numbers(cells) and not self._is_age(header):
            return True
        if self._tells_what_is_empty(cells):
            return True
        whole = self.table.columns[position]
        if shapes.counts_rows(whole, 2 if not header or position == 0 else 3, len(whole) > 3):
            return True
        if shapes.are_numbers(cells):
            return self._is_other_quantity(header) or self._restates_a_column(position)
        return shapes.are_identifiers(cells) and not re.search(words.HINTS_AT_STATUS, header)

    def _could_end_a_life(self, header: str, cells: Cells) -> bool:
        is_telling = re.search(f"{words.COUNTS_SURVIVORS}|status|state|remov|finding", header)
        return self._lacks_status and bool(is_telling) and not shapes.are_numbers(cells)

    def _claimant(self, header: str) -> str:
        columns = (*self.type.columns, *self.type.extras)
        return next((c.name for c in columns if claim_to(header, c) is not None), "")

    def _is_settled_by_key(self, header: str) -> bool:
        """It lost to the column that `columns` names, or has had its question already."""
        if key(header) in words.COUNT_HEADERS and "count" in self.keys.columns:
            return True
        claimant = self._claimant(header)
        match = self.table.matches.get(claimant)
        rivals = [self.table.headers[at] for at in match.passed_over] if match else []
        return claimant in self.keys.columns or header in rivals

    def _remarks_could_be_status(self, cells: Cells) -> bool:
        """A remark that marks runouts is repeated, or stands beside the longest life."""
        assert self.type.censored
        lives = self.measured[self.type.censored.name].values[self.kept]
        doubtful = cells.filled & ~cells.matching(harmless.PLAIN_REMARK)
        doubtful |= cells.matching(harmless.ALARMING_REMARK)
        texts = cells.take(np.flatnonzero(doubtful)).sample()
        is_mark = any(not key(text) for text in texts)
        return is_mark or len(set(texts)) < len(texts) or bool(doubtful[np.argmax(lives)])

    def _dimensions(self, header: str) -> set[str]:
        return {unit.dimension for unit in units_in(parse_heading(header))} - {""}

    def _is_age(self, header: str) -> bool:
        """A duration in seconds or minutes is that of a test, not of service."""
        names = {unit.name for unit in units_in(parse_heading(header))} - {"seconds", "minutes"}
        return any(Unit(name).dimension in LIFE_DIMENSIONS for name in names)

    def _is_in_unit_read(self, header: str) -> bool:
        return bool(self.type.holding("life")) and self._is_age(header)

    def _is_other_quantity(self, header: str) -> bool:
        """Its unit is that of nothing that the dataset holds."""
        if has_other_quantity(parse_heading(header)):
            return True
        read = {
            self.measured[c.name].unit.dimension
            for c in self.type.columns
            if c.required and c.name in self.measured
        }
        dimensions = self._dimensions(header)
        if "" in read:
            read |= {"stress", "force"} if self.type.holding("stress") else set()
            read |= {"length"} if self.type.holds_curves and self.type.holding("length") else set()
        return bool(dimensions) and not dimensions & read and not self._is_in_unit_read(header)

    def _restates_a_column(self, position: int) -> bool:
        """As a load does a stress, or hours at a constant frequency do cycles."""
        heading = parse_heading(self.table.headers[position])
        values = self.measurer.numbers(position)[self.kept]
        units = {unit.name for unit in units_in(heading)} - {""}
        with np.errstate(all="ignore"):
            for measured in self.measured.values():
                read = measured.values[self.kept]
                if is_logarithm(heading):
                    ratios = values / np.log(read)
                elif units and measured.unit.name and measured.unit.name not in units:
                    ratios = values / read
                else:
                    ratios = values / read if np.array_equal(values, read) else np.array([np.nan])
                if len(ratios) > 1 and np.ptp(ratios) <= _SAME_MEASUREMENT * abs(ratios.mean()):
                    return True
        return False

    def _tells_what_is_empty(self, cells: Cells) -> bool:
        """As a flag "failed in the first block" does, beside an empty second block."""
        if len(cells.few(2)) != 2:
            return False
        first = cells.equal_to(cells[0])
        needed = (c.name for c in self.type.columns if c.required and c.name in self.measured)
        blanks = (np.isnan(self.measured[name].values[self.kept]) for name in needed)
        return any(np.array_equal(first, blank == blank[0]) for blank in blanks)

    def _could_count(self, cells: Cells) -> bool:
        is_wanted = self.type.has("count") and "count" not in self.table.matches
        is_wanted &= "count" not in self.keys.columns
        return is_wanted and shapes.could_be_counts(cells) and not cells.matching("^[01]$").all()

    def _question(self, position: int, cells: Cells, is_one_curve: bool) -> NamedWarning | None:
        table = self.table
        title, header = table.title(position), table.name_for_key(position)
        otherwise = f"or set {ignoring(header)} if it has no bearing"
        is_numeric = shapes.are_numbers(cells)
        marks = cells.few(_FEW_MARKS if is_numeric else _FEW)
        if is_numeric and self._lacks_status and re.search(words.COUNTS_SURVIVORS, header):
            raise InputError(
                f"{table.place}: {title} speaks of units that did not fail, but cannot be read; "
                f"give each its life and its status in a row of its own, {otherwise}"
            )
        if is_numeric and is_one_curve:
            return Warnings.single_specimen(
                f"The table is read as one specimen, without the numbers under {title}; "
                "set 'layout' to one_specimen or to wide."
            )
        if is_numeric and self.keys.layout == "one_specimen" and self.type.holds_curves:
            return None
        is_code = bool(marks) and all(len(mark) < 2 for mark in marks)
        is_code &= key(header) not in words.COUNT_HEADERS
        is_sorting = 1 < len(marks) < len(cells)
        heading = parse_heading(header)
        has_unit = has_other_quantity(heading) or self._dimensions(header)
        could_count = self._could_count(cells) and not has_unit
        is_status = is_code or (not is_numeric and bool(marks or not cells.filled.all()))
        if is_status and self._lacks_status:
            return Warnings.unread_status(
                f"{title} looks like a status but is not read, so all rows are failures; name it "
                f"with {advice('columns', 'runout', header)} and list its marks as in "
                "'status_marks: {runout: [MARK]}', or set 'all_failed: true'."
            )
        if could_count and not self._is_like_ages(position):
            return Warnings.unread_count(
                f"{title} could be a count but is not read, so each row is one unit; "
                f"set {advice('columns', 'count', header)}, {otherwise}."
            )
        if is_status and (self.keys.all_failed or self.keys.columns.get("runout", "") is None):
            return None
        if is_numeric and self._is_like_ages(position) and (has_unit or not is_sorting):
            roles = [c.name for c in self.type.holding("life")]
            return Warnings.unread_ages(
                f"{title} could be a second column of ages, and is not read; name it under "
                f"'columns' as {' or '.join(roles)}, {otherwise}."
            )
        if is_sorting:
            shown = ", ".join(mark[:20] or "empty" for mark in marks)
            return Warnings.unread_column(
                f"{title} sorts the rows ({shown}) but is not read, so they are pooled; keep one "
                f"sort with 'select', name the column under 'columns', {otherwise}."
            )
        return Warnings.unread_column(
            f"{title} is not known, and is not read; name it under 'columns', {otherwise}."
        )

    def _is_like_ages(self, position: int) -> bool:
        """In a unit of life, or of much the same size as the lives, or far larger than a count."""
        lives = [c.name for c in self.type.holding("life") if c.required]
        if not lives or lives[0] not in self.measured:
            return False
        if self._is_age(self.table.headers[position]):
            return True
        values = self.measurer.numbers(position)[self.kept]
        read = self.measured[lives[0]].values[self.kept]
        if np.isnan(values).all() or np.isnan(read).all():
            return False
        return bool(np.nanmax(values) > max(min(0.2 * np.nanmedian(read), 1000), 100))
