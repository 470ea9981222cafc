"""Flaws are fitted to the findings of 100 holes, in worlds where they are not lognormal.

The stated risk is that of one hole over its life. The true risk is a sum over the world's own
flaws and rates, which shares no code with the solver.
"""

import math
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
from scipy import special

from airlife.core.dataset import Dataset
from airlife.core.study import Study
from airlife.stats.arrays import Floats
from airlife.structural_risk.inputs import read_problem
from airlife.structural_risk.model.service import Solver
from airlife.structural_risk.report.input_warnings import input_warnings
from airlife.structural_risk.settings import Settings
from benchmarks.worlds import Trial, World
from tests.structural_risk.findings import HOLES, LOG_SD, LOOKS, RATE, SIZE

_SITES, _LIFE, _CRITICAL, _RATE_SD = 100, 12000, 100.0, 0.1
_KEYS = HOLES | {
    "kind": "structural_risk",
    "service_life": _LIFE,
    "flaws": {"data": "found", "distribution": "lognormal"},
}
_SCORES = np.linspace(-6, 7, 521)
_WEIGHTS = special.softmax(-(_SCORES**2) / 2)

# ln(flaw) or ln(rate factor) at each normal score.
Law = Callable[[Floats], Floats]


def _lognormal(sd: float) -> Law:
    return lambda score: sd * score


def _weibull(sd: float) -> Law:
    return lambda score: sd * 6**0.5 / math.pi * np.log(-special.log_ndtr(-score) / math.log(2))


def _weibull_lives(score: Floats) -> Floats:
    return -_weibull(_RATE_SD)(-score)


def _missed(log_size: Floats) -> Floats:
    return 1 - 0.9 * special.ndtr((log_size - math.log(2)) / 0.4)


def _true_risk(flaws: Law, rates: Law, shift: float) -> float:
    start, rate = math.log(SIZE) + shift + flaws(_SCORES)[:, None], RATE * np.exp(rates(_SCORES))
    failing = 1.0 * (start + rate * _LIFE > math.log(_CRITICAL))
    for look in LOOKS:
        size = start + rate * look
        failing *= np.where(size < math.log(_CRITICAL), _missed(size), 1.0)
    return float(_WEIGHTS @ failing @ _WEIGHTS)


def _findings(rng: np.random.Generator, starts: Floats, rates: Floats) -> Dataset:
    rows = []
    for site, (start, rate) in enumerate(zip(starts, rates, strict=True)):
        for look in LOOKS:
            size = min(start + rate * look, math.log(_CRITICAL))
            found = rng.random() > _missed(size)
            rows.append((str(site), float(look), math.exp(size) * found, 1, False, len(rows)))
            if found:
                break
    names = ("site", "time", "crack_length", "count", "teardown", "row")
    columns = dict(zip(names, map(np.array, zip(*rows, strict=True)), strict=True))
    columns["file"] = np.full(len(rows), "simulated")
    return Dataset("found", "findings", columns, {"time": "flights", "crack_length": "mm"})


def _trial(
    rng: np.random.Generator,
    _: Path,
    flaws: Law = _lognormal(LOG_SD),  # noqa: B008
    rates: Law = _lognormal(_RATE_SD),  # noqa: B008
    batch_sd: float = 0.0,
    rogue_share: float = 0.0,
) -> Trial:
    """The holes inspected are of one batch, and those at risk of another. Rogues are 5× larger."""
    shifts = batch_sd * rng.standard_normal() + math.log(5) * (rng.random(_SITES) < rogue_share)
    starts = math.log(SIZE) + shifts + flaws(rng.standard_normal(_SITES))
    data = _findings(rng, starts, RATE * np.exp(rates(rng.standard_normal(_SITES))))
    study = Study("world", Settings(**_KEYS), {"found": data}, 0)
    problem = read_problem(study)
    stated = Solver(problem.structure).service(1, LOOKS).at(_LIFE).fleet_failed
    shift = batch_sd * rng.standard_normal()
    true = (1 - rogue_share) * _true_risk(flaws, rates, shift)
    true += rogue_share and rogue_share * _true_risk(flaws, rates, shift + math.log(5))
    asked = (each.name for each in input_warnings(study, problem) if each.level == "question")
    return Trial(stated, true, frozenset(asked))


_world = partial(World, studies=100, guards=frozenset({"unexplained_crack"}))
WORLDS = (
    _world("Lognormal flaws, as assumed", _trial, studies=200),
    _world("Weibull flaws", partial(_trial, flaws=_weibull(LOG_SD))),
    _world("Weibull growth lives", partial(_trial, rates=_weibull_lives)),
    _world("Batches differ by 0.3 in ln(flaw)", partial(_trial, batch_sd=0.3)),
    _world("5% of flaws five times as large", partial(_trial, rogue_share=0.05)),
)
