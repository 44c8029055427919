# A batch is some replicates of some cells, and is named by the hash of that work. Its two files are
# temporary: what was evaluated stays in results/<name>/blocks/, and both jobs skip what is there.
rule generate:
    """Simulate a batch's series."""
    input:
        request=study.request("generate"),
        kernels=ancient(KERNELS),  # or series would pile up while nothing can evaluate them
    output:
        temp(f"{RESULTS}/batches/{{batch}}.series.arrow"),
    log:
        f"{LOGS}/generate/{{batch}}.log",
    wildcard_constraints:
        batch="[0-9a-f]{16}",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    message:
        "Generating batch {wildcards.batch}"
    shell:
        run_tssdr("generate {input.request:q} --output {output:q} > {log:q} 2>&1")


rule evaluate:
    """Fit each method to each series, and score its directions and its rolling forecasts."""
    input:
        request=study.request("evaluate"),
        series=f"{RESULTS}/batches/{{batch}}.series.arrow",
        kernels=ancient(KERNELS),
    output:
        temp(f"{RESULTS}/batches/{{batch}}.outcomes.parquet"),
    log:
        f"{LOGS}/evaluate/{{batch}}.log",
    wildcard_constraints:
        batch="[0-9a-f]{16}",
    priority: 1  # before more series fill the disk
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    message:
        "Evaluating batch {wildcards.batch}"
    shell:
        run_tssdr(
            "evaluate {input.request:q} --input {input.series:q} --output {output:q} > {log:q} 2>&1"
        )


rule compile:
    """Compile the fast code once, before jobs that would each do so."""
    input:
        request=study.request("compile"),
    output:
        KERNELS,
    log:
        f"{LOGS}/compile.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Compiling the kernels"
    shell:
        run_tssdr("compile {input.request:q} --output {output:q} > {log:q} 2>&1")
