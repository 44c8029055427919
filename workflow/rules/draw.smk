PNG = report(
    f"{FIGURES}/{{figure}}.png",
    caption="../report/figure.rst",
    category=lambda w: study.plan.drawings[w.figure].design.experiment,
    labels={"item": "{figure}"},
)


rule draw:
    """Draw one figure."""
    input:
        request=lambda w: study.request("draw", w.figure).written(),
        rows=lambda w: study.rows("draw", w.figure),
    output:
        PNG,
        f"{FIGURES}/{{figure}}.pdf",
    log:
        f"{LOGS}/draw/{{figure}}.log",
    wildcard_constraints:
        figure=study.figures_with(beside=False),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        digest=lambda w: study.request("draw", w.figure).digest,
        caption=lambda w, output: study.caption("draw", w.figure),
    message:
        "Drawing {wildcards.figure}"
    shell:
        run_tssdr(
            "draw {input.request:q} {params.digest}"
            " --input {input.rows:q} --output {output:q} > {log:q} 2>&1"
        )


use rule draw as draw_with_caption_beside with:
    output:
        PNG,
        f"{FIGURES}/{{figure}}.pdf",
        f"{FIGURES}/{{figure}}.txt",
    wildcard_constraints:
        figure=study.figures_with(beside=True),


rule tabulate:
    """Write one table, as CSV, Markdown and LaTeX."""
    input:
        request=lambda w: study.request("tabulate", w.table).written(),
        rows=lambda w: study.rows("tabulate", w.table),
    output:
        report(
            f"{FIGURES}/{{table}}.csv",
            caption="../report/table.rst",
            category="{table}",
            labels={"item": "table"},
        ),
        f"{FIGURES}/{{table}}.md",
        f"{FIGURES}/{{table}}.tex",
    log:
        f"{LOGS}/tabulate/{{table}}.log",
    wildcard_constraints:
        table="|".join(study.plan.requests["tabulate"]) or "/",
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        digest=lambda w: study.request("tabulate", w.table).digest,
    message:
        "Writing {wildcards.table}"
    shell:
        run_tssdr(
            "tabulate {input.request:q} {params.digest}"
            " --input {input.rows:q} --output {output:q} > {log:q} 2>&1"
        )
