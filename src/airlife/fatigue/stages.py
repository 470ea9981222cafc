"""The stages of a `fatigue` study."""

from collections.abc import Iterator

from airlife.core.findings import Finding
from airlife.core.study import Study
from airlife.errors import NoEstimateError
from airlife.fatigue.comparison import Comparison, Estimates, compare_fits, compare_summaries
from airlife.fatigue.decision import Decision, make_decision
from airlife.fatigue.family import Family
from airlife.fatigue.fitting import Fit, fit
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.local_zone import Summaries, regress
from airlife.fatigue.results import Results
from airlife.fatigue.settings import Settings
from airlife.fatigue.specimens import Specimens
from airlife.fatigue.surface import Point


def estimate(study: Study[Settings]) -> Estimates:
    inputs, settings = Inputs(study), study.settings
    tests = inputs.summaries() if inputs.summarised else inputs.specimens()
    # Read now, so that a fault in them is reported before the long work.
    inputs.two_block()
    inputs.residual()
    names = ["local_zone"] if inputs.summarised and not settings.models else settings.model_names()
    fits, unfitted = {}, {}
    for name in names:
        try:
            fits[name] = _fit(inputs.family(name), tests)
        except NoEstimateError as error:
            unfitted[name] = str(error)
    if not fits:
        reasons = dict.fromkeys(unfitted.values())
        simplest = "basquin" if "basquin" in unfitted else names[0]
        prefix = "" if len(reasons) == 1 else f"no model can be fitted; for {simplest}, "
        raise NoEstimateError(f"dataset '{settings.data}': {prefix}{unfitted[simplest]}")
    if (name := settings.governing_model or "") and name not in fits:
        reason = unfitted.get(name, "summaries fit local_zone only")
        raise NoEstimateError(f"the governing_model {name} cannot be fitted: {reason}")
    return Estimates(tests, fits, unfitted)


def compare(study: Study[Settings], estimates: Estimates) -> Comparison:
    if isinstance(estimates.tests, Summaries):
        return compare_summaries(estimates.fits["local_zone"].family, estimates.tests)
    return compare_fits(estimates.fits, estimates.tests)


def decide(study: Study[Settings], estimates: Estimates, comparison: Comparison) -> Decision:
    return make_decision(Inputs(study), estimates, comparison)


def findings(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    return Results(Inputs(study), estimates, comparison, decision).findings()


def _fit(family: Family, tests: Specimens | Summaries) -> Fit:
    if isinstance(tests, Specimens):
        return fit(family, tests)
    if family.name != "local_zone":
        raise NoEstimateError("it needs the single lives, and summaries fit local_zone only")
    # Summaries have no likelihood.
    return Fit(family, Point(regress(tests, family.stress_factor, family.fixed), 0.0))
