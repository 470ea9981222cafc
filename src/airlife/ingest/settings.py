"""The keys of a dataset."""

import re
from itertools import combinations
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, ValidationInfo, field_validator, model_validator

from airlife.core.settings import Accept, Model, Number, Positive, Whole
from airlife.errors import suggest
from airlife.ingest.types import DatasetType


def _as_text(value: Any) -> Any:
    if value is None:
        return ""
    return str(value).lower() if isinstance(value, bool) else value


def _as_list(value: Any) -> Any:
    return value if isinstance(value, list | tuple) else [value]


Cell = Annotated[str, BeforeValidator(_as_text)]
Cells = Annotated[list[Cell], BeforeValidator(_as_list)]
Names = Annotated[list[str], BeforeValidator(_as_list)]


class Condition(Model):
    """What a cell must be. A value or a list of values by itself stands for `one_of`."""

    one_of: Cells | None = None
    """Values, in any letter case; `""` is an empty cell."""
    contains: Cells | None = None
    """Pieces of text, one of which the cell must contain."""
    min: Number | None = None
    """The least number."""
    max: Number | None = None
    """The greatest number."""

    @model_validator(mode="before")
    @classmethod
    def _expand_short_form(cls, given: Any) -> Any:
        return given if isinstance(given, dict | Condition) else {"one_of": _as_list(given)}

    @model_validator(mode="after")
    def _check_content(self) -> Self:
        if not (self.one_of or self.contains) and self.min is None and self.max is None:
            raise ValueError("give a value, a list of values, or one of contains, min and max")
        return self


class Exclusion(Model):
    """Rows to leave out. The report lists them with their reason."""

    rows: Names = Field(default_factory=list)
    """Row numbers as an editor or a spreadsheet shows them, as in `[7, 31-34]`."""
    where: dict[str, Condition] = Field(default_factory=dict)
    """Conditions on any columns, all of which a row must meet, as in `{lab: DLR}`."""
    file: str | None = None
    """The end of a file's path; needed with `rows` if there are several files."""
    sheet: str | None = None
    """A sheet's name; needed with `rows` if several sheets of the file are read."""
    reason: str = ""
    """Why the rows are left out; needed with `rows`."""

    @model_validator(mode="after")
    def _check_content(self) -> Self:
        if not (self.rows or self.where):
            raise ValueError("give 'rows' or 'where'")
        if self.rows and not self.reason.strip():
            raise ValueError("rows left out by number need a 'reason'; add one")
        if self.reason == "REASON":
            raise ValueError("REASON is a blank to fill; write why the rows are left out")
        self.row_ranges()
        return self

    def row_ranges(self) -> list[tuple[int, int]]:
        ranges = []
        for text in self.rows:
            found = re.fullmatch(r"\s*(\d{1,9})\s*(?:[-–]\s*(\d{1,9})\s*)?", text)
            if not found or int(found[2] or found[1]) < int(found[1]):
                raise ValueError(f"'{text}' is not a row number; write rows as in [7, 31-34]")
            ranges.append((int(found[1]), int(found[2] or found[1])))
        return ranges


class StatusMarks(Model):
    """A laboratory's own marks. If one list is left out, it takes every other filled cell."""

    runout: Cells = Field(default_factory=list)
    """The marks of a runout."""
    failed: Cells = Field(default_factory=list)
    """The marks of a failure."""
    left_censored: Cells = Field(default_factory=list)
    """The marks of a crack that was already there when it was first looked for."""

    @model_validator(mode="after")
    def _check_content(self) -> Self:
        if not (self.runout or self.failed):
            raise ValueError("give 'runout', 'failed' or both")
        if "MARK" in self.runout:
            raise ValueError("MARK is a blank to fill; write the file's own mark of a runout")
        lists = [
            {*map(str.casefold, own)} for own in (self.runout, self.failed, self.left_censored)
        ]
        if both := sorted(mark for one, other in combinations(lists, 2) for mark in one & other):
            raise ValueError(f"'{both[0]}' is in both lists; remove it from one")
        return self


