"""The regression as the paper describes it: additive B-splines, solved by a stable method.

`terms` has one term a row. Its last column holds the values at the time to forecast.
"""

import numpy as np

from tssdr.errors import TooFewRowsError
from tssdr.methods.types import Array


def interior_knots(values: Array, knots: int) -> Array:
    """Return equally spaced quantiles of the last axis, one knot a row."""
    return np.quantile(values, np.arange(1, knots + 1) / (knots + 1), axis=-1)


def spline_basis(term: Array, degree: int, knots: int) -> Array:
    """Return B-splines without the constant. Past the training range the end pieces continue."""
    from scipy.interpolate import BSpline  # slow to import, and the fast code seldom gets here

    training = term[:-1]
    breaks = np.unique([training.min(), *interior_knots(training, knots), training.max()])
    if len(breaks) == 1:
        return np.empty((len(term), 0))
    size = len(breaks) + degree - 1
    return BSpline(np.pad(breaks, degree, mode="edge"), np.eye(size), degree)(term)[:, 1:]


def require_rows(rows: int, terms: int, degree: int, knots: int) -> None:
    """Refuse a regression with more coefficients than rows."""
    coefficients = 1 + terms * (degree + knots)
    if coefficients > rows:
        raise TooFewRowsError(
            f"A window's regression has {coefficients} coefficients ({terms} terms) but only "
            f"{rows} rows. Lower the threshold, degree, knots, lags or test size."
        )


def spline_forecast(y: Array, terms: Array, degree: int, knots: int) -> float:
    """Regress `y` on an intercept and a spline of each term, and forecast the next value."""
    require_rows(len(y), len(terms), degree, knots)
    splines = [spline_basis(term, degree, knots) for term in terms]
    design = np.column_stack([np.ones(len(y) + 1), *splines])
    level = y.mean()
    coefficients = np.linalg.lstsq(design[:-1], y - level)[0]
    return float(level + design[-1] @ coefficients)
