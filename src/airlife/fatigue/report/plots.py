"""The figures of a `fatigue` study."""

from collections.abc import Iterable, Iterator, Mapping
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from airlife.content import figures
from airlife.content.blocks import Figure
from airlife.content.numbers import labelled, number
from airlife.core.numbers import Numbers
from airlife.fatigue.inputs import Inputs, loading_of
from airlife.fatigue.model.backtest import Predicted, ResidualTests, TwoBlockTests
from airlife.fatigue.model.daniels import local_stresses
from airlife.fatigue.model.diagnostics import residual_scores
from airlife.fatigue.model.local_zone import Summaries
from airlife.fatigue.model.programme import ChainLife, miner_quantile
from airlife.fatigue.model.specimens import Specimens
from airlife.fatigue.report.wording import TITLES, quantile_label
from airlife.fatigue.stages import Outcome
from airlife.stats.arrays import Floats

_MOST_PROGRAMMES = 4


def median_curves(outcome: Outcome) -> Figure:
    axes, stress = _curve_axes(outcome)
    series: list[dict[str, Any]] = []
    for index, name in enumerate(outcome.comparison.ranking):
        life = outcome.estimates.fits[name].curve.quantile(stress, 0.5)
        axes.plot(life, stress, label=TITLES[name], **figures.line(index))
        series.append({"model": name, "stress": stress, "life": life})
    _finish_curves(outcome, axes)
    numbers = _curve_numbers(outcome, "median_curves", series)
    return figures.finish(
        axes, "models", "The median S-N curve of each model, best first", *numbers
    )


def design_curves(outcome: Outcome) -> Figure:
    decision = outcome.decision
    name = decision.life_at(decision.answer_stress)[0]
    curve = outcome.estimates.fits[name].curve
    axes, stress = _curve_axes(outcome)
    shares = {"median": 0.5, "quantile": decision.probability, "mean": None}
    series: list[dict[str, Any]] = []
    for index, (kind, share) in enumerate(shares.items()):
        life = curve.mean(stress) if share is None else curve.quantile(stress, share)
        if np.isfinite(life).any():
            label = quantile_label(decision.probability) if kind == "quantile" else kind
            axes.plot(life, stress, label=label, **figures.line(index))
            series.append(
                {"curve": kind, "model": name, "probability": share, "stress": stress, "life": life}
            )
    if not Inputs(outcome.study).summarised:
        models, spreads = zip(*map(decision.life_at, decision.curves), strict=True)
        bounds, levels = [spread.lowest for spread in spreads], list(decision.curves)
        style = figures.line(3) | {"marker": "s"}
        axes.plot(bounds, levels, label="governing lower bound", **style)
        labels = {"curve": "lower bound", "model": models, "probability": decision.probability}
        series.append(labels | {"stress": levels, "life": bounds})
    _finish_curves(outcome, axes)
    numbers = _curve_numbers(outcome, "design_curves", series)
    return figures.finish(axes, "curves", f"S-N curves of the {TITLES[name]} model", *numbers)


def changed_curve(outcome: Outcome, name: str) -> Figure:
    decision = outcome.decision
    axes, _ = _curve_axes(outcome)
    stress, series = list(decision.curves), []
    curves = {
        "median, as tested": [models[name] for models in decision.curves.values()],
        "median, changed items": list(decision.changed_items.values()),
    }
    for index, (label, points) in enumerate(curves.items()):
        life = [point.life.median for point in points]
        axes.plot(life, stress, label=label, marker=".", **figures.line(index))
        series.append({"curve": label, "model": name, "stress": stress, "life": life})
    axes.legend()
    numbers = _curve_numbers(outcome, "changed_curves", series)
    return figures.finish(axes, "changed_items", "The S-N curve with changed items", *numbers)


def residuals(outcome: Outcome, tests: Specimens) -> Figure:
    ranking = outcome.comparison.ranking
    stress_label = labelled("Stress", Inputs(outcome.study).stress_unit)
    panels = figures.new_panels(len(ranking), stress_label, "Normal score", 1.9)
    series: list[dict[str, Any]] = []
    for axes, name in zip(panels, ranking, strict=True):
        scores = residual_scores(outcome.estimates.fits[name].curve, tests)
        _mark_tests(axes, tests.stress, scores, tests, "^")
        for score, style in ((-2, ":"), (0, "-"), (2, ":")):
            axes.axhline(score, color=figures.INK, linewidth=0.7, linestyle=style)
        axes.set_title(TITLES[name])
        series.append({"model": name, **_specimens(outcome, tests), "normal_score": scores})
    caption = (
        "Residuals. Under the right model 95% lie between the dotted lines, with no trend. "
        "Triangles are runouts, whose true residuals are higher."
    )
    return figures.finish(panels[0], "residuals", caption, _series(outcome, "residuals", series))


