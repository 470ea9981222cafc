"""Bad rows, gathered so that all of them can be listed at once."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from airlife.ingest.formats.grid import Indices, Mask
from airlife.ingest.record import as_ranges

MOST_LINES = 200


@dataclass
class Faults:
    """Each entry marks rows of one table, and can say what is wrong with any one of them."""

    entries: list[tuple[Mask, Callable[[int], str]]] = field(default_factory=list)

    def add(self, rows: Mask, describe: Callable[[int], str]) -> None:
        if rows.any():
            self.entries.append((rows, describe))

    def taken(self, indices: Indices) -> "Faults":
        """The faults of a table that is made of these rows."""

        def moved(describe: Callable[[int], str]) -> Callable[[int], str]:
            return lambda index: describe(indices[index])

        return Faults([(rows[indices], moved(describe)) for rows, describe in self.entries])

    def rows(self, count: int) -> Mask:
        return np.any([np.zeros(count, dtype=bool), *(rows for rows, _ in self.entries)], axis=0)

    def lines(self, place: str, numbers: Indices, kept: Mask) -> list[str]:
        """One line for each bad row that is `kept`, with the first fault found in it."""
        if not self.entries:
            return []
        bad = np.flatnonzero(kept & np.any([rows for rows, _ in self.entries], axis=0))
        bad = bad[np.argsort(numbers[bad], kind="stable")]
        lines = [
            f"{place}, row {numbers[index]}: "
            + next(describe(index) for rows, describe in self.entries if rows[index])
            for index in bad[:MOST_LINES]
        ]
        if len(bad) > MOST_LINES:
            lines.append(f"{place}: also bad are rows {as_ranges(numbers[bad[MOST_LINES:]])}")
        return list(dict.fromkeys(lines))


def quoted(cell: str) -> str:
    """A cell for a message."""
    text = " ".join(cell.split())
    return f"'{text[:60]}{'…' * (len(text) > 60)}'" if text else "empty"
