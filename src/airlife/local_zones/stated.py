"""The findings of a `local_zones` study."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from airlife.core.findings import Finding
from airlife.local_zones.consequence import Consequence
from airlife.local_zones.crack_count import Life
from airlife.local_zones.crack_order import OrderedCrack
from airlife.local_zones.estimates import SiteEstimates
from airlife.local_zones.monitoring import ZoneRecord
from airlife.local_zones.permutation import PValue
from airlife.local_zones.rank_tests import ZoneTests
from airlife.local_zones.zone_size import ZoneSize

_Value = float | PValue | Life | tuple[float, float] | None


def dependence(found: SiteEstimates, unit: str) -> Iterator[Finding]:
    method = "Intraclass correlation"
    beside = {"pooled": found.pooled, "by kind": found.by_kind, "by site": found.by_site}
    for case, fit in ({"": found.intraclass} | beside).items():
        if fit is not None:
            yield Finding(
                quantity="intraclass_correlation",
                case=case,
                value=fit.correlation,
                error=fit.error,
                method=method if fit.error is None else "Sites that never cracked",
            )
            yield from _rows(
                method,
                case,
                intraclass_correlation=fit.interval,
                independence_p_value=fit.p_value,
                lower_tail_p_value=fit.lower_tail,
                upper_tail_p_value=fit.upper_tail,
                f_ratio=fit.f_ratio,
            )
    yield from _rows(method, "permutation", independence_p_value=found.permutation)

    method, margins = "Kinds of site", found.margins
    yield from _rows(method, "", scale=margins.scale, equal_sites_p_value=found.sites_differ)
    kinds = zip(found.sites.kind.names, margins.means, found.kind_scales(), strict=True)
    for kind, mean, scale in kinds:
        yield from _rows(method, kind, location=mean, kind_scale=scale)
        yield from _rows(method, kind, unit, median_life=np.exp(mean))

    if (pairs := found.correlations) is None:
        return
    method = "Pairwise, partial and multiple correlation"
    for sort, listed in (
        ("pairwise", pairs.pairs),
        ("partial", pairs.partial),
        ("multiple", pairs.multiple),
    ):
        for each in listed:
            case = _joined(each.sites)
            values = {
                "correlation": each.value,
                "p_value": each.p_value,
                "adjusted_p_value": each.adjusted,
                "correlation_by_chance": each.by_chance,
            }
            yield from _rows(method, case, **{f"{sort}_{key}": x for key, x in values.items()})
            yield from _rows(method, case, "", **{f"{sort}_correlation": each.interval})
    for number, group in enumerate(pairs.together, start=1):
        for site in group:
            yield from _rows(method, site, cracking_group=number)


def zone_sizes(sizes: Mapping[str, ZoneSize], unit: str) -> Iterator[Finding]:
    method = "Zone size"
    for direction, zone in sizes.items():
        yield from _rows(
            method, direction, zone_correlation=zone.threshold, neighbour_p_value=zone.p_value
        )
        yield from _rows(method, direction, unit, zone_size=zone.size)
        yield from _rows(method, direction, unit, zone_size=zone.interval)
        for case, fit in (direction, zone.decay), (f"{direction}, regression", zone.regression):
            if fit is not None:
                yield from _rows(
                    method,
                    case,
                    decay_rate=fit.rate,
                    decay_exponent=fit.exponent,
                    decay_sign=fit.sign,
                )
        if zone.regression is not None and zone.size is not None:
            size = zone.regression.zone_size(zone.threshold)
            yield from _rows(method, f"{direction}, regression", unit, zone_size=size)
        seen = zone.correlogram
        for index, distance in enumerate(seen.distance):
            case = f"{direction} {index + 1}"
            yield from _rows(method, case, unit, distance=distance)
            yield from _rows(method, case, correlation_at_distance=seen.correlation[index])


def crack_order(cracks: Sequence[OrderedCrack], unit: str) -> Iterator[Finding]:
    method = "Order of cracks"
    for crack in cracks:
        for source, moments in ("observed", crack.observed), ("independent", crack.independent):
            case = f"{crack.rank}, {source}"
            yield from _rows(method, case, unit, crack_median=moments.median)
            yield from _rows(
                method, case, crack_location=moments.mean, crack_scale=moments.deviation
            )


def lives(found: Consequence, criterion: int, unit: str) -> Iterator[Finding]:
    method = "Life to the k-th crack"
    if isinstance(found.correlation, float):
        yield from _rows(method, "", structure_correlation=found.correlation)
    for life in found.lives:
        for case in (str(life.cracks), *([""] if life.cracks == criterion else [])):
            yield from _rows(
                method,
                case,
                unit,
                life_to_crack=life.correlated,
                life_to_crack_if_independent=life.independent,
                life_to_crack_lower_limit=life.lower_limit,
                median_life_to_crack=life.median,
                median_life_to_crack_if_independent=life.independent_median,
            )
    for zone in found.zones:
        yield from _rows(
            method,
            zone.zone,
            unit,
            zone_life=zone.correlated,
            zone_life_if_independent=zone.independent,
        )


def zone_tests(tests: ZoneTests) -> Iterator[Finding]:
    method = "Differences between zones"
    yield from _rows(method, "", kruskal_wallis=tests.h, kruskal_wallis_p_value=tests.p_value)
    for pair in tests.pairs:
        yield from _rows(
            method,
            _joined(pair.zones),
            mann_whitney=pair.u,
            mann_whitney_p_value=pair.p_value,
            mann_whitney_adjusted_p_value=pair.adjusted,
        )
    for number, group in enumerate(tests.mergeable, start=1):
        for zone in group:
            yield from _rows(method, zone, merge_group=number)


def ranking(records: Sequence[ZoneRecord], unit: str) -> Iterator[Finding]:
    method, per_life = "Ranking for monitoring", f"1/{unit}" if unit else ""
    for priority, record in enumerate(records, start=1):
        case = record.zone
        yield from _rows(
            method,
            case,
            monitoring_priority=priority,
            rank_by_first_crack=record.rank_by_first_crack,
            rank_by_rate=record.rank_by_rate,
            cracks=record.cracks,
        )
        yield from _rows(
            method, case, unit, first_crack=record.first_crack, failed_at=record.failed_at
        )
        yield from _rows(method, case, per_life, crack_rate=record.rate, late_rate=record.late_rate)
        yield from _rows(method, case, per_life, crack_rate=record.rate_interval)


def _joined(names: Sequence[str]) -> str:
    """Any & within a name is doubled, so that no two pairs share a case."""
    return " & ".join(name.replace("&", "&&") for name in names)


def _rows(method: str, case: str, unit: str = "", /, **values: _Value) -> Iterator[Finding]:
    """A finding for each value that exists; an interval gives `_low` and `_high`."""
    for quantity, value in values.items():
        if isinstance(value, tuple):
            ends = {f"{quantity}_low": value[0], f"{quantity}_high": value[1]}
            yield from _rows(method, case, unit, **ends)
        elif value is not None:
            number, error = (
                (value.value, value.error) if isinstance(value, PValue | Life) else (value, None)
            )
            yield Finding(
                quantity=quantity, case=case, value=number, unit=unit, error=error, method=method
            )
