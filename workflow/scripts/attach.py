"""Keep the files that the documents need besides the data: a font, and an earlier result."""

from typing import Any

from airlife.pipeline.step import step

snakemake: Any

with step(snakemake, essential=True) as job:
    job.files |= snakemake.params.contents
