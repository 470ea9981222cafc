"""The tables of the kinds of site, their correlations and the size of a zone."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, labelled, number, up
from airlife.content.words import ordinal
from airlife.core.numbers import Numbers
from airlife.local_zones.model.crack_order import OrderedCrack
from airlife.local_zones.model.decay import Decay
from airlife.local_zones.model.estimates import SiteEstimates
from airlife.local_zones.model.pairwise import Correlation, SiteCorrelations
from airlife.local_zones.model.zone_size import ZoneSize
from airlife.local_zones.report import wording
from airlife.local_zones.report.wording import correlation, interval, p_value
from airlife.stats.estimate import Estimate

_KINDS_SHOWN = 10
_Row = dict[str, object]


def kinds(found: SiteEstimates, unit: str) -> Table:
    kind, means, scales = found.sites.kind, found.margins.means, found.kind_scales()
    sites, cracks, medians = kind.sizes(), kind.sums(~found.sites.runout), np.exp(means)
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
                down(medians[k]),
                number(scales[k], 3),
            )
            for k in shown
        ],
        Numbers.of(
            "kinds",
            {"median_life": unit},
            kind=kind.names,
            sites=sites,
            cracked=cracks.astype(int),
            median_life=medians,
            kind_scale=scales,
            scale=found.margins.scale,
        ),
    )


def intraclass(found: SiteEstimates, level: str) -> Table:
    own = "Each kind's mean removed" if len(found.sites.kind) > 1 else "All sites of one kind"
    every = {
        own: found.intraclass,
        "Kinds pooled": found.pooled,
        "Each apparent kind's mean removed": found.by_kind,
        "Each site's mean removed": found.by_site,
    }
    fits = {name: fit for name, fit in every.items() if fit is not None}
    caption = "Intraclass correlation of ln(life), with the two-sided test of independence"
    if found.permutation is None:
        caption += " by permutation"
    else:
        permuted = wording.p_equals(found.permutation)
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
        ],
        Numbers.of_rows(
            "intraclass_correlations",
            (
                dict(
                    sites=name,
                    correlation=fit.correlation,
                    **_ends("correlation", fit.interval),
                    f_ratio=fit.f_ratio,
                    **_p_values(
                        p_value=fit.p_value,
                        permutation_p_value=found.permutation if name == own else None,
                    ),
                )
                for name, fit in fits.items()
            ),
        ),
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
            + (correlation(pair.by_chance.value if pair.by_chance else None),) * by_chance
            for pair in found.pairs
        ],
        Numbers.of_rows(
            "pairwise_correlations",
            (
                _correlation_row(pair)
                | _p_values(adjusted_p_value=pair.adjusted)
                | {"correlation_if_independent": pair.by_chance.value if pair.by_chance else None}
                for pair in found.pairs
            ),
        ),
    )
    if found.partial:
        sorts = {"partial": found.partial, "multiple": found.multiple}
        listed = [(sort, each) for sort, correlations in sorts.items() for each in correlations]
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
                for sort, each in listed
            ],
            Numbers.of_rows(
                "partial_and_multiple_correlations",
                ({"sort": sort} | _correlation_row(each) for sort, each in listed),
            ),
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
        Numbers.of_rows(
            "crack_order",
            (
                {
                    "crack": crack.rank,
                    "specimens": crack.specimens,
                    "median_life": crack.observed.median,
                    "median_life_if_independent": crack.independent.median,
                    "scale": crack.observed.deviation,
                    "scale_if_independent": crack.independent.deviation,
                }
                for crack in cracks
            ),
            dict.fromkeys(("median_life", "median_life_if_independent"), unit),
        ),
    )


def zone_sizes(sizes: Mapping[str, ZoneSize], unit: str, level: str) -> Table:
    rows, values = [], []
    for direction, zone in sizes.items():
        name, edge = wording.DIRECTIONS[direction].capitalize(), correlation(zone.threshold)
        ends = MISSING if zone.interval is None else wording.span(*zone.interval)
        fit = zone.decay
        constants = (number(fit.rate, 3), number(fit.exponent, 3)) if fit else (MISSING, MISSING)
        rows.append((name, p_value(zone.p_value), *constants, edge, up(zone.size), ends))
        values.append(
            _decay_row(direction, "least squares", fit, zone.threshold, zone.size)
            | _ends("zone_size", zone.interval)
            | _p_values(neighbour_p_value=zone.p_value)
        )
        if (fit := zone.regression) and zone.size:
            constants = number(fit.rate, 3), number(fit.exponent, 3)
            size = fit.zone_size(zone.threshold)
            rows.append((f"{name}, by regression", MISSING, *constants, edge, up(size), MISSING))
            values.append(_decay_row(direction, "regression", fit, zone.threshold, size))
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
        Numbers.of_rows(
            "zone_sizes",
            values,
            dict.fromkeys(("zone_size", "zone_size_low", "zone_size_high"), unit)
            | {"decay_rate": f"1/{unit}^m" if unit else ""},
        ),
    )


def _ends(name: str, ends: tuple[float, float] | None) -> _Row:
    return dict(zip((f"{name}_low", f"{name}_high"), ends or (None, None), strict=True))


def _p_values(**p_values: Estimate | None) -> _Row:
    return {name: p.value if p else None for name, p in p_values.items()}


def _correlation_row(found: Correlation) -> _Row:
    return dict(
        sites=" & ".join(found.sites),
        specimens=found.specimens,
        correlation=found.value,
        **_ends("correlation", found.interval),
        **_p_values(p_value=found.p_value),
    )


def _decay_row(
    direction: str, method: str, fit: Decay | None, edge: float, size: float | None
) -> _Row:
    return {
        "direction": direction,
        "method": method,
        "decay_rate": fit.rate if fit else None,
        "decay_exponent": fit.exponent if fit else None,
        "zone_correlation": edge,
        "zone_size": size,
    }
