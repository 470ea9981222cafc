"""The tables of a `local_zones` study's report."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, given, labelled, number, up
from airlife.local_zones import phrases
from airlife.local_zones.consequence import Consequence
from airlife.local_zones.crack_order import OrderedCrack
from airlife.local_zones.estimates import SiteEstimates
from airlife.local_zones.monitoring import ZoneRecord
from airlife.local_zones.pairwise import SiteCorrelations
from airlife.local_zones.phrases import correlation, interval, ordinal, p_value
from airlife.local_zones.rank_tests import ZoneTests
from airlife.local_zones.settings import Settings
from airlife.local_zones.zone_size import ZoneSize

_KINDS_SHOWN, _ROWS_SHOWN = 10, 24


def kinds(found: SiteEstimates, unit: str) -> Table:
    kind, means, scales = found.sites.kind, found.margins.means, found.kind_scales()
    sites, cracks = kind.sizes(), kind.sums(~found.sites.runout)
    shown = np.argsort(means, kind="stable")[:_KINDS_SHOWN]
    which = "Kinds" if len(shown) == len(kind) else f"The {len(shown)} weakest of {len(kind)} kinds"
    return Table(
        f"{which} of site. They are taken to share a standard deviation of ln(life), "
        f"{number(found.margins.scale, 3)}",
        ("Kind", "Sites", "Cracked", labelled("Median life", unit), "Own deviation"),
        [
            (
                kind.names[k],
                f"{sites[k]:,}",
                f"{cracks[k]:,.0f}",
                down(np.exp(means[k])),
                number(scales[k], 3),
            )
            for k in shown
        ],
    )


def intraclass(found: SiteEstimates, level: str) -> Table:
    own = "Each kind's mean removed" if len(found.sites.kind) > 1 else "All sites of one kind"
    fits = {
        own: found.intraclass,
        "Kinds pooled": found.pooled,
        "Each apparent kind's mean removed": found.by_kind,
        "Each site's mean removed": found.by_site,
    }
    caption = "Intraclass correlation of ln(life), with the two-sided test of independence"
    if found.permutation is None:
        caption += " by permutation"
    else:
        permuted = phrases.p_equals(found.permutation)
        caption += f" by F. Permutation, which needs no normal law, gives {permuted}"
    return Table(
        caption,
        ("Sites", "Correlation", f"{level} interval", "F", "p"),
        [
            (
                name,
                correlation(fit.correlation),
                interval(fit.interval),
                number(fit.f_ratio),
                p_value(fit.p_value),
            )
            for name, fit in fits.items()
            if fit is not None
        ],
    )


def site_correlations(found: SiteCorrelations, level: str) -> Iterator[Table]:
    tests = "exact tests" if found.exact else "permutation tests"
    which = "Pairs of sites"
    if len(found.pairs) < found.pairs_tested:
        which = f"The {len(found.pairs)} most significant of {found.pairs_tested:,} pairs of sites"
    by_chance = any(pair.by_chance is not None for pair in found.pairs)
    header = ("Sites", "Specimens", "Correlation", f"{level} interval", "p", "Adjusted p")
    yield Table(
        f"{which}, with {tests}. The adjusted p allows for the number of pairs",
        header + ("If independent",) * by_chance,
        [
            (
                " & ".join(pair.sites),
                f"{pair.specimens:,}",
                correlation(pair.value),
                interval(pair.interval),
                p_value(pair.p_value),
                p_value(pair.adjusted),
            )
            + (correlation(pair.by_chance),) * by_chance
            for pair in found.pairs
        ],
    )
    if found.partial:
        which = "Partial" if len(found.partial) == found.pairs_tested else "The largest partial"
        yield Table(
            f"{which} correlations (other sites held fixed) and multiple correlations (one site "
            f"with all others), on {found.partial[0].specimens:,} specimens; p is not adjusted",
            ("Sort", "Sites", "Correlation", f"{level} interval", "p"),
            [
                (
                    sort,
                    " & ".join(each.sites),
                    correlation(each.value),
                    interval(each.interval),
                    p_value(each.p_value),
                )
                for sort, listed in (("partial", found.partial), ("multiple", found.multiple))
                for each in listed
            ],
        )


def crack_order(cracks: Sequence[OrderedCrack], unit: str) -> Table:
    return Table(
        "Observed cracks against independent sites; the scatter is the deviation of ln(life)",
        (
            "Crack",
            "Specimens",
            labelled("Median", unit),
            "Median if independent",
            "Scatter",
            "Scatter if independent",
        ),
        [
            (
                ordinal(crack.rank),
                f"{crack.specimens:,}",
                down(crack.observed.median),
                down(crack.independent.median),
                number(crack.observed.deviation, 3),
                number(crack.independent.deviation, 3),
            )
            for crack in cracks
        ],
    )


def zone_sizes(sizes: Mapping[str, ZoneSize], unit: str, level: str) -> Table:
    rows = []
    for direction, zone in sizes.items():
        name, edge = phrases.DIRECTIONS[direction].capitalize(), correlation(zone.threshold)
        ends = MISSING if zone.interval is None else phrases.span(*zone.interval)
        fit = zone.decay
        constants = (number(fit.rate, 3), number(fit.exponent, 3)) if fit else (MISSING, MISSING)
        rows.append((name, p_value(zone.p_value), *constants, edge, up(zone.size), ends))
        if (fit := zone.regression) and zone.size:
            constants = number(fit.rate, 3), number(fit.exponent, 3)
            size = up(fit.zone_size(zone.threshold))
            rows.append((f"{name}, by regression", MISSING, *constants, edge, size, MISSING))
    return Table(
        "The decay ±exp(−C·lᵐ), and the distance at which it falls to the zone's edge",
        (
            "Direction",
            "p, nearest sites",
            "C",
            "m",
            "Edge correlation",
            labelled("Zone size", unit),
            f"{level} interval",
        ),
        rows,
    )


def lives(found: Consequence, settings: Settings, unit: str) -> Iterator[Table]:
    risk = (
        f"a risk of {given(settings.failure_probability)} in a fleet of {settings.fleet_size:,} "
        "if the estimates were exact"
    )
    if found.lives:
        yield Table(
            f"{labelled('Life', unit)} to each crack at {risk}; only the lower limit allows for "
            "their error. The medians are for one structure",
            (
                "Crack",
                "Correlated",
                f"Lower {phrases.confidence(settings.significance)} limit",
                "If independent",
                "Independence errs by",
                "Median, correlated",
                "Median if independent",
            ),
            [
                (
                    ordinal(row.cracks),
                    phrases.life(row.correlated),
                    down(row.lower_limit),
                    phrases.life(row.independent),
                    _error(row.independent.value, row.correlated.value),
                    phrases.life(row.median),
                    phrases.life(row.independent_median),
                )
                for row in found.lives
            ],
        )
    if found.zones:
        yield Table(
            f"{labelled('Life', unit)} to each zone's {ordinal(settings.cracks_to_failure)} crack "
            f"at {risk}, each zone taken alone",
            ("Zone", "Sites", "Correlated", "If independent", "Independence errs by"),
            [
                (
                    row.zone,
                    f"{row.sites:,}",
                    phrases.life(row.correlated),
                    phrases.life(row.independent),
                    _error(row.independent.value, row.correlated.value),
                )
                for row in found.zones
            ],
        )


def zone_pairs(tests: ZoneTests, significance: float) -> Table:
    shown = sorted(tests.pairs, key=lambda pair: pair.p_value.value)[:_ROWS_SHOWN]
    which = "Pairs of zones"
    if len(shown) < len(tests.pairs):
        which = f"The {len(shown)} most different of {len(tests.pairs)} pairs of zones"
    return Table(
        f"{which}, by the Mann-Whitney test. The adjusted p allows for the number of pairs",
        ("Zones", "U", "p", "Adjusted p", "Verdict"),
        [
            (
                " & ".join(pair.zones),
                given(pair.u),
                p_value(pair.p_value),
                up(pair.adjusted, 2),
                "differ"
                if pair.p_value.value <= significance
                else ("too few cracks to tell" if pair.feeble else "no difference shown"),
            )
            for pair in shown
        ],
    )


def ranking(records: Sequence[ZoneRecord], settings: Settings, unit: str) -> Table:
    per = 10 ** max(0, int(np.ceil(-np.log10(max(record.rate for record in records) or 1))))
    criterion = settings.cracks_to_failure
    which = "Zones" if len(records) <= _ROWS_SHOWN else f"The first {_ROWS_SHOWN} zones"
    return Table(
        f"{which} in order of priority for monitoring, with their rank by each measure in "
        f"brackets. Rates are cracks in {per:,} {unit or 'units of life'}",
        (
            "Zone",
            "Cracks",
            labelled("First crack", unit),
            "Rate",
            f"{phrases.confidence(settings.significance)} interval",
            "Rate since first crack",
        )
        + (labelled(f"{ordinal(criterion)} crack", unit),) * (criterion > 1),
        [
            (
                record.zone,
                f"{record.cracks:,}",
                f"{down(record.first_crack)} ({record.rank_by_first_crack})",
                f"{up(per * record.rate)} ({record.rank_by_rate})",
                phrases.span(*(per * end for end in record.rate_interval)),
                up(None if record.late_rate is None else per * record.late_rate),
            )
            + (down(record.failed_at),) * (criterion > 1)
            for record in records[:_ROWS_SHOWN]
        ],
    )


def _error(independent: float, correlated: float) -> str:
    percent = round(100 * (independent / correlated - 1), 1)
    if not percent:
        return "under 0.1%"
    return f"+{given(percent)}%, unsafe" if percent > 0 else f"{given(percent)}%, cautious"
