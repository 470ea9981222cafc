"""The tests that a model is fitted to."""

from dataclasses import dataclass, field, replace

import numpy as np

from airlife.fatigue.model.curve import Curve
from airlife.mechanics.cycles import Cycles
from airlife.stats.arrays import Flags, Floats, Integers

# Measured stresses scatter about the nominal one; those within this ratio are one level.
LEVEL_RATIO = 1.02
# Tests that are stopped at one count may run on by up to this ratio.
_SAME_LIFE = 1.01


@dataclass(frozen=True)
class Strengths:
    """Static strengths; a runout did not break at its value.

    With `tries_weibull`, a bound holds under the Weibull law as well as the lognormal.
    """

    strength: Floats = field(default_factory=lambda: np.empty(0))
    runout: Flags = field(default_factory=lambda: np.empty(0, dtype=bool))
    tries_weibull: bool = False


@dataclass(frozen=True)
class Specimens:
    """Fatigue tests, with any static tests of whole specimens and of single items.

    Tests at several stress ratios have their own `cycles`. Their `stress` is then the equivalent
    at the study's ratio by a first fit, which serves to start a search and to sort them in levels.
    """

    stress: Floats
    life: Floats
    runout: Flags
    static: Strengths = field(default_factory=Strengths)
    items: Strengths = field(default_factory=Strengths)
    cycles: Cycles | None = None

    def only(self, keep: Flags | Integers) -> "Specimens":
        """The fatigue tests that `keep` marks, with all the static tests."""
        return replace(
            self,
            stress=self.stress[keep],
            life=self.life[keep],
            runout=self.runout[keep],
            cycles=self.cycles and self.cycles.only(keep),
        )

    def joined(self, other: "Specimens") -> "Specimens":
        """These tests, and the fatigue tests of the other set after them."""
        cycles = None
        if self.cycles and other.cycles:
            amplitude = np.append(self.cycles.amplitude, other.cycles.amplitude)
            cycles = Cycles(amplitude, np.append(self.cycles.mean, other.cycles.mean))
        return replace(
            self,
            stress=np.append(self.stress, other.stress),
            life=np.append(self.life, other.life),
            runout=np.append(self.runout, other.runout),
            cycles=cycles,
        )

    def failures(self) -> "Specimens":
        """The fatigue tests that ended in failure, with all the static tests."""
        return self.only(~self.runout)

    def on(self, curve: Curve) -> "Specimens":
        """The tests at the stresses to which this curve converts their cycles."""
        return replace(self, stress=curve.equivalent_stress(self.cycles)) if self.cycles else self

    def looks_inverted(self) -> bool:
        """Whether the runouts scatter as lives do, while the failures look like stopped tests.

        Those tie at the longest life, or outlast most runouts at a lower stress than theirs.
        """
        failures, runouts = self.failures(), self.only(self.runout)
        if not len(failures.life) or len(np.unique(runouts.life)) < 2:
            return False
        longest = self.life * _SAME_LIFE >= self.life.max()
        if (longest & ~self.runout).sum() >= 2 and not (longest & self.runout).any():
            return bool(longest.sum() >= len(failures.life) / 3)
        return bool(
            len(runouts.life) > len(failures.life)
            and np.median(runouts.life) < failures.life.min()
            and np.median(runouts.stress) > failures.stress.max()
        )

    def strengths(self) -> list[Strengths]:
        """Those of the two sets of static tests that are not empty."""
        return [tests for tests in (self.static, self.items) if len(tests.strength)]


def levels(stress: Floats) -> Integers:
    """The level of each stress, counted from 0 at the lowest."""
    lowest: list[float] = []
    for value in np.unique(stress):
        if not lowest or value > lowest[-1] * LEVEL_RATIO:
            lowest.append(value)
    return np.searchsorted(lowest, stress, side="right") - 1


def level_count(stress: Floats) -> int:
    """The number of distinct stress levels."""
    return len(np.unique(levels(stress)))
