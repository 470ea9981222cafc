"""The tables that a crack-growth or loads program exports, and the findings of inspections."""

from airlife.ingest.types import Column, DatasetType

_SIZES = ("crack size", "size", "a", "c", "length")
_K_OVER_STRESS = tuple(
    f"{ratio}{root}"
    for ratio in ("k over stress", "k over sigma", "k/stress", "k/sigma", "k/σ", "k/s")
    for root in ("", " sqrt")
)
_ANY_SIZE = Column("crack_length", "length", domain="non_negative", synonyms=_SIZES)

GROWTH_CURVE = DatasetType(
    "growth_curve",
    "The size of the median crack against time",
    (
        Column("time", "life", domain="non_negative", synonyms=("life", "n")),
        _ANY_SIZE,
    ),
)
STRENGTH_CURVE = DatasetType(
    "strength_curve",
    "The median residual strength against crack size",
    (_ANY_SIZE, Column("strength", "stress", synonyms=("residual strength", "stress"))),
)
GEOMETRY_FACTORS = DatasetType(
    "geometry_factors",
    "The geometry factor of the stress intensity against crack size",
    (
        _ANY_SIZE,
        Column(
            "factor",
            "number",
            domain="non_negative",
            synonyms=("geometry factor", "beta", "y", *_K_OVER_STRESS),
        ),
    ),
)
EXCEEDANCES = DatasetType(
    "exceedances",
    "How often the load exceeds each stress",
    (
        Column("stress", "stress", domain="non_negative", synonyms=("peak stress", "max stress")),
        Column(
            "exceedances",
            "number",
            domain="non_negative",
            synonyms=("exceedance", "cumulative occurrences"),
        ),
    ),
)
FINDINGS = DatasetType(
    "findings",
    "What each look at a site found: the size of a crack, or nothing",
    (
        Column("time", "life", synonyms=("age", "life")),
        Column("crack_length", "length", domain="non_negative", synonyms=_SIZES, blanks=True),
        Column("site", "label", required=False, synonyms=("hole", "part", "tail")),
        Column("count", "count", required=False, synonyms=("sites",), default=1),
        Column("teardown", "flag", required=False, default=False),
    ),
)

TYPES = (GROWTH_CURVE, STRENGTH_CURVE, GEOMETRY_FACTORS, EXCEEDANCES, FINDINGS)
