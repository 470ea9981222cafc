"""Run a results folder's own inputs and settings again."""

import os
import subprocess
import sys
from pathlib import Path

from airlife.config.recorded import recorded_project
from airlife.errors import InputError
from airlife.storage import layout
from airlife.storage.manifest import read_manifest


def recompute(results: Path, scratch: Path) -> Path:
    """The results folder that a run in `scratch` makes."""
    # A profile in the environment could send the jobs to nodes that cannot see this folder.
    environment = {key: value for key, value in os.environ.items() if key != "SNAKEMAKE_PROFILE"}
    command = [sys.executable, "-P", "-c", f"from {__name__} import main; main()"]
    run = subprocess.run(
        [*command, str(results.absolute())],
        cwd=scratch,
        env=environment,
        capture_output=True,
        errors="replace",
    )
    if not (scratch / layout.RESULTS / layout.MANIFEST).is_file():
        raise InputError(f"the recomputation did not finish:\n{run.stderr[-2000:]}")
    return scratch / layout.RESULTS


def main() -> None:
    from airlife.pipeline import launch

    results = Path(sys.argv[1])
    try:
        launch.request.project = recorded_project(results, read_manifest(results))
        launch.run([])
    except InputError as error:
        sys.exit(str(error))
