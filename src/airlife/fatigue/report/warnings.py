"""What the reader of a `fatigue` study must be warned of."""

import math
from collections.abc import Iterator

from airlife.content.numbers import counted, given, number, with_unit
from airlife.content.words import listed
from airlife.core.warnings import NamedWarning
from airlife.fatigue.inputs import Inputs
from airlife.fatigue.model.parameters import state_count
from airlife.fatigue.model.specimens import LEVEL_RATIO, Specimens
from airlife.fatigue.report.wording import TITLES
from airlife.fatigue.stages import Outcome
from airlife.fatigue.warning_names import Warnings

# With fewer steps than this, the chain's rounding of life to steps is no longer small.
_FEW_STEPS = 10


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    yield from _extrapolation(outcome)
    for name, reason in outcome.estimates.unfitted.items():
        yield Warnings.model_not_fitted(f"The {TITLES[name]} model was not fitted: {reason}.")
    if isinstance(tests := outcome.estimates.tests, Specimens):
        yield from _fits(outcome, tests)
        yield from _influences(outcome, tests)
        yield from _chains(outcome, tests)
    else:
        yield Warnings.no_confidence_bound(
            "Summaries give no confidence bound: every figure here is a plain estimate."
        )


def is_extrapolated(outcome: Outcome, stress: float) -> bool:
    low, high = outcome.estimates.tested_range
    return not low / LEVEL_RATIO <= stress <= high * LEVEL_RATIO


def _extrapolation(outcome: Outcome) -> Iterator[NamedWarning]:
    inputs, decision = Inputs(outcome.study), outcome.decision
    low, high = map(given, outcome.estimates.tested_range)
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
    if beyond := [use for use, at in uses.items() if any(is_extrapolated(outcome, s) for s in at)]:
        yield Warnings.extrapolated_stress(
            f"Extrapolated beyond the stresses at which specimens failed, {low} to "
            f"{with_unit(high, inputs.stress_unit)}: {'; '.join(beyond)}. There the figures rest "
            "on the model's form, which the confidence bounds do not question."
        )
    tests = outcome.estimates.tests
    if isinstance(tests, Specimens) and max(decision.limits, default=0) > tests.life.max():
        yield Warnings.extrapolated_life(
            f"No test ran beyond {with_unit(given(tests.life.max()), inputs.life_unit)}, so a "
            "fatigue limit at a longer life is extrapolated."
        )
    count = len(tests.stress)
    if not inputs.summarised and decision.probability * count < 0.1:
        yield Warnings.extrapolated_tail(
            f"A chance of {number(decision.probability, 3)} a specimen is far beyond what "
            f"{counted(count, 'test')} can show, so it rests on the model's tail."
        )


def _fits(outcome: Outcome, tests: Specimens) -> Iterator[NamedWarning]:
    comparison, decision = outcome.comparison, outcome.decision
    # The plasticity model always gives the share of failures that are the matrix's.
    used = {*decision.eligible, decision.chain, decision.bundle, "plastic"}
    for name in comparison.ranking:
        fit = outcome.estimates.fits[name]
        if name in used and (loose := comparison.scores[name].unidentified):
            yield Warnings.unidentified_parameter(
                f"The tests cannot identify {listed(loose)} of the {TITLES[name]} model: half "
                "or twice the value fits about as well, or it is at the end of its range. Do not "
                "read it as a property of the material."
            )
        if name in used and fit.local_maxima:
            yield Warnings.second_maximum(
                f"The {TITLES[name]} likelihood has another maximum that is nearly as high, with "
                "other parameters. The bounds allow for it; the plain estimates do not."
            )
        # A larger chain might not be rejected, so the limit matters unless another model is named.
        at_limit = fit.family.counts and state_count(fit.best.values) > 0.9 * fit.family.most_states
        if at_limit and outcome.settings.governing in (None, name):
            yield Warnings.max_states_reached(
                f"The {TITLES[name]} fit is close to the largest chain searched, of "
                f"{fit.family.most_states} states; a larger max_states may fit better."
            )
    for name in decision.eligible:
        if name not in comparison.retained:
            yield Warnings.governing_rejected(
                f"The data reject the governing model, {name}; choose a better one, or "
                "remove the key governing."
            )
    for name in decision.unconverged:
        yield Warnings.bound_not_converged(
            f"The search for a {TITLES[name]} bound did not converge, so it may be too high."
        )


def _influences(outcome: Outcome, tests: Specimens) -> Iterator[NamedWarning]:
    inputs = Inputs(outcome.study)
    for influence in outcome.decision.influential:
        index = influence.index
        effect = (
            f"a quantile of life would be {number(influence.life_ratio, 3)} times as long"
            if math.isfinite(influence.life_ratio)
            else "the curve could not be estimated"
        )
        yield Warnings.influential_specimen(
            f"One specimen sways the governing fit: {inputs.data.place(inputs.rows()[index])}, "
            f"{with_unit(given(tests.life[index]), inputs.life_unit)} at "
            f"{with_unit(given(tests.stress[index]), inputs.stress_unit)}. Without it {effect}. "
            "It is kept in; check its record."
        )


def _chains(outcome: Outcome, tests: Specimens) -> Iterator[NamedWarning]:
    settings, decision = outcome.settings, outcome.decision
    if not (chain := decision.chain):
        return
    uses = (settings.programmes, settings.changed_items, settings.weak_site_rate)
    if any(uses) and chain not in outcome.comparison.retained:
        yield Warnings.chain_rejected(
            f"The data reject the {TITLES[chain]} model, from which the sequence effects, residual "
            "strengths and what-ifs come. Read them as trends."
        )
    if (settings.programmes or settings.residual_strength_tests) and not len(tests.static.strength):
        yield Warnings.strength_not_anchored(
            "No static_strengths are given, so the chains' static and residual strengths are "
            "extrapolated from fatigue lives to a single load, and may be far too high. Do not "
            "design to them."
        )
    elif settings.programmes and not settings.residual_strength_tests:
        yield Warnings.residual_strength_untested(
            "A chain keeps most of its strength until shortly before failure, and overstated the "
            "residual strength of glass-epoxy laminates. Confirm it with residual_strength_tests."
        )
    step = outcome.estimates.fits[chain].best.values["cycles_per_step"]
    if (
        any(uses) or chain in decision.eligible
    ) and tests.failures().life.min() < _FEW_STEPS * step:
        yield Warnings.coarse_steps(
            f"The shortest lives are under {_FEW_STEPS} steps of the {TITLES[chain]} chain, so it "
            "resolves them coarsely."
        )
