"""The tables of a `fatigue` study."""

from collections.abc import Callable, Iterator

import numpy as np

from airlife.content.blocks import Table
from airlife.content.numbers import MISSING, down, given, labelled, number, up
from airlife.fatigue.local_zone import LocalZone, Summaries
from airlife.fatigue.parameters import TITLES
from airlife.fatigue.predictions import Spread
from airlife.fatigue.results import Errors, Results


def _lives(spread: Spread | None, digits: int = 3) -> list[str]:
    """The median and the quantile."""
    return [down(spread.median, digits), down(spread.quantile, digits)] if spread else [MISSING] * 2


def _quantile(results: Results) -> str:
    return f"{number(results.decision.probability, 3)} quantile"


def _trust(results: Results) -> str:
    anchored = results.inputs.settings.static_strengths
    return "" if anchored else ". No static test anchors these strengths: do not design to them."


def _decimals(value: float | None) -> str:
    return MISSING if value is None else f"{value:,.2f}".replace("-", "−")


def ranking(results: Results) -> Table:
    comparison = results.comparison
    rows = []
    for name in comparison.ranking:
        score = comparison.scores[name]
        figures = (score.log_likelihood, score.aic, score.held_out_log_likelihood)
        rows.append(
            (
                f"{TITLES[name]} ({name})",
                str(score.parameters),
                *map(_decimals, figures),
                number(score.held_out_error, 3),
                "kept" if name in comparison.retained else "rejected",
            )
        )
    return Table(
        f"The models by AIC, best first. Held out: each of {comparison.fold_count} stress levels "
        f"or bands predicted from the others, over the {comparison.held_out_count} tests that "
        "can be. The error is the root mean square of log₁₀(predicted median / life).",
        ("Model", "Estimated", "ln L", "AIC", "Held-out ln L", "Held-out error", "Verdict"),
        rows,
    )


def parameters(results: Results) -> Table:
    rows = []
    for name in results.comparison.ranking:
        fit, score = results.estimates.fits[name], results.comparison.scores.get(name)
        shown = {
            key: f"{key} {number(value, 5)}" + ("*" if score and key in score.unidentified else "")
            for key, value in fit.best.values.items()
        }
        parts = (fit.family.estimated, fit.family.given)
        rows.append((name, *("; ".join(shown[key] for key in part) or MISSING for part in parts)))
    caption = (
        "Parameters. Locations and scales are of natural logarithms. "
        "* marks one that the tests cannot identify."
    )
    return Table(caption, ("Model", "Estimated", "Held"), rows)


def summaries(results: Results, tests: Summaries) -> Table:
    curve, held_out = results.estimates.fits["local_zone"].curve, results.comparison.held_out_means
    assert isinstance(curve, LocalZone) and held_out is not None
    sd = curve.of_log_life(tests.stress)[1] * np.pi / np.sqrt(6) / np.log(10)
    columns = (tests.mean, curve.mean_log10_life(tests.stress), held_out, tests.sd, sd)
    stress = labelled("Stress", results.inputs.stress_unit)
    return Table(
        "The mean and standard deviation of log₁₀(life): measured, fitted and held out",
        (stress, "Mean", "Fitted mean", "Held-out mean", "Deviation", "Fitted deviation"),
        [
            (given(level), *(number(value, 3) for value in row))
            for level, *row in zip(tests.stress, *columns, strict=True)
        ],
    )


def lives(results: Results) -> Table:
    decision, rows = results.decision, []
    for stress, points in decision.curves.items():
        name, life = decision.life_at(stress)
        mean = down(points[name].mean, 3)
        rows.append((given(stress), name, mean, *_lives(life), down(life.bound, 3)))
    stress_label = labelled("Stress", results.inputs.stress_unit)
    return Table(
        labelled("Life under the governing model", results.inputs.life_unit),
        (stress_label, "Model", "Mean", "Median", _quantile(results), "Its lower bound"),
        rows,
    )


def by_stress(results: Results, caption: str, columns: dict[str, Callable[[float], str]]) -> Table:
    header = (labelled("Stress", results.inputs.stress_unit), *columns)
    rows = [(given(s), *(cell(s) for cell in columns.values())) for s in results.decision.curves]
    return Table(caption, header, rows)


