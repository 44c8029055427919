rule summarize:
    """Gather an experiment's rows, and summarize them."""
    input:
        lambda w: study.inputs(f"summarize/{w.experiment}"),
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
        job="summarize/{experiment}",
    message:
        "Summarizing {wildcards.experiment}"
    shell:
        JOB


rule record:
    """Record the resolved configuration and the versions."""
    input:
        lambda w: study.inputs("record"),
    output:
        report(
            f"{RESULTS}/run.json",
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
        job="record",
    message:
        "Recording the run"
    shell:
        JOB
