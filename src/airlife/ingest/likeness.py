"""Whether a table's values look as its type says that they should."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import singledispatch
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.ingest import shapes, traits
from airlife.ingest.formats.grid import Cells, Indices
from airlife.ingest.headings import parse_heading
from airlife.ingest.numbers import Floats
from airlife.ingest.status_words import meaning_of
from airlife.ingest.traits import Force, Trait
from airlife.ingest.types import DatasetType
from airlife.ingest.vocabulary import key

ROWS_TRIED = 5000
_LONGEST_HISTORY = 200_000
# A verdict: the values bear a statement out, say nothing either way, or break it.
HOLDS, SILENT, BROKEN = 1, 0, -1
_REPORTS_A_CRACK = re.compile(r"(?i)crack|found|repair|indication|defect|damage|reject|fail")
_DENIES = re.compile(r"(?i)\b(no|not|nil|none|without|free)\b|^un")


@dataclass(frozen=True)
class Sample:
    """A table's columns by their names in the type, and its `unread` columns by their headers."""

    values: Mapping[str, NDArray[Any]]
    units: Mapping[str, str] = field(default_factory=dict)
    measures: Mapping[str, str] = field(default_factory=dict)
    unread: Mapping[str, Cells] = field(default_factory=dict)

    def numbers(self, column: str, most: int | None = ROWS_TRIED) -> Floats:
        values = self.values[column][:most].astype(float, copy=False)
        known = np.isfinite(values)
        return values if known.all() else values[known]

    def beside(self, headers: Sequence[str]) -> Iterator[Floats]:
        """The unread columns of numbers that go by one of these headers."""
        wanted = set(map(key, headers))
        for header, cells in self.unread.items():
            if wanted.intersection(parse_heading(header).names) and shapes.are_numbers(cells):
                values = shapes.numbers_in(cells)
                yield values[np.isfinite(values)]


def verdicts(type_: DatasetType, sample: Sample) -> dict[Trait, int]:
    """HOLDS, SILENT or BROKEN, for each of the type's statements that is about these columns."""
    with np.errstate(all="ignore"):
        return {t: _verdict(t, sample) for t in type_.traits if t.column in sample.values}


def broken(found: Mapping[Trait, int]) -> list[Trait]:
    """The statements that are broken, the gravest first; none unless they are worth a question."""
    against = sorted((t for t in found if found[t] == BROKEN), key=lambda trait: -trait.force)
    return against if sum(trait.force for trait in against) >= Force.FIRM else []


def codes_of(values: NDArray[Any]) -> Indices:
    """A whole number for each value, equal where the values are."""
    if values.dtype != object:
        return np.unique(values, return_inverse=True)[1].astype(np.int64)
    known: dict[object, int] = {}
    return np.array([known.setdefault(value, len(known)) for value in values], dtype=np.int64)


def ranks_of(values: NDArray[Any]) -> Floats:
    """Equal values share the mean of their ranks."""
    _, codes, counts = np.unique(values, return_inverse=True, return_counts=True)
    return np.asarray((np.cumsum(counts) - counts / 2)[codes], dtype=float)


def centred(values: Floats, codes: Indices) -> Floats:
    """Each value less the mean of those with its code."""
    return values - (np.bincount(codes, values) / np.maximum(np.bincount(codes), 1))[codes]


@singledispatch
def _verdict(trait: Trait, sample: Sample) -> int:
    raise NotImplementedError(type(trait).__name__)


