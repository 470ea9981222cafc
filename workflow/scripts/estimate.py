"""Fit a study's models to its data."""

from typing import Any

from airlife.kinds import stages_of
from airlife.pipeline.step import load_study, step
from airlife.storage import store

snakemake: Any

with step(snakemake) as job:
    study = load_study(job.spec, snakemake.input)
    stages = stages_of(study.settings.kind)
    store.save(snakemake.output.estimates, stages.estimate(study))
