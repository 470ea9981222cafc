"""The cautions that say where the flow's values may have less than their 95% confidence."""

from collections.abc import Iterator, Mapping

from airlife.allowables.inputs import rules_of
from airlife.allowables.model.qualification import lower_alone, lower_law
from airlife.allowables.stages import Outcome
from airlife.allowables.warning_names import Warnings
from airlife.content.handbook import lower_law_caution, lower_values
from airlife.content.words import listed
from airlife.core.warnings import NamedWarning
from airlife.stats.handbook.bounds import Allowables

_MOST_LISTED = 5
# The gates that turn a condition away from the normal distribution.
_TURNS = {"batches_differ", "not_normal", "no_distribution_fits"}


def lower_laws(outcome: Outcome) -> Iterator[NamedWarning]:
    rules, bases = rules_of(outcome.settings), outcome.decision.bases
    by_law: dict[str, dict[str, Allowables]] = {}
    for label, found in outcome.estimates.candidates.items():
        if law := lower_law(bases[label], found, outcome.comparison.screenings[label], rules):
            by_law.setdefault(law, {})[label] = found[law]
    for law, lower in by_law.items():
        text = lower_law_caution(law, _values(outcome, lower))
        if any(bases[label].method == "anova" for label in lower):
            text += " In place of ANOVA, that also takes batches_differ under accept."
        if rules.pooling in ("sd", "cv"):
            text += " Remove the key pooling with it."
        yield Warnings.lower_law_fits(text)


def lower_without_pooling(outcome: Outcome) -> Iterator[NamedWarning]:
    rules, bases = rules_of(outcome.settings), outcome.decision.bases
    lower = {
        label: alone
        for label, each in outcome.estimates.conditions.items()
        if (alone := lower_alone(bases[label], each.coupons, rules))
    }
    if lower:
        yield Warnings.lower_without_pooling(
            f"Without pooling the flow gives less: {_values(outcome, lower)}. Levene's test often "
            "misses a condition with more scatter, and its pooled values then have less than 95% "
            "confidence. To take these values, set pooling: none."
        )


def _values(outcome: Outcome, lower: Mapping[str, Allowables]) -> str:
    """The conditions that lose the most come first, and the last of many are only named."""
    answers = {label: outcome.decision.bases[label].allowables.values for label in lower}
    unit = outcome.study.datasets[outcome.settings.data].unit("strength")

    def ratio(label: str) -> float:
        pairs = zip(lower[label].values, answers[label], strict=True)
        return min(value / own for value, own in pairs if value < own)

    labels = sorted(lower, key=ratio)
    values = [
        (label and f"in {label}, ") + lower_values(answers[label], lower[label], unit)
        for label in labels[:_MOST_LISTED]
    ]
    if more := labels[_MOST_LISTED:]:
        values.append(f"and in {listed(more, _MOST_LISTED)}, as the diagnostics show")
    return "; ".join(values)


def flow_risk(outcome: Outcome) -> Iterator[NamedWarning]:
    """What a check that disagrees means, for the conditions in which it is likely to."""
    accepted, turned, apart = outcome.settings.accept, [], []
    properties = outcome.decision.properties.values()
    for found in properties:
        for label, basis in found.bases.items():
            if _TURNS.intersection(basis.failed).difference(accepted):
                turned.append(label)
            elif label not in found.pool and any(label in each.members for each in found.trials):
                apart.append(label)
    if not (labels := turned + apart):
        return
    where = labels[0] and f" in {listed(labels, _MOST_LISTED)}"
    unpooled = ", and set pooling: none" if any(each.trials for each in properties) else ""
    yield Warnings.flow_may_lack_confidence(
        f"The handbook's flow may have less than 95% confidence{where}: a repeat of these tests "
        "could pass the gate that they failed, and give too high a value. If the independent "
        "check disagrees, it shows that real confidence (one less the simulated risk) for this "
        "design of tests, not an error of computation. These tests did fail the gate and the "
        "values allow for that, so do not override it. For more confidence, test more batches "
        f"and specimens{unpooled}."
    )
