"""Bring a table to one row a value, with one column for each column of the dataset."""

from dataclasses import replace

import numpy as np
import pyarrow as pa

from airlife.core.units import Unit
from airlife.errors import InputError, suggest
from airlife.ingest import shapes
from airlife.ingest.advice import advice
from airlife.ingest.faults import quoted
from airlife.ingest.formats.grid import Cells, Indices, check_size
from airlife.ingest.header_words import Claim, claim_to
from airlife.ingest.headings import fits, named_units, parse_heading, stated_units
from airlife.ingest.matching import Match, find_header
from airlife.ingest.settings import FileSettings
from airlife.ingest.sources import Source
from airlife.ingest.table import Table
from airlife.ingest.types import DatasetType
from airlife.ingest.vocabulary import MISSING
from airlife.ingest.warning_names import Warnings
from airlife.ingest.wide import Spread

NAMED_AFTER_FILE = "the name of the file or sheet"
_DITTO = r"""(?i)^("|''|〃|[-–—]+ ?("|''|//) ?[-–—]+|ditto|do\.|dto\.?)$"""
_WORDS_OF_A_HEADER = 3  # more are a title


def check_columns(table: Table, source: Source, type_: DatasetType, keys: FileSettings) -> None:
    """Raise InputError unless every column that is required or named has a header."""
    found = f"among the headers {table.listed_headers()}"
    if source.header.index is None:
        found = "in a table that has no header"
    for name, header in keys.columns.items():
        if header and name not in table.matches:
            raise InputError(
                f"{table.place}: no column '{header}' {found}; correct 'columns: {{{name}: …}}', "
                "or give it under 'per_file' if the files differ"
            )
    if lacking := source.header.lacking:
        example = "HEADER" if source.header.index is not None else "column 1"
        names = " or ".join(column.name for column in lacking)
        other = ", or set 'layout: one_specimen' if it holds one" * (names == "specimen")
        if type_.wide and len(lacking) == 1 and len(table.headers) > 1:
            other = f", or set 'layout: wide' if each {type_.wide.across} has a column"
        if lacking[0].may_be_one:
            other = f", or set 'constants: {{{lacking[0].name}: 1}}' if each row is one"
        raise InputError(
            f"{table.place}: no column for {names} {found}; "
            f"name it as in 'columns: {{{lacking[0].name}: {example}}}'{other}"
        )
    if keys.layout == "wide" and not source.header.spread:
        raise InputError(
            f"{table.place}: is not wide, with {table.listed_headers()}; remove 'layout'"
        )
    if not len(table):
        raise InputError(f"{table.place}: no rows under the header; add the data")
    if source.header.assumed:
        (name,) = table.matches
        table.record.notes.append(f"The only column is taken as {name}.")
        header = table.headers[table.matches[name].positions[0]]
        if source.header.index is not None and len(header.split()) <= _WORDS_OF_A_HEADER:
            table.record.warnings.append(
                Warnings.unusual_header(
                    f"{quoted(header)} is no usual header for {name}; check what it holds and its "
                    f"unit, and confirm with {advice('columns', name, header)}."
                )
            )


def without_spare_rows(table: Table) -> Table:
    """A form may end in rows that hold nothing but their number."""
    first, *others = table.columns
    is_read = any(0 in match.positions for match in table.matches.values())
    if is_read or not others or any(cells.filled[-1] for cells in others):
        return table
    used = np.flatnonzero(np.any([cells.filled for cells in others], axis=0))
    if not (len(used) and shapes.counts_rows(first, 2)):
        return table
    table.set_rows_aside(np.arange(used[-1] + 1, len(table)), "a numbered row that is empty")
    return table.take(np.arange(used[-1] + 1))


def fill_down(table: Table, type_: DatasetType, keys: FileSettings) -> None:
    for position, cells in enumerate(table.columns):
        dittos = cells.matching(_DITTO, needs="\"'/d〃")
        if dittos[1:].any():
            table.columns[position] = cells.repeating_above(dittos)
            table.record.notes.append(
                f"A ditto under {table.title(position)} repeats the cell above."
            )
    for name in keys.fill_down or ():
        match = table.matches.get(name)
        positions = match.positions if match else find_header(table.headers, name)
        if not (positions or type_.has(name)):
            raise InputError(
                f"{table.place}: no column '{name}', which 'fill_down' names; "
                + suggest(name, filter(None, table.headers))
            )
        for position in positions:
            cells = table.columns[position]
            table.columns[position] = cells.repeating_above(~cells.filled)
            table.record.notes.append(f"An empty {name} repeats the one above it.")


