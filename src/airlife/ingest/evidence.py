"""Whether a column that is not read explains a dataset's result, so that pooling would mislead."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from airlife.ingest.formats.grid import Indices, Mask
from airlife.ingest.likeness import centred, codes_of, ranks_of
from airlife.ingest.numbers import Floats
from airlife.ingest.traits import Result

# Shared among all the columns that are tried. The tests are approximate, and 2% is the promise.
SIGNIFICANCE = 0.015
# In a large file, a difference that is real may still be too small to matter.
_LEAST_SHARE = 0.03
_LEAST_HAZARD_RATIO = 1.3
_MOST_LEVELS = 50
_MANY_RUNOUTS = 0.25


@dataclass(frozen=True)
class Evidence:
    """Tests columns against the `result` of these `rows`, which are a dataset's columns.

    The test is an analysis of variance of the result's logarithm. Lives that are counted, or of
    which many are runouts, are compared by their failures against those expected (log-rank).
    """

    result: Result
    rows: Mapping[str, NDArray[Any]]

    @cached_property
    def name(self) -> str:
        """The column that holds the result; empty if the dataset has none of them."""
        return next((name for name in self.result.columns if name in self.rows), "")

    def chance(self, values: Floats | Indices) -> float | None:
        """The p-value of a column of measurements (floats) or of labels (whole numbers).

        None if the column says nothing that the columns read do not say already.
        """
        is_label = values.dtype.kind == "i"
        usable = np.isfinite(self._response) & (is_label or np.isfinite(values))
        if is_label and self._only_tells_runouts(values):
            usable &= ~self._runouts
        if usable.sum() < 2:
            return None
        if self._is_by_rank:
            groups = values if is_label else _thirds(values, usable)
            return self._log_rank(codes_of(groups[usable]), usable)
        return self._variance(values[usable], usable, is_label)

    @cached_property
    def _runouts(self) -> Mask:
        return np.asarray(self.rows.get("runout", np.zeros(len(self.rows[self.name]), bool)))

    @cached_property
    def _counts(self) -> Floats:
        return np.asarray(self.rows.get("count", np.ones(len(self._runouts))), dtype=float)

    @cached_property
    def _is_by_rank(self) -> bool:
        is_censored = self._runouts.mean() > _MANY_RUNOUTS or self._counts.max() > 1
        is_plain = not (self.result.given or self.result.per == "specimen")
        return bool(is_censored and is_plain)

    @cached_property
    def _units(self) -> Indices:
        return codes_of(self.rows.get(self.result.per, np.zeros(len(self._runouts))))

    @cached_property
    def _response(self) -> Floats:
        values = self.rows[self.name].astype(float)
        with np.errstate(all="ignore"):
            values = np.log(values) if np.all(values[~np.isnan(values)] > 0) else values
            if not self.result.rate_over:
                return values
            time = centred(self.rows[self.result.rate_over], self._units)
            rates = np.bincount(self._units, time * values) / np.bincount(self._units, time * time)
            return np.asarray(np.log(rates)[self._units], dtype=float)

    def _only_tells_runouts(self, labels: NDArray[Any]) -> bool:
        """As the site of the fracture does, which a runout lacks."""
        shared = np.intersect1d(labels[self._runouts], labels[~self._runouts])
        return bool(self._runouts.any()) and not len(shared)

    def _variance(self, values: Floats | Indices, usable: Mask, is_label: bool) -> float | None:
        from scipy import special

        tried = (
            _indicators(codes_of(values)) if is_label else ranks_of(values.astype(float))[:, None]
        )
        known, response = self._known(usable), self._response[usable]
        if _rank(np.column_stack([known, tried])) == _rank(known):
            return None
        table, units = np.column_stack([response, tried, known]), codes_of(self._units[usable])
        within = np.column_stack([centred(column, units) for column in table.T])
        width = tried.shape[1]
        if np.abs(within[:, 1 : 1 + width]).max(initial=0) > 1e-9:
            table, spent = within, int(units.max()) + 1
        else:  # a property of whole batches or specimens is judged by their means
            residuals = np.column_stack([_unexplained(response, known)[0], tried])
            sizes = np.bincount(units)
            table = np.column_stack([np.bincount(units, column) / sizes for column in residuals.T])
            table, spent = table - table.mean(axis=0), 1
        before, rank = _unexplained(table[:, 0], table[:, 1 + width :])
        after, full = _unexplained(table[:, 0], table[:, 1:])
        added, left = full - rank, len(table) - spent - full
        if not added or (left < 1 and len(table) < len(response)):
            return None
        total, rest = float(before @ before), float(after @ after)
        if left < 1 or total < 1e-18 or rest / left > (1 - _LEAST_SHARE) * total / (left + added):
            return 1.0
        return float(special.betainc(left / 2, added / 2, rest / total))

    def _known(self, usable: Mask) -> Floats:
        """What the columns that are read can explain: each of their levels, or a smooth curve."""
        given = [self.rows[name][usable] for name in self.result.given if name in self.rows]
        cells, curves = np.zeros(int(usable.sum()), dtype=np.int64), []
        for values in given:
            joint = codes_of(cells * len(cells) + codes_of(values))
            if values.dtype == object or joint.max() < min(len(cells) / 3, _MOST_LEVELS):
                cells = joint
            else:
                ranks = ranks_of(values) / len(values)
                level = np.log(values) if np.all((values > 0) & (values < np.inf)) else ranks
                level = (level - level.mean()) / (level.std() or 1)
                curves += [level**power for power in range(1, 2 if len(cells) < 12 else 4)]
        return np.column_stack([np.ones(len(cells)), _indicators(cells), *curves])

    def _log_rank(self, groups: Indices, usable: Mask) -> float | None:
        from scipy import special

        units = codes_of(self._units[usable])
        if not groups.any() or not np.any(centred(groups.astype(float), units)):
            return None
        ages, counts = self.rows[self.name][usable], self._counts[usable]
        entries = self.rows["entry"][usable] if "entry" in self.rows else np.zeros(len(ages))
        failures, expected = counts * ~self._runouts[usable], np.zeros(len(ages))
        for unit in np.unique(units):
            own = units == unit
            expected[own] = _expected_failures(ages[own], entries[own], counts[own], failures[own])
        totals = np.array([np.bincount(groups, each) for each in (failures, expected)], float)
        observed, expected = totals[:, totals[1] > 0]
        if len(expected) < 2:
            return 1.0
        if (observed / expected).max() < _LEAST_HAZARD_RATIO * (observed / expected).min():
            return 1.0
        deviance = 2 * special.xlogy(observed, observed / expected).sum()
        return float(special.chdtrc(len(expected) - 1, deviance))


def _expected_failures(ages: Floats, entries: Floats, counts: Floats, failures: Floats) -> Floats:
    """Of each row, under the hazard of all the rows together (Nelson and Aalen)."""
    times, at = np.unique(ages, return_inverse=True)
    first = np.minimum(np.searchsorted(times, entries, side="right"), at)
    joining, leaving = (np.bincount(index, counts, len(times) + 1) for index in (first, at + 1))
    at_risk = np.cumsum(joining - leaving)[:-1]
    hazard = np.r_[0, np.cumsum(np.bincount(at, failures) / np.maximum(at_risk, 1))]
    return np.asarray(counts * (hazard[at + 1] - hazard[first]), dtype=float)


def _thirds(values: Floats | Indices, usable: Mask) -> Indices:
    return np.searchsorted(np.quantile(values[usable], [1 / 3, 2 / 3]), values).astype(np.int64)


def _indicators(codes: Indices) -> Floats:
    """A column for each of the commonest labels. One row by itself is an outlier, not a sort."""
    counts = np.bincount(codes)
    commonest = np.argsort(-counts, kind="stable")[:_MOST_LEVELS]
    return (codes[:, None] == commonest[counts[commonest] > 1]).astype(float)


def _rank(table: Floats) -> int:
    return _unexplained(np.zeros(len(table)), table)[1]


def _unexplained(response: Floats, table: Floats) -> tuple[Floats, int]:
    """The residuals of least squares, and the rank of the table."""
    sizes = np.abs(table).max(axis=0, initial=0)
    table = table[:, sizes > 1e-9] / sizes[sizes > 1e-9]
    if not table.shape[1]:
        return response, 0
    weights, _, rank, _ = np.linalg.lstsq(table, response, rcond=1e-9)
    return response - table @ weights, int(rank)
