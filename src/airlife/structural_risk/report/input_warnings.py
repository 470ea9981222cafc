"""The warnings that follow from the inputs alone, before any risk is computed."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from airlife.content.numbers import counted, number
from airlife.content.words import listed
from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.core.warnings import NamedWarning
from airlife.mechanics.curve import Curve
from airlife.mechanics.growth.link import UncertainGrowth
from airlife.mechanics.growth.median import GrowthTable, Paris
from airlife.structural_risk.inputs import Problem, ranges
from airlife.structural_risk.inputs.part import Reading, TableSizes
from airlife.structural_risk.inputs.sites import FittedFlaws
from airlife.structural_risk.inputs.unit_system import DIMENSIONS
from airlife.structural_risk.model.flaw_fit import OddFind
from airlife.structural_risk.model.origins import LognormalEIFS, WeibullEIFS
from airlife.structural_risk.model.part import Part
from airlife.structural_risk.settings import Settings
from airlife.structural_risk.warning_names import Warnings

# The largest chance of a find at which the others cannot explain it.
_UNEXPLAINED = 0.02
_WHICH = "Set geometry_factor.form to k_over_stress or factor."
_SUSPICIONS = {
    "header": f"Its header names K / stress, and no form is given. {_WHICH}",
    "shape": (
        "It rises as √size, as K / stress does. A wrong reading changes the risk many times over. "
        f"{_WHICH}"
    ),
    "zero": f"It starts at (0, 0), as K / stress does, and that row is not used. {_WHICH}",
    "magnitude": (
        "That implies a factor Y far from 1. If its unit is not the root of the sizes', name it "
        "in the header: K/stress (sqrt m)."
    ),
}


def input_warnings(study: Study[Settings], problem: Problem) -> Iterator[NamedWarning]:
    """A warning that several locations raise alike stands once, with their names."""
    raised: dict[NamedWarning, list[str]] = {}
    parts = zip(study.settings.parts().values(), problem.locations, problem.readings, strict=True)
    for settings, location, reading in parts:
        for warning in dict.fromkeys(
            _part_warnings(settings, location.part, reading, study.datasets)
        ):
            raised.setdefault(warning, []).append(location.name)
    for warning, names in raised.items():
        place = f"At {listed(names, 3)}: " if problem.unlike else ""
        yield replace(warning, text=place + warning.text)
    yield from _unstated_units(study, problem)
    yield from _pooled_lives(study)
    yield from dict.fromkeys(_stated_scatters(study))


def unexplained(flaws: FittedFlaws | None) -> OddFind | None:
    """The find that the growth curve and the other records cannot explain, if there is one."""
    odd = flaws.fit.oddest if flaws else None
    return odd if odd and odd.chance < _UNEXPLAINED else None


def _part_warnings(
    settings: Settings, part: Part, reading: Reading, datasets: Mapping[str, Dataset]
) -> Iterator[NamedWarning]:
    yield from _table_ranges(settings, part, reading.table_sizes)
    yield from _geometry(settings, part, reading)
    yield from _eifs("new", part)
    for repaired in part.repaired if settings.inspects() else ():
        yield from _eifs("repaired", repaired)
    yield from _strength(part)
    if reading.flaws and settings.flaws and settings.flaws.data:
        yield from _findings(datasets[settings.flaws.data], reading.flaws)


def _geometry(settings: Settings, part: Part, reading: Reading) -> Iterator[NamedWarning]:
    if suspicion := reading.geometry_suspicion:
        read = "K / stress" if part.geometry.k_over_stress else "the factor Y"
        yield Warnings.geometry_form(
            f"The geometry table is read as {read}. {_SUSPICIONS[suspicion]}"
        )
    first, _ = reading.table_sizes.get("geometry_factor", (0.0, 0.0))
    for make in (part, *part.repaired) if settings.inspects() else (part,):
        if not ranges.starts_above(first, make.smallest_size):
            continue
        held = f"The geometry table starts at {first:g}, and smaller cracks keep its "
        if isinstance(make.growth, Paris):
            yield Warnings.growth_below_geometry(
                f"{held}first factor. Where the true factor is higher, as at a hole, the risk is "
                "understated. Extend the table to smaller sizes."
            )
        else:
            yield Warnings.short_geometry_table(
                f"{held}first factor in their residual strength. Extend the table if such "
                "cracks can break the part."
            )


def _findings(data: Dataset, flaws: FittedFlaws) -> Iterator[NamedWarning]:
    if "site" not in data and len(np.unique(data["time"][~data["teardown"]])) > 1:
        yield Warnings.findings_without_sites(
            f"The dataset {data.name} has several times and no column site, so each row is read as "
            "other sites. If they are the same, name them: counting a clear site twice "
            "understates the flaws."
        )
    if unexplained(flaws):
        yield Warnings.unexplained_crack(
            f"The growth curve and the other records cannot explain one find in {data.name}. "
            "Cracks may grow faster, or be missed more often, so the risk may be far too low. "
            "Check that record, the curve and the detection."
        )
    if flaws.fit.too_small:
        yield Warnings.finds_below_growth_curve(
            f"In {counted(flaws.fit.too_small, 'find')}, the crack is smaller than the growth "
            "curve makes its smallest flaw by then, and counts as that flaw. Extend the curve to "
            "smaller sizes, or raise growth.log_rate_sd."
        )
    if flaws.unused:
        yield Warnings.findings_after_repair(
            f"The fit leaves out {counted(flaws.unused, 'row')} of {data.name} after a site's "
            "first crack, as the site then had a repair."
        )


def _table_ranges(settings: Settings, part: Part, tables: TableSizes) -> Iterator[NamedWarning]:
    if settings.critical_size is None:
        key = min(tables, key=lambda key: tables[key][1])
        if not (key == "growth" and settings.growth and settings.growth.study):
            yield Warnings.assumed_critical_size(
                f"The {key} table ends at a size of {part.critical_size:g}, which is taken as "
                "critical. If parts break sooner, the risk is too low. Give critical_size."
            )
    first, _ = tables.get("residual_strength", (0.0, 0.0))
    if ranges.starts_above(first, part.smallest_size):
        yield Warnings.short_strength_table(
            f"The residual_strength table starts at a size of {first:g}. Smaller cracks are given "
            "the strength of its first row, which overstates their risk. Extend the table."
        )


def _eifs(name: str, part: Part) -> Iterator[NamedWarning]:
    origins = part.origins
    if origins.initiation and origins.flaws:
        below = f"of {name} parts have a flaw below the initiation size of "
        below += f"{origins.initiation.size:g}"
        if (preempted := ranges.preempted_share(origins)) > 0.01:
            yield Warnings.flaws_preempt_initiation(
                f"{preempted:.1%} {below}, and start no other crack. That understates the risk "
                "if initiation could overtake the flaw. Assess each apart."
            )
        dormant = 1 - origins.flawed_share
        if isinstance(origins.flaws, LognormalEIFS | WeibullEIFS) and dormant > 0.01:
            yield Warnings.dormant_flaws(
                f"{dormant:.1%} {below}. These flaws do not grow, which understates the risk if "
                "they could: remove initiation to grow them all."
            )
    raised = origins.flawed_share - origins.share_from(part.smallest_size)
    from_zero = isinstance(part.growth, GrowthTable) and part.growth.sizes[0] == 0
    if not (origins.smallest_crack or from_zero) and raised > 1e-3:
        yield Warnings.eifs_below_growth_curve(
            f"{raised:.1%} of {name} parts have a flaw below {part.smallest_size:.4g}, where "
            "the growth curve starts. They grow from that size, which overstates their risk. "
            "Extend the curve to smaller sizes."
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
            f"Extrapolated: {gap}. Its end segment is continued on a logarithmic scale. "
            "Extend the table to confirm it."
        )


def _unstated_units(study: Study[Settings], problem: Problem) -> Iterator[NamedWarning]:
    for name in dict.fromkeys(use.name for use in study.settings.datasets()):
        data = study.datasets[name]
        for column, dimension in DIMENSIONS.items():
            unit = getattr(problem.units, dimension)
            if unit and column in data and not data.unit(column):
                yield Warnings.unstated_unit(
                    f"The dataset {name} states no unit for {column}; it is read in {unit}. "
                    "If that is wrong, so is the risk. State the unit."
                )
    for name, kind in dict.fromkeys((use.name, use.kind) for use in study.settings.links()):
        unit = problem.units.time if kind == "safe_life" else problem.units.length
        stated = "length_unit" if kind == "crack_growth" else "unit"
        if unit and not getattr(study.links[name], stated, ""):
            yield Warnings.unstated_unit(f"The study {name} states no unit; it is read in {unit}.")


def _pooled_lives(study: Study[Settings]) -> Iterator[NamedWarning]:
    for name in dict.fromkeys(u.name for u in study.settings.datasets() if u.types == ("lives",)):
        if (groups := len(set(study.datasets[name].columns.get("group", ())))) > 1:
            yield Warnings.pooled_initiation_groups(
                f"The initiation life is fitted to the {groups} groups of {name} as one. If they "
                "differ, select the group that stands for this part."
            )


def _stated_scatters(study: Study[Settings]) -> Iterator[NamedWarning]:
    for part in study.settings.parts().values():
        for given in (make.growth for make in part.makes().values()):
            if not (given and given.study) or given.log_rate_sd is None:
                continue
            growth = study.linked(given.study, UncertainGrowth)
            if growth.contradicts(given.log_rate_sd):
                yield Warnings.scatter_contradicted(
                    f"In the tests of {given.study}, ln(life) scatters by "
                    f"{number(growth.scatter_from(growth.initial_size), 2)}, which the given "
                    f"{number(given.log_rate_sd, 2)} cannot explain. The risks are then too low. "
                    "Raise growth.log_rate_sd, or remove it so that the tests give it."
                )