@_verdict.register
def _trend(trait: traits.Trend, sample: Sample) -> int:
    if trait.along not in sample.values:
        return SILENT
    y, x = (sample.values[name][:ROWS_TRIED].astype(float) for name in (trait.column, trait.along))
    known = np.isfinite(x) & np.isfinite(y)
    if known.sum() < 3:
        return SILENT
    groups = codes_of(sample.values.get(trait.within, np.zeros(len(x)))[:ROWS_TRIED][known])
    if not trait.steady and 2 * (groups.max() + 1) > len(groups):
        groups = groups * 0
    # Ranked by group first, so that each group's ranks are its own.
    x, y = (centred(ranks_of(groups * len(v) + codes_of(v[known])), groups) for v in (x, y))
    rows = len(x) - groups.max()
    correlation = trait.sign * (x @ y) / np.sqrt((x @ x) * (y @ y))
    if rows < 3 or np.isnan(correlation):
        return SILENT
    if trait.steady:
        # Several curves, end to end, each keep to the trend from row to row.
        steps = trait.sign * np.diff(x) * np.diff(y)
        if len(steps) > 9 and np.mean(steps > 0) > 0.9 and np.mean(np.diff(x) > 0) > 0.75:
            return HOLDS
        return HOLDS if correlation > 0.9 else BROKEN if correlation < 0.5 and rows > 3 else SILENT
    if correlation > max(0.35, 1.5 / np.sqrt(rows)):
        return HOLDS
    return BROKEN if correlation + 2.5 / np.sqrt(rows) < 0.25 else SILENT


@_verdict.register
def _no_curve(trait: traits.NoCurve, sample: Sample) -> int:
    """A sorted list of results rises too, but by uneven steps, and not from next to nothing."""
    values = sample.numbers(trait.column)
    if len(values) < 8 or any(_varies(sample.values.get(name)) for name in trait.unless):
        return SILENT
    steps, is_from_nothing = np.diff(values), trait.noisy and values.min() < 0.2 * values.max()
    slack = traits.NoCurve.slack if is_from_nothing else trait.slack
    if _are_even(steps, slack) or _are_even(np.diff(np.log(values)), slack):
        return BROKEN
    if not (is_from_nothing and steps.var() < 0.2 * values.var()):
        return SILENT
    has_noise = min(np.mean(steps < 0), np.mean(steps > 0)) > 0.1
    has_axis = any(map(_is_axis, sample.unread.values()))
    return BROKEN if has_axis or (has_noise and _keeps_its_way(values)) else SILENT


def _are_even(steps: Floats, slack: float) -> bool:
    is_like_the_last = np.abs(np.diff(steps)) <= slack * np.abs(steps[1:])
    return bool(np.mean(is_like_the_last & (steps[1:] != 0)) > 0.7)


def _is_axis(cells: Cells) -> bool:
    """Whether a column runs on as a strain or a time does, rather than numbering specimens."""
    values = shapes.numbers_in(cells.head(ROWS_TRIED))
    return bool(np.any(values % 1 > 0)) and _keeps_its_way(values)


def _varies(values: NDArray[Any] | None) -> bool:
    return values is not None and bool(np.nan_to_num(values[:ROWS_TRIED], nan=1).std() > 0)


def _keeps_its_way(values: Floats) -> bool:
    """Whether, at some stride, a step mostly goes the way of the last. By chance a third do."""
    ways = (np.sign(np.diff(values[::stride])) for stride in (1, 4, 16, 64))
    return any(len(way) > 20 and np.mean(way[1:] * way[:-1] > 0) > 0.75 for way in ways)


@_verdict.register
def _scatter(trait: traits.Scatter, sample: Sample) -> int:
    values = np.abs(sample.numbers(trait.column))
    if len(values := values[values > 0]) < 3:
        return SILENT
    return SILENT if trait.low <= np.log(values).std() <= trait.high else BROKEN


@_verdict.register
def _between(trait: traits.Between, sample: Sample) -> int:
    if trait.units and sample.units.get(trait.column, "") not in trait.units:
        return SILENT
    values = sample.numbers(trait.column, None)
    values = -values if trait.or_negated and np.all(values < 0) else values
    return BROKEN if np.any((values < trait.low) | (values > trait.high)) else SILENT


@_verdict.register
def _reaches(trait: traits.Reaches, sample: Sample) -> int:
    return HOLDS if np.any(sample.numbers(trait.column, None) <= trait.low) else BROKEN


