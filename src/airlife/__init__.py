"""Airframe fatigue reliability and composite strength, from test data to an auditable report."""

from importlib import import_module
from typing import TYPE_CHECKING

from airlife.errors import AirlifeError, InputError, NoEstimateError

__all__ = ["AirlifeError", "InputError", "NoEstimateError", "read_results", "snakefile"]
__version__ = "0.2.0"


def snakefile() -> str:
    """The path of airlife's Snakefile, for a workflow that takes it as a module."""
    return str(import_module("airlife.storage.layout").bundled("Snakefile"))


if TYPE_CHECKING:
    from airlife.audit.read import read_results
else:

    def __getattr__(name: str) -> object:
        """`read_results` loads on first use, since pandas would slow every job's start."""
        if name != "read_results":
            raise AttributeError(f"module 'airlife' has no attribute '{name}'")
        return import_module("airlife.audit.read").read_results
