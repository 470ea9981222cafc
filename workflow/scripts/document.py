"""Write one study's own document, complete with its data and provenance."""

from pathlib import Path
from typing import Any

from airlife.errors import AirlifeError
from airlife.pipeline.step import step
from airlife.report import render
from airlife.report.document import describe_study
from airlife.report.gather import gather
from airlife.storage.files import write_bytes

snakemake: Any

with step(snakemake) as job:
    study = job.spec["study"]
    results = gather(job.spec["manifest"], job.results)
    if study not in results.studies:
        raise AirlifeError(results.manifest["studies"][study]["failure"])
    document = describe_study(results, study)
    write_bytes(Path(snakemake.output.html), render.as_html(document))
    write_bytes(Path(snakemake.output.pdf), render.as_pdf(document, results.fonts))
