"""Evaluating a cell's grid on its replicates."""

from collections import defaultdict
from collections.abc import Iterable
from functools import lru_cache
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from tssdr.errors import TssdrError
from tssdr.forecast import fast, plain
from tssdr.forecast.refined import refined_forecasts
from tssdr.forecast.types import Predictor, rmse
from tssdr.methods import plain as plain_methods
from tssdr.methods.selection import select_terms
from tssdr.methods.types import Array, Directions, Estimator
from tssdr.methods.windows import estimate_each
from tssdr.study.simulation.cell import (
    Cell,
    Point,
    Sample,
    estimator_of,
    grid_points,
    predictor_of,
    sample,
)
from tssdr.study.simulation.rows import BLOCK
from tssdr.study.simulation.seeds import canonical

ROWS_PER_WRITE = 10_000
FAILURES = (TssdrError, np.linalg.LinAlgError)


def is_recovered(terms: list[tuple[int, int]], rule: list[list[int]]) -> bool:
    """Say whether the selected directions pair off with the rule's, each with its required lags."""
    lags = defaultdict(set)
    for direction, lag in terms:
        lags[direction].add(lag)
    if len(lags) != len(rule):
        return False
    return pairs_off(
        tuple(tuple(found.issuperset(needed) for found in lags.values()) for needed in rule)
    )


@lru_cache(maxsize=1024)
def pairs_off(fits: tuple[tuple[bool, ...], ...]) -> bool:
    """Say whether each row of a square table can take a true entry from a column of its own."""
    from scipy.sparse import csgraph, csr_array

    return bool(csgraph.structural_rank(csr_array(np.array(fits))) == len(fits))


def describe_selection(
    cell: Cell, estimator: Estimator, L: Array, rule: tuple[str, float]
) -> Point:
    """Return the terms that a fit to the whole series selects, and whether they are right."""
    if estimator.vectorized:
        terms, recovered = select_terms(L, (0,), "biggest", rule[1]), None
    else:
        terms = select_terms(L, estimator.lags, *rule)
        recovered = is_recovered(terms, cell["recovery"])
    return {"terms": " ".join([f"{i}:{lag}" for i, lag in terms]), "recovered": recovered}


def lag_statistics(data: Sample, estimator: Estimator) -> Array:
    """Return the 1 x 1 lag matrices of a single predictor, one lag a row."""
    z = (data.x - data.x.mean()) / data.x.std(ddof=1)
    return plain_methods.lag_matrices(data.y, z, estimator.parts, estimator.lags)[0][:, 0]


def forecast_outcomes(cell: Cell, data: Sample, points: list[Point], is_plain: bool) -> list[Point]:
    """Return each point's forecast errors, beside the oracle's."""
    count = cell["test_size"] or 0
    length, truth = len(data.y) - count, data.y[-count:]
    pairs = [(estimator_of(cell, point), predictor_of(point)) for point in points]
    if is_plain:
        results = {pair: plain.rolling(data.y, data.x, *pair, length, count) for pair in pairs}
    else:
        requests = defaultdict(list)
        for estimator, predictor in dict.fromkeys(pairs):
            requests[estimator].append(predictor)
        results = fast.rolling(data.y, data.x, requests, length, count)
    engine = plain if is_plain else fast
    oracle = engine.oracle(data.y, data.oracle_terms, max(cell["lags"]), length, count)
    oracle_rmse = rmse(oracle, truth)
    return [
        {
            "rmse": rmse(result.values, truth),
            "oracle_rmse": oracle_rmse,
            "mean_terms": result.term_counts.sum().item() / count,
            "unconverged": count - np.count_nonzero(result.converged),
        }
        for result in (results[pair] for pair in pairs)
    ]


def fit_whole(data: Sample, estimators: list[Estimator], is_plain: bool) -> list[Directions]:
    """Fit each estimator to the whole series."""
    if is_plain:
        return [plain_methods.estimate(data.y, data.x, estimator) for estimator in estimators]
    return list(estimate_each(data.y, data.x, estimators))


def outcomes(cell: Cell, data: Sample, points: list[Point], is_plain: bool = False) -> list[Point]:
    """Return what the cell measures at each grid point."""
    estimators = [estimator_of(cell, point) for point in points]
    if cell["measure"] == "lag_statistics":
        return [{"matrix": lag_statistics(data, e).tolist(), "unconverged": 0} for e in estimators]

    distinct = list(dict.fromkeys(estimators))
    fits = dict(zip(distinct, fit_whole(data, distinct, is_plain), strict=True))
    if cell["measure"] == "forecast":
        rows = forecast_outcomes(cell, data, points, is_plain)
    else:
        rows = [{"unconverged": 0} for _ in points]
    selections = {}
    for row, point, estimator in zip(rows, points, estimators, strict=True):
        fit, rule = fits[estimator], (point["strategy"], point["threshold"])
        if (estimator, rule) not in selections:
            selections[estimator, rule] = describe_selection(cell, estimator, fit.L, rule)
        row |= selections[estimator, rule]
        row["unconverged"] += not fit.converged
        if cell["measure"] == "l_matrix":
            row["matrix"] = fit.L.tolist()
    return rows


def replicate_rows(cell: Cell, replicate: int, z: Array, points: list[Point]) -> list[Point]:
    """Return a replicate's rows. A failing point gets a row that says why, and spares the rest."""
    try:
        results = outcomes(cell, sample(cell, replicate, z), points)
    except FAILURES as error:
        if len(points) > 1:
            halves = points[: len(points) // 2], points[len(points) // 2 :]
            return [row for half in halves for row in replicate_rows(cell, replicate, z, half)]
        results = [{"failure": f"{type(error).__name__}: {error}"}]
    return [{"replicate": replicate} | a | b for a, b in zip(points, results, strict=True)]


def write_block(cell: Cell, replicates: Iterable[tuple[int, Array]], path: Path) -> None:
    """Evaluate numbered replicates, and write their rows with the cell that made them."""
    points, rows = grid_points(cell), []
    schema = BLOCK.with_metadata({"cell": canonical(cell)})
    with pq.ParquetWriter(path, schema, compression="zstd") as writer:
        for replicate, z in replicates:
            rows += replicate_rows(cell, replicate, z, points)
            if len(rows) >= ROWS_PER_WRITE:
                writer.write_table(pa.Table.from_pylist(rows, schema))
                rows = []
        writer.write_table(pa.Table.from_pylist(rows, schema))


def compile_kernels() -> None:
    """Run every kernel once on a toy series, so that later jobs find them on disk."""
    rng = np.random.default_rng(0)
    y, x = rng.standard_normal(60), rng.standard_normal((60, 2))
    estimators = [
        Estimator.named("tssh", (2, 2), (1, 2), 0.5),
        Estimator.named("vectorized_save", 2, (1, 2)),
    ]
    predictors = [Predictor(knots=0), Predictor(knots=1)]
    fast.rolling(y, x, dict.fromkeys(estimators, predictors), 55, 5)
    fast.oracle(y, x, 2, 55, 5)
    refined_forecasts(y[:-1], x.T.copy(), [2])
