"""Fit each distribution, test how well it suits the sample, and bound the fleet's life."""

from dataclasses import dataclass, field, replace

import numpy as np

from airlife.core import contract
from airlife.core.study import Study
from airlife.core.units import standard_unit
from airlife.errors import NoEstimateError, attempt
from airlife.safe_life.inputs import problem_of, read_lives, read_modes, requirement_of
from airlife.safe_life.model.bounds.choice import Choice, calibrate_choice
from airlife.safe_life.model.bounds.conditional import conditional_risk, rests_on_widest_scale
from airlife.safe_life.model.candidates import (
    THIN_TAILED,
    Candidate,
    favoured,
    fit_candidates,
    retained,
)
from airlife.safe_life.model.competing import Competition, ModeLife, compete, mode_lives
from airlife.safe_life.model.demand import Demand, demand_for
from airlife.safe_life.model.extremes import gains_from_extremes
from airlife.safe_life.model.faa import ALUMINIUM, FaaLife, faa_life
from airlife.safe_life.model.governing import governing_life
from airlife.safe_life.model.groups import Grouping, group_or_pool
from airlife.safe_life.model.lives import Lives, require_scatter
from airlife.safe_life.model.nomination import (
    Nomination,
    fitted_bound,
    nominate,
    simulate_like,
)
from airlife.safe_life.model.order_statistics import scored_failures
from airlife.safe_life.model.straightness import osppt
from airlife.safe_life.model.unbiased import unbiased_estimates
from airlife.safe_life.settings import Settings
from airlife.stats.arrays import Floats, Integers
from airlife.stats.censored import Sample
from airlife.stats.estimate import Estimate
from airlife.stats.invariant_test import LawTest, statistics_for, weibull_against_lognormal
from airlife.stats.laws import LAWS
from airlife.stats.life_plot import turnbull_points
from airlife.stats.modes import Modes
from airlife.stats.outliers import Unexplained, unexplained_cracks
from airlife.stats.plans import Plan
from airlife.stats.selection import aic
from airlife.stats.simulated_test import Verdict

# The figure of risk spans at most this much of ln(life).
_WIDEST_CURVE = 25.0
# Of a probability plot.
_MOST_POINTS = 200


@dataclass(frozen=True)
class Estimates:
    """`sample` is what the study rests on: all the `lives`, or their weakest group.

    Both are None in a study that only plans a test. `unfitted` and `not_unbiased` give reasons.
    """

    unit: str
    lives: Lives | None
    grouping: Grouping | None
    sample: Sample | None
    candidates: dict[str, Candidate]
    unfitted: dict[str, str]
    unbiased: dict[str, dict[str, Estimate]]
    not_unbiased: dict[str, str]
    modes: Modes | None = None


@dataclass(frozen=True)
class Comparison:
    """`plots` holds ln(life) and the z at which each failure shown is plotted.

    `untested` gives reasons. `log_life_without` is the safe life without the `unexplained` cracks.
    """

    retained: tuple[str, ...]
    aic: dict[str, float] = field(default_factory=dict)
    plots: dict[str, tuple[Floats, Floats]] = field(default_factory=dict)
    straightness: dict[str, Verdict] = field(default_factory=dict)
    law_tests: dict[str, LawTest] = field(default_factory=dict)
    untested: dict[str, str] = field(default_factory=dict)
    mode_lives: tuple[ModeLife, ...] = ()
    unexplained: Unexplained | None = None
    log_life_without: Estimate | None = None


