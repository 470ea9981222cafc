"""The tables of a `bundle` study. Each prints its cells from the records that it stores."""

from typing import Any

from airlife.bundle.findings import POINT_NAMES, parameter_name
from airlife.bundle.model.prediction import BASES
from airlife.bundle.model.question import Question
from airlife.bundle.names import basis_name, label
from airlife.bundle.report.wording import nearest, rounded_down, spoken
from airlife.bundle.stages import Comparison, Outcome
from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, given, labelled, number
from airlife.core.numbers import Numbers
from airlife.stats.estimate import Estimate

Record = dict[str, Any]

_LEADING_MODELS = 5
_STRESSES = ("strength", "mean", "sd", "mean_low", "mean_high", "sd_low", "sd_high")


def units_of(question: Question) -> dict[str, str]:
    """The unit of each column, in any table or figure."""
    stresses = dict.fromkeys((*_STRESSES, *POINT_NAMES.values(), *BASES), question.unit)
    return stresses | {"length": question.length_unit}


def stated_length(question: Question, length: float) -> float | None:
    return length if question.lengths_stated else None


def tests_table(question: Question) -> Table:
    records: list[Record] = [
        {
            "length": stated_length(question, tests.length),
            "bundles": tests.count,
            "runouts": tests.count - tests.failures,
            "mean": tests.mean,
            "sd": tests.sd,
            "use": "fitted" if question.is_fitted(tests) else "predicted",
        }
        for tests in question.evidence
    ]
    moments = (labelled(name, question.unit) for name in ("Mean", "Deviation"))
    return Table(
        "The bundle tests",
        (labelled("Length", question.length_unit), "Bundles", "Runouts", *moments, "Use"),
        [
            (
                *(given(record[key]) for key in ("length", "bundles", "runouts")),
                number(record["mean"]),
                number(record["sd"], 3),
                record["use"],
            )
            for record in records
        ],
        _numbers("bundle_tests", records, units_of(question)),
    )


def score_table(comparison: Comparison) -> Table:
    scores = {name: comparison.scores[name] for name in comparison.ranking}
    records: list[Record] = [
        {
            "model": name,
            "parameters": score.parameters,
            "aic": score.aic,
            "held_out_log_likelihood": score.held_out,
            "fit_error": score.fit_error,
            "prediction_error": score.prediction_error,
            "adequacy_p_value": score.adequacy,
            "verdict": comparison.verdicts[name],
        }
        for name, score in scores.items()
    ]

    def cells(record: Record) -> tuple[str, ...]:
        name, parameters, aic, held_out, *misses, p_value, verdict = map(_plain, record.values())
        return (
            label(name),
            given(parameters),
            number(aic),
            number(held_out),
            *(number(miss, 3) for miss in misses),
            "< 0.0001" if p_value is not None and p_value < 1e-4 else number(p_value, 2),
            verdict,
        )

    predicting = any(score.held_out is not None for score in scores.values())
    return Table(
        f"The models, best {'prediction' if predicting else 'AIC'} first. Held out is the "
        "log-likelihood of each length's tests under a fit made without them. The errors are "
        "relative to the tests' own scatter, so 0 is perfect.",
        ("Model", "Fitted", "AIC", "Held out", "Fit error", "Prediction error", "p", "Verdict"),
        list(map(cells, records)),
        _numbers("models", records, {}),
    )


def parameter_table(outcome: Outcome) -> Table:
    comparison, length_unit = outcome.comparison, outcome.estimates.question.length_unit
    records: list[Record] = []
    rows = []
    for name in comparison.ranking:
        uncertainty = comparison.uncertainties.get(name)
        for key, estimate in outcome.estimates.parameters[name].items():
            interval = uncertainty.intervals[key] if uncertainty else None
            notes = ["on its boundary"] * (key in comparison.scores[name].at_edge)
            notes += ["not identified"] * bool(interval and not interval.identified)
            low, high = (interval.low.value, interval.high.value) if interval else (None, None)
            values = {"estimate": estimate.value, "low": low, "high": high}
            unit, note = length_unit if key == "link_length" else "", ", ".join(notes)
            labels = {"model": name, "parameter": parameter_name(key)}
            records.append({**labels, **values, "unit": unit, "note": note})
            words = labelled(spoken(key), unit) if key == "link_length" else spoken(key)
            digits = 4 if key == "location" else 3
            shown = (number(x and round(x, 9), digits) for x in values.values())
            rows.append((label(name), words, *shown, note))
    return Table(
        "The fitted parameters, with 90% intervals for the models that the tests do not reject",
        ("Model", "Parameter", "Estimate", "From", "To", "Note"),
        rows,
        _numbers("parameters", records, {}),
    )


