"""What a study rests on, in words: its data, its assumptions and its method."""

from collections.abc import Iterator

from airlife.content.numbers import counted, given, number, with_unit
from airlife.content.words import listed
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.model.local_zone import Summaries
from airlife.fatigue.model.parameters import CORRECTIONS
from airlife.fatigue.model.specimens import level_count
from airlife.fatigue.report.wording import (
    METHODS,
    PARAMONOV,
    SOURCES,
    model_title,
    stress_text,
)
from airlife.fatigue.settings.parts import KnownCurve
from airlife.fatigue.stages import Outcome
from airlife.mechanics.cycles import ratio_of
from airlife.stats.selection import REJECTING_AIC

_SMALL_CYCLES = {
    "haibach": "Below any fatigue limit, programmes follow Haibach's rule: the slope is 2k − 1.",
    "unbroken": "Below any fatigue limit, programmes follow the unbroken line, of slope k.",
    "no_damage": "Below any fatigue limit, cycles do no damage, even after larger ones.",
}


def _stated_curve(inputs: Inputs, curve: KnownCurve) -> Iterator[str]:
    slopes, ends = listed(map(given, curve.slopes)), list(map(given, curve.breaks))
    text = (
        f"The stated median curve gives {with_unit(given(curve.life), inputs.life_unit)} at "
        f"{with_unit(given(curve.stress), inputs.stress_unit)} ({curve.measure}, R = "
        f"{given(curve.stress_ratio)}), with k = {slopes}"
    )
    text += f", breaking at {with_unit(listed(ends), inputs.life_unit)}" if ends else ""
    yield f"{text}{', and then a fatigue limit' * (len(ends) == len(curve.slopes))}."
    yield f"On the first slope, log₁₀(life) has a deviation of {given(curve.sd_log10_life)}."
    if inputs.settings.data:
        yield f"It is set against {counted(len(inputs.data), 'test')}, and not fitted to them."


def data(outcome: Outcome) -> Iterator[str]:
    inputs, tests = Inputs(outcome.study), outcome.estimates.tests
    if curve := inputs.settings.curve:
        yield from _stated_curve(inputs, curve)
        return
    where = (
        f"{counted(level_count(tests.stress), 'stress level')} from "
        f"{stress_text(tests.stress.min())} to "
        f"{with_unit(stress_text(tests.stress.max()), inputs.stress_unit)}"
    )
    if ratios := outcome.estimates.ratios:
        where = f"R = {listed((given(group.ratio) for group in ratios.groups), 10)}"
    if isinstance(tests, Summaries):
        yield f"The mean and standard deviation of log₁₀(life) at {where}."
        return
    runouts = counted(int(tests.runout.sum()), "runout")
    yield f"{counted(len(tests.life), 'specimen')}, with {runouts}, at {where}."
    if inputs.settings.has_one_curve:
        yield f"They are at the stress ratio {number(ratio_of(inputs.own_cycle.lean)[0])}."
    if inputs.stress_ratio is not None:
        yield f"The results are for the stress ratio {given(inputs.stress_ratio)}."
    if held := inputs.held_stress:
        yield f"All have a {held[0]} stress of {with_unit(given(held[1]), inputs.stress_unit)}."
    if others := len(inputs.data) - len(tests.life):
        yield f"Left out of the fit for their other stress ratios: {counted(others, 'test')}."
    parts = {"specimens": tests.static, "single items": tests.items}
    for what, part in (
        parts | ({"specimens in compression": ratios.compressive} if ratios else {})
    ).items():
        if len(part.strength):
            yield f"With them: {counted(len(part.strength), 'static strength')} of {what}."


