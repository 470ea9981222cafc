"""A `fatigue` study's part of the report."""

from collections.abc import Iterator

from airlife.content.blocks import Block, Paragraph, Section
from airlife.content.numbers import counted, down, given, labelled, number, with_unit
from airlife.core.study import Study
from airlife.fatigue import plots, tables
from airlife.fatigue.cautions import cautions, is_extrapolated
from airlife.fatigue.comparison import REJECTING_AIC, Comparison, Estimates
from airlife.fatigue.decision import Decision
from airlife.fatigue.inputs import Inputs, loading_of
from airlife.fatigue.local_zone import Summaries
from airlife.fatigue.parameters import TITLES
from airlife.fatigue.results import Results
from airlife.fatigue.settings import Settings
from airlife.fatigue.specimens import level_count

_PARAMONOV = "Paramonov, Kuznetsov and Kleinhofs (2011)"
_SOURCES = {
    "osmm": f"{_PARAMONOV}, section 4.2.1, with start values from section 4.3",
    "bmm": f"{_PARAMONOV}, section 4.2.2",
    "plastic": f"{_PARAMONOV}, section 4.5.1",
    "basquin": "ln(life) is linear in ln(stress), with constant scatter",
    "rfl": "Pascual and Meeker (1999)",
    "local_zone": "Turko (2013), eqs. 4.14, 4.17 and 4.18",
}
_MOST_LISTED_BLOCKS = 8


