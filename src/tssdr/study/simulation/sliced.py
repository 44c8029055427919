"""Evaluating the methods that slice: all their grid points at once, to share the work."""

from collections import defaultdict
from functools import cache
from pkgutil import resolve_name
from typing import NamedTuple

import numpy as np

from tssdr.forecast import fast, plain, scheduled
from tssdr.forecast.schedule import PAPERS_SCHEDULE, Schedule
from tssdr.forecast.types import Forecasts, Predictor
from tssdr.methods import plain as plain_methods
from tssdr.methods.selection import select_terms
from tssdr.methods.types import Array, Directions, Estimator, Part
from tssdr.methods.windows import estimate_each
from tssdr.study.simulation import measures
from tssdr.study.simulation.cell import Cell, Point, Recipe, Sample

lag_matrix_at = cache(resolve_name)


class Request(NamedTuple):
    """A recipe, ready to run."""

    estimator: Estimator
    predictor: Predictor
    schedule: Schedule


def request_of(cell: Cell, recipe: Recipe, parts: tuple[Part, ...] = ()) -> Request:
    """Read a recipe. `parts` takes the place of those that it names."""
    parts = parts or tuple(Part(lag_matrix_at(path), H, a) for path, H, a in recipe["parts"])
    estimator = Estimator(parts, tuple(cell["lags"]), recipe["squared"], recipe["vectorized"])
    return Request(estimator, Predictor(*recipe["predictor"]), Schedule(*recipe["schedule"]))


def lag_statistics(data: Sample, estimator: Estimator) -> Array:
    """Return the 1 x 1 lag matrices of a single predictor, one lag a row."""
    z = (data.x - data.x.mean()) / data.x.std(ddof=1)
    return plain_methods.lag_matrices(data.y, z, estimator.parts, estimator.lags)[0][:, 0]


def forecasts(
    cell: Cell, data: Sample, wanted: fast.Requests, schedule: Schedule, is_plain: bool
) -> dict[tuple[Estimator, Predictor], Forecasts]:
    """Forecast with each estimator and each of its predictors."""
    y, x, windows = data.y, data.x, measures.windows_of(cell, schedule)
    if is_plain:
        pairs = [(estimator, p) for estimator, predictors in wanted.items() for p in predictors]
        return {pair: plain.rolling(y, x, *pair, *windows, schedule) for pair in pairs}
    if schedule == PAPERS_SCHEDULE:
        return fast.rolling(y, x, wanted, *windows)
    return {
        (estimator, predictor): found
        for estimator, predictors in wanted.items()
        for predictor, found in scheduled.rolling(
            y, x, estimator, predictors, *windows, schedule
        ).items()
    }


def forecast_rows(cell: Cell, data: Sample, requests: list[Request], is_plain: bool) -> list[Point]:
    """Return each request's forecast error, beside the oracle's."""
    groups: dict[Schedule, dict[Estimator, list[Predictor]]] = defaultdict(dict)
    for estimator, predictor, schedule in dict.fromkeys(requests):
        groups[schedule].setdefault(estimator, []).append(predictor)
    rows = {}
    for schedule, wanted in groups.items():
        found = forecasts(cell, data, wanted, schedule, is_plain)
        oracle = measures.oracle_error(cell, data, schedule, is_plain)
        for pair, (values, term_counts, converged, _) in found.items():
            rows[*pair, schedule] = {
                "rmse": measures.forecast_error(data, values),
                "oracle_rmse": oracle,
                "mean_terms": term_counts.sum().item() / len(values),
                "unconverged": len(values) - np.count_nonzero(converged),
            }
    return [dict(rows[request]) for request in requests]


def fit_whole(data: Sample, estimators: list[Estimator], is_plain: bool) -> list[Directions]:
    """Fit each estimator to the whole series."""
    if is_plain:
        return [plain_methods.estimate(data.y, data.x, estimator) for estimator in estimators]
    return list(estimate_each(data.y, data.x, estimators))


def evaluate(cell: Cell, data: Sample, requests: list[Request], is_plain: bool) -> list[Point]:
    """Return what the cell measures for each request, with L as `matrix`."""
    if cell["measure"] == "lag_statistics":
        return [{"matrix": lag_statistics(data, r.estimator), "unconverged": 0} for r in requests]
    if cell["measure"] == "forecast":
        rows = forecast_rows(cell, data, requests, is_plain)
    else:
        rows = [{"unconverged": 0} for _ in requests]

    distinct = list(dict.fromkeys(request.estimator for request in requests))
    fits = dict(zip(distinct, fit_whole(data, distinct, is_plain), strict=True))
    by_lag = [estimator for estimator in distinct if not estimator.vectorized]
    gaps = dict(zip(by_lag, measures.distances(data, [fits[e][0] for e in by_lag]), strict=True))

    @cache
    def selection(estimator: Estimator, strategy: str, threshold: float) -> Point:
        L = fits[estimator].L
        if estimator.vectorized:
            return measures.describe_terms(select_terms(L, (0,), "biggest", threshold), None)
        terms = select_terms(L, estimator.lags, strategy, threshold)
        return measures.describe_terms(terms, cell["recovery"]) | {"distance": gaps[estimator]}

    for row, (estimator, predictor, _) in zip(rows, requests, strict=True):
        row |= selection(estimator, *predictor[:2]) | {"matrix": fits[estimator].L}
        row["unconverged"] += not fits[estimator].converged
    return rows


def outcomes(cell: Cell, data: Sample, recipes: list[Recipe], is_plain: bool) -> list[Point]:
    """Return a row for each recipe."""
    return evaluate(cell, data, [request_of(cell, recipe) for recipe in recipes], is_plain)
