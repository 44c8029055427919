"""The rolling forecast as the paper describes it: the reference for the fast version."""

from collections.abc import Callable

import numpy as np

from tssdr.forecast.splines import spline_forecast
from tssdr.forecast.types import Forecasts, Predictor
from tssdr.methods.plain import estimate
from tssdr.methods.selection import select_terms
from tssdr.methods.types import Array, Estimator
from tssdr.methods.whitening import stack_lags


def forecast_next(y: Array, x: Array, estimator: Estimator, predictor: Predictor) -> Forecasts:
    """Estimate, select and regress on one window, and forecast the step after it."""
    strategy, threshold, degree, knots = predictor
    unmixing, L, converged, slices_used = estimate(y, x, estimator)
    skipped, centred = max(estimator.lags), x - x.mean(axis=0)
    if estimator.vectorized:
        leading = len(select_terms(L, (0,), "biggest", threshold))
        terms = unmixing[:leading] @ stack_lags(centred, estimator.lags).T
    else:
        components = unmixing @ centred.T
        chosen = select_terms(L, estimator.lags, strategy, threshold)
        terms = np.array([components[i - 1, skipped - j : len(y) + 1 - j] for i, j in chosen])
    value = spline_forecast(y[skipped:], terms, degree, knots)
    return Forecasts(np.array(value), np.array(len(terms)), converged, slices_used)


def rolling(
    y: Array,
    x: Array,
    estimator: Estimator,
    predictor: Predictor,
    length: int,
    count: int,
    progress: Callable[[int], object] = lambda windows: None,
) -> Forecasts:
    """Forecast from each of `count` windows, starting afresh every time."""
    steps = []
    for start in range(count):
        window = slice(start, start + length)
        steps.append(forecast_next(y[window], x[window], estimator, predictor))
        progress(1)
    values, term_counts, converged, slices_used = map(np.array, zip(*steps, strict=True))
    return Forecasts(values, term_counts, converged, tuple(slices_used.min(axis=0).tolist()))


def oracle(y: Array, terms: Array, skipped: int, length: int, count: int) -> Array:
    """Forecast by linear regression on the true `terms` (one a column), over the same rows."""
    rows = [(start + skipped, start + length) for start in range(count)]
    return np.array([spline_forecast(y[a:b], terms[a : b + 1].T, 1, 0) for a, b in rows])