def describe(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Section:
    results = Results(Inputs(study), estimates, comparison, decision)
    return Section(
        answer=_answer(results),
        question="How long does the material last at each stress, and under a changing load?",
        data=[Paragraph(" ".join(_data(results)))],
        assumptions=list(_assumptions(results)),
        method=list(_method(results)),
        comparison=list(_comparison(results)),
        result=[*_curves(results), *_programmes(results), *_tests(results), *_what_ifs(results)],
        warnings=list(cautions(results)),
    )


def _answer(results: Results) -> str:
    inputs, decision = results.inputs, results.decision
    settings, stress = inputs.settings, decision.answer_stress
    name, life = decision.life_at(stress)

    def until(cycles: float) -> str:
        finite = cycles < float("inf")
        return f"up to {with_unit(down(cycles, 3), inputs.life_unit)}" if finite else "at any life"

    where = with_unit(given(stress), inputs.stress_unit)
    where += ", beyond the tested stresses," if is_extrapolated(results, stress) else ""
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
        rule = "" if results.estimates.fits[name].family.is_chain else ", by Palmgren-Miner"
        answer += f" Under '{title}' it does so {until(life.lowest)} ({TITLES[name]} model{rule})."
    return answer


def _data(results: Results) -> Iterator[str]:
    inputs, tests = results.inputs, results.estimates.tests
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


def _assumptions(results: Results) -> Iterator[str]:
    settings = results.inputs.settings
    yield "The parts have the specimens' material, stress ratio and environment."
    if settings.fleet_size > 1 or settings.length:
        yield (
            "Parts and their weak sites fail independently, so the stated chance is that of "
            f"{number(results.decision.probability, 3)} for one specimen. The quantiles are at "
            "that chance; means and medians are the specimens' own."
        )
    if results.decision.chain:
        yield (
            "In the Markov models the intact items share the load evenly, and an item's chance "
            "of failure in a step depends on its present stress alone."
        )
    if results.inputs.summarised:
        return
    if settings.governing_model:
        yield f"The {TITLES[settings.governing_model]} model governs, as the settings say."
    else:
        yield (
            "Each answer is the most cautious among the models whose AIC is within "
            f"{given(REJECTING_AIC)} of the best."
        )


def _method(results: Results) -> Iterator[str]:
    settings = results.inputs.settings
    for name in results.comparison.ranking:
        yield f"The {TITLES[name]} model ({name}): {_SOURCES[name]}."
    if results.inputs.summarised:
        yield "Fitted by the two regressions of Turko (2013), eqs. 4.27 and 4.29."
    else:
        approximate = settings.likelihood == "lognormal" and results.decision.chain
        yield (
            "Fitted by maximum likelihood with runouts"
            + (", the chains by their lognormal approximation" if approximate else "")
            + f". Lower bounds are one-sided, at {given(100 * settings.confidence)}% confidence, "
            "by the profile likelihood."
        )
    if results.decision.chain and (settings.programmes or results.decision.residual):
        load = "until damage stops" if settings.static_failure == "cascade" else "for one step"
        yield (
            f"Programme life and residual strength: {_PARAMONOV}, eqs. 4.9 to 4.17; a static "
            f"load acts {load}."
        )
    if settings.length or settings.weak_site_rate:
        yield f"Length and weak sites: {_PARAMONOV}, section 4.6."
    if results.decision.bundle:
        yield "Daniels' sequence: Paramonova (2005), chapter 3."


def _comparison(results: Results) -> Iterator[Block]:
    tests = results.estimates.tests
    if isinstance(tests, Summaries):
        yield from (tables.summaries(results, tests), tables.parameters(results))
        return
    yield tables.ranking(results)
    if tests.strengths():
        yield Paragraph(
            "ln L and AIC include the static strengths. A model that says nothing of strength "
            "gets a lognormal fit to them, with its two parameters."
        )
    yield from (plots.median_curves(results), plots.residuals(results, tests))
    yield tables.parameters(results)


def _curves(results: Results) -> Iterator[Block]:
    yield from (tables.lives(results), plots.design_curves(results))
    if len(results.estimates.fits) > 1:
        yield tables.quantiles_by_model(results)
    if results.decision.matrix_shares:
        yield tables.matrix_shares(results)
    if results.decision.limits:
        yield tables.fatigue_limits(results)
        yield from plots.limit_distributions(results)


def _programmes(results: Results) -> Iterator[Block]:
    inputs, decision = results.inputs, results.decision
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
        after = programme.residual_after or loading_of(programme).length
        yield from tables.programme(results, title, after)
    if decision.chain and inputs.settings.programmes:
        yield from plots.programme_lives(results, decision.chain)
    if decision.chain and (
        decision.programmes or decision.residual or inputs.settings.static_strengths
    ):
        yield tables.static_strengths(results)


def _tests(results: Results) -> Iterator[Block]:
    inputs, decision = results.inputs, results.decision
    name = decision.chain or decision.eligible[0]
    if two_block := inputs.two_block():
        tests, early = two_block
        caption = (
            f"Error in log₁₀ of the second block's life, over "
            f"{counted(int((~tests.runout).sum()), 'test')} "
            f"(left out: {early} that failed in the first block, and "
            f"{counted(int(tests.runout.sum()), 'runout')})"
        )
        yield tables.errors(caption, "Miner", results.two_block_errors())
        yield plots.against_tests(
            tests.second_cycles[~tests.runout],
            decision.two_block[name].only(~tests.runout),
            (TITLES[name], "Palmgren-Miner"),
            labelled("life in the second block", inputs.life_unit),
            log=True,
        )
    if residual := inputs.residual():
        broken, early = residual
        quantity = labelled("residual strength", inputs.stress_unit)
        caption = (
            f"Error in {quantity}, over {counted(len(broken.strength), 'test')} "
            f"(left out: {early} that failed in fatigue)"
        )
        yield tables.errors(caption, "Linear", results.residual_errors())
        names = (TITLES[name], "linear decline")
        yield plots.against_tests(
            broken.strength, decision.residual[name], names, quantity, log=False
        )


def _what_ifs(results: Results) -> Iterator[Block]:
    settings, decision = results.inputs.settings, results.decision
    if decision.chain and (change := settings.changed_items):
        lives = {stress: point.life for stress, point in decision.changed_items.items()}
        how = (
            f"with items of {given(change.strength_factor)} times the strength and "
            f"{given(change.scatter_factor)} times the scatter"
        )
        yield tables.what_if(results, decision.chain, how, lives)
        yield plots.changed_curve(results, decision.chain)
    if decision.chain and settings.weak_site_rate:
        how = "with weak sites that arise in service"
        yield tables.what_if(results, decision.chain, how, decision.weak_sites)
    if decision.bundle and (limit := decision.daniels_limit):
        verdict = (
            " Specimens failed below it, so it is no design value: the deterministic model lacks "
            "the chance failures of the chain."
        )
        yield Paragraph(
            f"With the items of the {TITLES[decision.bundle]} fit, Daniels' deterministic sequence "
            f"has a fatigue limit of {with_unit(down(limit, 3), results.inputs.stress_unit)}."
            + (verdict if results.estimates.tested_range[0] < limit else "")
        )
        yield plots.daniels_sequences(results, decision.bundle, limit)
