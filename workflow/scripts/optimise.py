"""Search for a study's best programme, and state the findings."""

from typing import Any

from airlife.pipeline.step import decide, load_study, step

snakemake: Any

with step(snakemake) as job:
    decide(load_study(job.spec, snakemake.input), snakemake.input, snakemake.output)
