"""The regression as the paper describes it: additive B-splines, solved by a stable method.

`terms` has one term a row. Its columns after the first len(y) are the times to forecast.
"""

import numpy as np

from tssdr.errors import TooFewRowsError
from tssdr.forecast.linear import standardized
from tssdr.forecast.types import Array


def interior_knots(values: Array, knots: int) -> Array:
    """Return equally spaced quantiles of the last axis, one knot a row."""
    return np.quantile(values, np.arange(1, knots + 1) / (knots + 1), axis=-1)


def spline_basis(term: Array, rows: int, degree: int, knots: int) -> Array:
    """Return B-splines without the constant. Past the training range the end pieces continue."""
    from scipy.interpolate import BSpline  # slow to import, and the fast code seldom gets here

    training = term[:rows]
    breaks = np.unique([training.min(), *interior_knots(training, knots), training.max()])
    if len(breaks) == 1:
        return np.empty((len(term), 0))
    size = len(breaks) + degree - 1
    return BSpline(np.pad(breaks, degree, mode="edge"), np.eye(size), degree)(term)[:, 1:]


def require_rows(rows: int, terms: int, degree: int, knots: int, linear: int = 0) -> None:
    """Refuse a regression with more coefficients than rows."""
    coefficients = 1 + linear + terms * (degree + knots)
    if coefficients > rows:
        raise TooFewRowsError(
            f"A window's regression has {coefficients} coefficients ({terms} terms) but only "
            f"{rows} rows. Lower the threshold, degree, knots, lags or test size."
        )


def spline_forecasts(
    y: Array, terms: Array, degree: int, knots: int, linear: Array | None = None
) -> Array:
    """Regress `y` on an intercept, a spline of each term and any `linear` columns, and forecast."""
    rows, times = len(y), terms.shape[1]
    columns = np.empty((times, 0)) if linear is None else standardized(linear, rows)
    require_rows(rows, len(terms), degree, knots, columns.shape[1])
    splines = [spline_basis(term, rows, degree, knots) for term in terms]
    design = np.column_stack([np.ones(times), *splines, columns])
    level = y.mean()
    return level + design[rows:] @ np.linalg.lstsq(design[:rows], y - level)[0]
