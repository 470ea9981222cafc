"""What a `local_zones` study assumed, and what its reader must be warned of."""

from collections.abc import Iterator

from airlife.content.numbers import counted, given, number
from airlife.local_zones import phrases
from airlife.local_zones.estimates import SiteEstimates
from airlife.local_zones.phrases import listed, sentence
from airlife.local_zones.rank_tests import MOST_ZONES_IN_PAIRS
from airlife.local_zones.settings import Settings
from airlife.local_zones.stages import Comparison, Decision, Estimates

_FEW_SPECIMENS = 10
# Chance alone seldom parts the deviations of two samples of this size by this ratio.
_MANY_SITES, _UNEQUAL_SCATTER = 30, 1.5
_SOURCES = {
    "intraclass": "Every pair of its sites has the intraclass correlation",
    "pairwise": "Its sites have the pairwise correlations that were observed",
    "decay": "The correlation of its sites decays with distance as fitted",
    "given": "Its sites have the correlation given in the settings",
}


def assumptions(estimates: Estimates, decision: Decision, unit: str, length: str) -> Iterator[str]:
    if found := estimates.sites:
        yield (
            "The ln(lives) of a specimen's sites are jointly normal, with one scatter for all "
            "kinds. Specimens are independent, and stopping a test says nothing of later cracks."
        )
        if len(found.sites.kind) > 1:
            yield f"Each label in the column '{found.kinds_from}' has its own mean life."
        for names in found.sorted_names[:3]:
            yield f"The sites {listed(names)} are named in order of cracking, and share a mean."
        for direction, zone in found.zone_sizes.items():
            if zone.angle:
                yield (
                    f"Two sites count as lying {phrases.DIRECTIONS[direction]} if their line is "
                    f"within {given(zone.angle)}° of that direction."
                )
    if lives := decision.consequence:
        shared = isinstance(lives.correlation, float)
        value = f", {phrases.correlation(float(lives.correlation))}" if shared else ""
        yield (
            f"The structure has the {counted(lives.structure.size, 'site')} of {lives.layout}. "
            f"{_SOURCES[lives.source]}{value}."
        )
    if estimates.gap is not None:
        yield (
            f"Zones are parted by gaps wider than {number(estimates.gap, 3)} {length}".strip() + "."
        )
    if decision.test_end is not None:
        yield (
            f"Every crack up to {given(decision.test_end)} {unit or 'units of life'} is listed, "
            "and all zones were watched alike."
        )


def warnings(
    settings: Settings, estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[str]:
    if estimates.no_sites:
        yield sentence(estimates.no_sites)
    if estimates.sites is not None:
        yield from _of_sites(estimates.sites, settings)
        if decision.no_consequence not in ("", *estimates.sites.reasons.values()):
            yield f"No life is stated: {decision.no_consequence}."
    if lives := decision.consequence:
        yield (
            "Only the lower confidence limits allow for the error of the estimates. At the other "
            "lives the true risk is on average higher than the one asked for, and with few "
            "specimens several times higher. A certified life needs a safe_life study."
        )
        yield from map(sentence, lives.omitted)
        sized = estimates.sites and any(zone.size for zone in estimates.sites.zone_sizes.values())
        if sized and lives.source == "intraclass":
            yield (
                "The correlation decays with distance, but the lives use one correlation for all "
                "pairs, which understates how neighbours crack together; see 'correlation: decay'."
            )
    if comparison.no_zone_tests:
        yield sentence(comparison.no_zone_tests)
    if tests := comparison.zone_tests:
        if not tests.pairs:
            yield f"Zones are compared in pairs only where there are at most {MOST_ZONES_IN_PAIRS}."
        if tests.mergeable:
            yield (
                "Zones that may be merged were not shown to differ in their times of cracking. "
                "That is no proof that they are alike, and takes no account of where they lie."
            )


def _of_sites(found: SiteEstimates, settings: Settings) -> Iterator[str]:
    for part, reason in found.reasons.items():
        if part in phrases.DIRECTIONS:
            yield f"No zone size {phrases.DIRECTIONS[part]}: {reason}."
        else:
            yield f"With kinds pooled, {reason}." if part == "pooled" else sentence(reason)
    for direction, zone in found.zone_sizes.items():
        if zone.reason:
            yield f"No zone size {phrases.DIRECTIONS[direction]}: {zone.reason}."
    if found.correlations and found.correlations.refusal:
        yield f"No partial or multiple correlations: {found.correlations.refusal}."
    if found.never_cracked:
        yield (
            f"No site of these kinds cracked, so they are left out, and the lives assume that they "
            f"never will: {listed(found.never_cracked)}."
        )
    sizes = found.sites.kind.sizes()
    scales = [
        s for s, size in zip(found.kind_scales(), sizes, strict=True) if s and size >= _MANY_SITES
    ]
    if scales and max(scales) > _UNEQUAL_SCATTER * min(scales):
        yield (
            f"The kinds' own deviations of ln(life) run from {number(min(scales), 2)} to "
            f"{number(max(scales), 2)}, but the tests and lives use one for all. The lives of the "
            "more scattered kinds are too long; study them apart."
        )
    specimens = len(found.sites.specimen)
    if found.zone_sizes and specimens == 1:
        yield (
            "On one specimen, correlations are taken about its own mean life, so a zone that is a "
            "large part of it comes out too small."
        )
    if (fit := found.intraclass) is None:
        return
    if specimens < _FEW_SPECIMENS:
        yield (
            f"With {specimens} specimens the intraclass correlation comes out low on average; "
            "rely on its interval."
        )

    def significant(p: float) -> bool:
        return p <= settings.significance

    for names in found.seem_sorted[:3]:
        yield (
            f"The sites {listed(names)} crack in that order on every specimen. If they were named "
            "by that order, sorting alone correlates them, in pairs and with each site's mean "
            "removed: set 'site_names: order'. If they are places, set 'kinds: site'."
            + " They count as one apparent kind."
            * bool(found.by_kind)
        )
    if found.sites_differ is not None and significant(found.sites_differ):
        yield (
            "Sites that the correlation, zone sizes and lives treat as alike differ in mean life. "
            "That pushes the correlation down, and can make the lives too long. Give their kinds "
            "in a column 'kind', or set 'kinds: site'."
        )
    if found.pooled and significant(found.pooled.p_value.value) != significant(fit.p_value.value):
        yield (
            f"Pooling the kinds of site changes the verdict on independence (correlation "
            f"{phrases.correlation(found.pooled.correlation)}, "
            f"{phrases.p_equals(found.pooled.p_value)}), since it mixes unequal means."
        )
    if found.permutation and significant(found.permutation.value) != significant(fit.p_value.value):
        yield (
            f"The permutation test ({phrases.p_equals(found.permutation)}) and the F test "
            f"({phrases.p_equals(fit.p_value)}) disagree, so the verdict on independence is weak."
        )
    if found.sites.runout.any() and found.correlations:
        yield (
            "With runouts, the correlations of named sites and those at a distance are "
            "approximate. A partial or multiple correlation with no interval may be too weak."
        )
