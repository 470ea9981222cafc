"""Warnings as data: each has a stable name, a level and a text."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from enum import Enum
from typing import Literal, get_args

# A question must be settled before the report is signed, a caution qualifies the answer, and a
# note informs.
Level = Literal["question", "caution", "note"]
LEVELS: tuple[Level, ...] = get_args(Level)


@dataclass(frozen=True)
class NamedWarning:
    """`accepted` is the reason that the config gives under `accept`, or else empty."""

    name: str
    level: Level
    text: str
    accepted: str = ""

    @property
    def is_open_question(self) -> bool:
        return self.level == "question" and not self.accepted

    @property
    def label(self) -> str:
        return f"{self.level.capitalize()} ({self.name})"


class Catalogue(Enum):
    """Every warning that a kind or the reader can raise, as `name = level, meaning`.

    Configs name these under `accept`, so a name is kept for ever. Calling a member with a text
    makes the warning.
    """

    def __init__(self, level: Level, meaning: str) -> None:
        self.level: Level = level
        self.meaning = meaning

    def __call__(self, text: str) -> NamedWarning:
        return NamedWarning(self.name, self.level, text)


def in_order(warnings: Iterable[NamedWarning]) -> list[NamedWarning]:
    """Each warning once: the open before the accepted, and then the gravest first."""
    return sorted(dict.fromkeys(warnings), key=lambda w: (bool(w.accepted), LEVELS.index(w.level)))


def settled(warnings: Iterable[NamedWarning], accept: Mapping[str, str]) -> list[NamedWarning]:
    """The warnings in order, each with its reason if `accept` names it."""
    return in_order(replace(each, accepted=accept.get(each.name, "")) for each in warnings)
