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
from airlife.ingest.numbers import Floats
from airlife.ingest.settings import FileSettings
from airlife.ingest.status_words import meanings_of
from airlife.ingest.table import Table
from airlife.ingest.types import DatasetType
from airlife.ingest.vocabulary import key
from airlife.ingest.warning_names import Warnings

_PLURAL = re.compile("(aircraft|[^s]s)$")
_FEW = 6
_FEW_MARKS = 3
_WIDELY = 3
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
        questions: list[NamedWarning | None] = []
        constants = {}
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
        if self._could_count(cells) and key(header) in words.COUNT_HEADERS:
            return self.type.name == "fatigue" and key(header).startswith("freq")
        if self._lacks_status and self._is_empty_for_survivors(header, cells):
            return False
        if shapes.are_dates(cells):
            return self._claimant(header) not in ("last_clear", "last_inspection")
        if self._is_loading(header, cells):
            return harmless.is_one_level(self._numbers(position)) and not cells.few(1)
        if harmless.role_of(header) == "temperature" and shapes.are_numbers(cells):
            is_one = harmless.is_one_temperature(self._numbers(position)) and not cells.few(1)
            return is_one or self._follows_a_label(cells)
        return self._is_harmless_by_header(position, cells) or self._is_harmless_by_shape(
            position, cells
        )

    def _is_harmless_by_header(self, position: int, cells: Cells) -> bool:
        header = self.table.headers[position]
        role, is_numeric = harmless.role_of(header), shapes.are_numbers(cells)
        if role == "remark":
            return not (self._lacks_status and self._remarks_could_be_status(cells))
        if harmless.DETAIL.search(header) and self._sorts_widely(position, cells):
            return False
        if role == "duration":
            return not any(each.unit.dimension == "hours" for each in self.measured.values())
        if is_numeric and self._is_in_unit_read(header):
            return False
        if role == "identifier":
            return not (self._could_count(cells) and _PLURAL.search(key(header)))
        return role == "failure mode" or (role == "measurement" and is_numeric)

    def _is_harmless_by_shape(self, position: int, cells: Cells) -> bool:
        header, whole = self.table.headers[position], self.table.columns[position]
        if self._tells_what_is_empty(cells) or self._follows_a_label(cells):
            return True
        if shapes.counts_rows(whole, 3 if header and position else 2, from_any=len(whole) > 3):
            return True
        if not shapes.are_numbers(cells):
            return shapes.are_identifiers(cells) and not re.search(words.HINTS_AT_STATUS, header)
        if position == 0 and shapes.are_rising_numbers(whole):
            return not self._is_like_ages(position)
        if self._is_other_quantity(header) and not cells.few(1):
            # Beside strengths, a time is one of ageing, of soaking or of earlier service.
            is_sorting = 0 < len(cells.few(_FEW_MARKS)) < len(cells)
            is_alike = harmless.is_one_level(self._numbers(position)) and cells.filled.all()
            if is_alike or not (is_sorting or self._is_age(header)):
                return True
        return self._restates(position)

    def _sorts_widely(self, position: int, cells: Cells) -> bool:
        if not 1 < len(cells.few(_FEW_MARKS)) < len(cells):
            return False
        if not shapes.are_numbers(cells):
            return not cells.matching(r"\d").any()
        values = self._numbers(position)
        return bool(np.fmax.reduce(values) > _WIDELY * np.fmin.reduce(values))

    def _numbers(self, position: int) -> Floats:
        """A doubtful decimal mark in a column that is not read is no cause for a refusal."""
        try:
            values = self.measurer.numbers(position)
        except InputError:
            values = self.measurer.written(position).values(".")
        return np.where(np.isinf(values), np.nan, values)[self.kept]

    def _is_empty_for_survivors(self, header: str, cells: Cells) -> bool:
        """As the date of a failure is, or the length of a crack."""
        is_finding = bool(re.search(harmless.ABOUT_THE_FAILURE, header))
        if not (is_finding or cells.filled.all()) and harmless.role_of(header) != "remark":
            is_finding = shapes.are_dates(cells) and not harmless.PLAIN_DATE.search(header)
            is_finding |= "length" in self._dimensions(header) and not harmless.role_of(header)
        return is_finding and bool(cells.matching(harmless.NO_FINDING).any())

    def _is_loading(self, header: str, cells: Cells) -> bool:
        """Lives and crack curves are pooled, which is wrong if their loads differ."""
        return self.type.has_one_load and harmless.is_loading(header) and shapes.are_numbers(cells)

    def _follows_a_label(self, cells: Cells) -> bool:
        """As a temperature does the condition, which is read."""
        matches = self.table.matches
        for name in matches.keys() & {"condition", "property"}:
            labels = self.table.columns[matches[name].positions[0]].distinct()[1][self.kept]
            pairs = labels * len(cells) + cells.distinct()[1]
            if 1 < len(np.unique(pairs)) == len(np.unique(labels)) < len(cells):
                return True
        return False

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
        if cells.matching(harmless.REMARK_OF_A_FIND).sum() > 1 and not cells.filled.all():
            return True
        texts = cells.take(np.flatnonzero(doubtful)).sample()
        is_mark = any(len(key(text)) < 2 for text in texts)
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

    def _restates(self, position: int) -> bool:
        """As a load restates a stress, or hours at a constant frequency do cycles."""
        heading, values = parse_heading(self.table.headers[position]), self._numbers(position)
        units = {unit.name for unit in units_in(heading) if unit.name} | {"%"} & set(heading.text)
        for measured in self.measured.values():
            read = measured.values[self.kept]
            is_other_unit = units and measured.unit.name and measured.unit.name not in units
            if np.array_equal(values, read):
                return len(read) > 1
            if not (is_other_unit or is_logarithm(heading)):
                continue
            with np.errstate(all="ignore"):
                ratios = values / (np.log(read) if is_logarithm(heading) else read)
            ratios = ratios[(values != 0) | (read != 0)]
            is_usable = len(ratios) > 1 and np.isfinite(ratios).all() and np.ptp(read) > 0
            if is_usable and np.ptp(ratios) <= _SAME_MEASUREMENT * abs(ratios.mean()):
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
        if shapes.are_dates(cells) and self._claimant(header):
            return Warnings.unread_ages(
                f"{title} holds dates, and is not read; give the age at each, {otherwise}."
            )
        has_unit = has_other_quantity(parse_heading(header)) or self._dimensions(header)
        is_load = self._is_loading(header, cells)
        is_sorting = 1 < len(marks) < len(cells)
        is_code = bool(marks) and all(len(mark) < 2 for mark in marks) and not (has_unit or is_load)
        is_code &= key(header) not in words.COUNT_HEADERS
        is_status = is_code or (not is_numeric and bool(marks or not cells.filled.all()))
        is_status |= self._is_empty_for_survivors(header, cells)
        could_count = self._could_count(cells) and not (has_unit or is_load or "0" in marks)
        could_count &= key(header) in words.COUNT_HEADERS or shapes.has_small_counts(cells)
        if is_status and self._lacks_status:
            return Warnings.unread_status(
                f"{title} looks like a status but is not read, so all rows are failures; "
                f"{_how_to_read_status(header, marks)}, {otherwise}."
            )
        if is_load:
            return Warnings.unread_column(
                f"The loads under {title} differ, but the rows are pooled; keep one level with "
                f"'select', {otherwise}."
            )
        if could_count and not self._is_like_ages(position):
            return Warnings.unread_count(
                f"{title} could be a count but is not read, so each row is one unit; "
                f"set {advice('columns', 'count', header)} if it counts them, {otherwise}."
            )
        # That every specimen failed says nothing of a column such as the alloy.
        is_settled = self.keys.all_failed or self.keys.columns.get("runout", "") is None
        if is_status and is_settled and (is_code or _speaks_of_outcome(header, marks)):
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
        values = self._numbers(position)
        read = self.measured[lives[0]].values[self.kept]
        if np.isnan(values).all() or np.isnan(read).all():
            return False
        return bool(np.nanmax(values) > max(min(0.2 * np.nanmedian(read), 1000), 100))


def _speaks_of_outcome(header: str, marks: list[str]) -> bool:
    is_known = key(header) in words.OUTCOME_HEADERS | words.STATUS_HEADERS
    is_known |= bool(set(meanings_of(marks)) - {"blank", "unknown"})
    return is_known or bool(re.search(f"{harmless.ABOUT_THE_FAILURE}|status|finding", header))


def _how_to_read_status(header: str, marks: list[str]) -> str:
    """Which mark is the runout is never guessed."""
    as_runout = advice("columns", "runout", header)
    if marks and set(meanings_of(marks)) <= {"yes", "no"}:
        as_failed = advice("columns", "failed", header)
        return f"set {as_runout} if 1 or yes is a runout, or {as_failed} if it is a failure"
    return f"name it with {as_runout} and a runout's marks with 'status_marks: {{runout: [MARK]}}'"
