"""The warnings of a `crack_growth` study."""

import math
from collections.abc import Iterator

import numpy as np

from airlife.content.numbers import counted, given, number
from airlife.core.warnings import NamedWarning
from airlife.crack_growth.model.exposure import share_outside_shape
from airlife.crack_growth.model.shapes import GivenFactor
from airlife.crack_growth.report.wording import (
    CRITERIA,
    law_label,
    life_in,
    percent,
    size_in,
    unretarded_life,
)
from airlife.crack_growth.stages import Fitting, Outcome
from airlife.crack_growth.warning_names import Warnings

# The share of the life that may lie outside the tests.
MOST_UNTESTED = 0.2
_SMALL_CRACK = 0.25e-3
_FEW_PASSES = 10
_SURPRISING = 3.0
_PLAUSIBLE_FACTORS = (0.1, 10.0)
# In m/cycle, at a ΔK of 15 MPa√m: well below nickel alloys, and well above magnesium.
_PLAUSIBLE_RATES = (1e-9, 2e-5)
# In MPa√m: above the toughest steels, and below any metal's toughness in MPa√mm.
_MOST_TOUGHNESS = 400.0


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    yield from _of_the_end(outcome)
    yield from _of_the_rates(outcome)
    yield from _of_the_geometry(outcome)
    yield from _of_the_loading(outcome)
    yield from _of_the_scatter(outcome)
    if fitting := outcome.estimates.fitting:
        yield from _of_the_tests(outcome, fitting)
        yield from _of_the_laws(outcome, fitting)


def _of_the_end(outcome: Outcome) -> Iterator[NamedWarning]:
    settings, growth = outcome.settings, outcome.decision.growth
    size = size_in(outcome, growth.lengths[-1])
    if _MOST_TOUGHNESS < (toughness := outcome.estimates.part.limits.toughness) < math.inf:
        yield Warnings.implausible_toughness(
            f"The toughness is read as {number(toughness, 3)} MPa√m, far above that of structural "
            "metals, so the critical size may be much too large. If it is in MPa√mm, state that "
            "as units.toughness."
        )
    if growth.life == math.inf:
        yield Warnings.crack_stops(
            "The law's threshold stops the crack, so the life has no end and no bound. Thresholds "
            "scatter widely, and small cracks grow below them. Check the threshold and the loads, "
            "and repeat the study with a law that has no threshold."
        )
    elif growth.criterion == "geometry_end":
        yield Warnings.geometry_ends_life(
            f"The geometry gives no stress intensity beyond {size}, so the life is ended there, "
            "before any criterion of failure is met. Extend the table, or give a critical_size "
            "or a yield strength that the crack reaches."
        )
    elif settings.critical_size and not growth.criterion.startswith("given"):
        yield Warnings.fails_before_critical_size(
            f"The life is ended by {CRITERIA[growth.criterion]} at {size}, before the given "
            f"critical size of {given(settings.critical_size)}. The answer uses the smaller size. "
            "Check the material's strength and the loads, or lower critical_size."
        )


def _of_the_rates(outcome: Outcome) -> Iterator[NamedWarning]:
    law, k_max = outcome.estimates.laws[outcome.comparison.governing], np.array([15 / 0.9])
    rate = float(law.rate(k_max, 0.1 * k_max, np.inf)[0]) if k_max[0] < law.unstable_at else 0.0
    if rate and not _PLAUSIBLE_RATES[0] < rate < _PLAUSIBLE_RATES[1]:
        yield Warnings.implausible_growth_rate(
            f"At a ΔK of 15 MPa√m the law gives {number(rate, 2)} m/cycle, where structural "
            "metals lie between about 1e−9 and 1e−5. A slip of units changes the life a thousand "
            "times or more. Check the units of the rate and of K."
        )


def _of_the_geometry(outcome: Outcome) -> Iterator[NamedWarning]:
    part, growth = outcome.estimates.part, outcome.decision.growth
    # However short the stretch, it may set the critical size.
    if outside := share_outside_shape(part, growth):
        yield Warnings.geometry_out_of_range(
            f"For {percent(outside) if outside >= 0.001 else 'under 0.1%'} of the life the crack "
            "lies outside its formula's range, which the assumptions give. An error of 10% in K "
            "changes that part of the life by about 30%, and can move the critical size. Check it "
            "against a table of your own."
        )
    if isinstance(part.shape, GivenFactor):
        sizes = growth.lengths
        factor = float(np.median(part.shape.intensity(sizes) / np.sqrt(np.pi * sizes)))
        if not _PLAUSIBLE_FACTORS[0] < factor < _PLAUSIBLE_FACTORS[1]:
            yield Warnings.implausible_geometry_factor(
                f"The geometry gives a factor Y of about {number(factor, 2)}, where most lie "
                "between 0.5 and 4. The life may be wrong by orders of magnitude. Check "
                "geometry.form, the table's unit and the stress that it refers to."
            )
    if part.start.min() < _SMALL_CRACK * (1 - 1e-9):
        yield Warnings.small_initial_crack(
            "The crack starts below 0.25 mm. Such cracks often grow faster than the long ones on "
            "which laws are measured, so the early life may be much too long. Use data of small "
            "cracks, or calibrate the life on tests."
        )


