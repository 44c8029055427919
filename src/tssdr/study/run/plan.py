"""The jobs that turn blocks into rows, summaries, figures and verdicts."""

import platform
import subprocess
from collections.abc import Iterable, Iterator
from functools import cached_property
from importlib import metadata
from pathlib import Path
from typing import Any

import tssdr
from tssdr.study.config.cells import Design, design_of
from tssdr.study.config.study import Study
from tssdr.study.figures.layouts import Planned, plan_figures
from tssdr.study.results.schema import FORMAT_VERSION
from tssdr.study.run.batches import Task, cell_folder
from tssdr.study.run.folders import PACKAGE
from tssdr.study.run.hashes import code_digest, code_of, digest, key_of, modules_of
from tssdr.study.run.receipts import Job, Receipts
from tssdr.text import counted

PACKAGES = ("numpy", "scipy", "numba", "statsmodels", "arch", "pandas", "pyarrow", "matplotlib")
MODULES = {
    "summarize": "tssdr.study.results.summaries",
    "draw": "tssdr.study.figures.drawing",
    "tabulate": "tssdr.study.figures.tables",
    "judge": "tssdr.study.claims.verdicts",
    "compile": "tssdr.forecast.warm_up",
}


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


def planned_code(modules: Iterable[str]) -> dict[str, str]:
    """Return the hashes that a job must find when it starts."""
    return {module: code_digest(module) for module in sorted(set(modules))}


def codes_of(*designs: Design) -> set[str]:
    """Return the hashes of the code that computes some designs' rows."""
    return {code_of(point.recipe) for design in designs for point in design.grid}


def data_digest(design: Design) -> str:
    """Return a hash that changes exactly when a design's rows do."""
    grid = [(point.names, key_of(point.recipe)) for point in design.grid]
    return digest([[cell[:2] for cell in design.cells], grid, design.replicates])


def describe(design: Design) -> str:
    """Return the values of each dimension of the cells, the methods, and the replicates."""
    parts = []
    for key in (*design.cells[0].names, "method"):
        entries = design.grid if key == "method" else design.cells
        parts.append(f"{key} {', '.join(dict.fromkeys(str(e.names[key]) for e in entries))}")
    return "; ".join([*parts, counted(design.replicates, "replicate")])


