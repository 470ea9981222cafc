"""What the Snakefile does before and after its jobs."""

import logging
import sys
import tempfile
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NoReturn

import filelock

from airlife.config.project import Project, load_project, project_from
from airlife.content.terminal import print_notice, print_problem
from airlife.errors import InputError
from airlife.pipeline import code, hooks, launch
from airlife.pipeline.clearing import Folder
from airlife.pipeline.plan import Plan
from airlife.pipeline.progress import Progress
from airlife.pipeline.stored_plan import StoredPlan, is_stored, store_plan
from airlife.pipeline.summary import print_summary, strict_status
from airlife.pipeline.warm import warm_process
from airlife.storage import layout
from airlife.storage.manifest import answered, failures, read_manifest, unsettled
from airlife.storage.stamps import read_stamp, stamp_name

_LOGGER = logging.getLogger("snakemake.logging")


def prepare(workflow: Any, config: Mapping[str, Any]) -> Plan | StoredPlan:
    """Plan the jobs. Nothing in the results changes until some of them are about to run."""
    results = hooks.moved_path(workflow, layout.RESULTS)
    # A host reads a module's Snakefile again for each `use rule`.
    plans: dict[Path, Plan | StoredPlan] = vars(workflow).setdefault("airlife_plans", {})
    if results not in plans:
        hooks.share_text_resources(workflow)
        hooks.start_scripts_with(None)
        hooks.allow_read_only_outputs()
        if workflow.is_main_process:
            plans[results] = _Run(workflow, config, results).plan
        elif is_stored(results):
            plans[results] = StoredPlan(results)
        else:
            plans[results] = Plan(_project(workflow, config, results))
    return plans[results]


def _project(workflow: Any, config: Mapping[str, Any], results: Path) -> Project:
    if hooks.is_module(workflow):
        return project_from(config) if config else load_project()
    if launch.request.project:
        return launch.request.project
    given = workflow.overwrite_configfiles
    if len(given) > 1:
        raise InputError("--configfile takes one file; change single keys with --config")
    path = Path(given[0]) if given else layout.CONFIG
    if path.resolve().is_relative_to(results.resolve()):
        raise InputError(f"{path.name} is in {results}/, which runs rewrite; copy it elsewhere")
    # Only --config: Snakemake's own reading of a config file takes 010 for 8.
    project = load_project(config=path, overrides=workflow.config_settings.config)
    project.attachments |= launch.request.attachments
    return project


