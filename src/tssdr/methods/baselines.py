"""The linear baselines, which reduce no dimension."""

import numpy as np

from tssdr.forecast.linear import linear_forecasts
from tssdr.forecast.persistence import best_size
from tssdr.forecast.schedule import Schedule, Stage, lagged
from tssdr.forecast.types import Array, Forecasts
from tssdr.methods.interface import FLOP, ArrayMethod


class ARDL(ArrayMethod):
    """Least squares on y and on every predictor, at the candidate lags."""

    uses_own_past = True

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        lags = schedule.from_target(self.lags)
        columns = [lagged(y, stage.times, sorted({*lags, *schedule.own}))]
        if self.uses_predictors:
            columns.append(lagged(x, stage.times, lags))
        return Forecasts.of_one_fit(linear_forecasts(y[stage.training], np.hstack(columns)))

    def columns(self, predictors: int) -> int:
        """Return the size of the design."""
        return len(self.lags) * (1 + predictors if self.uses_predictors else 1)

    def row_needs(self, predictors: int, schedule: Schedule | None) -> dict[str, int]:
        more = set(range(1, 1 + (schedule.own_lags if schedule else 0))) - set(self.lags)
        return {"its coefficients": self.columns(predictors) + len(more) + 1}

    def least_bytes(self, rows: int, predictors: int) -> float:
        return 24 * self.columns(predictors) * (rows + self.columns(predictors))

    def fit_seconds(self, rows: int, predictors: int) -> float:
        return 3e-4 + rows * self.columns(predictors) * (self.columns(predictors) * FLOP + 6e-9)


class AR(ARDL):
    """Least squares on y at the candidate lags."""

    uses_predictors = False


class ChosenAR(AR):
    """Least squares on as many of the first candidate lags as BIC chooses in each window."""

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        design = lagged(y, stage.times, sorted({*schedule.from_target(self.lags), *schedule.own}))
        training = y[stage.training]
        order = best_size(training, design[: len(training)], np.log(len(training)))
        return Forecasts.of_one_fit(linear_forecasts(training, design[:, :order]))
