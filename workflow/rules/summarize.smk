rule summarize:
    """Gather an experiment's outcomes into tidy rows, and summarize them."""
    input:
        request=lambda w: study.request("summarize", w.experiment).written(),
        outcomes=lambda w: study.outcomes(w.experiment),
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
        digest=lambda w: study.request("summarize", w.experiment).digest,
    message:
        "Summarizing {wildcards.experiment}"
    shell:
        run_tssdr(
            "summarize {input.request:q} {params.digest}"
            " --input {input.outcomes:q} --output {output:q} > {log:q} 2>&1"
        )


rule record:
    """Record the configuration and the versions, once all that they describe is there."""
    input:
        request=lambda w: study.request("record", "run").written(),
        rows=lambda w: study.rows("record", "run"),
        products=TARGETS[:-1],
    output:
        report(
            f"{RESULTS}/run.json",
            caption="../report/record.rst",
            category="About this run",
            labels={"item": "record"},
        ),
    log:
        f"{LOGS}/record.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        digest=lambda w: study.request("record", "run").digest,
    message:
        "Recording the run"
    shell:
        run_tssdr(
            "record {input.request:q} {params.digest}"
            " --input {input.rows:q} --output {output:q} 2> {log:q}"
        )
