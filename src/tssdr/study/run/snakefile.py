"""What the rules ask of Python: the study that `config` describes, and each job's files."""

import os
import shutil
import sys
import time
from pathlib import Path
from typing import Any

from snakemake.exceptions import WorkflowError

from tssdr.errors import ConfigError
from tssdr.study.claims.criteria import load_criteria
from tssdr.study.config.loading import layers_behind
from tssdr.study.config.plugins import check_plugins
from tssdr.study.outlook.outputs import notes_on_outputs
from tssdr.study.outlook.work import work_ahead
from tssdr.study.run.folders import study_file
from tssdr.study.run.plan import Plan
from tssdr.study.run.requests import Request, answer_to
from tssdr.text import for_rst

# The start of every rule's command; `script:` fails on a space in Python's path. It runs
# Snakemake's own interpreter, unless conda has put another `python` first. Paths come from the
# environment, since Snakemake would take a moved folder for a changed command.
TSSDR = (
    '"$(test "$(command -v python)" = "$TSSDR_FIRST_PYTHON" && echo "$TSSDR_PYTHON"'
    ' || echo python)" -P "$TSSDR_LAUNCH" --planned-at "$TSSDR_PLANNED_AT"'
)


def run_tssdr(arguments: str) -> str:
    """Return a rule's shell command."""
    return f"{TSSDR} {arguments}"


def prepare_environment() -> None:
    """Set what jobs inherit."""
    os.environ.update(
        TSSDR_FIRST_PYTHON=shutil.which("python") or "",
        TSSDR_PYTHON=sys.executable,
        TSSDR_LAUNCH=str(Path(__file__).with_name("launch.py")),
        TSSDR_PLANNED_AT=str(time.time()),
    )
    # Or glibc returns each window's work arrays to the system, to fault them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 * 2**20))


class Run:
    """The study of one call of Snakemake."""

    def __init__(self, config: dict[str, Any], workflow: Any, folder: Path) -> None:
        prepare_environment()
        self.environment = str(study_file(folder, "environment.yml"))
        try:
            base = study_file(folder, "config/config.yaml")
            study, cautions = layers_behind(config, base, workflow.config_settings).checked()
            check_plugins(study)
            criteria = load_criteria(study_file(folder, "config/claims.yaml"))
            self.plan = Plan(study, criteria, Path(os.path.relpath(folder)))  # survives a move
        except ConfigError as error:
            # Snakemake would add traceback lines to any exception, even its own WorkflowError.
            sys.exit(f"The configuration is invalid.\n{error}")
        try:
            cores = workflow.cores
        except WorkflowError:  # as in a dry run without --cores
            cores = os.cpu_count()
        warnings = [f"Warning: {caution}" for caution in cautions]
        for line in (*warnings, *notes_on_outputs(self.plan), *work_ahead(self.plan, cores or 1)):
            print(line, file=sys.stderr)

    def request(self, rule: str, name: str) -> Request:
        """Return what a job is asked."""
        if name not in self.plan.requests[rule]:
            sys.exit(
                f"This run has no {name!r}. Check the name, and that `run` includes it or its "
                "experiment."
            )
        return self.plan.requests[rule][name]

    def batch(self, name: str) -> Request:
        """Return what a batch is asked. A cluster job reads the configuration again."""
        if name not in self.plan.batches:
            sys.exit(
                "The configuration has changed since this run was planned, or the code has, so "
                "the job stored nothing. Start the run again; it keeps what is not affected."
            )
        return self.plan.batch_request(name)

    def outcomes(self, experiment: str) -> list[str]:
        """Return the files that hold an experiment's outcomes."""
        self.request("summarize", experiment)
        batches = self.plan.batches_for(experiment)
        return [f"{self.plan.results}/batches/{batch}.outcomes.parquet" for batch in batches]

    def rows(self, rule: str, name: str) -> list[str]:
        """Return the files of rows that a job reads."""
        return self.plan.rows_read[self.request(rule, name).path]

    def caption(self, rule: str, name: str) -> str:
        """Return the words for Snakemake's report: those of the file on disk, whatever its age."""
        return for_rst(answer_to(Path(self.request(rule, name).path))["caption"])

    def figures_with(self, beside: bool) -> str:
        """Return a pattern for the figures whose captions are beside them, or for the others."""
        requests = self.plan.requests["draw"].items()
        return "|".join(n for n, r in requests if r.spec["layout"]["beside"] == beside) or "/"
