"""The dataset type that only `crack_growth` reads."""

from airlife.ingest.traits import Force, Median, Result, Trend
from airlife.ingest.types import Column, DatasetType

TYPES = (
    DatasetType(
        "growth_rates",
        "The rate of crack growth, da/dN, against the range of stress intensity, ΔK",
        (
            Column("delta_k", "number", synonyms=("ΔK", "dK"), keeps_unit=True),
            Column("rate", "number", synonyms=("da/dN",), keeps_unit=True),
            Column("stress_ratio", "number", required=False, domain="any"),
            Column("specimen", "label", required=False),
        ),
        traits=(
            Trend("rates rise with ΔK", "rate", along="delta_k", sign=1, within="stress_ratio"),
            Median("rates are under 0.01 a cycle", "rate", Force.TYPICAL, high=0.01),
            Median("ΔK is above 1", "delta_k", Force.TYPICAL, low=1),
        ),
        result=Result(("rate",), given=("stress_ratio", "delta_k"), per="specimen"),
        topic="dadn δk paris fcgr",
    ),
)
