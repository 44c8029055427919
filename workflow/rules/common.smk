RESULTS, FIGURES = study.results, study.figures
LOGS = f"{RESULTS}/logs"
ENVIRONMENT = str(Path(workflow.basedir, "environment.yml"))

# Every rule runs the stage of its name. `script:` would fail where the path has a space.
JOB = "python3 -m tssdr.study.jobs {rule} --input {input:q} --output {output:q} <<< {params.spec:q} > {log:q} 2>&1"


wildcard_constraints:
    block=r"\d+-\d+",
    experiment=r"[\w-]+",
    figure=r"[\w-]+",