def moment_table(outcome: Outcome) -> Table:
    question, names = outcome.estimates.question, outcome.comparison.ranking[:_LEADING_MODELS]
    records: list[Record] = []
    rows = []
    for index, tests in enumerate(question.evidence):
        length = stated_length(question, tests.length)
        predicted = {name: outcome.decision.tested[name][index] for name in names}
        # The record of the tests themselves names no model.
        records.append({"length": length, "model": "", "mean": tests.mean, "sd": tests.sd})
        records += [
            {"length": length, "model": name, "mean": each.mean, "sd": each.sd}
            for name, each in predicted.items()
        ]
        measured = (
            MISSING if tests.sd is None else f"{number(tests.mean, 3)} ± {number(tests.sd, 2)}"
        )
        by_model = (f"{nearest(p.mean, 3)} ± {nearest(p.sd, 2)}" for p in predicted.values())
        rows.append((given(length), measured, *by_model))
    return Table(
        f"{labelled('Mean ± deviation', question.unit)}, as measured and by the leading models",
        (labelled("Length", question.length_unit), "Tests", *map(label, names)),
        rows,
        _numbers("moments", records, units_of(question)),
    )


def strength_table(outcome: Outcome) -> Table:
    question, decision = outcome.estimates.question, outcome.decision
    records: list[Record] = []
    for name in outcome.comparison.ranking:
        predicted = decision.predictions[name]
        record: Record = {"model": name, "mean": predicted.mean, "sd": predicted.sd}
        record |= {POINT_NAMES[basis]: point for basis, point in predicted.points.items()}
        if decision.allowables:
            record |= decision.allowables.get(name) or dict.fromkeys(BASES)
        records.append(record)
    header = ("Model", "Mean", "Deviation", "1% point", "10% point", "A-basis", "B-basis")
    return Table(
        f"{labelled('Strength', question.unit)} by each model. The 1% and 10% points are "
        "estimates, with no margin for confidence.",
        header[: len(records[0])],
        [
            (
                label(name),
                nearest(mean),
                nearest(sd, 3),
                *(rounded_down(e) if e else MISSING for e in low),
            )
            for name, mean, sd, *low in (record.values() for record in records)
        ],
        _numbers("strengths", records, units_of(question)),
    )


def margin_table(outcome: Outcome) -> Table:
    """How far each set of tests holds the allowables below the estimates."""
    decision, unit = outcome.decision, outcome.estimates.question.unit
    records: list[Record] = []
    for basis, known in decision.if_fibre_known.items():
        name = decision.governing[basis]
        point, allowable = (
            decision.predictions[name].points[basis],
            decision.allowables[name][basis],
        )
        records.append(
            {
                "basis": basis,
                "estimate": point,
                "if_fibre_known": known,
                "allowable": allowable,
                "lost_to_bundles": max(1 - known.value / point.value, 0),
                "lost_to_fibres": max((known.value - allowable.value) / point.value, 0),
            }
        )
    stresses = ("estimate", "if_fibre_known", "allowable")
    return Table(
        f"What uncertainty takes from each allowable ({unit or 'unit not stated'}). The last "
        "column is the most that further tests of fibres can be expected to win back",
        (
            "Basis",
            "Estimate",
            "If the fibre were known",
            "Allowable",
            "Lost to bundles",
            "Lost to fibres",
        ),
        [
            (
                basis_name(record["basis"]),
                *(rounded_down(record[key]) for key in stresses),
                *(f"{record[key]:.1%}" for key in ("lost_to_bundles", "lost_to_fibres")),
            )
            for record in records
        ],
        _numbers("margins", records, dict.fromkeys(stresses, unit)),
    )


def _numbers(name: str, records: list[Record], units: dict[str, str]) -> Numbers:
    rows = ({key: _plain(cell) for key, cell in record.items()} for record in records)
    return Numbers.of_rows(name, rows, units)


def _plain(cell: Any) -> Any:
    return cell.value if isinstance(cell, Estimate) else cell
