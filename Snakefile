# The simulation study. `snakemake --cores all` runs it; config/README.md explains the options.

import sys
from pathlib import Path

STUDY_FOLDER = Path(str(workflow.current_basedir))

# A checkout runs its own code, whichever copy is installed.
if (STUDY_FOLDER / "src" / "tssdr").is_dir():
    sys.path.insert(0, str(STUDY_FOLDER / "src"))

from tssdr.study.run.folders import RULES


# A `configfile:` line goes above this, and rules of your own below.
include: RULES


rule all:
    input:
        TARGETS,
