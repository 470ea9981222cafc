"""The fits of a `fatigue` study, and what gives their bounds."""

from dataclasses import replace

from airlife.errors import NoEstimateError, attempt
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.model.allowance import Allowance
from airlife.fatigue.model.bounds import Bounds, Region
from airlife.fatigue.model.diagram_bounds import DiagramBounds
from airlife.fatigue.model.family import Family
from airlife.fatigue.model.fitting import Fit, fit
from airlife.fatigue.model.local_zone import Summaries, regress
from airlife.fatigue.model.precision import parameter_errors
from airlife.fatigue.model.specimens import Specimens
from airlife.fatigue.model.stress_ratios import Ratios, walker_start
from airlife.fatigue.model.surface import Point
from airlife.fatigue.stages.results import Comparison, Estimates
from airlife.stats.selection import REJECTING_AIC


def fit_models(inputs: Inputs, tests: Specimens | Summaries) -> Estimates:
    """Each of the study's models that the tests can determine; or its stated curve."""
    settings, ratios = inputs.settings, None
    if settings.curve:
        return Estimates(tests, {"stated": Fit(inputs.family("stated"), Point({}, 0.0))}, {}, {})
    if isinstance(tests, Specimens) and settings.mean_stress and not settings.has_one_curve:
        ratios = _lines(inputs, tests)
        if settings.mean_stress == "diagram":
            diagram = ratios.diagram_fit(inputs.unit_cycle)
            return Estimates(tests.on(diagram.curve), {"diagram": diagram}, {}, {}, ratios)
        tests = walker_start(tests, inputs.unit_cycle, settings.mean_stress_exponent)
    names = inputs.model_names()
    fits: dict[str, Fit] = {}
    unfitted: dict[str, str] = {}
    for name in names:
        with attempt(name, unfitted):
            fits[name] = _fit(inputs.family(name), tests)
    if not fits:
        reasons = dict.fromkeys(unfitted.values())
        simplest = "basquin" if "basquin" in unfitted else names[0]
        prefix = "" if len(reasons) == 1 else f"no model can be fitted; for {simplest}, "
        raise NoEstimateError(f"dataset '{settings.data}': {prefix}{unfitted[simplest]}")
    if (name := settings.governing or "") and name not in fits:
        reason = unfitted.get(name, "summaries fit local_zone only")
        raise NoEstimateError(f"the governing model {name} cannot be fitted: {reason}")
    errors = {
        name: parameter_errors(found, tests) if isinstance(tests, Specimens) else {}
        for name, found in fits.items()
    }
    return Estimates(tests, fits, unfitted, errors, ratios)


def _fit(family: Family, tests: Specimens | Summaries) -> Fit:
    if isinstance(tests, Specimens):
        return fit(family, tests)
    if family.name != "local_zone":
        raise NoEstimateError("it needs the single lives, and summaries fit local_zone only")
    # Summaries have no likelihood.
    return Fit(family, Point(regress(tests, family.stress_factor, family.fixed), 0.0))


def _lines(inputs: Inputs, tests: Specimens) -> Ratios:
    """The line at each ratio. Far in the tail a diagram takes Weibull scatter, unless rejected."""
    settings = inputs.settings
    compressive = inputs.strengths(settings.compressive_strengths)
    lines = Ratios.of(
        tests, inputs.ratios(), compressive, settings.life_distribution or "lognormal"
    )
    if settings.mean_stress == "diagram" and inputs.tries_weibull:
        rival = Ratios.of(tests, inputs.ratios(), compressive, "weibull")
        is_whole = len(rival.sources) == len(lines.sources)
        if is_whole and 2 * (lines.log_likelihood - rival.log_likelihood) <= REJECTING_AIC:
            pairs = zip(rival.groups, lines.groups, strict=True)
            return replace(rival, groups=tuple(replace(a, rival=b.line) for a, b in pairs))
    return lines


def allowance_of(inputs: Inputs, estimates: Estimates, comparison: Comparison) -> Allowance:
    """What the bounds give up at untested stress ratios. A stated curve has no bounds."""
    settings, method = inputs.settings, inputs.settings.mean_stress
    if method and settings.has_one_curve:
        misses = [e.miss for e in comparison.by_rule if e.rule == method and not settings.curve]
        return Allowance.of(inputs.own_cycle.lean, misses, settings.confidence, trusted=True)
    if method and estimates.ratios and comparison.by_ratio:
        tested, is_given = (
            estimates.ratios.anchors(method),
            settings.mean_stress_exponent is not None,
        )
        return Allowance.of(
            tested, comparison.by_ratio.misses[method], settings.confidence, is_given
        )
    return Allowance()


def bounds_of(
    inputs: Inputs, estimates: Estimates, name: str, allowance: Allowance
) -> Bounds | None:
    """What gives one model's confidence bounds; None for summaries and a stated curve."""
    found, levels_asked = estimates.fits[name], (inputs.probability, inputs.settings.confidence)
    if (diagram := found.family.diagram) and estimates.ratios:
        unit = found.family.unit_cycle
        return DiagramBounds(diagram, estimates.ratios, *levels_asked, allowance, unit_cycle=unit)
    if isinstance(estimates.tests, Specimens) and not estimates.is_stated:
        return Region(found, estimates.tests, *levels_asked)
    return None
