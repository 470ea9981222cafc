"""What the Snakefile does before and after its jobs."""

import atexit
import logging
import os
import sys
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import filelock

from airlife.config.project import load_project
from airlife.content.terminal import print_problem
from airlife.errors import InputError
from airlife.pipeline.launch import STRICT
from airlife.pipeline.plan import Plan
from airlife.pipeline.summary import print_summary, strict_status
from airlife.storage import layout, stamps
from airlife.storage.files import PARTIAL_SUFFIX, write_bytes
from airlife.storage.layout import RESULTS
from airlife.storage.manifest import Manifest, answered, failures, read_manifest, unsettled

_REPORT_FILES = (
    layout.MANIFEST,
    layout.REPORT_HTML,
    layout.REPORT_PDF,
    layout.ALL_FINDINGS,
    layout.ALL_FINDINGS_CSV,
    layout.ALL_WARNINGS,
)
_LOOKING_OPTIONS = (
    "--dag",
    "--rulegraph",
    "--filegraph",
    "--d3dag",
    "--li",
    "--summary",
    "--detailed",
)
# What Snakemake says round every job, besides the count of those done.
_CHATTER = (
    "Select jobs to execute",
    "Execute ",
    "Finished jobid",
    "Using shell",
    "Rules claiming more threads",
)
# Held until the process ends, however it ends.
_LOCK = filelock.FileLock(RESULTS / layout.LOCK, blocking=False, thread_local=False)


def prepare(workflow: Any) -> Plan:
    """Validate the config, plan the jobs, and clear away the results that no longer hold."""
    given = workflow.overwrite_configfiles
    config = Path(given[-1]) if given else layout.CONFIG
    if config.resolve().is_relative_to(RESULTS.resolve()):
        print_problem(f"{config.name} is in {RESULTS}/, which runs rewrite; copy it elsewhere")
        sys.exit(2)
    # A cluster's nodes read the Snakefile again for each job.
    in_charge = workflow.is_main_process and not _only_looks(workflow)
    if in_charge and config.is_file():
        _lock_results()
    try:
        if len(given) > 1:
            raise InputError("--configfile takes one file; change single keys with --config")
        # Only --config: Snakemake's own reading of a config file takes 010 for 8.
        plan = Plan(load_project(config=config, overrides=workflow.config_settings.config))
    except Exception as error:
        if in_charge and config.is_file():
            retire_report()
        if not isinstance(error, InputError):
            raise
        print_problem(str(error))
        sys.exit(2)
    if workflow.is_main_process:
        for problem in plan.project.problems():
            print_problem(problem)
        if workflow.output_settings.dryrun:
            _name_stale(plan)
        if not workflow.output_settings.verbose:
            _hide_chatter()
    if in_charge and _discard_stale(plan):
        atexit.register(_repeat_summary, (RESULTS / layout.MANIFEST).stat().st_mtime_ns)
    return plan


def retire_report() -> None:
    """Leave no report looking current, and keep its findings unless that would lose an answer."""
    previous = RESULTS / layout.PREVIOUS
    latest, earlier = _manifest_in(RESULTS), _manifest_in(previous)
    if latest and (RESULTS / layout.ALL_FINDINGS).is_file():
        failing = latest["studies"].keys() - answered(latest).keys()
        if not (earlier and failing & answered(earlier).keys()):
            for name in (layout.ALL_FINDINGS, layout.MANIFEST):
                write_bytes(previous / name, (RESULTS / name).read_bytes())
    for name in (*_REPORT_FILES, f"{layout.STAMPS}/report.json"):
        (RESULTS / name).unlink(missing_ok=True)


def finish() -> None:
    """Print the answers, and end with a non-zero status if any study has none."""
    failed = {job: stamp for job, stamp in stamps.all_stamps().items() if stamp.failed}
    for job, stamp in failed.items():
        stamps.discard(job, stamp)
    if (RESULTS / layout.MANIFEST).is_file():
        print_summary(RESULTS, with_changes=True)
        if failures(read_manifest(RESULTS)):
            # Without its stamp the report is made again, so the next run fails too.
            (RESULTS / layout.STAMPS / "report.json").unlink()
            sys.exit(1)
        if status := _strict_status():
            sys.exit(status)
    elif failed:
        print_problem(f"{', '.join(sorted(failed))} failed; see {RESULTS / layout.LOGS}")
        sys.exit(1)


def _strict_status() -> int:
    return strict_status(unsettled(read_manifest(RESULTS))) if os.environ.get(STRICT) else 0


def _manifest_in(folder: Path) -> Manifest | None:
    try:
        return read_manifest(folder)
    except InputError:
        return None


def _hide_chatter() -> None:
    """From the terminal only; Snakemake's log file keeps it."""
    for handler in logging.getLogger("snakemake.logging").handlers:
        if getattr(handler, "stream", None) in (sys.stdout, sys.stderr):
            handler.addFilter(lambda record: not str(record.msg).startswith(_CHATTER))


def _only_looks(workflow: Any) -> bool:
    """Snakemake reads the Snakefile before it tells the workflow what it is read for."""
    return workflow.output_settings.dryrun or any(
        word.startswith(_LOOKING_OPTIONS) for word in sys.argv[1:]
    )


def _lock_results() -> None:
    RESULTS.mkdir(exist_ok=True)
    try:
        _LOCK.acquire()
    except filelock.Timeout:
        print_problem("another run is working in this folder; wait for it, or copy the project")
        sys.exit(2)
    except (NotImplementedError, OSError):
        pass  # some cluster file systems have no locks; Snakemake's own lock still applies
    if any(Path(".snakemake/locks").glob("*")) and not {"--unlock", "--nolock"} & set(sys.argv):
        print_problem(
            "this folder is locked by a run that was killed, or that runs on another machine.\n"
            "Once none of its jobs is left running, clear the lock with 'airlife run --unlock'."
        )
        sys.exit(2)


def _stale(found: Mapping[str, stamps.Stamp], plan: Plan) -> dict[str, stamps.Stamp]:
    fingerprints = plan.fingerprints()
    return {job: stamp for job, stamp in found.items() if not stamp.holds(fingerprints.get(job))}


def _name_stale(plan: Plan) -> None:
    """A dry run discards nothing, so Snakemake may see nothing to do."""
    if names := sorted({job.split("/")[0] for job in _stale(stamps.all_stamps(), plan)}):
        print(f"Out of date, whatever is listed below: {', '.join(names)}", file=sys.stderr)


def _discard_stale(plan: Plan) -> bool:
    """Returns whether every result was current."""
    found = stamps.all_stamps()
    stale = _stale(found, plan)
    if not stale and found.keys() == plan.jobs.keys():
        return True
    # A folder copied without its dot files has no stamps, but its manifest says what jobs made.
    listed = (_manifest_in(RESULTS) or {}).get("files", {})
    retire_report()
    stamps.remove(listed.keys() - {name for stamp in found.values() for name in stamp.files})
    for job, stamp in stale.items():
        stamps.discard(job, stamp)
    for partial in RESULTS.rglob(f".*{PARTIAL_SUFFIX}"):
        partial.unlink(missing_ok=True)
    return False


def _repeat_summary(written_at: int) -> None:
    """Snakemake calls no hook when it has nothing to do."""
    manifest = RESULTS / layout.MANIFEST
    if manifest.is_file() and manifest.stat().st_mtime_ns == written_at:
        print_summary(RESULTS, with_changes=False)
        if status := _strict_status():
            os._exit(status)  # an exit handler has no other way to set the status
