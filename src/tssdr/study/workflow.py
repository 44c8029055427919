"""What the Snakefile asks of Python: a plan, the run's record, and the handlers."""

import csv
import json
import os
import platform
import re
import subprocess
import sys
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

import tssdr
from tssdr.errors import ConfigError
from tssdr.study.claims.criteria import load_criteria
from tssdr.study.config.loading import load_study
from tssdr.study.fingerprint import NUMERICAL, PACKAGE, code_digest, digest
from tssdr.study.jobs import write_record
from tssdr.study.labels import counted
from tssdr.study.plan import Job, Plan
from tssdr.study.simulation.rows import FORMAT_VERSION

PACKAGES = (
    "numpy",
    "scipy",
    "numba",
    "statsmodels",
    "arch",
    "pandas",
    "pyarrow",
    "matplotlib",
    "snakemake",
)


def prepare_environment() -> None:
    """Make jobs use this interpreter and this copy of the package."""
    front = {"PATH": Path(sys.executable).parent}
    if PACKAGE.parent.name == "src":
        front["PYTHONPATH"] = PACKAGE.parent
    for name, folder in front.items():
        os.environ[name] = os.pathsep.join(filter(None, [str(folder), os.environ.get(name)]))
    # Otherwise glibc returns each window's work arrays to the system, and faults them in again.
    os.environ.setdefault("MALLOC_MMAP_THRESHOLD_", str(32 * 2**20))
    os.environ.setdefault("MALLOC_TRIM_THRESHOLD_", str(128 * 2**20))


def commit() -> str | None:
    """Return the commit of the package's checkout, if it is in one."""
    if not (PACKAGE.parents[1] / ".git").exists():
        return None
    try:
        found = subprocess.run(
            ["git", "rev-parse", "HEAD"], cwd=PACKAGE, capture_output=True, text=True
        )
    except OSError:
        return None
    return found.stdout.strip() if found.returncode == 0 else None


def as_rst_text(text: str) -> str:
    """Escape punctuation, so that reStructuredText shows the text as it is."""
    return re.sub(r"([^\w\s]|_)", r"\\\1", " ".join(text.split()))


class Run(Plan):
    """A plan, with the jobs that concern the run as a whole."""

    def __init__(self, workflow: Any) -> None:
        folder = Path(workflow.basedir, "config")
        self.templates = Path(workflow.basedir, "workflow", "templates")
        files = [Path(file) for file in workflow.overwrite_configfiles]
        try:
            super().__init__(
                load_study(folder / "config.yaml", files, workflow.config_settings.config)
            )
            self.criteria = load_criteria(folder / "claims.yaml")
        except ConfigError as error:
            # Snakemake would add traceback lines to any exception, even its own WorkflowError.
            sys.exit(f"The configuration is invalid.\n{error}")
        prepare_environment()

    @cached_property
    def claims(self) -> Job:
        """The job that gives the verdicts."""
        return self.judge(self.criteria)

    @cached_property
    def recording(self) -> Job:
        """The job that writes the run's record."""
        record = {
            "format_version": FORMAT_VERSION,
            "commit": commit(),
            "numerical_code": code_digest(NUMERICAL),
            "versions": {"tssdr": tssdr.__version__, "python": platform.python_version()}
            | {name: metadata.version(name) for name in PACKAGES},
            "configuration": self.study.model_dump(exclude_defaults=False)
            | {"run": self.experiments},
        }
        return Job([], [self.record], record)

    def targets(self) -> list[str]:
        """Return every file that a whole run ends with."""
        return [
            file for job in (*self.derived(), self.claims, self.recording) for file in job.outputs
        ]

    def publishing(self) -> Job:
        """Return the job that copies the run into docs/."""
        spec = {
            "templates": str(self.templates),
            "results": self.results,
            "figures": self.figures,
            "experiments": self.experiments,
            "claims": self.criteria,
            "gallery": [
                [name, *map(job.spec["layout"].get, ("title", "caption"))]
                for name, job in self.drawings.items()
            ],
            "logs": {name: self.logs(name) for name in self.experiments},
        }
        return Job(self.targets(), [], spec)

    def caption(self, figure: str) -> str:
        """Return a figure's caption for Snakemake's report."""
        layout = self.drawings[figure].spec["layout"]
        return as_rst_text(f"{layout['title']}. {layout['caption']}")

    def remove_stale(self) -> None:
        """Delete the summaries and figures of earlier runs that this configuration contradicts.

        Those of experiments that are merely not in `run` are still true, and stay. So do all
        blocks, from which anything deleted here is quickly rebuilt.
        """
        jobs = [
            *Plan(self.study, list(self.study.experiments)).derived(),
            self.claims,
            self.recording,
        ]
        current = {file: digest(job.spec) for job in jobs for file in job.outputs}
        manifest = Path(self.results, "outputs.json")
        earlier = json.loads(manifest.read_text()) if manifest.exists() else {}
        for file, key in earlier.items():
            ours = Path(file).parent.is_relative_to(self.results) or Path(file).parent == Path(
                self.figures
            )
            if ours and ".." not in Path(file).parts and current.get(file) != key:
                Path(file).unlink(missing_ok=True)
        manifest.parent.mkdir(parents=True, exist_ok=True)
        draft = manifest.with_suffix(".draft")
        draft.write_text(json.dumps(current, indent=0))
        draft.replace(manifest)

    def start(self) -> None:
        """Clear what is stale, and record the run even if its targets leave the record out."""
        self.remove_stale()
        write_record(self.recording.spec, Path(self.record))

    def closing_words(self) -> str:
        """Say where the outputs are, and what failed or could not be drawn."""
        lines = [f"Figures are in {self.figures}/, and rows and summaries in {self.results}/."]
        for experiment in self.experiments:
            if (summary := Path(self.summarize(experiment).outputs[1])).exists():
                with summary.open(newline="") as file:
                    first = [
                        row for row in csv.DictReader(file) if row.get("direction", "1") == "1"
                    ]
                failed = sum(
                    int(row["failed"]) for row in first if row.get("lag") == first[0].get("lag")
                )
                if failed:
                    lines.append(
                        f"{experiment}: {counted(failed, 'row')} failed. "
                        f"The column `failure` of {self.rows_file(experiment)} says why."
                    )
        declared = [
            name for name, f in self.study.figures.items() if f.experiment in self.experiments
        ]
        if empty := [name for name in declared if name not in self.drawings]:
            lines.append(f"Not drawn, because the grid has no rows for them: {', '.join(empty)}.")
        return "\n".join(lines)
