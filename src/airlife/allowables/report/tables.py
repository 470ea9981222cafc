"""The tables of an `allowables` study. Each is printed from the rows that it stores."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from airlife.allowables.inputs import rules_of
from airlife.allowables.model.condition import Condition, by_property
from airlife.allowables.model.equivalency import ModulusTest, StrengthTest
from airlife.allowables.model.qualification import Basis
from airlife.allowables.report.wording import ALL_TESTS, METHOD_NAMES, path, standing
from airlife.allowables.stages import Decision, Outcome
from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, labelled, number, up
from airlife.content.words import listed
from airlife.core.numbers import Numbers
from airlife.stats.handbook import flow
from airlife.stats.handbook.coupons import Coupons

Row = dict[str, Any]

_MOST_CONDITIONS = 7
_three = partial(number, digits=3)
# Each line of the summary: its key, its heading and how its cells are written.
_SUMMARY: Sequence[tuple[str, str, Callable[[Any], str]]] = (
    ("b_basis", "B-basis", down),
    ("b_standing", "B-basis is", str),
    ("a_basis", "A-basis", down),
    ("a_standing", "A-basis is", str),
    ("method", "Method", str),
    ("mean", "Mean", number),
    ("deviation", "Standard deviation", number),
    ("cv_percent", "CV (%)", _three),
    ("minimum", "Minimum", number),
    ("maximum", "Maximum", number),
    ("batches", "Batches", "{:,}".format),
    ("specimens", "Specimens", "{:,}".format),
    ("runouts", "Runouts", "{:,}".format),
    ("measured_b_basis", "As measured: B-basis", down),
    ("measured_a_basis", "As measured: A-basis", down),
    ("measured_method", "As measured: method", str),
    ("measured_mean", "As measured: mean", number),
    ("measured_cv_percent", "As measured: CV (%)", _three),
)
_STRENGTHS = ("a_basis", "b_basis", "mean", "deviation", "minimum", "maximum")


def summaries(
    conditions: Mapping[str, Condition],
    bases: Mapping[str, Basis],
    measured: Mapping[str, Basis],
    unit: str,
    most: int = _MOST_CONDITIONS,
) -> Iterator[Table]:
    """One for each property, with a column for each condition, up to the `most` that fit."""
    rows = {}
    for label, each in conditions.items():
        rows[label] = {"property": each.property, "condition": each.name}
        rows[label] |= _summary_row(each.coupons, bases[label])
        if each.measured:
            plain = _summary_row(each.measured, measured[label])
            rows[label] |= {f"measured_{key}": value for key, value in plain.items()}
    units = {prefix + key: unit for key in _STRENGTHS for prefix in ("", "measured_")}
    numbers = Numbers.of_rows("summary", rows.values(), units)
    for name, members in by_property(conditions.values()).items():
        caption = labelled(f"Strength{name and f' of {name}'} by condition", unit)
        caption += ", normalised by ply thickness" if members[0].measured else ""
        for first in range(0, len(members), most):
            shown = [rows[each.label] for each in members[first : first + most]]
            cells = [
                (heading, *(write(row[key]) if key in row else MISSING for row in shown))
                for key, heading, write in _SUMMARY
                if any(key in row for row in shown)
            ]
            header = ("Condition", *(row["condition"] or ALL_TESTS for row in shown))
            yield Table(caption, header, cells, numbers)


def paths(outcome: Outcome) -> Table:
    rules, screenings = rules_of(outcome.settings), outcome.comparison.screenings
    rows = [
        {
            "condition": label,
            "path": path(
                each, screenings[label], outcome.decision.properties[each.property], rules
            ),
        }
        for label, each in outcome.estimates.conditions.items()
    ]
    cells = [(row["condition"] or ALL_TESTS, row["path"]) for row in rows]
    return Table(
        "The path through the flow", ("Condition", "Path"), cells, Numbers.of_rows("paths", rows)
    )


def tests(outcome: Outcome) -> Table:
    rows: list[Row] = []
    for label, screening in outcome.comparison.screenings.items():
        plain = screening.plain
        rows.append(
            {"condition": label or ALL_TESTS, "outliers": len(plain.flagged)}
            | {"batch_statistic": plain.batch_statistic, "batch_limit": plain.batch_limit}
            | {"variance_p_value": plain.variance_p_value}
            | plain.significance
        )
        if stretched := screening.stretched:
            rows.append(
                {
                    "condition": f"{label or ALL_TESTS}, modified CV",
                    "batch_limit": plain.batch_limit,
                }
                | {"batch_statistic": stretched.batch_statistic, **stretched.significance}
            )
    keys = ("outliers", "batch_statistic", "batch_limit", "variance_p_value", *flow.DISTRIBUTIONS)
    header = ("Outliers", "ADK", "Its limit", "Levene p", "Normal", "Lognormal", "Weibull")
    cells = [(row["condition"], *(_three(row.get(key)) for key in keys)) for row in rows]
    caption = (
        "The tests of each condition. Batches differ if ADK exceeds its limit. Their equal "
        "variances (Levene) and each distribution (observed significance level) are rejected at "
        "0.05 or less"
    )
    return Table(caption, ("Condition", *header), cells, Numbers.of_rows("tests", rows))


def pools(decision: Decision) -> Iterator[Table]:
    rows: list[Row] = [
        vars(trial)
        | {"members": ", ".join(trial.members)}
        | {"methods": " or ".join(METHOD_NAMES[name] for name in trial.methods)}
        for each in decision.properties.values()
        for trial in each.trials
    ]
    keys = ("normality", "equal_deviations", "equal_variations")
    cells = [
        (
            row["members"],
            *(_three(row[key]) for key in keys),
            row["methods"] or "fails",
        )
        for row in rows
    ]
    if rows:
        header = ("Conditions", "Normal", "Equal SD", "Equal CV", "Outcome")
        caption = "Each try at pooling, with its p-values; a gate fails at 0.05 or less"
        if any(" or " in row["methods"] for row in rows):
            caption += ". Where both pools pass, each condition takes the lower value"
        yield Table(caption, header, cells, Numbers.of_rows("pools", rows))


def candidates(outcome: Outcome, unit: str) -> Table:
    rows: list[Row] = [
        {"condition": label or ALL_TESTS, "basis": letter}
        | {method: allowables.values[index] for method, allowables in found.items()}
        for label, found in outcome.estimates.candidates.items()
        for index, letter in ((1, "B"), (0, "A"))
    ]
    cells = [
        (row["condition"], row["basis"], *(down(row.get(m)) for m in flow.METHODS)) for row in rows
    ]
    names = (METHOD_NAMES[method] for method in flow.METHODS)
    header = ("Condition", "Basis", *(name[0].upper() + name[1:] for name in names))
    caption = labelled("Each method on each condition alone, whatever its tests say", unit)
    caption += ", with the CV as it is" if outcome.settings.modified_cv else ""
    numbers = Numbers.of_rows("candidates", rows, dict.fromkeys(flow.METHODS, unit))
    return Table(caption, header, cells, numbers)


def batches(conditions: Mapping[str, Condition], unit: str) -> Table:
    rows: list[Row] = []
    for label, each in conditions.items():
        for index, name in enumerate(each.batch_names):
            own = each.coupons.batch == index
            coupons = Coupons.of(each.coupons.strengths[own], runout=each.coupons.runout[own])
            modes = Counter(filter(None, each.modes[own] if each.modes is not None else ()))
            counts = (f"{mode} ({modes[mode]})" for mode in sorted(modes))
            rows.append(
                {
                    "condition": label or ALL_TESTS,
                    "batch": name or MISSING,
                    "modes": listed(counts, 5) if modes else "",
                }
                | _moments(coupons)
            )
    shown = {"specimens": "Specimens", "mean": "Mean", "cv_percent": "CV (%)", "minimum": "Minimum"}
    shown |= {"modes": "Failure modes"} if any(row["modes"] for row in rows) else {}
    writers = {key: write for key, _, write in _SUMMARY} | {"modes": str}
    cells = [
        (row["condition"], row["batch"], *(writers[key](row.get(key)) for key in shown))
        for row in rows
    ]
    numbers = Numbers.of_rows("batches", rows, dict.fromkeys(_STRENGTHS, unit))
    caption = labelled("The strengths by batch", unit)
    return Table(caption, ("Condition", "Batch", *shown.values()), cells, numbers)


def strength_equivalency(found: Mapping[str, StrengthTest], unit: str) -> Table:
    cells = [
        (
            label or ALL_TESTS,
            f"{test.size:,}",
            *(
                number(test.least, 5),
                up(test.least_limit, 5),
                number(test.mean, 5),
                up(test.mean_limit, 5),
            ),
            "passes" if test.passed else "fails",
            up(test.false_rejection, 2),
        )
        for label, test in found.items()
    ]
    header = ("Condition", "Specimens", "Minimum", "Its limit", "Mean", "Its limit", "Verdict")
    units = dict.fromkeys(("least", "mean", "least_limit", "mean_limit"), unit)
    return Table(
        labelled("Equivalency of the new material's strength", unit),
        (*header, "Chance that a like material fails"),
        cells,
        Numbers.of_rows("strength_equivalency", _test_rows(found), units),
    )


def modulus_equivalency(found: Mapping[str, ModulusTest], unit: str) -> Table:
    cells = [
        (
            label or ALL_TESTS,
            f"{test.size:,}",
            number(test.mean, 5),
            f"{up(test.low, 5)} to {down(test.high, 5)}",
            "passes" if test.passed else "fails",
        )
        for label, test in found.items()
    ]
    units = dict.fromkeys(("mean", "low", "high"), unit)
    return Table(
        labelled("Equivalency of the new material's modulus", unit),
        ("Condition", "Specimens", "Mean", "Its limits", "Verdict"),
        cells,
        Numbers.of_rows("modulus_equivalency", _test_rows(found), units),
    )


def _test_rows(found: Mapping[str, StrengthTest | ModulusTest]) -> list[Row]:
    return [
        {"condition": label, **vars(test), "passed": test.passed} for label, test in found.items()
    ]


def _summary_row(coupons: Coupons, basis: Basis) -> Row:
    row: Row = {"method": METHOD_NAMES[basis.method], "batches": coupons.batches}
    for index, letter in enumerate("ab"):
        row[f"{letter}_basis"] = basis.allowables.values[index]
        row[f"{letter}_standing"] = standing(basis, index)
    return row | _moments(coupons)


def _moments(coupons: Coupons) -> Row:
    """With runouts there is no mean, and the extremes are those of the loads reached."""
    strengths = coupons.strengths
    row = {"specimens": coupons.size, "minimum": strengths.min(), "maximum": strengths.max()}
    if not coupons.complete:
        return row | {"runouts": int(coupons.runout.sum())}
    deviation = coupons.deviation if coupons.has_scatter or coupons.size == 1 else 0.0
    return row | {
        "mean": coupons.mean,
        "deviation": deviation,
        "cv_percent": 100 * deviation / coupons.mean,
    }
