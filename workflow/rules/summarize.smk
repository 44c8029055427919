rule summarize:
    """Gather an experiment's outcomes into tidy rows, and summarize them."""
    input:
        request=study.request("summarize"),
        outcomes=study.outcomes,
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
    wildcard_constraints:
        experiment=study.names("summarize"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Summarizing {wildcards.experiment}"
    shell:
        run_tssdr(
            "summarize {input.request:q}"
            " --input {input.outcomes:q} --output {output:q} > {log:q} 2>&1"
        )


rule record:
    """Record the configuration and the versions, once all that they describe is there."""
    input:
        request=study.request("record"),
        rows=study.rows("record"),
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
    message:
        "Recording the run"
    shell:
        run_tssdr("record {input.request:q} --input {input.rows:q} --output {output:q} 2> {log:q}")
