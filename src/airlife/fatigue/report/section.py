"""A `fatigue` study's part of the report."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Paragraph, Section
from airlife.content.numbers import counted, down, given, labelled, number, with_unit
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.model.local_zone import Summaries
from airlife.fatigue.model.specimens import level_count
from airlife.fatigue.report import plots, tables
from airlife.fatigue.report.warnings import is_extrapolated, warnings
from airlife.fatigue.report.wording import PARAMONOV, SOURCES, TITLES
from airlife.fatigue.stages import Outcome
from airlife.stats.selection import REJECTING_AIC

_MOST_LISTED_BLOCKS = 8


def describe(outcome: Outcome) -> Section:
    return Section(
        answer=_answer(outcome),
        question="How long does the material last at each stress, and under a changing load?",
        data=[Paragraph(" ".join(_data(outcome)))],
        assumptions=list(_assumptions(outcome)),
        method=list(_method(outcome)),
        comparison=list(_comparison(outcome)),
        result=[*_curves(outcome), *_programmes(outcome), *_tests(outcome), *_what_ifs(outcome)],
        warnings=list(warnings(outcome)),
    )


def _answer(outcome: Outcome) -> str:
    inputs, decision = Inputs(outcome.study), outcome.decision
    settings, stress = inputs.settings, decision.answer_stress
    name, life = decision.life_at(stress)

    def until(cycles: float) -> str:
        finite = cycles < float("inf")
        return f"up to {with_unit(down(cycles, 3), inputs.life_unit)}" if finite else "at any life"

    where = with_unit(given(stress), inputs.stress_unit)
    where += ", beyond the tested stresses," if is_extrapolated(outcome, stress) else ""
    what = (
        f"a failure in a fleet of {settings.fleet_size:,}" if settings.fleet_size > 1 else "failure"
    )
    if settings.length:
        what += f", for parts {given(settings.length.ratio)} times as long as the specimens,"
    certainty = f"with {given(100 * settings.confidence)}% confidence"
    if inputs.summarised:
        certainty = "as an estimate with no confidence bound"
    answer = (
        f"At {where} the chance of {what} stays within {given(settings.failure_probability)} "
        f"{until(life.lowest)}, {certainty} "
        f"({TITLES[name]} model)."
    )
    for title in list(settings.programmes)[:1]:
        name, life = decision.life_under(title)
        rule = "" if outcome.estimates.fits[name].family.is_chain else ", by Palmgren-Miner"
        answer += f" Under '{title}' it does so {until(life.lowest)} ({TITLES[name]} model{rule})."
    return answer


def _data(outcome: Outcome) -> Iterator[str]:
    inputs, tests = Inputs(outcome.study), outcome.estimates.tests
    where = (
        f"{counted(level_count(tests.stress), 'stress level')} from {given(tests.stress.min())} to "
        f"{with_unit(given(tests.stress.max()), inputs.stress_unit)}"
    )
    if isinstance(tests, Summaries):
        yield f"The mean and standard deviation of log₁₀(life) at {where}."
        return
    runouts = counted(int(tests.runout.sum()), "runout")
    yield f"{counted(len(tests.life), 'specimen')}, with {runouts}, at {where}."
    if inputs.stress_ratio is not None:
        yield f"The stress ratio is {given(inputs.stress_ratio)}."
    if others := len(inputs.data) - len(tests.life):
        yield f"Left out for their other stress ratios: {counted(others, 'test')}."
    for part, what in ((tests.static, "specimens"), (tests.items, "single items")):
        if len(part.strength):
            yield f"Fitted with them: {counted(len(part.strength), 'static strength')} of {what}."


def _assumptions(outcome: Outcome) -> Iterator[str]:
    settings = outcome.settings
    yield "The parts have the specimens' material, stress ratio and environment."
    if settings.fleet_size > 1 or settings.length:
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
    if Inputs(outcome.study).summarised:
        return
    if settings.governing:
        yield f"The {TITLES[settings.governing]} model governs, as the settings say."
    else:
        yield (
            "Each answer is the most cautious among the models whose AIC is within "
            f"{given(REJECTING_AIC)} of the best."
        )


def _method(outcome: Outcome) -> Iterator[str]:
    settings = outcome.settings
    for name in outcome.comparison.ranking:
        yield f"The {TITLES[name]} model ({name}): {SOURCES[name]}."
    if Inputs(outcome.study).summarised:
        yield "Fitted by the two regressions of Turko (2013), eqs. 4.27 and 4.29."
    else:
        approximate = settings.likelihood == "lognormal" and outcome.decision.chain
        yield (
            "Fitted by maximum likelihood with runouts"
            + (", the chains by their lognormal approximation" if approximate else "")
            + f". Lower bounds are one-sided, at {given(100 * settings.confidence)}% confidence, "
            "by the profile likelihood."
        )
    if outcome.decision.chain and (settings.programmes or outcome.decision.residual):
        load = "until damage stops" if settings.static_failure == "cascade" else "for one step"
        yield (
            f"Programme life and residual strength: {PARAMONOV}, eqs. 4.9 to 4.17; a static "
            f"load acts {load}."
        )
    if settings.length or settings.weak_site_rate:
        yield f"Length and weak sites: {PARAMONOV}, section 4.6."
    if outcome.decision.bundle:
        yield "Daniels' sequence: Paramonova (2005), chapter 3."


def _comparison(outcome: Outcome) -> Iterator[Block]:
    tests = outcome.estimates.tests
    if isinstance(tests, Summaries):
        yield from (tables.summaries(outcome, tests), tables.parameters(outcome))
        return
    yield tables.ranking(outcome)
    if tests.strengths():
        yield Paragraph(
            "ln L and AIC include the static strengths. A model that says nothing of strength "
            "gets a lognormal fit to them, with its two parameters."
        )
    yield from (plots.median_curves(outcome), plots.residuals(outcome, tests))
    yield tables.parameters(outcome)


def _curves(outcome: Outcome) -> Iterator[Block]:
    yield from (tables.lives(outcome), plots.design_curves(outcome))
    if len(outcome.estimates.fits) > 1:
        yield tables.quantiles_by_model(outcome)
    if outcome.decision.matrix_shares:
        yield tables.matrix_shares(outcome)
    if outcome.decision.limits:
        yield tables.fatigue_limits(outcome)
        yield from plots.limit_distributions(outcome)


def _programmes(outcome: Outcome) -> Iterator[Block]:
    inputs, decision = Inputs(outcome.study), outcome.decision
    lives = tables.programmes(outcome)
    for title, programme in inputs.settings.programmes.items():
        blocks = [
            f"{with_unit(given(block.cycles), inputs.life_unit) if block.cycles else 'cycling'} at "
            f"{with_unit(given(block.stress), inputs.stress_unit)}"
            for block in programme.blocks
        ]
        listed = ", then ".join(blocks)
        if len(blocks) > _MOST_LISTED_BLOCKS:
            listed = counted(len(blocks), "block")
        ending = "repeated until" if programme.repeat else "with the last stress kept until"
        yield Paragraph(f"The programme '{title}' is {listed}, {ending} failure.")
        yield from lives[title]
    if decision.chain and inputs.settings.programmes:
        yield from plots.programme_lives(outcome, decision.chain)
    if decision.chain and (
        decision.programmes or decision.residual or inputs.settings.static_strengths
    ):
        yield tables.static_strengths(outcome)


def _tests(outcome: Outcome) -> Iterator[Block]:
    inputs, decision = Inputs(outcome.study), outcome.decision
    name = decision.chain or decision.eligible[0]
    if two_block := inputs.two_block():
        tests, early = two_block
        caption = (
            f"Error in log₁₀ of the second block's life, over "
            f"{counted(int((~tests.runout).sum()), 'test')} "
            f"(left out: {early} that failed in the first block, and "
            f"{counted(int(tests.runout.sum()), 'runout')})"
        )
        yield tables.errors(
            "two_block_errors", caption, "Miner", "decades", decision.two_block_errors
        )
        yield plots.two_block_lives(outcome, name, tests)
    if residual := inputs.residual():
        broken, early = residual
        quantity = labelled("residual strength", inputs.stress_unit)
        caption = (
            f"Error in {quantity}, over {counted(len(broken.strength), 'test')} "
            f"(left out: {early} that failed in fatigue)"
        )
        yield tables.errors(
            "residual_strength_errors",
            caption,
            "Linear",
            inputs.stress_unit,
            decision.residual_errors,
        )
        yield plots.residual_strengths(outcome, name, broken)


def _what_ifs(outcome: Outcome) -> Iterator[Block]:
    settings, decision = outcome.settings, outcome.decision
    if decision.chain and (change := settings.changed_items):
        lives = {stress: point.life for stress, point in decision.changed_items.items()}
        how = (
            f"with items of {given(change.strength_factor)} times the strength and "
            f"{given(change.scatter_factor)} times the scatter"
        )
        yield tables.what_if(outcome, "changed_items", decision.chain, how, lives)
        yield plots.changed_curve(outcome, decision.chain)
    if decision.chain and settings.weak_site_rate:
        how = "with weak sites that arise in service"
        yield tables.what_if(outcome, "weak_sites", decision.chain, how, decision.weak_sites)
    if decision.bundle and (limit := decision.daniels_limit):
        unit = Inputs(outcome.study).stress_unit
        verdict = (
            " Specimens failed below it, so it is no design value: the deterministic model lacks "
            "the chance failures of the chain."
        )
        yield Paragraph(
            f"With the items of the {TITLES[decision.bundle]} fit, Daniels' deterministic sequence "
            f"has a fatigue limit of {with_unit(down(limit, 3), unit)}."
            + (verdict if outcome.estimates.tested_range[0] < limit else "")
        )
        yield plots.daniels_sequences(outcome, decision.bundle, limit)
