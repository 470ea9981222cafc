"""Settle the runouts from a status column, marks on the values, or the life at which tests stop."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airlife.errors import InputError
from airlife.ingest.formats.grid import Mask
from airlife.ingest.numbers import Floats
from airlife.ingest.record import ColumnRecord, as_ranges
from airlife.ingest.settings import FileSettings
from airlife.ingest.status import Status, read_status
from airlife.ingest.table import Table
from airlife.ingest.types import Column
from airlife.ingest.warning_names import Warnings

# A counter runs on a little before the machine stops.
_OVERRUN = 1.01
_USUAL_STOP = 1e5  # or more
_USUAL_LIMIT = 1e6  # or more, where some tests were run on beyond it
_LEAST_STOP = 100  # shorter lives may well tie by chance
_MANY = 3
_ROUNDNESS_TRIED = 100  # of the longest lives


class Runouts(NamedTuple):
    """`are_marked` if the file or the config says which rows are runouts."""

    rows: Mask
    are_marked: bool
    status: Status | None


def read_runouts(
    table: Table, column: Column, values: Floats, bounds: Mask, keys: FileSettings
) -> Runouts:
    status = read_status(table, column, keys, values)
    record = table.record
    if status:
        table.faults.add(
            bounds & status.failed,
            lambda _: f"is written as a lower bound, but {status.origin} says failed; correct one",
        )
        runouts = status.runout | bounds
        described = ColumnRecord(column.name, status.origin, remark=status.remark)
        if keys.runout_at and np.any(~runouts & (values >= keys.runout_at)):
            record.warnings.append(
                Warnings.unused_runout_at(
                    f"'runout_at' is not applied, since {status.origin} gives each row's status."
                )
            )
    elif keys.runout_at:
        runouts = bounds | (values >= keys.runout_at)
        described = ColumnRecord(
            column.name, "the config", remark=f"a runout at {keys.runout_at:,.12g} or more"
        )
        if np.any(~bounds & (values > _OVERRUN * keys.runout_at)):
            record.warnings.append(
                Warnings.beyond_runout_at(
                    f"Values up to {np.nanmax(values):,.12g} lie beyond 'runout_at' and are taken "
                    "as runouts; check its unit, and that none of them failed."
                )
            )
    elif bounds.any():
        runouts = bounds
        described = ColumnRecord(column.name, "the values", remark="a runout is marked by > or +")
    else:
        runouts = bounds
        origin = "the config" if keys.all_failed else "no column"
        described = ColumnRecord(column.name, origin, remark="every specimen failed")
    record.columns.append(described)
    if keys.all_failed:
        table.faults.add(runouts, lambda _: "is marked as a runout; remove 'all_failed'")
    table.runouts = runouts
    return Runouts(runouts, bool(status or keys.all_failed or runouts.any()), status)


def doubt_unmarked_equals(table: Table, lives: Floats, runouts: Runouts, kept: Mask) -> None:
    """Where only runouts are marked, a life equal to one of theirs may have lost its mark."""
    unmarked = kept & ~runouts.rows
    if runouts.status:
        unmarked &= ~runouts.status.failed
    if not unmarked.any():
        return
    stops = np.unique(lives[kept & runouts.rows])
    if np.any(equal := unmarked & np.isin(lives, stops[stops >= _LEAST_STOP])):
        table.record.warnings.append(
            Warnings.unmarked_runouts(
                f"Rows {as_ranges(table.numbers[equal])} end at {lives[equal][0]:,.12g}, as a "
                "marked runout does, but are taken as failures; mark each as a runout or as failed."
            )
        )


def check_for_unmarked_runouts(place: str, lives: Floats, counts: Floats, abbreviated: bool) -> str:
    """Refuse lives that pile up at a round maximum; return a warning of any lesser doubt.

    Where lives are `abbreviated`, as in 2M, one that is rounder than the rest tells nothing.
    """
    values, owners = np.unique(lives[np.isfinite(lives)], return_inverse=True)
    if not len(values):
        return ""
    ties = np.bincount(owners, counts[np.isfinite(lives)]).astype(int)
    longest, stop = values[-1], _rounded(values[-1], 2)
    pile = 0
    if _is_round(longest) and ties[-1] >= 2:
        if _is_like_the_rest(values, ties):
            return _doubt(ties[-1], longest)
        stop, pile = longest, ties[-1]
    elif stop >= _USUAL_STOP and longest <= 1.001 * stop and ties[values >= stop].sum() >= _MANY:
        pile = ties[values >= stop].sum()
    if pile:
        raise InputError(
            f"{place}: {pile} lives end at {stop:,.12g}, the longest, and no column gives their "
            f"status; set 'runout_at: {stop:.12g}' if they are runouts, or "
            "'all_failed: true' if they failed"
        )
    for value, tied in zip(values[ties >= _MANY][::-1], ties[ties >= _MANY][::-1], strict=True):
        if value == longest or (value >= _USUAL_STOP and value == _rounded(value, 1)):
            return _doubt(tied, value)
    # By chance no life is a thousand times rounder than most.
    top = values[-_ROUNDNESS_TRIED:]
    for value in top[top >= _USUAL_STOP][::-1] if len(top) > 1 and not abbreviated else ():
        if value != _rounded(value, 1) or value < min(longest, _USUAL_LIMIT):
            continue
        others = sorted(_zeros(other) for other in top if other != value)
        if others[0 if value == longest else len(others) // 2] <= _zeros(value) - 3:
            return _doubt(ties[values == value][0], value)
    return ""


def _doubt(tied: int, life: float) -> str:
    if tied == 1:
        return (
            f"A life is exactly {life:,.12g} and is taken as a failure; "
            "mark it if it is a runout, or set 'all_failed: true' if it is not."
        )
    return (
        f"{tied} lives equal {life:,.12g} and are taken as failures; "
        "mark any runouts among them, or set 'all_failed: true' if there is none."
    )


def _is_like_the_rest(values: Floats, ties: NDArray[np.int64]) -> bool:
    """Where all lives are as coarsely rounded as the longest, two may well tie there."""
    others = values[-_ROUNDNESS_TRIED:-1]
    is_no_pile = ties[-1] == 2 and values[-1] < _USUAL_STOP
    return is_no_pile and len(others) >= 2 and min(map(_zeros, others)) >= _zeros(values[-1])


def _zeros(value: float) -> int:
    """The count of zeros that end a whole number; none for any other."""
    digits = f"{value:.0f}" if value % 1 == 0 else ""
    return len(digits) - len(digits.rstrip("0"))


def _is_round(value: float) -> bool:
    digits = 3 if value % 100 == 0 else 1
    return value >= 10 and value == _rounded(value, digits)


def _rounded(value: float, digits: int) -> float:
    return float(f"{value:.{digits}g}")
