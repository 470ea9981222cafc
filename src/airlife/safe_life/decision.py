"""The third stage: the safe life, and whether a required life is shown or what would show it."""

from dataclasses import dataclass, field

import numpy as np

from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.safe_life.attempt import attempt
from airlife.safe_life.bounds.choice import Choice, calibrate_choice
from airlife.safe_life.bounds.conditional import conditional_risk
from airlife.safe_life.bounds.known_scatter import demonstrated_life, shortest_life_margin
from airlife.safe_life.candidates import requirement_of
from airlife.safe_life.comparison import Comparison
from airlife.safe_life.estimates import Estimates
from airlife.safe_life.nomination import (
    Nomination,
    exponential,
    fitted_bound,
    nominate,
    simulate_like,
)
from airlife.safe_life.problem import Distribution
from airlife.safe_life.settings import Settings
from airlife.stats.arrays import Floats
from airlife.stats.censored import Sample
from airlife.stats.estimate import Estimate
from airlife.stats.invariant_test import statistics_for
from airlife.stats.laws import LAWS

# The figure of risk spans at most this much of ln(life).
_WIDEST_CURVE = 25.0


@dataclass(frozen=True)
class Demand:
    """A test of `articles`: their `time` without a failure, and the factor on the shortest life.

    `hardest_location` is the location, above ln(time), at which a pass misleads most often.
    """

    articles: int
    time: float
    hardest_location: float
    shortest_life_factor: Estimate


@dataclass(frozen=True)
class Decision:
    """`log_safe_life` is None in a study that only plans a test. `unbounded` gives reasons.

    `curves` holds each distribution's predictive risk at the ln(lives) of `curve_lives`.
    """

    governing: str
    demands: dict[str, Demand]
    log_safe_life: Estimate | None = None
    nominations: dict[str, Nomination] = field(default_factory=dict)
    unbounded: dict[str, str] = field(default_factory=dict)
    choice: Choice | None = None
    log_shown_life: Estimate | None = None
    accepted: bool | None = None
    curve_lives: Floats | None = None
    curves: dict[str, Floats] = field(default_factory=dict)

    def longest_test(self, among: tuple[str, ...]) -> str | None:
        """The distribution that asks for the longest test."""
        names = [name for name in among if name in self.demands]
        return max(names, key=lambda name: self.demands[name].time, default=None)

    def most_economical(self, among: tuple[str, ...]) -> str | None:
        """The distribution with the shortest fiducial economic life."""
        lives = {
            name: each.economic["fiducial"].life.value
            for name, each in self.nominations.items()
            if name in among and "fiducial" in each.economic
        }
        return min(lives, key=lives.__getitem__, default=None)


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, sample = study.settings, estimates.sample
    articles = settings.test_articles or (sample.size if sample else 1)
    demands = {
        name: _demand(candidate.distribution, articles, settings)
        for name, candidate in estimates.candidates.items()
        if settings.known_scatter and settings.required_life
    }
    if sample is None:
        return Decision(max(comparison.retained, key=lambda name: demands[name].time), demands)

    nominations = {}
    unbounded: dict[str, str] = {}
    for name, candidate in estimates.candidates.items():
        with attempt(name, unbounded):
            nominations[name] = nominate(candidate, sample, settings, study.rng(f"tests {name}"))
            if settings.bound_used in nominations[name].missing:
                raise NoEstimateError(nominations[name].missing[settings.bound_used])
    lives = {
        name: nominations[name].bounds[settings.bound_used]
        for name in comparison.retained
        if name not in unbounded
    }
    if not lives:
        key = "governing" if settings.governing == "test_then_choose" else "bound"
        remedy = (
            "check the data" if settings.bound_used == "conditional" else f"remove the key {key}"
        )
        reason = unbounded[comparison.retained[0]]
        raise NoEstimateError(f"the {settings.bound_used} bound fails: {reason}; {remedy}")

    choice = None
    if settings.governing == "test_then_choose":
        choice, governing, safe_life = _test_then_choose(study, estimates, comparison, sample)
        shown = safe_life
    else:
        governing = min(lives, key=lambda name: lives[name].value)
        safe_life = lives[governing]
        shown = min(
            (nominations[name].shown or life for name, life in lives.items()),
            key=lambda life: life.value,
        )
    required = settings.required_life
    return Decision(
        governing,
        demands,
        safe_life,
        nominations,
        unbounded,
        choice,
        shown,
        None if required is None else bool(shown.value >= np.log(required)),
        *_risk_curves(estimates, sample, nominations, governing, safe_life.value, settings),
    )


def _demand(distribution: Distribution, articles: int, settings: Settings) -> Demand:
    law, scale, requirement = distribution.law, distribution.known_scale, requirement_of(settings)
    assert scale is not None and settings.required_life is not None
    shown = demonstrated_life(law, scale, np.zeros(1), np.array([float(articles)]), requirement)
    time = exponential(Estimate(np.log(settings.required_life) - shown.log_life, 0.0)).value
    factor = exponential(shortest_life_margin(law, scale, articles, requirement))
    return Demand(articles, time, shown.hardest_location, factor)


def _test_then_choose(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, sample: Sample
) -> tuple[Choice, str, Estimate]:
    requirement = requirement_of(study.settings)
    try:
        name, statistic = next(iter(statistics_for(sample).items()))
        if name not in comparison.law_tests:
            raise NoEstimateError("the two distributions could not be tested against each other")
        verdict = comparison.law_tests[name].weibull
        tests = {
            law: simulate_like(
                sample,
                estimates.candidates[law].distribution,
                requirement.risk,
                study.rng(f"choice {law}"),
            )
            for law in LAWS
        }
        choice = calibrate_choice(tests, statistic, verdict.limit.value, requirement)
    except NoEstimateError as error:
        raise NoEstimateError(f"test_then_choose fails: {error}; remove governing") from None
    chosen = choice.chosen(verdict.statistic)
    fit = estimates.candidates[chosen].fit
    assert fit is not None
    return choice, chosen, fitted_bound(fit, choice.factors[chosen])


def _risk_curves(
    estimates: Estimates,
    sample: Sample,
    nominations: dict[str, Nomination],
    governing: str,
    log_safe_life: float,
    settings: Settings,
) -> tuple[Floats, dict[str, Floats]]:
    plug_in = nominations[governing].plug_in
    bounds = [each.bounds["conditional"].value for each in nominations.values()]
    high = max(log_safe_life, *bounds, plug_in.log_life if plug_in else sample.values.max())
    low = max(min(log_safe_life, *bounds), high - _WIDEST_CURVE)
    margin = 0.2 * (high - low) + min(np.ptp(sample.values) or 1.0, 1.0) / 10
    lives, requirement = np.linspace(low - margin, high + margin, 60), requirement_of(settings)
    curves = {}
    for name in nominations:
        distribution = estimates.candidates[name].distribution
        curves[name] = conditional_risk(distribution, sample.columns(), requirement, lives, 1)
    return lives, curves
