"""Lists, ordinals and sentences."""

from collections.abc import Iterable


def listed(items: Iterable[str], most: int | None = None) -> str:
    """As in "a, b and c"; of more than `most` items, the last are only counted."""
    names = list(items)
    if most is not None and len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    *leading, last = names
    return f"{', '.join(leading)} and {last}" if leading else last


def ordinal(rank: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{'th' if rank % 100 in (11, 12, 13) else ending}"


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
