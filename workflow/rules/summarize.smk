rule summarize:
    """Gather an experiment's rows, and summarize them."""
    input:
        lambda w: study.summarize(w.experiment).inputs,
    output:
        f"{RESULTS}/rows/{{experiment}}.parquet",
        report(
            f"{RESULTS}/summaries/{{experiment}}.csv",
            caption="../report/summary.rst",
            category="{experiment}",
            labels={"item": "summary"},
        ),
    log:
        f"{LOGS}/summarize/{{experiment}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=lambda w: study.summarize(w.experiment).json,
    message:
        "Summarizing {wildcards.experiment}"
    shell:
        stage("summarize")


rule record:
    """Record the resolved configuration and the versions."""
    output:
        report(
            study.record,
            caption="../report/record.rst",
            category="About this run",
            labels={"item": "record"},
        ),
    log:
        f"{LOGS}/record.log",
    priority: 2
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=lambda w: study.recording.json,
    message:
        "Recording the run"
    shell:
        stage("record")
