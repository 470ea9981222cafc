"""A `local_zones` study's part of the report."""

from collections.abc import Iterator

import numpy as np

from airlife.content.blocks import Block, Paragraph, Section
from airlife.content.numbers import counted, down, given, number, up, with_unit
from airlife.content.words import ordinal
from airlife.core.dataset import Dataset
from airlife.local_zones.inputs import has_groups, read_positions
from airlife.local_zones.model.consequence import Consequence
from airlife.local_zones.model.estimates import SiteEstimates
from airlife.local_zones.model.sites import Labels, Positions
from airlife.local_zones.report import dependence_tables, plots, tables, wording
from airlife.local_zones.report.warnings import warnings
from airlife.local_zones.report.wording import DIRECTIONS, listed
from airlife.local_zones.settings import Settings
from airlife.local_zones.stages import Estimates, Outcome

_GROUPS_NAMED = 6


def describe(outcome: Outcome) -> Section:
    estimates, decision = outcome.estimates, outcome.decision
    settings, data = outcome.settings, outcome.study.datasets[outcome.settings.data]
    unit, positions = data.unit("life"), read_positions(data, settings)
    answer = [*_dependence_answer(estimates.sites, settings, positions.unit)]
    if decision.consequence is not None:
        answer += _life_answer(decision.consequence, settings, unit)
    if decision.ranking:
        answer += _zones_answer(outcome, unit)
    if estimates.no_sites or (estimates.sites and not estimates.sites.intraclass):
        answer.append("The correlation within a specimen cannot be estimated from these data.")
    return Section(
        answer=" ".join(answer),
        question="Which sites crack together, how large is such a zone, and where should sensors "
        "and inspections go?",
        data=list(_data(data, estimates, positions)),
        assumptions=list(wording.assumptions(outcome, unit, positions.unit)),
        method=list(_methods(outcome)),
        comparison=list(_comparison(outcome, unit)),
        result=list(_result(outcome, unit, positions.unit)),
        warnings=list(warnings(outcome)),
    )


def _dependence_answer(found: SiteEstimates | None, settings: Settings, unit: str) -> Iterator[str]:
    if found is None:
        return
    if fit := found.intraclass:
        verdict = "Taken all together, a specimen's sites are not shown to depend on each other"
        if fit.p_value.value <= settings.significance:
            verdict = "The sites of a specimen crack together"
            if fit.lower_tail.value < fit.upper_tail.value:
                verdict = "An early crack at one site goes with later cracks at the others"
        yield (
            f"{verdict} (intraclass correlation {wording.correlation(fit.correlation)}, "
            f"{wording.p_equals(fit.p_value)})."
        )
        if beside := found.by_kind or (None if found.seem_sorted else found.by_site):
            whose = "apparent kind" if found.by_kind else "site"
            yield (
                f"That figure pools sites of unequal mean life; with each {whose}'s mean removed "
                f"it is {wording.correlation(beside.correlation)} "
                f"({wording.p_equals(beside.p_value)})."
            )
        elif found.by_site and fit.lower_tail.value <= settings.significance / 2:
            yield "Sites of unequal mean life would look the same; see the warnings."
    sizes = [
        f"{with_unit(up(zone.size), unit)} {DIRECTIONS[direction]}"
        + (f" ({wording.span(*zone.interval)})" if zone.interval else "")
        for direction, zone in found.zone_sizes.items()
        if zone.size is not None
    ]
    if sizes:
        yield f"A zone reaches {listed(sizes)}."


def _life_answer(found: Consequence, settings: Settings, unit: str) -> Iterator[str]:
    for row in found.lives:
        if row.cracks == settings.cracks_to_failure:
            yield (
                f"With about {wording.confidence(settings.significance)} confidence, the risk of a "
                f"{ordinal(row.cracks)} crack among {counted(found.structure.size, 'site')}"
                f", in a fleet of {settings.fleet_size:,}, is at most "
                f"{given(settings.failure_probability)} up to "
                f"{with_unit(down(row.lower_limit.value), unit)}. If the estimates were "
                f"exact, that life would be {wording.life(row.correlated)}, and independence would "
                f"give {wording.life(row.independent)}."
            )


def _zones_answer(outcome: Outcome, unit: str) -> Iterator[str]:
    settings, comparison, decision = outcome.settings, outcome.comparison, outcome.decision
    if tests := comparison.zone_tests:
        verb = (
            "differ" if tests.p_value.value <= settings.significance else "are not shown to differ"
        )
        yield (
            f"The {len(decision.ranking):,} zones {verb} in when they crack "
            f"({wording.p_equals(tests.p_value)})."
        )
    top = decision.ranking[0]
    yield (
        f"Monitor {top.zone} first: it has {counted(top.cracks, 'crack')}, the earliest at "
        f"{with_unit(down(top.first_crack), unit)}."
    )