class Plan:
    """A study's jobs. Rows that serve one figure alone are filed under the figure's name."""

    def __init__(self, study: Study, criteria: list[dict[str, Any]] | None = None) -> None:
        self.study, self.criteria = study, criteria or []
        self.results, self.figures = f"results/{study.name}", f"figures/{study.name}"
        self.receipts = Receipts(self.results)
        self.experiments = [name for name in study.selection if name in study.experiments]
        self.designs = {name: design_of(study, name) for name in study.running}
        self.drawings = {
            name: planned
            for experiment in study.running
            for name, planned in plan_figures(study, self.designs[experiment]).items()
            if experiment in self.experiments or name in study.selection
        }
        self.designs = {name: self.designs[name] for name in self.experiments} | {
            name: planned.design
            for name, planned in self.drawings.items()
            if planned.design.experiment not in self.experiments
        }

    def _job(
        self, name: str, inputs: list[str], outputs: list[str], spec: Any, basis: Iterable[str] = ()
    ) -> Job:
        code = planned_code(filter(None, [MODULES.get(name.partition("/")[0])]))
        return Job(name, inputs, outputs, spec, code, sorted(basis))

    def rows_file(self, name: str) -> str:
        """Return the path of an experiment's tidy rows."""
        return f"{self.results}/rows/{name}.parquet"

    def compile(self) -> Job:
        """Compile the kernels once, before jobs that would each do so."""
        marker = f"{self.results}/kernels/{code_digest(MODULES['compile'])}.txt"
        return self._job("compile", [], [marker], {})

    def evaluate(self, name: str, tasks: list[Task]) -> Job:
        """Simulate a batch. Its blocks are not outputs, which Snakemake would delete on failure."""
        pieces = [piece for task in tasks for piece in task.pieces]
        modules = (m for piece in pieces for r in piece.recipes.values() for m in modules_of(r))
        spec = [
            {
                "replicates": [task.replicates[0], task.replicates[-1]],
                "pieces": [[task.path(p), p.cell, list(p.recipes.items())] for p in task.pieces],
            }
            for task in tasks
        ]
        done = f"{self.results}/batches/{name}.done"
        return Job(f"evaluate/{name}", [], [done], {"tasks": spec}, planned_code(modules), [])

    def summarize(self, name: str, design: Design) -> Job:
        """Gather blocks into rows and their summary."""
        header = {
            "experiment": design.experiment,
            "replicates": design.replicates,
            "cells": [{"names": cell.names, "cell": cell.cell} for cell in design.cells],
            "grid": [
                {"names": names, "code": code_of(recipe)}
                | {key: value for key, value in recipe.items() if key in ("plugin", "options")}
                for names, recipe in design.grid
            ],
        }
        spec = {
            "header": header,
            "columns": list(design.cells[0].names | design.grid[0].names),
            "folders": [cell_folder(self.results, cell.cell) for cell in design.cells],
            "keys": [key_of(point.recipe) for point in design.grid],
        }
        outputs = [self.rows_file(name), f"{self.results}/summaries/{name}.csv"]
        return self._job(f"summarize/{name}", [], outputs, spec, codes_of(design))

    def draw(self, name: str, planned: Planned) -> Job:
        """Draw a figure."""
        layout, design = planned
        rows = self.rows_file(name if name in self.designs else design.experiment)
        suffixes = ["png", "pdf", *["txt"] * layout["beside"]]
        outputs = [f"{self.figures}/{name}.{suffix}" for suffix in suffixes]
        spec = {"layout": layout, "data": data_digest(design)}
        return self._job(f"draw/{name}", [rows], outputs, spec, codes_of(design))

    def tabulate(self, name: str) -> Job:
        """Write a table of L."""
        design = self.designs[name]
        outputs = [f"{self.figures}/{name}.{suffix}" for suffix in ("csv", "md", "tex")]
        spec, basis = {"data": data_digest(design)}, codes_of(design)
        return self._job(f"tabulate/{name}", [self.rows_file(name)], outputs, spec, basis)

    @cached_property
    def judged(self) -> list[str]:
        """The experiments of this run that the paper's claims are about."""
        parts = (part for claim in self.criteria for part in claim["parts"])
        wanted = {name for part in parts for name in (part["experiment"], part["over_in"])}
        return [name for name in self.experiments if name in wanted]

    def judge(self) -> Job:
        """Test the paper's claims on whichever of their experiments this run has."""
        data = {name: data_digest(self.designs[name]) for name in self.judged}
        code = codes_of(*map(self.designs.__getitem__, data))
        spec, rows = {"claims": self.criteria, "data": data}, list(map(self.rows_file, data))
        return self._job("judge", rows, [f"{self.results}/claims.csv"], spec, {*data, *code})

    def record(self) -> Job:
        """Write the resolved configuration, and the versions."""
        code = codes_of(*self.designs.values())
        record = {
            "format_version": FORMAT_VERSION,
            "commit": commit(),
            "numerical_code": min(code) if len(code) == 1 else digest(sorted(code)),
            "versions": {"tssdr": tssdr.__version__, "python": platform.python_version()}
            | {name: metadata.version(name) for name in (*PACKAGES, "snakemake")},
            "configuration": self.study.model_dump() | {"run": self.study.selection},
        }
        return self._job("record", [], [f"{self.results}/run.json"], record)

    def description(self) -> str:
        """Say what the run is."""
        if self.judged:
            return (
                "The simulation study of “Sliced Average Variance Estimation for Multivariate "
                f"Time Series”, run with tssdr as {self.study.name}."
            )
        parts = [f"{name}: {describe(design)}." for name, design in self.designs.items()]
        return " ".join([f"The scenario {self.study.name}, simulated with tssdr.", *parts])

    def publish(self, templates: list[Path]) -> Job:
        """Copy the run into docs/."""
        spec = {
            "templates": list(map(str, templates)),
            "results": self.results,
            "figures": self.figures,
            "description": self.description(),
            "claims": self.criteria if self.judged else [],
            "gallery": [
                [name, planned.layout["title"], planned.layout["caption"]]
                for name, planned in sorted(self.drawings.items())
            ],
            "stores": {
                name: {key: self.jobs[f"summarize/{name}"].spec[key] for key in ("folders", "keys")}
                for name in self.designs
            },
        }
        return self._job("publish", [], [], spec)

    @cached_property
    def jobs(self) -> dict[str, Job]:
        """The jobs whose outputs last, each after those that it reads."""
        tabled = (n for n in self.experiments if self.study.experiments[n].measure == "l_matrix")
        jobs = [
            *(self.summarize(*entry) for entry in self.designs.items()),
            *(self.draw(*entry) for entry in sorted(self.drawings.items())),
            *map(self.tabulate, tabled),
            self.judge(),
            self.record(),
        ]
        return {job.name: job for job in jobs}

    def targets(self) -> list[str]:
        """Return every file that a whole run ends with. A scenario has no claims to test."""
        jobs = (job for job in self.jobs.values() if job.name != "judge" or self.judged)
        return [file for job in jobs for file in job.outputs]

    def every_possible_job(self) -> Iterator[Job]:
        """Yield the jobs under any `run`, this one's last: outputs that fit them are still true."""
        done = {name.partition("/")[2] for name in self.receipts.names()}
        others = [n for n in (*self.study.experiments, *self.study.figures) if n in done]
        for names in (
            [name for name in others if name in self.study.figures],
            [name for name in others if name in self.study.experiments],
        ):
            if set(names) - self.designs.keys():
                plan = Plan(self.study.model_copy(update={"run": names}), self.criteria)
                yield from (
                    job for job in plan.jobs.values() if job.name not in ("judge", "record")
                )
        yield from self.jobs.values()
