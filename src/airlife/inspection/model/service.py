"""How a fleet is flown and inspected."""

from dataclasses import dataclass
from typing import Literal

Policy = Literal["continue", "halve_intervals", "modify_fleet"]


@dataclass(frozen=True, kw_only=True)
class PodCurve:
    """A probability of detection (POD) that is a lognormal distribution function of crack size."""

    median_size: float
    log_sd: float


@dataclass(frozen=True, kw_only=True)
class Service:
    """Every aircraft has flown to `age` unbroken, and its `past_inspections` found nothing.

    `detection` is the POD of one inspection. `smallest_found` replaces the law's detectable size
    by a larger one.
    """

    life: float
    fleet_size: int = 1
    policy: Policy = "continue"
    detection: float | PodCurve = 1.0
    smallest_found: float | None = None
    age: float = 0.0
    past_inspections: tuple[float, ...] = ()

    @property
    def shares_findings(self) -> bool:
        """Whether a crack found in one aircraft changes the risk of another."""
        return self.fleet_size > 1 and self.policy != "continue"
