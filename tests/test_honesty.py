"""Answers where the truth is "nothing there", and notices where an answer would mislead."""

import json
import warnings

import numpy as np
import pandas as pd
import pytest
from helpers import series
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose
from scipy.signal import lfilter
from statsmodels.tsa.ar_model import AutoReg, ar_select_order
from statsmodels.tsa.stattools import adfuller

import tssdr
from tssdr.cli.main import main
from tssdr.forecast import persistence

RNG = np.random.default_rng
pytestmark = pytest.mark.filterwarnings("ignore::tssdr.TssdrWarning")


def ar(noise, phi):
    return lfilter([1], [1, -phi], noise, axis=0)


def notices(call, *arguments, **options):
    with warnings.catch_warnings(record=True, action="always") as caught:
        call(*arguments, **options)
    assert {warning.filename for warning in caught} <= {__file__}
    return " ".join(str(warning.message) for warning in caught)


@pytest.mark.parametrize("phi", [0, 0.5])
def test_unrelated_predictors_seldom_help(phi):
    tables = (
        tssdr.compare(ar(s[:, 0], phi), s[:, 1:], ["refined", "tsir"], refit=25)
        for s in RNG(1).standard_normal((30, 200, 4))
    )
    assert sum(table.attrs["predictors_help"] for table in tables) <= 2


def test_real_ones_do_and_the_verdict_names_the_best_row():
    assert tssdr.compare(*series("low", "B", 300), "tsave").attrs["predictors_help"] is True
    noise = RNG(2).standard_normal((300, 3))
    table = tssdr.compare(
        ar(noise[:, 0] + 3 * np.roll(noise[:, 1], 1), 0.95), noise[:, 1:], "tsave"
    )
    assert table.index[0] == "ardl"
    assert table.attrs["verdict"].startswith("The best method is ARDL")


@given(st.integers(0, 999), st.sampled_from([0, 0.4, 0.9]))
def test_the_chosen_order_is_statsmodels(seed, phi):
    noise = RNG(seed).standard_normal((150, 2))
    y = lfilter([1], [1, -phi, 0, phi / 3], noise[:, 0])
    window = y[1:]
    lags = ar_select_order(window, 6, "bic").ar_lags
    expected = AutoReg(window, lags, hold_back=6).fit().forecast(1)[0]
    table = tssdr.compare(y, noise[:, 1], [], lags=6, test_size=1)
    assert table.loc["ar_bic", "next_forecast"] == pytest.approx(expected)


def wide(seed, has_factors):
    rng = RNG(seed)
    x, f = rng.standard_normal((400, 50)), ar(rng.standard_normal((400, 6)), 0.5)
    if has_factors:
        x += f @ rng.standard_normal((6, 50))
    mean = f[:, 0] * (f[:, 1] + f[:, 2] + 1) if has_factors else x[:, 0]
    return np.roll(mean, 1) + rng.standard_normal(400), x


@pytest.mark.parametrize("has_factors", [False, True])
def test_with_many_predictors_refined_beats_the_mean(has_factors):
    for seed in range(10):
        y, x = wide(seed, has_factors)
        errors = tssdr.Refined(1).fit(y[:200], x[:200]).predict(x, y)[-200:] - y[200:]
        assert np.sqrt(np.mean(errors**2)) < y[200:].std()


@pytest.mark.parametrize("seed", range(4))
def test_with_many_predictors_both_versions_of_refined_agree(seed):
    y, x = (values[:200] for values in wide(seed, True))
    fast, plain = (
        tssdr.rolling_forecast(y, x, tssdr.Refined(2), test_size=2, refit=3, engine=engine)
        for engine in ("fast", "plain")
    )
    assert_allclose(fast.forecasts, plain.forecasts, atol=1e-6)


def misleading(kind, rng, n=486):
    y, x, t = rng.standard_normal(n), rng.standard_normal((n, 2)), np.arange(n)
    if kind == "feedback":
        y = ar(y, 0.8)
        return y, x + np.roll(y, 1)[:, None]
    shared = 2 * np.sin(2 * np.pi * t / 12) if kind == "seasons" else 5 * t / n
    return y + shared, x + shared[:, None]


@pytest.mark.parametrize("kind", ["feedback", "seasons", "trends"])
def test_given_the_past_the_lag_test_keeps_its_level(kind):
    tests = [tssdr.TSSH().fit(*misleading(kind, RNG(seed))).test() for seed in range(100)]
    assert np.mean([test["p_given_past"].min() <= 0.05 for test in tests]) <= 0.07


def test_given_the_past_it_finds_a_true_lag_and_fit_leads_with_it(tmp_path, capsys):
    noise = RNG(3).standard_normal((486, 3))
    frame = pd.DataFrame(noise[:, 1:]).add_prefix("x")
    frame.assign(y=ar(noise[:, 0] + np.roll(noise[:, 1], 2) ** 2, 0.6)).to_csv(tmp_path / "a.csv")
    main(command := ["fit", str(tmp_path / "a.csv"), "--response", "y"])
    out = capsys.readouterr().out
    assert out.index("(p_given_past)") < out.index("(p_value)")
    main([*command, "--json"])
    p_values = json.loads(capsys.readouterr().out)["p_given_past"]
    assert [lag for lag, p in enumerate(p_values, 1) if p <= 0.05] == [2]


def test_a_leading_loadings_interval_covers_the_populations_value():
    covered = []
    for noise in RNG(4).standard_normal((100, 1200, 4)):
        x = ar(noise[:, 1:], 0.8)[200:]  # with a standard deviation of 1 / 0.6
        fit = tssdr.Refined(1).fit(3 * np.roll(x[:, 0], 1) + noise[200:, 0], x)
        covered.append(abs(fit.unmixing[0, 0] - 0.6) < 1.96 * fit.standard_errors.iloc[0, 0])
    assert 0.89 <= np.mean(covered) < 1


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


@given(st.integers(0, 999), st.sampled_from([0.8, 0.95, 1]), st.integers(60, 400))
def test_the_dickey_fuller_statistic_is_statsmodels(seed, phi, n):
    z = ar(ar(RNG(seed).standard_normal(n), 0.4), phi)
    expected = adfuller(z, maxlag=min(12, (n - 1) // 10), autolag="BIC", result_object=False)[0]
    assert persistence.dickey_fuller(z) == pytest.approx(expected, abs=1e-7)


def test_a_trend_is_named_in_a_fit_too_and_a_calm_series_seldom():
    y, x = series("low", "B", 300)
    trending = x + np.outer(np.arange(300) / 100, [1, 0, 0, 0])
    assert "'x1' looks non-stationary" in notices(tssdr.TSIR().fit, y, trending)
    assert "'x1' looks non-stationary" in notices(tssdr.compare, y, trending, "tsir")
    calm = ar(RNG(5).standard_normal((300, 400)), 0.7).T
    assert len(persistence.nonstationary(calm)) < 0.02 * len(calm)


def test_check_refuses_an_empty_file(here, capsys):
    (here / "mine.yaml").write_text("# to do\n")
    assert main(["check", "mine.yaml"]) == 2
    assert "mine.yaml is empty" in capsys.readouterr().err
