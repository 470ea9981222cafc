"""What a spreadsheet's number format adds to a value: a scale, a bound or a unit."""

import re
from functools import lru_cache
from typing import NamedTuple

from airlife.core.units import known_unit

BUILT_IN = {9: "0%", 10: "0.00%"}

_PIECE = re.compile(r'"([^"]*)"|\\(.)|\[([^\]]*)\]|[_*].|(.)', re.DOTALL)
_CONDITION = re.compile(r"(<=|>=|<>|<|>|=)(-?\d+\.?\d*(?:[eE][-+]?\d+)?)")
_RUNOUT = re.compile(r"(?i)[>≥→]|\b(r/?o|run.?out)\b")


class Section(NamedTuple):
    """How the values that meet `condition`, such as (">=", 1e7), are shown.

    A value is multiplied by `factor`. Where a letter such as k undoes a scale, the factor is 1 and
    `abbreviated` is set.
    """

    condition: tuple[str, float] | None
    before: str = ""
    factor: float = 1.0
    after: str = ""
    abbreviated: bool = False


def changes_meaning(code: str) -> bool:
    return any(section != Section(section.condition) for section in sections_of(code))


@lru_cache(maxsize=1024)
def sections_of(code: str) -> tuple[Section, ...]:
    """In order: a value takes the first section whose condition it meets."""
    pieces: list[list[re.Match[str]]] = [[]]
    for piece in _PIECE.finditer(code):
        if piece[4] == ";":
            pieces.append([])
        else:
            pieces[-1].append(piece)
    sections = [_section(own) for own in pieces[:3]]
    if len(sections) > 1 and not any(section.condition for section in sections):
        signs = [(">" if len(sections) == 3 else ">=", 0.0), ("<", 0.0), None]
        sections = [s._replace(condition=sign) for s, sign in zip(sections, signs, strict=False)]
    return tuple(sections)


def _section(pieces: list[re.Match[str]]) -> Section:
    found = next(filter(None, (_CONDITION.fullmatch(piece[3] or "") for piece in pieces)), None)
    condition = (found[1], float(found[2])) if found else None
    bare = "".join(piece[4] or "" for piece in pieces)
    if not re.search(r"[0#?]|General", bare):
        return Section(condition)
    text = "".join(piece[1] or piece[2] or "" for piece in pieces).strip()
    marks = text + re.sub(r"[^<>≥≤→]", "", bare)
    is_runout = _RUNOUT.search(marks) or re.search(r'[0#][ "\\]*\+"?$', _joined(pieces))
    before = ">" if is_runout else "<" if re.search("[<≤]", marks) else ""
    if "%" in bare:
        return Section(condition, before, 100.0, "%")
    commas = re.search(r"[0#?](,+)(?![,0#?])", bare)
    if commas and re.search(r"(?i)\b(k|m|mio|thousand|million)\b", f"{text} {bare}"):
        return Section(condition, before, abbreviated=True)
    word = text.strip("<>≥≤ ")
    after = f" {word}" if (word.isalpha() or word == "%") and known_unit(word) else ""
    return Section(condition, before, 1e-3 ** len(commas[1]) if commas else 1.0, after)


def _joined(pieces: list[re.Match[str]]) -> str:
    return "".join(piece[0] for piece in pieces)
