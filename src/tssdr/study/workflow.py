"""The module that a Snakefile from tssdr 0.1 imports."""

import sys
from typing import Any, NoReturn


def Run(workflow: Any) -> NoReturn:
    """Stop with the remedy: such a folder holds its own copy of rules that no longer fit."""
    sys.exit(
        "This study folder was written by an earlier tssdr. Run `tssdr init --upgrade .` in it; "
        "that keeps your results and every file that you edited."
    )
