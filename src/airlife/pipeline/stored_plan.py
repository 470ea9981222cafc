"""The plan on disk, so that a job on a cluster reads its own part and plans nothing."""

import json
from functools import cache
from pathlib import Path
from typing import Any

from airlife.errors import InputError
from airlife.pipeline import code
from airlife.pipeline.plan import Job, Plan
from airlife.storage.files import write_json
from airlife.storage.layout import PLAN

_INDEX = "_index.json"


def store_plan(plan: Plan, results: Path) -> None:
    """One file for each study. The jobs that belong to no study run where the plan was made."""
    parts: dict[str, dict[str, Any]] = {study: {} for study in plan.deciding_rules}
    for name, job in plan.jobs.items():
        owner, _, step = name.partition("/")
        if owner in parts and step not in ("", "ingest"):
            parts[owner][name] = vars(job)
    for study, jobs in parts.items():
        write_json(results / PLAN / f"{study}.json", jobs)
    index = {"software": code.software_hash(), "deciding_rules": plan.deciding_rules}
    write_json(results / PLAN / _INDEX, index)


def is_stored(results: Path) -> bool:
    return (results / PLAN / _INDEX).is_file()


class StoredPlan:
    def __init__(self, results: Path) -> None:
        self._folder = results / PLAN
        self._index = _read(self._folder / _INDEX)
        self.deciding_rules: dict[str, str] = self._index["deciding_rules"]

    def job(self, name: str) -> Job:
        if self._index["software"] != code.software_hash():
            raise InputError(
                "this node has another airlife, or other libraries, than the run was planned "
                "with; use the same installation on every node"
            )
        return Job(**_read(self._folder / f"{name.partition('/')[0]}.json")[name])


@cache
def _read(path: Path) -> Any:
    return json.loads(path.read_bytes())
