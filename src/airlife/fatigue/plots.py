"""The figures of a `fatigue` study."""

from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes

from airlife.content import figures
from airlife.content.blocks import Figure
from airlife.content.numbers import labelled, number
from airlife.fatigue.backtest import Predicted
from airlife.fatigue.daniels import local_stresses
from airlife.fatigue.diagnostics import residual_scores
from airlife.fatigue.inputs import loading_of
from airlife.fatigue.local_zone import Summaries
from airlife.fatigue.parameters import TITLES
from airlife.fatigue.programme import ChainLife, miner_quantile
from airlife.fatigue.results import Results
from airlife.fatigue.specimens import Specimens
from airlife.stats.arrays import Floats

_MOST_PROGRAMMES = 4


def median_curves(results: Results) -> Figure:
    axes, stress = _curve_axes(results)
    for index, name in enumerate(results.comparison.ranking):
        life = results.estimates.fits[name].curve.quantile(stress, 0.5)
        axes.plot(life, stress, label=TITLES[name], **figures.line(index))
    _finish_curves(results, axes)
    return figures.finish(axes, "models", "The median curve of each model, best first")


def design_curves(results: Results) -> Figure:
    decision = results.decision
    name = decision.life_at(decision.answer_stress)[0]
    curve = results.estimates.fits[name].curve
    axes, stress = _curve_axes(results)
    lives = {
        "median": curve.quantile(stress, 0.5),
        f"{number(decision.probability, 3)} quantile": curve.quantile(stress, decision.probability),
        "mean": curve.mean(stress),
    }
    for index, (label, life) in enumerate(lives.items()):
        if np.isfinite(life).any():
            axes.plot(life, stress, label=label, **figures.line(index))
    if not results.inputs.summarised:
        bounds = [decision.life_at(level)[1].lowest for level in decision.curves]
        style = figures.line(3) | {"marker": "s"}
        axes.plot(bounds, list(decision.curves), label="governing lower bound", **style)
    _finish_curves(results, axes)
    return figures.finish(axes, "curves", f"Fatigue curves of the {TITLES[name]} model")


def changed_curve(results: Results, name: str) -> Figure:
    decision = results.decision
    axes, _ = _curve_axes(results)
    for index, (label, points) in enumerate(
        {
            "median, as tested": [models[name] for models in decision.curves.values()],
            "median, changed items": list(decision.changed_items.values()),
        }.items()
    ):
        life = [point.life.median for point in points]
        axes.plot(life, list(decision.curves), label=label, marker=".", **figures.line(index))
    axes.legend()
    return figures.finish(axes, "changed_items", "The curve with changed items")


def residuals(results: Results, tests: Specimens) -> Figure:
    ranking = results.comparison.ranking
    stress_label = labelled("Stress", results.inputs.stress_unit)
    panels = figures.new_panels(len(ranking), stress_label, "Normal score", 1.9)
    for axes, name in zip(panels, ranking, strict=True):
        scores = residual_scores(results.estimates.fits[name].curve, tests)
        _mark_tests(axes, tests.stress, scores, tests, "^")
        for score, style in ((-2, ":"), (0, "-"), (2, ":")):
            axes.axhline(score, color=figures.INK, linewidth=0.7, linestyle=style)
        axes.set_title(TITLES[name])
    caption = (
        "Residuals. Under the right model 95% lie between the dotted lines, with no trend. "
        "Triangles are runouts, whose true residuals are higher."
    )
    return figures.finish(panels[0], "residuals", caption)


def limit_distributions(results: Results) -> Iterator[Figure]:
    decision, unit = results.decision, results.inputs.life_unit
    axes = figures.new_axes(labelled("Stress", results.inputs.stress_unit), "Share failed", 2.6)
    for index, (life, limits) in enumerate(decision.limits.items()):
        name, limit = decision.governing(limits)
        if 0 < limit.median < np.inf:
            curve = results.estimates.fits[name].curve
            ends = [curve.fatigue_limit(life, share, limit.median) for share in (0.002, 0.998)]
            stress = np.linspace(max(ends[0], limit.median / 3), min(ends[1], limit.median * 3), 40)
            share = curve.cdf(stress, np.full((len(stress), 1), life))[:, 0]
            label = f"{number(life)} {unit} ({TITLES[name]})"
            axes.plot(stress, share, label=label, **figures.line(index))
    if axes.lines:
        axes.legend()
        yield figures.finish(axes, "fatigue_limit", "The distribution of the fatigue limit")


