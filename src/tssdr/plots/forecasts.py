"""Forecasts against the actual values."""

from typing import Any

import numpy as np
import pandas as pd
from matplotlib import dates
from matplotlib.axes import Axes


def draw_forecasts(
    ax: Axes, times: Any, actual: Any, forecasts: Any, colour: str, response: str
) -> None:
    """Draw both series against time. An index of other labels gives way to step numbers."""
    index = times.to_timestamp() if isinstance(times, pd.PeriodIndex) else pd.Index(times)
    x_label = index.name or "Row"
    if isinstance(index, pd.DatetimeIndex):
        x_label = index.name or "Date"
        ax.xaxis.set_major_formatter(dates.ConciseDateFormatter(locator := dates.AutoDateLocator()))
        ax.xaxis.set_major_locator(locator)
        index = index.tz_localize(None)
    elif not pd.api.types.is_numeric_dtype(index):
        index, x_label = pd.RangeIndex(1, len(index) + 1), "Step of the test period"
    ax.plot(index, np.asarray(actual), color="#777777", linewidth=0.9, label="actual")
    ax.plot(index, np.asarray(forecasts), color=colour, linewidth=1.3, label="forecast")
    ax.set_xlabel(str(x_label), parse_math=False)
    ax.set_ylabel(response, parse_math=False)
    ax.spines[["top", "right"]].set_visible(False)
    ax.legend(frameon=False, ncols=2)
