"""Rolling forecasts by one method."""

from typing import TYPE_CHECKING, Any

import numpy as np

from tssdr.api.arguments import one_of
from tssdr.api.backtest import Backtest
from tssdr.api.inputs import prepare
from tssdr.api.method import Method
from tssdr.api.notices import (
    doubt_notices,
    extrapolation_notices,
    stationarity_notices,
    warn,
    warn_of_gaps,
    wild_notices,
)
from tssdr.errors import ArgumentError
from tssdr.forecast.types import Array, rmse

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def steps(horizon: int) -> str:
    """Return the words before `forecasts`."""
    return "One-step" if horizon == 1 else f"{horizon}-step"


class RollingForecast:
    """The result of `rolling_forecast`.

    `forecasts` and `actual` cover the last `test_size` rows: Series for pandas input, else arrays.
    `next_forecast` is for `horizon` steps after the data, from a window of the same length.
    """

    def __init__(
        self,
        method: Method,
        backtest: Backtest,
        values: Array,
        scored: Array | slice = slice(None),
    ) -> None:
        data, self._horizon = backtest.data, backtest.schedule.horizon
        self._method, self._response = method, data.response
        forecasts, actual = values[:-1], data.y[1 - len(values) :].copy()
        self.rmse = rmse(forecasts[scored], actual[scored])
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
        target = "the next value" if self._horizon == 1 else f"the value {self._horizon} steps on"
        return (
            f"Rolling forecast of {self._response} by {self._method!r}: RMSE {self.rmse:.4g} over "
            f"{len(self.actual)} steps; {target} is forecast as {self.next_forecast:.4g}"
        )

    def plot(self, *, ax: "Axes | None" = None) -> "Axes":
        """Draw the forecasts against the actual values."""
        from matplotlib import pyplot as plt

        from tssdr.plots.forecasts import draw_forecasts

        ax = ax or plt.subplots(figsize=(7, 3.2), layout="constrained")[1]
        label, colour = self._method._definition.label, self._method._definition.colour
        draw_forecasts(ax, self._times, self.actual, self.forecasts, colour, str(self._response))
        title = f"{steps(self._horizon)} forecasts by {label}: RMSE {self.rmse:.4g}"
        ax.set_title(title, fontsize=10, parse_math=False)
        return ax


def require_method(method: Any) -> Method:
    """Refuse anything but one of our methods."""
    if not isinstance(method, Method):
        raise ArgumentError(f"method must be one such as tssdr.TSAVE(slices=2), not {method!r}.")
    return method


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
    own_lags: int = 0,
    horizon: int = 1,
    refit: int = 1,
    engine: str = "fast",
    progress: bool = False,
) -> RollingForecast:
    """Forecast each of the last `test_size` values of y from a window that ends `horizon` before.

    In every `refit`-th window, `method` finds the directions, `strategy` and `threshold` select
    terms, and y is regressed on a B-spline of each, of the given `degree` and interior `knots`,
    and linearly on its last `own_lags` known values. `Refined` chooses its own terms and links.
    `engine="plain"` gives the same forecasts from code that reads like the paper, far more slowly.
    `progress` shows a bar on long work.
    """
    method, engine = require_method(method), one_of("engine", engine, ("fast", "plain"))
    backtest = Backtest.checked(
        prepare(y, X),
        progress,
        strategy=strategy,
        threshold=threshold,
        degree=degree,
        knots=knots,
        test_size=test_size,
        own_lags=own_lags,
        horizon=horizon,
        refit=refit,
    )
    is_plain = True if engine == "plain" else None
    data, on_arrays = backtest.data, method._on_arrays
    label = method._definition.label
    found = backtest.run(label, on_arrays, is_plain)
    uses_own_past = on_arrays.uses_own_past or backtest.schedule.own_lags > 0
    warn_of_gaps(data)
    warn(
        *stationarity_notices(data),
        *extrapolation_notices(data, on_arrays.lags, backtest.rolling, uses_own_past),
        *wild_notices(data, label, found.values, backtest.response_ranges),
        *doubt_notices(data, label, found.in_doubt),
    )
    return RollingForecast(method, backtest, found.values)
