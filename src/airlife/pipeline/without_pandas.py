"""Wherever pandas is installed, pyarrow and Snakemake import it, which slows a short job."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.abc import MetaPathFinder
from typing import Any


class _WithoutPandas(MetaPathFinder):
    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("airlife's jobs do not use pandas", name=name)


_FINDER = _WithoutPandas()


def refuse_pandas() -> None:
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)


@contextmanager
def pandas_hidden() -> Iterator[None]:
    """For Snakemake, which asks whether pandas exists and would not survive a refusal."""
    modules: dict[str, Any] = sys.modules
    modules.setdefault("pandas", None)
    try:
        yield
    finally:
        if modules["pandas"] is None:
            del modules["pandas"]
