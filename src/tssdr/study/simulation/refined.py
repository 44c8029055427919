"""Evaluating the refined estimator."""

import numpy as np

from tssdr.forecast.schedule import Schedule
from tssdr.methods import plain
from tssdr.methods.types import Array, Directions, Estimator
from tssdr.methods.windows import estimate_each
from tssdr.refined.fitted import Estimate, Fitted
from tssdr.study.simulation import measures
from tssdr.study.simulation.cell import Cell, Point, Recipe, Sample


def compiled(y: Array, x: Array, estimator: Estimator) -> Directions:
    """Estimate the start with the kernels."""
    return next(estimate_each(y, x, [estimator]))


def forecast_row(cell: Cell, data: Sample, schedule: Schedule, estimate: Estimate) -> Point:
    """Return the forecast error, and the mean number of terms in x."""
    y, x, lags = data.y, data.x, cell["lags"]
    values, counts = [], []
    for window, _, targets in schedule.stages(lags, *measures.windows_of(cell, schedule)):
        fit = Fitted(y[window], x[window], lags, estimate, schedule)
        values.append(fit.predict(y, x, targets))
        counts += [len(fit.terms)] * len(targets)
    row = measures.score(cell, data, np.concatenate(values), schedule, estimate is plain.estimate)
    return row | {"mean_terms": float(np.mean(counts))}


def outcomes(cell: Cell, data: Sample, recipes: list[Recipe], is_plain: bool) -> list[Point]:
    """Return a row for each recipe."""
    estimate = plain.estimate if is_plain else compiled
    whole = Fitted(data.y, data.x, cell["lags"], estimate)
    found = measures.describe_terms(whole.terms, cell["recovery"])
    found |= {"distance": measures.distances(data, [whole.ranking()])[0], "unconverged": 0}
    if cell["measure"] != "forecast":
        return [dict(found) for _ in recipes]
    return [found | forecast_row(cell, data, Schedule(*r["schedule"]), estimate) for r in recipes]
