rule judge:
    """Test the paper's claims."""
    input:
        lambda w: study.inputs("judge"),
    output:
        report(
            f"{RESULTS}/claims.csv",
            caption="../report/claims.rst",
            category="About this run",
            labels={"item": "claims"},
        ),
    log:
        f"{LOGS}/judge.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=30,
    params:
        job="judge",
    message:
        "Testing the claims"
    shell:
        JOB


rule publish:
    """Copy the run into docs/. With no outputs declared, committed files never pass as current."""
    input:
        TARGETS,
    log:
        f"{LOGS}/publish.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        job="publish",
    message:
        "Publishing under docs/"
    shell:
        JOB
