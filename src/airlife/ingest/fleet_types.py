"""The tables that describe a fleet, which several kinds of study read."""

from airlife.ingest.traits import Force, NoFinding, Repeats
from airlife.ingest.types import Column, DatasetType, earlier_age

AIRCRAFT = DatasetType(
    "aircraft",
    "Each aircraft of a fleet, with its present age",
    (
        Column("tail", "label", unique=True),
        Column("age", "life", domain="non_negative"),
        Column("severity", "number", required=False, default=1.0),
        earlier_age("last_inspection", "age"),
        Column("usage", "number", required=False, domain="non_negative", blanks=True),
        Column("date", "date", required=False, blanks=True),
    ),
    topic="fleet aircraft",
)

_AGES = ("age at inspection", "inspection age", "inspected at")
_DATES = ("inspection date", "date of inspection", "inspected on", "date inspected")

INSPECTION_HISTORY = DatasetType(
    "inspection_history",
    "A row for each inspection of an aircraft that found no crack, with its age or its date",
    (
        Column("tail", "label"),
        Column("age", "life", required=False, domain="non_negative", synonyms=_AGES, blanks=True),
        Column("date", "date", required=False, synonyms=_DATES, blanks=True),
    ),
    traits=(
        NoFinding("no inspection found a crack", "tail"),
        Repeats("an aircraft has several inspections", "tail", Force.USUAL),
    ),
    needs_one_of=("age", "date"),
)

TYPES = (AIRCRAFT, INSPECTION_HISTORY)
