"""Comparisons with the baselines, and large input."""

import json
import time
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import load
from matplotlib.figure import Figure
from numpy.testing import assert_allclose
from scipy import signal
from statsmodels.tsa.api import AutoReg

import tssdr
from tssdr.api import backtest, memory, progress
from tssdr.cli.main import main

Y, X = load("model_b.csv")
RNG = np.random.default_rng
PERSISTENT = signal.lfilter([1], [1, -0.7], RNG(0).standard_normal(500))
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def test_the_table_has_each_methods_forecasts_and_statsmodels_autoregression():
    table = tssdr.compare(Y, X, ["tsir", tssdr.TSAVE(lags=5)], lags=3, test_size=20)
    assert set(table.index) == {"tsave", "tsir", "ar", "ar_bic", "ardl", "mean", "last_value"}
    ar = np.array([AutoReg(Y[w : w + 480], 3).fit().forecast(1)[0] for w in range(21)])
    assert table.loc["ar", "rmse"] == pytest.approx(np.sqrt(np.mean((ar[:20] - Y[480:]) ** 2)))
    assert table.loc["ar", "next_forecast"] == pytest.approx(ar[20])
    alone = tssdr.rolling_forecast(Y, X, tssdr.TSAVE(lags=5), test_size=20)
    assert table.loc["tsave", "ratio_to_ar"] == alone.rmse / table.loc["ar", "rmse"]
    assert table["rmse"].is_monotonic_increasing
    assert "best method is TSAVE" in table.attrs["verdict"]
    ax = tssdr.plot_comparison(table, ax=Figure().add_subplot())
    assert_allclose([bar.get_width() for bar in ax.patches], table["rmse"])


def test_at_a_horizon_the_next_forecast_is_what_more_rows_would_get():
    options = {"lags": 5, "horizon": 3, "own_lags": 1, "methods": "tsave"}
    shorter = tssdr.compare(Y[:-3], X[:-3], test_size=7, **options)
    longer = tssdr.rolling_forecast(Y, X, tssdr.TSAVE(lags=5), test_size=10, horizon=3, own_lags=1)
    assert shorter.loc["tsave", "next_forecast"] == pytest.approx(longer.forecasts[-1])
    assert shorter.loc["last_value", "rmse"] == pytest.approx(
        np.sqrt(np.mean((Y[-10:-3] - Y[-13:-6]) ** 2))
    )


def test_when_the_autoregression_wins_the_suggested_flag_helps(tmp_path, capsys):
    file = tmp_path / "data.csv"
    pd.DataFrame(X).add_prefix("x").assign(y=PERSISTENT).to_csv(file, index=False)
    command = [
        "forecast",
        str(file),
        "--response",
        "y",
        "--method",
        "tsir",
        "--lags",
        "2",
        "--json",
    ]
    main(command)
    before = json.loads(capsys.readouterr().out)
    assert "autoregression wins" in before["verdict"]
    assert "try --own-lags 2" in before["verdict"]
    main([*command, "--own-lags", "2"])
    after = json.loads(capsys.readouterr().out)
    assert after["ratio_to_ar"]["tsir"] < 1.05 < 1.2 < before["ratio_to_ar"]["tsir"]
    assert (before["p_value"]["ar"], "own-lags" in after["verdict"]) == (None, False)


def notices_of(*arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        table = tssdr.compare(*arguments, **options)
    return table, " ".join(str(warning.message) for warning in caught)


def test_only_a_series_that_wanders_is_named_and_differencing_helps():
    frame = pd.DataFrame(
        {"walk": X[:, 0].cumsum(), "trend": X[:, 1] + np.arange(500) / 20, "calm": PERSISTENT}
    )
    assert "'walk', 'trend' look non-stationary" in notices_of(Y, frame, "tsir", test_size=10)[1]
    assert "stationary" not in notices_of(Y[1:], frame.diff()[1:], "tsir", test_size=10)[1]


def test_a_baseline_without_enough_rows_is_left_out_with_a_notice():
    table, notices = notices_of(Y[:80], X[:80], "tsir", test_size=10, threshold=0.2)
    assert ("ar" in table.index, "ardl" in table.index) == (True, False)
    assert "ARDL: y and all predictors, linear is left out" in notices


def test_what_cannot_fit_is_refused_at_once_and_spares_the_others(monkeypatch):
    monkeypatch.setattr(memory, "free_bytes", lambda: 8e9)
    x = RNG(0).standard_normal((30_000, 4))
    with pytest.raises(tssdr.TssdrError, match=r"GB of memory.*Use fewer lags"):
        tssdr.VectorizedSAVE(lags=2000).fit(x[:, 0], x)
    table, notices = notices_of(
        x[:, 0], x, [tssdr.VectorizedSAVE(lags=2000), "tsir"], lags=2, test_size=2
    )
    assert "tsir" in table.index
    assert "VectorizedSAVE(slices=5, lags=2000) is left out" in notices


def test_running_out_of_memory_later_gets_the_same_remedy():
    with pytest.raises(tssdr.TssdrError, match="Use fewer lags"), memory.within_memory(0):
        np.empty(10**17)


def test_slow_windows_are_taken_a_few_at_a_time_with_the_same_result(monkeypatch):
    options = {"test_size": 7, "refit": 2}
    together = tssdr.rolling_forecast(Y, X, tssdr.TSAVE(), **options).forecasts
    monkeypatch.setattr(backtest, "STEP_SECONDS", 0)
    assert_allclose(tssdr.rolling_forecast(Y, X, tssdr.TSAVE(), **options).forecasts, together)


def test_the_bar_appears_before_any_window_is_done(monkeypatch, capsys):
    monkeypatch.setattr(progress, "DELAY", 0.2)
    with progress.progress_bar("slow", 5, is_shown=True):
        for _ in range(600):
            if "slow:   0%" in (shown := capsys.readouterr().err):
                break
            time.sleep(0.1)
    assert "0/5" in shown
