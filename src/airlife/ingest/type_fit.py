"""How well the start of one table fits one type of dataset."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import islice, permutations
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.ingest import likeness, roles, shapes, vocabulary
from airlife.ingest.faults import quoted
from airlife.ingest.formats.grid import Cells
from airlife.ingest.header import filled_rows, is_comment
from airlife.ingest.header_words import Claim, claim_to, is_load, words_in, words_of
from airlife.ingest.headings import (
    dimensions_of,
    has_other_quantity,
    may_hold,
    named_units,
    parse_heading,
    units_in,
)
from airlife.ingest.measures import measure_in
from airlife.ingest.sources import Source
from airlife.ingest.status import looks_like_status
from airlife.ingest.status_words import meaning_of
from airlife.ingest.traits import Trait
from airlife.ingest.types import Column, DatasetType

# A column that a type accounts for scores 1 under a usual header, and otherwise these.
_BY_CLAIM = dict.fromkeys((Claim.FALLBACK, Claim.WORDS, Claim.WORD_AND_UNIT), 0.9)
_BY_CLAIM |= {Claim.UNSURE: 0.6, Claim.LETTER: 0.4}
_A_LOAD, _A_LABEL, _A_FLAG, _INCIDENTAL = 0.75, 0.6, 0.3, 0.1
# One that only its values suggest scores if a statement ties it to another, and else costs.
_BORNE_OUT, _GUESSED = 0.3, -0.3
_HELD, _BROKEN, _UNTYPICAL, _COMMON, _ON_TOPIC = 0.5, 0.75, 0.2, 0.3, 0.5
WORTH_A_DRAFT = 1.0  # though its values break a statement
_TELLING_ROWS = 6  # fewer can bear out any guess by chance
NO_ROWS = ("rows",)  # what a candidate lacks if the file has no table
_MAIN = ("life", "stress", "length")
_MOST_GUESSED, _MOST_TRIED, _MOST_COLUMNS = 2, 6, 200


@dataclass(frozen=True)
class Candidate:
    """A type for a file. `guessed` holds the header of each column that only its values suggest.

    The type is `named` if a header of more than a letter speaks for it. `lacking` are required
    columns for which nothing could be found, and `broken` what the values contradict, at a `cost`
    to the score. It `is_borne_out` if they confirm a statement. `unusual` adds what they
    contradict too mildly for a question. `left_over` are columns of numbers that only another type
    has a use for.
    """

    type: str
    score: float
    named: bool = False
    guessed: Mapping[str, str] = field(default_factory=dict)
    lacking: tuple[str, ...] = ()
    broken: tuple[Trait, ...] = ()
    cost: float = 0.0
    left_over: tuple[str, ...] = ()
    one_specimen: bool = False
    is_borne_out: bool = False
    unusual: tuple[Trait, ...] = ()
    is_on_topic: bool = False

    @property
    def is_plausible(self) -> bool:
        return self.fits or (not self.lacking and self.score >= WORTH_A_DRAFT)

    @property
    def opened(self) -> bool:
        return self.score > -np.inf

    @property
    def fits(self) -> bool:
        return not (self.lacking or self.broken)


@dataclass(frozen=True)
class HeadColumn:
    """A column at the start of a file. Its `numbers` are None unless it holds measurements."""

    cells: Cells
    numbers: NDArray[np.float64] | None
    is_flag: bool


def head_columns(source: Source) -> list[HeadColumn]:
    grid, header = source.grid, source.header
    rows = header.body + np.flatnonzero(grid.extents[header.body :])[: likeness.ROWS_TRIED]
    rows = rows[~grid.column(0, rows).matching("^(#[^0-9]|%|//|!)")] if len(rows) else rows
    columns = []
    for position in range(min(len(header.names), _MOST_COLUMNS)):
        cells = grid.column(position, rows)
        marks = {meaning_of(text) for text in cells.few(3)} - {"blank"}
        is_flag = bool(marks) and marks <= {"yes", "no"} and len(cells) > 2
        is_numeric = bool(shapes.values_of(cells)) and shapes.are_numbers(cells)
        columns.append(HeadColumn(cells, shapes.numbers_in(cells) if is_numeric else None, is_flag))
    return columns


def is_prose(source: Source) -> bool:
    """Split at its spaces, any text has words that pass for headers."""
    grid, header = source.grid, source.header
    rows = [row for _, row in islice(filled_rows(grid, header.body), 20) if not is_comment(row)]
    is_ragged = sum(len(row) != len(header.names) for row in rows) > len(rows) / 2
    is_unsplit = all(len(row) == 1 for row in rows)
    return not rows or (is_ragged and (is_unsplit or grid.separator in ("aligned", "spaces")))


@dataclass(frozen=True)
class TypeFit:
    source: Source
    type: DatasetType
    columns: Sequence[HeadColumn]
    types: Sequence[DatasetType]

    def best(self) -> Candidate:
        """Each required column that no header names is tried in every place that is free."""
        header = self.source.header
        found = {
            name: match.positions[0]
            for name, match in header.matches.items()
            if self.type.has(name)
            and not header.assumed
            and self._could_be(name, match.positions[0])
        }
        supplied = {*found, *(["specimen"] if self.type.holds_curves else [])}
        if header.spread and self._spread:
            supplied |= {header.spread.column.name, header.spread.across.name}
        supplied |= {c.name for c in self.type.columns if c.may_be_one and len(found) > 1}
        wanted = [c.name for c in self.type.columns if c.required and c.name not in supplied]
        options = self.type.needs_one_of
        tried = options[: 2 if found or self._is_on_topic else 1]
        choices = [[name] for name in tried] if supplied.isdisjoint(options) else []
        free = [
            at for at in range(len(self.columns)) if at not in found.values() and self._is_free(at)
        ]
        scored = [
            self._scored(found, dict(zip(names, positions, strict=True)))
            for names in ([*wanted, *choice] for choice in choices or [[]])
            if len(names) <= _MOST_GUESSED and not is_prose(self.source)
            for positions in permutations(free[:_MOST_TRIED], len(names))
            if all(map(self._could_guess, names, positions))
        ]
        if scored:
            return max(scored, key=lambda candidate: (not candidate.lacking, candidate.score))
        wanted += choices[0] if choices else []
        nearest = self._scored(found, {})
        return replace(nearest, score=nearest.score - len(wanted), lacking=tuple(wanted) or NO_ROWS)

    @cached_property
    def _spread(self) -> list[int]:
        """The columns of a wide table, if they are filled alike, as those of one quantity are."""
        spread = self.source.header.spread
        own = [at for at in (spread.labels if spread else ()) if at < len(self.columns)]
        numbers = (self.columns[at].numbers for at in own)
        sizes = [np.nanmax(np.abs(each), initial=0) for each in numbers if each is not None]
        is_alike = sizes and min(sizes) * 30 >= max(sizes)
        is_anonymous = all(len(self.source.header.names[at]) < 4 for at in own)
        is_flagged = any(self.columns[at].is_flag for at in own)
        return own if is_alike or is_flagged or (sizes and not is_anonymous) else []

    @cached_property
    def _names_its_spread(self) -> bool:
        """Headers such as "Machine 1" and "Machine 2" do not say what was measured."""
        header = self.source.header
        return header.spread is not None and any(
            header.spread.across.holds != "label"
            or claim_to(header.names[at], header.spread.column, Claim.UNSURE)
            for at in self._spread
        )

    @cached_property
    def _is_on_topic(self) -> bool:
        """Whether the file's name, its title or a header that is not read speaks of this type."""
        grid, header = self.source.grid, self.source.header
        read = {at for match in header.matches.values() for at in match.positions}
        others = (name for at, name in enumerate(header.names[:_MOST_COLUMNS]) if at not in read)
        top = header.body if header.index is None else header.index
        above = (cell for index in range(min(top, 40)) for cell in grid.row(index))
        text = " ".join((grid.file.rpartition("/")[2], grid.sheet, *others, *above))[:10_000]
        return not set(self.type.topic.split()).isdisjoint(words_in(text))

    def _could_be(self, name: str, position: int) -> bool:
        """Whether the cells bear the header out."""
        if position >= len(self.columns):
            return False
        column, own = self.type.column(name), self.columns[position]
        if column.may_be_one and shapes.counts_rows(own.cells, _TELLING_ROWS):
            return False
        if column.is_numeric and column.required:
            return own.numbers is not None and not (own.is_flag and column.is_measurement)
        if column.holds == "label" and column.required and not shapes.could_be_labels(own.cells):
            return False
        return not column.unique or own.cells.are_distinct()

    def _is_free(self, position: int) -> bool:
        """Whether its header leaves open what a column is, and its cells are no mere settings."""
        header, own = self.source.header.names[position], self.columns[position]
        if position in self._spread or (len(self.columns) > 1 and shapes.counts_rows(own.cells, 3)):
            return False
        if not own.is_flag and (own.numbers is None or len(own.cells.few(2)) == 2 < len(own.cells)):
            return False
        if len(vocabulary.key(header)) < 2 or self.source.header.index is None:
            return True
        is_named = any(own.is_flag or column.is_numeric for column in self._claimants(header))
        return not (is_named or roles.role_of(header) or has_other_quantity(parse_heading(header)))

    def _could_guess(self, name: str, position: int) -> bool:
        column, own = self.type.column(name), self.columns[position]
        if column.holds == "flag" or own.is_flag:
            return column.holds == "flag" and own.is_flag
        if not column.is_measurement or own.numbers is None or column.may_be_one:
            return False
        dimensions = dimensions_of(self.source.header.names[position])
        if dimensions and column.holds == "number":
            return False
        least = {"positive": np.nextafter(0, 1), "non_negative": 0, "any": -np.inf}[column.domain]
        return all(may_hold(column, each) for each in dimensions) and not any(own.numbers < least)

    def _claimants(self, header: str) -> Iterator[Column]:
        columns = (c for type_ in self.types for c in (*type_.columns, *type_.extras))
        return (c for c in columns if claim_to(header, c) not in (None, Claim.LETTER))

    @cached_property
    def _wanted_elsewhere(self) -> list[int]:
        """Columns of numbers that vary, and that a header names as a life, a stress or a crack."""
        foreign = set(_MAIN) - {column.holds for column in self.type.columns}
        wanted = []
        for at, own in enumerate(self.columns):
            header = self.source.header.names[at]
            is_open = own.numbers is not None and not (own.is_flag or own.cells.few(1))
            is_open &= at not in self._spread and roles.role_of(header) is None
            if is_open and any(c.required and c.holds in foreign for c in self._claimants(header)):
                wanted.append(at)
        return wanted

    def _scored(self, found: Mapping[str, int], guessed: Mapping[str, int]) -> Candidate:
        header, taken = self.source.header, {**found, **guessed}
        verdicts = likeness.verdicts(self.type, self._sample(taken))
        held = [trait for trait, verdict in verdicts.items() if verdict == likeness.HOLDS]
        against = [trait for trait, verdict in verdicts.items() if verdict == likeness.BROKEN]
        borne_out = {name for trait in held for name in (trait.column, getattr(trait, "along", ""))}
        if min((len(own.cells) for own in self.columns), default=0) < _TELLING_ROWS:
            borne_out = set()
        weights = [self._weight(self.type.column(name), at) for name, at in found.items()]
        is_named = max(weights, default=0) > _BY_CLAIM[Claim.UNSURE] or self._names_its_spread
        weights += [1.0 + 0.1 * len(self._spread)] if self._spread else []
        status = self._status_weight(set(taken.values())) * ("runout" not in found)
        cost = sum(min(_BROKEN * trait.force, 2 * _BROKEN) or _UNTYPICAL for trait in against)
        score = (
            sum(weights)
            + sum(_BORNE_OUT if name in borne_out else _GUESSED for name in guessed)
            + status
            + _HELD * bool(held and not guessed)
            + _COMMON * self.type.common
            + _ON_TOPIC * self._is_on_topic
        )
        # A guess needs something to go on, and values that are usual for its column.
        is_hinted = self._is_on_topic or status > 0
        is_likely = is_named or is_hinted or self.type.common or len(self.columns) == 1
        is_sheer = len(guessed) > 1 and not (is_named or self._is_on_topic)
        ruled_out = {trait.column for trait in against if is_sheer}
        doubted = [
            name
            for name in guessed
            if not is_likely
            or name in ruled_out
            or not (name in borne_out or is_hinted or self._has_one_result)
        ]
        names = {name: header.names[at] or f"column {at + 1}" for name, at in guessed.items()}
        if self.type.wide and sum(own.is_flag for own in self.columns) > 1:
            names.pop("hit", None)  # each of these columns is one inspector's
        left_over = (at for at in self._wanted_elsewhere if at not in taken.values())
        return Candidate(
            self.type.name,
            score - cost,
            named=is_named,
            guessed=names,
            lacking=tuple(doubted),
            broken=tuple(likeness.broken(verdicts)),
            cost=cost,
            left_over=tuple(quoted(header.names[at]) for at in left_over),
            one_specimen=self.type.holds_curves and not header.spread and "specimen" not in found,
            is_borne_out=not guessed and any(self.type.column(t.column).is_numeric for t in held),
            unusual=tuple(trait for trait in against if trait.force),
            is_on_topic=self._is_on_topic,
        )

    @cached_property
    def _has_one_result(self) -> bool:
        """Whether the headers leave only one column that could be what was measured."""
        header = self.source.header
        results = [
            own
            for name, own in zip(header.names, self.columns, strict=False)
            if own.numbers is not None and roles.role_of(name) != "identifier"
            if not (0 < len(own.cells.few(2)) < len(own.cells) or shapes.counts_rows(own.cells, 3))
        ]
        return len(results) < 2 or header.index is None

    def _weight(self, column: Column, position: int) -> float:
        header = self.source.header.names[position]
        claim = claim_to(header, column, Claim.UNSURE) or Claim.WORDS
        if column.holds == "label":
            is_serial = vocabulary.key(header) in {"specimen", *vocabulary.SYNONYMS["specimen"]}
            return _INCIDENTAL if is_serial or claim == Claim.FALLBACK else _A_LABEL
        if column.incidental or column.holds == "date":
            return 2 * _INCIDENTAL
        if column.name == "age" and "age" in words_of(header):  # rather than a life that has ended
            return 1.0 + _COMMON
        is_sole = [each for each in self.type.columns if each.required] == [column]
        if is_sole and len(header) == 2 and len(self.columns) > 1:  # MC may be moisture content
            claim = Claim.UNSURE
        is_stand_in = column.holds == "stress" and is_load(header)
        return min(_BY_CLAIM.get(claim, 1.0), _A_LOAD if is_stand_in else 1.0)

    def _status_weight(self, taken: set[int]) -> float:
        others = [
            (self.source.header.names[at], own)
            for at, own in enumerate(self.columns)
            if at not in taken
        ]
        if not self.type.censored:  # a column of runouts speaks against a type that has none
            return -1.0 * any(o.is_flag and vocabulary.key(name) == "runout" for name, o in others)
        of_lives = self.type.censored.holds == "life"
        if any(looks_like_status(name, own.cells, own.is_flag) for name, own in others):
            return 1.0 if of_lives else _INCIDENTAL
        return _A_FLAG * (of_lives and sum(own.is_flag for _, own in others) == 1)

    def _sample(self, positions: Mapping[str, int]) -> likeness.Sample:
        header, values = self.source.header, dict[str, NDArray[Any]]()
        units, measures = {}, {}
        if header.spread and self._spread:  # the first of the columns stands for them all
            positions = {**positions, header.spread.column.name: self._spread[0]}
        for name, at in positions.items():
            column, own = self.type.column(name), self.columns[at]
            if column.holds == "flag":
                texts, codes = own.cells.distinct()
                is_hit = (
                    meaning_of(t) == "yes" or vocabulary.key(t) in vocabulary.HIT for t in texts
                )
                values[name] = np.fromiter(is_hit, bool)[codes]
            elif own.numbers is not None and column.is_numeric:
                heading = parse_heading(header.names[at])
                values[name] = own.numbers * max(unit.multiple for unit in units_in(heading))
                units[name] = min(named_units(heading, column), default="")
                measures[name] = measure_in(header.names[at], column)
            elif column.holds == "label":
                values[name] = own.cells.distinct()[1]
        taken = {*positions.values(), *self._spread}
        unread = {
            header.names[at]: own.cells for at, own in enumerate(self.columns) if at not in taken
        }
        return likeness.Sample(values, units, measures, unread)
