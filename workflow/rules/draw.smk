PNG = report(
    f"{FIGURES}/{{figure}}.png",
    caption="../report/figure.rst",
    category=study.experiment_of,
    labels={"item": "{figure}"},
)


rule draw:
    """Draw one figure."""
    input:
        request=study.request("draw"),
        rows=study.rows("draw"),
    output:
        PNG,
        f"{FIGURES}/{{figure}}.pdf",
    log:
        f"{LOGS}/draw/{{figure}}.log",
    wildcard_constraints:
        figure=study.names("draw", outputs=2),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    params:
        caption=study.caption("draw"),
    message:
        "Drawing {wildcards.figure}"
    shell:
        run_tssdr(
            "draw {input.request:q} --input {input.rows:q} --output {output:q} > {log:q} 2>&1"
        )


use rule draw as draw_with_caption_beside with:
    output:
        PNG,
        f"{FIGURES}/{{figure}}.pdf",
        f"{FIGURES}/{{figure}}.txt",
    wildcard_constraints:
        figure=study.names("draw", outputs=3),


rule tabulate:
    """Write one table, as CSV, Markdown and LaTeX."""
    input:
        request=study.request("tabulate"),
        rows=study.rows("tabulate"),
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
        table=study.names("tabulate"),
    conda:
        ENVIRONMENT
    resources:
        mem_mb=1000,
        runtime=10,
    message:
        "Writing {wildcards.table}"
    shell:
        run_tssdr(
            "tabulate {input.request:q} --input {input.rows:q} --output {output:q} > {log:q} 2>&1"
        )