def limit_distributions(outcome: Outcome) -> Iterator[Figure]:
    decision, unit = outcome.decision, Inputs(outcome.study).life_unit
    axes = figures.new_axes(
        labelled("Stress", Inputs(outcome.study).stress_unit), "Share failed", 2.6
    )
    series: list[dict[str, Any]] = []
    for index, (life, limits) in enumerate(decision.limits.items()):
        name, limit = decision.governing(limits)
        if 0 < limit.median < np.inf:
            curve = outcome.estimates.fits[name].curve
            ends = [curve.fatigue_limit(life, share, limit.median) for share in (0.002, 0.998)]
            stress = np.linspace(max(ends[0], limit.median / 3), min(ends[1], limit.median * 3), 40)
            share = curve.cdf(stress, np.full((len(stress), 1), life))[:, 0]
            label = f"{number(life)} {unit} ({TITLES[name]})"
            axes.plot(stress, share, label=label, **figures.line(index))
            series.append({"model": name, "life": life, "stress": stress, "probability": share})
    if axes.lines:
        axes.legend()
        numbers = _series(outcome, "fatigue_limit_distribution", series)
        yield figures.finish(
            axes, "fatigue_limit", "The distribution of the fatigue limit", numbers
        )


def programme_lives(outcome: Outcome, name: str) -> Iterator[Figure]:
    fit = outcome.estimates.fits[name]
    curve = fit.family.markov_curve(fit.best.values)
    programmes = list(outcome.settings.programmes.items())[:_MOST_PROGRAMMES]
    life_label = labelled("Life", Inputs(outcome.study).life_unit)
    panels = figures.new_panels(len(programmes), life_label, "Share failed", 2.6)
    shares = (1 - np.cos(np.linspace(0.15, np.pi - 0.15, 15))) / 2
    series: list[dict[str, Any]] = []
    for axes, (title, programme) in zip(panels, programmes, strict=True):
        loading = loading_of(programme)
        chain = ChainLife(curve, loading)
        ends = [chain.quantile(share) for share in shares[[0, -1]]]
        if 0 < ends[0] <= ends[1] < np.inf:
            life = np.geomspace(ends[0], ends[1], 120)
            failed = chain.cdf(life)
            axes.plot(life, failed, label=TITLES[name], **figures.line(0))
            miner = [miner_quantile(curve, loading, share) for share in shares]
            axes.plot(miner, shares, label="Palmgren-Miner", **figures.points(1))
            labels = {"programme": title, "model": name}
            series.append(labels | {"rule": "chain", "life": life, "probability": failed})
            series.append(labels | {"rule": "miner", "life": miner, "probability": shares})
            axes.set(xscale="log")
            axes.legend()
        axes.set_title(title[:40])
    if series:
        caption = "The distribution of life under each programme"
        numbers = _series(outcome, "programme_distributions", series)
        yield figures.finish(panels[0], "programmes", caption, numbers)


def two_block_lives(outcome: Outcome, name: str, tests: TwoBlockTests) -> Figure:
    inputs, failed = Inputs(outcome.study), ~tests.runout
    life, stress = inputs.life_unit, inputs.stress_unit
    predicted = outcome.decision.two_block[name].only(failed)
    lives = dict.fromkeys(("first_cycles", "second_cycles", "chain_median", "miner_median"), life)
    numbers = Numbers.of(
        "two_block_predictions",
        lives | {"first_stress": stress, "second_stress": stress},
        model=name,
        first_stress=tests.first_stress[failed],
        first_cycles=tests.first_cycles[failed],
        second_stress=tests.second_stress[failed],
        second_cycles=tests.second_cycles[failed],
        chain_median=predicted.chain,
        miner_median=predicted.rule,
    )
    names, quantity = (TITLES[name], "Palmgren-Miner"), labelled("life in the second block", life)
    return _against_tests(
        tests.second_cycles[failed], predicted, names, quantity, numbers, log=True
    )


