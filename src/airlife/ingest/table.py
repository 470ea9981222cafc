"""The rows of data under a header, one for each row of the dataset."""

from dataclasses import dataclass, field, replace

import numpy as np

from airlife.ingest.faults import Faults, quoted
from airlife.ingest.formats.grid import Cells, Indices, Mask
from airlife.ingest.matching import Match
from airlife.ingest.record import Record


@dataclass
class Table:
    """`columns` go with `headers`, and `numbers` say from which row of the file each row came."""

    headers: list[str]
    columns: list[Cells]
    numbers: Indices
    matches: dict[str, Match]
    record: Record
    separator: str
    encoding_is_guessed: bool = False
    faults: Faults = field(default_factory=Faults)
    origins: dict[str, str] = field(default_factory=dict)  # of columns that have no header
    wide_headers: Cells | None = None  # in a wide table, the header over each row's value
    row_units: dict[int, Cells] = field(default_factory=dict)  # by the position of their values
    text_above: str = ""
    struck: Indices = field(default_factory=lambda: np.arange(0))  # the numbers of such rows
    # The numbers and the cells of rows that are no data, which `exclude` may name all the same.
    aside: set[int] = field(default_factory=set)
    cells_aside: set[str] = field(default_factory=set)
    runouts: Mask | None = None

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def place(self) -> str:
        return self.record.place

    @property
    def has_lives(self) -> bool:
        return "strength" not in self.matches

    def add(self, name: str, header: str, cells: Cells) -> None:
        """Supply a column of the dataset that is no column of the file."""
        self.matches[name] = Match((len(self.headers),))
        self.headers.append(header)
        self.columns.append(cells)

    def take(self, indices: Indices) -> "Table":
        return replace(
            self,
            headers=list(self.headers),
            columns=[cells.take(indices) for cells in self.columns],
            numbers=self.numbers[indices],
            matches=dict(self.matches),
            faults=self.faults.taken(indices),
        )

    def set_rows_aside(self, indices: Indices, reason: str) -> None:
        """List rows that the table to be made from this one will lack."""
        self.record.leave_out(self.numbers[indices], reason)
        self.aside.update(self.numbers[indices].tolist())
        for cells in self.columns:
            self.cells_aside.update(map(str.casefold, cells.take(indices).sample()))

    def name_for_key(self, position: int) -> str:
        """How a key of the config can name a column."""
        header = self.headers[position]
        return header if header and self.headers.count(header) == 1 else f"column {position + 1}"

    def name_at(self, name: str, index: int) -> str:
        """A cell's column, for a message."""
        if self.wide_headers and name in self.origins:
            return f"{name} under {quoted(self.wide_headers[index])}"
        return name

    def unused(self) -> list[int]:
        used = {at for match in self.matches.values() for at in match.positions}
        return [at for at in range(len(self.headers)) if at not in used]

    def title(self, position: int) -> str:
        """A column of the file, for a message."""
        return (
            quoted(self.headers[position]) if self.headers[position] else f"column {position + 1}"
        )

    def listed_headers(self) -> str:
        named = [quoted(header) for header in self.headers if header]
        return ", ".join(named[:30]) + ", …" * (len(named) > 30)
