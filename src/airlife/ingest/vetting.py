"""Test the columns that were taken: each may not be what its header seemed."""

import re

import numpy as np

from airlife.core.units import Unit
from airlife.errors import InputError
from airlife.ingest import roles, shapes
from airlife.ingest import vocabulary as words
from airlife.ingest.advice import BLANK_UNIT, advice, ignoring
from airlife.ingest.columns import ColumnReader
from airlife.ingest.faults import quoted
from airlife.ingest.formats.grid import Mask
from airlife.ingest.header_words import Claim, claim_to, words_of
from airlife.ingest.headings import has_other_quantity, named_units, parse_heading, unknown_tail
from airlife.ingest.matching import Match, end_of_interval
from airlife.ingest.measurements import Measured
from airlife.ingest.numbers import Floats
from airlife.ingest.settings import FileSettings
from airlife.ingest.table import Table
from airlife.ingest.types import REPEATS, STRESS_CYCLE, Column, DatasetType
from airlife.ingest.vocabulary import key
from airlife.ingest.warning_names import Warnings

_NOT_ULTIMATE = re.compile(r"(?i)yield|proof|offset|\b0[.,]2 ?%")
_LOADING = re.compile(r"(?i)tens|compr|shear|flex|bend|bearing")
_BARE_MEASURES = ("max", "min", "minimum", "mean", "range", "valley")
_TELLING_ROWS = 4
# The column that tells tension from compression once a stress has lost its sign.
_SIGN_TELLERS = {"strength": "property", "stress": "stress_ratio", "residual_strength": ""}
_FEW_CYCLES, _LARGEST_LOG = 1000, 21
_UNLIKE_STRENGTH = 50  # times the median, or that part of it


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


def _has_status(table: Table) -> bool:
    """Whether lives have a column that plainly gives their status."""
    headers = (key(table.headers[position]) for position in table.unused())
    known = words.STATUS_HEADERS | words.RUNOUT_HEADERS | words.FAILED_HEADERS
    return table.has_lives and ("runout" in table.matches or not known.isdisjoint(headers))


