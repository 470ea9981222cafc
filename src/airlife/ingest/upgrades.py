"""Files that a release read wrongly. Each entry's `applies` is given a dataset's settings."""

from collections.abc import Callable, Mapping
from typing import Any

from airlife.core.corrections import Correction

_Test = Callable[[Mapping[str, Any]], bool]
_WITH_STATUS = ("lives", "strengths", "fatigue", "site_lives", "two_block", "load_blocks")
_WITH_STRESS = ("strengths", "fatigue", "residual_strengths", "load_history", "exceedances")


def _of_type(*types: str) -> _Test:
    return lambda settings: settings.get("type") in types


def _without_named(*columns: str, types: tuple[str, ...]) -> _Test:
    """A column that the config names is read as it always was."""
    return lambda settings: (
        settings.get("type") in types and not set(columns) & set(settings.get("columns") or ())
    )


def _leaves_marks_open(settings: Mapping[str, Any]) -> bool:
    owners = (settings, *(settings.get("per_file") or {}).values())
    return any((marks := keys.get("status_marks")) and not marks.get("failed") for keys in owners)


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
    Correction(
        name="failure_modes_read",
        why="A column of failure modes beside lives is now read. Modes that differ are fitted "
        "apart and compete, which can shorten a safe life and move a forecast.",
        old_value="`ignore`, with that header",
        applies=_of_type("lives"),
        format_version=3,
    ),
    Correction(
        name="stress_over_load",
        why="A stress is now read in preference to a load beside it. Under a header such as Net "
        "section stress it was passed over, and the load was taken as the stress.",
        old_value="`columns`, with the load's header",
        applies=_without_named("stress", "strength", types=_WITH_STRESS),
        format_version=3,
    ),
    Correction(
        name="mean_stress_symbol",
        why="Under `sigma_m` or `S_m`, the m was taken for metres, so the mean stress was not read "
        "and gave no stress ratio.",
        old_value="`ignore`, with that header",
        applies=_without_named("mean_stress", types=("fatigue", "residual_strengths")),
        format_version=3,
    ),
    Correction(
        name="elongation_is_no_modulus",
        why="An elongation under `e %` was read as the modulus.",
        old_value="",
        applies=_without_named("modulus", types=("strengths",)),
        format_version=3,
    ),
    Correction(
        name="units_after_a_point",
        why="The unit in a header that R wrote, such as `Stress..MPa.` or `a.mm`, is now read, so "
        "files in different units are converted. They were pooled as written.",
        old_value="",
        applies=lambda settings: "." in str(settings.get("columns") or ""),
        format_version=3,
    ),
    Correction(
        name="dates_of_readings",
        why="A year from 50 to 99 is now in the 1900s. A year outside 1930 to 2099, and a column "
        "of dates that a spreadsheet has half converted, are refused.",
        old_value="",
        applies=_of_type("aircraft"),
        format_version=3,
    ),
    Correction(
        name="struck_digits",
        why="A number of which a part is struck through is now refused. Its struck digits were "
        "read with the rest.",
        old_value="",
        applies=_may_be_binary,
        format_version=3,
    ),
    Correction(
        name="left_is_no_exact_failure",
        why="Where `status_marks` lists only the runouts, Left is no longer taken for a failure at "
        "that very age, which lengthened the lives.",
        old_value="`status_marks`, with Left under `failed`",
        applies=lambda settings: settings.get("type") == "lives" and _leaves_marks_open(settings),
        format_version=3,
    ),
    Correction(
        name="counts_beside_a_history",
        why="A load history beside a column of counts or of minima is now refused. Counted cycles "
        "were taken for the points of a history.",
        old_value="`ignore`, with that header",
        applies=_of_type("load_history"),
        format_version=3,
    ),
    Correction(
        name="padded_counts",
        why="A count of strengths or S-N tests that is written as 3.000 now repeats its row. Each "
        "row was taken as one specimen.",
        old_value="`ignore`, with that header",
        applies=_without_named("count", types=("strengths", "fatigue", "detection_trials")),
        format_version=3,
    ),
    Correction(
        name="signed_maximum",
        why="With `absolute: [stress]`, a true negative maximum at R > 1 was read as the "
        "compressive peak. Where the other ratios show what it is, it is now multiplied by its "
        "ratio.",
        old_value="",
        applies=lambda keys: keys.get("type") == "fatigue" and bool(keys.get("absolute")),
        format_version=3,
    ),
)
