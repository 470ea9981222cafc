"""The types of dataset that hold a load spectrum."""

from dataclasses import replace

from airlife.ingest.traits import Force, InOrderOf, Lacks, Ordered, Reaches, Reverses
from airlife.ingest.types import STRESS_CYCLE, Column, DatasetType

_COUNTS = (
    "cycles",
    "number of cycles",
    "n cycles",
    "n",
    "count",
    "counts",
    "occurrences",
    "repeats",
)
_MINIMA = ("min", "minimum", "min stress", "minimum stress", "min load", "smin", "valley", "range")
_TIMES = ("time", "t", "elapsed time", "seconds", "timestamp")
_STRAINS = ("strain", "extension", "displacement", "elongation")

LOAD_HISTORY = DatasetType(
    "load_history",
    "Stresses in the order in which they come; tension is positive",
    (Column("stress", "stress", domain="any", synonyms=("load", "force")),),
    traits=(
        Lacks("no row has a count", "stress", Force.STRICT, headers=_COUNTS),
        Lacks("each row is one point, not a cycle", "stress", Force.STRICT, headers=_MINIMA),
        InOrderOf(
            "the rows are in the order of time",
            "stress",
            remedy="Sort the rows by their time.",
            headers=_TIMES,
        ),
        Reverses("the stress goes up and down", "stress"),
        Reverses("the stress swings widely", "stress", Force.USUAL, widely=True),
        Lacks("no strain is recorded", "stress", Force.USUAL, headers=_STRAINS),
    ),
    topic="history sequence spectrum rainflow signal serie",
)
EXCEEDANCES = DatasetType(
    "exceedances",
    "How often the load passes each stress, on the way out from level flight",
    (
        Column(
            "stress",
            "stress",
            domain="any",
            synonyms=("level", "load", "peak stress", "max stress"),
        ),
        Column(
            "exceedances",
            "number",
            domain="non_negative",
            synonyms=("exceedance", "cumulative occurrences"),
        ),
    ),
    traits=(Ordered("the stresses are in order", "stress", Force.USUAL),),
)
COUNTED_CYCLES = DatasetType(
    "counted_cycles",
    "Cycles that are already counted: any two of maximum, minimum, mean, amplitude and range",
    (
        replace(STRESS_CYCLE[0], synonyms=("peak", "peak stress", "peak load", "maximum")),
        *STRESS_CYCLE[1:],
        Column("from_stress", "stress", required=False, domain="any", synonyms=("from",)),
        Column("to_stress", "stress", required=False, domain="any", synonyms=("to",)),
        Column(
            "count",
            "number",
            domain="non_negative",
            synonyms=(*_COUNTS, "frequency"),
            may_be_one=True,
        ),
        Column("unordered", "flag", required=False, default=False),
    ),
    traits=(Reaches("the largest cycles are few", "count", Force.USUAL, low=20),),
    needs_one_of=(*(column.name for column in STRESS_CYCLE), "from_stress"),
    topic="rainflow spectrum histogram block",
)
TYPES = (LOAD_HISTORY, COUNTED_CYCLES, EXCEEDANCES)
