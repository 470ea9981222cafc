"""One progress bar that names the running studies; plain lines where there is no terminal."""

import logging
import shutil
import sys
from collections import Counter
from collections.abc import Mapping

_BAR = 20


class Progress(logging.Handler):
    """Follows Snakemake's log. `jobs` gives airlife's name for each job's number."""

    def __init__(self, jobs: Mapping[int, str]) -> None:
        super().__init__()
        self._owners = {number: _owner(name) for number, name in jobs.items()}
        self._left = Counter(self._owners.values())
        self._running: dict[int, str] = {}
        self._is_terminal = sys.stderr.isatty()

    def emit(self, record: logging.LogRecord) -> None:
        event = str(getattr(record, "event", ""))
        if event == "job_started":
            started = self._owners.keys() & set(getattr(record, "jobs", ()))
            self._running |= {number: self._owners[number] for number in sorted(started)}
        elif event == "job_error":
            self._running.pop(getattr(record, "jobid", -1), None)
        elif event == "job_finished" and (owner := self._owners.get(getattr(record, "job_id", -1))):
            self._running.pop(getattr(record, "job_id", -1), None)
            self._left[owner] -= 1
            if not (self._is_terminal or self._left[owner]):
                done = sum(not left for left in self._left.values())
                print(f"[{done}/{len(self._left)}] {owner}", file=sys.stderr, flush=True)
        if self._is_terminal:
            self._draw()

    def erase(self) -> None:
        if self._is_terminal:
            print("\r\x1b[K", end="", file=sys.stderr, flush=True)

    def _draw(self) -> None:
        share = 1 - self._left.total() / len(self._owners)
        names = ", ".join(dict.fromkeys(self._running.values()))
        line = f"[{'#' * round(_BAR * share):-<{_BAR}}] {share:4.0%} {names}"
        width = shutil.get_terminal_size().columns - 1
        print(f"\r{line[:width]}\x1b[K", end="", file=sys.stderr, flush=True)


def _owner(job: str) -> str:
    owner, _, step = job.partition("/")
    return f"dataset {owner}" if step == "ingest" else owner if step else "the report"
