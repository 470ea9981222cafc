"""A finished study, and its findings."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from airlife.core.findings import Finding
from airlife.fatigue import backtest
from airlife.fatigue.comparison import Comparison, Estimates
from airlife.fatigue.decision import Decision
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.predictions import Spread
from airlife.stats.arrays import Floats

# The relative numerical errors, at most, of a quantile and of the search for a bound.
_QUANTILE_ERROR = 1e-4
_BOUND_ERROR = 2e-3
_METHODS = {
    "osmm": "Markov models",
    "bmm": "Markov models",
    "plastic": "Matrix plasticity",
    "basquin": "Baselines",
    "rfl": "Baselines",
    "local_zone": "Local-zone model",
}

# For each model, the error of its chain and that of the simple rule on its curve.
Errors = dict[str, tuple[backtest.Error | None, backtest.Error | None]]


@dataclass(frozen=True)
class Results:
    inputs: Inputs
    estimates: Estimates
    comparison: Comparison
    decision: Decision

    def two_block_errors(self) -> Errors:
        if not (given := self.inputs.two_block()):
            return {}
        return _errors(self.decision.two_block, lambda p: backtest.life_error(p, given[0]))

    def residual_errors(self) -> Errors:
        if not (given := self.inputs.residual()):
            return {}
        return _errors(self.decision.residual, lambda p: backtest.strength_error(p, given[0]))

    def findings(self) -> Iterator[Finding]:
        for part in (self._curves, self._fits, self._programmes, self._what_ifs, self._tests):
            yield from part()

    def _fits(self) -> Iterator[Finding]:
        units = {
            "cycles_per_step": self.inputs.life_unit,
            "failed_item_stress": self.inputs.stress_unit,
        }
        for model, fit in self.estimates.fits.items():
            for name, value in fit.best.values.items():
                yield from _found(_METHODS[model], model, units.get(name, ""), **{name: value})
        for model, score in self.comparison.scores.items():
            yield from _found(
                "Comparison",
                model,
                "",
                log_likelihood=score.log_likelihood,
                aic=score.aic,
                life_log_likelihood=score.life_log_likelihood,
                rank=self.comparison.ranking.index(model) + 1,
                retained=model in self.comparison.retained,
                held_out_log_likelihood=score.held_out_log_likelihood,
                held_out_error=score.held_out_error,
            )
            for name in score.unidentified:
                yield from _found("Identification", f"{model}, {name}", "", unidentified=1)
        rows = self.inputs.rows()
        for influence in self.decision.swaying:
            yield from _found(
                "Influence",
                str(rows[influence.index] + 1),
                "",
                likelihood_displacement=influence.displacement,
                life_ratio_without=influence.life_ratio,
            )

    def _curves(self) -> Iterator[Finding]:
        decision, life, stress = self.decision, self.inputs.life_unit, self.inputs.stress_unit
        yield from _spread("life", "Curves", "", life, decision.life_at(decision.answer_stress)[1])
        yield from _found("Curves", "", stress, stress=decision.answer_stress)
        yield from _found("Curves", "", "", specimen_probability=decision.probability)
        for level, points in decision.curves.items():
            yield from _spread("life", "Curves", _at(level), life, decision.life_at(level)[1])
            for model, point in points.items():
                case = f"{model} {_at(level)}"
                yield from _spread("life", "Curves", case, life, point.life)
                yield from _found("Curves", case, life, life_mean=point.mean)
        for level, share in decision.matrix_shares.items():
            values = {
                "matrix_share": share.estimate,
                "matrix_share_low": share.low,
                "matrix_share_high": share.high,
            }
            yield from _found("Matrix plasticity", _at(level), "", **values)
        for base, limits in decision.limits.items():
            cases = {f"{model} {_at(base)}": limit for model, limit in limits.items()}
            for case, limit in ({_at(base): decision.governing(limits)[1]} | cases).items():
                yield from _spread("fatigue_limit", "Fatigue limit", case, stress, limit)

    def _programmes(self) -> Iterator[Finding]:
        life, stress, method = self.inputs.life_unit, self.inputs.stress_unit, "Programme loading"
        if self.decision.static_strengths:
            anchored = self.inputs.settings.static_strengths is not None
            yield from _found("Residual strength", "", "", strength_anchored=anchored)
        for model, strength in self.decision.static_strengths.items():
            yield from _spread("static_strength", "Residual strength", model, stress, strength)
        for title, models in self.decision.programmes.items():
            governing = self.decision.life_under(title)[1]
            yield from _spread("programme_life", method, f"under {title}", life, governing)
            for model, result in models.items():
                case = f"{model} under {title}"
                yield from _spread("programme_life", method, case, life, result.life)
                yield from _spread("miner_life", method, case, life, result.miner)
                if left := result.residual:
                    yield from _found(method, case, "", failed_share=left.failed)
                    yield from _spread("residual_life", method, case, life, left.life)
                    yield from _found(method, case, life, residual_life_mean=left.mean_life)
                    yield from _spread(
                        "residual_strength", "Residual strength", case, stress, left.strength
                    )

    def _what_ifs(self) -> Iterator[Finding]:
        decision, life = self.decision, self.inputs.life_unit
        for level, point in decision.changed_items.items():
            yield from _spread("changed_life", "Changed items", _at(level), life, point.life)
        for level, spread in decision.weak_sites.items():
            yield from _spread("weak_site_life", "Length and weak sites", _at(level), life, spread)
        yield from _found(
            "Daniels sequence",
            decision.bundle or "",
            self.inputs.stress_unit,
            daniels_fatigue_limit=decision.daniels_limit,
        )

    def _tests(self) -> Iterator[Finding]:
        for name, rule, unit, errors in (
            ("two_block", "miner", "", self.two_block_errors()),
            ("residual_strength", "linear", self.inputs.stress_unit, self.residual_errors()),
        ):
            for model, pair in errors.items():
                for case, error in zip((model, f"{rule} on {model}"), pair, strict=True):
                    if error:
                        values = {f"{name}_error": error.rms, f"{name}_bias": error.bias}
                        yield from _found("Tests against predictions", case, unit, **values)


def _errors(
    predicted: dict[str, backtest.Predicted], error: Callable[[Floats], backtest.Error]
) -> Errors:
    return {
        model: (
            None if p.chain is None else error(p.chain),
            None if p.rule is None else error(p.rule),
        )
        for model, p in predicted.items()
        if p.rule is not None
    }


def _at(value: float) -> str:
    return f"at {value!r}".removesuffix(".0")


def _found(method: str, case: str, unit: str, **values: float | None) -> Iterator[Finding]:
    for quantity, value in values.items():
        if value is not None:
            yield Finding(quantity=quantity, case=case, value=value, unit=unit, method=method)


def _spread(
    name: str, method: str, case: str, unit: str, spread: Spread | None
) -> Iterator[Finding]:
    for part in ("bound", "quantile", "median"):
        if (value := getattr(spread, part, None)) is not None:
            share = _BOUND_ERROR if part == "bound" else _QUANTILE_ERROR
            yield Finding(
                quantity=f"{name}_{part}",
                case=case,
                value=value,
                unit=unit,
                error=share * value if math.isfinite(value) else None,
                method="Confidence bounds" if part == "bound" else method,
            )
