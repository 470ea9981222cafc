"""The dataset type that only `detection` reads."""

from airlife.ingest.traits import Result, Trend
from airlife.ingest.types import REPEATS, Column, DatasetType, WideLayout

_SIZES = (
    *("a", "length", "depth", "flaw size", "flaw length", "flaw depth", "crack size"),
    *("crack length", "crack depth", "defect size", "target size", "true size"),
)
_HITS = ("hit/miss", "hit or miss", "found", "detected", "detection", "result", "outcome")
_SIGNALS = ("â", "a hat", "amplitude", "response", "signal amplitude", "signal response")
_INSPECTORS = ("inspector ID", "operator", "operator ID", "technician", "examiner")
_FLAWS = (
    *("flaw ID", "flaw no", "flaw number", "crack", "crack ID", "crack no", "crack number"),
    *("target", "target ID", "defect", "defect ID"),
)

TYPES = (
    DatasetType(
        "detection_trials",
        "Looks at flaws of known size, each a hit or a miss or a signal; size 0 is a site with "
        "no flaw",
        (
            Column("size", "length", domain="non_negative", synonyms=_SIZES, blanks=True),
            Column("hit", "flag", required=False, synonyms=_HITS),
            Column(
                "signal",
                "number",
                required=False,
                domain="any",
                synonyms=_SIGNALS,
                blanks=True,
                keeps_unit=True,
                keeps_bounds=True,
            ),
            Column("inspector", "label", required=False, synonyms=_INSPECTORS),
            Column("flaw", "label", required=False, synonyms=_FLAWS, blanks=True),
        ),
        WideLayout(across="inspector", cells=("hit",)),
        extras=(REPEATS,),
        traits=(
            Trend("larger flaws are found more often", "hit", along="size", sign=1),
            Trend("larger flaws give larger signals", "signal", along="size", sign=1),
        ),
        result=Result(("signal", "hit"), given=("inspector", "size"), per="flaw"),
        needs_one_of=("hit", "signal"),
        common=True,
        topic="pod detection hit miss ndt nde ndi ahat",
    ),
)
