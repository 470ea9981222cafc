"""Test the columns that were taken: each may not be what its header seemed."""

import re

from airlife.errors import InputError
from airlife.ingest import shapes
from airlife.ingest import vocabulary as words
from airlife.ingest.advice import BLANK_UNIT, advice
from airlife.ingest.faults import quoted
from airlife.ingest.headings import has_other_quantity, named_units, parse_heading, unknown_tail
from airlife.ingest.matching import Match
from airlife.ingest.settings import FileSettings
from airlife.ingest.table import Table
from airlife.ingest.types import REPEATS, STRESS_CYCLE, Column, DatasetType
from airlife.ingest.vocabulary import key
from airlife.ingest.warning_names import Warnings

_NOT_ULTIMATE = re.compile(r"(?i)yield|proof|offset|\b0[.,]2 ?%")
_LOADING = re.compile(r"(?i)tens|compr|shear|flex|bend|bearing")
_BARE_MEASURES = ("max", "min", "minimum", "mean", "range", "valley")
_TELLING_ROWS = 4


def vet_columns(table: Table, type_: DatasetType, keys: FileSettings) -> None:
    """Give up an optional column whose cells belie its header, and doubt a required one."""
    for column in (*type_.columns, *type_.extras):
        match = table.matches.get(column.name)
        if not match or column.name in table.origins:
            continue
        if column.name in keys.columns:
            _doubt_named(table, column, match.positions[0], keys)
        elif column.required:
            _doubt_required(table, type_, column, match.positions[0])
        elif kept := [at for at in match.positions if _could_be(table, type_, column, at)]:
            table.matches[column.name] = Match(tuple(kept), match.passed_over)
        else:
            del table.matches[column.name]
    if type_.has("failure_mode") and "failure_mode" not in (*table.matches, *keys.columns):
        _find_failure_modes(table)


def _could_be(table: Table, type_: DatasetType, column: Column, position: int) -> bool:
    cells, heading = table.columns[position], parse_heading(table.headers[position])
    if column.incidental and cells.matching(words.MENTIONS_RUNOUT).any():
        return False  # the status, under a header such as "Condition"
    if column.name == "stress_ratio" and "ratio" in heading.names:
        return bool(cells.matching(r"\d").any()) and not shapes.are_dates(cells)
    if column.name == "property" and "property" not in heading.names:
        texts = cells.few(max(len(cells) // 2, 1))
        if "mode" in heading.names:
            return any(map(_LOADING.match, texts))
        return bool(texts) and not shapes.are_numbers(cells)
    if column.holds == "flag":
        return bool(cells.filled.any())
    if column.unit_of:
        is_numbered = (
            heading.names == ("entry",) and shapes.counts_rows(cells, 3) and cells[0] == "1"
        )
        is_age = not (shapes.are_dates(cells) or is_numbered)
        return is_age and (type_.name != "lives" or shapes.are_numbers(cells))
    if column.name == "count" and (column == REPEATS or "weights" in heading.names):
        return shapes.could_be_counts(cells) and not shapes.counts_rows(cells, _TELLING_ROWS)
    if column in STRESS_CYCLE:
        is_bare = heading.names[-1] in _BARE_MEASURES and not named_units(heading, column)
        return shapes.are_numbers(cells) and not is_bare
    return True


def _find_failure_modes(table: Table) -> None:
    """Beside strengths, the letters under "Failure" are modes such as shear and compression."""
    for position in table.unused():
        texts = table.columns[position].sample()
        marks = {key(text) for text in texts}
        is_status = marks & {"0", "1", "f", *words.YES, *words.NO, *words.FAILED_WORDS}
        is_status |= marks & words.RUNOUT_WORDS
        if key(table.headers[position]) in ("failure", "fracture", "mode") and not is_status:
            table.matches["failure_mode"] = Match((position,))
            return


def _doubt_required(table: Table, type_: DatasetType, column: Column, position: int) -> None:
    header, name = table.headers[position], column.name
    confirm = f"confirm with {advice('columns', name, header)}, or name another column there"
    is_result = column.holds in ("life", "stress") and column.domain == "positive"
    if is_result and shapes.counts_rows(table.columns[position], 3):
        others = [at for at in table.unused() if shapes.are_numbers(table.columns[at])]
        heading = parse_heading(header)
        problem = f"{table.title(position)} counts the rows 1, 2, 3, as no {name} does"
        if key(name) in heading.names or named_units(heading, column):
            if table.matches.keys() & {"count", "failures", "last_clear"}:
                return
        elif others:
            raise InputError(
                f"{table.place}: {problem}; name the right column, perhaps with "
                + advice("columns", name, table.name_for_key(others[-1]))
            )
        if column == type_.censored and len(table) >= _TELLING_ROWS:
            table.record.warnings.append(Warnings.doubtful_column(f"{problem}; {confirm}."))
    if name == "strength" and _NOT_ULTIMATE.search(header):
        table.record.warnings.append(
            Warnings.doubtful_column(
                f"{quoted(header)} is taken as the strength, but is no stress at failure; "
                f"{confirm}."
            )
        )


def _doubt_named(table: Table, column: Column, position: int, keys: FileSettings) -> None:
    if column.holds not in ("life", "stress", "length") or column.name in keys.units:
        return
    heading = parse_heading(table.headers[position])
    if has_other_quantity(heading) and not named_units(heading, column):
        table.record.warnings.append(
            Warnings.doubtful_column(
                f"{table.title(position)} is taken as the {column.name}, but is in the unit of "
                "another quantity; check 'columns'."
            )
        )
    elif tail := unknown_tail(heading, column):
        table.record.warnings.append(
            Warnings.unknown_unit(
                f"In {table.title(position)}, '{tail}' may be a unit or a multiple, but the values "
                f"are taken as they stand; set {advice('units', column.name, BLANK_UNIT)}."
            )
        )
