"""Rainflow counting by the rules of ASTM E1049."""

from typing import NamedTuple

import numpy as np

from airlife.stats.arrays import Floats

# A sweep that closes a smaller share of the points gives way to the stack, which keeps the
# whole count linear in time.
_LEAST_YIELD = 0.05
# Points swept at once: few enough to stay in the processor's cache.
_BLOCK = 32_768
# A sweep of fewer points costs more in calls than in arithmetic.
_FEW_POINTS = 1000


class Rainflow(NamedTuple):
    """One entry for each cycle or half cycle, in no particular order; `count` is 1 or ½."""

    range: Floats
    mean: Floats
    count: Floats  # type: ignore[assignment]  # the field's own word, though tuples have a method


def count_cycles(history: Floats, repeat: bool = False) -> Rainflow:
    """The closed cycles, and then the ranges that remain, as half cycles.

    If the history is one block that `repeat`s, it is counted from its extreme peak round to that
    peak again, and every cycle is whole.
    """
    if repeat:
        first = int(np.argmax(history))
        history = np.concatenate([history[first:], history[: first + 1]])
    closed: list[tuple[Floats, Floats]] = []
    blocks = (history[start : start + _BLOCK] for start in range(0, len(history), _BLOCK))
    left = [_sweep(turning_points(block), closed, _FEW_POINTS) for block in blocks]
    residue = _stack(_sweep(turning_points(np.concatenate(left)), closed, 4), closed)
    # What remains of a repeating block is its largest cycle, down and up again.
    halves = 0 if repeat else len(residue) - 1
    stride = 2 if repeat else 1
    closed.append((residue[:-1:stride], residue[1::stride]))
    start, end = (np.concatenate(part) for part in zip(*closed, strict=True))
    count = np.ones(len(start))
    count[len(count) - halves :] = 0.5
    mean = start + end
    mean *= 0.5
    end -= start
    return Rainflow(np.abs(end, out=end), mean, count)


def turning_points(history: Floats) -> Floats:
    """The peaks and valleys, with the first and the last point. A plateau is one point."""
    if not (moves := history[1:] != history[:-1]).all():
        history = history.compress(np.concatenate([[True], moves]))
    rises = history[1:] > history[:-1]
    turns = np.ones(len(history), dtype=bool)
    np.not_equal(rises[1:], rises[:-1], out=turns[1:-1])
    return history.compress(turns)


def _sweep(points: Floats, closed: list[tuple[Floats, Floats]], fewest: int) -> Floats:
    """Close at once every range that lies within both its neighbours, and repeat."""
    while len(points) >= fewest:
        ranges = np.abs(points[1:] - points[:-1])
        falls = ranges[1:] < ranges[:-1]
        inner = np.flatnonzero(falls[:-1] > falls[1:])
        closed.append((points[1:].take(inner), points[2:].take(inner)))
        keep = np.ones(len(points), dtype=bool)
        keep[1:][inner] = keep[2:][inner] = False
        points = points.compress(keep)
        if 2 * len(inner) < _LEAST_YIELD * len(keep):
            break
    return points


def _stack(points: Floats, closed: list[tuple[Floats, Floats]]) -> Floats:
    """The same rule, one point at a time."""
    stack: list[float] = []
    pairs: list[float] = []
    for point in points.tolist():
        while len(stack) > 2:
            inner = abs(stack[-1] - stack[-2])
            if inner > abs(point - stack[-1]) or inner > abs(stack[-2] - stack[-3]):
                break
            pairs += stack[-2:]
            del stack[-2:]
        stack.append(point)
    closed.append((np.array(pairs[::2]), np.array(pairs[1::2])))
    return np.array(stack)
