"""Draw a study's figures, and write its part of the report with the numbers behind it."""

from pathlib import Path
from typing import Any

from airlife.core.warnings import settled
from airlife.kinds import section_of
from airlife.pipeline.step import load_outcome, step
from airlife.storage import store
from airlife.storage.files import write_bytes
from airlife.storage.warnings import warnings_table

snakemake: Any

with step(snakemake) as spec:
    outcome = load_outcome(spec, snakemake.input)
    section = section_of(outcome.settings.kind).describe(outcome)
    output = snakemake.output
    store.save(output.section, section)
    store.write_table(output.warnings, warnings_table(settled(section.warnings, spec["accept"])))
    for folder in (output.figures, output.tables):
        Path(folder).mkdir(exist_ok=True)
    for name, svg in section.figure_files().items():
        write_bytes(Path(output.figures, name), svg.encode())
    for name, numbers in section.numbers().items():
        store.write_table(Path(output.tables, f"{name}.parquet"), numbers.to_table())
