"""Life laws and service records in the words that engineers use."""

import numpy as np

from airlife.content.words import listed
from airlife.stats.censored import Fit, Sample
from airlife.stats.laws import Law, SmallestExtreme

LAW_NAMES = {
    "lognormal": "lognormal",
    "weibull": "Weibull",
    "largest_extreme": "largest extreme",
    "sinh": "sinh",
    "inverse_sinh": "inverse sinh",
    "symmetric_weibull": "symmetric Weibull",
}
LAW_FORMULAS = {
    "lognormal": "Φ(z)",
    "weibull": "1 − exp(−exp(z))",
    "largest_extreme": "exp(−exp(−z))",
    "sinh": "Φ(sinh(z) / flexure)",
    "inverse_sinh": "Φ(arcsinh(z) / flexure)",
    "symmetric_weibull": "Φ(Φ⁻¹(1 − 2^(−exp(z))) / flexure) for z < 0",
}
TURNBULL = {
    "Turnbull (1976)": (
        "Turnbull, B. W. (1976). The empirical distribution function with arbitrarily grouped, "
        "censored and truncated data. Journal of the Royal Statistical Society B 38(3), 290–295."
    ),
}
PLAIN_HEADINGS = {
    "b10_life": "B10 life",
    "median_life": "Median life",
    "scatter": "SD of ln(life)",
    "shape": "Shape β",
    "characteristic_life": "Characteristic life η",
}


def plain_terms(law: Law, fit: Fit) -> dict[str, float]:
    """The values under `PLAIN_HEADINGS`; the last two are a Weibull law's alone."""
    with np.errstate(over="ignore"):
        b10, median = np.exp(fit.location + fit.scale * law.quantile(np.array([0.1, 0.5])))
        terms = {"b10_life": b10, "median_life": median, "scatter": fit.scale * law.sd}
        if isinstance(law, SmallestExtreme):
            terms |= {"shape": 1 / fit.scale, "characteristic_life": np.exp(fit.location)}
    return terms


def records_in_words(sample: Sample) -> str:
    unseen = np.isinf(sample.reached)
    counts = {
        "cracked between two inspections": (sample.reached < sample.values) & ~unseen,
        "cracked before the first inspection": unseen,
        "came under watch late": np.isfinite(sample.watched_from),
    }
    parts = [f"{sample.count @ rows:,.0f} {what}" for what, rows in counts.items() if rows.any()]
    return f"Of all the parts, {listed(parts)}." if parts else ""
