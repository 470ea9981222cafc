"""What the reader of a `fatigue` study must be warned of."""

import math
from collections.abc import Iterator

from airlife.content.numbers import counted, given, number, with_unit
from airlife.fatigue.parameters import TITLES, state_count
from airlife.fatigue.results import Results
from airlife.fatigue.specimens import LEVEL_RATIO, Specimens

# With fewer steps than this, the chain's rounding of life to steps is no longer small.
_FEW_STEPS = 10


def cautions(results: Results) -> Iterator[str]:
    yield from _extrapolation(results)
    for name, reason in results.estimates.unfitted.items():
        yield f"The {TITLES[name]} model was not fitted: {reason}."
    if isinstance(tests := results.estimates.tests, Specimens):
        yield from _fits(results, tests)
        yield from _swaying(results, tests)
        yield from _chains(results, tests)
    else:
        yield "Summaries give no confidence bound: every figure here is a plain estimate."


def is_extrapolated(results: Results, stress: float) -> bool:
    low, high = results.estimates.tested_range
    return not low / LEVEL_RATIO <= stress <= high * LEVEL_RATIO


def _extrapolation(results: Results) -> Iterator[str]:
    inputs, decision = results.inputs, results.decision
    low, high = map(given, results.estimates.tested_range)
    uses = {f"the life at {given(stress)}": [stress] for stress in decision.curves}
    for life, limits in decision.limits.items():
        limit = decision.governing(limits)[1]
        uses[f"the fatigue limit at {given(life)} {inputs.life_unit}".strip()] = [
            limit.lowest,
            limit.median,
        ]
    for title, programme in inputs.settings.programmes.items():
        uses[f"the programme '{title}'"] = [block.stress for block in programme.blocks]
    if two_block := inputs.two_block():
        uses["some two-block tests"] = [*two_block[0].first_stress, *two_block[0].second_stress]
    if residual := inputs.residual():
        uses["some residual-strength tests"] = list(residual[0].stress)
    if beyond := [use for use, at in uses.items() if any(is_extrapolated(results, s) for s in at)]:
        yield (
            f"Extrapolated beyond the stresses at which specimens failed, {low} to "
            f"{with_unit(high, inputs.stress_unit)}: {'; '.join(beyond)}. There the figures rest "
            "on the model's form, which the confidence bounds do not question."
        )
    tests = results.estimates.tests
    if isinstance(tests, Specimens) and max(decision.limits, default=0) > tests.life.max():
        yield (
            f"No test ran beyond {with_unit(given(tests.life.max()), inputs.life_unit)}, so a "
            "fatigue limit at a longer life is extrapolated."
        )
    count = len(tests.stress)
    if not inputs.summarised and decision.probability * count < 0.1:
        yield (
            f"A chance of {number(decision.probability, 3)} a specimen is far beyond what "
            f"{counted(count, 'test')} can show, so it rests on the model's tail."
        )


def _fits(results: Results, tests: Specimens) -> Iterator[str]:
    comparison, decision = results.comparison, results.decision
    for name in comparison.ranking:
        fit = results.estimates.fits[name]
        if loose := comparison.scores[name].unidentified:
            yield (
                f"The tests cannot identify {', '.join(loose)} of the {TITLES[name]} model: half "
                "or twice the value fits about as well, or it is at the end of its range. Do not "
                "read it as a property of the material."
            )
        if fit.summits:
            yield (
                f"The {TITLES[name]} likelihood has another summit that is nearly as high, with "
                "other parameters. The bounds allow for it; the plain estimates do not."
            )
        if fit.family.counts and state_count(fit.best.values) > 0.9 * fit.family.most_states:
            yield (
                f"The {TITLES[name]} fit is close to the largest chain searched, of "
                f"{fit.family.most_states} states; a larger max_states may fit better."
            )
    for name in decision.eligible:
        if name not in comparison.retained:
            yield f"The governing_model {name} is rejected by the data; better models are listed."
    for name in decision.unsettled:
        yield f"The search for a {TITLES[name]} bound did not settle, so it may be too high."


def _swaying(results: Results, tests: Specimens) -> Iterator[str]:
    inputs = results.inputs
    for influence in results.decision.swaying:
        index = influence.index
        effect = (
            f"a quantile of life would be {number(influence.life_ratio, 3)} times as long"
            if math.isfinite(influence.life_ratio)
            else "the curve could not be estimated"
        )
        yield (
            f"One specimen sways the governing fit: {inputs.data.place(inputs.rows()[index])}, "
            f"{with_unit(given(tests.life[index]), inputs.life_unit)} at "
            f"{with_unit(given(tests.stress[index]), inputs.stress_unit)}. Without it {effect}. "
            "It is kept in; check its record."
        )


def _chains(results: Results, tests: Specimens) -> Iterator[str]:
    settings, decision = results.inputs.settings, results.decision
    if not (chain := decision.chain):
        return
    uses = (settings.programmes, settings.changed_items, settings.weak_site_rate)
    if any(uses) and chain not in results.comparison.retained:
        yield (
            f"The data reject the {TITLES[chain]} model, from which the sequence effects, residual "
            "strengths and what-ifs come. Read them as trends."
        )
    if (settings.programmes or settings.residual_strength_tests) and not len(tests.static.strength):
        yield (
            "No static_strengths are given, so the chains' static and residual strengths are "
            "extrapolated from fatigue lives to a single load, and may be far too high. Do not "
            "design to them."
        )
    elif settings.programmes and not settings.residual_strength_tests:
        yield (
            "A chain keeps most of its strength until shortly before failure, and overstated the "
            "residual strength of glass-epoxy laminates. Confirm it with residual_strength_tests."
        )
    step = results.estimates.fits[chain].best.values["cycles_per_step"]
    if tests.failures().life.min() < _FEW_STEPS * step:
        yield (
            f"The shortest lives are under {_FEW_STEPS} steps of the {TITLES[chain]} chain, so it "
            "resolves them coarsely."
        )
