"""An experiment's rows on disk: gathering blocks into one file, and reading it back."""

import json
from itertools import groupby
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tssdr.errors import DataFileError
from tssdr.methods.types import Array
from tssdr.study.simulation.cell import Cell, Point, grid_points
from tssdr.study.simulation.rows import BLOCK, CELL, DIMENSIONS, FORMAT_VERSION


def gather(spec: dict[str, Any], blocks: list[Path], path: Path) -> None:
    """Join blocks, which come cell by cell, and keep each cell's names and definition."""
    by_cell = [list(files) for _, files in groupby(blocks, key=lambda file: file.parent)]
    header = {
        "format_version": FORMAT_VERSION,
        "experiment": spec["experiment"],
        "replicates": spec["replicates"],
        "cells": [
            {"names": names, "cell": json.loads(pq.read_schema(files[0]).metadata[b"cell"])}
            for names, files in zip(spec["cells"], by_cell, strict=True)
        ],
    }
    leading = [pa.field("experiment", pa.string()), *CELL]
    schema = pa.schema([*leading, *BLOCK], metadata={"tssdr": json.dumps(header)})
    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        for names, files in zip(spec["cells"], by_cell, strict=True):
            for block in map(pq.read_table, files):
                labels = [
                    pa.repeat(pa.scalar((spec | names)[f.name], f.type), len(block))
                    for f in leading
                ]
                writer.write_table(pa.Table.from_arrays([*labels, *block.columns], schema=schema))


def identity(point: Point) -> tuple[Any, ...]:
    """Return a hashable form of a point that has every dimension."""
    return tuple(point[dimension] for dimension in DIMENSIONS)


class Results:
    """The rows of one experiment, read a cell at a time."""

    def __init__(self, path: Path) -> None:
        try:
            header = json.loads((pq.read_schema(path).metadata or {})[b"tssdr"])
        except FileNotFoundError:
            raise DataFileError(f"There is no file {path}. Run its study first.") from None
        except (OSError, KeyError, pa.ArrowInvalid):
            raise DataFileError(
                f"{path} is not a study's results. Give a file from results/<name>/rows/."
            ) from None
        if header["format_version"] > FORMAT_VERSION:
            raise DataFileError(
                f"{path} has result format {header['format_version']}, and this tssdr reads up "
                f"to {FORMAT_VERSION}. Upgrade tssdr."
            )
        self.path, self.experiment, self.replicates = (
            path,
            header["experiment"],
            header["replicates"],
        )
        self._cells = header["cells"]
        self.measure: str = self._cells[0]["cell"]["measure"]
        self.lags: list[int] = self._cells[0]["cell"]["lags"]
        self.points: list[Point] = []
        self._places = {}
        for number, entry in enumerate(self._cells):
            for position, point in enumerate(grid_points(entry["cell"])):
                self.points.append(entry["names"] | point)
                self._places[identity(self.points[-1])] = number, position
        self._columns: dict[str, tuple[int, Array]] = {}

    def cell(self, point: Point) -> Cell:
        """Return the cell that a point belongs to."""
        return self._cells[self._places[identity(point)][0]]["cell"]

    def column(self, point: Point, name: str) -> Array:
        """Return a column's value in each replicate of a point."""
        number, position = self._places[identity(point)]
        if name not in self._columns or self._columns[name][0] != number:
            filters = [(key, "=", value) for key, value in self._cells[number]["names"].items()]
            values = pq.read_table(self.path, columns=[name], filters=filters, use_threads=False)[
                name
            ]
            self._columns[name] = number, values.to_numpy().reshape(self.replicates, -1)
        return self._columns[name][1][:, position]

    def numbers(self, point: Point, name: str) -> Array:
        """Return a numeric column, with NaN where the replicate failed or it does not apply."""
        return self.column(point, name).astype(float)

    def ratios(self, point: Point, baseline: Point | None) -> Array:
        """Return RMSE relative to another point, or to the oracle, within each replicate."""
        below = (
            self.numbers(point, "oracle_rmse")
            if baseline is None
            else self.numbers(baseline, "rmse")
        )
        return self.numbers(point, "rmse") / np.where(below > 0, below, np.nan)

    def matrices(self, point: Point) -> Array:
        """Return (replicates, lags, directions), with NaN where the replicate failed."""
        shape = len(self.lags), len(self.cell(point)["series"]["sources"])
        column = self.column(point, "matrix")
        return np.array(
            [np.full(shape, np.nan) if rows is None else np.stack(rows) for rows in column]
        )

    def troubles(self, point: Point) -> tuple[int, int]:
        """Return how many replicates failed, and how many single fits did not converge."""
        failed = np.count_nonzero(self.column(point, "failure"))
        return int(failed), int(np.nansum(self.numbers(point, "unconverged")))
