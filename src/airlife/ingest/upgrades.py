"""Files that a release read wrongly. Each entry's `applies` is given a dataset's settings."""

from collections.abc import Callable, Mapping
from typing import Any

from airlife.core.corrections import Correction

_Test = Callable[[Mapping[str, Any]], bool]
_WITH_STATUS = ("lives", "strengths", "fatigue", "site_lives", "two_block", "load_blocks")


def _of_type(*types: str) -> _Test:
    return lambda settings: settings.get("type") in types


def _may_be_binary(settings: Mapping[str, Any]) -> bool:
    """The format is told by the content, so only the name of a text file rules one out."""
    files = settings.get("files", "")
    names = [files] if isinstance(files, str) else files
    return not all(name.endswith((".csv", ".txt", ".tsv")) for name in names)


CORRECTIONS: tuple[Correction, ...] = (
    Correction(
        name="inspection_records",
        why="The age of the last clear inspection, the age of entry and a left-censored flag are "
        "now read. A crack that was found at an inspection was taken to have arisen at that age.",
        old_value="`ignore`, with those headers",
        applies=_of_type("lives"),
    ),
    Correction(
        name="counts_of_specimens",
        why="Counts of strengths and S-N tests, weights of lives, and tables of counts failed and "
        "surviving are now read. Each row was taken as one specimen that failed.",
        old_value="`ignore`, with those headers",
        applies=_of_type("lives", "strengths", "fatigue"),
    ),
    Correction(
        name="stress_ratios_in_files",
        why="The stress ratio is now derived from any two of maximum, minimum, mean and amplitude, "
        "and read under headers such as `ratio`. Tests at different ratios were pooled.",
        old_value="`columns: {stress_ratio: null}`",
        applies=_of_type("fatigue"),
    ),
    Correction(
        name="status_of_specimens",
        why="Marks such as Cracked and OK, their negations in several languages and a legend in "
        "the header now give the status, and columns such as Initial condition, Operator and "
        "failure-mode letters no longer do.",
        old_value="`columns: {runout: null}` where every row was a failure",
        applies=_of_type(*_WITH_STATUS),
    ),
    Correction(
        name="headers_and_units",
        why="A row number, an area or a radius is no longer taken for a life, a stress or a stress "
        "ratio. Multiples such as Tsd. and тыс., a column of units, ditto marks and the thousands "
        "in a count of cycles are now read, and a delimited file is not split at its spaces.",
        old_value="",
    ),
    Correction(
        name="workbooks_as_shown",
        why="A merged cell now holds for every row that it spans. Number formats that scale, show "
        "a percentage or add > are applied, and a raised exponent is read as one.",
        old_value="",
        applies=_may_be_binary,
    ),
    Correction(
        name="parquet_durations",
        why="A duration in a Parquet file is now read in hours. It was read as a count of ticks.",
        old_value="",
        applies=_may_be_binary,
    ),
)
