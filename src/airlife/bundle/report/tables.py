"""The tables of a `bundle` study."""

from dataclasses import replace
from functools import partial

from airlife.bundle.model.joining import as_estimate
from airlife.bundle.model.question import Question
from airlife.bundle.quantities import (
    POINT_NAMES,
    QUANTITIES,
    basis_name,
    label,
    parameter_name,
    quantities_of,
)
from airlife.bundle.report.wording import by_flow_alone, nearest, origin, rounded_down, spoken
from airlife.bundle.stages import Comparison, Outcome, has_confidence
from airlife.content.blocks import Table
from airlife.content.handbook import METHOD_NAMES
from airlife.content.numbers import MISSING, given, labelled, number
from airlife.content.tables import Column, Columns, Derived, Row, Show, figures_of, stored, table_of
from airlife.stats.basis.evidence import counted
from airlife.stats.estimate import Estimate

_LEADING_MODELS = 5
_MODEL = Column("model", "Model", label)
_LENGTH = Column("length", show=given)
_three = partial(number, digits=3)


def units_of(question: Question) -> dict[str, str]:
    """The unit of each column that a figure may store."""
    return {name: quantities_of(question).unit(name) for name in QUANTITIES.declared}


def stated_length(question: Question, length: float) -> float | None:
    return length if question.lengths_stated else None


def key_figures(outcome: Outcome) -> Table:
    question, decision = outcome.estimates.question, outcome.decision
    values: Row = {}
    columns = []
    for basis, value in decision.answer.items():
        key = basis if has_confidence(outcome) else POINT_NAMES[basis]
        values |= {key: value, f"{basis}_origin": origin(outcome, basis)}
        columns += [Column(key, show=rounded_down), Column(f"{basis}_origin", "It comes from")]
    for basis, value in by_flow_alone(outcome).items():
        values[f"{basis}_by_flow"] = value
        columns.append(Column(f"{basis}_by_flow", show=rounded_down))
    anchors, name = outcome.estimates.anchors, decision.governing.get("a_basis")
    if anchors.is_tested:
        values |= {
            "mean": anchors.used[0].tests.mean,
            "sd": anchors.used[0].tests.sd,
            "moments_of": "The tests",
        }
    else:
        model = name or outcome.comparison.ranking[0]
        predicted = decision.predictions[model]
        values |= {"mean": predicted.mean.value, "sd": predicted.sd.value}
        values["moments_of"] = label(model) + (
            "" if name else ", which is closest but not relied on"
        )
    columns += [Column("mean"), Column("sd", show=_three)]
    columns += [Column("moments_of", "They come from")] * (values["mean"] is not None)
    return figures_of(
        "key_figures", "The strength of the bundle", columns, values, quantities_of(question)
    )


def tested_table(outcome: Outcome) -> Table:
    """The allowables of the tests at each length, and under any other law that they allow."""
    question = outcome.estimates.question
    rows = []
    for bound in outcome.estimates.tested:
        choice, allowed = bound.choice, counted(bound.laws.support) if bound.laws else []
        for method, own in choice.candidates.items():
            bases = [b for b, name in zip("AB", choice.governing, strict=True) if name == method]
            if bases or method in (choice.by_flow, *allowed):
                rows.append(
                    {"length": stated_length(question, bound.length), "bundles": bound.tests.count}
                    | {basis: as_estimate(own, index) for index, basis in enumerate(POINT_NAMES)}
                    | {"method": method, "governs": " and ".join(bases)}
                    | ({"by_flow": method == choice.by_flow} if bound.laws else {})
                )
    columns: Columns = [
        _LENGTH,
        "bundles",
        Column("method", "Method", METHOD_NAMES.__getitem__),
        *(Column(basis, show=rounded_down) for basis in POINT_NAMES),
        Column("governs", "Governs"),
        *[Column("by_flow", "The flow's choice")] * ("by_flow" in rows[0]),
    ]
    caption = "Allowables from the tests alone, by the handbook's flow and each other law that fits"
    return table_of("tested_allowables", caption, columns, rows, quantities_of(question))


def joined_table(outcome: Outcome) -> Table:
    rows = [{"model": name, **values} for name, values in outcome.decision.joined.items()]
    columns: Columns = [
        Column("model", "Carried by", label),
        *(Column(basis, show=rounded_down) for basis in POINT_NAMES),
    ]
    caption = "The tests' allowables, carried to the study's length in each way that may govern"
    return table_of(
        "joined_allowables", caption, columns, rows, quantities_of(outcome.estimates.question)
    )