class _Run:
    def __init__(self, workflow: Any, config: Mapping[str, Any], results: Path) -> None:
        self.workflow, self.results = workflow, results
        self.is_module = hooks.is_module(workflow)
        self.is_working = False  # as against looking, a dry run and --touch
        self.is_deleting = False
        self.on_cluster = False
        self.stale: set[str] = set()
        self.ran = False
        self.folder: Folder | None = None
        self.progress: Progress | None = None
        code.recall_step_hashes(results / layout.PLAN)
        try:
            self.plan = launch.request.plan or Plan(_project(workflow, config, results))
        except InputError as error:
            self.plan = Plan(None)
            print_problem(str(error))
        for problem in self.plan.project.problems() if self.plan.project else ():
            print_problem(problem)
        hooks.around_execution(workflow, self._execute)
        hooks.around_deletion(workflow, self._delete)
        hooks.around_planning(workflow, self._stale_stamps, self._make_room)
        if launch.request.is_own_command and not workflow.output_settings.verbose:
            # The terminal only; Snakemake's log file keeps all.
            for handler in _LOGGER.handlers:
                if getattr(handler, "stream", None) in (sys.stdout, sys.stderr):
                    handler.addFilter(self._is_worth_showing)

    def _execute(self, execute: Callable[[], None], executor: hooks.Executor) -> None:
        self.on_cluster = executor == "cluster"
        self.is_working = executor != "none"
        if not self.is_working:
            return execute()
        with self._locked():
            try:
                execute()
            finally:
                if self.progress:
                    _LOGGER.removeHandler(self.progress)
                    self.progress.erase()
                self._tell_of_kept_files()
            return self._finish()

    def _delete(self, delete: Callable[[], None]) -> None:
        """Room is made for every job, which leaves Snakemake nothing of the user's to delete."""
        self.is_working = self.is_deleting = True
        with self._locked():
            try:
                delete()
            finally:
                self._tell_of_kept_files()
        print_notice(f"Removed from {self.results}/ what a run can make again.")

    def _tell_of_kept_files(self) -> None:
        for notice in self.folder.keeper.notices() if self.folder else ():
            print_notice(notice)

    def _stale_stamps(self) -> list[str]:
        self.folder = Folder(self.results)
        if self.plan.project is None:
            if self.is_working and not self.is_module and _is_own_config_refused(self.workflow):
                with _refusing_unwritable_folders():
                    self.folder.withdraw_reports()
            sys.exit(2)
        self.stale = self.folder.stale_jobs(self.plan)
        if self.is_deleting:
            return [str(self.results / stamp_name(job)) for job in self.plan.jobs]
        if self.is_working and self.stale and launch.request.is_own_command and not self.on_cluster:
            modules = (module for job in self.stale for module in self.plan.jobs[job].modules)
            if process := launch.request.warm or warm_process(modules):
                hooks.start_scripts_with(process.run)
        return [str(self.results / stamp_name(job)) for job in self.stale]

    def _make_room(self, due: list[hooks.DueJob]) -> None:
        names = {str(self.results / stamp_name(job)): job for job in self.plan.jobs}
        own = {job.number: names[p] for job in due for p in job.products if p in names}
        if not (own and self.is_working and self.folder):
            return
        self.ran = True
        products = (Path(path) for job in due if job.number in own for path in job.products)
        outputs = [
            p.relative_to(self.results).as_posix()
            for p in products
            if p.is_relative_to(self.results)
        ]
        with _refusing_unwritable_folders():
            self.folder.prepare_for(self.plan, self.stale | {*own.values()}, outputs)
        if self.is_deleting:
            return
        code.remember_step_hashes(self.results / layout.PLAN)
        if self.on_cluster:
            store_plan(self.plan, self.results)
        elif launch.request.is_own_command and not self.workflow.output_settings.verbose:
            self.progress = Progress(own)
            _LOGGER.addHandler(self.progress)

    def _finish(self) -> None:
        """Print the answers, and end with a non-zero status if any study has none."""
        failed = []
        if self.ran:
            folder = Folder(self.results)
            failed = sorted(job for job, stamp in folder.stamps.items() if stamp.failed)
            folder.discard(failed)
        reasons = ["there is no complete and current report"]
        stamp = read_stamp(self.results / stamp_name("report"))
        if stamp.fingerprint == self.plan.jobs["report"].fingerprint and (
            self.ran or not self.stale
        ):
            if self.ran or not self.is_module:
                print_summary(self.results, with_changes=self.ran)
            manifest = read_manifest(self.results)
            failed = [job for job in failed if job.removesuffix("/document") in answered(manifest)]
            if failures(manifest) and not failed:
                sys.exit(1)
            reasons = unsettled(manifest)
        if failed:
            print_problem(f"{', '.join(failed)} failed; see {self.results / layout.LOGS}")
            sys.exit(1)
        if launch.request.strict and (status := strict_status(reasons)):
            sys.exit(status)

    def _is_worth_showing(self, record: logging.LogRecord) -> bool:
        if launch.request.interrupted or str(record.msg).startswith("Assuming unrestricted"):
            return False
        if record.levelno <= logging.INFO and self.is_working and not self.on_cluster:
            return False
        if self.progress:
            self.progress.erase()
        return True

    @contextmanager
    def _locked(self) -> Iterator[None]:
        if self.plan.project is None and not self.results.is_dir():
            sys.exit(2)
        try:
            self.results.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=self.results).close()
        except OSError as error:
            _refuse(f"{self.results}/ cannot be written ({error.strerror}); check its permissions")
        lock = filelock.FileLock(self.results / layout.LOCK, blocking=False, thread_local=False)
        try:
            lock.acquire()
        except filelock.Timeout:
            _refuse("another run is working in this folder; wait for it, or copy the project")
        except (NotImplementedError, OSError):
            pass  # some cluster file systems have no locks; Snakemake's own lock still applies
        is_respected = (
            self.is_deleting or self.workflow.execution_settings.lock
        ) and not self.is_module
        if is_respected and any(Path(".snakemake/locks").glob("*")):
            _refuse(
                "this folder is locked by a run that was killed, or that runs on another machine.\n"
                "Once none of its jobs is left running, clear the lock with 'airlife run --unlock'."
            )
        try:
            yield
        finally:
            lock.release()


def _is_own_config_refused(workflow: Any) -> bool:
    """As against a slip on the command line, which says nothing of the last results."""
    if layout.CONFIG.is_file() and not workflow.overwrite_configfiles:
        try:
            load_project()
        except InputError:
            return True
    return False


@contextmanager
def _refusing_unwritable_folders() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        _refuse(f"{error.filename} is in the way ({error.strerror}); move it, or its folder, aside")


def _refuse(message: str) -> NoReturn:
    print_problem(message)
    sys.exit(2)
