"""Finished work on disk, filed by content.

A block holds some replicates of some grid points of one cell, in a folder named by the cell's hash.
A grid point's key is the hash of its recipe and code, so no name and no old code can find it.
"""

import json
import os
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tssdr.errors import DataFileError
from tssdr.study.results.drafts import drafting
from tssdr.study.results.schema import OUTCOME


class Block(NamedTuple):
    """A file whose rows run through `keys` within each replicate."""

    path: Path
    keys: list[str]
    first: int
    last: int
    cost: dict[str, float]


def write_block(block: Block, batches: list[pa.RecordBatch]) -> None:
    """Write a block, with its description."""
    about = json.dumps(block[1:])
    table = (
        pa.Table.from_batches(batches).combine_chunks().replace_schema_metadata({"block": about})
    )
    with drafting(block.path) as (draft,):
        pq.write_table(table, draft, compression="zstd")


def blocks_in(folder: Path) -> Iterator[Block]:
    """Yield a cell's blocks, newest first. One that a copy cut short counts as not done."""
    for path in sorted(folder.glob("[0-9]*.parquet"), key=os.path.getmtime, reverse=True):
        try:
            about: list[Any] = json.loads((pq.read_schema(path).metadata or {})[b"block"])
        except (OSError, KeyError, ValueError):
            continue
        yield Block(path, *about)


def missing_replicates(blocks: list[Block], wanted: dict[str, int]) -> dict[range, list[str]]:
    """Return the keys that lack each stretch of replicates, given how many each should have."""
    done: dict[str, list[Block]] = {key: [] for key in wanted}
    for block in sorted(blocks, key=lambda block: block.first):
        for key in done.keys() & block.keys:
            done[key].append(block)
    missing: dict[range, list[str]] = {}
    for key, count in wanted.items():
        start = 1
        for first, last in [*((b.first, b.last) for b in done[key]), (count + 1, count)]:
            if gap := range(start, min(first, count + 1)):
                missing.setdefault(gap, []).append(key)
            start = max(start, last + 1)
    return missing


def read_outcomes(folder: Path, keys: list[str], replicates: int) -> pa.Table:
    """Return a cell's outcomes, running through `keys` within each replicate."""
    places = np.full((replicates, len(keys)), -1)
    tables: list[pa.Table] = []
    for block in blocks_in(folder):
        position = {key: i for i, key in enumerate(block.keys)}
        columns = np.array([position.get(key, -1) for key in keys])
        part = places[block.first - 1 : block.last]
        if (fresh := (part < 0) & (columns >= 0)).any():
            rows = np.arange(len(part))[:, None] * len(block.keys) + columns
            part[fresh] = rows[fresh] + sum(table.num_rows for table in tables)
            tables.append(pq.ParquetFile(block.path).read(use_threads=False).cast(OUTCOME))
    if (places < 0).any():
        raise DataFileError(f"Blocks are missing from {folder}. Run the study again.")
    return pa.concat_tables(tables).take(places.ravel())
