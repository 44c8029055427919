# A batch is some replicates of some cells, and is named by the hash of that work. Its two files are
# temporary: what was evaluated stays in results/<name>/blocks/, and both jobs skip what is there.
rule generate:
    """Simulate a batch's series."""
    input:
        request=ancient(lambda w: study.batch(w.batch).written()),
    output:
        temp(f"{RESULTS}/batches/{{batch}}.series.arrow"),
    log:
        f"{LOGS}/generate/{{batch}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        digest=lambda w: study.batch(w.batch).digest,
    message:
        "Generating batch {wildcards.batch}"
    shell:
        run_tssdr("generate {input.request:q} {params.digest} --output {output:q} > {log:q} 2>&1")


rule evaluate:
    """Fit each method to each series, and score its directions and its rolling forecasts."""
    input:
        request=ancient(lambda w: study.batch(w.batch).written()),
        series=f"{RESULTS}/batches/{{batch}}.series.arrow",
        kernels=ancient(KERNELS),
    output:
        temp(f"{RESULTS}/batches/{{batch}}.outcomes.parquet"),
    log:
        f"{LOGS}/evaluate/{{batch}}.log",
    priority: 1  # before more series fill the disk
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        digest=lambda w: study.batch(w.batch).digest,
    message:
        "Evaluating batch {wildcards.batch}"
    shell:
        run_tssdr(
            "evaluate {input.request:q} {params.digest}"
            " --input {input.series:q} --output {output:q} > {log:q} 2>&1"
        )


rule compile:
    """Compile the fast code once, before jobs that would each do so."""
    input:
        request=ancient(lambda w: study.request("compile", "kernels").written()),
    output:
        KERNELS,
    log:
        f"{LOGS}/compile.log",
    priority: 2
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        digest=lambda w: study.request("compile", "kernels").digest,
    message:
        "Compiling the kernels"
    shell:
        run_tssdr("compile {input.request:q} {params.digest} --output {output:q} > {log:q} 2>&1")
