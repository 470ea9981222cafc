"""What is assumed of the lives, and what is required of the fleet."""

from dataclasses import dataclass
from typing import Literal

import numpy as np
from scipy import special

from airlife.stats.arrays import Floats
from airlife.stats.laws import Law


@dataclass(frozen=True)
class Requirement:
    """The fleet's `failure_number`-th failure may come before the safe life with chance `risk`."""

    risk: float
    fleet_size: int = 1
    failure_number: int = 1

    def chance(self, law: Law, z: Floats) -> Floats:
        """The probability that the failure comes before z, with known parameters (F_Z)."""
        if self.failure_number == 1:
            return -np.expm1(self.fleet_size * np.maximum(law.log_survival(z), -1e3))
        return special.betainc(*self._ranks, np.exp(law.log_cdf(z)))

    def quantile(self, law: Law, chance: Floats | float) -> Floats:
        """The inverse of `chance`."""
        return law.quantile(np.clip(special.betaincinv(*self._ranks, chance), 1e-300, 1 - 2**-53))

    @property
    def share(self) -> float:
        """One aircraft's chance of failing, at which the fleet has the required risk."""
        return float(special.betaincinv(*self._ranks, self.risk))

    @property
    def _ranks(self) -> tuple[int, int]:
        return self.failure_number, self.fleet_size - self.failure_number + 1


@dataclass(frozen=True, kw_only=True)
class Problem:
    """What a study asks of its lives. `governing` is a rule, or one of the `distributions`."""

    requirement: Requirement
    distributions: tuple[str, ...]
    governing: str
    flexure: float | Literal["star", "likelihood"]
    known_scatter: float | None
    bound: str
    required_life: float | None
    failure_loss: float | None
    significance: float
    always_pool: bool
    confidence: float = 0.9
