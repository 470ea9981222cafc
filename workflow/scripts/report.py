"""Write the project's report, the tables of all findings and warnings and, last, the manifest."""

from pathlib import Path
from typing import Any

from airlife.core.findings import all_findings_table
from airlife.pipeline.step import step
from airlife.report import render
from airlife.report.document import describe_project
from airlife.report.gather import gather
from airlife.storage import store
from airlife.storage.files import write_bytes, write_json
from airlife.storage.manifest import list_files
from airlife.storage.spreadsheet import as_csv
from airlife.storage.stamps import planned_stamps

snakemake: Any

with step(snakemake, essential=True) as job:
    output = {key: Path(path) for key, path in snakemake.output.items()}
    stamps = planned_stamps(job.results, snakemake.params.planned)
    results = gather(job.spec, job.results)
    report = describe_project(results)
    findings = all_findings_table({name: s.findings for name, s in results.studies.items()})
    contents = {
        output["html"]: render.as_html(report),
        output["pdf"]: render.as_pdf(report, results.fonts),
        output["csv"]: as_csv(findings),
        output["config"]: snakemake.params.config,
    }
    for path, content in contents.items():
        write_bytes(path, content)
    store.write_table(output["findings"], findings)
    store.write_table(output["warnings"], results.warnings_table())
    own = [*contents, output["findings"], output["warnings"]]
    files = list_files(job.results, results.manifest, stamps, own)
    write_json(
        output["manifest"], results.manifest | {"notices": report["notices"], "files": files}
    )