@_verdict.register
def _median(trait: traits.Median, sample: Sample) -> int:
    values = sample.numbers(trait.column)
    return BROKEN if len(values) and not trait.low <= np.median(values) <= trait.high else SILENT


@_verdict.register
def _repeats(trait: traits.Repeats, sample: Sample) -> int:
    codes = codes_of(sample.values[trait.column][:ROWS_TRIED])
    share = (codes.max(initial=0) + 1) / max(len(codes), 1)
    return HOLDS if share <= 0.7 else BROKEN if share > 0.9 and len(codes) > 4 else SILENT


@_verdict.register
def _differs(trait: traits.Differs, sample: Sample) -> int:
    values = sample.numbers(trait.column)
    return BROKEN if len(np.unique(values)) < min(len(values) / 3, 8) else SILENT


@_verdict.register
def _ordered(trait: traits.Ordered, sample: Sample) -> int:
    steps = np.diff(sample.numbers(trait.column))
    return BROKEN if np.any(steps > 0) and np.any(steps < 0) else SILENT


@_verdict.register
def _reverses(trait: traits.Reverses, sample: Sample) -> int:
    values = sample.numbers(trait.column, _LONGEST_HISTORY)
    if len(values) < 3 or not (span := np.ptp(values)):
        return SILENT
    if sample.measures.get(trait.column) in ("amplitude", "range") and values.min() > 0:
        return BROKEN  # these are sizes of cycles, not the points of a history
    if not trait.widely:
        travel = np.abs(np.diff(values)).sum() / span
        return BROKEN if travel < (1.3 if len(values) > 9 else 1 + 1e-9) else SILENT
    level = (values - values.min()) / span
    rows = np.flatnonzero((level < 0.4) | (level > 0.6))
    turns = np.flatnonzero(np.diff(level[rows] > 0.5))
    if span < 0.5 * np.abs(values).max() or len(turns) < min(3, len(values) // 4):
        return BROKEN
    # The curves of several tests, end to end, climb slowly and drop at once.
    crossings, rising = np.diff(rows)[turns], level[rows[turns]] < 0.5
    is_sawtooth = len(turns) > 1 and np.median(crossings[rising]) > 3 * np.median(
        crossings[~rising]
    )
    steps = np.diff(values)
    # Any list of results goes up and down, but not through zero, and not at every step.
    is_telling = values.min() <= 0 or np.mean(steps[1:] * steps[:-1] < 0) > 0.9
    return BROKEN if is_sawtooth else HOLDS if is_telling else SILENT


@_verdict.register
def _lacks(trait: traits.Lacks, sample: Sample) -> int:
    for values in sample.beside(trait.headers):
        steps = np.diff(values)
        is_whole = not np.any(values % 1)
        counts_on = is_whole and np.any(steps > 0) and np.mean(steps >= 0) > 0.8
        is_index = counts_on and (len(values) > 8 or steps.max() <= 1)
        if not (is_index or np.all(values == 1)):
            return BROKEN
    return SILENT


@_verdict.register
def _in_order_of(trait: traits.InOrderOf, sample: Sample) -> int:
    """A clock may start again with each flight, so it may go back to its start."""
    for times in sample.beside(trait.headers):
        if len(times) > 2:
            goes_back = (np.diff(times) < 0) & (times[1:] > times[0])
            return BROKEN if goes_back.any() else HOLDS
    return SILENT


@_verdict.register
def _no_finding(trait: traits.NoFinding, sample: Sample) -> int:
    for header, cells in sample.unread.items():
        is_about_cracks = bool(_REPORTS_A_CRACK.search(header) and not _DENIES.search(header))
        if is_about_cracks and shapes.are_numbers(cells) and np.any(shapes.numbers_in(cells) > 0):
            return BROKEN
        for text in cells.distinct()[0][:ROWS_TRIED]:
            says_so = _REPORTS_A_CRACK.search(text) and not _DENIES.search(text)
            if says_so or (is_about_cracks and meaning_of(text) == "yes"):
                return BROKEN
    return SILENT
