"""Refined behind the interface of all methods."""

from tssdr.families import costs
from tssdr.families.interface import ArrayMethod, Found, Work
from tssdr.forecast.schedule import PAPERS_SCHEDULE, Schedule, Stage
from tssdr.forecast.types import Forecasts
from tssdr.methods.types import Array, Estimator
from tssdr.refined.fitted import START, Fitted
from tssdr.refined.links import WIDEST


class ProjectionPursuit(ArrayMethod):
    """The search of `search.py`, in each window."""

    has_directions = selects_lags = uses_own_past = True

    @property
    def test_estimator(self) -> Estimator:
        """TSSH, whose directions the search starts from."""
        return Estimator(START, self.lags)

    def fitted(self, y: Array, x: Array, schedule: Schedule, is_plain: bool) -> Fitted:
        """Return the model of one series."""
        return Fitted(y, x, self.lags, schedule, is_plain)

    def fit(self, y: Array, x: Array, is_plain: bool) -> Found:
        fitted = self.fitted(y, x, PAPERS_SCHEDULE, is_plain)
        return Found(fitted.ranking(), fitted.terms, model=fitted)

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        fitted = self.fitted(y[stage.window], x[stage.window], schedule, is_plain)
        return Forecasts.of_one_fit(fitted.predict(y, x, stage.targets), len(fitted.terms))

    def row_needs(self, predictors: int, schedule: Schedule | None) -> dict[str, int]:
        own = {"y's own lags": schedule.own_lags + 2} if schedule else {}
        return self.test_estimator.row_needs(predictors) | own

    def least_bytes(self, rows: int, predictors: int) -> float:
        ladders = 8 * rows * predictors * (WIDEST + 2)
        return costs.least_bytes(self.test_estimator, rows, predictors) + ladders

    def fit_seconds(self, rows: int, predictors: int) -> float:
        search = 0.015 + rows * predictors * len(self.lags) * 1e-7
        return search + costs.estimation_seconds(self.test_estimator, Work(rows, predictors))

    def plain_seconds(self, work: Work) -> float:
        return work.fits * costs.plain_seconds(
            self.test_estimator, self.predictor, work._replace(rolling=None)
        )
