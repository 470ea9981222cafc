"""A project made from the user's own files."""

import filecmp
import os
import re
import unicodedata
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from airlife.config.project import Project
from airlife.content.numbers import counted
from airlife.content.words import listed
from airlife.core.dataset import RawFile
from airlife.core.draft import Draft, Offer
from airlife.core.spellings import DATASET_TYPES
from airlife.errors import InputError, suggest
from airlife.ingest.limits import MAX_FILE_BYTES, megabytes
from airlife.ingest.section import reading_warnings
from airlife.kinds import dataset_types
from airlife.start.dataset_entry import dataset_entry
from airlife.start.dialogue import Dialogue, is_at_terminal
from airlife.start.guess import Guess, guess_type
from airlife.start.studies import draft_lines, draft_studies
from airlife.start.yaml_text import scalar

_LONGEST_NAME = 40
_RISK_TABLES = {"growth_curve", "strength_curve", "geometry_factors", "findings"}
_LOCK_PREFIXES = ("~$", ".~lock")
_HEADING = """\
# CHOOSE marks a usual value, which is yours to confirm or change. REQUIRED marks a key that has no
# safe default: its study does not run until you fill it in. README.md, beside this, lists all keys.
"""


@dataclass(frozen=True)
class Start:
    """The lines of the new datasets and studies, each file's source, and what to tell the user."""

    datasets: list[str]
    studies: list[str]
    copies: dict[Path, Path]
    remarks: list[str]

    def config(self, folder: Path) -> str:
        title = scalar(_tidy(folder.resolve().name) or "airlife report")
        lines = [f"title: {title}", "", "datasets:", *self.datasets, "", "studies:", *self.studies]
        return _HEADING + "\n".join(lines) + "\n"


def from_files(
    folder: Path, files: Sequence[Path], stated: str | None = None, project: Project | None = None
) -> Start:
    """Draft the datasets and studies of these files, which are added to any existing `project`."""
    if stated is not None:
        stated = DATASET_TYPES.get(stated, stated)
        if stated not in dataset_types():
            raise InputError(f"--type: unknown type '{stated}'; {suggest(stated, dataset_types())}")
    copies = _copies(folder, files, project)
    raw = (RawFile(to.as_posix(), path.read_bytes()) for to, path in copies.items())
    guesses = _with_curves_joined([guess_type(file, stated) for file in raw])
    guesses = list(_as_tables_of_one_part(guesses))
    if is_at_terminal():
        guesses = list(map(Dialogue().settled, guesses))
    # A study is named after its dataset, so a name is avoided that starts an existing study's.
    studies = [str(name) for name in project.settings.studies] if project else []
    known = [*map(str, project.settings.datasets or ())] if project else []
    known += [name[:at] for name in studies for at, sign in enumerate(name) if sign == "_"]
    datasets: dict[str, Guess] = {}
    for guess in guesses:
        stem = Path(guess.files[0].name).stem if len(guess.files) == 1 else "cracks"
        name = _identifier(stem, guess.type or "data")
        datasets[_unused(name, [*known, *datasets])] = guess
    offers = [
        Offer(name, guess.type, guess.dataset) for name, guess in datasets.items() if guess.type
    ]
    earlier = (
        [Offer(name, keys.type, None) for name, keys in project.datasets.items()] if project else []
    )
    drafts = draft_studies(offers, earlier)
    return Start(
        [line for name, guess in datasets.items() for line in dataset_entry(name, guess)],
        [line for draft in drafts for line in draft_lines(draft)],
        copies,
        list(_remarks(datasets, drafts)),
    )


