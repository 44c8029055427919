"""What the rules ask of Python.

Snakemake's own record of earlier runs is not copied with results, so it decides nothing here: an
outdated job gets an input that is newer than its outputs. A job on a cluster reads the Snakefile
again, and takes its files from the saved plan.
"""

import json
import os
import shlex
import shutil
import sys
import time
from functools import cached_property
from pathlib import Path
from typing import Any

from snakemake.logging import logger
from snakemake.settings.enums import RerunTrigger

from tssdr.errors import ConfigError
from tssdr.study.claims.criteria import load_criteria
from tssdr.study.config.loading import read_layers
from tssdr.study.config.plugins import check_plugins
from tssdr.study.run.agenda import Agenda
from tssdr.study.run.aside import set_aside
from tssdr.study.run.console import Progress, closing_words, hush
from tssdr.study.run.folders import TEMPLATE, own_or_ours
from tssdr.study.run.hashes import digest
from tssdr.study.run.jobs import execute
from tssdr.study.run.plan import Plan
from tssdr.study.run.receipts import Job
from tssdr.text import counted, for_rst, listed

OUTDATED = Path(".snakemake", "tssdr", "outdated")


def prepare_environment() -> None:
    """Keep glibc from returning each window's work arrays to the system, to fault them in again."""
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 * 2**20))


