"""The strength of one fibre, as a `strength` study hands it to a `bundle` study."""

from dataclasses import dataclass

from airlife.stats.arrays import Flags, Floats


@dataclass(frozen=True)
class SizeLaw:
    """A cumulative hazard that grows as length to the power `length_exponent`.

    It is `rejected` if the study that fitted it found that the tests contradict it.
    """

    length_exponent: float
    exponent_is_estimated: bool
    rejected: bool


@dataclass(frozen=True)
class FibreStrength:
    """The tests that were fitted, and the size law under each distribution that has one.

    The tests' likelihood is the estimate with all of its uncertainty. `lengths` is None where the
    data state none. `governing` is the model that the study's settings name, if any, and `mixed`
    holds the labels of the conditions and properties that the tests pool.
    """

    strengths: Floats
    runout: Flags
    lengths: Floats | None
    unit: str
    length_unit: str
    laws: dict[str, SizeLaw]
    governing: str
    groups_differ: bool
    mixed: dict[str, tuple[str, ...]]
