# The simulation study. `snakemake --cores all` runs it; config/README.md explains the options.

import sys
from pathlib import Path

from snakemake.utils import min_version

min_version("9.27")

# A checkout runs its own code, whichever copy is installed.
if Path(workflow.basedir, "src", "tssdr").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir, "src")))

from tssdr.study.workflow import Run

study = Run(workflow)


report: "workflow/report/workflow.rst"


include: "workflow/rules/common.smk"
include: "workflow/rules/simulate.smk"
include: "workflow/rules/summarize.smk"
include: "workflow/rules/draw.smk"
include: "workflow/rules/claims.smk"


rule all:
    default_target: True
    input:
        study.targets(),


onstart:
    study.start()


onsuccess:
    logger.info(study.closing_words())
