"""Summaries over replicates, with Monte Carlo standard errors."""

from pathlib import Path

import numpy as np
import pandas as pd
from scipy.special import betainc

from tssdr.methods.types import Array
from tssdr.study.results import Results
from tssdr.study.simulation.cell import Point
from tssdr.study.simulation.rows import DIMENSIONS

WHOLE_COLUMNS = ("slices", "save_slices", "degree", "knots")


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
    return [
        {
            key + end: value
            for key, pair in found.items()
            for end, value in zip(("", "_se"), pair, strict=True)
        }
    ]


def write_summary(rows: Path, path: Path) -> None:
    """Write the summary as CSV. An empty cell does not apply, or has too few replicates."""
    results, lines = Results(rows), []
    for point in results.points:
        failed, unconverged = results.troubles(point)
        counts = {"replicates": results.replicates, "failed": failed, "unconverged": unconverged}
        lines += [
            {d: point[d] for d in DIMENSIONS} | counts | more for more in estimates(results, point)
        ]
    frame = pd.DataFrame(lines).astype(dict.fromkeys(WHOLE_COLUMNS, "Int64"))
    frame.to_csv(path, index=False, float_format="%.6g")