class FileSettings(Model):
    """How a file is read. None of these keys is needed unless a message asks for it."""

    columns: dict[str, str | None] = Field(default_factory=dict)
    """The header of each column that is not recognised, as in `{life: Flights}`; null for none."""
    ignore: Names | None = None
    """The headers of columns that have no bearing on the answer, as in `[Rig, Shift]`."""
    units: dict[str, str] = Field(default_factory=dict)
    """The unit of each column whose header states none, as in `{strength: MPa}`."""
    constants: dict[str, Cell] = Field(default_factory=dict)
    """The value of each column that the file lacks, as in `{length: 50 mm}`."""
    sheet: Names | None = None
    """The sheet or sheets of a workbook, `"*"` for all; by default the one that holds the table."""
    header_row: Whole | None = None
    """The number of the header's row, or 0 if there is no header."""
    layout: Literal["long", "wide", "one_specimen"] | None = None
    """One row a value, one column a specimen, group or length, or one file or sheet a specimen."""
    separator: Literal[",", ";", "|", "tab", "spaces", "none"] | None = None
    """What separates the cells of a text file."""
    decimal: Literal[".", ","] | None = None
    """The decimal mark."""
    encoding: str | None = None
    """The encoding of a text file, such as `cp1251`."""
    status_marks: StatusMarks | None = None
    """What the marks in the status column mean, as in `{runout: [0], failed: [1]}`."""
    runout_at: Positive | None = None
    """Where a file marks no runouts, the life at which tests were stopped, in the final unit."""
    all_failed: bool | None = None
    """States that every specimen of a file with no status column failed."""
    fill_down: Names | None = None
    """Columns or headers under which an empty cell repeats the one above it."""
    absolute: Names | None = None
    """Columns whose sign is dropped, such as compressive stresses."""
    find_summaries: bool | None = None
    """False takes rows that look like a mean or a total as data."""

    @field_validator("separator", mode="before")
    @classmethod
    def _name_blank_separators(cls, given: Any) -> Any:
        return "tab" if given in ("\t", "\\t") else "spaces" if given == " " else given

    @field_validator("encoding")
    @classmethod
    def _check_encoding(cls, encoding: str | None) -> str | None:
        try:
            "a".encode(encoding or "utf-8")
        except (LookupError, UnicodeError):
            raise ValueError(f"unknown encoding '{encoding}'; try utf-8 or cp1252") from None
        return encoding

    def check_against(self, type_: DatasetType) -> None:
        names = [column.name for column in type_.columns]
        extras = [column.name for column in type_.extras]
        status = ["failed"] if type_.holding("runout") else []
        _check_columns(type_, "columns", list(self.columns), names + status + extras)
        _check_columns(type_, "constants", list(self.constants), names)
        _check_columns(type_, "units", list(self.units), _measurements(type_))
        _check_columns(type_, "absolute", self.absolute or [], _measurements(type_))
        if "UNIT" in self.units.values():
            raise ValueError("units: UNIT is a blank to fill; write the file's own unit")
        for column in type_.columns:
            if column.required and not self.columns.get(column.name, column.name):
                raise ValueError(f"columns: {column.name} is required; give its header")
            if column.name in self.constants and self.columns.get(column.name):
                raise ValueError(f"{column.name} is under 'columns' and 'constants'; keep one")
        if not type_.censored and (self.runout_at or self.all_failed or self.status_marks):
            raise ValueError(f"{type_.name} has no runouts; remove the keys about them")
        if self.runout_at and self.all_failed:
            raise ValueError("'runout_at' and 'all_failed' contradict each other; keep one")
        if self.layout == "wide" and not type_.wide:
            raise ValueError(f"{type_.name} has no wide layout; give one row for each value")
        if self.layout == "one_specimen" and "specimen" not in names:
            raise ValueError(f"{type_.name} has no column 'specimen'; remove 'layout'")


class DatasetSettings(FileSettings):
    """A set of raw files of one type."""

    type: str
    """What the files hold."""
    files: str | list[str] = Field(min_length=1)
    """A path, a glob or a list of them, from the project's folder."""
    source: str = ""
    """Who measured the data; printed in the report."""
    simulated: bool = False
    """Marks the data, and each answer drawn from it, as simulated."""
    convert_to: dict[str, str] = Field(default_factory=dict)
    """The unit to convert a column to, as in `{stress: MPa}`; by default the first file's."""
    select: dict[str, Condition] = Field(default_factory=dict)
    """Keeps the rows that meet a condition on each of these columns, as in `{laminate: MD2}`."""
    exclude: list[Exclusion] = Field(default_factory=list)
    """Rows to leave out, as in `[{rows: [7], reason: broke in the grip}]` or `{lab: DLR}`."""
    shared_labels: Literal["same_specimen", "different_specimens"] | None = None
    """What it means when two files use the same specimen label."""
    allow_identical_files: bool = False
    """States that files with equal content record different tests."""
    per_file: dict[str, FileSettings] = Field(default_factory=dict)
    """Keys for single files, each named by the end of its path, as in `{b.csv: {decimal: ","}}`."""
    accept: Accept = Field(default_factory=dict)
    """Settles the reader's warnings by name, each with a reason; see `docs/warnings.md`."""

    @field_validator("exclude", mode="before")
    @classmethod
    def _expand_short_form(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        if "rows" in given or "where" in given:
            return [given]
        about = {key: given[key] for key in ("file", "sheet", "reason") if key in given}
        conditions = [{key: value} for key, value in given.items() if key not in about]
        return (
            [{"where": where, **about} for where in conditions]
            if conditions
            else _as_list(given or [])
        )

    @model_validator(mode="after")
    def _check_names(self, info: ValidationInfo) -> Self:
        """The context of the validation is the dataset types by name, which the config knows."""
        if not (types := info.context):
            return self
        if self.type not in types:
            raise ValueError(f"unknown type '{self.type}'; {suggest(self.type, types)}")
        type_ = types[self.type]
        _check_columns(type_, "convert_to", list(self.convert_to), _measurements(type_))
        self.check_against(type_)
        for keys in self.per_file.values():
            keys.check_against(type_)
        return self


def _measurements(type_: DatasetType) -> list[str]:
    return [column.name for column in type_.columns + type_.extras if column.is_measurement]


def _check_columns(type_: DatasetType, key: str, given: list[str], allowed: list[str]) -> None:
    for name in given:
        if name not in allowed:
            raise ValueError(
                f"{type_.name} has no column '{name}' for '{key}'; {suggest(name, allowed)}"
            )
