rule draw:
    """Draw one figure."""
    input:
        lambda w: study.drawings[w.figure].inputs,
    output:
        report(
            f"{FIGURES}/{{figure}}.png",
            caption="../report/figure.rst",
            category=lambda w: study.drawings[w.figure].spec["layout"]["experiment"],
            labels={"item": "{figure}"},
        ),
        f"{FIGURES}/{{figure}}.pdf",
    log:
        f"{LOGS}/draw/{{figure}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=lambda w: study.drawings[w.figure].json,
        caption=lambda w: study.caption(w.figure),
    message:
        "Drawing {wildcards.figure}"
    shell:
        stage("draw")


rule tabulate:
    """Write a table of L."""
    input:
        lambda w: study.tables[w.experiment].inputs,
    output:
        report(
            f"{FIGURES}/{{experiment}}.csv",
            caption="../report/table.rst",
            category="{experiment}",
            labels={"item": "table"},
        ),
        f"{FIGURES}/{{experiment}}.md",
        f"{FIGURES}/{{experiment}}.tex",
    log:
        f"{LOGS}/tabulate/{{experiment}}.log",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        spec=lambda w: study.tables[w.experiment].json,
    message:
        "Writing {wildcards.experiment}"
    shell:
        stage("tabulate")
