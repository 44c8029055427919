rule judge:
    """Test the paper's claims."""
    input:
        study.claims.inputs,
    output:
        report(
            study.claims.outputs[0],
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
        spec=lambda w: study.claims.json,
    message:
        "Testing the claims"
    shell:
        stage("judge")


rule publish:
    """Copy the run into docs/. With no outputs declared, committed files never pass as current."""
    input:
        study.targets(),
    log:
        f"{LOGS}/publish.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=lambda w: study.publishing().json,
    message:
        "Publishing under docs/"
    shell:
        stage("publish")
