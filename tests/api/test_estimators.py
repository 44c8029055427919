"""The Python interface."""

import subprocess
import sys
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import DATA
from matplotlib import pyplot as plt
from numpy.testing import assert_allclose, assert_array_equal

import tssdr
from tssdr.methods.sliced.fast import windows

FRAME = pd.read_csv(DATA / "model_b.csv").set_axis(pd.date_range("2020-01-01", periods=500))
Y, X = FRAME["y"], FRAME.drop(columns="y")
FIT = tssdr.TSAVE().fit


def forecast(y, x, **options):
    return tssdr.rolling_forecast(y, x, tssdr.TSAVE(), **{"test_size": 10} | options)


def test_arrays_lists_and_pandas_agree():
    for y, x in (
        (Y.to_numpy(), X.to_numpy()),
        (Y.tolist(), X.to_numpy().tolist()),
        (Y.to_frame(), X.convert_dtypes()),
    ):
        assert_array_equal(FIT(y, x).L, FIT(Y, X).L)
        assert_array_equal(forecast(y, x).forecasts, forecast(Y, X).forecasts)


def test_labels_carry_through():
    fit, result = FIT(Y, X), forecast(Y, X)
    assert list(fit.loadings.columns) == list(X.columns)
    assert fit.components.index.equals(X.index)
    assert_allclose(fit.components, (X - X.mean()) @ fit.loadings.T)
    assert fit.transform(FRAME.iloc[:5, ::-1]).equals(fit.transform(X[:5]))
    assert result.forecasts.index.equals(X.index[-10:])
    assert result.actual.equals(Y[-10:])


def test_vectorized_labels():
    fit = tssdr.VectorizedSIR(lags=[1, 5]).fit(Y, X)
    assert fit.components.index.equals(X.index[5:])
    assert_allclose(
        fit.components.iloc[1] - fit.components.iloc[0],
        fit.loadings @ np.hstack([X.iloc[5] - X.iloc[4], X.iloc[1] - X.iloc[0]]),
    )
    assert list(fit.loadings.columns[3:5]) == ["x4[t-1]", "x1[t-5]"]


@pytest.mark.parametrize("method", [tssdr.TSAVE(), tssdr.VectorizedSIR()])
def test_the_next_forecast_is_what_one_more_row_would_get(method):
    shorter = tssdr.rolling_forecast(Y[:-1], X[:-1], method, test_size=4)
    longer = tssdr.rolling_forecast(Y, X, method, test_size=5)
    assert shorter.next_forecast == pytest.approx(longer.forecasts.iloc[-1])


def test_summary():
    text = repr(FIT(Y, X))
    assert "t-5    0.234*" in text  # R's value, and selected
    assert text.split("\nSum")[1].split()[4] == "1.000"
    assert "w1 at lags 3, 5, 10, 12" in text
    assert "x3             1.272" in text


def test_plots_show_the_results_and_keep_names_as_text():
    y = Y.rename(r"$\broken{ in $")
    fit, result = FIT(y, X), forecast(y, X)
    heat, lines = fit.plot(threshold=0.5), result.plot()
    assert_array_equal(heat.images[0].get_array(), fit.L)
    assert len(heat.collections[0].get_offsets()) == len(fit.select(threshold=0.5))
    assert_array_equal(lines.lines[1].get_ydata(), result.forecasts)
    for ax in heat, lines:
        ax.figure.canvas.draw()
    plt.close("all")


@pytest.mark.parametrize(
    "index",
    [
        pd.period_range("1980-01", periods=500, freq="M"),
        [f"r{i}" for i in range(500)],
        X.index.tz_localize("CET"),
    ],
)
def test_any_index_can_be_plotted(index):
    ax = forecast(Y.set_axis(index), X.set_axis(index)).plot()
    assert len(ax.lines[0].get_xdata()) == 10
    plt.close("all")


def with_cell(value):
    changed = X.copy()
    changed.iloc[[7, 9], 2] = value
    return changed


