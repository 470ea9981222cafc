"""`airlife init`: write a new project, and overwrite nothing."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path

from airlife.errors import InputError
from airlife.start.schema import SCHEMA_FILE, SCHEMA_LINE, config_schema
from airlife.storage import layout


def init_all_examples(folder: Path) -> list[str]:
    """Each of the three returns the lines to print."""
    copies = {
        Path(part, file.relative_to(layout.bundled(part))): file
        for part in ("config", "data")
        for file in layout.bundled(part).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    _write(folder, copies.pop(layout.CONFIG).read_text(encoding="utf-8"), copies)
    return [f"Wrote a project to {folder}. Run 'airlife run' in that folder."]


def init_example(folder: Path, kind: str) -> list[str]:
    from airlife.start.example import one_example

    _write(folder, *one_example(kind))
    return [f"Wrote a project to {folder}. Run 'airlife run' in that folder."]


def init_from_files(folder: Path, files: Sequence[Path]) -> list[str]:
    from airlife.start.own_files import from_files

    _require_free(folder, layout.CONFIG)  # before the files are read, which may take a while
    start = from_files(folder, files)
    _write(folder, start.config, start.copies)
    return [
        *start.remarks,
        f"Wrote a project to {folder}. Settle the lines marked in {folder / layout.CONFIG}, "
        "then run 'airlife run' in that folder.",
    ]


def _write(folder: Path, config: str, copies: Mapping[Path, Path]) -> None:
    """Every place is checked first, and the config comes last, so that a retry can succeed."""
    copies = {
        **copies,
        layout.CONFIG.with_name("README.md"): layout.bundled("config") / "README.md",
    }
    contents = {path: source.read_bytes() for path, source in copies.items()}
    schema = json.dumps(config_schema(), indent=1, ensure_ascii=False) + "\n"
    contents[layout.CONFIG.with_name(SCHEMA_FILE)] = schema.encode()
    contents = {path: new for path, new in contents.items() if not _holds(folder / path, new)}
    contents[layout.CONFIG] = f"{SCHEMA_LINE}\n{config.removeprefix(SCHEMA_LINE).lstrip()}".encode()
    for path in sorted(contents):
        _require_free(folder, path)
    for path, content in contents.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        with (folder / path).open("xb") as file:
            file.write(content)


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.stat().st_size == len(content) and path.read_bytes() == content


def _require_free(folder: Path, path: Path) -> None:
    target = folder / path
    blocked = [each for each in (folder, target.parent) if each.exists() and not each.is_dir()]
    if blocked or target.exists() or target.is_symlink():
        raise InputError(f"{[*blocked, target][0]} already exists; name a new folder")
