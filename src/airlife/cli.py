"""The `airlife` command. Each subcommand imports only what it needs, to start quickly."""

import argparse
import io
import os
import shutil
import sys
from collections.abc import Sequence
from pathlib import Path

from airlife import __version__
from airlife.content.terminal import print_line, print_problem
from airlife.errors import AirlifeError, InputError
from airlife.storage import layout


def main(arguments: Sequence[str] | None = None) -> int:
    if arguments is None and sys.getfilesystemencoding() != "utf-8":
        # File names go into the results, so they must read the same under every locale.
        utf8 = {"PYTHONUTF8": "1", "PYTHONIOENCODING": f"{sys.stdout.encoding}:replace"}
        command = [sys.executable, "-P", "-m", "airlife", *sys.argv[1:]]
        os.execve(sys.executable, command, os.environ | utf8)
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        if arguments[:1] == ["run"] and arguments[1:] not in (["-h"], ["--help"]):
            return _run(arguments[1:])
        options = vars(_parser().parse_args(arguments))
        return int(options.pop("command")(**options))
    except AirlifeError as error:
        print_problem(str(error))
    except OSError as error:
        print_problem(f"{error.filename or 'output'}: {error.strerror}")
    except KeyboardInterrupt:
        return 130
    return 2


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="airlife", description="From fatigue and strength test data to an auditable report."
    )
    parser.add_argument("--version", action="version", version=f"airlife {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def add(name: str, command: object) -> argparse.ArgumentParser:
        subparser = commands.add_parser(name, help=command.__doc__, description=command.__doc__)
        subparser.set_defaults(command=command)
        return subparser

    add("init", _init).add_argument("folder", type=Path, metavar="DIR")
    run = add("run", _run)
    run.add_argument("options", nargs="*", help="any of Snakemake's, such as -n")
    strict = "exit with status 4 while a question is open"
    run.add_argument("--strict", action="store_true", help=f"{strict} or a check disagrees")
    add("preview", _preview).add_argument("--strict", action="store_true", help=strict)
    verify = add("verify", _verify)
    verify.add_argument("results", type=Path, nargs="?", default=layout.RESULTS, metavar="RESULTS")
    verify.add_argument("--tolerance", type=float, help="relative; 1e-6 by default")
    diff = add("diff", _diff)
    diff.add_argument("old", type=Path, metavar="OLD")
    diff.add_argument("new", type=Path, metavar="NEW")
    return parser


def _init(folder: Path) -> int:
    """Write a working project, with the examples' config and data."""
    copies = {
        folder / part / file.relative_to(layout.bundled(part)): file
        for part in ("config", "data")
        for file in layout.bundled(part).rglob("*")
        if file.is_file() and "__pycache__" not in file.parts
    }
    if taken := sorted(path for path in copies if path.exists()):
        raise InputError(f"{taken[0]} already exists; name a new folder")
    for path, file in copies.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(file, path)
    print_line(f"Wrote a project to {folder}. Run 'airlife run' in that folder.")
    return 0


def _run(options: Sequence[str]) -> int:
    """Run config/config.yaml of the current folder into results/."""
    from airlife.pipeline.launch import STRICT, snakemake_command

    # Snakemake takes this process's place, so that signals reach it directly.
    command = snakemake_command([option for option in options if option != "--strict"])
    os.execve(command[0], command, os.environ | ({STRICT: "1"} if "--strict" in options else {}))


def _preview(strict: bool) -> int:
    """Validate the config and show how each dataset is read, without running any analysis."""
    from airlife.pipeline.preview import preview

    return preview(strict)


def _verify(results: Path, tolerance: float | None) -> int:
    """Check a results folder against its manifest, and recompute it."""
    from airlife.audit.verify import TOLERANCE, verify

    if tolerance is not None and not 0 <= tolerance < 1:
        raise InputError("--tolerance should be at least 0 and below 1")
    verification = verify(results, TOLERANCE if tolerance is None else tolerance)
    print_line(verification.headline)
    for detail in verification.details:
        print_line(f"  {detail}")
    return verification.status


def _diff(old: Path, new: Path) -> int:
    """Show which decisions, data, settings, code and findings differ between two results."""
    from airlife.audit.diff import describe_difference

    for line in describe_difference(old, new):
        print_line(line)
    return 0