def unfolded(table: Table, source: Source, spread: Spread) -> Table:
    """One row for each filled cell of a wide table, a column after another."""
    labels = {at: label for at, label in spread.labels.items() if table.columns[at].filled.any()}
    if len(set(labels.values())) < len(labels) and spread.across.holds == "label":
        raise InputError(f"{table.place}: two columns have one header; give each its own")
    others = [at for at in range(len(table.headers)) if at not in spread.labels]
    for at in others:
        if not table.headers[at] and at > 0 and table.columns[at].matching(r"^\d").any():
            raise InputError(
                f"{table.place}: column {at + 1} has numbers but no header; "
                f"head it with its {spread.across.name}"
            )
    filled = {at: np.flatnonzero(~table.columns[at].matching(MISSING)) for at in labels}
    if not any(map(len, filled.values())):
        raise InputError(f"{table.place}: no values under the headers; add the data")
    rows = np.concatenate(list(filled.values()))
    is_labelled = any(table.columns[at].filled.any() for at in others)
    if spread.across.holds == "runout" and is_labelled and len(set(rows)) < len(rows):
        raise InputError(
            f"{table.place}: rows have numbers under both "
            f"{' and '.join(map(table.title, labels))}; give each row one life and its status, or "
            "name the column of ages as in 'columns: {life: HEADER}' if these are counts"
        )
    check_size(table.place, len(rows), cells=len(rows) * len(others))
    moved = {old: new for new, old in enumerate(others)}
    long = replace(
        table,
        headers=[table.headers[at] for at in others],
        columns=[table.columns[at].take(rows) for at in others],
        numbers=table.numbers[rows],
        matches={
            name: Match(tuple(moved[at] for at in match.positions))
            for name, match in table.matches.items()
        },
        faults=table.faults.taken(rows),
    )
    counts = [len(indices) for indices in filled.values()]
    owners = np.repeat(np.arange(len(labels)), counts)
    pieces = [table.columns[at].take(indices) for at, indices in filled.items()]
    values = Cells(
        pa.concat_arrays([piece.text for piece in pieces]),
        np.concatenate([piece.typed for piece in pieces]),
    )
    long.add(spread.across.name, spread.across.name, Cells.of(list(labels.values())).take(owners))
    long.add(spread.column.name, _common_header(table, source, spread), values)
    long.origins[spread.across.name] = "the headers"
    long.origins[spread.column.name] = f"{len(labels)} columns, one for each {spread.across.name}"
    long.wide_headers = Cells.of([table.headers[at] for at in labels]).take(owners)
    _report_gaps(table, spread, filled)
    return long


def _report_gaps(table: Table, spread: Spread, filled: dict[int, Indices]) -> None:
    """Columns may differ in length. Any other cell without a value is listed as left out."""
    for position in spread.labels:
        header, rows = quoted(table.headers[position]), filled.get(position, np.arange(0))
        gaps = table.columns[position].filled | (np.arange(len(table)) < rows.max(initial=0))
        gaps[rows] = False
        if gaps.any():
            table.record.leave_out(table.numbers[gaps], f"no value under {header}")
        elif not len(rows):
            table.record.notes.append(f"The column {header} is empty.")
    rest = np.arange(len(table)) > max(rows.max(initial=-1) for rows in filled.values())
    if rest.any():
        table.record.leave_out(table.numbers[rest], f"no {spread.column.name} in any column")


def _common_header(table: Table, source: Source, spread: Spread) -> str:
    """The unit stands in each header, or in a title over them such as "Crack length (mm)"."""
    column, index = spread.column, source.header.index
    above = source.grid.row(index - 1) if index else []
    titles = [cell for cell in above if cell and claim_to(cell, column) is not None]
    spellings: dict[object, str] = {}
    for at in spread.labels:
        heading = parse_heading(table.headers[at])
        units = [unit for unit in stated_units(heading, column) if fits(unit, column)]
        if column.holds == "life" and not units:
            units = [Unit(name) for name in named_units(heading, column)]
        if column.holds != "stress" and len(units) < len(stated_units(heading, column)):
            raise InputError(
                f"{table.place}: {quoted(heading.text)} is no {column.name}; delete that column"
            )
        spellings[tuple(units)] = "".join(f" [{unit}]" for unit in units)
    if len(spellings) > 1:
        raise InputError(f"{table.place}: the columns of {column.name} differ in unit; use one")
    (units_text,) = spellings.values()
    return (titles[0] if len(titles) == 1 else column.name) + units_text


def add_given_columns(table: Table, type_: DatasetType, keys: FileSettings, label: str) -> None:
    """Add the `constants`, and the specimen's `label` where a file holds one specimen."""
    for name, value in keys.constants.items():
        column = type_.column(name)
        if any(claim_to(table.headers[at], column, Claim.LETTER) for at in table.unused()):
            raise InputError(f"{table.place}: has a column {name}; remove it from 'constants'")
        table.add(name, name, Cells.repeated(value, len(table)))
        table.origins[name] = f"the config: {value}"
    if "specimen" not in table.matches and (type_.holds_curves or keys.layout == "one_specimen"):
        table.add("specimen", "specimen", Cells.repeated(label, len(table)))
        table.origins["specimen"] = NAMED_AFTER_FILE
