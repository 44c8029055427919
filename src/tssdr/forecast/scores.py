"""What a backtest's errors say: a test against a rival, and an interval for the next forecast."""

from math import ceil

import numpy as np

from tssdr.forecast.types import Array

COVERAGE = 0.95
FEWEST_TESTED = 10  # forecasts for each step of the horizon


def diebold_mariano(actual: Array, forecasts: Array, rival: Array, horizon: int) -> float:
    """Return the two-sided p-value for equal mean squared error; NaN from too few forecasts.

    It has Harvey, Leybourne and Newbold's correction. Overlapping errors are correlated up to
    lag horizon - 1, and a bandwidth of twice that keeps Bartlett's weights from hiding it.
    """
    from statsmodels.tsa.stattools import diebold_mariano_test

    if len(actual) < FEWEST_TESTED * horizon:
        return np.nan
    errors = actual - forecasts, actual - rival
    scale = np.abs(errors).max()
    if np.abs(forecasts - rival).max() <= 1e-9 * scale:
        return 1.0
    first, second = np.divide(errors, scale)
    options = {"lags": 2 * (horizon - 1), "harvey_adj": True, "horizon": horizon}
    with np.errstate(divide="ignore"):  # one may be better by the same amount every time
        return diebold_mariano_test(0 * first, first, second, **options).pvalue


def half_width(errors: Array) -> float:
    """Return the size that the next error stays within, with probability COVERAGE.

    That is an order statistic, whatever the errors' distribution. Too few are taken as Gaussian.
    """
    if (rank := ceil(COVERAGE * (len(errors) + 1))) <= len(errors):
        return float(np.sort(np.abs(errors))[rank - 1])
    from scipy.special import stdtrit

    return float(stdtrit(len(errors), (1 + COVERAGE) / 2) * np.sqrt(np.mean(errors**2)))
