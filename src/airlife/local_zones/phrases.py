"""Words and numbers that the text, tables and figures of the report share."""

from collections.abc import Sequence

from airlife.content.numbers import MISSING, down, given, number, up
from airlife.local_zones.crack_count import Life
from airlife.local_zones.permutation import PValue

DIRECTIONS = {
    "across": "across the load",
    "along": "along the load",
    "position": "between positions",
}
_NAMES_LISTED = 6


def correlation(value: float | None) -> str:
    return number(None if value is None else round(value, 3), 3)


def interval(ends: tuple[float, float] | None) -> str:
    return MISSING if ends is None else f"{correlation(ends[0])} to {correlation(ends[1])}"


def span(low: float, high: float) -> str:
    return f"{down(low, 3)} to {up(high)}"


def p_value(p: PValue | None) -> str:
    if p is None:
        return MISSING
    return "< 1e−300" if p.value < 1e-300 else up(p.value, 2)


def p_equals(p: PValue) -> str:
    text = p_value(p)
    return f"p {text}" if text.startswith("<") else f"p = {text}"


def life(found: Life) -> str:
    return down(found.value, error=found.error)


def confidence(significance: float) -> str:
    return f"{given(100 * (1 - significance))}%"


def ordinal(rank: int) -> str:
    ending = {1: "st", 2: "nd", 3: "rd"}.get(rank % 10, "th")
    return f"{rank}{'th' if rank % 100 in (11, 12, 13) else ending}"


def listed(names: Sequence[str]) -> str:
    if len(names) > _NAMES_LISTED:
        names = [*names[: _NAMES_LISTED - 1], f"{len(names) - _NAMES_LISTED + 1:,} more"]
    return names[0] if len(names) == 1 else f"{', '.join(names[:-1])} and {names[-1]}"


def sentence(clause: str) -> str:
    return f"{clause[0].upper()}{clause[1:]}."
