"""Least squares with an intercept. A design's first len(y) rows train; the rest are forecast."""

import numpy as np

from tssdr.errors import TooFewRowsError
from tssdr.methods.types import Array

MIN_PIVOT = 1e-6  # the share of a column's variance that the earlier ones must leave
COLLINEAR = 1e-8  # a relative singular value that is only the rounding of large numbers


def standardized(design: Array, rows: int) -> Array:
    """Centre and scale each column by its first `rows`. One that is constant there becomes 0."""
    shifted = design - design[0]
    shifted -= shifted[:rows].mean(axis=0)
    spread = np.sqrt(np.einsum("ij,ij->j", shifted[:rows], shifted[:rows]) / rows)
    return shifted * np.divide(1, spread, out=np.zeros_like(spread), where=spread > 0)


def quick_forecasts(y: Array, design: Array) -> Array | None:
    """Solve the normal equations of a standardized design, unless they are ill-conditioned."""
    training, level = design[: len(y)], y.mean()
    gram = training.T @ training
    try:
        pivots = np.linalg.cholesky(gram).diagonal() ** 2
    except np.linalg.LinAlgError:
        return None
    if not (pivots > MIN_PIVOT * len(y)).all():
        return None
    return level + design[len(y) :] @ np.linalg.solve(gram, (y - level) @ training)


def linear_forecasts(y: Array, design: Array, is_plain: bool = False) -> Array:
    """Return the forecasts. Collinear columns get the least-norm solution."""
    if design.shape[1] >= len(y):
        raise TooFewRowsError(
            f"A window's regression has {design.shape[1] + 1} coefficients but only {len(y)} "
            "rows. Use fewer lags or predictors, or a smaller test size."
        )
    design, level = standardized(design, len(y)), y.mean()
    if not is_plain and (values := quick_forecasts(y, design)) is not None:
        return values
    return level + design[len(y) :] @ np.linalg.lstsq(design[: len(y)], y - level, COLLINEAR)[0]
