"""Hold a part to the ranges of its tables. Each step beyond one is refused, or noted."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from airlife.content.numbers import number
from airlife.errors import InputError
from airlife.structural_risk.origins import LognormalFlaws, Origins, WeibullFlaws
from airlife.structural_risk.part import Curve, Part, TabledLoads

# Strengths within this many standard deviations of the median must have a load rate.
_STRENGTH_SCORES = np.array([-6.0, 6.0])
# Floating point cannot count single flights of a crack that has further to go than this.
_MOST_FLIGHTS = 1e11
_SMALLEST_SHARE_OF_CRITICAL = 1e-6
_ROUNDING = 1e-9  # of a conversion of units


def size_range(
    tables: dict[str, tuple[float, float]], critical_size: float | None, origins: list[Origins]
) -> tuple[float, float, list[str]]:
    """The smallest and the critical size, from the first and last size of each table in use."""
    notes = []
    if critical_size is None:
        if not tables:
            raise InputError("critical_size: no table says where growth ends; give this key")
        key = min(tables, key=lambda key: tables[key][1])
        critical_size = tables[key][1]
        notes.append(
            f"The {key} table ends at a size of {critical_size:g}. No critical_size is given, so "
            "a crack that reaches that size counts as critical."
        )
    needed = min(origin.smallest_crack for origin in origins)
    smallest = needed or _SMALLEST_SHARE_OF_CRITICAL * critical_size
    for origin in origins:
        for size in (origin.smallest_crack, origin.initiation.size if origin.initiation else 0):
            if size >= critical_size:
                raise InputError(
                    f"cracks start at a size of {size:g}, which is not below the critical size "
                    f"{critical_size:g}; check the sizes and their unit"
                )
    for key, (first, last) in tables.items():
        if critical_size > last * (1 + _ROUNDING):
            raise InputError(
                f"{key}: the table ends at a size of {last:g}, before critical_size "
                f"{critical_size:g}; extend the table or lower critical_size"
            )
        if first <= smallest * (1 + _ROUNDING):
            continue
        if key == "residual_strength":
            notes.append(
                f"The {key} table starts at a size of {first:g}. Smaller cracks are given the "
                "strength of its first row, which overstates their risk."
            )
            continue
        starts = [origin.smallest_crack for origin in origins if origin.smallest_crack]
        if (start := min([*starts, critical_size])) * (
            1 + _ROUNDING
        ) < first or start == first == critical_size:
            raise InputError(
                f"{key}: the table starts at a size of {first:g}, but cracks are needed from "
                f"below it ({start:g}); extend the table to smaller sizes"
            )
        smallest = first
    return smallest, critical_size, notes


def without_endless_growth(part: Part) -> Part:
    """Raise the smallest size past the flaws that would take aeons to grow."""
    sizes = part.sizes(2000)
    with np.errstate(over="ignore", divide="ignore"):
        smallest = float(sizes[np.argmax(part.ages(sizes) > -_MOST_FLIGHTS)])
    starts = [o.smallest_crack or part.critical_size for o in (part.origins, part.repair) if o]
    if smallest >= min(starts) and smallest > part.smallest_size:
        raise InputError(
            f"growth: a crack would take over {_MOST_FLIGHTS:g} flights to become critical; "
            "check the rate and the units"
        )
    return replace(part, smallest_size=smallest)


def flaw_notes(part: Part) -> Iterator[str]:
    for name, origins in (("new", part.origins), ("repaired", part.repair)):
        if origins is None or (name == "repaired" and origins == part.origins):
            continue
        yield from _one_crack_notes(name, origins)
        raised = origins.flawed_share - origins.share_from(part.smallest_size)
        if not origins.smallest_crack and raised > 1e-3:
            yield (
                f"{raised:.1%} of {name} parts have a flaw below {part.smallest_size:.4g}, where "
                "the growth curve starts. They grow from that size, which overstates their risk."
            )
        if (broken := origins.share_from(part.critical_size)) > 1e-12:
            yield (
                f"The flaw law puts a share {number(broken, 2)} of {name} parts at or beyond the "
                "critical size before they fly. Check that its upper tail is meant."
            )


def _one_crack_notes(name: str, origins: Origins) -> Iterator[str]:
    """A part has a flaw or an initiation life, never both, so one can hide the other."""
    if not (origins.initiation and origins.flaws):
        return
    size = origins.initiation.size
    exempt = origins.flawed_share - origins.share_from(size)
    if exempt == 1:
        raise InputError(
            f"flaws: all {name} parts have a flaw below initiation.size {size:g}, so none would "
            "await initiation; give flaws.probability, or assess each in a study of its own"
        )
    if exempt > 0.01:
        yield (
            f"{exempt:.1%} of {name} parts have a flaw below the initiation size of {size:g}, and "
            "start no other crack. That understates the risk if initiation could overtake the flaw."
        )
    idle = 1 - origins.flawed_share
    if isinstance(origins.flaws, LognormalFlaws | WeibullFlaws) and idle > 0.01:
        yield (
            f"{idle:.1%} of {name} parts have a flaw below the initiation size of {size:g}. These "
            "flaws do not grow, which understates the risk if they could: remove initiation to "
            "grow them all."
        )


def strength_notes(part: Part, extrapolate: bool) -> Iterator[str]:
    if part.strength is None or part.loads is None:
        return
    sizes = part.sizes(200)
    if part.exceedances(part.residual_strength(sizes, np.zeros(1))[0, 0]) > 0.1:
        yield (
            "The load of more than one flight in ten breaks a typical part with the smallest "
            "crack. Check the units of stress, length and toughness."
        )
    median = part.strength.median
    if isinstance(median, Curve) and (np.diff(median.y) > 0).any():
        yield (
            "The residual_strength table rises in places. Strength that a longer crack would "
            "regain is not credited; give it as fail_safe if a crack stopper holds it."
        )
    if isinstance(part.loads, TabledLoads):
        strengths = part.residual_strength(sizes, _STRENGTH_SCORES)
        lowest = part.strength.fail_safe or strengths.min()
        highest = part.strength.intact or strengths.max()
        for gap, remedy in _load_gaps(part.loads.table, lowest, highest):
            if not extrapolate:
                raise InputError(f"loads: {gap}; {remedy}, or set loads.extrapolate: true")
            yield f"Extrapolated: {gap}. Its end segment is continued on a logarithmic scale."


def _load_gaps(table: Curve, lowest: float, highest: float) -> Iterator[tuple[str, str]]:
    if lowest < table.x[0] * (1 - _ROUNDING):
        yield (
            f"the exceedance table starts at a stress of {table.x[0]:g}, and the strength can "
            f"fall to {lowest:.4g}",
            "extend the table downwards, give residual_strength.fail_safe",
        )
    if highest > table.x[-1] * (1 + _ROUNDING) and table.y[-1]:
        yield (
            f"the exceedance table ends at a stress of {table.x[-1]:g}, and the strength can "
            f"reach {highest:.4g}",
            "extend the table, end it with a row of 0, give a lower residual_strength.intact",
        )
