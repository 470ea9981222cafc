"""All that a study found, with the phrases that its pages share."""

from dataclasses import dataclass

from airlife.content.numbers import MISSING, counted, down, number, up, with_unit
from airlife.safe_life.comparison import Comparison
from airlife.safe_life.decision import Decision
from airlife.safe_life.estimates import Estimates
from airlife.safe_life.nomination import exponential
from airlife.safe_life.settings import Settings
from airlife.stats.estimate import Estimate

LAW_NAMES = {
    "lognormal": "lognormal",
    "weibull": "Weibull",
    "largest_extreme": "largest extreme",
    "sinh": "sinh",
    "inverse_sinh": "inverse sinh",
    "symmetric_weibull": "symmetric Weibull",
}
BOUND_NAMES = {
    "conditional": "conditional",
    "pivotal": "pivotal",
    "linear": "linear",
    "shortest_life": "shortest-life",
}


@dataclass(frozen=True)
class Outcome:
    settings: Settings
    estimates: Estimates
    comparison: Comparison
    decision: Decision

    @property
    def unit(self) -> str:
        return self.estimates.unit

    @property
    def event(self) -> str:
        """What the risk is the chance of."""
        size, rank = self.settings.fleet_size, self.settings.failure_number
        if size == 1:
            return "a failure of the one aircraft"
        failures = "any failure" if rank == 1 else f"{rank:,} or more failures"
        return f"{failures} among {size:,} aircraft"

    def with_unit(self, text: str) -> str:
        return with_unit(text, self.unit)


def title(law: str) -> str:
    return capitalised(LAW_NAMES[law])


def capitalised(text: str) -> str:
    return text[:1].upper() + text[1:]


def life(log_life: Estimate | float | None) -> str:
    """From its logarithm, rounded down."""
    if log_life is None:
        return MISSING
    value = exponential(log_life if isinstance(log_life, Estimate) else Estimate(log_life, 0.0))
    return down(value.value, error=value.error)


def estimated(estimate: Estimate | None, digits: int = 4) -> str:
    return number(estimate.value, digits, estimate.error) if estimate else MISSING


def rounded_up(estimate: Estimate | None) -> str:
    """A risk, or a factor to divide by."""
    return up(estimate.value, error=estimate.error) if estimate else MISSING


def articles(count: int) -> str:
    return counted(count, "article")
