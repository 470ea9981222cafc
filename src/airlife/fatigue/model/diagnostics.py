"""Cross-validation, which parameters are not identified, and which tests are influential."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import special

from airlife.errors import NoEstimateError
from airlife.fatigue.model.curve import Curve
from airlife.fatigue.model.fitting import Fit, refit
from airlife.fatigue.model.specimens import Specimens, levels
from airlife.fatigue.model.surface import Surface
from airlife.stats.arrays import Floats, Integers

MOST_FOLDS = 6
# Half the 95% point of χ² with one degree of freedom.
_CUT_OFF = 1.92
# These trade off against the unit of stress or have no natural zero, so doubling means nothing.
_UNSCALED = ("intercept", "c", "gamma")
_SUSPECTS = 2
# A specimen that moves no life by this share is not worth a warning.
_LEAST_INFLUENCE = 0.05


def residual_scores(curve: Curve, tests: Specimens) -> Floats:
    """Each life as a normal score, which is standard normal if the model is right."""
    log_survival = curve.log_terms(tests.stress, tests.life, np.ones(len(tests.life), dtype=bool))
    return np.clip(-special.ndtri_exp(np.minimum(log_survival, 0)), -8, 8)


def folds(stress: Floats) -> Integers:
    """Each test's level, or its band of neighbouring levels where the levels are many."""
    level = levels(stress)
    count = level.max() + 1
    return level if count <= MOST_FOLDS + 2 else level * MOST_FOLDS // count


@dataclass(frozen=True)
class HeldOut:
    """The tests of each fold, as predicted by a fit to the others; NaN where there is no fit.

    `log_errors` is log₁₀(predicted median / life), and NaN for a runout.
    """

    log_terms: Floats
    log_errors: Floats


def leave_one_stress_out(fit: Fit, tests: Specimens) -> HeldOut:
    fold = folds(tests.stress)
    log_terms, log_errors = np.full((2, len(fold)), np.nan)
    for index in np.unique(fold):
        held = tests.only(fold == index)
        try:
            curve = refit(fit, tests.only(fold != index)).curve
        except NoEstimateError:
            continue
        stresses, place = np.unique(held.stress, return_inverse=True)
        with np.errstate(divide="ignore"):
            error = np.log10(curve.quantile(stresses, 0.5)[place] / held.life)
        log_errors[fold == index] = np.where(held.runout, np.nan, error)
        log_terms[fold == index] = curve.log_terms(held.stress, held.life, held.runout)
    return HeldOut(log_terms, log_errors)


def unidentified(fit: Fit, tests: Specimens) -> tuple[str, ...]:
    """The parameters that the tests cannot tell from half or from twice their value.

    For a location it is the median that is halved. The other continuous parameters are fitted
    anew each time. An estimate at the end of its range counts too.
    """
    family, best = fit.family, fit.best
    level = best.log_likelihood - _CUT_OFF
    loose = set(Surface(family, tests, best.values).at_limits())
    for other in (
        point for point in (*fit.rivals, *fit.local_maxima) if point.log_likelihood > level
    ):
        loose |= {n for n in family.estimated if _is_twofold(n, best.values[n], other.values[n])}
    for name in (name for name in family.continuous if name not in (*_UNSCALED, *loose)):
        for factor in (0.5, 2.0):
            point = best
            for part in (0.4, 1):  # in stages, so that each fit starts near its maximum
                value, change = best.values[name], factor**part
                moved = value + np.log(change) if name.endswith("location") else value * change
                held = {name: float(moved)}
                holding = replace(family, fixed=family.fixed | held)
                point = Surface(holding, tests, point.values | held).maximum(1e-2)
                if point.log_likelihood < level:
                    break
            else:
                loose.add(name)
                break
    return tuple(name for name in family.estimated if name in loose)


def _is_twofold(name: str, value: float, other: float) -> bool:
    if name.endswith("location"):
        return abs(value - other) >= np.log(2)
    return name not in _UNSCALED and not abs(value) / 2 < abs(other) < 2 * abs(value)


@dataclass(frozen=True)
class Influence:
    """What leaving out the test `index` does.

    `displacement` is twice the log-likelihood that all the tests lose under the fit without it
    (Cook 1986). `life_ratio` is the largest change that this makes to the predicted quantile.
    """

    index: int
    displacement: float
    life_ratio: float


def influential_tests(
    fit: Fit, tests: Specimens, stresses: Floats, probability: float
) -> tuple[Influence, ...]:
    """The tests whose displacement exceeds half the number of parameters (Cook's D over 0.5).

    Only the least likely tests, and those with the most leverage on the score, are refitted.
    """
    if not fit.family.estimated:
        return ()
    surface = Surface(fit.family, tests, fit.best.values)
    position, count = surface.position(fit.best.values), len(tests.life)
    leverage = np.sum(np.linalg.svd(surface.scores(position), full_matrices=False)[0] ** 2, axis=1)
    rankings = (-leverage[:count], surface.terms(position)[:count])
    suspects = np.unique([np.argsort(rank, kind="stable")[:_SUSPECTS] for rank in rankings])
    found = []
    for index in suspects:
        try:
            without = refit(fit, tests.only(np.arange(count) != index))
        except NoEstimateError:
            found.append(Influence(int(index), np.inf, np.inf))
            continue
        loss = fit.best.log_likelihood - fit.family.log_terms(without.best.values, tests).sum()
        if 2 * loss > len(fit.family.estimated) / 2:
            lives = np.array([f.curve.quantile(stresses, probability) for f in (fit, without)])
            lives = lives[:, (np.isfinite(lives) & (lives > 0)).all(axis=0)]
            ratio = max(lives[1] / lives[0], key=lambda r: abs(np.log(r)), default=np.inf)
            if abs(np.log(ratio)) > _LEAST_INFLUENCE:
                found.append(Influence(int(index), float(2 * loss), float(ratio)))
    return tuple(sorted(found, key=lambda influence: -influence.displacement))
