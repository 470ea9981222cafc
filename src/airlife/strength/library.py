"""The functions for notebooks. They take lists, arrays or Series, in any consistent units."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Literal, NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import model_validator

from airlife.content.blocks import Figure, Table
from airlife.content.notebook import Displayed
from airlife.content.numbers import number
from airlife.core import settings
from airlife.core.arguments import positive
from airlife.core.validation import validate
from airlife.errors import InputError, NoEstimateError
from airlife.stats.arrays import Flags, Floats
from airlife.stats.basis.laws import sample_allowables
from airlife.stats.handbook.bounds import BELOW, CONFIDENCE
from airlife.strength.model.fit import Fit
from airlife.strength.model.likelihood import fit_by_likelihood
from airlife.strength.model.profile import Profile, mark_unidentified, profile, quantile_bounds
from airlife.strength.model.recipe import check_fixed
from airlife.strength.model.regression import ExpectedOrder, best_structure
from airlife.strength.model.series import count_links, models_named
from airlife.strength.model.specimens import Specimens, arrange
from airlife.strength.settings import Distribution, ModelName


class BasisValues(NamedTuple):
    """With 95% confidence, 99% of strengths exceed `a` and 90% exceed `b`."""

    a: float
    b: float


@dataclass(frozen=True, repr=False)
class SizeEffect(Displayed):
    """A series model fitted to strengths at several gauge lengths. Made by `fit_size_effect`.

    Intervals and allowables always come from the likelihood, however the model was fitted.
    """

    link_length: float
    _fit: Fit
    _specimens: Specimens

    def __repr__(self) -> str:
        values = ", ".join(f"{name}={value:.5g}" for name, value in self.parameters.items())
        return f"<SizeEffect {self._fit.model.name}: {values}>"

    @property
    def structure(self) -> str:
        """The name of the model that was fitted; for "minmaxdm", that of the structure chosen."""
        return self._fit.model.name

    @property
    def parameters(self) -> dict[str, float]:
        """The `location` and `scale` of ln(strength) for one link, and the structural ones."""
        return {"location": self._fit.location, "scale": self._fit.scale, **self._fit.structural}

    @property
    def remarks(self) -> dict[str, str]:
        """Each structural parameter that is on a bound, or that the data do not identify."""
        return mark_unidentified(self._fit, self._profile).remarks

    @property
    def log_likelihood(self) -> float:
        """By the density of ln(strength), so it is the same in any unit."""
        return float(self._fit.log_likelihoods(self._specimens).sum())

    def failure_probability(self, stress: ArrayLike, length: ArrayLike) -> Floats:
        """The chance that a specimen of this length breaks at or below this stress."""
        values = np.log(positive("stress", stress))
        return -np.expm1(self._fit.log_survival(values, self._links(length)))[()]

    def quantile(self, probability: ArrayLike, length: ArrayLike) -> Floats:
        """The stress at which this share of the specimens of this length have broken."""
        share = _probability(probability, "probability")
        return np.exp(self._fit.quantile(share, self._links(length)))[()]

    def interval(
        self, probability: ArrayLike, length: ArrayLike, confidence: float = 0.9
    ) -> tuple[Floats, Floats]:
        """Two-sided confidence limits of `quantile`."""
        one_sided = (1 + float(_probability(confidence, "confidence"))) / 2
        surface = profile(self._fit.model, self._specimens, one_sided)
        about = (surface, _probability(probability, "probability"), self._links(length))
        low, high = (np.exp(quantile_bounds(*about, upper))[()] for upper in (False, True))
        return low, high

    def basis_values(self, length: float) -> BasisValues:
        """The allowables at any length, if this model is the true one."""
        links = float(self._links(length))
        return BasisValues(*np.exp(quantile_bounds(self._profile, BELOW, links)).tolist())

    def _table(self) -> Table:
        rows = [
            (name, number(value, 5), self.remarks.get(name, ""))
            for name, value in self.parameters.items()
        ]
        caption = f"Series model {self._fit.model.name}, with links of {self.link_length:g}"
        return Table(caption, ("Parameter", "Value", "Remark"), rows)

    def _figure(self) -> Figure:
        from airlife.strength.report.plots import fit_plot

        return fit_plot(self._fit, self._specimens, self.link_length)

    @cached_property
    def _profile(self) -> Profile:
        return profile(self._fit.model, self._specimens, CONFIDENCE)

    def _links(self, length: ArrayLike) -> Floats:
        links = count_links(positive("length", length), self.link_length)
        tested = self._specimens.links[~self._specimens.runout]
        if self._specimens.failed_lengths < 2 and not np.allclose(links, tested[0]):
            raise NoEstimateError(
                "the size effect cannot be estimated from one gauge length; test a second one"
            )
        return links


def fit_size_effect(
    strengths: ArrayLike,
    lengths: ArrayLike,
    model: str = "pw",
    *,
    runout: ArrayLike | None = None,
    method: str = "likelihood",
    link_length: float | None = None,
    fixed: Mapping[str, float] | None = None,
    held: Mapping[str, float] | None = None,
) -> SizeEffect:
    """Fit one series model of Paramonov, Kuznetsov and Kleinhofs (2011), chapter 3.

    Verified against their Table 3.3 and its likelihood fit, on the fibres of Bader and Priest.

    Parameters
    ----------
    strengths : array_like
        The stress at which each specimen broke, or at which its test was stopped.
    lengths : array_like
        Each specimen's gauge length, in the order of `strengths`, or one length for all.
    model : str
        Named as in a study, such as "zcpd" or "b3f_lognormal". "minmaxdm" takes the structure
        whose regression fits best, and the result's bounds are those of that structure alone.
    runout : array_like of bool, optional
        True for each specimen that did not break.
    method : {"likelihood", "regression"}
        Maximum likelihood, or regression on expected order statistics.
    link_length : float, optional
        The length of one link; by default that of the shortest specimen.
    fixed : mapping of str to float, optional
        Structural parameters that are given, not fitted.
    held : mapping of str to float, optional
        Another spelling of `fixed`.

    Returns
    -------
    SizeEffect
        The fit, with its quantiles, confidence intervals and allowables at any length.

    Raises
    ------
    InputError
        If a strength or length is not positive, the arguments differ in size, or a model or
        parameter is unknown.
    NoEstimateError
        If the failures show no scatter, or the model cannot be fitted to them.

    Examples
    --------
    >>> short = [4210, 3890, 4655, 3320, 4480, 4020, 4790, 3710]
    >>> long = [2950, 3310, 2480, 3120, 2760, 3420, 2890, 3050]
    >>> fit = fit_size_effect(short + long, [1] * 8 + [10] * 8, "pw")
    >>> round(fit.quantile(0.5, length=50)), int(fit.basis_values(length=50).b)
    (2385, 1681)
    """
    if fixed is not None and held is not None:
        raise InputError("'held' is another spelling of 'fixed'; remove 'held'")
    keys = {"model": model, "method": method, "link_length": link_length}
    asked = validate(_Fitting, keys | {"fixed": dict(fixed or held or {})}, "fit_size_effect")
    values, unbroken = _sample(strengths, runout)
    gauge = positive("lengths", lengths)
    if gauge.shape not in ((), values.shape):
        raise InputError(
            f"there are {gauge.size} lengths for {values.size} strengths; give one each"
        )
    link = asked.link_length or float(gauge.min())
    specimens = arrange(np.log(values), count_links(gauge, link), unbroken)
    structures = models_named(asked.model, asked.fixed, float(specimens.links.max()))
    chosen = structures[0]
    if method == "regression" or len(structures) > 1:
        _, fit = best_structure([ExpectedOrder(each) for each in structures], specimens)
        if method == "regression":
            return SizeEffect(link, fit, specimens)
        chosen = fit.model
    return SizeEffect(link, fit_by_likelihood(chosen, specimens), specimens)


def basis_values(
    strengths: ArrayLike, distribution: str = "weibull", *, runout: ArrayLike | None = None
) -> BasisValues:
    """The A- and B-basis values of one sample: lower tolerance bounds on its strength.

    They are exact if no specimen is a runout. Verified against the STAT-17 check sample, as quoted
    in the validation report of cmstatr.

    Parameters
    ----------
    strengths : array_like
        The stress at which each specimen broke, or at which its test was stopped.
    distribution : {"weibull", "normal", "lognormal"}
        The distribution of strength.
    runout : array_like of bool, optional
        True for each specimen that did not break, in the order of `strengths`.

    Returns
    -------
    BasisValues
        `a` and `b`, in the unit of the strengths. A normal value below zero is given as zero.

    Raises
    ------
    InputError
        If a strength is not positive, `runout` does not match, or the distribution is unknown.
    NoEstimateError
        With under two different failure strengths.

    Examples
    --------
    >>> a, b = basis_values([2950, 3310, 2480, 3120, 2760, 3420, 2890, 3050], "weibull")
    >>> int(a), int(b)
    (1459, 2118)
    """
    validate(_Sample, {"distribution": distribution}, "basis_values")
    return BasisValues(
        *sample_allowables(distribution, *_sample(strengths, runout)).values.tolist()
    )


class _Sample(settings.Model):
    distribution: Distribution


class _Fitting(settings.Model):
    model: ModelName
    method: Literal["likelihood", "regression"]
    link_length: settings.Positive | None
    fixed: dict[str, settings.Number]

    @model_validator(mode="after")
    def _fix_own_parameters(self) -> Self:
        check_fixed(self.model, self.fixed)
        return self


def _probability(given: ArrayLike, what: str) -> Floats:
    values = positive(what, given)
    if np.any((values < 1e-30) | (values >= 1)):
        raise InputError(f"{what} must lie between 1e-30 and 1; give a fraction, not a percentage")
    return values


def _sample(strengths: ArrayLike, runout: ArrayLike | None) -> tuple[Floats, Flags]:
    values = positive("strengths", strengths)
    if values.ndim != 1:
        raise InputError("strengths must be a flat list, with one value for each specimen")
    flags = np.zeros(len(values)) if runout is None else np.asarray(runout)
    # A nullable column's missing value is neither true nor false, and refuses to be compared.
    known = all(isinstance(flag, int | float | np.generic) for flag in flags.ravel().tolist())
    if flags.shape != values.shape or not known or not np.isin(flags, (0, 1)).all():
        raise InputError("runout must be true or false for each strength")
    return values, flags.astype(bool)
