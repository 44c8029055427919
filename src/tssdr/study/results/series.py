"""Generated series on disk: an Arrow file with a row for each cell and replicate."""

import json
from collections.abc import Iterable
from pathlib import Path

import numpy as np
import pyarrow as pa

from tssdr.study.simulation.cell import Sample

ARRAYS = Sample._fields[:-1]  # each is flat, row by row; `shapes` has their shapes
SCHEMA = pa.schema(
    {"cell": pa.string(), "replicate": pa.int32(), "failure": pa.string(), "seed": pa.int64()}
    | {"shapes": pa.string()}
    | dict.fromkeys(ARRAYS, pa.large_list(pa.float64()))
)
Unit = tuple[str, int]  # a cell's hash, and a replicate


def as_batch(unit: Unit, data: Sample | str) -> pa.RecordBatch:
    """Return one row."""
    row: dict[str, object] = {"cell": unit[0], "replicate": unit[1]}
    if isinstance(data, str):
        row["failure"] = data
    else:
        arrays = {name: array for name in ARRAYS if (array := getattr(data, name)) is not None}
        shapes = json.dumps({name: array.shape for name, array in arrays.items()})
        row |= {"seed": data.seed, "shapes": shapes} | {k: v.ravel() for k, v in arrays.items()}
    return pa.RecordBatch.from_pylist([row], SCHEMA)


def write_series(path: Path, units: list[Unit], samples: Iterable[Sample | str]) -> None:
    """Write each unit's series as it comes."""
    with pa.ipc.new_file(str(path), SCHEMA.with_metadata({"units": json.dumps(units)})) as writer:
        for unit, data in zip(units, samples, strict=True):
            writer.write_batch(as_batch(unit, data))


class SeriesFile:
    """Reads one row at a time, so memory does not grow with the file."""

    def __init__(self, path: Path) -> None:
        self.reader = pa.ipc.open_file(pa.OSFile(str(path)))
        units = json.loads(self.reader.schema.metadata[b"units"])
        self.rows = {tuple(unit): row for row, unit in enumerate(units)}

    def get(self, unit: Unit) -> Sample | str | None:
        """Return a unit's series, or why it has none; None if the file lacks the unit."""
        if unit not in self.rows:
            return None
        row = self.reader.get_batch(self.rows[unit])
        if row["failure"][0].is_valid:
            return row["failure"][0].as_py()
        arrays: dict = dict.fromkeys(ARRAYS)
        for name, shape in json.loads(row["shapes"][0].as_py()).items():
            arrays[name] = np.array(row[name].values.to_numpy()).reshape(shape)
        return Sample(**arrays, seed=row["seed"][0].as_py())
