"""Fatigue curves for notebooks. Stresses and lives are in the units of the tests."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from airlife.core.arguments import positive
from airlife.core.units import standard_unit
from airlife.errors import InputError, suggest
from airlife.fatigue import daniels
from airlife.fatigue.bounds import Region
from airlife.fatigue.family import Family
from airlife.fatigue.fitting import Fit, fit
from airlife.fatigue.inputs import kgf_factor
from airlife.fatigue.markov.curve import MarkovCurve
from airlife.fatigue.markov.transitions import Material
from airlife.fatigue.parameters import HELD, PARAMETERS, check_fixed
from airlife.fatigue.programme import ChainLife, Loading, life_quantile, miner_quantile
from airlife.fatigue.specimens import Specimens, Strengths
from airlife.stats.arrays import Floats

Blocks = Sequence[tuple[float, float]]


@dataclass(frozen=True)
class FatigueCurve:
    """A fitted model, made by `fit_fatigue_curve`. A probability is that of one specimen."""

    model: str
    parameters: Mapping[str, float]
    log_likelihood: float
    aic: float
    _fit: Fit = field(repr=False)
    _tests: Specimens = field(repr=False)

    def life(
        self, stress: float, probability: float = 0.5, confidence: float | None = None
    ) -> float:
        """The life by which this share has failed; with a `confidence`, its lower bound."""
        at, probability = np.array([_number(stress, "stress")]), _share(probability, "probability")
        if confidence is None:
            return float(self._fit.curve.quantile(at, probability)[0])
        if _share(confidence, "confidence") <= 0.5:
            raise InputError("confidence must be above 0.5")
        region = Region(self._fit, self._tests, probability, confidence)
        return float(region.lower_bound(lambda curve: curve.quantile(at, probability)[0]))

    def mean_life(self, stress: float) -> float:
        """Infinite for the random fatigue limit, under which some specimens never fail."""
        return float(self._fit.curve.mean(np.array([_number(stress, "stress")]))[0])

    def fatigue_limit(self, life: float, probability: float = 0.5) -> float:
        """The stress at which this share fails within `life`."""
        near = float(np.median(self._tests.stress))
        asked = _number(life, "life"), _share(probability, "probability")
        return self._fit.curve.fatigue_limit(*asked, near)

    def programme_life(
        self, blocks: Blocks, probability: float = 0.5, *, repeat: bool = False, miner: bool = False
    ) -> float:
        """The life under blocks of (stress, cycles); unless they repeat, the last has no end.

        A Markov model uses its chain, unless `miner` is set; the others use Palmgren-Miner.
        """
        rule = miner_quantile if miner else life_quantile
        return rule(self._fit.curve, _loading(blocks, repeat), _share(probability, "probability"))

    def residual_strength(self, blocks: Blocks, probability: float = 0.5) -> float:
        """The static strength of the specimens that outlast blocks of (stress, cycles).

        It needs a Markov model that was fitted with `static_strengths`.
        """
        curve, loading = self._fit.curve, _loading(blocks, repeat=False)
        if not (isinstance(curve, MarkovCurve) and len(self._tests.static.strength)):
            raise InputError("residual strength needs osmm, bmm or plastic, with static_strengths")
        states = ChainLife(curve, loading).survivors(loading.length)[0]
        return curve.strength(states, _share(probability, "probability"))


def fit_fatigue_curve(
    stress: ArrayLike,
    life: ArrayLike,
    runout: ArrayLike | None = None,
    model: str = "bmm",
    *,
    fixed: Mapping[str, float] | None = None,
    free: Sequence[str] | None = None,
    material: Mapping[str, float] | None = None,
    static_strengths: ArrayLike | None = None,
    stress_unit: str = "",
) -> FatigueCurve:
    """Fit one model to lives at constant amplitude, by maximum likelihood with runouts.

    `model` is osmm, bmm, plastic, basquin, rfl or local_zone. `fixed`, `free`, `material` and
    `static_strengths` mean what they do in a study, with the moduli in the unit of `stress`.
    Only local_zone depends on `stress_unit`; without one it takes the stresses as they stand.
    """
    if model not in PARAMETERS:
        raise InputError(f"unknown model '{model}'; {suggest(str(model), PARAMETERS)}")
    check_fixed(model, fixed or {})
    stresses, lives = _column("stress", stress), _column("life", life)
    runouts = np.zeros(len(lives)) if runout is None else np.atleast_1d(runout)
    if not (stresses.shape == lives.shape == runouts.shape and np.isin(runouts, (0, 1)).all()):
        raise InputError("stress, life and runout must be equally long, and each runout 0 or 1")
    static = Strengths()
    if static_strengths is not None:
        strengths = _column("static_strengths", static_strengths)
        static = Strengths(strengths, np.zeros(len(strengths), dtype=bool))
    if free is None:
        free = () if static_strengths is None else ("cycles_per_step",)
    if not set(free) <= HELD.keys():
        raise InputError(f"free may list only {' and '.join(HELD)}")
    family = Family(
        model,
        dict(fixed or {}),
        tuple(free),
        _material(material or {}) if model == "plastic" else None,
        stress_factor=kgf_factor(standard_unit(stress_unit)),
    )
    if static_strengths is not None and not family.is_chain:
        raise InputError(f"{model} has no use for static_strengths; leave them out")
    tests = Specimens(stresses, lives, runouts.astype(bool), static)
    found = fit(family, tests)
    height = found.best.log_likelihood
    aic = 2 * (len(family.estimated) - height)
    return FatigueCurve(model, dict(found.best.values), height, aic, found, tests)


def daniels_fatigue_limit(item_median: float, item_scale: float) -> float:
    """The largest stress under which Daniels' sequence converges (Paramonova 2005, chapter 3).

    Item strength is lognormal, and `item_scale` is the standard deviation of its logarithm.
    """
    return daniels.sequence_limit(*_items(item_median, item_scale))


def daniels_sequence(
    stress: float, item_median: float, item_scale: float, steps: int = 1000
) -> Floats:
    """The local stresses sᵢ₊₁ = stress / (1 − F(sᵢ)), from s₀ = stress.

    The sequence stops when no item is left, so if it has at most `steps` terms, that is the life.
    """
    count = int(_number(steps, "steps"))
    return daniels.local_stresses(
        _number(stress, "stress"), *_items(item_median, item_scale), count
    )


def _items(median: float, scale: float) -> tuple[float, float]:
    return float(np.log(_number(median, "item_median"))), _number(scale, "item_scale")


def _material(given: Mapping[str, float]) -> Material:
    names = list(Material.__dataclass_fields__)
    if set(given) != set(names):
        raise InputError(f"plastic needs a material with the keys {', '.join(names)}")
    _share(given["fibre_fraction"], "fibre_fraction")
    return Material(*(_number(given[name], name) for name in names))


def _loading(blocks: Blocks, repeat: bool) -> Loading:
    if not len(blocks) or any(np.shape(block) != (2,) for block in blocks):
        raise InputError("blocks must be pairs of stress and cycles")
    stress, cycles = zip(*blocks, strict=True)
    return Loading(_column("a block's stress", stress), _column("a block's cycles", cycles), repeat)


def _column(what: str, given: ArrayLike) -> Floats:
    return positive(what, np.atleast_1d(positive(what, given)), flat=True)


def _number(given: float, what: str) -> float:
    if np.ndim(given):
        raise InputError(f"{what} must be a single number")
    return float(_column(what, given)[0])


def _share(given: float, what: str) -> float:
    if _number(given, what) >= 1:
        raise InputError(f"{what} must be between 0 and 1")
    return float(given)
