"""The speed of the whole, in wall time. Run it on an idle machine."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import yaml

from airlife.config.project import load_project
from airlife.pipeline.plan import Plan
from airlife.storage.layout import CONFIG, bundled
from benchmarks.harness import Measurement, seconds

RUN = (sys.executable, "-m", "airlife", "run")
FIRST_EXAMPLES = ("airframe_life", "wing_inspections", "fibre_size_effect")
CHECK_TRIALS = 200_000


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float  # of the largest process


def cost(folder: Path, command: Sequence[str]) -> Cost:
    with tempfile.TemporaryFile("w+") as log:
        start = time.perf_counter()
        process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        elapsed = time.perf_counter() - start
        process.returncode = os.waitstatus_to_exitcode(status)
        log.seek(0)
        if process.returncode:
            raise RuntimeError(log.read())
    return Cost(elapsed, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10))


def example_config() -> dict[str, Any]:
    return yaml.safe_load((bundled("config") / CONFIG.name).read_text(encoding="utf-8"))


def project(folder: Path, studies: dict[str, Any] | None = None) -> Path:
    """The examples, or these studies with just the datasets that they name."""
    config = example_config()
    if studies:
        used = {study.get("data") for study in studies.values()}
        datasets = {name: keys for name, keys in config["datasets"].items() if name in used}
        config |= {"studies": studies, "datasets": datasets}
    shutil.copytree(bundled("data"), folder / "data")
    (folder / CONFIG).parent.mkdir()
    (folder / CONFIG).write_text(yaml.safe_dump(config, sort_keys=False), encoding="utf-8")
    return folder


def empty_twin(original: Path, folder: Path) -> tuple[int, list[str]]:
    """The same graph, of jobs that only import numpy and pyarrow: its size and its command."""
    dot = subprocess.check_output([*RUN, "--dag"], cwd=original, stderr=subprocess.DEVNULL).decode()
    labels = {int(job): label for job, label in re.findall(r'(\d+)\[label = "(\w+)', dot)}
    needs: dict[int, list[str]] = {job: [] for job in labels}
    for before, after in re.findall(r"(\d+) -> (\d+)", dot):
        needs[int(after)].append(f"{before}.done")
    last = next(job for job, label in labels.items() if label == "all")
    folder.mkdir()
    (folder / "Snakefile").write_text(
        f"NEEDS = {needs}\n"
        f"rule all:\n    input: NEEDS[{last}]\n"
        "rule job:\n    input: lambda wildcards: NEEDS[int(wildcards.id)]\n"
        "    output: touch('{id}.done')\n"
        f"    shell: \"'{sys.executable}' -c 'import numpy, pyarrow'\"\n"
    )
    profile = str(bundled("workflow") / "profiles/default")
    return len(needs) - 1, [sys.executable, "-m", "snakemake", "-c2", "--workflow-profile", profile]


def ratio(what: str, ours: float, other: float, target: float, unit: str = "s") -> Measurement:
    detail = f"{ours:.3g} {unit} against {other:.3g} {unit}"
    return Measurement(what, ours / other, "×", "at most", target, detail)


def examples(scratch: Path) -> Iterator[Measurement]:
    ours, twin = project(scratch / "examples"), scratch / "twin"
    jobs, twin_command = empty_twin(ours, twin)
    commands = ((ours, [*RUN, "-c2"]), (twin, twin_command))
    full, empty = (cost(*command) for command in commands)
    yield Measurement(f"All examples ({jobs} jobs)", full.seconds, "s", "at most", 60)
    yield ratio("All examples, against empty jobs", full.seconds, empty.seconds, 2)
    yield Measurement("All examples, largest process", full.megabytes, "MB", "at most", 500)
    idle, bare = (min(cost(*command).seconds for _ in range(5)) for command in commands)
    yield ratio("Nothing changed, against Snakemake alone", idle, bare, 1.5)

    with (ours / "data/airframes.csv").open("a") as data:
        data.write("91000,0\n")
    started = time.time()
    rerun = cost(ours, [*RUN, "-c2"])
    logs = [log for log in (ours / "results/_logs").rglob("*.log") if log.stat().st_mtime > started]
    users = [n for n, study in example_config()["studies"].items() if "airframes" in str(study)]
    others = [log for log in logs if log.parent.name not in ("_logs", "airframes", *users)]
    detail = f"{len(logs)} jobs in {rerun.seconds:.3g} s"
    yield Measurement(
        "One new row, other studies' jobs rerun", len(others), "", "at most", 0, detail
    )


def first_examples(scratch: Path) -> Iterator[Measurement]:
    studies = {name: example_config()["studies"][name] for name in FIRST_EXAMPLES}
    spent = cost(project(scratch / "first", studies), [*RUN, "-c2"])
    what = "One safe_life, one inspection and one strength example"
    yield Measurement(what, spent.seconds, "s", "at most", 30)


def many_studies(scratch: Path) -> Iterator[Measurement]:
    study = example_config()["studies"]["airframe_life"] | {"check": {"trials": 0}}
    few, many = (
        cost(
            project(scratch / f"{n}", {f"s{i}": study | {"fleet_size": i + 1} for i in range(n)}),
            [*RUN, "-c2"],
        )
        for n in (20, 200)
    )
    yield ratio("200 studies against 20, time", many.seconds, few.seconds, 12)
    yield ratio("200 studies against 20, memory", many.megabytes, few.megabytes, 12, "MB")


def planning(scratch: Path) -> Iterator[Measurement]:
    """What the login node does first, and every job on a cluster does again."""
    study = example_config()["studies"]["airframe_life"]
    folders = [
        project(scratch / f"{n}", {f"s{i}": study | {"fleet_size": i + 1} for i in range(n)})
        for n in (1_000, 10_000)
    ]
    few, many = (seconds(partial(plan_of, folder), repeats=2) for folder in folders)
    yield ratio("Planning 10,000 studies against 1,000", many, few, 12)


def plan_of(folder: Path) -> Plan:
    return Plan(load_project(folder))


def check_on_two_cores(scratch: Path) -> Iterator[Measurement]:
    study = example_config()["studies"]["airframe_life"] | {"check": {"trials": CHECK_TRIALS}}
    folder = project(scratch / "check", {"life": study})
    cost(folder, [*RUN, "results/life/decision.parquet", "-c2"])
    shards = [f"results/life/check_{shard}.parquet" for shard in range(2)]
    one, two = (cost(folder, [*RUN, *shards, "--force", f"-c{n}"]).seconds for n in (1, 2))
    detail = f"{CHECK_TRIALS:,} trials in {two:.3g} s against {one:.3g} s"
    what = "Independent check, two cores against one"
    yield Measurement(what, one / two, "× faster", "at least", 1.7, detail)


def measure() -> Iterator[Measurement]:
    for part in (examples, first_examples, planning, check_on_two_cores, many_studies):
        with tempfile.TemporaryDirectory() as scratch:
            yield from part(Path(scratch))
