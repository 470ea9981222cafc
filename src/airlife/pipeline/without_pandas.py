"""Wherever pandas is installed, pyarrow and Snakemake import it, which slows a short job."""

import sys
from importlib.abc import MetaPathFinder


class _WithoutPandas(MetaPathFinder):
    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("airlife's jobs do not use pandas", name=name)


_FINDER = _WithoutPandas()


def refuse_pandas() -> None:
    if _FINDER not in sys.meta_path:
        sys.meta_path.insert(0, _FINDER)


def allow_pandas() -> None:
    if _FINDER in sys.meta_path:
        sys.meta_path.remove(_FINDER)