def residual_strengths(outcome: Outcome, name: str, tests: ResidualTests) -> Figure:
    inputs, predicted = Inputs(outcome.study), outcome.decision.residual[name]
    stresses = ("stress", "residual_strength", "chain_median", "linear_median")
    numbers = Numbers.of(
        "residual_strength_predictions",
        dict.fromkeys(stresses, inputs.stress_unit) | {"cycles": inputs.life_unit},
        model=name,
        stress=tests.stress,
        cycles=tests.cycles,
        residual_strength=tests.strength,
        chain_median=predicted.chain,
        linear_median=predicted.rule,
    )
    names = (TITLES[name], "linear decline")
    quantity = labelled("residual strength", inputs.stress_unit)
    return _against_tests(tests.strength, predicted, names, quantity, numbers, log=False)


def _against_tests(
    measured: Floats,
    predicted: Predicted,
    names: tuple[str, str],
    quantity: str,
    numbers: Numbers,
    log: bool,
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
    caption = f"Predicted against measured {quantity}"
    return figures.finish(axes, quantity.split(" (")[0], caption, numbers)


def daniels_sequences(outcome: Outcome, name: str, limit: float) -> Figure:
    values, unit = outcome.estimates.fits[name].best.values, Inputs(outcome.study).stress_unit
    axes = figures.new_axes("Step", labelled("Local stress", unit), 2.4)
    series: list[dict[str, Any]] = []
    for index, share in enumerate((1.05, 1.01, 0.98)):
        local = local_stresses(share * limit, values["item_location"], values["item_scale"], 40)
        axes.plot(local, label=f"{share} × the limit", **figures.line(index))
        series.append(
            {"stress": share * limit, "step": np.arange(len(local)), "local_stress": local}
        )
    axes.set_ylim(0.9 * limit, 2 * local[-1])
    axes.legend()
    caption = "Daniels' sequence above and below its fatigue limit"
    return figures.finish(axes, "daniels", caption, _series(outcome, "daniels_sequences", series))


def _series(outcome: Outcome, name: str, series: Iterable[Mapping[str, Any]]) -> Numbers:
    inputs = Inputs(outcome.study)
    stresses = dict.fromkeys(("stress", "local_stress"), inputs.stress_unit)
    lives = dict.fromkeys(("life", "life_low", "life_high"), inputs.life_unit)
    return Numbers.of_series(name, series, stresses | lives)


def _curve_numbers(
    outcome: Outcome, name: str, series: Iterable[Mapping[str, Any]]
) -> tuple[Numbers, Numbers]:
    """The curves of an S-N diagram, and the tests that it shows."""
    tests = outcome.estimates.tests
    if isinstance(tests, Summaries):
        low, middle, high = _summary_lives(tests)
        drawn = {"stress": tests.stress, "life": middle, "life_low": low, "life_high": high}
    else:
        drawn = _specimens(outcome, tests)
    return _series(outcome, name, series), _series(outcome, f"{name}_tests", [drawn])


def _specimens(outcome: Outcome, tests: Specimens) -> dict[str, Any]:
    """A specimen is known by its number in the dataset."""
    specimen = Inputs(outcome.study).rows() + 1
    return {
        "specimen": specimen,
        "stress": tests.stress,
        "life": tests.life,
        "runout": tests.runout,
    }


def _summary_lives(tests: Summaries) -> Floats:
    """The lives at the mean of the logarithm, less and plus one standard deviation, as rows."""
    return 10 ** (tests.mean + np.outer([-1, 0, 1], tests.sd))


def _curve_axes(outcome: Outcome) -> tuple[Axes, Floats]:
    """Axes with the tests on them, and the stresses at which to draw a curve."""
    inputs, tests = Inputs(outcome.study), outcome.estimates.tests
    axes = figures.new_axes(
        labelled("Life", inputs.life_unit), labelled("Stress", inputs.stress_unit)
    )
    axes.set_xscale("log")
    if isinstance(tests, Summaries):
        low, middle, high = _summary_lives(tests)
        label = "tests: mean ± deviation of log life"
        spread = [middle - low, high - middle]
        axes.errorbar(middle, tests.stress, xerr=spread, fmt="o", color=figures.GREY, label=label)
    else:
        _mark_tests(axes, tests.life, tests.stress, tests, ">")
    shown = [*outcome.decision.curves, *outcome.estimates.tested_range]
    return axes, np.geomspace(min(shown) / 1.03, max(shown) * 1.03, 24)


def _finish_curves(outcome: Outcome, axes: Axes) -> None:
    """A curve that runs off to infinity must not squeeze the tests into a corner."""
    tests = outcome.estimates.tests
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
