"""How reports name, cite and work through the methods of CMH-17."""

from collections.abc import Collection, Iterator

import numpy as np

from airlife.content.blocks import Equation
from airlife.content.numbers import MISSING, down, given, number
from airlife.content.words import listed
from airlife.stats.arrays import Floats
from airlife.stats.basis.choice import Choice, gain_without_weakest
from airlife.stats.basis.evidence import counted
from airlife.stats.handbook import bounds, flow, screens
from airlife.stats.handbook.coupons import Coupons
from airlife.stats.handbook.nonparametric import rank_rules

# The share by which an allowable must rise without one specimen, to be worth a caution.
_GREAT_GAIN = 0.2

HANDBOOK = "CMH-17-1G (2012)"
METHOD_NAMES = {
    "": MISSING,
    "normal": "normal",
    "lognormal": "lognormal",
    "weibull": "Weibull",
    "nonparametric": "nonparametric",
    "anova": "ANOVA",
    "batches": "ANOVA of batches",
    "pooled_sd": "pooled SD",
    "pooled_cv": "pooled CV",
}
TO_QUOTE = (
    "Quote the confidence of 95%. It is the chance that tests like these give an A-basis that 99% "
    "of strengths exceed, and likewise a B-basis that 90% exceed."
)
REFERENCES = {
    HANDBOOK: (
        "CMH-17-1G (2012). Composite materials handbook, volume 1, chapter 8: Statistical methods. "
        "SAE International. As quoted and implemented by the R package cmstatr 0.10.0."
    ),
}


def shortfall(answer: Floats, lower: bounds.Allowables) -> float:
    """The greater of the shares by which the `lower` A- and B-basis fall below the `answer`."""
    pairs = zip(lower.values, answer, strict=True)
    return max((float(1 - value / own) for value, own in pairs if value < own), default=0.0)


def lower_law_caution(law: str, share: float, where: str = "") -> str:
    """The text of the caution that a distribution gives up to this `share` less than the flow."""
    name = law.replace("weibull", "Weibull")
    return (
        f"The {name} distribution also fits, and gives up to {number(100 * share, 2)}% less"
        f"{where}. If it is true, the confidence is under 95%. To take its values, set "
        f"distributions: [{law}]."
    )


def unlisted_law_cautions(
    choice: Choice, coupons: Coupons, distributions: Collection[str], where: str
) -> Iterator[str]:
    """The text that names a law which would govern, had the `distributions` not left it out."""
    answer = choice.allowables.values
    unlisted = {
        name: flow.allowables_by(name, coupons)
        for name in counted(flow.diagnose(coupons).significance)
        if name not in distributions
    }
    if law := flow.lower_law(answer, unlisted):
        yield lower_law_caution(law, shortfall(answer, unlisted[law]), where)


def outlier_question(strengths: Floats, where: str) -> str:
    """The text of the question on these strengths, which no distribution explains."""
    return (
        f"The outlier screen flags {listed(map(given, strengths), 8)}{where}, which no "
        "distribution explains. It may show a second cause of failure. Nothing is removed; "
        "exclude a test only for a physical cause."
    )


def one_specimen_cautions(
    choice: Choice, method: str, coupons: Coupons, where: str
) -> Iterator[str]:
    """The texts that say how one specimen could move a choice whose A-basis is by this method."""
    answer, doubted = choice.allowables.values, choice.doubted
    if law := flow.lower_law(answer, doubted):
        share = number(100 * shortfall(answer, doubted[law]), 2)
        yield (
            f"The {METHOD_NAMES[law]} distribution gives up to {share}% less{where} and is only "
            "just rejected, so one specimen could change the allowables. Test more specimens."
        )
    if (gain := gain_without_weakest(method, coupons)) > _GREAT_GAIN:
        yield (
            f"Without the weakest specimen{where} an allowable would be up to "
            f"{number(100 * gain, 2)}% higher. Keep it unless it has a physical cause, and test "
            "more specimens."
        )


def worked_basis(method: str, coupons: Coupons, basis: int, value: float, where: str) -> Equation:
    """The A-basis (0) or B-basis (1) `value` of a sample; only `nonparametric` takes runouts."""
    letter, size = bounds.BASES[basis], coupons.size
    step, result = f"{letter}-basis{where}", down(value)
    if method == "nonparametric":
        rule, ordered = rank_rules(size, coupons.known_ranks)[basis], np.sort(coupons.strengths)
        assert rule
        if not rule.exponent:
            count = f"Binomial(n, {bounds.BELOW[basis]:g})"
            formula = f"x(r), the r-th smallest of n, where P({count} ≥ r) ≥ 0.95"
            return Equation(step, formula, f"n = {size}, r = {rule.rank}: {result}")
        least, upper, power = (number(x, 6) for x in (*ordered[[0, rule.rank - 1]], rule.exponent))
        worked = f"n = {size}, j = {rule.rank}: {upper} × ({least} / {upper})^{power} = {result}"
        return Equation(step, "x(j) × (x(1) / x(j))^z", worked)
    if method in ("anova", "batches"):
        factors, deviation = bounds.anova_terms(coupons.row, coupons.batch)
        terms = less_product(coupons.mean, factors[0, basis], deviation[0, 0])
        return Equation(
            step, "mean − T × S, where S² = (MSB + (n′ − 1) MSE) / n′", f"{terms} = {result}"
        )
    logarithms, factor = np.log(coupons.strengths), bounds.normal_factors(size)[basis]
    if method == "normal":
        terms = less_product(coupons.mean, factor, coupons.deviation)
        return Equation(
            step,
            "mean − k(n) × s",
            f"n = {size}: {terms} = {result}",
        )
    if method == "lognormal":
        terms = less_product(logarithms.mean(), factor, logarithms.std(ddof=1))
        return Equation(
            step, "exp(mean − k(n) × s), of ln x", f"n = {size}: exp({terms}) = {result}"
        )
    (location,), (scale,) = screens.weibull_fits(logarithms[None])
    multiple = (location - np.log(value)) / scale
    strength, t, shape = (number(x, 6) for x in (np.exp(location), multiple, 1 / scale))
    formula = "characteristic strength × exp(−t / shape), with t from Lawless's integral"
    return Equation(step, formula, f"{strength} × exp(−{t} / {shape}) = {result}")


def less_product(mean: float, factor: float, deviation: float) -> str:
    """The text "mean − factor × deviation", with their numbers."""
    return f"{number(mean, 6)} − {number(factor, 6)} × {number(deviation, 6)}"
