"""Forecasts that reduce no dimension: the linear baselines, and any regressor on stacked lags."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tssdr.forecast.linear import linear_forecasts
from tssdr.forecast.schedule import Schedule, Stage, lagged
from tssdr.methods.custom import blaming, checked
from tssdr.methods.types import Array


def baseline_forecasts(
    y: Array,
    x: Array | None,
    lags: Sequence[int],
    schedule: Schedule,
    stage: Stage,
    is_plain: bool = False,
) -> Array:
    """Regress on y at the candidate lags (AR), and on every predictor there too (ARDL)."""
    lags = schedule.from_target(lags)
    columns = [lagged(y, stage.times, sorted({*lags, *schedule.own}))]
    if x is not None:
        columns.append(lagged(x, stage.times, lags))
    return linear_forecasts(y[stage.training], np.hstack(columns), is_plain)


def regressor_forecasts(
    y: Array,
    x: Array,
    lags: Sequence[int],
    schedule: Schedule,
    stage: Stage,
    regressor: Any,
) -> Array:
    """Fit a new regressor to the stacked lags, then y's own. It predicts one row at a time."""

    def rows(times: Array) -> Array:
        stacked = lagged(x, times, schedule.from_target(lags))
        return np.hstack([stacked, lagged(y, times, schedule.own)])

    def ask(predict: Callable[[Array], Any], time: Array) -> Array:
        return checked(np.ravel(predict(rows(time))), (1,), predict)

    with blaming(regressor.fit):
        regressor.fit(rows(stage.training), y[stage.training])
    with blaming(regressor.predict):  # together, later rows would reveal earlier targets
        return np.concatenate([ask(regressor.predict, time) for time in stage.targets[:, None]])
