"""The three stages of a `crack_growth` study."""

import math
from dataclasses import dataclass, replace

from airlife.core import contract
from airlife.core.study import Study
from airlife.crack_growth import inputs
from airlife.crack_growth.inputs.material_tests import tests_of
from airlife.crack_growth.inputs.units import Scales
from airlife.crack_growth.model import uncertainty
from airlife.crack_growth.model.effects import effects_of, retardation_effects
from airlife.crack_growth.model.evidence import Tests, Weights, levelled, weights_of
from airlife.crack_growth.model.exposure import Spending, exposure_of, spending_of
from airlife.crack_growth.model.integration import Growth, grow
from airlife.crack_growth.model.laws import LAWS, Law
from airlife.crack_growth.model.marching import grow_retarded
from airlife.crack_growth.model.names import Criterion
from airlife.crack_growth.model.part import Part
from airlife.crack_growth.model.retardation import Rule
from airlife.crack_growth.model.selection import Score, scores_of
from airlife.crack_growth.model.uncertainty import Calibration, Uncertainty
from airlife.crack_growth.settings import Settings
from airlife.errors import NoEstimateError
from airlife.mechanics.growth.link import scatters_more


@dataclass(frozen=True)
class Fitting:
    """The tests behind fitted laws, and why each of the laws that were `left_out` has no fit.

    `plain` is the power law that weighs the readings.
    """

    tests: Tests
    weights: Weights
    plain: Law
    left_out: dict[str, str]


@dataclass(frozen=True)
class Estimates:
    """Everything is in the model's units, to which the `scales` convert the study's."""

    scales: Scales
    part: Part
    rule: Rule | None
    laws: dict[str, Law]
    fitting: Fitting | None


@dataclass(frozen=True)
class Comparison:
    """`growths` are without retardation. If there is a rule, the contenders are also `retarded`."""

    growths: dict[str, Growth]
    retarded: dict[str, Growth]
    scores: dict[str, Score]
    governing: str


@dataclass(frozen=True)
class Decision:
    """One pass of the loads in `growth` takes `time_per_pass`, which includes any calibration.

    `effects` are factors on the life. They and the `spending` need a life that ends.
    `wider_scatter` is that of the material's tests, if they contradict the given one.
    """

    growth: Growth
    time_per_pass: float
    uncertainty: Uncertainty
    calibration: Calibration | None
    log_margin: float
    critical_lengths: dict[Criterion, float]
    spending: Spending | None
    effects: dict[str, float]
    retardation_effects: dict[str, float]
    wider_scatter: float | None

    @property
    def life(self) -> float:
        return self.growth.life * self.time_per_pass

    @property
    def bound(self) -> float:
        return self.life * math.exp(self.log_margin)


Outcome = contract.Outcome[Settings, Estimates, Comparison, Decision]


def unretarded_pass(outcome: Outcome) -> float:
    """The time of a pass without retardation, which calibration changes only if there is no rule.

    Tests that fall short of a retarded prediction correct the credit taken for retardation.
    """
    estimates = outcome.estimates
    return estimates.part.loads.duration if estimates.rule else outcome.decision.time_per_pass


def estimate(study: Study[Settings]) -> Estimates:
    settings, datasets = study.settings, study.datasets
    scales = inputs.study_scales(settings)
    loads = inputs.loads_of(settings, datasets, scales)
    part, rule = inputs.part_of(settings, datasets, loads, scales), inputs.rule_of(settings, loads)
    if settings.material.data:
        return Estimates(scales, part, rule, *_fit(settings, part, tests_of(settings, datasets)))
    law = inputs.stated_law(settings.material, settings.units.toughness)
    inputs.require_life(part, law)
    return Estimates(scales, part, rule, {settings.law_names[0]: law}, None)


