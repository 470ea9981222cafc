rule report:
    input:
        stamps=plan.stamps(besides="report"),
        config=ancient(str(plan.project.config_path)),
    output:
        html="results/report.html",
        pdf="results/report.pdf",
        findings="results/findings.parquet",
        warnings="results/warnings.parquet",
        csv="results/findings.csv",
        config="results/_config/config.yaml",
        manifest="results/manifest.json",
        stamp="results/.stamps/report.json",
    log:
        "results/_logs/report.log",
    localrule: True
    threads: 1
    resources:
        mem_mb=memory(2000),
        runtime=minutes(30),
    params:
        spec=spec("report"),
        fingerprint=fingerprint("report"),
        planned=lambda wildcards: plan.fingerprints(),
    script:
        "../scripts/report.py"
