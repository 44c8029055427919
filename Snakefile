# The simulation study. `snakemake --cores all` runs it; config/README.md explains the options.

import sys
from pathlib import Path

# A checkout runs its own code, whichever copy is installed.
if Path(workflow.basedir, "src", "tssdr").is_dir():
    sys.path.insert(0, str(Path(workflow.basedir, "src")))

from tssdr.study.run.folders import RULES


include: RULES


rule all:
    input:
        TARGETS,
