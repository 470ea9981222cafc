"""A stamp is the last thing a job writes: its fingerprint and the hash of each file it made.

Snakemake trusts a file that exists, and forgets why it was made once `.snakemake` is gone. So
before a run, each job whose stamp does not hold loses its files, and Snakemake makes them again.
"""

import json
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

from airlife.errors import InputError
from airlife.storage.files import sha256_of_file, write_json
from airlife.storage.layout import RESULTS, STAMPS, is_inside


@dataclass(frozen=True)
class Stamp:
    fingerprint: str
    failed: bool
    files: dict[str, str]  # from the results folder
    folders: list[str]

    def holds(self, fingerprint: str | None) -> bool:
        return (
            self.fingerprint == fingerprint
            and not self.failed
            and all(
                (RESULTS / name).is_file() and sha256_of_file(RESULTS / name) == digest
                for name, digest in self.files.items()
            )
        )


def write_stamp(path: Path, fingerprint: str, failed: bool, outputs: Sequence[Path]) -> None:
    files = [file for output in outputs for file in (output, *sorted(output.rglob("*")))]
    hashes = {f.relative_to(RESULTS).as_posix(): sha256_of_file(f) for f in files if f.is_file()}
    folders = [output.relative_to(RESULTS).as_posix() for output in outputs if output.is_dir()]
    write_json(path, vars(Stamp(fingerprint, failed, hashes, folders)))


def read_stamp(path: Path) -> Stamp:
    try:
        return Stamp(**json.loads(path.read_bytes()))
    except (ValueError, TypeError):
        return Stamp("unreadable", True, {}, [])


def all_stamps() -> dict[str, Stamp]:
    """By the name of the job."""
    folder = RESULTS / STAMPS
    return {
        path.relative_to(folder).with_suffix("").as_posix(): read_stamp(path)
        for path in folder.rglob("*.json")
    }


def planned_stamps(fingerprints: Mapping[str, str]) -> list[Stamp]:
    """The stamps of the jobs before the report.

    A cluster's node makes its own plan, from the config, data and code as it then finds them.
    """
    found = {job: stamp for job, stamp in all_stamps().items() if job != "report"}
    for job, stamp in found.items():
        if stamp.fingerprint != fingerprints.get(job):
            raise InputError(
                f"{job} ran with other settings, data or software than this run planned; "
                "run again, with the same installation on every node"
            )
    return list(found.values())


def discard(job: str, stamp: Stamp) -> None:
    """Remove what a job made. Whatever else a user keeps in the folder stays."""
    markers = [f"{folder}/.snakemake_timestamp" for folder in stamp.folders]
    remove((*stamp.files, *markers, f"{STAMPS}/{job}.json"))


def remove(names: Iterable[str]) -> None:
    """Remove files of the results folder, and each folder that this leaves empty."""
    for name in filter(is_inside, names):
        (RESULTS / name).unlink(missing_ok=True)
        for folder in Path(name).parents[:-1]:
            if (RESULTS / folder).is_dir() and not any((RESULTS / folder).iterdir()):
                (RESULTS / folder).rmdir()
