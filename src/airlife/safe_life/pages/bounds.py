"""The lives that each distribution gives."""

from collections.abc import Iterator

import numpy as np

from airlife.content import figures
from airlife.content.blocks import Block, Bullets, Figure, Paragraph, Table
from airlife.content.numbers import MISSING, down, given, labelled, up
from airlife.safe_life.candidates import requirement_of
from airlife.safe_life.pages.outcome import (
    BOUND_NAMES,
    LAW_NAMES,
    Outcome,
    articles,
    capitalised,
    estimated,
    life,
    rounded_up,
    title,
)
from airlife.safe_life.results import scatter_factor


def result_blocks(outcome: Outcome) -> Iterator[Block]:
    decision = outcome.decision
    if decision.nominations:
        yield _safe_life_table(outcome)
        yield _risk_plot(outcome)
        yield from _choice(outcome)
        yield from _other_bounds(outcome)
    if any(each.shown for each in decision.nominations.values()):
        yield _acceptance_table(outcome)
    if decision.demands:
        yield _demand_table(outcome)
    if any(each.economic for each in decision.nominations.values()):
        yield _economic_table(outcome)
    if absent := _absent(outcome):
        yield Bullets(absent)


def _safe_life_table(outcome: Outcome) -> Table:
    used, rows = outcome.settings.bound_used, []
    for name, found in outcome.decision.nominations.items():
        bound, plug_in = found.bounds.get(used), found.plug_in
        rows.append(
            (
                title(name),
                life(bound),
                estimated(scatter_factor(found, bound) if bound else None, 3),
                life(plug_in.log_life if plug_in else None),
                rounded_up(plug_in.risk if plug_in else None),
            )
        )
    return Table(
        f"The safe life by the {BOUND_NAMES[used]} bound, beside the plug-in life that takes the "
        f"fit as known. Both aim at a risk of {given(outcome.settings.failure_probability)}. "
        "The scatter factor is the fitted median over the safe life.",
        (
            "Distribution",
            labelled("Safe life", outcome.unit),
            "Scatter factor",
            labelled("Plug-in life", outcome.unit),
            "Its true risk",
        ),
        rows,
    )


def _risk_plot(outcome: Outcome) -> Figure:
    decision, requirement = outcome.decision, requirement_of(outcome.settings)
    assert decision.curve_lives is not None
    lives = np.exp(np.clip(decision.curve_lives, -700, 700))
    axes = figures.new_axes(labelled("Life", outcome.unit), "Fleet risk")
    for index, (name, risks) in enumerate(decision.curves.items()):
        axes.plot(lives, risks, label=title(name), **figures.line(index))
    governing = outcome.estimates.candidates[decision.governing]
    if fit := governing.fit:
        z = (decision.curve_lives - fit.location) / fit.scale
        label = f"{title(decision.governing)}, fit taken as known"
        risks = requirement.chance(governing.distribution.law, z)
        axes.plot(lives, risks, label=label, color=figures.GREY, linewidth=2.4, zorder=1)
    axes.axhline(requirement.risk, color=figures.INK, linewidth=0.7, label="Required risk")
    axes.set(ylim=(requirement.risk / 30, 1.2), xlim=lives[[0, -1]], xscale="log", yscale="log")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3)
    caption = (
        f"The chance of {outcome.event}, allowing for the uncertainty of each fit. "
        "A curve meets the required risk at its conditional bound."
    )
    return figures.finish(axes, "risk", caption)


def _choice(outcome: Outcome) -> Iterator[Block]:
    if choice := outcome.decision.choice:
        yield Paragraph(
            f"The test chose the {LAW_NAMES[outcome.decision.governing]} law. To allow for a wrong "
            f"choice, its bound is taken at a nominal risk of {estimated(choice.nominal_risk, 2)}, "
            f"which gives {outcome.with_unit(life(outcome.decision.log_safe_life))}. The whole "
            f"procedure then has a risk of {estimated(choice.risks['weibull'], 2)} if lives are "
            f"Weibull, and {estimated(choice.risks['lognormal'], 2)} if they are lognormal."
        )


def _other_bounds(outcome: Outcome) -> Iterator[Block]:
    nominations = outcome.decision.nominations
    symbols = {"pivotal": "t₁", "linear": "ν", "shortest_life": "η"}
    columns: dict[str, list[str]] = {}
    for bound, name in BOUND_NAMES.items():
        if any(bound in found.bounds for found in nominations.values()):
            columns[capitalised(name)] = [life(f.bounds.get(bound)) for f in nominations.values()]
            if bound in symbols:
                factors = [found.factors.get(bound) for found in nominations.values()]
                columns[f"Factor {symbols[bound]}"] = list(map(estimated, factors))
    if any(found.uncorrected for found in nominations.values()):
        columns["Conditional, before correction"] = [
            life(found.uncorrected or found.bounds["conditional"]) for found in nominations.values()
        ]
    if len(columns) > 1:
        yield Table(
            labelled("The safe life by each bound", outcome.unit),
            ("Distribution", *columns),
            list(zip(map(title, nominations), *columns.values(), strict=True)),
        )


def _acceptance_table(outcome: Outcome) -> Table:
    return Table(
        "The longest required life that these tests show. It can exceed the safe life, because "
        "the required life is fixed before the tests, and so it must not be used as one.",
        ("Distribution", labelled("Life shown", outcome.unit), "Factor t₂"),
        [
            (title(name), life(found.shown), estimated(found.factors.get("acceptance")))
            for name, found in outcome.decision.nominations.items()
        ],
    )


def _demand_table(outcome: Outcome) -> Table:
    demands = outcome.decision.demands
    count = next(iter(demands.values())).articles
    required = outcome.with_unit(given(outcome.settings.required_life))
    return Table(
        f"What a test of {articles(count)} must reach to show {required}",
        (
            "Distribution",
            labelled("Time without failure", outcome.unit),
            "Factor η on the shortest life",
        ),
        [
            (title(name), up(demand.time, 4), rounded_up(demand.shortest_life_factor))
            for name, demand in demands.items()
        ],
    )


def _economic_table(outcome: Outcome) -> Table:
    loss = outcome.with_unit(given(outcome.settings.failure_loss))
    return Table(
        f"The life that earns most if a failure costs {loss} of service. Risk and income are for "
        "one aircraft; the plug-in figures take the fit as known, and so flatter.",
        (
            "Distribution",
            "Approach",
            labelled("Life", outcome.unit),
            "Risk",
            labelled("Mean income", outcome.unit),
        ),
        [
            (
                title(name),
                approach.replace("_", "-"),
                down(best.life.value, error=best.life.error),
                rounded_up(best.risk) if best.life.value else MISSING,
                estimated(best.income),
            )
            for name, found in outcome.decision.nominations.items()
            for approach, best in found.economic.items()
        ],
    )


def _absent(outcome: Outcome) -> list[str]:
    """One line for each reason, however many figures and distributions it stops."""
    nominations = outcome.decision.nominations
    stopped: dict[str, tuple[dict[str, None], dict[str, None]]] = {}
    for name, found in nominations.items():
        for what, reason in found.missing.items():
            figures_stopped, laws = stopped.setdefault(reason, ({}, {}))
            figures_stopped[what] = laws[LAW_NAMES[name]] = None
    return [
        f"No {' or '.join(what)} figure"
        f"{'' if len(laws) == len(nominations) else ' for ' + ', '.join(laws)}: {reason}."
        for reason, (what, laws) in stopped.items()
    ]
