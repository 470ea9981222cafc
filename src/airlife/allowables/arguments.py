"""The checks of the library's arguments."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import optimize, special

from airlife.allowables.model.condition import Rules
from airlife.allowables.settings import Settings, conflict
from airlife.core.arguments import positive, require
from airlife.errors import InputError, suggest
from airlife.stats.handbook.flow import DISTRIBUTIONS
from airlife.stats.handbook.populations import NormalPopulation, Population, WeibullPopulation


def population_of(distribution: str, cv: float, batch_share: float) -> Population:
    _one_of(distribution, ("normal", "weibull"), "distribution")
    if not (1e-4 <= cv <= 0.3 and 0 <= batch_share <= 1):
        raise InputError(
            "cv must be from 0.0001 to 0.3, and batch_share from 0 to 1; give fractions"
        )
    if distribution == "normal":
        return NormalPopulation(1.0, cv, batch_share)
    if batch_share:
        raise InputError("batch_share is for the normal distribution; remove it")

    def excess(scale: float) -> float:
        return special.gammaln(1 + 2 * scale) - 2 * special.gammaln(1 + scale) - np.log1p(cv**2)

    return WeibullPopulation(1.0, 1 / optimize.brentq(excess, 1e-5, 1))


def checked_rules(
    pooling: str, modified_cv: bool, accept: Iterable[str], distributions: Iterable[str]
) -> Rules:
    _one_of(pooling, ("auto", "sd", "cv", "none"), "pooling")
    gates = _several_of(accept, Settings.GATES, "gate")
    if not (laws := _several_of(distributions, DISTRIBUTIONS, "distribution")):
        raise InputError("distributions is empty; name at least one")
    if problem := conflict(laws, pooling, gates):
        raise InputError(problem)
    return Rules(pooling, modified_cv, gates, laws)


def _several_of(given: Iterable[str], choices: Sequence[str], what: str) -> tuple[str, ...]:
    names = (given,) if isinstance(given, str) else tuple(given)
    for name in names:
        _one_of(name, choices, what)
    return names


def _one_of(given: str, choices: Sequence[str], what: str) -> None:
    if given not in choices:
        raise InputError(f"unknown {what} '{given}'; {suggest(str(given), choices)}")


def checked_level(level: float) -> float:
    if not 1e-5 <= level <= 0.5:
        raise InputError(f"level is {level:g}; give a fraction from 0.00001 to 0.5")
    return float(level)


def counts(name: str, given: ArrayLike) -> NDArray[np.int64]:
    values = positive(name, given)
    require(name, values, values % 1 == 0, "a whole number")
    return values.astype(np.int64)


def labels_of(name: str, given: ArrayLike | None, size: int) -> NDArray[Any]:
    if given is None:
        return np.full(size, "", dtype=object)
    cells = np.asarray(given, dtype=object)
    if cells.shape != (size,):
        raise InputError(f"there are {cells.size} {name} for {size} strengths; give one each")
    for index, cell in enumerate(cells):
        if not isinstance(cell, str) and str(cell) in ("None", "nan", "<NA>", "NaT"):
            raise InputError(f"{name}[{index}] is missing; give each strength a label")
    return np.array([str(cell) for cell in cells], dtype=object)