@pytest.mark.parametrize("call", [FIT, forecast])
@pytest.mark.parametrize(
    ("y", "x", "error", "message"),
    [
        (
            Y,
            with_cell(np.nan),
            tssdr.MissingValuesError,
            r"'x3' has a missing value, first in row 7 \(index 2020-01-08",
        ),
        (
            Y,
            with_cell(np.nan).convert_dtypes(),
            tssdr.MissingValuesError,
            "'x3' has a missing value",
        ),
        (
            Y,
            with_cell(-np.inf).to_numpy(),
            tssdr.MissingValuesError,
            "'x3' has an infinite value, first in row 7",
        ),
        ([None, *Y[1:]], X, tssdr.MissingValuesError, "'y' has a missing value"),
        (np.ma.masked_greater(Y.to_numpy(), 5), X, tssdr.MissingValuesError, "missing"),
        (Y, X.assign(flat=0.1), tssdr.ConstantColumnError, "'flat' is constant"),
        (
            Y,
            X.assign(sum=X.x1 + 1e9 * X.x4),
            tssdr.CollinearColumnsError,
            "'x4', 'sum' are collinear",
        ),
        (
            Y,
            X.assign(sum=X.x1 - X.x4),
            tssdr.CollinearColumnsError,
            "s 'x1', 'x4', 'sum' are collinear",
        ),
        (0 * Y, X, tssdr.ConstantResponseError, "'y' is constant"),
        (Y.clip(upper=-1), X, tssdr.ConstantResponseError, "single slice"),
        (Y[:15], X[:15], tssdr.TooFewRowsError, "15 rows"),
        ([], [], tssdr.TooFewRowsError, "0 rows"),
        (Y.shift(1, freq="D"), X, tssdr.IndexMismatchError, "first in row 0"),
        (Y[1:], X, tssdr.IndexMismatchError, "499 rows"),
        (Y[::-1], X[::-1], tssdr.IndexMismatchError, "sort_index"),
        (Y.tolist()[1:], X, tssdr.ArgumentError, "499 rows"),
        (X, Y, tssdr.ArgumentError, r"order \(y, X\)"),
        (Y, X.assign(name="a"), tssdr.ArgumentError, "'name' must hold only numbers"),
        (Y, X.assign(day=X.index), tssdr.ArgumentError, "'day' must hold only numbers"),
        (Y, X.set_axis(list("aabc"), axis=1), tssdr.ArgumentError, "distinct names"),
    ],
)
def test_bad_data(call, y, x, error, message):
    with pytest.raises(error, match=message):
        call(y, x)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: tssdr.TSAVE(slices=1), "slices must be a whole number of at least 2"),
        (lambda: tssdr.TSIR(slices=2.5), "slices"),
        (lambda: tssdr.TSIR(lags=0), "lags"),
        (lambda: tssdr.TSIR(lags=[1, 1]), "distinct"),
        (lambda: tssdr.TSSH(weight=2), "weight must be a number from 0 to 1"),
        (lambda: tssdr.TSSH(slices=(2, 3, 4)), "pair"),
        (lambda: FIT(Y, X).select("bigest"), "Did you mean 'biggest'"),
        (lambda: FIT(Y, X).select(threshold=80), "threshold"),
        (lambda: FIT(Y, X).transform(X[["x1"]]), "lacks"),
        (lambda: forecast(Y, X, degree=0), "degree"),
        (lambda: forecast(Y, X, test_size=0), "test_size"),
        (lambda: tssdr.rolling_forecast(Y, X, "tsave"), r"tssdr.TSAVE\("),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(tssdr.ArgumentError, match=message):
        call()


@pytest.mark.parametrize("engine", ["plain", "fast"])
def test_very_different_scales(engine):
    scaled = X * [1e-6, 1e9, 1, 1e-2] + [0, 1e10, 0, 0]
    assert_allclose(FIT(Y, scaled).L, FIT(Y, X).L, atol=1e-5)
    assert_allclose(
        forecast(Y, scaled, engine=engine).forecasts, forecast(Y, X).forecasts, atol=1e-3
    )


def test_warnings(monkeypatch):
    with warnings.catch_warnings(action="error"):
        tssdr.TSAVE(5).fit(Y, X)
        tssdr.TSIR(10).fit(Y > 0, X)
    with pytest.warns(tssdr.TssdrWarning, match="80 observations a slice") as caught:
        tssdr.rolling_forecast(Y, X, tssdr.TSAVE(5))
    assert caught[0].filename == __file__
    with pytest.warns(tssdr.TssdrWarning, match="leave 6 of the 10 slices"):
        tssdr.TSIR(10).fit(Y.clip(lower=Y.quantile(0.52)), X)
    monkeypatch.setattr(windows, "JACOBI_MAX_SWEEPS", 1)
    with pytest.warns(tssdr.TssdrWarning, match="did not converge"):
        assert not FIT(Y, X).converged


def test_fifty_predictors():
    rng = np.random.default_rng(0)
    x = rng.standard_normal((3000, 50))
    y = 3 * np.roll(x[:, 7], 2)
    assert (
        tssdr.rolling_forecast(y, x, tssdr.TSIR(2, lags=3), threshold=0.5, test_size=3).rmse
        < 0.3 * y.std()
    )


def test_import_loads_nothing_heavy():
    heavy = {"matplotlib", "numba", "pandas", "scipy", "snakemake"}
    code = f"import sys, tssdr; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"
