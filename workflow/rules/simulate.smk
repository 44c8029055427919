rule compile:
    """Compile the kernels once."""
    output:
        study.kernels,
    log:
        f"{LOGS}/compile.log",
    priority: 1
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec="null",
    message:
        "Compiling the kernels"
    shell:
        stage("compile")


rule sources:
    """Simulate a block of source series."""
    output:
        f"{RESULTS}/sources/{{folder}}/{{block}}.npy",
    log:
        f"{LOGS}/sources/{{folder}}/{{block}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        spec=lambda w: study.sources(w.folder, w.block).json,
    message:
        "Simulating {wildcards.folder}, replicates {wildcards.block}"
    shell:
        stage("sources")


rule evaluate:
    """Evaluate one cell's grid on a block. Paths name their content, so file times are ignored."""
    input:
        lambda w: ancient(study.evaluate(w.folder, w.block).inputs),
        ancient(study.kernels),
    output:
        f"{RESULTS}/blocks/{{folder}}/{{block}}.parquet",
    log:
        f"{LOGS}/evaluate/{{folder}}/{{block}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=60,
    params:
        spec=lambda w: study.evaluate(w.folder, w.block).json,
    message:
        "Evaluating {wildcards.folder}, replicates {wildcards.block}"
    shell:
        stage("evaluate")
