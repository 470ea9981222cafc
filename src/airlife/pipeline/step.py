"""What surrounds every step script: its log, its stamp, and what becomes of an error."""

import atexit
import gc
import json
import platform
import signal
import sys
import time
import traceback
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout
from datetime import datetime
from importlib.abc import MetaPathFinder
from pathlib import Path
from typing import Any

from airlife.core.contract import Outcome
from airlife.core.dataset import Dataset
from airlife.core.findings import findings_table
from airlife.core.settings import StudySettings
from airlife.core.study import Study
from airlife.errors import AirlifeError
from airlife.kinds import findings_of, settings_of, stages_of
from airlife.storage import store
from airlife.storage.stamps import write_stamp


class _WithoutPandas(MetaPathFinder):
    """Wherever pandas is installed pyarrow imports it, at a quarter of a short job's time."""

    def find_spec(self, name: str, path: object, target: object = None) -> None:
        if name == "pandas":
            raise ModuleNotFoundError("airlife's jobs do not use pandas", name=name)


@contextmanager
def step(snakemake: Any, *, essential: bool = False) -> Iterator[dict[str, Any]]:
    """Run the body of a step script, which is given the job's spec.

    An error in the data or the code does not fail the job. It takes the place of the job's
    tables, is raised again by each step that reads them, and so reaches the report while other
    studies finish. A lack of memory or disk does fail it, so that Snakemake can try again; so does
    any error in an `essential` step.
    """
    sys.meta_path.insert(0, _WithoutPandas())
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)  # Ctrl-C ends the job without a traceback
    # Collecting garbage among the imports, and again at exit, is a seventh of a short job's time.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    log_path = Path(snakemake.log[0])
    outputs = [Path(path) for key, path in snakemake.output.items() if key != "stamp"]
    failure = None
    with (
        log_path.open("w", encoding="utf-8", buffering=1) as log,
        redirect_stdout(log),
        redirect_stderr(log),
    ):
        print(f"Started {datetime.now().astimezone():%F %T %z} on {platform.node()}")
        try:
            yield json.loads(snakemake.params.spec)
        except Exception as error:
            traceback.print_exc()
            if essential or isinstance(error, OSError | MemoryError):
                raise SystemExit(f"{_cause(error)}; see {log_path}") from None
            failure = str(error)
            if not isinstance(error, AirlifeError):
                failure = f"a fault in airlife ({type(error).__name__}); please report {log_path}"
        print(f"Used {time.process_time():.2f} s of processor time")

    for output in outputs if failure else ():
        if output.suffix == ".parquet":
            store.write_failure(output, str(failure))
        else:
            output.mkdir(parents=True, exist_ok=True)
    write_stamp(Path(snakemake.output.stamp), snakemake.params.fingerprint, bool(failure), outputs)


def load_study(spec: dict[str, Any], dataset_paths: list[str]) -> Study[StudySettings]:
    settings = settings_of(spec["settings"]["kind"]).model_validate(spec["settings"])
    datasets = {
        name: Dataset.from_table(store.read_table(path))
        for name, path in zip(spec["datasets"], dataset_paths, strict=True)
    }
    return Study(spec["name"], settings, datasets, spec["seed"])


def load_outcome(
    spec: dict[str, Any], inputs: Any
) -> Outcome[StudySettings, object, object, object]:
    study = load_study(spec, inputs.datasets)
    stages = stages_of(study.settings.kind)
    return Outcome(
        study,
        store.load(inputs.estimates, stages.Estimates),
        store.load(inputs.comparison, stages.Comparison),
        store.load(inputs.decision, stages.Decision),
    )


def decide(study: Study[StudySettings], inputs: Any, outputs: Any) -> None:
    """The work of the rules `optimise` and `predict`, which differ in where and how they run."""
    stages = stages_of(study.settings.kind)
    estimates = store.load(inputs.estimates, stages.Estimates)
    comparison = store.load(inputs.comparison, stages.Comparison)
    store.save(outputs.decision, stages.decide(study, estimates, comparison))
    outcome = Outcome(study, estimates, comparison, store.load(outputs.decision, stages.Decision))
    findings = findings_of(study.settings.kind).findings(outcome)
    store.write_table(outputs.findings, findings_table(findings))


def _cause(error: Exception) -> str:
    if isinstance(error, OSError):
        return f"A file could not be read or written: {error.strerror}"
    if isinstance(error, MemoryError):
        return "The job ran out of memory"
    return str(error) if isinstance(error, AirlifeError) else "A fault in airlife stopped the job"
