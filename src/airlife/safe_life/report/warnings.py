"""What could make the answer wrong."""

from collections.abc import Iterator

import numpy as np

from airlife.content import life_warnings
from airlife.content.blocks import Table
from airlife.content.life_words import LAW_NAMES
from airlife.content.numbers import down, number, up
from airlife.content.tables import Column, Columns, figures_of
from airlife.content.words import listed, sentence
from airlife.core.warnings import NamedWarning
from airlife.safe_life.inputs import problem_of
from airlife.safe_life.model.candidates import THIN_TAILED, eligible
from airlife.safe_life.model.lives import INVERTED_FLAG, looks_inverted
from airlife.safe_life.model.nomination import exponential
from airlife.safe_life.report.wording import in_unit, life, quantities, rounded_down
from airlife.safe_life.simulation import MOST_ARTICLES
from airlife.safe_life.stages import Outcome
from airlife.safe_life.warning_names import Warnings
from airlife.stats.censored import Sample
from airlife.stats.extremes import NAMED_GAIN
from airlife.stats.fiducial import widest_scale
from airlife.stats.plans import stopped_at_failures

# A safe life under this share of the shortest failure says more about the sample's size than
# about the structure.
_USELESSLY_SHORT = 0.01


def warnings(outcome: Outcome) -> Iterator[NamedWarning]:
    if sample := outcome.estimates.sample:
        yield from _about_the_sample(outcome, sample)
        yield from _about_the_groups(outcome)
        yield from _about_the_cracks(outcome)
    if not outcome.decision.by_modes:
        yield from _about_the_laws(outcome)
    if max(sample.size if sample else 0, outcome.settings.test_articles or 0) > MOST_ARTICLES:
        yield Warnings.too_large_to_check(
            f"The independent check cannot simulate a test of over {MOST_ARTICLES:,} articles."
        )


def warning_tables(outcome: Outcome) -> dict[str, Table]:
    if (odd := outcome.comparison.unexplained) is None:
        return {}
    without = outcome.comparison.log_life_without
    values = {
        "unexplained_cracks": odd.cracks,
        "unexplained_life": np.exp(odd.log_life),
        "p_value": odd.p_value,
        "safe_life_without": without and exponential(without),
    }
    columns: Columns = [
        Column("unexplained_cracks", "Cracks"),
        "unexplained_life",
        Column("p_value", "Chance of that, from the other lives", lambda p: up(p, 2)),
        Column("safe_life_without", show=rounded_down),
    ]
    caption = "The lives that the others cannot explain. Leave one out only if its record is wrong"
    table = figures_of("unexplained_cracks", caption, columns, values, quantities(outcome))
    return {Warnings.unexplained_crack.name: table}


def _left_out(outcome: Outcome) -> dict[str, str]:
    """The distributions that could have governed but give no safe life, each with the reason."""
    may_govern, retained = eligible(problem_of(outcome.settings)), outcome.comparison.retained
    unfitted = {law: why for law, why in outcome.estimates.unfitted.items() if law in may_govern}
    return unfitted | {
        law: why for law, why in outcome.decision.unbounded.items() if law in retained
    }


def _about_the_sample(outcome: Outcome, sample: Sample) -> Iterator[NamedWarning]:
    settings, safe_life = outcome.settings, outcome.decision.log_safe_life
    lives = outcome.estimates.lives
    if looks_inverted(sample) or (lives and looks_inverted(lives.sample)):
        yield Warnings.inverted_runout_flag(sentence(INVERTED_FLAG))
    if not sample.failed:
        yield Warnings.no_failure(
            "Nothing failed, so the answer rests wholly on the known scatter. The bound takes the "
            "oldest article to have been about to fail. Check that known_scatter suits this part."
        )
    elif sample.from_service:
        yield Warnings.service_records(
            "With cracks found at inspections, or parts that came under watch late, the stated "
            "risk is approximate. The independent check measures it for these records' own ages."
        )
    elif not stopped_at_failures(sample) and settings.bound_used == "conditional":
        yield Warnings.time_censored(
            "Some tests ended between failures, so the stated risk is approximate. The independent "
            "check measures it for this sample's own stopping ages."
        )
    if outcome.decision.scatter_assumed:
        governing = outcome.estimates.candidates[outcome.decision.governing]
        assert governing.fit is not None
        law = governing.distribution.law
        widest = law.sd * float(widest_scale(law, np.array(governing.fit.scale)))
        yield Warnings.unidentified_scatter(
            "The records cannot identify the scatter: they allow any large value. The safe life "
            f"assumes that the standard deviation of ln(life) is under about {number(widest, 2)}, "
            "and would be shorter otherwise. Give known_scatter, or add lives that were watched "
            "from new."
        )
    elif safe_life and sample.failed and settings.scatter is None:
        shortest = sample.values[~sample.runout].min()
        if safe_life.value < shortest + np.log(_USELESSLY_SHORT):
            yield Warnings.uncertain_scatter(
                "The safe life is under a hundredth of the shortest failure: the tests say too "
                "little about the scatter for so small a risk. If other evidence gives the "
                "scatter, state it as known_scatter."
            )
    for name in dict.fromkeys((outcome.decision.governing, *outcome.comparison.retained)):
        if observed := outcome.estimates.candidates[name].observed_scatter:
            yield Warnings.scatter_contradicted(
                f"The data contradict the known scatter of {number(settings.scatter)}: under "
                f"the {LAW_NAMES[name]} law they give {number(observed, 2)}. If they are right, "
                "the safe life is too long. Raise known_scatter, or remove it."
            )
            break