def _fit(settings: Settings, part: Part, tests: Tests) -> tuple[dict[str, Law], Fitting]:
    rows, fits, left_out = tests.fitted_rows(), {}, {}
    # A plain law is fitted in any case, since it weighs the readings for all the others.
    for name in dict.fromkeys(("walker", "paris", *settings.law_names)):
        try:
            fits[name] = LAWS[name].fit(rows, settings.material.constants)
        except NoEstimateError as error:
            left_out[name] = str(error)
    if (plain := fits.get("walker", fits.get("paris"))) is None:
        raise NoEstimateError(f"no law can be fitted to the material's data: {left_out['paris']}")
    inputs.require_life(part, plain)
    if (growth := grow(part, plain)).life == math.inf:
        raise NoEstimateError("the loads are far too low for any growth; check their unit")
    weights = weights_of(tests, plain, exposure_of(part, plain, growth))
    laws = {}
    for name in (name for name in settings.law_names if name in fits):
        if part.nearest(part.shape, fits[name], part.start)[1] >= 1:
            raise NoEstimateError(
                f"the law {name} has the initial crack break at once, since the loads lie far "
                "above the tested stress intensities; check both, or leave it out of 'models'"
            )
        laws[name] = levelled(tests, weights, fits[name])
    left_out = {name: why for name, why in left_out.items() if name in settings.law_names}
    if not laws or settings.governing in left_out:
        name = settings.governing or next(iter(left_out))
        raise NoEstimateError(f"the law {name} cannot be fitted: {left_out[name]}")
    return laws, Fitting(tests, weights, plain, left_out)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    settings, scores = study.settings, {}
    growths = {name: grow(estimates.part, law) for name, law in estimates.laws.items()}
    if fitting := estimates.fitting:
        held, level = settings.material.constants, settings.significance
        scores = scores_of(list(growths), fitting.tests, fitting.weights, held, level)
    allowed = [name for name in growths if not (name in scores and scores[name].rejected)]
    contenders = [settings.governing] if settings.governing else allowed
    retarded = {}
    if rule := estimates.rule:
        part, laws = estimates.part, estimates.laws
        retarded = {n: grow_retarded(part, laws[n], rule, growths[n]) for n in contenders}
    lives = {name: (retarded or growths)[name].life for name in contenders}
    # Of lives that agree to rounding, the first law's counts, which is the plainest.
    governing = next(name for name in lives if lives[name] <= min(lives.values()) * (1 + 1e-9))
    return Comparison(growths, retarded, scores, governing)


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    settings, part, rule = study.settings, estimates.part, estimates.rule
    law, unretarded = estimates.laws[comparison.governing], comparison.growths[comparison.governing]
    growth = comparison.retarded.get(comparison.governing, unretarded)
    given, error, fitting = settings.material.log_rate_sd, settings.model_error, estimates.fitting
    known, wider = uncertainty.without_tests(given, error), None
    if fitting:
        known = uncertainty.from_tests(fitting.tests, fitting.weights, law, given, error)
    if fitting and given is not None:
        shown = uncertainty.from_tests(fitting.tests, fitting.weights, law, None, error)
        if scatters_more(shown.scatter, shown.degrees_of_freedom, known.scatter):
            wider = shown.scatter
    calibration, ends = None, growth.life < math.inf
    if own_tests := inputs.calibration_of(settings, study.datasets):
        if not ends:
            raise NoEstimateError(
                "calibration: the law stops this crack, which grew in the tests; lower its "
                "threshold"
            )
        predicted = growth.life * part.loads.duration
        known, calibration = uncertainty.calibrated(known, predicted, *own_tests)
    return Decision(
        growth,
        part.loads.duration * (calibration.factor if calibration else 1.0),
        known,
        calibration,
        uncertainty.log_margin(known, settings.failure_probability, settings.fleet_size),
        _critical_lengths(part, law, growth),
        _spending(part, law, unretarded, fitting) if ends else None,
        effects_of(part, law, unretarded) if ends else {},
        retardation_effects(part, law, rule, unretarded, growth) if rule and ends else {},
        wider,
    )


def _spending(part: Part, law: Law, unretarded: Growth, fitting: Fitting | None) -> Spending:
    if fitting is None:
        return spending_of(part, law, unretarded, None)
    own = spending_of(part, law, unretarded, fitting.tests.points)
    # A threshold that lies below the tests would hide the very cycles that it was not tested on.
    plain = spending_of(part, fitting.plain, grow(part, fitting.plain), fitting.tests.points)
    return replace(own, below_tested=max(own.below_tested or 0.0, plain.below_tested or 0.0))


def _critical_lengths(part: Part, law: Law, growth: Growth) -> dict[Criterion, float]:
    """The length at which each criterion is met; only the first, if the crack is never through."""
    _, sizes = growth.stages()[-1]
    later = part.critical_lengths(law, float(sizes[0, 0])) if len(sizes) == 1 else {}
    return {**later, growth.criterion: float(growth.lengths[-1])}