class Run:
    """One call of Snakemake."""

    def __init__(self, workflow: Any) -> None:
        self.workflow, self.folder = workflow, Path(workflow.basedir)
        self.environment = str(own_or_ours(self.folder, "environment.yml"))
        files = [Path(file) for file in workflow.overwrite_configfiles]
        try:
            base = own_or_ours(self.folder, "config/config.yaml")
            layers = read_layers(base, files, workflow.config_settings.config)
            study, cautions = layers.checked()
            self.plan = Plan(study, load_criteria(own_or_ours(self.folder, "config/claims.yaml")))
            if workflow.is_main_process:
                check_plugins(study)
        except ConfigError as error:
            # Snakemake would add traceback lines to any exception, even its own WorkflowError.
            sys.exit(f"The configuration is invalid.\n{error}")
        self.results, self.figures = self.plan.results, self.plan.figures
        self.asked = digest([study.model_dump(), self.plan.criteria])
        self.name = time.strftime("%Y%m%d-%H%M%S-") + str(os.getpid())
        self.saved = Path(self.results, "plans", self.name)
        if workflow.is_main_process:
            for caution in cautions:
                logger.warning(f"Warning: {caution}")
        else:
            self.adopt_saved_plan()
        prepare_environment()

    def adopt_saved_plan(self) -> None:
        """Take over the plan that submitted this job, unless the configuration has changed."""
        index = max(self.saved.parent.glob("*/index.json"), key=os.path.getmtime, default=None)
        saved = json.loads(index.read_text()) if index else {}
        if not index or saved["asked"] != self.asked:
            sys.exit(
                "The configuration has changed since this run was planned, so the job stored "
                "nothing. Start the run again; it keeps what the change does not affect."
            )
        self.saved, self.extra_inputs = index.parent, saved["extra_inputs"]

    @cached_property
    def agenda(self) -> Agenda:
        """What is to be done. Snakemake tells its targets only after it has read the rules."""
        workflow, settings = self.workflow, self.workflow.dag_settings
        settings.rerun_triggers = frozenset({RerunTrigger.MTIME})
        afresh = settings.forceall or "evaluate" in settings.forcerun
        agenda = Agenda(self.plan, self.name, settings.targets, afresh)
        outputs = [Path(file) for job in agenda.due for file in job.outputs]
        later = max([time.time(), *(f.stat().st_mtime + 1 for f in outputs if f.exists())])
        OUTDATED.parent.mkdir(parents=True, exist_ok=True)
        OUTDATED.write_text(self.name)  # Snakemake ignores a newer input whose content is the same
        os.utime(OUTDATED, (later, later))
        if workflow.executor_plugin:  # and not, say, a report
            if not workflow.output_settings.verbose:
                hush(logger, workflow.dryrun)
            is_local = workflow.dryrun or workflow.local_exec
            cores = workflow.resource_settings.cores if is_local else None
            for line in agenda.describe(cores):
                logger.info(line)
        return agenda

    @cached_property
    def extra_inputs(self) -> dict[str, list[str]]:
        """For each outdated job, the file that makes it run, and the batches that it waits for."""
        return {
            job.name: [str(OUTDATED), *self.agenda.awaited[job.name]] for job in self.agenda.due
        }

    def inputs(self, name: str) -> list[str]:
        """Return what a job waits for."""
        if name not in self.plan.jobs:
            sys.exit(
                f"This run has no {name.partition('/')[2]!r}. Check the name, and that `run` "
                "includes it or its experiment."
            )
        return [*self.plan.jobs[name].inputs, *self.extra_inputs.get(name, ())]

    def command(self) -> str:
        """Return the start of every rule's command. Under conda, `python` is the environment's."""
        methods = {method.name for method in self.workflow.deployment_settings.deployment_method}
        python = "python" if "CONDA" in methods else sys.executable
        return shlex.join(
            [python, "-P", str(Path(__file__).with_name("launch.py")), str(self.saved)]
        )

    def caption(self, figure: str) -> str:
        """Return a figure's caption for Snakemake's report."""
        layout = self.plan.drawings[figure].layout
        return for_rst(f"{layout['title']}. {layout['caption']}")

    def figures_with(self, beside: bool) -> str:
        """Return a pattern for the figures whose captions are beside them, or for the others."""
        names = "|".join(n for n, one in self.plan.drawings.items() if one.layout["beside"]) or "/"
        return names if beside else rf"(?!(?:{names})\.)[\w-]+"

    def description(self) -> str:
        """Return the opening of Snakemake's report."""
        return for_rst(self.plan.description())

    def save(self) -> None:
        """Write each job's specification, where the job will look for it."""
        templates = [self.folder / "templates", TEMPLATE / "workflow" / "templates"]
        others = [self.plan.compile(), self.plan.publish(templates), *self.agenda.batches]
        files = {job.name: list(job) for job in (*self.plan.jobs.values(), *others)}
        index = {"index": {"asked": self.asked, "extra_inputs": self.extra_inputs}}
        for name, content in (files | index).items():
            (path := self.saved / f"{name}.json").parent.mkdir(parents=True, exist_ok=True)
            path.write_text(json.dumps(content))

    def start(self) -> None:
        """Set aside what is outdated, record the run whatever its targets, and watch it."""
        self.save()
        os.utime(OUTDATED, (0, 0))  # outputs must be newer than inputs
        made = {str(file) for job in self.workflow.dag.needrun_jobs() for file in job.output}
        jobs: list[Job] = [*self.plan.jobs.values(), *self.agenda.batches]
        running = [job for job in jobs if job.outputs[0] in made or job.name == "record"]
        folder = Path(self.results, "set-aside", self.name)
        if moved := set_aside(self.plan, running, folder):
            logger.warning(
                f"Moved {counted(len(moved), 'file')} that no longer fit the configuration or the "
                f"code to {folder}/: {listed([Path(file).name for file in moved])}."
            )
        if (record := self.plan.jobs["record"]).outputs[0] not in made:
            execute(record, self.plan.receipts)
        milestones = (self.agenda.milestones.get(job.name, {}) for job in running)
        self.progress = Progress(
            {k: v for files in milestones for k, v in files.items()}, logger.info
        )
        self.progress.start()

    def finish(self, succeeded: bool) -> None:
        """Stop watching, and sum up."""
        self.progress.stopped.set()
        if succeeded and not self.workflow.remote_execution_settings.immediate_submit:
            shutil.rmtree(self.saved, ignore_errors=True)
            logger.info("\n".join(closing_words(self.plan)))
