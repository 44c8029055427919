"""The two jobs of a batch: generating its series, and evaluating its methods on them.

Both keep to what the cache of blocks lacks, as a compiler's cache would have it.
"""

import resource
import sys
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import starmap
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from tssdr.study.results.atomic import writing_atomically
from tssdr.study.results.blocks import (
    Span,
    blocks_in,
    missing_replicates,
    read_outcomes,
    write_blocks,
)
from tssdr.study.results.schema import STORED
from tssdr.study.results.series import SeriesFile, write_series
from tssdr.study.simulation.cell import Cell, Point, Recipe
from tssdr.study.simulation.evaluate import replicate_rows
from tssdr.study.simulation.generate import samples
from tssdr.study.simulation.seeds import digest

STORE_SECONDS = 60  # the most work that a kill can cost


class Task(NamedTuple):
    """Some replicates of some grid points, by their keys, of one cell."""

    cell_hash: str
    cell: Cell
    recipes: dict[str, Recipe]
    first: int
    last: int

    @property
    def span(self) -> Span:
        """The block that would hold it."""
        return Span(self.cell_hash, list(self.recipes), self.first, self.last)

    @property
    def replicates(self) -> range:
        """The numbers of its replicates."""
        return range(self.first, self.last + 1)

    def not_in(self, cache: Path) -> Iterator["Task"]:
        """Yield the parts of it that the cache lacks."""
        spans = (block.span for block in blocks_in(cache / self.cell_hash))
        wanted = dict.fromkeys(self.recipes, self.replicates)
        for gap, keys in missing_replicates(spans, wanted).items():
            recipes = {key: self.recipes[key] for key in keys}
            yield self._replace(recipes=recipes, first=gap[0], last=gap[-1])


def missing_tasks(spec: dict[str, Any]) -> list[Task]:
    """Return what a batch has still to compute."""
    return [gap for task in spec["tasks"] for gap in Task(*task).not_in(Path(spec["cache"]))]


def generate(spec: dict[str, Any], inputs: list[Path], outputs: list[Path], is_whole: bool) -> None:
    """Write a batch's series, or those still to be evaluated. Cells share the sources they can."""
    wanted: dict[tuple[str, int], dict[str, Cell]] = defaultdict(dict)
    for task in starmap(Task, spec["tasks"]) if is_whole else missing_tasks(spec):
        sources = digest(task.cell["series"])
        for replicate in task.replicates:
            wanted[sources, replicate][task.cell_hash] = task.cell
    units = [(cell, replicate) for (_, replicate), cells in wanted.items() for cell in cells]
    found = (
        data
        for (_, replicate), cells in wanted.items()
        for data in samples(list(cells.values()), replicate)
    )
    write_series(outputs[0], units, found)


def peak_megabytes() -> float:
    """Return this process's peak memory. On Linux, getrusage would include its parent's."""
    if sys.platform == "linux":
        return int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) / 1e3
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def as_batch(rows: list[Point], cell: Cell) -> pa.RecordBatch:
    """Return outcomes in a compact form, with L only where the measure keeps it."""
    keeps_matrix = cell["measure"] in ("l_matrix", "lag_statistics")
    for row in rows:
        row["matrix"] = row["matrix"].tolist() if keeps_matrix and "failure" not in row else None
    return pa.RecordBatch.from_pylist(rows, STORED)


def evaluated(task: Task, series: SeriesFile) -> Iterator[tuple[Span, pa.Table]]:
    """Yield a task's outcomes in blocks, each after about STORE_SECONDS."""
    recipes, batches, started = list(task.recipes.values()), [], time.monotonic()
    for replicate in task.replicates:
        # A block that was deleted since the series were generated leaves a gap in them.
        data = series.get((task.cell_hash, replicate)) or next(samples([task.cell], replicate))
        batches.append(as_batch(replicate_rows(task.cell, data, recipes), task.cell))
        if replicate == task.last or time.monotonic() - started > STORE_SECONDS:
            span = task.span._replace(first=replicate - len(batches) + 1, last=replicate)
            yield span, pa.Table.from_batches(batches).combine_chunks()
            batches, started = [], time.monotonic()


def evaluate(
    spec: dict[str, Any], inputs: list[Path], outputs: list[Path], check_code: Callable[[], None]
) -> None:
    """Fill the gaps in the cache, and then write all of the batch's outcomes to one file."""
    cache, series, charged = Path(spec["cache"]), SeriesFile(inputs[0]), 0.0
    for task in missing_tasks(spec):
        for span, table in evaluated(task, series):
            check_code()
            used = time.process_time()
            cost = {
                "cpu_seconds": used - charged,
                "peak_mb": peak_megabytes(),
                "ended": time.time(),
            }
            path = cache / span.cell / f"{span.first}-{span.last}-{digest(span.keys)}.parquet"
            with writing_atomically(path) as (draft,):
                write_blocks(draft, [span._replace(cost=cost)], [table])
            print(f"Wrote {path} in {used - charged:.2f} s.", flush=True)
            charged = used
    spans = [Task(*task).span for task in spec["tasks"]]
    write_blocks(outputs[0], spans, (read_outcomes(blocks_in(cache / s.cell), s) for s in spans))
    print(f"At most {peak_megabytes():.0f} MB.")
