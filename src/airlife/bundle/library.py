"""Bundles for notebooks."""

from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from airlife.bundle import scores
from airlife.bundle.comparison import adequacy
from airlife.bundle.distribution import Distribution
from airlife.bundle.evidence import Evidence
from airlife.bundle.fibre import Fibre
from airlife.bundle.fitting import Problem, value_of
from airlife.bundle.inputs import specimens_by_length, summaries_by_length, with_evidence
from airlife.bundle.links.choice import Effort
from airlife.bundle.model import Bundle
from airlife.bundle.question import Question, pose
from airlife.bundle.settings import Settings
from airlife.core.arguments import positive
from airlife.core.validation import validate
from airlife.errors import InputError
from airlife.stats.arrays import Floats

FibreLaw = Literal["weibull", "lognormal"]
_OF_FIBRE = ("modulus_scatter", "correlation")


@dataclass(frozen=True)
class BundleStrength:
    """The distribution of a bundle's strength, in the unit of the fibre's."""

    mean: float
    sd: float
    _distribution: Distribution = field(repr=False, compare=False)

    def failure_probability(self, stress: ArrayLike) -> Floats:
        """The chance that the bundle breaks at or below each stress."""
        log_stress = np.log(positive("stress", stress))
        return scores.cdf(self._distribution.score(log_stress))[()]

    def quantile(self, probability: float) -> float:
        """The stress below which this share of bundles break."""
        if not 1e-100 <= probability <= 1 - 1e-10:
            raise InputError(f"probability is {probability}; give a number between 0 and 1")
        return float(np.exp(self._distribution.log_quantile(probability)))


@dataclass(frozen=True)
class BundleFit:
    """`adequacy_p_value` is small if the tests contradict the model."""

    parameters: dict[str, float]
    log_likelihood: float
    adequacy_p_value: float
    _bundle: Bundle = field(repr=False)

    def strength(self, length: float) -> BundleStrength:
        """The fitted distribution at any length."""
        return _strength(self._bundle, float(positive("length", length)))


def bundle_strength(
    fibres: int,
    *,
    location: float,
    scale: float,
    distribution: FibreLaw = "weibull",
    gauge_length: float = 1.0,
    length: float | None = None,
    **model: Any,
) -> BundleStrength:
    """The strength of a bundle of `fibres`, `length` long (by default the gauge length).

    `location` and `scale` are those of a fibre's ln(strength) at `gauge_length`. `model` takes the
    keys of a model in a `bundle` study, such as `link`, `defect_chance` and `chain`, and the
    fibre's `modulus_scatter` and `correlation`. With none, this is Daniels' bundle.
    """
    fibre = Fibre(distribution, location, scale, gauge_length)
    bundle = _problem("bundle_strength", fibres, fibre, model, []).start
    return _strength(bundle, float(positive("length", gauge_length if length is None else length)))


def fit_bundle(
    fibres: int,
    *,
    location: float,
    scale: float,
    distribution: FibreLaw = "weibull",
    gauge_length: float = 1.0,
    lengths: ArrayLike | None = None,
    strengths: ArrayLike | None = None,
    runout: ArrayLike = False,
    means: ArrayLike | None = None,
    sds: ArrayLike | None = None,
    counts: ArrayLike | None = None,
    **model: Any,
) -> BundleFit:
    """Fit the keys of `model` that are "fit" to tests of bundles, by maximum likelihood.

    Give `strengths`, with `runout` true for a bundle that did not break; or give `means`, `sds`
    and `counts`. `lengths` is one number, or one for each row, and by default the gauge length.
    The other arguments are those of `bundle_strength`.
    """
    at = positive("lengths", gauge_length if lengths is None else lengths)
    summary = {"counts": counts, "means": means, "sds": sds}
    if [column is None for column in summary.values()] != [strengths is not None] * 3:
        raise InputError("give either strengths, or means, sds and counts")
    if strengths is not None:
        if not np.isin(runout, (0, 1)).all():
            raise InputError("runout should be true or false for each strength")
        at, values, unbroken = _rows(at, positive("strengths", strengths), np.asarray(runout))
        evidence = specimens_by_length(at, values, unbroken.astype(bool))
    else:
        columns = _rows(
            at,
            *(
                positive(name, np.nan if column is None else column)
                for name, column in summary.items()
            ),
        )
        if np.any((columns[1] < 2) | (columns[1] % 1 > 0)):
            raise InputError("counts should be whole numbers of 2 or more")
        evidence = summaries_by_length(*columns)
    fibre = Fibre(distribution, location, scale, gauge_length)
    problem = _problem("fit_bundle", fibres, fibre, model, evidence)
    bundle = problem.fit()
    return BundleFit(
        {name: value_of(bundle, name) for name in problem.free},
        problem.log_likelihood(problem.point_of(bundle)),
        adequacy(problem, bundle) or 0.0,
        bundle,
    )


def _problem(
    function: str, fibres: int, fibre: Fibre, model: dict[str, Any], evidence: list[Evidence]
) -> Problem:
    """Arguments are checked as a study's keys are."""
    if not evidence and "fit" in model.values():
        raise InputError(f"{function} fits nothing; give numbers, or call fit_bundle")
    of_fibre = {key: value for key, value in vars(fibre).items() if key != "length_exponent"}
    of_fibre |= {key: model.pop(key) for key in _OF_FIBRE if key in model}
    keys = {"kind": "bundle", "data": "tests", "fibres": fibres, "fibre": of_fibre}
    settings = validate(
        Settings, keys | {"models": {"model": {"link": "daniels"} | model}}, function
    )
    checked = Fibre(fibre.distribution, *settings.fibre.given(), settings.fibre.length or 1.0)
    question = Question(checked, checked.length)
    if evidence:
        question = with_evidence(question, evidence, None)
    return pose(question, settings, settings.models["model"])


def _strength(bundle: Bundle, length: float) -> BundleStrength:
    distribution = bundle.strength(length, Effort())
    mean, sd, _ = distribution.moments
    return BundleStrength(float(mean), float(sd), distribution)


def _rows(*columns: Floats) -> list[Floats]:
    sizes = {len(column) for column in columns if column.ndim}
    if len(sizes) > 1 or any(column.ndim > 1 for column in columns):
        raise InputError("the tests should be flat lists, all with the same number of rows")
    return list(np.broadcast_arrays(*map(np.atleast_1d, columns)))
