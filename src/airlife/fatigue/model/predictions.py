"""What one fitted model predicts."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from scipy import special

from airlife.fatigue.model.bounds import Prediction, Region, Severity
from airlife.fatigue.model.curve import Curve
from airlife.fatigue.model.fitting import Fit
from airlife.fatigue.model.markov.curve import MarkovCurve
from airlife.fatigue.model.programme import (
    ChainLife,
    Loading,
    life_quantile,
    miner_quantile,
    miner_share,
    severity,
)
from airlife.fatigue.model.size_effect import weak_site_quantile
from airlife.stats.arrays import Floats


@dataclass(frozen=True)
class Spread:
    """A median, the quantile at the study's probability, and that quantile's lower bound."""

    median: float
    quantile: float
    bound: float | None = None

    @property
    def lowest(self) -> float:
        return self.quantile if self.bound is None else self.bound


@dataclass(frozen=True)
class CurvePoint:
    mean: float
    life: Spread


@dataclass(frozen=True)
class Share:
    """An estimate, with a confidence bound on each side."""

    low: float
    estimate: float
    high: float


@dataclass(frozen=True)
class Residual:
    """After part of a programme: the share that has failed, and what is left to the survivors.

    `life` and `mean_life` are the further cycles. The mean is given where one stress remains.
    """

    failed: float
    life: Spread | None = None
    mean_life: float | None = None
    strength: Spread | None = None


@dataclass(frozen=True)
class ProgrammeLife:
    """`life` is by the model's chain if it has one, and `miner` by Palmgren-Miner on its curves."""

    life: Spread
    miner: Spread
    residual: Residual | None


@dataclass(frozen=True)
class Predictor:
    """Lower bounds are found only where a `region` is given."""

    fit: Fit
    probability: float
    region: Region | None

    def point(self, stress: float) -> CurvePoint:
        at, curve = np.array([stress]), self.fit.curve
        life = self._spread(
            curve.quantile(at, 0.5)[0], lambda c: c.quantile(at, self.probability)[0]
        )
        return CurvePoint(float(curve.mean(at)[0]), life)

    def fatigue_limit(self, life: float, near: float) -> Spread:
        median = self.fit.curve.fatigue_limit(life, 0.5, near)
        return self._spread(median, lambda c: c.fatigue_limit(life, self.probability, near))

    def programme(self, loading: Loading, residual_after: float) -> ProgrammeLife:
        curve = self.fit.curve
        life = self._spread(
            life_quantile(curve, loading, 0.5),
            lambda c: life_quantile(c, loading, self.probability),
            partial(severity, loading, self.probability),
        )
        miner = Spread(*(miner_quantile(curve, loading, p) for p in self._both))
        residual = self._residual(curve, loading, residual_after) if residual_after else None
        return ProgrammeLife(life, miner, residual)

    def static_strength(self) -> Spread | None:
        curve = self.fit.curve
        if not isinstance(curve, MarkovCurve):
            return None
        return Spread(*(curve.strength(curve.undamaged()[0], p) for p in self._both))

    def with_changed_items(self, strength_factor: float, scatter_factor: float) -> "Predictor":
        values = dict(self.fit.best.values)
        values["item_location"] += float(np.log(strength_factor))
        values["item_scale"] *= scatter_factor
        changed = Fit(self.fit.family, replace(self.fit.best, values=values))
        return Predictor(changed, self.probability, None)

    def with_weak_sites(self, stress: float, rate_factor: float) -> Spread:
        values, at = self.fit.best.values, np.array([stress])
        score = (np.log(at) - values["item_location"]) / values["item_scale"]
        rate: Floats = rate_factor * special.ndtr(score)
        return Spread(*(weak_site_quantile(self.fit.curve, at, rate, p)[0] for p in self._both))

    @property
    def _both(self) -> tuple[float, float]:
        return 0.5, self.probability

    def _spread(self, median: float, quantile: Prediction, guide: Severity | None = None) -> Spread:
        bound = self.region.lower_bound(quantile, guide) if self.region else None
        return Spread(median, quantile(self.fit.curve), bound)

    def _residual(self, curve: Curve, loading: Loading, cycles: float) -> Residual:
        if isinstance(curve, MarkovCurve):
            chain = ChainLife(curve, loading)
            failed = min(float(chain.cdf(np.array([cycles]))[0]), 1.0)
        else:
            failed = miner_share(curve, loading, cycles)
        if failed > 1 - 1e-6:  # there are no survivors to speak of
            return Residual(failed)
        ends = [life_quantile(curve, loading, failed + p * (1 - failed)) for p in self._both]
        residual = Residual(failed, Spread(*(max(end - cycles, 0.0) for end in ends)))
        if not isinstance(curve, MarkovCurve):
            return residual
        states = chain.survivors(cycles)
        if not loading.repeat and cycles >= loading.starts[-1]:
            last = loading.stress[-1:]
            life = Spread(*(curve.residual_life(states, last, p)[0] for p in self._both))
            residual = Residual(failed, life, float(curve.mean_residual_life(states, last)[0]))
        strength = Spread(*(curve.strength(states[0], p) for p in self._both))
        return replace(residual, strength=strength)


def matrix_share(region: Region, stress: float) -> Share:
    """The share of failures that are the matrix's alone. Lives show it only indirectly."""

    def share(curve: Curve) -> float:
        assert isinstance(curve, MarkovCurve)
        return float(curve.chain(np.array([stress])).matrix_share()[0])

    # The search is on a logarithm, and the added 1 stops it from chasing a share towards zero.
    low = region.lower_bound(lambda curve: 1 + share(curve)) - 1
    high = 2 - region.lower_bound(lambda curve: 2 - share(curve))
    return Share(low, share(region.fit.curve), min(high, 1.0))
