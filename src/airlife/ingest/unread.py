"""The columns of one table that are not read, and whether one could change how it is read."""

import re
from dataclasses import dataclass

import numpy as np

from airlife.core.units import LIFE_DIMENSIONS
from airlife.errors import InputError
from airlife.ingest import roles, shapes
from airlife.ingest import vocabulary as words
from airlife.ingest.advice import advice, ignoring
from airlife.ingest.formats.grid import Cells, Mask
from airlife.ingest.header_words import Claim, claim_to, is_load, words_of
from airlife.ingest.headings import (
    dimensions_of,
    has_other_quantity,
    is_logarithm,
    parse_heading,
    units_in,
)
from airlife.ingest.lexicon import QUANTITIES
from airlife.ingest.measurements import Measured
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
_SAME_MEASUREMENT = 0.01


@dataclass(frozen=True)
class Doubt:
    """What a column may be, as in "looks like a status", and the key that would have it read.

    To ignore a column that explains the result gives a wrong answer, so that is never advised.
    """

    warning: Warnings
    reason: str
    remedy: str
    may_be_ignored: bool = True


@dataclass(frozen=True)
class Unread:
    """`name` is how a key names the column. It `is_known` if its header or cells say what it is.

    Its `cells` are those of the rows that are kept.
    """

    header: str
    title: str
    name: str
    cells: Cells
    doubt: Doubt | None
    is_known: bool


