"""Any regressor in scikit-learn's style, on the stacked lags."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field, replace
from typing import Any, Self

import numpy as np

from tssdr.forecast.schedule import Schedule, Stage, lagged
from tssdr.forecast.types import Array, Forecasts
from tssdr.methods.custom.calls import blaming, checked, load, seeded
from tssdr.methods.interface import ArrayMethod, Trial


@dataclass(frozen=True)
class Regressor(ArrayMethod):
    """`build(**options)` gives a new regressor for each fit. It sees x's lags, then y's own."""

    build: Callable[..., Any] = field(hash=False)
    options: dict[str, Any] = field(hash=False)
    sees_past: bool = False  # y at every candidate lag, besides any `own_lags`
    sees_x: bool = True

    @classmethod
    def from_recipe(cls, recipe: Mapping[str, Any], trial: Trial) -> Self:
        build = load(recipe["plugin"])
        return cls(trial.lags, build, seeded(build, recipe["options"], trial.seed))

    def without_predictors(self, schedule: Schedule) -> Self | None:
        return replace(self, sees_x=False) if self.sees_past or schedule.own_lags else None

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        lags = schedule.from_target(self.lags)
        own = sorted({*schedule.own, *(lags if self.sees_past else ())})

        def rows(times: Array) -> Array:
            return np.hstack([lagged(x, times, lags if self.sees_x else ()), lagged(y, times, own)])

        with blaming(self.build):
            regressor = self.build(**deepcopy(self.options))
        with blaming(regressor.fit):
            regressor.fit(rows(stage.training), y[stage.training])
        with blaming(predict := regressor.predict):
            # One row at a time: together, later rows would reveal earlier targets.
            answers = (np.ravel(predict(rows(time))) for time in stage.targets[:, None])
            values = np.concatenate([checked(answer, (1,), predict) for answer in answers])
        return Forecasts.of_one_fit(values)
