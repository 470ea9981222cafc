"""Set a study's fitted models against each other."""

from typing import Any

from airlife.kinds import stages_of
from airlife.pipeline.step import load_study, step
from airlife.storage import store

snakemake: Any

with step(snakemake) as job:
    study = load_study(job.spec, snakemake.input)
    stages = stages_of(study.settings.kind)
    estimates = store.load(snakemake.input.estimates, stages.Estimates)
    store.save(snakemake.output.comparison, stages.compare(study, estimates))
