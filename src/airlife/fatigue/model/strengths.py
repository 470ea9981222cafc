"""The law of static strengths, and its tolerance bounds."""

import numpy as np
from scipy import special

from airlife.errors import NoEstimateError
from airlife.fatigue.model.specimens import Strengths
from airlife.stats import censored
from airlife.stats.laws import LAWS
from airlife.stats.selection import REJECTING_AIC


def strength_fit(tests: Strengths, law: str = "lognormal") -> censored.Fit:
    """The maximum-likelihood fit to static strengths."""
    sample = censored.Sample(np.log(tests.strength), tests.runout, np.ones(len(tests.strength)))
    try:
        return censored.fit(LAWS[law], sample)
    except NoEstimateError as error:
        raise NoEstimateError(f"the static strengths: {error}; add tests or remove them") from None


def tolerance_factor(count: int, probability: float, confidence: float) -> float:
    """The k of a normal quantile's lower bound, mean − k·s, where s has the divisor count − 1."""
    shift = -special.ndtri(probability) * np.sqrt(count)
    return float(special.nctdtrit(count - 1, shift, confidence) / np.sqrt(count))


def strength_bound(tests: Strengths, probability: float, confidence: float) -> float:
    """The lower bound on a quantile: the lognormal one, or the Weibull one if tried and lower.

    The first is exact if there are no runouts. The Weibull law is left out if the tests reject it.
    """
    fit, count = strength_fit(tests), int((~tests.runout).sum())
    deviation = fit.scale * np.sqrt(count / (count - 1))
    bound = fit.location - tolerance_factor(count, probability, confidence) * deviation
    if tests.tries_weibull:
        rival = strength_fit(tests, "weibull")
        if 2 * (fit.log_likelihood - rival.log_likelihood) <= REJECTING_AIC:
            bound = min(bound, _weibull_bound(tests, rival, probability, confidence))
    return float(np.exp(bound))


def _weibull_bound(
    tests: Strengths, fit: censored.Fit, probability: float, confidence: float
) -> float:
    """In ln(strength), by the noncentral t, after Bain and Engelhardt.

    At the `centre` the error of the fit is independent of that of the scale.
    """
    z, count = (np.log(tests.strength) - fit.location) / fit.scale, int((~tests.runout).sum())
    centre = np.exp(z) @ z / count
    freedom = (count - 1) * (1 + np.exp(z) @ (z - centre) ** 2 / count) / 2
    shift = (centre - LAWS["weibull"].quantile(np.asarray(probability))) * np.sqrt(count)
    factor = special.nctdtrit(freedom, shift, confidence) / np.sqrt(count - 1)
    return float(fit.location + fit.scale * (centre - factor))
