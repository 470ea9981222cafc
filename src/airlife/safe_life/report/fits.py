"""The fits and the tests of the distributions."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Bullets, Paragraph, Table
from airlife.content.life_words import LAW_NAMES, PLAIN_HEADINGS, plain_terms
from airlife.content.numbers import MISSING, given, labelled, number
from airlife.safe_life.inputs import problem_of
from airlife.safe_life.model.candidates import eligible, rejecting_odds
from airlife.safe_life.report.plots import probability_plots
from airlife.safe_life.report.rows import Row, log_unit, stored
from airlife.safe_life.report.wording import (
    estimated,
    title,
)
from airlife.safe_life.stages import Outcome
from airlife.stats.laws import Flexed
from airlife.stats.plans import stopped_at_failures

_STATISTICS = {
    "osppt": "OSPPt",
    "invariant_ratio": "Most powerful invariant",
    "rho": "ρ",
    "likelihood_ratio": "Likelihood ratio",
}


def fit_blocks(outcome: Outcome) -> Iterator[Block]:
    estimates, comparison = outcome.estimates, outcome.comparison
    problem = problem_of(outcome.settings)
    if len(comparison.plots) > 1:
        yield probability_plots(outcome)
    if comparison.aic:
        yield _fit_table(outcome)
        yield _plain_table(outcome)
        several = len(eligible(problem)) > 1 and not outcome.decision.choice
        if several:
            yield Paragraph(
                "A distribution is set aside only if another makes the data "
                f"{number(rejecting_odds(problem), 3)} times as likely (the ratio of "
                "their evidence). A usual test would set the true one aside too often to keep the "
                "stated risk."
            )
    if estimates.unbiased:
        yield _interval_table(outcome)
    if any(each.intervals for each in estimates.candidates.values()):
        yield _record_interval_table(outcome)
    if comparison.straightness or comparison.law_tests:
        yield _test_table(outcome)
    absent = [f"{name}, not tested: {why}." for name, why in comparison.untested.items()]
    absent += [f"{title(n)}, not fitted: {why}." for n, why in estimates.unfitted.items()]
    absent += [f"{title(n)}, no intervals: {why}." for n, why in estimates.not_unbiased.items()]
    if absent:
        yield Bullets(absent)


def _fit_table(outcome: Outcome) -> Table:
    rows: list[Row] = []
    for name, candidate in outcome.estimates.candidates.items():
        fit, law = candidate.fit, candidate.distribution.law
        assert fit is not None
        rows.append(
            {
                "distribution": name,
                "flexure": law.flexure if isinstance(law, Flexed) else None,
                **vars(fit),
                "aic": outcome.comparison.aic[name],
                "log_evidence": candidate.log_evidence,
                "standing": _standing(outcome, name),
            }
        )

    def cells(row: Row) -> tuple[str, ...]:
        flexure = f", flexure {number(row['flexure'], 3)}" if row["flexure"] else ""
        logarithms = row["log_likelihood"], row["aic"], row["log_evidence"].value
        return (
            title(row["distribution"]) + flexure,
            number(row["location"], 5),
            number(row["scale"]),
            *(number(round(value, 2), 12) for value in logarithms),
            row["standing"],
        )

    return Table(
        "Maximum-likelihood fits of ln(life)",
        ("Distribution", "Location", "Scale", "Log-likelihood", "AIC", "ln evidence", "Standing"),
        [cells(row) for row in rows],
        stored("fits", rows, {"location": log_unit(outcome.estimates.unit)}),
    )


def _plain_table(outcome: Outcome) -> Table:
    unit = outcome.estimates.unit
    rows: list[Row] = []
    for name, candidate in outcome.estimates.candidates.items():
        assert candidate.fit is not None
        rows.append(
            {"distribution": name, **plain_terms(candidate.distribution.law, candidate.fit)}
        )
    keys = [key for key in PLAIN_HEADINGS if any(key in row for row in rows)]
    return Table(
        labelled("The same fits in the usual terms", unit),
        ("Distribution", *(PLAIN_HEADINGS[key] for key in keys)),
        [(title(row["distribution"]), *(number(row.get(key)) for key in keys)) for row in rows],
        stored("plain_fits", rows, {key: unit for key in keys if key.endswith("life")}),
    )


def _record_interval_table(outcome: Outcome) -> Table:
    confidence, candidates = outcome.settings.confidence, outcome.estimates.candidates
    rows: list[Row] = [{"distribution": name, **c.intervals} for name, c in candidates.items()]

    def cell(row: Row, what: str) -> str:
        ends = (estimated(row[f"{what}_{end}"]) for end in ("low", "high"))
        return " to ".join(ends) if f"{what}_low" in row else "known"

    units = dict.fromkeys(("location_low", "location_high"), log_unit(outcome.estimates.unit))
    return Table(
        f"{given(100 * confidence)}% intervals, from the weight of the conditional bound",
        ("Distribution", "Location", "Scale"),
        [(title(row["distribution"]), cell(row, "location"), cell(row, "scale")) for row in rows],
        stored("intervals", rows, units),
    )


def _standing(outcome: Outcome, name: str) -> str:
    if name == outcome.decision.governing:
        return "governs"
    if name in outcome.comparison.retained:
        return "retained"
    return "set aside" if name in eligible(problem_of(outcome.settings)) else "shown only"


def _interval_table(outcome: Outcome) -> Table:
    def cells(row: Row, what: str, digits: int) -> tuple[str, str]:
        if f"unbiased_{what}" not in row:
            return "known", MISSING
        low, high = (estimated(row[f"{what}_{end}"], digits) for end in ("low", "high"))
        return estimated(row[f"unbiased_{what}"], digits), f"{low} to {high}"

    confidence = outcome.settings.confidence
    rows: list[Row] = [
        {"distribution": name, "confidence": confidence, **found}
        for name, found in outcome.estimates.unbiased.items()
    ]
    interval = f"{given(100 * confidence)}% interval"
    units = {key: log_unit(outcome.estimates.unit) for key in rows[0] if "location" in key}
    return Table(
        "Unbiased estimates" + _if_approximate(outcome),
        ("Distribution", "Location", interval, "Scale", interval),
        [
            (title(row["distribution"]), *cells(row, "location", 5), *cells(row, "scale", 3))
            for row in rows
        ],
        stored("unbiased_estimates", rows, units),
    )


def _test_table(outcome: Outcome) -> Table:
    comparison = outcome.comparison
    tests = {"osppt": comparison.straightness}
    tests |= {statistic: vars(test) for statistic, test in comparison.law_tests.items()}
    rows: list[Row] = [
        {"test": test, "hypothesis": law, **vars(verdict)}
        for test, verdicts in tests.items()
        for law, verdict in verdicts.items()
    ]
    return Table(
        f"Tests at the level {given(outcome.settings.significance)}{_if_approximate(outcome)}. "
        "Power is the chance of rejecting the hypothesis if lives are Weibull, or for the Weibull "
        "hypothesis if they are lognormal.",
        ("Test", "Hypothesis", "Statistic", "Limit", "p-value", "Power", "Verdict"),
        [
            (
                _STATISTICS[row["test"]],
                LAW_NAMES[row["hypothesis"]],
                number(row["statistic"]),
                estimated(row["limit"]),
                estimated(row["p_value"], 2),
                estimated(row["power"], 2),
                "rejected" if row["rejected"] else "not rejected",
            )
            for row in rows
        ],
        stored("distribution_tests", rows),
    )


def _if_approximate(outcome: Outcome) -> str:
    sample = outcome.estimates.sample
    exact = sample is None or stopped_at_failures(sample)
    return "" if exact else " (approximate: simulated as if each runout had ended at a failure)"
