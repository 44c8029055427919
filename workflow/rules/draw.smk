PNG = report(
    f"{FIGURES}/{{figure}}.png",
    caption="../report/figure.rst",
    category=lambda w: study.plan.drawings[w.figure].design.experiment,
    labels={"item": "{figure}"},
)


rule draw:
    """Draw one figure."""
    input:
        lambda w: study.inputs(f"draw/{w.figure}"),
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
        job="draw/{figure}",
        caption=lambda w: study.caption(w.figure),
    message:
        "Drawing {wildcards.figure}"
    shell:
        JOB


use rule draw as draw_with_caption_beside with:
    output:
        PNG,
        f"{FIGURES}/{{figure}}.pdf",
        f"{FIGURES}/{{figure}}.txt",
    wildcard_constraints:
        figure=study.figures_with(beside=True),


rule tabulate:
    """Write a table of L."""
    input:
        lambda w: study.inputs(f"tabulate/{w.experiment}"),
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
        job="tabulate/{experiment}",
    message:
        "Writing {wildcards.experiment}"
    shell:
        JOB
