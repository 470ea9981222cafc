"""Read the config's YAML, within limits, and without the traps of YAML 1.1."""

import re
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from airlife.core.settings import PerhapsThousands
from airlife.errors import InputError

MAX_BYTES = 8 * 2**20
MAX_VALUES = 400_000  # with every alias expanded
MAX_DEPTH = 30

_TAG = "tag:yaml.org,2002:"
_TAGS = (None, "!", *(_TAG + name for name in ("str", "int", "float", "bool", "null")))
_BACKSLASH = "a backslash in double quotes starts a code; write / in a path, or use single quotes"
# What is left of "data\tests.csv" once its code is read.
_ESCAPED_PATH = re.compile(r"\A\S+[\0-\x1f\x85]\S*\.(csv|txt|dat|tsv|xlsx?|ods|parquet)\Z")


class _Loader(getattr(yaml, "CSafeLoader", yaml.SafeLoader)):  # type: ignore[misc]
    """Resolves plain values as YAML 1.2 does: 1e-3 is a number; 010, 1:30 and no are text."""

    yaml_implicit_resolvers: dict[Any, Any] = {}  # noqa: RUF012


for _name, _pattern in {
    "null": r"~|null|Null|NULL|",
    "bool": r"true|True|TRUE|false|False|FALSE",
    "int": r"[-+]?(0|[1-9][0-9_]{0,30})",
    "float": r"[-+]?(?!0\d)(\d+\.\d*|\.\d+|\d+(?=[eE]))([eE][-+]?\d+)?",
    "merge": r"<<",
}.items():
    _Loader.add_implicit_resolver(_TAG + _name, re.compile(f"^(?:{_pattern})$"), None)


def _construct_float(loader: _Loader, node: yaml.ScalarNode) -> float:
    value = loader.construct_yaml_float(node)
    return PerhapsThousands(value) if re.fullmatch(r"[1-9]\d{0,2}\.\d{3}", node.value) else value


_Loader.add_constructor(_TAG + "float", _construct_float)
yaml.SafeDumper.add_representer(PerhapsThousands, yaml.SafeDumper.represent_float)


def read_document(path: Path, name: str) -> dict[str, Any]:
    """The mapping in the file at `path`, which messages call `name`."""
    return parse_document(read_text(path, name), name)


def read_text(path: Path, name: str) -> bytes:
    if not path.is_file():
        raise InputError(f"{name}: not found; run in a project's folder, or try 'airlife init DIR'")
    if path.stat().st_size > MAX_BYTES:
        raise InputError(f"{name}: larger than {MAX_BYTES // 2**20} MB; split the project")
    try:
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{name}: {error.strerror}") from None


def parse_document(content: bytes, name: str) -> dict[str, Any]:
    try:
        _check_expansion(content, name)
        loader = _Loader(content)
        root = loader.get_single_node()
        _refuse_repeated_keys(root, name, set())
        document = root and loader.construct_document(root)
    except yaml.MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else 1
        raise InputError(f"{name}, line {line}: {_explained(error, content, line)}") from None
    except yaml.YAMLError:
        raise InputError(f"{name}: not readable as text; save it as UTF-8") from None
    except InputError:
        raise
    except (ValueError, LookupError):
        raise InputError(f"{name}: a value does not fit the !! tag before it; remove it") from None
    if not isinstance(document, dict):
        raise InputError(f"{name}: should hold the keys 'datasets' and 'studies'")
    return document


def _explained(error: yaml.MarkedYAMLError, content: bytes, line: int) -> str:
    text = b"".join(content.splitlines()[line - 1 : line])
    if b"\\" in text and re.search("escape|hexdecimal", error.problem or ""):
        return _BACKSLASH
    if re.match(rb"[ -]*\t", text) or (b"\t" in text and "token" in (error.problem or "")):
        return "holds a tab, which YAML does not allow there; use spaces"
    remedy = "check the indentation, and put quotes round text that contains : # [ { or *"
    return f"{error.problem}; {remedy}"


class _Extent(NamedTuple):
    values: int
    depth: int


def _check_expansion(content: bytes, name: str) -> None:
    """Count on the stream of events, before anything is built."""
    total = deepest = 0
    anchors: dict[str | None, _Extent] = {}
    opened: list[tuple[str | None, _Extent]] = []
    for event in yaml.parse(content, _Loader):
        if getattr(event, "tag", None) not in _TAGS:
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(f"{name}, line {line}: a value starts with !; put quotes round it")
        if getattr(event, "style", "") == '"' and _ESCAPED_PATH.search(getattr(event, "value", "")):
            line = event.start_mark.line + 1 if event.start_mark else 1
            raise InputError(f"{name}, line {line}: {_BACKSLASH}")
        if isinstance(event, yaml.CollectionStartEvent):
            opened.append((event.anchor, _Extent(total, deepest)))
            anchors[event.anchor] = _Extent(MAX_VALUES, 0)  # an alias from inside never ends
            total, deepest = total + 1, len(opened)
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = opened.pop()
            anchors[anchor] = _Extent(total - before.values, deepest - len(opened))
            deepest = max(deepest, before.depth)
        elif isinstance(event, yaml.ScalarEvent):
            anchors[event.anchor] = _Extent(1 + len(event.value) // 32, 0)
            total += anchors[event.anchor].values
        elif isinstance(event, yaml.AliasEvent):
            target = anchors.get(event.anchor, _Extent(1, 0))
            total, deepest = total + target.values, max(deepest, len(opened) + target.depth)
        if total > MAX_VALUES:
            raise InputError(
                f"{name}: expands to over {MAX_VALUES:,} values; use fewer aliases, "
                "and keep data in files"
            )
        if deepest > MAX_DEPTH:
            raise InputError(f"{name}: nested over {MAX_DEPTH} levels deep; check the brackets")


def _refuse_repeated_keys(node: yaml.Node | None, name: str, visited: set[int]) -> None:
    """YAML would keep the last of them in silence."""
    if not isinstance(node, yaml.CollectionNode) or id(node) in visited:
        return
    visited.add(id(node))
    children = node.value
    if isinstance(node, yaml.MappingNode):
        seen = set()
        for key, _ in node.value:
            if str(key.value) in seen:
                place = f"{name}, line {key.start_mark.line + 1}"
                raise InputError(f"{place}: '{key.value}' is given twice; remove or rename one")
            seen.add(str(key.value))
        children = [value for _, value in node.value]
    for child in children:
        _refuse_repeated_keys(child, name, visited)
