"""Rolling one-step forecasts."""

from functools import cache
from typing import TYPE_CHECKING, Any

import numpy as np

from tssdr.api.arguments import one_of, share, whole
from tssdr.api.estimators import Method
from tssdr.api.inputs import Data, advise, naming_columns, prepare, require_fittable
from tssdr.errors import ArgumentError
from tssdr.forecast.types import Predictor, rmse
from tssdr.methods.selection import STRATEGIES
from tssdr.methods.types import Array

if TYPE_CHECKING:
    from matplotlib.axes import Axes

PROGRESS_DELAY = 2  # seconds of work before a bar appears


class RollingForecast:
    """The result of `rolling_forecast`.

    `forecasts` and `actual` cover the last `test_size` rows: Series for pandas input, else arrays.
    `next_forecast` is for the step after the data, from a window of the same length.
    """

    def __init__(self, method: Method, data: Data, values: Array) -> None:
        self._method, self._response = method, data.response
        forecasts, actual = values[:-1], data.y[1 - len(values) :].copy()
        self.rmse = rmse(forecasts, actual)
        self.next_forecast = float(values[-1])
        self.forecasts: Any = forecasts
        self.actual: Any = actual
        self._times = np.arange(len(data.y) - len(actual), len(data.y))
        if data.index is not None:
            import pandas as pd

            self._times = data.index[-len(actual) :]
            self.forecasts = pd.Series(forecasts, self._times, name=data.response)
            self.actual = pd.Series(actual, self._times, name=data.response)

    def __repr__(self) -> str:
        return (
            f"Rolling forecast of {self._response} by {self._method!r}: RMSE {self.rmse:.4g} over "
            f"{len(self.actual)} steps; the next value is forecast as {self.next_forecast:.4g}"
        )

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the forecasts against the actual values."""
        from matplotlib import pyplot as plt

        from tssdr.plots.forecasts import draw_forecasts

        ax = ax or plt.subplots(figsize=(7, 3.2), layout="constrained")[1]
        label, colour = self._method._definition.label, self._method._definition.colour
        draw_forecasts(ax, self._times, self.actual, self.forecasts, colour, str(self._response))
        ax.set_title(f"One-step forecasts by {label}: RMSE {self.rmse:.4g}", fontsize=10)
        return ax


@cache
def thread_pools() -> Any:
    """Return a handle on the BLAS libraries, once SciPy has loaded its own."""
    import scipy.linalg  # noqa: F401
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def rolling_forecast(
    y: Any,
    X: Any,
    method: Method,
    *,
    strategy: str = "biggest",
    threshold: float = 0.8,
    degree: int = 2,
    knots: int = 0,
    test_size: int = 100,
    engine: str = "fast",
    progress: bool = False,
) -> RollingForecast:
    """Forecast each of the last `test_size` values of y from the n - test_size rows before it.

    Each window is fitted afresh: `method` finds the directions, `strategy` and `threshold` select
    terms, and y is regressed on a B-spline of each, of the given `degree` and interior `knots`.
    `engine="plain"` gives the same forecasts from code that reads like the paper, far more slowly.
    `progress` shows a bar on long work.
    """
    from tqdm import tqdm

    from tssdr.forecast import fast, plain

    if not isinstance(method, Method):
        raise ArgumentError(f"method must be one such as tssdr.TSAVE(slices=2), not {method!r}.")
    predictor = Predictor(
        one_of("strategy", strategy, STRATEGIES),
        share("threshold", threshold, zero=False),
        whole("degree", degree, 1),
        whole("knots", knots, 0),
    )
    engine, estimator = one_of("engine", engine, ("fast", "plain")), method._estimator
    data, test_size = prepare(y, X), whole("test_size", test_size, 1)
    require_fittable(data, estimator, test_size)
    length, count = len(data.y) - test_size, test_size + 1

    bar = tqdm(
        desc=method._definition.label,
        total=count,
        unit=" windows",
        delay=PROGRESS_DELAY,
        leave=False,
        disable=not progress,
    )
    with bar, naming_columns(data), thread_pools().limit(limits=1):  # threads slow small matrices
        if engine == "plain":
            result = plain.rolling(
                data.y, data.x, estimator, predictor, length, count, progress=bar.update
            )
        else:
            (result,) = fast.rolling(
                data.y, data.x, {estimator: [predictor]}, length, count, bar.update
            ).values()
    advise(data, estimator, length, result.slices_used, int(np.sum(~result.converged)))
    return RollingForecast(method, data, result.values)
