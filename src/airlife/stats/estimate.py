"""A computed number and its numerical error."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Estimate:
    """`error` is that of a search or quadrature, or a simulation's standard error; 0 if exact."""

    value: float
    error: float = 0.0
