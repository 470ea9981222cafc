"""Rank the types of dataset by how well a file's headers and values fit each."""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from airlife.core.dataset import RawFile
from airlife.errors import InputError
from airlife.ingest.header import HeaderSearch
from airlife.ingest.settings import FileSettings
from airlife.ingest.sources import OpenFile, Source
from airlife.ingest.type_fit import (
    NO_ROWS,
    WORTH_A_DRAFT,
    Candidate,
    HeadColumn,
    TypeFit,
    head_columns,
    is_prose,
)
from airlife.ingest.types import DatasetType

# Types that score within this of the best are in doubt.
MARGIN = 0.45


def rank_types(
    file: RawFile,
    types: Iterable[DatasetType],
    keys: FileSettings | None = None,
    known: Sequence[DatasetType] = (),
) -> list[Candidate]:
    """The best first. Only the start of the file is looked at."""
    keys, types = keys or FileSettings(), list(types)
    opened = OpenFile(file, keys, head_only=True)
    sources = {type_.name: _best_table(opened, type_) for type_ in types}
    # A type whose headers are not all there would take any separator and any row for its own.
    found = [source for source in sources.values() if source and not source.note]
    plainest = max(found, key=_plainness, default=None)
    tables: dict[tuple[int, int, int], list[HeadColumn]] = {}
    candidates = []
    for type_ in types:
        source = sources[type_.name]
        if source and plainest and not source.note and _plainness(source) < _plainness(plainest):
            header = HeaderSearch(plainest.grid, type_, keys).like(plainest.header)
            source = replace(plainest, header=header)
        if source:
            place = id(source.grid), source.header.body, len(source.header.names)
            tables[place] = tables.get(place) or head_columns(source)
            candidates.append(TypeFit(source, type_, tables[place], known or types).best())
        else:
            candidates.append(Candidate(type_.name, -np.inf, lacking=NO_ROWS))
    return sorted(candidates, key=lambda each: (bool(each.lacking), -each.score))


def rivals_of(ranked: Sequence[Candidate]) -> list[Candidate]:
    """The types that fit nearly as well as the best, or would fit better but for their values.

    One that the file's title speaks of need not come so near.
    """
    best, *others = ranked

    def margin(rival: Candidate) -> float:
        if rival.broken:
            return -np.inf if best.is_borne_out else rival.cost
        is_titled = rival.is_on_topic and not (best.is_on_topic or rival.guessed)
        return 3 * MARGIN if is_titled else MARGIN

    return [each for each in others if not each.lacking and each.score + margin(each) > best.score]


def doubt_of_type(others: Sequence[Candidate], own: Candidate, is_broken: bool) -> str:
    """What to say if a file is plainly not of the type that the config states; else empty."""
    best = others[0]
    is_better = best.score > own.score + MARGIN or (is_broken and best.score > own.score)
    if best.fits and best.named and not (best.guessed or best.left_over) and is_better:
        return f"looks like type {best.type}, not {own.type}; if it is, set 'type: {best.type}'"
    if is_broken and own.score < WORTH_A_DRAFT and not (best.fits and best.named):
        return "fits no type that airlife reads"
    return ""


def _best_table(opened: OpenFile, type_: DatasetType) -> Source | None:
    try:
        return max(opened.tables(type_), key=lambda source: (_plainness(source), len(source.grid)))
    except InputError:
        return None


def _plainness(source: Source) -> tuple[bool, bool, float]:
    """Whether it is a table, whether it has every column, and the weight of its headers."""
    header = source.header
    named = (
        [] if header.assumed else [header.names[m.positions[0]] for m in header.matches.values()]
    )
    weight = sum(min(len(name), 3) for name in named) + 3 * bool(header.spread)
    return not is_prose(source), not (header.lacking or header.assumed), weight
