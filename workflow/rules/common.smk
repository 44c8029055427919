RESULTS, FIGURES = study.results, study.figures
LOGS = f"{RESULTS}/logs"
ENVIRONMENT = str(Path(workflow.basedir, "environment.yml"))


def stage(name):
    """Return the command for a stage. `script:` would fail where the path has a space."""
    return (
        f"python3 -m tssdr.study.jobs {name}"
        " --input {input:q} --output {output:q} <<< {params.spec:q} > {log:q} 2>&1"
    )


wildcard_constraints:
    block=r"\d+-\d+",
    experiment=r"[\w-]+",
    figure=r"[\w-]+",
