"""The windows of a rolling forecast, and running any method over them."""

import sys
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np

from tssdr.api import demands, kernels
from tssdr.api.arguments import MAX_LAG, one_of, share, whole
from tssdr.api.estimators import Method, estimation
from tssdr.api.inputs import Data, advise, naming_columns, require_fittable
from tssdr.api.progress import progress_bar
from tssdr.api.refined import Refined
from tssdr.forecast import plain
from tssdr.forecast.schedule import PAPERS_SCHEDULE, Schedule, Stage
from tssdr.forecast.types import Forecasts, Predictor, join
from tssdr.methods.selection import STRATEGIES
from tssdr.methods.types import Array, Estimator

STEP_SECONDS = 2  # of work, between two reports of progress
LONG_SECONDS = 300
SHORTCUTS = "A larger --refit (in Python, refit), or fewer predictors or lags, shortens it."
Progress = Callable[[int], object]


@cache
def thread_pools(with_scipy: bool) -> Any:
    """Return a handle on the BLAS libraries, once SciPy has loaded its own."""
    from threadpoolctl import ThreadpoolController

    if with_scipy:
        import scipy.linalg  # noqa: F401
    return ThreadpoolController()


def one_thread(with_scipy: bool = True) -> AbstractContextManager[Any]:
    """Hold BLAS to one thread, since more slow small matrices."""
    return thread_pools(with_scipy).limit(limits=1)


@dataclass(frozen=True)
class Backtest:
    """Checked options, and the data. Forecasts are of the test rows, then of the next value."""

    data: Data
    predictor: Predictor
    schedule: Schedule
    test_size: int
    progress: bool

    @classmethod
    def checked(cls, data: Data, progress: bool, **given: Any) -> "Backtest":
        """Check the options of `rolling_forecast`."""
        predictor = Predictor(
            one_of("strategy", given["strategy"], STRATEGIES),
            share("threshold", given["threshold"], zero=False),
            whole("degree", given["degree"], 1),
            whole("knots", given["knots"], 0),
        )
        schedule = Schedule(
            whole("own_lags", given["own_lags"], 0, MAX_LAG),
            whole("horizon", given["horizon"], 1, MAX_LAG),
            whole("refit", given["refit"], 1),
        )
        return cls(data, predictor, schedule, whole("test_size", given["test_size"], 1), progress)

    @property
    def length(self) -> int:
        """The rows in a window."""
        return self.schedule.window_length(len(self.data.y), self.test_size)

    @property
    def count(self) -> int:
        """The number of windows. The last ends with the data."""
        return self.test_size + self.schedule.horizon

    @property
    def columns_a_term(self) -> int:
        """The size of one term's spline basis."""
        return self.predictor.degree + self.predictor.knots

    def kept(self, values: Array) -> Array:
        """Leave out the forecasts between the data's end and the last one."""
        return np.append(values[: self.test_size], values[-1])

    def plain_seconds(self, method: Method | Refined) -> float:
        """Return what the plain version would spend in place of the kernels."""
        columns = self.columns_a_term if isinstance(method, Method) else 0
        fits = -(-self.count // self.schedule.refit)
        return fits * demands.plain_seconds(self.data.x, method._estimator, columns)

    def by_stages(
        self, label: str, lags: Sequence[int], forecast: Callable[[Stage], Array]
    ) -> Array:
        """Return the forecasts of a method that is fitted stage by stage."""
        values = []
        with progress_bar(label, self.count, self.progress) as progress, one_thread(False):
            for stage in self.schedule.stages(lags, self.length, self.count):
                values.append(forecast(stage))
                progress(len(stage.targets))
        return self.kept(np.concatenate(values))

    def run(self, method: Method | Refined, is_plain: bool | None = None) -> Array:
        """Return a method's forecasts, from whichever version is quicker unless one is named."""
        data, schedule, estimator = self.data, self.schedule, method._estimator
        label = method._definition.label
        lost_rows = schedule.horizon - 1 + schedule.skipped(estimator.lags) - max(estimator.lags)
        require_fittable(data, estimator, self.test_size, lost_rows + schedule.own_lags)
        with demands.within_memory(method._least_bytes(data.x)), naming_columns(data):
            if is_plain is None:
                is_plain = not kernels.are_worth_using(self.plain_seconds(method), is_forecast=True)
            if isinstance(method, Refined):
                forecast = method._forecaster(data, schedule, estimation(is_plain))
                return self.by_stages(label, estimator.lags, forecast)
            with progress_bar(label, self.count, self.progress) as progress, one_thread():
                found = (self._plain if is_plain else self._fast)(estimator, progress)
        advise(data, estimator, self.length, found.slices_used, int(np.sum(~found.converged)), 4)
        return self.kept(found.values)

    def _plain(self, estimator: Estimator, progress: Progress) -> Forecasts:
        windows = self.length, self.count, self.schedule
        return plain.rolling(
            self.data.y, self.data.x, estimator, self.predictor, *windows, progress
        )

    def _fast(self, estimator: Estimator, progress: Progress) -> Forecasts:
        """Go a few windows at a time where they are slow, so that progress shows."""
        from tssdr.forecast import fast, scheduled

        (y, x, *_), predictors, refit = self.data, [self.predictor], self.schedule.refit
        direct = replace(estimator, lags=self.schedule.from_target(estimator.lags))
        seconds = demands.fast_seconds(x, direct, self.columns_a_term)
        step = refit * max(1, int(STEP_SECONDS / (seconds + 1e-9)))
        if self.progress and seconds * self.count / refit > LONG_SECONDS:
            print(f"tssdr: this may take long. {SHORTCUTS}", file=sys.stderr)
        pieces: list[Forecasts] = []
        for start in range(0, self.count, step):
            series, windows = (y[start:], x[start:]), (self.length, min(step, self.count - start))
            found: dict[Any, Forecasts] = (
                fast.rolling(*series, {estimator: predictors}, *windows, progress)
                if self.schedule == PAPERS_SCHEDULE
                else scheduled.rolling(
                    *series, estimator, predictors, *windows, self.schedule, progress
                )
            )
            pieces += found.values()
        return join(pieces)
