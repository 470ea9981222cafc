"""The findings of a `safe_life` study."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from airlife.core.findings import Finding
from airlife.core.study import Study
from airlife.safe_life.comparison import Comparison
from airlife.safe_life.decision import Decision
from airlife.safe_life.estimates import Estimates
from airlife.safe_life.nomination import Nomination, exponential
from airlife.safe_life.settings import Settings
from airlife.stats.estimate import Estimate
from airlife.stats.laws import Flexed
from airlife.stats.simulated_test import Verdict

_METHODS = {
    "conditional": "Conditional bound",
    "pivotal": "Pivotal bound",
    "linear": "Linear bound",
    "shortest_life": "Scatter factors",
    "acceptance": "Required life",
}


@dataclass(frozen=True)
class _Writer:
    """Makes the findings of one case."""

    case: str
    unit: str

    def number(
        self, method: str, unit: str = "", /, **values: Estimate | float
    ) -> Iterator[Finding]:
        for quantity, given in values.items():
            known = given if isinstance(given, Estimate) else Estimate(given, 0.0)
            if np.isfinite(known.value):
                yield Finding(
                    quantity=quantity,
                    case=self.case,
                    value=known.value,
                    unit=unit,
                    error=known.error or None,
                    method=method,
                )

    def life(self, method: str, **logarithms: Estimate | None) -> Iterator[Finding]:
        lives = {name: exponential(each) for name, each in logarithms.items() if each}
        return self.number(method, self.unit, **lives)

    def test(self, method: str, name: str, verdict: Verdict) -> Iterator[Finding]:
        parts = {"limit": verdict.limit, "p_value": verdict.p_value, "power": verdict.power}
        yield from self.number(method, **{name: verdict.statistic})
        yield from self.number(method, **{f"{name}_{k}": v for k, v in parts.items() if v})


def findings(
    study: Study[Settings], estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    yield from _answer(study.settings, estimates, comparison, decision)
    for name in estimates.candidates:
        write = _Writer(name, estimates.unit)
        if nomination := decision.nominations.get(name):
            yield from _lives(write, nomination, study.settings.bound_used)
        if demand := decision.demands.get(name):
            yield from write.number("Test time without failure", write.unit, test_time=demand.time)
            yield from write.number("Scatter factors", planned_factor=demand.shortest_life_factor)
        if choice := decision.choice:
            yield from write.number(
                "Test, then choose",
                choice_factor=choice.factors[name],
                choice_risk=choice.risks[name],
            )
        yield from _fit(write, estimates)
        yield from _comparison(write, estimates, comparison)
    yield from _groups(estimates)
    for specimen, life in (estimates.lives.equivalents if estimates.lives else {}).items():
        write = _Writer(specimen, estimates.unit)
        yield from write.number("Equivalent cycles", write.unit, equivalent_life=life)


def scatter_factor(nomination: Nomination, log_life: Estimate) -> Estimate | None:
    """The fitted median over the safe life."""
    if nomination.plug_in is None:
        return None
    return exponential(Estimate(nomination.plug_in.log_median - log_life.value, log_life.error))


def _answer(
    settings: Settings, estimates: Estimates, comparison: Comparison, decision: Decision
) -> Iterator[Finding]:
    write = _Writer("", estimates.unit)
    if decision.log_safe_life:
        method = "Test, then choose" if decision.choice else _METHODS[settings.bound_used]
        nomination = decision.nominations[decision.governing]
        yield from _headline(write, method, nomination, decision.log_safe_life)
    if decision.accepted is not None:
        yield from write.number("Required life", accepted=decision.accepted)
    if decision.accepted is not None or (estimates.sample and not estimates.sample.failed):
        yield from write.life("Required life", shown_life=decision.log_shown_life)
    if decision.choice:
        yield from write.number("Test, then choose", nominal_risk=decision.choice.nominal_risk)
    if name := decision.longest_test(comparison.retained):
        time = decision.demands[name].time
        yield from write.number("Test time without failure", write.unit, test_time=time)
    if name := decision.most_economical(comparison.retained):
        life = decision.nominations[name].economic["fiducial"].life
        yield from write.number("Economic life", write.unit, economic_life=life)


def _headline(
    write: _Writer, method: str, nomination: Nomination, log_life: Estimate
) -> Iterator[Finding]:
    yield from write.life(method, safe_life=log_life)
    if factor := scatter_factor(nomination, log_life):
        yield from write.number("Scatter factors", scatter_factor=factor)
    if plug_in := nomination.plug_in:
        yield from write.life("Plug-in life", plug_in_life=Estimate(plug_in.log_life, 0.0))
        yield from write.number("Plug-in life", plug_in_risk=plug_in.risk)


def _lives(write: _Writer, nomination: Nomination, used: str) -> Iterator[Finding]:
    if used in nomination.bounds:
        yield from _headline(write, _METHODS[used], nomination, nomination.bounds[used])
    for bound, log_life in nomination.bounds.items():
        yield from write.life(_METHODS[bound], **{f"{bound}_bound": log_life})
    for bound, factor in nomination.factors.items():
        yield from write.number(_METHODS[bound], **{f"{bound}_factor": factor})
    yield from write.life("Tests stopped at a fixed time", uncorrected_bound=nomination.uncorrected)
    yield from write.life("Required life", shown_life=nomination.shown)
    for approach, best in nomination.economic.items():
        stem = "economic" if approach == "fiducial" else "plug_in_economic"
        amounts = {f"{stem}_life": best.life, f"{stem}_income": best.income}
        yield from write.number("Economic life", write.unit, **amounts)
        yield from write.number("Economic life", **{f"{stem}_risk": best.risk})


def _fit(write: _Writer, estimates: Estimates) -> Iterator[Finding]:
    candidate = estimates.candidates[write.case]
    distribution = candidate.distribution
    if candidate.fit:
        yield from write.number("Fit", **vars(candidate.fit))
    elif distribution.known_scale:
        yield from write.number("Fit", scale=distribution.known_scale)
    if candidate.observed_scatter:
        yield from write.number("Fit", observed_scatter=candidate.observed_scatter)
    if isinstance(distribution.law, Flexed):
        yield from write.number("Flexure", flexure=distribution.law.flexure)
    if star := candidate.star:
        yield from write.number("Flexure", star_location=star.location, star_scale=star.scale)
    yield from write.number("Unbiased estimates", **estimates.unbiased.get(write.case, {}))


def _comparison(write: _Writer, estimates: Estimates, comparison: Comparison) -> Iterator[Finding]:
    name = write.case
    if evidence := estimates.candidates[name].log_evidence:
        yield from write.number("Fit", aic=comparison.aic[name])
        yield from write.number(
            "Governing distribution", log_evidence=evidence, retained=name in comparison.retained
        )
    if name in comparison.straightness:
        yield from write.test("Probability plots", "osppt", comparison.straightness[name])
    for statistic, test in comparison.law_tests.items():
        if verdict := vars(test).get(name):
            yield from write.test("Weibull against lognormal", statistic, verdict)


def _groups(estimates: Estimates) -> Iterator[Finding]:
    if (grouping := estimates.grouping) is None:
        return
    write = _Writer("", estimates.unit)
    yield from write.number("Pooling", pooled=grouping.weakest is None)
    if grouping.tests or grouping.excess_p_value is not None:
        yield from write.number("Pooling", may_pool=not grouping.differ)
    if grouping.excess_p_value is not None:
        yield from write.number("Pooling", excess_failures_p_value=grouping.excess_p_value)
    for group, log_life in grouping.log_lives.items():
        yield from _Writer(group, estimates.unit).life("Pooling", group_safe_life=log_life)
    if (tests := grouping.tests) is None:
        return
    yield from write.number("Pooling", common_scale=tests.common_scale)
    if tests.scales_agree:
        yield from write.test("Pooling", "equal_scales", tests.scales_agree)
    yield from write.test("Pooling", "equal_locations", tests.locations_agree)
    for group, location in tests.locations.items():
        write = _Writer(group, estimates.unit)
        yield from write.number("Pooling", location_at_common_scale=location)
        if fit := tests.fits.get(group):
            yield from write.number("Pooling", group_location=fit.location, group_scale=fit.scale)
