"""What a linked fibre costs, beside the same tests given as data."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

from airlife.bundle import check, stages
from airlife.bundle.model.links import choice, daniels
from benchmarks.harness import Measurement, seconds
from tests.bundle.test_link import SOURCE, STRANDS, STRIP, STRIPS
from tests.support import Run, run_study


def stages_and_check(run: Run) -> None:
    choice.link_of.cache_clear()
    daniels.daniels_table.cache_clear()
    study = run.study
    estimates = stages.estimate(study)
    stages.decide(study, estimates, stages.compare(study, estimates))
    list(check.simulate(run.outcome, study.rng("check"), study.settings.default_trials))


def measure() -> Iterator[Measurement]:
    with tempfile.TemporaryDirectory() as folder:
        runs = [
            run_study(Path(folder), STRIP | keys, {"single": SOURCE}, fibres=STRANDS, strips=STRIPS)
            for keys in ({}, {"fibre": {"data": "fibres"}})
        ]
    linked, plain = (seconds(lambda run=run: stages_and_check(run), repeats=2) for run in runs)
    what = "A linked study with its check, over an unlinked one"
    yield Measurement(what, linked / plain, "×", "at most", 3, f"{linked:.2f} s, {plain:.2f} s")
