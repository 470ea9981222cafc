"""The stages of a `local_zones` study."""

from collections.abc import Iterator
from dataclasses import dataclass

from airlife.core.findings import Finding
from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.local_zones import rank_tests, reading, stated
from airlife.local_zones.consequence import Consequence, consequence, ranks_shown
from airlife.local_zones.crack_order import OrderedCrack, ordered_cracks
from airlife.local_zones.estimates import SiteEstimates, effort_of, estimate_sites
from airlife.local_zones.intraclass import missing_replication
from airlife.local_zones.monitoring import ZoneRecord, rank_zones
from airlife.local_zones.rank_tests import ZoneLives, ZoneTests
from airlife.local_zones.settings import Settings


@dataclass(frozen=True)
class Estimates:
    """Where `sites` or `zones` are missing, `no_sites` or `no_zones` says why.

    `gap` parted the zones, if they came from positions.
    """

    sites: SiteEstimates | None
    no_sites: str
    zones: ZoneLives | None
    no_zones: str
    gap: float | None


@dataclass(frozen=True)
class Comparison:
    cracks: tuple[OrderedCrack, ...]
    zone_tests: ZoneTests | None
    no_zone_tests: str


@dataclass(frozen=True)
class Decision:
    """`ranking` is in order of priority. `test_end` is that of a log of cracks."""

    consequence: Consequence | None
    no_consequence: str
    ranking: tuple[ZoneRecord, ...]
    test_end: float | None


def estimate(study: Study[Settings]) -> Estimates:
    settings, data = study.settings, study.datasets[study.settings.data]
    sites, no_sites, zones, no_zones, gap = None, "", None, "", None
    try:
        zones, gap = reading.read_zones(data, settings)
    except NoEstimateError as error:
        no_zones = str(error)
    if data.type == "crack_log":
        if zones is None:
            raise NoEstimateError(no_zones)
        return Estimates(None, "", zones, "", gap)

    if zones is not None and len(zones.zone) < 2:
        zones = gap = None
    try:
        sites = estimate_sites(study)
    except NoEstimateError as error:
        no_sites = missing_replication(reading.read_sites(data, settings)[0]) or str(error)
    assumed = not isinstance(settings.correlation, str)
    if zones is None and not (sites and (sites.intraclass or sites.zone_sizes or assumed)):
        cause = sites.reasons["intraclass"] if sites else no_sites
        raise NoEstimateError(f"dataset '{data.name}': {cause}")
    return Estimates(sites, no_sites, zones, no_zones, gap)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    cracks: tuple[OrderedCrack, ...] = ()
    if (found := estimates.sites) and not missing_replication(found.sites):
        cracks = ordered_cracks(found.sites, found.independent_margins, ranks_shown(study.settings))
    if estimates.zones is None:
        return Comparison(cracks, None, "")
    try:
        return Comparison(
            cracks, rank_tests.compare(estimates.zones, effort_of(study, "zones")), ""
        )
    except NoEstimateError as error:
        return Comparison(cracks, None, str(error))


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, zones = study.settings, estimates.zones
    lives, no_lives, test_end = None, "", None
    if estimates.sites is not None:
        try:
            lives = consequence(study, estimates.sites, zones.zone if zones else None)
        except NoEstimateError as error:
            no_lives = str(error)
    ranking: tuple[ZoneRecord, ...] = ()
    if zones is not None:
        test_end = reading.read_test_end(study.datasets[settings.data], zones, settings)
        ranking = rank_zones(zones, test_end, settings.cracks_to_failure, settings.significance)
    return Decision(lives, no_lives, ranking, test_end)


def findings(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    settings, data = study.settings, study.datasets[study.settings.data]
    unit = data.unit("life")
    if estimates.sites is not None:
        yield from stated.dependence(estimates.sites, unit)
        length = reading.read_positions(data, settings).unit
        yield from stated.zone_sizes(estimates.sites.zone_sizes, length)
    yield from stated.crack_order(comparison.cracks, unit)
    if decision.consequence is not None:
        yield from stated.lives(decision.consequence, settings.cracks_to_failure, unit)
    if comparison.zone_tests is not None:
        yield from stated.zone_tests(comparison.zone_tests)
    yield from stated.ranking(decision.ranking, unit)
