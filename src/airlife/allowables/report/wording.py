"""How the report of an `allowables` study writes methods, figures and the path through the flow."""

import numpy as np

from airlife.allowables.model.condition import Condition, Rules
from airlife.allowables.model.pooling import POOLED
from airlife.allowables.model.qualification import Basis, Qualification, Screening
from airlife.content.numbers import MISSING, down

METHOD_NAMES = {
    "": MISSING,
    "normal": "normal",
    "lognormal": "lognormal",
    "weibull": "Weibull",
    "nonparametric": "nonparametric",
    "anova": "ANOVA",
    "pooled_sd": "pooled SD",
    "pooled_cv": "pooled CV",
}
ALL_TESTS = "All tests"


def figure(basis: Basis, index: int) -> str:
    return down(basis.allowables.values[index], error=basis.allowables.errors[index])


def standing(basis: Basis, index: int) -> str:
    if np.isnan(basis.allowables.bounds[index]):
        return "none"
    return "value" if basis.is_value[index] else "estimate"


def path(condition: Condition, screening: Screening, found: Qualification, rules: Rules) -> str:
    """Each gate that the condition met, in order, and where they led."""
    basis, tests = found.bases[condition.label], screening.stretched or screening.plain
    if not basis.method:
        return "no scatter → no basis value"

    def gate(name: str, failed: str, passed: str) -> str:
        if name not in basis.failed:
            return passed
        return f"{failed} (overridden)" if name in rules.overrides else failed

    untested = "one batch" if condition.coupons.batches == 1 else "batches untested"
    alike = untested if tests.batch_statistic is None else "batches alike"
    if screening.plain.batches_differ:
        alike += " at the modified CV"
    steps = [gate("batches_differ", "batches differ", alike)]
    if basis.method in POOLED:
        steps.append("pool's gates overridden" if found.trials[-1].failed else "pool passes")
    elif any(condition.label in trial.members for trial in found.trials):
        steps.append("pool fails")
    if "runouts" in basis.failed:
        steps.append("runouts")
    elif basis.method == "anova":
        untested = "variances untested" if screening.plain.variance_p_value is None else ""
        steps.append(
            gate("batch_variances_differ", "variances differ", untested or "variances alike")
        )
    elif "normal" not in rules.distributions:
        fits = "another fits" if tests.significance else "fit untested"
        steps += ["normal left out", gate("no_distribution_fits", "nothing fits", fits)]
    elif basis.method not in POOLED:
        fits = "normal fits" if tests.significance else "fit untested"
        steps.append(gate("not_normal", "not normal", fits))
        if basis.method != "normal":
            steps.append(gate("no_distribution_fits", "nothing fits", "another fits"))
    return " → ".join([*steps, METHOD_NAMES[basis.method]])
