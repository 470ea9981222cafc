"""The warnings that follow from the inputs alone, before any risk is computed."""

from collections.abc import Iterator

import numpy as np

from airlife.content.numbers import counted, number
from airlife.core.warnings import NamedWarning
from airlife.structural_risk import ranges
from airlife.structural_risk.inputs import Datasets, Problem
from airlife.structural_risk.model.origins import LognormalEIFS, Origins, WeibullEIFS
from airlife.structural_risk.model.part import Curve, Part
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.unit_system import DIMENSIONS
from airlife.structural_risk.warning_names import Warnings


def input_warnings(
    settings: Settings, datasets: Datasets, problem: Problem
) -> Iterator[NamedWarning]:
    part = problem.part
    yield from _table_ranges(settings, problem)
    yield from _eifs("new", part.origins, part)
    if settings.inspects() and part.repair and part.repair != part.origins:
        yield from _eifs("repaired", part.repair, part)
    yield from _strength(part)
    yield from _unstated_units(settings, datasets, problem)
    yield from _fitted_lives(settings, datasets)


def _table_ranges(settings: Settings, problem: Problem) -> Iterator[NamedWarning]:
    part, tables = problem.part, problem.table_sizes
    if settings.critical_size is None:
        key = min(tables, key=lambda key: tables[key][1])
        yield Warnings.assumed_critical_size(
            f"The {key} table ends at a size of {part.critical_size:g}. No critical_size is "
            "given, so a crack that reaches that size counts as critical."
        )
    first, _ = tables.get("residual_strength", (0.0, 0.0))
    if ranges.starts_above(first, part.smallest_size):
        yield Warnings.short_strength_table(
            f"The residual_strength table starts at a size of {first:g}. Smaller cracks are given "
            "the strength of its first row, which overstates their risk."
        )


def _eifs(name: str, origins: Origins, part: Part) -> Iterator[NamedWarning]:
    if origins.initiation and origins.flaws:
        below = f"of {name} parts have a flaw below the initiation size of "
        below += f"{origins.initiation.size:g}"
        if (preempted := ranges.preempted_share(origins)) > 0.01:
            yield Warnings.flaws_preempt_initiation(
                f"{preempted:.1%} {below}, and start no other crack. That understates the risk "
                "if initiation could overtake the flaw."
            )
        dormant = 1 - origins.flawed_share
        if isinstance(origins.flaws, LognormalEIFS | WeibullEIFS) and dormant > 0.01:
            yield Warnings.dormant_flaws(
                f"{dormant:.1%} {below}. These flaws do not grow, which understates the risk if "
                "they could: remove initiation to grow them all."
            )
    raised = origins.flawed_share - origins.share_from(part.smallest_size)
    if not origins.smallest_crack and raised > 1e-3:
        yield Warnings.eifs_below_growth_curve(
            f"{raised:.1%} of {name} parts have a flaw below {part.smallest_size:.4g}, where "
            "the growth curve starts. They grow from that size, which overstates their risk."
        )
    if (broken := origins.share_from(part.critical_size)) > 1e-12:
        yield Warnings.eifs_beyond_critical_size(
            f"The flaw law puts a share {number(broken, 2)} of {name} parts at or beyond the "
            "critical size before they fly. Check that its upper tail is meant."
        )


def _strength(part: Part) -> Iterator[NamedWarning]:
    if part.strength is None:
        return
    if part.exceedances(part.residual_strength(part.sizes(200), np.zeros(1))[0, 0]) > 0.1:
        yield Warnings.loads_exceed_strength(
            "The load of more than one flight in ten breaks a typical part with the smallest "
            "crack. Check the units of stress, length and toughness."
        )
    median = part.strength.median
    if isinstance(median, Curve) and (np.diff(median.y) > 0).any():
        yield Warnings.rising_residual_strength(
            "The residual_strength table rises in places. Strength that a longer crack would "
            "regain is not credited; give it as fail_safe if a crack stopper holds it."
        )
    for gap in ranges.load_gaps(part):
        yield Warnings.extrapolated_loads(
            f"Extrapolated: {gap}. Its end segment is continued on a logarithmic scale."
        )


def _unstated_units(
    settings: Settings, datasets: Datasets, problem: Problem
) -> Iterator[NamedWarning]:
    for name in dict.fromkeys(use.name for use in settings.datasets()):
        for column, dimension in DIMENSIONS.items():
            unit = getattr(problem.units, dimension)
            if unit and column in datasets[name] and not datasets[name].unit(column):
                yield Warnings.unstated_unit(
                    f"The dataset {name} states no unit for {column}; it is read in {unit}."
                )


def _fitted_lives(settings: Settings, datasets: Datasets) -> Iterator[NamedWarning]:
    for use in settings.datasets():
        if use.types == ("lives",) and (settings.inspects() or not use.key.startswith("repair.")):
            data = datasets[use.name]
            failures = counted(int(data["count"][~data["runout"]].sum()), "failure")
            pooled = ", with its groups pooled," if "group" in data else ""
            yield Warnings.initiation_taken_as_known(
                f"The life in {use.key.removesuffix('.data')} is fitted to {failures}{pooled} and "
                "then treated as known. With few tests that understates the risk, often many "
                "times over: give a cautious location and scale to see by how much."
            )
