"""The tests that a model is fitted to."""

from dataclasses import dataclass, field, replace

import numpy as np

from airlife.stats.arrays import Flags, Floats, Integers

# Measured stresses scatter about the nominal one; those within this ratio are one level.
LEVEL_RATIO = 1.02


@dataclass(frozen=True)
class Strengths:
    strength: Floats = field(default_factory=lambda: np.empty(0))
    runout: Flags = field(default_factory=lambda: np.empty(0, dtype=bool))


@dataclass(frozen=True)
class Specimens:
    """Fatigue tests, with any static tests of whole specimens and of single items."""

    stress: Floats
    life: Floats
    runout: Flags
    static: Strengths = field(default_factory=Strengths)
    items: Strengths = field(default_factory=Strengths)

    def only(self, keep: Flags) -> "Specimens":
        return replace(
            self, stress=self.stress[keep], life=self.life[keep], runout=self.runout[keep]
        )

    def failures(self) -> "Specimens":
        return self.only(~self.runout)

    def strengths(self) -> list[Strengths]:
        return [tests for tests in (self.static, self.items) if len(tests.strength)]


def levels(stress: Floats) -> Integers:
    """The level of each stress, counted from 0 at the lowest."""
    lowest: list[float] = []
    for value in np.unique(stress):
        if not lowest or value > lowest[-1] * LEVEL_RATIO:
            lowest.append(value)
    return np.searchsorted(lowest, stress, side="right") - 1


def level_count(stress: Floats) -> int:
    return len(np.unique(levels(stress)))