def assumptions(outcome: Outcome) -> Iterator[str]:
    settings = outcome.settings
    ratio = "" if settings.mean_stress else ", stress ratio"
    yield f"The parts have the specimens' material{ratio} and environment."
    if settings.curve:
        yield "The stated curve and its scatter are taken as known, so no figure has a bound."
    if settings.tensile_strength or settings.fracture_strength:
        yield "The stated static strength is taken as known."
    elif settings.mean_stress in ("goodman", "gerber"):
        yield "The rule for mean stress takes the median of the static strengths as known."
    if outcome.decision.spectra:
        yield (
            "Under a spectrum, large cycles do not retard the damage, and the order of the cycles "
            "does not matter. A spectrum test may give a shorter life than Palmgren-Miner."
        )
        if not (settings.static_strengths or settings.tensile_strength):
            yield "No peak of the spectrum breaks a new part."
    if outcome.decision.spectra and Inputs(outcome.study).needs_tension:
        yield "A cycle with no tension does no damage."
    if settings.fleet_size > 1 or settings.size_effect:
        yield (
            "Parts and their weak sites fail independently, so the stated chance is that of "
            f"{number(outcome.decision.probability, 3)} for one specimen. The quantiles are at "
            "that chance; means and medians are the specimens' own."
        )
    if outcome.decision.chain:
        yield (
            "In the Markov models the intact items share the load evenly, and an item's chance "
            "of failure in a step depends on its present stress alone."
        )
    if not outcome.comparison.scores:
        return
    if settings.governing:
        yield f"The {model_title(settings.governing)} governs, as the settings say."
    else:
        yield (
            "Each answer is the most cautious among the models whose AIC is within "
            f"{given(REJECTING_AIC)} of the best."
            + " The fits with Weibull scatter reject no others."
            * Inputs(outcome.study).tries_weibull
        )


def method(outcome: Outcome) -> Iterator[str]:
    settings = outcome.settings
    for name in outcome.comparison.ranking:
        yield f"The {model_title(name)}: {SOURCES[name]}."
    if Inputs(outcome.study).summarised:
        yield "Fitted by the two regressions of Turko (2013), eqs. 4.27 and 4.29."
    elif not settings.curve:
        approximate = settings.likelihood == "lognormal" and outcome.decision.chain
        yield (
            "Fitted by maximum likelihood with runouts"
            + (", the chains by their lognormal approximation" if approximate else "")
            + f". Lower bounds are one-sided, at {given(100 * settings.confidence)}% confidence, "
            "by the profile likelihood."
        )
    yield from _loading_method(outcome)
    if outcome.decision.chain and (settings.programmes or settings.residual_strength_tests):
        load = "until damage stops" if settings.static_failure == "cascade" else "for one step"
        yield (
            f"Programme life and residual strength: {PARAMONOV}, eqs. 4.9 to 4.17; a static "
            f"load acts {load}."
        )
    if settings.size_effect or settings.weak_site_rate:
        yield f"Length and weak sites: {PARAMONOV}, section 4.6."
    if outcome.decision.bundle:
        yield "Daniels' sequence: Paramonova (2005), chapter 3."


def _loading_method(outcome: Outcome) -> Iterator[str]:
    settings, decision = outcome.settings, outcome.decision
    if settings.mean_stress == "equivalent_stress":
        how = "fitted with each model" if settings.mean_stress_exponent is None else "given"
        yield f"Equivalent stress, as in MMPDS: S_max·(1 − R)^w, with the exponent w {how}."
    if settings.mean_stress == "diagram" and (ratios := outcome.estimates.ratios):
        is_weibull = any(ray.law == "weibull" for ray in ratios.diagram().rays)
        law = "Weibull" if is_weibull else "lognormal"
        rival = ", and holds for lognormal scatter too" * any(bool(g.rival) for g in ratios.groups)
        yield (
            f"The diagram's lines have {law} scatter, and its bound is the one through the bounds "
            f"of all its lines and strengths{rival}."
        )
    if decision.allowance.rate:
        yield "At an untested stress ratio, the bounds also allow for the error of that rule."
    if settings.mean_stress in CORRECTIONS:
        yield f"Cycles at other stress ratios are converted by {METHODS[settings.mean_stress]}."
    if settings.programmes and settings.mean_stress != "diagram":
        yield _SMALL_CYCLES[settings.below_limit]
    if decision.overloads:
        yield "The chance that the highest peak breaks a new part counts towards that of failure."
    uses = (
        use for title, each in settings.programmes.items() for use in each.spectrum_datasets(title)
    )
    forms = {outcome.study.datasets[use.name].type for use in uses}
    if "load_history" in forms:
        yield "A history is counted by rainflow (ASTM E1049), as a block that repeats."
    if "exceedances" in forms:
        yield (
            "Exceedances are interpolated in their logarithm, and upward and downward levels that "
            "are passed equally often make a cycle. The ground-air-ground cycle reaches the peak "
            "that is passed once a flight."
        )
    if decision.residuals.rule:
        yield (
            "Residual strength: of the chain, the linear decline and a wear-out with a fitted "
            "exponent, the rule with the least held-out error governs. The scatter of the tests "
            "about it gives the bound."
        )
    if decision.factors:
        yield "The life factor and the load enhancement factor are Whitehead's, as in CMH-17."
