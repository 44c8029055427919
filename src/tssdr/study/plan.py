"""The jobs of a run: their files, and the specification that each one gets.

A block's folder carries the hash of all that determines its rows, so a stale block is never read.
Every later file is rebuilt when its job's specification changes.
"""

import re
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from tssdr.study import fingerprint
from tssdr.study.cells import NamedCell, cells_of
from tssdr.study.config.study import Study
from tssdr.study.fingerprint import code_digest, digest
from tssdr.study.layout import plan_figures
from tssdr.study.simulation.seeds import canonical

TABLE_FORMATS = ("csv", "md", "tex")


class Job(NamedTuple):
    """The files that a job reads and writes, and its specification as JSON values."""

    inputs: list[str]
    outputs: list[str]
    spec: dict[str, Any]

    @property
    def json(self) -> str:
        """One canonical string: Snakemake compares other kinds of params only loosely."""
        return canonical(self.spec)


def tile(folder: Path, replicates: int, block_size: int) -> list[str]:
    """Cover the replicates with blocks named first-last, keeping those that are already on disk."""
    names = (re.fullmatch(r"(\d+)-(\d+)", file.stem) for file in folder.glob("*.parquet"))
    finished = sorted((int(name[1]), int(name[2])) for name in names if name)
    last_from = {first: last for first, last in finished if first <= last <= replicates}
    blocks, first = [], 1
    while first <= replicates:
        last = last_from.get(first) or min(first + -first % block_size, replicates)
        blocks.append(f"{first}-{last}")
        first = last + 1
    return blocks


class Plan:
    """All jobs for the named experiments."""

    def __init__(self, study: Study, experiments: list[str] | None = None) -> None:
        self.study = study
        self.experiments = sorted(experiments or study.run or study.experiments)
        self.results, self.figures = f"results/{study.name}", f"figures/{study.name}"
        self.kernels = f"{self.results}/kernels/{code_digest(fingerprint.NUMERICAL)}.txt"
        self.record = f"{self.results}/run.json"
        self.cells = {name: cells_of(study, name) for name in self.experiments}
        self._by_sources = {c.sources_folder: c for cells in self.cells.values() for c in cells}
        self._by_blocks = {c.blocks_folder: c for cells in self.cells.values() for c in cells}

    def replicates(self, experiment: str) -> int:
        """Return an experiment's number of replicates."""
        return self.study.replicates_of(self.study.experiments[experiment])

    def rows_file(self, experiment: str) -> str:
        """Return the path of an experiment's tidy rows."""
        return f"{self.results}/rows/{experiment}.parquet"

    def data_digest(self, experiment: str) -> str:
        """Return a hash that changes exactly when an experiment's rows do."""
        return digest(
            [[cell.blocks_folder for cell in self.cells[experiment]], self.replicates(experiment)]
        )

    def blocks(self, experiment: str, cell: NamedCell) -> list[str]:
        """Return the names of a cell's blocks."""
        size = self.study.block_size_of(self.study.experiments[experiment])
        return tile(
            Path(self.results, "blocks", cell.blocks_folder), self.replicates(experiment), size
        )

    def sources(self, folder: str, block: str) -> Job:
        """Simulate the sources of one block."""
        spec = {"series": self._by_sources[folder].cell["series"], "block": block}
        return Job([], [f"{self.results}/sources/{folder}/{block}.npy"], spec)

    def evaluate(self, folder: str, block: str) -> Job:
        """Evaluate one cell's grid on one block."""
        named = self._by_blocks[folder]
        output = f"{self.results}/blocks/{folder}/{block}.parquet"
        return Job(
            self.sources(named.sources_folder, block).outputs,
            [output],
            {"cell": named.cell, "block": block},
        )

    def summarize(self, experiment: str) -> Job:
        """Gather an experiment's blocks into its rows and its summary."""
        cells = self.cells[experiment]
        blocks = [
            f"{self.results}/blocks/{cell.blocks_folder}/{block}.parquet"
            for cell in cells
            for block in self.blocks(experiment, cell)
        ]
        spec = {
            "experiment": experiment,
            "replicates": self.replicates(experiment),
            "cells": [cell.names for cell in cells],
            "data": self.data_digest(experiment),
            "code": code_digest(fingerprint.SUMMARIES),
        }
        return Job(
            blocks, [self.rows_file(experiment), f"{self.results}/summaries/{experiment}.csv"], spec
        )

    @cached_property
    def drawings(self) -> dict[str, Job]:
        """The job of each figure."""
        code = code_digest(fingerprint.FIGURES)
        return {
            name: Job(
                [self.rows_file(layout["experiment"])],
                [f"{self.figures}/{name}.{suffix}" for suffix in ("png", "pdf")],
                {"layout": layout, "data": self.data_digest(layout["experiment"]), "code": code},
            )
            for name, layout in plan_figures(self.study, self.cells).items()
        }

    @cached_property
    def tables(self) -> dict[str, Job]:
        """The job of each table of L."""
        return {
            name: Job(
                [self.rows_file(name)],
                [f"{self.figures}/{name}.{suffix}" for suffix in TABLE_FORMATS],
                {"data": self.data_digest(name), "code": code_digest(fingerprint.TABLES)},
            )
            for name in self.experiments
            if self.study.experiments[name].measure == "l_matrix"
        }

    def judge(self, criteria: list[dict[str, Any]]) -> Job:
        """Test the paper's claims on whichever of their experiments this run has."""
        wanted = {part["experiment"] for claim in criteria for part in claim["parts"]}
        present = [name for name in self.experiments if name in wanted]
        spec = {
            "claims": criteria,
            "data": {name: self.data_digest(name) for name in present},
            "code": code_digest(fingerprint.CLAIMS),
        }
        return Job([self.rows_file(name) for name in present], [f"{self.results}/claims.csv"], spec)

    def derived(self) -> list[Job]:
        """Return the jobs that summarize, draw and tabulate."""
        return [
            *map(self.summarize, self.experiments),
            *self.drawings.values(),
            *self.tables.values(),
        ]

    def logs(self, experiment: str) -> list[str]:
        """Return the logs of an experiment's jobs, below the run's logs folder."""
        drawn = [
            name
            for name, job in self.drawings.items()
            if job.spec["layout"]["experiment"] == experiment
        ]
        return [
            *(
                f"{folder}/{block}.log"
                for cell in self.cells[experiment]
                for block in self.blocks(experiment, cell)
                for folder in (f"sources/{cell.sources_folder}", f"evaluate/{cell.blocks_folder}")
            ),
            f"summarize/{experiment}.log",
            *(f"draw/{name}.log" for name in drawn),
        ]
