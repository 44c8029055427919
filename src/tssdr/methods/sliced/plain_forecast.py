"""The rolling forecast as the paper describes it: the reference for the fast version."""

from dataclasses import replace

import numpy as np

from tssdr.forecast.schedule import PAPERS_SCHEDULE, Schedule, Stage, lagged
from tssdr.forecast.splines import spline_forecasts
from tssdr.forecast.types import Array, Forecasts, Predictor, join
from tssdr.methods.sliced.plain import estimate
from tssdr.methods.sliced.selection import select_terms
from tssdr.methods.sliced.types import Directions, Estimator


def selected_terms(
    x: Array, stage: Stage, estimator: Estimator, fit: Directions, predictor: Predictor
) -> Array:
    """Return each selected term, one a row, at a stage's times."""
    start = stage.window.start
    centred, times = (
        x[start : stage.targets[-1]] - x[stage.window].mean(axis=0),
        stage.times - start,
    )
    if estimator.vectorized:
        leading = len(select_terms(fit.L, (0,), "biggest", predictor.threshold))
        return fit.unmixing[:leading] @ lagged(centred, times, estimator.lags).T
    components = fit.unmixing @ centred.T
    chosen = select_terms(fit.L, estimator.lags, predictor.strategy, predictor.threshold)
    return np.array([components[i - 1, times - j] for i, j in chosen])


def rolling(
    y: Array,
    x: Array,
    estimator: Estimator,
    predictor: Predictor,
    length: int,
    count: int,
    schedule: Schedule = PAPERS_SCHEDULE,
) -> Forecasts:
    """Forecast from each of `count` windows: estimate, select and regress, afresh at each refit."""
    direct = replace(estimator, lags=schedule.from_target(estimator.lags))
    pieces = []
    for stage in schedule.stages(estimator.lags, length, count):
        fit = estimate(y[stage.window], x[stage.window], direct)
        terms = selected_terms(x, stage, direct, fit, predictor)
        own = lagged(y, stage.times, schedule.own)
        values = spline_forecasts(y[stage.training], terms, predictor.degree, predictor.knots, own)
        pieces.append(Forecasts.of_one_fit(values, len(terms), fit.converged, fit.slices_used))
    return join(pieces)
