"""The result format: one Parquet row for each replicate and grid point."""

import pyarrow as pa

FORMAT_VERSION = 1

CELL = pa.schema({"setting": pa.string(), "model": pa.string(), "length": pa.int32()})
GRID = pa.schema(
    {
        "method": pa.string(),
        "slices": pa.int32(),
        "save_slices": pa.int32(),
        "weight": pa.float64(),
        "squared": pa.bool_(),
        "strategy": pa.string(),
        "threshold": pa.float64(),
        "degree": pa.int32(),
        "knots": pa.int32(),
    }
)
OUTCOME = pa.schema(
    {
        "rmse": pa.float64(),
        "oracle_rmse": pa.float64(),
        "mean_terms": pa.float64(),
        "terms": pa.string(),
        "recovered": pa.bool_(),
        "matrix": pa.list_(pa.list_(pa.float64())),
        "unconverged": pa.int32(),
        "failure": pa.string(),
    }
)
BLOCK = pa.schema([pa.field("replicate", pa.int32()), *GRID, *OUTCOME])
DIMENSIONS = (*CELL.names, *GRID.names)