def programme_lives(results: Results, name: str) -> Iterator[Figure]:
    fit = results.estimates.fits[name]
    curve = fit.family.markov_curve(fit.best.values)
    programmes = list(results.inputs.settings.programmes.items())[:_MOST_PROGRAMMES]
    life_label = labelled("Life", results.inputs.life_unit)
    panels = figures.new_panels(len(programmes), life_label, "Share failed", 2.6)
    shares = (1 - np.cos(np.linspace(0.15, np.pi - 0.15, 15))) / 2
    for axes, (title, programme) in zip(panels, programmes, strict=True):
        loading = loading_of(programme)
        chain = ChainLife(curve, loading)
        ends = [chain.quantile(share) for share in shares[[0, -1]]]
        if 0 < ends[0] <= ends[1] < np.inf:
            life = np.geomspace(ends[0], ends[1], 120)
            axes.plot(life, chain.cdf(life), label=TITLES[name], **figures.line(0))
            miner = [miner_quantile(curve, loading, share) for share in shares]
            axes.plot(miner, shares, label="Palmgren-Miner", **figures.points(1))
            axes.set(xscale="log")
            axes.legend()
        axes.set_title(title[:40])
    yield figures.finish(panels[0], "programmes", "The distribution of life under each programme")


def against_tests(
    measured: Floats, predicted: Predicted, names: tuple[str, str], quantity: str, log: bool
) -> Figure:
    """`names` are those of the chain and of the simple rule."""
    axes = figures.new_axes(f"Measured {quantity}", "Predicted median", 3.0)
    for index, (label, values) in enumerate(
        zip(names, (predicted.chain, predicted.rule), strict=True)
    ):
        if values is not None:
            shown = np.isfinite(values) & (values > 0)
            style = figures.points(index) | ({"markerfacecolor": "none"} if index else {})
            axes.plot(measured[shown], values[shown], label=label, **style)
    ends = [measured.min() / 1.1, measured.max() * 1.1]
    axes.plot(ends, ends, color=figures.GREY, linewidth=0.9, label="agreement")
    if log:
        axes.set(xscale="log", yscale="log")
    axes.legend()
    return figures.finish(axes, quantity.split(" (")[0], f"Predicted against measured {quantity}")


def daniels_sequences(results: Results, name: str, limit: float) -> Figure:
    values, unit = results.estimates.fits[name].best.values, results.inputs.stress_unit
    axes = figures.new_axes("Step", labelled("Local stress", unit), 2.4)
    for index, share in enumerate((1.05, 1.01, 0.98)):
        local = local_stresses(share * limit, values["item_location"], values["item_scale"], 40)
        axes.plot(local, label=f"{share} × the limit", **figures.line(index))
    axes.set_ylim(0.9 * limit, 2 * local[-1])
    axes.legend()
    return figures.finish(axes, "daniels", "Daniels' sequence above and below its fatigue limit")


def _curve_axes(results: Results) -> tuple[Axes, Floats]:
    """Axes with the tests on them, and the stresses at which to draw a curve."""
    inputs, tests = results.inputs, results.estimates.tests
    axes = figures.new_axes(
        labelled("Life", inputs.life_unit), labelled("Stress", inputs.stress_unit)
    )
    axes.set_xscale("log")
    if isinstance(tests, Summaries):
        low, middle, high = 10 ** (tests.mean + np.outer([-1, 0, 1], tests.sd))
        label = "tests: mean ± deviation of log life"
        spread = [middle - low, high - middle]
        axes.errorbar(middle, tests.stress, xerr=spread, fmt="o", color=figures.GREY, label=label)
    else:
        _mark_tests(axes, tests.life, tests.stress, tests, ">")
    shown = [*results.decision.curves, *results.estimates.tested_range]
    return axes, np.geomspace(min(shown) / 1.03, max(shown) * 1.03, 24)


def _finish_curves(results: Results, axes: Axes) -> None:
    """A curve that runs off to infinity must not squeeze the tests into a corner."""
    tests = results.estimates.tests
    longest = (10**tests.mean if isinstance(tests, Summaries) else tests.life).max()
    if axes.get_xlim()[1] > 1e3 * longest:
        axes.set_xlim(axes.dataLim.minposx / 2, 1e3 * longest)
    axes.legend(loc="upper right")


def _mark_tests(axes: Axes, x: Floats, y: Floats, tests: Specimens, runout_marker: str) -> None:
    for label, chosen, marker, face in (
        ("failures", ~tests.runout, "o", figures.GREY),
        ("runouts", tests.runout, runout_marker, "none"),
    ):
        if chosen.any():
            colour = figures.INK if face == "none" else face
            size = 5 if face == "none" else 3
            axes.plot(x[chosen], y[chosen], marker, color=colour, mfc=face, ms=size, label=label)
