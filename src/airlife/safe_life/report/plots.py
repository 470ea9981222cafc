"""The probability plots, and the fleet's risk against its life."""

import numpy as np

from airlife.content import figures
from airlife.content.blocks import Figure
from airlife.content.numbers import labelled
from airlife.core.numbers import Numbers
from airlife.safe_life.inputs import requirement_of
from airlife.safe_life.report.wording import event, title
from airlife.safe_life.stages import Outcome
from airlife.stats.arrays import Floats


def probability_plots(outcome: Outcome) -> Figure:
    plots, unit = outcome.comparison.plots, outcome.estimates.unit
    panels = figures.new_panels(
        len(plots), labelled("Life", unit), "Expected order statistic", height=2.5
    )
    series = []
    for axes, (name, (values, scores)) in zip(panels, plots.items(), strict=True):
        candidate = outcome.estimates.candidates[name]
        fit, law = candidate.fit, candidate.distribution.law
        assert fit is not None
        ends = np.array([values[0] - fit.scale / 4, values[-1] + fit.scale / 4])
        for label, lives, z, style in (
            ("fitted line", np.exp(ends), (ends - fit.location) / fit.scale, figures.line(1)),
            ("failures", np.exp(values), scores, figures.points(0)),
        ):
            axes.plot(lives, z, **style)
            series.append(
                {
                    "distribution": name,
                    "series": label,
                    "life": lives,
                    "probability": np.exp(law.log_cdf(z)),
                    "standardised_log_life": z,
                }
            )
        axes.set(title=title(name), xscale="log")
    caption = "Failures against their expected order statistics, with each fitted line"
    numbers = Numbers.of_series("probability_plots", series, {"life": unit})
    return figures.finish(panels[0], "probability", caption, numbers)


def risk_plot(outcome: Outcome) -> Figure:
    decision, requirement = outcome.decision, requirement_of(outcome.settings)
    assert decision.curve_lives is not None
    lives = np.exp(np.clip(decision.curve_lives, -700, 700))
    axes = figures.new_axes(labelled("Life", outcome.estimates.unit), "Fleet risk")
    series = []

    def keep(name: str, approach: str, risks: Floats) -> None:
        curve = {"life": lives, "risk": risks, "required_risk": requirement.risk}
        series.append({"distribution": name, "approach": approach, **curve})

    for index, (name, risks) in enumerate(decision.curves.items()):
        axes.plot(lives, risks, label=title(name), **figures.line(index))
        keep(name, "predictive", risks)
    governing = outcome.estimates.candidates[decision.governing]
    if fit := governing.fit:
        z = (decision.curve_lives - fit.location) / fit.scale
        label = f"{title(decision.governing)}, fit taken as known"
        risks = requirement.chance(governing.distribution.law, z)
        axes.plot(lives, risks, label=label, color=figures.GREY, linewidth=2.4, zorder=1)
        keep(decision.governing, "plug_in", risks)
    axes.axhline(requirement.risk, color=figures.INK, linewidth=0.7, label="Required risk")
    axes.set(ylim=(requirement.risk / 30, 1.2), xlim=lives[[0, -1]], xscale="log", yscale="log")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.18), ncols=3)
    caption = (
        f"The chance of {event(outcome.settings)}, allowing for the uncertainty of each fit. "
        "A curve meets the required risk at its conditional bound."
    )
    numbers = Numbers.of_series("risk_curves", series, {"life": outcome.estimates.unit})
    return figures.finish(axes, "risk", caption, numbers)
