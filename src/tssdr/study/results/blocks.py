"""Outcomes on disk, filed by content.

A block holds some replicates of some grid points of one cell. The cell is known by its hash, and a
grid point by the hash of its recipe and code, so no name and no old code can find it.
"""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tssdr.errors import DataFileError
from tssdr.study.results.schema import STORED


class Span(NamedTuple):
    """What a block holds. Its rows run through `keys` within each replicate."""

    cell: str
    keys: list[str]
    first: int
    last: int
    cost: dict[str, float] = {}


class Block(NamedTuple):
    """A row group of a Parquet file."""

    span: Span
    path: Path
    group: int


def write_blocks(path: Path, spans: list[Span], tables: Iterable[pa.Table]) -> None:
    """Write blocks to one file, with their descriptions."""
    schema = STORED.with_metadata({"blocks": json.dumps(spans)})
    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        for table in tables:
            writer.write_table(table, row_group_size=table.num_rows)


def blocks_of(path: Path) -> list[Block]:
    """Return a file's blocks."""
    spans = json.loads((pq.read_schema(path).metadata or {})[b"blocks"])
    return [Block(Span(*span), path, group) for group, span in enumerate(spans)]


def blocks_in(folder: Path) -> Iterator[Block]:
    """Yield a folder's blocks by name. One that a copy cut short counts as not done."""
    for path in sorted(folder.glob("[0-9]*.parquet")):
        with suppress(OSError, KeyError, ValueError):
            yield from blocks_of(path)


def missing_replicates(spans: Iterable[Span], wanted: dict[str, range]) -> dict[range, list[str]]:
    """Return the keys that lack each stretch of replicates, given those that each should have."""
    done: dict[str, list[tuple[int, int]]] = {key: [] for key in wanted}
    for span in spans:
        for key in done.keys() & span.keys:
            done[key].append((span.first, span.last))
    missing: dict[range, list[str]] = {}
    for key, replicates in wanted.items():
        start, stop = replicates.start, replicates.stop
        for first, last in [*sorted(done[key]), (stop, stop)]:
            if gap := range(start, min(first, stop)):
                missing.setdefault(gap, []).append(key)
            start = max(start, last + 1)
    return missing


def read_outcomes(blocks: Iterable[Block], wanted: Span) -> pa.Table:
    """Return the outcomes of a span. Of two blocks with the same row, the first gives it."""
    replicates = np.arange(wanted.first, wanted.last + 1)[:, None]
    places = np.full((len(replicates), len(wanted.keys)), -1)
    tables: list[pa.Table] = []
    for (_, keys, first, last, _), path, group in (b for b in blocks if b.span.cell == wanted.cell):
        position = {key: i for i, key in enumerate(keys)}
        columns = np.array([position.get(key, -1) for key in wanted.keys])
        fresh = (places < 0) & (columns >= 0) & (first <= replicates) & (replicates <= last)
        if fresh.any():
            rows = (replicates - first) * len(keys) + columns
            places[fresh] = rows[fresh] + sum(table.num_rows for table in tables)
            table = pq.ParquetFile(path).read_row_group(group, use_threads=False)
            tables.append(table.cast(STORED))
    if (places < 0).any():
        raise DataFileError("Blocks were deleted during the run. Start it again.")
    return pa.concat_tables(tables).take(places.ravel())