@dataclass(frozen=True)
class Decision:
    """`log_safe_life` is None in a study that only plans a test. `unbounded` gives reasons.

    `curves` holds each distribution's predictive risk at the ln(lives) of `curve_lives`.
    `favoured` is a law that the data clearly prefer to the governing one, and whose life is longer.
    `scatter_assumed` says that the answer rests on the limit that is put on the scatter.
    Where failure modes differ, their `competition` gives the safe life if that is then shorter.
    `gains` are the factors by which the earliest crack and the longest life lengthen it.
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
    favoured: str | None = None
    scatter_assumed: bool = False
    faa: FaaLife | None = None
    no_faa: str = ""
    competition: Competition | None = None
    gains: dict[str, float] = field(default_factory=dict)

    @property
    def by_modes(self) -> bool:
        """Whether the safe life is that of the competing modes, and not of one law for all."""
        return self.competition is not None and self.competition.log_life == self.log_safe_life

    def faa_risk(self, among: tuple[str, ...]) -> Estimate | None:
        """The greatest risk of the life by the FAA's factor."""
        risks = self.faa.risks if self.faa else {}
        return max((risks[n] for n in among if n in risks), key=lambda r: r.value, default=None)

    def longest_test(self, among: tuple[str, ...]) -> str | None:
        """The distribution that asks for the longest test."""
        names = [name for name in among if name in self.demands]
        return max(names, key=lambda name: self.demands[name].time.value, default=None)

    def most_economical(self, among: tuple[str, ...]) -> str | None:
        """The distribution with the shortest fiducial economic life."""
        lives = {
            name: each.economic["fiducial"].life.value
            for name, each in self.nominations.items()
            if name in among and "fiducial" in each.economic
        }
        return min(lives, key=lives.__getitem__, default=None)


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def estimate(study: Study[Settings]) -> Estimates:
    settings, problem = study.settings, problem_of(study.settings)
    if settings.data is None:
        unit = standard_unit(settings.units.time or "")
        return Estimates(unit, None, None, None, *fit_candidates(problem, None), {}, {})

    lives = read_lives(study.datasets[settings.data], settings)
    place = f"dataset '{settings.data}'"
    require_scatter(lives.sample, settings.scatter, place, _material_scatter(settings))
    sample, grouping = lives.sample, None
    if lives.groups:
        grouping = group_or_pool(sample, lives.groups, problem, study.rng("pooling"))
        if grouping.weakest is not None:
            sample = lives.groups[grouping.weakest]

    candidates, unfitted = fit_candidates(problem, sample)
    unbiased = {}
    reasons: dict[str, str] = {}
    for name, candidate in candidates.items():
        if candidate.fit and not sample.from_service:
            with attempt(name, reasons):
                unbiased[name] = unbiased_estimates(
                    candidate.distribution,
                    candidate.fit,
                    Plan.nearest(sample),
                    settings.confidence,
                    study.rng(f"unbiased {name}"),
                )
    modes = read_modes(
        study.datasets[settings.data], settings, grouping.weakest if grouping else None
    )
    fits = candidates, unfitted, unbiased, reasons
    return Estimates(lives.unit, lives, grouping, sample, *fits, modes)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    sample, level = estimates.sample, study.settings.significance
    found = Comparison(retained(problem_of(study.settings), estimates.candidates))
    if sample is None or not sample.failed:
        return found

    for name, candidate in estimates.candidates.items():
        assert candidate.fit is not None
        law = candidate.distribution.law
        found.aic[name] = aic(candidate.fit.log_likelihood, candidate.parameters)
        if sample.from_service:
            ages, shares = turnbull_points(sample, law, candidate.fit)
            found.plots[name] = ages, law.quantile(np.minimum(shares, 1 - 2**-53))
            continue
        found.plots[name] = scored_failures(law, sample, _shown(sample))
        with attempt("OSPPt", found.untested):
            rival = LAWS["lognormal" if name == "weibull" else "weibull"]
            rng = study.rng(f"straightness {name}")
            found.straightness[name] = osppt(law, rival, sample, level, rng)

    if LAWS.keys() <= estimates.candidates.keys() and not sample.from_service:
        with attempt("Weibull against lognormal", found.untested):
            found.law_tests.update(weibull_against_lognormal(sample, level, study.rng("law test")))
    problem = problem_of(study.settings)
    by_mode = mode_lives(estimates.modes, problem) if estimates.modes else ()
    odd, without = _unexplained(estimates, sample, by_mode), None
    if odd and not (estimates.modes and estimates.modes.apart):
        with attempt("without", {}):  # the question stands without this figure
            without = governing_life(problem, sample.rows(~odd.rows(sample))).log_life
    return replace(found, mode_lives=by_mode, unexplained=odd, log_life_without=without)


