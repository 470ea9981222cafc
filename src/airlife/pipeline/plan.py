"""The jobs that a project needs, each with a fingerprint of all that its result depends on."""

import json
from dataclasses import dataclass
from typing import Any

from airlife.config.project import Project
from airlife.kinds import OPTIMISED_KINDS, dataset_types, module_name
from airlife.pipeline import code
from airlife.storage.files import sha256_of_data, sha256_of_file
from airlife.storage.layout import RESULTS, STAMPS


@dataclass(frozen=True)
class Job:
    """`spec` is the JSON that the step script is given."""

    spec: str
    fingerprint: str


class Plan:
    """Jobs are named `<dataset or study>/<step>`, as are their stamps and logs."""

    def __init__(self, project: Project) -> None:
        self.project = project
        self.jobs: dict[str, Job] = {}
        self.input_hashes = {
            dataset: {name: sha256_of_file(path) for name, path in files.items()}
            for dataset, files in project.files.items()
        }
        for dataset in project.datasets:
            self._add_ingest(dataset)
        for study in project.studies:
            self._add_study(study)
        self._add("report", self._describe_run(), code.whole_hash(), *self.jobs)

    def datasets_of(self, study: str) -> list[str]:
        return list(dict.fromkeys(use.name for use in self.project.studies[study].datasets()))

    def studies_decided_by(self, rule: str) -> list[str]:
        return [study for study in self.project.studies if self._deciding_rule(study) == rule]

    def fingerprints(self) -> dict[str, str]:
        return {name: job.fingerprint for name, job in self.jobs.items()}

    def stamps(self, besides: str = "") -> list[str]:
        return [f"{RESULTS}/{STAMPS}/{job}.json" for job in self.jobs if job != besides]

    def _deciding_rule(self, study: str) -> str:
        return "optimise" if self.project.studies[study].kind in OPTIMISED_KINDS else "predict"

    def _add(self, name: str, spec: dict[str, Any], code_hash: str, *after: str) -> None:
        upstream = [self.jobs[job].fingerprint for job in after]
        self.jobs[name] = Job(json.dumps(spec), sha256_of_data([spec, code_hash, upstream]))

    def _dataset_settings(self, dataset: str) -> dict[str, Any]:
        settings = self.project.datasets[dataset].model_dump(mode="json")
        return settings | {"files": list(self.project.files[dataset])}

    def _add_ingest(self, dataset: str) -> None:
        settings = self._dataset_settings(dataset)
        del (
            settings["source"],
            settings["simulated"],
            settings["accept"],
        )  # only the report reads these
        spec = {
            "name": dataset,
            "settings": settings,
            "sha256": self.input_hashes[dataset],
            "type": repr(dataset_types()[settings["type"]]),
        }
        self._add(f"{dataset}/ingest", spec, code.step_hash("ingest"))

    def _add_study(self, study: str) -> None:
        settings = self.project.studies[study]
        keys = settings.model_dump(mode="json", exclude={"title", "check", "accept"})
        spec = {
            "name": study,
            "seed": self.project.settings.seed,
            "settings": keys,
            "datasets": self.datasets_of(study),
        }
        stages = (module_name(settings.kind, "settings"), module_name(settings.kind, "stages"))
        after = [f"{dataset}/ingest" for dataset in self.datasets_of(study)]
        for rule in ("estimate", "compare", self._deciding_rule(study)):
            stating = (
                () if rule in ("estimate", "compare") else (module_name(settings.kind, "findings"),)
            )
            self._add(f"{study}/{rule}", spec, code.step_hash(rule, *stages, *stating), *after)
            after = [f"{study}/{rule}"]

        plot_hash = code.step_hash("plot", module_name(settings.kind, "report.section"))
        self._add(f"{study}/plot", spec | {"accept": settings.accept}, plot_hash, *after)
        check_hash = code.step_hash("check", module_name(settings.kind, "check"))
        chosen = (settings.check or self.project.settings.check).trials is not None
        for shard, trials in enumerate(self.project.check_effort(study)):
            # A kind may cap its default effort, so it must see whether the config chose one.
            own = keys | {"check": {"trials": trials}} if chosen else keys
            effort = {"settings": own, "shard": shard, "trials": trials}
            self._add(f"{study}/check_{shard}", spec | effort, check_hash, *after)

    def _describe_run(self) -> dict[str, Any]:
        """The manifest, as far as it is known before any job has run."""
        project = self.project
        datasets: dict[str, Any] = {
            name: {"settings": self._dataset_settings(name), "inputs": self.input_hashes[name]}
            for name in project.datasets
        }
        studies: dict[str, Any] = {
            name: {
                "settings": settings.model_dump(mode="json"),
                "datasets": self.datasets_of(name),
                "check_trials": project.check_effort(name),
            }
            for name, settings in project.studies.items()
        }
        datasets |= {name: {"failure": why} for name, why in project.dataset_problems.items()}
        studies |= {name: {"failure": why} for name, why in project.study_problems.items()}
        return {
            "code": {"sha256": code.whole_hash()},
            "dependencies": code.library_versions(),
            "config": {"name": project.config_name, "sha256": sha256_of_file(project.config_path)},
            "settings": project.settings.model_dump(mode="json", exclude={"datasets", "studies"}),
            "datasets": datasets,
            "studies": {str(name): studies[str(name)] for name in project.settings.studies},
        }
