"""Find the files that a dataset names."""

import glob
import os
from collections.abc import Mapping
from pathlib import Path

from airlife.errors import InputError, suggest
from airlife.ingest.file_names import names_file
from airlife.ingest.limits import MAX_FILE_BYTES, check_files

# What office programs keep beside an open workbook, and Windows in any folder.
_LITTER = ("~$", ".~lock", "Thumbs.db", "desktop.ini")


def find_files(patterns: str | list[str], folder: Path, place: str) -> dict[str, Path]:
    """Each file's path, under a name that reveals nothing outside the project's `folder`."""
    paths: list[Path] = []
    for pattern in [patterns] if isinstance(patterns, str) else patterns:
        paths += _matches(pattern, folder, place)
    check_files(place, [min(path.stat().st_size, MAX_FILE_BYTES) for path in paths])

    root = folder.absolute()
    if not all(path.is_relative_to(root) for path in paths):
        root = Path(os.path.commonpath([path.parent for path in paths]))
    found: dict[str, Path] = {}
    for path in paths:
        name = path.relative_to(root).as_posix()
        if name in found:
            raise InputError(f"{place}: '{name}' is matched twice; list each file once")
        if path.is_relative_to(folder.absolute() / "results"):
            raise InputError(f"{place}: '{name}' is in results/, which runs rewrite; move it")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{place}: '{name}' is over {MAX_FILE_BYTES // 2**20} MB; split it")
        if not os.access(path, os.R_OK):
            raise InputError(f"{place}: '{name}' cannot be read; check its permissions")
        found[name] = path
    return _portable(found, folder)


def _matches(pattern: str, folder: Path, place: str) -> list[Path]:
    written = os.path.expanduser(pattern.replace("\\", "/"))  # noqa: PTH111
    # Unlike Path's, these tests say no to a name that is too long or holds a null.
    is_file, is_folder = os.path.isfile, os.path.isdir
    matches = [written]
    if not is_file(folder / written) and "\0" not in written:
        matches = sorted(glob.glob(written, root_dir=folder, recursive=True))  # noqa: PTH207
    files = [Path(os.path.abspath(folder / match)) for match in matches]  # noqa: PTH100
    files = [file for file in files if is_file(file) and not file.name.startswith(_LITTER)]
    shown = _without_folders(written)
    if not files and written and is_folder(folder / written):
        raise InputError(f"{place}: '{shown}' is a folder; write '{shown.rstrip('/')}/*.csv'")
    if not files:
        raise InputError(
            f"{place}: no file matches '{shown}'; give a path from the project's folder"
        )
    return files


def _without_folders(pattern: str) -> str:
    """The message goes into the manifest, which holds no absolute path."""
    return f"…/{Path(pattern).name}" if Path(pattern).is_absolute() else pattern


def _portable(files: dict[str, Path], folder: Path) -> dict[str, Path]:
    """Files that lie far apart share only a high folder, so their names would tell the machine's.

    Those outside the project keep just enough of their paths to tell them from the rest.
    """
    root = folder.absolute()
    inside = {p: p.relative_to(root).as_posix() for p in files.values() if p.is_relative_to(root)}
    for depth in range(1, max(len(path.parts) for path in files.values())):
        tails = {p: "/".join(p.parts[1:][-depth:]) for p in files.values() if p not in inside}
        names = inside | tails
        taken = {"/".join(path.parts[-depth:]) for path in inside}
        if len(set(names.values())) == len(files) and taken.isdisjoint(tails.values()):
            return {names[path]: path for path in files.values()}
    return files


def kept_name(given: str, files: Mapping[str, Path], folder: Path, place: str) -> str:
    """The results keep only the end of a file's path, and a key may give more of it."""
    if any(names_file(given, name) for name in files):
        return given
    whole = os.path.abspath(folder / os.path.expanduser(given))  # noqa: PTH100, PTH111
    found = [n for n, path in files.items() if str(path) == whole or names_file(given, str(path))]
    if len(found) != 1 and Path(given).is_absolute():
        raise InputError(f"{place}: '{given}' is none of its files; {suggest(given, files)}")
    return found[0] if len(found) == 1 else given
