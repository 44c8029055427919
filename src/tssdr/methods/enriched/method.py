"""Enriched behind the interface of all methods."""

from tssdr.forecast.schedule import PAPERS_SCHEDULE, Schedule, Stage
from tssdr.forecast.types import Array, Forecasts
from tssdr.methods.enriched.fitted import Enrichment
from tssdr.methods.enriched.products import SCREENED
from tssdr.methods.interface import ArrayMethod, FitResult
from tssdr.methods.refined.fitted import Fitted
from tssdr.methods.refined.method import ProjectionPursuit

ROUNDS = 8  # of Refined's search. Later ones are slow, and find what the weak terms take up.


class EnrichedPursuit(ProjectionPursuit):
    """The recipe of `fitted.py`, in each window. Its directions and terms are its first part's."""

    def enrichment(self, y: Array, x: Array, schedule: Schedule, is_plain: bool) -> Enrichment:
        """Return the model of one series."""
        base = Fitted(y[SCREENED], x[SCREENED], self.lags, schedule, is_plain, ROUNDS)
        return Enrichment(y, x, self.lags, schedule, base)

    def fit(self, y: Array, x: Array, is_plain: bool) -> FitResult:
        model = self.enrichment(y, x, PAPERS_SCHEDULE, is_plain)
        assert model.design.base
        return FitResult(model.design.base.ranking(), model.design.base.terms, model=model)

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        model = self.enrichment(y[stage.window], x[stage.window], schedule, is_plain)
        terms = len(model.design.terms) + len(model.products)
        found = Forecasts.of_one_fit(model.predict(y, x, stage.targets), terms)
        return found._replace(in_doubt=model.in_doubt(x, stage.targets))

    def without_predictors(self, schedule: Schedule) -> ArrayMethod:
        return EnrichedAutoregression(self.lags)

    def least_bytes(self, rows: int, predictors: int) -> float:
        columns = len(self.lags) * (1 + min(predictors, rows // 20))
        return super().least_bytes(rows, predictors) + 8 * columns * (3 * rows + 4 * columns)

    def fit_seconds(self, rows: int, predictors: int) -> float:
        return super().fit_seconds(rows, predictors) + 0.015 + rows * 3e-5


class EnrichedAutoregression(ArrayMethod):
    """The same recipe on y's past alone: what Enriched must beat to show that predictors help."""

    uses_predictors = False

    def forecast_stage(
        self, y: Array, x: Array, schedule: Schedule, stage: Stage, is_plain: bool
    ) -> Forecasts:
        model = Enrichment(y[stage.window], x[stage.window], self.lags, schedule, None)
        return Forecasts.of_one_fit(model.predict(y, x, stage.targets))
