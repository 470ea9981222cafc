"""The tables that a crack-growth program exports, which several kinds of study read."""

from airlife.ingest.traits import Between, Force, Median, Ordered, Trend
from airlife.ingest.types import Column, DatasetType

_SIZES = ("crack size", "size", "a", "c", "length")
_K_OVER_STRESS = tuple(
    f"{ratio}{root}"
    for ratio in ("k over stress", "k over sigma", "k/stress", "k/sigma", "k/σ", "k/s")
    for root in ("", " sqrt")
)
CRACK_SIZE = Column("crack_length", "length", domain="non_negative", synonyms=_SIZES)
GROWTH_IS_SLOW = (
    Median("times run to ten or more", "time", Force.TYPICAL, low=10),
    Median("cracks are under 200 long", "crack_length", Force.TYPICAL, high=200),
)

GROWTH_CURVE = DatasetType(
    "growth_curve",
    "The size of the median crack against time",
    (Column("time", "life", domain="non_negative", synonyms=("life", "n")), CRACK_SIZE),
    traits=(
        Ordered("the times are in order", "time", Force.USUAL),
        Trend("the crack grows", "crack_length", along="time", sign=1, steady=True),
        *GROWTH_IS_SLOW,
    ),
    topic="crack",
)
GEOMETRY_FACTORS = DatasetType(
    "geometry_factors",
    "The geometry factor of the stress intensity against crack size",
    (
        CRACK_SIZE,
        Column(
            "factor",
            "number",
            domain="non_negative",
            synonyms=("geometry factor", "beta", "y", *_K_OVER_STRESS),
        ),
    ),
    traits=(
        Ordered("the sizes are in order", "crack_length", Force.USUAL),
        Between("factors are below 100", "factor", Force.USUAL, high=100),
    ),
)

TYPES = (GROWTH_CURVE, GEOMETRY_FACTORS)
