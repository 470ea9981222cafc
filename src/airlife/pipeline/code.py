"""Hashes of the source that a job runs, since Snakemake does not follow imports."""

import ast
import hashlib
import json
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from airlife.storage.files import sha256_of_data, write_json
from airlife.storage.layout import bundled

_PACKAGE = Path(__file__).parents[1]
_SOURCE_SUFFIXES = {".py", ".pyi", ".smk", ".html", ".css", ".typ"}
# The libraries that can change a result's bytes.
_LIBRARIES = (
    "numpy",
    "scipy",
    "pyarrow",
    "pydantic",
    "python-calamine",
    "matplotlib",
    "jinja2",
    "typst",
)
_REMEMBERED = "_code.json"
_step_hashes: dict[str, str] = {}


@cache
def library_versions() -> dict[str, str]:
    return {name: version(name) for name in _LIBRARIES}


@cache
def software_hash() -> str:
    return sha256_of_data([whole_hash(), library_versions()])


def step_hash(rule: str, *modules: str) -> str:
    """Of a rule's script, the named modules, all of airlife that they import, and the libraries."""
    key = " ".join((rule, *modules))
    if key not in _step_hashes:
        _step_hashes[key] = _follow_imports(rule, modules)
    return _step_hashes[key]


def remember_step_hashes(folder: Path) -> None:
    """Parsing the source would otherwise be a third of a run that has nothing to do."""
    write_json(folder / _REMEMBERED, {software_hash(): _step_hashes})


def recall_step_hashes(folder: Path) -> None:
    with suppress(OSError, ValueError, KeyError, TypeError):
        _step_hashes.update(json.loads((folder / _REMEMBERED).read_bytes())[software_hash()])


def _follow_imports(rule: str, modules: tuple[str, ...]) -> str:
    pending = [bundled("workflow") / "scripts" / f"{rule}.py"]
    pending += [file for module in modules for file in _files_of(module)]
    reached: set[Path] = set()
    while pending:
        if (file := pending.pop()) not in reached:
            reached.add(file)
            pending += _imported_by(file)
    return sha256_of_data([sorted(_hash(file) for file in reached), library_versions()])


@cache
def whole_hash() -> str:
    """Of all the source; the same in a checkout and in a wheel."""
    files = {*_PACKAGE.rglob("*"), *bundled("workflow").rglob("*")}
    sources = [file for file in files if file.suffix in _SOURCE_SUFFIXES]
    own = [file for file in sources if not file.is_relative_to(bundled("data"))]
    return sha256_of_data(sorted(_hash(file) for file in (*own, bundled("Snakefile"))))


@cache
def _text(file: Path) -> str:
    return file.read_text(encoding="utf-8")


@cache
def _hash(file: Path) -> str:
    return hashlib.sha256(f"{file.name}\n{_text(file)}".encode()).hexdigest()


@cache
def _modules() -> dict[str, Path]:
    files = _PACKAGE.rglob("*.py")
    dotted = ((".".join(f.relative_to(_PACKAGE.parent).with_suffix("").parts), f) for f in files)
    return {name.removesuffix(".__init__"): file for name, file in dotted}


@cache
def _files_of(module: str) -> tuple[Path, ...]:
    """A module's file, and those of the packages above it. A name inside a module has none."""
    above = _files_of(module.rpartition(".")[0]) if "." in module else ()
    return (*above, _modules()[module]) if module in _modules() else above


@cache
def _imported_by(file: Path) -> tuple[Path, ...]:
    return tuple({found for module in imported_names(_text(file)) for found in _files_of(module)})


def imported_names(source: str) -> Iterator[str]:
    """The dotted name of all that `source` imports at run time, at any depth."""
    pending: list[ast.AST] = [ast.parse(source)]
    for node in pending:
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)
        elif isinstance(node, ast.If) and getattr(node.test, "id", "") == "TYPE_CHECKING":
            pending += node.orelse
        else:  # an expression holds no import
            pending += (n for n in ast.iter_child_nodes(node) if not isinstance(n, ast.expr))
