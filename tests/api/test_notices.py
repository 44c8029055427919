"""Notices where an answer would mislead."""

import numpy as np
import pandas as pd
import pytest
from helpers import ar, notices, series

import tssdr
from tssdr.forecast import persistence

RNG = np.random.default_rng


pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


@pytest.mark.parametrize(
    ("row", "words"),
    [
        (-1, "The next forecast comes from values far outside"),
        (-2, "The next forecast comes from values far outside"),
        (-30, "In the test period, 3 forecasts came from values far outside"),
    ],
)
def test_a_forecast_from_far_outside_the_data_is_named(row, words):
    y, x = series("low", "B", 300)
    X = pd.DataFrame(x.copy(), pd.date_range("2000", periods=300), list("abcd"))
    fit = tssdr.Refined(5).fit(y, X)
    calls = [(tssdr.compare, "tsir"), (tssdr.rolling_forecast, tssdr.TSIR(lags=3))]
    assert not any(notices(call, y, X, method, test_size=40) for call, method in calls)
    X.iloc[row, 0] = 25
    for found in (
        notices(tssdr.compare, y, X, "tsir", lags=3),
        notices(calls[1][0], y, X, calls[1][1]),
    ):
        assert words in found
        assert f"'a' at {X.index[row]:%F}." in found
    assert ("'a' at" in notices(fit.predict, X)) == (row < -1)


def test_a_trend_is_named_in_a_fit_too_and_a_calm_series_seldom():
    y, x = series("low", "B", 300)
    trending = x + np.outer(np.arange(300) / 100, [1, 0, 0, 0])
    assert "'x1' looks non-stationary" in notices(tssdr.TSIR().fit, y, trending)
    assert "'x1' looks non-stationary" in notices(tssdr.compare, y, trending, "tsir")
    calm = ar(RNG(5).standard_normal((300, 400)), 0.7).T
    assert len(persistence.nonstationary(calm)) < 0.02 * len(calm)
