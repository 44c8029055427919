from snakemake.utils import min_version

min_version("9.27")

from tssdr.study.run.snakefile import Run

study = Run(workflow)
config["description"] = study.description()
RESULTS, FIGURES, ENVIRONMENT = study.results, study.figures, study.environment
TARGETS = study.plan.targets()
LOGS = f"{RESULTS}/logs"
# `script:` would fail where the interpreter's path has a space.
JOB = study.command().replace("{", "{{").replace("}", "}}") + " {params.job} > {log:q} 2>&1"


report: "report/workflow.rst"


wildcard_constraints:
    batch=r"[\d-]+",
    experiment=r"[\w-]+",


include: "rules/simulate.smk"
include: "rules/summarize.smk"
include: "rules/draw.smk"
include: "rules/claims.smk"


onstart:
    study.start()


onsuccess:
    study.finish(True)


onerror:
    study.finish(False)