def _could_be(table: Table, type_: DatasetType, column: Column, position: int) -> bool:
    cells, heading = table.columns[position], parse_heading(table.headers[position])
    if column.incidental and cells.matching(words.MENTIONS_RUNOUT).any():
        return _has_status(table)  # or else it is the status, under a header such as "Condition"
    if column.name == "stress_ratio" and "ratio" in heading.names:
        return bool(cells.matching(r"\d").any()) and not shapes.are_dates(cells)
    if column.name == "property" and "property" not in heading.names:
        texts = cells.few(max(len(cells) // 2, 1))
        if "mode" in heading.names:
            return any(map(_LOADING.match, texts))
        return bool(texts) and not shapes.are_numbers(cells)
    if not cells.filled.any() and (column.holds == "flag" or not column.blanks):
        return False
    if column.unit_of:
        is_numbered = (
            heading.names == ("entry",) and shapes.counts_rows(cells, 3) and cells[0] == "1"
        )
        is_age = not (shapes.are_dates(cells) or is_numbered)
        return is_age and (type_.name != "lives" or shapes.are_numbers(cells))
    if column.name == "count" and (column == REPEATS or "weights" in heading.names):
        return shapes.could_be_counts(cells) and not shapes.counts_rows(cells, _TELLING_ROWS)
    if column in STRESS_CYCLE and column in type_.extras:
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
        header = key(table.headers[position])
        is_mode = header in ("failure", "fracture", "mode") and not is_status
        if table.has_lives:
            is_mode = header == "mode" and (not is_status or _has_status(table))
        if is_mode:
            table.matches["failure_mode"] = Match((position,))
            return


def _doubt_required(table: Table, type_: DatasetType, column: Column, position: int) -> None:
    header, name = table.headers[position], column.name
    confirm = f"confirm with {advice('columns', name, header)}, or name another column there"
    # A stress may be worked out from a minimum, and a life be the end of an interval.
    is_derived = table.matches.get("min_stress") == Match((position,)) or end_of_interval(header)
    if claim_to(header, column, Claim.UNSURE) == Claim.UNSURE and not is_derived:
        table.record.warnings.append(
            Warnings.unusual_header(
                f"{quoted(header)} is no usual header for {name}; check what it holds and its "
                f"unit, and {confirm}."
            )
        )
    elif column.holds == "stress" and "strain" in words_of(header):
        table.record.notes.append(f"{quoted(header)} stands in for the {name}.")
    if column.may_be_one and shapes.counts_rows(table.columns[position], _TELLING_ROWS):
        raise InputError(
            f"{table.place}: {table.title(position)} numbers the rows, as no {name} does; if each "
            f"row is one, set {ignoring(table.name_for_key(position))} and "
            f"'constants: {{{name}: 1}}'; if these are true counts, {confirm}"
        )
    is_result = column.holds in ("life", "stress") and column.domain == "positive"
    if is_result and shapes.counts_rows(table.columns[position], 3):
        others = [at for at in table.unused() if shapes.are_numbers(table.columns[at])]
        heading = parse_heading(header)
        problem = f"{table.title(position)} counts the rows 1, 2, 3, as no {name} does"
        if key(name) in heading.names or named_units(heading, column):
            if table.matches.keys() & {"count", "failures", "last_clear"}:
                return
        elif others:
            likely = [at for at in others if not roles.role_of(table.headers[at])]
            other = table.name_for_key(likely[0]) if len(likely) == 1 else "HEADER"
            raise InputError(
                f"{table.place}: {problem}; name the right column, perhaps with "
                + advice("columns", name, other)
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
    if column.unit_of and re.search(r"(?i)\b(since|ago|TS[IO]|CS[IO])\b", heading.words):
        table.record.warnings.append(
            Warnings.doubtful_column(
                f"{table.title(position)} is a span of time, but {column.name} is an age; "
                f"subtract it from the {column.unit_of} in the file."
            )
        )
    elif has_other_quantity(heading) and not named_units(heading, column):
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


def vet_values(table: Table, type_: DatasetType, reading: ColumnReader, kept: Mask) -> None:
    """Ask about numbers that no test gives, or that two kinds of test gave."""
    measurer, measured, read = reading.measurer, reading.measured, reading.columns
    if type_.censored and type_.censored.name in measured:
        name = type_.censored.name
        position, found = table.matches[name].positions[0], measured[name]
        values = np.where(kept, found.values, np.nan)
        odd = (
            _odd_life(name, found, values, type_.has("stress"))
            if type_.censored.holds == "life"
            else _odd_strength(values)
        )
        if odd:
            index, doubt = odd
            cell = f"{quoted(table.columns[position][index])} under {table.title(position)}"
            table.record.warnings.append(
                Warnings.doubtful_value(f"In row {table.numbers[index]}, {cell} {doubt}.")
            )
    for name, sorted_by in _SIGN_TELLERS.items():
        if name in measured and name in (reading.keys.absolute or ()) and sorted_by not in read:
            position = table.matches[name].positions[0]
            signed = measurer.written(position).values(measured[name].mark)[kept]
            if np.any(signed < 0) and np.any(signed > 0):
                table.record.warnings.append(
                    Warnings.doubtful_value(
                        f"{table.title(position)} has both signs, so tension and compression are "
                        "pooled; keep one of them with 'select'."
                    )
                )


def _odd_life(
    name: str, found: Measured, lives: Floats, are_cycles: bool
) -> tuple[int, str] | None:
    """Lives that `are_cycles` are so whether or not their header says it."""
    if np.isnan(lives).all():
        return None
    longest = int(np.nanargmax(lives))
    is_counted = found.unit in (Unit("cycles"), Unit("flights")) and not found.unit_is_given
    most = _FEW_CYCLES if is_counted else _LARGEST_LOG * (are_cycles and found.unit == Unit())
    if lives[longest] < most and np.any(broken := lives % 1 > 0):
        return int(np.argmax(broken)), (
            f"is no whole number of {found.unit.name or 'cycles'}, and may be a logarithm or in "
            f"thousands; give the lives themselves, or set {advice('units', name, BLANK_UNIT)}"
        )
    is_nines = re.fullmatch(r"9{4,}", f"{lives[longest]:.0f}")
    if is_nines and not np.any((lives < lives[longest]) & (lives > lives[longest] / 2)):
        return longest, "may stand for no value, but is taken as a life; write the true life"
    return None


def _odd_strength(strengths: Floats) -> tuple[int, str] | None:
    with np.errstate(all="ignore"):
        usual = np.nanmedian(strengths[~np.isnan(strengths)][:1000])
        is_odd = (strengths > usual * _UNLIKE_STRENGTH) | (strengths < usual / _UNLIKE_STRENGTH)
    doubt = f"is over {_UNLIKE_STRENGTH} times larger or smaller than most; check its unit"
    return (int(np.argmax(is_odd)), doubt) if is_odd.any() else None
