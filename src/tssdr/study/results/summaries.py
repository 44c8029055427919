"""Summaries over replicates, with Monte Carlo standard errors."""

import csv
from pathlib import Path
from typing import Any

import numpy as np

from tssdr.forecast.types import Array
from tssdr.study.results.blocks import blocks_of
from tssdr.study.results.rows import Results, gather
from tssdr.study.simulation.cell import Point
from tssdr.text import for_spreadsheet


def present(values: Array) -> Array:
    """Leave out the failed replicates, which are counted elsewhere."""
    return values[~np.isnan(values)]


def mean_and_error(values: Array) -> tuple[float, float]:
    """Return the mean and its standard error; NaN where there are too few values."""
    values = present(values)
    n = len(values)
    return values.mean() if n else np.nan, values.std(ddof=1) / np.sqrt(n) if n > 1 else np.nan


def median_and_error(values: Array) -> tuple[float, float]:
    """Return the median and its Maritz-Jarrett standard error: the bootstrap's, in closed form."""
    from scipy.special import betainc  # slow to import, and most figures do without

    values = np.sort(present(values))
    n = len(values)
    if n < 3:
        return np.median(values) if n else np.nan, np.nan
    weights = np.diff(betainc((n + 1) / 2, (n + 1) / 2, np.arange(n + 1) / n))
    return np.median(values), np.sqrt(weights @ (values - weights @ values) ** 2)


def mean_matrix(matrices: Array) -> Array:
    """Return the mean over the replicates that did not fail."""
    return np.apply_along_axis(lambda values: mean_and_error(values)[0], 0, matrices)


def estimates(results: Results, point: Point) -> list[Point]:
    """Return a point's estimates: one row, or one for each entry of its matrix."""
    if results.measure in ("l_matrix", "lag_statistics"):
        matrices = results.matrices(point)
        return [
            {"lag": results.lags[j], "direction": i + 1}
            | dict(zip(("mean", "mean_se"), mean_and_error(matrices[:, j, i]), strict=True))
            for j, i in np.ndindex(matrices.shape[1:])
        ]
    found = {}
    if results.measure == "forecast":
        for name, values in (
            ("rmse", results.numbers(point, "rmse")),
            ("relative", results.ratios(point, None)),
        ):
            found[f"{name}_mean"] = mean_and_error(values)
            found[f"{name}_median"] = median_and_error(values)
        found["terms_mean"] = mean_and_error(results.numbers(point, "mean_terms"))
    found["recovery"] = mean_and_error(results.numbers(point, "recovered"))
    found["distance_mean"] = mean_and_error(results.numbers(point, "distance"))
    for name in results.scores:
        found[f"{name}_mean"] = mean_and_error(results.numbers(point, name))
    return [
        {
            key + end: value
            for key, pair in found.items()
            for end, value in zip(("", "_se"), pair, strict=True)
        }
    ]


def as_cell(value: object, digits: int) -> object:
    """Return a value for the CSV file."""
    if isinstance(value, float):
        return "" if np.isnan(value) else f"{value:.{digits}g}"
    return for_spreadsheet(value)


def write_summary(rows: Path, path: Path) -> None:
    """Write the summary as CSV. An empty cell does not apply, or has too few replicates."""
    results, lines = Results(rows), []
    for point in results.points:
        failed, unconverged = results.troubles(point)
        counts = {"replicates": results.replicates, "failed": failed, "unconverged": unconverged}
        names = {key: as_cell(value, 12) for key, value in point.items()} | counts
        for found in estimates(results, point):
            lines.append(names | {key: as_cell(value, 6) for key, value in found.items()})
    with path.open("w", newline="", encoding="utf-8") as file:
        writer = csv.DictWriter(file, list(lines[0]), lineterminator="\n")
        writer.writeheader()
        writer.writerows(lines)


def summarize(spec: dict[str, Any], inputs: list[Path], outputs: list[Path]) -> None:
    """Gather an experiment's outcomes into rows, and summarize them."""
    gather(spec, [block for file in inputs for block in blocks_of(file)], outputs[0])
    write_summary(*outputs)