def tests_table(question: Question) -> Table:
    rows = [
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
    columns: Columns = [
        _LENGTH,
        "bundles",
        "runouts",
        "mean",
        Column("sd", show=_three),
        Column("use", "Use"),
    ]
    return table_of("bundle_tests", "The bundle tests", columns, rows, quantities_of(question))


def score_table(comparison: Comparison) -> Table:
    scores = {name: comparison.scores[name] for name in comparison.ranking}
    rows = [
        {
            "model": name,
            "parameters": score.parameters,
            "aic": score.aic,
            "held_out_log_likelihood": score.held_out,
            "fit_error": score.fit_error,
            "prediction_error": score.prediction_error,
            "adequacy_p_value": score.adequacy,
            "scatter_p_value": score.scatter,
            "verdict": comparison.verdicts[name],
        }
        for name, score in scores.items()
    ]
    columns: Columns = [
        _MODEL,
        *(
            Column(key, show=lambda each: number(each.value))
            for key in ("aic", "held_out_log_likelihood")
        ),
        *(
            Column(key, show=lambda each: _three(each.value))
            for key in ("fit_error", "prediction_error")
        ),
        *(Column(key, show=_p_value) for key in ("adequacy_p_value", "scatter_p_value")),
        Column("verdict", "Verdict"),
    ]
    predicting = any(score.held_out is not None for score in scores.values())
    caption = (
        f"The models, best {'prediction' if predicting else 'AIC'} first. Held out is the "
        "log-likelihood of each length's tests under a fit made without them. The errors are "
        "relative to the tests' own scatter, so 0 is perfect."
    )
    return table_of("models", caption, columns, rows, QUANTITIES)


def parameter_table(outcome: Outcome) -> Table:
    comparison, length_unit = outcome.comparison, outcome.estimates.question.length_unit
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
            rows.append({**labels, **values, "unit": unit, "note": note})

    def parameter(row: Row) -> str:
        words = spoken(row["parameter"])
        return labelled(words, row["unit"]) if row["parameter"] == "link_length" else words

    def value(key: str, row: Row) -> str:
        digits = 4 if row["parameter"] == "fibre_location" else 3
        return number(row[key] and round(row[key], 9), digits)

    headings = {"estimate": "Estimate", "low": "From", "high": "To"}
    columns: Columns = [
        _MODEL,
        Derived("Parameter", parameter),
        *(Derived(heading, partial(value, key)) for key, heading in headings.items()),
        Column("note", "Note"),
    ]
    caption = (
        "The fitted parameters, with 90% intervals for the models that the tests do not reject"
    )
    return table_of("parameters", caption, columns, rows)


def moment_table(outcome: Outcome) -> Table:
    """It prints a column for each model, and stores a row for each; the tests' own names none."""
    question, names = outcome.estimates.question, outcome.comparison.ranking[:_LEADING_MODELS]
    rows: list[Row] = []
    lines = []
    for index, tests in enumerate(question.evidence):
        length = stated_length(question, tests.length)
        predicted = {name: outcome.decision.tested[name][index] for name in names}
        rows.append({"length": length, "model": "", "mean": tests.mean, "sd": tests.sd})
        rows += [
            {"length": length, "model": name, "mean": each.mean, "sd": each.sd}
            for name, each in predicted.items()
        ]
        measured = MISSING if tests.sd is None else f"{_three(tests.mean)} ± {number(tests.sd, 2)}"
        by_model = (f"{nearest(p.mean, 3)} ± {nearest(p.sd, 2)}" for p in predicted.values())
        lines.append((length, measured, *by_model))
    headings = enumerate(("Tests", *map(label, names)))
    columns = [_LENGTH, *(Column(f"moments_{index}", heading) for index, heading in headings)]
    caption = (
        f"{labelled('Mean ± deviation', question.unit)}, as measured and by the leading models"
    )
    known = quantities_of(question)
    table = table_of("moments", caption, columns, lines, known)
    return replace(table, numbers=stored("moments", rows, known))


def strength_table(outcome: Outcome) -> Table:
    question, decision = outcome.estimates.question, outcome.decision
    rows = []
    for name in outcome.comparison.ranking:
        predicted = decision.predictions[name]
        row: Row = {"model": name, "mean": predicted.mean, "sd": predicted.sd}
        row |= {POINT_NAMES[basis]: point for basis, point in predicted.points.items()}
        if decision.allowables:
            row |= decision.allowables.get(name) or dict.fromkeys(POINT_NAMES)
        rows.append(row)
    columns = [_MODEL, _bare("mean", nearest), _bare("sd", partial(nearest, digits=3))]
    columns += [_bare(key, rounded_down) for key in list(rows[0])[len(columns) :]]
    caption = (
        f"{labelled('Strength', question.unit)} by each model alone. The 1% and 10% points are "
        "estimates, with no margin for confidence."
    )
    return table_of("strengths", caption, columns, rows, quantities_of(question))


def margin_table(outcome: Outcome) -> Table:
    """How far each set of tests holds the allowables below the estimates."""
    decision, question = outcome.decision, outcome.estimates.question
    rows = []
    for basis, known in decision.if_fibre_known.items():
        name = decision.governing[basis]
        point, allowable = (
            decision.predictions[name].points[basis],
            decision.allowables[name][basis],
        )
        rows.append(
            {
                "basis": basis,
                "estimate": point,
                "if_fibre_known": known,
                "allowable": allowable,
                "lost_to_bundles": max(1 - known.value / point.value, 0),
                "lost_to_fibres": max((known.value - allowable.value) / point.value, 0),
            }
        )
    columns = [
        Column("basis", "Basis", basis_name),
        *(_bare(key, rounded_down) for key in ("estimate", "if_fibre_known", "allowable")),
        *(
            Column(f"lost_to_{what}", f"Lost to {what}", "{:.1%}".format)
            for what in ("bundles", "fibres")
        ),
    ]
    caption = (
        f"{labelled('What uncertainty takes from the bounds', question.unit)} of the model alone. "
        "The last column is the most that further tests of fibres can be expected to win back"
    )
    return table_of("margins", caption, columns, rows, quantities_of(question))


def _bare(name: str, show: Show) -> Column:
    """A quantity whose unit stands in the table's caption, and not in its heading."""
    return Column(name, QUANTITIES.label(name), show)


def _p_value(p: Estimate) -> str:
    return "< 0.0001" if p.value < 1e-4 else number(p.value, 2)
