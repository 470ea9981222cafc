"""Hashing, and writing that never leaves half a file under a result's name."""

import hashlib
import json
import os
from collections.abc import Callable
from contextvars import ContextVar
from pathlib import Path
from typing import Any

from airlife.errors import InputError

PARTIAL_SUFFIX = ".partial"
before_writing = ContextVar[Callable[[Path, bytes], None] | None]("before_writing", default=None)


def sha256_of_file(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def sha256_of_data(data: Any) -> str:
    return hashlib.sha256(json.dumps(data).encode()).hexdigest()


def read_unchanged(path: Path, name: str, sha256: str) -> bytes:
    """Read an input, which must still be what it was when the run was planned."""
    content = path.read_bytes()
    if hashlib.sha256(content).hexdigest() != sha256:
        raise InputError(f"{name}: changed during the run; run again")
    return content


def write_bytes(path: Path, content: bytes) -> None:
    if tell := before_writing.get():
        tell(path, content)
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{os.getpid()}-{sha256_of_data(path.name)[:8]}{PARTIAL_SUFFIX}")
    try:
        partial.write_bytes(content)
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)


def write_json(path: Path, data: Any) -> None:
    write_bytes(path, (json.dumps(data, indent=1) + "\n").encode())
