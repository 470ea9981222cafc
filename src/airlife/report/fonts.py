"""The fonts of the PDF: those that come with the figures, and one that the user may name."""

import json
from collections.abc import Sequence
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fontTools.ttLib import TTFont, TTLibError

from airlife.errors import InputError
from airlife.report.nodes import Node


def own_folder() -> Path:
    matplotlib = find_spec("matplotlib")
    assert matplotlib is not None and matplotlib.origin is not None
    return Path(matplotlib.origin).parent / "mpl-data" / "fonts" / "ttf"


def lacking_glyphs(document: Node, fonts: Sequence[Path]) -> list[str]:
    """The document's characters, in its figures too, that none of the fonts can print."""
    wanted = {c for c in set(json.dumps(document, ensure_ascii=False)) if not c.isascii()}
    for path in (own_folder() / "DejaVuSans.ttf", *fonts):
        wanted = {character for character in wanted if ord(character) not in _code_points(path)}
    return sorted(character for character in wanted if character.isprintable())


@cache
def _code_points(path: Path) -> frozenset[int]:
    try:
        with TTFont(path, fontNumber=0, lazy=True) as font:
            return frozenset(font.getBestCmap() or ())
    except (TTLibError, KeyError):
        raise InputError(f"font: '{path.name}' is damaged; name another file") from None
