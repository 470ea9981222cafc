"""A validated project. A fault in one dataset or study is recorded, and spares the others."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from pydantic import Field

from airlife.config.document import read_document
from airlife.config.raw_files import find_files, kept_name
from airlife.core.settings import CheckSettings, Count, Model, StudySettings, Whole
from airlife.core.validation import validate
from airlife.core.warnings import Catalogue
from airlife.errors import InputError, suggest
from airlife.ingest.settings import DatasetSettings
from airlife.ingest.warning_names import Warnings as ReaderWarnings
from airlife.kinds import KINDS, dataset_types, settings_of, warnings_of
from airlife.storage.layout import CONFIG, CONFIG_VERSION

# Names become folder names and command arguments.
NAME_PATTERN = r"[A-Za-z][A-Za-z0-9_]{0,63}"
# The folders of an absolute path, where a message quotes a value or names a key.
_FOLDERS = re.compile(r"""(?:(?<=['"])|(?<=\w\.))/(?:[^/'"\n:]+/)+""")


class ProjectSettings(Model):
    """The top level of the config."""

    format_version: Count = Field(default=CONFIG_VERSION, le=CONFIG_VERSION)
    """The version of the config's format."""
    title: str = "airlife report"
    """The report's title."""
    seed: Whole = 1
    """Seeds every simulation, together with the study's name."""
    check: CheckSettings = CheckSettings()
    """The effort of the independent check."""
    datasets: dict[Any, Any] | None = None
    """The datasets, by name."""
    studies: dict[Any, Any] = Field(min_length=1)
    """The studies, by name."""


@dataclass
class Project:
    """`config_path` and the `files` of each dataset are paths from the working directory."""

    config_path: Path
    config_name: str
    settings: ProjectSettings
    datasets: dict[str, DatasetSettings] = field(default_factory=dict)
    files: dict[str, dict[str, Path]] = field(default_factory=dict)
    studies: dict[str, StudySettings] = field(default_factory=dict)
    dataset_problems: dict[str, str] = field(default_factory=dict)
    study_problems: dict[str, str] = field(default_factory=dict)

    def problems(self) -> list[str]:
        return list(dict.fromkeys([*self.dataset_problems.values(), *self.study_problems.values()]))

    def check_effort(self, study: str) -> list[int]:
        """The trials of each shard of a study's independent check."""
        settings = self.studies[study]
        check = settings.check or self.settings.check
        trials = settings.default_trials if check.trials is None else check.trials
        shards = min(check.shards, trials) if settings.claims_risk() else 0
        return [(trials + shard) // shards for shard in range(shards)]


def load_project(
    folder: Path = Path(), config: Path = CONFIG, overrides: Mapping[str, Any] | None = None
) -> Project:
    """Read and validate a project. Raises InputError only if no study at all can run."""
    name = config.name if config.is_absolute() else config.as_posix()
    document = _merged(read_document(folder / config, name), overrides or {})
    project = Project(folder / config, name, validate(ProjectSettings, document, name))
    for key, given in (project.settings.datasets or {}).items():
        try:
            _add_dataset(project, key, given, folder)
        except InputError as error:
            project.dataset_problems[str(key)] = _for_manifest(error)
    taken: set[str] = set()
    for key, given in project.settings.studies.items():
        try:
            _check_name(key, taken, f"{name}, studies")
            project.studies[key] = _validated_study(project, key, given)
        except InputError as error:
            project.study_problems[str(key)] = _for_manifest(error)
    return project


def _merged(given: Any, override: Any) -> Any:
    """An override of one key spares the keys beside it."""
    if not (isinstance(given, dict) and isinstance(override, Mapping)):
        return override
    return given | {key: _merged(given.get(key), value) for key, value in override.items()}


def _for_manifest(error: InputError) -> str:
    return _FOLDERS.sub("…/", str(error))


def _check_name(name: Any, taken: set[str], place: str) -> None:
    if not (isinstance(name, str) and re.fullmatch(NAME_PATTERN, name)):
        raise InputError(
            f"{place}: the name {name!r} is not a plain identifier; "
            "use up to 64 letters, digits and underscores, starting with a letter"
        )
    if name.lower() in taken:
        raise InputError(f"{place}: '{name}' differs from another name only in case; rename it")
    taken.add(name.lower())


def _check_accepted(accept: Mapping[str, str], known: type[Catalogue], place: str) -> None:
    for name in accept:
        if name not in known.__members__:
            remedy = suggest(name, known.__members__)
            if name in ReaderWarnings.__members__:
                remedy = "it is the reader's, so accept it on the dataset"
            raise InputError(f"{place}.accept: unknown warning '{name}'; {remedy}")


def _add_dataset(project: Project, name: str, given: Any, folder: Path) -> None:
    file = project.config_name
    _check_name(name, {other.lower() for other in project.datasets}, f"{file}, datasets")
    settings = validate(DatasetSettings, given, file, "datasets", name, context=dataset_types())
    place = f"{file}, datasets.{name}"
    _check_accepted(settings.accept, ReaderWarnings, place)
    files = find_files(settings.files, folder, f"{place}.files")
    per_file = {kept_name(k, files, folder, place): v for k, v in settings.per_file.items()}
    if len(per_file) < len(settings.per_file):
        raise InputError(f"{place}.per_file: two keys name the same file; join them")
    exclude = [
        rows.model_copy(update={"file": rows.file and kept_name(rows.file, files, folder, place)})
        for rows in settings.exclude
    ]
    project.files[name] = files
    project.datasets[name] = settings.model_copy(update={"per_file": per_file, "exclude": exclude})


def _validated_study(project: Project, name: str, given: Any) -> StudySettings:
    place = f"{project.config_name}, studies.{name}"
    kind = given.get("kind") if isinstance(given, dict) else None
    if kind is None:
        raise InputError(f"{place}.kind: this key is required; choose from {', '.join(KINDS)}")
    if kind not in KINDS:
        raise InputError(f"{place}.kind: unknown kind '{kind}'; {suggest(str(kind), KINDS)}")
    settings = validate(settings_of(kind), given, project.config_name, "studies", name)
    if settings.accept:
        _check_accepted(settings.accept, warnings_of(kind), place)
    for use in settings.datasets():
        if use.name in project.dataset_problems:
            raise InputError(project.dataset_problems[use.name])
        if use.name not in project.datasets:
            remedy = suggest(use.name, project.datasets)
            raise InputError(f"{place}.{use.key}: unknown dataset '{use.name}'; {remedy}")
        if (found := project.datasets[use.name].type) not in use.types:
            raise InputError(
                f"{place}.{use.key}: '{use.name}' is of type {found}; "
                f"name a dataset of type {' or '.join(use.types)}"
            )
    return settings