def _about_the_cracks(outcome: Outcome) -> Iterator[NamedWarning]:
    modes, data = outcome.estimates.modes, outcome.study.datasets[outcome.settings.data or ""]
    if found := outcome.comparison.unexplained:
        text = life_warnings.unexplained_crack(found, data, outcome.estimates.unit)
        yield Warnings.unexplained_crack(text)
    safe_life = outcome.decision.log_safe_life
    assert safe_life is not None
    for record, gain in outcome.decision.gains.items():
        if gain > NAMED_GAIN[record]:
            otherwise = in_unit(outcome, down(np.exp(safe_life.value) / gain, 3))
            text = life_warnings.extreme_record(record, "lengthens the safe life", otherwise)
            yield Warnings.one_specimen_matters(text)
    worst = min(outcome.comparison.mode_lives, key=lambda x: x.log_life.value, default=None)
    if modes and modes.apart:
        yield Warnings.competing_modes(life_warnings.competing_modes(modes))
    elif worst and worst.log_life.value < safe_life.value:
        yield Warnings.untested_pooling(
            "The failure modes are pooled, since their ages are not shown to differ. Yet "
            f"{worst.mode.name} alone gives only {in_unit(outcome, life(worst.log_life))}. If it "
            "may scatter more than the others, study it with the key failure_mode."
        )


def _about_the_groups(outcome: Outcome) -> Iterator[NamedWarning]:
    if (grouping := outcome.estimates.grouping) is None:
        return
    if grouping.weakest is not None:
        yield Warnings.weakest_group(
            "The groups differ and are not pooled. The answer is for the weakest, "
            f"{grouping.weakest}; if the fleet is like another, name it with the key group."
        )
    elif grouping.differ:
        yield Warnings.unlike_groups(
            "The groups differ but are pooled, so the stated risk may not hold for any of them. "
            "Remove pooling: always, or name the fleet's own with the key group."
        )
    elif grouping.ratio_p_value is not None:
        return
    elif grouping.tests is None:
        yield Warnings.untested_pooling(
            f"The groups are pooled without a test of their fits, since {grouping.reason}. If they "
            "differ, the safe life is too long for the weakest; study each with the key group."
        )
    elif untested := grouping.tests.untested:
        yield Warnings.untested_pooling(
            f"These groups are pooled untested, since nothing in them failed: {listed(untested, 4)}"
            ". If they are stronger than the rest, the safe life is too long; study the fleet's "
            "own with the key group."
        )


def _about_the_laws(outcome: Outcome) -> Iterator[NamedWarning]:
    estimates, decision = outcome.estimates, outcome.decision
    name = LAW_NAMES[decision.governing]
    for law, reason in _left_out(outcome).items():
        yield Warnings.model_left_out(
            f"The {LAW_NAMES[law]} law gives no safe life: {reason}. It might have given less."
        )
    if (rival := decision.favoured) and outcome.settings.governing == "most_cautious":
        odds = [estimates.candidates[law].log_evidence for law in (rival, decision.governing)]
        assert odds[0] and odds[1]
        yield Warnings.disfavoured_law(
            f"The data favour the {LAW_NAMES[rival]} law "
            f"{number(np.exp(min(odds[0].value - odds[1].value, 700)), 2)} to 1, too weakly to "
            f"rule out the {name} law at this risk, so its shorter life is given. "
            f"If other evidence supports the choice, set governing: {rival}."
        )
    if decision.governing == THIN_TAILED:
        yield Warnings.thin_lower_tail(
            "The largest extreme law governs because the settings ask for it. Its lower tail is "
            "very thin, so its safe life is far longer than other laws would allow. Add "
            "weibull to distributions, and remove governing."
        )
    verdict = outcome.comparison.straightness.get(decision.governing)
    if verdict and verdict.rejected:
        yield Warnings.lack_of_fit(
            f"The probability plot of the {name} law, which governs, is not straight (OSPPt). "
            "The stated risk holds only if the lower tail of the lives is no heavier than its. "
            "Look in the plot for early failures, or try other distributions."
        )
    if estimates.candidates[decision.governing].flexure_estimated:
        yield Warnings.estimated_flexure(
            f"The flexure of the {name} law, which governs, was estimated from these lives and "
            "then taken as known, in the independent check too. The true risk may be higher. "
            "Give flexure a value from other evidence."
        )
