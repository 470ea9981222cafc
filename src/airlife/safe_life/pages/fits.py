"""The fits and the tests of the distributions."""

from collections.abc import Iterator

import numpy as np

from airlife.content import figures
from airlife.content.blocks import Block, Bullets, Figure, Paragraph, Table
from airlife.content.numbers import MISSING, given, labelled, number
from airlife.safe_life.candidates import eligible, rejecting_odds
from airlife.safe_life.pages.outcome import LAW_NAMES, Outcome, estimated, title
from airlife.stats.estimate import Estimate
from airlife.stats.laws import Flexed
from airlife.stats.plans import stopped_at_failures
from airlife.stats.simulated_test import Verdict

_STATISTICS = {
    "invariant_ratio": "Most powerful invariant",
    "rho": "ρ",
    "likelihood_ratio": "Likelihood ratio",
}


def fit_blocks(outcome: Outcome) -> Iterator[Block]:
    estimates, comparison = outcome.estimates, outcome.comparison
    if comparison.plots:
        yield _probability_plots(outcome)
    if comparison.aic:
        yield _fit_table(outcome)
        several = len(eligible(outcome.settings)) > 1 and not outcome.decision.choice
        if several and comparison.straightness:
            yield Paragraph(
                "A distribution is set aside only if another makes the data "
                f"{number(rejecting_odds(outcome.settings), 3)} times as likely (the ratio of "
                "their evidence). The tests below would set the true one aside too often to keep "
                "the stated risk."
            )
    if estimates.unbiased:
        yield _interval_table(outcome)
    if comparison.straightness or comparison.law_tests:
        yield _test_table(outcome)
    absent = [f"{name}, not tested: {why}." for name, why in comparison.untested.items()]
    absent += [f"{title(n)}, not fitted: {why}." for n, why in estimates.unfitted.items()]
    absent += [f"{title(n)}, no intervals: {why}." for n, why in estimates.not_unbiased.items()]
    if absent:
        yield Bullets(absent)


def _probability_plots(outcome: Outcome) -> Figure:
    plots = outcome.comparison.plots
    panels = figures.new_panels(
        len(plots), labelled("Life", outcome.unit), "Expected order statistic", height=2.5
    )
    for axes, (name, (values, scores)) in zip(panels, plots.items(), strict=True):
        fit = outcome.estimates.candidates[name].fit
        assert fit is not None
        ends = np.array([values[0] - fit.scale / 4, values[-1] + fit.scale / 4])
        axes.plot(np.exp(ends), (ends - fit.location) / fit.scale, **figures.line(1))
        axes.plot(np.exp(values), scores, **figures.points(0))
        axes.set(title=title(name), xscale="log")
    caption = "Failures against their expected order statistics, with each fitted line"
    return figures.finish(panels[0], "probability", caption)


def _fit_table(outcome: Outcome) -> Table:
    rows = []
    for name, candidate in outcome.estimates.candidates.items():
        fit, law = candidate.fit, candidate.distribution.law
        assert fit is not None
        assert candidate.log_evidence is not None
        flexure = f", flexure {number(law.flexure, 3)}" if isinstance(law, Flexed) else ""
        logarithms = fit.log_likelihood, outcome.comparison.aic[name], candidate.log_evidence.value
        if name == outcome.decision.governing:
            standing = "governs"
        elif name in outcome.comparison.retained:
            standing = "retained"
        else:
            standing = "set aside" if name in eligible(outcome.settings) else "shown only"
        rows.append(
            (
                title(name) + flexure,
                number(fit.location, 5),
                number(fit.scale),
                *(number(round(value, 2), 12) for value in logarithms),
                standing,
            )
        )
    header = (
        "Distribution",
        "Location",
        "Scale",
        "ln likelihood",
        "AIC",
        "ln evidence",
        "Standing",
    )
    return Table("Maximum-likelihood fits of ln(life)", header, rows)


def _interval_table(outcome: Outcome) -> Table:
    def cells(found: dict[str, Estimate], what: str, digits: int) -> tuple[str, str]:
        if f"unbiased_{what}" not in found:
            return "known", MISSING
        low, high = (estimated(found[f"{what}_{end}"], digits) for end in ("low", "high"))
        return estimated(found[f"unbiased_{what}"], digits), f"{low} to {high}"

    interval = f"{given(100 * outcome.settings.confidence)}% interval"
    return Table(
        "Unbiased estimates" + _if_approximate(outcome),
        ("Distribution", "Location", interval, "Scale", interval),
        [
            (title(name), *cells(found, "location", 5), *cells(found, "scale", 3))
            for name, found in outcome.estimates.unbiased.items()
        ],
    )


def _test_table(outcome: Outcome) -> Table:
    def row(test: str, law: str, verdict: Verdict) -> tuple[str, ...]:
        return (
            test,
            LAW_NAMES[law],
            number(verdict.statistic),
            estimated(verdict.limit),
            estimated(verdict.p_value, 2),
            estimated(verdict.power, 2),
            "rejected" if verdict.rejected else "not rejected",
        )

    comparison = outcome.comparison
    rows = [row("OSPPt", law, verdict) for law, verdict in comparison.straightness.items()]
    for statistic, test in comparison.law_tests.items():
        rows += [row(_STATISTICS[statistic], law, verdict) for law, verdict in vars(test).items()]
    return Table(
        f"Tests at the level {given(outcome.settings.significance)}{_if_approximate(outcome)}. "
        "Power is the chance of rejecting the hypothesis if lives are Weibull, or for the Weibull "
        "hypothesis if they are lognormal.",
        ("Test", "Hypothesis", "Statistic", "Limit", "p-value", "Power", "Verdict"),
        rows,
    )


def _if_approximate(outcome: Outcome) -> str:
    sample = outcome.estimates.sample
    exact = sample is None or stopped_at_failures(sample)
    return "" if exact else " (approximate: simulated as if each runout had ended at a failure)"
