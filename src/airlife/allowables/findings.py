"""The findings of an `allowables` study."""

from collections.abc import Iterator

import numpy as np

from airlife.allowables.model.qualification import Qualification, Screening
from airlife.allowables.stages import Equivalence, Outcome
from airlife.core.dataset import Dataset
from airlife.core.findings import Finding, stated
from airlife.stats.estimate import Estimate
from airlife.stats.handbook.bounds import Allowables
from airlife.stats.handbook.coupons import Coupons


def findings(outcome: Outcome) -> Iterator[Finding]:
    """The case is the condition, after the property if there are several."""
    estimates, decision = outcome.estimates, outcome.decision
    data = outcome.study.datasets[outcome.settings.data]
    unit, bases, measured = data.unit("strength"), decision.bases, decision.measured_bases
    for label, condition in estimates.conditions.items():
        basis, coupons = bases[label], condition.coupons
        yield from _pair("The flow", label, unit, "", basis.allowables)
        for letter, bound, is_value in zip(
            "ab", basis.allowables.bounds, basis.is_value, strict=True
        ):
            if not np.isnan(bound):
                yield from stated("Values and estimates", label, **{f"{letter}_is_value": is_value})
        yield from stated(
            "Values and estimates", label, specimens=coupons.size, batches=coupons.batches
        )
        yield from _moments("The flow", label, unit, "", coupons)
        if condition.measured:
            about = "Normalisation", label, unit, "as_measured_"
            yield from _pair(*about, measured[label].allowables)
            yield from _moments(*about, condition.measured)
        for method, allowables in estimates.candidates[label].items():
            yield from _pair("Basis values", label, unit, f"{method}_", allowables)
        yield from _tests(label, outcome.comparison.screenings[label])
    for name, qualification in decision.properties.items():
        yield from _pool(name if len(decision.properties) > 1 else "", qualification, unit)
    if decision.equivalence:
        yield from _equivalence(decision.equivalence, data)


def _pair(method: str, case: str, unit: str, prefix: str, found: Allowables) -> Iterator[Finding]:
    for letter, value, error in zip("ab", found.values, found.errors, strict=True):
        if not np.isnan(value):
            yield from stated(
                method, case, unit, **{f"{prefix}{letter}_basis": Estimate(value, error)}
            )


def _moments(method: str, case: str, unit: str, prefix: str, coupons: Coupons) -> Iterator[Finding]:
    if coupons.complete:
        yield from stated(method, case, unit, **{f"{prefix}mean": coupons.mean})
    if coupons.complete and coupons.has_scatter:
        yield from stated(method, case, **{f"{prefix}cv": coupons.deviation / coupons.mean})


def _tests(case: str, screening: Screening) -> Iterator[Finding]:
    plain = screening.plain
    yield from stated(
        "Tests",
        case,
        outliers=len(plain.flagged),
        batch_statistic=plain.batch_statistic,
        batch_limit=plain.batch_limit,
        batch_variance_p_value=plain.variance_p_value,
        **{f"{name}_significance": level for name, level in plain.significance.items()},
    )
    if stretched := screening.stretched:
        yield from stated(
            "Modified CV",
            case,
            modified_batch_statistic=stretched.batch_statistic,
            modified_normal_significance=stretched.significance.get("normal"),
        )


def _pool(case: str, qualification: Qualification, unit: str) -> Iterator[Finding]:
    for label in qualification.bases:
        yield from stated("Pooling", label, pooled=label in qualification.pool)
    if qualification.pool:
        trial = qualification.trials[-1]
        for name, scatter in qualification.scatters.items():
            yield from stated(
                "Pooling", case, unit if name == "pooled_sd" else "", **{name: scatter}
            )
        yield from stated(
            "Pooling",
            case,
            pool_normal_significance=trial.normality,
            pool_sd_p_value=trial.equal_deviations,
            pool_cv_p_value=trial.equal_variations,
        )


def _equivalence(found: Equivalence, data: Dataset) -> Iterator[Finding]:
    method = "Equivalency"
    yield from stated(method, equivalent=found.accepted, any_false_rejection=found.false_rejection)
    for label, test in found.strengths.items():
        yield from stated(
            method, label, strength_equivalent=test.passed, false_rejection=test.false_rejection
        )
        yield from stated(
            method,
            label,
            data.unit("strength"),
            new_minimum=test.least,
            minimum_limit=test.least_limit,
            new_mean=test.mean,
            mean_limit=test.mean_limit,
        )
    for label, own in found.moduli.items():
        yield from stated(method, label, modulus_equivalent=own.passed)
        limits = {"new_modulus": own.mean, "modulus_low": own.low, "modulus_high": own.high}
        yield from stated(method, label, data.unit("modulus"), **limits)
