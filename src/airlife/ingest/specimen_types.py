"""The results of tests on specimens, which several kinds of study read."""

from airlife.ingest.growth_types import GROWTH_IS_SLOW
from airlife.ingest.traits import (
    Between,
    Differs,
    Force,
    Median,
    NoCurve,
    Repeats,
    Result,
    Scatter,
    Trend,
)
from airlife.ingest.types import (
    GROUP,
    LIFE,
    REPEATS,
    RUNOUT,
    SPECIMEN,
    STRESS_CYCLE,
    Column,
    DatasetType,
    Holds,
    WideLayout,
    earlier_age,
)


def _incidental(name: str, holds: Holds) -> Column:
    return Column(name, holds, required=False, blanks=True, incidental=True)


_EVEN = 0.02  # one sample, once sorted, is nearly as smooth as a curve
_COUNTED = ("cycles", "flights")
LIVES_A_CYCLE = Between("no specimen lives less than one cycle", "life", low=1, units=_COUNTED)

TYPES = (
    DatasetType(
        "lives",
        "Lives to failure, or to the end of the test",
        (
            LIFE,
            RUNOUT,
            Column("count", "count", required=False, default=1),
            GROUP,
            earlier_age("last_clear", "life"),
            earlier_age("entry", "life", empty=0.0),
            _incidental("failure_mode", "label"),
        ),
        WideLayout(across="group", cells=("life",)),
        extras=(
            Column("left_censored", "flag", required=False, blanks=True),
            Column("failures", "count", required=False),
            Column("survivors", "count", required=False),
        ),
        traits=(
            NoCurve(
                "lives are no even series of readings",
                "life",
                unless=("count", "failures", "last_clear"),
                slack=_EVEN,
            ),
            LIVES_A_CYCLE,
            Scatter("lives scatter by 5% or more", "life", Force.USUAL, low=0.05),
            Scatter("lives scatter by 25% or more", "life", Force.TYPICAL, low=0.25),
        ),
        result=Result(("life",), per="group"),
        topic="life live lifetime failure weibull reliability survival censor censored suspension",
        common=True,
    ),
    DatasetType(
        "strengths",
        "Static strengths, at one gauge length or several",
        (
            Column("strength", "stress"),
            Column("length", "length", required=False),
            RUNOUT,
            GROUP,
            _incidental("condition", "label"),
            _incidental("property", "label"),
            _incidental("failure_mode", "label"),
            _incidental("thickness", "length"),
            _incidental("plies", "number"),
            _incidental("modulus", "stress"),
        ),
        WideLayout(across="length", cells=("strength",)),
        extras=(REPEATS,),
        traits=(
            NoCurve(
                "coupons are no smooth curve",
                "strength",
                unless=("count",),
                noisy=True,
                slack=_EVEN,
            ),
            Between("strengths are below 20,000", "strength", Force.TYPICAL, high=2e4, units=("",)),
            Differs("each coupon has a strength of its own", "strength", Force.USUAL),
            Between("strengths have one sign", "strength", Force.USUAL, low=0, or_negated=True),
            Scatter("strengths scatter by under 100%", "strength", Force.USUAL, high=1),
            Scatter(
                "strengths scatter by 1 to 35%", "strength", Force.TYPICAL, low=0.01, high=0.35
            ),
        ),
        result=Result(("strength",), given=("length", "condition", "property"), per="group"),
        topic="strength uts tensile tension flexural compressive compression coupon basis",
        common=True,
    ),
    DatasetType(
        "crack_growth",
        "Readings of crack length against time",
        (SPECIMEN, Column("time", "life", domain="non_negative"), Column("crack_length", "length")),
        WideLayout(across="specimen", cells=("crack_length", "time")),
        traits=(
            Trend(
                "cracks grow", "crack_length", along="time", sign=1, within="specimen", steady=True
            ),
            Repeats("each specimen has several readings", "specimen"),
            *GROWTH_IS_SLOW,
        ),
        result=Result(("crack_length",), per="specimen", rate_over="time"),
        topic="crack",
        common=True,
    ),
    DatasetType(
        "crack_parameters",
        "The exponential growth law already fitted to each crack",
        (SPECIMEN, Column("log_initial_size", "number", domain="any"), Column("rate", "rate")),
        result=Result(("rate",)),
    ),
    DatasetType(
        "fatigue",
        "Lives at constant stress amplitude",
        (
            Column("stress", "stress"),
            LIFE,
            RUNOUT,
            Column("stress_ratio", "number", required=False, domain="any"),
        ),
        extras=(REPEATS, *STRESS_CYCLE),
        traits=(
            Trend(
                "lives fall as stress rises", "life", along="stress", sign=-1, within="stress_ratio"
            ),
            NoCurve("lives are no even series of readings", "life"),
            LIVES_A_CYCLE,
            Between("tests last more than a cycle", "life", Force.USUAL, low=2, units=_COUNTED),
            Scatter("lives differ by 10% or more", "life", Force.USUAL, low=0.1),
            Repeats("tests share a few stress ratios", "stress_ratio", Force.USUAL),
            Median("lives run to ten or more", "life", Force.TYPICAL, low=10),
            Scatter("lives differ by 50% or more", "life", Force.TYPICAL, low=0.5),
            Scatter("stresses differ by under 100%", "stress", Force.TYPICAL, high=1),
        ),
        result=Result(("life",), given=("stress", "stress_ratio")),
        topic="fatigue sn wöhler wohler woehler basquin hcf lcf",
        common=True,
    ),
)
