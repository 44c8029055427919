"""The result format: one Parquet row for each replicate and grid point."""

from typing import Any

import pyarrow as pa

from tssdr.forecast.schedule import PAPERS_SCHEDULE

FORMAT_VERSION = 3

TYPES = {
    **dict.fromkeys(("experiment", "setting", "model", "method", "strategy"), pa.string()),
    **dict.fromkeys(
        ("length", "replicate", "slices", "save_slices", "degree", "knots"), pa.int32()
    ),
    **dict.fromkeys(("own_lags", "horizon", "refit"), pa.int32()),
    **dict.fromkeys(("weight", "threshold"), pa.float64()),
    "squared": pa.bool_(),
}
OUTCOME = pa.schema(
    {
        "rmse": pa.float64(),
        "oracle_rmse": pa.float64(),
        "mean_terms": pa.float64(),
        "terms": pa.string(),
        "recovered": pa.bool_(),
        "distance": pa.float64(),
        "matrix": pa.list_(pa.list_(pa.float64())),
        "unconverged": pa.int32(),
        "failure": pa.string(),
    }
)
# A block has a grid point's scores in one list, so that it does not depend on their names.
STORED = OUTCOME.append(pa.field("scores", pa.list_(pa.float64())))


def from_format_2(header: dict[str, Any]) -> dict[str, Any]:
    """Return a header of format 2, which had no scores or generators, in today's form."""
    return header | {"scores": []}


def from_format_1(header: dict[str, Any]) -> dict[str, Any]:
    """Return a header of format 1, which had no sweeps, schedules or distances, as format 2."""
    first = header["cells"][0]["cell"]
    schedule = PAPERS_SCHEDULE._asdict()
    schedule = schedule if first["measure"] == "forecast" else dict.fromkeys(schedule)
    grid = [
        {"names": method | predictor | schedule, "code": first["code"]}
        for method in first["methods"]
        for predictor in first["predictors"]
    ]
    for entry in header["cells"]:
        cell = entry["cell"]
        cell["noise"] = {
            "sd": cell["noise"],
            "innovations": "normal",
            "scale": None,
            "outliers": None,
        }
        cell["directions"] = []
    return header | {"grid": grid}
