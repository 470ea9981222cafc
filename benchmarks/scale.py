"""A project of a thousand studies, and what a cluster's job pays to read its plan."""

import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from airlife.config.project import load_project
from airlife.pipeline import stored_plan
from airlife.pipeline.plan import Plan
from benchmarks.harness import Measurement, seconds
from benchmarks.pipeline import cost, life_studies, project, ratio

SMALL = {"check": {"trials": 0}, "distributions": ["weibull"], "required_life": None}


def many_studies(scratch: Path) -> Iterator[Measurement]:
    few, many = (cost(project(scratch / f"{n}", life_studies(n, **SMALL))) for n in (100, 1_000))
    yield ratio("1,000 small studies against 100", many.seconds, few.seconds, 12)
    yield Measurement("1,000 small studies, largest process", many.megabytes, "MB", "at most", 1000)


def planning(scratch: Path) -> Iterator[Measurement]:
    folders = [project(scratch / f"{n}", life_studies(n)) for n in (1_000, 10_000)]
    few, many = (seconds(partial(plan_of, folder), repeats=1) for folder in folders)
    yield ratio("Planning 10,000 studies against 1,000", many, few, 12)

    def read_one_job() -> None:
        stored_plan._read.cache_clear()
        stored_plan.StoredPlan(scratch).job("s9999/estimate")

    stored_plan.store_plan(plan_of(folders[1]), scratch)
    yield ratio(
        "A job reading its part of that plan, against planning", seconds(read_one_job), many, 0.05
    )


def plan_of(folder: Path) -> Plan:
    return Plan(load_project(folder))


def measure() -> Iterator[Measurement]:
    for part in (planning, many_studies):
        with tempfile.TemporaryDirectory() as scratch:
            yield from part(Path(scratch))
