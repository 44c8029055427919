rule judge:
    """Test the paper's claims."""
    input:
        request=lambda w: study.request("judge", "claims").written(),
        rows=lambda w: study.rows("judge", "claims"),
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
        digest=lambda w: study.request("judge", "claims").digest,
    message:
        "Testing the claims"
    shell:
        run_tssdr(
            "judge {input.request:q} {params.digest}"
            " --input {input.rows:q} --output {output:q} > {log:q} 2>&1"
        )


rule publish:
    """Copy the run into docs/. With no outputs declared, committed files never pass as current."""
    input:
        request=lambda w: study.request("publish", "docs").written(),
        products=TARGETS,
    log:
        f"{LOGS}/publish.log",
    localrule: True
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        digest=lambda w: study.request("publish", "docs").digest,
    message:
        "Publishing under docs/"
    shell:
        run_tssdr("publish {input.request:q} {params.digest} > {log:q} 2>&1")
