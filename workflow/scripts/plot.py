"""Draw a study's figures, and write its part of the report with the numbers behind it."""

from typing import Any

from airlife.core.warnings import settled
from airlife.kinds import section_of
from airlife.pipeline.step import load_outcome, step
from airlife.storage import store
from airlife.storage.layout import TABLES
from airlife.storage.spreadsheet import as_csv
from airlife.storage.warnings import warnings_table

snakemake: Any

with step(snakemake) as job:
    outcome = load_outcome(job.spec, snakemake.input)
    section = section_of(outcome.settings.kind).describe(outcome)
    output = snakemake.output
    store.save(output.section, section)
    store.write_table(
        output.warnings, warnings_table(settled(section.warnings, job.spec["accept"]))
    )
    study = outcome.study.name
    for name, svg in section.figure_files().items():
        job.files[f"{study}/figures/{name}"] = svg.encode()
    for name, numbers in section.exports.items():
        job.files[f"{study}/{name}.csv"] = as_csv(numbers.to_table())
    for name, numbers in section.numbers().items():
        job.files[f"{study}/{TABLES}/{name}.parquet"] = store.as_bytes(numbers.to_table())