def _unexplained(
    estimates: Estimates, sample: Sample, by_mode: tuple[ModeLife, ...]
) -> Unexplained | None:
    """A crack that no law explains; where the modes are kept apart, among its own mode's."""
    fitted = [(sample, estimates.candidates)]
    if estimates.modes and estimates.modes.apart:
        fitted = [(x.mode.sample, x.candidates) for x in by_mode if not x.mode.constant_rate]
    found = (
        unexplained_cracks(own, [c.distribution for c in laws.values()]) for own, laws in fitted
    )
    return next(filter(None, found), None)


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, problem, sample = study.settings, problem_of(study.settings), estimates.sample
    articles = settings.test_articles or (sample.size if sample else 1)
    demands = {
        name: demand_for(
            settings.required_life, articles, candidate.distribution, problem.requirement
        )
        for name, candidate in estimates.candidates.items()
        if settings.scatter and settings.required_life
    }
    if sample is None:
        governing = max(comparison.retained, key=lambda name: demands[name].time.value)
        return _with_faa_life(Decision(governing, demands), settings, estimates)

    nominations = {}
    unbounded: dict[str, str] = {}
    for name, candidate in estimates.candidates.items():
        with attempt(name, unbounded):
            nominations[name] = nominate(candidate, sample, problem, study.rng(f"tests {name}"))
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
    required, distribution = settings.required_life, estimates.candidates[governing].distribution
    rivals = [name for name in nominations if name in lives or name != THIN_TAILED]
    rival = favoured(estimates.candidates, (n for n in rivals if n not in unbounded), governing)
    longer = rival and nominations[rival].bounds[settings.bound_used].value > safe_life.value
    decision = Decision(
        governing,
        demands,
        safe_life,
        nominations,
        unbounded,
        choice,
        shown,
        None if required is None else bool(shown.value >= np.log(required)),
        *_risk_curves(estimates, sample, nominations, governing, safe_life.value, settings),
        favoured=rival if longer and not choice else None,
        scatter_assumed=rests_on_widest_scale(
            distribution, sample, problem.requirement, safe_life.value
        ),
    )
    modes = comparison.mode_lives if estimates.modes and estimates.modes.apart else ()
    conditional = min(nominations[name].bounds["conditional"].value for name in lives)
    if modes:
        competition = compete(modes, problem.requirement)
        decision = _with_modes(decision, competition, required)
        conditional = min(conditional, competition.log_life.value)
    gains = gains_from_extremes(problem, sample, modes, conditional)
    return _with_faa_life(replace(decision, gains=gains), settings, estimates)


def _with_modes(decision: Decision, found: Competition, required: float | None) -> Decision:
    """Labelling the modes never lengthens a life."""
    safe_life, shown = (
        min(each or found.log_life, found.log_life, key=lambda life: life.value)
        for each in (decision.log_safe_life, decision.log_shown_life)
    )
    return replace(
        decision,
        competition=found,
        log_safe_life=safe_life,
        log_shown_life=shown,
        accepted=None if required is None else bool(shown.value >= np.log(required)),
        favoured=None,
    )


def _material_scatter(settings: Settings) -> float | None:
    return ALUMINIUM if isinstance(settings.material_scatter, str) else settings.material_scatter


def _with_faa_life(decision: Decision, settings: Settings, estimates: Estimates) -> Decision:
    if (scatter := _material_scatter(settings)) is None:
        return decision
    sample = estimates.sample
    try:
        faa = faa_life(
            scatter,
            sample.size if sample else settings.test_articles or 1,
            sample,
            {name: estimates.candidates[name].distribution for name in decision.nominations},
            requirement_of(settings),
        )
    except NoEstimateError as error:
        return replace(decision, no_faa=str(error))
    return replace(decision, faa=faa)


def _shown(sample: Sample) -> Integers:
    """Every failure of a small sample; of a large one, all those in the tails and some between."""
    if sample.failed <= _MOST_POINTS:
        return np.arange(sample.failed)
    from_end = np.geomspace(1, sample.failed / 2, _MOST_POINTS // 2).astype(np.int64)
    return np.unique(np.r_[from_end - 1, sample.failed - from_end])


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
    high = max(log_safe_life, *bounds, plug_in.log_life.value if plug_in else sample.values.max())
    low = max(min(log_safe_life, *bounds), high - _WIDEST_CURVE)
    margin = 0.2 * (high - low) + min(np.ptp(sample.values) or 1.0, 1.0) / 10
    lives, requirement = np.linspace(low - margin, high + margin, 60), requirement_of(settings)
    curves = {}
    for name in nominations:
        distribution = estimates.candidates[name].distribution
        curves[name] = conditional_risk(distribution, sample.columns(), requirement, lives, 1)
    return lives, curves
