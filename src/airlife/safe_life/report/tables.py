"""The lives that each distribution gives."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Bullets, Paragraph, Table
from airlife.content.life_words import LAW_NAMES
from airlife.content.numbers import counted, down, given, labelled, up
from airlife.safe_life.model.faa import FaaLife
from airlife.safe_life.model.nomination import exponential, median_over
from airlife.safe_life.report.plots import risk_plot
from airlife.safe_life.report.rows import Row, stored
from airlife.safe_life.report.wording import (
    BOUND_NAMES,
    articles,
    capitalised,
    estimated,
    event,
    in_unit,
    life,
    rounded_down,
    rounded_up,
    title,
)
from airlife.safe_life.stages import Outcome
from airlife.stats.estimate import Estimate

_SYMBOLS = {"pivotal": "t₁", "linear": "ν", "shortest_life": "η"}


def result_blocks(outcome: Outcome) -> Iterator[Block]:
    decision = outcome.decision
    if decision.nominations:
        yield _safe_life_table(outcome)
        if outcome.comparison.plots:  # otherwise it is the section's picture
            yield risk_plot(outcome)
        yield from _choice(outcome)
        yield from _other_bounds(outcome)
    if decision.faa:
        yield _faa_table(outcome, decision.faa)
    if any(each.shown for each in decision.nominations.values()):
        yield _acceptance_table(outcome)
    if decision.demands:
        yield _demand_table(outcome)
    if any(each.economic for each in decision.nominations.values()):
        yield _economic_table(outcome)
    if absent := _absent(outcome):
        yield Bullets(absent)


def _safe_life_table(outcome: Outcome) -> Table:
    used, unit = outcome.settings.bound_used, outcome.estimates.unit
    rows: list[Row] = []
    for name, found in outcome.decision.nominations.items():
        bound, plug_in = found.bounds.get(used), found.plug_in
        rows.append(
            {
                "distribution": name,
                "safe_life": bound and exponential(bound),
                "scatter_factor": bound and median_over(found, bound),
                "plug_in_life": plug_in and exponential(plug_in.log_life),
                "plug_in_risk": plug_in and plug_in.risk,
            }
        )
    return Table(
        f"The safe life by the {BOUND_NAMES[used]} bound, beside the plug-in life that takes the "
        f"fit as known. Both aim at a risk of {given(outcome.settings.failure_probability)}. "
        "The scatter factor is the fitted median over the safe life.",
        (
            "Distribution",
            labelled("Safe life", unit),
            "Scatter factor",
            labelled("Plug-in life", unit),
            "Its true risk",
        ),
        [
            (
                title(row["distribution"]),
                rounded_down(row["safe_life"]),
                estimated(row["scatter_factor"], 3),
                rounded_down(row["plug_in_life"]),
                rounded_up(row["plug_in_risk"]),
            )
            for row in rows
        ],
        stored("safe_lives", rows, {"safe_life": unit, "plug_in_life": unit}),
    )


def _faa_table(outcome: Outcome, faa: FaaLife) -> Table:
    unit = outcome.estimates.unit
    risks = {
        f"Lognormal, with an SD of {given(faa.scatter)} in log10(life)": Estimate(faa.assumed_risk)
    }
    risks |= {f"{title(name)}, as in this study": risk for name, risk in faa.risks.items()}
    rows: list[Row] = [
        {"if_lives_are": law, "factor": faa.factor, "life": faa.life, "risk": risk}
        for law, risk in risks.items()
    ]
    sample = outcome.estimates.sample
    short = sample and (sample.runout.any() or sample.from_service)
    return Table(
        f"The FAA's scatter factor on the geometric mean of {counted(faa.articles, 'test')}, "
        f"and the chance of {event(outcome.settings)} within the life that it gives"
        + ". Each article counts at its last uncracked age, so the first risk is an upper limit"
        * bool(short),
        ("If lives are", "Factor", labelled("Life", unit), "Risk"),
        [
            (row["if_lives_are"], up(faa.factor), down(faa.life), rounded_up(row["risk"]))
            for row in rows
        ],
        stored("faa_life", rows, {"life": unit}),
    )


def _choice(outcome: Outcome) -> Iterator[Block]:
    if choice := outcome.decision.choice:
        yield Paragraph(
            f"The test chose the {LAW_NAMES[outcome.decision.governing]} law. To allow for a wrong "
            f"choice, its bound is taken at a nominal risk of {estimated(choice.nominal_risk, 2)}, "
            f"which gives {in_unit(outcome, life(outcome.decision.log_safe_life))}. The whole "
            f"procedure then has a risk of {estimated(choice.risks['weibull'], 2)} if lives are "
            f"Weibull, and {estimated(choice.risks['lognormal'], 2)} if they are lognormal."
        )


def _other_bounds(outcome: Outcome) -> Iterator[Block]:
    nominations, unit = outcome.decision.nominations, outcome.estimates.unit
    corrected = any(found.uncorrected for found in nominations.values())
    rows: list[Row] = []
    for name, found in nominations.items():
        bounds = dict(found.bounds)
        if corrected:
            bounds["uncorrected"] = found.uncorrected or bounds["conditional"]
        lives = {f"{bound}_bound": exponential(log_life) for bound, log_life in bounds.items()}
        factors = {f"{b}_factor": found.factors[b] for b in _SYMBOLS if b in bounds}
        rows.append({"distribution": name, **lives, **factors})

    headers = {}
    for bound, name in BOUND_NAMES.items():
        headers[f"{bound}_bound"] = capitalised(name)
        if bound in _SYMBOLS:
            headers[f"{bound}_factor"] = f"Factor {_SYMBOLS[bound]}"
    headers["uncorrected_bound"] = "Conditional, before correction"
    keys = [key for key in headers if any(key in row for row in rows)]
    units = {key: unit for key in keys if key.endswith("_bound")}

    def cell(row: Row, key: str) -> str:
        return rounded_down(row.get(key)) if key in units else estimated(row.get(key))

    if len(keys) > 1:
        yield Table(
            labelled("The safe life by each bound", unit),
            ("Distribution", *(headers[key] for key in keys)),
            [(title(row["distribution"]), *(cell(row, key) for key in keys)) for row in rows],
            stored("bounds", rows, units),
        )


def _acceptance_table(outcome: Outcome) -> Table:
    unit = outcome.estimates.unit
    rows: list[Row] = [
        {
            "distribution": name,
            "shown_life": found.shown and exponential(found.shown),
            "acceptance_factor": found.factors.get("acceptance"),
        }
        for name, found in outcome.decision.nominations.items()
    ]
    return Table(
        "The longest required life that these tests show. It can exceed the safe life, because "
        "the required life is fixed before the tests, and so it must not be used as one.",
        ("Distribution", labelled("Life shown", unit), "Factor t₂"),
        [
            (
                title(row["distribution"]),
                rounded_down(row["shown_life"]),
                estimated(row["acceptance_factor"]),
            )
            for row in rows
        ],
        stored("shown_lives", rows, {"shown_life": unit}),
    )


def _demand_table(outcome: Outcome) -> Table:
    unit, required = outcome.estimates.unit, given(outcome.settings.required_life)
    rows: list[Row] = [
        {
            "distribution": name,
            "articles": demand.articles,
            "test_time": demand.time,
            "planned_factor": demand.shortest_life_factor,
        }
        for name, demand in outcome.decision.demands.items()
    ]
    return Table(
        f"What a test of {articles(rows[0]['articles'])} must reach to show "
        f"{in_unit(outcome, required)}",
        ("Distribution", labelled("Time without failure", unit), "Factor η on the shortest life"),
        [
            (
                title(row["distribution"]),
                up(row["test_time"].value, 4),
                rounded_up(row["planned_factor"]),
            )
            for row in rows
        ],
        stored("test_times", rows, {"test_time": unit}),
    )


def _economic_table(outcome: Outcome) -> Table:
    unit, loss = outcome.estimates.unit, in_unit(outcome, given(outcome.settings.failure_loss))
    rows: list[Row] = [
        {
            "distribution": name,
            "approach": approach,
            "life": best.life,
            "risk": best.risk if best.life.value else None,
            "mean_income": best.income,
        }
        for name, found in outcome.decision.nominations.items()
        for approach, best in found.economic.items()
    ]
    return Table(
        f"The life that earns most if a failure costs {loss} of service. Risk and income are for "
        "one aircraft; the plug-in figures take the fit as known, and so flatter.",
        ("Distribution", "Approach", labelled("Life", unit), "Risk", labelled("Mean income", unit)),
        [
            (
                title(row["distribution"]),
                row["approach"].replace("_", "-"),
                rounded_down(row["life"]),
                rounded_up(row["risk"]),
                estimated(row["mean_income"]),
            )
            for row in rows
        ],
        stored("economic_lives", rows, {"life": unit, "mean_income": unit}),
    )


def _absent(outcome: Outcome) -> list[str]:
    """One line for each reason, however many figures and distributions it stops."""
    nominations = outcome.decision.nominations
    stopped: dict[str, tuple[dict[str, None], dict[str, None]]] = {}
    for name, found in nominations.items():
        for what, reason in found.missing.items():
            figures_stopped, laws = stopped.setdefault(reason, ({}, {}))
            figures_stopped[BOUND_NAMES.get(what, what)] = laws[LAW_NAMES[name]] = None
    unbounded = [
        f"No safe life for {LAW_NAMES[name]}: {reason}."
        for name, reason in outcome.decision.unbounded.items()
        if name not in nominations
    ]
    if outcome.decision.no_faa:
        unbounded.append(f"No FAA scatter factor: {outcome.decision.no_faa}.")
    return unbounded + [
        f"No {' or '.join(what)} figure"
        f"{'' if len(laws) == len(nominations) else ' for ' + ', '.join(laws)}: {reason}."
        for reason, (what, laws) in stopped.items()
    ]
