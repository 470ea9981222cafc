"""A project's stages, figures and checks in two processes: what the pipeline is set against."""

import sys
import tempfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from airlife.config.project import load_project
from airlife.kinds import section_of
from tests.support import run_in_project


def analyse(folder: Path, study: str) -> None:
    project = load_project(folder)
    with tempfile.TemporaryDirectory() as scratch:
        run = run_in_project(project, study, Path(scratch))
    section_of(run.study.settings.kind).describe(run.outcome)
    for trials in project.check_effort(study):
        run.check(trials)


if __name__ == "__main__":
    folder = Path(sys.argv[1])
    with ProcessPoolExecutor(2) as pool:
        list(pool.map(partial(analyse, folder), load_project(folder).studies))
