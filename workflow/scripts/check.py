"""One shard of the plain simulation that repeats a study's claims."""

from typing import Any

from airlife.kinds import check_of
from airlife.pipeline.step import load_outcome, step
from airlife.storage import store

snakemake: Any

with step(snakemake) as job:
    outcome = load_outcome(job.spec, snakemake.input)
    rng = outcome.study.rng(f"check {job.spec['shard']}")
    tallies = check_of(outcome.settings.kind).simulate(outcome, rng, job.spec["trials"])
    store.save(snakemake.output.tallies, tuple(tallies))