def _copies(folder: Path, files: Sequence[Path], project: Project | None) -> dict[Path, Path]:
    """Each file once, by its path in the project. One that is in `data/` already stays there."""
    data, copies = (folder / "data").resolve(), dict[Path, Path]()
    wanted = {path.resolve(): path for path in files if not path.name.startswith(_LOCK_PREFIXES)}
    if not wanted:
        raise InputError(f"{files[0]}: a spreadsheet's lock file; name the workbook itself")
    for real, path in sorted(wanted.items(), key=lambda pair: pair[0].parent != data):
        if path.is_dir():
            raise InputError(f"{path}: is a folder; name its files, as in {path / '*.csv'}")
        if not path.is_file():
            raise InputError(f"{path}: no such file; check the path")
        if path.stat().st_size > MAX_FILE_BYTES:
            raise InputError(f"{path}: larger than {megabytes(MAX_FILE_BYTES)}; split it")
        stem, suffix = os.path.splitext(_tidy(real.name if real.parent == data else path.name))  # noqa: PTH122
        taken = [each.name for each in copies]
        if project:
            _refuse_known(path, project)
            taken += [each.name for each in data.glob("*") if each != real]
        copies[Path("data", _unused(stem, taken, suffix))] = path
    return copies


def _refuse_known(path: Path, project: Project) -> None:
    for dataset, files in project.files.items():
        if any(filecmp.cmp(path, known, shallow=False) for known in files.values()):
            raise InputError(f"{path}: the project has this file already, in the dataset {dataset}")


def _tidy(name: str) -> str:
    """The config takes a backslash for a separator, and must be valid UTF-8."""
    return "".join("_" if c == "\\" or unicodedata.category(c) in ("Cc", "Cs") else c for c in name)


def _identifier(stem: str, fallback: str) -> str:
    letters = unicodedata.normalize("NFKD", stem).encode("ascii", "ignore").decode().lower()
    name = re.sub("[^a-z0-9]+", "_", letters).strip("_")
    if not name[:1].isalpha() or scalar(name) != name:
        name = f"{fallback}_{name}"
    return name[:_LONGEST_NAME].rstrip("_")


def _unused(stem: str, taken: Collection[str], suffix: str = "") -> str:
    """Names that differ only in case are one on some file systems."""
    folded = {name.casefold() for name in taken}
    names = (f"{stem}{f'_{n}' * (n > 1)}{suffix}" for n in range(1, len(taken) + 2))
    return next(name for name in names if name.casefold() not in folded)


def _with_curves_joined(guesses: list[Guess]) -> list[Guess]:
    """Files of one crack each make one dataset. To pool any others is the user's decision."""
    curves = [each for each in guesses if each.candidate.one_specimen and each.dataset is not None]
    if len(curves) < 2:
        return guesses
    joined = curves[0].read(files=tuple(guess.files[0] for guess in curves), doubt="")
    return [joined, *(guess for guess in guesses if not any(guess is each for each in curves))]


def _as_tables_of_one_part(guesses: list[Guess]) -> Iterator[Guess]:
    """Beside a table that only a risk study reads, a file that it could read too is taken so."""
    types = {guess.type for guess in guesses}
    is_wanted = "growth_curve" not in types and types & _RISK_TABLES
    for guess in guesses:
        if is_wanted and guess.type == "crack_growth" and "growth_curve" in guess.rivals:
            curve = guess.read(type="growth_curve", doubt="crack_growth would fit too")
            guess = guess if curve.dataset is None else curve
        yield guess


def _remarks(datasets: Mapping[str, Guess], drafts: Sequence[Draft]) -> Iterator[str]:
    for name, guess in datasets.items():
        text = f"refused as {guess.type}; the config says why, and what to set"
        if guess.dataset is not None:
            text = f"{counted(len(guess.dataset), 'row')} of type {guess.type}"
            questions = {w.name for w in reading_warnings(guess.dataset) if w.is_open_question}
            text += f", with {counted(len(questions), 'question')}" * bool(questions)
        if guess.type:
            yield f"Dataset {name}: {text}" + f"; check the type, since {guess.doubt}" * bool(
                guess.doubt
            )
        else:
            yield f"Dataset {name}: {guess.refusal or guess.doubt}. No study is drafted" + (
                "" if guess.refusal else "; if you know the type, state it with --type"
            )
    for draft in drafts:
        lacking = f"; it runs once you fill in {listed(draft.lacking)}" if draft.lacking else ""
        yield f"Study {draft.title}: of kind {draft.kind}{lacking}"
