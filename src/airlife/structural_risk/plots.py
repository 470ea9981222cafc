"""The figures of a `structural_risk` study."""

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes

from airlife.content import figures
from airlife.content.blocks import Figure
from airlife.content.numbers import labelled
from airlife.stats.arrays import Floats
from airlife.structural_risk.assessment import RESOLUTION, Assessment
from airlife.structural_risk.inputs import Problem
from airlife.structural_risk.origins import FixedFlaws
from airlife.structural_risk.service import any_of

Cases = Mapping[str, tuple[Problem, Assessment]]


def inputs_figure(problem: Problem) -> Figure:
    part, units = problem.part, problem.units
    sizes = part.sizes(300)
    size_label, stress_label = (
        labelled("Crack size", units.length),
        labelled("Stress", units.stress),
    )
    flaws = part.origins.flaws
    scattered = None if isinstance(flaws, FixedFlaws) else flaws
    count = 1 + 2 * bool(part.strength) + bool(scattered or part.detector.finds(sizes).any())
    panels = figures.new_panels(count, size_label, "", 2.3)

    # Flaws too small to matter would squeeze the rest of the curve into a corner.
    ages = part.ages(sizes)
    shown = ages >= min(-3.0 * problem.life, ages[len(ages) // 2])
    panels[0].semilogy(
        (ages[shown] - ages[shown][0]) * units.flight, sizes[shown], **figures.line(0)
    )
    panels[0].set(title="Median growth", xlabel=labelled("Time", units.time), ylabel=size_label)
    panels[0].locator_params(axis="x", nbins=4)
    sizes = sizes[shown]

    if count % 2 == 0:
        axes = panels[1]
        if scattered:
            shares = [part.origins.share_from(size) for size in sizes]
            axes.plot(
                sizes, np.maximum(shares, RESOLUTION), label="flaw is larger", **figures.line(0)
            )
        if (finds := part.detector.finds(sizes)).any():
            axes.plot(
                sizes, np.maximum(1 - finds, RESOLUTION), label="crack is missed", **figures.line(1)
            )
        axes.set(title="Flaws and detection", ylabel="Probability", xscale="log", yscale="log")
        axes.set_ylim(1e-10, 2)
        axes.legend(loc="lower left")

    if part.strength and part.loads:
        strength_axes, load_axes = panels[-2:]
        strengths = part.residual_strength(sizes, np.array([0.0, -3.0]))
        strength_axes.loglog(sizes, strengths[:, 0], label="median", **figures.line(0))
        if part.strength.log_sd:
            strength_axes.loglog(sizes, strengths[:, 1], label="3 sd lower", **figures.line(1))
            strength_axes.legend()
        strength_axes.set(title="Residual strength", ylabel=stress_label)
        stresses = np.geomspace(0.05 * strengths.min(), 1.1 * strengths.max(), 1000)
        rates = np.maximum(part.loads.exceedances(stresses), RESOLUTION)
        keep = (rates >= min(1e-12, rates.max())) & (rates <= max(10, rates.min()))
        load_axes.plot(stresses[keep], rates[keep], **figures.line(0))
        load_axes.set(
            title="Loads", xlabel=stress_label, ylabel="Exceedances a flight", yscale="log"
        )
    return figures.finish(panels[0], "inputs", "The part, as the calculation sees it")


def flight_risk_figure(cases: Cases, limit: float | None, name: str, caption: str) -> Figure:
    curves = {
        label: (a.flights * problem.units.flight, _any_of(a.risk, problem.locations))
        for label, (problem, a) in cases.items()
    }
    axes = _risk_axes(cases, curves, "Risk of one aircraft in one flight", limit)
    return figures.finish(axes, name, caption)


def cumulative_figure(problem: Problem, assessment: Assessment) -> Figure:
    counts = {"fleet": problem.locations * problem.fleet_size, "aircraft": problem.locations}
    counts = {name: count for name, count in counts.items() if count > 1} | {"one part": 1}
    if problem.fleet_size == 1:
        counts.pop("fleet", None)
    times = assessment.flights * problem.units.flight
    curves = {name: (times, _any_of(assessment.failed, count)) for name, count in counts.items()}
    axes = _risk_axes({"": (problem, assessment)}, curves, "Chance of a failure so far", None)
    return figures.finish(axes, "cumulative", "The cumulative risk")


def _any_of(chances: Floats, count: int) -> Floats:
    return np.array([max(any_of(chance, count), RESOLUTION / 10) for chance in chances])


def _risk_axes(
    cases: Cases, curves: Mapping[str, tuple[Floats, Floats]], y_label: str, limit: float | None
) -> Axes:
    unit = next(iter(cases.values()))[0].units.time
    axes = figures.new_axes(labelled("Time in service", unit), y_label)
    for index, (label, curve) in enumerate(curves.items()):
        axes.semilogy(*curve, label=label, **figures.line(index))
    peaks = [risks.max() for _, risks in curves.values()]
    if limit:
        axes.axhline(limit, color=figures.GREY, linewidth=1, label="limit")
        peaks.append(limit)
    lowest = min(risks.min() for _, risks in curves.values())
    bottom = max(min(lowest, *peaks) / 3, min(peaks) * 1e-6, RESOLUTION)
    axes.set(xlim=(0, None), ylim=(bottom, max(3 * max(peaks), 100 * bottom)))
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1.0), ncols=min(4, len(curves) + 1))
    return axes
