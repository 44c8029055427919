rule compile:
    """Compile the kernels once."""
    output:
        study.plan.compile().outputs,
    log:
        f"{LOGS}/compile.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job="compile",
    message:
        "Compiling the kernels"
    shell:
        JOB


rule evaluate:
    """Simulate and evaluate a batch of whatever is not on disk yet."""
    input:
        ancient(study.plan.compile().outputs),
    output:
        temp(f"{RESULTS}/batches/{{batch}}.done"),
    log:
        f"{LOGS}/evaluate/{{batch}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        job="evaluate/{batch}",
    message:
        "Evaluating batch {wildcards.batch}"
    shell:
        JOB
