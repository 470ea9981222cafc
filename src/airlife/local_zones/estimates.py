"""Everything that a study estimates from the lives of sites."""

from dataclasses import dataclass, replace

import numpy as np

from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.local_zones import reading
from airlife.local_zones.intraclass import (
    Intraclass,
    estimate_intraclass,
    fit_margins,
    missing_replication,
    permutation_tails,
)
from airlife.local_zones.naming import family_labels, sorted_families
from airlife.local_zones.pairwise import SiteCorrelations, correlate_sites
from airlife.local_zones.permutation import Effort, PValue, both_tails
from airlife.local_zones.runouts import Margins, normal_scores
from airlife.local_zones.settings import Settings
from airlife.local_zones.sites import Labels, Sites
from airlife.local_zones.variance import means_differ
from airlife.local_zones.zone_size import ZoneSize, aligned_pairs, estimate_zone_size, spread_rows
from airlife.stats.arrays import Floats, Integers

_MOST_SITES_REFITTED = 20_000  # with runouts, for a figure that enters no result


@dataclass(frozen=True)
class SiteEstimates:
    """`sites` are the dataset's `rows` whose kind has a crack; the others are `never_cracked`.

    `kinds_from` names the column of the kinds, and `sites_differ` is the p-value of the test that
    sites within a kind are alike. `pooled` ignores the kinds. Where sites differ, `by_site` gives
    each its own mean, and `by_kind` does too, except that those which `seem_sorted` share one.
    Neither enters any other result. `reasons` says why each estimate
    that is missing could not be made: intraclass, pairwise, or the name of a direction.
    """

    sites: Sites
    rows: Integers
    never_cracked: tuple[str, ...]
    kinds_from: str
    sites_differ: float | None
    sorted_names: tuple[tuple[str, ...], ...]
    seem_sorted: tuple[tuple[str, ...], ...]
    independent_margins: Margins
    intraclass: Intraclass | None
    pooled: Intraclass | None
    by_kind: Intraclass | None
    by_site: Intraclass | None
    permutation: PValue | None
    correlations: SiteCorrelations | None
    zone_sizes: dict[str, ZoneSize]
    reasons: dict[str, str]

    @property
    def margins(self) -> Margins:
        return self.independent_margins if self.intraclass is None else self.intraclass.margins

    def kind_scales(self) -> list[float | None]:
        """Each kind's own standard deviation of ln(life), where it has no runouts."""
        sites = self.sites
        return [
            None
            if len(rows) < 2 or sites.runout[rows].any()
            else float(sites.log_life[rows].std(ddof=1))
            for rows in sites.kind.rows()
        ]


def effort_of(study: Study[Settings], purpose: str) -> Effort:
    return Effort(study.settings.significance, study.settings.permutations, study.rng(purpose))


def estimate_sites(study: Study[Settings]) -> SiteEstimates:
    settings = study.settings
    given, kinds_from = reading.read_sites(study.datasets[settings.data], settings)
    families = reading.read_families(given, settings)
    every = reading.declared_kinds(given, families, settings)
    rows = np.flatnonzero(every.of_cracked_kinds())
    sites = every.where(rows)
    sorted_names = tuple(tuple(every.site.names[code] for code in family) for family in families)
    margins = fit_margins(sites)
    scores = normal_scores(sites, margins)

    suspects = () if families else sorted_families(sites)
    seem_sorted = tuple(tuple(sites.site.names[code] for code in family) for family in suspects)
    each_site = sites.kind.split_by(family_labels(every.site, families).where(rows))
    each_kind = sites.kind.split_by(family_labels(sites.site, suspects)) if suspects else sites.kind
    sites_differ, by_site = _with_finer_kinds(study, sites, scores, each_site)
    by_kind = _with_finer_kinds(study, sites, scores, each_kind)[1]

    reasons: dict[str, str] = {}
    intraclass = pooled = permutation = correlations = None
    try:
        intraclass = estimate_intraclass(sites, margins, scores, effort_of(study, "intraclass"))
        if intraclass.f_ratio is not None:
            tails = permutation_tails(sites, scores, effort_of(study, "intraclass"))
            permutation = both_tails(*tails)
        if len(every.kind) > 1:
            pooled = _with_kinds(every, Labels.alike(len(every)), effort_of(study, "pooled"))
    except NoEstimateError as error:
        reasons["intraclass" if intraclass is None else "pooled"] = str(error)
    if not missing_replication(sites):
        code_of = {name: code for code, name in enumerate(sites.site.names)}
        families = tuple(
            np.array([code_of[name] for name in names if name in code_of], dtype=np.int64)
            for names in sorted_names
        )
        try:
            correlations = correlate_sites(sites, margins, families, effort_of(study, "pairwise"))
        except NoEstimateError as error:
            reasons["pairwise"] = str(error)
    zone_sizes, unsized = _zone_sizes(study, sites, rows, scores)
    return SiteEstimates(
        sites,
        rows,
        every.kind.where(~every.of_cracked_kinds()).names,
        kinds_from,
        sites_differ,
        sorted_names,
        seem_sorted,
        margins,
        intraclass,
        pooled,
        by_kind,
        by_site,
        permutation,
        correlations,
        zone_sizes,
        reasons | unsized,
    )


def _with_kinds(sites: Sites, kind: Labels, effort: Effort) -> Intraclass:
    sites = replace(sites, kind=kind)
    sites = sites.where(sites.of_cracked_kinds())
    margins = fit_margins(sites)
    return estimate_intraclass(sites, margins, normal_scores(sites, margins), effort)


def _with_finer_kinds(
    study: Study[Settings], sites: Sites, scores: Floats, finer: Labels
) -> tuple[float | None, Intraclass | None]:
    """The p-value of equal means within each kind; if they differ, the fit without them."""
    if not len(sites.kind) < len(finer) <= reading.MOST_KINDS:
        return None, None
    p_value = means_differ(scores, sites.specimen, sites.kind, finer)
    slow = len(sites) > _MOST_SITES_REFITTED and sites.runout.any()
    if p_value is None or p_value > study.settings.significance or slow:
        return p_value, None
    try:
        return p_value, _with_kinds(sites, finer, effort_of(study, "finer kinds"))
    except NoEstimateError:
        return p_value, None


def _zone_sizes(
    study: Study[Settings], sites: Sites, rows: Integers, scores: Floats
) -> tuple[dict[str, ZoneSize], dict[str, str]]:
    """The size in each direction in which a specimen's sites are spread, or why there is none."""
    settings, data = study.settings, study.datasets[study.settings.data]
    positions, group = reading.read_positions(data, settings), reading.read_groups(data).where(rows)
    sizes, reasons = {}, {}
    for direction, values in positions.coordinates.items():
        along, sideways = values[rows], positions.sideways(direction)[rows]
        if not spread_rows(group, along).any():
            continue
        pairs = aligned_pairs(group, along, sideways, settings.alignment_angle)
        try:
            sizes[direction] = estimate_zone_size(
                sites, scores, pairs, along, settings.zone_correlation, effort_of(study, direction)
            )
        except NoEstimateError as error:
            reasons[direction] = str(error)
    return sizes, reasons
