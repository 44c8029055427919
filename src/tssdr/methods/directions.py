"""Any method that finds directions, and forecasts from a spline of each at each lag."""

from typing import ClassVar

import numpy as np

from tssdr.forecast.schedule import Schedule, Stage, lagged
from tssdr.forecast.splines import spline_forecasts
from tssdr.forecast.types import Array, Forecasts
from tssdr.methods.interface import ArrayMethod, FitResult


class DirectionsMethod(ArrayMethod):
    """A subclass defines `estimate`. If that names its `terms`, only those get a spline."""

    predictor_keys: ClassVar[tuple[str, ...]] = ("degree", "knots")

    def estimate(self, y: Array, x: Array, lags: tuple[int, ...]) -> FitResult:
        """Find the directions of x that explain y at these lags, the most important first."""
        raise NotImplementedError

    def fit(self, y: Array, x: Array, is_plain: bool) -> FitResult:
        return self.estimate(y, x, self.lags)

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        lags, times = schedule.from_target(self.lags), stage.times
        found = self.estimate(y[stage.window], x[stage.window], lags)
        series = x.T if found.directions is None else found.directions @ x.T
        pairs = found.terms_among(lags)
        terms = np.reshape([series[i - 1, times - lag] for i, lag in pairs], (-1, len(times)))
        own = lagged(y, times, schedule.own)
        values = spline_forecasts(y[stage.training], terms, *self.predictor[2:], own)
        return Forecasts.of_one_fit(values, len(terms))
