"""Text and blocks, printed to a terminal."""

import os
import sys
from collections.abc import Iterable
from typing import TextIO

from airlife.content.blocks import Alert, Block, Bullets, Heading, Paragraph, Table, printable

# For a terminal that lacks these signs: a question mark in place of a minus would change a number.
_IN_ASCII = dict(
    zip("−–→≤≥±×≈∞…", ("-", "-", "->", "<=", ">=", "+/-", "x", "~", "inf", "..."), strict=True)
)


def print_line(text: str) -> None:
    _print(text, sys.stdout)


def print_problem(message: str) -> None:
    _print(f"Error: {message}", sys.stderr)


def print_notice(message: str) -> None:
    _print(message, sys.stderr)


def _print(text: str, stream: TextIO) -> None:
    encoding = stream.encoding or "utf-8"
    lacking = {ord(s): plain for s, plain in _IN_ASCII.items() if not s.encode(encoding, "ignore")}
    shown = printable(text).translate(lacking).encode(encoding, "replace").decode(encoding)
    try:
        print(shown, file=stream, flush=True)
    except BrokenPipeError:  # as under `| head`; the command goes on to its own exit status
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def print_blocks(blocks: Iterable[Block]) -> None:
    for block in blocks:
        match block:
            case Heading(text) | Paragraph(text):
                print_line(f"  {text}")
            case Alert(text):
                print_line(f"  ! {text}")
            case Bullets(items):
                print_line("\n".join(f"  - {item}" for item in items))
            case Table(caption):
                print_line("\n    ".join((f"  {caption}", *block.lines())))
