"""Any method that finds directions, and forecasts from a spline of each at each lag."""

from typing import Any, ClassVar

import numpy as np

from tssdr.forecast.schedule import Schedule, Stage, lagged
from tssdr.forecast.splines import spline_forecasts
from tssdr.forecast.types import Array, Forecasts
from tssdr.methods.custom.calls import blaming, checked_basis, checked_terms
from tssdr.methods.interface import ArrayMethod, FitResult


class DirectionsMethod(ArrayMethod):
    """A subclass defines `estimate`. If that names its `terms`, only those get a spline."""

    predictor_keys: ClassVar[tuple[str, ...]] = ("degree", "knots")

    def estimate(self, y: Array, x: Array, lags: tuple[int, ...]) -> FitResult:
        """Find the directions of x that explain y at these lags, the most important first.

        The series are raw. Without directions, terms count the columns of x.
        """
        raise NotImplementedError

    @property
    def code(self) -> Any:
        """The function that is named if an answer is wrong."""
        return type(self).estimate

    def checked_estimate(self, y: Array, x: Array, lags: tuple[int, ...]) -> FitResult:
        """Refuse directions of a wrong shape, and terms that do not fit them."""
        found, p = self.estimate(y, x, lags), x.shape[1]
        basis, terms = found.directions, found.terms
        with blaming(self.code):
            if basis is not None:
                basis = checked_basis(basis, None, p, self.code, "directions")
            if terms is not None:
                terms = checked_terms(terms, p if basis is None else len(basis), self.code, lags)
        return found._replace(directions=basis, terms=terms)

    def fit(self, y: Array, x: Array, is_plain: bool) -> FitResult:
        return self.checked_estimate(y, x, self.lags)

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        lags, times = schedule.from_target(self.lags), stage.times
        found = self.checked_estimate(y[stage.window], x[stage.window], lags)
        series = x.T if found.directions is None else found.directions @ x.T
        pairs = found.terms_among(lags)
        terms = np.reshape([series[i - 1, times - lag] for i, lag in pairs], (-1, len(times)))
        own = lagged(y, times, schedule.own)
        values = spline_forecasts(y[stage.training], terms, *self.predictor[2:], own)
        return Forecasts.of_one_fit(values, len(terms))
