"""Any estimator that sees the raw series and returns a basis."""

from collections.abc import Callable, Mapping
from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any, ClassVar, Self

import numpy as np

from tssdr.families.custom import blaming, checked_basis, load, seeded
from tssdr.families.interface import ArrayMethod, Found, Trial
from tssdr.forecast.schedule import Schedule, Stage, lagged
from tssdr.forecast.splines import spline_forecasts
from tssdr.forecast.types import Forecasts, Predictor
from tssdr.methods.types import Array


@dataclass(frozen=True)
class UsersDirections(ArrayMethod):
    """`function(y, X, lags, k, **options)`, and splines of its directions at every lag."""

    function: Callable[..., Any] = field(hash=False)
    k: int | None
    options: dict[str, Any] = field(hash=False)

    has_directions: ClassVar[bool] = True
    predictor_keys: ClassVar[tuple[str, ...]] = ("degree", "knots")

    @classmethod
    def from_recipe(cls, recipe: Mapping[str, Any], trial: Trial) -> Self:
        function = load(recipe["plugin"])
        options = seeded(function, recipe["options"], trial.seed)
        k, predictor = options.pop("k", trial.k), Predictor(*recipe["predictor"])
        return cls(trial.lags, function, k, options, predictor=predictor)

    def basis(self, y: Array, x: Array, lags: tuple[int, ...]) -> Array:
        """Call the function on copies, and check its answer."""
        with blaming(self.function):
            answer = self.function(y.copy(), x.copy(), list(lags), self.k, **deepcopy(self.options))
            return checked_basis(answer, self.k, x.shape[1], self.function, "The directions")

    def fit(self, y: Array, x: Array, is_plain: bool) -> Found:
        return Found(self.basis(y, x, self.lags))

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        lags = schedule.from_target(self.lags)
        basis = self.basis(y[stage.window], x[stage.window], lags)
        terms = np.vstack([basis @ x[stage.times - lag].T for lag in lags])
        own = lagged(y, stage.times, schedule.own)
        values = spline_forecasts(y[stage.training], terms, *self.predictor[2:], own)
        return Forecasts.of_one_fit(values, len(terms))
