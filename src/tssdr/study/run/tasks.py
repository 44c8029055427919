"""Simulating one task of a batch."""

import time

import pyarrow as pa

from tssdr.study.results.schema import OUTCOME
from tssdr.study.simulation.cell import Cell, Point, Recipe
from tssdr.study.simulation.evaluate import replicate_rows
from tssdr.study.simulation.sources import simulate_sources


def as_batch(rows: list[Point], keeps_matrix: bool) -> pa.RecordBatch:
    """Return outcomes in a compact form."""
    for row in rows:
        row["matrix"] = row["matrix"].tolist() if keeps_matrix and "matrix" in row else None
    return pa.RecordBatch.from_pylist(rows, OUTCOME)


def simulate_blocks(
    cells: list[Cell], recipes: list[dict[str, Recipe]], first: int, last: int
) -> tuple[list[list[pa.RecordBatch]], list[float]]:
    """Evaluate cells that have the same sources. Returns each one's rows, and its CPU seconds."""
    batches: list[list[pa.RecordBatch]] = [[] for _ in cells]
    seconds = [1e-9] * len(cells)
    for replicate in range(first, last + 1):
        z = simulate_sources(cells[0]["series"], replicate)
        for i, cell in enumerate(cells):
            started = time.process_time()
            rows = replicate_rows(cell, replicate, z, list(recipes[i].values()))
            batches[i].append(as_batch(rows, cell["measure"] in ("l_matrix", "lag_statistics")))
            seconds[i] += time.process_time() - started
    return batches, seconds
