"""A small project, and the commands that a user would run on it."""

import json
import subprocess
import sys

import yaml

from tests.support import write_config

AIRLIFE = (sys.executable, "-m", "airlife")
WING = "cycles,runout\n59971,0\n72600,0\n77630,0\n80863,0\n80863,1\n80863,1\n"
TAIL = "cycles\n45952\n54143\n65440\n"


def life_study(data, **keys):
    return {
        "kind": "safe_life",
        "data": data,
        "fleet_size": 100,
        "failure_probability": 0.05,
        "distributions": ["lognormal"],
    } | keys


def write_project(folder):
    write(folder / "data/wing/first.csv", WING)
    write(folder / "data/tail.csv", TAIL)
    config = {
        "title": "Small project",
        "check": {"trials": 0},
        "datasets": {
            "wing_tests": {"type": "lives", "files": "data/wing/*.csv"},
            "tail_tests": {"type": "lives", "files": "data/tail.csv"},
        },
        "studies": {
            "wing": life_study("wing_tests"),
            "tail": life_study("tail_tests", check={"trials": 400, "shards": 2}),
        },
    }
    write_config(folder, config)


def write(path, text):
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(text, encoding="utf-8")


def read_config(folder):
    return yaml.safe_load((folder / "config/config.yaml").read_text(encoding="utf-8"))


def airlife(folder, *arguments, status=0, **options):
    """Everything that the command printed. A `status` of None allows any."""
    done = subprocess.run(
        [*AIRLIFE, *map(str, arguments)],
        cwd=folder,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        timeout=900,
        **options,
    )
    assert status in (None, done.returncode), done.stdout
    return done.stdout


def manifest(folder):
    return json.loads((folder / "results/manifest.json").read_text())


def result_bytes(folder):
    """Every file that the manifest lists, and the manifest."""
    names = [*manifest(folder)["files"], "manifest.json"]
    return {name: (folder / "results" / name).read_bytes() for name in names}


def jobs_run_by(folder, *arguments, **options):
    def times():
        logs = folder / "results/_logs"
        return {
            log.relative_to(logs).with_suffix("").as_posix(): log.stat().st_mtime_ns
            for log in logs.rglob("*.log")
        }

    before = times()
    output = airlife(folder, "run", *arguments, **options)
    return {job for job, time in times().items() if before.get(job) != time}, output