@dataclass(frozen=True)
class UnreadColumns:
    """Judges the rows that are `kept`. `status_is_known` unless every row was taken to fail."""

    table: Table
    type: DatasetType
    keys: FileSettings
    measured: dict[str, Measured]
    kept: Mask
    status_is_known: bool
    is_one_curve: bool

    def all_but(self, selected_by: set[int]) -> list[Unread]:
        """`selected_by` are the columns that `select` and `exclude` name, and so are settled."""
        table, found = self.table, []
        rows = None if self.kept.all() else np.flatnonzero(self.kept)
        # A column of failure modes is read, but may be the only sign of the survivors.
        modes = table.matches.get("failure_mode") if self._lacks_status else None
        unnamed = modes.positions if modes and "failure_mode" not in self.keys.columns else ()
        unclear = [at for at in unnamed if table.columns[at].matching(roles.NO_FINDING).any()]
        for position in (*table.unused(), *unclear):
            header, whole = table.headers[position], table.columns[position]
            cells = whole if rows is None else whole.take(rows)
            if position in selected_by or not cells.filled.any() or self._restates(header, cells):
                continue
            is_numbering = shapes.counts_rows(
                whole, 3 if header and position else 2, len(whole) > 3
            )
            is_numbering |= (
                position == 0
                and shapes.are_rising_numbers(whole)
                and not self._are_ages(header, cells)
            )
            if table.wide_headers:  # each row of the file has become several
                is_numbering |= np.ptp(shapes.numbers_in(whole) - table.numbers) == 0
            is_settled = self._is_settled_by_key(header)
            if is_numbering and not self._is_loading(header):
                is_settled = True
            doubt = None if is_settled else self._doubt(position, cells)
            is_known = is_settled or self._is_known(header, cells)
            title, name = table.title(position), table.name_for_key(position)
            found.append(Unread(header, title, name, cells, doubt, is_known))
        return found

    @property
    def _lacks_status(self) -> bool:
        censored = self.type.censored
        return bool(censored and censored.holds == "life" and not self.status_is_known)

    @property
    def _lacks_hits(self) -> bool:
        options = self.type.needs_one_of
        return "hit" in options and self.table.matches.keys().isdisjoint(options)

    @property
    def _rests_on_a_letter(self) -> bool:
        """Whether all that speaks for the type is a header such as n."""
        (column, *others) = (column for column in self.type.columns if column.required)
        if others or column.name in self.keys.columns or column.name in self.table.origins:
            return False
        return (
            claim_to(self.table.headers[self.table.matches[column.name].positions[0]], column)
            == Claim.LETTER
        )

    def _is_loading(self, header: str) -> bool:
        return self.type.has_one_load and roles.is_loading(header)

    def _is_known(self, header: str, cells: Cells) -> bool:
        if roles.role_of(header) or shapes.are_dates(cells) or self._tells_what_is_empty(cells):
            return True
        # That every specimen failed settles a column of marks, but not one such as the alloy.
        if self.keys.all_failed or self.keys.columns.get("runout", "") is None:
            marks = cells.few(_FEW)
            if _speaks_of_outcome(header, marks) or _are_codes(marks):
                return True
        if shapes.are_numbers(cells):
            is_one_specimen = self.keys.layout == "one_specimen" and self.type.holds_curves
            return (
                is_one_specimen
                or self._is_loading(header)
                or self._is_other_quantity(header, cells)
            )
        return shapes.are_identifiers(cells) and not re.search(words.HINTS_AT_STATUS, header)

    def _is_other_quantity(self, header: str, cells: Cells) -> bool:
        """By its unit it is no rival of a column that is read, and it is not a few wide levels."""
        rivals = {"length"} if self.type.holds_curves else {"stress", "force"}
        is_rival = self.type.holding("life") and rivals & dimensions_of(header)
        if self._claimant(header) == "stress" and is_load(header):  # it lost to the stress
            return True
        is_sorting = 1 < len(cells.few(_FEW_MARKS)) < len(cells)
        is_sorting = is_sorting and not roles.is_one_level(shapes.numbers_in(cells))
        return _has_unit(header) and not (is_rival or is_sorting)

    def _doubt(self, position: int, cells: Cells) -> Doubt | None:
        header, name = self.table.headers[position], self.table.name_for_key(position)
        is_numeric = shapes.are_numbers(cells)
        if is_numeric and self._lacks_status and re.search(words.COUNTS_SURVIVORS, header):
            raise InputError(
                f"{self.table.place}: {self.table.title(position)} speaks of units that did not "
                "fail, but cannot be read; give each its life and its status in a row of its own, "
                f"or set {ignoring(name)} if it has no bearing"
            )
        if self._lacks_status and self._could_be_status(header, cells):
            remedy = _how_to_read_status(name, cells.few(_FEW))
            reason = "looks like a status, so some rows may be runouts"
            return Doubt(Warnings.unread_status, reason, remedy)
        if self._lacks_hits and set(meanings_of(cells.few(2))) == {"yes", "no"}:
            remedy = f"set {advice('columns', 'hit', name)} if 1 or yes is a find"
            return Doubt(Warnings.unread_column, "could be the hits", remedy, may_be_ignored=False)
        if shapes.are_dates(cells) and self._claimant(header) in ("last_clear", "last_inspection"):
            return Doubt(Warnings.unread_ages, "holds dates", "give the age at each")
        if not is_numeric or (len(cells) > 1 and cells.few(1)) or self._is_loading(header):
            return None
        if (
            self.is_one_curve
            and not roles.role_of(header)
            and not has_other_quantity(parse_heading(header))
            and dimensions_of(header) <= {"length", *LIFE_DIMENSIONS}
        ):
            reason = "may be another specimen, but the table is read as one"
            return Doubt(
                Warnings.single_specimen, reason, "set 'layout' to one_specimen or to wide"
            )
        if self._lacks_status and not self._is_known(header, cells) and self._rests_on_a_letter:
            remedy = f"set {advice('columns', 'life', name)} if it is"
            return Doubt(Warnings.unread_ages, "could be the life", remedy)
        is_other = QUANTITIES.intersection(words_of(header)) or roles.tells_what_was_tested(header)
        if is_other and not roles.is_age(header):
            return None
        if self._are_ages(header, cells):
            lives = " or ".join(column.name for column in self.type.holding("life"))
            reason = "could be a second column of ages"
            return Doubt(Warnings.unread_ages, reason, f"name it under 'columns' as {lives}")
        if self._could_count(header, cells) or self._claimant(header) == "count":
            remedy = f"set {advice('columns', 'count', name)} if it counts them"
            return Doubt(Warnings.unread_count, "could be a count of units", remedy)
        return None

    def _could_be_status(self, header: str, cells: Cells) -> bool:
        role, is_numeric = roles.role_of(header), shapes.are_numbers(cells)
        if role == "remark":
            return self._remarks_could_be_status(cells)
        # The date of a failure, or the length of a crack, is empty for a survivor.
        is_finding = bool(re.search(roles.ABOUT_THE_FAILURE, header))
        if not cells.filled.all():
            is_finding |= shapes.are_dates(cells) and not roles.PLAIN_DATE.search(header)
            is_finding |= "length" in dimensions_of(header) and not role
        if is_finding and cells.matching(roles.NO_FINDING).any():
            return True
        if len(cells) > 1 and cells.few(1):
            is_telling = re.search(f"{words.COUNTS_SURVIVORS}|status|state|remov|finding", header)
            return bool(is_telling) and not is_numeric
        if (
            self._is_known(header, cells)
            or _has_unit(header)
            or roles.tells_what_was_tested(header)
        ):
            return False
        if is_numeric:
            return _are_codes(cells.few(_FEW_MARKS)) and key(header) not in words.COUNT_HEADERS
        return bool(cells.few(_FEW)) or not cells.filled.all() or _speaks_of_outcome(header, [])

    def _remarks_could_be_status(self, cells: Cells) -> bool:
        """A remark that marks runouts is repeated, or stands beside the longest life."""
        assert self.type.censored
        lives = self.measured[self.type.censored.name].values[self.kept]
        doubtful = cells.filled & ~cells.matching(roles.PLAIN_REMARK)
        doubtful |= cells.matching(roles.ALARMING_REMARK)
        if cells.matching(roles.REMARK_OF_A_FIND).sum() > 1 and not cells.filled.all():
            return True
        texts = cells.take(np.flatnonzero(doubtful)).sample()
        is_mark = any(len(key(text)) < 2 for text in texts)
        return is_mark or len(set(texts)) < len(texts) or bool(doubtful[np.argmax(lives)])

    def _could_count(self, header: str, cells: Cells) -> bool:
        is_wanted = self.type.has("count") and "count" not in (
            *self.table.matches,
            *self.keys.columns,
        )
        if not (is_wanted and shapes.could_be_counts(cells)) or cells.matching("^[01]$").all():
            return False
        if key(header) in words.COUNT_HEADERS:
            return not (self.type.name == "fatigue" and key(header).startswith("freq"))
        role = roles.role_of(header)
        is_open = role is None or (role == "identifier" and _PLURAL.search(key(header)))
        is_small = shapes.has_small_counts(cells) and not cells.equal_to("0").any()
        return bool(is_open) and is_small and not _has_unit(header)

    def _are_ages(self, header: str, cells: Cells) -> bool:
        """In a unit of life, or of much the same size as the lives, or far larger than a count."""
        lives = [
            c.name for c in self.type.holding("life") if c.required and c.name in self.measured
        ]
        role = roles.role_of(header)
        if not lives:
            return False
        if role == "duration":
            return any(each.unit.dimension == "hours" for each in self.measured.values())
        if roles.is_age(header):
            return True
        if role or _has_unit(header) or 1 < len(cells.few(_FEW_MARKS)) < len(cells):
            return False
        values = shapes.numbers_in(cells.head())
        read = self.measured[lives[0]].values[self.kept][: len(values)]
        if np.isnan(values).all() or np.isnan(read).all():
            return False
        return bool(np.nanmax(values) > max(min(0.2 * np.nanmedian(read), 1000), 100))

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

    def _restates(self, header: str, cells: Cells) -> bool:
        """Whether it is a column that is read, in another unit or as a logarithm."""
        if len(cells) < 2 or not shapes.are_numbers(cells):
            return False
        heading, values = parse_heading(header), shapes.numbers_in(cells.head())
        units = {unit.name for unit in units_in(heading) if unit.name} | {"%"} & set(heading.text)
        for measured in self.measured.values():
            read: Floats = measured.values[self.kept][: len(values)]
            is_other_unit = units and measured.unit.name and measured.unit.name not in units
            if np.array_equal(values, read):
                return True
            if not (is_other_unit or is_logarithm(heading)) or self._is_loading(header):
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


def _has_unit(header: str) -> bool:
    return has_other_quantity(parse_heading(header)) or bool(dimensions_of(header))


def _are_codes(marks: list[str]) -> bool:
    return bool(marks) and all(len(mark) < 2 for mark in marks)


def _speaks_of_outcome(header: str, marks: list[str]) -> bool:
    is_known = key(header) in words.OUTCOME_HEADERS | words.STATUS_HEADERS
    is_known |= bool(set(meanings_of(marks)) - {"blank", "unknown"})
    return is_known or bool(re.search(f"{roles.ABOUT_THE_FAILURE}|status|finding", header))


def _how_to_read_status(header: str, marks: list[str]) -> str:
    """Which mark is the runout is never guessed."""
    as_runout = advice("columns", "runout", header)
    if marks and set(meanings_of(marks)) <= {"yes", "no"}:
        as_failed = advice("columns", "failed", header)
        return f"set {as_runout} if 1 or yes is a runout, or {as_failed} if it is a failure"
    return f"name it with {as_runout} and a runout's marks with 'status_marks: {{runout: [MARK]}}'"