def _data(data: Dataset, estimates: Estimates, positions: Positions) -> Iterator[Block]:
    unit, zones = data.unit("life"), estimates.zones
    cracked = ~data["runout"] if "runout" in data else np.ones(len(data), dtype=bool)
    summary = counted(int(cracked.sum()), "crack")
    if "specimen" in data:
        specimens = counted(len(Labels.of(data["specimen"])), "specimen")
        summary += f" at {counted(len(data), 'site')} on {specimens}"
    if zones is not None:
        summary += f", in {counted(len(zones.zone), 'zone')}"
    yield Paragraph(f"{summary}.")
    if estimates.sites is not None:
        yield dependence_tables.kinds(estimates.sites, unit)
    # Groups have coordinates of their own, which make no map.
    mapped = Positions({}, "") if has_groups(data) else positions
    if zones is not None or mapped.coordinates:
        zone = Labels.alike(len(data)) if zones is None else zones.zone
        yield plots.crack_map(mapped, data["life"], zone, np.flatnonzero(cracked), unit)


def _methods(outcome: Outcome) -> Iterator[str]:
    found, comparison, decision = outcome.estimates.sites, outcome.comparison, outcome.decision
    if found and found.intraclass:
        yield "Intraclass correlation: Turko (2013), eq. 3.33, " + (
            "by maximum likelihood with runouts, with a profile interval and a permutation test."
            if found.intraclass.f_ratio is None
            else "with the exact F test and the interval that inverts it."
        )
    if found and found.correlations:
        yield "Pairwise, partial and multiple correlation: Turko (2013), eqs. 3.99 to 3.115."
    if comparison.cracks:
        yield "Order statistics of independent sites, of one kind or mixed: Turko (2013), eq. A6.1."
    if found and found.zone_sizes:
        yield (
            "Decay with distance: Turko (2013), eq. 3.138, by least squares with a jackknife "
            "interval, and by his regression, eq. 3.137."
        )
    if decision.consequence:
        how = "quadrature" if isinstance(decision.consequence.correlation, float) else "sampling"
        yield f"Life to the k-th crack: Turko (2013), sections 3.6 and 4.3.5, by {how}."
    if comparison.zone_tests:
        yield (
            "Kruskal-Wallis and Mann-Whitney tests: Turko (2013), eqs. 5.1 to 5.3, against their "
            "permutation distributions."
        )


def _comparison(outcome: Outcome, unit: str) -> Iterator[Block]:
    settings, estimates, comparison = outcome.settings, outcome.estimates, outcome.comparison
    found, level = estimates.sites, wording.confidence(settings.significance)
    if found and found.intraclass:
        yield dependence_tables.intraclass(found, level)
    if found and (pairs := found.correlations):
        groups = "; ".join(listed(group) for group in pairs.together[:_GROUPS_NAMED])
        if len(pairs.together) > _GROUPS_NAMED:
            groups += f"; and {counted(len(pairs.together) - _GROUPS_NAMED, 'more group')}"
        yield Paragraph(
            f"Sites that significant positive correlations link: {groups}."
            if groups
            else "No single pair of sites has a significant positive correlation, once the number "
            "of pairs is allowed for."
        )
        yield from dependence_tables.site_correlations(pairs, level)
    if comparison.cracks:
        yield plots.crack_order(comparison.cracks, unit)
        yield dependence_tables.crack_order(comparison.cracks, unit)
    if tests := comparison.zone_tests:
        merges = "".join(f" These may be merged: {listed(group)}." for group in tests.mergeable)
        yield Paragraph(
            f"Kruskal-Wallis H is {number(tests.h)} ({wording.p_equals(tests.p_value)})."
            + (merges or " No two zones may be merged." * bool(tests.pairs))
        )
        if tests.pairs:
            yield tables.zone_pairs(tests, settings.significance)


def _result(outcome: Outcome, unit: str, length: str) -> Iterator[Block]:
    settings, estimates, decision = outcome.settings, outcome.estimates, outcome.decision
    if estimates.sites and (sizes := estimates.sites.zone_sizes):
        yield plots.correlograms(sizes, length)
        yield dependence_tables.zone_sizes(sizes, length, wording.confidence(settings.significance))
    if decision.consequence is not None:
        yield from tables.lives(decision.consequence, settings, unit)
    if estimates.zones is not None:
        yield plots.accumulation(estimates.zones, decision.ranking, unit)
        yield tables.ranking(decision.ranking, settings, unit)
