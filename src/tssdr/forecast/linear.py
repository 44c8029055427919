"""Least squares with an intercept. A design's first len(y) rows train; the rest are forecast."""

from collections.abc import Sequence

import numpy as np

from tssdr.errors import TooFewRowsError
from tssdr.forecast.schedule import PAPERS_SCHEDULE, Schedule
from tssdr.forecast.types import Array

MIN_PIVOT = 1e-7  # the share of a column's squares that the earlier ones must leave
COLLINEAR = 1e-8  # a relative singular value that is only the rounding of large numbers


def standardized(design: Array, rows: int) -> Array:
    """Centre and scale each column by its first `rows`. One that is constant there becomes 0."""
    shifted = design - design[0]
    shifted -= shifted[:rows].mean(axis=0)
    spread = np.sqrt(np.einsum("ij,ij->j", shifted[:rows], shifted[:rows]) / rows)
    return shifted * np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0)


def gram_forecasts(y: Array, design: Array) -> Array:
    """Return forecasts (models, times) from the normal equations; NaN where ill-conditioned.

    `design` has one regressor a row, 1 first, and a last row that is free for the response. Model i
    has the regressors up to i: one Cholesky factor serves them all.
    """
    from scipy.linalg import lapack

    rows, level = len(y), y.mean()
    design[-1, :rows] = y - level
    training = design[:, :rows]
    gram = training @ training.T
    factor, failed = lapack.dpotrf(gram[:-1, :-1].T, lower=1, clean=0)
    if failed:
        return np.full((len(factor), design.shape[1] - rows), np.nan)
    sides = lapack.dtrtrs(factor, np.vstack([gram[-1, :-1], design[:-1, rows:].T]).T, lower=1)[0]
    sound = factor.diagonal() ** 2 > MIN_PIVOT * gram.diagonal()[:-1]
    return level + np.where(sound[:, None], sides[:, :1] * sides[:, 1:], np.nan).cumsum(axis=0)


def linear_forecasts(y: Array, design: Array) -> Array:
    """Return the forecasts. Collinear columns get the least-norm solution."""
    if design.shape[1] >= len(y):
        raise TooFewRowsError(
            f"A window's regression has {design.shape[1] + 1} coefficients but only {len(y)} "
            "rows. Use fewer lags or predictors, or a smaller test size."
        )
    design, level = standardized(design, len(y)), y.mean()
    ones = np.ones(len(design))
    if not np.isnan(values := gram_forecasts(y, np.vstack([ones, design.T, ones]))[-1]).any():
        return values
    return level + design[len(y) :] @ np.linalg.lstsq(design[: len(y)], y - level, COLLINEAR)[0]


def oracle_forecasts(
    y: Array,
    terms: Array,
    lags: Sequence[int],
    length: int,
    count: int,
    schedule: Schedule = PAPERS_SCHEDULE,
) -> Array:
    """Forecast by linear regression on the true `terms` (one a column), over the same rows."""
    stages = schedule.stages(lags, length, count)
    return np.concatenate([linear_forecasts(y[s.training], terms[s.times]) for s in stages])
