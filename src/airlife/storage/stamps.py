"""A stamp is the last thing a job writes: its fingerprint and the hash of each file it made.

Snakemake trusts a file that exists, and forgets why it was made once `.snakemake` is gone. So a
job whose stamp does not hold is run again, whatever the timestamps say.
"""

import hashlib
import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from airlife.errors import InputError
from airlife.storage.files import before_writing, sha256_of_file, write_json
from airlife.storage.layout import STAMPS


@dataclass(frozen=True)
class Stamp:
    fingerprint: str
    failed: bool
    files: dict[str, str]  # from the results folder

    def holds(self, results: Path, fingerprint: str | None) -> bool:
        return (
            self.fingerprint == fingerprint
            and not self.failed
            and all(
                (results / name).is_file() and sha256_of_file(results / name) == digest
                for name, digest in self.files.items()
            )
        )


def stamp_name(job: str) -> str:
    """From the results folder."""
    return f"{STAMPS}/{job}.json"


def results_of(stamp: Path) -> Path:
    """The results folder that a stamp's path lies in."""
    return next(folder for folder in stamp.parents if folder.name == STAMPS).parent


def write_stamp(path: Path, fingerprint: str, failed: bool, files: Iterable[Path]) -> None:
    hashes = {f.relative_to(results_of(path)).as_posix(): sha256_of_file(f) for f in files}
    write_json(path, vars(Stamp(fingerprint, failed, hashes)))


def record_files(path: Path, hashes: Mapping[str, str]) -> None:
    """A stamp of no job, which only says that airlife wrote these files."""
    write_json(path, vars(Stamp("", False, dict(hashes))))


@contextmanager
def journal(stamp: Path) -> Iterator[None]:
    """Record each file before it is written, so that a killed job's are known as airlife's."""
    results, path = results_of(stamp), stamp.with_suffix(".unfinished.json")
    hashes: dict[str, str] = {}

    def record(file: Path, content: bytes) -> None:
        if file.is_relative_to(results) and not file.is_relative_to(results / STAMPS):
            hashes[file.relative_to(results).as_posix()] = hashlib.sha256(content).hexdigest()
            record_files(path, hashes)

    before_writing.set(record)
    try:
        yield
    finally:
        before_writing.set(None)
    path.unlink(missing_ok=True)


def read_stamp(path: Path) -> Stamp:
    try:
        fields = json.loads(path.read_bytes())
        return Stamp(fields["fingerprint"], fields["failed"], dict(fields["files"]))
    except (OSError, ValueError, TypeError, KeyError):
        return Stamp("unreadable", True, {})


def all_stamps(results: Path) -> dict[str, Stamp]:
    """By the name of the job."""
    folder = results / STAMPS
    return {
        path.relative_to(folder).with_suffix("").as_posix(): read_stamp(path)
        for path in folder.rglob("*.json")
    }


def planned_stamps(results: Path, fingerprints: Mapping[str, str]) -> list[Stamp]:
    """The stamps of these jobs, which must be the ones that this run planned."""
    found = {job: read_stamp(results / stamp_name(job)) for job in fingerprints}
    for job, stamp in found.items():
        if stamp.fingerprint != fingerprints[job]:
            raise InputError(
                f"{job} ran with other settings, data or software than this run planned; "
                "run again, with the same installation on every node"
            )
    return list(found.values())