def quantiles_by_model(results: Results) -> Table:
    curves = results.decision.curves

    def column(name: str) -> Callable[[float], str]:
        return lambda stress: down(curves[stress][name].life.quantile, 3)

    caption = labelled(f"The {_quantile(results)} of life by model", results.inputs.life_unit)
    return by_stress(results, caption, {name: column(name) for name in results.comparison.ranking})


def matrix_shares(results: Results) -> Table:
    shares = results.decision.matrix_shares
    return by_stress(
        results,
        "The share of failures that are due to the matrix alone, by the plasticity model",
        {
            "Share": lambda stress: _decimals(shares[stress].estimate),
            "Lower bound": lambda stress: _decimals(shares[stress].low),
            "Upper bound": lambda stress: _decimals(shares[stress].high),
        },
    )


def what_if(results: Results, name: str, change: str, changed: dict[float, Spread]) -> Table:
    curves, quantile = results.decision.curves, _quantile(results)
    return by_stress(
        results,
        labelled(
            f"Life by the {TITLES[name]} model, as tested and {change}", results.inputs.life_unit
        ),
        {
            "Median": lambda stress: down(curves[stress][name].life.median, 3),
            "Median, what-if": lambda stress: down(changed[stress].median, 3),
            quantile: lambda stress: down(curves[stress][name].life.quantile, 3),
            f"{quantile}, what-if": lambda stress: down(changed[stress].quantile, 3),
        },
    )


def fatigue_limits(results: Results) -> Table:
    rows = []
    for life, limits in results.decision.limits.items():
        name, limit = results.decision.governing(limits)
        rows.append((given(life), name, *_lives(limit, 4), down(limit.bound)))
    life_label = labelled("Life", results.inputs.life_unit)
    return Table(
        labelled("The fatigue limit under the governing model", results.inputs.stress_unit),
        (life_label, "Model", "Median", _quantile(results), "Its lower bound"),
        rows,
    )


def programme(results: Results, title: str, residual_after: float) -> Iterator[Table]:
    models, inputs, quantile = (
        results.decision.programmes[title],
        results.inputs,
        _quantile(results),
    )
    chains = {name for name in models if results.estimates.fits[name].family.is_chain}
    yield Table(
        labelled(f"Life under '{title}'", inputs.life_unit)
        + ", by the chain and by Palmgren-Miner on the same model's curves. The lower bound is on "
        "the chain's quantile where there is one.",
        ("Model", "Median", quantile, "Miner: median", "Miner: quantile", "Lower bound"),
        [
            (
                name,
                *_lives(p.life if name in chains else None),
                *_lives(p.miner),
                down(p.life.bound, 3),
            )
            for name, p in models.items()
        ],
    )
    if residual_after:
        yield Table(
            f"After {given(residual_after)} {inputs.life_unit} of '{title}': the survivors' "
            f"further life, and their {labelled('strength', inputs.stress_unit)}{_trust(results)}",
            (
                "Model",
                "Failed by then",
                "Mean life",
                "Median life",
                "Life quantile",
                "Median strength",
                "Strength quantile",
            ),
            [
                (
                    name,
                    up(min(left.failed, 1), 2),
                    down(left.mean_life, 3),
                    *_lives(left.life),
                    *_lives(left.strength),
                )
                for name, p in models.items()
                if (left := p.residual)
            ],
        )


def static_strengths(results: Results) -> Table:
    return Table(
        labelled("The static strength of new specimens by each chain", results.inputs.stress_unit)
        + _trust(results),
        ("Model", "Median", _quantile(results)),
        [(name, *_lives(spread)) for name, spread in results.decision.static_strengths.items()],
    )


def errors(caption: str, rule: str, found: Errors) -> Table:
    def cells(name: str) -> Iterator[str]:
        for error in found[name]:
            yield from (number(error.rms, 3), number(error.bias, 2)) if error else [MISSING] * 2

    return Table(
        f"{caption}. A positive bias means that the prediction is too high.",
        ("Model", "Chain: RMS", "Chain: bias", f"{rule}: RMS", f"{rule}: bias"),
        [(name, *cells(name)) for name in found],
    )