def _of_the_loading(outcome: Outcome) -> Iterator[NamedWarning]:
    decision, loads = outcome.decision, outcome.estimates.part.loads
    if outcome.estimates.rule and decision.life < math.inf and not decision.calibration:
        yield Warnings.retardation_not_validated(
            f"Without retardation the life is {life_in(outcome, unretarded_life(outcome))}. The "
            "rule is verified against other programs and loops, but not validated by tests, and "
            "it ignores compression after an overload. Take credit for it only with tests under "
            "this spectrum, as calibration."
        )
    if (factor := decision.effects.get("loads", 1.0)) < 0.5:
        yield Warnings.sensitive_to_loads(
            f"Loads that are 10% higher would leave only {percent(factor)} of the life, as "
            "happens near a threshold or near fracture. The model error does not cover that. "
            "Repeat the study with the highest loads and the lowest threshold that are credible."
        )
    if decision.growth.life < _FEW_PASSES and len(loads.count) > 1 and loads.ordered:
        yield Warnings.few_passes(
            f"The life is only {number(decision.growth.life, 2)} passes of the spectrum. It can "
            "differ by up to one pass, according to where in the spectrum the crack starts. Give "
            "a shorter spectrum with the same mix of cycles."
        )
    if (tested := decision.calibration) and abs(tested.surprise) > _SURPRISING:
        yield Warnings.calibration_contradicts(
            f"The part's tests lasted {number(tested.ratio, 2)} times the prediction, which the "
            "model error cannot explain. The life follows the tests, but the curve's shape is in "
            "doubt. Check that they ran from initial_size to the critical size, under this "
            "loading."
        )


def _of_the_scatter(outcome: Outcome) -> Iterator[NamedWarning]:
    known = outcome.decision.uncertainty
    if outcome.decision.life == math.inf:
        return
    if wider := outcome.decision.wider_scatter:
        yield Warnings.scatter_contradicted(
            f"The material's specimens scatter by {number(wider, 2)} in ln(life), which the given "
            f"{number(known.scatter, 2)} cannot explain. The bound is then too high, and linked "
            "risks too low. Raise material.log_rate_sd, or remove it so that the tests give it."
        )
    if (tested := outcome.decision.calibration) and tested.wider_scatter:
        uses = "still uses the given" if known.source == "given" else "therefore uses their"
        yield Warnings.calibration_scatters_widely(
            f"The part's tests scatter by {number(tested.wider_scatter, 2)} in ln(life), clearly "
            f"more than expected of the material. The bound {uses} scatter. Check that all began "
            "at initial_size under this loading. If so, leave material.log_rate_sd out, and test "
            "more parts."
        )
    if known.source == "assumed":
        yield Warnings.growth_scatter_assumed(
            "No tests show the scatter between parts, so the bound assumes "
            f"{number(known.scatter, 2)} in ln(life). It matters little beside the default model "
            "error. Give material.log_rate_sd, or label the specimens; otherwise a study that "
            "takes this curve must give its own."
        )
    elif known.degrees_of_freedom < 1.5:
        yield Warnings.growth_scatter_barely_known(
            "The scatter between parts rests on about two specimens, so the bound is very low, "
            "and moves widely with each of them. Test more specimens, or give "
            "material.log_rate_sd from earlier work."
        )


def _of_the_tests(outcome: Outcome, fitting: Fitting) -> Iterator[NamedWarning]:
    data = outcome.study.datasets[outcome.settings.material.data or ""]
    if data.type == "growth_rates" and "stress_ratio" not in data:
        yield Warnings.ratio_not_stated(
            "The rates have no stress ratio, and are taken to be at 0. If they were measured at a "
            "higher one, the life is too short. State it on the dataset, as in constants: "
            "{stress_ratio: 0.1}."
        )
    if left_out := fitting.tests.left_out:
        yield Warnings.readings_left_out(
            f"The fit leaves out {counted(left_out, 'reading')}. They lie outside the range of the "
            "specimen's formula, or leave too little uncracked by E647's rule, or belong to a "
            "specimen with too few readings of a growing crack."
        )
    if not (spending := outcome.decision.spending):
        return
    if (
        outside := min((spending.below_tested or 0) + (spending.above_tested or 0), 1)
    ) > MOST_UNTESTED:
        yield Warnings.extrapolated_rates(
            f"{percent(outside)} of the life may be spent outside the tested ΔK, where the rates "
            "rest on the form of the law alone. The table of laws shows how far they differ. Add "
            "tests that cover the part's ΔK."
        )
    if (other := spending.at_other_ratios or 0) > MOST_UNTESTED:
        yield Warnings.untested_ratios(
            f"{percent(other)} of the life is spent at stress ratios outside the tested ones, "
            "where the rates rest on the form of the law. A higher ratio can double them. Add "
            "tests at the ratios of the cycles that do the damage."
        )


def _of_the_laws(outcome: Outcome, fitting: Fitting) -> Iterator[NamedWarning]:
    comparison = outcome.comparison
    if (score := comparison.scores.get(comparison.governing)) and score.rejected:
        yield Warnings.governing_rejected(
            f"The {law_label(comparison.governing)} law governs because it is named, but it "
            "predicts held-out lives clearly worse than another. The curve's shape may be wrong. "
            "Remove governing, or give your reason."
        )
    for name, why in fitting.left_out.items():
        # At one stress ratio Walker's law is that of Paris, so nothing is lost.
        if outcome.settings.models or name != "walker":
            yield Warnings.model_left_out(
                f"The {law_label(name)} law takes no part, since {why}. The answer rests on the "
                "others."
            )
