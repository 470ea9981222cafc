"""The tables of the lives to each crack, and of the zones' tests and ranking."""

from collections.abc import Iterator, Sequence

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import down, given, labelled, up
from airlife.content.words import ordinal
from airlife.core.numbers import Numbers
from airlife.local_zones.model.consequence import Consequence, CrackLife, ZoneLife
from airlife.local_zones.model.monitoring import ZoneRecord
from airlife.local_zones.model.rank_tests import ZoneTests
from airlife.local_zones.report import wording
from airlife.local_zones.report.wording import p_value
from airlife.local_zones.settings import Settings

_ROWS_SHOWN = 24
_Row = dict[str, object]


def lives(found: Consequence, settings: Settings, unit: str) -> Iterator[Table]:
    risk = (
        f"a risk of {given(settings.failure_probability)} in a fleet of {settings.fleet_size:,} "
        "if the estimates were exact"
    )
    columns = (
        "life",
        "life_if_independent",
        "lower_limit",
        "median_life",
        "median_life_if_independent",
    )
    units = dict.fromkeys(columns, unit)
    if found.lives:
        yield Table(
            f"{labelled('Life', unit)} to each crack at {risk}; only the lower limit allows for "
            "their error. The medians are for one structure",
            (
                "Crack",
                "Correlated",
                f"Lower {wording.confidence(settings.significance)} limit",
                "If independent",
                "Independence errs by",
                "Median, correlated",
                "Median if independent",
            ),
            [
                (
                    ordinal(row.cracks),
                    wording.life(row.correlated),
                    down(row.lower_limit.value),
                    wording.life(row.independent),
                    _error(row),
                    wording.life(row.median),
                    wording.life(row.independent_median),
                )
                for row in found.lives
            ],
            Numbers.of_rows(
                "lives_to_cracks",
                (
                    dict(
                        crack=row.cracks,
                        **_life_row(row),
                        lower_limit=row.lower_limit.value,
                        median_life=row.median.value,
                        median_life_if_independent=row.independent_median.value,
                    )
                    for row in found.lives
                ),
                units,
            ),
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
                    wording.life(row.correlated),
                    wording.life(row.independent),
                    _error(row),
                )
                for row in found.zones
            ],
            Numbers.of_rows(
                "zone_lives",
                (dict(zone=row.zone, sites=row.sites, **_life_row(row)) for row in found.zones),
                units,
            ),
        )


def zone_pairs(tests: ZoneTests, significance: float) -> Table:
    pairs = sorted(tests.pairs, key=lambda pair: pair.p_value.value)
    shown = pairs[:_ROWS_SHOWN]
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
        Numbers.of_rows(
            "zone_pairs",
            (
                {
                    "zone": pair.zones[0],
                    "other_zone": pair.zones[1],
                    "mann_whitney": pair.u,
                    "p_value": pair.p_value.value,
                    "adjusted_p_value": pair.adjusted,
                    "too_few_cracks": pair.feeble,
                }
                for pair in pairs
            ),
        ),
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
            f"{wording.confidence(settings.significance)} interval",
            "Rate since first crack",
        )
        + (labelled(f"{ordinal(criterion)} crack", unit),) * (criterion > 1),
        [
            (
                record.zone,
                f"{record.cracks:,}",
                f"{down(record.first_crack)} ({record.rank_by_first_crack})",
                f"{up(per * record.rate)} ({record.rank_by_rate})",
                wording.span(*(per * end for end in record.rate_interval)),
                up(None if record.late_rate is None else per * record.late_rate),
            )
            + (down(record.failed_at),) * (criterion > 1)
            for record in records[:_ROWS_SHOWN]
        ],
        _ranking_numbers(records, per, unit),
    )


def _ranking_numbers(records: Sequence[ZoneRecord], period: int, unit: str) -> Numbers:
    """The rates are for one unit of life, and again for the `period` that the table prints."""
    rates = {
        "crack_rate": [record.rate for record in records],
        "crack_rate_low": [record.rate_interval[0] for record in records],
        "crack_rate_high": [record.rate_interval[1] for record in records],
        "late_rate": [record.late_rate for record in records],
    }
    units = dict.fromkeys(("first_crack", "failed_at", "period"), unit)
    return Numbers.of(
        "monitoring_priorities",
        units | dict.fromkeys(rates, f"1/{unit}" if unit else ""),
        priority=np.arange(1, len(records) + 1),
        zone=[record.zone for record in records],
        cracks=[record.cracks for record in records],
        first_crack=[record.first_crack for record in records],
        failed_at=[record.failed_at for record in records],
        rank_by_first_crack=[record.rank_by_first_crack for record in records],
        rank_by_rate=[record.rank_by_rate for record in records],
        **rates,
        period=float(period),
        **{f"{name}_times_period": np.array(x, float) * period for name, x in rates.items()},
    )


def _life_row(row: CrackLife | ZoneLife) -> _Row:
    return {
        "life": row.correlated.value,
        "life_if_independent": row.independent.value,
        "error_of_independence": _error_of_independence(row),
    }


def _error_of_independence(row: CrackLife | ZoneLife) -> float:
    return row.independent.value / row.correlated.value - 1


def _error(row: CrackLife | ZoneLife) -> str:
    percent = round(100 * _error_of_independence(row), 1)
    if not percent:
        return "under 0.1%"
    return f"+{given(percent)}%, unsafe" if percent > 0 else f"{given(percent)}%, cautious"
